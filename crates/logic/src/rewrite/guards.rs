//! Shorter ways to write the guards that keep a read inside its array.

use super::tidy::under_facts;
use crate::{Facts, Form, Op, Term};

/// `(k < a.size and a[k] == x) or (k < a.size and a[k] == y)` becomes `k < a.size and (a[k] == x or a[k] == y)`.
///
/// The two guards may differ in their text if they are equivalent, as `k < a.size` and `k < b.size` are for equal
/// sizes.
pub fn shared(e: &Term, facts: &Facts) -> Term {
    let e = under_facts(e, facts, shared);
    let Form::Apply(Op::Or, cases) = e.form() else { return e };
    let is_bound = |e: &Term| matches!(e.op(), Some(Op::Compare(relation)) if relation.is_order());
    let gives = |x: &Term, y: &Term| is_bound(x) && (x == y || facts.with(x, true).proves(y));
    let mut merged: Vec<Term> = Vec::new();
    for case in cases {
        let (earlier, later) = (merged.last().map_or(&[][..], Term::conjuncts), case.conjuncts());
        let pairs = earlier.iter().zip(later).take(earlier.len().min(later.len()).saturating_sub(1));
        let count = pairs.take_while(|(x, y)| gives(x, y) && gives(y, x)).count();
        if count == 0 {
            merged.push(case.clone());
            continue;
        }
        let either = Term::or([earlier, later].map(|parts| Term::and(parts[count..].iter().cloned())));
        let both = Term::and([&earlier[..count], &[either]].concat());
        merged.pop();
        merged.push(both);
    }
    Term::or(merged)
}
