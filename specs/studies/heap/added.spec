// Heap, level 2: b holds the values of a and one more x, in any order.
theory added {
  int[] a;
  int x;
  int[] b;
  forall int i;
  vocabulary {
    b.size == a.size + 1;
    count(b, x) == count(a, x) + 1;
    0 <= i;
    i < a.size;
    a[i] != x;
    count(b, a[i]) == count(a, a[i]);
  }
  ensures b.size == a.size + 1;
  ensures count(b, x) == count(a, x) + 1;
  ensures forall i in 0..a.size: a[i] != x ==> count(b, a[i]) == count(a, a[i]);
  status exact up to 6;
}
