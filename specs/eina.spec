// e is in a, between left and right inclusive. The bounds must lie inside a.
theory eina {
  int[] a;
  int left, right, e;
  vocabulary {
    0 <= left;
    left <= right;
    right < a.size;
    exists i in left..=right: a[i] == e;
  }
}
