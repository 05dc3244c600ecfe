// Justification, level 8: the line is the words, with some spaces repeated.
theory stretched {
  string words, line;
  int[] source;
  forall int i;
  assume line.size == source.size and words.size > 0;
  vocabulary {
    source[line.size - 1] == words.size - 1;
    0 <= i;
    i < line.size;
    copied(words, line, source, i);
  }
  ensures 0 <= line.size - 1;
  ensures source[line.size - 1] == words.size - 1;
  ensures forall i in 0..line.size: copied(words, line, source, i);
  status exact;
}
