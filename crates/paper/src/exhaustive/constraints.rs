//! The constraints that the answers put on the valuations of clauses with hidden variables.
//!
//! Under `exists`, a no *excludes* every valuation that its behavior realises, and a yes *needs* at least one of its
//! valuations to be in the formula. A formula fits the answers if it hits every needed set and nothing excluded.

use logic::{Behavior, Quantifier};
use rustc_hash::FxHashMap;
use session::Exhibit;

use super::realised::Realised;
use crate::evidence::{Label, Mark};
use crate::simplify::{Cube, minimise};

/// A behavior with a verdict, from a label or from its reason.
#[derive(Clone)]
pub struct Point {
    pub label: usize,
    pub behavior: Behavior,
    /// `None` for a skip or a don't-care.
    pub is_yes: Option<bool>,
    pub realised: Vec<usize>,
}

impl Point {
    /// A no under `exists`, or a yes under `forall`: it speaks for every valuation that it realises.
    fn lacks_witness(&self, kind: Quantifier) -> bool {
        self.is_yes == Some(kind == Quantifier::Forall)
    }
}

pub struct Constraints {
    pub kind: Quantifier,
    pub points: Vec<Point>,
    /// For each excluded valuation, a point that excludes it.
    pub excluded: FxHashMap<usize, usize>,
    /// Minimal sets of valuations of which the formula must accept at least one, each with the point that says so.
    pub needed: Vec<(Vec<usize>, usize)>,
    /// Undecided sets that were skipped or are don't-cares, with their points. That says nothing of a superset.
    pub waived: Vec<(Vec<usize>, usize)>,
}

impl Constraints {
    /// Fails if the answers clash: one behavior needs a valuation, and others exclude all that it has. The error shows
    /// it and the most similar of those others.
    pub fn of(kind: Quantifier, points: Vec<Point>, labels: &[Label]) -> Result<Constraints, Vec<Exhibit>> {
        let negative = points.iter().enumerate().filter(|(_, point)| point.lacks_witness(kind));
        let excluded =
            negative.flat_map(|(at, point)| point.realised.iter().map(move |valuation| (*valuation, at))).collect();
        let mut constraints = Constraints { kind, points, excluded, needed: Vec::new(), waived: Vec::new() };
        let others = constraints.points.iter().enumerate().filter(|(_, point)| !point.lacks_witness(kind));
        let mut sets: Vec<(Vec<usize>, usize)> =
            others.map(|(at, point)| (constraints.left(point.realised.iter().copied()), at)).collect();
        sets.sort_by_key(|(set, at)| {
            let point = &constraints.points[*at];
            (point.is_yes.is_none(), labels[point.label].mark == Mark::Skip, set.len())
        });
        for (set, at) in sets {
            match constraints.points[at].is_yes {
                Some(_) if set.is_empty() => return Err(constraints.clash(at, labels)),
                _ if !constraints.is_open(&set) => {}
                Some(_) => constraints.needed.push((set, at)),
                None => constraints.waived.push((set, at)),
            }
        }
        Ok(constraints)
    }

    fn left(&self, realised: impl Iterator<Item = usize>) -> Vec<usize> {
        realised.filter(|valuation| !self.excluded.contains_key(valuation)).collect()
    }

    fn has_witness(&self, left: &[usize]) -> Option<bool> {
        let is_inside = |(set, _): &(Vec<usize>, usize)| set.iter().all(|member| left.binary_search(member).is_ok());
        if left.is_empty() { Some(false) } else { self.needed.iter().any(is_inside).then_some(true) }
    }

    fn is_open(&self, left: &[usize]) -> bool {
        self.has_witness(left).is_none() && !self.waived.iter().any(|(set, _)| set == left)
    }

    /// The verdict that follows for a behavior that realises these valuations.
    pub fn verdict(&self, realised: &Realised) -> Option<bool> {
        let has_witness = self.has_witness(&self.left(realised.iter().map(|(valuation, _)| *valuation)))?;
        Some(has_witness == (self.kind == Quantifier::Exists))
    }

    /// While the answers fit the other quantifier too: a behavior whose verdict follows only under this one.
    ///
    /// Under `exists`, a yes for the empty array says yes for every array. A user who meant "sorted" would never be
    /// asked again. The largest set with a witness comes first, as that answer most often refutes a quantifier.
    pub fn disputed<'a>(&self, pool: &'a [(Behavior, Realised)], labels: &[Label]) -> Option<&'a (Behavior, Realised)> {
        if self.points.iter().any(|point| point.is_yes.is_none() && self.is_check(point)) {
            return None;
        }
        let rival = Constraints::of(self.kind.dual(), self.points.clone(), labels).ok()?;
        let disputed = pool.iter().filter(|(_, realised)| {
            self.verdict(realised).is_some_and(|verdict| rival.verdict(realised) != Some(verdict))
        });
        disputed.min_by_key(|(_, realised)| match self.verdict(realised) == Some(self.kind == Quantifier::Exists) {
            true => -(realised.len() as i64),
            false => realised.len() as i64,
        })
    }

    /// Whether the verdicts of the last `count` labels followed from those before them.
    pub fn foresaw_last(&self, count: usize, labels: &[Label]) -> bool {
        let (last, earlier): (Vec<Point>, Vec<Point>) =
            self.points.iter().cloned().partition(|point| point.label + count >= labels.len());
        Constraints::of(self.kind, earlier, labels)
            .is_ok_and(|earlier| last.iter().all(|point| earlier.is_check(point)))
    }

    /// Whether the constraints already imply the verdict on `point`, so that asking about it only tested the
    /// quantifier.
    fn is_check(&self, point: &Point) -> bool {
        self.has_witness(&self.left(point.realised.iter().copied())).is_some()
    }

    /// The valuations not yet excluded, if the behavior's verdict does not follow.
    pub fn doubt(&self, realised: &Realised) -> Option<Vec<usize>> {
        Some(self.left(realised.iter().map(|(valuation, _)| *valuation))).filter(|left| self.is_open(left))
    }

    pub fn skipped(&self, labels: &[Label]) -> usize {
        self.waived.iter().filter(|(_, at)| labels[self.points[*at].label].mark == Mark::Skip).count()
    }

    /// The excluded ones among `valuations`.
    pub fn off(&self, valuations: &[Cube]) -> Vec<Cube> {
        (0..valuations.len()).filter(|at| self.excluded.contains_key(at)).map(|at| valuations[at].clone()).collect()
    }

    /// Cubes that touch no excluded valuation, and a valuation of every needed set.
    pub fn cover(&self, valuations: &[Cube], weights: &[usize]) -> Vec<Cube> {
        let off = self.off(valuations);
        let sure = self.needed.iter().filter(|(set, _)| set.len() == 1);
        let mut on: Vec<Cube> = sure.map(|(set, _)| valuations[set[0]].clone()).collect();
        let mut cubes = minimise(&on, &off, weights);
        let is_met = |set: &[usize], cubes: &[Cube]| {
            set.iter().map(|at| &valuations[*at]).find(|member| cubes.iter().any(|cube| cube.covers(member)))
        };
        for (set, _) in self.needed.iter().filter(|(set, _)| set.len() > 1) {
            if is_met(set, &cubes).is_none() {
                // Any member will do, so take the one whose prime meets the most sets with the fewest literals.
                let primes = set.iter().take(16).flat_map(|at| minimise(&valuations[*at..=*at], &off, weights));
                cubes.extend(primes.min_by_key(|prime| {
                    let unmet =
                        self.needed.iter().filter(|(set, _)| is_met(set, std::slice::from_ref(prime)).is_none());
                    (unmet.count(), prime.literals().count(), std::cmp::Reverse(prime.true_count()))
                }));
            }
            on.extend(is_met(set, &cubes).cloned());
        }
        let mut cubes = minimise(&on, &off, weights);
        for at in (0..cubes.len()).rev() {
            let others = [&cubes[..at], &cubes[at + 1..]].concat();
            if self.needed.iter().all(|(set, _)| is_met(set, &others).is_some()) {
                cubes = others;
            }
        }
        cubes
    }

    /// For each needed set that no `ground` cube accepts a member of, a member that a cube `with_hidden` variables
    /// accepts.
    pub fn witnesses(&self, valuations: &[Cube], ground: &[Cube], with_hidden: &[Cube]) -> Vec<usize> {
        let member = |set: &[usize], cubes: &[Cube]| {
            set.iter().copied().find(|at| cubes.iter().any(|cube| cube.covers(&valuations[*at])))
        };
        let unmet = self.needed.iter().filter(|(set, _)| member(set, ground).is_none());
        unmet.filter_map(|(set, _)| member(set, with_hidden)).collect()
    }

    fn clash(&self, point: usize, labels: &[Label]) -> Vec<Exhibit> {
        let realised = &self.points[point].realised;
        let opposed = self.points.iter().filter(|other| other.lacks_witness(self.kind));
        let nearest =
            opposed.max_by_key(|other| realised.iter().filter(|valuation| other.realised.contains(valuation)).count());
        let exhibit = |point: &Point| labels[point.label].exhibit_through(&point.behavior);
        [&self.points[point]].into_iter().chain(nearest).map(exhibit).collect()
    }
}
