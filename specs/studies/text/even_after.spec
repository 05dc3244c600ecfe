// Justification, level 10: the gap at place i is as wide as each later gap, or wider by one.
theory even_after {
  string words;
  int[] source;
  int i;
  forall int j;
  assume 0 <= i < words.size;
  vocabulary {
    i < j;
    j < words.size;
    words[j] == ' ';
    count(source, j) <= count(source, i);
    count(source, i) <= count(source, j) + 1;
  }
  ensures forall j in i + 1..words.size: words[j] == ' ' ==> count(source, j) <= count(source, i) <= count(source, j) + 1;
  status exact up to 6;
}
