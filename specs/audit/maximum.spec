// m is the greatest value in a, which is not empty.
//
// A draft with two flaws, for `specwright audit` to find.
theory maximum {
  in int[] a;
  out int m;
  requires a.size > 0;
  ensures m >= 0;
  ensures forall i in 0..a.size: a[i] <= m;
}
