//! Tokens to checked theories, in one pass: names are resolved and sorts checked as each form is read.

mod binders;
mod call;
mod definition;
mod expression;
mod items;
mod sorts;
mod statements;

use std::rc::Rc;

use logic::{Name, Sort, Span, Var};

use crate::lexer::{Kind, Token};
use crate::load::Loader;
use crate::{Mistake, TheoryError};

pub use call::FIRST_BUILT_INS;
pub use items::{File, ItemKind};

pub type Parsed<T> = Result<T, Box<TheoryError>>;

pub const KEYWORDS: [&str; 11] = ["and", "or", "not", "if", "then", "else", "forall", "exists", "in", "true", "false"];

pub struct Parser<'l, 's> {
    loader: &'l mut Loader<'s>,
    file: Rc<File>,
    at: usize,
    slots: Vec<Var>,
    input_count: usize,
    locals: Vec<(Name, Sort)>,
    /// A dot after a term may then end the bound variables.
    is_in_domain: bool,
    /// Set where names mean first values and outputs are out of reach; it names that place.
    inputs_only: Option<&'static str>,
}

impl<'l, 's> Parser<'l, 's> {
    pub fn new(loader: &'l mut Loader<'s>, file: Rc<File>, at: usize) -> Self {
        Parser {
            loader,
            file,
            at,
            slots: Vec::new(),
            input_count: 0,
            locals: Vec::new(),
            is_in_domain: false,
            inputs_only: None,
        }
    }

    fn ahead(&self, by: usize) -> &Token {
        self.file.token(self.at + by)
    }

    fn peek(&self) -> &Token {
        self.ahead(0)
    }

    fn last_span(&self) -> Span {
        self.file.token(self.at.saturating_sub(1)).span
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().is(text);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn error(&self, mistake: Mistake, span: Span) -> Box<TheoryError> {
        self.file.error(mistake, span)
    }

    fn expected(&self, what: &str) -> Box<TheoryError> {
        self.file.expected(what, self.at)
    }

    /// A name for a new variable.
    fn name(&mut self) -> Parsed<(Name, Span)> {
        let Token { kind: Kind::Word(word), span } = self.peek().clone() else { return Err(self.expected("a name")) };
        if KEYWORDS.contains(&word.as_str()) {
            return Err(self.error(Mistake::Keyword(word), span).hinting("choose another name"));
        }
        self.at += 1;
        Ok((word.into(), span))
    }

    /// Items with commas between them, up to and including `close`.
    fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && !self.peek().is(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn within_limit(&self, count: usize, limit: usize, what: &'static str) -> Parsed<()> {
        if count > limit { Err(self.error(Mistake::Limit { what, limit }, self.last_span())) } else { Ok(()) }
    }
}
