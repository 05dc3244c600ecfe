// Python's bisect.bisect_left. In this folder:
//   specwright build bisect_left.spec --oracle "python3 function.py bisect:bisect_left --returns r --requires 'a == sorted(a)'"
theory bisect_left {
  in int[] a;
  in int x;
  out int r;
}
