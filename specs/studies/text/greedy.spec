// Justification, level 5: every line is full.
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
  ensures forall end in 0 + 1..=0 + width: (forall j in 0..=end - 1: j < text.size ==> text[j] != '\n') or (end != text.size and (end >= text.size or text[end] != ' ') and (end >= text.size or text[end] != '\n'));
  ensures forall i in 1..=text.size: (forall end in i + 1..=i + width: (forall j in i..=end - 1: j < text.size ==> text[j] != '\n') or (end != text.size and (end >= text.size or text[end] != ' ') and (end >= text.size or text[end] != '\n'))) or text[i - 1] != '\n';
  status exact;
}
