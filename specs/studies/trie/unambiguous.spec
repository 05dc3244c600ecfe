// Trie, level 1: no two children of a node have the same letter.
//
// letter[i] is on the edge from parent[i] to node i.
theory unambiguous {
  int[] parent;
  string letter;
  forall int i, j;
  assume parent.size == letter.size;
  vocabulary {
    0 <= i;
    i < j;
    j < parent.size;
    parent[i] == parent[j];
    letter[i] == letter[j];
  }
  ensures forall i in 0..parent.size - 1, j in i + 1..parent.size: parent[i] == parent[j] ==> letter[i] != letter[j];
  status exact;
}
