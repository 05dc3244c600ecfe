// Justification, level 10: the gaps are as even as they can be, with the wider ones on the left.
theory even {
  string words;
  int[] source;
  forall int i;
  vocabulary {
    words[i] == ' ';
    even_after(words, source, i);
  }
  ensures forall i in 0..words.size - 1: words[i] != ' ' or even_after(words, source, i);
  status exact up to 6;
}
