//! The cheapest lines that hold of every right point and together reject every wrong one: a weighted set cover.

use logic::Term;
use rustc_hash::FxHashSet;

use super::costs::{self, Cost};
use super::fit::Found;
use super::mask::Mask;
use super::scope::Scope;

/// What it costs to leave a wrong point in, which is more than any line.
const WRONG: Cost = 200;
/// The same for a point that is only presumed wrong.
const PRESUMED: Cost = 2;
const MOST_LINES: usize = 8;
const LONGEST_LINE: usize = 4;

#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub yes: Mask,
    pub no: Mask,
    pub presumed: Mask,
}

/// Holds where one of its conditions does.
#[derive(Clone)]
struct Line {
    conditions: Vec<usize>,
    cost: Cost,
    rejects: Mask,
}

struct Cover<'s> {
    scope: &'s Scope<'s>,
    sample: Sample,
    /// Indices of the conditions that split the sample in different ways.
    useful: Vec<usize>,
    lines: Vec<Line>,
    /// False if the lines are those of the formula's denial.
    sign: bool,
}

impl Scope<'_> {
    /// Formulas for `sample`: conjunctions of lines, and disjunctions of cases. `breadth` conditions are looked at.
    pub fn separate(&self, sample: Sample, breadth: usize, found: &mut Found) {
        if sample.no.is_empty() {
            found.offer(PRESUMED * sample.presumed.count(), || Term::bool(true));
        }
        if sample.yes.is_empty() {
            found.offer(1, || Term::bool(false));
        }
        let (cared, mut seen) = (sample.yes | sample.no | sample.presumed, FxHashSet::default());
        let mut useful = Vec::new();
        // Under a binder, each cell is a point, and so many points can tell a costly condition from chance.
        let alone = if self.depth == 1 { usize::MAX } else { breadth };
        for (at, condition) in self.conditions.iter().enumerate().take(alone) {
            if condition.cost >= found.bound() {
                break;
            }
            let truth = condition.truth & cared;
            if sample.yes.is_within(&truth) && !truth.meets(&sample.no) {
                found.offer(condition.cost + PRESUMED * (truth & sample.presumed).count(), || condition.term(self));
            }
            if at < breadth && !truth.is_empty() && truth != cared && seen.insert(truth.fingerprint()) {
                useful.push(at);
            }
        }
        let denied = Sample { yes: sample.no, no: sample.yes, presumed: Mask::NONE };
        for (sample, sign) in
            [(sample, true), (denied, false)].into_iter().take(if sample.presumed.is_empty() { 2 } else { 1 })
        {
            let mut cover = Cover { scope: self, sample, useful: useful.clone(), lines: Vec::new(), sign };
            cover.gather(found.bound(), breadth);
            for lines in cover.covers() {
                let cost = cover.total(&lines).saturating_sub(costs::JOIN) + cover.surcharge(!sign, lines.len());
                found.offer(cost, || cover.term(&lines, sign));
            }
        }
    }

    /// Plain conditions that hold on `sample.yes`, chosen to reject as much of the rest as is worth their cost.
    pub fn necessary(&self, sample: Sample, most_cost: Cost, is_trusted: impl Fn(&Term, Cost) -> bool) -> Vec<Term> {
        let (mut left, mut lines) = (sample.no | sample.presumed, Vec::new());
        let cheap = self.conditions.iter().take_while(|condition| condition.cost <= most_cost);
        for condition in cheap.filter(|condition| sample.yes.is_within(&condition.truth)) {
            if (left & !condition.truth).count() * 5 >= condition.cost && lines.len() < MOST_LINES / 2 + 1 {
                let term = condition.term(self);
                if is_trusted(&term, condition.cost) {
                    left = left & condition.truth;
                    lines.push(term);
                }
            }
        }
        lines
    }
}

impl Cover<'_> {
    fn truth(&self, condition: usize) -> &Mask {
        &self.scope.conditions[condition].truth
    }

    /// For joining `parts` by `or`, which is rare in a precondition.
    fn surcharge(&self, is_or: bool, parts: usize) -> Cost {
        let is_rare = is_or && self.scope.depth == 0 && self.scope.effort.is_precondition;
        if is_rare { parts.saturating_sub(1) as Cost } else { 0 }
    }

    fn line(&self, conditions: Vec<usize>) -> Line {
        let rejects =
            conditions.iter().fold(self.sample.no | self.sample.presumed, |left, at| left & !*self.truth(*at));
        Line {
            cost: conditions.iter().map(|at| self.scope.conditions[*at].cost + costs::JOIN).sum::<Cost>()
                + self.surcharge(self.sign, conditions.len()),
            conditions,
            rejects,
        }
    }

    fn gather(&mut self, bound: Cost, breadth: usize) {
        let (yes, unwanted) = (self.sample.yes, self.sample.no | self.sample.presumed);
        let cost = |at: &usize| self.scope.conditions[*at].cost;
        let (whole, partial): (Vec<usize>, Vec<usize>) =
            self.useful.iter().partition(|at| yes.is_within(self.truth(**at)));
        let mut lines: Vec<Line> = whole.into_iter().map(|at| self.line(vec![at])).collect();
        let partial: Vec<usize> =
            partial.into_iter().filter(|at| self.truth(*at).meets(&yes)).take(breadth / 4).collect();
        for (rank, guard) in partial.iter().enumerate().take(breadth.isqrt() / 2) {
            let (needed, mut open) = (yes & !*self.truth(*guard), unwanted & !*self.truth(*guard));
            let others = partial[rank + 1..].iter().take_while(|other| cost(guard) + cost(other) < bound);
            let mut kept = 0;
            for other in others.filter(|other| needed.is_within(self.truth(**other))) {
                // Past the first few, a line must reject something that the cheaper ones with this guard do not.
                if kept < 3 || !open.is_within(self.truth(*other)) {
                    (kept, open) = (kept + 1, open & *self.truth(*other));
                    lines.push(self.line(vec![*guard, *other]));
                }
            }
        }
        let mut left = self.sample.no;
        for _ in 0..MOST_LINES {
            let Some(point) = left.points().next() else { break };
            let line = self.grown(point, &partial);
            left = left & !line.as_ref().map_or(Mask::of([point]), |line| line.rejects);
            lines.extend(line);
        }
        lines.retain(|line| !line.rejects.is_empty() && line.cost <= bound);
        lines.sort_by_key(|line| line.cost);
        lines.truncate(breadth / 8);
        self.lines = lines;
    }

    /// A line that rejects `point`, made of the conditions that take in most right points and fewest wrong ones.
    fn grown(&self, point: usize, partial: &[usize]) -> Option<Line> {
        let (mut needed, mut rejects, mut conditions) = (self.sample.yes, self.sample.no, Vec::new());
        while !needed.is_empty() {
            let worth = |at: &usize| {
                let (taken, still) = ((needed & *self.truth(*at)).count(), (rejects & !*self.truth(*at)).count());
                taken as f32 * (still as f32).sqrt() / self.scope.conditions[*at].cost as f32
            };
            let usable =
                partial.iter().filter(|at| !self.truth(**at).has(point) && self.truth(**at).meets(&needed)).take(600);
            let (_, best) = usable
                .map(|at| (worth(at), *at))
                .max_by(|x, y| x.0.total_cmp(&y.0))
                .filter(|_| conditions.len() < LONGEST_LINE)?;
            (needed, rejects) = (needed & !*self.truth(best), rejects & !*self.truth(best));
            conditions.push(best);
        }
        (!conditions.is_empty()).then(|| self.line(conditions))
    }

    fn loss(&self, open: Mask) -> Cost {
        WRONG * (open & self.sample.no).count() + PRESUMED * (open & self.sample.presumed).count()
    }

    fn open(&self, cover: &[usize]) -> Mask {
        cover.iter().fold(self.sample.no | self.sample.presumed, |open, at| open & !self.lines[*at].rejects)
    }

    fn total(&self, cover: &[usize]) -> Cost {
        cover.iter().map(|at| self.lines[*at].cost).sum::<Cost>() + self.loss(self.open(cover))
    }

    /// Adds the line that gains most for its cost until none pays, then drops those that the others made idle.
    fn completed(&self, mut cover: Vec<usize>, barred: Option<usize>) -> Vec<usize> {
        let mut open = self.open(&cover);
        while !open.is_empty() && cover.len() < MOST_LINES {
            let usable = (0..self.lines.len()).filter(|at| Some(*at) != barred && open.meets(&self.lines[*at].rejects));
            let worth = |at: usize| (self.loss(open & self.lines[at].rejects) as f32 / self.lines[at].cost as f32, at);
            let best = usable.map(worth).reduce(|best, other| if other.0 > best.0 { other } else { best });
            let Some((_, at)) = best.filter(|(worth, _)| *worth > 1.0) else { break };
            open = open & !self.lines[at].rejects;
            cover.push(at);
        }
        cover.sort_unstable();
        for at in (0..cover.len()).rev() {
            let without = [&cover[..at], &cover[at + 1..]].concat();
            if self.total(&without) <= self.total(&cover) {
                cover = without;
            }
        }
        cover
    }

    /// Greedy covers from several first lines, and then the best with each of its lines done without.
    fn covers(&self) -> Vec<Vec<usize>> {
        let mut covers: Vec<Vec<usize>> =
            (0..self.lines.len().min(10)).map(|first| self.completed(vec![first], None)).collect();
        covers.push(self.completed(Vec::new(), None));
        for _ in 0..3 {
            covers.sort_by_cached_key(|cover| (self.total(cover), cover.clone()));
            covers.dedup();
            let best = covers[0].clone();
            for at in 0..best.len() {
                let rest = [&best[..at], &best[at + 1..]].concat();
                let only_here = self.open(&rest) & self.sample.no;
                let swaps = (0..self.lines.len()).filter(|other| {
                    *other != best[at] && !only_here.is_empty() && only_here.is_within(&self.lines[*other].rejects)
                });
                covers
                    .extend(swaps.take(3).map(|other| self.completed([&rest[..], &[other]].concat(), Some(best[at]))));
                covers.push(self.completed(rest, Some(best[at])));
            }
            if covers.iter().all(|cover| self.total(cover) >= self.total(&best)) {
                break;
            }
        }
        covers.retain(|cover| !cover.is_empty() && !self.open(cover).meets(&self.sample.no));
        covers.sort_by_cached_key(|cover| self.total(cover));
        covers
    }

    fn term(&self, cover: &[usize], sign: bool) -> Term {
        let condition = |at: &usize| {
            // The denial is a condition too, and that one is written as a person would write it.
            let (stated, denial) = (&self.scope.conditions[*at], self.scope.all() & !*self.truth(*at));
            let mut as_cheap =
                self.scope.conditions.iter().take_while(|other| other.cost <= stated.cost + costs::DENIAL);
            match sign {
                true => stated.term(self.scope),
                false => as_cheap
                    .find(|other| other.truth == denial)
                    .map_or_else(|| stated.term(self.scope).negated(), |other| other.term(self.scope)),
            }
        };
        Term::junction(
            sign,
            cover.iter().map(|at| Term::junction(!sign, self.lines[*at].conditions.iter().map(condition))),
        )
    }
}
