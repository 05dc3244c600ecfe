//! Orders with one operator on each side, such as `a * d < b * c`. They cost more than the pairs that a scope compares.

use logic::{Form, Relation};

use super::column::{Column, UNDEFINED};
use super::conditions::Condition;
use super::costs;
use super::cover::Sample;
use super::mask::Mask;
use super::scope::Scope;

const MOST_SIDES: usize = 120;
const MOST_ORDERS: usize = 12;

/// The cheapest that hold at every true point and at no false one.
pub fn orders(scope: &Scope, sample: Sample) -> Vec<Condition> {
    if sample.yes.is_empty() || sample.no.is_empty() {
        return Vec::new();
    }
    let sides: Vec<&Column> = scope.numbers().filter(|column| joins_variables(column)).take(MOST_SIDES).collect();
    let mut found = Vec::new();
    for (x, y) in sides.iter().flat_map(|x| sides.iter().map(move |y| (x, y))) {
        for (relation, slack) in [(Relation::Lt, 0), (Relation::Le, 1)] {
            let holds = |at: usize| x.keys[at] < y.keys[at] + slack;
            if sample.yes.points().all(holds) && !sample.no.points().any(holds) {
                let (cost, truth) = (x.cost + y.cost + costs::COMPARE, (0..scope.points).filter(|at| holds(*at)));
                found.push(Condition::written(x.term.compare(relation, &y.term), cost, Mask::of(truth)));
            }
        }
    }
    found.sort_by_key(|order| order.cost);
    found.truncate(MOST_ORDERS);
    found
}

/// Whether it is one operator on two variables, and is defined everywhere.
fn joins_variables(column: &Column) -> bool {
    matches!(column.term.form(), Form::Apply(_, [x, y]) if x.var().is_some() && y.var().is_some())
        && !column.keys.contains(&UNDEFINED)
}
