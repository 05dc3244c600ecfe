// Python's max. In this folder:
//   specwright build max.spec --oracle 'python3 function.py builtins:max --returns m'
theory maximum {
  in int[] a;
  out int m;
}
