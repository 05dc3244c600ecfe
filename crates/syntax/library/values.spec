// Some cell is v.
def contains(int[] a, int v) = exists i in 0..a.size: a[i] == v;

// Some cell in lo..hi is v.
def contains_in(int[] a, int lo, int hi, int v) = 0 <= lo <= hi <= a.size and (exists i in lo..hi: a[i] == v);

// Cell k is v, and no earlier cell is.
def first_index(int[] a, int v, int k) = 0 <= k < a.size and a[k] == v and (forall i in 0..k: a[i] != v);

// Cell k is v, and no later cell is.
def last_index(int[] a, int v, int k) = 0 <= k < a.size and a[k] == v and (forall i in k + 1..a.size: a[i] != v);

// No two cells are equal.
def distinct(int[] a) = forall i in 0..a.size, j in i + 1..a.size: a[i] != a[j];

// No two cells in lo..hi are equal.
def distinct_in(int[] a, int lo, int hi) =
  0 <= lo <= hi <= a.size and (forall i in lo..hi, j in i + 1..hi: a[i] != a[j]);

// All cells are equal.
def all_equal(int[] a) = forall i in 1..a.size: a[i] == a[0];

// All cells in lo..hi are equal.
def all_equal_in(int[] a, int lo, int hi) = 0 <= lo <= hi <= a.size and (forall i in lo + 1..hi: a[i] == a[lo]);

// Every cell is v.
def filled(int[] a, int v) = forall i in 0..a.size: a[i] == v;

// Every cell in lo..hi is v.
def filled_in(int[] a, int lo, int hi, int v) = 0 <= lo <= hi <= a.size and (forall i in lo..hi: a[i] == v);

// Every cell is between least and most, both included.
def all_within(int[] a, int least, int most) = forall i in 0..a.size: least <= a[i] <= most;

// Every cell in lo..hi is between least and most, both included.
def all_within_in(int[] a, int lo, int hi, int least, int most) =
  0 <= lo <= hi <= a.size and (forall i in lo..hi: least <= a[i] <= most);

// The least cell is m.
def min_of(int[] a, int m) = contains(a, m) and (forall i in 0..a.size: m <= a[i]);

// The least cell in lo..hi is m.
def min_of_in(int[] a, int lo, int hi, int m) =
  0 <= lo <= hi <= a.size and contains_in(a, lo, hi, m) and (forall i in lo..hi: m <= a[i]);

// The greatest cell is m.
def max_of(int[] a, int m) = contains(a, m) and (forall i in 0..a.size: a[i] <= m);

// The greatest cell in lo..hi is m.
def max_of_in(int[] a, int lo, int hi, int m) =
  0 <= lo <= hi <= a.size and contains_in(a, lo, hi, m) and (forall i in lo..hi: a[i] <= m);
