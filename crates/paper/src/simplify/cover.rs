//! Two-level minimisation: few literals that cover the `on` rows and touch no `off` row.
//!
//! Whatever is in neither list is a don't-care. A first cover is grown greedily, prime by prime. It is improved by
//! tearing out a few primes and covering the bare rows again, with primes met earlier or grown for those rows.

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::{Cube, set_where};

/// Rounds of improvement for each cube, past which the benchmark's covers hardly shrink.
pub const MOST_ROUNDS: usize = 40;
/// Word operations for one round on every cube, so that a huge table gets fewer.
const WORK_PER_ROUND: usize = 4_000_000;

/// `weights` gives each clause's cost as a literal. An `on` row that meets an `off` row is kept as it is.
pub fn minimise(on: &[Cube], off: &[Cube], weights: &[usize]) -> Vec<Cube> {
    minimise_in(MOST_ROUNDS, on, off, weights)
}

/// `minimise`, with this many `rounds` of improvement for each cube.
pub fn minimise_in(rounds: usize, on: &[Cube], off: &[Cube], weights: &[usize]) -> Vec<Cube> {
    if on.is_empty() {
        return Vec::new();
    }
    let mut search = Search::new(on, off, weights);
    let mut cover = search.completed(Vec::new());
    let work = ((on.len() + off.len()) / 64 + 1) * (cover.len() + 20 * weights.len());
    for _ in 0..rounds * (cover.len() + 1).min(WORK_PER_ROUND / work + 1) {
        let torn = search.torn(&cover);
        let other = search.completed(torn);
        if search.cost(&other) <= search.cost(&cover) {
            cover = other;
        }
    }
    let mut cubes: Vec<Cube> = cover.into_iter().map(|at| search.primes[at].cube.clone()).collect();
    cubes.sort_by_key(|cube| cube.literals().map(|(clause, truth)| (clause, !truth)).collect::<Vec<_>>());
    cubes
}

struct Prime {
    cube: Cube,
    cost: usize,
    rows: FixedBitSet,
}

/// A cover is a list of places in `primes`.
struct Search<'a> {
    on: &'a [Cube],
    weights: &'a [usize],
    /// By literal (`2 * clause + truth`): the `on` rows that have it, and the `off` rows that it rules out.
    keeps: Vec<FixedBitSet>,
    excludes: Vec<FixedBitSet>,
    all_on: FixedBitSet,
    all_off: FixedBitSet,
    primes: Vec<Prime>,
    seen: FxHashSet<Cube>,
    /// By `on` row, the primes that cover it.
    covering: Vec<Vec<usize>>,
    rng: Rng,
}

fn index((clause, truth): (usize, bool)) -> usize {
    2 * clause + usize::from(truth)
}

fn any_member(bits: &FixedBitSet, rng: &mut Rng) -> Option<usize> {
    bits.ones().nth(rng.usize(..bits.count_ones(..).max(1)))
}

impl<'a> Search<'a> {
    fn new(on: &'a [Cube], off: &[Cube], weights: &'a [usize]) -> Self {
        let by_literal = |rows: &[Cube], flip: usize| {
            let mut columns = vec![FixedBitSet::with_capacity(rows.len()); 2 * weights.len()];
            for (at, row) in rows.iter().enumerate() {
                row.literals().for_each(|literal| columns[index(literal) ^ flip].set(at, true));
            }
            columns
        };
        Search {
            on,
            weights,
            keeps: by_literal(on, 0),
            excludes: by_literal(off, 1),
            all_on: set_where(on.len(), |_| true),
            all_off: set_where(off.len(), |_| true),
            primes: Vec::new(),
            seen: FxHashSet::default(),
            covering: vec![Vec::new(); on.len()],
            rng: Rng::with_seed(0),
        }
    }

    fn cost(&self, cover: &[usize]) -> usize {
        cover.iter().map(|prime| self.primes[*prime].cost).sum()
    }

    /// The "ruin" step of the local search: picks a known prime, and removes from `cover` the primes that share up to
    /// three rows with it. Half of the time, the picked prime joins in their place.
    fn torn(&mut self, cover: &[usize]) -> Vec<usize> {
        let other = self.rng.usize(..self.primes.len());
        let mut rest = cover.to_vec();
        for _ in 0..self.rng.usize(1..=3) {
            let row = any_member(&self.primes[other].rows, &mut self.rng);
            rest.retain(|prime| row.is_none_or(|row| !self.primes[*prime].rows.contains(row)));
        }
        rest.extend(self.rng.bool().then_some(other).filter(|other| !cover.contains(other)));
        rest
    }

    /// The "recreate" step: adds primes greedily until every `on` row is covered, then drops those that became
    /// redundant.
    fn completed(&mut self, mut cover: Vec<usize>) -> Vec<usize> {
        let mut bare = self.layers(&cover).0;
        bare.toggle_range(..);
        while let Some(row) = any_member(&bare, &mut self.rng) {
            let grown = self.grown(row, &bare);
            self.add(grown);
            let merit = |prime: &usize| {
                let Prime { cost, rows, .. } = &self.primes[*prime];
                (rows.intersection_count(&bare) as f64 / *cost as f64 * (1.0 + 0.1 * self.rng.f64()), *prime)
            };
            let best = self.covering[row].iter().map(merit).max_by(|x, y| x.0.total_cmp(&y.0));
            let (_, prime) = best.expect("the grown prime covers its row");
            bare.difference_with(&self.primes[prime].rows);
            cover.push(prime);
        }
        loop {
            let (_, twice) = self.layers(&cover);
            let needless = (0..cover.len()).filter(|at| self.primes[cover[*at]].rows.is_subset(&twice));
            let Some(dearest) = needless.max_by_key(|at| self.primes[cover[*at]].cost) else { return cover };
            cover.swap_remove(dearest);
        }
    }

    /// The rows that are covered at least once, and at least twice.
    fn layers(&self, cover: &[usize]) -> (FixedBitSet, FixedBitSet) {
        let (mut once, mut twice) =
            (FixedBitSet::with_capacity(self.on.len()), FixedBitSet::with_capacity(self.on.len()));
        for prime in cover {
            let words = once.as_mut_slice().iter_mut().zip(twice.as_mut_slice());
            for ((once, twice), word) in words.zip(self.primes[*prime].rows.as_slice()) {
                *twice |= *once & word;
                *once |= word;
            }
        }
        (once, twice)
    }

    fn add(&mut self, cube: Cube) {
        if self.seen.insert(cube.clone()) {
            let mut rows = self.all_on.clone();
            cube.literals().for_each(|literal| rows.intersect_with(&self.keeps[index(literal)]));
            rows.ones().for_each(|row| self.covering[row].push(self.primes.len()));
            // A positive literal reads a little better than a negative one.
            let cost: usize = cube.literals().map(|(clause, truth)| self.weights[clause] + usize::from(!truth)).sum();
            self.primes.push(Prime { cube, cost: 1 + cost, rows });
        }
    }

    /// A prime that covers `row`: literals that rule out many `off` rows and keep many `wanted` ones, none to spare.
    fn grown(&mut self, row: usize, wanted: &FixedBitSet) -> Cube {
        let (mut remaining, mut kept) = (self.all_off.clone(), wanted.clone());
        // A low power aims at few literals, and a high one at losing no row.
        let power = [1, 2, 4, 12][self.rng.usize(..4)];
        let mut chosen = Vec::new();
        while !remaining.is_clear() {
            let merit = |literal: usize| {
                let excluded = self.excludes[literal].intersection_count(&remaining) as f64;
                let gain = excluded * (self.keeps[literal].intersection_count(&kept) as f64).powi(power);
                (gain * (0.4 + self.rng.f64()) / self.weights[literal / 2] as f64, literal)
            };
            let best = self.on[row].literals().map(index).map(merit).max_by(|x, y| x.0.total_cmp(&y.0));
            let Some((_, literal)) = best.filter(|(merit, _)| *merit > 0.0) else { return self.on[row].clone() };
            remaining.difference_with(&self.excludes[literal]);
            kept.intersect_with(&self.keeps[literal]);
            chosen.push(literal);
        }
        for literal in chosen.clone() {
            let others = || chosen.iter().filter(|other| **other != literal);
            let excluded = |word: usize| others().fold(0, |bits, other| bits | self.excludes[*other].as_slice()[word]);
            if self.all_off.as_slice().iter().enumerate().all(|(word, all)| excluded(word) == *all) {
                chosen.retain(|other| *other != literal);
            }
        }
        Cube::new(self.weights.len(), chosen.into_iter().map(|literal| (literal / 2, literal % 2 == 1)))
    }
}
