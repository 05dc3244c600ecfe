// Justification, level 9: the line is the words, with some spaces repeated.
theory stretched {
  string words, line;
  int[] source;
  forall int i;
  assume line.size == source.size and words.size > 0;
  vocabulary {
    source[0] == 0;
    source[line.size - 1] == words.size - 1;
    0 <= i;
    0 < i;
    i < line.size;
    line[i] == words[source[i]];
    follows(line, source, i);
  }
  ensures source.size > 0;
  ensures source[0] == 0;
  ensures source[line.size - 1] == words.size - 1;
  ensures forall i in 0..line.size: 0 <= source[i] < words.size and line[i] == words[source[i]];
  ensures forall i in 1..line.size: follows(line, source, i);
  status exact;
}
