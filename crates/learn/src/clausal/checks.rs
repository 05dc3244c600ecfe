//! The solver's last word before `settled`: behaviors too rare for sampling that would show the formula wrong.

use logic::outputs::{allowed_outputs, with_blank_outputs};
use logic::{Behavior, Term, shrink};
use paper::evidence::Evidence;
use paper::feasibility::{input_without_output, two_outputs};
use session::{Ask, Question, Verdict};
use smt::Solver;

use super::asked::Asked;
use super::hypothesis::Hypothesis;
use super::probes::Domain;
use super::scoring::Scorer;
use super::store::ClauseStore;

/// Rivals up to this many bits longer must be shown equal to the best on short arrays, or be asked about.
const LOOKALIKE_BITS: f32 = 4.0;
/// With more written clauses than this, they are checked one at a time and not in pairs.
const MOST_PAIRED: usize = 12;
/// With at most so many, they are checked in threes as well.
const MOST_TRIPLED: usize = 8;

pub enum Finding {
    Ask(Question),
    /// An allowed input that has no allowed output, and about which nothing more can be asked.
    Stuck(Behavior),
    /// The solver could not tell whether a close rival differs.
    Unknown(smt::GaveUp),
}

pub struct Checks<'a> {
    pub store: &'a ClauseStore,
    pub domain: &'a Domain,
    pub hypothesis: &'a Hypothesis,
    pub evidence: &'a [Evidence],
    pub asks_outputs: bool,
}

impl Checks<'_> {
    pub fn finding(&self, scorer: &Scorer) -> Option<Finding> {
        let asked = Asked::new(self.evidence, self.domain.problem.inputs);
        let rare = || self.second_output(&asked).map(Finding::Ask).or_else(|| self.rare_behavior(scorer, &asked));
        self.missing_output(&asked).or_else(rare)
    }

    fn pre(&self) -> Term {
        Term::and([self.domain.condition(self.domain.problem.inputs).clone(), self.hypothesis.pre_expr()])
    }

    fn missing_output(&self, asked: &Asked) -> Option<Finding> {
        let problem = &*self.domain.problem;
        self.hypothesis.pre.as_ref()?;
        let suspects: Vec<Behavior> = self.evidence.iter().rev().take(64).map(|e| e.behavior.clone()).collect();
        let input =
            input_without_output(&problem.theory, &self.pre(), &self.hypothesis.post.expr, &suspects, &problem.work)?;
        let was_put = self.evidence.iter().any(|e| e.ask == Ask::Input && e.behavior == input);
        let note = Some("The formula so far allows no output for this input.".to_string());
        let blank = with_blank_outputs(&problem.slots, input.clone());
        let mut guesses = [blank.clone()].into_iter().chain(super::probes::near_misses(problem, &blank));
        Some(match guesses.find(|guess| asked.is_open(guess) && self.domain.admits(guess)) {
            _ if self.asks_outputs && asked.is_open(&input) => {
                Finding::Ask(Question { ask: Ask::Output, behavior: blank, wanted: Vec::new(), note })
            }
            _ if !was_put && self.domain.requires.is_none() => {
                Finding::Ask(Question { ask: Ask::Input, behavior: input, wanted: Vec::new(), note })
            }
            Some(behavior) if asked.is_open(&input) => {
                Finding::Ask(Question { ask: Ask::Verdict, behavior, wanted: Vec::new(), note })
            }
            _ => Finding::Stuck(input),
        })
    }

    /// A second output is asked about until the user has accepted two for one input.
    fn second_output(&self, asked: &Asked) -> Option<Question> {
        let problem = &*self.domain.problem;
        self.hypothesis.pre.as_ref()?;
        let right: Vec<&Behavior> = self
            .evidence
            .iter()
            .filter(|e| e.verdict == Verdict::Yes && e.ask != Ask::Input)
            .map(|e| &e.behavior)
            .collect();
        let inputs: rustc_hash::FxHashSet<&[_]> = right.iter().map(|behavior| &behavior.0[..problem.inputs]).collect();
        if inputs.len() < right.len() {
            return None;
        }
        let post = self.hypothesis.post.expr.inlined();
        let on_answers =
            right.iter().flat_map(|known| allowed_outputs(&problem.slots, &known.prefix(problem.inputs), &post, 2));
        let by_solver = std::iter::once_with(|| two_outputs(&problem.theory, &self.pre(), &post, &problem.work))
            .flatten()
            .flat_map(<[Behavior; 2]>::from);
        let behavior =
            on_answers.chain(by_solver).find(|behavior| asked.is_open(behavior) && self.domain.admits(behavior))?;
        Some(Question {
            ask: Ask::Verdict,
            behavior,
            wanted: Vec::new(),
            note: Some("The formula so far allows two outputs for this input.".into()),
        })
    }

    fn rare_behavior(&self, scorer: &Scorer, asked: &Asked) -> Option<Finding> {
        let problem = &*self.domain.problem;
        let mut solver = Solver::new(&problem.slots, &problem.work);
        solver.assert(self.domain.condition(problem.slots.len()).clone());
        for (concept, doubt) in &scorer.doubts {
            let is_pre = self.hypothesis.pre.as_ref().is_some_and(|pre| std::ptr::eq(pre, *concept));
            let is_post = std::ptr::eq(*concept, &self.hypothesis.post);
            let (slots, within) = (
                if is_post { problem.slots.len() } else { problem.inputs },
                if is_pre { Term::bool(true) } else { self.hypothesis.pre_expr() },
            );
            let mut regions: Vec<Term> = doubt
                .lookalikes(&self.store.arena, concept, LOOKALIKE_BITS)
                .into_iter()
                .map(|rival| rival.iff(concept.expr.clone()).negated())
                .collect();
            if is_pre || self.hypothesis.pre.is_none() {
                regions.extend(self.untried(&concept.expr, slots));
            }
            let reasons =
                self.evidence.iter().rev().take(64).filter(|e| e.verdict == Verdict::Yes || e.verdict == Verdict::No);
            for e in reasons.filter(|e| (is_pre || is_post) && (e.ask == Ask::Input) == is_pre) {
                let misjudged = |reason: &paper::evidence::Reason| {
                    Term::and([reason.formula.clone(), concept.expr.signed(e.verdict == Verdict::No)])
                };
                regions.extend(e.reason.as_ref().map(misjudged));
            }
            for region in regions.into_iter().map(|region| Term::and([within.clone(), region])) {
                let found = match solver.find_short(std::slice::from_ref(&region)) {
                    smt::Outcome::Found(witness) => witness.behavior,
                    smt::Outcome::None { .. } => continue,
                    smt::Outcome::Unknown(reason) => return Some(Finding::Unknown(reason)),
                };
                let is_new = |behavior: &Behavior| {
                    self.evidence.iter().all(|e| e.behavior.prefix(slots) != *behavior)
                        && (!is_post
                            || asked.is_open(&behavior.prefix(problem.inputs))
                            || self.hypothesis.pre.is_none())
                };
                let behavior = shrink(&found.prefix(slots), &problem.slots, &mut |b| {
                    region.holds(b) && self.domain.admits(b) && is_new(b)
                });
                if is_new(&behavior) {
                    return Some(Finding::Ask(self.question(behavior)));
                }
            }
        }
        None
    }

    /// For each verdict, the combinations of the user's own clauses that no answer with that verdict has met.
    fn untried(&self, formula: &Term, slots: usize) -> Vec<Term> {
        let theory = &self.domain.problem.theory;
        let is_closed = |clause: &&Term| {
            clause.within(slots)
                && theory.hidden.iter().flat_map(|hidden| &hidden.names).all(|name| !clause.mentions(name))
        };
        let clauses: Vec<&Term> = match self.store.closed_vocabulary().filter(|all| all.len() <= MOST_PAIRED) {
            Some(all) => all.iter().filter(is_closed).collect(),
            None => theory.vocabulary.iter().chain(&theory.predicates).filter(is_closed).collect(),
        };
        let literals: Vec<Term> =
            clauses.iter().flat_map(|clause| [true, false].map(|sign| (*clause).signed(sign))).collect();
        let mut cubes = literals.clone();
        for (at, literal) in literals.iter().enumerate().filter(|_| clauses.len() <= MOST_PAIRED) {
            for (second, other) in literals[..at & !1].iter().enumerate() {
                let pair = Term::and([other.clone(), literal.clone()]);
                let thirds = literals[..second & !1].iter().filter(|_| clauses.len() <= MOST_TRIPLED);
                cubes.extend(thirds.map(|third| Term::and([third.clone(), pair.clone()])));
                cubes.push(pair);
            }
        }
        let side = |verdict: bool| {
            let side = formula.signed(verdict);
            let answered: Vec<&Behavior> =
                self.evidence.iter().map(|e| &e.behavior).filter(|b| b.0.len() >= slots && side.holds(b)).collect();
            Term::and([
                Term::or(cubes.iter().filter(|cube| !answered.iter().any(|behavior| cube.holds(behavior))).cloned()),
                side.clone(),
            ])
        };
        vec![side(true), side(false)]
    }

    fn question(&self, behavior: Behavior) -> Question {
        let problem = &*self.domain.problem;
        let guess = || allowed_outputs(&problem.slots, &behavior, &self.hypothesis.post.expr.inlined(), 1).pop();
        let (ask, behavior) = match behavior.0.len() == problem.slots.len() {
            true => (Ask::Verdict, behavior),
            false => match guess().filter(|_| self.hypothesis.pre_expr().holds(&behavior)) {
                Some(guess) => (if self.asks_outputs { Ask::Output } else { Ask::Verdict }, guess),
                None => (Ask::Input, behavior),
            },
        };
        Question { ask, behavior, wanted: Vec::new(), note: None }
    }
}
