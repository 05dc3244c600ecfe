//! When to ask the user for an example. The user knows the function, and so finds inputs that no sampler would.

use logic::outputs::with_blank_outputs;
use logic::{Behavior, Sampler, Scale, Value};
use paper::evidence::Evidence;
use session::{Ask, Question, Verdict};

use super::bisection;
use crate::hypothesis::Hypothesis;
use crate::hypothesis::examples;
use crate::setting::Setting;

const MOST_SKIPPED: usize = 2;
/// So many examples in a row must be foreseen before the work is finished.
pub const FORESEEN: usize = 3;
/// So many more are asked for in place of those that test little.
const MOST_IDLE: usize = 2;

pub struct Examples<'e> {
    setting: &'e Setting,
    hypothesis: &'e Hypothesis,
    evidence: &'e [Evidence],
}

impl<'e> Examples<'e> {
    /// `None` if none may be asked for.
    pub fn new(setting: &'e Setting, hypothesis: &'e Hypothesis, evidence: &'e [Evidence]) -> Option<Examples<'e>> {
        let is_spent = |e: &&Evidence| e.ask == Ask::Example && e.verdict == Verdict::Skip;
        let skipped = evidence.iter().filter(is_spent).count();
        let is_possible = setting.settings.asks_for_examples && !setting.settings.yes_no_only && setting.inputs > 0;
        (is_possible && skipped < MOST_SKIPPED).then_some(Examples { setting, hypothesis, evidence })
    }

    fn verdict(&self, e: &Evidence) -> Option<bool> {
        examples::verdict(self.setting, e)
    }

    fn count(&self, verdict: bool) -> usize {
        self.evidence.iter().filter(|e| self.verdict(e) == Some(verdict)).count()
    }

    fn question(&self, verdict: Option<bool>, note: &str) -> Question {
        let mut behavior = with_blank_outputs(&self.setting.slots, Behavior::default());
        let wanted = self.setting.flag().zip(verdict).map(|(flag, verdict)| {
            behavior.0[flag.slot] = Value::Bool(verdict);
            flag.slot
        });
        Question {
            ask: Ask::Example,
            behavior,
            wanted: wanted.into_iter().collect(),
            note: (!note.is_empty()).then(|| note.into()),
        }
    }

    /// While learning: at the start, now and then, and more often when the questions keep missing what matters.
    pub fn for_learning(&self) -> Option<Question> {
        let (evidence, since) =
            (self.evidence, self.evidence.iter().rev().take_while(|e| e.ask != Ask::Example).count());
        if evidence.is_empty() {
            return self.setting.draft().is_none().then(|| self.question(Some(true), ""));
        }
        let allowed = evidence.iter().filter(|e| e.is_allowed() == Some(true)).count();
        if since >= 2 && 5 * allowed < 2 * evidence.len() {
            return Some(self.question(None, "Most inputs so far were not allowed."));
        }
        // A user who gives the same example again has run out of them.
        let given =
            |verdict: bool| evidence.iter().filter(move |e| e.ask == Ask::Example && self.verdict(e) == Some(verdict));
        let is_stale = |verdict: &bool| {
            given(*verdict)
                .any(|e| given(*verdict).any(|other| other.answer < e.answer && other.behavior == e.behavior))
        };
        let is_rare = |verdict: &bool| {
            !is_stale(verdict) && {
                self.count(*verdict) * 3 < self.count(!verdict) && (*verdict || self.setting.is_contract())
            }
        };
        if let Some(verdict) = [true, false].into_iter().find(is_rare).filter(|_| since >= 2) {
            return Some(self.question(Some(verdict), &format!("Few answers so far were {verdict}.")));
        }
        if since >= 2 && crate::settle::only_output(self.setting, self.hypothesis).is_some() && evidence.len() > 4 {
            return Some(self.question(None, "Every output so far was the same. Choose an input that gives another."));
        }
        let is_learning = self.hypothesis.post_foresight.answers < 2
            || self.hypothesis.post(self.setting).is_some_and(|post| post.cost <= 3);
        let is_bisecting = || bisection::is_closing_in(self.setting, evidence);
        (since >= 4 && is_learning && !is_bisecting())
            .then(|| self.question(Some(self.count(true) <= self.count(false) + 2), ""))
    }

    /// Before finishing: until the formula has foreseen enough of them.
    pub fn for_checking(&self) -> Option<Question> {
        let (pre, post) = (&self.hypothesis.pre_foresight.examples, &self.hypothesis.post_foresight.examples);
        let foreseen: Vec<&Evidence> =
            self.evidence.iter().filter(|e| post.contains(&e.answer) && pre.contains(&e.answer)).collect();
        let is_constant = self.hypothesis.is_function(self.setting)
            && self.hypothesis.outputs.iter().any(|ranking| ranking.best().is_some_and(|best| best.cost <= 4));
        let is_long = self.hypothesis.post(self.setting).is_some_and(|post| post.cost > crate::settle::SHORT + 8);
        let needed = FORESEEN + [self.setting.is_binary(), is_constant, is_long].map(usize::from).iter().sum::<usize>();
        // One that is all but empty, or was seen before, tests little.
        let is_telling = |e: &&&Evidence| {
            let input = &e.behavior.0[..self.setting.inputs];
            let is_new = self.evidence.iter().all(|old| old.answer >= e.answer || !old.behavior.0.starts_with(input));
            let sizes = self.setting.slots.iter().zip(input).filter(|(var, _)| var.sort.is_collection());
            is_new && sizes.map(|(_, value)| value.cell_count()).max().is_none_or(|cells| cells > 1)
        };
        let telling = foreseen.iter().filter(is_telling).count();
        let note = "A last check: choose one that is unlike the others.";
        let verdict = || {
            self.setting.flag().map(|_| {
                self.rarer_verdict().filter(|_| foreseen.len() != 1).unwrap_or(foreseen.len().is_multiple_of(2))
            })
        };
        (telling < needed && foreseen.len() < needed + MOST_IDLE).then(|| self.question(verdict(), note))
    }

    /// The verdict that few random inputs get, if there is one. The user's examples of it are what sampling cannot give.
    fn rarer_verdict(&self) -> Option<bool> {
        let (setting, flag) = (self.setting, self.setting.flag()?);
        let mut sampler = Sampler::new(&setting.theory, setting.seed("rarity"));
        let inputs = (0..200)
            .map(|_| sampler.behavior(setting.inputs, Scale::Large))
            .filter(|input| self.hypothesis.allows(input));
        let verdicts: Vec<Value> = inputs
            .take(40)
            .filter_map(|input| self.hypothesis.computed(setting, &input).0.get(flag.slot).cloned())
            .collect();
        let is_rare = |verdict: &bool| {
            3 * verdicts.iter().filter(|given| **given == Value::Bool(*verdict)).count() < verdicts.len()
        };
        [true, false].into_iter().find(is_rare)
    }
}
