//! The guided strategy: keep the shortest specification that fits the answers, and ask where its rivals disagree.

mod asked;
mod audit;
mod bank;
mod belief;
mod checks;
mod choose;
mod idioms;
mod learn;
mod present;
mod probes;
mod slips;
mod survey;

#[cfg(test)]
mod tests;

use std::rc::Rc;

use logic::rewrite::tidy;
use logic::{Facts, Form, Op, Status, Term};
use paper::evidence::{Evidence, Mark};
use paper::{Draft, Method, Problem, offers};
use rustc_hash::FxHashSet;
use session::{Answer, Ask, Case, Next, Offer, Preview, Step, Strategy, Task, Verdict, View};

use self::bank::Bank;
use self::belief::{Belief, Start};
use self::choose::{Choice, Chooser, Memory};
use self::probes::Domain;

pub use self::audit::contradiction;

const MORE_QUESTIONS: usize = 5;

pub struct Guided {
    bank: Bank,
    domain: Domain,
    /// For the precondition and the postcondition. Empty except in an audit.
    starts: [Start; 2],
    memory: Memory,
    /// Those of the latest step.
    clauses: Vec<Term>,
}

impl Guided {
    pub fn new(problem: &Rc<Problem>) -> Result<Guided, paper::ProblemError> {
        let is_known = |sort: &logic::Sort| !sort.has_range() && (sort.is_scalar() || sort.is_number_array());
        if let Some(var) = problem.slots.iter().find(|var| !is_known(&var.sort) || var.resizable) {
            return Err(paper::ProblemError::Unguided(var.name.clone(), var.sort.clone()));
        }
        let mut bank = Bank::new(problem)?;
        let (draft, mut starts) = (&problem.theory.specification, <[Start; 2]>::default());
        if problem.settings.task == Task::Audit {
            if draft.requires.is_empty() && draft.ensures.is_empty() {
                return Err(paper::ProblemError::NothingToAudit(problem.theory.name.clone()));
            }
            starts = [&draft.requires, &draft.ensures].map(|lines| audit::start(&mut bank, lines));
        }
        Ok(Guided { bank, domain: Domain::new(problem), starts, memory: Memory::default(), clauses: Vec::new() })
    }

    /// The clauses that the formulas use, without a flag's definition, whose own clauses say more.
    fn clauses_in_play(&self, belief: &Belief) -> Vec<Term> {
        let items = belief.concepts().flat_map(|concept| concept.best.lines.iter().flatten());
        let mut clauses: Vec<Term> = Vec::new();
        for clause in items.map(|item| self.bank.arena.expr(item.literal.node)) {
            let clause = match clause.form() {
                Form::Apply(Op::Iff, [flag, _]) if !belief.flags.is_empty() && matches!(flag.form(), Form::Var(_)) => {
                    flag.clone()
                }
                _ => clause,
            };
            if !clauses.contains(&clause) {
                clauses.push(clause);
            }
        }
        clauses
    }

    fn offers(&self, status: Status, answered: usize) -> Vec<Offer> {
        let problem = &*self.domain.problem;
        let exact = |label: &str, clauses: Vec<String>| {
            offers::offer(problem, label, |settings| {
                (settings.task, settings.strategy, settings.clauses) = (Task::Build, Strategy::Exhaustive, clauses)
            })
        };
        let more = |label: String| {
            offers::offer(problem, label, |settings| settings.least_answers = answered + MORE_QUESTIONS)
        };
        match status {
            Status::Settled if problem.settings.task == Task::Audit || self.clauses.is_empty() => {
                vec![more(format!("Ask {MORE_QUESTIONS} more questions"))]
            }
            Status::Settled => {
                let clauses = self.clauses.iter().map(Term::to_string).collect();
                vec![
                    more(format!("Ask {MORE_QUESTIONS} more questions")),
                    exact("Go on to exact, over the clauses of this result", clauses),
                ]
            }
            Status::Inadequate => vec![more(format!("Try {MORE_QUESTIONS} more questions"))],
            _ => offers::after_skips(problem, answered),
        }
    }
}

impl Method for Guided {
    fn step(&mut self, evidence: &[Evidence], answered: usize) -> Draft {
        let belief = Belief::learn(&mut self.bank, &self.domain, &self.starts, evidence);
        let Guided { bank, domain, starts, memory, .. } = self;
        let Choice { next, rival, progress } =
            Chooser { bank, domain, starts, memory, belief: &belief, evidence, answered }.choose();
        let (problem, is_final) = (&*self.domain.problem, matches!(next, Next::End(_)));
        let (phase, specification, audit) = if problem.settings.task == Task::Audit {
            let (repair, audit) = audit::report(&self.domain, &belief, evidence, is_final);
            ("audit", repair, Some(audit))
        } else {
            (
                if problem.is_contract() { "contract" } else { "predicate" },
                present::specification(&self.domain, &belief, is_final),
                None,
            )
        };
        let post = &belief.post.expr;
        let cases = if belief.post.best.is_negated { post.disjuncts() } else { post.conjuncts() };
        let facts = Facts::of(&Term::and([specification.pre(), specification.post()]));
        let shown = |case: &Term| {
            if matches!(case.form(), Form::Apply(Op::Compare(_), _)) { case.clone() } else { tidy(case, &facts) }
        };
        let cases = cases.iter().map(|case| Case { answer: None, formula: shown(case).to_string() }).collect();
        self.clauses = self.clauses_in_play(&belief);
        let offers = if let Next::End(ending) = &next { self.offers(ending.status, answered) } else { Vec::new() };
        let view = View { phase, cases, specification, rival, progress, audit, ..View::default() };
        Draft::new(next, view, self.clauses.clone()).offering(offers)
    }

    fn preview(&mut self, evidence: &[Evidence], next: &Evidence) -> Preview {
        let problem = &*self.domain.problem;
        let label = |e: &Evidence| {
            if next.ask == Ask::Input { e.about_input(problem.inputs) } else { e.about_behavior(problem) }
        };
        let Some((own, reason)) = label(next).zip(next.reason.as_ref()) else { return Preview::default() };
        let covered: Vec<_> = self.domain.covered(&own, &[]).filter(|other| *other != own.behavior).collect();
        let valuation = |behavior| self.clauses.iter().map(|clause| clause.truth(behavior)).collect::<Vec<_>>();
        let classes = covered.iter().chain([&own.behavior]).map(valuation).collect::<FxHashSet<_>>().len();
        let earlier = |mark| {
            evidence
                .iter()
                .filter_map(label)
                .find(|old| old.mark == mark && reason.formula.holds(&old.behavior))
                .map(|old| old.answer)
        };
        let other = covered
            .iter()
            .filter(|other| other.longest_array() > 0)
            .min_by_key(|other| other.bulk())
            .or(covered.first())
            .cloned();
        Preview { classes, other, yes_contradicts: earlier(Mark::No), no_contradicts: earlier(Mark::Yes) }
    }

    fn likely_answers(&self, step: &Step, answers: &[Answer]) -> Vec<Answer> {
        let Next::Ask(question) = &step.next else { return Vec::new() };
        let said = |verdict| Answer::new(&self.domain.problem.theory, question.ask, &question.behavior, verdict);
        let last_output = answers.iter().rfind(|answer| answer.ask == Ask::Output && answer.verdict == Verdict::Yes);
        match question.ask {
            Ask::Output => vec![
                Answer { only: last_output.is_none_or(|answer| answer.only), ..said(Verdict::Yes) },
                said(Verdict::DontCare),
            ],
            _ => vec![said(Verdict::Yes), said(Verdict::No)],
        }
    }
}
