//! Building a formula from clauses with no hidden variables: each behavior is in exactly one class.

use std::cmp::Reverse;

use logic::{Facts, Op, Term, guarded};
use session::{Case, Classes, Preview};

use super::decisions::{Decider, Decisions};
use super::live::{LiveFormula, Rows};
use super::{Census, Learner, Progress, Scope, Turn};
use crate::evidence::{Label, Mark};
use crate::simplify::Cube;

/// Solver calls in a step that go to finding classes early, so that progress has a total.
const PROBES_PER_STEP: usize = 2;
const SEEKS_PER_STEP: usize = 6;

pub struct Closed {
    pub census: Census,
    decider: Decider,
    live: LiveFormula,
    /// By class, its disjunct as text.
    texts: Vec<Option<String>>,
    has_given_up: bool,
}

impl Closed {
    pub fn new(scope: Scope) -> Closed {
        let mut census = Census::new(scope);
        census.sample();
        Closed {
            census,
            decider: Decider::default(),
            live: LiveFormula::default(),
            texts: Vec::new(),
            has_given_up: false,
        }
    }

    /// The decisions, once the census has an open class or can have none. The turn is `None` in the first case.
    pub fn decide(&mut self, labels: &[Label]) -> (Decisions, Option<Turn>) {
        let mut decisions = self.decider.decide(&mut self.census, labels);
        let cubes: Vec<Cube> = decisions.cubes.iter().map(|(cube, _)| cube.clone()).collect();
        let is_small = self.census.is_small();
        if let Some(&last) = decisions.answered_classes.last()
            && is_small
            && !self.has_given_up
            && self.census.closure(&cubes).is_none()
        {
            self.census.probe_around(last, PROBES_PER_STEP);
            self.has_given_up = (0..SEEKS_PER_STEP).any(|_| self.census.seek(&cubes).is_err());
        }
        let mut may_sample = !is_small;
        loop {
            if decisions.by_class.len() < self.census.classes.len() {
                decisions = self.decider.decide(&mut self.census, labels);
            }
            let obstacle = decisions.obstacle.take();
            if obstacle.is_some() || decisions.by_class.contains(&None) {
                return (decisions, obstacle);
            }
            // Ruling out this many classes takes Z3 far longer than another batch of samples.
            if std::mem::take(&mut may_sample) && self.census.closure(&cubes).is_none() && self.census.sample() {
                continue;
            }
            let has_skips = decisions.by_class.iter().flatten().any(|at| labels[*at].mark == Mark::Skip);
            let turn = match self.census.seek(&cubes) {
                Ok(true) => continue,
                Ok(false) if !has_skips => Turn::Done,
                Err(reason) if !self.census.scope.problem.settings.skip_unknown => {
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
        let chosen = open.min_by_key(|class| Reverse(self.census.classes[*class].valuation.true_count()));
        chosen.map_or(Turn::Done, |class| Turn::Ask(self.census.small_witness(class), Vec::new()))
    }

    pub fn count(&self, decisions: &Decisions, labels: &[Label]) -> Classes {
        let marked = |wanted: &[Mark]| {
            decisions.by_class.iter().flatten().filter(|at| wanted.contains(&labels[**at].mark)).count()
        };
        let (yes, no, skipped) = (marked(&[Mark::Yes]), marked(&[Mark::No, Mark::Free]), marked(&[Mark::Skip]));
        let cubes: Vec<Cube> = decisions.cubes.iter().map(|(cube, _)| cube.clone()).collect();
        let open = self.census.classes.len() - yes - no - skipped;
        Classes { yes, no, skipped, open, complete: self.census.closure(&cubes).is_some() }
    }

    fn cases(&mut self, decisions: &Decisions, labels: &[Label]) -> Vec<Case> {
        let clauses = &self.census.scope.clauses;
        let is_pre = self.census.scope.width < self.census.scope.problem.slots.len();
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
        self.texts.resize(self.census.classes.len(), None);
        for (class, at) in decisions.by_class.iter().enumerate().filter_map(|(class, at)| Some((class, (*at)?))) {
            let valuation = &self.census.classes[class].valuation;
            if labels[at].mark == Mark::Yes && !cubes().any(|(cube, _)| cube.covers(valuation)) {
                cases.push(case(at, self.texts[class].get_or_insert_with(|| text(valuation)).clone()));
            }
        }
        cases.sort_by_key(|case| case.answer);
        cases
    }
}

impl Learner for Closed {
    fn scope(&self) -> &Scope {
        &self.census.scope
    }

    fn advance(&mut self, labels: &[Label]) -> Progress {
        let (decisions, turn) = self.decide(labels);
        let mut turn = turn.unwrap_or_else(|| self.next_question(&decisions));
        let cubes: Vec<Cube> = decisions.cubes.iter().map(|(cube, _)| cube.clone()).collect();
        let rows = Rows::of(&self.census, &decisions, labels);
        let lines = self.live.lines(&mut self.census, rows, matches!(turn, Turn::Done));
        // Checking the formula can turn up a class beyond the size bound, which then needs its own answer.
        if matches!(turn, Turn::Done) && decisions.by_class.len() < self.census.classes.len() {
            return self.advance(labels);
        }
        if self.census.scope.problem.work.cancel.is_set() {
            turn = Turn::GaveUp("this step".into(), smt::GaveUp::Cancelled.into());
        }
        let up_to = self.census.closure(&cubes).and_then(|(up_to, _)| up_to);
        let (cases, classes) = (self.cases(&decisions, labels), self.count(&decisions, labels));
        Progress { turn, is_guess: lines.is_err(), lines: lines.unwrap_or_else(|guess| guess), cases, classes, up_to }
    }

    fn preview(&mut self, labels: &[Label], next: &Label) -> Preview {
        let (Some(reason), own) = (&next.reason, self.decider.class_of(&mut self.census, &next.behavior)) else {
            return Preview::default();
        };
        let decisions = self.decider.decide(&mut self.census, labels);
        let reach = self.decider.reach(&mut self.census, &next.behavior, reason);
        let reached = || {
            reach.witnesses.iter().zip(&decisions.by_class).enumerate().filter(|(_, (witness, _))| witness.is_some())
        };
        let marked =
            |mark: Mark| reached().filter_map(|(_, (_, at))| at.map(|at| &labels[at])).find(|label| label.mark == mark);
        let others = reached()
            .filter(|(class, _)| Some(*class) != own)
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
