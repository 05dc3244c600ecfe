//! Patterns, and what branches on them. Each becomes a test of a value, and names for its parts.

use logic::{Name, Op, Place, Relation, Term};
use verus_syn::{self as syn, Expr as Node, MatchesOpToken, Pat};

use super::meaning::{none, written_out};
use super::{Read, Reader};
use crate::read::tree::{Expr, Kind, Variable};

/// Rust has no such name, so it hides none.
const MATCHED: &str = "matched'";

/// `option != none`, or with `truth` false, `option == none`.
pub fn is_some(option: Expr, truth: bool, place: Place) -> Expr {
    let relation = if truth { Relation::Ne } else { Relation::Eq };
    Expr::apply(Op::Compare(relation), [option, Expr::literal(none(), place.clone())], place)
}

fn letting(name: Name, value: Expr, body: Expr) -> Expr {
    let place = body.place().clone();
    Expr::custom([Expr::new(Kind::Let { name, ty: None, value, body }, place.clone())], place, written_out)
}

fn is_variant(path: &syn::Path, name: &str) -> bool {
    let mut segments = path.segments.iter().rev();
    segments.next().is_some_and(|last| last.ident == name) && segments.next().is_none_or(|ty| ty.ident == "Option")
}

#[derive(Default)]
struct Match {
    tests: Vec<Expr>,
    names: Vec<(Name, Expr)>,
}

impl Reader<'_> {
    /// The variable that a quantifier or a closure binds with `pattern`.
    pub fn variable(&self, pattern: &Pat) -> Read<Variable> {
        match pattern {
            Pat::Type(typed) => Ok(Variable { ty: Some(self.sort(&typed.ty)?.into()), ..self.variable(&typed.pat)? }),
            Pat::Ident(named) => Ok(Variable { name: named.ident.to_string().into(), ty: None, over: None }),
            Pat::Wild(_) => Ok(Variable { name: "unused'".into(), ty: None, over: None }),
            _ => self.unsupported("a pattern in place of a name", pattern),
        }
    }

    fn take_apart(&mut self, pattern: &Pat, value: &Expr, found: &mut Match) -> Read<()> {
        let place = self.place(pattern);
        let equals = |other| Expr::apply(Op::Compare(Relation::Eq), [value.clone(), other], place.clone());
        match pattern {
            Pat::Wild(_) => {}
            Pat::Ident(named) if named.subpat.is_none() => match named.ident.to_string() {
                name if name == "None" => found.tests.push(is_some(value.clone(), false, place)),
                name if self.helpers.get(&name).is_some_and(|items| items[0].is("const")) => {
                    found.tests.push(equals(Expr::new(Kind::Name(name.into()), place.clone())));
                }
                name => found.names.push((name.into(), value.clone())),
            },
            Pat::Path(named) if is_variant(&named.path, "None") => {
                found.tests.push(is_some(value.clone(), false, place))
            }
            Pat::Lit(literal) => {
                found.tests.push(equals(Expr::new(Kind::Literal(self.literal(&literal.lit)?), place.clone())));
            }
            Pat::Paren(syn::PatParen { pat, .. })
            | Pat::Type(syn::PatType { pat, .. })
            | Pat::Reference(syn::PatReference { pat, .. }) => self.take_apart(pat, value, found)?,
            Pat::Tuple(tuple) => {
                for (at, part) in (0..=u8::MAX).zip(&tuple.elems) {
                    self.take_apart(part, &Expr::apply(Op::Field(at), [value.clone()], self.place(part)), found)?;
                }
            }
            Pat::TupleStruct(some) if is_variant(&some.path, "Some") && some.elems.len() == 1 => {
                found.tests.push(is_some(value.clone(), true, place.clone()));
                self.take_apart(&some.elems[0], &Expr::apply(Op::Unwrap, [value.clone()], place), found)?;
            }
            Pat::Or(cases) => {
                let tests = cases.cases.iter().map(|case| match self.matched(case, value)? {
                    Match { tests, names } if names.is_empty() => Ok(Expr::apply(Op::And, tests, place.clone())),
                    _ => self.unsupported("a name inside a pattern with `|`", case),
                });
                found.tests.push(Expr::apply(Op::Or, tests.collect::<Read<Vec<Expr>>>()?, place));
            }
            _ => return self.unsupported(format!("the pattern `{}`", self.text(pattern)), pattern),
        }
        Ok(())
    }

    fn matched(&mut self, pattern: &Pat, value: &Expr) -> Read<Match> {
        let mut found = Match::default();
        self.take_apart(pattern, value, &mut found).map(|()| found)
    }

    fn test(&mut self, pattern: &Pat, value: &Expr) -> Read<Expr> {
        let always = Expr::literal(Term::bool(true), self.place(pattern));
        Ok(Expr::apply(Op::And, [always].into_iter().chain(self.matched(pattern, value)?.tests), self.place(pattern)))
    }

    /// `body`, where the names in `pattern` stand for the parts of `value`. They may hide names in `value` itself.
    pub fn bound(&mut self, pattern: &Pat, value: &Expr, body: Expr) -> Read<Expr> {
        let names = self.matched(pattern, &Expr::new(Kind::Name(MATCHED.into()), value.place().clone()))?.names;
        if names.is_empty() {
            return Ok(body);
        }
        let inner = names.into_iter().rfold(body, |body, (name, part)| letting(name, part, body));
        Ok(letting(MATCHED.into(), value.clone(), inner))
    }

    pub fn variant_test(&mut self, value: &Node, variant: &syn::Ident, truth: bool, place: Place) -> Read<Expr> {
        match variant.to_string().as_str() {
            name @ ("Some" | "None") => Ok(is_some(self.expr(value)?, (name == "Some") == truth, place)),
            name => self.unsupported(format!("the variant `{name}`"), variant),
        }
    }

    pub fn matches(&mut self, matches: &syn::ExprMatches, place: Place) -> Read<Expr> {
        let value = self.expr(&matches.lhs)?;
        let test = self.test(&matches.pat, &value)?;
        let Some(rest) = &matches.op_expr else { return Ok(Expr::apply(Op::And, [test], place)) };
        let op = if matches!(rest.op_token, MatchesOpToken::Implies(_)) { Op::Implies } else { Op::And };
        let body = self.expr(&rest.rhs)?;
        Ok(Expr::apply(op, [test, self.bound(&matches.pat, &value, body)?], place))
    }

    pub fn choice(&mut self, choice: &syn::ExprIf, is_checked: bool, place: Place) -> Read<Expr> {
        let Some((_, otherwise)) = &choice.else_branch else { return self.unsupported("`if` with no `else`", choice) };
        let (then, otherwise) = (self.block(&choice.then_branch, is_checked)?, self.value(otherwise, is_checked)?);
        let (test, then) = match &*choice.cond {
            Node::Let(matched) => {
                let value = self.expr(&matched.expr)?;
                (self.test(&matched.pat, &value)?, self.bound(&matched.pat, &value, then)?)
            }
            test => (self.expr(test)?, then),
        };
        Ok(Expr::apply(Op::If, [test, then, otherwise], place))
    }

    /// Rust demands that the arms cover every value, so the last needs no test.
    pub fn cases(&mut self, cases: &syn::ExprMatch, is_checked: bool, place: Place) -> Read<Expr> {
        let (value, mut rest) = (self.expr(&cases.expr)?, None);
        for arm in cases.arms.iter().rev() {
            let mut tests = vec![self.test(&arm.pat, &value)?];
            if let Some((_, guard)) = &arm.guard {
                let guard = self.expr(guard)?;
                tests.push(self.bound(&arm.pat, &value, guard)?);
            }
            let body = self.value(&arm.body, is_checked)?;
            let body = self.bound(&arm.pat, &value, body)?;
            let test = Expr::apply(Op::And, tests, self.place(&arm.pat));
            rest = Some(rest.map_or(body.clone(), |rest| Expr::apply(Op::If, [test, body, rest], place.clone())));
        }
        rest.map_or_else(|| self.unsupported("`match` with no arms", cases), Ok)
    }
}
