// Search tree, level 1: node i is the root, at depth 0, or lies one deeper than its parent.
theory descends {
  int[] parent, depth;
  int root, i;
  assume parent.size == depth.size and 0 <= i < parent.size;
  vocabulary {
    i == root;
    parent[i] == -1;
    depth[i] == 0;
    depth[i] == depth[parent[i]] + 1;
  }
  ensures i == root ==> parent[i] == -1 and depth[i] == 0;
  ensures i != root ==> 0 <= parent[i] < depth.size and depth[i] == depth[parent[i]] + 1;
  status exact;
}
