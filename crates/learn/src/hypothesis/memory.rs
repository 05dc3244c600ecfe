//! Hypotheses after earlier runs of answers. It only spares working them out again.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use paper::evidence::Evidence;
use rustc_hash::FxHasher;

use super::{EAGER, Hypothesis};
use crate::setting::Setting;

const REMEMBERED: usize = 96;
/// Fewer are kept of the large ones that many trials leave.
const REMEMBERED_LARGE: usize = 3;

#[derive(Default)]
pub struct Memory {
    hypotheses: VecDeque<(u64, usize, Arc<Hypothesis>)>,
}

impl Memory {
    /// Once `is_cancelled`, the result means nothing.
    pub fn hypothesis(
        &mut self,
        setting: &Setting,
        evidence: &[Evidence],
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Arc<Hypothesis> {
        let (mut hasher, mut keys) = (FxHasher::default(), vec![0]);
        for e in evidence {
            let reason = e.reason.as_ref().map(|reason| &reason.formula);
            (e.answer, e.ask, &e.behavior, e.verdict, e.only, e.is_repeated, reason).hash(&mut hasher);
            keys.push(hasher.finish());
        }
        let known = self
            .hypotheses
            .iter()
            .filter(|(key, count, _)| keys.get(*count) == Some(key))
            .max_by_key(|(_, count, _)| *count);
        let (done, mut hypothesis) = known.map_or_else(
            || (0, Arc::new(Hypothesis::new(setting))),
            |(_, count, hypothesis)| (*count, hypothesis.clone()),
        );
        for count in (done + 1..=evidence.len()).take_while(|_| !is_cancelled()) {
            Arc::make_mut(&mut hypothesis).advance(setting, &evidence[..count]);
            if count <= EAGER || count == evidence.len() {
                self.hypotheses.push_front((keys[count], count, hypothesis.clone()));
            }
        }
        let mut large = 0;
        self.hypotheses.retain(|(_, count, _)| {
            large += usize::from(*count > 4 * EAGER);
            *count <= 4 * EAGER || large <= REMEMBERED_LARGE
        });
        self.hypotheses.truncate(REMEMBERED);
        hypothesis
    }
}
