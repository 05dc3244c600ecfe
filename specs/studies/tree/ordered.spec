// Search tree, level 7: every node lies between its two subtrees.
theory ordered {
  int[] key, left, right, low, high;
  forall int i;
  assume key.size == left.size == right.size == low.size == high.size;
  vocabulary {
    0 <= i;
    i < key.size;
    left_smaller(key, left, low, high, i);
    right_greater(key, right, low, high, i);
  }
  ensures forall i in 0..key.size: left_smaller(key, left, low, high, i) and right_greater(key, right, low, high, i);
  status exact;
}
