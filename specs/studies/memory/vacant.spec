// Memory, level 2: the n cells from address p on exist and are free.
theory vacant {
  int[] block;
  int p, n;
  forall int i;
  assume n > 0;
  vocabulary {
    p <= i;
    i < p + n;
    block[i] == -1;
  }
  ensures 0 <= p;
  ensures p + n <= block.size;
  ensures forall i in p..p + n: block[i] == -1;
  status exact;
}
