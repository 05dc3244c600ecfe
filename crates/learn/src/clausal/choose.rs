//! Whether to ask or to end, and what to ask.

use std::hash::{Hash, Hasher};

use logic::{Behavior, Int, Status, Term, Value};
use paper::ending;
use paper::evidence::Evidence;
use paper::feasibility::{is_only_output, output_for};
use rustc_hash::{FxHashMap, FxHasher};
use session::{Ask, Exhibit, Next, Question, Verdict};
use smt::Solver;

use super::checks::{Checks, Finding};
use super::hypothesis::Hypothesis;
use super::learn::{Example, Side};
use super::probes::{Domain, is_large};
use super::scoring::{Prospect, Scorer};
use super::slips;
use super::store::ClauseStore;

/// No question is worth asking for less doubt than this.
const LEAST_DOUBT: f32 = 1.0 / 1024.0;
/// With this much doubt about some behavior, a rival is likely.
const LIKELY: f32 = 0.25;
/// A question about an input this bulky counts half, because it takes longer to read.
const HALVING_BULK: f32 = 120.0;
/// Below this doubt, large behaviors take their turn.
const LATE_DOUBT: f32 = 1.0 / 16.0;
/// So many answers may go by before no fit, or no short one, is taken as final.
const PATIENCE: usize = 24;
const MOST_OF_A_VERDICT: usize = 8;

const MOST_SKIPS_IN_A_ROW: usize = 12;

/// The precondition and postcondition after earlier runs of answers. It only spares working them out again.
#[derive(Default)]
pub struct Memory(FxHashMap<u64, [Term; 2]>);

pub struct Choice {
    pub next: Next,
    pub rival: Option<String>,
}

pub struct Chooser<'a> {
    pub store: &'a mut ClauseStore,
    pub domain: &'a Domain,

    pub memory: &'a mut Memory,
    pub hypothesis: &'a Hypothesis,
    pub evidence: &'a [Evidence],
    pub answered: usize,
}

fn plainly(next: Next) -> Choice {
    Choice { next, rival: None }
}

impl Chooser<'_> {
    pub fn choose(mut self) -> Choice {
        let (problem, hypothesis, evidence) = (&*self.domain.problem, self.hypothesis, self.evidence);
        self.memory.0.insert(key(evidence), [hypothesis.pre_expr(), hypothesis.post.expr.clone()]);
        let may_end = self.answered >= problem.settings.least_answers;
        if let Some(next) = self.after_skips().or_else(|| self.in_trouble(may_end)) {
            return plainly(next);
        }
        let mut scorer = Scorer::new(&self.store.arena, self.domain, hypothesis, evidence, self.asks_outputs());
        self.confirm_stuck(&mut scorer.prospects);
        let doubt = scorer.prospects.iter().map(|prospect| prospect.doubt).fold(0.0, f32::max);
        let lacks_large = [false, true]
            .map(|is_accepted| self.lacks_large(is_accepted) && scorer.has_large(self.domain, is_accepted));
        let is_wanted = |prospect: &Prospect| {
            lacks_large[usize::from(prospect.is_accepted)] && is_large(problem, &prospect.behavior)
        };
        let has_both_verdicts = hypothesis.one_sided().is_none();
        let prospect = if doubt >= LEAST_DOUBT {
            self.best(&scorer, &|prospect| if doubt < LATE_DOUBT && is_wanted(prospect) { 4.0 } else { 1.0 })
        } else if lacks_large.contains(&true) {
            self.best(&scorer, &|prospect| f32::from(is_wanted(prospect)))
        } else if let Some(verdict) = self
            .scarce_verdict()
            .filter(|verdict| scorer.prospects.iter().any(|prospect| prospect.is_accepted == *verdict))
        {
            self.best(&scorer, &|prospect| f32::from(prospect.is_accepted == verdict))
        } else if !may_end || !has_both_verdicts && evidence.len() < PATIENCE || !self.has_predicted() {
            // Taking turns keeps the checks from all being about behaviors that are plainly wrong.
            let is_due =
                |prospect: &Prospect| prospect.is_accepted == (problem.is_contract() || evidence.len() % 2 == 0);
            self.best(&scorer, &|prospect| if is_due(prospect) { 100.0 } else { 1.0 } * if is_large(problem, &prospect.behavior) { 3.0 } else { 1.0 })
        } else {
            None
        };
        if let Some(prospect) = prospect {
            let next = Next::Ask(Question {
                ask: prospect.ask,
                behavior: prospect.behavior.clone(),
                wanted: Vec::new(),
                note: None,
            });
            return Choice { next, rival: scorer.rival(&self.store.arena, self.domain, prospect) };
        }
        let checks =
            Checks { store: self.store, domain: self.domain, hypothesis, evidence, asks_outputs: self.asks_outputs() };
        let slip =
            (self.repeats() < 3 + evidence.len() / 12).then(|| slips::question(problem, hypothesis, evidence, true));
        match slip.flatten().map(Finding::Ask).or_else(|| checks.finding(&scorer)) {
            Some(Finding::Ask(question)) => plainly(Next::Ask(question)),
            Some(Finding::Stuck(behavior)) => {
                let exhibits = vec![Exhibit { caption: "no output".into(), behavior, answer: None }];
                plainly(ending(
                    Status::Inadequate,
                    "This input is allowed, but the formula allows no output for it.",
                    exhibits,
                ))
            }
            Some(Finding::Unknown(reason)) => {
                let message = format!(
                    "The solver gave up on telling the formula from a close rival: {reason}. Every answer is kept."
                );
                plainly(ending(Status::Failed, message, Vec::new()))
            }
            None => plainly(self.last_word(has_both_verdicts)),
        }
    }

    fn last_word(&self, has_both_verdicts: bool) -> Next {
        if let Some(next) = self.no_fit() {
            return next;
        }
        match (has_both_verdicts, self.hypothesis.post.has_seen(Side::Yes)) {
            (true, _) => ending(Status::Settled, "", Vec::new()),
            _ if self.evidence.is_empty() => ending(
                Status::Stopped,
                "No behavior was found to ask about: check `assume` and `requires`.",
                Vec::new(),
            ),
            _ if self.hypothesis.post.has_seen(Side::Yes) && self.hypothesis.post.has_seen(Side::No) => ending(
                Status::Inadequate,
                "A `bool` output has had the same value in every answer. Give a behavior with the other, or add a clause that leads to one.",
                Vec::new(),
            ),
            (_, true) => ending(
                Status::Inadequate,
                "Every behavior so far was right. Give a wrong one, or add a clause that leads to one.",
                Vec::new(),
            ),
            (_, false) => ending(
                Status::Inadequate,
                "No behavior so far was right. Give a right one, or add a clause that leads to one.",
                Vec::new(),
            ),
        }
    }

    /// A user who skips three outputs running prefers yes and no.
    fn asks_outputs(&self) -> bool {
        let latest = self.evidence.iter().rev().filter(|e| e.ask == Ask::Output).take(3);
        !self.domain.problem.settings.yes_no_only && latest.filter(|e| e.verdict == Verdict::Skip).count() < 3
    }

    fn after_skips(&self) -> Option<Next> {
        let skipped = self.evidence.iter().rev().take_while(|e| e.verdict == Verdict::Skip).count();
        (skipped >= MOST_SKIPS_IN_A_ROW)
            .then(|| ending(Status::Stopped, format!("The last {skipped} questions were skipped."), Vec::new()))
    }

    fn repeats(&self) -> usize {
        self.evidence.iter().filter(|e| e.is_repeated).count()
    }

    fn in_trouble(&self, may_end: bool) -> Option<Next> {
        let (problem, count) = (&*self.domain.problem, self.evidence.len());
        let is_contradicted = self.hypothesis.concepts().any(|concept| {
            let twin = |misfit: &Example| {
                concept.nearest_opposite(misfit).is_some_and(|other| other.behavior == misfit.behavior)
            };
            concept.misfit.as_ref().is_some_and(twin)
        });
        let is_hopeless = may_end && (is_contradicted || count >= PATIENCE).then(|| self.no_fit()).flatten().is_some();
        let may_repeat = self.repeats() <= 1 + count / 12 && count % 2 == 0 || is_contradicted;
        let again = may_repeat.then(|| slips::question(problem, self.hypothesis, self.evidence, false)).flatten();
        again.map(Next::Ask).or_else(|| self.no_fit().filter(|_| is_hopeless))
    }

    /// The ending for a specification that gets an answer wrong.
    fn no_fit(&self) -> Option<Next> {
        let exhibit = |example: &Example| {
            let is_answered = self
                .evidence
                .iter()
                .any(|e| e.answer == example.answer && e.behavior.0.starts_with(&example.behavior.0));
            let verdict = if example.side == Side::Yes { "yes" } else { "no" };
            let caption =
                format!("{} {}: {verdict}", if is_answered { "answer" } else { "by answer" }, example.answer + 1);
            Exhibit { caption, behavior: example.behavior.clone(), answer: Some(example.answer) }
        };
        let (concept, example) =
            self.hypothesis.concepts().find_map(|concept| Some((concept, concept.misfit.as_ref()?)))?;
        let message = "No formula was found that tells these apart. Change an answer, or add a clause.";
        Some(ending(
            Status::Inadequate,
            message,
            [Some(example), concept.nearest_opposite(example)].into_iter().flatten().map(exhibit).collect(),
        ))
    }

    /// The quick search for outputs can miss one. Where the solver finds it for the smallest such input, it did.
    fn confirm_stuck(&self, prospects: &mut Vec<Prospect>) {
        let problem = &*self.domain.problem;
        let Some(stuck) =
            prospects.iter().filter(|prospect| prospect.seems_stuck).min_by_key(|prospect| prospect.behavior.bulk())
        else {
            return;
        };
        let (input, post) = (stuck.behavior.prefix(problem.inputs), &self.hypothesis.post.expr);
        if self.evidence.len() >= 6
            && output_for(&mut Solver::hasty(&problem.slots, &problem.work), &problem.slots, &input, post)
                .behavior()
                .is_some()
        {
            prospects.retain(|prospect| !prospect.seems_stuck);
        }
    }

    /// A contract needs two large right behaviors, and a predicate one of each verdict.
    fn lacks_large(&self, is_accepted: bool) -> bool {
        let problem = &*self.domain.problem;
        let verdict = if is_accepted { Verdict::Yes } else { Verdict::No };
        let counts = |e: &&Evidence| e.ask != Ask::Input && e.verdict == verdict && is_large(problem, &e.behavior);
        self.evidence.iter().filter(counts).count()
            < if problem.is_contract() { 2 * usize::from(is_accepted) } else { 1 }
    }

    /// A verdict that a predicate has had too seldom, for its number of variables, to show what it depends on.
    fn scarce_verdict(&self) -> Option<bool> {
        let problem = &*self.domain.problem;
        let least = if problem.is_contract() { 0 } else { (2 + problem.inputs).min(MOST_OF_A_VERDICT) };
        let count = |verdict| {
            self.evidence.iter().filter(|e| e.verdict == if verdict { Verdict::Yes } else { Verdict::No }).count()
        };
        [true, false].into_iter().find(|verdict| count(*verdict) < least)
    }

    /// The share of rivals that should expect a yes. It is a half, unless a run of one verdict shows them to be biased.
    fn wanted_agreement(&self) -> f32 {
        let latest = self
            .evidence
            .last()
            .filter(|_| !self.domain.problem.is_contract() && self.hypothesis.one_sided().is_none());
        let Some(verdict) = latest.map(|e| e.verdict) else { return 0.5 };
        let run = self.evidence.iter().rev().take_while(|e| e.verdict == verdict).count();
        let dissent = 0.5_f32.powi(run.min(6) as i32);
        match verdict {
            Verdict::No => 1.0 - dissent,
            Verdict::Yes => dissent,
            _ => 0.5,
        }
    }

    /// Whether the latest answers were foreseen without their help. The longer the formula, or the search for it, the
    /// more must be.
    fn has_predicted(&mut self) -> bool {
        let count = 2 + ((self.hypothesis.length() - 40.0).max(0.0) / 12.0).min(8.0) as usize;
        let telling =
            self.evidence.iter().enumerate().rev().filter(|(_, e)| e.verdict != Verdict::Skip && !e.is_repeated);
        let Some((from, _)) = telling.clone().nth(count - 1) else { return false };
        let (before, after) = self.evidence.split_at(from);
        let [pre, post] = self.memory.0.entry(key(before)).or_insert_with(|| {
            let earlier = Hypothesis::learn(self.store, self.domain, before);
            [earlier.pre_expr(), earlier.post.expr]
        });
        let is_learned = self.domain.requires.is_none() && self.domain.problem.is_contract();
        let problem = &*self.domain.problem;
        after.iter().filter(|e| self.domain.admits(&e.behavior)).all(|e| match e.is_allowed() {
            None => true,
            Some(false) => !is_learned || !pre.holds(&e.behavior),
            Some(true) => {
                pre.holds(&e.behavior)
                    && (e.ask == Ask::Input || post.holds(&e.behavior) == (e.verdict == Verdict::Yes))
                    && (!e.only || !problem.is_contract() || is_only_output(problem, &e.behavior, post))
            }
        })
    }

    fn best<'s>(&self, scorer: &'s Scorer, favour: &dyn Fn(&Prospect) -> f32) -> Option<&'s Prospect> {
        let problem = &*self.domain.problem;
        let right = self.evidence.iter().filter(|e| e.verdict == Verdict::Yes && e.ask != Ask::Input).count();
        let is_early = problem.is_contract() && right < 2;
        // Once no rival is likely, the aim is to be rid of them all in few questions.
        let is_late = scorer.prospects.iter().all(|prospect| prospect.doubt < LIKELY);
        let agreement = self.wanted_agreement();
        let score = |prospect: &Prospect| {
            let input = prospect.behavior.prefix(problem.inputs);
            let typical = if is_early { typicality(&input) } else { 1.0 };
            let worth = if is_late {
                prospect.breadth
            } else if agreement == 0.5 {
                prospect.worth
            } else {
                scorer.worth_at(prospect, agreement)
            };
            favour(prospect) * typical * (worth + LEAST_DOUBT / 16.0) / (1.0 + input.bulk() as f32 / HALVING_BULK)
        };
        scorer
            .prospects
            .iter()
            .map(|prospect| (score(prospect), prospect))
            .filter(|(score, _)| *score > 0.0)
            .max_by(|x, y| x.0.total_cmp(&y.0))
            .map(|(_, prospect)| prospect)
    }
}

/// The first examples teach most when they are ordinary: a few cells, with values that differ and are not 0 or 1.
fn typicality(input: &Behavior) -> f32 {
    let of = |value: &Value| match value {
        Value::List(cells) => {
            let distinct = cells.iter().collect::<std::collections::BTreeSet<_>>().len();
            [0.1, 0.2, 0.5, 1.0][distinct.min(3)]
        }
        Value::Int(n) if *n < Int::from(1) => 0.6,
        _ => 1.0,
    };
    input.0.iter().map(of).product()
}

fn key(evidence: &[Evidence]) -> u64 {
    let mut hasher = FxHasher::default();
    evidence.iter().for_each(|e| {
        (e.ask, &e.behavior, e.verdict, e.only, e.reason.as_ref().map(|reason| &reason.formula)).hash(&mut hasher)
    });
    hasher.finish()
}
