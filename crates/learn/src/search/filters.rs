//! Solving for the condition under a binder. The goal shows which points it must keep and which it may.

use logic::{Relation, Term};
use rustc_hash::FxHashSet;

use super::conditions::Condition;
use super::costs::{self, Cost};
use super::cover::Sample;
use super::fit::{Found, Goal};
use super::folds::Fold;
use super::mask::{Mask, ones};
use super::scope::Inner;

/// A fold that costs no more than this, before its filter, gets the widest search for one.
const PLAIN_FOLD: Cost = 11;

/// A filter that is being solved for.
pub struct Filter<'t> {
    pub must: Mask,
    pub may: Mask,
    /// The points that matter.
    pub cared: Mask,
    /// The cost of the term around it.
    pub spent: Cost,
    /// Whether keeping more points never makes it wrong, but for those outside `may`.
    pub is_monotone: bool,
    pub is_right: &'t dyn Fn(&Mask) -> bool,
}

impl<'t> Filter<'t> {
    /// From the bounds within each outer point of `goal`.
    pub fn new(
        inner: &Inner,
        goal: &Goal,
        bounds: impl Fn(usize) -> Option<(u64, u64)>,
        is_right: &'t dyn Fn(&Mask) -> bool,
    ) -> Option<Filter<'t>> {
        let (mut must, mut may) = (Mask::NONE, Mask::NONE);
        for point in &goal.points {
            let (span, (own_must, own_may)) = (&inner.spans[*point], bounds(*point)?);
            for (mask, bits) in [(&mut must, own_must), (&mut may, own_may)] {
                ones(bits).take_while(|at| *at < span.len()).for_each(|at| mask.set(span.start + at));
            }
        }
        Some(Filter { must, may, cared: inner.spread(goal.care), spent: 0, is_monotone: false, is_right })
    }
}

impl Inner<'_> {
    /// No filter, one condition, or two under `and` or `or`. Each comes with its points.
    pub fn filters(&self, filter: &Filter, mut found: Found) -> Vec<(super::Guess, Mask)> {
        let (scope, barred) = (&self.scope, filter.cared & !filter.may);
        let mut truths = Vec::new();
        let mut offer = |found: &mut Found, cost: Cost, truth: Mask, term: &dyn Fn() -> Term| {
            if cost < found.bound() && (filter.is_right)(&truth) {
                let term = term();
                truths.push((term.clone(), truth));
                found.offer(cost, || term);
            }
        };
        if barred.is_empty() {
            offer(&mut found, 0, scope.all(), &|| Term::bool(true));
        }
        let (mut wider, mut narrower, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        // The costlier the rest of the term, the less is spent on its filter.
        let breadth = (scope.effort.scaled(50) + 70) * 6
            / (filter.spent.max(PLAIN_FOLD) as usize - 5).pow(2).div_ceil(6)
            / scope.depth.pow(2);
        let tried = if filter.spent <= PLAIN_FOLD { usize::MAX } else { 60 * breadth };
        for (rank, condition) in scope.conditions.iter().enumerate().take(tried) {
            if condition.cost >= found.bound() {
                break;
            }
            // The many costly comparisons are tried alone, which is quick. Costly quantifiers are few.
            if rank >= 60 * breadth && !condition.is_written() {
                if !condition.truth.meets(&barred) && filter.must.is_within(&condition.truth) {
                    offer(&mut found, condition.cost, condition.truth, &|| condition.term(scope));
                }
                continue;
            }
            let keeps =
                filter.must.is_within(&condition.truth) && (!filter.is_monotone || (filter.is_right)(&condition.truth));
            let omits = !condition.truth.meets(&barred);
            if keeps && omits {
                offer(&mut found, condition.cost, condition.truth, &|| condition.term(scope));
            }
            // One value that is exempt, as a wildcard is, costs more than the many conditions that would crowd it out.
            let has_room =
                |list: &[&Condition], most| list.len() < most || filter.spent <= PLAIN_FOLD && condition.singles_out();
            let (is_wider, is_narrower) =
                (keeps && has_room(&wider, 3 * breadth), omits && has_room(&narrower, breadth));
            if (is_wider || is_narrower)
                && condition.truth.meets(&filter.cared)
                && seen.insert((condition.truth & filter.cared).fingerprint())
            {
                wider.extend(is_wider.then_some(condition));
                narrower.extend(is_narrower.then_some(condition));
            }
        }
        // Those that do most of the work lead, and each is then tried with every other.
        let share = |condition: &Condition| 12 * (condition.truth & barred).count() / barred.count().max(1);
        wider.sort_by_cached_key(|condition| condition.cost + share(condition));
        for (list, is_and) in [(&wider, true), (&narrower, false)] {
            for (rank, x) in list.iter().enumerate().take(breadth / 2) {
                let (unwanted, needed) = (barred & x.truth, filter.must & !x.truth);
                for y in &list[rank + 1..] {
                    let cost = x.cost + y.cost + costs::JOIN + Cost::from(!is_and);
                    if cost >= found.bound() {
                        continue;
                    }
                    if if is_and { !unwanted.meets(&y.truth) } else { needed.is_within(&y.truth) } {
                        let truth = if is_and { x.truth & y.truth } else { x.truth | y.truth };
                        offer(&mut found, cost, truth, &|| Term::junction(is_and, [x.term(scope), y.term(scope)]));
                    }
                }
            }
        }
        let with_truth = |guess: super::Guess| {
            truths.iter().find(|(term, _)| *term == guess.term).map(|(_, truth)| (guess.clone(), *truth))
        };
        found.guesses.into_iter().filter_map(with_truth).collect()
    }

    /// `exists` or `forall`, around a body that is solved for.
    pub fn quantify(&self, sample: Sample, found: &mut Found) {
        for (some, none, sign) in [(sample.yes, sample.no, true), (sample.no, sample.yes, false)] {
            let spans: Vec<_> = some.points().map(|point| &self.spans[point]).collect();
            if spans.is_empty() || spans.iter().any(|span| span.is_empty()) {
                continue;
            }
            let is_right = |truth: &Mask| spans.iter().all(|span| truth.bits(span) != 0);
            let must = Mask::of(spans.iter().filter(|span| span.len() == 1).map(|span| span.start));
            let filter = Filter {
                must,
                may: self.spread(some),
                cared: self.spread(some | none),
                spent: 0,
                is_monotone: true,
                is_right: &is_right,
            };
            for (body, _) in self.filters(&filter, found.part(self.cost, 8)) {
                found.offer(self.cost + body.cost, || self.exists(body.term).signed(sign));
            }
        }
    }

    /// "At least two" and "exactly one", around a body that is solved for.
    pub fn count_to(&self, sample: Sample, found: &mut Found) {
        for (relation, wanted, sign) in [(Relation::Ge, 2, true), (Relation::Ge, 2, false), (Relation::Eq, 1, true)] {
            let (some, none) = if sign { (sample.yes, sample.no) } else { (sample.no, sample.yes) };
            let has =
                |truth: &Mask, point: usize| relation.holds(&truth.bits(&self.spans[point]).count_ones(), &wanted);
            let is_right =
                |truth: &Mask| some.points().all(|at| has(truth, at)) && !none.points().any(|at| has(truth, at));
            let cost = self.cost + Fold::Count.cost() + costs::COMPARE + costs::number(wanted.into());
            if some.count() < 3 || none.count() < 3 || some.points().any(|at| self.spans[at].len() < wanted as usize) {
                continue;
            }
            let must = Mask::of(
                some.points().map(|at| self.spans[at].clone()).filter(|span| span.len() == wanted as usize).flatten(),
            );
            let cared = self.spread(some | none);
            let filter = Filter { must, may: cared, cared, spent: cost, is_monotone: false, is_right: &is_right };
            for (body, _) in self.filters(&filter, found.part(cost, 4)) {
                let count = Fold::Count.term(self, &body.term, &body.term);
                let relation = if sign { relation } else { relation.opposite() };
                found.offer(cost + body.cost, || count.compare(relation, Term::int(wanted.into())));
            }
        }
    }
}
