//! From wanted values to terms. The last step of a term is solved for, by the goal's sort, and never listed.

use logic::{Op, Sort, Term, Value, definedness, within_sort};

use super::Guess;
use super::column::{Column, Erased, UNDEFINED, key};
use super::costs::{self, Cost};
use super::cover::Sample;
use super::mask::Mask;
use super::scope::Scope;

/// Terms that cost this much more than the best are not kept.
const SLACK: Cost = 9;
const MOST_COST: Cost = 90;

/// A value for each point in `care`. `None` there means that the term must be undefined.
#[derive(Clone)]
pub struct Goal {
    pub sort: Sort,
    pub care: Mask,
    pub points: Vec<usize>,
    pub values: Vec<Option<Value>>,
    pub keys: Vec<i64>,
}

impl Goal {
    pub fn new(sort: &Sort, care: Mask, values: Vec<Option<Value>>) -> Goal {
        let keys = values.iter().map(|value| key(value.as_ref())).collect();
        Goal { sort: sort.clone(), care, points: care.points().collect(), values, keys }
    }

    pub fn only(&self, care: Mask) -> Goal {
        Goal { care, points: care.points().collect(), ..self.clone() }
    }

    /// What `part` makes of each value.
    pub fn mapped(&self, sort: &Sort, part: impl Fn(usize, &Value) -> Option<Value>) -> Goal {
        let at =
            |(point, value): (usize, &Option<Value>)| part(point, value.as_ref().filter(|_| self.care.has(point))?);
        Goal::new(sort, self.care, self.values.iter().enumerate().map(at).collect())
    }

    pub fn literal(&self, value: &Value) -> Term {
        match value.small().filter(|_| self.sort == Sort::Char) {
            Some(code) => super::hints::constant(code, true),
            None => Term::literal(value.clone(), &self.sort.plain()),
        }
    }

    pub fn is_met_by(&self, keys: &[i64]) -> bool {
        self.points.iter().all(|point| keys[*point] == self.keys[*point])
    }

    pub fn is_total(&self) -> bool {
        self.points.iter().all(|point| self.keys[*point] != UNDEFINED)
    }

    pub fn cells(&self, point: usize) -> &[Value] {
        self.values[point].as_ref().map_or(&[], Value::cells)
    }

    pub fn sample(&self) -> Sample {
        let yes = self.care & Mask::wherever(&self.keys, |key| key == 1);
        Sample { yes, no: self.care & !yes, presumed: Mask::NONE }
    }
}

/// The cheapest few terms so far.
pub struct Found {
    pub guesses: Vec<Guess>,
    most: usize,
    limit: Cost,
}

impl Found {
    pub fn new(most: usize) -> Found {
        Found { guesses: Vec::new(), most, limit: MOST_COST }
    }

    /// For a part of a term whose other parts cost `spent`.
    pub fn part(&self, spent: Cost, most: usize) -> Found {
        Found { guesses: Vec::new(), most, limit: self.bound().saturating_sub(spent) }
    }

    /// A term must cost less than this to be kept.
    pub fn bound(&self) -> Cost {
        let last = self.guesses.get(self.most - 1).map_or(self.limit, |last| last.cost);
        self.guesses.first().map_or(self.limit, |best| last.min(best.cost + SLACK))
    }

    pub fn best_cost(&self) -> Cost {
        self.guesses.first().map_or(self.limit, |best| best.cost)
    }

    pub fn offer(&mut self, cost: Cost, term: impl FnOnce() -> Term) {
        if cost >= self.bound() {
            return;
        }
        let term = term();
        if self.guesses.iter().all(|known| known.term != term || known.cost > cost) {
            self.guesses.retain(|known| known.term != term);
            self.guesses.insert(self.guesses.partition_point(|known| known.cost <= cost), Guess { term, cost });
            self.guesses.truncate(self.most);
        }
    }

    /// Each of `parts`, wrapped at a further cost.
    pub fn offer_all(&mut self, parts: Found, cost: Cost, wrap: impl Fn(&Term) -> Term) {
        parts.guesses.iter().for_each(|part| self.offer(part.cost + cost, || wrap(&part.term)));
    }

    /// The best of each list, and that with one part changed for another of its list.
    pub fn offer_joined(&mut self, lists: &[Found], cost: Cost, join: impl Fn(Vec<Term>) -> Term) {
        let Some(best) = lists.iter().map(|list| list.guesses.first()).collect::<Option<Vec<_>>>() else { return };
        for (at, list) in lists.iter().enumerate() {
            for other in &list.guesses {
                let parts = [&best[..at], &[other], &best[at + 1..]].concat();
                self.offer(cost + parts.iter().map(|part| part.cost).sum::<Cost>(), || {
                    join(parts.iter().map(|part| part.term.clone()).collect())
                });
            }
        }
    }
}

/// How much of the search a goal gets. A part of a term gets less than the whole, so the recursion ends.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Reach {
    /// Listed terms, and one solved step.
    Listed,
    /// Also folds and comprehensions.
    Binders,
    /// Also cases.
    Cases,
    /// Also a factor or a fixed end that is taken off first.
    Whole,
}

impl Scope<'_> {
    pub fn fitted(&self, goal: &Goal, reach: Reach, mut found: Found) -> Found {
        self.fit(goal, reach, &mut found);
        found
    }

    pub fn fit(&self, goal: &Goal, reach: Reach, found: &mut Found) {
        if goal.points.is_empty() || found.bound() == 0 {
            return;
        }
        if goal.sort.is_bool() {
            self.separate(goal.sample(), self.effort.scaled(if reach > Reach::Listed { 12_000 } else { 2_000 }), found);
            if reach >= Reach::Cases && !self.effort.is_precondition {
                self.tabulate(goal, found);
            }
            for inner in self.inner.iter().filter(|_| reach > Reach::Listed) {
                inner.quantify(goal.sample(), found);
                if self.depth == 0 && !self.effort.is_precondition {
                    inner.count_to(goal.sample(), found);
                }
            }
            return;
        }
        self.look_up(goal, found);
        match &goal.sort {
            _ if !goal.is_total() => {}
            Sort::Option(part) => self.fit_option(goal, part, reach, found),
            Sort::Tuple(parts) => {
                let part = |(at, sort)| {
                    self.fitted(&goal.mapped(sort, |_, tuple| tuple.cells().get(at).cloned()), reach, found.part(0, 4))
                };
                let lists: Vec<Found> = parts.iter().enumerate().map(part).collect();
                found.offer_joined(&lists, 0, |parts| Term::apply(Op::TupleOf, parts));
            }
            sort if sort.is_number() => self.solve(goal, reach, found),
            _ => self.fit_collection(goal, reach, found),
        }
        if reach >= Reach::Binders && !matches!(goal.sort, Sort::Option(_)) {
            self.inner.iter().for_each(|inner| inner.fold(self, goal, found));
        }
        if reach >= Reach::Cases && goal.is_total() {
            self.tabulate(goal, found);
            self.split(goal, found);
        }
    }

    /// The cost of a listed term as the value of `goal`.
    pub fn cost_for(&self, column: &Column, goal: &Goal) -> Cost {
        column.cost + if column.is_char() == goal.sort.any(&|part| *part == Sort::Char) { 0 } else { costs::MIXING }
    }

    fn look_up(&self, goal: &Goal, found: &mut Found) {
        let (sort, first) = (goal.sort.erased(), goal.points[0]);
        if let Some(value) = goal.values[first]
            .as_ref()
            .filter(|_| goal.points.iter().all(|point| goal.values[*point] == goal.values[first]))
        {
            found.offer(self.hints.value_cost(value, &goal.sort), || goal.literal(value));
        }
        for column in self.columns.iter().filter(|column| goal.is_met_by(&column.keys) && column.sort == sort) {
            found.offer(self.cost_for(column, goal), || column.term.clone());
        }
        for op in Op::all().filter(|op| op.arity() == Some(1)) {
            let Some(op_cost) = costs::operator(op) else { continue };
            let gives = |column: &Column, point: &usize| {
                column.value(*point).and_then(|value| op.meaning(&[&value])) == goal.values[*point]
            };
            let is_operand = |column: &&Column| {
                column.values.is_some()
                    && !(op == Op::Size && costs::has_plain_size(&column.term))
                    && op.accepts(std::slice::from_ref(&column.sort)).is_some_and(|result| result == sort)
            };
            for column in self
                .columns
                .iter()
                .filter(is_operand)
                .filter(|column| goal.points.iter().all(|point| gives(column, point)))
            {
                found.offer(column.cost + op_cost, || column.term.unary(op));
            }
        }
    }

    /// `some` where a term is defined, or is within its sort, or where a condition holds.
    fn fit_option(&self, goal: &Goal, part: &Sort, reach: Reach, found: &mut Found) {
        let none = Term::literal(Value::list([]), &goal.sort.plain());
        let wrapped = |condition: &Term, value: &Term| match condition.is(true) {
            true => value.unary(Op::Some),
            false => condition.choose(value.unary(Op::Some), &none),
        };
        let inside = goal.mapped(part, |_, option| option.cells().first().cloned());
        found.offer_all(self.fitted(&inside, reach, found.part(1, 8)), 1, |value| wrapped(&definedness(value), value));
        if inside.is_total() {
            return;
        }
        let present = inside.only(goal.care & Mask::wherever(&inside.keys, |key| key != UNDEFINED));
        let fits = |column: &&Column| {
            goal.points.iter().all(|at| column.value(*at).filter(|value| value.is_within(part)) == inside.values[*at])
        };
        for column in self.numbers().take(500).filter(|_| part.has_range()).filter(fits) {
            found.offer(column.cost + costs::BRANCH, || {
                wrapped(&Term::and([definedness(&column.term), within_sort(&column.term, part)]), &column.term)
            });
        }
        let is_present = goal.mapped(&Sort::Bool, |_, option| Some(Value::Bool(!option.cells().is_empty())));
        let lists = [&is_present, &present].map(|goal| self.fitted(goal, reach, found.part(costs::BRANCH, 5)));
        found.offer_joined(&lists, costs::BRANCH, |parts| wrapped(&parts[0], &parts[1]));
    }
}
