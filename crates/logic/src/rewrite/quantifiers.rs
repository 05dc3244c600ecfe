//! Neater bodies for `forall`.

use super::tidy::under_facts;
use crate::{Facts, Form, Linear, Op, Quantified, Quantifier, Relation, Term, definedness, is_partial};

/// `forall i in 0..n: i < a.size and a[i] > 0` becomes `n <= a.size and (forall i in 0..n: a[i] > 0)`.
pub fn hoisted(e: &Term, facts: &Facts) -> Term {
    let e = under_facts(e, facts, hoisted);
    let Form::Quantified(q) = e.form() else { return e };
    let is_plain = |end: &Term| facts.proves(&definedness(end)) && !end.mentions(q.name);
    if q.kind != Quantifier::Forall || !is_plain(&q.range.low) || !is_plain(&q.range.high) {
        return e;
    }
    let last = Linear::of(&q.range.high).offset(i64::from(q.range.inclusive) - 1);
    let mut if_empty = facts.with(&last.expr().compare(Relation::Lt, q.range.low.clone()), true);
    let (mut outside, mut inside) = (Vec::new(), Vec::new());
    for part in q.body.conjuncts() {
        // Over an empty range the quantifier asks nothing, so what moves out must hold there anyway.
        match at_its_worst(part, &q, &last).filter(|bound| if_empty.proves(bound)) {
            Some(bound) => {
                if_empty.assume(&bound, true);
                outside.push(bound);
            }
            None => inside.push(part.clone()),
        }
    }
    let rest = (!inside.is_empty()).then(|| q.with_body(Term::and(inside)));
    Term::and(outside.into_iter().chain(rest))
}

/// A linear inequality at the end of the range where it is hardest to meet.
fn at_its_worst(part: &Term, q: &Quantified, last: &Linear) -> Option<Term> {
    let (small, large, gap) = match part.form() {
        _ if is_partial(part) => return None,
        Form::Apply(Op::Compare(_), _) if !part.mentions(q.name) => return Some(part.clone()),
        Form::Apply(Op::Compare(relation @ (Relation::Lt | Relation::Le)), [x, y]) => {
            (x, y, i64::from(relation == Relation::Lt))
        }
        Form::Apply(Op::Compare(relation @ (Relation::Gt | Relation::Ge)), [x, y]) => {
            (y, x, i64::from(relation == Relation::Gt))
        }
        _ => return None,
    };
    let (slope, rest) = Linear::difference(large, small).offset(-gap).split(q.name)?;
    let slack = rest.plus(&if slope < 0 { last.clone() } else { Linear::of(&q.range.low) }, slope);
    if !slack.is_modest() {
        return None;
    }
    let side = |sign: i64| Linear {
        terms: slack.terms.iter().filter(|(_, n)| **n * sign > 0).map(|(term, n)| (term.clone(), n * sign)).collect(),
        constant: 0,
    };
    let relation = if slack.constant < 0 { Relation::Lt } else { Relation::Le };
    let (low, high) = (side(-1).offset((-slack.constant - 1).max(0)), side(1).offset(slack.constant.max(0)));
    Some(low.expr().compare(relation, high.expr()))
}

/// `forall i, j in ..: i == j or a[i] != a[j]` becomes `forall i, j in ..: i != j ==> a[i] != a[j]`.
///
/// Denials at the start make conditions too. Every read in `e` must be guarded.
pub fn conditional(e: Term) -> Term {
    let Form::Quantified(q) = e.form() else { return e };
    let reads_cells = |part: &Term| part.any(&|e| matches!(e.form(), Form::Apply(Op::Cell, _) | Form::Call(..)));
    let cases = q.body.disjuncts();
    let condition = |(at, case): (usize, &Term)| match case.form() {
        Form::Apply(Op::Compare(_), _) if !reads_cells(case) && !is_partial(case) => Some(case.negation_normal(false)),
        _ if at + 1 == cases.len() => None,
        Form::Apply(Op::Compare(Relation::Ne), [x, y]) => Some(x.compare(Relation::Eq, y)),
        Form::Apply(Op::Not, [denied]) => Some(denied.clone()),
        _ => None,
    };
    let conditions: Vec<Term> = cases.iter().enumerate().map_while(condition).collect();
    if q.kind != Quantifier::Forall || conditions.is_empty() || conditions.len() == cases.len() {
        return e;
    }
    let then = Term::or(cases[conditions.len()..].iter().cloned());
    q.with_body(Term::and(conditions).implies(then))
}
