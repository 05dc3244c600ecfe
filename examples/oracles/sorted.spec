// Python's sorted. In this folder:
//   specwright build sorted.spec --oracle 'python3 function.py builtins:sorted --returns r'
theory sort {
  in int[] a;
  out int[] r;
}
