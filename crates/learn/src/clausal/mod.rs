//! The guided strategy over the user's own vocabulary or grammar. Few formulas can be made of those, so it asks far less
//! than the open search does. Once none fits the answers, the open search takes over.

mod asked;
mod checks;
mod choose;
mod hypothesis;
mod idioms;
mod learn;
mod present;
mod probes;
mod scoring;
mod slips;
mod store;

use std::rc::Rc;

use logic::{Form, Op, Status, Term};
use paper::evidence::Evidence;
use paper::{Draft, Method, Problem};
use session::{Answer, Ask, Next, Preview, Step, Task, Verdict, View};

use self::choose::{Choice, Chooser, Memory};
use self::hypothesis::Hypothesis;
use self::probes::Domain;
use self::store::ClauseStore;

use crate::guided::Guided;
use crate::preview::preview;

pub struct Clausal {
    open: Guided,
    store: ClauseStore,
    domain: Domain,
    memory: Memory,
    /// Those of the latest step.
    clauses: Vec<Term>,
}

impl Clausal {
    /// Its evaluator knows only integers, truths and arrays of integers.
    pub fn suits(problem: &Problem) -> bool {
        let is_known = |var: &logic::Var| {
            !var.sort.has_range() && !var.resizable && (var.sort.is_scalar() || var.sort.is_number_array())
        };
        let settings = &problem.settings;
        settings.task == Task::Build
            && settings.trials == 0
            && settings.hints.is_empty()
            && paper::vocabulary::has_written_clauses(&problem.theory)
            && problem.slots.iter().all(is_known)
    }

    pub fn new(problem: &Rc<Problem>) -> Result<Clausal, paper::ProblemError> {
        let (open, store, domain) = (Guided::new(problem)?, ClauseStore::new(problem)?, Domain::new(problem));
        Ok(Clausal { open, store, domain, memory: Memory::default(), clauses: Vec::new() })
    }

    /// The clauses that the formulas use, without a flag's definition, whose own clauses say more.
    fn clauses_in_play(&self, hypothesis: &Hypothesis) -> Vec<Term> {
        let items = hypothesis.concepts().flat_map(|concept| concept.best.lines.iter().flatten());
        let mut clauses: Vec<Term> = Vec::new();
        for clause in items.map(|item| self.store.arena.expr(item.literal.node)) {
            let clause = match clause.form() {
                Form::Apply(Op::Iff, [flag, _])
                    if !hypothesis.flags.is_empty() && matches!(flag.form(), Form::Var(_)) =>
                {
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
}

impl Method for Clausal {
    fn step(&mut self, evidence: &[Evidence], answered: usize) -> Draft {
        let told: Vec<Evidence> =
            evidence.iter().filter(|e| e.ask != Ask::Example || e.verdict != Verdict::Skip).cloned().collect();
        let hypothesis = Hypothesis::learn(&mut self.store, &self.domain, &told);
        if hypothesis.concepts().any(|concept| concept.misfit.is_some()) {
            return self.open.step(evidence, answered);
        }
        let Clausal { store, domain, memory, .. } = self;
        let Choice { mut next, rival } =
            Chooser { store, domain, memory, hypothesis: &hypothesis, evidence: &told, answered }.choose();
        match &mut next {
            Next::End(ending) if ending.status == Status::Inadequate => return self.open.step(evidence, answered),
            Next::End(ending) if ending.status == Status::Settled => ending.message = self.open.tried(evidence),
            _ => {}
        }
        let phase = if self.domain.problem.is_contract() { "contract" } else { "predicate" };
        let specification = present::specification(&self.domain, &hypothesis, matches!(next, Next::End(_)));
        self.clauses = self.clauses_in_play(&hypothesis);
        let follow_ups = if let Next::End(ending) = &next {
            self.open.follow_ups(ending.status, answered, &self.clauses)
        } else {
            Vec::new()
        };
        let view = View { phase, specification, rival, ..View::default() };
        Draft::new(next, view, self.clauses.clone()).with_follow_ups(follow_ups)
    }

    fn preview(&mut self, evidence: &[Evidence], next: &Evidence) -> Preview {
        preview(&self.domain.problem, &self.clauses, evidence, next, |pending| {
            self.domain.covered(pending, &[]).filter(|other| *other != pending.behavior).collect()
        })
    }

    fn likely_answers(&self, step: &Step, answers: &[Answer]) -> Vec<Answer> {
        self.open.likely_answers(step, answers)
    }
}
