//! Shorter ways to write the guards that keep a read inside its array.

use super::tidy::under_facts;
use crate::language::{Expr, Facts, Relation};

/// `(k < a.size and a[k] == x) or (k < a.size and a[k] == y)` becomes `k < a.size and (a[k] == x or a[k] == y)`.
///
/// Guards need only mean the same, as those of two arrays of one size do.
pub fn shared(e: &Expr, facts: &Facts) -> Expr {
    let e = under_facts(e, facts, shared);
    let Expr::Or(cases) = &e else { return e };
    let is_bound =
        |e: &Expr| matches!(e, Expr::Compare(relation, ..) if !matches!(relation, Relation::Eq | Relation::Ne));
    let gives = |x: &Expr, y: &Expr| is_bound(x) && (x == y || facts.with(x, true).proves(y));
    let mut merged: Vec<Expr> = Vec::new();
    for case in cases {
        let (earlier, later) = (merged.last().map_or(&[][..], Expr::conjuncts), case.conjuncts());
        let pairs = earlier.iter().zip(later).take(earlier.len().min(later.len()).saturating_sub(1));
        let count = pairs.take_while(|(x, y)| gives(x, y) && gives(y, x)).count();
        if count == 0 {
            merged.push(case.clone());
            continue;
        }
        let either = Expr::or([earlier, later].map(|parts| Expr::and(parts[count..].iter().cloned())));
        let both = Expr::and([&earlier[..count], &[either]].concat());
        merged.pop();
        merged.push(both);
    }
    Expr::or(merged)
}
