//! Clauses that the vocabulary implies without naming them: `x < y` and `x == y` give `x <= y`.

use logic::rewrite::{EQUAL, GREATER, LESS, ways};
use logic::{Form, Op, Relation, Term, is_partial};

use super::Cube;
use super::effort::weight;

/// A fourth case beside less, equal and greater: one of the two terms is undefined.
const UNDEFINED: u8 = 8;

/// The clauses that compare one pair of terms, each with the orderings of the pair in which it holds.
struct Pair<'a> {
    sides: (&'a Term, &'a Term),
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
    pub clauses: Vec<Term>,
    /// The user's own wording wins a tie.
    pub weights: Vec<usize>,
    pub rows: [Vec<Cube>; N],
}

impl<const N: usize> Merged<N> {
    pub fn of(clauses: &[Term], rows: [&[Cube]; N]) -> Self {
        let mut pairs: Vec<Pair> = Vec::new();
        for (at, clause) in clauses.iter().enumerate() {
            let Form::Apply(Op::Compare(relation), [x, y]) = clause.form() else { continue };
            if !x.sort().is_number() {
                continue;
            }
            match pairs.iter_mut().find(|pair| [(x, y), (y, x)].contains(&pair.sides)) {
                Some(pair) => {
                    pair.clauses.push((at, ways(if pair.sides.0 == x { relation } else { relation.mirrored() })))
                }
                None => {
                    let possible = LESS | EQUAL | GREATER | if is_partial(clause) { UNDEFINED } else { 0 };
                    pairs.push(Pair { sides: (x, y), possible, clauses: vec![(at, ways(relation))] });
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
                .filter_map(|(&(pair, relation), at)| Some((at, pair.truth(relation, row)?)));
            Cube::new(clauses.len() + merged.len(), row.literals().chain(truths))
        };
        let written = merged.iter().map(|&(pair, relation)| match pair.sides {
            (constant, term)
                if matches!(constant.form(), Form::Int(_)) && matches!(relation, Relation::Eq | Relation::Ne) =>
            {
                term.compare(relation, constant.clone())
            }
            (x, y) => x.compare(relation, y.clone()),
        });
        let all: Vec<Term> = clauses.iter().cloned().chain(written).collect();
        let weights =
            all.iter().enumerate().map(|(at, clause)| weight(clause) + 3 * usize::from(at >= clauses.len())).collect();
        Merged { clauses: all, weights, rows: rows.map(|rows| rows.iter().map(widened).collect()) }
    }
}
