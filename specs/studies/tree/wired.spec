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
  ensures forall i in right.size..left.size: false;
  ensures forall i in right.size..left.size: false;
  ensures forall i in 0..left.size: left[i] == right[i] or (left[i] != -1 and (0 > left[i] or left[i] >= parent.size or parent[left[i]] != i)) or (right[i] != -1 and (0 > right[i] or right[i] >= parent.size or parent[right[i]] != i)) or parent[i] == -1 or (0 <= parent[i] < left.size and left[parent[i]] == i) or (0 <= parent[i] < right.size and right[parent[i]] == i);
  ensures forall i in 0..right.size: right[i] != -1 or (left[i] != -1 and (0 > left[i] or left[i] >= parent.size or parent[left[i]] != i)) or parent[i] == -1 or (0 <= parent[i] < left.size and left[parent[i]] == i) or (0 <= parent[i] < right.size and right[parent[i]] == i);
  status exact;
}
