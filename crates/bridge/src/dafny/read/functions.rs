//! Functions, predicates and constants, and the parts of a heading that methods have too.

use logic::{Name, Place, Sort};

use super::parser::{CLAUSE_KEYWORDS, Parsed, Parser};
use super::program::Item;
use crate::read::tree::{Definition, Expr};
use crate::read::typed::Type;

/// A parameter or a result.
pub struct Formal {
    pub name: Name,
    pub place: Place,
    pub ty: Type,
    /// The token at which its type starts.
    pub written: usize,
}

impl Parser<'_> {
    /// `(ghost x: int, y: nat := 0)`. The names are in scope on return.
    pub fn formals(&mut self) -> Parsed<Vec<Formal>> {
        self.expect("(")?;
        self.list(")", |p| {
            p.skip_attributes();
            while p.ahead(1) != ":" && ["ghost", "nameonly", "new", "older"].iter().any(|modifier| p.eat(modifier)) {}
            let (place, name) = (p.place_of(p.at), p.name()?);
            p.expect(":")?;
            let (written, ty) = (p.at, p.ty()?);
            if p.eat(":=") {
                p.enclosed()?;
            }
            p.bind(name.clone(), written)?;
            Ok(Formal { name, place, ty, written })
        })
    }

    /// Passes over what follows the keyword of a clause that says nothing to us, such as `decreases`.
    pub fn skip_clause(&mut self) {
        self.skip_attributes();
        // A brace opens a set only where an operand is due.
        let mut wants_operand = true;
        while !self.is_at_end() && !CLAUSE_KEYWORDS.contains(&self.peek()) && (self.peek() != "{" || wants_operand) {
            wants_operand = ["+", "-", ",", "(", "[", "==", "!=", "::", "in", "!in", "multiset", "then", "else"]
                .contains(&self.peek());
            self.skip();
        }
    }

    pub fn helper(&mut self) -> Parsed<Definition> {
        let (start, name) = (self.at, self.name()?);
        if self.program.declarations[self.declaration].item == Item::Constant {
            return self.constant(&name, start);
        }
        let is_marked = |word: &&str| self.program.is_marked(self.declaration, word);
        if let Some(word) = ["twostate", "least", "greatest", "inductive", "copredicate"].into_iter().find(is_marked) {
            return self.unsupported(format!("`{word}`, as `{name}` is declared,"), start);
        }
        self.generics()?;
        let formals = if self.peek() == "(" { self.formals()? } else { Vec::new() };
        let result = match self.eat(":") {
            true if self.peek() == "(" && self.ahead(2) == ":" => self.formals()?.remove(0).ty,
            true => self.ty()?,
            false => Sort::Bool.into(),
        };
        let mut requires = Vec::new();
        while let Some(keyword) = CLAUSE_KEYWORDS.into_iter().find(|keyword| self.eat(keyword)) {
            let clause = self.at;
            match keyword {
                "requires" => requires.push(self.formula()?),
                // A `match` in it may have braces that only parsing tells from those of the body.
                "ensures" if self.formula().is_ok() => {}
                _ => {
                    self.at = clause;
                    self.skip_clause();
                }
            }
        }
        if self.is_at_end() {
            return self.unsupported(format!("the function `{name}`, which has no body,"), start);
        }
        self.expect("{")?;
        let body = self.enclosed()?;
        self.expect("}")?;
        if !self.is_at_end() && !["by", "var", "ghost", "@", ";"].contains(&self.peek()) {
            return Err(self.expected("the next declaration"));
        }
        Ok(Definition {
            parameters: formals.into_iter().map(|formal| (formal.name, formal.ty)).collect(),
            result,
            requires,
            body,
        })
    }

    /// What follows `requires` or `ensures`, with its label and its `;`.
    pub fn formula(&mut self) -> Parsed<Expr> {
        self.skip_attributes();
        self.at += if self.is_at_name() && self.ahead(1) == ":" { 2 } else { 0 };
        let formula = self.clause_expression()?;
        self.eat(";");
        Ok(formula)
    }

    fn constant(&mut self, name: &str, start: usize) -> Parsed<Definition> {
        let result = if self.eat(":") { self.ty()? } else { Sort::Unknown.into() };
        if !self.eat(":=") {
            return self.unsupported(format!("the constant `{name}`, which has no value here,"), start);
        }
        Ok(Definition { parameters: Vec::new(), result, requires: Vec::new(), body: self.clause_expression()? })
    }
}
