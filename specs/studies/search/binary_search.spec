// Search, level 5: binary search needs a sorted range, and may give any place of e.
theory binary_search {
  in int[] a;
  in int left, right, e;
  out int rv;
  vocabulary {
    0 <= left;
    left <= right;
    right < a.size;
    ascending(a, left, right);
    located(a, left, right, e, rv);
    occurs(a, left, rv - 1, e);
  }
  requires 0 <= left <= right < a.size;
  requires ascending(a, left, right);
  ensures located(a, left, right, e, rv);
  status exact;
}
