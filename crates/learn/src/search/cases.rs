//! Joins terms that each fit some of the points into `if ... then ... else if ...`, by a beam search.

use logic::{Sort, Term, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::column::{Column, Erased, UNDEFINED, Varies};
use super::costs::{self, Cost};
use super::cover::Sample;
use super::fit::{Found, Goal, Reach};
use super::mask::Mask;
use super::scope::Scope;
use super::solve::Line;

const MOST_CASES: usize = 6;
const BEAM: usize = 3;
/// No split costs less.
const LEAST_COST: Cost = 10;

struct Piece {
    term: Term,
    cost: Cost,
    agrees: Mask,
}

/// The first cases, and the points that they leave.
#[derive(Clone)]
struct Start {
    cases: Vec<(Term, Term)>,
    cost: Cost,
    left: Mask,
}

impl Start {
    fn ending(&self, last: Term) -> Term {
        self.cases.iter().rev().fold(last, |otherwise, (condition, then)| condition.choose(then, otherwise))
    }
}

struct Splitter<'s> {
    scope: &'s Scope<'s>,
    goal: &'s Goal,
    /// Cheapest first.
    pieces: Vec<Piece>,
    /// For each point, about what it would cost to write its value down.
    worth: Vec<Cost>,
}

impl Scope<'_> {
    pub fn split(&self, goal: &Goal, found: &mut Found) {
        if found.bound() <= LEAST_COST || goal.points.len() < 2 {
            return;
        }
        let worth = |value: &Option<Value>| {
            value.as_ref().map_or(0, |value| self.hints.value_cost(value, &goal.sort).clamp(3, 9))
        };
        let splitter = Splitter {
            scope: self,
            goal,
            pieces: pieces(self, goal, found.bound()),
            worth: goal.values.iter().map(worth).collect(),
        };
        let mut beam = vec![Start { cases: Vec::new(), cost: 0, left: goal.care }];
        for _ in 1..MOST_CASES {
            let mut longer = Vec::new();
            for start in &beam {
                if start.cost + LEAST_COST < found.bound() {
                    let widest = splitter.widest(start.left);
                    splitter.end(start, &widest, found);
                    longer.extend(widest.iter().filter_map(|piece| splitter.extended(start, piece)));
                }
            }
            longer.sort_by_cached_key(|start| start.cost + splitter.worth_of(start.left));
            longer.dedup_by_key(|start| start.left);
            longer.truncate(BEAM);
            beam = longer;
        }
    }
}

impl Splitter<'_> {
    fn worth_of(&self, points: Mask) -> Cost {
        points.points().map(|point| self.worth[point]).sum()
    }

    /// The pieces that explain most of `left` for their cost.
    fn widest(&self, left: Mask) -> Vec<&Piece> {
        let gain = |piece: &Piece| i64::from(self.worth_of(piece.agrees & left)) - i64::from(piece.cost);
        let mut all: Vec<(i64, &Piece)> =
            self.pieces.iter().filter(|piece| piece.agrees.meets(&left)).map(|piece| (gain(piece), piece)).collect();
        all.sort_by_key(|(gain, _)| -gain);
        let mut widest: Vec<&Piece> = Vec::new();
        for (_, piece) in all {
            // A piece that a cheaper one nearly takes in is that one with a coincidence added.
            let is_echo = |known: &&Piece| {
                known.cost <= piece.cost
                    && self.worth_of(piece.agrees & left & !known.agrees) < (piece.cost - known.cost).max(1) * 2
            };
            if widest.len() < 8 && !widest.iter().any(is_echo) {
                widest.push(piece);
            }
        }
        let plainest = self.pieces.iter().filter(|piece| piece.agrees.meets(&left)).take(4);
        let missing: Vec<&Piece> =
            plainest.filter(|piece| widest.iter().all(|known| !std::ptr::eq(*known, *piece))).collect();
        [widest, missing].concat()
    }

    /// Whether it is the greatest value, and several points have it.
    fn is_cap(&self, piece: &Piece) -> bool {
        let greatest = self.goal.points.iter().map(|point| self.goal.keys[*point]).max();
        piece.agrees.count() > 1 && piece.term.value().is_some_and(|value| value.small() == greatest)
    }

    /// With two more terms, and any formula between them.
    fn end(&self, start: &Start, widest: &[&Piece], found: &mut Found) {
        let mut pairs: Vec<(Cost, &Piece, Term, Mask)> = Vec::new();
        for (rank, piece) in widest.iter().enumerate() {
            let rest = start.left & !piece.agrees;
            if rest.is_empty() {
                found.offer(start.cost + piece.cost, || start.ending(piece.term.clone()));
                continue;
            }
            let others = self
                .pieces
                .iter()
                .filter(|other| rest.is_within(&other.agrees) && !start.left.is_within(&other.agrees));
            let known = pairs.len();
            pairs.extend(
                others.take(2).map(|other| (piece.cost + other.cost, *piece, other.term.clone(), other.agrees)),
            );
            let is_likely = rank == 0 || piece.cost <= 3 || self.is_cap(piece);
            if known == pairs.len() && start.cases.is_empty() && is_likely && rest.count() > 2 {
                let solved = self.scope.fitted(
                    &self.goal.only(rest),
                    Reach::Binders,
                    found.part(piece.cost + LEAST_COST / 2, 3),
                );
                pairs.extend(
                    solved.guesses.into_iter().map(|other| (piece.cost + other.cost, *piece, other.term, rest)),
                );
            }
        }
        pairs.sort_by_key(|(cost, ..)| *cost);
        let mut seen = FxHashSet::default();
        pairs.retain(|(_, piece, other, agrees)| {
            seen.insert((
                piece.agrees.fingerprint() ^ agrees.fingerprint(),
                (*agrees == start.left & !piece.agrees).then(|| other.clone()),
            ))
        });
        for (rank, (cost, piece, other, agrees)) in
            pairs.into_iter().take(if start.cases.is_empty() { 5 } else { 2 }).enumerate()
        {
            let (cost, sample) = (
                start.cost + cost + costs::BRANCH,
                Sample { yes: start.left & !agrees, no: start.left & !piece.agrees, presumed: Mask::NONE },
            );
            let mut conditions = found.part(cost, 4);
            self.scope.separate(
                sample,
                if rank < 2 && start.cases.is_empty() { self.scope.effort.scaled(8_000) } else { 2_000 },
                &mut conditions,
            );
            found.offer_all(conditions, cost, |condition| start.ending(condition.choose(&piece.term, &other)));
        }
    }

    /// With one more case: `piece`, under the single condition that gains most.
    fn extended(&self, start: &Start, piece: &Piece) -> Option<Start> {
        let wrong = start.left & !piece.agrees;
        let usable = self
            .scope
            .conditions
            .iter()
            .take(6_000)
            .filter(|condition| !condition.truth.meets(&wrong) && condition.truth.meets(&start.left));
        let condition = usable.take(200).min_by_key(|condition| {
            2 * i64::from(condition.cost) - i64::from(self.worth_of(condition.truth & start.left))
        })?;
        let cases = [&start.cases[..], &[(condition.term(self.scope), piece.term.clone())]].concat();
        let left = start.left & !condition.truth;
        (!left.is_empty()).then_some(Start {
            cases,
            cost: start.cost + condition.cost + piece.cost + costs::BRANCH,
            left,
        })
    }
}

fn pieces(scope: &Scope, goal: &Goal, bound: Cost) -> Vec<Piece> {
    let (sort, mut all) = (goal.sort.erased(), Vec::new());
    let mut seen = FxHashSet::default();
    for point in goal.points.iter().filter(|point| seen.insert(goal.keys[**point])) {
        let (Some(value), agrees) =
            (&goal.values[*point], goal.care & Mask::wherever(&goal.keys, |key| key == goal.keys[*point]))
        else {
            continue;
        };
        all.push(Piece { term: goal.literal(value), cost: scope.hints.value_cost(value, &goal.sort), agrees });
    }
    let columns = scope
        .columns
        .iter()
        .filter(|column| column.sort == sort && column.varies != Varies::Never && column.cost + 6 < bound);
    for (rank, column) in columns.take(scope.effort.scaled(1_500)).enumerate() {
        let agrees = goal.care & Mask::pairwise(&column.keys, &goal.keys, |x, y| x == y);
        if agrees.count() > u32::from(column.cost > 6) {
            all.push(Piece { term: column.term.clone(), cost: scope.cost_for(column, goal), agrees });
        }
        if sort == Sort::Int && rank < 6 {
            all.extend(lines(column, goal).into_iter().map(|line| {
                let agrees = goal.care & Mask::pairwise(&column.keys, &goal.keys, |x, y| line.at(x) == y);
                Piece { term: line.term(&column.term), cost: column.cost + line.cost(scope.hints), agrees }
            }));
        }
    }
    all.sort_by_key(|piece| piece.cost);
    let mut seen = FxHashSet::default();
    all.retain(|piece| seen.insert(piece.agrees.fingerprint()));
    all
}

/// Shifts and multiples of `column` that meet a point, and lines through neighbouring points.
fn lines(column: &Column, goal: &Goal) -> Vec<Line> {
    let mut pairs: Vec<(i64, i64)> =
        goal.points.iter().map(|at| (column.keys[*at], goal.keys[*at])).filter(|(x, _)| *x != UNDEFINED).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let shifts = pairs.iter().map(|(x, y)| Some(Line { factor: 1, offset: y - x, divisor: 1 }));
    let multiples = pairs.iter().map(|pair| Line::through((0, 0), *pair));
    let slopes = pairs.windows(2).map(|two| Line::through(two[0], two[1]));
    let mut votes: FxHashMap<Line, usize> = FxHashMap::default();
    shifts
        .chain(multiples)
        .chain(slopes)
        .flatten()
        .filter(|line| line.divisor <= 10)
        .for_each(|line| *votes.entry(line).or_default() += 1);
    let least = if pairs.len() > 20 { 2 } else { 1 };
    let mut lines: Vec<(usize, Line)> =
        votes.into_iter().filter(|(_, votes)| *votes >= least).map(|(line, votes)| (votes, line)).collect();
    lines.sort_by_key(|(votes, line)| (usize::MAX - votes, line.divisor, line.offset.abs(), line.factor, line.offset));
    lines.into_iter().take(30).map(|(_, line)| line).collect()
}
