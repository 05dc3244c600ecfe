//! Lists terms bottom-up by cost, and keeps the first for each column of values.

use std::sync::Arc;

use logic::{Def, Op, Sort, Term, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::column::{Column, Erased, Role, UNDEFINED, Varies, arithmetic, fingerprint};
use super::costs::{self, Cost};
use super::hints::Hints;
use super::mask::mixed;

const MOST_COST: Cost = 22;
/// A number that goes into a collection, or into a call, costs no more than this.
const MOST_OPERAND_COST: Cost = 6;
const CALL_STEPS: u64 = 4_000;

/// How many terms may be tried, kept or not.
#[derive(Clone, Copy)]
pub struct Budget {
    pub arithmetic: usize,
    pub others: usize,
}

#[derive(Clone)]
enum Maker {
    Op(Op),
    Call(Arc<Def>),
}

struct Lister<'h> {
    hints: &'h Hints,
    columns: Vec<Column>,
    seen: FxHashSet<u64>,
    /// For each sort, its columns by cost. Numbers come first.
    groups: Vec<(Sort, Vec<Vec<usize>>)>,
    left: Budget,
    calls: FxHashMap<u64, Option<Value>>,
}

/// `leaves` and what can be built on them, cheapest first.
pub fn listed(mut leaves: Vec<Column>, hints: &Hints, budget: Budget) -> Vec<Column> {
    let groups = vec![(Sort::Int, vec![Vec::new(); MOST_COST as usize + 1])];
    let mut lister = Lister {
        hints,
        columns: Vec::new(),
        seen: FxHashSet::default(),
        groups,
        left: budget,
        calls: FxHashMap::default(),
    };
    leaves.sort_by_key(|leaf| leaf.cost);
    let mut leaves = leaves.into_iter().peekable();
    for cost in 1..=MOST_COST {
        while let Some(leaf) = leaves.next_if(|leaf| leaf.cost <= cost) {
            lister.offer(leaf);
        }
        lister.add_others(cost);
        lister.add_arithmetic(cost);
    }
    leaves.for_each(|leaf| lister.offer(leaf));
    lister.columns
}

impl Lister<'_> {
    fn group_of(&mut self, sort: &Sort) -> usize {
        self.groups.iter().position(|(known, _)| known == sort).unwrap_or_else(|| {
            self.groups.push((sort.clone(), vec![Vec::new(); MOST_COST as usize + 1]));
            self.groups.len() - 1
        })
    }

    fn is_new(&mut self, group: usize, keys: &[i64]) -> bool {
        keys.iter().any(|key| *key != UNDEFINED) && self.seen.insert(fingerprint(keys) ^ group as u64)
    }

    fn offer(&mut self, column: Column) {
        let group = self.group_of(&column.sort);
        if self.is_new(group, &column.keys) {
            self.keep(group, column);
        }
    }

    fn keep(&mut self, group: usize, column: Column) {
        if let Some(level) = self.groups[group].1.get_mut(column.cost as usize) {
            level.push(self.columns.len());
        }
        self.columns.push(column);
    }

    fn add_arithmetic(&mut self, cost: Cost) {
        let mut keys = Vec::new();
        for op in Op::all().filter(|op| op.is_arithmetic()) {
            let Some(rest) = costs::operator(op).and_then(|op_cost| cost.checked_sub(op_cost)) else { continue };
            for extra in [0, costs::MIXING, 2 * costs::MIXING].into_iter().filter(|extra| *extra < rest) {
                for first in 1..rest - extra {
                    let [xs, ys] = [first, rest - extra - first].map(|cost| self.groups[0].1[cost as usize].clone());
                    for (x, y) in xs.iter().flat_map(|x| ys.iter().map(move |y| (*x, *y))) {
                        if self.left.arithmetic == 0 {
                            return;
                        }
                        if is_worth_trying(op, (x, &self.columns[x]), (y, &self.columns[y]))
                            && surcharge(op, &self.columns[x], &self.columns[y]) == extra
                        {
                            self.left.arithmetic -= 1;
                            self.try_arithmetic(op, x, y, cost, &mut keys);
                        }
                    }
                }
            }
        }
    }

    fn try_arithmetic(&mut self, op: Op, x: usize, y: usize, cost: Cost, keys: &mut Vec<i64>) {
        let pairs = self.columns[x].keys.iter().zip(self.columns[y].keys.iter());
        keys.clear();
        // A loop for each common operator, so that none decides what to do at every point.
        macro_rules! fill {
            ($($common:ident),*) => {
                match op {
                    $(Op::$common => keys.extend(pairs.map(|(x, y)| arithmetic(Op::$common, *x, *y))),)*
                    _ => keys.extend(pairs.map(|(x, y)| arithmetic(op, *x, *y))),
                }
            };
        }
        fill!(Add, Sub, Mul, Div, Mod, Min, Max);
        if keys.iter().any(|key| *key != keys[0]) && self.is_new(0, keys) {
            let (x, y) = (&self.columns[x], &self.columns[y]);
            let role = match (x.role, y.role) {
                (Role::Char, Role::Char) if op == Op::Sub => Role::Plain,
                (Role::Char, _) | (_, Role::Char) if matches!(op, Op::Add | Op::Sub | Op::Min | Op::Max) => Role::Char,
                (Role::Plain, Role::Plain) => Role::Plain,
                (Role::Plain | Role::Position, Role::Plain | Role::Position) => Role::Position,
                _ => Role::Cell,
            };
            let (term, keys) = (x.term.binary(op, &y.term), keys[..].into());
            self.keep(0, Column { term, sort: Sort::Int, cost, role, varies: Varies::Here, keys, values: None });
        }
    }

    fn add_others(&mut self, cost: Cost) {
        let ops = Op::all().filter(|op| !op.is_arithmetic()).chain((0..4).map(Op::Field));
        let ops = ops.filter_map(|op| Some((Maker::Op(op), costs::operator(op)?)));
        let calls = self.hints.defs.iter().map(|(def, cost)| (Maker::Call(def.clone()), *cost));
        for (maker, op_cost) in ops.chain(calls).filter(|(_, op_cost)| *op_cost < cost).collect::<Vec<_>>() {
            for groups in self.signatures(&maker) {
                self.choose_operands(&maker, &groups, &mut Vec::new(), cost - op_cost, cost);
            }
        }
    }

    /// The groups that each operand may come from.
    fn signatures(&self, maker: &Maker) -> Vec<Vec<usize>> {
        let op = match maker {
            _ if self.left.others == 0 => return Vec::new(),
            Maker::Op(op) => *op,
            Maker::Call(def) => {
                let group = |var: &logic::Var| self.groups.iter().position(|(sort, _)| *sort == var.sort.erased());
                return def
                    .parameters
                    .iter()
                    .map(group)
                    .collect::<Option<Vec<_>>>()
                    .filter(|all| !all.is_empty())
                    .into_iter()
                    .collect();
            }
        };
        let arity = if matches!(op, Op::Field(_)) { 1 } else { op.arity().unwrap_or(1) };
        let mut all: Vec<Vec<usize>> = vec![Vec::new()];
        for _ in 0..arity {
            all = all
                .iter()
                .flat_map(|start| (0..self.groups.len()).map(move |group| [&start[..], &[group]].concat()))
                .collect();
        }
        all.retain(|groups| {
            let sorts: Vec<Sort> = groups.iter().map(|group| self.groups[*group].0.clone()).collect();
            let is_known = |result: &Sort| self.groups.iter().any(|(sort, _)| *sort == result.erased());
            op.accepts(&sorts).is_some_and(|result| op != Op::ArrayOf || is_known(&result))
        });
        all
    }

    fn choose_operands(&mut self, maker: &Maker, groups: &[usize], chosen: &mut Vec<usize>, rest: Cost, cost: Cost) {
        let Some(group) = groups.get(chosen.len()) else { return self.try_other(maker, chosen, cost) };
        let least = if chosen.len() + 1 == groups.len() { rest } else { 1 };
        let is_sign = matches!(maker, Maker::Op(Op::Abs | Op::Neg));
        for operand_cost in
            (least.max(1)..=rest).filter(|operand_cost| *group != 0 || is_sign || *operand_cost <= MOST_OPERAND_COST)
        {
            for at in self.groups[*group].1[operand_cost as usize].clone() {
                if self.left.others > 0 && self.suits(maker, chosen, &self.columns[at]) {
                    chosen.push(at);
                    self.choose_operands(maker, groups, chosen, rest - operand_cost, cost);
                    chosen.pop();
                }
            }
        }
    }

    fn suits(&self, maker: &Maker, chosen: &[usize], operand: &Column) -> bool {
        let is_simple = operand.cost <= costs::HINT + 1;
        match maker {
            Maker::Call(def) if operand.is_number() => {
                (def.parameters[chosen.len()].sort == Sort::Char) == operand.is_char()
            }
            Maker::Call(_) => true,
            Maker::Op(op) if costs::takes_position(*op, chosen.len()) => match operand.role {
                Role::Plain | Role::Position => operand.varies != Varies::Never || operand.cost <= 3,
                Role::Cell => *op == Op::Cell && operand.cost == costs::OWN_CELL,
                Role::Char => false,
            },
            Maker::Op(Op::Abs | Op::Neg) => !operand.is_char(),
            Maker::Op(Op::Sum | Op::Product) => !operand.is_char(),
            Maker::Op(Op::Size) => !costs::has_plain_size(&operand.term),
            Maker::Op(_) => {
                let is_alike = chosen.first().is_none_or(|first| self.columns[*first].is_char() == operand.is_char());
                !operand.is_number()
                    || is_simple
                        && (is_alike || operand.varies != Varies::Never)
                        && (operand.varies != Varies::Never || operand.cost <= 2)
            }
        }
    }

    fn try_other(&mut self, maker: &Maker, chosen: &[usize], cost: Cost) {
        let operands: Vec<&Column> = chosen.iter().map(|at| &self.columns[*at]).collect();
        if operands.iter().all(|operand| operand.varies != Varies::Here) {
            return;
        }
        let column = match maker {
            Maker::Op(op @ (Op::Abs | Op::Neg)) => {
                let (x, sign) =
                    (operands[0], |key: i64| if *op == Op::Abs { key.wrapping_abs() } else { key.wrapping_neg() });
                let keys: Vec<i64> = x.keys.iter().map(|key| sign(*key)).collect();
                let column = Column::of_keys(x.term.unary(*op), cost, x.role, x.varies, keys);
                // These are as quick as arithmetic, and would use up the other budget.
                self.left.arithmetic = self.left.arithmetic.saturating_sub(1);
                return if self.left.arithmetic > 0 || cost <= 10 {
                    self.offer(column)
                };
            }
            Maker::Op(op) => {
                let mut column = Column::applied(*op, &operands, cost, Role::Cell);
                column.role = Role::of(
                    column.term.sort(),
                    if matches!(op, Op::Size | Op::Count) { Role::Position } else { Role::Cell },
                );
                column
            }
            Maker::Call(def) => called(def, &operands, cost, &mut self.calls),
        };
        self.left.others -= 1;
        if column.keys.iter().any(|key| *key != column.keys[0]) {
            self.offer(column);
        }
    }
}

fn called(def: &Arc<Def>, operands: &[&Column], cost: Cost, known: &mut FxHashMap<u64, Option<Value>>) -> Column {
    let term = Term::call(def, operands.iter().map(|operand| operand.term.clone()));
    let on_parameters = Term::call(def, def.parameters.iter().map(logic::Var::term));
    let at = |point: usize| {
        let hash =
            operands.iter().fold(on_parameters.fingerprint(), |hash, operand| mixed(hash, operand.keys[point] as u64));
        let work_out = || {
            let arguments: Vec<Value> = operands.iter().map(|operand| operand.value(point)).collect::<Option<_>>()?;
            on_parameters.evaluate_with(&arguments, &[], CALL_STEPS).ok()?
        };
        known.entry(hash).or_insert_with(work_out).clone()
    };
    let values = (0..operands[0].keys.len()).map(at).collect();
    Column::new(term, cost, operands[0].role, Varies::Here, values)
}

fn is_worth_trying(op: Op, (x_at, x): (usize, &Column), (y_at, y): (usize, &Column)) -> bool {
    let commutes = matches!(op, Op::Add | Op::Mul | Op::Min | Op::Max | Op::Gcd | Op::BitAnd | Op::BitOr | Op::BitXor);
    match (x.varies, y.varies) {
        (first, second) if first.max(second) != Varies::Here => false,
        (Varies::Never, _) => {
            matches!(op, Op::Sub | Op::Mul | Op::Pow) && (x.keys[0] >= 2 || op == Op::Sub && x.keys[0] == 1)
        }
        (_, Varies::Never) => match op {
            Op::Mul => false,
            Op::Min | Op::Max => y.cost <= costs::HINT + 1,
            Op::Add | Op::Sub => y.keys[0] >= 1,
            _ => y.keys[0] >= 2,
        },
        _ if x_at == y_at => op == Op::Mul,
        _ => !commutes || x_at < y_at,
    }
}

fn surcharge(op: Op, x: &Column, y: &Column) -> Cost {
    let is_shift = matches!(op, Op::Add | Op::Sub) && y.varies == Varies::Never;
    match (x.is_char() || y.is_char(), op) {
        (true, _) if is_shift => costs::MIXING,
        (true, Op::Sub | Op::Min | Op::Max) | (false, _) => x.role.mixing(y.role),
        (true, _) => 2 * costs::MIXING,
    }
}
