// Justification, level 4: a word can end just before place `end`, because a gap or the end of the text is there.
theory word_ends {
  string text;
  int end;
  vocabulary {
    end == text.size;
    text[end] == ' ';
    text[end] == '\n';
  }
  ensures end == text.size or (0 <= end < text.size and (text[end] == ' ' or text[end] == '\n'));
  status exact;
}
