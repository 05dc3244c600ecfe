//! A table of rates: one constant for each stretch of a number, as in `if x < 13 then 0 else if x < 18 then 1 else 2`.
//! For a formula, the stretches where it holds: `200 <= x < 300 or x == 304`.

use logic::{Op, Relation, Term};

use super::column::{Column, UNDEFINED, Varies};
use super::costs::{self, Cost};
use super::fit::{Found, Goal};
use super::hints::constant;
use super::scope::Scope;

/// With two stretches it is a plain `if`, which the search for cases finds.
const STRETCHES: std::ops::RangeInclusive<usize> = 3..=9;

/// Between two stretches. `x relation bound` holds in the first.
struct Border {
    relation: Relation,
    bound: Term,
    cost: Cost,
}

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
        let key = |point: &usize| subject.keys[*point];
        // For each two stretches: that the subject is in the first or before it.
        let border = |two: &[&[usize]]| {
            let (end, next) = (key(two[0].last()?), key(&two[1][0]));
            let (bound, cost) = self.hints.cheapest_within(end, next, subject.is_char()).filter(|_| end < next)?;
            let relation = if bound == end { Relation::Le } else { Relation::Lt };
            Some(Border { relation, bound: constant(bound, subject.is_char()), cost })
        };
        let borders: Vec<Border> = stretches.windows(2).map(border).collect::<Option<_>>()?;
        let (cost, term) = match goal.sort.is_bool() {
            true => self.intervals(subject, goal, &stretches, &borders)?,
            false => self.rates(subject, goal, &stretches, &borders)?,
        };
        Some((subject.cost + costs::COMPARE + cost, term))
    }

    fn rates(&self, subject: &Column, goal: &Goal, stretches: &[&[usize]], borders: &[Border]) -> Option<(Cost, Term)> {
        let rate = |stretch: &[usize]| {
            let value = goal.values[stretch[0]].as_ref()?;
            Some((self.hints.value_cost(value, &goal.sort), goal.literal(value)))
        };
        stretches.iter().zip(borders).rev().try_fold(rate(stretches.last()?)?, |(cost, rest), (stretch, border)| {
            let (rate_cost, rate) = rate(stretch)?;
            let test = subject.term.compare(border.relation, &border.bound);
            Some((cost + costs::BRANCH + border.cost + rate_cost, test.choose(rate, rest)))
        })
    }

    fn intervals(
        &self,
        subject: &Column,
        goal: &Goal,
        stretches: &[&[usize]],
        borders: &[Border],
    ) -> Option<(Cost, Term)> {
        let interval = |(at, stretch): (usize, &&[usize])| {
            let (low, high) = (at.checked_sub(1).map(|before| &borders[before]), borders.get(at));
            let above = low.map(|low| low.bound.compare(low.relation.opposite().mirrored(), &subject.term));
            let below = high.map(|high| subject.term.compare(high.relation, &high.bound));
            let cost = low.into_iter().chain(high).map(|border| border.cost + costs::COMPARE).sum::<Cost>();
            let first = subject.keys[stretch[0]];
            let alone = self.hints.cost(first, subject.is_char()) + costs::COMPARE;
            match stretch.iter().all(|point| subject.keys[*point] == first) && alone < cost {
                true => (alone, subject.term.equals(constant(first, subject.is_char()))),
                false => (cost, Term::and(above.into_iter().chain(below))),
            }
        };
        let held = stretches.iter().enumerate().filter(|(_, stretch)| goal.keys[stretch[0]] == 1);
        let (costs, terms): (Vec<Cost>, Vec<Term>) = held.map(interval).unzip();
        // Several lone numbers are the start of a series, such as the squares, more often than the whole rule.
        let lone = terms.iter().filter(|term| term.op() == Some(Op::Compare(Relation::Eq))).count();
        (lone < 2 || subject.is_char()).then(|| (costs.iter().sum(), Term::or(terms)))
    }
}
