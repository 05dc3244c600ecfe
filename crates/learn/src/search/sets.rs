//! A set as unions, intersections and differences of the collections at hand.

use logic::{Op, Sort};

use super::column::{Column, Erased, Role, Varies};
use super::costs;
use super::fit::{Found, Goal};
use super::scope::Scope;

const MOST_OPERANDS: usize = 4;
const OPERATORS: [Op; 3] = [Op::Union, Op::Intersection, Op::Difference];

impl Scope<'_> {
    pub fn fit_set(&self, goal: &Goal, found: &mut Found) {
        let sort = goal.sort.erased();
        // Where a set is wanted, making one of an array is no surprise.
        let as_set = |column: &Column| match &column.sort {
            exact if *exact == sort => Some(column.clone()),
            Sort::Array(cell) if **cell == *sort.cell(0) => {
                Some(Column::applied(Op::ToSet, &[column], column.cost + 1, Role::Cell))
            }
            _ => None,
        };
        let is_named = |column: &&Column| column.cost <= costs::VARIABLE + 1 && column.varies != Varies::Never;
        let named = self.columns.iter().filter(is_named).filter(|column| !column.term.applies(Op::Cell));
        let mut sets: Vec<Column> = named.filter_map(as_set).take(MOST_OPERANDS).collect();
        let joined = |op: Op, x: &Column, y: &Column| {
            Column::applied(op, &[x, y], x.cost + y.cost + costs::operator(op).unwrap_or(0), Role::Cell)
        };
        let pairs = sets.iter().flat_map(|x| sets.iter().map(move |y| (x, y))).filter(|(x, y)| x.term != y.term);
        let made: Vec<Column> = pairs.flat_map(|(x, y)| OPERATORS.map(|op| joined(op, x, y))).collect();
        sets.extend(made);
        for x in &sets {
            if goal.is_met_by(&x.keys) {
                found.offer(x.cost, || x.term.clone());
            }
            for (y, op) in sets.iter().flat_map(|y| OPERATORS.map(|op| (y, op))) {
                let gives = |at: &usize| {
                    x.value(*at).zip(y.value(*at)).and_then(|(x, y)| op.meaning(&[&x, &y])) == goal.values[*at]
                };
                let cost = x.cost + y.cost + costs::operator(op).unwrap_or(0);
                if cost < found.bound() && goal.points.iter().all(gives) {
                    found.offer(cost, || x.term.binary(op, &y.term));
                }
            }
        }
    }
}
