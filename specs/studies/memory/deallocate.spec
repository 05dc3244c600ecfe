// Memory, level 6: deallocation frees the block that starts at p, and nothing else. It ignores -1.
theory deallocate {
  inout int[] block;
  in int p;
  forall int i;
  vocabulary {
    arena(old(block));
    p == -1;
    old(block)[p] == p;
    0 <= i;
    i < block.size;
    old(block)[i] == p;
    block[i] == -1;
    block[i] == old(block)[i];
  }
  requires arena(block);
  requires p == -1 or (0 <= p < block.size and block[p] == p);
  ensures forall i in 0..block.size: old(block)[i] == p ==> block[i] == -1;
  ensures forall i in 0..block.size: old(block)[i] != p ==> block[i] == old(block)[i];
  status exact;
}
