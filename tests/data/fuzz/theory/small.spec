theory t { int x, y; int[] a; bool p; ensures (x < y or p) and a[x] == -y; }
