// Memory, level 4: the n cells from address p on become one block, and all others stay.
theory claimed {
  int[] before, after;
  int p, n;
  forall int i;
  assume before.size == after.size and n > 0;
  vocabulary {
    0 <= i;
    i < after.size;
    i < p;
    i < p + n;
    after[i] == p;
    after[i] == before[i];
  }
  ensures forall i in 0..after.size: i < p ==> after[i] == before[i];
  ensures forall i in 0..after.size: p <= i < p + n ==> after[i] == p;
  ensures forall i in 0..after.size: i >= p + n ==> after[i] == before[i];
  status exact;
}
