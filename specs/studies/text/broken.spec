// Justification, level 3: some spaces become line breaks, and nothing else changes.
theory broken {
  string before, after;
  forall int i;
  assume before.size == after.size;
  vocabulary {
    0 <= i;
    i < after.size;
    after[i] == before[i];
    before[i] == ' ';
    after[i] == '\n';
  }
  ensures forall i in 0..after.size: after[i] == before[i] or (before[i] == ' ' and after[i] == '\n');
  status exact;
}
