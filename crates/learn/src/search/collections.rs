//! Arrays, sets and maps: as a size and a cell, as the cells that a filter keeps, or as two parts end to end.

use logic::{Domain, Op, Sort, Term, Value};

use super::column::{Column, Erased, UNDEFINED, Varies, key};
use super::costs::{self, Cost};
use super::filters::Filter;
use super::fit::{Found, Goal, Reach};
use super::mask::{Mask, ones};
use super::scope::{Inner, Over, Scope};

/// How the cells of a comprehension become the goal.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Kept,
    Sorted,
    Set,
    SortedSet,
}

impl Order {
    fn arranged(self, mut keys: Vec<i64>) -> Vec<i64> {
        if self != Order::Kept {
            keys.sort_unstable();
        }
        if matches!(self, Order::Set | Order::SortedSet) {
            keys.dedup();
        }
        keys
    }

    fn ops(self) -> &'static [Op] {
        match self {
            Order::Kept => &[],
            Order::Sorted => &[Op::Sort],
            Order::Set => &[Op::ToSet],
            Order::SortedSet => &[Op::ToSet, Op::Sort],
        }
    }
}

impl Scope<'_> {
    pub fn fit_collection(&self, goal: &Goal, reach: Reach, found: &mut Found) {
        if reach == Reach::Listed || goal.points.iter().all(|point| goal.cells(*point).is_empty()) {
            return;
        }
        let ascends = |strictly| {
            goal.points
                .iter()
                .all(|point| goal.cells(*point).is_sorted_by(|x, y| if strictly { x < y } else { x <= y }))
        };
        let orders = match &goal.sort {
            Sort::Map(_) => return self.fit_map(goal, found),
            Sort::Set(_) => {
                self.fit_set(goal, found);
                vec![Order::Set]
            }
            _ => [(Order::Kept, true), (Order::Sorted, ascends(false)), (Order::SortedSet, ascends(true))]
                .into_iter()
                .filter(|(_, fits)| *fits)
                .map(|(order, _)| order)
                .collect(),
        };
        for inner in &self.inner {
            orders.iter().for_each(|order| inner.comprehend(goal, *order, found));
        }
        if goal.sort.is_array() {
            self.inner.iter().for_each(|inner| inner.fit_by_sizes(goal, found));
            self.fit_size_and_cell(goal, found);
            if reach == Reach::Whole {
                self.fit_cut(goal, found);
                self.fit_ends(goal, found);
                self.fit_updates(goal, found);
                self.inner.iter().for_each(|inner| inner.partition(goal, found));
            }
        }
    }

    /// The cells by index, where the size is not that of a collection at hand.
    fn fit_size_and_cell(&self, goal: &Goal, found: &mut Found) {
        let size = |point: usize| goal.cells(point).len() as i64;
        if self.depth > 0
            || self.inner.iter().any(|inner| goal.points.iter().all(|at| inner.spans[*at].len() as i64 == size(*at)))
        {
            return;
        }
        // A range that ends before it starts is empty, so a size may be negative there.
        let gives_size = |column: &&Column| {
            column.cost < 14
                && goal.points.iter().all(|at| column.keys[*at] != UNDEFINED && column.keys[*at].max(0) == size(*at))
        };
        let Some(end) = self.numbers().find(gives_size).filter(|end| end.cost + costs::BINDER + 2 < found.best_cost())
        else {
            return;
        };
        // Points without a goal only tell terms apart, so they need not be long.
        let keys: Vec<i64> =
            end.keys.iter().enumerate().map(|(at, key)| if goal.care.has(at) { *key } else { (*key).min(6) }).collect();
        if let Some(inner) = self.inside(Over::Numbers(0, &Column { keys: keys.into(), ..end.clone() }, false)) {
            inner.fit_cells(goal, (&Term::bool(true), 0, inner.scope.all()), Reach::Cases, found);
        }
    }

    /// The start or the end of a listed array, with a term for where it is cut.
    fn fit_cut(&self, goal: &Goal, found: &mut Found) {
        let sort = goal.sort.erased();
        for op in [Op::Take, Op::Drop] {
            let cut = |whole: &Column, at: usize| {
                let (all, part) = (whole.cells(at)?, goal.cells(at));
                if op == Op::Take {
                    all.starts_with(part).then_some(part.len())
                } else {
                    Some(all.strip_suffix(part)?.len())
                }
            };
            let is_whole = |whole: &&Column| goal.points.iter().all(|at| cut(whole, *at).is_some());
            let Some(whole) = self.varying(&sort).take(40).find(is_whole) else { continue };
            let places = goal.mapped(&Sort::Int, |at, _| cut(whole, at).map(|place| Value::int(place as i64)));
            let cost = whole.cost + costs::operator(op).unwrap_or(0);
            let places = self.fitted(&places, Reach::Binders, found.part(cost, 4));
            found.offer_all(places, cost, |place| whole.term.binary(op, place));
        }
    }

    /// A listed array at either end, and the rest by itself.
    fn fit_ends(&self, goal: &Goal, found: &mut Found) {
        let (sort, join) = (goal.sort.erased(), costs::operator(Op::Concat).unwrap_or(0));
        let total =
            |column: &Column| goal.points.iter().map(|at| column.cells(*at).map_or(0, <[_]>::len)).sum::<usize>();
        for is_front in [true, false] {
            let rest = |end: &Column, at: usize| {
                if is_front {
                    goal.cells(at).strip_prefix(end.cells(at)?)
                } else {
                    goal.cells(at).strip_suffix(end.cells(at)?)
                }
            };
            let is_end = |end: &&Column| {
                end.sort == sort
                    && goal.points.iter().all(|at| rest(end, *at).is_some())
                    && total(end) > 1
                    && !goal.is_met_by(&end.keys)
            };
            for (rank, end) in self.columns.iter().filter(is_end).take(4).enumerate() {
                let rest = goal.mapped(&goal.sort, |at, _| Some(Value::list(rest(end, at)?.iter().cloned())));
                let parts = self.fitted(
                    &rest,
                    if rank == 0 { Reach::Whole } else { Reach::Listed },
                    found.part(end.cost + join, 3),
                );
                found.offer_all(parts, end.cost + join, |rest| {
                    if is_front { end.term.binary(Op::Concat, rest) } else { rest.binary(Op::Concat, &end.term) }
                });
            }
        }
        let turned = goal.mapped(&goal.sort, |_, array| Op::Reverse.meaning(&[array]));
        let (cost, mut parts) = (costs::operator(Op::Reverse).unwrap_or(0), found.part(join, 3));
        self.inner.iter().for_each(|inner| inner.comprehend(&turned, Order::Kept, &mut parts));
        found.offer_all(parts, cost, |array| array.unary(Op::Reverse));
    }

    /// An array at hand, but for one or two cells.
    fn fit_updates(&self, goal: &Goal, found: &mut Found) {
        let (sort, update_cost) = (goal.sort.erased(), costs::operator(Op::Update).unwrap_or(0) - 1);
        let is_as_long = |base: &&Column| {
            base.sort == sort
                && goal
                    .points
                    .iter()
                    .all(|at| base.cells(*at).is_some_and(|cells| cells.len() == goal.cells(*at).len()))
        };
        let is_inside =
            |place: &&Column| goal.points.iter().all(|at| (0..goal.cells(*at).len() as i64).contains(&place.keys[*at]));
        let places: Vec<&Column> = self
            .numbers()
            .take(200)
            .filter(|place| place.role != super::column::Role::Cell)
            .filter(is_inside)
            .take(8)
            .collect();
        let choices = (0..places.len()).flat_map(|last| (0..=last).map(move |first| (first, last)));
        for base in self.columns.iter().filter(is_as_long).take(2) {
            let covers = |(first, last): &(usize, usize)| {
                let is_kept = |at: usize, (place, (old, new)): (i64, (&Value, &Value))| {
                    old == new || place == places[*first].keys[at] || place == places[*last].keys[at]
                };
                goal.points.iter().all(|at| {
                    (0..)
                        .zip(base.cells(*at).unwrap_or_default().iter().zip(goal.cells(*at)))
                        .all(|cell| is_kept(*at, cell))
                })
            };
            for (first, last) in choices.clone().filter(covers).take(2) {
                let changed = if first == last { vec![places[first]] } else { vec![places[first], places[last]] };
                let cost = base.cost + changed.iter().map(|place| update_cost + place.cost).sum::<Cost>();
                let cell = |place: &&Column| {
                    goal.mapped(goal.sort.cell(0), |at, array| array.cells().get(place.keys[at] as usize).cloned())
                };
                let cells: Vec<Found> =
                    changed.iter().map(|place| self.fitted(&cell(place), Reach::Cases, found.part(cost, 3))).collect();
                found.offer_joined(&cells, cost, |cells| {
                    changed.iter().zip(cells).fold(base.term.clone(), |array, (place, cell)| {
                        Term::apply(Op::Update, [array, place.term.clone(), cell])
                    })
                });
            }
        }
    }

    /// The keys as a set, then the value at each.
    fn fit_map(&self, goal: &Goal, found: &mut Found) {
        let (key_sort, value_sort) = (goal.sort.cell(0).cell(0), goal.sort.cell(0).cell(1));
        let keys = goal.mapped(&Sort::Set(key_sort.clone().into()), |_, map| Op::Keys.meaning(&[map]));
        let Some(set) = self.fitted(&keys, Reach::Binders, found.part(costs::BINDER, 1)).guesses.pop() else { return };
        let column = Column::new(set.term, set.cost, super::column::Role::Cell, Varies::Here, keys.values);
        let Some(inner) = self.inside(Over::Collection(&column)) else { return };
        let values =
            goal.points.iter().flat_map(|at| goal.cells(*at)).map(|entry| entry.cells().get(1).cloned()).collect();
        let values = inner.scope.fitted(
            &Goal::new(value_sort, inner.scope.all(), values),
            Reach::Cases,
            found.part(inner.cost, 6),
        );
        let entry = |value: &Term| Term::apply(Op::TupleOf, [inner.domain.local(&inner.name), value.clone()]);
        found.offer_all(values, inner.cost, |value| inner.collect(&Term::bool(true), &entry(value)).unary(Op::ToMap));
    }
}

impl Inner<'_> {
    /// A listed body, with the filter that its values call for.
    fn comprehend(&self, goal: &Goal, order: Order, found: &mut Found) {
        let wanted: Vec<Vec<i64>> = (0..self.spans.len())
            .map(|at| order.arranged(goal.cells(at).iter().map(|cell| key(Some(cell))).collect()))
            .collect();
        let arranging: Cost =
            order.ops().iter().filter(|_| goal.sort.is_array()).filter_map(|op| costs::operator(*op)).sum();
        for body in self.scope.varying(&goal.sort.cell(0).erased()).take(self.scope.effort.scaled(400)) {
            let (cost, keys) =
                (self.cost + arranging + body.cost, |point: usize| &body.keys[self.spans[point].clone()]);
            let is_right = |truth: &Mask| {
                goal.points.iter().all(|at| {
                    let kept = ones(truth.bits(&self.spans[*at])).map(|cell| keys(*at)[cell]);
                    if order == Order::Kept {
                        kept.eq(wanted[*at].iter().copied())
                    } else {
                        order.arranged(kept.collect()) == wanted[*at]
                    }
                })
            };
            let bounds = |point: usize| bounds(keys(point), &wanted[point], order);
            let Some(filter) = Filter::new(self, goal, bounds, &is_right).filter(|_| cost < found.bound()) else {
                continue;
            };
            for (filter, _) in self.filters(&filter, found.part(cost, 8)) {
                found.offer(cost + filter.cost, || {
                    order.ops().iter().fold(self.collect(&filter.term, &body.term), |all, op| all.unary(*op))
                });
            }
        }
    }

    /// The cells that meet a condition, and then the others.
    fn partition(&self, goal: &Goal, found: &mut Found) {
        let sort = goal.sort.cell(0).erased();
        let Some(cell) = self.scope.varying(&sort).next() else { return };
        if goal.points.iter().any(|at| goal.cells(*at).len() != self.spans[*at].len()) {
            return;
        }
        let gives = |truth: &Mask, at: usize| {
            let (span, wanted) = (&self.spans[at], goal.cells(at).iter().map(|cell| key(Some(cell))));
            ones(truth.bits(span)).chain(ones((!*truth).bits(span))).map(|at| cell.keys[span.start + at]).eq(wanted)
        };
        for first in self.scope.conditions.iter().take(self.scope.effort.scaled(300)) {
            if goal.points.iter().all(|at| gives(&first.truth, *at)) {
                let part = |sign| self.collect(&first.term(&self.scope).negation_normal(sign), &cell.term);
                found.offer(2 * self.cost + first.cost + costs::BINDER, || part(true).binary(Op::Concat, part(false)));
            }
        }
    }

    /// A filter that keeps the right number of points, and then any term for the cells.
    fn fit_by_sizes(&self, goal: &Goal, found: &mut Found) {
        let sizes = |point: usize| (goal.cells(point).len(), self.spans[point].len());
        if goal.points.iter().all(|point| sizes(*point).0 == sizes(*point).1) {
            return self.fit_cells(goal, (&Term::bool(true), 0, self.scope.all()), Reach::Cases, found);
        }
        let is_right = |truth: &Mask| {
            goal.points.iter().all(|at| truth.bits(&self.spans[*at]).count_ones() as usize == sizes(*at).0)
        };
        let bounds = |point: usize| {
            let (wanted, all) = sizes(point);
            (wanted <= all)
                .then_some((if wanted == all { u64::MAX } else { 0 }, if wanted == 0 { 0 } else { u64::MAX }))
        };
        let Some(filter) = Filter::new(self, goal, bounds, &is_right) else { return };
        for (rank, (filter, truth)) in self.filters(&filter, found.part(self.cost + 4, 3)).into_iter().enumerate() {
            self.fit_cells(
                goal,
                (&filter.term, filter.cost, truth),
                if rank == 0 && filter.cost < 14 { Reach::Cases } else { Reach::Listed },
                found,
            );
        }
    }

    fn fit_cells(&self, goal: &Goal, (filter, cost, kept): (&Term, Cost, Mask), reach: Reach, found: &mut Found) {
        let (mut values, care) = (vec![None; self.scope.points], kept & self.spread(goal.care));
        care.points()
            .zip(goal.points.iter().flat_map(|at| goal.cells(*at)))
            .for_each(|(point, cell)| values[point] = Some(cell.clone()));
        let cost = self.cost + cost + Cost::from(matches!(self.domain, Domain::Members(_)));
        let cells = self.scope.fitted(&Goal::new(goal.sort.cell(0), care, values), reach, found.part(cost, 10));
        found.offer_all(cells, cost, |cell| self.collect(filter, cell));
    }
}

/// The `keys` that every way to get `wanted` keeps, and those that some way may.
fn bounds(keys: &[i64], wanted: &[i64], order: Order) -> Option<(u64, u64)> {
    let places = |key: i64| keys.iter().rev().fold(0u64, |bits, at_place| bits << 1 | u64::from(*at_place == key));
    let (mut early, mut late) = (vec![0; wanted.len()], vec![keys.len(); wanted.len()]);
    if order == Order::Kept {
        let (mut forwards, mut backwards) = (0..keys.len(), (0..keys.len()).rev());
        for at in 0..wanted.len() {
            early[at] = forwards.find(|place| keys[*place] == wanted[at])?;
            late[wanted.len() - 1 - at] = backwards.find(|place| keys[*place] == wanted[wanted.len() - 1 - at])?;
        }
    }
    (0..wanted.len()).try_fold((0, 0), |(must, may), at| {
        let sources = places(wanted[at]) & u64::MAX << early[at] & u64::MAX >> 63usize.saturating_sub(late[at]);
        (sources != 0).then_some((must | if sources.is_power_of_two() { sources } else { 0 }, may | sources))
    })
}
