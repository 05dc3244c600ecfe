//! The value in one cell of a table.

use crate::language::{Int, Sort, Value, Var, text};
use crate::session::{excerpt, json};

/// Without the spaces, quotes and typography that a spreadsheet or a typist adds.
pub fn tidy(cell: &str) -> String {
    let plain: String = cell.chars().map(text::plain).collect();
    plain.trim().trim_start_matches('=').trim_matches(['"', '\'']).trim().into()
}

pub fn truth(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "true" | "yes" | "y" | "1" => Some(true),
        "false" | "no" | "n" | "0" => Some(false),
        _ => None,
    }
}

/// Text is taken exactly as it stands, spaces and all.
pub fn value(cell: &str, var: &Var) -> Result<Value, String> {
    let text = tidy(cell);
    let value = match var.sort {
        Sort::String => Some(Value::text(cell)),
        Sort::Char => cell.parse::<char>().or_else(|_| text.parse()).ok().map(|c| Value::int(c as i64)),
        Sort::Array if text.is_empty() => return Err(format!("`{var}` is missing; an empty array is written []")),
        _ if text.is_empty() => return Err(format!("`{var}` is missing")),
        Sort::Bool => truth(&text).map(Value::Bool),
        Sort::Array => array(&text),
        Sort::Int if is_grouped(&text) => {
            let text = excerpt(&text);
            return Err(format!("`{var}` is `{text}`, which may be thousands or a fraction; write digits alone"));
        }
        Sort::Int => number(&text).map(Value::Int),
    };
    value.ok_or_else(|| json::wrong_sort(var, &text))
}

/// `1,234` or `1.000`.
fn is_grouped(text: &str) -> bool {
    text.rsplit_once([',', '.']).is_some_and(|(_, last)| last.len() == 3 && last.bytes().all(|b| b.is_ascii_digit()))
}

/// A spreadsheet may show 7 as `7.0` or `7,00`.
fn number(text: &str) -> Option<Int> {
    [".0", ".00", ",0", ",00"].iter().find_map(|zeros| text.strip_suffix(zeros)).unwrap_or(text).parse().ok()
}

/// `[4, 7]`, `[4; 7]` or `4 7`.
fn array(text: &str) -> Option<Value> {
    let brackets = [('[', ']'), ('{', '}')];
    let inside = brackets.iter().find_map(|(open, close)| text.strip_prefix(*open)?.strip_suffix(*close));
    let cells = inside.unwrap_or(text).split([',', ';', ' ']).filter(|cell| !cell.is_empty());
    cells.map(number).collect::<Option<_>>().map(Value::Array)
}
