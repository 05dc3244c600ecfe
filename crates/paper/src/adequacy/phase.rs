//! Adequacy for one formula: a precondition, a postcondition or a predicate.

use std::rc::Rc;

use crate::exhaustive::Obstacle;
use logic::outputs::with_blank_outputs;
use logic::rewrite::tidy_lines;
use logic::{Behavior, Facts, Sampler, Term};
use rustc_hash::FxHashSet;
use session::{Classes, Exhibit, Strategy};
use smt::Outcome;

use super::beyond::{Beyond, Test};
use super::correction::Correction;
use super::suspects::Suspects;
use super::table::{Features, Group, Profile, Row};
use crate::evidence::{Label, Mark};
use crate::exhaustive::{Enumeration, GroundLearner, Scope, Turn};
use crate::feasibility::input_without_output;
use crate::simplify::{Cube, shortest};

/// Counting stops at this many literals in the enumeration, or solver calls. The count is then a lower bound.
const MOST_LITERALS_COUNTED: usize = 120_000;
const MOST_SEEKS: usize = 150;
const NUDGES_PER_CLASS: usize = 60;
const NUDGES_FOR_AN_OUTPUT: usize = 1_000;
/// Counterexamples to the corrected formula that one step may take in.
const MOST_ROUNDS: usize = 200;

pub struct Phase {
    /// Classifies by the vocabulary and the equivalence theory together, on arrays within the bound.
    pub learner: GroundLearner,
    features: Features,
    /// `None` if the equivalence theory is the same at every size.
    pub beyond: Option<Beyond>,
    /// Behaviors of decided classes on which an earlier correction turned out wrong.
    counterexamples: Vec<Behavior>,
}

/// Where a phase stands.
pub struct Standing {
    pub turn: Turn,
    pub classes: Classes,
    pub progress: f64,
    /// Each class that holds both verdicts, with two behaviors that show it.
    pub splits: Vec<(Term, Vec<Exhibit>)>,
    pub correction: Correction,
    /// Answers about longer arrays that bear out a general correction, once all such questions are answered.
    pub confirmations: usize,
    /// The formula over the corrected vocabulary.
    pub lines: Vec<Term>,
    /// The array size up to which Z3 showed that no class is missing. `None` if it showed that for all sizes.
    pub up_to: Option<usize>,
}

/// The answers, as labels for the one formula that a phase is about.
pub struct Heard {
    pub labels: Vec<Label>,
    /// Every behavior that was asked about, whatever came of it.
    pub asked: Vec<Behavior>,
    pub wants_more: bool,
}

impl Phase {
    pub fn new(scope: Scope, features: Features, beyond: Option<Beyond>) -> Phase {
        let mut learner = GroundLearner::new(scope);
        count_classes(&mut learner.enumeration);
        Phase { learner, features, beyond, counterexamples: Vec::new() }
    }

    pub fn scope(&self) -> &Scope {
        &self.learner.enumeration.scope
    }

    /// `204 classes`, or `at least 204 classes`.
    pub fn class_count(&self) -> String {
        let (enumeration, count) = (&self.learner.enumeration, self.learner.enumeration.classes.len());
        let floor = if enumeration.completeness(&[]).is_some() { "" } else { "at least " };
        format!("{floor}{count} {}", if count == 1 { "class" } else { "classes" })
    }

    pub fn advance(&mut self, heard: &Heard) -> Standing {
        let mut standing = self.attempt(heard);
        for _ in 0..MOST_ROUNDS {
            match standing {
                Ok(done) => return done,
                Err(_) => standing = self.attempt(heard),
            }
        }
        standing.unwrap_or_else(|unchecked| Standing {
            turn: Turn::GaveUp("the correction".into(), Obstacle::NewClasses),
            ..*unchecked
        })
    }

    /// An error means that the solver has added a behavior, with which to try again.
    fn attempt(&mut self, heard: &Heard) -> Result<Standing, Box<Standing>> {
        let (labels, longer): (Vec<Label>, Vec<Label>) =
            heard.labels.iter().cloned().partition(|label| self.scope().domain.holds(&label.behavior));
        let (decisions, turn) = self.learner.decide(&labels);
        let (rows, open) = self.rows(&labels, &longer, &decisions.by_class);
        let (groups, correction) = self.corrected(rows);
        let split: Vec<&Group> = groups.iter().filter(|group| group.is_split()).collect();
        let suspects = Suspects::new(&groups, &correction, &open);
        let is_guided = self.scope().problem.settings.strategy == Strategy::Guided;
        let chosen = suspects.likeliest().or_else(|| heard.wants_more.then(|| suspects.strangest()).flatten());
        let turn = match (turn, chosen) {
            (Some(turn), _) => turn,
            (None, Some(class)) => Turn::Ask(self.learner.enumeration.small_witness(class), Vec::new()),
            (None, None) if is_guided => Turn::Done,
            (None, None) => self.learner.next_question(&decisions),
        };
        let is_final = matches!(turn, Turn::Done | Turn::Skipped);
        let correction = if is_final { correction.tidied() } else { correction };
        let classes = self.learner.count(&decisions, &labels);
        let (done, left) = match is_guided {
            true => (labels.len(), suspects.questions_left()),
            false => (classes.yes + classes.no, classes.open + classes.skipped + usize::from(!classes.complete)),
        };
        let shown = |group: &&Group| (group.class().formula(self.features.vocabulary()), group.exhibits());
        let cubes: Vec<Cube> = decisions.cubes.iter().map(|(cube, _)| cube.clone()).collect();
        let mut standing = Standing {
            turn,
            classes,
            progress: done as f64 / (done + left).max(1) as f64,
            splits: split.iter().map(shown).collect(),
            confirmations: 0,
            lines: self.formula(&groups, &correction),
            up_to: self.learner.enumeration.completeness(&cubes).and_then(|(up_to, _)| up_to),
            correction,
        };
        if !is_final {
            return Ok(standing);
        }
        match self.counterexample(&standing, &groups, &labels, &decisions.by_class, &decisions.cubes) {
            Outcome::Found(witness) => {
                self.learner.enumeration.add(&witness.behavior);
                self.counterexamples.push(witness.behavior);
                return Err(standing.into());
            }
            Outcome::Unknown(reason) if !self.scope().problem.settings.skip_unknown => {
                standing.turn =
                    Turn::GaveUp("\"does the corrected vocabulary fit every answer?\"".into(), reason.into());
                return Ok(standing);
            }
            Outcome::Unknown(_) => standing.turn = Turn::Skipped,
            Outcome::None { .. } => {}
        }
        if let Some(class) = self.missing_output(&standing.lines, &open) {
            standing.turn = Turn::Ask(self.learner.enumeration.small_witness(class), Vec::new());
        } else if let Some(beyond) = self.beyond.as_mut().filter(|_| standing.correction.is_general) {
            match beyond.test(self.features.vocabulary(), &split, &standing.correction, &heard.asked) {
                Test::Ask(behavior) => standing.turn = Turn::Ask(behavior, Vec::new()),
                Test::Confirmed(answers) => standing.confirmations = answers,
            }
        }
        Ok(standing)
    }

    /// An open class with an output for an input that `lines` leave with none. A yes is likely to hide among those.
    fn missing_output(&mut self, lines: &[Term], open: &[(usize, Rc<Profile>)]) -> Option<usize> {
        let Scope { problem, domain, width, .. } = self.scope().clone();
        if open.is_empty() || width == problem.inputs {
            return None;
        }
        let pre = Term::and(domain.conjuncts().iter().filter(|part| part.within(problem.inputs)).cloned());
        let input = input_without_output(&problem.theory, &pre, &Term::and(lines.iter().cloned()), &[], &problem.work)?;
        let mut sampler = Sampler::new(&problem.theory, problem.settings.seed);
        let start = with_blank_outputs(&problem.slots, input);
        let mut reached = FxHashSet::default();
        let mut behavior = start.clone();
        for step in 0..NUDGES_FOR_AN_OUTPUT {
            behavior = sampler.nudged(if step % 8 == 0 { &start } else { &behavior }, problem.inputs);
            reached.extend(domain.holds(&behavior).then(|| self.learner.enumeration.valuation(&behavior)).flatten());
        }
        let classes = &self.learner.enumeration.classes;
        let suspects = open.iter().filter(|(class, _)| reached.contains(&classes[*class].valuation));
        suspects.max_by_key(|(_, profile)| profile.truths.count_ones(..)).map(|(class, _)| *class)
    }

    /// The rows, with the answered behaviors first, and the open classes.
    fn rows(
        &mut self,
        labels: &[Label],
        longer: &[Label],
        by_class: &[Option<usize>],
    ) -> (Vec<Row>, Vec<(usize, Rc<Profile>)>) {
        let Phase { learner: GroundLearner { enumeration, .. }, features, counterexamples, beyond } = self;
        let longer =
            longer.iter().filter(|label| beyond.as_ref().is_some_and(|beyond| beyond.domain.holds(&label.behavior)));
        let row = |profile, label: &Label, was_asked, is_long| Row {
            profile,
            mark: label.mark,
            answer: label.answer,
            was_asked,
            is_long,
        };
        let asked = labels.iter().map(|label| (label, false)).chain(longer.map(|label| (label, true)));
        let mut rows: Vec<Row> =
            asked.map(|(label, is_long)| row(features.profile(&label.behavior), label, true, is_long)).collect();
        let found: Vec<_> =
            counterexamples.iter().filter_map(|behavior| Some((enumeration.add(behavior)?, behavior))).collect();
        let mut open = Vec::new();
        for (class, behavior) in enumeration.classes.iter().map(|class| &class.witness).enumerate().chain(found) {
            match by_class.get(class).copied().flatten().map(|at| &labels[at]) {
                Some(label) if label.behavior == *behavior => {}
                Some(label) => rows.push(row(features.profile(behavior), label, false, false)),
                None => open.push((class, features.profile(behavior))),
            }
        }
        (rows, open)
    }

    /// A correction that holds only at the bound has no use for the longer rows.
    fn corrected(&self, rows: Vec<Row>) -> (Vec<Group>, Correction) {
        let groups = Group::all(rows.iter().cloned());
        let split: Vec<&Group> = groups.iter().filter(|group| group.is_split()).collect();
        if let Some(correction) = Correction::general(&self.features, &split) {
            return (groups, correction);
        }
        let groups = Group::all(rows.into_iter().filter(|row| !row.is_long));
        let split: Vec<&Group> = groups.iter().filter(|group| group.is_split()).collect();
        let correction = Correction::at_bound(&self.features, &split, self.scope().problem.inputs);
        (groups, correction)
    }

    fn formula(&self, groups: &[Group], correction: &Correction) -> Vec<Term> {
        let clauses = [self.features.vocabulary(), &correction.clauses].concat();
        let valuations = |mark: Mark| {
            let valuation = |row: &Row| {
                let added = correction.clauses.iter().map(|clause| clause.holds(&row.profile.behavior));
                Cube::new(clauses.len(), row.profile.class.literals().map(|(_, truth)| truth).chain(added).enumerate())
            };
            let mut cubes: Vec<Cube> = groups.iter().flat_map(|group| group.marked(mark)).map(valuation).collect();
            cubes.sort();
            cubes.dedup();
            cubes
        };
        let lines = shortest(&valuations(Mark::Yes), &valuations(Mark::No), &clauses, self.scope().problem.inputs);
        if correction.is_general { tidy_lines(&lines, &Facts::default()) } else { lines }
    }

    /// Asks Z3 for a behavior that the table of known verdicts misses: one of a decided class that the corrected
    /// formula gets wrong, or one in a class of the vocabulary that has no row.
    fn counterexample(
        &mut self,
        standing: &Standing,
        groups: &[Group],
        labels: &[Label],
        by_class: &[Option<usize>],
        cubes: &[(Cube, usize)],
    ) -> Outcome {
        let enumeration = &mut self.learner.enumeration;
        let decided = |mark: Mark| {
            let classes =
                enumeration.classes.iter().zip(by_class).filter_map(|(class, at)| Some((&class.valuation, (*at)?)));
            let marked =
                classes.chain(cubes.iter().map(|(cube, at)| (cube, *at))).filter(|(_, at)| labels[*at].mark == mark);
            Term::or(marked.map(|(cube, _)| cube.formula(&enumeration.scope.clauses)))
        };
        let formula = Term::and(standing.lines.iter().cloned());
        let is_wrong = Term::or([
            Term::and([formula.clone(), decided(Mark::No)]),
            Term::and([formula.negated(), decided(Mark::Yes)]),
        ]);
        let known = Term::or(groups.iter().map(|group| group.class().formula(self.features.vocabulary())));
        let query = Term::or([is_wrong, known.negated()]);
        enumeration.checker.find(&[query])
    }
}

/// Small changes to known witnesses find most classes far more cheaply than the solver, which finds the rest.
fn count_classes(enumeration: &mut Enumeration) {
    let problem = enumeration.scope.problem.clone();
    let mut sampler = Sampler::new(&problem.theory, problem.settings.seed);
    let most_classes = MOST_LITERALS_COUNTED / enumeration.scope.clauses.len().max(1);
    let mut explored = 0;
    for _ in 0..MOST_SEEKS {
        while explored < enumeration.classes.len() {
            if enumeration.classes.len() >= most_classes || problem.work.cancel.is_set() {
                return;
            }
            let start = enumeration.classes[explored].witness.clone();
            let mut behavior = start.clone();
            for step in 0..NUDGES_PER_CLASS {
                behavior = sampler.nudged(if step % 3 == 0 { &start } else { &behavior }, 0);
                if enumeration.scope.domain.holds(&behavior) {
                    enumeration.add(&behavior);
                }
            }
            explored += 1;
        }
        if enumeration.seek(&[]) != Ok(true) {
            return;
        }
    }
}
