// Search tree, level 3: the children of node i are different nodes, and name it as their parent.
theory links_down {
  int[] left, right, parent;
  int i;
  assume left.size == right.size == parent.size and 0 <= i < left.size;
  vocabulary {
    left[i] == -1;
    right[i] == -1;
    left[i] == right[i];
    parent[left[i]] == i;
    parent[right[i]] == i;
  }
  ensures right[i] != -1 ==> 0 <= right[i] < parent.size and left[i] != right[i] and parent[right[i]] == i;
  ensures left[i] == -1 or (0 <= left[i] < parent.size and parent[left[i]] == i);
  status exact;
}
