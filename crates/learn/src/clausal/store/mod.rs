//! The clauses that a guided formula can be made of, each with a cost in bits, and their quick evaluation.

mod arena;
mod atoms;
mod column;
mod composer;

mod mask;
mod written;

mod batch;
mod roles;

use std::rc::Rc;

use logic::{Relation, Term, Var};
use paper::Problem;
use paper::vocabulary::Vocabulary;
use rustc_hash::FxHashMap;

use self::arena::Node;
use self::atoms::Atoms;

pub use self::arena::{Arena, Id};
pub use self::batch::{fill, truths};
pub use self::mask::Mask;
pub use self::roles::Roles;

/// How many clauses from outside serve as rivals while the user's own still fit, and what they cost extra then.
const FOREIGN_RIVALS: usize = 200;
const BESIDE_A_LIST: f32 = 4.5;
const BESIDE_A_GRAMMAR: f32 = 6.0;

#[derive(Clone, Copy, Debug)]
pub struct Clause {
    pub node: Id,
    pub cost: f32,
    /// The cost of its negation.
    pub negated: f32,
}

fn relation_cost(relation: Relation) -> f32 {
    match relation {
        Relation::Eq => 1.0,
        Relation::Ne => 1.4,
        _ => 1.7,
    }
}

/// Everything is made on first use. Lists are keyed by how many slots their clauses may read.
pub struct ClauseStore {
    pub arena: Arena,
    /// The guards that a grammar's `bound` rules imply, once its clauses are made.
    pub frames: Vec<Id>,
    problem: Rc<Problem>,
    vocabulary: Vocabulary,
    written: FxHashMap<usize, Vec<Clause>>,
    composed: FxHashMap<usize, Vec<Clause>>,
}

impl ClauseStore {
    pub fn new(problem: &Rc<Problem>) -> Result<ClauseStore, paper::ProblemError> {
        let theory = &problem.theory;
        let vocabulary = Vocabulary::of(theory, &problem.work)?;
        let (written, composed) = Default::default();
        Ok(ClauseStore {
            arena: Arena::new(theory),
            frames: Vec::new(),
            problem: problem.clone(),
            vocabulary,
            written,
            composed,
        })
    }

    /// The user's own clauses, written and generated, unless some have a hidden variable.
    pub fn closed_vocabulary(&self) -> Option<&[Term]> {
        Some(&self.vocabulary)
            .filter(|vocabulary| vocabulary.hidden.is_none())
            .map(|vocabulary| &vocabulary.clauses[..])
    }

    fn atoms(&mut self, slots: usize) -> Atoms {
        Atoms::new(&mut self.arena, &self.problem.theory, &self.problem.slots[..slots])
    }

    /// `flag <==> formula`.
    pub fn definition(&mut self, flag: &Var, formula: Id, cost: f32) -> Clause {
        let flag = self.arena.written(&flag.term());
        Clause { node: self.arena.add(Node::Iff(flag, formula)), cost, negated: f32::INFINITY }
    }

    /// The clauses over the first `slots` slots, in no order.
    pub fn clauses(&mut self, slots: usize) -> Vec<Clause> {
        if !self.written.contains_key(&slots) {
            let atoms = self.atoms(slots);
            let written = written::clauses(
                &mut self.arena,
                &self.problem.theory,
                &self.vocabulary,
                &atoms,
                slots,
                &mut self.frames,
            );
            self.written.insert(slots, written);
        }
        self.written[&slots].clone()
    }

    /// The simplest clauses of the signature, as rivals to the user's own. A grammar leaves less out than a list does.
    pub fn foreign(&mut self, slots: usize) -> Vec<Clause> {
        let extra = if self.problem.theory.grammar.is_empty() { BESIDE_A_LIST } else { BESIDE_A_GRAMMAR };
        self.composed(slots, FOREIGN_RIVALS, extra)
    }

    /// The cheapest clauses of the signature, each made dearer by `extra`.
    fn composed(&mut self, slots: usize, most: usize, extra: f32) -> Vec<Clause> {
        if !self.composed.contains_key(&slots) {
            let atoms = self.atoms(slots);
            self.composed.insert(slots, composer::clauses(&mut self.arena, &atoms));
        }
        let dearer = |clause: &Clause| Clause { cost: clause.cost + extra, negated: clause.negated + extra, ..*clause };
        self.composed[&slots].iter().take(most).map(dearer).collect()
    }
}
