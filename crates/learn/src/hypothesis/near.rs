//! Outputs that are one slip away from a right one.

use fastrand::Rng;
use logic::{Behavior, Int, Sampler, Sort, Term, Value};

use crate::setting::{Setting, holds};

const STEPS: usize = 4;

/// The same behavior always gives the same ones, and the first few are of different kinds.
pub fn near_misses(setting: &Setting, behavior: &Behavior, most: usize) -> Vec<Behavior> {
    let seed = setting.seed(behavior);
    let (mut rng, mut sampler) = (Rng::with_seed(seed), Sampler::near(&setting.slots, [], seed));
    let mut numbers: Vec<Int> = behavior.0.iter().flat_map(Value::numbers).cloned().collect();
    numbers.extend((-1..=behavior.longest_array() as i64).map(Int::from));
    let mut all: Vec<Behavior> = Vec::new();
    for round in 0..4 * most {
        let Some(var) = rng.choice(setting.outputs()) else { break };
        let near = match (&behavior.0[var.slot], round % 4) {
            (Value::Int(n), 0) => behavior.with(var.slot, n.plus(&[1, -1][round / 4 % 2].into()).into()),
            (Value::Int(n), 1) if var.sort != Sort::Char => {
                behavior.with(var.slot, rng.choice(&numbers).unwrap_or(n).clone().into())
            }
            (_, 3) => {
                let once = sampler.nudged(behavior, setting.inputs);
                sampler.nudged(&once, setting.inputs)
            }
            _ => sampler.nudged(behavior, setting.inputs),
        };
        if all.len() < most && near != *behavior && !all.contains(&near) && setting.admits(&near) {
            all.push(near);
        }
    }
    all
}

/// Another behavior that `post` allows, as many slips away from `behavior` as a short walk gets.
pub fn wandered(setting: &Setting, behavior: &Behavior, post: &Term) -> Option<Behavior> {
    let mut path = vec![behavior.clone()];
    for _ in 0..STEPS {
        let is_next = |near: &Behavior| !path.contains(near) && holds(post, near);
        let Some(next) = near_misses(setting, path.last()?, 14).into_iter().find(is_next) else { break };
        path.push(next);
    }
    path.pop().filter(|last| last != behavior)
}
