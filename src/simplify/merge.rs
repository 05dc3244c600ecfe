//! Clauses that the vocabulary implies without naming them: `x < y` and `x == y` give `x <= y`.

use super::Cube;
use super::effort::{is_partial, weight};
use crate::language::{Expr, Relation};

/// The ways in which two terms can stand, as bits.
const LESS: u8 = 1;
const EQUAL: u8 = 2;
const GREATER: u8 = 4;
const UNDEFINED: u8 = 8;

fn ways(relation: Relation) -> u8 {
    [(LESS, 0), (EQUAL, 1), (GREATER, 2)].iter().filter(|(_, x)| relation.holds(x, &1)).map(|(way, _)| way).sum()
}

/// `x <= y and x != y` becomes `x < y`, and `x < y or x == y` becomes `x <= y`.
pub fn fused(e: Expr) -> Expr {
    let (parts, conjunctive) = match e {
        Expr::And(parts) => (parts, true),
        Expr::Or(parts) => (parts, false),
        other => return other,
    };
    let both = |first: &Expr, second: &Expr| {
        let (Expr::Compare(one, x, y), Expr::Compare(other, u, v)) = (first, second) else { return None };
        let other = if (x, y) == (u, v) { *other } else { ((x, y) == (v, u)).then(|| other.mirrored())? };
        let together = if conjunctive { ways(*one) & ways(other) } else { ways(*one) | ways(other) };
        let relation = Relation::ALL.into_iter().find(|relation| ways(*relation) == together)?;
        Some(Expr::Compare(relation, x.clone(), y.clone()))
    };
    let mut kept: Vec<Expr> = Vec::new();
    for part in parts {
        match kept.iter_mut().find_map(|earlier| Some((both(earlier, &part)?, earlier))) {
            Some((both, earlier)) => *earlier = both,
            None => kept.push(part),
        }
    }
    Expr::junction(conjunctive, kept)
}

/// The clauses that compare one pair of terms, each with the ways in which it holds.
struct Pair<'a> {
    sides: (&'a Expr, &'a Expr),
    possible: u8,
    clauses: Vec<(usize, u8)>,
}

impl Pair<'_> {
    /// The truth of `relation` in `row`, if that follows.
    fn truth(&self, relation: Relation, row: &Cube) -> Option<bool> {
        let left = self.clauses.iter().fold(self.possible, |left, (clause, ways)| match row.truth(*clause) {
            Some(truth) => left & if truth { *ways } else { !ways },
            None => left,
        });
        [true, false].into_iter().find(|truth| left & if *truth { !ways(relation) } else { ways(relation) } == 0)
    }

    /// The relations that follow from the clauses in every row, and are none of them or their negations.
    fn merged(&self) -> Vec<Relation> {
        let pattern = |way: u8| self.clauses.iter().map(|(_, ways)| ways & way != 0).collect::<Vec<_>>();
        let each = |ways: u8| [LESS, EQUAL, GREATER, UNDEFINED].into_iter().filter(move |way| way & ways != 0);
        let mut known: Vec<u8> = self.clauses.iter().map(|(_, ways)| *ways).collect();
        let is_new = |relation: &Relation| {
            let (holds, fails) = (ways(*relation), self.possible & !ways(*relation));
            let follows = each(holds).all(|way| each(fails).all(|other| pattern(way) != pattern(other)));
            let is_new = follows && !known.contains(&holds) && !known.contains(&fails);
            known.push(holds);
            is_new
        };
        use Relation::*;
        [Eq, Le, Lt, Ge, Gt, Ne].into_iter().filter(is_new).collect()
    }
}

/// A table with the merged clauses after its own.
pub struct Merged<const N: usize> {
    pub clauses: Vec<Expr>,
    /// The user's own wording wins a tie.
    pub weights: Vec<usize>,
    pub rows: [Vec<Cube>; N],
}

impl<const N: usize> Merged<N> {
    pub fn of(clauses: &[Expr], rows: [&[Cube]; N]) -> Self {
        let mut pairs: Vec<Pair> = Vec::new();
        for (at, clause) in clauses.iter().enumerate() {
            let Expr::Compare(relation, x, y) = clause else { continue };
            match pairs.iter_mut().find(|pair| [(&**x, &**y), (y, x)].contains(&pair.sides)) {
                Some(pair) => {
                    pair.clauses.push((at, ways(if *pair.sides.0 == **x { *relation } else { relation.mirrored() })))
                }
                None => {
                    let possible = LESS | EQUAL | GREATER | if is_partial(clause) { UNDEFINED } else { 0 };
                    pairs.push(Pair { sides: (x, y), possible, clauses: vec![(at, ways(*relation))] });
                }
            }
        }
        let merged: Vec<(&Pair, Relation)> =
            pairs.iter().flat_map(|pair| pair.merged().into_iter().map(move |relation| (pair, relation))).collect();
        let widened = |row: &Cube| {
            if merged.is_empty() {
                return row.clone();
            }
            let truths = merged
                .iter()
                .zip(clauses.len()..)
                .filter_map(|((pair, relation), at)| Some((at, pair.truth(*relation, row)?)));
            Cube::new(clauses.len() + merged.len(), row.literals().chain(truths))
        };
        let written = merged.iter().map(|(pair, relation)| match pair.sides {
            (constant @ Expr::Int(_), term) if matches!(relation, Relation::Eq | Relation::Ne) => {
                term.clone().compare(*relation, constant.clone())
            }
            (x, y) => x.clone().compare(*relation, y.clone()),
        });
        let all: Vec<Expr> = clauses.iter().cloned().chain(written).collect();
        let weights =
            all.iter().enumerate().map(|(at, clause)| weight(clause) + 3 * usize::from(at >= clauses.len())).collect();
        Merged { clauses: all, weights, rows: rows.map(|rows| rows.iter().map(widened).collect()) }
    }
}
