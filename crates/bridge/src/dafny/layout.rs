//! Breaking a long formula so that no line of an operand starts left of its first, which Dafny 4 would warn of.

use crate::shared::layout::{WIDTH, breaks};

/// `text`, which starts at `column`.
pub fn aligned(text: &str, column: usize) -> String {
    if column + text.len() <= WIDTH || column >= WIDTH / 2 {
        return text.into();
    }
    let new_line = |column: usize| format!("\n{}", " ".repeat(column));
    let (head, is_quantifier) = (text.split(' ').next(), text.starts_with("forall ") || text.starts_with("exists "));
    if let Some((binder, body)) = text.split_once(" :: ").filter(|_| is_quantifier) {
        return format!("{binder} ::{}{}", new_line(column + 2), aligned(body, column + 2));
    }
    let all = breaks(text);
    let outermost = all.iter().filter(|((depth, _), _)| *depth == 0);
    let loosest = outermost.clone().map(|(tightness, _)| *tightness).min();
    let mut starts: Vec<usize> =
        outermost.filter(|(tightness, _)| Some(*tightness) == loosest).map(|(_, at)| *at).collect();
    match head {
        Some("var") => return text.into(),
        Some("if") => {
            starts = all
                .iter()
                .filter(|(tightness, at)| tightness.0 == 0 && text[*at..].starts_with(" else "))
                .map(|(_, at)| *at)
                .take(1)
                .collect()
        }
        _ if starts.is_empty() => {
            return bracketed(text)
                .map_or(text.into(), |(open, inner)| format!("{open}{})", aligned(inner, column + open.len())));
        }
        _ => {}
    }
    let Some(first) = starts.first() else { return text.into() };
    let mut written = aligned(&text[..*first], column);
    for (start, end) in starts.iter().zip(starts[1..].iter().chain([&text.len()])) {
        let (operator, operand) = text[start + 1..*end].split_once(' ').unwrap_or_default();
        written += &format!("{}{operator} {}", new_line(column), aligned(operand, column + operator.len() + 1));
    }
    written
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
