//! A term with its value at every point of a scope.

use std::sync::Arc;

use logic::{Op, Sort, Term, Value};

use super::costs::{self, Cost};
use super::mask::{Mask, mixed};

pub const UNDEFINED: i64 = i64::MIN;
/// Larger numbers count as undefined here. What is found without them is still checked against them.
pub const LARGEST: u64 = 1 << 60;

pub trait Erased {
    /// With `int` for every kind of number, characters included.
    fn erased(&self) -> Sort;
}

impl Erased for Sort {
    fn erased(&self) -> Sort {
        if self.is_number() { Sort::Int } else { self.map_parts(Sort::erased) }
    }
}

/// What a number stands for, as far as its place shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Plain,
    Position,
    Cell,
    Char,
}

impl Role {
    pub fn of(sort: &Sort, otherwise: Role) -> Role {
        if sort.any(&|part| *part == Sort::Char) { Role::Char } else { otherwise }
    }

    pub fn mixing(self, other: Role) -> Cost {
        match (self, other) {
            _ if self == other => 0,
            (Role::Char, _) | (_, Role::Char) => 2 * costs::MIXING,
            (Role::Plain, _) | (_, Role::Plain) => 0,
            _ => costs::MIXING,
        }
    }
}

/// What a term varies with. A scope builds only terms that vary with its own variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Varies {
    Never,
    Outside,
    Here,
}

#[derive(Clone)]
pub struct Column {
    pub term: Term,
    /// With every number as `int`.
    pub sort: Sort,
    pub cost: Cost,
    pub role: Role,
    pub varies: Varies,
    /// See [`key`].
    pub keys: Arc<[i64]>,
    /// Only for a sort that is not scalar.
    pub values: Option<Arc<[Option<Value>]>>,
}

/// A number is its own key, a truth is 0 or 1, and anything else has its hash. So one comparison serves every sort.
pub fn key(value: Option<&Value>) -> i64 {
    fn hash(value: &Value) -> u64 {
        match value {
            Value::Int(n) => n.small().unwrap_or(n.bits() as i64) as u64,
            Value::Bool(truth) => u64::from(*truth),
            Value::List(cells) => {
                cells.iter().fold(mixed(1, cells.len() as u64), |so_far, cell| mixed(so_far, hash(cell)))
            }
        }
    }
    match value {
        None => UNDEFINED,
        Some(Value::Int(n)) => kept(n.small()),
        Some(value) => (hash(value) >> u32::from(matches!(value, Value::List(_)))) as i64,
    }
}

#[inline]
pub fn kept(n: Option<i64>) -> i64 {
    n.filter(|n| n.unsigned_abs() < LARGEST).unwrap_or(UNDEFINED)
}

pub fn fingerprint(keys: &[i64]) -> u64 {
    // Four chains at once hide the latency of the multiplication.
    let mut lanes = [0, 1, 2, 3];
    for chunk in keys.chunks(4) {
        lanes.iter_mut().zip(chunk).for_each(|(lane, key)| *lane = mixed(*lane, *key as u64));
    }
    lanes.into_iter().fold(0, |hash, lane| mixed(hash.rotate_left(7), lane))
}

/// An arithmetic operator on keys. The common ones skip the table, whose meaning a test holds them to.
#[inline]
pub fn arithmetic(op: Op, x: i64, y: i64) -> i64 {
    if x == UNDEFINED || y == UNDEFINED {
        return UNDEFINED;
    }
    kept(match op {
        Op::Add => Some(x + y),
        Op::Sub => Some(x - y),
        Op::Mul => x.checked_mul(y),
        Op::Div => x.checked_div_euclid(y),
        Op::Mod => x.checked_rem_euclid(y),
        Op::Min => Some(x.min(y)),
        Op::Max => Some(x.max(y)),
        Op::Pow | Op::Shl if y > 62 => None,
        _ => op.arithmetic(&x.into(), &y.into()).and_then(|n| n.small()),
    })
}

impl Column {
    pub fn new(term: Term, cost: Cost, role: Role, varies: Varies, values: Vec<Option<Value>>) -> Column {
        let sort = term.sort().erased();
        let blank = if sort.is_bool() { 0 } else { UNDEFINED };
        let keys = values.iter().map(|value| value.as_ref().map_or(blank, |value| key(Some(value)))).collect();
        Column { values: (!sort.is_scalar()).then(|| values.into()), term, sort, cost, role, varies, keys }
    }

    pub fn of_keys(term: Term, cost: Cost, role: Role, varies: Varies, keys: impl Into<Arc<[i64]>>) -> Column {
        Column { sort: term.sort().erased(), term, cost, role, varies, keys: keys.into(), values: None }
    }

    pub fn is_number(&self) -> bool {
        self.sort.is_number()
    }

    pub fn is_char(&self) -> bool {
        self.role == Role::Char
    }

    pub fn value(&self, point: usize) -> Option<Value> {
        match (&self.values, self.keys[point]) {
            (Some(values), _) => values[point].clone(),
            (None, UNDEFINED) => None,
            (None, key) if self.sort.is_bool() => Some(Value::Bool(key == 1)),
            (None, key) => Some(Value::int(key)),
        }
    }

    pub fn cells(&self, point: usize) -> Option<&[Value]> {
        self.values.as_ref()?[point].as_ref().map(Value::cells)
    }

    pub fn defined(&self) -> Mask {
        Mask::wherever(&self.keys, |key| key != UNDEFINED)
    }

    /// The same term in an inner scope, whose points lie in these points of this one.
    pub fn spread(&self, parents: &[usize]) -> Column {
        Column {
            keys: parents.iter().map(|at| self.keys[*at]).collect(),
            values: self.values.as_ref().map(|values| parents.iter().map(|at| values[*at].clone()).collect()),
            varies: self.varies.min(Varies::Outside),
            ..self.clone()
        }
    }

    /// `op` on `operands`, by the table's meaning.
    pub fn applied(op: Op, operands: &[&Column], cost: Cost, role: Role) -> Column {
        let at = |point: usize| match operands {
            [x] => op.meaning(&[&x.value(point)?]),
            [x, y] => op.meaning(&[&x.value(point)?, &y.value(point)?]),
            [x, y, z] => op.meaning(&[&x.value(point)?, &y.value(point)?, &z.value(point)?]),
            _ => None,
        };
        let term = Term::apply(op, operands.iter().map(|operand| operand.term.clone()));
        let varies = operands.iter().map(|operand| operand.varies).max().unwrap_or(Varies::Never);
        Column::new(term, cost, role, varies, (0..operands[0].keys.len()).map(at).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_arithmetic_agrees_with_the_operator_table() {
        for op in Op::all().filter(|op| op.is_arithmetic()) {
            for (x, y) in (-9..=9).flat_map(|x| (-9..=9).map(move |y| (x, y))) {
                let by_table = op.arithmetic(&x.into(), &y.into()).map(Value::Int);
                assert_eq!(arithmetic(op, x, y), key(by_table.as_ref()), "{op:?} {x} {y}");
            }
        }
    }
}
