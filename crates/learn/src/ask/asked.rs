//! What no question should ask again, and how the user likes to answer.

use logic::Behavior;
use paper::evidence::{Evidence, Reason};
use rustc_hash::{FxHashMap, FxHashSet};
use session::{Ask, Verdict};

use crate::hypothesis::examples::{is_alternative, right_behavior};
use crate::setting::Setting;

/// A user who skips so many outputs running prefers yes and no.
const MOST_SKIPPED_OUTPUTS: usize = 3;
const MOST_REASONS: usize = 64;

pub struct Asked<'a> {
    behaviors: FxHashSet<&'a Behavior>,
    inputs: FxHashSet<&'a [logic::Value]>,
    /// Inputs about which nothing is left to ask.
    answered_inputs: FxHashSet<Behavior>,
    /// How many right outputs each input has.
    outputs: FxHashMap<Behavior, usize>,
    reasons: Vec<&'a Reason>,
    pub takes_outputs: bool,
    /// Two outputs were right for one input.
    pub has_choice: bool,
    /// The latest output was said to be the only one.
    pub says_only: bool,
}

impl<'a> Asked<'a> {
    pub fn new(setting: &Setting, evidence: &'a [Evidence]) -> Self {
        let about = || {
            evidence.iter().filter(|e| {
                e.behavior.0.len() >= setting.inputs && (e.ask != Ask::Example || e.verdict != Verdict::Skip)
            })
        };
        let closes = |e: &&Evidence| {
            let is_decided = right_behavior(setting, e).is_some_and(|(_, is_only)| is_only) || !setting.is_contract();
            is_decided || e.is_allowed() == Some(false) || e.ask != Ask::Verdict && e.verdict == Verdict::Skip
        };
        let mut outputs = FxHashMap::default();
        for (behavior, _) in about().filter_map(|e| right_behavior(setting, e)) {
            *outputs.entry(behavior.prefix(setting.inputs)).or_default() += 1;
        }
        let latest = evidence.iter().rev().filter(|e| e.ask == Ask::Output).take(MOST_SKIPPED_OUTPUTS);
        Asked {
            behaviors: about().filter(|e| e.ask != Ask::Input).map(|e| &e.behavior).collect(),
            inputs: about().map(|e| &e.behavior.0[..setting.inputs]).collect(),
            answered_inputs: about().filter(closes).map(|e| e.behavior.prefix(setting.inputs)).collect(),
            reasons: about()
                .rev()
                .filter(|e| e.ask != Ask::Input)
                .filter_map(|e| e.reason.as_ref())
                .take(MOST_REASONS)
                .collect(),
            takes_outputs: !setting.settings.yes_no_only
                && latest.filter(|e| e.verdict == Verdict::Skip).count() < MOST_SKIPPED_OUTPUTS,
            has_choice: outputs.values().any(|count| *count > 1)
                || (1..=evidence.len().min(200)).any(|count| is_alternative(setting, &evidence[..count])),
            says_only: evidence
                .iter()
                .rfind(|e| e.ask != Ask::Input && e.verdict == Verdict::Yes)
                .is_none_or(|e| e.only),
            outputs,
        }
    }

    /// For a bare input or a whole behavior.
    pub fn is_open(&self, behavior: &Behavior) -> bool {
        let covers = |reason: &&Reason| reason.formula.within(behavior.0.len()) && reason.formula.holds(behavior);
        !self.behaviors.contains(behavior)
            && !self.answered_inputs.contains(behavior)
            && !self.reasons.iter().any(covers)
    }

    pub fn is_new_behavior(&self, behavior: &Behavior) -> bool {
        !self.behaviors.contains(behavior)
    }

    pub fn is_new_input(&self, input: &Behavior) -> bool {
        !self.inputs.contains(&input.0[..])
    }

    pub fn has_output(&self, input: &Behavior) -> bool {
        self.outputs.contains_key(input)
    }
}
