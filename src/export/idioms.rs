//! Rewritings of a guarded formula that keep its meaning, and make it what a verifier's user would write.

use rustc_hash::FxHashSet;

use crate::language::{Arith, Expr, Facts, Linear, Quantified, Quantifier, Range, Relation, fresh_name};

/// States an order between neighbouring cells for all pairs of cells.
///
/// `forall i in 0..n - 1: a[i] <= a[i + 1]` gives a prover a matching loop, and needs induction to be of any use.
pub fn with_all_pairs(e: &Expr) -> Expr {
    e.rewritten(&mut |e| if let Expr::Quantified(q) = &e { all_pairs(q).unwrap_or(e) } else { e })
}

fn all_pairs(q: &Quantified) -> Option<Expr> {
    let Expr::Compare(relation, x, y) = &q.body else { return None };
    let (Expr::Cell(array, left), Expr::Cell(other, right)) = (&**x, &**y) else { return None };
    let offset = |index: &Expr| match Linear::of(index).split(&q.name)? {
        (1, rest) if rest.terms.is_empty() => Some(rest.constant),
        _ => None,
    };
    let (left, right) = (offset(left)?, offset(right)?);
    // A counterexample to an order is no other order: `exists` negates the relation.
    let ordering = if q.kind == Quantifier::Forall { *relation } else { relation.opposite() };
    let hides_name = q.range.low.mentions(&q.name) || q.range.high.mentions(&q.name);
    if ordering == Relation::Ne || array != other || left.abs_diff(right) != 1 || hides_name {
        return None;
    }
    let shifted = |end: &Expr, by: i64| if by == 0 { end.clone() } else { Linear::of(end).offset(by).expr() };
    let cells =
        Range { low: shifted(&q.range.low, left.min(right)), high: shifted(&q.range.high, left.max(right)), ..q.range };
    let whole = Expr::Quantified(q.clone().into());
    let later = fresh_name(&|name| whole.uses_name(name));
    let [first, second] = [&q.name, &later].map(|name| Expr::Local(name.clone()));
    let after = Range { low: first.clone().arith(Arith::Add, Expr::int(1)), ..cells.clone() };
    let relation = if left < right { *relation } else { relation.mirrored() };
    let body = Expr::cell(array, first).compare(relation, Expr::cell(array, second));
    Some(Expr::quantified(q.kind, &q.name, cells, Expr::quantified(q.kind, &later, after, body)))
}

/// The divisions and remainders in `formula` for which rounding towards zero might give another result.
pub fn signed_divisions(formula: &Expr) -> FxHashSet<Expr> {
    let mut found = FxHashSet::default();
    collect(formula, &Facts::default(), &mut found);
    found
}

fn collect(e: &Expr, facts: &Facts, found: &mut FxHashSet<Expr>) {
    if !e.any(&|e| matches!(e, Expr::Arith(Arith::Div | Arith::Mod, ..))) {
        return;
    }
    let mut parts = e.children();
    match e {
        Expr::And(_) | Expr::Or(_) | Expr::Implies(..) => {
            let mut facts = facts.clone();
            for part in parts {
                collect(part, &facts, found);
                facts.assume(part, !matches!(e, Expr::Or(_)));
            }
            return;
        }
        Expr::Quantified(q) if !q.range.low.mentions(&q.name) && !q.range.high.mentions(&q.name) => {
            collect(&q.body, &facts.hiding(&q.name).with(&q.range.contains(&Expr::Local(q.name.clone())), true), found);
            parts.pop();
        }
        Expr::Quantified(q) => {
            collect(&q.body, &facts.hiding(&q.name), found);
            parts.pop();
        }
        // Both roundings agree on whether anything remains.
        Expr::Compare(Relation::Eq | Relation::Ne, x, y)
            if matches!(**x, Expr::Arith(Arith::Mod, ..)) && **y == Expr::int(0) =>
        {
            parts = x.children();
        }
        Expr::Arith(Arith::Div | Arith::Mod, dividend, _) if !facts.proves_nonnegative(&Linear::of(dividend)) => {
            found.insert(e.clone());
        }
        _ => {}
    }
    parts.into_iter().for_each(|part| collect(part, facts, found));
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::language::arbitrary::{behavior, formula_of, theory_of};
    use crate::language::guarded;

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
            ("x % 2 == 0", 0),
            ("forall i in 1..a.size: a[(i - 1) / 2] >= a[i]", 0),
            ("forall i in 0..a.size: a[(i - 1) / 2] >= a[i]", 1),
            ("x % 2 == 1", 1),
            ("(x / 2) % 2 == 0", 1),
            ("x >= 0 or x / 2 == y", 1),
        ] {
            assert_eq!(signed_divisions(&formula_of(&theory, text)).len(), expected, "{text}");
        }
    }
}
