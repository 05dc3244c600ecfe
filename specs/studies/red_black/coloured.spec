// Red-black tree, level 1: each node is red (1) or black (0), and a red node has a black parent.
//
// So the root, which has no parent, is black.
theory coloured {
  int[] parent, red;
  forall int i;
  assume parent.size == red.size;
  vocabulary {
    0 <= i;
    i < red.size;
    red[i] == 0;
    red[i] == 1;
    red[parent[i]] == 0;
  }
  ensures forall i in 0..red.size: red[i] == 0 or red[i] == 1;
  ensures forall i in 0..red.size: red[i] != 1 or (0 <= parent[i] < red.size and red[parent[i]] == 0);
  status exact;
}
