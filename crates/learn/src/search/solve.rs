//! Solves for the last step of a number: a second operand, a coefficient, a divisor, a modulus or a bound.

use logic::{Op, Sort, Term, Value};
use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::column::{Column, UNDEFINED, Varies, arithmetic};
use super::costs::{self, Cost};
use super::fit::{Found, Goal, Reach};
use super::hints::{Hints, constant};
use super::mask::mixed;
use super::polynomial;
use super::scope::Scope;

/// `(factor * t + offset) / divisor`, for any term `t`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Line {
    pub factor: i64,
    pub offset: i64,
    pub divisor: i64,
}

impl Line {
    pub fn through((x0, y0): (i64, i64), (x1, y1): (i64, i64)) -> Option<Line> {
        let common = (y1 - y0).gcd(&(x1 - x0)).max(1) * (x1 - x0).signum();
        let (factor, divisor) = ((y1 - y0).checked_div(common)?, (x1 - x0) / common);
        let offset = y0.checked_mul(divisor)?.checked_sub(x0.checked_mul(factor)?)?;
        (factor != 0 && offset.unsigned_abs() < super::column::LARGEST).then_some(Line { factor, offset, divisor })
    }

    pub fn at(self, x: i64) -> i64 {
        arithmetic(Op::Div, arithmetic(Op::Add, arithmetic(Op::Mul, self.factor, x), self.offset), self.divisor)
    }

    pub fn cost(self, hints: &Hints) -> Cost {
        let step =
            |op, n: i64, idle| if n == idle { 0 } else { costs::operator(op).unwrap_or(0) + hints.cost(n, false) - 1 };
        step(Op::Mul, self.factor.abs(), 1)
            + step(Op::Add, self.offset.abs(), 0)
            + step(Op::Div, self.divisor, 1)
            + Cost::from(self.factor < 0)
    }

    pub fn term(self, of: &Term) -> Term {
        let scaled = |factor: i64| if factor == 1 { of.clone() } else { Term::int(factor).binary(Op::Mul, of) };
        let sum = match (self.factor, self.offset) {
            (-1, 0) => of.minus_sign(),
            (factor, 0) => scaled(factor),
            (factor @ ..0, offset) => Term::int(offset).binary(Op::Sub, scaled(-factor)),
            (factor, offset) => {
                scaled(factor).binary(if offset < 0 { Op::Sub } else { Op::Add }, Term::int(offset.abs()))
            }
        };
        if self.divisor == 1 { sum } else { sum.binary(Op::Div, Term::int(self.divisor)) }
    }
}

impl Scope<'_> {
    pub fn solve(&self, goal: &Goal, reach: Reach, found: &mut Found) {
        let first = goal.keys[goal.points[0]];
        if goal.points.iter().all(|point| goal.keys[*point] == first) {
            return;
        }
        let is_defined = |column: &&Column| goal.points.iter().all(|point| column.keys[*point] != UNDEFINED);
        let bound = found.bound();
        let columns: Vec<&Column> =
            self.numbers().take_while(|column| column.cost + 3 < bound).filter(is_defined).collect();
        let varying = columns.iter().filter(|column| column.varies != Varies::Never);
        for (rank, column) in varying.clone().enumerate().take(self.effort.scaled(2_000)) {
            self.solve_line(column, goal, found);
            if rank < self.effort.scaled(100) {
                self.solve_bounds(column, goal, found);
                self.solve_modulus(column, goal, found);
                self.solve_divisor(column, goal, found);
                self.solve_share(column, goal, found);
            }
        }
        solve_sum(&columns, goal, found);
        self.solve_multiple(goal, found);
        solve_operand(&columns, goal, self.effort.scaled(30_000), found);
        let plain: Vec<&Column> =
            varying.take_while(|column| column.cost <= costs::VARIABLE + 1).take(4).copied().collect();
        polynomial::solve(&plain, goal, self.hints, found);
        for factor in plain.iter().filter(|_| reach == Reach::Whole) {
            let divides =
                |at: &usize| goal.keys[*at] == 0 || factor.keys[*at] != 0 && goal.keys[*at] % factor.keys[*at] == 0;
            if goal.points.iter().all(divides) {
                let rest = goal.mapped(&Sort::Int, |at, _| goal.keys[at].checked_div(factor.keys[at]).map(Value::int));
                let rest = rest.only(goal.care & super::mask::Mask::wherever(&factor.keys, |key| key != 0));
                let cost = factor.cost + costs::operator(Op::Mul).unwrap_or(0);
                found.offer_all(self.fitted(&rest, Reach::Cases, found.part(cost, 4)), cost, |rest| {
                    factor.term.binary(Op::Mul, rest)
                });
            }
        }
    }

    fn solve_line(&self, column: &Column, goal: &Goal, found: &mut Found) {
        let pair = |point: &usize| (column.keys[*point], goal.keys[*point]);
        let start = pair(&goal.points[0]);
        let line =
            goal.points.iter().map(pair).find(|other| other.0 != start.0).and_then(|other| Line::through(start, other));
        if let Some(line) = line.filter(|line| goal.points.iter().map(pair).all(|(x, y)| line.at(x) == y)) {
            found.offer(column.cost + line.cost(self.hints), || line.term(&column.term));
        }
    }

    /// `k * t`, where every value is a multiple of `k` and `t` is itself solved for.
    fn solve_multiple(&self, goal: &Goal, found: &mut Found) {
        let factor = goal.points.iter().fold(0, |common: i64, point| common.gcd(&goal.keys[*point]));
        if factor > 1 && goal.points.len() > 3 {
            let rest = goal.mapped(&Sort::Int, |at, _| Some(Value::int(goal.keys[at] / factor)));
            let cost = costs::operator(Op::Mul).unwrap_or(0) + self.hints.cost(factor, false);
            let rest = self.fitted(&rest, Reach::Listed, found.part(cost, 4));
            found.offer_all(rest, cost, |rest| rest.binary(Op::Mul, Term::int(factor)));
        }
    }

    /// A fraction or a percentage, rounded down: `15 * t / 100`.
    fn solve_share(&self, column: &Column, goal: &Goal, found: &mut Found) {
        let pairs = || goal.points.iter().map(|point| (column.keys[*point], goal.keys[*point]));
        let Some((x, y)) = pairs().max().filter(|(x, y)| *x > 0 && *y > 0) else { return };
        for divisor in [2, 3, 4, 5, 10, 100, 1000].into_iter().filter(|divisor| *divisor < x) {
            let Some(scaled) = y.checked_mul(divisor) else { return };
            let share = Line { factor: Integer::div_ceil(&scaled, &x), offset: 0, divisor };
            if share.factor > 1 && pairs().all(|(x, y)| share.at(x) == y) {
                return found.offer(column.cost + share.cost(self.hints), || share.term(&column.term));
            }
        }
    }

    fn solve_bounds(&self, column: &Column, goal: &Goal, found: &mut Found) {
        let keys = || goal.points.iter().map(|point| goal.keys[*point]);
        let (least, most) = (keys().min().unwrap_or(0), keys().max().unwrap_or(0));
        if goal.points.iter().any(|point| column.keys[*point].clamp(least, most) != goal.keys[*point]) {
            return;
        }
        let (mut term, mut cost) = (column.term.clone(), column.cost);
        for (op, bound) in [(Op::Max, least), (Op::Min, most)] {
            if goal.points.iter().any(|point| arithmetic(op, column.keys[*point], bound) != column.keys[*point]) {
                term = term.binary(op, constant(bound, column.is_char()));
                cost += costs::operator(op).unwrap_or(0) + self.hints.cost(bound, column.is_char());
            }
        }
        found.offer(cost, || term);
    }

    /// `t % k`, perhaps shifted first and counted from 1, as the hours of a clock are.
    fn solve_modulus(&self, column: &Column, goal: &Goal, found: &mut Found) {
        let pairs = || goal.points.iter().map(|point| (column.keys[*point], goal.keys[*point]));
        let is_variable = column.cost <= costs::VARIABLE;
        let shifts = pairs().take(usize::from(is_variable)).map(|(x, y)| y - x);
        for (shift, first) in [(0, 0)].into_iter().chain(shifts.flat_map(|shift| [(shift, 0), (shift, 1)])) {
            let modulus = pairs().fold(0, |common: i64, (x, y)| common.gcd(&(x + shift - y)));
            if modulus > 1 && pairs().all(|(_, y)| (first..first + modulus).contains(&y)) {
                let shift = (shift - first + modulus / 2).rem_euclid(modulus) - modulus / 2;
                let [before, after] = [shift, first].map(|offset| Line { factor: 1, offset, divisor: 1 });
                let steps = before.cost(self.hints) + after.cost(self.hints) + costs::operator(Op::Mod).unwrap_or(0);
                found.offer(column.cost + steps + self.hints.cost(modulus, false), || {
                    after.term(&before.term(&column.term).binary(Op::Mod, Term::int(modulus)))
                });
            }
        }
    }

    /// `(t + c) / k`.
    fn solve_divisor(&self, column: &Column, goal: &Goal, found: &mut Found) {
        let pairs = || goal.points.iter().map(|point| (column.keys[*point], goal.keys[*point]));
        let Some(((x0, y0), (x1, y1))) = pairs().min().zip(pairs().max()).filter(|(low, high)| high.1 > low.1) else {
            return;
        };
        let (least, most) = (
            (x1 - x0) / (y1 - y0 + 1),
            if y1 - y0 > 1 { (x1 - x0) / (y1 - y0 - 1) + 1 } else { 4 * (x1 - x0).min(1 << 40) },
        );
        for divisor in self.hints.within(least.max(2), most, false) {
            let low = |(x, y): (i64, i64)| y.saturating_mul(divisor).saturating_sub(x);
            let offsets =
                pairs().map(low).max().unwrap_or(0)..=pairs().map(low).min().unwrap_or(0).saturating_add(divisor - 1);
            // Rounding up, or to the nearest, is no second constant.
            let usual =
                [(0, 0), (divisor - 1, 2), (divisor / 2, 4)].into_iter().find(|(offset, _)| offsets.contains(offset));
            let any = || {
                self.hints
                    .cheapest_within(*offsets.start(), *offsets.end(), false)
                    .map(|(offset, cost)| (offset, cost + 2))
            };
            if let Some((offset, extra)) = usual.or_else(any) {
                // Some divisor fits almost any rising term, so only a plain one is trusted with it.
                let chance = if column.cost > costs::HINT + 2 && divisor > 10 { 2 * costs::MIXING } else { 0 };
                let cost = column.cost + extra + chance + Line { factor: 1, offset: 0, divisor }.cost(self.hints);
                found.offer(cost, || Line { factor: 1, offset, divisor }.term(&column.term));
            }
        }
    }
}

/// `s + t` and `s - t` over all pairs, through a hash that is linear in the values.
fn solve_sum(columns: &[&Column], goal: &Goal, found: &mut Found) {
    let weights: Vec<(usize, u64)> =
        goal.points.iter().take(48).map(|point| (*point, mixed(7, *point as u64))).collect();
    let hash = |keys: &[i64]| {
        weights.iter().fold(0u64, |sum, (point, weight)| sum.wrapping_add(weight.wrapping_mul(keys[*point] as u64)))
    };
    let hashes: Vec<u64> = columns.iter().map(|column| hash(&column.keys)).collect();
    let by_hash: FxHashMap<u64, &Column> = hashes.iter().copied().zip(columns.iter().copied()).rev().collect();
    let wanted = hash(&goal.keys);
    for (y, y_hash) in columns.iter().zip(&hashes) {
        for (op, other) in [(Op::Add, wanted.wrapping_sub(*y_hash)), (Op::Sub, wanted.wrapping_add(*y_hash))] {
            let is_in_order = |x: &&&Column| {
                op == Op::Sub || x.varies != Varies::Never && (y.varies == Varies::Never || x.cost <= y.cost)
            };
            if let Some(x) = by_hash.get(&other).filter(is_in_order) {
                offer_if_met(op, x, y, goal, found);
            }
        }
    }
}

/// The other operators, over the cheapest `budget` pairs.
fn solve_operand(columns: &[&Column], goal: &Goal, budget: usize, found: &mut Found) {
    let Some(pivot) = goal.points.iter().copied().max_by_key(|point| goal.keys[*point].abs()) else { return };
    for op in Op::all().filter(|op| op.is_arithmetic() && !matches!(op, Op::Add | Op::Sub)) {
        let Some(op_cost) = costs::operator(op) else { continue };
        let budget = if op_cost > 3 { budget / 60 } else { budget };
        for (rank, x) in columns.iter().enumerate().take(40) {
            let room = found.bound().saturating_sub(op_cost + x.cost);
            for y in columns[rank..].iter().take(budget / 4 / (rank + 1)).take_while(|y| y.cost < room) {
                for (x, y) in [(x, y), (y, x)] {
                    if arithmetic(op, x.keys[pivot], y.keys[pivot]) == goal.keys[pivot] {
                        offer_if_met(op, x, y, goal, found);
                    }
                }
            }
        }
    }
}

fn offer_if_met(op: Op, x: &Column, y: &Column, goal: &Goal, found: &mut Found) {
    if goal.points.iter().all(|point| arithmetic(op, x.keys[*point], y.keys[*point]) == goal.keys[*point]) {
        let cost = x.cost + y.cost + costs::operator(op).unwrap_or(0) + x.role.mixing(y.role);
        found.offer(cost, || x.term.binary(op, &y.term));
    }
}
