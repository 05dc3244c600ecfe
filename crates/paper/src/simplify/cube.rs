//! Conjunctions of clauses and their negations. A valuation is a cube that fixes every clause.

use fixedbitset::FixedBitSet;
use logic::Term;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cube {
    fixed: FixedBitSet,
    /// A subset of `fixed`.
    truths: FixedBitSet,
}

impl Cube {
    pub fn new(clauses: usize, literals: impl IntoIterator<Item = (usize, bool)>) -> Cube {
        let mut cube = Cube { fixed: FixedBitSet::with_capacity(clauses), truths: FixedBitSet::with_capacity(clauses) };
        literals.into_iter().for_each(|(clause, truth)| cube.set(clause, Some(truth)));
        cube
    }

    pub fn truth(&self, clause: usize) -> Option<bool> {
        self.fixed.contains(clause).then(|| self.truths.contains(clause))
    }

    pub fn set(&mut self, clause: usize, truth: Option<bool>) {
        self.fixed.set(clause, truth.is_some());
        self.truths.set(clause, truth == Some(true));
    }

    pub fn with(&self, clause: usize, truth: Option<bool>) -> Cube {
        let mut cube = self.clone();
        cube.set(clause, truth);
        cube
    }

    pub fn literals(&self) -> impl Iterator<Item = (usize, bool)> {
        self.fixed.ones().map(|clause| (clause, self.truths.contains(clause)))
    }

    pub fn true_count(&self) -> usize {
        self.truths.count_ones(..)
    }

    /// Whether every valuation of `other` is one of this cube.
    pub fn covers(&self, other: &Cube) -> bool {
        self.fixed.is_subset(&other.fixed) && self.meets(other)
    }

    /// Whether no clause is true in one and false in the other.
    pub fn meets(&self, other: &Cube) -> bool {
        let fixed = self.fixed.as_slice().iter().zip(other.fixed.as_slice());
        let truths = self.truths.as_slice().iter().zip(other.truths.as_slice());
        fixed.zip(truths).all(|((x_fixed, y_fixed), (x, y))| x_fixed & y_fixed & (x ^ y) == 0)
    }

    pub fn parts(&self, clauses: &[Term]) -> Vec<Term> {
        self.literals().map(|(clause, truth)| clauses[clause].signed(truth)).collect()
    }

    pub fn formula(&self, clauses: &[Term]) -> Term {
        Term::and(self.parts(clauses))
    }
}
