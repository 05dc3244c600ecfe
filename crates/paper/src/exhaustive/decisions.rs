//! Which classes the labels decide, directly or through a partial assignment.
//!
//! Selected values decide a class only if it holds a behavior with those values. Selected clauses decide every
//! class that agrees on them.

use logic::{Behavior, Term, Var};
use rustc_hash::FxHashMap;
use session::Part;
use smt::Outcome;

use super::{Enumeration, Turn};
use crate::evidence::{Label, Mark, Reason};
use crate::simplify::Cube;

const SAMPLES_PER_CLASS: usize = 40;
const MOST_SAMPLES: usize = 3_000;

#[derive(Default)]
pub struct Decisions {
    /// By class: the index of the label that decides it.
    pub by_class: Vec<Option<usize>>,
    /// Cubes that are decided whole, with their labels.
    pub cubes: Vec<(Cube, usize)>,
    pub obstacle: Option<Turn>,
    /// The class of each label, in order.
    pub answered_classes: Vec<usize>,
}

/// The classes that one partial assignment decides.
pub struct Reach {
    /// The clauses that the selection fixes.
    pub fixed: Cube,
    /// Whether it reaches every class that agrees with `fixed`.
    pub is_whole: bool,
    /// For the first classes of the enumeration: a behavior in the class that meets the reason.
    pub witnesses: Vec<Option<Behavior>>,
}

#[derive(Default)]
pub struct Decider {
    classes: FxHashMap<Behavior, Option<usize>>,
    reaches: FxHashMap<Term, Reach>,
}

impl Decider {
    pub fn class_of(&mut self, enumeration: &mut Enumeration, behavior: &Behavior) -> Option<usize> {
        if !self.classes.contains_key(behavior) {
            self.classes.insert(behavior.clone(), enumeration.add(behavior));
        }
        self.classes[behavior]
    }

    pub fn decide(&mut self, enumeration: &mut Enumeration, labels: &[Label]) -> Decisions {
        let label_classes: Vec<Option<usize>> =
            labels.iter().map(|label| self.class_of(enumeration, &label.behavior)).collect();
        let reasons = || {
            labels
                .iter()
                .enumerate()
                .filter(|(_, label)| label.mark != Mark::Skip)
                .filter_map(|(at, label)| Some((at, label.reason.as_ref()?)))
        };
        let mut decisions =
            Decisions { answered_classes: label_classes.iter().flatten().copied().collect(), ..Decisions::default() };
        for (at, reason) in reasons() {
            let reach = self.reach(enumeration, &labels[at].behavior, reason);
            decisions.cubes.extend(reach.is_whole.then(|| (reach.fixed.clone(), at)));
        }
        overlaps(enumeration, &decisions.cubes, labels);
        decisions.by_class = vec![None; enumeration.classes.len()];
        // For each class, the behavior through which it was decided, to show in a clash.
        let mut shown: Vec<Option<&Behavior>> = vec![None; enumeration.classes.len()];
        for (at, reason) in reasons() {
            self.reach(enumeration, &labels[at].behavior, reason);
        }
        let direct =
            label_classes.iter().enumerate().filter_map(|(at, class)| Some(((*class)?, at, &labels[at].behavior)));
        let reached = reasons().flat_map(|(at, reason)| {
            let witnesses = self.reaches[&reason.formula].witnesses.iter().enumerate();
            witnesses.filter_map(move |(class, witness)| Some((class, at, witness.as_ref()?)))
        });
        for (class, at, behavior) in direct.chain(reached) {
            let earlier = decisions.by_class[class];
            match (earlier.map(|earlier| labels[earlier].mark), labels[at].mark) {
                (Some(Mark::Yes), Mark::No) | (Some(Mark::No), Mark::Yes) if decisions.obstacle.is_none() => {
                    let pair = earlier.zip(shown[class]).into_iter().chain([(at, behavior)]);
                    decisions.obstacle =
                        Some(Turn::Clash(pair.map(|(at, behavior)| labels[at].exhibit_through(behavior)).collect()));
                }
                (None | Some(Mark::Skip), _) | (Some(Mark::Free), Mark::Yes | Mark::No) => {
                    (decisions.by_class[class], shown[class]) = (Some(at), Some(behavior));
                }
                _ => {}
            }
        }
        if let Some(at) = label_classes.iter().position(Option::is_none) {
            let query = format!("the class of answer {}", labels[at].answer + 1);
            decisions.obstacle = Some(Turn::GaveUp(query, smt::GaveUp::Unevaluated.into()));
        }
        decisions
    }

    /// The classes that `reason`, given for the behavior `source`, decides among all that are found so far.
    pub fn reach(&mut self, enumeration: &mut Enumeration, source: &Behavior, reason: &Reason) -> &Reach {
        let reach = self.reaches.entry(reason.formula.clone()).or_insert_with(|| fixed_by(enumeration, source, reason));
        let known = reach.witnesses.len();
        let candidates: Vec<usize> = (known..enumeration.classes.len())
            .filter(|class| reach.fixed.covers(&enumeration.classes[*class].valuation))
            .collect();
        reach.witnesses.resize(enumeration.classes.len(), None);
        let mut unsure = Vec::new();
        for class in candidates {
            let witness = &enumeration.classes[class].witness;
            let is_in_class = |behavior: &Behavior| enumeration.known_class(behavior) == Some(class);
            let imposed = reason.imposed(source, witness, &enumeration.scope.problem.slots).filter(is_in_class);
            reach.witnesses[class] = imposed.or_else(|| reach.is_whole.then(|| witness.clone()));
            unsure.extend(reach.witnesses[class].is_none().then_some(class));
        }
        if unsure.is_empty() {
            return reach;
        }
        // A sample costs a thousandth of a solver call, and those near a known witness reach most of the classes.
        let mut starts: Vec<Behavior> = [source].into_iter().chain(reach.witnesses.iter().flatten()).cloned().collect();
        for round in 0..(SAMPLES_PER_CLASS * unsure.len()).min(MOST_SAMPLES) {
            let near = enumeration.nearby(&starts[round % starts.len()]);
            let Some(behavior) = reason.imposed(source, &near, &enumeration.scope.problem.slots) else { continue };
            if let Some(class) = enumeration.known_class(&behavior).filter(|class| unsure.contains(class)) {
                unsure.retain(|other| *other != class);
                reach.witnesses[class] = Some(behavior.clone());
                starts.push(behavior);
            }
        }
        // If Z3 cannot tell, the class stays open and is asked about, which is safe.
        while !unsure.is_empty() {
            let any = Term::or(unsure.iter().map(|class| enumeration.formula(*class)));
            let Outcome::Found(witness) = enumeration.checker.find(&[reason.formula.clone(), any]) else { break };
            let Some(class) = enumeration.add(&witness.behavior).filter(|class| unsure.contains(class)) else { break };
            reach.witnesses[class] = Some(witness.behavior);
            unsure.retain(|other| *other != class);
        }
        reach
    }
}

/// Adds a class that cubes with opposite verdicts share, so that the clash is seen.
fn overlaps(enumeration: &mut Enumeration, cubes: &[(Cube, usize)], labels: &[Label]) {
    let with_mark = |mark: Mark| cubes.iter().filter(move |(_, at)| labels[*at].mark == mark).map(|(cube, _)| cube);
    let any = |mark: Mark| Term::or(with_mark(mark).map(|cube| cube.formula(&enumeration.scope.clauses)));
    if with_mark(Mark::Yes).any(|yes| with_mark(Mark::No).any(|no| yes.meets(no)))
        && let Outcome::Found(witness) = enumeration.checker.find(&[any(Mark::Yes), any(Mark::No)])
    {
        enumeration.add(&witness.behavior);
    }
}

fn fixed_by(enumeration: &Enumeration, source: &Behavior, reason: &Reason) -> Reach {
    let clauses = &enumeration.scope.clauses;
    let is_given = |var: &Var| reason.parts.contains(&Part::Whole(var.clone()));
    let is_claimed = |clause: &Term| reason.claims.iter().any(|claim| claim == clause || claim.negated() == *clause);
    let is_fixed = |clause: &Term| is_claimed(clause) || clause.vars().into_iter().all(is_given);
    let fixed = clauses
        .iter()
        .enumerate()
        .filter(|(_, clause)| is_fixed(clause))
        .map(|(at, clause)| (at, clause.holds(source)));
    // Values that no open clause reads can be put into any behavior without changing its class.
    let is_apart =
        |clause: &Term| clause.vars().iter().all(|var| reason.parts.iter().all(|part| part.var().name != var.name));
    let is_whole = reason.claims.iter().all(|claim| clauses.contains(claim) || clauses.contains(&claim.negated()))
        && clauses.iter().all(|clause| clause.vars().into_iter().all(is_given) || is_apart(clause))
        && is_apart(&enumeration.scope.domain);
    Reach { fixed: Cube::new(clauses.len(), fixed), is_whole, witnesses: Vec::new() }
}
