//! A table of rates: one constant for each stretch of a number, as in `if x < 13 then 0 else if x < 18 then 1 else 2`.

use logic::{Relation, Term};

use super::column::{Column, UNDEFINED, Varies};
use super::costs::{self, Cost};
use super::fit::{Found, Goal};
use super::hints::constant;
use super::scope::Scope;

/// With two stretches it is a plain `if`, which the search for cases finds.
const STRETCHES: std::ops::RangeInclusive<usize> = 3..=8;

impl Scope<'_> {
    pub fn tabulate(&self, goal: &Goal, found: &mut Found) {
        let is_named = |column: &&Column| column.varies == Varies::Here && column.cost <= costs::VARIABLE + 1;
        for subject in self.numbers().take(24).filter(is_named) {
            if let Some((cost, term)) = self.table(subject, goal) {
                found.offer(cost, || term);
            }
        }
    }

    /// The subject is paid for once, since a reader takes the rows in together.
    fn table(&self, subject: &Column, goal: &Goal) -> Option<(Cost, Term)> {
        let mut points = goal.points.clone();
        points.sort_by_key(|point| subject.keys[*point]);
        let stretches: Vec<&[usize]> = points.chunk_by(|x, y| goal.keys[*x] == goal.keys[*y]).collect();
        // Where most stretches have one point, a table would only list the answers.
        let is_level = 3 * stretches.len() <= 2 * points.len();
        if !STRETCHES.contains(&stretches.len()) || !is_level || subject.keys[points[0]] == UNDEFINED {
            return None;
        }
        let rate = |stretch: &[usize]| {
            goal.values[stretch[0]]
                .as_ref()
                .map(|value| (self.hints.value_cost(value, &goal.sort), goal.literal(value)))
        };
        let (last_cost, last) = rate(stretches.last()?)?;
        stretches.windows(2).rev().try_fold((subject.cost + costs::COMPARE + last_cost, last), |(cost, rest), two| {
            let (end, next) = (subject.keys[*two[0].last()?], subject.keys[two[1][0]]);
            let (bound, bound_cost) =
                self.hints.cheapest_within(end, next, subject.is_char()).filter(|_| end < next)?;
            let relation = if bound == end { Relation::Le } else { Relation::Lt };
            let (rate_cost, rate) = rate(two[0])?;
            let test = subject.term.compare(relation, constant(bound, subject.is_char()));
            Some((cost + costs::BRANCH + bound_cost + rate_cost, test.choose(rate, rest)))
        })
    }
}
