// A search whose equivalence theory also asks for a cell between l and r. Its `threshold` is 3.
theory search-gap {
  int[] a;
  int l, r, e;
  vocabulary { 0 <= l; l <= r; }
  equivalence {
    l == r;  l < r;  l < r - 1;
    l >= 0;  l <= a.size - 1;
    r >= 0;  r <= a.size - 1;
    for i in 0..a.size: a[i] == e;
  }
}
