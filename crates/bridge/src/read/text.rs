//! Changing a file's text, and looking at its lines.

use logic::Span;

/// New text for a span, which is empty for an insertion.
#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn inserting(at: usize, text: impl Into<String>) -> Edit {
        Edit { span: Span { start: at, end: at }, text: text.into() }
    }

    /// Takes out `span` with its line if it is alone there, and otherwise with the blanks before it.
    pub fn removing(text: &str, span: Span) -> Edit {
        let (start, end) = (line_start(text, span.start), line_end(text, span.end));
        let blanks = |rest: &str| rest.len() - rest.trim_start().len();
        let span = match (starts_line(text, span.start), text[span.end..end].trim().is_empty()) {
            (true, true) => Span { start, end: (end + 1).min(text.len()) },
            (true, false) => Span { end: span.end + blanks(&text[span.end..end]), ..span },
            (false, _) => Span { start: text[..span.start].trim_end().len(), ..span },
        };
        Edit { span, text: String::new() }
    }
}

/// Insertions at one place keep their order. Removals may overlap.
pub fn edited(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
    let (mut result, mut done) = (String::new(), 0);
    for Edit { span, text: new } in edits {
        result += &text[done..span.start.max(done)];
        result += &new;
        done = done.max(span.end);
    }
    result + &text[done..]
}

pub fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |end| end + 1)
}

/// Where the line's `\n` is, or the text ends.
pub fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

/// Whether only blanks come before `at` on its line.
pub fn starts_line(text: &str, at: usize) -> bool {
    text[..at].chars().rev().take_while(|c| *c != '\n').all(char::is_whitespace)
}

/// The blanks that the line of `at` starts with.
pub fn indentation(text: &str, at: usize) -> &str {
    let line = &text[line_start(text, at)..line_end(text, at)];
    &line[..line.len() - line.trim_start().len()]
}

/// Of the `comments`, in the order of the file, those that stand on lines of their own right above `at`.
pub fn comments_above<'c>(text: &str, comments: &'c [Span], at: usize) -> &'c [Span] {
    let before = &comments[..comments.partition_point(|comment| comment.end <= at)];
    let mut next = at;
    let is_attached = |comment: &&Span| {
        let gap = &text[comment.end..std::mem::replace(&mut next, comment.start)];
        gap.trim_start().is_empty() && gap.matches('\n').count() <= 1 && starts_line(text, comment.start)
    };
    &before[before.len() - before.iter().rev().take_while(is_attached).count()..]
}

/// What `//` and `/* */` comments say, without their marks.
pub fn prose(text: &str, comments: &[Span]) -> String {
    let lines = comments.iter().flat_map(|span| {
        let comment = &text[span.start..span.end];
        comment.strip_suffix("*/").unwrap_or(comment).lines()
    });
    let bare = lines.map(|line| line.trim_start().trim_start_matches(['/', '*', '!']).trim());
    bare.collect::<Vec<_>>().join("\n").trim().to_string()
}
