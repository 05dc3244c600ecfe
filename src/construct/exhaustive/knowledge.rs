//! What the answers say about the valuations of clauses with hidden variables.

use rustc_hash::FxHashMap;

use super::realised::Realised;
use crate::construct::Exhibit;
use crate::construct::evidence::{Label, Mark};
use crate::language::Behavior;
use crate::simplify::{Cube, minimise};

/// A behavior with a verdict, from a label or from its reason.
pub struct Point {
    pub label: usize,
    pub behavior: Behavior,
    /// Under `exists`, whether it was a yes. `None` for a skip or a don't-care.
    pub has_witness: Option<bool>,
    pub realised: Vec<usize>,
}

pub struct Knowledge {
    pub points: Vec<Point>,
    /// For each excluded valuation, a point that excludes it.
    pub excluded: FxHashMap<usize, usize>,
    /// Sets of which at least one valuation is in, none a superset of another, with their points.
    pub needed: Vec<(Vec<usize>, usize)>,
    /// Undecided sets that were skipped or are don't-cares, with their points. That says nothing of a superset.
    pub waived: Vec<(Vec<usize>, usize)>,
}

impl Knowledge {
    /// The error is a behavior with a witness, all of whose valuations are excluded, and its nearest opposite.
    pub fn of(points: Vec<Point>, labels: &[Label]) -> Result<Knowledge, Vec<Exhibit>> {
        let negative = points.iter().enumerate().filter(|(_, point)| point.has_witness == Some(false));
        let excluded =
            negative.flat_map(|(at, point)| point.realised.iter().map(move |valuation| (*valuation, at))).collect();
        let mut knowledge = Knowledge { points, excluded, needed: Vec::new(), waived: Vec::new() };
        let others = knowledge.points.iter().enumerate().filter(|(_, point)| point.has_witness != Some(false));
        let mut sets: Vec<(Vec<usize>, usize)> =
            others.map(|(at, point)| (knowledge.left(point.realised.iter().copied()), at)).collect();
        sets.sort_by_key(|(set, at)| {
            let point = &knowledge.points[*at];
            (point.has_witness.is_none(), labels[point.label].mark == Mark::Skip, set.len())
        });
        for (set, at) in sets {
            match knowledge.points[at].has_witness {
                Some(_) if set.is_empty() => return Err(knowledge.clash(at, labels)),
                _ if !knowledge.is_open(&set) => {}
                Some(_) => knowledge.needed.push((set, at)),
                None => knowledge.waived.push((set, at)),
            }
        }
        Ok(knowledge)
    }

    fn left(&self, realised: impl Iterator<Item = usize>) -> Vec<usize> {
        realised.filter(|valuation| !self.excluded.contains_key(valuation)).collect()
    }

    fn is_open(&self, left: &[usize]) -> bool {
        let is_inside = |set: &[usize]| set.iter().all(|member| left.binary_search(member).is_ok());
        !left.is_empty()
            && !self.needed.iter().any(|(set, _)| is_inside(set))
            && !self.waived.iter().any(|(set, _)| set == left)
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

    /// From each needed set that no `closed` cube meets, a member that an `open` one covers.
    pub fn witnesses(&self, valuations: &[Cube], closed: &[Cube], open: &[Cube]) -> Vec<usize> {
        let member = |set: &[usize], cubes: &[Cube]| {
            set.iter().copied().find(|at| cubes.iter().any(|cube| cube.covers(&valuations[*at])))
        };
        let unmet = self.needed.iter().filter(|(set, _)| member(set, closed).is_none());
        unmet.filter_map(|(set, _)| member(set, open)).collect()
    }

    fn clash(&self, point: usize, labels: &[Label]) -> Vec<Exhibit> {
        let realised = &self.points[point].realised;
        let opposed = self.points.iter().filter(|other| other.has_witness == Some(false));
        let nearest =
            opposed.max_by_key(|other| realised.iter().filter(|valuation| other.realised.contains(valuation)).count());
        let exhibit = |point: &Point| labels[point.label].exhibit_through(&point.behavior);
        [&self.points[point]].into_iter().chain(nearest).map(exhibit).collect()
    }
}
