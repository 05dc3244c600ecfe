//! The sort checker: which forms fit where, and what a name means.

use super::{Parsed, Parser};
use crate::language::{Expr, Mistake, Name, Quantifier, Range, Relation, Sort, Span, Var, fresh_name};

/// An expression and where it was written.
#[derive(Clone)]
pub struct Placed {
    pub expr: Expr,
    pub span: Span,
}

impl Parser<'_, '_> {
    pub(super) fn of_sort(&self, placed: Placed, expected: Sort) -> Parsed<Expr> {
        let found = placed.expr.sort();
        if found.plain() == expected.plain() {
            return Ok(placed.expr);
        }
        let error = self.error(Mistake::Sort { expected, found }, placed.span);
        Err(match (expected.plain(), found.plain(), &placed.expr) {
            (Sort::Int, Sort::Array, array) => error.hinting(format!("did you mean `{array}[i]` or `{array}.size`?")),
            (Sort::Bool, Sort::Int, _) => error.hinting("compare it with something, as in `x != 0`"),
            (Sort::Int, Sort::Bool, _) => error.hinting("`if p then 1 else 0` makes a number of a formula"),
            _ => error,
        })
    }

    pub(super) fn array(&self, placed: Placed) -> Parsed<Var> {
        match placed.expr {
            Expr::Var(var) if var.sort.is_array() => Ok(var),
            other => Err(self.error(Mistake::Sort { expected: Sort::Array, found: other.sort() }, placed.span)),
        }
    }

    /// An `inout` array keeps its size, so that is always read from the input.
    pub(super) fn size_of(&self, array: Var) -> Expr {
        Expr::Size(self.slots.iter().find(|var| var.name == array.name).cloned().unwrap_or(array))
    }

    /// Numbers take every relation; formulas and arrays take `==` and `!=`.
    pub(super) fn comparison(&self, relation: Relation, left: Placed, right: Placed) -> Parsed<Expr> {
        let sort = if matches!(relation, Relation::Eq | Relation::Ne) { left.expr.sort().plain() } else { Sort::Int };
        let equal = match sort {
            Sort::Bool => left.expr.iff(self.of_sort(right, sort)?),
            Sort::Array => {
                let (a, b) = (self.array(left)?, self.array(right)?);
                let name = fresh_name(&|name| self.is_variable(name));
                let cell = |array| Expr::cell(array, Expr::Local(name.clone()));
                let range = Range::until(Expr::int(0), self.size_of(a.clone()));
                let cells =
                    Expr::quantified(Quantifier::Forall, &name, range, cell(&a).compare(Relation::Eq, cell(&b)));
                let (a, b) = (self.size_of(a), self.size_of(b));
                if a == b { cells } else { Expr::and([a.compare(Relation::Eq, b), cells]) }
            }
            _ => return Ok(self.of_sort(left, sort)?.compare(relation, self.of_sort(right, sort)?)),
        };
        Ok(equal.signed(relation == Relation::Eq))
    }

    pub(super) fn is_variable(&self, name: &str) -> bool {
        self.locals.iter().chain(self.slots.iter().map(|var| &var.name)).any(|known| **known == *name)
    }

    pub(super) fn variable(&self, name: Name, span: Span) -> Parsed<Expr> {
        if self.locals.contains(&name) {
            return Ok(Expr::Local(name));
        }
        let visible = &self.slots[..if self.inputs_only.is_some() { self.input_count } else { self.slots.len() }];
        if let Some(var) = visible.iter().rev().find(|var| var.name == name) {
            return Ok(Expr::Var(var.clone()));
        }
        Err(match self.inputs_only {
            Some(place) if self.is_variable(&name) => self
                .error(Mistake::OutOfPlace { name: name.to_string(), place }, span)
                .hinting("it is an output, which has no value before the call"),
            _ => self
                .error(Mistake::Unknown { what: "variable", name: name.to_string() }, span)
                .hinting(format!("declare it, as in `int {name};`"))
                .suggesting(
                    &name,
                    self.locals.iter().chain(self.slots.iter().map(|var| &var.name)).map(|name| &**name),
                ),
        })
    }

    /// `int`, `int[]`, `bool`, `char`, `char[]` or `string`, if one comes next.
    pub(super) fn sort(&mut self) -> Option<Sort> {
        let sorts = [("int", Sort::Int), ("bool", Sort::Bool), ("char", Sort::Char), ("string", Sort::String)];
        let (_, sort) = sorts.into_iter().find(|(word, _)| self.eat(word))?;
        if sort.is_number() && self.peek().is("[") && self.ahead(1).is("]") {
            self.at += 2;
            return Some(if sort == Sort::Int { Sort::Array } else { Sort::String });
        }
        Some(sort)
    }
}
