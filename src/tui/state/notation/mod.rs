//! How a value of each sort is typed.

mod literal;
mod number;

use std::ops::Range;

use logic::{Flaw, Int, Sort, Value};
use syntax::text::printable;
use syntax::{ValueError, parse_value};

pub use self::number::{limit_name, power_name};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    Truth,
    Number,
    /// An array of numbers, with spaces between.
    Numbers,
    Letter,
    Text,
    /// Any other value, as it is written in a theory or in Python.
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
    #[error("{0} has no limit; name the type, as in i32::MAX")]
    NoLimit(Sort),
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

    /// Whether its field takes `c` after the text `before`. A number's field leaves most letters to the commands.
    pub fn takes(self, c: char, before: &str) -> bool {
        let word = before.rsplit(' ').next().unwrap_or_default();
        match self {
            Notation::Truth => "tfyn01 ".contains(c),
            _ if self.takes_letters() || c.is_ascii_digit() || "-, []()*^_Mi".contains(c) => true,
            _ if c == '+' => !before.is_empty(),
            // The rest of `0xFF` or `i32::MAX`.
            _ if word.contains(['x', 'M', 'i']) => c.is_ascii_alphabetic() || c == ':',
            _ => c == 'x' && word.ends_with('0'),
        }
    }
}

/// Where the cells of a collection stand in its field's `text`, in bytes.
pub fn cells_in(text: &str, sort: &Sort) -> Vec<Range<usize>> {
    let inner = literal::without_brackets(text);
    let cells = match Notation::of(sort) {
        Notation::Numbers => literal::split(inner, &[' ', ',']),
        Notation::Term if sort.is_collection() => literal::split(inner, &[',']),
        _ => Vec::new(),
    };
    let start = |cell: &str| cell.as_ptr().addr() - text.as_ptr().addr();
    cells.into_iter().map(|cell| start(cell)..start(cell) + cell.len()).collect()
}

/// What pasted `text` puts into a field of `sort`. Quotes round the whole of a text are taken for those of a literal.
pub fn pasted(text: &str, sort: &Sort) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let text = text.trim_matches('\n');
    let has_rows = sort.cell(0).is_array() && !text.contains('[');
    match sort.is_text() {
        true => written(&Value::text(&literal::unquoted(text).unwrap_or(text.into())), &Sort::string()),
        false => printable(&text.replace('\n', if has_rows { "; " } else { " " })),
    }
}

/// The character with this code, if it can be shown as itself.
pub fn character(code: &Int) -> Option<char> {
    let c = code.character()?;
    let is_visible = unicode_width::UnicodeWidthChar::width(c).is_some_and(|width| width > 0);
    (is_visible && printable(&c.to_string()).starts_with(c) && (c == ' ' || !c.is_whitespace())).then_some(c)
}

/// In text, `\n` is a line break, `\t` a tab, and `\(7)` stands for any code that cannot be typed.
pub fn written(value: &Value, sort: &Sort) -> String {
    let letter = |code: &Int| match character(code).filter(|c| *c != '\\') {
        Some(c) => c.into(),
        None if code.small() == Some(10) => "\\n".into(),
        None if code.small() == Some(9) => "\\t".into(),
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
        Notation::Number => number::one(text, sort)?,
        Notation::Numbers => Value::list(number::several(text, sort.cell(0))?),
        Notation::Letter => one(codes(text)).ok_or(TypingError::Letter)?,
        Notation::Text => Value::list(codes(text)),
        Notation::Term => parse_value(text, sort).or_else(|cause| literal::read(text, sort).ok_or(cause))?,
    };
    value.strict_flaw(sort).map_or(Ok(value), |flaw| Err(TypingError::Flaw(flaw)))
}

fn codes(mut text: &str) -> Vec<Value> {
    let mut codes = Vec::new();
    while let Some(first) = text.chars().next() {
        let escape = text.strip_prefix("\\(").and_then(|rest| rest.split_once(')'));
        let escape = escape.and_then(|(code, rest)| Some((code.parse().ok()?, rest)));
        let named = |(name, code): (&str, i64)| Some((Int::from(code), text.strip_prefix(name)?));
        let escape = escape.or([("\\n", 10), ("\\t", 9)].into_iter().find_map(named));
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
    fn arithmetic_limits_and_literals_of_other_languages_are_read() {
        for (sort, typed, meant) in [
            ("int", "2**31 - 1", "2147483647"),
            ("int", "-2^31", "-2147483648"),
            ("int", "2**(3 + 1) * 2**2**2", "256"),
            ("int", "0xFF + 1_000", "1255"),
            ("int", "u8::MAX + 1", "256"),
            ("i8", "MIN+1", "-127"),
            ("int[]", "4 -1 2**8 - 1 -3 2**4-1", "[4, -1, 255, -3, 15]"),
            ("i8[]", "[MAX, 3 - 1]", "[127, 2]"),
            ("int[][]", "1 2; 3 4", "[[1, 2], [3, 4]]"),
            ("int[][]", "[1, 2], []", "[[1, 2], []]"),
            ("int[][]", "1, 2", "[[1, 2]]"),
            ("set<int>", "3 1 3", "{1, 3}"),
            ("set<int>", "set()", "{}"),
            ("bool[]", "[True, False]", "[true, false]"),
            ("option<int>", "2**3", "some(8)"),
            ("option<int>[]", "[1, None, Some(2)]", "[some(1), none, some(2)]"),
            ("map<string, int>", "{'a, b': 1, 'it\\'s': 2}", r#"{"a, b": 1, "it's": 2}"#),
            ("(int, char)", "1, 'x'", "(1, 'x')"),
        ] {
            let sort = parse_sort(sort).unwrap();
            assert_eq!(read(typed, &sort), Ok(parse_value(meant, &sort).unwrap()), "{typed}");
        }
        for (sort, typed) in [
            ("int", "MAX"),
            ("int", "9**9**9**9"),
            ("int", "2**"),
            ("int[]", "4-1"),
            ("(int, int)", "1"),
            ("option<int>", ""),
        ] {
            assert!(read(typed, &parse_sort(sort).unwrap()).is_err(), "{typed}");
        }
    }

    #[test]
    fn numbers_are_read_as_people_write_them() {
        assert_eq!(read("[3, \u{2212}1,2 ]", &Sort::Int.array()), Ok(Value::array([3, -1, 2])));
        assert_eq!(read("1-", &Sort::Int), Err(TypingError::Word("1-".into())));
        assert_eq!(read("1 2", &Sort::Int), Err(TypingError::Number));
    }
}
