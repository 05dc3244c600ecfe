// No cell is greater than the next.
def sorted(int[] a) = forall i in 0..a.size - 1: a[i] <= a[i + 1];

// The cells in lo..hi are sorted.
def sorted_in(int[] a, int lo, int hi) = 0 <= lo <= hi <= a.size and (forall i in lo..hi - 1: a[i] <= a[i + 1]);

// Each cell is less than the next.
def strictly_sorted(int[] a) = forall i in 0..a.size - 1: a[i] < a[i + 1];

// The cells in lo..hi are strictly sorted.
def strictly_sorted_in(int[] a, int lo, int hi) =
  0 <= lo <= hi <= a.size and (forall i in lo..hi - 1: a[i] < a[i + 1]);

// No cell is less than the next.
def descending(int[] a) = forall i in 0..a.size - 1: a[i] >= a[i + 1];

// The cells in lo..hi are descending.
def descending_in(int[] a, int lo, int hi) = 0 <= lo <= hi <= a.size and (forall i in lo..hi - 1: a[i] >= a[i + 1]);

// No cell before k is greater than the pivot, and none from k on is less.
def partitioned(int[] a, int k, int pivot) =
  0 <= k <= a.size and (forall i in 0..k: a[i] <= pivot) and (forall i in k..a.size: a[i] >= pivot);

// No cell is greater than its parent, which for cell i is cell (i - 1) / 2.
def max_heap(int[] a) = forall i in 1..a.size: a[(i - 1) / 2] >= a[i];

// No cell is less than its parent, which for cell i is cell (i - 1) / 2.
def min_heap(int[] a) = forall i in 1..a.size: a[(i - 1) / 2] <= a[i];
