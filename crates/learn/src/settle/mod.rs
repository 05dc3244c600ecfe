//! Whether to ask or to end. A result is settled when:
//!
//! 1. it fits every answer, and would not be much shorter without one of them;
//! 2. no close rival differs from it on any input that was found;
//! 3. every kind of input has been tried;
//! 4. since it last changed, it has foreseen answers worth a share of its own length;
//! 5. it has foreseen the user's own examples, and a program's trials.

mod checks;
mod give_up;
pub mod partial;
pub mod tried;

use logic::Status;
use paper::evidence::Evidence;
use paper::{Problem, ending};
use session::{Ask, Next, Question, Verdict};

pub use self::give_up::only_output;
use crate::ask::asked::Asked;
use crate::ask::ease::Ease;
use crate::ask::example::Examples;
use crate::ask::scoring::{Dissent, Prospect, Scorer};
use crate::ask::{slips, trials};
use crate::hypothesis::{Hypothesis, is_roomy};
use crate::setting::Setting;
use crate::threads::in_parallel;

const POOL: usize = 110;
/// The pool for the last look before settling.
const LAST_POOL: usize = 700;
/// A question about an input this bulky counts half, because it takes longer to read.
const HALVING_BULK: f32 = 220.0;
/// Bits to foresee: so many, or more if the answers are only yes and no, and this share of the formula's cost.
const LEAST_BITS: [f32; 2] = [3.0, 7.0];
const SHARE_OF_COST: f32 = 0.4;
const LEAST_ANSWERS: usize = 4;
/// A formula that costs more must foresee more answers.
pub const SHORT: u32 = 16;
const LEAST_CHOICES: usize = 4;
/// After so many foreseen answers from a program, questions are drawn in batches and not chosen one by one.
const SINGLE_TRIALS: usize = 20;
const MOST_SKIPS_IN_A_ROW: usize = 12;

pub struct Choice {
    pub next: Next,
    /// Questions to follow, for as long as the answers are foreseen.
    pub more: Vec<Question>,
    pub dissent: Option<Dissent>,
}

pub struct Chooser<'c> {
    pub problem: &'c Problem,
    pub setting: &'c Setting,
    pub hypothesis: &'c Hypothesis,
    pub evidence: &'c [Evidence],
    /// Also those that gave no evidence.
    pub answered: usize,
}

impl Chooser<'_> {
    pub fn choose(&self) -> Choice {
        let Chooser { setting, hypothesis, evidence, .. } = *self;
        let plainly = |next: Next| Choice { next, more: Vec::new(), dissent: None };
        let skipped = evidence.iter().rev().take_while(|e| e.verdict == Verdict::Skip).count();
        if skipped >= MOST_SKIPS_IN_A_ROW && setting.settings.trials == 0 {
            return plainly(ending(Status::Stopped, format!("The last {skipped} questions were skipped."), Vec::new()));
        }
        let (may_end, examples) =
            (self.answered >= setting.settings.least_answers, Examples::new(setting, hypothesis, evidence));
        if let Some(question) = slips::question(setting, hypothesis, evidence, false) {
            return plainly(Next::Ask(question));
        }
        if may_end && self.is_hopeless() {
            return plainly(self.giving_up());
        }
        if let Some(question) =
            examples.as_ref().and_then(Examples::for_learning).filter(|_| self.trials_done() < SINGLE_TRIALS)
        {
            return plainly(Next::Ask(question));
        }
        let (asked, ease) = (Asked::new(setting, evidence), Ease::new(setting, evidence, self.is_lost()));
        let scorer = Scorer::new(setting, hypothesis, evidence, &asked, &ease);
        let mut prospects = in_parallel(|| scorer.prospects(POOL, 0));
        self.confirm_stuck(&mut prospects);
        let owed = self.owed(&prospects);
        if let Some(choice) = self.best(&prospects, |prospect| {
            prospect.is_due() && self.trials_done() < SINGLE_TRIALS || prospect.doubt > 0.0
        }) {
            return choice;
        }
        if let Some(question) = examples.as_ref().and_then(Examples::for_checking) {
            return plainly(Next::Ask(question));
        }
        let is_one_sided = self.is_one_sided();
        if owed != Owed::Nothing || !may_end || is_one_sided && self.trials_done() < SINGLE_TRIALS {
            let is_apt = |prospect: &Prospect| self.is_apt(owed, prospect);
            let is_usable = |prospect: &Prospect| owed != Owed::Choice || prospect.is_second;
            if let Some(choice) = self.best(&prospects, is_apt).or_else(|| self.best(&prospects, is_usable)) {
                return choice;
            }
        }
        let mut prospects = in_parallel(|| scorer.prospects(LAST_POOL, 1));
        self.confirm_stuck(&mut prospects);
        if let Some(choice) = self.best(&prospects, |prospect| prospect.doubt > 0.0 || prospect.is_stuck) {
            return choice;
        }
        if let Some(question) = slips::question(setting, hypothesis, evidence, true) {
            return plainly(Next::Ask(question));
        }
        if let Some(next) = self.by_solver(&asked, &scorer) {
            return plainly(next);
        }
        let wanted = setting.settings.trials.saturating_sub(self.trials_done());
        let mut more = if wanted > 0 {
            trials::batch(setting, hypothesis, evidence, &asked, wanted, &|input| ease.allows_input(input))
        } else {
            Vec::new()
        };
        if !more.is_empty() {
            return Choice { next: Next::Ask(more.remove(0)), more, dissent: None };
        }
        plainly(
            match (
                hypothesis.pre().and(hypothesis.post(setting)),
                evidence.iter().any(|e| e.is_allowed() == Some(true)),
            ) {
                _ if evidence.is_empty() => ending(
                    Status::Stopped,
                    "No behavior was found to ask about: check `assume` and `requires`.",
                    Vec::new(),
                ),
                (Some(_), true) if !is_one_sided || prospects.is_empty() => {
                    ending(Status::Settled, tried::summary(setting, evidence), Vec::new())
                }
                _ => self.giving_up(),
            },
        )
    }

    /// Answers since the last surprise, where a program gives them.
    fn trials_done(&self) -> usize {
        let since = self.hypothesis.pre_foresight.since.max(self.hypothesis.post_foresight.since);
        if self.setting.settings.trials == 0 { 0 } else { self.evidence.len() - since }
    }

    /// Whether no formula is in sight.
    fn is_lost(&self) -> bool {
        self.hypothesis.post_foresight.of_last(4) <= 1 && self.hypothesis.post_foresight.changes >= 3
    }

    /// The share of the foresight that the precondition and the postcondition need, which they have.
    fn foreseen(&self) -> [f32; 2] {
        let (hypothesis, is_drafted) = (self.hypothesis, self.setting.draft().is_some());
        let pre = hypothesis.pre().map_or(0.0, |pre| {
            let needed = 0.3 * (pre.cost as f32 - 7.0);
            if needed <= 0.0 { 1.0 } else { hypothesis.pre_foresight.bits / needed }
        });
        let post = hypothesis.post(self.setting).map_or(0.0, |post| {
            let is_draft = is_drafted && hypothesis.post_foresight.changes == 0;
            let cost = if is_draft { 0.0 } else { post.cost as f32 };
            // A long formula that comes after many others may be the one of them that got lucky.
            let length = (cost - SHORT as f32).max(0.0);
            let luck = (hypothesis.post_foresight.changes as f32 - 3.0).clamp(0.0, length / 2.0);
            let needed = LEAST_ANSWERS as f32 + length / 5.0 + luck;
            let by_answers = (hypothesis.post_foresight.answers as f32 / needed).min(if self.has_room() {
                (hypothesis.post_foresight.roomy as f32 + 2.0) / (0.8 * needed)
            } else {
                1.0
            });
            // A constant foresees nothing surprising, so only its answers count.
            let by_bits = (hypothesis.post_foresight.bits + hypothesis.post_foresight.answers as f32 / 4.0)
                / (LEAST_BITS[usize::from(self.setting.is_binary() && !is_draft)] + SHARE_OF_COST * cost);
            by_answers.min(by_bits)
        });
        [pre, post]
    }

    /// Whether the precondition has let any long input through.
    fn has_room(&self) -> bool {
        self.evidence.iter().any(|e| e.is_allowed() == Some(true) && is_roomy(self.setting, &e.behavior))
    }

    fn owed(&self, prospects: &[Prospect]) -> Owed {
        let setting = self.setting;
        let has_choice = prospects.iter().any(|prospect| prospect.is_second && is_roomy(setting, &prospect.behavior));
        // A month or a weekday has so few values that all get answered, and then nothing is left to foresee.
        let is_exhausted = matches!(&setting.slots[..setting.inputs], [only] if only.sort.is_scalar())
            && prospects.iter().all(|prospect| !prospect.is_allowed);
        match self.foreseen() {
            [_, post] if post < 1.0 && !is_exhausted => Owed::Post,
            [pre, _] if pre < 1.0 => Owed::Pre,
            _ if has_choice && self.hypothesis.post_foresight.choices < LEAST_CHOICES => Owed::Choice,
            _ => Owed::Nothing,
        }
    }

    /// Taking turns keeps the checks from all being about inputs that are plainly wrong.
    fn is_apt(&self, owed: Owed, prospect: &Prospect) -> bool {
        let is_odd = self.evidence.len() % 2 == 1;
        match owed {
            Owed::Pre => prospect.is_allowed == is_odd,
            Owed::Choice => prospect.is_second && is_roomy(self.setting, &prospect.behavior),
            _ => {
                prospect.is_allowed
                    && (is_roomy(self.setting, &prospect.behavior) || !self.has_room())
                    && prospect.verdict.is_none_or(|verdict| verdict == is_odd)
                    && (prospect.ask != Ask::Verdict || prospect.verdict.is_some() || !is_odd)
            }
        }
    }

    /// Of a function that says yes or no, on the inputs that it was asked about.
    fn verdicts(&self) -> impl Iterator<Item = bool> {
        let asked = self.evidence.iter().take(200).filter(|e| e.ask != Ask::Example);
        asked.filter_map(|e| crate::hypothesis::examples::verdict(self.setting, e))
    }

    fn best(&self, prospects: &[Prospect], is_wanted: impl Fn(&Prospect) -> bool) -> Option<Choice> {
        let setting = self.setting;
        let right = self.evidence.iter().filter(|e| e.verdict == Verdict::Yes && e.ask != Ask::Input).count();
        let is_early = right < 2 && setting.draft().is_none() && setting.is_contract();
        let has_threshold = prospects.iter().any(|prospect| prospect.halving > 0.0);
        let is_tiny =
            self.is_lost() && !has_threshold && !self.evidence.len().is_multiple_of(3) && !setting.is_binary();
        let told = |verdict: bool| self.verdicts().filter(|given| *given == verdict).count() as f32 + 2.0;
        // Questions that all get one verdict show that the rivals share a blind spot.
        let balance = [false, true].map(|verdict| (told(!verdict) / told(verdict)).min(1.0));
        let is_blind =
            self.is_one_sided() && !has_threshold && self.evidence.len() > 3 && !self.evidence.len().is_multiple_of(3);
        let score = |prospect: &Prospect| {
            let input = prospect.behavior.prefix(setting.inputs);
            let bulk = input.bulk() as f32;
            match (is_early, is_tiny && input.longest_array() == 0 && !setting.theory.has_arrays()) {
                (true, _) => {
                    typicality(&input)
                        * (f32::from(prospect.is_allowed) + prospect.split + 0.02 * prospect.needed as f32)
                        / (1.0 + bulk / HALVING_BULK)
                }
                // With one verdict unseen, rivals say nothing of where it lies, and small inputs at random do best.
                _ if is_blind => {
                    f32::from(prospect.is_allowed) * (64 + (setting.seed(&input) >> 56)) as f32 / (40.0 + bulk)
                }
                // With no formula in sight, the smallest numbers show most, as in a table of values.
                (_, true) => {
                    f32::from(prospect.is_allowed)
                        / (1.0
                            + input
                                .0
                                .iter()
                                .filter_map(|value| value.small())
                                .map(|n| if n < 0 { 9.0 - n as f32 } else { n as f32 })
                                .sum::<f32>())
                }
                _ => {
                    prospect
                        .verdict
                        .filter(|_| prospect.halving == 0.0)
                        .map_or(1.0, |verdict| balance[usize::from(verdict)])
                        * (prospect.interest() + 0.01 * bulk.min(40.0).sqrt())
                        / (1.0 + bulk / if self.is_lost() { HALVING_BULK / 3.0 } else { HALVING_BULK })
                }
            }
        };
        let scored = prospects
            .iter()
            .filter(|prospect| is_wanted(prospect) || is_tiny || is_blind)
            .map(|prospect| (score(prospect), prospect));
        let (_, best) = scored.max_by(|x, y| x.0.total_cmp(&y.0))?;
        let question = Question::new(best.ask, best.behavior.clone());
        Some(Choice { next: Next::Ask(question), more: Vec::new(), dissent: best.dissent.clone() })
    }
}

/// Which formula has yet to foresee enough.
#[derive(Clone, Copy, PartialEq)]
enum Owed {
    Pre,
    Post,
    /// The postcondition allows several outputs, and too few of the others have been put to the user.
    Choice,
    Nothing,
}

/// The first examples teach most when they are ordinary: a few cells, with values that differ and are not 0 or 1.
fn typicality(input: &logic::Behavior) -> f32 {
    let of = |value: &logic::Value| match value {
        logic::Value::List(cells) => {
            [0.1, 0.2, 0.5, 0.9, 1.0][cells.iter().collect::<std::collections::BTreeSet<_>>().len().min(4)]
        }
        _ if value.small().is_some_and(|n| n < 2) => 0.6,
        _ => 1.0,
    };
    input.0.iter().map(of).product()
}
