// Search tree, level 2: the parents lead from every node to the root, which is -1 if there are no nodes.
theory rooted {
  int[] parent, depth;
  int root;
  forall int i;
  assume parent.size == depth.size;
  vocabulary {
    parent.size == 0;
    root == -1;
    0 <= i;
    i < parent.size;
    descends(parent, depth, root, i);
  }
  ensures parent.size == 0 ==> root == -1;
  ensures forall i in 0..parent.size: descends(parent, depth, root, i);
  status exact up to 6;
}
