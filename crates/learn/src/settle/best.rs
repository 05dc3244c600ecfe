//! Of the questions that could be asked next, the one that tells most for the work that it takes.

use session::{Ask, Next, Question, Verdict};

use super::{Choice, Chooser};
use crate::ask::scoring::Prospect;

/// A question about an input this bulky counts half, because it takes longer to read.
const HALVING_BULK: f32 = 220.0;

impl Chooser<'_> {
    /// Of a function that says yes or no, on the inputs that it was asked about.
    fn verdicts(&self) -> impl Iterator<Item = bool> {
        let asked = self.evidence.iter().take(200).filter(|e| e.ask != Ask::Example);
        asked.filter_map(|e| crate::hypothesis::examples::verdict(self.setting, e))
    }

    pub(super) fn best(&self, prospects: &[Prospect], is_wanted: impl Fn(&Prospect) -> bool) -> Option<Choice> {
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
                    let may_reveal = prospect.is_allowed && (prospect.ask != Ask::Verdict || setting.is_binary());
                    f32::from(may_reveal) * (64 + (setting.seed(&input) >> 56)) as f32 / (40.0 + bulk)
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
