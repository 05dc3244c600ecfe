//! The one way in to every strategy.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use logic::{Int, Name, Status, Term, Theory};
use paper::evidence::Reader;
use paper::exhaustive::Exhaustive;
use paper::vocabulary::has_written_clauses;
use paper::{Adequacy, Draft, Method, Problem, confinement};
use session::{Answer, Ask, Literal, Next, Preview, Question, Settings, Step, Strategy, Task};
use smt::{Cancel, Outcome};
use syntax::Sources;

use super::second_opinion::SecondOpinion;
use crate::clausal::Clausal;
use crate::guided::Guided;

/// Steps kept, so that undo shows the very question that it showed before.
const REMEMBERED: usize = 256;
/// Fewer are kept once their disjunct lists pass this much text.
const REMEMBERED_BYTES: usize = 32 << 20;

/// Owns a Z3 context, so it stays on the thread that made it. That thread needs `limits::STACK_BYTES` of stack.
pub struct Engine {
    problem: Rc<Problem>,
    method: Box<dyn Method>,
    has_second_opinion: bool,
    reader: Reader,
    drafts: VecDeque<(u64, Draft)>,
}

impl Engine {
    pub fn new(sources: &Sources, settings: &Settings, cancel: Cancel) -> Result<Engine, paper::ProblemError> {
        let problem = Rc::new(Problem::new(sources, settings, cancel)?);
        let has_second_opinion = (settings.task, settings.strategy) == (Task::Build, Strategy::Exhaustive)
            && !has_written_clauses(&problem.theory);
        let method: Box<dyn Method> = match settings.task {
            Task::Adequacy => Box::new(Adequacy::new(&problem)?),
            Task::Build if has_second_opinion => Box::new(SecondOpinion::new(&problem)?),
            Task::Build if settings.strategy == Strategy::Exhaustive || problem.needs_exhaustive() => {
                Box::new(Exhaustive::new(&problem)?)
            }
            Task::Build if Clausal::suits(&problem) => Box::new(Clausal::new(&problem)?),
            Task::Build | Task::Audit => Box::new(Guided::new(&problem)?),
        };
        Ok(Engine { problem, method, has_second_opinion, reader: Reader::default(), drafts: VecDeque::new() })
    }

    pub fn theory(&self) -> &Theory {
        &self.problem.theory
    }

    /// The same answers give the same step again, at once. After a cancel, the step means nothing.
    pub fn step(&mut self, answers: &[Answer]) -> Step {
        let Draft { mut step, clauses, locals } = self.draft(answers);
        if let Next::Ask(question) = &step.next {
            step.view.valuation = self.valuation(&clauses, &locals, question);
        }
        step
    }

    /// For a replay: the step after `answers`, but about the stored behavior of `next`.
    pub fn review(&mut self, answers: &[Answer], next: &Answer) -> Step {
        let Draft { mut step, clauses, .. } = self.draft(answers);
        let Some(mut behavior) = next.behavior(self.theory()) else { return step };
        if matches!(next.ask, Ask::Output | Ask::Example) {
            behavior = logic::outputs::with_blank_outputs(&self.problem.slots, behavior);
        }
        let question = Question::new(next.ask, behavior);
        if !matches!(&step.next, Next::Ask(asked) if asked.behavior == question.behavior) {
            step.view.rival = None;
        }
        step.view.valuation = self.valuation(&clauses, &[], &question);
        Step { next: Next::Ask(question), follow_ups: Vec::new(), ..step }
    }

    /// What `next` would decide through its `because` or `clauses`. Its verdict is ignored.
    pub fn preview(&mut self, answers: &[Answer], next: &Answer) -> Preview {
        let (evidence, mut notices) = self.reader.read(&self.problem, answers);
        match self.reader.one(&self.problem, answers.len(), next, &mut notices) {
            Some(next) if next.reason.is_some() => self.method.preview(&evidence, &next),
            _ => Preview::default(),
        }
    }

    /// Works out one step that a likely next answer needs. Returns whether there are more.
    pub fn think_ahead(&mut self, answers: &[Answer]) -> bool {
        let step = self.draft(answers).step;
        let futures =
            self.method.likely_answers(&step, answers).into_iter().map(|answer| [answers, &[answer]].concat());
        let unknown: Vec<Vec<Answer>> = futures.filter(|future| self.remembered(key(future)).is_none()).collect();
        unknown.first().map(|future| self.draft(future));
        unknown.len() > 1
    }

    fn remembered(&self, key: u64) -> Option<&Draft> {
        self.drafts.iter().find(|(known, _)| *known == key).map(|(_, draft)| draft)
    }

    fn draft(&mut self, answers: &[Answer]) -> Draft {
        let key = key(answers);
        let mut draft = self.remembered(key).cloned().unwrap_or_else(|| {
            let (evidence, notices) = self.reader.read(&self.problem, answers);
            let mut draft = self.method.step(&evidence, answers.len());
            draft.step.view.notices.extend(notices.into_iter().chain(self.problem.warnings.iter().cloned()));
            draft.step.view.holds_up_to = confinement(&self.problem.theory).or(draft.step.view.holds_up_to);
            self.drafts.push_front((key, draft.clone()));
            let bytes: usize = draft.step.view.cases.iter().map(|case| case.formula.len()).sum();
            self.drafts.truncate((REMEMBERED_BYTES / bytes.max(1)).clamp(4, REMEMBERED));
            draft
        });
        draft.step.view.solver = self.problem.work.statistics.get();
        draft
    }

    fn valuation(&self, clauses: &[Term], locals: &[(Name, Int)], question: &Question) -> Vec<Literal> {
        let literal = |clause: &Term| {
            let truth = clause.truth_with(&question.behavior, locals)?;
            let shown = if question.ask == Ask::Input { clause.as_requirement() } else { clause.clone() };
            let claim = clause.is_closed().then(|| clause.signed(truth).to_string());
            (claim.is_some() || !locals.is_empty()).then(|| Literal { clause: shown.to_string(), truth, claim })
        };
        clauses.iter().filter(|clause| clause.within(question.behavior.0.len())).filter_map(literal).collect()
    }
}

fn key(answers: &[Answer]) -> u64 {
    let mut hasher = DefaultHasher::new();
    answers.hash(&mut hasher);
    hasher.finish()
}

/// Why a recorded result is not what its answers give.
#[derive(Debug, thiserror::Error)]
pub enum Mismatch {
    #[error(transparent)]
    Unreadable(paper::ProblemError),
    #[error("the session ended as {was}, but its answers now end as {is}")]
    Status { was: Status, is: Status },
    #[error("the recorded result and the rebuilt one differ on {0}")]
    Differs(String),
    #[error("the recorded result and the rebuilt one could not be compared: {0}")]
    Undecided(smt::GaveUp),
    #[error("the recorded result does not fit answer {answer}: {fault}")]
    Misfit { answer: usize, fault: String },
}

/// Whether `answers` bear out the `recorded` result.
///
/// An exhaustive result is rebuilt and compared by meaning, because Z3 versions differ in text. A guided one need only
/// fit every answer: which formula is preferred, and when to stop, change from release to release.
pub fn verify_recording(engine: &mut Engine, answers: &[Answer], recorded: &Theory) -> Result<(), Mismatch> {
    let Some(was) = recorded.status.filter(|status| engine.problem.settings.task.is_result(*status)) else {
        return Ok(());
    };
    if was == Status::Settled || engine.has_second_opinion {
        let (evidence, _) = engine.reader.read(&engine.problem, answers);
        if !evidence.iter().any(|evidence| evidence.is_allowed().is_some()) {
            return Err(Mismatch::Status { was, is: Status::Stopped });
        }
        let setting = crate::setting::Setting::new(&engine.problem).map_err(Mismatch::Unreadable)?;
        let misfit = |evidence| {
            Some((evidence, crate::present::audit::contradiction(&setting, &recorded.specification, evidence)?))
        };
        return evidence
            .iter()
            .find_map(misfit)
            .map_or(Ok(()), |(evidence, fault)| Err(Mismatch::Misfit { answer: evidence.answer + 1, fault }));
    }
    let step = engine.step(answers);
    let (problem, old, new) = (&engine.problem, &recorded.specification, &step.view.specification);
    if was != step.status() {
        return Err(Mismatch::Status { was, is: step.status() });
    }
    match (old != new).then(|| problem.difference(old, new)) {
        None | Some(Outcome::None { .. }) => Ok(()),
        Some(Outcome::Found(witness)) => Err(Mismatch::Differs(problem.theory.describe(&witness.behavior))),
        Some(Outcome::Unknown(reason)) => Err(Mismatch::Undecided(reason)),
    }
}
