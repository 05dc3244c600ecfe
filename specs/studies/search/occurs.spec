// Search, level 1: e is in a between left and right inclusive.
theory occurs {
  int[] a;
  int left, right, e;
  exists int i;
  vocabulary {
    left <= i;
    i <= right;
    a[i] == e;
  }
  ensures exists i in left..=right: 0 <= i < a.size and a[i] == e;
  status exact;
}
