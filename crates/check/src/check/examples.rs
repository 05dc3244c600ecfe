//! Running a specification against the user's own examples.

use logic::{Behavior, Term, shrink};
use paper::feasibility::pinned;
use session::{Answer, Ask, Verdict};
use smt::Outcome;

use super::{Checker, Finding, Kind};

impl Checker<'_> {
    pub(super) fn run_examples(&mut self, examples: &[Answer]) {
        for (at, example) in examples.iter().enumerate().filter(|(_, example)| example.verdict != Verdict::Skip) {
            let Some(behavior) = example.behavior(self.theory) else { continue };
            let is_known =
                |line: &super::Line| !line.formula.within(behavior.0.len()) || line.formula.truth(&behavior).is_some();
            if !self.lines.iter().all(is_known) {
                self.give_up(Kind::WrongExample, smt::GaveUp::Unevaluated);
            } else if !self.theory.assumption(behavior.0.len()).holds(&behavior) {
                self.result.unused_examples += 1;
            } else if let Some(mut finding) = self.disagreement(example, behavior) {
                finding.message = format!("Example {} {}.", at + 1, finding.message);
                finding.exhibits[0].answer = Some(at);
                self.result.findings.push(finding);
            }
        }
    }

    fn disagreement(&mut self, example: &Answer, behavior: Behavior) -> Option<Finding> {
        let finding =
            |message: &str| Finding::new(Kind::WrongExample, message).showing("the example", behavior.clone());
        let broken = |is_requirement: bool| {
            self.lines.iter().find(|line| line.is_requirement == is_requirement && !line.formula.holds(&behavior))
        };
        let is_allowed =
            !matches!((example.ask, example.verdict), (_, Verdict::DontCare) | (Ask::Input | Ask::Output, Verdict::No));
        match (is_allowed, broken(true)) {
            (true, Some(line)) => return Some(finding("has an allowed input, but this line rejects it").at(line)),
            (false, None) if self.theory.is_contract() => {
                return Some(finding("has an input that is not allowed, but the precondition accepts it"));
            }
            _ if !is_allowed || behavior.0.len() < self.slots.len() => return None,
            _ => {}
        }
        match (example.verdict, broken(false)) {
            (Verdict::Yes, Some(line)) => Some(finding("is right, but this line rejects it").at(line)),
            (Verdict::No, None) => Some(finding("is wrong, but every line accepts it")),
            (Verdict::Yes, None) if example.only && self.theory.is_contract() => {
                let input = behavior.prefix(self.inputs);
                let query = [
                    pinned(&self.slots, &input),
                    paper::feasibility::given(&self.slots, &input, &self.post()),
                    pinned(&self.slots, &behavior).negated(),
                ];
                let outcome = self.other_output(&behavior, &query);
                let other = self.witness(Kind::WrongExample, outcome)?;
                Some(finding("has the only right output, but another is allowed").showing("also allowed", other))
            }
            _ => None,
        }
    }

    /// The size bound starts from the example's own, which may be far beyond the usual one.
    fn other_output(&mut self, example: &Behavior, query: &[Term]) -> Outcome {
        let room = if self.growing().is_empty() { 0 } else { 2 };
        match self.bounded.find_up_to(example.longest_array() + room, query) {
            Outcome::None { core, is_cut: false, .. } if room == 0 => {
                Outcome::None { up_to: None, core, is_cut: false }
            }
            Outcome::Found(mut witness) => {
                let formula = Term::and(query.iter().cloned());
                witness.behavior = shrink(&witness.behavior, &self.slots, &mut |other| formula.holds(other));
                Outcome::Found(witness)
            }
            other => other,
        }
    }
}
