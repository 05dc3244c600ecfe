// Heap, level 1: no cell is less than its parent. The children of cell i are 2i + 1 and 2i + 2.
theory heap {
  int[] a;
  forall int i;
  vocabulary {
    0 < i;
    i < a.size;
    a[(i - 1) / 2] <= a[i];
    a[i - 1] <= a[i];
  }
  ensures forall i in 1..a.size: a[(i - 1) / 2] <= a[i];
  status exact;
}
