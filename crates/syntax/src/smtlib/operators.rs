//! The functions of SMT-LIB's theories Core, Ints and ArraysEx.

use logic::limits::NESTING;
use logic::{Op, Relation, Sort, Span, Term};

use super::script::within;
use super::sexp::{Placed, Sexp};
use super::terms::{Terms, of_sort};
use crate::Mistake;

const ARITHMETIC: [(&str, Op); 5] =
    [("+", Op::Add), ("-", Op::Sub), ("*", Op::Mul), ("div", Op::Div), ("mod", Op::Mod)];

impl<'s> Terms<'s> {
    pub fn operation(&mut self, head: &str, arguments: &'s [Sexp], span: Span) -> Placed<Term> {
        let arithmetic = ARITHMETIC.iter().find(|(symbol, _)| *symbol == head).map(|(_, operator)| *operator);
        let arity = |expected| Err((Mistake::Arity { name: head.into(), expected, found: arguments.len() }, span));
        Ok(match (head, arguments) {
            ("not", [x]) => self.of_sort(x, Sort::Bool)?.negated(),
            ("abs", [x]) => self.of_sort(x, Sort::Int)?.unary(Op::Abs),
            ("-", [x]) => self.of_sort(x, Sort::Int)?.minus_sign(),
            ("+" | "*", [x]) => self.of_sort(x, Sort::Int)?,
            ("and" | "or", _) => Term::junction(head == "and", self.all(arguments, Sort::Bool)?),
            ("select", [array, index]) => self.of_sort(array, Sort::Int.array())?.cell(self.of_sort(index, Sort::Int)?),
            ("ite", [test, x, y]) => {
                let (test, x) = (self.of_sort(test, Sort::Bool)?, self.term(x)?);
                let sort = x.sort().plain();
                test.choose(x, self.of_sort(y, sort)?)
            }
            ("=" | "distinct" | "<" | "<=" | ">" | ">=", [_, _, ..]) => self.comparisons(head, arguments, span)?,
            ("=>" | "xor" | "+" | "-" | "*" | "div", [_, _, ..]) | ("mod", [_, _]) => {
                within(arguments.len(), NESTING, "levels of nesting", span)?;
                let parts = self.all(arguments, if arithmetic.is_some() { Sort::Int } else { Sort::Bool })?.into_iter();
                let whole = match arithmetic {
                    Some(operator) => parts.reduce(|x, y| x.binary(operator, y)),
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

    fn all(&mut self, arguments: &'s [Sexp], sort: Sort) -> Placed<Vec<Term>> {
        arguments.iter().map(|argument| self.of_sort(argument, sort.clone())).collect()
    }

    /// `distinct` relates every pair, and the others each neighbour to the next.
    fn comparisons(&mut self, head: &str, arguments: &'s [Sexp], span: Span) -> Placed<Term> {
        let written = Relation::ALL.into_iter().find(|relation| relation.symbol() == head);
        let relation = written.unwrap_or(if head == "=" { Relation::Eq } else { Relation::Ne });
        let first = self.term(&arguments[0])?;
        let sort = if written.is_some() { Sort::Int } else { first.sort().plain() };
        let parts = [vec![of_sort(first, sort.clone(), arguments[0].span)?], self.all(&arguments[1..], sort)?].concat();
        let mut links = Vec::new();
        for (at, x) in parts.iter().enumerate() {
            for y in parts[at + 1..].iter().take(if relation == Relation::Ne { usize::MAX } else { 1 }) {
                let link = x.compare(relation, y);
                // One link uses each side once, and that is counted already.
                links.push(if parts.len() > 2 { self.counted(link, span)? } else { link });
            }
        }
        Ok(Term::and(links))
    }
}
