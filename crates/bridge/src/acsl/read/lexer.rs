//! C text to tokens, with those of its ACSL annotations between an `Open` and a `Close`.

use std::sync::Arc;

use logic::{Int, Name, Place, Source, Span, limits};
use syntax::Mistake;

use crate::read::Refusal;

#[derive(Clone, Debug, PartialEq)]
pub enum Lexeme {
    /// A name or a keyword, perhaps after a backslash.
    Word,
    Symbol,
    Number(Int),
    Char(char),
    /// `/*@` or `//@`.
    Open,
    Close,
    /// The `#` that starts a line for the preprocessor, and the end of that line.
    Directive,
    DirectiveEnd,
    /// A string, a real number, or what is no token. It refuses only the declaration that holds it.
    Other,
}

#[derive(Clone)]
pub struct Token {
    pub lexeme: Lexeme,
    /// A sign has its ASCII spelling.
    pub text: Name,
    pub place: Place,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }
}

/// Operators and punctuation. The first match wins, so `<==>` comes before `<=`.
const SYMBOLS: [&str; 45] = [
    "<==>", "<-->", "==>", "-->", "...", "==", "!=", "<=", ">=", "&&", "||", "^^", "<<", ">>", "->", "..", "##", "::",
    "<", ">", "=", "!", "~", "+", "-", "*", "/", "%", "&", "|", "^", "(", ")", "[", "]", "{", "}", ",", ";", ":", ".",
    "?", "#", "@", "\\",
];

const SIGNS: &str = "∀\\forall ∃\\exists ∈\\in ℤinteger 𝔹boolean ⇔<==> ⇒==> ∧&& ∨|| ⊻^^ ¬! ≡== ≢!= ≠!= ≤<= ≥>= −-";

#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    /// The ordinary comments, which are no ACSL annotations.
    pub comments: Vec<Span>,
}

struct Lexer<'s> {
    source: &'s Arc<Source>,
    lexed: Lexed,
}

pub fn lex(source: &Arc<Source>) -> Result<Lexed, Refusal> {
    let (mut lexer, text) = (Lexer { source, lexed: Lexed::default() }, &source.text);
    let (mut at, mut starts_line, mut is_in_directive) = (0, true, false);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        at = match first {
            '\n' => {
                if std::mem::take(&mut is_in_directive) {
                    lexer.push(Lexeme::DirectiveEnd, at, at);
                }
                starts_line = true;
                at + 1
            }
            '\\' if rest.starts_with("\\\n") => at + 2,
            _ if first.is_whitespace() => at + first.len_utf8(),
            '/' if rest.starts_with("//") || rest.starts_with("/*") => lexer.comment(at, is_in_directive)?,
            '#' if std::mem::take(&mut starts_line) => {
                is_in_directive = true;
                lexer.push(Lexeme::Directive, at, at + 1)
            }
            _ => {
                starts_line = false;
                lexer.token(at, text.len())
            }
        };
    }
    if is_in_directive {
        lexer.push(Lexeme::DirectiveEnd, at, at);
    }
    Ok(lexer.lexed)
}

impl Lexer<'_> {
    /// Adds a token. Like the methods below, it returns the offset at which lexing goes on.
    fn push(&mut self, lexeme: Lexeme, start: usize, end: usize) -> usize {
        let place = Place { source: self.source.clone(), span: Span { start, end } };
        self.lexed.tokens.push(Token { lexeme, text: self.source.text[start..end].into(), place });
        end
    }

    fn comment(&mut self, start: usize, is_in_directive: bool) -> Result<usize, Refusal> {
        let text = &self.source.text;
        let inside = &text[start + 2..];
        let (close, end) = if text[start..].starts_with("//") {
            let end = start + 2 + inside.find('\n').unwrap_or(inside.len());
            (end, end)
        } else {
            let place = || Place { source: self.source.clone(), span: Span { start, end: start + 2 } };
            let length = inside.find("*/").ok_or_else(|| Refusal::new(Mistake::Unclosed("comment"), &place()))?;
            (start + 2 + length, start + 4 + length)
        };
        // Doxygen groups declarations with `/*@{*/` and `/*@}*/`.
        if is_in_directive || !inside.starts_with('@') || inside[1..].starts_with(['{', '}']) {
            self.lexed.comments.push(Span { start, end });
            return Ok(end);
        }
        let mut at = self.push(Lexeme::Open, start, start + 3);
        while let Some(first) = text[at..close].chars().next() {
            let rest = &text[at..close];
            at = match first {
                _ if first == '@' || first.is_whitespace() => at + first.len_utf8(),
                '/' if rest.starts_with("//") => at + rest.find('\n').unwrap_or(rest.len()),
                _ => self.token(at, close),
            };
        }
        Ok(self.push(Lexeme::Close, close, end))
    }

    fn token(&mut self, start: usize, limit: usize) -> usize {
        let rest = &self.source.text[start..limit];
        let first = rest.chars().next().unwrap_or(' ');
        let word = |from: usize| rest[from..].find(|c| !is_in_name(c)).map_or(rest.len(), |length| from + length);
        let (lexeme, length) = match first {
            '0'..='9' => number(rest, word(0)),
            '"' | '\'' => quoted(rest, first),
            '\\' if word(1) > 1 => (Lexeme::Word, word(1)),
            _ if is_in_name(first) => (Lexeme::Word, word(0)),
            _ => match SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
                Some(symbol) => (Lexeme::Symbol, symbol.len()),
                None => (Lexeme::Other, first.len_utf8()),
            },
        };
        let end = self.push(lexeme, start, start + length);
        if !first.is_ascii()
            && let Some(spelling) = SIGNS.split(' ').find_map(|entry| entry.strip_prefix(first))
            && let Some(token) = self.lexed.tokens.last_mut()
        {
            token.lexeme = if spelling.ends_with(is_in_name) { Lexeme::Word } else { Lexeme::Symbol };
            token.text = spelling.into();
        }
        end
    }
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// `length` is that of the letters and digits that `rest` starts with.
fn number(rest: &str, length: usize) -> (Lexeme, usize) {
    if let Some(fraction) = rest[length..].strip_prefix('.').filter(|after| !after.starts_with('.')) {
        return (Lexeme::Other, length + 1 + fraction.find(|c| !is_in_name(c)).unwrap_or(fraction.len()));
    }
    let digits = rest[..length].trim_end_matches(['u', 'U', 'l', 'L']);
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', b'b' | b'B', ..] => (&digits[2..], 2),
        [b'0', _, ..] => (digits, 8),
        _ => (digits, 10),
    };
    let number = (digits.len() <= limits::DIGITS).then(|| Int::from_digits(digits, radix).ok()).flatten();
    (number.filter(|n| n.to_string().len() <= limits::DIGITS).map_or(Lexeme::Other, Lexeme::Number), length)
}

/// A string or a character. One that is never closed ends with its line.
fn quoted(rest: &str, quote: char) -> (Lexeme, usize) {
    let mut chars = rest.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            '\n' => return (Lexeme::Other, at),
            _ if c == quote => {
                let character = character(&rest[1..at]).filter(|_| quote == '\'');
                return (character.map_or(Lexeme::Other, Lexeme::Char), at + 1);
            }
            _ => {}
        }
    }
    (Lexeme::Other, rest.len())
}

/// The value of one beyond ASCII depends on the compiler.
fn character(inside: &str) -> Option<char> {
    let code = match inside.as_bytes() {
        [code] => *code,
        [b'\\', b'x', ..] => u8::from_str_radix(&inside[2..], 16).ok()?,
        [b'\\', b'0'..=b'7', ..] => u8::from_str_radix(&inside[1..], 8).ok()?,
        [b'\\', letter] => {
            b"\x07\x08\x0c\n\r\t\x0b\\'\"?"[b"abfnrtv\\'\"?".iter().position(|escape| escape == letter)?]
        }
        _ => return None,
    };
    code.is_ascii().then_some(code.into())
}
