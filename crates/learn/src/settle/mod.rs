//! Whether to ask or to end. A result is settled when:
//!
//! 1. it fits every answer, and would not be much shorter without one of them;
//! 2. no close rival differs from it on any input that was found;
//! 3. every kind of input has been tried;
//! 4. since it last changed, it has foreseen answers worth a share of its own length;
//! 5. it has foreseen the user's own examples, and a program's trials.

mod best;
mod checks;
mod give_up;
mod owed;
pub mod partial;
#[cfg(test)]
mod tests;
pub mod tried;

use logic::Status;
use paper::evidence::Evidence;
use paper::{Problem, ending};
use session::{Next, Question, Verdict};

pub use self::give_up::only_output;
use self::owed::Owed;
pub use self::owed::SHORT;
use crate::ask::asked::Asked;
use crate::ask::ease::Ease;
use crate::ask::example::Examples;
use crate::ask::scoring::{Dissent, Prospect, Scorer};
use crate::ask::{slips, trials};
use crate::hypothesis::Hypothesis;
use crate::setting::Setting;
use crate::threads::in_parallel;

const POOL: usize = 110;
/// The pool for the last look before settling.
const LAST_POOL: usize = 700;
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
}
