//! The expressions that no operator makes: literals, names, calls, `old`, `if`, and statements before an expression.

use logic::{Name, Op, Relation, Sort, Term, Value};

use super::lexer::Lexeme;
use super::meaning;
use super::parser::{Context, Parsed, Parser};
use super::program::Item;
use super::types::OptionType;
use crate::read::Refusal;
use crate::read::tree::{Expr, Kind, State};

impl Parser<'_> {
    pub fn primary(&mut self) -> Parsed<Expr> {
        let (start, text, is_name) = (self.at, self.peek(), self.is_at_name());
        let literal = match self.lexeme() {
            Lexeme::Number(n) => Some(Term::integer(n.clone()).into()),
            Lexeme::Char(c) => Some(Term::char(*c).into()),
            Lexeme::Text(text) => Some(Term::literal(Value::text(text), &Sort::string()).into()),
            Lexeme::Real => return self.unsupported(format!("the real number `{text}`"), start),
            _ if text == "true" || text == "false" => Some(Term::bool(text == "true").into()),
            _ if text == "null" => Some(meaning::null()),
            _ if is_name || ["(", "[", "{", "|", "forall", "exists"].contains(&text) => None,
            _ => return Err(self.expected("an expression")),
        };
        self.at += 1;
        if let Some(literal) = literal {
            return Ok(Expr::new(Kind::Literal(literal), self.place_of(start)));
        }
        match (text, self.peek()) {
            ("(", _) => self.bracketed(start),
            ("[", _) => self.display("]", start),
            ("{", _) => self.display("}", start).map(|cells| Expr::apply(Op::ToSet, [cells], self.place_from(start))),
            ("|", _) => {
                let inner = self.nested(Context { ends_at_bar: true, ends_at_semicolon: false }, Self::expression)?;
                self.expect("|").map(|()| Expr::apply(Op::Size, [inner], self.place_from(start)))
            }
            ("multiset", "{" | "(") => {
                let cells = if self.eat("{") { self.display("}", start)? } else { self.argument()? };
                Ok(Expr::apply(Op::ToMultiset, [cells], self.place_from(start)))
            }
            ("map", "[") => self.map_display(start),
            ("set" | "map", _) => self.nested(self.context, |p| p.comprehension(text == "map", start)),
            ("seq", _) => self.nested(Context::default(), |p| p.sequence(start)),
            ("forall" | "exists", _) => self.nested(self.context, |p| p.quantifier(text == "forall", start)),
            ("ghost", "var") => self.primary(),
            ("var", _) => self.nested(self.context, |p| p.letting(start)),
            ("match", _) => self.nested(self.context, |p| p.matching(start)),
            ("if", _) => self.conditional(start),
            ("assert" | "assume" | "expect" | "reveal" | "calc", _) => self.after_statement(text == "calc"),
            ("old", "(") => self.argument().map(|inner| self.old(inner, start)),
            ("fresh", "(") => {
                self.argument().map(|inner| Expr::custom([inner], self.place_from(start), meaning::fresh))
            }
            ("unchanged", "(") => self.unchanged(start),
            ("old" | "fresh" | "unchanged", "@") => self.unsupported(format!("`{text}` at a label"), start),
            ("this", _) => self.unsupported("`this`, which is on the heap,", start),
            ("iset" | "imap" | "allocated" | "new", _) => self.unsupported(format!("`{text}`"), start),
            _ => self.named(text.into(), start),
        }
    }

    /// `(e)`
    fn argument(&mut self) -> Parsed<Expr> {
        self.expect("(")?;
        let inner = self.enclosed()?;
        self.expect(")").map(|()| inner)
    }

    fn bracketed(&mut self, start: usize) -> Parsed<Expr> {
        if self.after_brackets(start).is_some_and(|by| self.ahead(by) == "=>") {
            return self.unsupported("a function as a value", start);
        }
        let mut parts = self.list(")", Self::enclosed)?;
        match parts.len() {
            0 => self.unsupported("the value `()`", start),
            1 => Ok(parts.remove(0)),
            _ => Ok(Expr::apply(Op::TupleOf, parts, self.place_from(start))),
        }
    }

    fn display(&mut self, close: &str, start: usize) -> Parsed<Expr> {
        let cells = self.list(close, Self::enclosed)?;
        Ok(Expr::apply(Op::ArrayOf, cells, self.place_from(start)))
    }

    fn map_display(&mut self, start: usize) -> Parsed<Expr> {
        self.expect("[")?;
        let entries = self.list("]", |p| {
            let (start, key) = (p.at, p.enclosed()?);
            p.expect(":=")?;
            let value = p.enclosed()?;
            Ok(Expr::apply(Op::TupleOf, [key, value], p.place_from(start)))
        })?;
        let place = self.place_from(start);
        Ok(match entries.is_empty() {
            true => Expr::literal(Term::literal(Value::list([]), &Sort::map(Sort::Unknown, Sort::Unknown)), place),
            false => Expr::apply(Op::ToMap, [Expr::apply(Op::ArrayOf, entries, place.clone())], place),
        })
    }

    fn conditional(&mut self, start: usize) -> Parsed<Expr> {
        let test = self.enclosed()?;
        self.expect("then")?;
        let then = self.enclosed()?;
        self.expect("else")?;
        let otherwise = self.tail()?;
        Ok(Expr::apply(Op::If, [test, then, otherwise], self.place_from(start)))
    }

    /// A statement before an expression only helps the proof.
    fn after_statement(&mut self, ends_with_block: bool) -> Parsed<Expr> {
        let (mut depth, mut lets, mut ends_with_block) = (0, 0, ends_with_block);
        self.skip_attributes();
        loop {
            let text = self.peek();
            if self.is_at_end() {
                return Err(self.expected("`;`"));
            }
            self.skip();
            match text {
                "(" | "[" => depth += 1,
                ")" | "]" => depth -= 1,
                _ if depth > 0 => {}
                "by" => ends_with_block = true,
                "var" => lets += 1,
                ";" if lets > 0 => lets -= 1,
                ";" => return self.tail(),
                "{" if ends_with_block => return self.tail(),
                _ => {}
            }
        }
    }

    /// `old` changes what is read from the heap, but not a reference: `old(a)[0]` is the final `a[0]`.
    fn old(&self, inner: Expr, start: usize) -> Expr {
        let place = self.place_from(start);
        Expr::custom([Expr::new(Kind::At(State::First, inner.clone()), place.clone()), inner], place, meaning::old)
    }

    fn unchanged(&mut self, start: usize) -> Parsed<Expr> {
        self.expect("(")?;
        let arrays = self.list(")", Self::enclosed)?;
        let place = self.place_from(start);
        let same = arrays.into_iter().map(|array| {
            let cells = Expr::custom([array], place.clone(), meaning::contents);
            Expr::apply(Op::Compare(Relation::Eq), [cells.clone(), self.old(cells, start)], place.clone())
        });
        Ok(Expr::apply(Op::And, same, place.clone()))
    }

    /// The option type that has a constructor or a field of this name.
    pub fn option_with(&self, name: &str) -> Option<OptionType> {
        let mut options = self.program.options.iter();
        options
            .find(|option| *option.none == *name || *option.some == *name || option.field.as_deref() == Some(name))
            .cloned()
    }

    /// The constructor that `name` is or starts, as `Option` starts `Option.Some`. The flag tells `Some` from `None`.
    pub fn constructor(&mut self, name: &str) -> Option<bool> {
        let is_qualified = self.peek() == "."
            && self.program.options.iter().any(|option| self.program.name(option.declaration) == name);
        let name = if is_qualified { self.ahead(1) } else { name };
        let option = self.option_with(name).filter(|option| option.field.as_deref() != Some(name))?;
        self.at += if is_qualified { 2 } else { 0 };
        Some(*option.some == *name)
    }

    fn named(&mut self, name: Name, start: usize) -> Parsed<Expr> {
        let is_local = self.locals.contains(&name);
        if self.peek() == "=>" || is_local && self.peek() == "(" {
            return self.unsupported("a function as a value", start);
        }
        if is_local {
            return Ok(Expr::new(Kind::Name(name), self.place_of(start)));
        }
        if self.program.is_field(&name, self.declaration) {
            return self.unsupported(format!("the field `{name}`, which is on the heap,"), start);
        }
        if let Some(found) = self.declared(&name, &[Item::Function, Item::Constant]) {
            let is_function = self.program.declarations[found].item == Item::Function;
            if is_function && self.eat("<") {
                self.list(">", Self::ty)?;
            }
            let arguments = match is_function {
                true if self.eat("(") => self.list(")", Self::enclosed)?,
                true => return self.unsupported("a function as a value", start),
                false => Vec::new(),
            };
            return Ok(Expr::new(Kind::Call(self.program.unique_name(found), arguments), self.place_from(start)));
        }
        match self.constructor(&name) {
            Some(true) => self.argument().map(|value| Expr::apply(Op::Some, [value], self.place_from(start))),
            Some(false) => {
                self.eat_joined("(", ")");
                Ok(Expr::literal(meaning::none(), self.place_from(start)))
            }
            None if self.program.is_constructor(&name) => {
                self.unsupported(format!("the datatype value `{name}`"), start)
            }
            None => Err(Refusal::unknown("parameter, function or constant", &name, &self.place_of(start))),
        }
    }
}
