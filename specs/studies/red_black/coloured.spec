// Red-black tree, level 1: each node is red (1) or black (0), and a red node has a black parent.
//
// So the root, which has no parent, is black.
theory coloured {
  int[] parent, red;
  forall int i;
  assume parent.size == red.size;
  vocabulary {
    all_within(red, 0, 1);
    0 <= i;
    i < red.size;
    red[i] == 1;
    red[parent[i]] == 0;
  }
  ensures all_within(red, 0, 1);
  ensures forall i in 0..red.size: red[i] == 1 ==> 0 <= parent[i] < red.size and red[parent[i]] == 0;
  status exact;
}
