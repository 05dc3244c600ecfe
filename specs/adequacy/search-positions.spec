// A search whose equivalence theory names every position of l and r, as in the paper. It has no `threshold`.
theory search-positions {
  int[] a;
  int l, r, e;
  vocabulary { 0 <= l; l <= r; }
  equivalence {
    l == r;  l < r;
    l >= 0;  l <= a.size - 1;  for c in 0..a.size: l == c;
    r >= 0;  r <= a.size - 1;  for c in 0..a.size: r == c;
    for i in 0..a.size: a[i] == e;
  }
}
