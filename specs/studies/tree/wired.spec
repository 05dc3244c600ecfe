// Search tree, level 4: child and parent pointers agree at every node.
theory wired {
  int[] left, right, parent;
  forall int i;
  assume left.size == right.size == parent.size;
  vocabulary {
    0 <= i;
    i < left.size;
    links_down(left, right, parent, i);
    parent[i] == -1;
    left[parent[i]] == i;
    right[parent[i]] == i;
  }
  ensures forall i in 0..left.size: links_down(left, right, parent, i);
  ensures forall i in 0..left.size: parent[i] == -1 or (0 <= parent[i] < left.size and (left[parent[i]] == i or right[parent[i]] == i));
  status exact up to 6;
}
