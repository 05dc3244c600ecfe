//! Counts, sums, products, extremes and first matches, each with a filter that is solved for.

use logic::{Op, Sort, Term};
use num_integer::Integer;

use super::column::{Column, Erased, UNDEFINED, arithmetic};
use super::costs::{self, Cost};
use super::filters::Filter;
use super::fit::{Found, Goal};
use super::mask::{Mask, ones};
use super::scope::{Inner, Scope};

/// Subsets are tried one by one only of so many points.
const MOST_SUMMED: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Fold {
    Count,
    Sum,
    Product,
    Least,
    Greatest,
    First,
    Last,
}

impl Fold {
    pub fn cost(self) -> Cost {
        match self {
            Fold::Count | Fold::Sum | Fold::First => 1,
            Fold::Least | Fold::Greatest | Fold::Last => 2,
            Fold::Product => 3,
        }
    }

    /// Over the keys whose bit is set in `kept`.
    pub fn of(self, keys: &[i64], kept: u64) -> i64 {
        let cells = ones(kept).map(|at| keys[at]);
        match self {
            Fold::Count => i64::from(kept.count_ones()),
            Fold::Sum => cells.fold(0, |sum, key| arithmetic(Op::Add, sum, key)),
            Fold::Product => cells.fold(1, |product, key| arithmetic(Op::Mul, product, key)),
            _ if ones(kept).any(|at| keys[at] == UNDEFINED) => UNDEFINED,
            Fold::Least => cells.min().unwrap_or(UNDEFINED),
            Fold::Greatest => cells.max().unwrap_or(UNDEFINED),
            Fold::First => { cells }.next().unwrap_or(UNDEFINED),
            Fold::Last => cells.last().unwrap_or(UNDEFINED),
        }
    }

    pub fn term(self, inner: &Inner, filter: &Term, body: &Term) -> Term {
        let (all, is_place) = (inner.collect(filter, body), body.is_local(&inner.name));
        match self {
            Fold::Count => inner.collect(&Term::bool(true), filter).binary(Op::Count, Term::bool(true)),
            Fold::Sum => all.unary(Op::Sum),
            Fold::Product => all.unary(Op::Product),
            Fold::First if !is_place => all.cell(Term::int(0)),
            Fold::Last if !is_place => all.unary(Op::Reverse).cell(Term::int(0)),
            Fold::Least | Fold::First => all.unary(Op::Least),
            Fold::Greatest | Fold::Last => all.unary(Op::Greatest),
        }
    }

    /// The keys that every filter which gives `wanted` keeps, and those that some may. `None` if there is none.
    fn bounds(self, keys: &[i64], wanted: i64) -> Option<(u64, u64)> {
        let those = |test: &dyn Fn(i64) -> bool| {
            keys.iter().rev().fold(0, |bits, key| bits << 1 | u64::from(*key != UNDEFINED && test(*key)))
        };
        let (all, equal) = (those(&|_| true), those(&|key| key == wanted));
        let must = if equal.is_power_of_two() { equal } else { 0 };
        match self {
            Fold::Count => (0..=keys.len() as i64)
                .contains(&wanted)
                .then_some((if wanted == keys.len() as i64 { all } else { 0 }, if wanted == 0 { 0 } else { u64::MAX })),
            Fold::Sum | Fold::Product if keys.len() > MOST_SUMMED => Some((0, all)),
            Fold::Sum | Fold::Product => {
                let (op, unit) = if self == Fold::Sum { (Op::Add, 0) } else { (Op::Mul, 1) };
                let mut totals = [unit; 1 << MOST_SUMMED];
                for subset in 1..1usize << keys.len() {
                    totals[subset] =
                        arithmetic(op, totals[subset & (subset - 1)], keys[subset.trailing_zeros() as usize]);
                }
                let right = (0..1u64 << keys.len()).filter(|subset| totals[*subset as usize] == wanted);
                right.map(|subset| (subset, subset)).reduce(|x, y| (x.0 & y.0, x.1 | y.1))
            }
            _ if equal == 0 => None,
            Fold::Least => Some((must, those(&|key| key >= wanted))),
            Fold::Greatest => Some((must, those(&|key| key <= wanted))),
            Fold::First => Some((must, all & u64::MAX << equal.trailing_zeros())),
            Fold::Last => Some((must, all & u64::MAX >> equal.leading_zeros())),
        }
    }
}

impl Inner<'_> {
    pub fn fold(&self, outer: &Scope, goal: &Goal, found: &mut Found) {
        let mut goal = goal.clone();
        // Short spans rule a body out soonest.
        goal.points.sort_by_key(|point| self.spans[*point].len());
        let (sort, scaled) = (goal.sort.erased(), |count| self.scope.effort.scaled(count) / self.scope.depth.pow(3));
        let own_cell = self.scope.varying(&sort).next().filter(|_| self.scope.depth == 1).map(|cell| &cell.term);
        // A fold inside this one is costly, as is a cell with an odd constant, but no less likely a body for that.
        let is_tried = |(rank, body): &(usize, &Column)| {
            let is_one_step = |parts: &[&Term]| {
                parts.iter().any(|part| part.value().is_some()) && parts.iter().any(|part| Some(*part) == own_cell)
            };
            *rank < scaled(200)
                || is_one_step(&body.term.children())
                || body.term.children().first().is_some_and(|all| all.binder().is_some()) && body.cost < 15
        };
        for (rank, body) in self.scope.varying(&sort).enumerate().filter(is_tried) {
            let folds: &[Fold] = match (sort.is_number(), rank) {
                (false, _) => &[Fold::First, Fold::Last],
                (true, 0) => {
                    &[Fold::Count, Fold::Sum, Fold::Least, Fold::Greatest, Fold::First, Fold::Last, Fold::Product]
                }
                (true, 1..4) => &[Fold::Sum, Fold::Least, Fold::Greatest, Fold::First, Fold::Last, Fold::Product],
                (true, _) if body.cost <= costs::VARIABLE => {
                    &[Fold::Sum, Fold::Least, Fold::Greatest, Fold::First, Fold::Last]
                }
                (true, _) => &[Fold::Sum, Fold::Least, Fold::Greatest],
            };
            folds.iter().for_each(|fold| self.solve_fold(outer, *fold, body, &goal, found));
        }
        if sort == Sort::Int && goal.is_total() && self.scope.depth == 1 {
            self.solve_sum_from(outer, &goal, found);
        }
        let common = goal.points.iter().fold(0, |common: i64, point| common.gcd(&goal.keys[*point].max(-i64::MAX)));
        if sort == Sort::Int && goal.is_total() && common > 1 {
            let (rest, cost) = (
                goal.mapped(&sort, |at, _| Some(logic::Value::int(goal.keys[at] / common))),
                3 + outer.hints.cost(common, false),
            );
            let mut parts = found.part(cost, 4);
            self.scope
                .varying(&sort)
                .take(12)
                .for_each(|body| self.solve_fold(outer, Fold::Sum, body, &rest, &mut parts));
            found.offer_all(parts, cost, |sum| Term::int(common).binary(Op::Mul, sum));
        }
    }

    /// A sum that starts from a variable, and not from 0.
    fn solve_sum_from(&self, outer: &Scope, goal: &Goal, found: &mut Found) {
        let is_start = |start: &&Column| start.term.var().is_some() && start.role == super::column::Role::Plain;
        for start in outer.numbers().take(12).filter(is_start).take(2) {
            let less = |at: usize| Some(arithmetic(Op::Sub, goal.keys[at], start.keys[at])).filter(|n| *n != UNDEFINED);
            let rest = goal.mapped(&Sort::Int, |at, _| less(at).map(logic::Value::int));
            let (cost, all) = (start.cost + costs::operator(Op::Add).unwrap_or(0), !Mask::NONE);
            let mut sums = found.part(cost, 4);
            for (rank, body) in self.scope.varying(&Sort::Int).enumerate().filter(|_| rest.is_total()) {
                let total = |at: usize| Fold::Sum.of(&body.keys[self.spans[at].clone()], all.bits(&self.spans[at]));
                if rank == 0 || goal.points.iter().rev().all(|at| total(*at) == rest.keys[*at]) {
                    self.solve_fold(outer, Fold::Sum, body, &rest, &mut sums);
                }
            }
            found.offer_all(sums, cost, |sum| start.term.binary(Op::Add, sum));
        }
    }

    fn solve_fold(&self, outer: &Scope, fold: Fold, body: &Column, goal: &Goal, found: &mut Found) {
        let cost = self.cost + fold.cost() + if fold == Fold::Count { 0 } else { body.cost };
        if cost >= found.bound() {
            return;
        }
        let keys = |point: usize| &body.keys[self.spans[point].clone()];
        let picks = !matches!(fold, Fold::Count | Fold::Sum | Fold::Product);
        // Where no key is the wanted one, the filter keeps nothing and another term gives the value.
        let is_orphan =
            |point: &usize| picks && (goal.keys[*point] == UNDEFINED || !keys(*point).contains(&goal.keys[*point]));
        let orphans = goal.only(Mask::of(goal.points.iter().copied().filter(is_orphan)));
        if orphans.points.len() == goal.points.len() {
            return;
        }
        let otherwise = match orphans.points.first().and_then(|first| goal.values[*first].as_ref()) {
            None if orphans.points.iter().any(|point| goal.values[*point].is_some()) => return,
            None => None,
            Some(value) => {
                let literal = || {
                    Column::new(
                        goal.literal(value),
                        outer.hints.value_cost(value, &goal.sort),
                        body.role,
                        body.varies,
                        vec![Some(value.clone()); outer.points],
                    )
                };
                let listed = outer
                    .columns
                    .iter()
                    .take(40)
                    .find(|column| column.sort == body.sort && orphans.is_met_by(&column.keys));
                let is_constant = orphans.points.iter().all(|point| goal.values[*point].as_ref() == Some(value));
                let Some(otherwise) =
                    listed.cloned().into_iter().chain(is_constant.then(literal)).min_by_key(|column| column.cost)
                else {
                    return;
                };
                Some(otherwise)
            }
        };
        let when_empty = |point: usize| otherwise.as_ref().map_or(fold.of(&[], 0), |otherwise| otherwise.keys[point]);
        let is_right = |truth: &Mask| {
            goal.points.iter().all(|point| match truth.bits(&self.spans[*point]) {
                0 => when_empty(*point) == goal.keys[*point],
                kept => fold.of(keys(*point), kept) == goal.keys[*point],
            })
        };
        let bounds = |point: usize| match fold.bounds(keys(point), goal.keys[point]) {
            _ if orphans.care.has(point) => Some((0, 0)),
            Some((_, may)) if picks && when_empty(point) == goal.keys[point] => Some((0, may)),
            bounds => bounds,
        };
        let Some(filter) = Filter::new(self, goal, bounds, &is_right) else { return };
        let cost = cost + otherwise.as_ref().map_or(0, |otherwise| otherwise.cost);
        for (filter, _) in self.filters(&Filter { spent: cost, ..filter }, found.part(cost, 6)) {
            let term = fold.term(self, &filter.term, &body.term);
            // Counting the tails that hold a value is a roundabout way to say where it last is.
            let is_search = |test: &[Term]| !test[0].mentions(&self.name);
            let is_detour =
                fold == Fold::Count && filter.term.any(&|part| part.operands(Op::Member).is_some_and(is_search));
            found.offer(cost + filter.cost + if is_detour { costs::ROUNDABOUT } else { 0 }, || {
                otherwise
                    .as_ref()
                    .map_or(term.clone(), |otherwise| self.exists(filter.term).choose(&term, &otherwise.term))
            });
        }
    }
}
