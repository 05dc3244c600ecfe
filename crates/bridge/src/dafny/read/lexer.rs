//! Dafny text to tokens. What is no token becomes a `Stray`, so that it refuses only the declaration that holds it.

use std::sync::Arc;

use logic::{Int, Place, Source, Span, limits};
use syntax::Mistake;

use crate::read::Refusal;

#[derive(Clone, Debug, PartialEq)]
pub enum Lexeme {
    Word,
    Symbol(&'static str),
    Number(Int),
    Real,
    Char(char),
    Text(String),
    Stray,
    End,
}

pub struct Token {
    pub lexeme: Lexeme,
    pub span: Span,
    /// For a `{`, the index of its `}`. For any other token, its own.
    pub last: usize,
    /// For a `(` that is closed, the index of its `)`.
    pub closing: Option<usize>,
}

/// The tokens of one file.
pub struct Tokens {
    pub source: Arc<Source>,
    /// The last is always `End`.
    pub all: Vec<Token>,
    pub comments: Vec<Span>,
}

/// Each comes before those that are its prefixes. `<<` and `>>` are two tokens, since `>>` also closes types.
const SYMBOLS: [&str; 44] = [
    "<==>", "==>", "<==", "-->", "...", "==", "!=", "<=", ">=", "&&", "||", "!!", "::", ":=", ":|", "..", "=>", "->",
    "~>", "<", ">", "=", "!", "+", "-", "*", "/", "%", "&", "|", "^", "(", ")", "[", "]", "{", "}", ",", ";", ":", ".",
    "`", "@", "#",
];

/// Spellings that Dafny took before version 3.
const SIGNS: [(char, &str); 12] = [
    ('⇔', "<==>"),
    ('⇒', "==>"),
    ('⇐', "<=="),
    ('∧', "&&"),
    ('∨', "||"),
    ('¬', "!"),
    ('≠', "!="),
    ('≤', "<="),
    ('≥', ">="),
    ('•', "::"),
    ('∀', "forall"),
    ('∃', "exists"),
];

impl Tokens {
    pub fn of(source: Arc<Source>) -> Result<Tokens, Refusal> {
        let (text, mut all, mut comments) = (&source.text, Vec::<Token>::new(), Vec::new());
        let refusal = |mistake, start| {
            Refusal::new(mistake, &Place { source: source.clone(), span: Span { start, end: start + 1 } })
        };
        let (mut start, mut open, mut brackets) = (0, Vec::new(), Vec::<usize>::new());
        while let Some(first) = text[start..].chars().next() {
            let rest = &text[start..];
            let (lexeme, length) = match first {
                _ if first.is_whitespace() => (None, first.len_utf8()),
                '/' if rest.starts_with("//") => (None, rest.find('\n').unwrap_or(rest.len())),
                '/' if rest.starts_with("/*") => {
                    (None, block_comment(rest).ok_or_else(|| refusal(Mistake::Unclosed("comment"), start))?)
                }
                _ => {
                    let (lexeme, length) =
                        next(rest, first, all.last().is_some_and(|last| last.lexeme == Lexeme::Symbol(".")));
                    (Some(lexeme), length)
                }
            };
            let (span, at) = (Span { start, end: start + length }, all.len());
            match &lexeme {
                Some(Lexeme::Symbol("{")) => open.push(at),
                Some(Lexeme::Symbol("}")) => {
                    let opening: usize = open.pop().ok_or_else(|| refusal(Mistake::Character('}'), start))?;
                    all[opening].last = at;
                }
                Some(Lexeme::Symbol("(")) => brackets.push(at),
                Some(Lexeme::Symbol(")")) => {
                    brackets.pop().into_iter().for_each(|opening| all[opening].closing = Some(at))
                }
                None if first == '/' => comments.push(span),
                _ => {}
            }
            all.extend(lexeme.map(|lexeme| Token { lexeme, span, last: at, closing: None }));
            start = span.end;
        }
        if let Some(opening) = open.pop() {
            return Err(refusal(Mistake::Unclosed("brace"), all[opening].span.start));
        }
        let end = text.trim_end().len();
        all.push(Token { lexeme: Lexeme::End, span: Span { start: end, end }, last: all.len(), closing: None });
        Ok(Tokens { source, all, comments })
    }

    pub fn get(&self, at: usize) -> &Token {
        &self.all[at.min(self.all.len() - 1)]
    }

    /// A word as it is written, or a symbol in its usual spelling.
    pub fn text(&self, at: usize) -> &str {
        match self.get(at) {
            Token { lexeme: Lexeme::Symbol(symbol), .. } => symbol,
            Token { span, .. } => &self.source.text[span.start..span.end],
        }
    }

    pub fn word(&self, at: usize) -> Option<&str> {
        (self.get(at).lexeme == Lexeme::Word).then(|| self.text(at))
    }

    /// Whether an attribute, such as `{:trigger a[i]}`, starts here.
    pub fn is_attribute(&self, at: usize) -> bool {
        self.text(at) == "{" && self.text(at + 1) == ":"
    }

    pub fn after_attributes(&self, mut at: usize) -> usize {
        while self.is_attribute(at) {
            at = self.get(at).last + 1;
        }
        at
    }

    /// The tokens from `start` up to `end`, without those that are between braces.
    pub fn level(&self, start: usize, end: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(start), |at| Some(self.get(*at).last.max(*at) + 1)).take_while(move |at| *at < end)
    }

    pub fn place(&self, span: Span) -> Place {
        Place { source: self.source.clone(), span }
    }
}

/// The length of the `/* */` comment that `rest` starts with, if it is closed. Such comments nest.
fn block_comment(rest: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (rest.as_bytes(), 0, 0);
    loop {
        match bytes.get(at..at + 2)? {
            b"/*" => (at, depth) = (at + 2, depth + 1),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'' | '?')
}

fn next(rest: &str, first: char, is_after_dot: bool) -> (Lexeme, usize) {
    let name_length = || rest.find(|c| !is_in_name(c)).unwrap_or(rest.len());
    let token = match first {
        '0'..='9' => Some(number(rest, is_after_dot)),
        '"' => {
            // One that is never closed ends with its line.
            let (text, length) = quoted(rest).unwrap_or_else(|| (None, rest.find('\n').unwrap_or(rest.len())));
            Some((text.map_or(Lexeme::Stray, Lexeme::Text), length))
        }
        '@' if rest.starts_with("@\"") => verbatim(rest),
        '\'' => character(rest).or(Some((Lexeme::Word, name_length()))),
        '!' if rest.strip_prefix("!in").is_some_and(|after| !after.starts_with(is_in_name)) => {
            Some((Lexeme::Symbol("!in"), 3))
        }
        _ if is_in_name(first) => Some((Lexeme::Word, name_length())),
        _ => {
            let sign = SIGNS.iter().find(|(sign, _)| *sign == first).map(|(_, symbol)| (*symbol, first.len_utf8()));
            let symbol = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)).map(|symbol| (*symbol, symbol.len()));
            symbol.or(sign).map(|(symbol, length)| (Lexeme::Symbol(symbol), length))
        }
    };
    token.unwrap_or((Lexeme::Stray, first.len_utf8()))
}

/// In `t.0.1`, the digits after a dot are no real number.
fn number(rest: &str, is_after_dot: bool) -> (Lexeme, usize) {
    let (start, radix) = if rest.starts_with("0x") { (2, 16) } else { (0, 10) };
    let run = |from: usize| {
        rest[from..].find(|c: char| !c.is_digit(radix) && c != '_').map_or(rest.len(), |length| from + length)
    };
    let end = run(start);
    if !is_after_dot
        && rest[end..].strip_prefix('.').is_some_and(|after| after.starts_with(|c: char| c.is_ascii_digit()))
    {
        return (Lexeme::Real, run(end + 1));
    }
    let digits = Some(rest[start..end].replace('_', "")).filter(|digits| digits.len() <= limits::DIGITS);
    let number = digits.and_then(|digits| Int::from_digits(&digits, radix).ok());
    (number.filter(|n| n.to_string().len() <= limits::DIGITS).map_or(Lexeme::Stray, Lexeme::Number), end)
}

/// The character that `rest` starts with, perhaps as an escape, and its length. A lone surrogate is no character.
fn escaped(rest: &str) -> Option<(Option<char>, usize)> {
    let code = |digits: &str| u32::from_str_radix(&digits.replace('_', ""), 16).ok().and_then(char::from_u32);
    let mut chars = rest.chars();
    Some(match (chars.next().filter(|c| *c != '\n')?, chars.next()) {
        ('\\', Some('u')) => (code(rest.get(2..6)?), 6),
        ('\\', Some('U')) => {
            let end = rest.bytes().take(16).position(|byte| byte == b'}')?;
            (code(rest.get(3..end)?), end + 1)
        }
        ('\\', Some(c)) => {
            let known = "nrt0'\"\\".chars().zip("\n\r\t\0'\"\\".chars()).find(|(letter, _)| *letter == c);
            (known.map(|(_, meant)| meant), 1 + c.len_utf8())
        }
        (c, _) => (Some(c), c.len_utf8()),
    })
}

fn character(rest: &str) -> Option<(Lexeme, usize)> {
    let (c, length) = escaped(&rest[1..])?;
    rest[1 + length..].starts_with('\'').then(|| (c.map_or(Lexeme::Stray, Lexeme::Char), length + 2))
}

fn quoted(rest: &str) -> Option<(Option<String>, usize)> {
    let (mut chars, mut at) = (Vec::new(), 1);
    while !rest[at..].starts_with('"') {
        let (c, length) = escaped(&rest[at..])?;
        chars.push(c);
        at += length;
    }
    Some((chars.into_iter().collect(), at + 1))
}

/// `@"..."`, in which `""` is a quote.
fn verbatim(rest: &str) -> Option<(Lexeme, usize)> {
    let mut end = 2 + rest[2..].find('"')?;
    while rest[end + 1..].starts_with('"') {
        end += 2 + rest[end + 2..].find('"')?;
    }
    Some((Lexeme::Text(rest[2..end].replace("\"\"", "\"")), end + 1))
}
