//! The clauses that a guided formula can be made of, each with a cost in bits, and their quick evaluation.

mod arena;
mod atoms;
mod column;
mod equations;
mod mask;
mod own;
mod polynomial;
mod roles;
mod sheet;
mod signature;
mod terms;

use std::rc::Rc;

use logic::{Behavior, Relation, Sampler, Scale, Term, Var};
use paper::Problem;
use paper::vocabulary::{Vocabulary, has_own_clauses};
use rustc_hash::FxHashMap;

use self::arena::Node;
use self::atoms::Atoms;
use self::terms::Priced;

pub use self::arena::{Arena, Id};
pub use self::mask::Mask;
pub use self::roles::Roles;
pub use self::sheet::{fill, truths};

/// The first try from a signature uses only so many of its cheapest clauses.
const NARROW: usize = 8_000;
/// What a clause costs extra for being outside the user's own vocabulary.
const FOREIGN: f32 = 2.0;
/// How many such clauses serve as rivals while the user's own still fit, and what they cost extra then.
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

/// The steps in which the clauses widen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub enum Width {
    Own,
    Narrow,
    Wide,
}

fn relation_cost(relation: Relation) -> f32 {
    match relation {
        Relation::Eq => 1.0,
        Relation::Ne => 1.4,
        _ => 1.7,
    }
}

/// Everything is made on first use. Lists are keyed by how many slots their clauses may read.
pub struct Bank {
    pub arena: Arena,
    /// The guards that a grammar's `bound` rules imply, once its clauses are made.
    pub frames: Vec<Id>,
    problem: Rc<Problem>,
    vocabulary: Option<Vocabulary>,
    own: FxHashMap<usize, Vec<Clause>>,
    composed: FxHashMap<usize, Vec<Clause>>,
    /// By output array; `None` for numbers.
    terms: FxHashMap<Option<usize>, Rc<Vec<Priced>>>,
}

impl Bank {
    pub fn new(problem: &Rc<Problem>) -> Result<Bank, paper::ProblemError> {
        let theory = &problem.theory;
        let vocabulary = has_own_clauses(theory).then(|| Vocabulary::of(theory, &problem.work)).transpose()?;
        let (own, composed, terms) = Default::default();
        Ok(Bank {
            arena: Arena::new(theory),
            frames: Vec::new(),
            problem: problem.clone(),
            vocabulary,
            own,
            composed,
            terms,
        })
    }

    pub fn widths(&self) -> &'static [Width] {
        &[Width::Own, Width::Narrow, Width::Wide][usize::from(self.vocabulary.is_none())..]
    }

    /// The user's own clauses, written and generated, unless some have a hidden variable.
    pub fn closed_vocabulary(&self) -> Option<&[Term]> {
        self.vocabulary
            .as_ref()
            .filter(|vocabulary| vocabulary.hidden.is_none())
            .map(|vocabulary| &vocabulary.clauses[..])
    }

    pub fn is_cancelled(&self) -> bool {
        self.problem.work.cancel.is_set()
    }

    fn atoms(&mut self, slots: usize) -> Atoms {
        Atoms::new(&mut self.arena, &self.problem.theory, &self.problem.slots[..slots])
    }

    pub fn written(&mut self, formula: &Term, cost: f32) -> Clause {
        Clause { node: self.arena.written(formula), cost, negated: cost + 0.3 }
    }

    /// `flag <==> formula`.
    pub fn definition(&mut self, flag: &Var, formula: Id, cost: f32) -> Clause {
        let flag = self.arena.written(&flag.term());
        Clause { node: self.arena.add(Node::Iff(flag, formula)), cost, negated: f32::INFINITY }
    }

    /// The clauses over the first `slots` slots, in no order.
    pub fn clauses(&mut self, slots: usize, width: Width) -> Vec<Clause> {
        let problem = self.problem.clone();
        if !self.own.contains_key(&slots) {
            let atoms = self.atoms(slots);
            let named = problem.theory.predicates.iter().filter(|call| call.within(slots));
            let own = match &self.vocabulary {
                Some(vocabulary) => {
                    own::clauses(&mut self.arena, &problem.theory, vocabulary, &atoms, slots, &mut self.frames)
                }
                None => named.map(|call| self.written(call, own::WRITTEN_COST)).collect(),
            };
            self.own.insert(slots, own);
        }
        let mut clauses = self.own[&slots].clone();
        if width > Width::Own {
            let extra = if self.vocabulary.is_some() { FOREIGN } else { 0.0 };
            clauses.extend(self.composed(slots, if width == Width::Narrow { NARROW } else { usize::MAX }, extra));
        }
        clauses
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
            self.composed.insert(slots, signature::clauses(&mut self.arena, &atoms));
        }
        let dearer = |clause: &Clause| Clause { cost: clause.cost + extra, negated: clause.negated + extra, ..*clause };
        self.composed[&slots].iter().take(most).map(dearer).collect()
    }

    /// Equations for the outputs that fit all or part of the `right` behaviors.
    pub fn equations(&mut self, right: &[&Behavior]) -> Vec<Clause> {
        let problem = self.problem.clone();
        let (atoms, mut clauses) = (self.atoms(problem.inputs), Vec::new());
        for output in problem.slots[problem.inputs..].iter().filter(|_| !right.is_empty()) {
            let slot = output.slot as u32;
            let is_array = output.sort.is_array();
            if is_array {
                let terms = self.terms(&atoms, Some(output));
                clauses.extend(equations::for_cells(&mut self.arena, &atoms, output, &terms, right));
            }
            if output.sort.is_number() || is_array && problem.theory.first_value(output).is_none() {
                let target = self.arena.add(if is_array { Node::Size(slot) } else { Node::Var(slot) });
                let terms = self.terms(&atoms, None);
                // As with an index's range, a size is nearly free, so that it is stated and not left to follow.
                let scale = if is_array { 0.12 } else { 1.0 };
                let equations = equations::for_number(&mut self.arena, &atoms, target, &terms, right).into_iter();
                clauses.extend(equations.map(|clause| Clause { cost: scale * clause.cost, ..clause }));
            }
        }
        clauses
    }

    fn terms(&mut self, atoms: &Atoms, output: Option<&Var>) -> Rc<Vec<Priced>> {
        let (arena, problem) = (&mut self.arena, &self.problem);
        let make = || {
            let mut sampler = Sampler::new(&problem.theory, 0);
            let rows: Vec<Behavior> = (0..64)
                .map(|at| sampler.behavior(problem.slots.len(), if at % 3 == 0 { Scale::Large } else { Scale::Small }))
                .collect();
            let points: Vec<(&Behavior, i32)> =
                rows.iter().map(|row| (row, sampler.rng.i32(0..row.longest_array().max(1) as i32))).collect();
            Rc::new(match output {
                Some(output) => terms::for_cell(arena, atoms, output, &points),
                None => terms::for_number(arena, atoms, &points),
            })
        };
        self.terms.entry(output.map(|var| var.slot)).or_insert_with(make).clone()
    }
}
