// Justification, level 12: widen the gaps of a line evenly, until it is exactly width long.
theory justify {
  in string words;
  in int width;
  out string line;
  out int[] source;
  vocabulary {
    spaced(words);
    contains(words, ' ');
    words.size <= width;
    line.size == width;
    source.size == line.size;
    stretched(words, line, source);
    even(words, source);
  }
  requires words.size <= width;
  requires spaced(words);
  requires contains(words, ' ');
  ensures line.size == width;
  ensures source.size == line.size;
  ensures stretched(words, line, source);
  ensures even(words, source);
  status exact up to 6;
}
