//! How many answers a formula must foresee before it is believed, and which questions count towards that.

use paper::evidence::Evidence;
use session::Ask;

use super::Chooser;
use crate::ask::scoring::Prospect;
use crate::ask::steps;
use crate::hypothesis::is_roomy;

/// Bits to foresee: so many, or more if the answers are only yes and no, and this share of the formula's cost.
const LEAST_BITS: [f32; 2] = [3.0, 7.0];
const SHARE_OF_COST: f32 = 0.4;
const LEAST_ANSWERS: usize = 4;
/// A formula that costs more must foresee more answers.
pub const SHORT: u32 = 16;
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

impl Chooser<'_> {
    /// The share of the foresight that the precondition and the postcondition need, which they have.
    fn foreseen(&self) -> [f32; 2] {
        let (hypothesis, is_drafted) = (self.hypothesis, self.setting.draft().is_some());
        let pre = hypothesis.pre().map_or(0.0, |pre| {
            let needed = 0.3 * (pre.cost as f32 - 7.0);
            if needed <= 0.0 { 1.0 } else { hypothesis.pre_foresight.bits / needed }
        });
        let post = hypothesis.post(self.setting).map_or(0.0, |post| {
            let is_draft = is_drafted && hypothesis.post_foresight.changes == 0;
            let most_cost = if self.is_pinned_table() { SHORT } else { post.cost };
            let cost = if is_draft { 0.0 } else { post.cost.min(most_cost) as f32 };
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
        match self.foreseen() {
            [_, post] if post < 1.0 && !is_exhausted => Owed::Post,
            [pre, _] if pre < 1.0 => Owed::Pre,
            _ if has_choice && self.hypothesis.post_foresight.choices < LEAST_CHOICES => Owed::Choice,
            _ => Owed::Nothing,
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
