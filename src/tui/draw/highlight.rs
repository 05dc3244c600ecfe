//! Colour for keywords and comments. It works on text that does not parse, as while it is typed.

use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::text::Lines;
use crate::tui::theme::Theme;

#[rustfmt::skip]
fn is_keyword(word: &str) -> bool {
    matches!(word,
        "and" | "or" | "not" | "if" | "then" | "else" | "forall" | "exists" | "in" | "==>" | "<==>"
        | "out" | "inout" | "int" | "bool" | "char" | "string" | "def" | "use" | "theory" | "assume" | "constants"
        | "grammar" | "vocabulary" | "equivalence" | "for" | "requires" | "ensures" | "status"
        | "nat" | "option" | "resizable" | "let" | "where" | "<==")
}

/// The byte ranges of `line` that have a colour. `in_comment` carries a `/*` from one line to the next.
pub fn marks(line: &str, in_comment: &mut bool, theme: &Theme) -> Vec<(Range<usize>, Style)> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let (mut marks, mut at) = (Vec::new(), 0);
    while let Some(first) = line[at..].chars().next() {
        let rest = &line[at..];
        let run = |belongs: &dyn Fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let is_comment = *in_comment || rest.starts_with("//") || rest.starts_with("/*");
        let length = match first {
            _ if *in_comment || rest.starts_with("/*") => {
                let end = rest.find("*/");
                *in_comment = end.is_none();
                end.map_or(rest.len(), |end| end + 2)
            }
            _ if is_comment => rest.len(),
            '<' | '=' => run(&|c| "<=>".contains(c)),
            _ if is_letter(first) => run(&is_letter),
            _ => first.len_utf8(),
        };
        if is_comment || is_keyword(&rest[..length]) {
            marks.push((at..at + length, if is_comment { theme.faint } else { theme.pointer }));
        }
        at += length;
    }
    marks
}

/// `lines`, with colour in what has the theme's plain style.
pub fn coloured(lines: Lines, theme: &Theme) -> Lines {
    let mut in_comment = false;
    let mut split = |whole: Span<'static>| {
        if whole.style != theme.text {
            return vec![whole];
        }
        let piece = |range: Range<usize>, style| Span::styled(whole.content[range].to_string(), style);
        let (mut pieces, mut done) = (Vec::new(), 0);
        for (range, style) in marks(&whole.content, &mut in_comment, theme) {
            pieces.push(piece(done..range.start, theme.text));
            done = range.end;
            pieces.push(piece(range, style));
        }
        pieces.push(piece(done..whole.content.len(), theme.text));
        pieces
    };
    lines.into_iter().map(|line| Line::from_iter(line.spans.into_iter().flat_map(&mut split))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tui::colour::Depth;

    #[test]
    fn whole_keywords_and_comments_are_marked() {
        let (theme, mut in_comment) = (Theme::named("default", Depth::Rgb).unwrap(), false);
        let mut marked = |line: &'static str| -> Vec<&str> {
            marks(line, &mut in_comment, &theme).into_iter().map(|(range, _)| &line[range]).collect()
        };
        assert_eq!(marked("in int index; é <= order ==> x // or"), ["in", "int", "==>", "// or"]);
        assert_eq!(marked("x /* and"), ["/* and"]);
        assert_eq!(marked("so */ or y"), ["so */", "or"]);
    }
}
