// Justification, level 11: the gaps are as even as they can be, with the wider ones on the left.
theory even {
  string words;
  int[] source;
  forall int i;
  vocabulary {
    0 <= i;
    i < words.size;
    words[i] == ' ';
    even_after(words, source, i);
  }
  ensures forall i in 0..words.size: words[i] == ' ' ==> even_after(words, source, i);
  status exact up to 6;
}
