//! Two-level minimisation: few literals that cover the `on` rows and touch no `off` row.
//!
//! Whatever is in neither list is a don't-care. Each `on` row is grown into several primes, and a cheap cover
//! of the primes is found greedily and improved by tearing out a part and covering it again.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::{Bits, Cube};

/// Word operations for growing primes, and rounds of improvement for each cube of the cover.
const GROWTH_WORK: usize = 60_000_000;
const ROUNDS_PER_CUBE: usize = 30;

struct Prime {
    cube: Cube,
    cost: usize,
    rows: Vec<usize>,
}

struct Table<'a> {
    on: &'a [Cube],
    weights: &'a [usize],
    /// By literal (`2 * clause + truth`): the `on` rows that have it, and the `off` rows that it rules out.
    keeps: Vec<Bits>,
    excludes: Vec<Bits>,
    all_off: Bits,
}

/// `weights` gives each clause's cost as a literal. An `on` row that meets an `off` row is kept as it is.
pub fn minimise(on: &[Cube], off: &[Cube], weights: &[usize]) -> Vec<Cube> {
    let rows_with = |rows: &[Cube], literal: usize| {
        Bits::from_fn(rows.len(), |row| rows[row].truth(literal / 2) == Some(literal % 2 == 1))
    };
    let keeps = (0..2 * weights.len()).map(|literal| rows_with(on, literal)).collect();
    let excludes = (0..2 * weights.len()).map(|literal| rows_with(off, literal ^ 1)).collect();
    let table = Table { on, weights, keeps, excludes, all_off: Bits::full(off.len()) };
    let mut rng = Rng::with_seed(0);
    let primes = table.primes(&mut rng);
    let mut cubes: Vec<Cube> =
        cheapest_cover(&primes, on.len(), &mut rng).into_iter().map(|at| primes[at].cube.clone()).collect();
    cubes.sort_by_key(|cube| cube.literals().map(|(clause, truth)| (clause, !truth)).collect::<Vec<_>>());
    cubes
}

impl Table<'_> {
    fn primes(&self, rng: &mut Rng) -> Vec<Prime> {
        let work_each = 8 * self.weights.len() * (self.all_off.0.len() + self.on.len() / 64 + 8);
        let tries = (GROWTH_WORK / work_each.max(1)).clamp(1, 12 * self.on.len().max(1));
        let (mut primes, mut seen) = (Vec::new(), FxHashSet::default());
        let mut uncovered = Bits::full(self.on.len());
        let (mut attempt, mut stale) = (0, 0);
        // Every row is covered first. Then random rows give alternatives, while new ones still turn up.
        while !self.on.is_empty() && (!uncovered.is_empty() || (attempt < tries && stale < 60)) {
            let first = uncovered.members().next();
            let cube = self.grown(first.unwrap_or_else(|| rng.usize(..self.on.len())), first.is_none(), rng);
            (attempt, stale) = (attempt + 1, stale + 1);
            if seen.insert(cube.clone()) {
                let rows = cube
                    .literals()
                    .fold(Bits::full(self.on.len()), |rows, literal| rows.and(&self.keeps[index(literal)]));
                uncovered = uncovered.without(&rows);
                // A positive literal reads a little better than a negative one.
                let cost = 1 + cube
                    .literals()
                    .map(|(clause, truth)| self.weights[clause] + usize::from(!truth))
                    .sum::<usize>();
                primes.push(Prime { cube, cost, rows: rows.members().collect() });
                stale = 0;
            }
        }
        primes
    }

    /// A prime that covers `row`: literals that rule out many `off` rows and keep many `on` rows, none to spare.
    fn grown(&self, row: usize, is_random: bool, rng: &mut Rng) -> Cube {
        let literals: Vec<usize> = self.on[row].literals().map(index).collect();
        let (mut remaining, mut kept) = (self.all_off.clone(), Bits::full(self.on.len()));
        let mut chosen = Vec::new();
        while !remaining.is_empty() {
            let merit = |literal: &usize| {
                let gain = (self.excludes[*literal].shared(&remaining) * self.keeps[*literal].shared(&kept)) as f64;
                (gain * if is_random { 0.2 + rng.f64() } else { 1.0 } / self.weights[literal / 2] as f64, *literal)
            };
            let best = literals.iter().map(merit).reduce(|best, next| if next.0 > best.0 { next } else { best });
            let Some((_, literal)) = best.filter(|(merit, _)| *merit > 0.0) else { return self.on[row].clone() };
            (remaining, kept) = (remaining.without(&self.excludes[literal]), kept.and(&self.keeps[literal]));
            chosen.push(literal);
        }
        for literal in chosen.clone() {
            let others = chosen.iter().filter(|other| **other != literal);
            if others
                .fold(self.all_off.clone(), |remaining, other| remaining.without(&self.excludes[*other]))
                .is_empty()
            {
                chosen.retain(|other| *other != literal);
            }
        }
        Cube::new(self.weights.len(), chosen.into_iter().map(|literal| (literal / 2, literal % 2 == 1)))
    }
}

fn index((clause, truth): (usize, bool)) -> usize {
    2 * clause + usize::from(truth)
}

/// A set of primes, with how many of them cover each row.
struct Cover<'a> {
    primes: &'a [Prime],
    covering: Vec<Vec<usize>>,
    is_chosen: Vec<bool>,
    counts: Vec<u32>,
    cost: usize,
    /// Flips since the last accepted cover.
    changes: Vec<usize>,
}

fn cheapest_cover(primes: &[Prime], rows: usize, rng: &mut Rng) -> Vec<usize> {
    let mut covering = vec![Vec::new(); rows];
    primes.iter().enumerate().for_each(|(at, prime)| prime.rows.iter().for_each(|row| covering[*row].push(at)));
    let mut cover = Cover {
        primes,
        covering,
        is_chosen: vec![false; primes.len()],
        counts: vec![0; rows],
        cost: 0,
        changes: Vec::new(),
    };
    cover.complete((0..rows).collect(), rng);
    let size = cover.is_chosen.iter().filter(|is_chosen| **is_chosen).count();
    for _ in 0..if primes.len() > size { ROUNDS_PER_CUBE * size } else { 0 } {
        cover.changes.clear();
        let before = cover.cost;
        let neighbours = &primes[rng.usize(..primes.len())].rows;
        let mut bare = Vec::new();
        for _ in 0..3 {
            let row = neighbours[rng.usize(..neighbours.len())];
            for prime in cover.chosen_over(row) {
                cover.flip(prime);
                bare.extend(&primes[prime].rows);
            }
        }
        cover.complete(bare, rng);
        if cover.cost > before {
            std::mem::take(&mut cover.changes).into_iter().for_each(|prime| cover.flip(prime));
        }
    }
    (0..primes.len()).filter(|prime| cover.is_chosen[*prime]).collect()
}

impl Cover<'_> {
    fn flip(&mut self, prime: usize) {
        self.is_chosen[prime] ^= true;
        let Prime { cost, rows, .. } = &self.primes[prime];
        if self.is_chosen[prime] {
            self.cost += cost;
            rows.iter().for_each(|row| self.counts[*row] += 1);
        } else {
            self.cost -= cost;
            rows.iter().for_each(|row| self.counts[*row] -= 1);
        }
        self.changes.push(prime);
    }

    fn chosen_over(&self, row: usize) -> Vec<usize> {
        self.covering[row].iter().copied().filter(|prime| self.is_chosen[*prime]).collect()
    }

    /// Covers `rows`, those with the fewest options first, and drops the primes that this makes needless.
    fn complete(&mut self, mut rows: Vec<usize>, rng: &mut Rng) {
        rows.retain(|row| self.counts[*row] == 0);
        rng.shuffle(&mut rows);
        rows.sort_by_key(|row| self.covering[*row].len() / 2);
        let mut overlapped = Vec::new();
        for row in rows {
            if self.counts[row] > 0 {
                continue;
            }
            let merit = |prime: &usize| {
                let Prime { cost, rows, .. } = &self.primes[*prime];
                (
                    rows.iter().filter(|row| self.counts[**row] == 0).count() as f64 / *cost as f64
                        * (1.0 + 0.1 * rng.f64()),
                    *prime,
                )
            };
            if let Some((_, prime)) = self.covering[row].iter().map(merit).max_by(|x, y| x.0.total_cmp(&y.0)) {
                overlapped.extend(
                    self.primes[prime]
                        .rows
                        .iter()
                        .filter(|row| self.counts[**row] == 1)
                        .flat_map(|row| self.chosen_over(*row)),
                );
                self.flip(prime);
            }
        }
        overlapped.sort_by_key(|prime| (std::cmp::Reverse(self.primes[*prime].cost), *prime));
        overlapped.dedup();
        for prime in overlapped {
            if self.is_chosen[prime] && self.primes[prime].rows.iter().all(|row| self.counts[*row] > 1) {
                self.flip(prime);
            }
        }
    }
}
