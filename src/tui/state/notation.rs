//! How a value of each sort is typed.

use logic::{Flaw, Int, Sort, Value};
use syntax::text::{plain, printable};
use syntax::{ValueError, parse_value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    Truth,
    Number,
    /// An array of numbers, with spaces between.
    Numbers,
    Letter,
    Text,
    /// Any other value, as it is written in a theory.
    Term,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TypingError {
    #[error("type t for true or f for false")]
    Truth,
    #[error("type one character")]
    Letter,
    #[error("type one whole number")]
    Number,
    #[error("`{0}` is not a whole number")]
    Word(String),
    #[error("it {0}")]
    Flaw(Flaw),
    #[error(transparent)]
    Term(#[from] ValueError),
}

impl Notation {
    pub fn of(sort: &Sort) -> Notation {
        match sort {
            Sort::Bool => Notation::Truth,
            Sort::Char => Notation::Letter,
            _ if sort.is_number() => Notation::Number,
            _ if sort.is_string() => Notation::Text,
            _ if sort.is_number_array() => Notation::Numbers,
            _ => Notation::Term,
        }
    }

    pub fn takes_letters(self) -> bool {
        matches!(self, Notation::Letter | Notation::Text | Notation::Term)
    }

    /// Whether its field takes this character. A number's field leaves the letters to the commands.
    pub fn takes(self, c: char) -> bool {
        match self {
            Notation::Truth => "tfyn01 ".contains(c),
            _ => self.takes_letters() || c.is_ascii_digit() || "-, []".contains(c),
        }
    }
}

/// The character with this code, if it can be shown as itself.
pub fn character(code: &Int) -> Option<char> {
    let c = code.character()?;
    let is_visible = unicode_width::UnicodeWidthChar::width(c).is_some_and(|width| width > 0);
    (is_visible && printable(&c.to_string()).starts_with(c) && (c == ' ' || !c.is_whitespace())).then_some(c)
}

/// In text, `\n` is a line break, and `\(7)` stands for any code that cannot be typed.
pub fn written(value: &Value, sort: &Sort) -> String {
    let letter = |code: &Int| match character(code).filter(|c| *c != '\\') {
        Some(c) => c.into(),
        None if code.small() == Some(10) => "\\n".into(),
        None => format!("\\({code})"),
    };
    match Notation::of(sort) {
        Notation::Letter | Notation::Text => value.numbers().into_iter().map(letter).collect(),
        Notation::Numbers => value.cells().iter().map(Value::to_string).collect::<Vec<_>>().join(" "),
        Notation::Truth | Notation::Number | Notation::Term => value.shown(sort),
    }
}

/// A value for a new answer, so within the range of `sort`.
pub fn read(text: &str, sort: &Sort) -> Result<Value, TypingError> {
    let one = |values: Vec<Value>| <[Value; 1]>::try_from(values).ok().map(|[value]| value);
    let value = match Notation::of(sort) {
        Notation::Truth => Value::Bool(text.trim().parse().map_err(|_| TypingError::Truth)?),
        Notation::Number => one(numbers(text)?).ok_or(TypingError::Number)?,
        Notation::Numbers => Value::list(numbers(text)?),
        Notation::Letter => one(codes(text)).ok_or(TypingError::Letter)?,
        Notation::Text => Value::list(codes(text)),
        Notation::Term => parse_value(text, sort)?,
    };
    value.strict_flaw(sort).map_or(Ok(value), |flaw| Err(TypingError::Flaw(flaw)))
}

fn numbers(text: &str) -> Result<Vec<Value>, TypingError> {
    let text: String = text.chars().map(plain).collect();
    let words = text.split([' ', ',', '[', ']']).filter(|word| !word.is_empty());
    words.map(|word| word.parse().map(Value::Int).map_err(|_| TypingError::Word(word.into()))).collect()
}

fn codes(mut text: &str) -> Vec<Value> {
    let mut codes = Vec::new();
    while let Some(first) = text.chars().next() {
        let escape = text.strip_prefix("\\(").and_then(|rest| rest.split_once(')'));
        let escape = escape.and_then(|(code, rest)| Some((code.parse().ok()?, rest)));
        let escape = escape.or(text.strip_prefix("\\n").map(|rest| (Int::from(10), rest)));
        let (code, rest) = escape.unwrap_or((Int::from(first as i64), &text[first.len_utf8()..]));
        codes.push(Value::Int(code));
        text = rest;
    }
    codes
}

#[cfg(test)]
mod tests {
    use logic::{Sampler, Scale};
    use syntax::parse_sort;
    use syntax::testing::every_sort_theory;

    use super::*;

    #[test]
    fn every_value_reads_back_as_it_is_written() {
        let awkward = Value::array([0, 10, 27, 32, 34, 39, 92, 110, 92, 40, 55, 41, 0xa0, 0x201d, 0x202e, 0x754c]);
        let cases = [
            (awkward.clone(), "string"),
            (Value::list([awkward.clone()]), "string[]"),
            (Value::list([awkward]), "option<char[]>"),
            (Value::array([-1, 0, 1 << 40]), "int[]"),
            (Value::array([]), "int[]"),
            (Value::int(32), "char"),
            (Value::int(-7), "int"),
            (Value::Bool(true), "bool"),
        ];
        let mut cases = Vec::from(cases.map(|(value, sort)| (value, parse_sort(sort).unwrap())));
        let (slots, mut sampler) = (every_sort_theory().slots(), Sampler::new(&every_sort_theory(), 0));
        for scale in [Scale::Small, Scale::Large].repeat(20) {
            let values = sampler.behavior(slots.len(), scale).0;
            cases.extend(values.into_iter().zip(slots.iter().map(|var| var.sort.clone())));
        }
        for (value, sort) in cases {
            let text = written(&value, &sort);
            assert_eq!(printable(&text), text);
            assert_eq!(read(&text, &sort), Ok(value), "{text}");
        }
    }

    #[test]
    fn an_old_code_that_is_no_character_is_shown_but_not_taken_again() {
        let text = written(&Value::array([97, -1]), &Sort::string());
        assert_eq!(text, "a\\(-1)");
        assert_eq!(read(&text, &Sort::string()), Err(TypingError::Flaw(Flaw::Character((-1).into()))));
    }

    #[test]
    fn numbers_are_read_as_people_write_them() {
        assert_eq!(read("[3, \u{2212}1,2 ]", &Sort::Int.array()), Ok(Value::array([3, -1, 2])));
        assert_eq!(read("1-", &Sort::Int), Err(TypingError::Word("1-".into())));
        assert_eq!(read("1 2", &Sort::Int), Err(TypingError::Number));
    }
}
