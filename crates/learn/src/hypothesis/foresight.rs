//! The answers that a formula foresaw before they were given, and how surprising they would otherwise have been.

use logic::{Behavior, Value};
use paper::evidence::Evidence;
use session::{Ask, Verdict};

use crate::search::Guess;
use crate::search::variants::shape;
use crate::setting::Setting;

/// No one answer counts for more.
const MOST_BITS: f32 = 8.0;
/// Only so many earlier answers are looked at to tell how common a value is.
const RECENT: usize = 60;

/// Since the formula last changed in more than a constant.
#[derive(Clone, Default)]
pub struct Foresight {
    pub answers: usize,
    pub bits: f32,
    /// Those of the answers that were about inputs of some length.
    pub roomy: usize,
    /// Examples that the user chose, since any change.
    pub examples: Vec<usize>,
    /// Outputs that the formula allows beside the one that the user would give, and that were right.
    pub choices: usize,
    /// How many answers there were at the last surprise.
    pub since: usize,
    /// How often the formula has had to change in more than a constant.
    pub changes: usize,
    /// A bit for each of the latest answers, set if the formula of the time foresaw it but for a bound.
    latest: u32,
}

impl Foresight {
    /// How many of the last `count` answers were foreseen, by whichever formula.
    pub fn of_last(&self, count: u32) -> u32 {
        (self.latest & ((1 << count) - 1)).count_ones()
    }

    pub fn record(
        &mut self,
        setting: &Setting,
        evidence: &[Evidence],
        is_foreseen: bool,
        [old, new]: [Option<Guess>; 2],
        bits: impl FnOnce() -> f32,
    ) {
        let Some(latest) = evidence.last().filter(|latest| !latest.is_repeated || !is_foreseen) else { return };
        let has_same_shape = || old.zip(new).is_some_and(|(old, new)| shape(&old.term) == shape(&new.term));
        self.latest = self.latest << 1 | u32::from(is_foreseen);
        if is_foreseen {
            // An example that the user gave before is remembered, not foreseen.
            if recent(evidence).iter().filter(|e| e.behavior == latest.behavior).count() == 1 {
                (self.answers, self.bits) = (self.answers + 1, self.bits + bits());
                self.roomy += usize::from(is_roomy(setting, &latest.behavior));
            }
            let is_choice = (latest.ask, latest.verdict) == (Ask::Verdict, Verdict::Yes);
            self.choices += usize::from(is_choice && is_roomy(setting, &latest.behavior));
            self.examples.extend((latest.ask == Ask::Example).then_some(latest.answer));
        } else if has_same_shape() {
            (self.since, self.latest) = (evidence.len(), self.latest | 1);
        } else {
            *self = Foresight {
                since: evidence.len(),
                changes: self.changes + 1,
                latest: self.latest,
                ..Foresight::default()
            };
        }
    }
}

/// Whether the input is long enough to show a fault. On short ones, many wrong formulas agree with the right one.
pub fn is_roomy(setting: &Setting, behavior: &Behavior) -> bool {
    let inputs = setting.slots[..setting.inputs].iter().zip(&behavior.0);
    let weighed = |(var, value): (&logic::Var, &Value)| match var.sort.cell(0) {
        cell if cell.is_scalar() => value.cells().len(),
        _ => value.cells().len() + (value.cell_count() / 5).min(2),
    };
    inputs.filter(|(var, _)| var.sort.is_collection()).map(weighed).reduce(|x, y| x + y).is_none_or(|cells| cells >= 5)
}

/// Of the last of `values`, by how often it came before.
fn surprise<T: PartialEq>(values: &[T], most: f32) -> f32 {
    let Some((last, before)) = values.split_last() else { return 0.0 };
    let same = before.iter().filter(|value| *value == last).count();
    if same == 0 { most } else { (-((same as f32 + 0.5) / (before.len() as f32 + 1.0)).log2()).min(most) }
}

fn recent(evidence: &[Evidence]) -> &[Evidence] {
    &evidence[evidence.len().saturating_sub(RECENT)..]
}

pub fn bits_of_input(evidence: &[Evidence]) -> f32 {
    surprise(&recent(evidence).iter().filter_map(Evidence::is_allowed).collect::<Vec<_>>(), 1.5)
}

pub fn bits_of_behavior(setting: &Setting, evidence: &[Evidence]) -> f32 {
    let Some(latest) = evidence.last() else { return 0.0 };
    let whole =
        recent(evidence).iter().filter(|e| e.behavior.0.len() == setting.slots.len() && e.is_allowed() == Some(true));
    if !setting.is_contract() || latest.verdict == Verdict::No {
        return surprise(&whole.map(|e| e.verdict).collect::<Vec<_>>(), 1.0);
    }
    // An output that copies an input is as common as copying is.
    let told = |e: &Evidence, slot: usize| {
        e.behavior.0[..setting.inputs]
            .iter()
            .position(|input| input.cell_count() > 0 && *input == e.behavior.0[slot])
            .ok_or(e.behavior.0[slot].clone())
    };
    let bits = |var: &logic::Var| {
        let value = &latest.behavior.0[var.slot];
        let most =
            if let Value::Bool(_) = value { 1.0 } else { 2.0 + Behavior(vec![value.clone()]).bulk() as f32 / 2.0 };
        surprise(
            &whole.clone().filter(|e| e.verdict == Verdict::Yes).map(|e| told(e, var.slot)).collect::<Vec<_>>(),
            most,
        )
    };
    setting.outputs().iter().map(bits).sum::<f32>().min(MOST_BITS)
}
