//! Building a formula from clauses with hidden variables.
//!
//! Under `exists`, "no" excludes every valuation that the behavior realises, and "yes" says only that one of
//! them is in. Questions go on until every behavior's verdict follows. `forall` is the same with the verdicts
//! swapped and the result negated.

use rustc_hash::{FxHashMap, FxHashSet};

use super::realised::{Realised, Valuations};
use super::{Learner, Progress, Scope, Turn};
use crate::construct::evidence::{Label, Mark};
use crate::construct::shrink::shrink;
use crate::construct::{Case, Classes, Exhibit, Preview};
use crate::language::{Behavior, Expr, Facts, Hidden, Int, Quantifier};
use crate::simplify::{Cube, factored, minimise, tidy_lines, weight};
use crate::smt::{Outcome, Solver};
use crate::vocabulary::{Sampler, Scale};

/// Samples at the start with one hidden variable; each more makes a sample some eight times dearer.
const SAMPLES: usize = 2_400;

pub struct HiddenLearner {
    scope: Scope,
    hidden: Hidden,
    valuations: Valuations,
    /// Behaviors that realise different sets.
    pool: Vec<(Behavior, Realised)>,
    sets: FxHashSet<Vec<usize>>,
    known: FxHashMap<Behavior, Option<Realised>>,
    /// The reasons that the pool has been given behaviors for.
    imposed: FxHashSet<Expr>,
    sampler: Sampler,
    solver: Solver,
    last_formula: Option<(Vec<Cube>, Option<Vec<Expr>>)>,
}

/// A behavior with a verdict, from a label or from its reason.
struct Point {
    label: usize,
    behavior: Behavior,
    /// Under `exists`, whether it was a yes.
    has_witness: bool,
    realised: Vec<usize>,
}

struct Knowledge {
    points: Vec<Point>,
    /// For each excluded valuation, the point that excludes it.
    excluded: FxHashMap<usize, usize>,
    /// Sets of which at least one valuation is in, none a superset of another, with their points.
    needed: Vec<(Vec<usize>, usize)>,
    /// Sets that were skipped or are don't-cares.
    waived: Vec<Vec<usize>>,
}

impl Knowledge {
    fn left(&self, realised: impl Iterator<Item = usize>) -> Vec<usize> {
        realised.filter(|valuation| !self.excluded.contains_key(valuation)).collect()
    }

    /// The valuations not yet excluded, if the behavior's verdict does not follow.
    fn doubt(&self, realised: &Realised) -> Option<Vec<usize>> {
        let left = self.left(realised.iter().map(|(valuation, _)| *valuation));
        let mut settled = self.needed.iter().map(|(set, _)| set).chain(&self.waived);
        (!left.is_empty() && !settled.any(|set| is_subset(set, &left))).then_some(left)
    }
}

fn is_subset(small: &[usize], large: &[usize]) -> bool {
    small.iter().all(|member| large.binary_search(member).is_ok())
}

impl HiddenLearner {
    pub fn new(scope: Scope, hidden: Hidden) -> HiddenLearner {
        let problem = &scope.problem;
        let mut solver = Solver::new(&problem.slots[..scope.width], &problem.work);
        solver.assert(scope.domain.clone());
        let (valuations, sampler) =
            (Valuations::new(&scope.clauses, &hidden.names), Sampler::new(&problem.theory, problem.settings.seed));
        let (pool, sets, known, imposed) = Default::default();
        let samples = (SAMPLES >> (3 * (hidden.names.len() - 1))).min(4 << scope.clauses.len().min(12)).max(8) * 16
            / scope.clauses.len().max(16);
        let mut learner = HiddenLearner {
            scope,
            hidden,
            valuations,
            pool,
            sets,
            known,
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
            && let Some(realised) = self.valuations.of(&behavior, also)
            && self.sets.insert(realised.iter().map(|(valuation, _)| *valuation).collect())
        {
            self.pool.push((behavior, realised));
        }
    }

    fn realised(&mut self, behavior: &Behavior) -> Option<Vec<usize>> {
        if !self.known.contains_key(behavior) {
            let pooled = self.pool.iter().find(|(pooled, _)| pooled == behavior).map(|(_, realised)| realised.clone());
            self.known.insert(behavior.clone(), pooled.or_else(|| self.valuations.of(behavior, &[])));
        }
        Some(self.known[behavior].as_ref()?.iter().map(|(valuation, _)| *valuation).collect())
    }

    /// The behaviors of the pool that the reason of `label` covers, after giving the pool some.
    fn covered(&mut self, label: &Label) -> Vec<usize> {
        let Some(reason) = &label.reason else { return Vec::new() };
        if self.imposed.insert(reason.formula.clone()) {
            let imposed =
                self.pool.iter().filter_map(|(other, _)| reason.imposed(&label.behavior, other, &self.scope.problem));
            for behavior in imposed.take(400).collect::<Vec<_>>() {
                let realised = self.valuations.of(&behavior, &[]).filter(|_| self.scope.domain.holds(&behavior));
                self.pool.extend(realised.map(|realised| (behavior, realised)));
            }
        }
        (0..self.pool.len()).filter(|at| reason.formula.holds(&self.pool[*at].0)).collect()
    }

    fn knowledge(&mut self, labels: &[Label]) -> Result<Knowledge, Turn> {
        let (mut points, mut waived) = (Vec::new(), Vec::new());
        for (at, label) in labels.iter().enumerate() {
            let too_large =
                || Turn::GaveUp(format!("the valuations of answer {}", label.answer + 1), "there are too many".into());
            let realised = self.realised(&label.behavior).ok_or_else(too_large)?;
            if matches!(label.mark, Mark::Skip | Mark::Free) {
                waived.push(realised);
                continue;
            }
            let has_witness = (label.mark == Mark::Yes) == (self.hidden.kind == Quantifier::Exists);
            points.push(Point { label: at, behavior: label.behavior.clone(), has_witness, realised });
            for covered in self.covered(label) {
                let (behavior, realised) = &self.pool[covered];
                points.push(Point {
                    label: at,
                    behavior: behavior.clone(),
                    has_witness,
                    realised: realised.iter().map(|(v, _)| *v).collect(),
                });
            }
        }
        let negative = points.iter().enumerate().filter(|(_, point)| !point.has_witness);
        let excluded =
            negative.flat_map(|(at, point)| point.realised.iter().map(move |valuation| (*valuation, at))).collect();
        let mut knowledge = Knowledge { points, excluded, needed: Vec::new(), waived: Vec::new() };
        knowledge.waived =
            waived.into_iter().map(|set| knowledge.left(set.into_iter())).filter(|set| !set.is_empty()).collect();
        let positive = knowledge.points.iter().enumerate().filter(|(_, point)| point.has_witness);
        let mut sets: Vec<(Vec<usize>, usize)> =
            positive.map(|(at, point)| (knowledge.left(point.realised.iter().copied()), at)).collect();
        sets.sort_by_key(|(set, _)| set.len());
        for (set, at) in sets {
            if set.is_empty() {
                return Err(Turn::Clash(clash(&knowledge, at, labels)));
            }
            if !knowledge.needed.iter().any(|(smaller, _)| is_subset(smaller, &set)) {
                knowledge.needed.push((set, at));
            }
        }
        Ok(knowledge)
    }

    /// Cubes that touch no excluded valuation, and a valuation of every needed set.
    fn cover(&self, knowledge: &Knowledge) -> Vec<Cube> {
        let mut excluded: Vec<usize> = knowledge.excluded.keys().copied().collect();
        excluded.sort_unstable();
        let off: Vec<Cube> = excluded.into_iter().map(|valuation| self.valuations.all[valuation].clone()).collect();
        let weights: Vec<usize> = self.scope.clauses.iter().map(weight).collect();
        let sure = knowledge.needed.iter().filter(|(set, _)| set.len() == 1);
        let mut on: Vec<Cube> = sure.map(|(set, _)| self.valuations.all[set[0]].clone()).collect();
        let mut cubes = minimise(&on, &off, &weights);
        for (set, _) in &knowledge.needed {
            let members = || set.iter().map(|valuation| &self.valuations.all[*valuation]);
            let member = members().find(|member| cubes.iter().any(|cube| cube.covers(member)));
            let Some(member) = member.or_else(|| members().max_by_key(|member| member.true_count())) else { continue };
            on.push(member.clone());
            if !cubes.iter().any(|cube| cube.covers(member)) {
                cubes.extend(minimise(std::slice::from_ref(member), &off, &weights));
            }
        }
        minimise(&on, &off, &weights)
    }

    fn lines(&mut self, cubes: &[Cube]) -> Option<Vec<Expr>> {
        if self.last_formula.as_ref().is_none_or(|(known, _)| known != cubes) {
            let body = factored(cubes.iter().map(|cube| cube.parts(&self.scope.clauses)).collect());
            let formula =
                self.valuations.quantified(self.hidden.kind, &body.signed(self.hidden.kind == Quantifier::Exists));
            self.last_formula =
                Some((cubes.to_vec(), formula.map(|formula| tidy_lines(&[formula], &Facts::of(&self.scope.domain)))));
        }
        self.last_formula.as_ref()?.1.clone()
    }

    /// Where the cover expects no witness, the largest set, since that answer excludes the most. Else the smallest.
    fn choose(&mut self, knowledge: &Knowledge, cubes: &[Cube]) -> Option<Turn> {
        let open =
            self.pool.iter().filter_map(|(behavior, realised)| Some((behavior, realised, knowledge.doubt(realised)?)));
        let (behavior, realised, left) = open.min_by_key(|(_, _, left)| {
            let is_expected =
                left.iter().any(|valuation| cubes.iter().any(|cube| cube.covers(&self.valuations.all[*valuation])));
            if is_expected || cubes.is_empty() && knowledge.points.len() < 2 {
                left.len() as i64
            } else {
                -(left.len() as i64)
            }
        })?;
        let (domain, valuations) = (&self.scope.domain, &mut self.valuations);
        let mut best = realised.clone();
        let mut tries_left = 60;
        let small = shrink(behavior, &self.scope.problem.slots, &mut |smaller| {
            tries_left -= 1;
            let realised = (tries_left > 0 && domain.holds(smaller)).then(|| valuations.of(smaller, &[])).flatten();
            realised
                .filter(|realised| knowledge.doubt(realised).as_ref() == Some(&left))
                .map(|realised| best = realised)
                .is_some()
        });
        let (_, values) = best
            .into_iter()
            .filter(|(v, _)| left.contains(v))
            .max_by_key(|(v, _)| self.valuations.all[*v].true_count())?;
        Some(Turn::Ask(small, self.hidden.names.iter().cloned().zip(values).collect()))
    }

    /// Asks Z3 for a behavior whose verdict does not follow, and adds it and its neighbours to the pool.
    fn seek(&mut self, knowledge: &Knowledge) -> Outcome {
        let clauses = &self.scope.clauses;
        let mut excluded: Vec<usize> = knowledge.excluded.keys().copied().collect();
        excluded.sort_unstable();
        let mut query = vec![Expr::and(
            excluded.iter().map(|valuation| self.valuations.all[*valuation].formula(clauses).negated()),
        )];
        for set in knowledge.needed.iter().map(|(set, _)| set).chain(&knowledge.waived) {
            match set.iter().map(|valuation| self.valuations.closed(*valuation)).collect::<Option<Vec<Expr>>>() {
                Some(realised) => query.push(Expr::and(realised).negated()),
                None => return Outcome::Unknown(UNBOUNDED.into()),
            }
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

    fn turn(&mut self, labels: &[Label]) -> (Turn, Option<Knowledge>, Option<usize>) {
        let gave_up =
            |reason: String| Turn::GaveUp("\"is there a behavior whose verdict does not follow yet?\"".into(), reason);
        loop {
            let knowledge = match self.knowledge(labels) {
                Ok(knowledge) => knowledge,
                Err(turn) => return (turn, None, None),
            };
            if let Some(turn) = self.choose(&knowledge, &self.cover(&knowledge)) {
                return (turn, Some(knowledge), None);
            }
            let pooled = self.pool.len();
            let (turn, up_to) = match self.seek(&knowledge) {
                Outcome::Found(_)
                    if self.pool[pooled..].iter().any(|(_, realised)| knowledge.doubt(realised).is_some()) =>
                {
                    continue;
                }
                Outcome::Found(_) => (gave_up("its valuations could not be listed".into()), None),
                Outcome::None { up_to, .. }
                    if knowledge.waived.is_empty() || labels.iter().all(|l| l.mark != Mark::Skip) =>
                {
                    (Turn::Done, up_to)
                }
                Outcome::Unknown(reason) if !self.scope.problem.settings.skip_unknown => (gave_up(reason), None),
                _ => (Turn::Skipped, None),
            };
            return (turn, Some(knowledge), up_to);
        }
    }
}

const UNBOUNDED: &str = "no clause bounds a hidden variable; add clauses such as `0 <= i` and `i < n`";

/// The behavior at `point`, and the one that excludes most of what it realises.
fn clash(knowledge: &Knowledge, point: usize, labels: &[Label]) -> Vec<Exhibit> {
    let realised = &knowledge.points[point].realised;
    let opposed = knowledge.points.iter().filter(|other| !other.has_witness);
    let nearest =
        opposed.max_by_key(|other| realised.iter().filter(|valuation| other.realised.contains(valuation)).count());
    let exhibit = |point: &Point| Exhibit { behavior: point.behavior.clone(), ..labels[point.label].exhibit() };
    [&knowledge.points[point]].into_iter().chain(nearest).map(exhibit).collect()
}

impl Learner for HiddenLearner {
    fn scope(&self) -> &Scope {
        &self.scope
    }

    fn advance(&mut self, labels: &[Label]) -> Progress {
        let (mut turn, knowledge, up_to) = self.turn(labels);
        let Some(knowledge) = knowledge else {
            let lines = self.last_formula.clone().and_then(|(_, lines)| lines).unwrap_or(vec![Expr::FALSE]);
            return Progress { turn, lines, cases: Vec::new(), classes: Classes::default(), up_to };
        };
        let lines = self.lines(&self.cover(&knowledge));
        let is_exists = self.hidden.kind == Quantifier::Exists;
        let fits = |lines: &Vec<Expr>| {
            let formula = Expr::and(lines.iter().cloned());
            knowledge.points.iter().all(|point| formula.holds(&point.behavior) == (point.has_witness == is_exists))
        };
        if matches!(turn, Turn::Done) && !lines.as_ref().is_some_and(fits) {
            turn = Turn::GaveUp("the range of the result's quantifier".into(), UNBOUNDED.into());
        }
        let case = |(set, point): &(Vec<usize>, usize)| {
            let cases =
                set.iter().map(|valuation| self.valuations.all[*valuation].parts(&self.scope.clauses)).collect();
            Case {
                answer: Some(labels[knowledge.points[*point].label].answer),
                formula: factored(cases).signed(is_exists).to_string(),
            }
        };
        let mut cases: Vec<Case> = knowledge.needed.iter().map(case).collect();
        cases.sort_by_key(|case| case.answer);
        let open: FxHashSet<usize> =
            self.pool.iter().filter_map(|(_, realised)| knowledge.doubt(realised)).flatten().collect();
        let (inside, outside) = (knowledge.needed.len(), knowledge.excluded.len());
        let (yes, no) = if is_exists { (inside, outside) } else { (outside, inside) };
        let skipped = labels.iter().filter(|label| label.mark == Mark::Skip).count().min(knowledge.waived.len());
        let classes = Classes { yes, no, skipped, open: open.len(), complete: matches!(turn, Turn::Done) };
        Progress { turn, lines: lines.unwrap_or(vec![Expr::FALSE]), cases, classes, up_to }
    }

    fn preview(&mut self, labels: &[Label], next: &Label) -> Preview {
        let covered = self.covered(next);
        let mut contradicts = |mark: Mark| match self.knowledge(&[labels, &[Label { mark, ..next.clone() }]].concat()) {
            Err(Turn::Clash(exhibits)) => exhibits.iter().filter_map(|exhibit| exhibit.answer).min(),
            _ => None,
        };
        let (yes_contradicts, no_contradicts) = (contradicts(Mark::Yes), contradicts(Mark::No));
        let Ok(knowledge) = self.knowledge(labels) else { return Preview::default() };
        let open: FxHashSet<usize> =
            covered.iter().filter_map(|at| knowledge.doubt(&self.pool[*at].1)).flatten().collect();
        let other = covered.iter().map(|at| &self.pool[*at].0).find(|other| **other != next.behavior).cloned();
        Preview { classes: open.len(), other, yes_contradicts, no_contradicts }
    }
}
