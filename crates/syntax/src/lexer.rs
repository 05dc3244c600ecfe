//! Text to tokens. Every other spelling of a symbol becomes the usual one here.

use logic::{Int, Span, limits};

use crate::Mistake;
use crate::text::plain;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// A name or keyword.
    Word(String),
    Symbol(&'static str),
    Number(Int),
    Char(char),
    Text(String),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        match &self.kind {
            Kind::Word(word) => word == text,
            Kind::Symbol(symbol) => *symbol == text,
            _ => false,
        }
    }

    /// A closing bracket, or the end of the text.
    pub fn ends_group(&self) -> bool {
        matches!(self.kind, Kind::End | Kind::Symbol(")" | "]" | "}"))
    }

    pub fn word(&self) -> Option<&str> {
        if let Kind::Word(word) = &self.kind { Some(word) } else { None }
    }
}

/// Spelling and meaning, with each spelling before those that are its prefixes.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    ("<==>", "<==>"), ("==>", "==>"), ("<==", "<=="), (":=", ":="), ("⟸", "<=="), ("∉", "not in"),
    ("..=", "..="), ("..", ".."), ("==", "=="), ("!=", "!="), ("<=", "<="),
    (">=", ">="), ("&&", "and"), ("||", "or"), ("::", ":"), ("=", "=="), ("!", "not"), ("<", "<"), (">", ">"),
    ("+", "+"), ("-", "-"), ("*", "*"), ("/", "/"), ("%", "%"), ("(", "("), (")", ")"), ("[", "["), ("]", "]"),
    ("{", "{"), ("}", "}"), (",", ","), (";", ";"), (":", ":"), (".", "."), ("|", "|"),
    ("∀", "forall"), ("∃", "exists"), ("∈", "in"), ("⇔", "<==>"), ("⟺", "<==>"), ("⇒", "==>"), ("⟹", "==>"),
    ("∨", "or"), ("∧", "and"), ("¬", "not"), ("≠", "!="), ("≤", "<="), ("≥", ">="), ("×", "*"), ("∗", "*"),
];

/// The tokens of `text`, ending with `End`.
pub fn tokens(text: &str) -> Result<Vec<Token>, (Mistake, Span)> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let here = Span { start, end: start + first.len_utf8() };
        let (kind, length) = next(&text[start..], first).map_err(|mistake| (mistake, here))?;
        tokens.extend(kind.map(|kind| Token { kind, span: Span { start, end: start + length } }));
        start += length;
    }
    let end = text.trim_end().len();
    tokens.push(Token { kind: Kind::End, span: Span { start: end, end } });
    Ok(tokens)
}

/// The token at the start of `rest`, if it is not blank or a comment, and its length.
fn next(rest: &str, first: char) -> Result<(Option<Kind>, usize), Mistake> {
    let run = |keep: fn(char) -> bool| rest.find(|c| !keep(c)).unwrap_or(rest.len());
    Ok(match plain(first) {
        ' ' | '\n' => (None, first.len_utf8()),
        '/' if rest.starts_with("//") => (None, run(|c| c != '\n')),
        '/' if rest.starts_with("/*") => (None, rest[2..].find("*/").ok_or(Mistake::Unclosed("comment"))? + 4),
        '-' => (Some(Kind::Symbol("-")), first.len_utf8()),
        '0'..='9' => number(rest).map(|(n, length)| (Some(Kind::Number(n)), length))?,
        '"' => quoted(rest, first).map(|(text, length)| (Some(Kind::Text(text)), length))?,
        '\'' => {
            let (text, length) = quoted(rest, first)?;
            let expected = || Mistake::Expected { expected: "one character".into(), found: format!("{text:?}") };
            (Some(Kind::Char(text.parse().map_err(|_| expected())?)), length)
        }
        c if c.is_alphabetic() || c == '_' => {
            let length = run(|c| c.is_alphanumeric() || c == '_');
            (Some(Kind::Word(rest[..length].to_string())), length)
        }
        _ => {
            let found = SYMBOLS.iter().find(|(spelling, _)| rest.starts_with(spelling));
            let (spelling, meaning) = found.ok_or(Mistake::Character(first))?;
            (Some(Kind::Symbol(meaning)), spelling.len())
        }
    })
}

/// `12`, `1_000`, `0xFF`, `0o17` or `0b101`, and its length. An underscore counts only before a digit.
fn number(rest: &str) -> Result<(Int, usize), Mistake> {
    let starts = |at: usize, radix: u32| rest[at..].starts_with(|c: char| c.is_digit(radix));
    let prefixed = [("0x", 16), ("0X", 16), ("0o", 8), ("0b", 2)]
        .into_iter()
        .find(|(prefix, radix)| rest.starts_with(prefix) && starts(2, *radix));
    let (start, radix) = prefixed.map_or((0, 10), |(prefix, radix)| (prefix.len(), radix));
    let mut end = start;
    while starts(end, radix) || rest[end..].starts_with('_') && starts(end + 1, radix) {
        end += 1;
    }
    let too_long = Mistake::Limit { what: "digits", limit: limits::DIGITS };
    let number = Int::from_digits(&rest[start..end].replace('_', ""), radix).ok();
    // It is printed in decimal, and what is printed must load again.
    Ok((number.filter(|n| radix == 10 || n.to_string().len() <= limits::DIGITS).ok_or(too_long)?, end))
}

/// The text between quotes, with Rust's escapes. A typographic quote closes only what one opened.
fn quoted(rest: &str, opening: char) -> Result<(String, usize), Mistake> {
    let mut text = String::new();
    let mut chars = rest.char_indices().skip(1);
    while let Some((at, c)) = chars.next().filter(|(_, c)| *c != '\n') {
        if c == opening || (!opening.is_ascii() && plain(c) == plain(opening)) {
            return Ok((text, at + c.len_utf8()));
        }
        text.push(match if c == '\\' { chars.next().map(|(_, escaped)| escaped) } else { None } {
            None => c,
            Some('n') => '\n',
            Some('t') => '\t',
            Some('r') => '\r',
            Some('0') => '\0',
            Some('u') => {
                let digits: String = chars.by_ref().map(|(_, c)| c).skip(1).take_while(|c| *c != '}').take(8).collect();
                u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32).ok_or(Mistake::Character('\\'))?
            }
            Some(other) => other,
        });
    }
    Err(Mistake::Unclosed("quote"))
}

/// The first word of each statement, with the byte at which it starts. Text that cannot be split into tokens has none.
pub fn statement_words(text: &str) -> Vec<(String, usize)> {
    let tokens = tokens(text).unwrap_or_default();
    let is_first = |at: &usize| *at == 0 || tokens[at - 1].is(";") || tokens[at - 1].is("}");
    let word = |at: usize| Some((tokens[at].word()?.to_string(), tokens[at].span.start));
    (0..tokens.len()).filter(is_first).filter_map(word).collect()
}
