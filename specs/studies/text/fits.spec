// Justification, level 2: cut at each `gap`, the text has no piece longer than width.
use "../search/occurs.spec";

theory fits {
  string text;
  char gap;
  int width;
  forall int i;
  assume width > 0;
  vocabulary {
    0 <= i;
    i + width < text.size;
    occurs(text, i, i + width, gap);
  }
  ensures forall i in 0..text.size - width: occurs(text, i, i + width, gap);
  status exact;
}
