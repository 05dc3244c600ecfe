//! Typing values: one line of text for each variable.

use ratatui_textarea::TextArea;

use super::line_editor;
use crate::language::text::{plain, printable};
use crate::language::{Behavior, Int, Sort, Theory, Value, Var};

pub struct Form {
    pub fields: Vec<(Var, String)>,
    pub current: usize,
    /// The current field. It starts selected, so that typing replaces it.
    pub line: TextArea<'static>,
    /// Whether keys go to the field.
    pub is_open: bool,
    is_touched: bool,
}

impl Form {
    /// `vars` is not empty, and `behavior` has a value for each.
    pub fn new(vars: Vec<Var>, behavior: &Behavior, current: usize) -> Form {
        let fields = vars.into_iter().map(|var| (written(&behavior.0[var.slot], var.sort), var));
        let fields = fields.map(|(text, var)| (var, text)).collect();
        let mut form = Form { fields, current: 0, line: TextArea::default(), is_open: true, is_touched: false };
        form.go_to(current);
        form
    }

    pub fn var(&self) -> &Var {
        &self.fields[self.current].0
    }

    pub fn takes_letters(&self) -> bool {
        self.var().sort.is_text()
    }

    /// Whether the current field takes this character. A number's field leaves the letters to the commands.
    pub fn takes(&self, c: char) -> bool {
        match self.var().sort {
            Sort::Char | Sort::String => true,
            Sort::Bool => "tfyn01 ".contains(c),
            Sort::Int | Sort::Array => c.is_ascii_digit() || "-, []".contains(c),
        }
    }

    pub fn go_to(&mut self, field: usize) {
        self.current = field % self.fields.len();
        self.line = line_editor(&self.fields[self.current].1);
        self.line.select_all();
    }

    /// Enter confirms a whole guess at once. But with one output corrected, each later one needs a look.
    pub fn enter_goes_on(&self) -> bool {
        self.is_open && self.is_touched && self.current + 1 < self.fields.len()
    }

    /// Changes the current field through its editor.
    pub fn edit(&mut self, change: impl FnOnce(&mut TextArea<'static>)) {
        change(&mut self.line);
        self.is_touched = true;
        self.fields[self.current].1 = self.line.lines().concat();
    }

    /// The array cell that the text cursor is in.
    pub fn cell(&self) -> usize {
        let before: String = self.fields[self.current].1.chars().take(self.line.cursor().1).collect();
        let cells = read(&before, self.var().sort).map_or(0, |value| value.cells().len());
        if self.line.is_selecting() { 0 } else { cells.saturating_sub(1) }
    }

    /// `behavior` with every field that can be read so far.
    pub fn applied(&self, behavior: &Behavior) -> Behavior {
        let mut applied = behavior.clone();
        for (var, text) in &self.fields {
            if let Ok(value) = read(text, var.sort) {
                applied.0[var.slot] = value;
            }
        }
        applied
    }

    /// The finished behavior, or why there is none. The cursor goes to a field that cannot be read.
    pub fn finish(&mut self, theory: &Theory, behavior: &Behavior) -> Result<Behavior, String> {
        let mut fields = self.fields.iter().enumerate();
        if let Some((field, cause)) = fields.find_map(|(at, (var, text))| Some((at, read(text, var.sort).err()?))) {
            self.go_to(field);
            return Err(format!("{}: {cause}", self.var().name));
        }
        let behavior = self.applied(behavior);
        let assumed = theory.assumption(behavior.0.len());
        match (theory.misfit(&behavior), assumed.conjuncts().iter().find(|line| !line.holds(&behavior))) {
            (Some(cause), _) => Err(cause),
            (_, Some(line)) => Err(format!("The theory assumes {line}, and these values break that")),
            (None, None) => Ok(behavior),
        }
    }
}

/// The character with this code, if it can be shown as itself.
pub fn character(code: &Int) -> Option<char> {
    let c = char::from_u32(code.index()?.try_into().ok()?)?;
    let is_visible = unicode_width::UnicodeWidthChar::width(c).is_some_and(|width| width > 0);
    (is_visible && printable(&c.to_string()).starts_with(c) && (c == ' ' || !c.is_whitespace())).then_some(c)
}

/// In text, `\n` is a line break, and `\(7)` stands for any code that cannot be typed.
fn written(value: &Value, sort: Sort) -> String {
    let letter = |code: &Int| match character(code).filter(|c| *c != '\\') {
        Some(c) => c.into(),
        None if code.small() == Some(10) => "\\n".into(),
        None => format!("\\({code})"),
    };
    match value {
        Value::Bool(truth) => truth.to_string(),
        _ if sort.is_text() => value.numbers().iter().map(letter).collect(),
        _ => value.numbers().iter().map(Int::to_string).collect::<Vec<_>>().join(" "),
    }
}

fn read(text: &str, sort: Sort) -> Result<Value, String> {
    if sort == Sort::Bool {
        return text.trim().parse().map(Value::Bool).map_err(|_| "type t for true or f for false".into());
    }
    let numbers = if sort.is_text() { codes(text) } else { numbers(text)? };
    match (sort, numbers.as_slice()) {
        (Sort::Array | Sort::String, _) => Ok(Value::Array(numbers)),
        (_, [number]) => Ok(Value::Int(number.clone())),
        (Sort::Char, _) => Err("type one character".into()),
        _ => Err("type one whole number".into()),
    }
}

fn numbers(text: &str) -> Result<Vec<Int>, String> {
    let text: String = text.chars().map(plain).collect();
    let words = text.split([' ', ',', '[', ']']).filter(|word| !word.is_empty());
    words.map(|word| word.parse().map_err(|()| format!("`{word}` is not a whole number"))).collect()
}

fn codes(mut text: &str) -> Vec<Int> {
    let mut codes = Vec::new();
    while let Some(first) = text.chars().next() {
        let escape = text.strip_prefix("\\(").and_then(|rest| rest.split_once(')'));
        let escape = escape.and_then(|(code, rest)| Some((code.parse().ok()?, rest)));
        let escape = escape.or(text.strip_prefix("\\n").map(|rest| (Int::from(10), rest)));
        let (code, rest) = escape.unwrap_or((Int::from(first as i64), &text[first.len_utf8()..]));
        codes.push(code);
        text = rest;
    }
    codes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_reads_back_as_it_is_written() {
        let awkward = Value::array([-1, 0, 10, 27, 32, 92, 110, 92, 40, 55, 41, 0x202e, 0x754c, 1 << 40]);
        let cases = [
            (awkward.clone(), Sort::String),
            (awkward, Sort::Array),
            (Value::array([]), Sort::Array),
            (Value::int(32), Sort::Char),
            (Value::int(-7), Sort::Int),
            (Value::Bool(true), Sort::Bool),
        ];
        for (value, sort) in cases {
            let text = written(&value, sort);
            assert_eq!(printable(&text), text);
            assert_eq!(read(&text, sort), Ok(value));
        }
    }

    #[test]
    fn numbers_are_read_as_people_write_them() {
        assert_eq!(read("[3, \u{2212}1,2 ]", Sort::Array), Ok(Value::array([3, -1, 2])));
        assert_eq!(read("1-", Sort::Int), Err("`1-` is not a whole number".into()));
        assert_eq!(read("1 2", Sort::Int), Err("type one whole number".into()));
    }
}
