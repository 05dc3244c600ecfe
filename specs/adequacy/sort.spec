// Sorting in place, with a vocabulary that speaks of order alone. `adequacy` finds what it lacks.
theory sort {
  inout int[] a;
  vocabulary { forall i in 0..a.size - 1: a[i] <= a[i + 1]; }
  equivalence {
    for i in 0..a.size, j in i + 1..a.size: a[i] < a[j];
    for i in 0..a.size, j in i + 1..a.size: a[i] == a[j];
    for i in 0..a.size, j in 0..a.size: a[i] == old(a)[j];
  }
}
