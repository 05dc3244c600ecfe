//! The functions of SMT-LIB's theories Core, Ints and ArraysEx.

use super::script::within;
use super::sexp::{Placed, Sexp};
use super::terms::{Terms, of_sort};
use crate::language::{Arith, Expr, Mistake, Quantifier, Range, Relation, Sort, Span, Var};
use crate::limits::NESTING;

const ARITHMETIC: [(&str, Arith); 5] =
    [("+", Arith::Add), ("-", Arith::Sub), ("*", Arith::Mul), ("div", Arith::Div), ("mod", Arith::Mod)];

impl<'s> Terms<'s> {
    pub fn operation(&mut self, head: &str, arguments: &'s [Sexp], span: Span) -> Placed<Expr> {
        let arithmetic = ARITHMETIC.iter().find(|(symbol, _)| *symbol == head).map(|(_, operator)| *operator);
        let arity = |expected| Err((Mistake::Arity { name: head.into(), expected, found: arguments.len() }, span));
        Ok(match (head, arguments) {
            ("not", [x]) => self.of_sort(x, Sort::Bool)?.negated(),
            ("abs", [x]) => Expr::Abs(self.of_sort(x, Sort::Int)?.into()),
            ("-", [x]) => self.of_sort(x, Sort::Int)?.minus_sign(),
            ("+" | "*", [x]) => self.of_sort(x, Sort::Int)?,
            ("and" | "or", _) => Expr::junction(head == "and", self.all(arguments, Sort::Bool)?),
            ("select", [array, index]) => Expr::cell(&self.array(array)?, self.of_sort(index, Sort::Int)?),
            ("ite", [test, x, y]) => {
                let (test, x) = (self.of_sort(test, Sort::Bool)?, self.term(x)?);
                let sort = x.sort().plain();
                if sort.is_array() {
                    return Err((Mistake::Unsupported("`ite` between arrays".into()), span));
                }
                Expr::If(test.into(), x.into(), self.of_sort(y, sort)?.into())
            }
            ("=" | "distinct" | "<" | "<=" | ">" | ">=", [_, _, ..]) => self.comparisons(head, arguments, span)?,
            ("=>" | "xor" | "+" | "-" | "*" | "div", [_, _, ..]) | ("mod", [_, _]) => {
                within(arguments.len(), NESTING, "levels of nesting", span)?;
                let parts = self.all(arguments, if arithmetic.is_some() { Sort::Int } else { Sort::Bool })?.into_iter();
                let whole = match arithmetic {
                    Some(operator) => parts.reduce(|x, y| x.arith(operator, y)),
                    None if head == "xor" => parts.reduce(|x, y| x.iff(y).negated()),
                    None => parts.rev().reduce(|then, guard| guard.implies(then)),
                };
                return whole.map_or(arity(2), Ok);
            }
            ("not" | "abs", _) => return arity(1),
            ("ite", _) => return arity(3),
            ("select" | "=" | "distinct" | "<" | "<=" | ">" | ">=" | "=>" | "xor", _) => return arity(2),
            _ if arithmetic.is_some() => return arity(2),
            _ => return Err((Mistake::Unsupported(format!("the function `{head}`")), span)),
        })
    }

    fn all(&mut self, arguments: &'s [Sexp], sort: Sort) -> Placed<Vec<Expr>> {
        arguments.iter().map(|argument| self.of_sort(argument, sort)).collect()
    }

    fn array(&mut self, sexp: &'s Sexp) -> Placed<Var> {
        match self.term(sexp)? {
            Expr::Var(array) if array.sort.is_array() => Ok(array),
            other => Err((Mistake::Sort { expected: Sort::Array, found: other.sort() }, sexp.span)),
        }
    }

    /// `distinct` relates every pair, and the others each neighbour to the next.
    fn comparisons(&mut self, head: &str, arguments: &'s [Sexp], span: Span) -> Placed<Expr> {
        let written = Relation::ALL.into_iter().find(|relation| relation.symbol() == head);
        let relation = written.unwrap_or(if head == "=" { Relation::Eq } else { Relation::Ne });
        let first = self.term(&arguments[0])?;
        let sort = if written.is_some() { Sort::Int } else { first.sort().plain() };
        let parts = [vec![of_sort(first, sort, arguments[0].span)?], self.all(&arguments[1..], sort)?].concat();
        let mut links = Vec::new();
        for (at, x) in parts.iter().enumerate() {
            for y in parts[at + 1..].iter().take(if relation == Relation::Ne { usize::MAX } else { 1 }) {
                let link = match (x, y) {
                    (Expr::Var(a), Expr::Var(b)) if sort.is_array() => {
                        self.equal(a, b).signed(relation == Relation::Eq)
                    }
                    _ if sort == Sort::Bool => x.clone().iff(y.clone()).signed(relation == Relation::Eq),
                    _ => x.clone().compare(relation, y.clone()),
                };
                // One link uses each side once, and that is counted already.
                links.push(if parts.len() > 2 { self.counted(link, span)? } else { link });
            }
        }
        Ok(Expr::and(links))
    }

    fn equal(&self, a: &Var, b: &Var) -> Expr {
        let (name, size) = (self.fresh("i"), self.size_of(a));
        let cell = |array| Expr::cell(array, Expr::Local(name.clone()));
        let cells = cell(a).compare(Relation::Eq, cell(b));
        let cells = Expr::quantified(Quantifier::Forall, &name, Range::until(Expr::int(0), size.clone()), cells);
        if a.name == b.name { cells } else { Expr::and([size.compare(Relation::Eq, self.size_of(b)), cells]) }
    }
}
