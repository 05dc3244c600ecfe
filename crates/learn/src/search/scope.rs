//! Tables of points. The outermost has a point for each example; one inside it, a point for each value of a binder.

use std::ops::Range as Span;

use logic::{Behavior, Domain, Form, Name, Op, Quantifier, Range, Sort, Term, Value, Var};

use super::column::{Column, Role, UNDEFINED, Varies};
use super::conditions::{Condition, conditions};
use super::costs::{self, Cost};
use super::hints::{Hints, constant};
use super::mask::Mask;
use super::terms::{Budget, listed};
use super::{Effort, closing, positions};

/// A binder's points within one outer point fit in a word.
pub const LONGEST_SPAN: usize = 64;
const HINT_STEPS: u64 = 50_000;

pub struct Scope<'h> {
    pub hints: &'h Hints,
    pub effort: Effort,
    pub depth: usize,
    pub points: usize,
    /// Cheapest first, as are the conditions.
    pub columns: Vec<Column>,
    pub conditions: Vec<Condition>,
    pub inner: Vec<Inner<'h>>,
}

/// What a binder ranges over.
#[derive(Clone)]
pub enum Over<'c> {
    /// An array's indices, or the members of a set, or a map's keys.
    Collection(&'c Column),
    /// From a constant up to a number, or to it and including it.
    Numbers(i64, &'c Column, bool),
}

pub struct Inner<'h> {
    pub name: Name,
    pub domain: Domain,
    pub cost: Cost,
    /// For each outer point, its points in `scope`.
    pub spans: Vec<Span<usize>>,
    pub scope: Scope<'h>,
}

impl<'h> Scope<'h> {
    /// A row may stop short of the last slots, which are then undefined in it.
    pub fn outermost(slots: &[Var], rows: &[&Behavior], hints: &'h Hints, effort: Effort) -> Scope<'h> {
        let variable = |var: &Var| {
            let values = rows.iter().map(|row| row.0.get(var.slot).cloned()).collect();
            let role = Role::of(&var.sort, if var.sort.is_scalar() { Role::Plain } else { Role::Cell });
            Column::new(var.term(), costs::VARIABLE, role, Varies::Here, values)
        };
        let mut leaves: Vec<Column> = slots.iter().map(variable).collect();
        let numbers = (-1..=10).chain(hints.numbers.iter().copied()).map(|n| (n, false));
        for (n, is_char) in numbers.chain(hints.characters.iter().map(|code| (*code, true))) {
            let role = if is_char { Role::Char } else { Role::Plain };
            leaves.push(Column::of_keys(
                constant(n, is_char),
                hints.cost(n, is_char),
                role,
                Varies::Never,
                vec![n; rows.len()],
            ));
        }
        for (term, cost) in hints.terms.iter().filter(|(term, _)| term.within(slots.len())) {
            let at = |row: &&Behavior| {
                term.within(row.0.len()).then(|| term.evaluate_with(&row.0, &[], HINT_STEPS).ok()?)?
            };
            leaves.push(Column::new(
                term.clone(),
                *cost,
                Role::of(term.sort(), Role::Plain),
                Varies::Here,
                rows.iter().map(at).collect(),
            ));
        }
        Scope::new(leaves, rows.len(), 0, hints, effort)
    }

    fn new(mut leaves: Vec<Column>, points: usize, depth: usize, hints: &'h Hints, effort: Effort) -> Scope<'h> {
        let mut scope =
            Scope { hints, effort, depth, points, columns: Vec::new(), conditions: Vec::new(), inner: Vec::new() };
        let scaled = |sizes: [usize; 3]| match depth {
            0 if !effort.binds => sizes[0] / 8,
            2 => sizes[2] * (effort.scaled(1) + 1) / 2,
            _ => effort.scaled(sizes[depth]),
        };
        leaves.extend(parts(&leaves));
        leaves.extend(positions::lookups(&leaves));
        leaves.extend(if depth == 1 { adjusted_cells(&leaves, hints) } else { Vec::new() });
        leaves.extend(if depth == 2 { positions::between(&leaves) } else { Vec::new() });
        let priced = |column: Column| {
            let is_named = |index: &Term| matches!(index.form(), Form::Var(_) | Form::Local(_));
            let is_usual =
                column.term.operands(Op::Cell).map_or(column.role == Role::Position, |read| is_named(&read[1]))
                    && !column.term.any(&|part| part.binder().is_some());
            let extra = if effort.is_precondition && !is_usual { costs::UNUSUAL_REQUIREMENT } else { 0 };
            Column { cost: column.cost + extra, ..column }
        };
        leaves.extend(positions::reads(&leaves, hints, scaled([24, 90, 6])).into_iter().map(priced));
        let mut quantified = Vec::new();
        let has_collection = leaves.iter().any(|leaf| leaf.sort.is_collection());
        if depth < 2 && has_collection && effort.binds || depth == 0 && effort.counts {
            scope.columns = listed(leaves.clone(), hints, Budget { arithmetic: 60, others: 30 });
            scope.inner = scope.domains().into_iter().filter_map(|over| scope.inside(over)).collect();
            for inner in &scope.inner {
                // What does not depend on this scope's variable is the business of the scope around it.
                let is_own = |term: &Term| depth == 0 || term.mentions(&hints.names[depth - 1]);
                leaves.extend(closing::folds(inner).into_iter().filter(|fold| is_own(&fold.term)).map(priced));
                quantified.extend(closing::quantifiers(inner, &is_own));
            }
        }
        let arithmetic = scaled([10_000, 2_000, 110]).min(effort.scaled(600_000) / points.max(1));
        scope.columns = listed(leaves, hints, Budget { arithmetic, others: scaled([300, 70, 6]) });
        scope.conditions =
            conditions(&scope, quantified, scaled([4_000, 2_500, 450]).min(effort.scaled(500_000) / points.max(1)));
        scope
    }

    fn domains(&self) -> Vec<Over<'_>> {
        let is_named = |column: &&Column| {
            column.varies != Varies::Never && column.cost <= costs::VARIABLE + 1 && !column.term.applies(Op::Keys)
        };
        let named = self.columns.iter().filter(is_named);
        let mut all: Vec<Over> =
            named.clone().filter(|column| column.sort.is_collection()).map(Over::Collection).take(4).collect();
        if self.depth == 0 && self.effort.counts {
            let ends = named.filter(|column| column.is_number() && column.role == Role::Plain).take(2);
            all.extend(ends.flat_map(|end| [Over::Numbers(0, end, false), Over::Numbers(1, end, true)]));
        }
        all
    }

    /// `None` if it would have no points, or too many.
    pub fn inside(&self, over: Over) -> Option<Inner<'h>> {
        let name = self.hints.names[self.depth].clone();
        let (domain, cost) = match over {
            Over::Collection(of) if of.sort.is_array() => (Domain::Range(Range::indices(&of.term)), of.cost - 1),
            Over::Collection(of) if matches!(of.sort, Sort::Map(_)) => {
                (Domain::Members(of.term.unary(Op::Keys)), of.cost - 1)
            }
            Over::Collection(of) => (Domain::Members(of.term.clone()), of.cost - 1),
            Over::Numbers(low, end, inclusive) => (
                Domain::Range(Range { low: Term::int(low), high: end.term.clone(), inclusive }),
                end.cost + costs::MIXING * Cost::from(self.effort.counts),
            ),
        };
        let (mut spans, mut parents, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for point in 0..self.points {
            let members = over.members(point)?;
            spans.push(values.len()..values.len() + members.len());
            parents.extend(members.iter().map(|_| point));
            values.extend(members.into_iter().map(Some));
        }
        if values.is_empty() || values.len() > Mask::POINTS || self.depth >= 2 {
            return None;
        }
        let local = domain.local(&name);
        let bound_column = match (&domain, &over) {
            (Domain::Members(_), _) => {
                Column::new(local.clone(), costs::OWN_CELL, Role::of(local.sort(), Role::Cell), Varies::Here, values)
            }
            (_, Over::Numbers(..)) => Column::new(local, costs::OWN_CELL, Role::Position, Varies::Here, values),
            _ => Column::new(local, costs::VARIABLE, Role::Position, Varies::Here, values),
        };
        let (most_cost, most) = [(7, 50), (4, 22)][self.depth];
        let is_imported =
            |column: &&Column| column.cost <= most_cost && !column.sort.is_bool() || column.term.var().is_some();
        let mut leaves: Vec<Column> =
            self.columns.iter().filter(is_imported).take(most).map(|column| column.spread(&parents)).collect();
        if let Over::Collection(of) = over {
            let read = [(Op::Cell, of.sort.is_array()), (Op::Lookup, matches!(of.sort, Sort::Map(_)))]
                .into_iter()
                .find(|(_, fits)| *fits);
            leaves.extend(read.map(|(op, _)| {
                let cell = Column::applied(op, &[&of.spread(&parents), &bound_column], costs::OWN_CELL, Role::Cell);
                Column { role: Role::of(cell.term.sort(), Role::Cell), ..cell }
            }));
        }
        leaves.push(bound_column);
        let scope = Scope::new(leaves, parents.len(), self.depth + 1, self.hints, self.effort);
        let mut inner = Inner { name, domain, cost: cost + costs::BINDER - 1, spans, scope };
        if self.depth == 0 && !self.effort.is_precondition {
            closing::extremes(&inner).into_iter().for_each(|extreme| inner.scope.admit(extreme));
        }
        Some(inner)
    }

    /// Adds `condition`, unless one as cheap says the same.
    pub fn admit(&mut self, condition: Condition) {
        let place = self.conditions.partition_point(|known| known.cost <= condition.cost);
        if self.conditions[..place].iter().all(|known| known.truth != condition.truth) {
            self.conditions.insert(place, condition);
        }
    }

    pub fn all(&self) -> Mask {
        Mask::of(0..self.points)
    }

    pub fn numbers(&self) -> impl Iterator<Item = &Column> + Clone {
        self.columns.iter().filter(|column| column.is_number())
    }

    /// The columns of `sort` that vary with this scope's variable.
    pub fn varying<'s>(&'s self, sort: &'s Sort) -> impl Iterator<Item = &'s Column> + Clone {
        self.columns.iter().filter(move |column| column.varies == Varies::Here && column.sort == *sort)
    }
}

impl Over<'_> {
    fn members(&self, point: usize) -> Option<Vec<Value>> {
        let (low, count) = match self {
            Over::Collection(of) => (0, of.cells(point).map_or(0, <[Value]>::len)),
            Over::Numbers(_, end, _) if end.keys[point] == UNDEFINED => (0, 0),
            Over::Numbers(low, end, inclusive) => {
                (*low, (end.keys[point] + i64::from(*inclusive) - low).max(0) as usize)
            }
        };
        let cells = |of: &Column| of.cells(point).unwrap_or_default().to_vec();
        (count <= LONGEST_SPAN).then(|| match self {
            Over::Collection(of) if matches!(of.sort, Sort::Map(_)) => {
                cells(of).iter().map(|entry| entry.cells()[0].clone()).collect()
            }
            Over::Collection(of) if !of.sort.is_array() => cells(of),
            _ => (low..low + count as i64).map(Value::int).collect(),
        })
    }
}

/// The parts of tuples and options, which are as plain as variables.
fn parts(leaves: &[Column]) -> Vec<Column> {
    let of = |leaf: &Column| {
        let ops: Vec<Op> = match &leaf.sort {
            Sort::Tuple(parts) => (0..parts.len() as u8).map(Op::Field).collect(),
            Sort::Option(_) => vec![Op::Unwrap],
            _ => Vec::new(),
        };
        let part = |op| {
            let part = Column::applied(op, &[leaf], leaf.cost + 1, Role::Plain);
            Column { role: Role::of(part.term.sort(), Role::Plain), ..part }
        };
        ops.into_iter().map(part).collect::<Vec<_>>()
    };
    leaves.iter().filter(|leaf| leaf.varies == Varies::Here).flat_map(of).collect()
}

/// The binder's cell after one step with a small constant, and its distance from each variable. A listing by cost comes
/// to these late, after many terms that nobody writes.
fn adjusted_cells(leaves: &[Column], hints: &Hints) -> Vec<Column> {
    let is_cell = |leaf: &&Column| leaf.cost == costs::OWN_CELL && leaf.role == Role::Cell && leaf.is_number();
    let Some(cell) = leaves.iter().find(is_cell) else { return Vec::new() };
    let with_constant = |(op, n): (Op, i64)| {
        let by = Column::of_keys(Term::int(n), 0, Role::Plain, Varies::Never, vec![n; cell.keys.len()]);
        let cost = cell.cost + costs::operator(op).unwrap_or(0) + hints.cost(n, false);
        Column::applied(op, &if op == Op::Mul { [&by, cell] } else { [cell, &by] }, cost, Role::Cell)
    };
    let steps = [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Mod].into_iter().flat_map(|op| (2..=10).map(move |n| (op, n)));
    let distance = |var: &Column| {
        let difference = Column::applied(Op::Sub, &[cell, var], 0, Role::Cell);
        Column::applied(Op::Abs, &[&difference], cell.cost + var.cost + costs::DISTANCE, Role::Cell)
    };
    let variables =
        leaves.iter().filter(|leaf| leaf.term.var().is_some() && leaf.role == Role::Plain && leaf.is_number());
    steps.map(with_constant).chain(variables.take(3).map(distance)).collect()
}

impl Inner<'_> {
    pub fn exists(&self, body: Term) -> Term {
        Term::quantified_over(Quantifier::Exists, &self.name, self.domain.clone(), body)
    }

    pub fn collect(&self, filter: &Term, body: &Term) -> Term {
        Term::collect(&self.name, self.domain.clone(), (!filter.is(true)).then(|| filter.clone()), body.clone())
    }

    /// The points that lie in these outer points.
    pub fn spread(&self, outer: Mask) -> Mask {
        Mask::of(
            outer.points().take_while(|point| *point < self.spans.len()).flat_map(|point| self.spans[point].clone()),
        )
    }

    /// The outer points in which one of these lies.
    pub fn touched(&self, points: &Mask) -> Mask {
        Mask::of(self.spans.iter().enumerate().filter(|(_, span)| points.bits(span) != 0).map(|(at, _)| at))
    }
}
