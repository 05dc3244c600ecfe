//! Of the ways to say one thing, the way that people say it.

use super::probes::Domain;
use crate::language::{Arith, Expr, Quantified, Quantifier, Relation, definedness};
use crate::smt::{Outcome, Solver};

/// Each costs up to two calls to the solver.
const MOST_SHARPENED: usize = 4;

/// One node, with the same meaning. Its parts are idiomatic already.
pub fn idiomatic(e: Expr) -> Expr {
    match &e {
        Expr::Not(inner) if matches!(**inner, Expr::Compare(..)) && definedness(inner) == Expr::TRUE => {
            idiomatic(e.negation_normal(true))
        }
        Expr::Compare(relation, x, y) => comparison(x, *relation, y),
        Expr::Arith(operator, x, y) => arithmetic(x, *operator, y),
        Expr::Implies(guard, then) => match &**guard {
            // Under `r == -1`, the search may have used `r` as a cheap way to write -1.
            Expr::Compare(Relation::Eq, var, value) if matches!((&**var, &**value), (Expr::Var(_), Expr::Int(_))) => {
                let spelled = &mut |part: Expr| match part {
                    Expr::Compare(relation, x, y) if y == *var && matches!(*x, Expr::Cell(..)) => {
                        comparison(&x, relation, value)
                    }
                    other => other,
                };
                (**guard).clone().implies(then.rewritten(spelled))
            }
            _ => e,
        },
        Expr::Quantified(q) if q.kind == Quantifier::Forall => at_one_place(q).unwrap_or(e),
        _ => e,
    }
}

/// `forall i: i == k ==> p(i)` speaks only of `k`.
fn at_one_place(q: &Quantified) -> Option<Expr> {
    let Expr::Implies(guard, then) = &q.body else { return None };
    let Expr::Compare(Relation::Eq, index, place) = &**guard else { return None };
    (**index == Expr::Local(q.name.clone()) && matches!(**place, Expr::Var(_)))
        .then(|| q.range.contains(place).implies(then.substituted(&q.name, place)))
}

fn comparison(x: &Expr, relation: Relation, y: &Expr) -> Expr {
    let is_backwards = match (x, y) {
        (Expr::Size(array), Expr::Var(var)) => relation != Relation::Eq || array.slot < var.slot,
        (Expr::Var(var), Expr::Size(array)) => relation == Relation::Eq && var.slot < array.slot,
        (Expr::Int(_), Expr::Size(_)) => true,
        // An equation gives the later array, which is the output; an order reads from the earlier one.
        (Expr::Cell(a, at), Expr::Cell(b, other)) if a != b => {
            if relation == Relation::Eq {
                a.slot < b.slot && !x.any(&is_local)
            } else {
                a.slot > b.slot && at == other
            }
        }
        (Expr::Cell(_, at), Expr::Cell(_, other)) => matches!(&**at, Expr::Arith(Arith::Add, base, _) if base == other),
        _ => false,
    };
    match (x, relation) {
        _ if is_backwards => y.clone().compare(relation.mirrored(), x.clone()),
        (Expr::Size(_), Relation::Ne) if *y == Expr::int(0) => x.clone().compare(Relation::Gt, Expr::int(0)),
        (Expr::Arith(Arith::Mul, first, second), Relation::Ne) if *y == Expr::int(0) => {
            Expr::and([first, second].map(|factor| comparison(factor, relation, y)))
        }
        (_, Relation::Le) if *x == Expr::int(0) => match y {
            Expr::Arith(Arith::Sub, whole, part) if **part == Expr::int(1) => {
                (**whole).clone().compare(Relation::Gt, x.clone())
            }
            _ => x.clone().compare(relation, y.clone()),
        },
        (_, Relation::Gt) if *y == Expr::int(-1) => x.clone().compare(Relation::Ge, Expr::int(0)),
        (_, Relation::Le) if *y == Expr::int(-1) => x.clone().compare(Relation::Lt, Expr::int(0)),
        _ => x.clone().compare(relation, y.clone()),
    }
}

fn is_local(e: &Expr) -> bool {
    matches!(e, Expr::Local(_))
}

fn arithmetic(x: &Expr, operator: Arith, y: &Expr) -> Expr {
    let times = |x: &Expr, y: &Expr| x.clone().arith(Arith::Mul, y.clone());
    match (operator, y) {
        (Arith::Add, _) if x == y => times(&Expr::int(2), x),
        // `n + n * m` is `n * (m + 1)`.
        (Arith::Add, Expr::Arith(Arith::Mul, first, second)) if [&**first, &**second].contains(&x) => {
            match if **first == *x { &**second } else { &**first } {
                Expr::Int(n) => times(&Expr::Int(n.plus(&1.into())), x),
                other => times(x, &other.clone().arith(Arith::Add, Expr::int(1))),
            }
        }
        (Arith::Add, Expr::Arith(Arith::Sub, first, second)) => {
            arithmetic(x, operator, first).arith(Arith::Sub, (**second).clone())
        }
        (Arith::Add | Arith::Mul, Expr::Arith(inner, first, second)) if *inner == operator => {
            arithmetic(&arithmetic(x, operator, first), operator, second)
        }
        _ => x.clone().arith(operator, y.clone()),
    }
}

/// `lines` with `<` or `>` for each `!=` where the solver proves that the whole means the same.
///
/// The search prefers `!=`, but "no earlier cell equals the greatest" is better said as "all are smaller".
pub fn sharpened(domain: &Domain, pre: &Expr, mut lines: Vec<Expr>) -> Vec<Expr> {
    let problem = &*domain.problem;
    let mut solver = Solver::hasty(&problem.slots, &problem.work);
    solver.assert(Expr::and([domain.condition(problem.slots.len()).clone(), pre.clone()]));
    let mut blunt: Vec<(usize, Expr)> = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        line.visit(&mut |e| match e {
            Expr::Compare(Relation::Ne, x, y)
                if matches!((&**x, &**y), (Expr::Cell(..), Expr::Cell(..)) | (Expr::Var(_), Expr::Size(_))) =>
            {
                blunt.push((at, e.clone()))
            }
            _ => {}
        });
    }
    for (at, old) in blunt.into_iter().take(MOST_SHARPENED) {
        let with = |relation| {
            lines[at].rewritten(&mut |e| match e {
                Expr::Compare(_, x, y) if matches!(&old, Expr::Compare(_, a, b) if (a, b) == (&x, &y)) => {
                    x.compare(relation, *y)
                }
                other => other,
            })
        };
        let others = Expr::and([&lines[..at], &lines[at + 1..]].concat());
        let is_same = |new: &Expr| {
            let differ = new.clone().iff(lines[at].clone()).negated();
            matches!(solver.find(&[others.clone(), differ]), Outcome::None { up_to: None, .. })
        };
        if let Some(sharp) = [Relation::Lt, Relation::Gt].map(with).into_iter().find(is_same) {
            lines[at] = sharp;
        }
    }
    lines
}
