//! A true input of several numbers, scaled up and shifted below zero.
//!
//! People give small examples, so bounds on every number fit them by chance. One such question refutes them all.

use logic::{Behavior, Value};
use paper::evidence::Evidence;

use super::kinds::are_plain_numbers;
use crate::hypothesis::examples::verdict;
use crate::setting::Setting;

const FACTOR: i64 = 20;
/// Numbers up to this size are small.
const SMALL: i64 = 30;
/// How far below zero the largest number is shifted.
const DEPTH: i64 = 2;

/// Those of the two that no true answer has made needless.
pub fn moved_examples(setting: &Setting, evidence: &[Evidence]) -> Vec<Behavior> {
    let inputs = &setting.slots[..setting.inputs];
    if inputs.len() < 3 || !are_plain_numbers(inputs) {
        return Vec::new();
    }
    let numbers = |e: &Evidence| e.behavior.0.get(..inputs.len())?.iter().map(Value::small).collect();
    let true_inputs: Vec<Vec<i64>> =
        evidence.iter().filter(|e| verdict(setting, e) == Some(true)).filter_map(numbers).collect();
    let is_small = |input: &Vec<i64>| input.iter().all(|n| (-SMALL..=SMALL).contains(n));
    let Some(first) = true_inputs.iter().find(|input| is_small(input) && input.iter().any(|n| *n > 1)) else {
        return Vec::new();
    };
    let largest = first.iter().copied().max().unwrap_or(0);
    let moved = |change: &dyn Fn(i64) -> i64| Behavior(first.iter().map(|n| Value::int(change(*n))).collect());
    let scaled = true_inputs.iter().all(is_small).then(|| moved(&|n| n * FACTOR));
    let shifted = true_inputs.iter().flatten().all(|n| *n >= 0).then(|| moved(&|n| n - largest - DEPTH));
    scaled.into_iter().chain(shifted).collect()
}
