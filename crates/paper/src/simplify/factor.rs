//! From a two-level cover to a formula with its common factors taken out.

use logic::{Form, Op, Relation, Term, is_partial};
use rustc_hash::FxHashSet;

/// The literal that is in the most of `groups`, and in how many. `rank` breaks ties, lowest first, or rules one out.
fn commonest(groups: &[Vec<Term>], rank: impl Fn(&Term) -> Option<usize>) -> Option<(Term, usize)> {
    let mut counts: Vec<(&Term, usize)> = Vec::new();
    for literal in groups.iter().flatten() {
        match counts.iter_mut().find(|(known, _)| *known == literal) {
            Some((_, count)) => *count += 1,
            None => counts.push((literal, 1)),
        }
    }
    let ranked = counts.into_iter().filter_map(|(literal, count)| Some((literal, count, rank(literal)?)));
    let best = ranked.min_by_key(|(_, count, rank)| (std::cmp::Reverse(*count), *rank));
    best.map(|(literal, count, _)| (literal.clone(), count))
}

/// The groups that hold `literal`, without it, and the other groups.
fn divided(groups: Vec<Vec<Term>>, literal: &Term) -> (Vec<Vec<Term>>, Vec<Vec<Term>>) {
    let (mut with, without): (Vec<_>, Vec<_>) = groups.into_iter().partition(|group| group.contains(literal));
    with.iter_mut().for_each(|group| group.retain(|other| other != literal));
    (with, without)
}

/// A disjunction of conjunctions: `p and q or p and r` becomes `p and (q or r)`.
pub fn factored(mut cases: Vec<Vec<Term>>) -> Term {
    let mut parts = Vec::new();
    while let Some((literal, 2..)) = commonest(&cases, |_| Some(0)) {
        let (with, without) = divided(cases, &literal);
        parts.push(Term::and([literal, factored(with)]));
        cases = without;
    }
    Term::or(parts.into_iter().chain(cases.into_iter().map(Term::and)))
}

/// A conjunction of disjunctions as lines: `p or q` and `p or r` become `not p ==> q and r`.
///
/// A literal over the first `inputs` slots makes a better condition than one about the outputs. A
/// comparison that can be undefined makes none, since its negation would need a guard.
pub fn implications(clauses: Vec<Vec<Term>>, inputs: usize) -> Vec<Term> {
    let (units, mut clauses): (Vec<_>, Vec<_>) = clauses.into_iter().partition(|clause| clause.len() < 2);
    let mut lines: Vec<Term> = units.into_iter().map(Term::or).collect();
    let is_denial =
        |literal: &Term| matches!(literal.form(), Form::Apply(Op::Not, _) | Form::Apply(Op::Compare(Relation::Ne), _));
    let denied: FxHashSet<Term> = clauses.iter().flatten().map(|literal| literal.negation_normal(false)).collect();
    let is_split = |literal: &Term| denied.contains(&literal.negation_normal(true));
    let rank = |literal: &Term| {
        let is_simple =
            !literal.any(&|e| matches!(e.form(), Form::Quantified(_) | Form::Call(..) | Form::Apply(Op::Cell, _)));
        let merits = [is_simple, is_split(literal), literal.within(inputs), is_denial(literal)];
        (!is_partial(literal)).then(|| merits.iter().fold(0, |rank, fits| 2 * rank + usize::from(!fits)))
    };
    while let Some((literal, count)) = commonest(&clauses, rank) {
        let (with, without) = divided(clauses, &literal);
        let is_plain_choice = count == 1
            && !is_split(&literal)
            && with[0].iter().chain([&literal]).all(|e| !is_denial(e) && e.within(inputs) == literal.within(inputs));
        lines.push(match implications(with.clone(), inputs).as_slice() {
            _ if is_plain_choice => Term::or([literal].into_iter().chain(with.concat())),
            // `not p ==> not q and not r` is `q or r ==> p` said backwards.
            rest if count > 1
                && matches!(literal.form(), Form::Call(..))
                && rest.iter().all(|e| matches!(e.form(), Form::Apply(Op::Not, _))) =>
            {
                Term::or(rest.iter().map(Term::negated)).implies(literal)
            }
            rest => match (rest, rest.first().map(Term::form)) {
                ([_], Some(Form::Apply(Op::Implies, [also, then]))) => {
                    Term::and([literal.negated(), also.clone()]).implies(then)
                }
                _ => literal.negated().implies(Term::and(rest.iter().cloned())),
            },
        });
        clauses = without;
    }
    lines.extend(clauses.into_iter().map(Term::or));
    lines
}
