// Search tree, level 5: all keys in the left subtree of node i are smaller than its own.
//
// low[i] and high[i] are the least and the greatest key in the subtree of node i.
theory left_smaller {
  int[] key, left, low, high;
  int i;
  assume key.size == left.size == low.size == high.size and 0 <= i < key.size;
  vocabulary {
    left[i] == -1;
    low[i] == key[i];
    low[i] == low[left[i]];
    key[left[i]] < key[i];
    high[left[i]] < key[i];
  }
  ensures left[i] == -1 ==> low[i] == key[i];
  ensures left[i] != -1 ==> 0 <= left[i] < low.size and low[i] == low[left[i]] and high[left[i]] < key[i];
  status exact;
}
