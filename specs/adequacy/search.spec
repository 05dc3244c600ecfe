// The precondition of a search between l and r. The vocabulary forgets the end of the array: try `adequacy` on it.
//
// The equivalence theory is the paper's, without the families l == c and r == c. Its threshold is 2.
theory search {
  int[] a;
  int l, r, e;
  vocabulary { 0 <= l; l <= r; }
  equivalence {
    l == r;  l < r;
    l >= 0;  l <= a.size - 1;
    r >= 0;  r <= a.size - 1;
    for i in 0..a.size: a[i] == e;
  }
}
