// Linked list, level 4: the nodes form one doubly linked list from head to tail.
theory doubly_linked_list {
  int[] next, prev, rank;
  int head, tail;
  requires next.size == prev.size == rank.size;
  vocabulary {
    next.size == 0;
    head == -1 and tail == -1;
    linked(next, prev, head, tail);
    numbered(prev, rank);
  }
  ensures linked(next, prev, head, tail);
  ensures numbered(prev, rank);
  ensures next.size == 0 ==> head == -1 and tail == -1;
  status exact up to 6;
}
