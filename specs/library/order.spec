// No cell is greater than the next.
def sorted(int[] a) = forall i in 0..a.size - 1: a[i] <= a[i + 1];
