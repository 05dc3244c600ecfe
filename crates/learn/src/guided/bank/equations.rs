//! Equations that give an output, picked from many terms by what the right outputs so far were.

use std::collections::{BTreeMap, BTreeSet};

use logic::{Behavior, Form, Int, Op, Quantifier, Relation, Var};
use rustc_hash::FxHashMap;

use super::arena::{Arena, Id, Node};
use super::atoms::Atoms;
use super::column::{Column, narrowed};
use super::sheet::Sheet;
use super::terms::Priced;
use super::{Clause, polynomial};

/// Several terms that fit equally well are kept, to be each other's rivals.
const ALIKE: usize = 4;
const MOST_WHOLE: usize = 24;
const MOST_PARTIAL: usize = 90;
/// So many of the cheapest terms are tried as the first half of a term too long to list.
const FIRST_HALVES: usize = 120;

type Point<'a> = (&'a Behavior, i32);

fn clause(node: Id, cost: f32) -> Clause {
    Clause { node, cost, negated: f32::INFINITY }
}

/// Gives a bit for each of up to 128 points.
fn at_points(
    arena: &Arena,
    points: &[Point],
    count: usize,
    mut word: impl FnMut(&mut Sheet, usize) -> u64,
) -> Vec<u128> {
    let mut masks = vec![0; count];
    for (half, chunk) in points.chunks(64).enumerate() {
        let (mut sheet, used) = (Sheet::at_points(arena, chunk), !0 >> (64 - chunk.len()));
        masks
            .iter_mut()
            .enumerate()
            .for_each(|(at, mask)| *mask |= u128::from(word(&mut sheet, at) & used) << (64 * half));
    }
    masks
}

fn matches(arena: &Arena, points: &[Point], target: Id, terms: &[Priced]) -> Vec<u128> {
    at_points(arena, points, terms.len(), |sheet, at| {
        let target = *sheet.column(target);
        sheet.column(terms[at].0).equal(&target)
    })
}

/// `target == term`: those that fit every right behavior, and those that fit a part and may be one case of several.
pub fn for_number(arena: &mut Arena, atoms: &Atoms, target: Id, terms: &[Priced], right: &[&Behavior]) -> Vec<Clause> {
    let points: Vec<Point> = right.iter().rev().take(64).map(|behavior| (*behavior, 0)).collect();
    let (mut whole, mut partial) = (Vec::new(), Vec::<(Priced, u128)>::new());
    for (term, mask) in terms.iter().zip(matches(arena, &points, target, terms)) {
        let fits = mask.count_ones() as usize;
        if fits == points.len() {
            whole.push(*term);
        } else if fits + 1 == points.len() || partial.len() < MOST_PARTIAL && (fits >= 2 || fits == 1 && term.1 <= 5) {
            let better = partial.iter().filter(|(_, other)| mask & !other == 0).count();
            partial.extend((better < ALIKE).then_some((*term, mask)));
        }
    }
    whole.truncate(MOST_WHOLE);
    if whole.len() < MOST_WHOLE && !points.is_empty() {
        whole.extend(halves(arena, target, terms, &points));
        let variables: Vec<Id> = atoms.numbers.iter().chain(&atoms.sizes).map(|x| x.id).collect();
        whole.extend(polynomial::through(arena, target, &variables, &points));
    }
    let mut seen = Sheet::at_points(arena, &points).column(target).values[..points.len()].to_vec();
    seen.sort_unstable();
    let repeated: Vec<i32> = seen.chunk_by(|x, y| x == y).filter(|run| run.len() > 1).map(|run| run[0]).collect();
    whole.extend(repeated.into_iter().map(|n| (arena.number(n), constant_cost(n))));
    let all = whole.into_iter().chain(partial.into_iter().map(|(term, _)| term));
    all.map(|(term, cost)| clause(arena.compare(target, Relation::Eq, term), 1.0 + cost as f32)).collect()
}

pub fn constant_cost(n: i32) -> usize {
    4 + (n.unsigned_abs() + 1).ilog2() as usize * 3 / 2
}

/// Longer terms, found from the top: the target fixes what the other operand must be.
fn halves(arena: &mut Arena, target: Id, terms: &[Priced], points: &[Point]) -> Vec<Priced> {
    let (mut sheet, rows) = (Sheet::at_points(arena, points), points.len());
    let (goal, used) = (*sheet.column(target), !0u64 >> (64 - rows));
    let mut by_values: FxHashMap<u64, Priced> = FxHashMap::default();
    let (mut below, mut above) = (Vec::new(), Vec::new());
    for term in terms {
        let column = sheet.column(term.0);
        by_values.entry(column.fingerprint(rows)).or_insert(*term);
        let order = column.order(&goal);
        for (side, relation) in [(&mut below, Relation::Le), (&mut above, Relation::Ge)] {
            let equal = order.meets(Relation::Eq) & used;
            if order.meets(relation) & used == used && equal != 0 && equal != used {
                side.push((*term, equal));
            }
        }
    }
    let mut found: Vec<(Op, Result<Id, i32>, Id, usize)> = Vec::new();
    for (at, &(first, cost)) in terms.iter().enumerate().take(8 * FIRST_HALVES) {
        let column = *sheet.column(first);
        let undo = |operator| goal.arith(operator, &column, rows);
        for (operator, other) in [(Op::Add, undo(Op::Sub)), (Op::Sub, undo(Op::Add)), (Op::Mul, undo(Op::Div))] {
            let fits = |other: &Column| other.arith(operator, &column, rows).equal(&goal) & used == used;
            let constant = (0..rows)
                .find_map(|row| other.get(row))
                .filter(|n| n.unsigned_abs() > 2 && fits(&Column::constant(*n)));
            found.extend(constant.map(|n| (operator, Err(n), first, cost + 2 + constant_cost(n))));
            let second = by_values
                .get(&other.fingerprint(rows))
                .filter(|(second, _)| at < FIRST_HALVES && fits(sheet.column(*second)));
            found.extend(second.map(|(second, own)| (operator, Ok(*second), first, cost + own + 3)));
        }
        let dividend = |(second, _): &&Priced| {
            at < FIRST_HALVES / 8 && sheet.column(*second).arith(Op::Div, &column, rows).equal(&goal) & used == used
        };
        found.extend(
            terms
                .iter()
                .take(if at < FIRST_HALVES / 8 { 1500 } else { 0 })
                .find(dividend)
                .map(|(second, own)| (Op::Div, Ok(*second), first, cost + own + 3)),
        );
    }
    for (operator, side) in [(Op::Max, below), (Op::Min, above)] {
        for ((first, cost), equal) in side.iter().take(FIRST_HALVES / 4) {
            let second = side.iter().find(|(_, other)| equal | other == used);
            found.extend(second.map(|((second, own), _)| (operator, Ok(*first), *second, cost + own + 3)));
        }
    }
    found.sort_by_key(|(.., cost)| *cost);
    let build = |(operator, left, right, cost): (Op, Result<Id, i32>, Id, usize)| {
        let term = match (operator, left) {
            (Op::Add, Err(n)) => arena.shifted(right, n.max(-i32::MAX)),
            (_, left) => {
                let left = left.unwrap_or_else(|n| arena.number(n));
                arena.arith(left, operator, right)
            }
        };
        (term, cost)
    };
    found.into_iter().take(2 * ALIKE).map(build).collect()
}

/// A part of an output array: a range of it, or the cells that meet a guard.
struct Region {
    low: Id,
    high: Id,
    guard: Option<Id>,
    cost: f32,
}

/// `forall i in region: output[i] == term`, for each region and the cheapest terms that fit it.
pub fn for_cells(arena: &mut Arena, atoms: &Atoms, output: &Var, terms: &[Priced], right: &[&Behavior]) -> Vec<Clause> {
    let cells = |behavior: &&'_ Behavior| behavior.0[output.slot].cells().len().min(16) as i32;
    let points: Vec<Point> =
        right.iter().rev().flat_map(|behavior| (0..cells(behavior)).map(|at| (*behavior, at))).take(128).collect();
    let index = arena.add(Node::Index);
    let target = arena.add(Node::Cell(output.slot as u32, index));
    let regions = regions(arena, atoms, output);
    let terms = &with_constants(arena, atoms, output, terms, right);
    let mut membership = |region: &Region| {
        let (from, until) =
            (arena.compare(region.low, Relation::Le, index), arena.compare(index, Relation::Lt, region.high));
        region.guard.unwrap_or_else(|| arena.add(Node::And(from, until)))
    };
    let tests: Vec<Id> = regions.iter().map(&mut membership).collect();
    let members = at_points(arena, &points, tests.len(), |sheet, at| sheet.truth(tests[at]));
    let masks = matches(arena, &points, target, terms);
    // One mistyped output must not hide the term that fits all the others.
    let misses_one_answer = |mask: u128| {
        let missed = members[0] & !mask;
        missed == 0 || points[missed.trailing_zeros() as usize].0 == points[missed.ilog2() as usize].0
    };
    let fitting = |at: usize, member: u128| -> Vec<Priced> {
        let fit = |test: &dyn Fn(u128) -> bool, most| {
            terms
                .iter()
                .zip(&masks)
                .filter(|(_, mask)| test(**mask))
                .take(most)
                .map(|(term, _)| *term)
                .collect::<Vec<_>>()
        };
        match at {
            0 => {
                [fit(&|mask| mask == member, MOST_WHOLE), fit(&|mask| mask != member && misses_one_answer(mask), ALIKE)]
                    .concat()
            }
            _ if member == 0 => Vec::new(),
            _ => fit(&|mask| member & !mask == 0, ALIKE - 1),
        }
    };
    let fits: Vec<Vec<Priced>> = members.iter().enumerate().map(|(at, member)| fitting(at, *member)).collect();
    let mut clauses = Vec::new();
    for (at, (region, fit)) in regions.iter().zip(&fits).enumerate() {
        for &(term, cost) in fit {
            let equation = arena.compare(target, Relation::Eq, term);
            let body = region.guard.map_or(equation, |guard| arena.add(Node::Implies(guard, equation)));
            clauses.push(clause(
                arena.over(Quantifier::Forall, region.low, region.high, body),
                3.0 + region.cost + cost as f32,
            ));
            let opposite = (at + 1 < regions.len()).then(|| (regions[at + 1].guard, fits[at + 1].first()));
            if let (Some(guard), Some((Some(other), Some(&(otherwise, own))))) = (region.guard, opposite)
                && are_opposite(arena, guard, other)
                && term != otherwise
            {
                let node = by_cases(arena, region, target, [(guard, term), (other, otherwise)]);
                clauses.push(clause(node, 4.0 + region.cost + (cost + own) as f32));
            }
        }
    }
    clauses
}

/// `terms`, and the numbers that turn up in two outputs without being in their inputs.
fn with_constants(
    arena: &mut Arena,
    atoms: &Atoms,
    output: &Var,
    terms: &[Priced],
    right: &[&Behavior],
) -> Vec<Priced> {
    let mut outputs_with: BTreeMap<i32, usize> = BTreeMap::new();
    for behavior in right.iter().rev().take(64) {
        let is_new = |n: &&Int| !behavior.0[..atoms.inputs].iter().any(|input| input.numbers().contains(n));
        let new: BTreeSet<i32> =
            behavior.0[output.slot].numbers().into_iter().take(16).filter(is_new).map(narrowed).collect();
        new.into_iter().for_each(|n| *outputs_with.entry(n).or_default() += 1);
    }
    let common = outputs_with.into_iter().filter(|(_, count)| *count >= 2.max(right.len() / 3));
    let mut terms = terms.to_vec();
    terms.extend(common.map(|(n, _)| (arena.number(n), constant_cost(n))));
    terms.sort_by_key(|(_, cost)| *cost);
    terms
}

fn are_opposite(arena: &Arena, x: Id, y: Id) -> bool {
    matches!(arena.node(x), Node::Compare(relation, left, right) if arena.node(y) == Node::Compare(relation.opposite(), left, right))
}

/// `forall i: target == if guard then x else y`.
fn by_cases(arena: &mut Arena, region: &Region, target: Id, cases: [(Id, Id); 2]) -> Id {
    let [first, second] = cases.map(|(guard, term)| {
        let equation = arena.compare(target, Relation::Eq, term);
        arena.add(Node::And(guard, equation))
    });
    let body = arena.add(Node::Or(first, second));
    let node = arena.over(Quantifier::Forall, region.low, region.high, body);
    let whole = arena.expr(node);
    let Form::Quantified(q) = whole.form() else { return node };
    let text = q.with_body(
        arena.expr(target).equals(arena.expr(cases[0].0).choose(arena.expr(cases[0].1), arena.expr(cases[1].1))),
    );
    arena.shown_as(node, &text)
}

/// The whole array comes first, and a guard just before its opposite.
fn regions(arena: &mut Arena, atoms: &Atoms, output: &Var) -> Vec<Region> {
    let spans = atoms.spans(arena, output, &atoms.numbers);
    let (whole, index, zero, two) = (spans[0], arena.add(Node::Index), arena.number(0), arena.number(2));
    let mut tests: Vec<(Id, Relation, Id, f32)> =
        atoms.numbers.iter().map(|x| (index, Relation::Eq, x.id, x.cost + 2.0)).collect();
    tests.push((arena.arith(index, Op::Mod, two), Relation::Eq, zero, 6.0));
    let mut others: Vec<(Id, f32)> =
        atoms.numbers.iter().chain(atoms.constants.iter().filter(|c| c.cost <= 3.0)).map(|x| (x.id, x.cost)).collect();
    for array in atoms.arrays.iter().take(3) {
        let cell = arena.add(Node::Cell(array.slot as u32, index));
        for &(other, cost) in others.iter().take(16) {
            tests.extend(
                [Relation::Eq, Relation::Lt, Relation::Gt]
                    .map(|relation| (cell, relation, other, cost + 2.0 + super::relation_cost(relation))),
            );
        }
        tests.push((arena.arith(cell, Op::Mod, two), Relation::Eq, zero, 6.0));
        others.push((cell, 2.0));
    }
    let mut guards: Vec<(Id, f32)> = Vec::new();
    for (x, relation, y, cost) in tests {
        guards.extend([relation, relation.opposite()].map(|relation| (arena.compare(x, relation, y), cost)));
    }
    for (at, x) in atoms.numbers.iter().enumerate().take(5) {
        for y in atoms.numbers[at + 1..].iter().take(5) {
            let mut both = |join: fn(Id, Id) -> Node, first, second| {
                let (first, second) = (arena.compare(index, first, x.id), arena.compare(index, second, y.id));
                guards.push((arena.add(join(first, second)), x.cost + y.cost + 3.0));
            };
            both(Node::And, Relation::Ne, Relation::Ne);
            both(Node::Or, Relation::Lt, Relation::Ge);
            both(Node::Or, Relation::Lt, Relation::Gt);
        }
    }
    let ranges = spans.iter().map(|span| Region { low: span.low, high: span.high, guard: None, cost: span.cost });
    ranges
        .chain(guards.into_iter().map(|(guard, cost)| Region {
            low: whole.low,
            high: whole.high,
            guard: Some(guard),
            cost,
        }))
        .collect()
}
