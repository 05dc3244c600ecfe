//! From a two-level cover to a formula with its common factors taken out.

use super::{Cube, minimise};
use crate::language::{Expr, Relation};

/// A clause's cost as a literal. Length only breaks ties, so the count of literals decides.
pub fn weight(clause: &Expr) -> usize {
    let mut nodes = 0;
    clause.visit(&mut |_| nodes += 1);
    100 + 2 * nodes.min(10)
}

/// Lines that all hold on the `on` rows and not all on any `off` row: the shorter of the two normal forms.
pub fn shortest(on: &[Cube], off: &[Cube], clauses: &[Expr], inputs: usize) -> Vec<Expr> {
    let weights: Vec<usize> = clauses.iter().map(weight).collect();
    let cases = factored(minimise(on, off, &weights).iter().map(|cube| cube.parts(clauses)).collect());
    if on.iter().any(|row| off.iter().any(|other| row.meets(other))) {
        return cases.conjuncts().to_vec();
    }
    let denials = |cube: &Cube| cube.parts(clauses).into_iter().map(Expr::negated).collect();
    let lines = implications(minimise(off, on, &weights).iter().map(denials).collect(), inputs);
    if lines.iter().map(literals).sum::<usize>() <= literals(&cases) { lines } else { cases.conjuncts().to_vec() }
}

fn literals(formula: &Expr) -> usize {
    match formula {
        Expr::And(_) | Expr::Or(_) | Expr::Implies(..) | Expr::Not(_) => {
            formula.children().into_iter().map(literals).sum()
        }
        _ => 1,
    }
}

/// The literal that is in the most of `groups`, and in how many. `rank` breaks ties, lowest first.
fn commonest(groups: &[Vec<Expr>], rank: impl Fn(&Expr) -> usize) -> Option<(Expr, usize)> {
    let mut counts: Vec<(&Expr, usize)> = Vec::new();
    for literal in groups.iter().flatten() {
        match counts.iter_mut().find(|(known, _)| *known == literal) {
            Some((_, count)) => *count += 1,
            None => counts.push((literal, 1)),
        }
    }
    let best = counts.into_iter().min_by_key(|(literal, count)| (std::cmp::Reverse(*count), rank(literal)));
    best.map(|(literal, count)| (literal.clone(), count))
}

/// The groups that hold `literal`, without it, and the other groups.
fn divided(groups: Vec<Vec<Expr>>, literal: &Expr) -> (Vec<Vec<Expr>>, Vec<Vec<Expr>>) {
    let (mut with, without): (Vec<_>, Vec<_>) = groups.into_iter().partition(|group| group.contains(literal));
    with.iter_mut().for_each(|group| group.retain(|other| other != literal));
    (with, without)
}

/// A disjunction of conjunctions: `p and q or p and r` becomes `p and (q or r)`.
pub fn factored(mut cases: Vec<Vec<Expr>>) -> Expr {
    let mut parts = Vec::new();
    while let Some((literal, 2..)) = commonest(&cases, |_| 0) {
        let (with, without) = divided(cases, &literal);
        parts.push(Expr::and([literal, factored(with)]));
        cases = without;
    }
    Expr::or(parts.into_iter().chain(cases.into_iter().map(Expr::and)))
}

/// A conjunction of disjunctions as lines: `p or q` and `p or r` become `not p ==> q and r`.
///
/// A literal over the first `inputs` slots makes a better condition than one about the outputs.
pub fn implications(clauses: Vec<Vec<Expr>>, inputs: usize) -> Vec<Expr> {
    let (units, mut clauses): (Vec<_>, Vec<_>) = clauses.into_iter().partition(|clause| clause.len() < 2);
    let mut lines: Vec<Expr> = units.into_iter().map(Expr::or).collect();
    let is_denial = |literal: &Expr| matches!(literal, Expr::Not(_) | Expr::Compare(Relation::Ne, ..));
    let all: Vec<Expr> = clauses.concat();
    let rank = |literal: &Expr| {
        let is_split = all.contains(&literal.clone().negated());
        let is_simple = !literal.any(&|e| matches!(e, Expr::Quantified(_) | Expr::Call(..) | Expr::Cell(..)));
        [is_split, is_simple, literal.within(inputs), is_denial(literal)]
            .iter()
            .fold(0, |rank, fits| 2 * rank + usize::from(!fits))
    };
    while let Some((literal, count)) = commonest(&clauses, rank) {
        let (with, without) = divided(clauses, &literal);
        let is_plain_choice = count == 1
            && !all.contains(&literal.clone().negated())
            && with[0].iter().chain([&literal]).all(|e| !is_denial(e) && e.within(inputs) == literal.within(inputs));
        lines.push(match implications(with.clone(), inputs).as_slice() {
            _ if is_plain_choice => Expr::or([literal].into_iter().chain(with.concat())),
            [Expr::Implies(also, then)] => Expr::and([literal.negated(), (**also).clone()]).implies((**then).clone()),
            rest => literal.negated().implies(Expr::and(rest.iter().cloned())),
        });
        clauses = without;
    }
    lines
}
