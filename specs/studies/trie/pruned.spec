// Trie, level 2: a word ends at a node (1) or does not (0), and one ends at every leaf but the root.
theory pruned {
  int[] parent, ends;
  forall int i;
  assume parent.size == ends.size;
  vocabulary {
    all_within(ends, 0, 1);
    0 <= i;
    i < ends.size;
    ends[i] == 0;
    parent[i] == -1;
    contains(parent, i);
  }
  ensures all_within(ends, 0, 1);
  ensures forall i in 0..ends.size: ends[i] == 0 and parent[i] != -1 ==> contains(parent, i);
  status exact up to 6;
}
