//! What one answer says about the precondition, about each output, and about whole behaviors.

use logic::{Behavior, Sampler, Scale, Value};
use paper::evidence::Evidence;
use session::{Ask, Verdict};

use super::near::near_misses;
use crate::search::Example;
use crate::setting::Setting;

const NEAR_MISSES: usize = 9;
/// Behaviors that stand for all that a reason covers.
const COVERED: usize = 5;

fn example(evidence: &Evidence, row: Behavior, value: Value) -> Example {
    Example { row, value, is_presumed: false, answer: evidence.answer }
}

/// Other behaviors over the first `slots` slots that the answer's reason decides as well.
pub fn covered(setting: &Setting, evidence: &Evidence, slots: usize, most: usize) -> Vec<Behavior> {
    let Some(reason) = evidence.reason.as_ref().filter(|reason| reason.formula.within(slots)) else {
        return Vec::new();
    };
    let mut sampler = Sampler::new(&setting.theory, setting.seed(&evidence.behavior));
    let answered = evidence.behavior.prefix(slots);
    let other = |round: usize| {
        let start =
            if round.is_multiple_of(2) { sampler.behavior(slots, Scale::Small) } else { sampler.nudged(&answered, 0) };
        reason
            .imposed(&evidence.behavior, &start, &setting.slots)
            .filter(|other| *other != answered && setting.admits(other))
    };
    (0..200).filter_map(other).take(most).collect()
}

pub fn of_input(setting: &Setting, evidence: &Evidence) -> Vec<Example> {
    let Some(is_allowed) = evidence.is_allowed() else { return Vec::new() };
    let others = if evidence.ask == Ask::Input || !is_allowed {
        covered(setting, evidence, setting.inputs, COVERED)
    } else {
        Vec::new()
    };
    let rows = [evidence.behavior.prefix(setting.inputs)].into_iter().chain(others);
    rows.map(|row| example(evidence, row, Value::Bool(is_allowed))).collect()
}

/// The right behavior that the answer gives, and whether it is the only one for its input.
pub fn right_behavior(setting: &Setting, evidence: &Evidence) -> Option<(Behavior, bool)> {
    let behavior = Some(&evidence.behavior).filter(|behavior| behavior.0.len() == setting.slots.len())?;
    match (evidence.verdict, setting.outputs()) {
        (Verdict::Yes, _) => Some((behavior.clone(), evidence.only)),
        (Verdict::No, [flag]) if flag.sort.is_bool() => {
            Some((behavior.with(flag.slot, Value::Bool(behavior.0[flag.slot] == Value::Bool(false))), true))
        }
        _ => None,
    }
}

/// Whether the last of `evidence` accepts an output that was put to a user who otherwise types their own.
pub fn is_alternative(setting: &Setting, evidence: &[Evidence]) -> bool {
    let Some((latest, earlier)) = evidence.split_last() else { return false };
    let is_typed = || earlier.iter().rev().filter(|e| e.ask == Ask::Output).take(3).any(|e| e.verdict == Verdict::Yes);
    (latest.ask, latest.verdict) == (Ask::Verdict, Verdict::Yes) && !latest.only && !setting.is_binary() && is_typed()
}

/// From the last of `evidence`. The outputs that a user types mostly follow one rule, and those they only accept do not.
pub fn of_output(setting: &Setting, evidence: &[Evidence], slot: usize) -> Vec<Example> {
    let Some(latest) = evidence.last().filter(|_| !is_alternative(setting, evidence)) else { return Vec::new() };
    let as_example = |(behavior, _): (Behavior, bool)| example(latest, behavior.prefix(slot), behavior.0[slot].clone());
    right_behavior(setting, latest).map(as_example).into_iter().collect()
}

pub fn of_behavior(setting: &Setting, evidence: &Evidence, has_near_misses: bool) -> Vec<Example> {
    if evidence.behavior.0.len() < setting.slots.len() || !matches!(evidence.verdict, Verdict::Yes | Verdict::No) {
        return Vec::new();
    }
    let rows = [evidence.behavior.clone()].into_iter().chain(covered(setting, evidence, setting.slots.len(), COVERED));
    let mut all: Vec<Example> =
        rows.map(|row| example(evidence, row, Value::Bool(evidence.verdict == Verdict::Yes))).collect();
    if evidence.verdict == Verdict::Yes {
        let near = near_misses(setting, &evidence.behavior, if has_near_misses { NEAR_MISSES } else { 2 });
        all.extend(
            near.into_iter()
                .map(|row| Example { is_presumed: !evidence.only, ..example(evidence, row, Value::Bool(false)) }),
        );
    }
    all
}

/// For a predicate, or a contract with one `bool` output: the verdict that the answer gives.
pub fn verdict(setting: &Setting, evidence: &Evidence) -> Option<bool> {
    match setting.flag() {
        Some(flag) => right_behavior(setting, evidence).map(|(behavior, _)| behavior.0[flag.slot] == Value::Bool(true)),
        None if setting.is_contract() => None,
        None => matches!(evidence.verdict, Verdict::Yes | Verdict::No).then_some(evidence.verdict == Verdict::Yes),
    }
}
