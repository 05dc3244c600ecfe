// Search, level 3: linear search gives the first place of e, or -1.
theory linear_search {
  in int[] a;
  in int left, right, e;
  out int rv;
  vocabulary {
    0 <= left;
    left <= right;
    right < a.size;
    located(a, left, right, e, rv);
    occurs(a, left, rv - 1, e);
  }
  requires 0 <= left <= right < a.size;
  ensures located(a, left, right, e, rv);
  ensures not occurs(a, left, rv - 1, e);
  status exact;
}
