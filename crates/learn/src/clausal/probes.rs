//! Behaviors to choose questions from.

use std::hash::BuildHasher;
use std::rc::Rc;

use fastrand::Rng;
use logic::{Behavior, Int, Sampler, Scale, Sort, Term, Value};
use paper::Problem;
use paper::evidence::Label;
use rustc_hash::{FxBuildHasher, FxHashSet};
use session::Task;
use smt::Solver;

use super::learn::Probes;

const STOCK: usize = 160;
const NEAR_MISSES: usize = 16;
/// Longer arrays than this are not worth a person's reading.
const LONGEST: usize = 9;

/// The behaviors that may be shown.
pub struct Domain {
    pub problem: Rc<Problem>,
    /// The written precondition, where it is taken as given.
    pub requires: Option<Vec<Term>>,
    /// What the inputs must meet, and what a whole behavior must.
    conditions: [Term; 2],
    /// A fixed sample, with the solver's witnesses for what sampling does not reach.
    stock: Vec<Behavior>,
}

impl Domain {
    pub fn new(problem: &Rc<Problem>) -> Domain {
        let (theory, slots) = (&problem.theory, problem.slots.len());
        let is_questioned = problem.settings.task == Task::Audit && problem.is_contract();
        let requires = problem.given_requires().filter(|_| !is_questioned).map(<[Term]>::to_vec);
        let conditions = [problem.inputs, slots]
            .map(|slots| Term::and([theory.assumption(slots)].into_iter().chain(requires.iter().flatten().cloned())));
        let mut sampler = Sampler::new(theory, problem.settings.seed);
        let samples = (0..20 * STOCK).map(|_| sampler.behavior(slots, Scale::Small));
        let mut stock: Vec<Behavior> = samples.filter(|behavior| conditions[1].holds(behavior)).take(STOCK).collect();
        let mut solver = Solver::hasty(&problem.slots, &problem.work);
        solver.assert(conditions[1].clone());
        let written = [&theory.vocabulary, &theory.predicates, &theory.specification.requires].into_iter().flatten();
        let closed = written
            .filter(|clause| theory.hidden.iter().flat_map(|hidden| &hidden.names).all(|name| !clause.mentions(name)));
        for wanted in
            [Term::bool(true)].into_iter().chain(closed.take(40).flat_map(|clause| [clause.clone(), clause.negated()]))
        {
            if !stock.iter().any(|behavior| wanted.holds(behavior)) {
                stock.splice(0..0, solver.find(&[wanted]).behavior());
            }
        }
        Domain { problem: problem.clone(), requires, conditions, stock }
    }

    /// For a bare input or a whole behavior.
    pub fn condition(&self, slots: usize) -> &Term {
        &self.conditions[usize::from(slots == self.problem.slots.len())]
    }

    pub fn admits(&self, behavior: &Behavior) -> bool {
        self.condition(behavior.0.len()).holds(behavior)
    }

    /// Other behaviors that the reason of `label` covers: `first`, then the stock, with its values put in.
    pub fn covered<'a>(&'a self, label: &'a Label, first: &'a [&Behavior]) -> impl Iterator<Item = Behavior> + 'a {
        label.reason.iter().flat_map(move |reason| {
            let bases = first.iter().copied().chain(&self.stock).map(|base| base.prefix(label.behavior.0.len()));
            bases
                .filter_map(|base| reason.imposed(&label.behavior, &base, &self.problem.slots))
                .filter(|behavior| self.admits(behavior))
        })
    }

    /// Distinct behaviors over the first `slots` slots, on both sides of `formula` and close to its edge.
    pub fn probes(
        &self,
        sampler: &mut Sampler,
        slots: usize,
        formula: &Term,
        answered: &[Behavior],
        is_open: &dyn Fn(&Behavior) -> bool,
    ) -> Vec<Behavior> {
        let mut seen = FxHashSet::default();
        let mut sides: [Vec<Behavior>; 2] = Default::default();
        let mut offer = |sides: &mut [Vec<Behavior>; 2], behavior: Behavior, room: usize| {
            let side = &mut sides[usize::from(formula.holds(&behavior))];
            if side.len() < room
                && self.admits(&behavior)
                && seen.insert(FxBuildHasher.hash_one(&behavior))
                && is_open(&behavior)
            {
                side.push(behavior);
            }
        };
        self.stock.iter().for_each(|behavior| offer(&mut sides, behavior.prefix(slots), Probes::ROWS));
        for at in 0..1400 {
            offer(
                &mut sides,
                sampler.behavior(slots, if at % 4 == 0 { Scale::Large } else { Scale::Small }),
                Probes::ROWS / 3,
            );
        }
        for at in 0..2000 {
            let from = [answered, &sides[1], &sides[1], &sides[0]][at % 4];
            if !from.is_empty() && sides[0].len() + sides[1].len() < Probes::ROWS {
                let base = &from[sampler.rng.usize(..from.len())];
                let mut nudged = sampler.nudged(base, 0);
                if at % 8 >= 4 {
                    nudged = sampler.nudged(&nudged, 0);
                }
                if nudged.longest_array() <= LONGEST {
                    offer(&mut sides, nudged, Probes::ROWS * 2 / 3);
                }
            }
        }
        sides.concat()
    }
}

/// Unlike the small behaviors that a formula is mostly learned from.
pub fn is_large(problem: &Problem, behavior: &Behavior) -> bool {
    let inputs = &behavior.0[..problem.inputs];
    match problem.slots[..problem.inputs].iter().any(|var| var.sort.is_array()) {
        true => inputs.iter().any(|value| value.cells().len() >= 5),
        false => inputs.iter().flat_map(Value::numbers).any(|n| n.abs() >= Int::from(10)),
    }
}

/// The same input with outputs that are one slip away. The same behavior always gives the same ones, so an answer
/// rules out just the rivals that it was asked for.
pub fn near_misses(problem: &Problem, behavior: &Behavior) -> Vec<Behavior> {
    let mut rng = Rng::with_seed(FxBuildHasher.hash_one(behavior));
    let mut numbers: Vec<Int> = behavior.0.iter().flat_map(Value::numbers).take(40).cloned().collect();
    numbers.extend((-1..=behavior.longest_array().min(LONGEST) as i64 + 1).map(Int::from));
    let mut lists: Vec<Vec<Behavior>> = Vec::new();
    for var in &problem.slots[problem.inputs..] {
        let first = problem.slots[..problem.inputs].iter().find(|first| first.name == var.name);
        let values = match &behavior.0[var.slot] {
            Value::Bool(truth) => vec![Value::Bool(!truth)],
            Value::Int(n) => {
                rng.shuffle(&mut numbers);
                let near = [
                    n.plus(&1.into()),
                    n.minus(&1.into()),
                    0.into(),
                    (-1).into(),
                    n.negated(),
                    (-2).into(),
                    (behavior.longest_array() as i64).into(),
                ];
                near.into_iter()
                    .chain(numbers.iter().cloned())
                    .filter(|n| var.sort != Sort::Char || !n.is_negative())
                    .map(Value::Int)
                    .collect()
            }
            Value::List(_) => {
                let cells = |slot: usize| behavior.0[slot].numbers().into_iter().cloned().collect::<Vec<_>>();
                changed_arrays(&cells(var.slot), first.map(|first| cells(first.slot)).as_deref(), &numbers, &mut rng)
            }
        };
        let with = |value: Value| Behavior([&behavior.0[..var.slot], &[value], &behavior.0[var.slot + 1..]].concat());
        lists.push(
            values.into_iter().filter(|value: &Value| value.strict_flaw(&var.sort).is_none()).map(with).collect(),
        );
    }
    let mut misses: Vec<Behavior> = Vec::new();
    for miss in (0..3 * NEAR_MISSES).flat_map(|at| lists.iter().filter_map(move |list| list.get(at))) {
        if misses.len() < NEAR_MISSES && miss != behavior && !misses.contains(miss) {
            misses.push(miss.clone());
        }
    }
    misses
}

/// An array with a `first` value keeps its size.
fn changed_arrays(cells: &[Int], first: Option<&[Int]>, numbers: &[Int], rng: &mut Rng) -> Vec<Value> {
    let mut arrays: Vec<Vec<Int>> = Vec::new();
    let mut change = |change: &mut dyn FnMut(&mut Vec<Int>)| {
        let mut changed = cells.to_vec();
        change(&mut changed);
        arrays.push(changed);
    };
    match first {
        Some(first) => change(&mut |cells| *cells = first.to_vec()),
        None => {
            change(&mut |cells| drop(cells.pop()));
            change(&mut |cells| cells.push(cells.last().cloned().unwrap_or(0.into())));
        }
    }
    let size = cells.len();
    let ends_first = [0, size.saturating_sub(1)].into_iter().chain(1..size.saturating_sub(1));
    for at in ends_first.take(size.min(LONGEST)) {
        let step = Int::from(if rng.bool() { 1 } else { -1 });
        change(&mut |cells| cells[at] = cells[at].plus(&step));
    }
    for round in 0..if size == 0 { 0 } else { 2 * NEAR_MISSES } {
        let (at, other, number) = (rng.usize(..size), rng.usize(..size), &numbers[rng.usize(..numbers.len())]);
        change(&mut |cells| match round % 3 {
            0 => cells.swap(at, (at + 1) % size),
            1 => cells[at] = cells[other].clone(),
            _ => cells[at] = number.clone(),
        });
    }
    arrays.into_iter().map(|cells| Value::list(cells.into_iter().map(Value::Int))).collect()
}
