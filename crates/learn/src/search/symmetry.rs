//! A condition said of some variables in every order, as the triangle inequality is. One line then costs for all.

use fastrand::Rng;
use logic::{Behavior, Term, Value, Var};
use rustc_hash::FxHashSet;

use super::conditions::Condition;
use super::costs;
use super::cover::Sample;
use super::mask::Mask;
use super::scope::Scope;
use crate::setting::holds;

const MOST_VARIABLES: usize = 4;
const MOST_CONDITIONS: usize = 80;
/// Random rows that tell whether two orders say the same.
const WITNESSES: usize = 40;

/// Conjunctions that hold of every true row, and disjunctions that hold of no false one.
pub fn in_every_order(scope: &Scope, slots: &[Var], rows: &[&Behavior], sample: Sample) -> Vec<Condition> {
    let are_alike = slots.iter().all(|var| var.sort.is_number() && var.sort == slots[0].sort);
    if !are_alike || !(2..=MOST_VARIABLES).contains(&slots.len()) || !sample.presumed.is_empty() {
        return Vec::new();
    }
    let (orders, mut rng, mut found) = (orders(slots.len()), Rng::with_seed(0), Vec::new());
    let witness = |_| Behavior(slots.iter().map(|_| Value::int(rng.i64(-3..=9))).collect());
    let witnesses: Vec<Behavior> = (0..WITNESSES).map(witness).collect();
    for (is_and, needed) in [(true, sample.yes), (false, sample.no)].into_iter().filter(|(_, rows)| rows.count() > 1) {
        let is_usable = |truth: &Mask| if is_and { needed.is_within(truth) } else { !needed.meets(truth) };
        for condition in scope.conditions.iter().filter(|condition| is_usable(&condition.truth)).take(MOST_CONDITIONS) {
            let term = condition.term(scope);
            let images = orders.iter().map(|order| term.with_vars(&|var| slots[order[var.slot]].clone()));
            if !images.clone().all(|image| needed.points().all(|at| holds(&image, rows[at]) == is_and)) {
                continue;
            }
            let mut seen = FxHashSet::default();
            let meaning = |image: &Term| {
                witnesses.iter().chain(rows.iter().copied()).map(|row| holds(image, row)).collect::<Vec<_>>()
            };
            let images: Vec<Term> = images.filter(|image| seen.insert(meaning(image))).collect();
            if images.len() > 1 {
                let whole = Term::junction(is_and, images);
                let truth = Mask::of((0..rows.len()).filter(|at| holds(&whole, rows[*at])));
                found.push(Condition::written(whole, condition.cost + costs::EVERY_ORDER, truth));
            }
        }
    }
    found
}

/// The permutations of `0..count`, the identity first.
fn orders(count: usize) -> Vec<Vec<usize>> {
    let with = |orders: Vec<Vec<usize>>, next: usize| {
        let inserted = |at| orders.iter().map(move |order| [&order[..at], &[next], &order[at..]].concat());
        (0..=next).rev().flat_map(inserted).collect()
    };
    (0..count).fold(vec![Vec::new()], with)
}
