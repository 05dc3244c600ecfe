// Search tree, level 8: the nodes form one binary search tree, with no key twice.
theory search_tree {
  int[] key, left, right, parent, depth, low, high;
  int root;
  requires key.size == left.size == right.size == parent.size == depth.size == low.size == high.size;
  vocabulary {
    rooted(parent, depth, root);
    wired(left, right, parent);
    ordered(key, left, right, low, high);
  }
  ensures rooted(parent, depth, root);
  ensures wired(left, right, parent);
  ensures ordered(key, left, right, low, high);
  status exact;
}
