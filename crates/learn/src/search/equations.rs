//! Equations that hold at every true point. They are found by hashing, so their sides may cost more than other pairs do.

use logic::{Op, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::column::{Column, UNDEFINED, Varies, arithmetic};
use super::conditions::{Condition, unspoken_guard};
use super::costs::{self, Cost};
use super::hints::constant;
use super::mask::{Mask, mixed};
use super::scope::Scope;

const MOST_EQUATIONS: usize = 60;
/// So many of the cheapest numbers are tried as the parts of a sum.
const MOST_SUMMANDS: usize = 160;

pub fn equations(scope: &Scope, points: Mask) -> Vec<Condition> {
    let points: Vec<usize> = points.points().collect();
    let is_defined = |column: &&Column| points.iter().all(|point| column.keys[*point] != UNDEFINED);
    let columns: Vec<&Column> = scope.columns.iter().filter(|_| points.len() >= 3).filter(is_defined).collect();
    let mut found = [of_pairs(scope, &columns, &points), of_sums(scope, &columns, &points)].concat();
    found.extend(columns.iter().filter_map(|column| invariant(scope, column, &points)));
    found.sort_by_key(|equation| equation.cost);
    let mut seen = FxHashSet::default();
    found.retain(|equation| equation.truth != scope.all() && seen.insert(equation.truth.fingerprint()));
    // Those that reject most for their cost.
    found.sort_by_cached_key(|equation| 1000 * equation.cost.pow(2) / (1 + (scope.all() & !equation.truth).count()));
    found.truncate(MOST_EQUATIONS);
    found
}

fn of_pairs(scope: &Scope, columns: &[&Column], points: &[usize]) -> Vec<Condition> {
    let (mut cheapest, mut seen, mut found) = (FxHashMap::<u64, &Column>::default(), FxHashSet::default(), Vec::new());
    for y in columns {
        let x = *cheapest.entry(points.iter().fold(0, |hash, point| mixed(hash, y.keys[*point] as u64))).or_insert(y);
        if std::ptr::eq(x, *y) || x.sort != y.sort || y.sort.is_bool() {
            continue;
        }
        let truth = Mask::pairwise(&x.keys, &y.keys, |x, y| x == y && x != UNDEFINED);
        if seen.insert(truth.fingerprint()) {
            let mixing = if x.is_number() { x.role.mixing(y.role) } else { 0 };
            found.push(Condition::written(y.term.equals(&x.term), cost(scope, &[x, y]) + mixing, truth));
        }
    }
    found
}

/// `x + y == z`, through a hash that is linear in the values.
fn of_sums(scope: &Scope, columns: &[&Column], points: &[usize]) -> Vec<Condition> {
    let everywhere: Vec<usize> = (0..scope.points).collect();
    let hash = |column: &Column, points: &[usize]| {
        let weighed = points.iter().map(|at| mixed(7, *at as u64).wrapping_mul(column.keys[*at] as u64));
        weighed.fold(0, u64::wrapping_add)
    };
    let is_part = |column: &&&Column| {
        column.is_number()
            && column.varies != Varies::Never
            && matches!(column.term.op(), None | Some(Op::Mul | Op::Size))
    };
    let parts = columns.iter().filter(is_part).take(if points.len() >= 4 { MOST_SUMMANDS } else { 0 });
    let parts: Vec<(&Column, u64, u64)> =
        parts.map(|part| (*part, hash(part, points), hash(part, &everywhere))).collect();
    let totals: FxHashMap<u64, (&Column, u64)> =
        parts.iter().rev().map(|(part, here, all)| (*here, (*part, *all))).collect();
    let mut found = Vec::new();
    for (at, (x, x_here, x_all)) in parts.iter().enumerate() {
        for (y, y_here, y_all) in &parts[at + 1..] {
            let is_news = |(_, all): &&(&Column, u64)| *all != x_all.wrapping_add(*y_all);
            let Some((z, _)) = totals.get(&x_here.wrapping_add(*y_here)).filter(is_news) else { continue };
            let is_met =
                |at: &usize| z.keys[*at] != UNDEFINED && arithmetic(Op::Add, x.keys[*at], y.keys[*at]) == z.keys[*at];
            let (term, sum) = (x.term.binary(Op::Add, &y.term).equals(&z.term), costs::operator(Op::Add).unwrap_or(0));
            found.push(Condition::written(
                term,
                cost(scope, &[x, y, z]) + sum,
                Mask::of((0..scope.points).filter(is_met)),
            ));
            if found.len() == MOST_EQUATIONS {
                return found;
            }
        }
    }
    found
}

/// That `column` has one value, of any size, at all the points.
fn invariant(scope: &Scope, column: &Column, points: &[usize]) -> Option<Condition> {
    let key = column.keys[points[0]];
    let is_fixed = column.is_number() && key.abs() > 10 && points.iter().all(|point| column.keys[*point] == key);
    // A bound or a quotient is the same on a whole stretch, which a comparison says better.
    let is_flat = |part: &Term| matches!(part.op(), Some(Op::Min | Op::Max | Op::Div));
    (is_fixed && !column.term.any(&is_flat)).then(|| {
        let cost = cost(scope, &[column]) + scope.hints.cost(key, column.is_char());
        let term = column.term.equals(constant(key, column.is_char()));
        Condition::written(term, cost, Mask::wherever(&column.keys, |at_point| at_point == key))
    })
}

fn cost(scope: &Scope, parts: &[&Column]) -> Cost {
    let is_partial = parts.iter().any(|part| part.keys.contains(&UNDEFINED));
    parts.iter().map(|part| part.cost).sum::<Cost>()
        + costs::COMPARE
        + if is_partial { unspoken_guard(scope) } else { 0 }
}
