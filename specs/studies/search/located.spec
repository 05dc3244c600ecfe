// Search, level 2: rv is a place of e between left and right, or -1 if there is none.
theory located {
  int[] a;
  int left, right, e, rv;
  assume 0 <= left <= right < a.size;
  vocabulary {
    rv == -1;
    left <= rv;
    rv <= right;
    a[rv] == e;
    occurs(a, left, right, e);
  }
  ensures rv == -1 ==> not occurs(a, left, right, e);
  ensures rv != -1 ==> left <= rv <= right and a[rv] == e;
  status exact;
}
