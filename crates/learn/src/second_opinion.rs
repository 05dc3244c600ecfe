//! The exhaustive strategy on clauses that the user did not choose.
//!
//! `exact` rests on the vocabulary, and the few clauses that come from a bare signature are often too coarse. So the
//! guided strategy must come to the same specification before that word is said.

use std::rc::Rc;

use logic::Status;
use paper::evidence::Evidence;
use paper::exhaustive::Exhaustive;
use paper::{Draft, Method, Problem};
use session::{Answer, Preview, Step};
use smt::Outcome;

use crate::guided::Guided;

const NOTICE: &str =
    "Every class is decided, but its clauses only came from the signature. The guided strategy tests the result.";

pub struct SecondOpinion {
    problem: Rc<Problem>,
    exhaustive: Exhaustive,
    guided: Guided,
}

impl SecondOpinion {
    pub fn new(problem: &Rc<Problem>) -> Result<SecondOpinion, paper::ProblemError> {
        Ok(SecondOpinion {
            problem: problem.clone(),
            exhaustive: Exhaustive::new(problem)?,
            guided: Guided::new(problem)?,
        })
    }
}

impl Method for SecondOpinion {
    fn step(&mut self, evidence: &[Evidence], answered: usize) -> Draft {
        let first = self.exhaustive.step(evidence, answered);
        if first.step.status() != Status::Exact {
            return first;
        }
        let mut second = self.guided.step(evidence, answered);
        let difference = || self.problem.difference(&first.step.view.specification, &second.step.view.specification);
        if second.step.status() == Status::Settled && matches!(difference(), Outcome::None { .. }) {
            return first;
        }
        second.step.view.notices.push(NOTICE.into());
        second
    }

    fn preview(&mut self, evidence: &[Evidence], next: &Evidence) -> Preview {
        self.exhaustive.preview(evidence, next)
    }

    fn likely_answers(&self, step: &Step, answers: &[Answer]) -> Vec<Answer> {
        self.exhaustive.likely_answers(step, answers)
    }
}
