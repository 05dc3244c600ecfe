// Trie, level 3: the nodes form one rooted index tree, with node 0 as the root.
use "../tree/rooted.spec";

theory trie {
  int[] parent, depth;
  string letter;
  int[] ends;
  requires parent.size == depth.size == letter.size == ends.size;
  vocabulary {
    rooted(parent, depth, 0);
    unambiguous(parent, letter);
    pruned(parent, ends);
  }
  ensures rooted(parent, depth, 0);
  ensures unambiguous(parent, letter);
  ensures pruned(parent, ends);
  status exact;
}
