// Heap, level 4: popping heap a gives its least value x and heap b.
theory pop {
  in int[] a;
  out int x;
  out int[] b;
  vocabulary {
    a.size > 0;
    heap(a);
    heap(b);
    added(b, x, a);
    x == a[0];
  }
  requires a.size > 0;
  requires heap(a);
  ensures x == a[0];
  ensures heap(b);
  ensures added(b, x, a);
  status exact up to 6;
}
