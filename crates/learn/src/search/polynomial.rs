//! Exact coefficients: a polynomial in one term, or a weighted sum of several.

use logic::{Op, Term};
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{ToPrimitive, Zero};

use super::column::{Column, UNDEFINED, arithmetic};
use super::costs::{self, Cost};
use super::fit::{Found, Goal};
use super::hints::Hints;

const HIGHEST_DEGREE: usize = 5;

type BigRational = Ratio<num_bigint::BigInt>;

/// A product of columns. The empty one is 1.
type Monomial<'c> = Vec<&'c Column>;

pub fn solve(columns: &[&Column], goal: &Goal, hints: &Hints, found: &mut Found) {
    let powers = |column| (0..=HIGHEST_DEGREE).map(|degree| vec![column; degree]).collect::<Vec<Monomial>>();
    let singles = || std::iter::once(Vec::new()).chain(columns.iter().map(|column| vec![*column]));
    let pairs = columns.iter().enumerate().flat_map(|(at, x)| columns[at..].iter().map(|y| vec![*x, *y]));
    let several = (columns.len() > 1).then(|| singles().chain(pairs).collect::<Vec<_>>());
    for monomials in columns.iter().map(|column| powers(*column)).chain(several).filter(|_| goal.points.len() > 2) {
        if found.best_cost() > 12
            && let Some((weights, divisor)) = weights(&monomials, goal)
        {
            let parts: Vec<(i64, &Monomial)> =
                weights.into_iter().zip(&monomials).filter(|(weight, _)| *weight != 0).rev().collect();
            let part_cost = |(weight, monomial): &(i64, &Monomial)| {
                hints.cost(weight.abs(), false)
                    + monomial.first().map_or(1, |first| first.cost + monomial.len() as Cost)
            };
            let division =
                if divisor == 1 { 0 } else { costs::operator(Op::Div).unwrap_or(0) + hints.cost(divisor, false) - 2 };
            found.offer(parts.iter().map(part_cost).sum::<Cost>() + division, || written(&parts, divisor));
        }
    }
}

fn value(monomial: &Monomial, point: usize) -> i64 {
    monomial.iter().fold(1, |product, column| arithmetic(Op::Mul, product, column.keys[point]))
}

/// Whole weights over one divisor, by elimination. Later monomials are left out where the points do not call for them.
fn weights(monomials: &[Monomial], goal: &Goal) -> Option<(Vec<i64>, i64)> {
    let is_usable = |point: &usize| monomials.iter().all(|monomial| value(monomial, *point) != UNDEFINED);
    let mut points: Vec<usize> = goal.points.iter().copied().filter(is_usable).collect();
    let magnitudes = |point: &usize| monomials.iter().map(|monomial| value(monomial, *point).abs()).collect::<Vec<_>>();
    points.sort_by_cached_key(|point| (magnitudes(point).into_iter().max(), magnitudes(point)));
    points.dedup_by_key(|point| monomials.iter().map(|monomial| value(monomial, *point)).collect::<Vec<_>>());
    points.truncate(monomials.len() + 2);
    let exact = |n: i64| BigRational::from_integer(n.into());
    let row = |point: &usize| {
        monomials.iter().map(|monomial| value(monomial, *point)).chain([goal.keys[*point]]).map(exact).collect()
    };
    let (mut rows, mut pivots): (Vec<Vec<BigRational>>, Vec<usize>) = (points.iter().map(row).collect(), Vec::new());
    for at in 0..monomials.len() {
        let next = pivots.len();
        let Some(pivot) = (next..rows.len()).find(|row| !rows[*row][at].is_zero()) else { continue };
        rows.swap(next, pivot);
        let unit: Vec<BigRational> = rows[next].iter().map(|cell| cell / &rows[next][at]).collect();
        for row in rows.iter_mut().filter(|row| !row[at].is_zero()) {
            let scale = row[at].clone();
            row.iter_mut().zip(&unit).skip(at).for_each(|(cell, unit)| *cell -= unit * &scale);
        }
        rows[next] = unit;
        pivots.push(at);
    }
    let solved = |row: &Vec<BigRational>| row[monomials.len()].clone();
    let divisor = rows.iter().try_fold(1i64, |common, row| {
        Some(common.lcm(&i64::from(solved(row).denom().to_i16()?))).filter(|all| *all <= 720)
    })?;
    let mut weights = vec![0; monomials.len()];
    for (at, row) in pivots.iter().zip(&rows) {
        weights[*at] = i64::from((solved(row) * exact(divisor)).to_integer().to_i32()?);
    }
    let total = |point: usize| {
        let parts = weights.iter().zip(monomials).filter(|(weight, _)| **weight != 0);
        parts.fold(0, |sum, (weight, monomial)| {
            arithmetic(Op::Add, sum, arithmetic(Op::Mul, *weight, value(monomial, point)))
        })
    };
    goal.points
        .iter()
        .all(|point| total(*point) == arithmetic(Op::Mul, goal.keys[*point], divisor))
        .then_some((weights, divisor))
}

/// With a factor that all parts share taken out if there is a divisor, as in `n * (n + 1) / 2`.
fn written(parts: &[(i64, &Monomial)], divisor: i64) -> Term {
    let first = parts.first().and_then(|(_, monomial)| monomial.first());
    let is_shared = |shared: &&&Column| {
        parts.iter().all(|(_, monomial)| monomial.first().is_some_and(|factor| factor.term == shared.term))
    };
    let shared = first.filter(is_shared).filter(|_| divisor > 1 && parts.len() > 1);
    let product = |weight: i64, monomial: &Monomial| {
        let factors = monomial.iter().skip(usize::from(shared.is_some())).map(|column| column.term.clone());
        let all = (weight != 1).then(|| Term::int(weight)).into_iter().chain(factors);
        all.reduce(|product, factor| product.binary(Op::Mul, factor)).unwrap_or(Term::int(1))
    };
    let add = |sum: Option<Term>, (weight, monomial): &(i64, &Monomial)| {
        Some(sum.map_or_else(
            || product(*weight, monomial),
            |sum| sum.binary(if *weight < 0 { Op::Sub } else { Op::Add }, product(weight.abs(), monomial)),
        ))
    };
    let sum = parts.iter().fold(None, add).unwrap_or(Term::int(0));
    let whole = shared.map_or(sum.clone(), |shared| shared.term.binary(Op::Mul, &sum));
    if divisor == 1 { whole } else { whole.binary(Op::Div, Term::int(divisor)) }
}
