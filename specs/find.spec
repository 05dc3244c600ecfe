// The index of the first key in a, or -1 if there is none.
//
// A signature is all that the guided strategy needs.
theory find {
  in int[] a;
  in int key;
  out int r;
}
