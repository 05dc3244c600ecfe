// Memory, level 5: allocation claims any n free cells in a row, and gives -1 only if there are none.
theory allocate {
  inout int[] block;
  in int n;
  out int p;
  vocabulary {
    n > 0;
    arena(old(block));
    p == -1;
    has_room(old(block), n);
    vacant(old(block), p, n);
    claimed(old(block), block, p, n);
    equal(old(block), block);
  }
  requires n > 0;
  requires arena(block);
  ensures p == -1 ==> not has_room(old(block), n) and equal(old(block), block);
  ensures p != -1 ==> vacant(old(block), p, n) and claimed(old(block), block, p, n);
  status exact up to 6;
}
