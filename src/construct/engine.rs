//! The one way in to every strategy.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use super::adequacy::{Adequacy, confinement};
use super::evidence::Reader;
use super::exhaustive::Exhaustive;
use super::guided::Guided;
use super::problem::{Draft, Method, Problem};
use super::second_opinion::SecondOpinion;
use super::{Answer, Ask, Literal, Next, Preview, Question, Settings, Step, Strategy, Task};
use crate::language::{Expr, Int, Name, Sources, Status, Theory};
use crate::smt::{Cancel, Outcome};
use crate::vocabulary::has_own_clauses;

/// Steps kept, so that undo shows the very question that it showed before.
const REMEMBERED: usize = 256;
/// Fewer are kept once their disjunct lists pass this much text.
const REMEMBERED_BYTES: usize = 32 << 20;

/// Owns a Z3 context, so it stays on the thread that made it. That thread needs `limits::STACK_BYTES` of stack.
pub struct Engine {
    problem: Rc<Problem>,
    method: Box<dyn Method>,
    reader: Reader,
    drafts: VecDeque<(u64, Draft)>,
}

impl Engine {
    /// The error is ready to print.
    pub fn new(sources: &Sources, settings: &Settings, cancel: Cancel) -> Result<Engine, String> {
        let problem = Rc::new(Problem::new(sources, settings, cancel)?);
        let method: Box<dyn Method> = match settings.task {
            Task::Adequacy => Box::new(Adequacy::new(&problem)?),
            Task::Build if settings.strategy == Strategy::Exhaustive && !has_own_clauses(&problem.theory) => {
                Box::new(SecondOpinion::new(&problem)?)
            }
            Task::Build if settings.strategy == Strategy::Exhaustive || problem.needs_exhaustive() => {
                Box::new(Exhaustive::new(&problem)?)
            }
            Task::Build | Task::Audit => Box::new(Guided::new(&problem)?),
        };
        Ok(Engine { problem, method, reader: Reader::default(), drafts: VecDeque::new() })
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
        if next.ask == Ask::Output {
            behavior = super::outputs::with_blank_outputs(&self.problem, behavior);
        }
        let question = Question { ask: next.ask, behavior, note: None };
        if !matches!(&step.next, Next::Ask(asked) if asked.behavior == question.behavior) {
            step.view.rival = None;
        }
        step.view.valuation = self.valuation(&clauses, &[], &question);
        Step { next: Next::Ask(question), offers: Vec::new(), ..step }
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
            draft.step.view.notices.extend(notices);
            draft.step.view.holds_up_to = confinement(&self.problem.theory).or(draft.step.view.holds_up_to);
            self.drafts.push_front((key, draft.clone()));
            let bytes: usize = draft.step.view.cases.iter().map(|case| case.formula.len()).sum();
            self.drafts.truncate((REMEMBERED_BYTES / bytes.max(1)).clamp(4, REMEMBERED));
            draft
        });
        draft.step.view.solver = self.problem.work.statistics.get();
        draft
    }

    fn valuation(&self, clauses: &[Expr], locals: &[(Name, Int)], question: &Question) -> Vec<Literal> {
        let hidden = |clause: &Expr| {
            let mut names = Vec::new();
            clause.visit(&mut |e| names.extend(if let Expr::Local(name) = e { Some(name) } else { None }));
            names.into_iter().any(|name| clause.mentions(name))
        };
        let literal = |clause: &Expr| {
            let truth = clause.truth_with(&question.behavior, locals)?;
            let shown = if question.ask == Ask::Input { clause.as_requirement() } else { clause.clone() };
            let claim = (!hidden(clause)).then(|| clause.clone().signed(truth).to_string());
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

/// Whether `answers` still give the `recorded` result. Meanings are compared, because Z3 versions differ in text.
pub fn verify_recording(engine: &mut Engine, answers: &[Answer], recorded: &Theory) -> Result<(), String> {
    let step = engine.step(answers);
    let is_result = |status: &Status| engine.problem.settings.task.is_result(*status);
    let (was, is) = (recorded.status.filter(is_result), step.status());
    if was.is_some_and(|was| was != is) {
        return Err(format!("the session ended as {}, but its answers now end as {is}", was.unwrap_or(is)));
    }
    if was.is_none() {
        return Ok(());
    }
    let (problem, old, new) = (&engine.problem, &recorded.specification, &step.view.specification);

    if old == new {
        return Ok(());
    }
    match problem.difference(old, new) {
        Outcome::None { .. } => Ok(()),
        Outcome::Found(witness) => Err(format!(
            "the recorded result and the rebuilt one differ on {}",
            problem.theory.describe(&witness.behavior)
        )),
        Outcome::Unknown(reason) => {
            Err(format!("the recorded result and the rebuilt one could not be compared: {reason}"))
        }
    }
}
