//! The meanings of the operators on compound values. Each takes operands of the sorts in its row.

use std::cmp::Ordering;

use crate::{Int, Sort, Value};

type Operands<'v> = &'v [&'v Value];

fn index(value: &Value) -> Option<usize> {
    value.number()?.index()
}

fn copied(cells: &[Value]) -> Value {
    Value::List(cells.to_vec().into())
}

fn sorted(mut cells: Vec<Value>) -> Value {
    cells.sort_unstable();
    Value::List(cells.into())
}

fn as_set(cells: Vec<Value>) -> Value {
    Value::collected(&Sort::Set(Sort::Unknown.into()), cells)
}

fn joined(x: Operands) -> Vec<Value> {
    [x[0].cells(), x[1].cells()].concat()
}

pub fn of(x: Operands) -> Option<Value> {
    Some(Value::list(x.iter().copied().cloned()))
}

pub fn cell(x: Operands) -> Option<Value> {
    x[0].cells().get(index(x[1])?).cloned()
}

pub fn slice(x: Operands) -> Option<Value> {
    x[0].cells().get(index(x[1])?..index(x[2])?).map(copied)
}

pub fn drop(x: Operands) -> Option<Value> {
    x[0].cells().get(index(x[1])?..).map(copied)
}

pub fn take(x: Operands) -> Option<Value> {
    x[0].cells().get(..index(x[1])?).map(copied)
}

pub fn concat(x: Operands) -> Option<Value> {
    Some(Value::List(joined(x).into()))
}

pub fn update(x: Operands) -> Option<Value> {
    let mut cells = x[0].cells().to_vec();
    *cells.get_mut(index(x[1])?)? = x[2].clone();
    Some(Value::List(cells.into()))
}

pub fn reverse(x: Operands) -> Option<Value> {
    Some(Value::list(x[0].cells().iter().rev().cloned()))
}

pub fn sort(x: Operands) -> Option<Value> {
    Some(sorted(x[0].cells().to_vec()))
}

pub fn sum(x: Operands) -> Option<Value> {
    let cells = x[0].cells();
    match cells.iter().try_fold(0_i64, |sum, cell| sum.checked_add(cell.small()?)) {
        Some(sum) => Some(Value::int(sum)),
        None => cells.iter().try_fold(Int::ZERO, |sum, cell| Some(sum.plus(cell.number()?))).map(Value::Int),
    }
}

pub fn product(x: Operands) -> Option<Value> {
    x[0].cells().iter().try_fold(Int::from(1), |product, cell| Some(product.times(cell.number()?))).map(Value::Int)
}

pub fn count(x: Operands) -> Option<Value> {
    let cells = x[0].cells().iter();
    let count = match x[1].small() {
        Some(wanted) => cells.filter(|cell| cell.small() == Some(wanted)).count(),
        None => cells.filter(|cell| *cell == x[1]).count(),
    };
    Some(Value::int(count as i64))
}

pub fn perm(x: Operands) -> Option<Value> {
    fn agree<'v, K: Ord>(x: Operands<'v>, key: impl Fn(&'v Value) -> K) -> bool {
        let mut keys: Vec<K> = x[0].cells().iter().chain(x[1].cells()).map(key).collect();
        let (first, second) = keys.split_at_mut(x[0].cells().len());
        first.sort_unstable();
        second.sort_unstable();
        first == second
    }
    if x[0].cells().len() != x[1].cells().len() {
        return Some(Value::Bool(false));
    }
    let is_small = x.iter().all(|array| array.cells().iter().all(|cell| cell.small().is_some()));
    Some(Value::Bool(if is_small { agree(x, |cell| cell.small().unwrap_or(0)) } else { agree(x, |cell| cell) }))
}

pub fn flatten(x: Operands) -> Option<Value> {
    Some(Value::list(x[0].cells().iter().flat_map(Value::cells).cloned()))
}

pub fn member(x: Operands) -> Option<Value> {
    Some(Value::Bool(x[1].cells().contains(x[0])))
}

pub fn to_set(x: Operands) -> Option<Value> {
    Some(as_set(x[0].cells().to_vec()))
}

pub fn union(x: Operands) -> Option<Value> {
    Some(as_set(joined(x)))
}

pub fn merge(x: Operands) -> Option<Value> {
    Some(sorted(joined(x)))
}

/// Each member of the first sorted list, and whether one of the second pairs off with it.
fn paired<'v>(x: Operands<'v>) -> impl Iterator<Item = (&'v Value, bool)> {
    let mut others = x[1].cells().iter().peekable();
    x[0].cells().iter().map(move |member| {
        while others.next_if(|other| (*other).cmp(member) == Ordering::Less).is_some() {}
        (member, others.next_if_eq(&member).is_some())
    })
}

pub fn intersection(x: Operands) -> Option<Value> {
    Some(Value::list(paired(x).filter(|(_, is_paired)| *is_paired).map(|(member, _)| member.clone())))
}

pub fn difference(x: Operands) -> Option<Value> {
    Some(Value::list(paired(x).filter(|(_, is_paired)| !is_paired).map(|(member, _)| member.clone())))
}

pub fn subset(x: Operands) -> Option<Value> {
    Some(Value::Bool(paired(x).all(|(_, is_paired)| is_paired)))
}

pub fn proper_subset(x: Operands) -> Option<Value> {
    if x[0].cells().len() < x[1].cells().len() { subset(x) } else { Some(Value::Bool(false)) }
}

pub fn to_map(x: Operands) -> Option<Value> {
    Some(Value::collected(&Sort::Map(Sort::Unknown.into()), x[0].cells().to_vec()))
}

/// Where the entry for `key` is, or would be.
fn entry(map: &Value, key: &Value) -> Result<usize, usize> {
    map.cells().binary_search_by(|entry| entry.cells().first().cmp(&Some(key)))
}

pub fn lookup(x: Operands) -> Option<Value> {
    x[0].cells()[entry(x[0], x[1]).ok()?].cells().get(1).cloned()
}

pub fn store(x: Operands) -> Option<Value> {
    let (mut entries, new) = (x[0].cells().to_vec(), of(&x[1..])?);
    match entry(x[0], x[1]) {
        Ok(at) => entries[at] = new,
        Err(at) => entries.insert(at, new),
    }
    Some(Value::List(entries.into()))
}

pub fn keys(x: Operands) -> Option<Value> {
    Some(Value::list(x[0].cells().iter().filter_map(|entry| entry.cells().first().cloned())))
}

pub fn values(x: Operands) -> Option<Value> {
    Some(as_set(x[0].cells().iter().filter_map(|entry| entry.cells().get(1).cloned()).collect()))
}
