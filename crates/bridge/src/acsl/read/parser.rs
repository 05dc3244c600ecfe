//! Moving through the tokens of one declaration or annotation.

use std::sync::Arc;

use logic::limits::NESTING;
use logic::{Name, Place};
use syntax::Mistake;

use super::lexer::{Lexeme, Token};
use super::types::Types;
use crate::read::Refusal;
use crate::read::tree::too_deep;

pub type Parsed<T> = Result<T, Refusal>;

pub const STACK_RESERVE: usize = 1 << 20;

pub struct Parser<'p> {
    tokens: &'p [Token],
    pub types: &'p Types,
    /// Where the tokens end.
    end: &'p Place,
    pub at: usize,
    /// Whether `a < b < c` is two comparisons, as it is in ACSL and is not in C.
    pub chains: bool,
    depth: usize,
}

impl<'p> Parser<'p> {
    pub fn new(tokens: &'p [Token], types: &'p Types, end: &'p Place) -> Self {
        Parser { tokens, types, end, at: 0, chains: true, depth: 0 }
    }

    pub fn token(&self) -> Option<&'p Token> {
        self.tokens.get(self.at)
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.tokens.len()
    }

    /// The text of a later token, or nothing past the end.
    pub fn ahead(&self, by: usize) -> &'p str {
        self.tokens.get(self.at + by).map_or("", |token| &token.text)
    }

    pub fn peek(&self) -> &'p str {
        self.ahead(0)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek() == text;
        self.at += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn expected(&self, what: &str) -> Refusal {
        let found = match self.token() {
            None => "the end of the declaration".into(),
            Some(token) => format!("`{}`", token.text.chars().take(40).collect::<String>()),
        };
        Refusal::new(Mistake::Expected { expected: what.into(), found }, self.place_of(self.at))
    }

    pub fn unsupported<T>(&self, construct: impl Into<String>, token: usize) -> Parsed<T> {
        Err(Refusal::unsupported(construct, self.place_of(token)))
    }

    pub fn place_of(&self, token: usize) -> &'p Place {
        self.tokens.get(token).map_or(self.end, |token| &token.place)
    }

    /// The place from the token `start` to the last one that was taken.
    pub fn place_from(&self, start: usize) -> Place {
        let (first, last) = (self.place_of(start), self.place_of(self.at.saturating_sub(1).max(start)));
        let is_one_file = Arc::ptr_eq(&first.source, &last.source) && first.span.start <= last.span.start;
        Place { span: if is_one_file { first.span.to(last.span) } else { first.span }, ..first.clone() }
    }

    pub fn taken_since(&self, start: usize) -> impl Iterator<Item = &'p str> + use<'p> {
        self.tokens.get(start..self.at).unwrap_or_default().iter().map(|token| &*token.text)
    }

    pub fn is_at_name(&self) -> bool {
        self.token().is_some_and(|token| token.lexeme == Lexeme::Word && !token.text.starts_with('\\'))
    }

    pub fn name(&mut self) -> Parsed<Name> {
        let token = self.token().filter(|_| self.is_at_name()).ok_or_else(|| self.expected("a name"))?;
        self.at += 1;
        Ok(token.text.clone())
    }

    /// Skips one token, or all that is between a pair of brackets.
    pub fn skip(&mut self) {
        let mut depth = 0;
        loop {
            depth += match self.peek() {
                "(" | "[" | "{" => 1,
                ")" | "]" | "}" => -1,
                _ => 0,
            };
            self.at += 1;
            if depth <= 0 || self.is_at_end() {
                return;
            }
        }
    }

    /// Items with commas between them, up to and including `close`.
    pub fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && self.peek() != close {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= NESTING {
            return Err(Refusal::new(too_deep(), self.place_of(self.at)));
        }
        self.depth += 1;
        let result = stacker::maybe_grow(STACK_RESERVE, 4 * STACK_RESERVE, || parse(self));
        self.depth -= 1;
        result
    }
}
