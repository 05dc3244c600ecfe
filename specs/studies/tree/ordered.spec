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
  ensures forall i in 0..key.size: left_smaller(key, left, low, high, i);
  ensures forall i in 0..left.size: left[i] != -1 or low[i] != key[i] or right_greater(key, right, low, high, i);
  ensures forall i in 0..left.size: 0 > left[i] or left[i] >= low.size or low[i] != low[left[i]] or high[left[i]] >= key[i] or right_greater(key, right, low, high, i);
  status exact;
}
