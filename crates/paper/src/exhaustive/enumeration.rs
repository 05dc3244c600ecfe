//! Enumerating the satisfiable classes of a vocabulary, each with a witness (AllSAT, with blocking clauses).
//!
//! Samples find the common classes at no cost in solver calls. Z3 is then asked for a behavior in any class
//! that is not known yet, until there is none; the 2^n valuations are never looped over.

use logic::{Behavior, Sampler, Scale, Term, shrink};
use rustc_hash::FxHashMap;
use smt::{Outcome, Solver};

use super::Scope;
use crate::simplify::Cube;

/// Clause evaluations spent on one batch of samples.
const SAMPLING_WORK: usize = 40_000;
/// Once classes times clauses passes this, classes are found only as they are needed: a total would be slow to reach.
const MOST_LITERALS_TO_SEEK: usize = 24_000;

pub struct Class {
    pub valuation: Cube,
    pub witness: Behavior,
    is_shrunk: bool,
}

pub struct Enumeration {
    pub scope: Scope,
    pub classes: Vec<Class>,
    /// Cubes with no behavior in them, learned from unsat cores.
    pub cores: Vec<Cube>,
    /// A solver that asserts only the domain, for queries about particular classes.
    pub checker: Solver,
    index: FxHashMap<Cube, usize>,
    sampler: Sampler,
    /// A solver that also asserts the negations of the first `blocked` classes, so each of its models is a new class.
    seeker: Solver,
    blocked: usize,
    /// Set once Z3 finds no new class: the cubes that it was told to pass over, and the array size that it went up to.
    completeness: Option<(Vec<Cube>, Option<usize>)>,
}

impl Enumeration {
    pub fn new(scope: Scope) -> Enumeration {
        let solver = || {
            let mut solver = Solver::new(&scope.problem.slots[..scope.width], &scope.problem.work);
            solver.assert(scope.domain.clone());
            solver
        };
        let (classes, cores, index) = Default::default();
        let sampler = Sampler::new(&scope.problem.theory, scope.problem.settings.seed);
        Enumeration {
            checker: solver(),
            seeker: solver(),
            sampler,
            scope,
            classes,
            cores,
            index,
            blocked: 0,
            completeness: None,
        }
    }

    /// Returns whether the samples met a new class.
    pub fn sample(&mut self) -> bool {
        let known = self.classes.len();
        let nodes: usize = self.scope.clauses.iter().map(|clause| clause.extent().0.div_ceil(6)).sum();
        for round in 0..(SAMPLING_WORK / nodes.max(1)).min(100 << self.scope.clauses.len().min(5)) {
            let behavior = match self.sampler.rng.usize(..=self.classes.len()) {
                class if round % 2 == 1 && class < self.classes.len() => {
                    self.sampler.nudged(&self.classes[class].witness, 0)
                }
                _ => self.sampler.behavior(self.scope.width, Scale::Small),
            };
            if behavior.longest_array() <= 5 && self.scope.domain.holds(&behavior) {
                self.add(&behavior);
            }
        }
        self.classes.len() > known
    }

    /// Whether finding every class early is worth the solver's time.
    pub fn is_small(&self) -> bool {
        self.classes.len() * self.scope.clauses.len() < MOST_LITERALS_TO_SEEK
    }

    /// A behavior a change or two from `start`.
    pub fn nearby(&mut self, start: &Behavior) -> Behavior {
        let once = self.sampler.nudged(start, 0);
        if self.sampler.rng.bool() { self.sampler.nudged(&once, 0) } else { once }
    }

    /// The class of a behavior, if it is in the domain and its class was found before.
    pub fn known_class(&self, behavior: &Behavior) -> Option<usize> {
        self.index.get(&self.valuation(behavior)?).copied().filter(|_| self.scope.domain.holds(behavior))
    }

    /// `None` if a clause takes too long to evaluate.
    pub fn valuation(&self, behavior: &Behavior) -> Option<Cube> {
        let mut cube = Cube::new(self.scope.clauses.len(), []);
        for (at, clause) in self.scope.clauses.iter().enumerate() {
            cube.set(at, Some(clause.truth(behavior)?));
        }
        Some(cube)
    }

    /// The class of a behavior of the domain.
    pub fn add(&mut self, behavior: &Behavior) -> Option<usize> {
        let valuation = self.valuation(behavior)?;
        Some(*self.index.entry(valuation.clone()).or_insert_with(|| {
            self.classes.push(Class { valuation, witness: behavior.clone(), is_shrunk: false });
            self.classes.len() - 1
        }))
    }

    pub fn formula(&self, class: usize) -> Term {
        self.classes[class].valuation.formula(&self.scope.clauses)
    }

    pub fn small_witness(&mut self, class: usize) -> Behavior {
        let Class { valuation, witness, is_shrunk } = &self.classes[class];
        if !is_shrunk {
            let formula = Term::and([self.scope.domain.clone(), valuation.formula(&self.scope.clauses)]);
            let witness = shrink(witness, &self.scope.problem.slots, &mut |behavior| formula.holds(behavior));
            self.classes[class] = Class { valuation: valuation.clone(), witness, is_shrunk: true };
        }
        self.classes[class].witness.clone()
    }

    /// `Some` once every class outside the `decided` cubes has been found. It holds the array size up to which that was
    /// shown, and the cubes that the proof needed.
    pub fn completeness(&self, decided: &[Cube]) -> Option<(Option<usize>, &[Cube])> {
        let (cubes, up_to) = self.completeness.as_ref()?;
        cubes.iter().all(|cube| decided.contains(cube)).then_some((*up_to, cubes))
    }

    /// Asks Z3 for one more class outside `decided`. Returns whether there was one, or why that is not known.
    pub fn seek(&mut self, decided: &[Cube]) -> Result<bool, smt::GaveUp> {
        if self.completeness(decided).is_some() {
            return Ok(false);
        }
        for class in self.blocked..self.classes.len() {
            self.seeker.assert(self.formula(class).negated());
        }
        self.blocked = self.classes.len();
        let outside: Vec<Term> = decided.iter().map(|cube| cube.formula(&self.scope.clauses).negated()).collect();
        match self.seeker.find(&outside) {
            Outcome::Found(witness) => match self.add(&witness.behavior) {
                Some(_) => Ok(true),
                None => Err(smt::GaveUp::Unevaluated),
            },
            Outcome::None { up_to, core, .. } => {
                self.completeness = Some((core.into_iter().map(|at| decided[at].clone()).collect(), up_to));
                Ok(false)
            }
            Outcome::Unknown(reason) => Err(reason),
        }
    }

    /// Tries up to `most` unknown valuations that are one clause away from a class.
    ///
    /// An unsatisfiable one gives a core, which eliminates every valuation that extends it.
    pub fn probe_around(&mut self, class: usize, most: usize) {
        let centre = self.classes[class].valuation.clone();
        let mut left = most;
        for (clause, truth) in centre.literals() {
            let neighbour = centre.with(clause, Some(!truth));
            if left == 0 || self.index.contains_key(&neighbour) || self.cores.iter().any(|core| core.covers(&neighbour))
            {
                continue;
            }
            left -= 1;
            match self.checker.find(&neighbour.parts(&self.scope.clauses)) {
                Outcome::Found(witness) => drop(self.add(&witness.behavior)),
                Outcome::None { up_to, core, .. } => {
                    let core =
                        Cube::new(self.scope.clauses.len(), neighbour.literals().filter(|(at, _)| core.contains(at)));
                    if up_to.is_none() {
                        self.seeker.assert(core.formula(&self.scope.clauses).negated());
                    }
                    self.cores.push(core);
                }
                Outcome::Unknown(_) => return,
            }
        }
    }
}
