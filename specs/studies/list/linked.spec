// Linked list, level 2: every node is linked both ways. A ring of nodes apart from the list still passes.
theory linked {
  int[] next, prev;
  int head, tail;
  forall int i;
  assume next.size == prev.size;
  vocabulary {
    0 <= i;
    i < next.size;
    links_on(next, prev, tail, i);
    links_on(prev, next, head, i);
  }
  ensures forall i in 0..next.size: links_on(next, prev, tail, i);
  ensures forall i in 0..tail: (i < next.size ==> 0 > next[i]) or next[i] >= prev.size or prev[next[i]] != i or links_on(prev, next, head, i);
  ensures forall i in tail + 1..next.size: (0 <= i ==> 0 > next[i]) or next[i] >= prev.size or prev[next[i]] != i or links_on(prev, next, head, i);
  ensures forall i in 0..next.size: next[i] != -1 or i != tail or links_on(prev, next, head, i);
  status exact;
}
