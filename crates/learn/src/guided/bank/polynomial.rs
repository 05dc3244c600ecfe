//! The polynomial through the right outputs, for a formula such as `3 * n * n - 3 * n + 1` that is too long to list.

use logic::{Behavior, Op};

use super::arena::{Arena, Id};
use super::equations::constant_cost;
use super::sheet::Sheet;
use super::terms::Priced;

const MOST_MONOMIALS: usize = 10;
const DENOMINATORS: [i32; 6] = [1, 2, 3, 4, 6, 12];

/// The one of least degree in `variables` that gives `target`, if there are more points than it has unknowns.
pub fn through(arena: &mut Arena, target: Id, variables: &[Id], points: &[(&Behavior, i32)]) -> Option<Priced> {
    // Each is a list of indices into `variables`, in rising order.
    let mut monomials: Vec<Vec<usize>> = vec![Vec::new()];
    for degree in 1..=4 {
        let highest: Vec<Vec<usize>> = monomials.iter().filter(|known| known.len() == degree - 1).cloned().collect();
        for known in highest {
            monomials
                .extend((known.last().copied().unwrap_or(0)..variables.len()).map(|at| [&known[..], &[at]].concat()));
        }
        if monomials.len() > MOST_MONOMIALS || monomials.len() >= points.len() {
            return None;
        }
        let mut sheet = Sheet::at_points(arena, points);
        let mut equation = |row: usize| {
            let mut value = |id: Id| f64::from(sheet.column(id).values[row]);
            let mut sides: Vec<f64> =
                monomials.iter().map(|factors| factors.iter().map(|at| value(variables[*at])).product()).collect();
            sides.push(value(target));
            sides
        };
        if let Some(coefficients) = solved((0..points.len()).map(&mut equation).collect()) {
            return written(arena, variables, &monomials, &coefficients);
        }
    }
    None
}

/// The only solution, by Gauss-Jordan elimination. Each row ends with its right-hand side.
fn solved(mut rows: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let unknowns = rows[0].len() - 1;
    for column in 0..unknowns {
        let pivot = (column..rows.len()).max_by(|x, y| rows[*x][column].abs().total_cmp(&rows[*y][column].abs()))?;
        rows.swap(column, pivot);
        let lead = Some(rows[column][column]).filter(|lead| !is_zero(*lead))?;
        let unit: Vec<f64> = rows[column].iter().map(|x| x / lead).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&unit).for_each(|(x, unit)| *x -= factor * unit);
        }
        rows[column] = unit;
    }
    let sides = |rows: &[Vec<f64>]| rows.iter().map(|row| row[unknowns]).collect::<Vec<_>>();
    sides(&rows[unknowns..]).into_iter().all(is_zero).then(|| sides(&rows[..unknowns]))
}

/// Rounding can only lose a polynomial: whatever is found is checked against the answers exactly.
fn is_zero(x: f64) -> bool {
    x.abs() < 1e-6
}

/// Highest degree first, over the least denominator that makes every coefficient whole.
fn written(arena: &mut Arena, variables: &[Id], monomials: &[Vec<usize>], coefficients: &[f64]) -> Option<Priced> {
    let is_whole = |x: f64| is_zero(x - x.round()) && x.abs() < 1e6;
    let denominator = DENOMINATORS.into_iter().find(|n| coefficients.iter().all(|x| is_whole(x * f64::from(*n))))?;
    let whole = coefficients.iter().map(|x| (x * f64::from(denominator)).round() as i32);
    let mut parts: Vec<(&Vec<usize>, i32)> = monomials.iter().zip(whole).filter(|(_, n)| *n != 0).collect();
    parts.sort_by_key(|(factors, _)| std::cmp::Reverse(factors.len()));
    let (mut sum, mut cost) = (None, 0);
    for (factors, n) in parts {
        let shown = if sum.is_none() { n } else { n.abs() };
        let number = (shown != 1 || factors.is_empty()).then(|| arena.number(shown));
        let factors = number.into_iter().chain(factors.iter().map(|at| variables[*at]));
        let product = factors.reduce(|x, y| arena.arith(x, Op::Mul, y))?;
        sum = Some(sum.map_or(product, |sum| arena.arith(sum, if n > 0 { Op::Add } else { Op::Sub }, product)));
        cost += 3 + constant_cost(n);
    }
    let divisor = arena.number(denominator);
    Some(if denominator == 1 { (sum?, cost) } else { (arena.arith(sum?, Op::Div, divisor), cost + 3) })
}
