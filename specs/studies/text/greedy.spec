// Justification, level 6: every line is full.
theory greedy {
  string text;
  int width;
  forall int i;
  assume width > 0;
  vocabulary {
    0 <= i;
    i < text.size;
    i == 0;
    text[i - 1] == '\n';
    full_line(text, i, width);
  }
  ensures forall i in 0..text.size: i == 0 or text[i - 1] == '\n' ==> full_line(text, i, width);
  status exact;
}
