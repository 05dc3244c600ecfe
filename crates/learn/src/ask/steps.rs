//! Where a guess about one number steps from one result to the next, if it does so only a few times.
//!
//! `min(age / 10, 2)` names no 20, so no rival with another constant would ask about 19 and 20.

use logic::{Behavior, Sort, Value};

use crate::hypothesis::Hypothesis;
use crate::search::costs::ROUND;
use crate::setting::Setting;

const MOST_STEPS: usize = 7;
const FURTHEST: u64 = 1 << 20;

/// The allowed inputs on both sides of each step.
pub fn beside_steps(setting: &Setting, hypothesis: &Hypothesis) -> Vec<Behavior> {
    let [var] = &setting.slots[..setting.inputs] else { return Vec::new() };
    if !var.sort.is_number() || var.sort == Sort::Char {
        return Vec::new();
    }
    let input = |n: i64| Behavior(vec![Value::int(n)]);
    let is_allowed = |input: &Behavior| setting.admits(input) && hypothesis.allows(input);
    let result = |n: i64| is_allowed(&input(n)).then(|| hypothesis.foreseen(setting, &input(n)));
    let grid: Vec<i64> = ROUND.iter().copied().filter(|n| n.unsigned_abs() <= FURTHEST).collect();
    let steps = steps(&grid, result).unwrap_or_default();
    steps.into_iter().flat_map(|n| [n - 1, n]).map(input).filter(is_allowed).collect()
}

/// The first number of each new stretch, or `None` if there are many. Between equal results it is taken to be level.
fn steps<T: PartialEq>(grid: &[i64], result: impl Fn(i64) -> T) -> Option<Vec<i64>> {
    let (mut found, mut gaps): (Vec<i64>, Vec<(i64, i64)>) =
        (Vec::new(), grid.windows(2).rev().map(|two| (two[0], two[1])).collect());
    while let Some((low, high)) = gaps.pop() {
        match (result(low) == result(high), high - low) {
            (true, _) => {}
            (false, 1) if found.len() == MOST_STEPS => return None,
            (false, 1) => found.push(high),
            (false, _) => gaps.extend([(low.midpoint(high), high), (low, low.midpoint(high))]),
        }
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_steps_are_found_exactly_and_many_are_not_listed() {
        let grid = [-100, 0, 7, 1000];
        assert_eq!(steps(&grid, |n| (n / 13).clamp(-1, 2)), Some(vec![-12, 13, 26]));
        assert_eq!(steps(&grid, |_| 5), Some(vec![]));
        assert_eq!(steps(&grid, |n| n / 13), None);
    }
}
