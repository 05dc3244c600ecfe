//! What each possible question would tell: how it divides the rivals, and which untried kinds of input it is of.

use logic::outputs::{allowed_outputs_in, with_blank_outputs};
use logic::{Behavior, Term, Value};
use paper::evidence::Evidence;
use rayon::prelude::*;
use session::Ask;

use super::asked::Asked;
use super::bisection;
use super::ease::Ease;
use super::moved::moved_examples;
use super::novelty::Novelty;
use super::pool::Pool;
use super::steps::beside_steps;
use crate::hypothesis::near::{near_misses, wandered};
use crate::hypothesis::{Hypothesis, OUTPUT_STEPS, Ranked, Ranking, leaves_choice};
use crate::search::costs::Cost;
use crate::setting::{Outcome, Setting, holds, outcome, outcome_within};

/// A rival that costs no more than this above the best must be ruled out.
pub const CLOSE: Cost = 6;
/// The same where answers give values, as one answer then rules out many.
const CLOSE_IN_VALUE: Cost = 8;
/// A rival's weight halves with this much cost. It is more than a bit, as costs are only rough.
const HALVING_COST: f32 = 2.0;
/// A formula that costs more is also tested where its forerunners failed.
const HARD: Cost = 16;
/// A bit about a threshold counts for more than one about the rivals, which may all be wrong.
const HALVING_WORTH: f32 = 1.5;
/// The bits that an answer beside a step of the best guess is taken to tell.
const BESIDE_STEP: f32 = 0.3;
/// The same for a true example that is scaled or shifted, which tests a bound on every number at once.
const MOVED_EXAMPLE: f32 = 2.0;
const MOST_RIVALS: usize = 64;
/// Evaluation steps for a rival on one input. Each is tried on hundreds.
const RIVAL_STEPS: u64 = 3_000;
/// Inputs for which outputs of a relation are looked for, which is slow.
const MOST_SOLVED: usize = 60;

/// A rival, and the guess that it disagrees with.
#[derive(Clone)]
pub struct Dissent {
    pub best: Term,
    pub rival: Term,
    pub about: About,
    pub gap: Cost,
}

#[derive(Clone, Copy, PartialEq)]
pub enum About {
    Input,
    Output(usize),
    Behavior,
}

#[derive(Clone)]
pub struct Prospect {
    pub ask: Ask,
    pub behavior: Behavior,
    /// The entropy of the answer over the rivals, in bits.
    pub split: f32,
    /// The bits that it would tell about a threshold, whatever the rivals say.
    pub halving: f32,
    /// The weight of the close rivals that would disagree with the best.
    pub doubt: f32,
    pub dissent: Option<Dissent>,
    /// The share of the guesses refuted lately that would get it wrong, if the best is right. Faults cluster there.
    pub hardness: f32,
    /// The untried kinds that must be tried, and those that need not.
    pub needed: usize,
    pub welcome: usize,
    /// The postcondition allows no output for it, or several.
    pub is_stuck: bool,
    pub is_allowed: bool,
    /// It is about an output that the postcondition allows, other than the likeliest.
    pub is_second: bool,
    /// For a function that says yes or no, which.
    pub verdict: Option<bool>,
}

struct Field<'b> {
    about: About,
    /// With their cost above the best, which is first.
    guesses: Vec<(&'b Term, Cost)>,
    former: &'b [Term],
}

pub struct Scorer<'s> {
    setting: &'s Setting,
    hypothesis: &'s Hypothesis,
    evidence: &'s [Evidence],
    asked: &'s Asked<'s>,
    ease: &'s Ease<'s>,
    novelty: Novelty<'s>,
    fields: Vec<Field<'s>>,
}

impl<'s> Scorer<'s> {
    pub fn new(
        setting: &'s Setting,
        hypothesis: &'s Hypothesis,
        evidence: &'s [Evidence],
        asked: &'s Asked<'s>,
        ease: &'s Ease<'s>,
    ) -> Scorer<'s> {
        let field = |about, ranking: &'s Ranking, handicap: Cost, most_gap: Cost| {
            let least = ranking.best().map_or(0, |best| best.score());
            // Most preconditions are plain bounds, so their unrelated rivals are less likely.
            let remoteness = |guess: &Ranked| if about == About::Input && guess.score() > least { 2 } else { 0 };
            let gap = |guess: &Ranked| {
                (guess.score().saturating_sub(least) + remoteness(guess)).min(if guess.is_near {
                    CLOSE
                } else {
                    Cost::MAX
                }) + handicap
            };
            let mut guesses: Vec<(&Term, Cost)> = ranking.fitting().map(|guess| (&guess.term, gap(guess))).collect();
            // A shorter rule with one exception may be the start of the right one.
            let is_shorter = |guess: &&Ranked| {
                guess.misfit.is_some() && guess.cost < least && Some(&guess.term) != ranking.favourite.as_ref()
            };
            guesses
                .extend(ranking.guesses.iter().filter(is_shorter).take(1).map(|guess| (&guess.term, CLOSE + handicap)));
            guesses.sort_by_key(|(_, gap)| *gap);
            guesses.retain(|(_, gap)| *gap <= most_gap);
            guesses.truncate(MOST_RIVALS);
            Field { about, guesses, former: if least > HARD { &ranking.former } else { &[] } }
        };
        let (function, post) = (hypothesis.function(setting), hypothesis.post(setting));
        // A draft that still stands has the user's word behind it.
        let is_drafted = hypothesis.relation.as_ref().is_some_and(Ranking::is_drafted);
        let least_handicap = if is_drafted { CLOSE_IN_VALUE - CLOSE } else { 0 };
        let handicap = function
            .zip(post)
            .map_or(0, |(function, post)| function.cost.saturating_sub(post.cost))
            .max(least_handicap);
        let mut fields: Vec<Field> = hypothesis.pre.iter().map(|pre| field(About::Input, pre, 0, 3 * CLOSE)).collect();
        let outputs = setting.outputs().iter().zip(&hypothesis.outputs);
        fields.extend(outputs.map(|(var, ranking)| field(About::Output(var.slot), ranking, handicap, 3 * CLOSE)));
        // Where each output was the only one, a function that fits has no relation for a rival.
        let is_open = setting.drafts().next().is_some()
            || !hypothesis.is_function(setting)
            || evidence.iter().any(|e| leaves_choice(setting, e));
        fields.extend(
            hypothesis
                .relation
                .iter()
                .filter(|_| is_open)
                .map(|relation| field(About::Behavior, relation, 0, 3 * CLOSE)),
        );
        fields.retain(|field| !field.guesses.is_empty());
        Scorer {
            setting,
            hypothesis,
            evidence,
            asked,
            ease,
            novelty: Novelty::new(setting, hypothesis, evidence),
            fields,
        }
    }

    fn flag_of(&self, behavior: &Behavior) -> Option<bool> {
        Some(*behavior.0.get(self.setting.flag()?.slot)? == Value::Bool(true))
    }

    /// `size` is that of the pool, and `round` makes it another pool.
    pub fn prospects(&self, size: usize, round: usize) -> Vec<Prospect> {
        let is_wanted = |input: &Behavior| self.ease.allows_input(input) && self.asked.is_open(input);
        let pool = Pool::new(
            self.setting,
            self.hypothesis,
            size,
            self.setting.seed(("pool", self.evidence.len(), round)),
            &is_wanted,
        );
        let mut inputs = pool.marking(self.novelty.marks()).filled(self.evidence);
        let enriched =
            if round == 0 { self.novelty.enriched(&inputs, self.evidence.len(), &is_wanted) } else { Vec::new() };
        let every = (inputs.len() / (MOST_SOLVED * (1 + round))).max(1);
        let drawn = inputs.len();
        inputs.extend(enriched);
        let is_solved = |at: usize| at.is_multiple_of(every) || at >= drawn;
        let drawn = inputs.par_iter().enumerate().flat_map_iter(|(at, input)| self.about(input, is_solved(at)));
        let mut all: Vec<Prospect> = drawn.collect();
        for (input, bits) in self.bisections().into_iter().filter(|(input, _)| is_wanted(input)) {
            all.extend(self.about(&input, true).into_iter().map(|prospect| Prospect { halving: bits, ..prospect }));
        }
        all
    }

    /// Once the guesses have begun to foresee, their own thresholds are tried in place of a blind search.
    fn bisections(&self) -> Vec<(Behavior, f32)> {
        let is_steady = self.hypothesis.post_foresight.answers >= if self.setting.is_binary() { 6 } else { 4 };
        let mut all = if is_steady {
            let unasked =
                beside_steps(self.setting, self.hypothesis).into_iter().filter(|input| self.asked.is_new_input(input));
            unasked.map(|input| (input, BESIDE_STEP)).collect()
        } else {
            bisection::probes(self.setting, self.evidence)
        };
        all.extend(moved_examples(self.setting, self.evidence).into_iter().map(|input| (input, MOVED_EXAMPLE)));
        all.retain(|(input, _)| self.setting.admits(input));
        all
    }

    /// The questions about one input.
    pub fn about(&self, input: &Behavior, is_solved: bool) -> Vec<Prospect> {
        let (setting, hypothesis) = (self.setting, self.hypothesis);
        let blank = Prospect {
            ask: Ask::Input,
            behavior: input.clone(),
            split: 0.0,
            halving: 0.0,
            doubt: 0.0,
            dissent: None,
            hardness: 0.0,
            needed: 0,
            welcome: 0,
            is_stuck: false,
            is_allowed: true,
            is_second: false,
            verdict: None,
        };
        if !setting.is_contract() {
            let verdict = hypothesis.relation.as_ref().and_then(Ranking::best).map(|best| holds(&best.term, input));
            let mut prospect = Prospect { ask: Ask::Verdict, verdict, ..blank };
            self.fields.iter().for_each(|field| _ = field.divide(input, 1.0, &mut prospect));
            return vec![self.with_novelty(prospect)];
        }
        let mut prospect = Prospect { is_allowed: hypothesis.allows(input), ..blank };
        let pre = self.fields.iter().find(|field| field.about == About::Input);
        let agreeing = pre.map_or(1.0, |pre| pre.divide(input, 1.0, &mut prospect));
        if !prospect.is_allowed {
            // If it may well be allowed, its output might as well be given at once.
            let is_doubtful = agreeing < 0.7 && self.asked.takes_outputs;
            let with_output = Prospect {
                ask: Ask::Output,
                behavior: with_blank_outputs(&setting.slots, hypothesis.computed(setting, input)),
                ..prospect.clone()
            };
            let is_usable =
                is_doubtful && setting.admits(&with_output.behavior) && self.ease.allows(&with_output.behavior);
            return if is_usable {
                vec![with_output]
            } else {
                Vec::from_iter(self.asked.is_new_input(input).then_some(prospect))
            };
        }
        let is_function = hypothesis.is_function(setting) || hypothesis.post(setting).is_none();
        if !is_function && !is_solved {
            return Vec::new();
        }
        let computed = hypothesis.computed(setting, input);
        // The rivals are slowest on just those inputs whose output is too long to ask for.
        if is_function && computed.0.len() == setting.slots.len() && !self.ease.allows(&computed) {
            return Vec::new();
        }
        let mut allowed = hypothesis.allowed(setting, input, if is_function { 1 } else { 2 });
        // A relation is most likely too weak far from the outputs that the user gives.
        if let ([first, second, ..], Some(post)) = (&mut allowed[..], hypothesis.post(setting))
            && let Some(far) = wandered(setting, first, &post.term)
        {
            *second = far;
        }
        let is_slow = |field: &Field| matches!(field.about, About::Output(slot) if slot == computed.0.len() && outcome(field.guesses[0].0, &computed) == Outcome::TooSlow);
        if self.fields.iter().any(is_slow) {
            return Vec::new();
        }
        prospect.is_stuck =
            hypothesis.post(setting).is_some() && (allowed.is_empty() || allowed.len() > 1 && !self.asked.has_choice);
        let guess = allowed.first().cloned().unwrap_or_else(|| with_blank_outputs(&setting.slots, input.clone()));
        (prospect.verdict, prospect.ask, prospect.behavior) = (self.flag_of(&guess), Ask::Output, guess.clone());
        let mut others: Vec<Behavior> = allowed.iter().skip(1).cloned().collect();
        for field in self.fields.iter().filter(|field| field.about != About::Input) {
            match field.about {
                About::Output(slot) if slot <= computed.0.len() => {
                    _ = field.divide(&computed.prefix(slot), agreeing, &mut prospect)
                }
                About::Behavior if !allowed.is_empty() => _ = field.divide(&guess, agreeing, &mut prospect),
                _ => {}
            }
        }
        let mut all = Vec::new();
        let prospect = self.with_novelty(prospect);
        if let Some(field) = self.fields.iter().find(|field| field.about == About::Behavior).filter(|_| is_solved) {
            for (rival, _) in field.guesses.iter().skip(1).take(3) {
                others.extend(allowed_outputs_in(OUTPUT_STEPS / 2, &setting.slots, input, &rival.inlined(), 2));
            }
            others.extend(near_misses(setting, &guess, 6));
            others.retain(|other| {
                *other != guess && self.asked.is_open(other) && setting.admits(other) && self.ease.allows(other)
            });
            let judged = others.into_iter().map(|other| {
                let is_second = allowed.contains(&other);
                let mut about = Prospect {
                    ask: Ask::Verdict,
                    behavior: other.clone(),
                    split: 0.0,
                    doubt: 0.0,
                    dissent: None,
                    needed: 0,
                    welcome: 0,
                    is_stuck: is_second && prospect.is_stuck,
                    is_second,
                    ..prospect.clone()
                };
                field.divide(&other, agreeing, &mut about);
                about
            });
            all.extend(judged.max_by(|x, y| x.interest().total_cmp(&y.interest())));
        }
        let is_only_known = self.asked.takes_outputs && !self.asked.has_choice && self.asked.says_only;
        let mut prospect = prospect;
        if let Some(verdict) = all.pop_if(|_| is_only_known) {
            // An output that is said to be the only one settles every verdict about its input.
            (prospect.split, prospect.doubt) = (prospect.split + verdict.split, prospect.doubt + verdict.doubt);
            prospect.dissent = prospect.dissent.or(verdict.dissent);
        } else if allowed.len() > 1 && self.asked.has_output(input) {
            prospect.is_stuck = false;
        }
        let is_open = if self.asked.takes_outputs { !self.asked.has_output(input) } else { self.asked.is_open(&guess) };
        if is_open && self.ease.allows(&guess) && setting.admits(&guess) {
            all.push(Prospect { ask: if self.asked.takes_outputs { Ask::Output } else { Ask::Verdict }, ..prospect });
        }
        all
    }

    fn with_novelty(&self, mut prospect: Prospect) -> Prospect {
        let input = prospect.behavior.prefix(self.setting.inputs);
        (prospect.needed, prospect.welcome) = self.novelty.of(&input, prospect.verdict);
        prospect
    }
}

impl Prospect {
    /// Before its bulk is counted against it.
    pub fn interest(&self) -> f32 {
        let novelty = 0.33 * (self.needed as f32).powf(0.8) + 0.04 * (self.welcome as f32).powf(0.8);
        self.split
            + HALVING_WORTH * self.halving
            + 0.25 * self.doubt.min(2.0)
            + novelty
            + 0.2 * self.hardness
            + if self.is_second { 0.02 } else { 0.0 }
            + if self.is_stuck { 0.7 } else { 0.0 }
    }

    /// Whether the work cannot be called finished before it is asked.
    pub fn is_due(&self) -> bool {
        self.doubt > 0.0 || self.needed > 0 || self.is_stuck || self.halving > 0.0
    }
}

impl Field<'_> {
    /// Adds what the guesses make of `row` to `prospect`. Returns the share of their weight that agrees with the best.
    fn divide(&self, row: &Behavior, share: f32, prospect: &mut Prospect) -> f32 {
        let mut camps: Vec<(Outcome, f32)> = Vec::new();
        for (term, gap) in &self.guesses {
            let predicted = if camps.is_empty() { outcome(term, row) } else { outcome_within(RIVAL_STEPS, term, row) };
            let weight = (-(*gap as f32) / HALVING_COST).exp2();
            // A rival with no value here is not one for this input.
            if !camps.is_empty() && (!matches!(predicted, Outcome::Is(_)) || camps[0].0 == Outcome::TooSlow) {
                continue;
            }
            if camps.first().is_some_and(|(best, _)| *best != predicted) {
                prospect.doubt +=
                    if *gap <= if term.sort().is_bool() { CLOSE } else { CLOSE_IN_VALUE } { weight } else { 0.0 };
                if prospect.dissent.as_ref().is_none_or(|known| known.gap > *gap) {
                    prospect.dissent = Some(Dissent {
                        best: self.guesses[0].0.clone(),
                        rival: (*term).clone(),
                        about: self.about,
                        gap: *gap,
                    });
                }
            }
            match camps.iter_mut().find(|(known, _)| *known == predicted) {
                Some((_, total)) => *total += weight,
                None => camps.push((predicted, weight)),
            }
        }
        let differing =
            self.former.iter().filter(|former| outcome_within(RIVAL_STEPS, former, row) != camps[0].0).count();
        prospect.hardness += share * differing as f32 / self.former.len().max(2) as f32;
        let (total, handicap) =
            (camps.iter().map(|(_, weight)| weight).sum::<f32>(), (-(self.guesses[0].1 as f32) / HALVING_COST).exp2());
        prospect.split +=
            share * handicap * camps.iter().map(|(_, weight)| -weight / total * (weight / total).log2()).sum::<f32>();
        camps[0].1 / total
    }
}
