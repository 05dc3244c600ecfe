//! Two comparisons of the same terms as one.

use crate::{Form, Op, Relation, Term};

/// The three orderings of two terms (less, equal, greater), one bit each.
pub const LESS: u8 = 1;
pub const EQUAL: u8 = 2;
pub const GREATER: u8 = 4;

/// The orderings in which `relation` holds: for `<=`, less and equal.
pub fn ways(relation: Relation) -> u8 {
    [(LESS, 0), (EQUAL, 1), (GREATER, 2)].iter().filter(|(_, x)| relation.holds(x, &1)).map(|(way, _)| way).sum()
}

/// `x <= y and x != y` becomes `x < y`, and `x < y or x == y` becomes `x <= y`.
pub fn fused(e: Term) -> Term {
    let Form::Apply(op @ (Op::And | Op::Or), parts) = e.form() else { return e };
    let both = |first: &Term, second: &Term| {
        let (Form::Apply(Op::Compare(one), [x, y]), Form::Apply(Op::Compare(other), [u, v])) =
            (first.form(), second.form())
        else {
            return None;
        };
        let other = if (x, y) == (u, v) { other } else { ((x, y) == (v, u)).then(|| other.mirrored())? };
        let together = if op == Op::And { ways(one) & ways(other) } else { ways(one) | ways(other) };
        Some(x.compare(Relation::ALL.into_iter().find(|relation| ways(*relation) == together)?, y))
    };
    let mut kept: Vec<Term> = Vec::new();
    for part in parts {
        match kept.iter_mut().find_map(|earlier| Some((both(earlier, part)?, earlier))) {
            Some((both, earlier)) => *earlier = both,
            None => kept.push(part.clone()),
        }
    }
    Term::junction(op == Op::And, kept)
}
