//! Building a formula from clauses with hidden variables.
//!
//! Under `exists`, "no" excludes every valuation that the behavior realises, and "yes" says only that one of
//! them is in. Questions go on until every behavior's verdict follows. `forall` is the same with the verdicts
//! swapped and the result negated. Where the user named neither, the answers choose the quantifier.

use logic::{Behavior, Hidden, Int, Name, Quantifier, Sampler, Scale, Term, shrink};
use rustc_hash::{FxHashMap, FxHashSet};
use session::{Case, Classes, Preview};
use smt::{Outcome, Solver};

use super::constraints::{Constraints, Point};
use super::formula::Formula;
use super::realised::{Realised, Valuations};
use super::{Learner, Obstacle, Progress, Scope, Turn};
use crate::evidence::{Label, Mark};
use crate::feasibility::pinned;
use crate::simplify::{Cube, factored, weight};

/// Samples at the start with one hidden variable; each more makes a sample some eight times dearer.
const SAMPLES: usize = 2_400;
/// Questions that test a quantifier that the user named.
const MOST_CHECKS: usize = 3;

pub struct HiddenLearner {
    scope: Scope,
    hidden: Hidden,
    valuations: Valuations,
    /// Candidates for questions: behaviors, each with the set of valuations that it realises.
    pool: Vec<(Behavior, Realised)>,
    sets: FxHashSet<Vec<usize>>,
    known: FxHashMap<Behavior, Option<Realised>>,
    /// Behaviors for which Z3 found no valuation that `known` lacks.
    confirmed: FxHashSet<Behavior>,
    /// Whether Z3 has ever found a valuation that evaluation missed. Every later question is then checked with Z3.
    has_missed: bool,
    /// The reasons that the pool has been given behaviors for.
    imposed: FxHashSet<Term>,
    sampler: Sampler,
    solver: Solver,
    last_formula: Option<Formula>,
}

impl HiddenLearner {
    pub fn new(scope: Scope, hidden: Hidden) -> HiddenLearner {
        let problem = &scope.problem;
        let mut solver = Solver::new(&problem.slots[..scope.width], &problem.work);
        solver.assert(scope.domain.clone());
        let (valuations, sampler) =
            (Valuations::new(&scope.clauses, &hidden.names), Sampler::new(&problem.theory, problem.settings.seed));
        let (pool, sets, known, confirmed, imposed) = Default::default();
        let samples = (SAMPLES >> (3 * (hidden.names.len() - 1))).min(4 << scope.clauses.len().min(12)).max(8) * 16
            / scope.clauses.len().max(16);
        let mut learner = HiddenLearner {
            scope,
            hidden,
            valuations,
            pool,
            sets,
            known,
            confirmed,
            has_missed: false,
            imposed,
            sampler,
            solver,
            last_formula: None,
        };
        let mut samples: Vec<Behavior> =
            (0..samples).map(|_| learner.sampler.behavior(learner.scope.width, Scale::Small)).collect();
        samples.sort_by_key(Behavior::bulk);
        samples.into_iter().for_each(|behavior| learner.add(behavior, &[]));
        learner
    }

    fn add(&mut self, behavior: Behavior, also: &[Int]) {
        if self.scope.domain.holds(&behavior)
            && let Some(realised) = self.list(&behavior, also)
            && self.sets.insert(realised.iter().map(|(valuation, _)| *valuation).collect())
        {
            self.known.insert(behavior.clone(), Some(realised.clone()));
            self.pool.push((behavior, realised));
        }
    }

    /// The valuations of `behavior`: those listed before, and those at the hidden values `also`.
    ///
    /// The pool and `known` are updated together. If their lists differed, an answer might not decide its own question,
    /// which would then be asked for ever.
    fn list(&mut self, behavior: &Behavior, also: &[Int]) -> Option<Realised> {
        let Some(Some(listed)) = self.known.get_mut(behavior) else { return self.valuations.of(behavior, also) };
        if !also.is_empty() {
            let values: Vec<Int> = listed.iter().flat_map(|(_, values)| values).chain(also).cloned().collect();
            *listed = self.valuations.of(behavior, &values)?;
            self.pool.iter_mut().filter(|(pooled, _)| pooled == behavior).for_each(|(_, old)| old.clone_from(listed));
        }
        Some(listed.clone())
    }

    fn realised(&mut self, behavior: &Behavior) -> Option<Vec<usize>> {
        if !self.known.contains_key(behavior) {
            self.known.insert(behavior.clone(), self.valuations.of(behavior, &[]));
        }
        Some(self.known[behavior].as_ref()?.iter().map(|(valuation, _)| *valuation).collect())
    }

    /// The behaviors of the pool that the reason of `label` covers, after giving the pool some.
    fn covered(&mut self, label: &Label) -> Vec<usize> {
        let Some(reason) = &label.reason else { return Vec::new() };
        if self.imposed.insert(reason.formula.clone()) {
            let imposed = self
                .pool
                .iter()
                .filter_map(|(other, _)| reason.imposed(&label.behavior, other, &self.scope.problem.slots));
            for behavior in imposed.take(400).collect::<Vec<_>>() {
                let realised = self.list(&behavior, &[]).filter(|_| self.scope.domain.holds(&behavior));
                self.pool.extend(realised.map(|realised| (behavior, realised)));
            }
        }
        (0..self.pool.len()).filter(|at| reason.formula.holds(&self.pool[*at].0)).collect()
    }

    fn constraints(&mut self, labels: &[Label]) -> Result<Constraints, Turn> {
        let mut points = Vec::new();
        for (at, label) in labels.iter().enumerate() {
            let too_large =
                || Turn::GaveUp(format!("the valuations of answer {}", label.answer + 1), Obstacle::TooManyValuations);
            let realised = self.realised(&label.behavior).ok_or_else(too_large)?;
            let is_yes = matches!(label.mark, Mark::Yes | Mark::No).then_some(label.mark == Mark::Yes);
            points.push(Point { label: at, behavior: label.behavior.clone(), is_yes, realised });
            for covered in if label.mark == Mark::Skip { Vec::new() } else { self.covered(label) } {
                let (behavior, realised) = &self.pool[covered];
                let realised = realised.iter().map(|(valuation, _)| *valuation).collect();
                points.push(Point { label: at, behavior: behavior.clone(), is_yes, realised });
            }
        }
        let spare = self.is_kind_open().then(|| points.clone());
        Constraints::of(self.hidden.kind, points, labels).or_else(|clash| {
            let dual = spare.and_then(|points| Constraints::of(self.hidden.kind.dual(), points, labels).ok());
            dual.ok_or(Turn::Clash(clash))
        })
    }

    fn is_kind_open(&self) -> bool {
        let theory = &self.scope.problem.theory;
        theory.hidden.is_none() && theory.inject.is_none()
    }

    /// Asks Z3 for a valuation that `behavior` realises and that evaluation missed. Returns whether there was one.
    ///
    /// A yes is taken to mean that one of the listed valuations is in the formula, which is sound only if none is
    /// missing.
    fn lengthen_list(&mut self, behavior: &Behavior) -> Result<bool, Obstacle> {
        if self.confirmed.contains(behavior) {
            return Ok(false);
        }
        let listed = self.realised(behavior).unwrap_or_default();
        let unlisted = self.none_of(listed.iter().map(|at| &self.valuations.all[*at]));
        let query = [pinned(&self.scope.problem.slots, behavior), unlisted];
        let witness = match self.solver.find_up_to(behavior.longest_array().next_multiple_of(3).max(3), &query) {
            Outcome::Found(witness) => witness,
            Outcome::Unknown(reason) => return Err(reason.into()),
            Outcome::None { .. } => {
                self.confirmed.insert(behavior.clone());
                return Ok(false);
            }
        };
        let values: Vec<Int> = witness.locals.into_iter().map(|(_, value)| value).collect();
        self.list(behavior, &values).filter(|longer| longer.len() > listed.len()).ok_or(Obstacle::Unlisted)?;
        self.valuations.try_always(&values);
        self.has_missed = true;
        Ok(true)
    }

    fn none_of<'a>(&self, valuations: impl IntoIterator<Item = &'a Cube>) -> Term {
        Term::and(valuations.into_iter().map(|valuation| valuation.formula(&self.scope.clauses).negated()))
    }

    /// The next question. If the formula so far accepts none of a behavior's undecided valuations, many are best, since
    /// the expected answer excludes them all. Otherwise few are best, since it then shows which one counts.
    fn choose(&mut self, constraints: &Constraints) -> Option<Turn> {
        let cubes = constraints.cover(&self.valuations.all, &self.scope.clauses.iter().map(weight).collect::<Vec<_>>());
        let open = self
            .pool
            .iter()
            .filter_map(|(behavior, realised)| Some((behavior, realised, constraints.doubt(realised)?)));
        let (behavior, realised, left) = open.min_by_key(|(_, _, left)| {
            let is_expected =
                left.iter().any(|valuation| cubes.iter().any(|cube| cube.covers(&self.valuations.all[*valuation])));
            if is_expected || cubes.is_empty() && constraints.points.len() < 2 {
                left.len() as i64
            } else {
                -(left.len() as i64)
            }
        })?;
        let start = (behavior.clone(), realised.clone());
        Some(self.question(&start, &left, |set| constraints.doubt(set).as_ref() == Some(&left)))
    }

    /// A question that tests the quantifier itself.
    ///
    /// A named quantifier gets only a few, and none in a precondition: it may be meant for the postcondition alone.
    fn check(&mut self, constraints: &Constraints, labels: &[Label]) -> Option<Turn> {
        let is_pre = self.scope.width < self.scope.problem.slots.len();
        if !self.is_kind_open() && (is_pre || constraints.foresaw_last(MOST_CHECKS, labels)) {
            return None;
        }
        let disputed = constraints.disputed(&self.pool, labels)?.clone();
        let numbers = |realised: &Realised| realised.iter().map(|(valuation, _)| *valuation).collect::<Vec<_>>();
        let all = numbers(&disputed.1);
        Some(self.question(&disputed, &all, |set| numbers(set) == all))
    }

    /// Shrinks `start` for as long as its set of valuations `serves`, and asks about that. The hidden values shown with
    /// it give one of the valuations `at_stake`.
    fn question(
        &mut self,
        start: &(Behavior, Realised),
        at_stake: &[usize],
        serves: impl Fn(&Realised) -> bool,
    ) -> Turn {
        let (domain, valuations) = (&self.scope.domain, &mut self.valuations);
        let mut best = start.1.clone();
        // A smaller behavior with a short list would be asked about in vain, and then the next one.
        let mut tries_left = if self.has_missed { 0 } else { 60 };
        let small = shrink(&start.0, &self.scope.problem.slots, &mut |smaller| {
            tries_left -= 1;
            let listed = || self.known.get(smaller).cloned().unwrap_or_else(|| valuations.of(smaller, &[]));
            let realised = (tries_left > 0 && domain.holds(smaller)).then(listed).flatten();
            realised.filter(&serves).map(|realised| best = realised).is_some()
        });
        let shown = best.into_iter().filter(|(valuation, _)| at_stake.contains(valuation));
        let values = shown.max_by_key(|(valuation, _)| self.valuations.all[*valuation].true_count());
        let values = values.map(|(_, values)| values).unwrap_or_default();
        Turn::Ask(small, self.hidden.names.iter().cloned().zip(values).collect())
    }

    /// Asks Z3 for a behavior whose verdict does not follow, and adds it and its neighbours to the pool.
    fn seek(&mut self, constraints: &Constraints) -> Outcome {
        let unexcluded = self.none_of(&constraints.off(&self.valuations.all));
        let mut query = vec![unexcluded.clone()];
        let mut lacks =
            |set: &[usize]| Term::and(set.iter().map(|valuation| self.valuations.quantified(*valuation))).negated();
        query.extend(constraints.needed.iter().map(|(set, _)| lacks(set)));
        let lacking: Vec<Term> = constraints.waived.iter().map(|(set, _)| lacks(set)).collect();
        for (copy, ((set, _), lacks)) in constraints.waived.iter().zip(lacking).enumerate() {
            // To differ from a waived set, it may also have a valuation more, at hidden values of its own.
            let more = Term::and([unexcluded.clone(), self.none_of(set.iter().map(|at| &self.valuations.all[*at]))]);
            let renamed = |e: Term, name: &Name| e.substituted(name, &Term::local(&format!("{name}'{copy}").into()));
            query.push(Term::or([lacks, self.hidden.names.iter().fold(more, renamed)]));
        }
        let outcome = self.solver.find(&query);
        if let Outcome::Found(witness) = &outcome {
            let values: Vec<Int> = witness.locals.iter().map(|(_, value)| value.clone()).collect();
            self.add(witness.behavior.clone(), &values);
            for _ in 0..(240 >> (3 * (self.hidden.names.len() - 1))) {
                let once = self.sampler.nudged(&witness.behavior, 0);
                let neighbour = if self.sampler.rng.bool() { self.sampler.nudged(&once, 0) } else { once };
                self.add(neighbour, &[]);
            }
        }
        outcome
    }

    /// The turn, the constraints unless the answers clash, and the size bound of a `Done`.
    fn turn(&mut self, labels: &[Label]) -> (Turn, Option<Constraints>, Option<usize>) {
        loop {
            let constraints = match self.constraints(labels) {
                Ok(constraints) => constraints,
                Err(Turn::Clash(exhibits)) if self.lengthen_list(&exhibits[0].behavior) == Ok(true) => continue,
                Err(turn) => return (turn, None, None),
            };
            if let Some(turn) = self.choose(&constraints).or_else(|| self.check(&constraints, labels)) {
                if let (Turn::Ask(behavior, _), true) = (&turn, self.has_missed)
                    && self.lengthen_list(behavior) == Ok(true)
                {
                    continue;
                }
                return (turn, Some(constraints), None);
            }
            let (turn, up_to) = match self.prove_complete(&constraints) {
                Ok(None) => continue,
                Ok(Some(up_to)) if constraints.skipped(labels) == 0 => (Turn::Done, up_to),
                Err(reason) if !self.scope.problem.settings.skip_unknown => {
                    (Turn::GaveUp("\"is there a behavior whose verdict does not follow yet?\"".into(), reason), None)
                }
                _ => (Turn::Skipped, None),
            };
            return (turn, Some(constraints), up_to);
        }
    }

    /// Asks Z3 to show that every behavior's verdict follows from the answers. `Ok(Some(bound))` if it does, up to that
    /// array size; `Ok(None)` if it found a new valuation or behavior instead.
    fn prove_complete(&mut self, constraints: &Constraints) -> Result<Option<Option<usize>>, Obstacle> {
        for (_, point) in &constraints.needed {
            if self.lengthen_list(&constraints.points[*point].behavior)? {
                return Ok(None);
            }
        }
        let pooled = self.pool.len();
        match self.seek(constraints) {
            Outcome::None { up_to, .. } => Ok(Some(up_to)),
            Outcome::Unknown(reason) => Err(reason.into()),
            Outcome::Found(_) => {
                let is_new = self.pool[pooled..].iter().any(|(_, realised)| constraints.doubt(realised).is_some());
                if is_new { Ok(None) } else { Err(Obstacle::Unlisted) }
            }
        }
    }
}

impl Learner for HiddenLearner {
    fn scope(&self) -> &Scope {
        &self.scope
    }

    fn advance(&mut self, labels: &[Label]) -> Progress {
        let (mut turn, constraints, up_to) = self.turn(labels);
        let Some(constraints) = constraints else {
            let lines =
                self.last_formula.as_ref().and_then(|last| last.lines.clone()).unwrap_or(vec![Term::bool(false)]);
            return Progress { turn, lines, is_guess: false, cases: Vec::new(), classes: Classes::default(), up_to };
        };
        let formula =
            Formula::of(&constraints, &self.valuations.all, &self.hidden.names, &self.scope, self.last_formula.take());
        let is_done = matches!(turn, Turn::Done);
        let misfit = is_done.then(|| formula.misfit(&constraints, &self.pool, &mut self.solver)).flatten();
        let lines = self.last_formula.insert(formula).lines.clone();
        let is_exists = constraints.kind == Quantifier::Exists;
        if is_done && lines.is_none() {
            turn = Turn::GaveUp("the range of the result's quantifier".into(), Obstacle::Unbounded);
        } else if let Some(behavior) = misfit {
            if self.lengthen_list(&behavior) == Ok(true) {
                return self.advance(labels);
            }
            let shown = self.scope.problem.theory.describe(&behavior);
            turn = Turn::GaveUp("the quantified form of the result".into(), Obstacle::WrongOn(shown));
        }
        let case = |(set, point): &(Vec<usize>, usize)| {
            let cases =
                set.iter().map(|valuation| self.valuations.all[*valuation].parts(&self.scope.clauses)).collect();
            Case {
                answer: Some(labels[constraints.points[*point].label].answer),
                formula: factored(cases).signed(is_exists).to_string(),
            }
        };
        let mut cases: Vec<Case> = constraints.needed.iter().map(case).collect();
        cases.sort_by_key(|case| case.answer);
        let open: FxHashSet<usize> =
            self.pool.iter().filter_map(|(_, realised)| constraints.doubt(realised)).flatten().collect();
        let (inside, outside) = (constraints.needed.len(), constraints.excluded.len());
        let (yes, no) = if is_exists { (inside, outside) } else { (outside, inside) };
        let skipped = constraints.skipped(labels);
        let classes = Classes { yes, no, skipped, open: open.len(), complete: matches!(turn, Turn::Done) };
        Progress { turn, lines: lines.unwrap_or(vec![Term::bool(false)]), is_guess: false, cases, classes, up_to }
    }

    fn preview(&mut self, labels: &[Label], next: &Label) -> Preview {
        let covered = self.covered(next);
        let mut contradicts = |mark: Mark| match self.constraints(&[labels, &[Label { mark, ..next.clone() }]].concat())
        {
            Err(Turn::Clash(exhibits)) => exhibits.iter().filter_map(|exhibit| exhibit.answer).min(),
            _ => None,
        };
        let (yes_contradicts, no_contradicts) = (contradicts(Mark::Yes), contradicts(Mark::No));
        let Ok(constraints) = self.constraints(labels) else { return Preview::default() };
        let open: FxHashSet<usize> =
            covered.iter().filter_map(|at| constraints.doubt(&self.pool[*at].1)).flatten().collect();
        let other = covered.iter().map(|at| &self.pool[*at].0).find(|other| **other != next.behavior).cloned();
        Preview { classes: open.len(), other, yes_contradicts, no_contradicts }
    }
}
