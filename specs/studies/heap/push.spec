// Heap, level 3: pushing x on heap a gives heap b.
theory push {
  in int[] a;
  in int x;
  out int[] b;
  vocabulary {
    a.size > 0;
    heap(a);
    heap(b);
    added(a, x, b);
    b[0] == x;
  }
  requires heap(a);
  ensures heap(b);
  ensures added(a, x, b);
  status exact up to 6;
}
