// Search, level 4: a never falls between left and right inclusive.
theory ascending {
  int[] a;
  int left, right;
  forall int i;
  assume 0 <= left <= right < a.size;
  vocabulary {
    left <= i;
    i < right;
    a[i] <= a[i + 1];
    a[i] == a[i + 1];
  }
  ensures forall i in left..right: a[i] <= a[i + 1];
  status exact;
}
