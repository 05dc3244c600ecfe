//! Compound values as people type or paste them. The sort is known, so brackets may be of any kind or left out.

use logic::{Sort, Value};

use super::number;

pub fn read(text: &str, sort: &Sort) -> Option<Value> {
    let text = text.trim();
    match sort {
        Sort::Bool => match text {
            "true" | "True" | "t" => Some(Value::Bool(true)),
            "false" | "False" | "f" => Some(Value::Bool(false)),
            _ => None,
        },
        Sort::Char => unquoted(text)?.parse::<char>().ok().map(|c| Value::int(c as i64)),
        _ if sort.is_number() => number::one(text, sort).ok(),
        _ if sort.is_string() => unquoted(text).map(|text| Value::text(&text)),
        Sort::Option(_) if ["none", "None", "null"].contains(&text) => Some(Value::list([])),
        Sort::Option(_) if text.is_empty() => None,
        Sort::Option(inner) => {
            let wrapped = ["some(", "Some("].into_iter().find_map(|word| text.strip_prefix(word)?.strip_suffix(')'));
            Some(Value::list([read(wrapped.unwrap_or(text), inner)?]))
        }
        Sort::Set(_) if text == "set()" => Some(Value::list([])),
        _ => {
            cells(without_brackets(text), sort).or_else(|| cells(text, sort)).map(|cells| Value::collected(sort, cells))
        }
    }
}

fn cells(text: &str, sort: &Sort) -> Option<Vec<Value>> {
    let each = |parts: Vec<&str>, sort: &Sort| {
        (0..).zip(parts).map(|(at, part)| read(part, sort.cell(at))).collect::<Option<Vec<_>>>()
    };
    let pair = |parts: Vec<&str>, sort: &Sort| (parts.len() == sort.parts().len()).then(|| each(parts, sort))?;
    let cell = sort.cell(0);
    match sort {
        Sort::Tuple(_) => pair(split(text, &[',']), sort).or_else(|| pair(split(text, &[' ']), sort)),
        Sort::Map(entry) => {
            split(text, &[',']).into_iter().map(|part| pair(split(part, &[':']), entry).map(Value::list)).collect()
        }
        _ if cell.is_number() && *cell != Sort::Char => {
            number::several(text, cell).ok().filter(|_| !text.starts_with('['))
        }
        _ if cell.is_collection() && !cell.is_string() && !text.starts_with(['[', '{', '(']) => {
            each(split(text, &[';']), sort)
        }
        _ if cell.is_scalar() || cell.is_string() => each(split(text, &[',', ' ']), sort),
        _ => each(split(text, &[',', ';']), sort),
    }
}

/// Each character's place, and whether it is outside all quotes and brackets, or closes the last.
fn scanned(text: &str) -> impl Iterator<Item = (usize, char, bool)> {
    let (mut depth, mut quote, mut is_escaped) = (0, None, false);
    text.char_indices().map(move |(at, c)| {
        match (quote, c) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(opening), _) => quote = Some(opening).filter(|_| c != opening),
            (None, '"' | '\'') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        (at, c, depth == 0 && quote.is_none())
    })
}

/// Whether the quote or bracket that `text` starts with closes at its end.
fn is_enclosed(text: &str) -> bool {
    text.len() > 1 && scanned(text).find(|(.., is_outside)| *is_outside).is_some_and(|(at, ..)| at + 1 == text.len())
}

pub fn without_brackets(text: &str) -> &str {
    let text = text.trim();
    if text.starts_with(['(', '[', '{']) && is_enclosed(text) { text[1..text.len() - 1].trim() } else { text }
}

/// The parts between `separators` that are outside quotes and brackets, trimmed, without the empty ones.
pub fn split<'t>(text: &'t str, separators: &[char]) -> Vec<&'t str> {
    let cuts = scanned(text).filter(|(_, c, is_outside)| *is_outside && separators.contains(c)).map(|(at, ..)| at);
    let mut start = 0;
    let parts = cuts.chain([text.len()]).map(|end| text[std::mem::replace(&mut start, end + 1)..end].trim());
    parts.filter(|part| !part.is_empty()).collect()
}

/// The text of a string literal in either kind of quotes.
pub fn unquoted(text: &str) -> Option<String> {
    if !text.starts_with(['"', '\'']) || !is_enclosed(text) {
        return None;
    }
    let (mut characters, mut literal) = (text[1..text.len() - 1].chars(), String::from('"'));
    while let Some(c) = characters.next() {
        match c {
            '\\' => literal.extend([c, characters.next()?]),
            '"' => literal += "\\\"",
            _ => literal.push(c),
        }
    }
    literal.push('"');
    let as_literal = syntax::parse_value(&literal, &Sort::string()).ok().and_then(|value| value.as_text());
    as_literal.or_else(|| serde_json::from_str(&literal).ok())
}
