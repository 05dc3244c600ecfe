//! The paper's MakeAdequate: does some class of the vocabulary hold both verdicts, and what would split it?
//!
//! The user answers about the finer classes of the equivalence theory. A contract's precondition comes first.

mod amend;
mod beyond;
mod candidates;
mod conclusion;
mod correction;
mod phase;
mod suspects;
mod table;

use std::rc::Rc;

use beyond::Beyond;
use conclusion::Conclusion;
use logic::{Behavior, Term};
use phase::{Heard, Phase};
use session::{Ask, Next, Preview, Question, Strategy};
use smt::Work;
use table::Features;

use crate::evidence::{Evidence, Label, Mark};
use crate::exhaustive::{Learner, Scope, Turn};
use crate::vocabulary::{EquivalenceTheory, Vocabulary, has_written_clauses};
use crate::{Draft, Method, Problem};

pub use amend::confinement;

/// Classes multiply with each cell, and three cells are enough to have a first, a middle and a last.
const DEFAULT_BOUND: usize = 3;

pub struct Adequacy {
    problem: Rc<Problem>,
    vocabulary: Vec<Term>,
    /// The vocabulary, then the equivalence theory at the bound.
    clauses: Vec<Term>,
    candidates: Vec<Term>,
    /// `None` if the equivalence theory is the same at every size.
    bound: Option<usize>,
    pre: Option<Phase>,
    /// With the precondition that it was made for.
    post: Option<(Term, Phase)>,
}

impl Adequacy {
    pub fn new(problem: &Rc<Problem>) -> Result<Adequacy, crate::ProblemError> {
        let theory = &problem.theory;
        if !has_written_clauses(theory) {
            return Err(crate::ProblemError::NoVocabulary(theory.name.clone()));
        }
        let Vocabulary { clauses: vocabulary, hidden, .. } = Vocabulary::of(theory, &problem.work)?;
        if let Some(name) =
            hidden.iter().flat_map(|hidden| &hidden.names).find(|name| vocabulary.iter().any(|c| c.mentions(name)))
        {
            return Err(crate::ProblemError::HiddenAdequacy(name.clone()));
        }
        let equivalence = EquivalenceTheory::of(theory, &problem.work)?;
        let bound = equivalence.grows().then(|| theory.bound.unwrap_or(DEFAULT_BOUND));
        let problem = Rc::new(Problem {
            work: Work { bound: bound.unwrap_or(problem.work.bound), ..problem.work.clone() },
            ..(**problem).clone()
        });
        let mut adequacy = Adequacy {
            clauses: equivalence.refining(theory, &vocabulary, bound.unwrap_or(0), &problem.work)?,
            candidates: candidates::candidates(theory, &equivalence.families),
            problem,
            vocabulary,
            bound,
            pre: None,
            post: None,
        };
        if adequacy.problem.is_contract() && adequacy.problem.given_requires().is_none() {
            adequacy.pre = Some(adequacy.phase(adequacy.problem.inputs, Term::bool(true)));
        }
        Ok(adequacy)
    }

    fn phase(&self, width: usize, pre: Term) -> Phase {
        let theory = &self.problem.theory;
        let within =
            |formulas: &[Term]| formulas.iter().filter(|formula| formula.within(width)).cloned().collect::<Vec<_>>();
        let domain = Term::and([theory.assumption(width), pre]);
        let limit = self.bound.map(|bound| amend::within_bound(theory, width, bound));
        let clauses = within(&self.clauses);
        let features = Features::new(&clauses, within(&self.vocabulary).len(), within(&self.candidates).into_iter());
        let scope = Scope {
            problem: self.problem.clone(),
            clauses,
            width,
            domain: Term::and(limit.into_iter().chain([domain.clone()])),
        };
        let beyond = self.bound.map(|bound| Beyond::new(&scope, domain, bound));
        Phase::new(scope, features, beyond)
    }

    fn post_phase(&mut self, pre: Term) -> &mut Phase {
        let kept = self.post.take().filter(|(known, _)| *known == pre);
        let phase = kept.unwrap_or_else(|| (pre.clone(), self.phase(self.problem.slots.len(), pre)));
        &mut self.post.insert(phase).1
    }

    fn heard(&self, evidence: &[Evidence], is_pre: bool, answered: usize) -> Heard {
        let problem = &self.problem;
        let label = |one: &Evidence| if is_pre { one.about_input(problem.inputs) } else { one.about_behavior(problem) };
        let width = if is_pre { problem.inputs } else { problem.slots.len() };
        Heard {
            labels: evidence.iter().filter_map(label).collect(),
            asked: evidence.iter().map(|one| one.behavior.prefix(width)).collect(),
            wants_more: !is_pre && answered < problem.settings.least_answers,
        }
    }

    /// What the user is in for, to be said before the first question of a phase.
    fn announcement(&mut self, is_pre: bool) -> String {
        let count = match self.pre.as_ref().filter(|_| is_pre).map(Phase::class_count) {
            Some(inputs) => {
                format!("{inputs} of input and {} of behavior", self.post_phase(Term::bool(true)).class_count())
            }
            None => self.post.as_ref().map(|(_, phase)| phase.class_count()).unwrap_or_default(),
        };
        let sizes = self.bound.map(|bound| format!(" up to size {bound}")).unwrap_or_default();
        let plan = match self.problem.settings.strategy {
            Strategy::Exhaustive => "Each needs an answer; a partial assignment gives many at once.",
            Strategy::Guided => "Only the likeliest splits are asked, which is no proof.",
        };
        format!("The equivalence theory{sizes} has {count}. {plan}")
    }

    fn question(&mut self, behavior: Behavior, is_pre: bool, is_first: bool) -> Next {
        let note = match self.bound.filter(|bound| behavior.longest_array() > *bound) {
            Some(bound) => Some(format!("This tests the correction beyond size {bound}.")),
            None => is_first.then(|| self.announcement(is_pre)),
        };
        Next::Ask(Question { note, ..Question::new(if is_pre { Ask::Input } else { Ask::Verdict }, behavior) })
    }
}

impl Method for Adequacy {
    fn step(&mut self, evidence: &[Evidence], answered: usize) -> Draft {
        let problem = self.problem.clone();
        let mut conclusion = Conclusion::new(&problem, self.bound);
        for is_pre in [true, false] {
            let heard = self.heard(evidence, is_pre, answered);
            let phase = if is_pre { self.pre.as_mut() } else { Some(self.post_phase(conclusion.pre())) };
            let Some(phase) = phase else { continue };
            let (mut standing, clauses) = (phase.advance(&heard), phase.scope().clauses.clone());
            let turn = std::mem::replace(&mut standing.turn, Turn::Done);
            conclusion.add(standing, is_pre);
            let (next, follow_ups) = match turn {
                Turn::Ask(behavior, _) => (self.question(behavior, is_pre, heard.labels.is_empty()), Vec::new()),
                Turn::Clash(exhibits) => conclusion.clash(exhibits),
                Turn::GaveUp(query, reason) => conclusion.gave_up(&query, &reason.to_string()),
                Turn::Done | Turn::Skipped => {
                    conclusion.has_gaps |= matches!(turn, Turn::Skipped);
                    continue;
                }
            };
            return Draft::new(next, conclusion.view(), clauses).with_follow_ups(follow_ups);
        }
        let (next, follow_ups) = conclusion.ending(answered);
        Draft::new(next, conclusion.view(), self.clauses.clone()).with_follow_ups(follow_ups)
    }

    fn preview(&mut self, evidence: &[Evidence], next: &Evidence) -> Preview {
        let is_pre = next.ask == Ask::Input;
        let mut labels = self.heard(evidence, is_pre, 0).labels;
        let phase = if is_pre { self.pre.as_mut() } else { self.post.as_mut().map(|(_, phase)| phase) };
        let Some(phase) = phase.filter(|phase| phase.scope().domain.holds(&next.behavior)) else {
            return Preview::default();
        };
        labels.retain(|label| phase.scope().domain.holds(&label.behavior));
        let (behavior, reason) = (next.behavior.clone(), next.reason.clone());
        phase.learner.preview(&labels, &Label { answer: next.answer, behavior, mark: Mark::Yes, reason })
    }
}
