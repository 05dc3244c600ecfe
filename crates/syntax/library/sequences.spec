// The arrays have the same cells in the same order.
def equal(int[] a, int[] b) = a.size == b.size and (forall i in 0..a.size: a[i] == b[i]);

// The arrays agree in lo..hi.
def equal_in(int[] a, int[] b, int lo, int hi) =
  0 <= lo <= hi <= a.size and hi <= b.size and (forall i in lo..hi: a[i] == b[i]);

// The arrays have the same size, and agree outside lo..hi.
def equal_outside(int[] a, int[] b, int lo, int hi) =
  a.size == b.size and 0 <= lo <= hi <= a.size and (forall i in 0..a.size: lo <= i < hi or a[i] == b[i]);

// The arrays have the same cells in some order.
def permutation(int[] a, int[] b) = perm(a, b);

// The cells in lo..hi are rearranged, and all others stay.
def permutation_in(int[] a, int[] b, int lo, int hi) = equal_outside(a, b, lo, hi) and perm(a, b);

// Array b is a with cells i and j exchanged.
def swapped(int[] a, int[] b, int i, int j) =
  a.size == b.size and 0 <= i < a.size and 0 <= j < a.size and b[i] == a[j] and b[j] == a[i]
  and (forall k in 0..a.size: k == i or k == j or b[k] == a[k]);

// Array b is a backwards.
def reversed(int[] a, int[] b) = a.size == b.size and (forall i in 0..a.size: b[i] == a[a.size - 1 - i]);

// The cells in lo..hi are reversed, and all others stay.
def reversed_in(int[] a, int[] b, int lo, int hi) =
  a.size == b.size and 0 <= lo <= hi <= a.size and equal_outside(a, b, lo, hi)
  and (forall i in lo..hi: b[i] == a[lo + hi - 1 - i]);

// The array reads the same backwards.
def palindrome(int[] a) = forall i in 0..a.size: a[i] == a[a.size - 1 - i];

// The cells in lo..hi read the same backwards.
def palindrome_in(int[] a, int lo, int hi) =
  0 <= lo <= hi <= a.size and (forall i in lo..hi: a[i] == a[lo + hi - 1 - i]);

// Array b starts with a.
def prefix(int[] a, int[] b) = a.size <= b.size and (forall i in 0..a.size: a[i] == b[i]);

// Array b ends with a.
def suffix(int[] a, int[] b) = a.size <= b.size and (forall i in 0..a.size: a[i] == b[b.size - a.size + i]);

// Array b has a copy of a that starts at cell k.
def occurs_at(int[] a, int[] b, int k) = 0 <= k and k + a.size <= b.size and (forall i in 0..a.size: a[i] == b[k + i]);

// Array b has a copy of a somewhere.
def occurs_in(int[] a, int[] b) = exists k in 0..=b.size - a.size: forall i in 0..a.size: a[i] == b[k + i];

// Every value in a is also in b.
def subset(int[] a, int[] b) = forall i in 0..a.size: contains(b, a[i]);
