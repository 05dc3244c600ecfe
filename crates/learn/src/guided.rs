//! The guided strategy: keep the shortest specification that fits the answers, and ask where it is most likely wrong.

use std::rc::Rc;

use logic::{Form, Op, Status, Term};
use paper::evidence::Evidence;
use paper::{Draft, Method, Problem, ProblemError, follow_ups};
use session::{Answer, Ask, FollowUp, Next, Preview, Step, Strategy, Task, Verdict, View};

use crate::hypothesis::{Hypothesis, Memory, Ranking, examples};
use crate::present::{self, audit};
use crate::preview::preview;
use crate::setting::Setting;
use crate::settle::{Choice, Chooser, partial};
use crate::threads::in_parallel;

const MORE_QUESTIONS: usize = 5;
/// While questions go on, a costlier formula only lists the answers, and is not shown.
const LONGEST_SHOWN: u32 = 72;

pub struct Guided {
    problem: Rc<Problem>,
    setting: Setting,
    memory: Memory,
    /// Those of the latest step.
    clauses: Vec<Term>,
}

impl Guided {
    pub fn new(problem: &Rc<Problem>) -> Result<Guided, ProblemError> {
        Ok(Guided {
            problem: problem.clone(),
            setting: Setting::new(problem)?,
            memory: Memory::default(),
            clauses: Vec::new(),
        })
    }

    pub fn tried(&self, evidence: &[Evidence]) -> String {
        crate::settle::tried::summary(&self.setting, evidence)
    }

    pub fn follow_ups(&self, status: Status, answered: usize, clauses: &[Term]) -> Vec<FollowUp> {
        let more = |verb: &str| {
            follow_ups::follow_up(&self.problem, format!("{verb} {MORE_QUESTIONS} more questions"), |settings| {
                settings.least_answers = answered + MORE_QUESTIONS
            })
        };
        match status {
            Status::Settled if self.setting.draft().is_some() || clauses.is_empty() => vec![more("Ask")],
            Status::Settled => {
                let exact = follow_ups::follow_up(
                    &self.problem,
                    "Go on to exact, over the clauses of this result",
                    |settings| {
                        (settings.task, settings.strategy) = (Task::Build, Strategy::Exhaustive);
                        settings.clauses = clauses.iter().map(Term::to_string).collect();
                    },
                );
                vec![more("Ask"), exact]
            }
            Status::Inadequate => vec![more("Try")],
            _ => follow_ups::after_skips(&self.problem, answered),
        }
    }

    /// The lines of the precondition and of the postcondition. Where no short formula fits, those of a partial contract.
    fn learned(&self, hypothesis: &Hypothesis, evidence: &[Evidence], next: &Next) -> [Vec<Term>; 2] {
        let is_short = |guess: &crate::search::Guess| {
            guess.cost <= LONGEST_SHOWN || matches!(next, Next::End(end) if end.status.is_finished())
        };
        match hypothesis.pre().filter(is_short).zip(hypothesis.post(&self.setting).filter(is_short)) {
            Some((pre, post)) if !matches!(next, Next::End(end) if end.status == Status::Inadequate) => {
                [pre, post].map(|guess| guess.term.conjuncts().to_vec())
            }
            _ => partial::contract(&self.setting, hypothesis, evidence),
        }
    }
}

/// The formulas that the connectives of `formula` join. A flag stands for its definition, whose own clauses say more.
fn clauses_of(formula: &Term, clauses: &mut Vec<Term>) {
    match formula.form() {
        Form::Apply(Op::And | Op::Or | Op::Not | Op::Implies | Op::Iff | Op::If, parts) => {
            parts.iter().for_each(|part| clauses_of(part, clauses))
        }
        _ if formula.value().is_none() && !clauses.contains(formula) => clauses.push(formula.clone()),
        _ => {}
    }
}

impl Method for Guided {
    fn step(&mut self, evidence: &[Evidence], answered: usize) -> Draft {
        let (setting, memory, cancel) = (&self.setting, &mut self.memory, &self.problem.work.cancel);
        let hypothesis = &*in_parallel(|| memory.hypothesis(setting, evidence, &|| cancel.is_set()));
        let Choice { next, more, dissent } =
            Chooser { problem: &self.problem, setting, hypothesis, evidence, answered }.choose();
        let (learned, polished) = (self.learned(hypothesis, evidence, &next), |lines| {
            present::specification(setting, hypothesis, evidence, lines)
        });
        let (phase, specification, audit) = if setting.draft().is_some() {
            let (repair, audit) = audit::report(setting, &self.problem.work, hypothesis, evidence, learned, &polished);
            ("audit", repair, Some(audit))
        } else {
            (if setting.is_contract() { "contract" } else { "predicate" }, polished(learned), None)
        };
        let rival = dissent.map(|dissent| present::rival(setting, &dissent));
        self.clauses.clear();
        specification
            .requires
            .iter()
            .chain(&specification.ensures)
            .for_each(|line| clauses_of(line, &mut self.clauses));
        let follow_ups = if let Next::End(ending) = &next {
            self.follow_ups(ending.status, answered, &self.clauses)
        } else {
            Vec::new()
        };
        let has_candidate = hypothesis.relation.as_ref().is_some_and(Ranking::is_drafted);
        let needs_candidates = match &next {
            Next::Ask(_) => !has_candidate && hypothesis.post_foresight.of_last(3) < 2,
            Next::End(ending) => ending.status == Status::Inadequate,
        };
        let view = View { phase, specification, rival, audit, needs_candidates, ..View::default() };
        let mut draft = Draft::new(next, view, self.clauses.clone()).with_follow_ups(follow_ups);
        draft.step.more = more;
        draft
    }

    fn preview(&mut self, evidence: &[Evidence], next: &Evidence) -> Preview {
        preview(&self.problem, &self.clauses, evidence, next, |pending| {
            examples::covered(&self.setting, next, pending.behavior.0.len(), 60)
        })
    }

    fn likely_answers(&self, step: &Step, answers: &[Answer]) -> Vec<Answer> {
        let Next::Ask(question) = &step.next else { return Vec::new() };
        let said = |verdict| Answer::new(&self.setting.theory, question.ask, &question.behavior, verdict);
        let last_output = answers.iter().rfind(|answer| answer.ask == Ask::Output && answer.verdict == Verdict::Yes);
        match question.ask {
            Ask::Example => Vec::new(),
            Ask::Output => vec![
                Answer { only: last_output.is_none_or(|answer| answer.only), ..said(Verdict::Yes) },
                said(Verdict::DontCare),
            ],
            _ => vec![said(Verdict::Yes), said(Verdict::No)],
        }
    }
}
