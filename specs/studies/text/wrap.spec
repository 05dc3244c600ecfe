// Justification, level 7: break a paragraph into lines, each with as many words as fit.
theory wrap {
  inout string text;
  in int width;
  vocabulary {
    width > 0;
    spaced(old(text));
    fits(old(text), ' ', width);
    broken(old(text), text);
    fits(text, '\n', width);
    greedy(text, width);
  }
  requires width > 0;
  requires spaced(text);
  requires fits(text, ' ', width);
  ensures broken(old(text), text);
  ensures fits(text, '\n', width);
  ensures greedy(text, width);
  status exact up to 6;
}
