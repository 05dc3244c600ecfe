//! The value in one cell of a table.

use logic::{Int, Sort, Value, Var};
use syntax::{parse_value, text};

use super::ExampleError;
use crate::excerpt;
use crate::json::AnswerError;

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

/// Text is taken exactly as it stands, spaces and all. Any other compound value is written as in a theory.
pub fn value(cell: &str, var: &Var) -> Result<Value, ExampleError> {
    let (text, name) = (tidy(cell), var.to_string());
    let value = match &var.sort {
        sort if sort.is_string() => Some(Value::text(cell)),
        Sort::Char => cell.parse::<char>().or_else(|_| text.parse()).ok().map(|c| Value::int(c as i64)),
        _ if text.is_empty() => return Err(missing(var)),
        Sort::Bool => truth(&text).map(Value::Bool),
        sort if sort.is_number_array() => array(&text),
        sort if !sort.is_number() => {
            let unreadable = |cause| ExampleError::Compound { name, given: excerpt(cell.trim()), cause };
            return parse_value(cell.trim(), sort).map_err(unreadable);
        }
        _ if is_grouped(&text) => return Err(ExampleError::Grouped { name, given: excerpt(&text) }),
        _ => number(&text).map(Value::Int),
    };
    Ok(value.ok_or_else(|| AnswerError::unreadable(&var.name, &var.sort, &text))?)
}

fn missing(var: &Var) -> ExampleError {
    let (kind, written) = match var.sort {
        Sort::Array(_) => ("array", "[]"),
        Sort::Set(_) => ("set", "{}"),
        Sort::Map(_) => ("map", "{}"),
        Sort::Option(_) => ("option", "none"),
        _ => return ExampleError::EmptyCell(var.to_string()),
    };
    ExampleError::EmptyCompound { name: var.to_string(), kind, written }
}

/// The brackets that are open in a compound value, which is read a piece at a time. Quoted ones do not count.
#[derive(Default)]
pub struct Brackets {
    open: isize,
    quote: Option<char>,
    is_escaped: bool,
}

impl Brackets {
    /// Whether the value goes on after `piece`.
    pub fn stay_open(&mut self, piece: &str) -> bool {
        for c in piece.chars().map(text::plain) {
            match (self.quote, c) {
                (Some(_), _) if self.is_escaped || c == '\\' => self.is_escaped = !self.is_escaped,
                (Some(quote), _) => self.quote = (c != quote).then_some(quote),
                // A spreadsheet's user may put a quote before the value, which is never closed.
                (None, '"' | '\'') if self.open > 0 => self.quote = Some(c),
                (None, '[' | '{' | '(') => self.open += 1,
                (None, ']' | '}' | ')') => self.open -= 1,
                (None, _) => {}
            }
        }
        self.open > 0
    }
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
    cells.map(|cell| number(cell).map(Value::Int)).collect::<Option<Vec<_>>>().map(Value::list)
}
