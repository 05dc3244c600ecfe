//! Taking clauses out of a contract and putting others in, so that the lines around them stay as they are.

use logic::Span;

use super::text::{Edit, line_end, line_start};

/// Where new clauses go. After one that is removed, they take its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    Before(Span),
    After(Span),
}

pub struct Placing<'t> {
    pub text: &'t str,
    /// What a new line starts with.
    pub margin: String,
    pub removed: Vec<Span>,
    /// A clause may have several lines, which are indented as if it started in the first column.
    pub added: Vec<(Anchor, String)>,
}

/// What comes before `at` on its line, if that is only blanks, or the `@`s that an ACSL comment may have.
pub fn margin_before(text: &str, at: usize) -> Option<&str> {
    let before = &text[..at];
    let rest = before.trim_end_matches(|c: char| c == '@' || c != '\n' && c.is_whitespace());
    (rest.is_empty() || rest.ends_with('\n')).then(|| &before[rest.len()..])
}

impl Placing<'_> {
    pub fn edits(self) -> Vec<Edit> {
        let (text, new_line) = (self.text, format!("\n{}", self.margin));
        let (mut edits, mut removed) = (Vec::new(), self.removed.clone());
        for group in self.added.chunk_by(|(x, _), (y, _)| x == y) {
            let clauses: Vec<&str> = group.iter().map(|(_, clause)| &clause[..]).collect();
            let clauses = clauses.join("\n").replace('\n', &new_line);
            edits.push(match group[0].0 {
                Anchor::Before(span) | Anchor::After(span) if removed.contains(&span) => {
                    removed.retain(|other| *other != span);
                    Edit { span, text: clauses }
                }
                Anchor::Before(span) => Edit::inserting(span.start, clauses + &new_line),
                Anchor::After(span) => {
                    let (end, is_last) = (line_end(text, span.end), |rest: &str| {
                        rest.is_empty() || rest.starts_with("//") && !rest.contains("*/")
                    });
                    match is_last(text[span.end..end].trim()) && end < text.len() {
                        true => Edit::inserting(end + 1, format!("{}{clauses}\n", self.margin)),
                        false => Edit::inserting(span.end, format!("{new_line}{clauses}")),
                    }
                }
            });
        }
        edits.extend(removed.into_iter().map(|span| removal(text, span)));
        edits
    }
}

fn removal(text: &str, span: Span) -> Edit {
    let end = line_end(text, span.end);
    match margin_before(text, span.start).is_some() && text[span.end..end].trim().is_empty() {
        true => Edit {
            span: Span { start: line_start(text, span.start), end: (end + 1).min(text.len()) },
            text: String::new(),
        },
        false => Edit::removing(text, span),
    }
}

/// `items`, each with an empty line after it, before the declaration that starts at `at` and indented as that is.
pub fn items_before(text: &str, at: usize, items: &[String]) -> Edit {
    let margin = margin_before(text, at).unwrap_or("");
    let indented = |line: &str| if line.is_empty() { "\n".into() } else { format!("{margin}{line}\n") };
    let block: String = items.iter().flat_map(|item| item.lines().chain([""])).map(indented).collect();
    Edit::inserting(at - margin.len(), block)
}
