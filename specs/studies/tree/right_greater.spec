// Search tree, level 6: all keys in the right subtree of node i are greater than its own.
theory right_greater {
  int[] key, right, low, high;
  int i;
  assume key.size == right.size == low.size == high.size and 0 <= i < key.size;
  vocabulary {
    right[i] == -1;
    high[i] == key[i];
    high[i] == high[right[i]];
    key[i] < key[right[i]];
    key[i] < low[right[i]];
  }
  ensures right[i] == -1 ==> high[i] == key[i];
  ensures right[i] != -1 ==> 0 <= right[i] < high.size and high[i] == high[right[i]] and key[i] < low[right[i]];
  status exact;
}
