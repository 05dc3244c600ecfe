//! What the guided strategy works from, and which never changes in a session.

use std::hash::{Hash, Hasher};

use logic::{Behavior, Name, Sampler, Scale, Specification, Term, Theory, Value, Var, shrink};
use paper::vocabulary::{Vocabulary, has_written_clauses};
use paper::{Problem, ProblemError};
use rustc_hash::FxHasher;
use session::{Settings, Task};
use smt::Solver;

use crate::offered::Offered;
use crate::search::hints::Hints;

/// Evaluation steps for one guess on one row. A guess that needs more is not judged by that row.
const GUESS_STEPS: u64 = 60_000;

/// Unlike a `Problem`, it holds no solver, so every thread may read it.
pub struct Setting {
    pub theory: Theory,
    pub slots: Vec<Var>,
    /// How many of the slots are inputs.
    pub inputs: usize,
    pub settings: Settings,
    pub hints: Hints,
    /// Whole contracts from outside, beside the draft of an audit.
    pub candidates: Vec<Specification>,
    /// How many answers there were when the latest hint came.
    pub hinted_after: usize,
    /// The user's own clauses, without those that have a hidden variable.
    pub clauses: Vec<Term>,
    /// The written precondition, where it is taken as given.
    pub requires: Option<Vec<Term>>,
    /// Inputs from the solver, as sampling may never meet `assume` and `requires`.
    pub witnesses: Vec<Behavior>,
    /// What a bare input must meet to be shown, and what a whole behavior must.
    conditions: [Term; 2],
}

impl Setting {
    pub fn new(problem: &Problem) -> Result<Setting, ProblemError> {
        let (theory, is_audit) = (problem.theory.clone(), problem.settings.task == Task::Audit);
        if is_audit && theory.specification == Specification::default() {
            return Err(ProblemError::NothingToAudit(theory.name));
        }
        let mut clauses = if has_written_clauses(&theory) {
            Vocabulary::of(&theory, &problem.work)?.clauses
        } else {
            theory.predicates.clone()
        };
        clauses.retain(Term::is_closed);
        let requires = problem.given_requires().filter(|_| !is_audit || !problem.is_contract()).map(<[Term]>::to_vec);
        let condition = |slots| Term::and(requires.iter().flatten().cloned().chain([theory.assumption(slots)]));
        let witness = |wanted: &Term| {
            let mut solver = Solver::hasty(&problem.slots, &problem.work);
            let query = std::slice::from_ref(wanted);
            let found =
                solver.find_short(query).behavior().or_else(|| solver.find(query).behavior())?.prefix(problem.inputs);
            Some(shrink(&found, &problem.slots, &mut |input| holds(wanted, input)))
        };
        let mut sampler = Sampler::new(&theory, 0);
        let is_light = |input: &Behavior| crate::ask::ease::magnitude_in(&problem.slots, &input.0) <= 4;
        let light: Vec<Behavior> =
            (0..300).map(|_| sampler.behavior(problem.inputs, Scale::Small)).filter(is_light).collect();
        let is_rare = |wanted: &Term| light.iter().filter(|input| holds(wanted, input)).count() < 5;
        let wanted = [condition(problem.inputs), Term::and([condition(problem.inputs), theory.specification.pre()])];
        let witnesses = wanted
            .iter()
            .take(1 + usize::from(is_audit))
            .filter(|wanted| is_rare(wanted))
            .filter_map(witness)
            .collect();
        let offered = Offered::new(&problem.sources, &theory, &problem.settings.hints);
        Ok(Setting {
            witnesses,
            hints: Hints::new(&theory, &clauses, &offered, &problem.sources.comment()),
            candidates: offered.candidates,
            hinted_after: problem.settings.hints.iter().map(|hint| hint.after).max().unwrap_or(0),
            conditions: [problem.inputs, problem.slots.len()].map(condition),
            slots: problem.slots.clone(),
            inputs: problem.inputs,
            settings: problem.settings.clone(),
            clauses,
            requires,
            theory,
        })
    }

    pub fn is_contract(&self) -> bool {
        self.slots.len() > self.inputs
    }

    pub fn draft(&self) -> Option<&Specification> {
        (self.settings.task == Task::Audit).then_some(&self.theory.specification)
    }

    /// The draft of an audit, then the candidates.
    pub fn drafts(&self) -> impl Iterator<Item = &Specification> {
        self.draft().into_iter().chain(&self.candidates)
    }

    pub fn outputs(&self) -> &[Var] {
        &self.slots[self.inputs..]
    }

    /// The one `bool` output, if there is just one.
    pub fn flag(&self) -> Option<&Var> {
        let mut flags = self.outputs().iter().filter(|var| var.sort.is_bool());
        flags.next().filter(|_| flags.next().is_none())
    }

    /// Whether each answer says only yes or no.
    pub fn is_binary(&self) -> bool {
        self.outputs().iter().all(|var| var.sort.is_bool())
    }

    pub fn condition(&self, slots: usize) -> &Term {
        &self.conditions[usize::from(slots > self.inputs)]
    }

    /// Whether a bare input or a whole behavior may be shown.
    pub fn admits(&self, behavior: &Behavior) -> bool {
        holds(self.condition(behavior.0.len()), behavior) && self.theory.strict_misfit(behavior).is_none()
    }

    /// The same for the same `purpose`, in every run with this seed.
    pub fn seed(&self, purpose: impl Hash) -> u64 {
        let mut hasher = FxHasher::default();
        (self.settings.seed, purpose).hash(&mut hasher);
        hasher.finish()
    }

    /// For a `def` that gives `output`.
    pub fn def_name(&self, output: &Var) -> Name {
        let is_free = |name: &String| {
            self.slots.iter().all(|var| *var.name != **name)
                && self.hints.defs.iter().all(|(def, _)| *def.name != **name)
        };
        (0..).map(|count| format!("{}_of{}", output.name, "_".repeat(count))).find(is_free).unwrap_or_default().into()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    Is(Value),
    Undefined,
    TooSlow,
}

pub fn outcome(term: &Term, row: &Behavior) -> Outcome {
    outcome_within(GUESS_STEPS, term, row)
}

pub fn outcome_within(steps: u64, term: &Term, row: &Behavior) -> Outcome {
    match term.evaluate_with(&row.0, &[], steps) {
        Ok(Some(value)) => Outcome::Is(value),
        Ok(None) if term.sort().is_bool() => Outcome::Is(Value::Bool(false)),
        Ok(None) => Outcome::Undefined,
        Err(_) => Outcome::TooSlow,
    }
}

/// False also where it would take too long to tell.
pub fn holds(formula: &Term, row: &Behavior) -> bool {
    outcome(formula, row) == Outcome::Is(Value::Bool(true))
}
