//! When more questions will not help, and what to tell the user then.

use logic::{Status, Value, Var};
use paper::ending;
use session::{Exhibit, Next, Verdict};

use super::Chooser;
use crate::ask::bisection;
use crate::hypothesis::{Hypothesis, Ranking};
use crate::search::costs::Cost;
use crate::setting::Setting;

/// A formula that costs more lists the answers more than it explains them.
const LONGEST: Cost = 72;
/// Answers before giving up: if they give outputs, if they only say yes or no, and if that is about mere numbers.
const PATIENCE: [usize; 3] = [21, 27, 32];
const LATE: usize = 26;
/// However well it goes, it is given up after so many times as many.
const MOST_PATIENCE: usize = 3;
/// Answers that a hint gets to prove itself.
const GRACE: usize = 6;

const ADVICE: &str = "The lines shown are a partial contract: every right answer meets them, but they allow wrong behaviors too. \
    To get further, add a `def` for the idea that is missing, or write a draft and audit it. \
    `export --to tests` gives the answers as tests.";

impl Chooser<'_> {
    pub(super) fn is_hopeless(&self) -> bool {
        let (setting, hypothesis) = (self.setting, self.hypothesis);
        if self.answered < setting.hinted_after + GRACE {
            return false;
        }
        let is_binary = setting.is_binary() || setting.settings.yes_no_only;
        let patience = PATIENCE[usize::from(is_binary)
            + usize::from(is_binary && (!setting.theory.has_arrays() || setting.settings.yes_no_only))]
            * if setting.settings.trials > 0 || !setting.clauses.is_empty() { 2 } else { 1 };
        if self.evidence.len() < 2 * patience && bisection::is_closing_in(setting, self.evidence) {
            return false;
        }
        // That an input is not allowed is quickly said, so it counts for less.
        let told = self
            .evidence
            .iter()
            .filter_map(|e| e.is_allowed())
            .map(|is_allowed| 2 + usize::from(is_allowed))
            .sum::<usize>()
            / 3;
        let changes = hypothesis.pre_foresight.changes + hypothesis.post_foresight.changes;
        let count = if setting.settings.trials > 0 { told.min(3 * changes) } else { told };
        let costs =
            [hypothesis.pre(), hypothesis.post(setting)].map(|guess| guess.map_or(Cost::MAX, |guess| guess.cost));
        let is_long = costs.iter().any(|cost| *cost > LONGEST);
        // A formula that has begun to foresee, or is short, gets more time.
        let is_restless = |foresight: &crate::hypothesis::Foresight, cost: Cost, is_binary: bool| {
            let is_promising = foresight.answers >= if is_binary { 5 } else { 2 }
                || foresight.of_last(10) >= if is_binary { 9 } else { 5 } && count < 2 * patience;
            !is_promising && count >= patience + 36usize.saturating_sub(cost as usize) / 2
        };
        // Late on, only a short formula may start afresh.
        let (least_run, most_cost) = if is_binary { (4, 15) } else { (1, 22) };
        let is_late = setting.settings.trials == 0 && told >= LATE.max(patience + 1);
        let is_post_lost = is_late && hypothesis.post_foresight.answers < least_run && costs[1] > most_cost
            || is_restless(&hypothesis.post_foresight, costs[1], is_binary);
        let is_loosening = || !is_binary && count < 2 * patience && hypothesis.is_loosening(setting);
        is_long && count >= patience * 3 / 4
            || is_post_lost && !is_loosening()
            || is_restless(&hypothesis.pre_foresight, costs[0].saturating_sub(16), true)
            || self.is_one_sided() && count >= PATIENCE[usize::from(is_binary)]
            || count >= patience * MOST_PATIENCE
    }

    /// Whether the answers all say the same, and nobody has written that they should.
    pub(super) fn is_one_sided(&self) -> bool {
        let is_drafted =
            self.setting.draft().is_some() || self.hypothesis.relation.as_ref().is_some_and(Ranking::is_drafted);
        let has_one_output = || only_output(self.setting, self.hypothesis).is_some();
        !is_drafted && (self.missing_verdict().is_some() || has_one_output() || self.changes_nothing())
    }

    /// Whether all outputs are `inout`, and every right answer left them as they were.
    fn changes_nothing(&self) -> bool {
        let (inputs, outputs) = self.setting.slots.split_at(self.setting.inputs);
        let is_whole = |e: &&paper::Evidence| e.behavior.0.len() == self.setting.slots.len();
        let right = || self.evidence.iter().filter(is_whole).filter(|e| e.verdict == Verdict::Yes);
        let stays = |new: &Var| {
            let old = inputs.iter().find(|old| old.name == new.name);
            old.is_some_and(|old| right().all(|e| e.behavior.0[old.slot] == e.behavior.0[new.slot]))
        };
        !outputs.is_empty() && right().next().is_some() && outputs.iter().all(stays)
    }

    /// For a function that says yes or no: the verdict that no answer has had.
    pub(super) fn missing_verdict(&self) -> Option<bool> {
        let ranking = match self.setting.flag() {
            Some(flag) => self.hypothesis.outputs.get(flag.slot - self.setting.inputs)?,
            None => self.hypothesis.relation.as_ref().filter(|_| !self.setting.is_contract())?,
        };
        [true, false]
            .into_iter()
            .find(|verdict| ranking.examples.iter().all(|example| example.value != Value::Bool(*verdict)))
    }

    pub(super) fn giving_up(&self) -> Next {
        let cause = match self.missing_verdict() {
            _ if !self.evidence.iter().any(|e| e.is_allowed() == Some(true)) => {
                "No input so far was allowed. Give one as an example.".into()
            }
            Some(verdict) => format!("No answer so far was {verdict}. Give an example that is."),
            None => match only_output(self.setting, self.hypothesis) {
                Some((var, value)) => format!(
                    "Every answer so far had {var} = {}. Give an example that does not, or audit a draft that says so.",
                    value.shown(&var.sort)
                ),
                None if self.changes_nothing() => {
                    "No answer so far changed anything. Give an example that does, or audit a draft that says so."
                        .into()
                }
                None => "No short formula was found that foresees the answers.".to_string(),
            },
        };
        let since = self.hypothesis.pre_foresight.since.max(self.hypothesis.post_foresight.since);
        let surprise =
            since.checked_sub(1).and_then(|at| self.evidence.get(at)).filter(|_| self.missing_verdict().is_none());
        let exhibit = |e: &paper::Evidence| Exhibit {
            caption: format!("answer {}: the last surprise", e.answer + 1),
            behavior: e.behavior.clone(),
            answer: Some(e.answer),
        };
        ending(Status::Inadequate, format!("{cause} {ADVICE}"), surprise.map(exhibit).into_iter().collect())
    }
}

/// An output that has only ever said "nothing": 0, -1 or empty. That is a sign of inputs not yet seen.
pub fn only_output<'b>(setting: &'b Setting, hypothesis: &'b Hypothesis) -> Option<(&'b Var, &'b Value)> {
    let only = |(var, ranking): (&'b Var, &'b Ranking)| {
        let first = &ranking.examples.first().filter(|_| setting.inputs > 0)?.value;
        let is_nothing =
            matches!(first.small(), Some(0 | -1)) || matches!(first, Value::List(cells) if cells.is_empty());
        let is_alone = || ranking.examples.iter().all(|example| example.value == *first);
        (is_nothing && hypothesis.is_function(setting) && is_alone()).then_some((var, first))
    };
    setting.outputs().iter().zip(&hypothesis.outputs).find_map(only)
}
