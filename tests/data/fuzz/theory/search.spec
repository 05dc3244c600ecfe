/* Every statement. */
def eina(int[] a, int left, int right, int e) =
  0 <= left <= right < a.size and (exists i in left..=right: a[i] == e);
def mid(int l, int r) = (l + r) / 2;
theory search {
  in int[] a;  in int left, right, e;  // roles
  out int rv;
  bool eina(a, left, right, e);
  assume a.size <= 100;
  constants { -1, 0, 1 }
  ops 2; bound 6;
  grammar { (a, left, bound); (a, rv, index); (a, e, =); (left, 1, +, -); }
  vocabulary { rv == -1; a[mid(left, right)] == e; }
  equivalence { left < right; for c in 0..a.size: a[c] == e; }
  requires 0 <= left <= right < a.size;
  ensures rv == -1 ==> not eina(a, left, right, e);
  status settled up to 6;
}
