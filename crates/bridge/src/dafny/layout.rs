//! Breaking a long formula so that no line of an operand starts left of its first, which Dafny 4 would warn of.

use pretty::RcDoc;

use crate::shared::layout::{MOST_LEVELS, breaks, hanging, rendered};

/// `text`, which starts at `column`.
pub fn aligned(text: &str, column: usize) -> String {
    rendered(grouped(text, 0), column)
}

fn grouped(text: &str, level: usize) -> RcDoc<'_> {
    if level == MOST_LEVELS || text.starts_with("var ") {
        return RcDoc::text(text);
    }
    let inner = |operand| grouped(operand, level + 1);
    let is_quantifier = text.starts_with("forall ") || text.starts_with("exists ");
    if let Some((binder, body)) = text.split_once(" :: ").filter(|_| is_quantifier) {
        return hanging(RcDoc::text(binder).append(" ::").append(RcDoc::line().append(inner(body)).nest(2)).group());
    }
    let starts = outermost_breaks(text);
    let Some(first) = starts.first() else {
        return bracketed(text)
            .map_or(RcDoc::text(text), |(open, inside)| RcDoc::text(open).append(inner(inside)).append(")"));
    };
    let later = starts.iter().zip(starts[1..].iter().copied().chain([text.len()])).map(|(start, end)| {
        let (operator, operand) = text[start + 1..end].split_once(' ').unwrap_or_default();
        RcDoc::line().append(operator).append(" ").append(inner(operand))
    });
    hanging(inner(&text[..*first]).append(RcDoc::concat(later)).group())
}

/// The offsets of the loosest operators outside all brackets. An `if` breaks only before its first `else`.
fn outermost_breaks(text: &str) -> Vec<usize> {
    let all = breaks(text);
    let outermost = all.iter().filter(|((depth, _), _)| *depth == 0);
    if text.starts_with("if ") {
        return Vec::from_iter(outermost.map(|(_, at)| *at).find(|at| text[*at..].starts_with(" else ")));
    }
    let loosest = outermost.clone().map(|(tightness, _)| *tightness).min();
    outermost.filter(|(tightness, _)| Some(*tightness) == loosest).map(|(_, at)| *at).collect()
}

/// The start and the inside of `(...)` or `!(...)`.
fn bracketed(text: &str) -> Option<(&str, &str)> {
    let open = ["(", "!("].into_iter().find(|open| text.starts_with(open))?;
    let inner = text[open.len()..].strip_suffix(')')?;
    // In `(x) == (y)`, the first bracket closes early.
    let mut depths = inner.chars().scan(0, |depth, c| {
        *depth += i32::from(c == '(') - i32::from(c == ')');
        Some(*depth)
    });
    depths.all(|depth| depth >= 0).then_some((open, inner))
}
