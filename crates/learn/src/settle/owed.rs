//! How many answers a formula must foresee before it is believed, and which questions count towards that.

use paper::evidence::Evidence;
use session::Ask;

use super::Chooser;
use crate::ask::scoring::Prospect;
use crate::ask::steps;
use crate::hypothesis::{Foresight, is_roomy};
use crate::search::costs::Cost;

/// Bits to foresee: so many, or more if the answers are only yes and no, and this share of the formula's cost.
const LEAST_BITS: [f32; 2] = [3.0, 7.0];
const SHARE_OF_COST: f32 = 0.4;
const LEAST_ANSWERS: usize = 4;
/// A formula that costs more must foresee more answers.
pub const SHORT: Cost = 16;
/// A precondition that costs no more, such as `n >= 0`, need foresee nothing.
const PLAIN_BOUND: Cost = 7;
const LEAST_CHOICES: usize = 4;

/// Which formula has yet to foresee enough.
#[derive(Clone, Copy, PartialEq)]
pub enum Owed {
    Pre,
    Post,
    /// The postcondition allows several outputs, and too few of the others have been put to the user.
    Choice,
    Nothing,
}

/// What a postcondition must have foreseen.
#[derive(Debug)]
struct Quota {
    answers: f32,
    /// Answers about long inputs.
    roomy: f32,
    bits: f32,
}

impl Quota {
    /// For a formula of this cost, after the best guess has changed so many times.
    fn new(cost: Cost, changes: usize, is_binary: bool) -> Quota {
        // A long formula that comes after many others may be the one of them that got lucky.
        let length = cost.saturating_sub(SHORT) as f32;
        let luck = (changes.saturating_sub(3) as f32).min(length / 2.0);
        let answers = LEAST_ANSWERS as f32 + length / 5.0 + luck;
        let bits = LEAST_BITS[usize::from(is_binary)] + SHARE_OF_COST * cost as f32;
        Quota { answers, roomy: 0.8 * answers - 2.0, bits }
    }

    fn is_met(&self, foresight: &Foresight) -> bool {
        // A constant foresees nothing surprising, so its answers count for some bits.
        let bits = foresight.bits + foresight.answers as f32 / 4.0;
        foresight.answers as f32 >= self.answers && foresight.roomy as f32 >= self.roomy && bits >= self.bits
    }
}

impl Chooser<'_> {
    fn is_pre_borne_out(&self) -> bool {
        let bits = self.hypothesis.pre_foresight.bits;
        self.hypothesis.pre().is_some_and(|pre| bits >= 0.3 * pre.cost.saturating_sub(PLAIN_BOUND) as f32)
    }

    fn is_post_borne_out(&self) -> bool {
        let (setting, foresight) = (self.setting, &self.hypothesis.post_foresight);
        let Some(post) = self.hypothesis.post(setting) else { return false };
        let quota = if setting.draft().is_some() && foresight.changes == 0 {
            Quota::new(0, 0, false)
        } else {
            let cost = if post.cost > SHORT && self.is_pinned_table() { SHORT } else { post.cost };
            Quota::new(cost, foresight.changes, setting.is_binary())
        };
        Quota { roomy: if self.has_room() { quota.roomy } else { 0.0 }, ..quota }.is_met(foresight)
    }

    /// Whether the formula is level but for a few steps, each with an answer on both sides. Its length is then in its
    /// constants, which no luck has chosen.
    fn is_pinned_table(&self) -> bool {
        let beside = steps::beside_steps(self.setting, self.hypothesis);
        let is_answered =
            |e: &Evidence, input: &logic::Behavior| e.is_allowed().is_some() && e.behavior.0.starts_with(&input.0);
        !beside.is_empty() && beside.iter().all(|input| self.evidence.iter().any(|e| is_answered(e, input)))
    }

    /// Whether the precondition has let any long input through.
    fn has_room(&self) -> bool {
        self.evidence.iter().any(|e| e.is_allowed() == Some(true) && is_roomy(self.setting, &e.behavior))
    }

    pub(super) fn owed(&self, prospects: &[Prospect]) -> Owed {
        let setting = self.setting;
        let has_choice = prospects.iter().any(|prospect| prospect.is_second && is_roomy(setting, &prospect.behavior));
        // A month or a weekday has so few values that all get answered, and then nothing is left to foresee.
        let is_exhausted = matches!(&setting.slots[..setting.inputs], [only] if only.sort.is_scalar())
            && prospects.iter().all(|prospect| !prospect.is_allowed);
        match () {
            () if !is_exhausted && !self.is_post_borne_out() => Owed::Post,
            () if !self.is_pre_borne_out() => Owed::Pre,
            () if has_choice && self.hypothesis.post_foresight.choices < LEAST_CHOICES => Owed::Choice,
            () => Owed::Nothing,
        }
    }

    /// Taking turns keeps the checks from all being about inputs that are plainly wrong.
    pub(super) fn is_apt(&self, owed: Owed, prospect: &Prospect) -> bool {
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
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_must_foresee_more_for_its_length_and_for_its_forerunners() {
        for (cost, changes, is_binary, expected) in [
            (10, 9, false, [4.0, 1.2, 7.0]),
            (10, 0, true, [4.0, 1.2, 11.0]),
            (36, 3, false, [8.0, 4.4, 17.4]),
            (36, 5, false, [10.0, 6.0, 17.4]),
            (36, 40, false, [18.0, 12.4, 17.4]),
        ] {
            let quota = Quota::new(cost, changes, is_binary);
            let is_close = |(x, y): (&f32, f32)| (x - y).abs() < 0.01;
            assert!(expected.iter().zip([quota.answers, quota.roomy, quota.bits]).all(is_close), "{cost}: {quota:?}");
        }
    }

    #[test]
    fn each_part_of_a_quota_must_be_met() {
        let is_met = |answers, roomy, bits| {
            let mut foresight = Foresight::default();
            (foresight.answers, foresight.roomy, foresight.bits) = (answers, roomy, bits);
            Quota { answers: 8.0, roomy: 3.0, bits: 12.0 }.is_met(&foresight)
        };
        assert!(is_met(8, 3, 10.0) && is_met(48, 3, 0.0));
        assert!(!is_met(7, 3, 30.0) && !is_met(8, 2, 30.0) && !is_met(8, 3, 9.9));
    }
}
