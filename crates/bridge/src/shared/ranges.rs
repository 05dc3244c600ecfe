//! Narrowing a range to where its body can matter, so that a runnable export does not count up to a huge argument.

use logic::{Binder, Binding, Domain, Facts, Form, Linear, Op, Quantifier, Range, Relation, Term, definedness};

use super::infix::end_of;

/// `exists i in 0..n: i < a.size and a[i] == x` gets the range `0..min(n, a.size)`. `e` has its guards.
pub fn with_narrow_ranges(e: &Term) -> Term {
    e.rewritten(&mut |e| match (e.form(), e.binder()) {
        (_, Some(binder)) => {
            let matters = match binder.kind {
                Binding::Quantify(kind) => Some(binder.body.signed(kind == Quantifier::Exists)),
                _ => binder.filter.clone(),
            };
            matters.and_then(|matters| narrowed(binder, &matters)).unwrap_or(e)
        }
        (Form::Apply(Op::Count, [cells, wanted]), _) if wanted.is(true) => {
            let counted = cells.binder().filter(|binder| binder.kind == Binding::Collect);
            counted.and_then(|binder| narrowed(binder, &binder.body)).map_or(e.clone(), |x| x.binary(Op::Count, wanted))
        }
        _ => e,
    })
}

/// `binder` without the values at each end of its range for which `matters` is false.
fn narrowed(binder: &Binder, matters: &Term) -> Option<Term> {
    let Domain::Range(range) = &binder.domain else { return None };
    if binder.hides_itself() || !range.low.any(&may_be_huge) && !range.high.any(&may_be_huge) {
        return None;
    }
    let (matters, member) = (matters.inlined().negation_normal(true), binder.local());
    let known = Facts::of(&range.contains(&member));
    let low = limit(&matters, &member, Side::Least).filter(|low| !known.proves(&low.compare(Relation::Le, &member)));
    let end = limit(&matters, &member, Side::Most).map(|last| Linear::of(&last).offset(1).expr());
    let end = end.filter(|end| !known.proves(&member.compare(Relation::Lt, end)));
    (low.is_some() || end.is_some()).then(|| {
        let low = low.map_or(range.low.clone(), |low| range.low.binary(Op::Max, low));
        let end = end.map_or(end_of(range), |end| end_of(range).binary(Op::Min, end));
        Term::bind(Binder { domain: Domain::Range(Range::until(low, end)), ..binder.clone() })
    })
}

/// Whether `e` is a number from the caller, and so no size.
pub fn may_be_huge(e: &Term) -> bool {
    e.sort().is_number() && (e.var().is_some() || matches!(e.op(), Some(Op::Cell | Op::Lookup)))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Least,
    Most,
}

/// A term that always has a value, and that bounds `number` wherever `formula`, in negation normal form, holds.
pub fn limit(formula: &Term, number: &Term, side: Side) -> Option<Term> {
    let (tighter, looser) = if side == Side::Least { (Op::Max, Op::Min) } else { (Op::Min, Op::Max) };
    let joined = |limits: Vec<Term>, op| {
        let first = |(at, limit): &(usize, &Term)| !limits[..*at].contains(limit);
        limits.iter().enumerate().filter(first).map(|(_, limit)| limit.clone()).reduce(|x, y| x.binary(op, y))
    };
    let each = |parts: &[Term]| parts.iter().map(|part| limit(part, number, side)).collect::<Vec<_>>();
    match formula.form() {
        Form::Apply(Op::And, parts) => joined(each(parts).into_iter().flatten().collect(), tighter),
        Form::Apply(Op::Or, parts) => joined(each(parts).into_iter().collect::<Option<_>>()?, looser),
        Form::Apply(Op::Compare(relation), [x, y]) if x.sort().is_number() && definedness(formula).is(true) => {
            let excess = Linear::difference(x, y);
            let slope = excess.coefficient(number);
            let (relation, excess) =
                if slope < 0 { (relation.mirrored(), excess.scaled(-1)) } else { (relation, excess) };
            let rest = excess.plus(&Linear::of(number), -slope.abs()).scaled(-1);
            let bound = match (relation, side) {
                (Relation::Eq, _) | (Relation::Ge, Side::Least) | (Relation::Le, Side::Most) => rest,
                (Relation::Gt, Side::Least) => rest.offset(1),
                (Relation::Lt, Side::Most) => rest.offset(-1),
                _ => return None,
            };
            let bound = Some(bound.expr()).filter(|bound| slope != 0 && !bound.any(&|part| part == number))?;
            Some(if slope.abs() == 1 { bound } else { bound.binary(Op::Div, Term::int(slope.abs())) })
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use syntax::testing::{Generator, behavior, formula_of, sample_theory};

    use super::*;
    use crate::shared::module::safe;

    #[test]
    fn narrowing_keeps_the_meaning() {
        let (theory, mut rng) = (sample_theory(), Rng::with_seed(3));
        let written = [
            "exists i in x..=y: a[i] == 1",
            "forall i in x..y: a[2 * i - 1] > 0 ==> p",
            "exists i in x..y: a[y - i] == 1 or b[3 * i] == 0",
            "1 < count i in x..y: a[i] > 0",
            "0 < sum i in x..y where a[i + 1] > 0: i",
        ];
        let mut formulas = written.map(|text| formula_of(&theory, text)).to_vec();
        assert!(formulas.iter().all(|formula| with_narrow_ranges(&safe(formula)) != safe(formula)));
        formulas.extend((0..500).map(|_| Generator::first_release(&theory).formula(&mut rng, 3)));
        for (at, formula) in formulas.iter().enumerate() {
            let narrow = with_narrow_ranges(&safe(formula));
            for case in (0..if at < written.len() { 500 } else { 10 }).map(|_| behavior(&theory, &mut rng)) {
                assert_eq!(narrow.truth(&case), formula.truth(&case), "{narrow} for {formula}");
            }
        }
    }
}
