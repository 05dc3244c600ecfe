//! Rewritings that keep a formula's meaning, and make it what a verifier's user would write.

use logic::{Facts, Form, Linear, Name, Op, Quantified, Quantifier, Range, Relation, Term, fresh_name};
use rustc_hash::FxHashSet;

/// States `a == b` cell by cell where both are variables that hold numbers, which a target may keep behind a pointer.
pub fn with_cellwise_equality(e: &Term) -> Term {
    e.rewritten(&mut |e| match e.form() {
        Form::Apply(Op::Compare(relation), [a, b]) if a.sort().is_number_array() => {
            let (Some(first), Some(second)) = (a.var(), b.var()) else { return e };
            let name = fresh_name(&|name| e.uses_name(name));
            let same_size = match first.name == second.name && first.keeps_size() {
                true => Term::bool(true),
                false => a.size().equals(b.size()),
            };
            Term::and([same_size, same_cells(a, b, &name)]).signed(relation == Relation::Eq)
        }
        _ => e,
    })
}

/// The formula "`b` has each cell of `a`, at the same index".
pub fn same_cells(a: &Term, b: &Term, index: &Name) -> Term {
    let [x, y] = [a, b].map(|array| array.cell(Term::local(index)));
    Term::quantified(Quantifier::Forall, index, Range::indices(a), x.equals(y))
}

/// States an order between neighbouring cells of a guarded formula for all pairs of cells.
///
/// `forall i in 0..n - 1: a[i] <= a[i + 1]` gives a prover a matching loop, and needs induction to be of any use.
pub fn with_all_pairs(e: &Term) -> Term {
    e.rewritten(&mut |e| if let Form::Quantified(q) = e.form() { all_pairs(&e, q).unwrap_or(e) } else { e })
}

fn all_pairs(whole: &Term, q: Quantified) -> Option<Term> {
    let Form::Apply(Op::Compare(relation), [x, y]) = q.body.form() else { return None };
    let ([array, left], [other, right]) = (x.operands(Op::Cell)?, y.operands(Op::Cell)?) else { return None };
    let offset = |index: &Term| match Linear::of(index).split(q.name)? {
        (1, rest) if rest.terms.is_empty() => Some(rest.constant),
        _ => None,
    };
    let (left, right) = (offset(left)?, offset(right)?);
    // A counterexample to an order is no other order: `exists` negates the relation.
    let ordering = if q.kind == Quantifier::Forall { relation } else { relation.opposite() };
    let varies = q.range.mentions(q.name) || array.mentions(q.name);
    if ordering == Relation::Ne || array != other || left.abs_diff(right) != 1 || varies {
        return None;
    }
    let shifted = |end: &Term, by: i64| if by == 0 { end.clone() } else { Linear::of(end).offset(by).expr() };
    let (low, high) = (shifted(&q.range.low, left.min(right)), shifted(&q.range.high, left.max(right)));
    let cells = Range { low, high, ..*q.range };
    let later = fresh_name(&|name| whole.uses_name(name));
    let after = Range { low: q.local().binary(Op::Add, Term::int(1)), ..cells.clone() };
    let relation = if left < right { relation } else { relation.mirrored() };
    let body = array.cell(q.local()).compare(relation, array.cell(Term::local(&later)));
    Some(Term::quantified(q.kind, q.name, cells, Term::quantified(q.kind, &later, after, body)))
}

/// `change`s each part of the guarded `e` that passes `test`, leaves first, given what is known where it is read.
pub fn rewritten_with_facts(
    e: &Term,
    facts: &Facts,
    test: &dyn Fn(&Term) -> bool,
    change: &mut dyn FnMut(Term, &Facts) -> Term,
) -> Term {
    if !e.any(test) {
        return e.clone();
    }
    let (mut known, mut at) = (facts.clone(), 0);
    let inner = e.map_children(&mut |part| {
        match (e.form(), e.binder()) {
            (Form::Apply(op @ (Op::And | Op::Or | Op::Implies), parts), _) if at > 0 => {
                known.assume(&parts[at - 1], op != Op::Or);
            }
            (Form::Apply(Op::If, [choice, ..]), _) if at > 0 => known = facts.with(choice, at == 1),
            (_, Some(binder)) if at == binder.domain.terms().count() => known = facts.inside(binder),
            _ => {}
        }
        at += 1;
        rewritten_with_facts(part, &known, test, change)
    });
    if test(&inner) { change(inner, facts) } else { inner }
}

/// Shows `see` each part of the guarded `e` that passes `test`, with what is known where it is read.
pub fn visit_with_facts(e: &Term, facts: &Facts, test: &dyn Fn(&Term) -> bool, see: &mut dyn FnMut(&Term, &Facts)) {
    rewritten_with_facts(e, facts, test, &mut |part, facts| {
        see(&part, facts);
        part
    });
}

/// The divisions and remainders in `formula` whose dividend may be negative, so that the way of rounding matters.
#[allow(clippy::mutable_key_type, reason = "the hash of a term never changes")]
pub fn signed_divisions(formula: &Term) -> FxHashSet<Term> {
    let mut found = FxHashSet::default();
    let divides = |e: &Term| matches!(e.op(), Some(Op::Div | Op::Mod));
    visit_with_facts(formula, &Facts::default(), &divides, &mut |division, facts| {
        if !facts.proves_nonnegative(&Linear::of(division.children()[0])) {
            found.insert(division.clone());
        }
    });
    found
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use logic::guarded;
    use syntax::testing::{behavior, formula_of, theory_of};

    use super::*;

    #[test]
    fn neighbours_become_pairs_only_where_that_means_the_same() {
        let theory = theory_of("theory t { int[] a; int x, y; }");
        let shapes = [
            "(KIND i in 0..a.size - 1: a[i] IS a[i + 1])",
            "(KIND i in 1..a.size: a[i] IS a[i - 1])",
            "0 <= x and y < a.size - 1 and (KIND j in x..=y: a[j + 1] IS a[j])",
            "(KIND i in 0..a.size - 2: a[i] IS a[i + 2])",
            "(KIND i in x..y: a[i] IS a[i + 1])",
        ];
        let (mut rng, mut rewritten) = (Rng::with_seed(1), 0);
        for (shape, relation) in shapes.into_iter().flat_map(|shape| Relation::ALL.map(|relation| (shape, relation))) {
            for kind in ["forall", "exists"] {
                let written = formula_of(&theory, &shape.replace("KIND", kind).replace("IS", relation.symbol()));
                let plain = guarded(&written, &Facts::default());
                let pairs = with_all_pairs(&plain);
                rewritten += usize::from(pairs != plain);
                for case in (0..300).map(|_| behavior(&theory, &mut rng)) {
                    assert_eq!(pairs.truth(&case), written.truth(&case), "{pairs} for {written}");
                }
            }
        }
        assert_eq!(rewritten, 3 * 5 * 2);
    }

    #[test]
    fn only_a_dividend_that_may_be_negative_needs_care() {
        let theory = theory_of("theory t { int[] a; int x, y; }");
        for (text, expected) in [
            ("x >= 0 and y > 0 and x / y > x % y", 0),
            ("x < 0 or x / 2 == y", 0),
            ("forall i in 1..a.size: a[(i - 1) / 2] >= a[i]", 0),
            ("forall i in 0..a.size: a[(i - 1) / 2] >= a[i]", 1),
            ("x % 2 == 1", 1),
            ("(if x < 0 then 0 else x / 2) == y", 0),
            ("x >= 0 or x / 2 == y", 1),
        ] {
            assert_eq!(signed_divisions(&formula_of(&theory, text)).len(), expected, "{text}");
        }
    }
}
