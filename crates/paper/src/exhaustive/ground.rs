//! Building a formula from ground clauses, which have no hidden variable: each behavior is then in exactly one class.

use std::cmp::Reverse;

use logic::{Facts, Op, Term, guarded};
use session::{Case, Classes, Preview};

use super::decisions::{Decider, Decisions};
use super::minimised::{MinimisedFormula, Rows};
use super::{Enumeration, Learner, Progress, Scope, Turn};
use crate::evidence::{Label, Mark};
use crate::simplify::Cube;

/// Solver calls in a step that go to finding classes early, so that progress has a total.
const PROBES_PER_STEP: usize = 2;
const SEEKS_PER_STEP: usize = 6;

pub struct GroundLearner {
    pub enumeration: Enumeration,
    decider: Decider,
    minimised: MinimisedFormula,
    /// For each class, its disjunct as text, printed on first use.
    texts: Vec<Option<String>>,
    has_given_up: bool,
}

impl GroundLearner {
    pub fn new(scope: Scope) -> GroundLearner {
        let mut enumeration = Enumeration::new(scope);
        enumeration.sample();
        GroundLearner {
            enumeration,
            decider: Decider::default(),
            minimised: MinimisedFormula::default(),
            texts: Vec::new(),
            has_given_up: false,
        }
    }

    /// Finds classes until one has no verdict, or none is left. The turn is `None` in the first case, where the caller
    /// chooses the question.
    pub fn decide(&mut self, labels: &[Label]) -> (Decisions, Option<Turn>) {
        let mut decisions = self.decider.decide(&mut self.enumeration, labels);
        let cubes: Vec<Cube> = decisions.cubes.iter().map(|(cube, _)| cube.clone()).collect();
        let is_small = self.enumeration.is_small();
        if let Some(&last) = decisions.answered_classes.last()
            && is_small
            && !self.has_given_up
            && self.enumeration.completeness(&cubes).is_none()
        {
            self.enumeration.probe_around(last, PROBES_PER_STEP);
            self.has_given_up = (0..SEEKS_PER_STEP).any(|_| self.enumeration.seek(&cubes).is_err());
        }
        let mut may_sample = !is_small;
        loop {
            if decisions.by_class.len() < self.enumeration.classes.len() {
                decisions = self.decider.decide(&mut self.enumeration, labels);
            }
            let obstacle = decisions.obstacle.take();
            if obstacle.is_some() || decisions.by_class.contains(&None) {
                return (decisions, obstacle);
            }
            // Ruling out this many classes takes Z3 far longer than another batch of samples.
            if std::mem::take(&mut may_sample)
                && self.enumeration.completeness(&cubes).is_none()
                && self.enumeration.sample()
            {
                continue;
            }
            let has_skips = decisions.by_class.iter().flatten().any(|at| labels[*at].mark == Mark::Skip);
            let turn = match self.enumeration.seek(&cubes) {
                Ok(true) => continue,
                Ok(false) if !has_skips => Turn::Done,
                Err(reason) if !self.enumeration.scope.problem.settings.skip_unknown => {
                    Turn::GaveUp("\"is there a behavior outside the classes found?\"".into(), reason.into())
                }
                _ => Turn::Skipped,
            };
            return (decisions, Some(turn));
        }
    }

    /// The open class with the most true clauses: users name the conditions that they want to hold.
    pub fn next_question(&mut self, decisions: &Decisions) -> Turn {
        let open = (0..decisions.by_class.len()).filter(|class| decisions.by_class[*class].is_none());
        let chosen = open.min_by_key(|class| Reverse(self.enumeration.classes[*class].valuation.true_count()));
        chosen.map_or(Turn::Done, |class| Turn::Ask(self.enumeration.small_witness(class), Vec::new()))
    }

    pub fn count(&self, decisions: &Decisions, labels: &[Label]) -> Classes {
        let marked = |wanted: &[Mark]| {
            decisions.by_class.iter().flatten().filter(|at| wanted.contains(&labels[**at].mark)).count()
        };
        let (yes, no, skipped) = (marked(&[Mark::Yes]), marked(&[Mark::No, Mark::Free]), marked(&[Mark::Skip]));
        let cubes: Vec<Cube> = decisions.cubes.iter().map(|(cube, _)| cube.clone()).collect();
        let open = self.enumeration.classes.len() - yes - no - skipped;
        Classes { yes, no, skipped, open, complete: self.enumeration.completeness(&cubes).is_some() }
    }

    fn cases(&mut self, decisions: &Decisions, labels: &[Label]) -> Vec<Case> {
        let clauses = &self.enumeration.scope.clauses;
        let is_pre = self.enumeration.scope.width < self.enumeration.scope.problem.slots.len();
        let plain = |part: Term| match guarded(&part, &Facts::default()) {
            plain if matches!(plain.op(), Some(Op::Compare(_))) => plain,
            _ => part,
        };
        let literals: Vec<[Term; 2]> =
            clauses.iter().map(|clause| [false, true].map(|truth| plain(clause.signed(truth)))).collect();
        let text = |cube: &Cube| {
            let case = Term::and(cube.literals().map(|(at, truth)| literals[at][usize::from(truth)].clone()));
            if is_pre { case.as_requirement() } else { case }.to_string()
        };
        let case = |at: usize, formula: String| Case { answer: Some(labels[at].answer), formula };
        let cubes = || decisions.cubes.iter().filter(|(_, at)| labels[*at].mark == Mark::Yes);
        let mut cases: Vec<Case> = cubes().map(|(cube, at)| case(*at, text(cube))).collect();
        self.texts.resize(self.enumeration.classes.len(), None);
        for (class, at) in decisions.by_class.iter().enumerate().filter_map(|(class, at)| Some((class, (*at)?))) {
            let valuation = &self.enumeration.classes[class].valuation;
            if labels[at].mark == Mark::Yes && !cubes().any(|(cube, _)| cube.covers(valuation)) {
                cases.push(case(at, self.texts[class].get_or_insert_with(|| text(valuation)).clone()));
            }
        }
        cases.sort_by_key(|case| case.answer);
        cases
    }
}

impl Learner for GroundLearner {
    fn scope(&self) -> &Scope {
        &self.enumeration.scope
    }

    fn advance(&mut self, labels: &[Label]) -> Progress {
        let (decisions, turn) = self.decide(labels);
        let mut turn = turn.unwrap_or_else(|| self.next_question(&decisions));
        let cubes: Vec<Cube> = decisions.cubes.iter().map(|(cube, _)| cube.clone()).collect();
        let rows = Rows::of(&self.enumeration, &decisions, labels);
        let lines = self.minimised.lines(&mut self.enumeration, rows, matches!(turn, Turn::Done));
        // Checking the formula can turn up a class beyond the size bound, which then needs its own answer.
        if matches!(turn, Turn::Done) && decisions.by_class.len() < self.enumeration.classes.len() {
            return self.advance(labels);
        }
        if self.enumeration.scope.problem.work.cancel.is_set() {
            turn = Turn::GaveUp("this step".into(), smt::GaveUp::Cancelled.into());
        }
        let up_to = self.enumeration.completeness(&cubes).and_then(|(up_to, _)| up_to);
        let (cases, classes) = (self.cases(&decisions, labels), self.count(&decisions, labels));
        Progress { turn, is_guess: lines.is_err(), lines: lines.unwrap_or_else(|guess| guess), cases, classes, up_to }
    }

    fn preview(&mut self, labels: &[Label], next: &Label) -> Preview {
        let (Some(reason), asked_class) = (&next.reason, self.decider.class_of(&mut self.enumeration, &next.behavior))
        else {
            return Preview::default();
        };
        let decisions = self.decider.decide(&mut self.enumeration, labels);
        let reach = self.decider.reach(&mut self.enumeration, &next.behavior, reason);
        let reached = || {
            reach.witnesses.iter().zip(&decisions.by_class).enumerate().filter(|(_, (witness, _))| witness.is_some())
        };
        let marked =
            |mark: Mark| reached().filter_map(|(_, (_, at))| at.map(|at| &labels[at])).find(|label| label.mark == mark);
        let others = reached()
            .filter(|(class, _)| Some(*class) != asked_class)
            .filter_map(|(_, (witness, at))| Some((at.is_some(), witness.as_ref()?)));
        Preview {
            classes: reached().filter(|(_, (_, at))| at.is_none()).count(),
            other: others
                .min_by_key(|(is_decided, witness)| (*is_decided, witness.bulk()))
                .map(|(_, witness)| witness.clone()),
            yes_contradicts: marked(Mark::No).map(|label| label.answer),
            no_contradicts: marked(Mark::Yes).map(|label| label.answer),
        }
    }
}
