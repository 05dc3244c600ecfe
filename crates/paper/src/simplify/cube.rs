//! Conjunctions of clauses and their negations. A valuation is a cube that fixes every clause.

use logic::Term;

use super::Bits;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cube {
    fixed: Bits,
    /// A subset of `fixed`.
    truths: Bits,
}

impl Cube {
    pub fn new(clauses: usize, literals: impl IntoIterator<Item = (usize, bool)>) -> Cube {
        let mut cube = Cube { fixed: Bits::empty(clauses), truths: Bits::empty(clauses) };
        literals.into_iter().for_each(|(clause, truth)| cube.set(clause, Some(truth)));
        cube
    }

    pub fn truth(&self, clause: usize) -> Option<bool> {
        self.fixed.has(clause).then(|| self.truths.has(clause))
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
        self.fixed.members().map(|clause| (clause, self.truths.has(clause)))
    }

    pub fn true_count(&self) -> usize {
        self.truths.count()
    }

    /// Whether every valuation of `other` is one of this cube.
    pub fn covers(&self, other: &Cube) -> bool {
        self.fixed.is_subset(&other.fixed) && self.meets(other)
    }

    /// Whether no clause is true in one and false in the other.
    pub fn meets(&self, other: &Cube) -> bool {
        (0..self.fixed.0.len())
            .all(|at| self.fixed.0[at] & other.fixed.0[at] & (self.truths.0[at] ^ other.truths.0[at]) == 0)
    }

    pub fn parts(&self, clauses: &[Term]) -> Vec<Term> {
        self.literals().map(|(clause, truth)| clauses[clause].signed(truth)).collect()
    }

    pub fn formula(&self, clauses: &[Term]) -> Term {
        Term::and(self.parts(clauses))
    }
}
