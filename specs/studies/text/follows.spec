// Justification, level 8: character i of the line is the next one of the words, or repeats a space.
//
// source[i] is the place in the words that character i of the line comes from.
theory follows {
  string line;
  int[] source;
  int i;
  assume line.size == source.size and 0 < i < line.size;
  vocabulary {
    source[i] == source[i - 1] + 1;
    line[i] == ' ';
    source[i] == source[i - 1];
  }
  ensures source[i] == source[i - 1] + 1 or (line[i] == ' ' and source[i] == source[i - 1]);
  status exact;
}
