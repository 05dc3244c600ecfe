//! What no question should ask again.

use logic::Behavior;
use paper::evidence::Evidence;
use rustc_hash::FxHashSet;
use session::{Ask, Verdict};

pub struct Asked<'a> {
    evidence: &'a [Evidence],
    behaviors: FxHashSet<&'a Behavior>,
    /// Inputs about which nothing is left to ask.
    answered_inputs: FxHashSet<Behavior>,
}

impl<'a> Asked<'a> {
    pub fn new(evidence: &'a [Evidence], inputs: usize) -> Self {
        let closes = |e: &&Evidence| {
            e.only || e.is_allowed() == Some(false) || e.ask != Ask::Verdict && e.verdict == Verdict::Skip
        };
        let answered_inputs = evidence.iter().filter(closes).map(|e| e.behavior.prefix(inputs)).collect();
        let behaviors = evidence.iter().filter(|e| e.ask != Ask::Input).map(|e| &e.behavior).collect();
        Asked { evidence, behaviors, answered_inputs }
    }

    pub fn is_open(&self, behavior: &Behavior) -> bool {
        let is_covered = |e: &Evidence| {
            e.reason.as_ref().is_some_and(|reason| {
                e.ask != Ask::Input && reason.formula.within(behavior.0.len()) && reason.formula.holds(behavior)
            })
        };
        !self.behaviors.contains(behavior)
            && !self.answered_inputs.contains(behavior)
            && !self.evidence.iter().rev().take(64).any(is_covered)
    }

    pub fn has_output(&self, input: &Behavior) -> bool {
        self.evidence.iter().any(|e| {
            e.verdict == Verdict::Yes && e.behavior.0.len() > input.0.len() && e.behavior.0.starts_with(&input.0)
        })
    }
}
