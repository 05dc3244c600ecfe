// Red-black tree, level 4: the nodes form one red-black search tree.
use "../tree/search_tree.spec";

theory red_black_tree {
  int[] key, left, right, parent, depth, low, high, red, height;
  int root;
  requires key.size == left.size == right.size == parent.size == depth.size == low.size == high.size;
  requires key.size == red.size == height.size;
  vocabulary {
    search_tree(key, left, right, parent, depth, low, high, root);
    coloured(parent, red);
    balanced(left, right, red, height);
  }
  ensures search_tree(key, left, right, parent, depth, low, high, root);
  ensures coloured(parent, red);
  ensures balanced(left, right, red, height);
  status exact;
}
