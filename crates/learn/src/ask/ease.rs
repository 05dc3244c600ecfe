//! How much work a question is for a person.

use logic::{Behavior, Int, Sort, Value};
use paper::evidence::Evidence;
use session::{Ask, Verdict};

use crate::setting::Setting;

/// Numbers or characters in a question and its answer together.
const MOST_NUMBERS: usize = 26;
/// An output may be this many bits longer than the inputs.
const MOST_GROWTH: u64 = 22;
/// After an answer about a number this long, any may come. Every run must try 100 or more, so every run gets here.
const STEADY_BITS: u64 = 7;
/// After so many skips of numbers larger than any that was answered, none such is asked about.
const MOST_SKIPS_BEYOND: usize = 4;

/// The bits of the largest number that is no character.
pub fn magnitude_in(slots: &[logic::Var], values: &[Value]) -> u64 {
    peak(slots, values).bits()
}

fn peak(slots: &[logic::Var], values: &[Value]) -> Int {
    let mut most = Int::ZERO;
    for (var, value) in slots.iter().zip(values) {
        value.visit(&var.sort, &mut |part, sort| {
            if let Some(n) = part.number().filter(|_| *sort != Sort::Char).map(Int::abs).filter(|n| *n > most) {
                most = n;
            }
        });
    }
    most
}

fn magnitude(setting: &Setting, values: &[Value], first: usize) -> u64 {
    magnitude_in(&setting.slots[first..], values)
}

fn numbers(values: &[Value]) -> usize {
    values.iter().map(|value| value.numbers().len()).sum()
}

pub struct Ease<'s> {
    setting: &'s Setting,
    /// Of an input's numbers.
    most_bits: u64,
    /// The furthest from 0 that a number may be, once several beyond it were skipped.
    reach: Option<Int>,
    most_numbers: usize,
}

impl<'s> Ease<'s> {
    /// Inputs grow by steps, and stay below what was skipped. If outputs grow fast and `is_lost`, they stay small.
    pub fn new(setting: &'s Setting, evidence: &[Evidence], is_lost: bool) -> Ease<'s> {
        let inputs = |e: &Evidence| e.behavior.prefix(setting.inputs.min(e.behavior.0.len()));
        let size = |e: &Evidence| magnitude(setting, &inputs(e).0, 0);
        let answered = evidence.iter().filter(|e| e.verdict != Verdict::Skip);
        let largest = answered.clone().map(size).max().unwrap_or(0);
        let is_steady = largest >= STEADY_BITS
            || setting.is_binary() && evidence.len() > 3
            || setting.draft().is_some() && evidence.len() > 1;
        let mut most_bits = if is_steady {
            u64::MAX
        } else if evidence.len() < 2 {
            4.max(largest)
        } else {
            largest.max(4) + 5
        };
        let outputs = |e: &Evidence| e.behavior.0.get(setting.inputs..).unwrap_or_default().to_vec();
        let has_burst = |e: &&Evidence| {
            magnitude(setting, &outputs(e), setting.inputs) > 3 * size(e).max(2) + 2
                || numbers(&outputs(e)) > 2 * numbers(&inputs(e).0) + 3
        };
        if let Some(least) = answered.clone().filter(|_| is_lost).filter(has_burst).map(size).min() {
            most_bits = most_bits.min(least.clamp(3, 5));
        }
        let mut most_numbers = MOST_NUMBERS;
        for skipped in evidence.iter().filter(|e| e.verdict == Verdict::Skip && e.ask != Ask::Example) {
            if size(skipped) > largest {
                most_bits = most_bits.min((largest + (size(skipped) - largest) / 3).max(3));
            } else if size(skipped) == largest && largest > 4 {
                most_bits = most_bits.min(largest - 1);
            } else if skipped.answer + 3 > evidence.len() {
                most_numbers = most_numbers.min(numbers(&inputs(skipped).0).max(setting.inputs + 2) * 3 / 2);
            }
        }
        let peak_of = |e: &Evidence| peak(&setting.slots, &inputs(e).0);
        let is_beyond = |e: &Evidence, reach: &Int| e.verdict == Verdict::Skip && peak_of(e) > *reach;
        let reach = answered.map(peak_of).chain(setting.witnesses.iter().map(|w| peak(&setting.slots, &w.0))).max();
        let reach = reach.filter(|reach| evidence.iter().filter(|e| is_beyond(e, reach)).count() >= MOST_SKIPS_BEYOND);
        // No question can be smaller than the theory allows.
        for witness in &setting.witnesses {
            most_bits = most_bits.max(magnitude(setting, &witness.0, 0) + 2);
            most_numbers = most_numbers.max(3 * numbers(&witness.0) + 6);
        }
        Ease { setting, most_bits, reach, most_numbers: most_numbers.max(2 * setting.slots.len() + 4) }
    }

    pub fn allows_input(&self, input: &Behavior) -> bool {
        let mut is_legible = true;
        // A control character is hard to see in a text. By itself it is not, and a test of one character may turn on it.
        let is_text = |sort: &Sort| *sort != Sort::Char && sort.any(&|part| *part == Sort::Char);
        for (var, value) in self.setting.slots.iter().zip(&input.0).filter(|(var, _)| is_text(&var.sort)) {
            let is_control =
                |code: &logic::Int| code.character().is_some_and(|c| c.is_control() && !c.is_ascii_whitespace());
            value.visit(&var.sort, &mut |part, sort| {
                is_legible &= *sort != Sort::Char || !part.number().is_some_and(is_control)
            });
        }
        is_legible
            && magnitude(self.setting, &input.0, 0) <= self.most_bits
            && self.reach.as_ref().is_none_or(|reach| peak(&self.setting.slots, &input.0) <= *reach)
            && numbers(&input.0) <= self.most_numbers * 3 / 4
    }

    /// An output is read once and written once.
    pub fn allows(&self, behavior: &Behavior) -> bool {
        let (inputs, outputs) = behavior.0.split_at(self.setting.inputs);
        let given = magnitude(self.setting, inputs, 0);
        let is_short = magnitude(self.setting, outputs, inputs.len()) <= (given + 1).max((given + MOST_GROWTH).min(36));
        is_short && numbers(inputs) + numbers(outputs) <= self.most_numbers
    }
}
