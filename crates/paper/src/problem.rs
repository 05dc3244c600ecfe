//! What every strategy starts from, and what it must provide.

use logic::{Int, Name, Specification, Status, Term, Theory, Var};
use session::{Answer, Ending, Exhibit, FollowUp, Next, Preview, Settings, Step, View};
use smt::{Cancel, DEFAULT_BOUND, Outcome, Solver, Work};
use syntax::Sources;

use crate::ProblemError;
use crate::evidence::Evidence;

#[derive(Clone)]
pub struct Problem {
    /// The theory, with `--ops`, `--bound` and the other settings in place of its own lines.
    pub theory: Theory,
    pub slots: Vec<Var>,
    /// How many of the slots are inputs.
    pub inputs: usize,
    pub sources: Sources,
    pub settings: Settings,
    pub work: Work,
    /// About the theory's text, each on one line.
    pub warnings: Vec<String>,
}

impl Problem {
    pub fn new(sources: &Sources, settings: &Settings, cancel: Cancel) -> Result<Problem, ProblemError> {
        let mut sources = sources.clone();
        let (mut theory, warnings) = sources.load_with_warnings()?;
        theory.inject = settings.inject.or(theory.inject);
        theory.ops = settings.ops.or(theory.ops);
        theory.bound = settings.bound.or(theory.bound);
        if theory.declarations.is_empty() {
            return Err(ProblemError::NoVariables(theory.name));
        }
        if !settings.clauses.is_empty() {
            let clauses = settings.clauses.iter().map(|clause| sources.formula(&theory, clause));
            let vocabulary = clauses.collect::<Result<_, _>>()?;
            theory = Theory {
                vocabulary,
                grammar: Vec::new(),
                predicates: Vec::new(),
                hidden: None,
                inject: None,
                ..theory
            };
        }
        crate::require_ending(&theory)?;
        let bound = theory.bound.unwrap_or(DEFAULT_BOUND);
        let work = Work {
            cancel,
            bound,
            effort: settings.effort,
            quantifier_free: settings.quantifier_free,
            ..Work::default()
        };
        Ok(Problem {
            slots: theory.slots(),
            inputs: theory.input_count(),
            theory,
            sources,
            settings: settings.clone(),
            warnings: warnings.iter().map(syntax::TheoryError::summary).collect(),
            work,
        })
    }

    /// The guided strategy quantifies one clause at a time, so it would miss what a vocabulary over a declared hidden
    /// variable is written for: several clauses under one quantifier.
    pub fn needs_exhaustive(&self) -> bool {
        let names = || self.theory.hidden.iter().flat_map(|hidden| &hidden.names);
        self.theory.grammar.is_empty() && self.theory.vocabulary.iter().any(|e| names().any(|name| e.mentions(name)))
    }

    /// A behavior that the two judge differently.
    pub fn difference(&self, x: &Specification, y: &Specification) -> Outcome {
        let differ = Term::or([x.pre().iff(y.pre()).negated(), Term::and([x.pre(), x.post().iff(y.post()).negated()])]);
        Solver::new(&self.slots, &self.work).find(&[self.theory.assumption(self.slots.len()), differ])
    }

    pub fn is_contract(&self) -> bool {
        self.slots.len() > self.inputs
    }

    /// The `requires` lines that are taken as given. Those of an unfinished result are only its best guess.
    pub fn given_requires(&self) -> Option<&[Term]> {
        let lines = &self.theory.specification.requires;
        (!lines.is_empty() && self.theory.status.is_none_or(Status::is_finished)).then_some(lines)
    }
}

/// A step before the engine fills in the valuation, the statistics and the notices common to all strategies.
#[derive(Clone)]
pub struct Draft {
    pub step: Step,
    /// The clauses in play, and values for their hidden variables.
    pub clauses: Vec<Term>,
    pub locals: Vec<(Name, Int)>,
}

impl Draft {
    pub fn new(next: Next, view: View, clauses: Vec<Term>) -> Draft {
        Draft { step: Step { next, view, follow_ups: Vec::new(), more: Vec::new() }, clauses, locals: Vec::new() }
    }

    pub fn with_follow_ups(mut self, follow_ups: Vec<FollowUp>) -> Draft {
        self.step.follow_ups = follow_ups;
        self
    }
}

pub fn ending(status: Status, message: impl Into<String>, exhibits: Vec<Exhibit>) -> Next {
    Next::End(Ending { status, message: message.into(), exhibits })
}

pub trait Method {
    /// `answered` counts every answer, also those that gave no evidence.
    fn step(&mut self, evidence: &[Evidence], answered: usize) -> Draft;

    /// What the reason of `next` would decide.
    fn preview(&mut self, evidence: &[Evidence], next: &Evidence) -> Preview;

    /// The answers to `step` that are worth preparing for while the user reads, likeliest first.
    fn likely_answers(&self, _step: &Step, _answers: &[Answer]) -> Vec<Answer> {
        Vec::new()
    }
}
