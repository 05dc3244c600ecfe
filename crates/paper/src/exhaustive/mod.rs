//! The paper's ConstructFormula: one question for each satisfiable class, first for the precondition.
//!
//! [`Exhaustive`] runs one [`Learner`] for each formula. `ground.rs` is the one for clauses with no hidden variable,
//! and `hidden.rs` the one for the rest.

mod constraints;
mod decisions;
mod enumeration;
mod formula;
mod ground;
mod hidden;
mod minimised;
mod quantify;
mod realised;
mod rules;

use std::rc::Rc;

use hidden::HiddenLearner;
use logic::{Behavior, Facts, Int, Name, Specification, Status, Term};
use session::{Ask, Case, Classes, Exhibit, Next, Preview, Question, Strategy, View};
use smt::{Outcome, Solver};

use crate::evidence::{Evidence, Label, Mark};
use crate::feasibility::{input_without_output, output_for, pinned};
use crate::vocabulary::Vocabulary;
use crate::{Draft, Method, Problem, ending, follow_ups};

pub use enumeration::Enumeration;
pub use ground::GroundLearner;

const GUESS: &str =
    "The disjunct list is long, so until the end the formula is only a short one that fits the answers.";

/// The clauses and behaviors that one formula is built over: a precondition, a postcondition or a predicate.
#[derive(Clone)]
pub struct Scope {
    pub problem: Rc<Problem>,
    pub clauses: Vec<Term>,
    /// How many slots a behavior has: the inputs alone for a precondition.
    pub width: usize,
    /// Behaviors outside this are never shown, and are don't-cares.
    pub domain: Term,
}

impl Scope {
    /// What a formula may take for granted. An `assume` about outputs is not exported, so it is no guard.
    fn facts(&self) -> Facts {
        Facts::of(&Term::and(self.domain.conjuncts().iter().filter(|line| line.within(self.problem.inputs)).cloned()))
    }

    /// Whether a claim about arrays up to `size` would be about nothing.
    fn is_empty_up_to(&self, size: usize) -> bool {
        let mut solver = Solver::hasty(&self.problem.slots[..self.width], &self.problem.work);
        matches!(solver.find_up_to(size, std::slice::from_ref(&self.domain)), Outcome::None { .. })
    }
}

pub enum Turn {
    /// The behavior to ask about, with the values of the hidden variables at which the screen shows its clauses.
    Ask(Behavior, Vec<(Name, Int)>),
    Done,
    /// Nothing is left to ask, but some classes were skipped, by the user or for the solver.
    Skipped,
    /// The clauses cannot tell these apart, yet their verdicts differ.
    Clash(Vec<Exhibit>),
    /// The query, and why there is no answer to it.
    GaveUp(String, Obstacle),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Obstacle {
    #[error(transparent)]
    Solver(#[from] smt::GaveUp),
    #[error("there are too many")]
    TooManyValuations,
    #[error("the valuations of a behavior could not be listed")]
    Unlisted,
    #[error("no clause bounds a hidden variable; add clauses such as `0 <= i` and `i < n`")]
    Unbounded,
    #[error("it is wrong on {0}")]
    WrongOn(String),
    #[error("it keeps meeting new classes")]
    NewClasses,
}

pub struct Progress {
    pub turn: Turn,
    /// The simplified formula, as lines that all hold.
    pub lines: Vec<Term>,
    /// Whether `lines` only fit the answers so far, and may also hold on classes that have no answer yet.
    pub is_guess: bool,
    pub cases: Vec<Case>,
    pub classes: Classes,
    /// The array size up to which Z3 showed that no class is missing. `None` if it showed that for all sizes.
    pub up_to: Option<usize>,
}

/// Builds one formula from labels.
pub trait Learner {
    fn scope(&self) -> &Scope;
    fn advance(&mut self, labels: &[Label]) -> Progress;
    fn preview(&mut self, labels: &[Label], next: &Label) -> Preview;
}

pub struct Exhaustive {
    problem: Rc<Problem>,
    vocabulary: Vocabulary,
    notices: Vec<String>,
    pre: Option<Box<dyn Learner>>,
    /// Made anew when the precondition changes, since that is its domain.
    post: Option<Box<dyn Learner>>,
}

impl Exhaustive {
    pub fn new(problem: &Rc<Problem>) -> Result<Exhaustive, crate::ProblemError> {
        let vocabulary = Vocabulary::of(&problem.theory, &problem.work)?;
        let outside = vocabulary.clauses.iter().filter(|_| problem.work.quantifier_free).filter_map(|clause| {
            let cause = vocabulary.outside_fragment(clause)?;
            Some(format!("`{clause}` is outside the array property fragment, so a size bound applies: {cause}"))
        });
        let notices = vocabulary.shortfall.iter().cloned().chain(outside).collect();
        if vocabulary.clauses.is_empty() {
            return Err(crate::ProblemError::NoClauses(vocabulary.shortfall));
        }
        let mut exhaustive = Exhaustive { problem: problem.clone(), vocabulary, notices, pre: None, post: None };
        if problem.settings.strategy == Strategy::Guided {
            exhaustive.notices.push("The vocabulary has a hidden variable, so the strategy is exhaustive.".into());
        }
        if problem.is_contract() && problem.given_requires().is_none() {
            exhaustive.pre = Some(exhaustive.learner(problem.inputs, problem.theory.assumption(problem.inputs)));
        }
        Ok(exhaustive)
    }

    fn learner(&self, width: usize, domain: Term) -> Box<dyn Learner> {
        let clauses: Vec<Term> =
            self.vocabulary.clauses.iter().filter(|clause| clause.within(width)).cloned().collect();
        let mut hidden = self.vocabulary.hidden.clone();
        hidden
            .iter_mut()
            .for_each(|hidden| hidden.names.retain(|name| clauses.iter().any(|clause| clause.mentions(name))));
        let scope = Scope { problem: self.problem.clone(), clauses, width, domain };
        match hidden.filter(|hidden| !hidden.names.is_empty()) {
            Some(hidden) => Box::new(HiddenLearner::new(scope, hidden)),
            None => Box::new(GroundLearner::new(scope)),
        }
    }

    fn labels(&self, evidence: &[Evidence], scope: &Scope) -> Vec<Label> {
        evidence
            .iter()
            .filter_map(|evidence| self.label(evidence, scope))
            .filter(|label| scope.domain.holds(&label.behavior))
            .collect()
    }

    fn label(&self, evidence: &Evidence, scope: &Scope) -> Option<Label> {
        match scope.width < self.problem.slots.len() {
            true => evidence.about_input(self.problem.inputs),
            false => evidence.about_behavior(&self.problem),
        }
    }

    fn advance(&self, learner: &mut dyn Learner, evidence: &[Evidence]) -> Progress {
        learner.advance(&self.labels(evidence, learner.scope()))
    }

    /// The step for one phase. `requires` is `None` while the precondition is being built.
    fn draft(&self, scope: &Scope, progress: Progress, requires: Option<Vec<Term>>, answered: usize) -> Draft {
        let problem = &self.problem;
        let Progress { turn, lines, is_guess, cases, classes, up_to } = progress;
        let (phase, ask, specification) = match requires {
            None => ("precondition", Ask::Input, Specification { requires: lines, ensures: Vec::new() }),
            Some(requires) => {
                let phase = if problem.is_contract() { "postcondition" } else { "predicate" };
                (phase, Ask::Verdict, Specification { requires, ensures: lines })
            }
        };
        let decided = classes.yes + classes.no;
        let progress =
            decided as f64 / (decided + classes.skipped + classes.open + usize::from(!classes.complete)).max(1) as f64;
        let view = View {
            phase,
            cases,
            specification,
            classes: Some(classes),
            progress,
            holds_up_to: up_to,
            notices: self.notices.iter().cloned().chain(is_guess.then(|| GUESS.into())).collect(),
            ..View::default()
        };
        let mut locals = Vec::new();
        let (next, follow_ups) = match turn {
            Turn::Ask(behavior, hidden) => {
                locals = hidden;
                (Next::Ask(Question::new(ask, behavior)), Vec::new())
            }
            Turn::Done if up_to.is_some_and(|size| scope.is_empty_up_to(size)) => {
                let message =
                    "Every allowed behavior is past the size bound, so classes may be missing. Raise --bound.";
                (ending(Status::Stopped, message, Vec::new()), follow_ups::after_bounded_result(problem))
            }
            Turn::Done if decided + classes.skipped == 0 && view.cases.is_empty() => (
                ending(Status::Exact, "No behavior is left to ask about: check `assume` and `requires`.", Vec::new()),
                Vec::new(),
            ),
            Turn::Done => (ending(Status::Exact, "", Vec::new()), Vec::new()),
            Turn::Skipped if classes.skipped == 0 => {
                let message = "A query that the solver gave up on was skipped, so classes may be missing.";
                (ending(Status::Stopped, message, Vec::new()), follow_ups::after_giving_up(problem))
            }
            Turn::Skipped => {
                let message = format!("{} skipped class(es) remain, and count as no.", classes.skipped);
                (ending(Status::Stopped, message, Vec::new()), follow_ups::after_skips(problem, answered))
            }
            Turn::Clash(exhibits) => {
                let message = match &exhibits[..] {
                    [x, y] if ask == Ask::Input && x.behavior == y.behavior => {
                        "This input is allowed in one answer and not in another, so the answers are not feasible."
                    }
                    _ => "No clause tells these apart, but their verdicts differ. Change an answer, or add a clause.",
                };
                (ending(Status::Inadequate, message, exhibits), follow_ups::after_clash(problem, &self.vocabulary))
            }
            Turn::GaveUp(query, reason) => {
                let message = format!("The solver gave up on {query}: {reason}. Every answer is kept.");
                (ending(Status::Failed, message, Vec::new()), follow_ups::after_giving_up(problem))
            }
        };
        Draft { locals, ..Draft::new(next, view, scope.clauses.clone()).with_follow_ups(follow_ups) }
    }

    /// What is wrong with a contract whose classes are all decided.
    fn fault(&self, evidence: &[Evidence], specification: &Specification) -> Option<Next> {
        let Problem { theory, slots, inputs, work, .. } = &*self.problem;
        let (pre, post) = (specification.pre(), specification.post());
        let answered: Vec<Behavior> = evidence.iter().map(|evidence| evidence.behavior.clone()).collect();
        if let Some(behavior) = input_without_output(theory, &pre, &post, &answered, work) {
            let message = "This input is allowed but has no allowed output, so the contract is not feasible.";
            return Some(ending(
                Status::Inadequate,
                message,
                vec![Exhibit { caption: "no output".into(), behavior, answer: None }],
            ));
        }
        let mut solver = Solver::hasty(slots, work);
        evidence.iter().filter(|evidence| evidence.only && pre.holds(&evidence.behavior)).take(50).find_map(
            |evidence| {
                let other = Term::and([
                    theory.assumption(slots.len()),
                    post.clone(),
                    pinned(slots, &evidence.behavior).negated(),
                ]);
                let behavior = output_for(&mut solver, slots, &evidence.behavior.prefix(*inputs), &other).behavior()?;
                let exhibits = vec![
                    evidence.about_behavior(&self.problem)?.exhibit(),
                    Exhibit { caption: "also allowed".into(), behavior, answer: None },
                ];
                let message =
                    "The first output was given as the only right one, but the clauses cannot rule out the second.";
                Some(ending(Status::Inadequate, message, exhibits))
            },
        )
    }
}

impl Method for Exhaustive {
    fn step(&mut self, evidence: &[Evidence], answered: usize) -> Draft {
        let problem = self.problem.clone();
        let mut requires = problem.given_requires().unwrap_or_default().to_vec();
        let mut before = None;
        if let Some(mut pre) = self.pre.take() {
            let progress = self.advance(&mut *pre, evidence);
            let goes_on = matches!(progress.turn, Turn::Done | Turn::Skipped);
            let draft = self.draft(pre.scope(), progress, None, answered);
            self.pre = Some(pre);
            if !goes_on {
                return draft;
            }
            requires = draft.step.view.specification.requires.clone();
            before = Some(draft.step);
        }
        let domain = Term::and([problem.theory.assumption(problem.slots.len())].into_iter().chain(requires.clone()));
        let kept = self.post.take().filter(|post| post.scope().domain == domain);
        let mut post = kept.unwrap_or_else(|| self.learner(problem.slots.len(), domain));
        let progress = self.advance(&mut *post, evidence);
        let mut draft = self.draft(post.scope(), progress, Some(requires), answered);
        self.post = Some(post);
        let step = &mut draft.step;
        step.view.holds_up_to = step.view.holds_up_to.or(before.as_ref().and_then(|pre| pre.view.holds_up_to));
        if step.status() != Status::Exact {
            return draft;
        }
        if let Some(unfinished) = before.filter(|pre| pre.status() != Status::Exact) {
            (step.next, step.follow_ups) = (unfinished.next, unfinished.follow_ups);
        } else if let Some(fault) =
            problem.is_contract().then(|| self.fault(evidence, &step.view.specification)).flatten()
        {
            (step.next, step.follow_ups) = (fault, follow_ups::after_clash(&problem, &self.vocabulary));
        } else if step.view.holds_up_to.is_some() {
            step.follow_ups = follow_ups::after_bounded_result(&problem);
        }
        draft
    }

    fn preview(&mut self, evidence: &[Evidence], next: &Evidence) -> Preview {
        let is_pre = next.ask == Ask::Input;
        let Some(mut learner) = (if is_pre { &mut self.pre } else { &mut self.post }).take() else {
            return Preview::default();
        };
        let label = Label {
            answer: next.answer,
            behavior: next.behavior.clone(),
            mark: Mark::Yes,
            reason: next.reason.clone(),
        };
        let preview = learner.preview(&self.labels(evidence, learner.scope()), &label);
        *(if is_pre { &mut self.pre } else { &mut self.post }) = Some(learner);
        preview
    }
}
