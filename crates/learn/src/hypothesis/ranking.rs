//! The guesses about one thing, in order of cost, and when to search for more.

use logic::{Term, Value};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::search::costs::{self, Cost};
use crate::search::variants::variants;
use crate::search::{Effort, Example, Guess, Search};
use crate::setting::{Outcome, outcome};

/// What it costs a guess to call one answer a slip.
pub const SLIP: Cost = 12;
const MOST_KEPT: usize = 120;
/// Their variants are rivals too, as one of them may be the best formula but for a bound.
const RUNNERS_UP: usize = 2;
const MOST_FORMER: usize = 6;
const LONGEST_PATCHED: Cost = 26;
/// Evaluation steps for the best guess on an example that was too slow for the usual few.
const PATIENT_STEPS: u64 = 1_500_000;
/// After so many slow guesses have failed in a row, the other slow ones are dropped untried.
const MOST_VERIFIED: usize = 3;
const MOST_RETRIED: usize = 60;
const LONGEST_VARIED: Cost = 75;
/// A guess this cheap is not worth a deeper search.
const PLAIN: Cost = 13;

#[derive(Clone, Debug)]
pub struct Ranked {
    pub term: Term,
    pub cost: Cost,
    /// The one answer that it gets wrong.
    pub misfit: Option<usize>,
    /// Whether it is one edit from the best. It must then be ruled out, whatever it costs.
    pub is_near: bool,
    /// The answers of which it accepts a near miss. Each costs a bit, as a looser guess explains less.
    loose: Vec<usize>,
    /// The examples on which it takes too long to tell, and how many of them were then tried for longer.
    slow: Cost,
    retried: Cost,
}

#[derive(Clone, Default)]
pub struct Ranking {
    pub examples: Vec<Example>,
    /// Cheapest first, with those that get an answer wrong after the others.
    pub guesses: Vec<Ranked>,
    /// A draft. It is the best for as long as it fits.
    pub favourite: Option<Term>,
    /// Candidates from outside. One that fits comes before anything that the search finds.
    pub candidates: Vec<Term>,
    /// How many answers in a row the best guess of the time has foreseen.
    pub foreseen: usize,
    /// The examples that a best guess got wrong, which a search must see.
    telling: Vec<usize>,
    /// The latest guesses that were the best until an answer refuted them.
    pub former: Vec<Term>,
    /// The variants of the best guess.
    near: FxHashSet<Term>,
}

impl Ranked {
    pub fn score(&self) -> Cost {
        self.cost + self.loose.len().min(3) as Cost + 2 * costs::MIXING * self.slow.min(3)
    }

    /// Whether it is right on the slow examples that it has not been tried on, given more time. Where even that is too
    /// little, it is trusted only if it was seen to give several results: `product i in 0..=n: i` is 0 in disguise.
    fn stands_up(&self, examples: &[Example], is_drafted: bool) -> bool {
        let firm = examples.iter().rev().filter(|example| !example.is_presumed).take(MOST_RETRIED);
        let (slow, quick): (Vec<&Example>, Vec<&Example>) =
            firm.partition(|example| outcome(&self.term, &example.row) == Outcome::TooSlow);
        let results = quick.iter().map(|example| &example.value).collect::<FxHashSet<_>>().len();
        let is_trusted = is_drafted || results >= if self.term.sort().is_bool() { 2 } else { 4 };
        slow.into_par_iter().take((self.slow - self.retried) as usize).all(|example| {
            let value = self.term.evaluate_with(&example.row.0, &[], PATIENT_STEPS);
            value.map_or(is_trusted, |value| value.unwrap_or(Value::Bool(false)) == example.value)
        })
    }

    /// Whether it gets at most one answer wrong, with these too.
    fn survives<'e>(&mut self, examples: impl IntoIterator<Item = &'e Example>) -> bool {
        for example in examples {
            let is_right = match outcome(&self.term, &example.row) {
                Outcome::Is(value) => value == example.value,
                Outcome::Undefined => false,
                // It is not refuted, but has not earned its place either.
                Outcome::TooSlow => {
                    self.slow += 1;
                    true
                }
            };
            match (is_right, example.is_presumed) {
                (true, _) => {}
                (false, true) if self.loose.contains(&example.answer) => {}
                (false, true) => self.loose.push(example.answer),
                (false, false) if *self.misfit.get_or_insert(example.answer) != example.answer => return false,
                (false, false) => {}
            }
        }
        true
    }
}

impl Ranking {
    pub fn best(&self) -> Option<&Ranked> {
        self.fitting().next()
    }

    pub fn fitting(&self) -> impl Iterator<Item = &Ranked> + Clone {
        self.guesses.iter().take_while(|guess| guess.misfit.is_none())
    }

    /// Whether the best guess is one that somebody wrote.
    pub fn is_drafted(&self) -> bool {
        self.best().is_some_and(|best| self.favourite.iter().chain(&self.candidates).any(|draft| *draft == best.term))
    }

    /// The guess that explains all but one answer most cheaply.
    pub fn best_but_one(&self) -> Option<&Ranked> {
        self.guesses.iter().find(|guess| guess.misfit.is_some())
    }

    /// Returns whether the best guess foresaw them.
    pub fn learn(&mut self, new: Vec<Example>) -> bool {
        let best = self.best().cloned();
        let is_wrong =
            |example: &Example| best.clone().is_none_or(|mut best| !best.survives([example]) || best.misfit.is_some());
        let surprises: Vec<usize> = (0..new.len()).filter(|at| is_wrong(&new[*at])).take(2).collect();
        self.telling.extend(surprises.iter().map(|at| self.examples.len() + at));
        if let Some(best) = best.filter(|_| !surprises.is_empty()) {
            self.former.insert(0, best.term);
            self.former.truncate(MOST_FORMER);
        }
        self.foreseen = if surprises.is_empty() { self.foreseen + usize::from(!new.is_empty()) } else { 0 };
        self.guesses.retain_mut(|guess| guess.survives(&new));
        self.examples.extend(new);
        self.sort();
        surprises.is_empty()
    }

    fn sort(&mut self) {
        let favourite = self.favourite.as_ref();
        self.guesses.iter_mut().for_each(|guess| guess.is_near = self.near.contains(&guess.term));
        self.guesses.sort_by_key(|guess| {
            let standing = (Some(&guess.term) != favourite, !self.candidates.contains(&guess.term));
            (guess.misfit.is_some(), standing, guess.score(), guess.term.extent().0)
        });
        let fitting = self.fitting().count();
        self.guesses.truncate(fitting + MOST_KEPT / 6);
        let mut places = 0..;
        self.guesses.retain(|guess| places.next() < Some(MOST_KEPT) || guess.is_near || guess.misfit.is_some());
    }

    /// Drops best guesses that seemed to fit only because they were slow.
    pub fn verify_best(&mut self) {
        for _ in 0..MOST_VERIFIED {
            let Some(best) = self.guesses.first_mut().filter(|best| best.slow > best.retried) else { return };
            let is_drafted = self.favourite.iter().chain(&self.candidates).any(|draft| *draft == best.term);
            if best.stands_up(&self.examples, is_drafted) {
                best.retried = best.slow;
                return;
            }
            self.guesses.remove(0);
        }
        let drafts: Vec<&Term> = self.favourite.iter().chain(&self.candidates).collect();
        self.guesses.retain(|guess| guess.slow == guess.retried || drafts.contains(&&guess.term));
    }

    pub fn consider(&mut self, guesses: impl IntoIterator<Item = Guess>) {
        let (mut new, mut seen) = (Vec::new(), FxHashSet::default());
        for Guess { term, cost } in guesses {
            match self.guesses.iter_mut().find(|known| known.term == term) {
                Some(known) => known.cost = known.cost.min(cost),
                None if seen.insert(term.clone()) => new.push(Ranked {
                    term,
                    cost,
                    misfit: None,
                    is_near: false,
                    loose: Vec::new(),
                    slow: 0,
                    retried: 0,
                }),
                None => {}
            }
        }
        let examples = self.in_order();
        let checked =
            new.into_par_iter().filter_map(|mut guess| guess.survives(examples.iter().copied()).then_some(guess));
        let checked: Vec<Ranked> = checked.collect();
        self.guesses.extend(checked);
        self.sort();
    }

    /// The telling ones first, then the true ones, then the early ones.
    pub fn in_order(&self) -> Vec<&Example> {
        let mut order: Vec<usize> = (0..self.examples.len()).collect();
        let rank_in_answer = |at: usize| {
            self.examples[..at].iter().rev().take_while(|other| other.answer == self.examples[at].answer).count()
        };
        order.sort_by_cached_key(|at| (!self.telling.contains(at), rank_in_answer(*at)));
        order.into_iter().map(|at| &self.examples[at]).collect()
    }

    /// Adds the variants of the best guess, and of any that then takes its place.
    pub fn vary(&mut self, search: Search, refuted: Option<&Ranked>) {
        let runners_up: Vec<Ranked> =
            self.fitting().skip(1).filter(|guess| !guess.is_near).take(RUNNERS_UP).cloned().collect();
        for guess in refuted.into_iter().chain(&runners_up) {
            self.consider(self.variants(guess, search));
        }
        let mut done: Vec<Term> = Vec::new();
        while let Some(best) = self
            .best()
            .or(self.best_but_one())
            .filter(|best| done.last() != Some(&best.term) && done.len() < 4)
            .cloned()
        {
            let all = self.variants(&best, search);
            self.near = all.iter().map(|variant| variant.term.clone()).collect();
            self.consider(all);
            done.push(best.term);
        }
    }

    fn variants(&self, guess: &Ranked, search: Search) -> Vec<Guess> {
        let examples = self.in_order();
        let fits = |term: &Term| {
            let mut firm = examples.iter().filter(|example| !example.is_presumed).take(100);
            firm.all(|example| outcome(term, &example.row) == Outcome::Is(example.value.clone()))
        };
        let guess = Guess { term: guess.term.clone(), cost: guess.cost };
        if guess.cost > LONGEST_VARIED { Vec::new() } else { variants(&guess, search.slots, search.hints, &fits) }
    }

    /// Searches with the examples that fit in a table, and again with any that the result gets wrong.
    pub fn search(&mut self, search: Search, effort: Effort) {
        for _ in 0..2 {
            let found = search.guesses(&self.in_order(), effort);
            let Some(first) = found.first().cloned() else { return };
            self.consider(found);
            let is_wrong = |at: &usize| {
                let example = &self.examples[*at];
                !example.is_presumed
                    && !matches!(outcome(&first.term, &example.row), Outcome::Is(value) if value == example.value)
            };
            let wrong: Vec<usize> =
                (0..self.examples.len()).filter(|at| !self.telling.contains(at)).filter(is_wrong).take(3).collect();
            if wrong.is_empty() || effort == Effort::COUNTING || self.best().is_some_and(|best| best.cost <= first.cost)
            {
                return;
            }
            self.telling.extend(wrong);
        }
    }

    /// Whether the best guess is much shorter than the values that it explains.
    pub fn is_convincing(&self) -> bool {
        let bits = |example: &Example| match &example.value {
            _ if example.is_presumed => 0,
            Value::Bool(_) => 1,
            value => (2 + logic::Behavior(vec![value.clone()]).bulk() as Cost / 2).min(10),
        };
        let mut answers = FxHashSet::default();
        let explained: Cost =
            self.examples.iter().filter(|example| answers.insert(example.answer)).take(40).map(bits).sum();
        self.best().is_some_and(|best| best.cost <= PLAIN || best.cost <= 2 * PLAIN && 3 * best.cost <= explained)
    }

    /// Searches on the ordinary examples, or on each half: one slip, or one rare case, hides the rule from the whole.
    pub fn search_parts(&mut self, search: Search, by_halves: bool) {
        let mut all: Vec<&Example> = self.examples.iter().take(48).collect();
        all.sort_by_key(|example| example.row.bulk());
        let half = |first: usize| all.iter().copied().skip(first).step_by(2).collect::<Vec<_>>();
        let is_ordinary = |example: &&Example| {
            example.row.0.iter().all(|value| match value {
                Value::List(cells) => !cells.is_empty(),
                _ => value.small().is_none_or(|n| n > 0) || example.row.longest_array() > 0 && value.small() != Some(0),
            })
        };
        let ordinary: Vec<&Example> = all.iter().copied().filter(is_ordinary).collect();
        let is_telling = (4..all.len()).contains(&ordinary.len());
        let parts = if is_telling && !by_halves { vec![ordinary] } else { vec![half(0), half(1)] };
        let found: Vec<Vec<Guess>> = parts.par_iter().map(|part| search.guesses(part, Effort::QUICK)).collect();
        let right = |guess: &&Guess| {
            all.iter()
                .filter(|example| outcome(&guess.term, &example.row) == Outcome::Is(example.value.clone()))
                .count()
        };
        let most_cost = self.best().map_or(LONGEST_PATCHED, |best| best.cost.saturating_sub(4).min(LONGEST_PATCHED));
        let leads = found.iter().flat_map(|of_kind| of_kind.iter().take(3)).filter(|lead| lead.cost <= most_cost);
        let lead = leads.rev().max_by_key(right).filter(|lead| (all.len() * 2 / 3..all.len()).contains(&right(lead)));
        let built_on = |lead: &Guess| {
            [search.patches(lead, &self.in_order()), variants(lead, search.slots, search.hints, &|_| false)].concat()
        };
        let patched = lead.map(built_on).unwrap_or_default();
        self.consider(found.into_iter().flatten().chain(patched));
    }
}
