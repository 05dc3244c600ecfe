// Red-black tree, level 2: the black height of node i follows from that of its child c, which may be -1.
//
// height[i] counts the black nodes on a path from node i down, itself included.
theory counts_black {
  int[] red, height;
  int i, c;
  assume red.size == height.size and 0 <= i < red.size and 0 <= red[i] <= 1;
  vocabulary {
    c == -1;
    height[i] == 1 - red[i];
    height[i] == height[c] + 1 - red[i];
    red[i] == 1;
  }
  ensures c == -1 ==> height[i] == 1 - red[i];
  ensures c != -1 ==> 0 <= c < height.size and height[i] == height[c] + 1 - red[i];
  status exact;
}
