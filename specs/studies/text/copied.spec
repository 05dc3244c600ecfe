// Justification, level 7: character i of the line is the next one of the words, or repeats a space.
//
// source[i] is the place in the words that character i of the line comes from.
theory copied {
  string words, line;
  int[] source;
  int i;
  assume line.size == source.size and 0 <= i < line.size;
  vocabulary {
    line[i] == words[source[i]];
    i == 0;
    source[i] == 0;
    source[i] == source[i - 1] + 1;
    source[i] == source[i - 1];
    line[i] == ' ';
  }
  ensures 0 <= source[i] < words.size;
  ensures line[i] == words[source[i]];
  ensures (i == 0 and source[i] == 0) or (0 <= i - 1 and source[i] == source[i - 1] + 1) or (0 <= i - 1 and line[i] == ' ' and source[i] == source[i - 1]);
  status exact;
}
