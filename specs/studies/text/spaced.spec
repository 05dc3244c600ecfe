// Justification, level 1: the text is one line of words, with single spaces between them and none around them.
theory spaced {
  string text;
  forall int i;
  vocabulary {
    0 <= i;
    i < text.size;
    text[i] == '\n';
    text[i] == ' ';
    text[i - 1] != ' ';
    text[i + 1] != ' ';
  }
  ensures forall i in 0..text.size: text[i] != '\n';
  ensures forall i in 0..text.size: text[i] == ' ' ==> i > 0 and i + 1 < text.size and text[i - 1] != ' ' and text[i + 1] != ' ';
  status exact;
}
