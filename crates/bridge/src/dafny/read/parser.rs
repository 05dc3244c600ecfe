//! Moving through the tokens of one declaration.

use logic::limits::{NESTING, VARIABLES};
use logic::{Name, Place, Span};
use syntax::Mistake;

use super::lexer::{Lexeme, Tokens};
use super::program::{Declaration, Program};
use crate::read::Refusal;
use crate::read::tree::too_deep;

pub type Parsed<T> = Result<T, Refusal>;

pub const CLAUSE_KEYWORDS: [&str; 5] = ["requires", "ensures", "modifies", "decreases", "reads"];
const KEYWORDS: [&str; 10] = ["then", "else", "in", "as", "is", "case", "returns", "witness", "free", "by"];
const STACK_RESERVE: usize = 1 << 20;

/// What may follow an expression in this place without being part of it.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// Between the bars of `|s|`, a bar is no bitwise or.
    pub ends_at_bar: bool,
    /// After a clause or a `var`, a `;` does not follow the call of a lemma.
    pub ends_at_semicolon: bool,
}

pub struct Parser<'p> {
    pub program: &'p Program,
    pub tokens: &'p Tokens,
    /// The index in the program of the declaration being parsed.
    pub declaration: usize,
    pub at: usize,
    end: usize,
    pub type_parameters: Vec<Name>,
    /// Parameters and bound variables, which hide declarations.
    pub locals: Vec<Name>,
    pub context: Context,
    pub depth: usize,
}

impl<'p> Parser<'p> {
    /// A parser that stands at the name of this declaration.
    pub fn new(program: &'p Program, declaration: usize) -> Self {
        let Declaration { file, name, end, .. } = program.declarations[declaration];
        let (type_parameters, locals, context) = Default::default();
        Parser {
            program,
            tokens: &program.files[file],
            declaration,
            at: name,
            end,
            type_parameters,
            locals,
            context,
            depth: 0,
        }
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.end
    }

    /// The text of a later token, or nothing past the end of the declaration.
    pub fn ahead(&self, by: usize) -> &'p str {
        if self.at + by < self.end { self.tokens.text(self.at + by) } else { "" }
    }

    pub fn peek(&self) -> &'p str {
        self.ahead(0)
    }

    /// How far ahead the token is that follows the brackets which open at the token `opening`.
    pub fn after_brackets(&self, opening: usize) -> Option<usize> {
        (self.tokens.get(opening).closing? + 1).checked_sub(self.at)
    }

    pub fn lexeme(&self) -> &'p Lexeme {
        if self.is_at_end() { &Lexeme::End } else { &self.tokens.get(self.at).lexeme }
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek() == text;
        self.at += usize::from(is_next);
        is_next
    }

    /// Takes two tokens that have nothing between them, as in `<<`.
    pub fn eat_joined(&mut self, first: &str, second: &str) -> bool {
        let are_joined = self.tokens.get(self.at).span.end == self.tokens.get(self.at + 1).span.start;
        are_joined && self.ahead(1) == second && self.eat(first) && self.eat(second)
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn expected(&self, what: &str) -> Refusal {
        let found = match self.tokens.text(self.at) {
            "" => "the end of the file".into(),
            text => format!("`{}`", text.chars().take(40).collect::<String>()),
        };
        Refusal::new(Mistake::Expected { expected: what.into(), found }, &self.place_of(self.at))
    }

    pub fn unsupported<T>(&self, construct: impl Into<String>, token: usize) -> Parsed<T> {
        Err(Refusal::unsupported(construct, &self.place_of(token)))
    }

    pub fn place_of(&self, token: usize) -> Place {
        self.tokens.place(self.tokens.get(token).span)
    }

    /// The span from the token `start` to the last one that was taken.
    pub fn span_from(&self, start: usize) -> Span {
        self.tokens.get(start).span.to(self.tokens.get(self.at.saturating_sub(1)).span)
    }

    pub fn place_from(&self, start: usize) -> Place {
        self.tokens.place(self.span_from(start))
    }

    pub fn is_at_name(&self) -> bool {
        *self.lexeme() == Lexeme::Word && !KEYWORDS.contains(&self.peek()) && !CLAUSE_KEYWORDS.contains(&self.peek())
    }

    pub fn name(&mut self) -> Parsed<Name> {
        if !self.is_at_name() {
            return Err(self.expected("a name"));
        }
        self.at += 1;
        Ok(self.tokens.text(self.at - 1).into())
    }

    /// Puts a parameter or a bound variable in scope.
    pub fn bind(&mut self, name: Name, token: usize) -> Parsed<()> {
        if self.locals.len() >= VARIABLES {
            return Err(Refusal::new(Mistake::Limit { what: "variables", limit: VARIABLES }, &self.place_of(token)));
        }
        self.locals.push(name);
        Ok(())
    }

    pub fn skip_attributes(&mut self) {
        self.at = self.tokens.after_attributes(self.at);
    }

    /// Skips one token, or all that is between a pair of braces.
    pub fn skip(&mut self) {
        self.at = self.tokens.get(self.at).last.max(self.at) + 1;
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

    /// Runs `parse` one level deeper, and then forgets the variables that it bound.
    pub fn nested<T>(&mut self, context: Context, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= NESTING {
            return Err(Refusal::new(too_deep(), &self.place_of(self.at)));
        }
        let (outer, locals) = (std::mem::replace(&mut self.context, context), self.locals.len());
        self.depth += 1;
        let result = stacker::maybe_grow(STACK_RESERVE, 4 * STACK_RESERVE, || parse(self));
        self.depth -= 1;
        self.context = outer;
        self.locals.truncate(locals);
        result
    }
}
