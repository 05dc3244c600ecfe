// Red-black tree, level 3: at every node, both sides give the same black height.
theory balanced {
  int[] left, right, red, height;
  forall int i;
  assume left.size == right.size == red.size == height.size and all_within(red, 0, 1);
  vocabulary {
    0 <= i;
    i < red.size;
    counts_black(red, height, i, left[i]);
    counts_black(red, height, i, right[i]);
  }
  ensures forall i in 0..red.size: counts_black(red, height, i, left[i]) and counts_black(red, height, i, right[i]);
  status exact;
}
