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
  ensures forall i in 0..next.size: links_on(next, prev, tail, i) and links_on(prev, next, head, i);
  status exact;
}
