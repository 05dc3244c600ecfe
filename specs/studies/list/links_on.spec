// Linked list, level 1: node i is the last and points nowhere, or its successor points back at it.
//
// With the arrays exchanged, and the head for `last`, it says the same of the predecessor.
theory links_on {
  int[] next, prev;
  int last, i;
  assume next.size == prev.size and 0 <= i < next.size;
  vocabulary {
    i == last;
    next[i] == -1;
    next[i] == i;
    prev[next[i]] == i;
  }
  ensures i == last ==> next[i] == -1;
  ensures i != last ==> 0 <= next[i] < prev.size and prev[next[i]] == i;
  status exact;
}
