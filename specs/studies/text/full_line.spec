// Justification, level 5: the line that begins at `start` has no room for the next word.
//
// That is, no word on a later line ends within width characters of the start.
use "../search/occurs.spec";

theory full_line {
  string text;
  int start, width;
  forall int end;
  assume 0 <= start < text.size and width > 0;
  vocabulary {
    start < end;
    end <= start + width;
    word_ends(text, end);
    occurs(text, start, end - 1, '\n');
  }
  ensures forall end in start + 1..=start + width: word_ends(text, end) ==> not occurs(text, start, end - 1, '\n');
  status exact;
}
