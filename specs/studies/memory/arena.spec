// Memory, level 1: every block is one unbroken run of cells.
//
// block[i] is the address at which the block of cell i starts, or -1 if the cell is free.
theory arena {
  int[] block;
  forall int i;
  vocabulary {
    0 <= i;
    i < block.size;
    block[i] == -1;
    block[i] == i;
    block[i] == block[i - 1];
  }
  ensures forall i in 0..block.size: block[i] == -1 or block[i] == i or (i > 0 and block[i] == block[i - 1]);
  status exact up to 6;
}
