// Justification, level 4: the line that begins at `start` has no room for the next word.
//
// That is, no word on a later line ends within width characters of the start.
use "../search/occurs.spec";

theory full_line {
  string text;
  int start, width;
  forall int end;
  assume 0 <= start < text.size and width > 0;
  vocabulary {
    end <= start + width;
    start < end;
    occurs(text, start, end - 1, '\n');
    end == text.size;
    text[end] == ' ';
    text[end] == '\n';
  }
  ensures forall end in start + 1..=start + width: not occurs(text, start, end - 1, '\n') or (end != text.size and (end < text.size ==> text[end] != ' ') and (end < text.size ==> text[end] != '\n'));
  status exact;
}
