// Memory, level 3: somewhere there are n free cells in a row.
theory has_room {
  int[] block;
  int n;
  exists int p;
  assume n > 0;
  vocabulary {
    0 <= p;
    p < block.size;
    vacant(block, p, n);
  }
  ensures exists p in 0..=block.size - n: vacant(block, p, n);
  status exact;
}
