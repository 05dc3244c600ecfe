//! Settings as a session file holds them. Those at their default are left out.

use logic::{Quantifier, limits};
use serde::{Deserialize, Serialize, Serializer};

use super::{Damage, is_default};
use crate::{Hint, Settings, Strategy, Task};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredSettings {
    task: StoredTask,
    strategy: StoredStrategy,
    seed: u64,
    #[serde(default, skip_serializing_if = "is_default", serialize_with = "without_some")]
    exists: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default", serialize_with = "without_some")]
    forall: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default", serialize_with = "without_some")]
    ops: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default", serialize_with = "without_some")]
    bound: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    quantifier_free: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    yes_no_only: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    asks_for_examples: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    trials: usize,
    #[serde(default, skip_serializing_if = "is_default")]
    least_answers: usize,
    #[serde(default, skip_serializing_if = "is_default")]
    forgotten_skips: usize,
    #[serde(default, skip_serializing_if = "is_default")]
    effort: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    skip_unknown: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    clauses: Vec<String>,
    /// Each with the number of answers before it.
    #[serde(default, skip_serializing_if = "is_default")]
    hints: Vec<(usize, String)>,
}

#[derive(Serialize, Deserialize)]
enum StoredTask {
    Build,
    Audit,
    Adequacy,
}

#[derive(Serialize, Deserialize)]
enum StoredStrategy {
    Guided,
    Exhaustive,
}

fn without_some<S: Serializer>(number: &Option<usize>, serializer: S) -> Result<S::Ok, S::Error> {
    number.unwrap_or_default().serialize(serializer)
}

impl From<&Settings> for StoredSettings {
    fn from(settings: &Settings) -> Self {
        let injected = |wanted| settings.inject.filter(|(kind, _)| *kind == wanted).map(|(_, count)| count);
        StoredSettings {
            task: match settings.task {
                Task::Build => StoredTask::Build,
                Task::Audit => StoredTask::Audit,
                Task::Adequacy => StoredTask::Adequacy,
            },
            strategy: match settings.strategy {
                Strategy::Guided => StoredStrategy::Guided,
                Strategy::Exhaustive => StoredStrategy::Exhaustive,
            },
            seed: settings.seed,
            exists: injected(Quantifier::Exists),
            forall: injected(Quantifier::Forall),
            ops: settings.ops,
            bound: settings.bound,
            quantifier_free: settings.quantifier_free,
            yes_no_only: settings.yes_no_only,
            asks_for_examples: settings.asks_for_examples,
            trials: settings.trials,
            least_answers: settings.least_answers,
            forgotten_skips: settings.forgotten_skips,
            effort: settings.effort,
            skip_unknown: settings.skip_unknown,
            clauses: settings.clauses.clone(),
            hints: settings.hints.iter().map(|hint| (hint.after, hint.text.clone())).collect(),
        }
    }
}

impl StoredSettings {
    /// The file may have been edited, so the limits of the command line hold here too.
    pub fn restored(self) -> Result<Settings, Damage> {
        let numbers = [
            ("exists", self.exists, limits::HIDDEN_VARIABLES),
            ("forall", self.forall, limits::HIDDEN_VARIABLES),
            ("ops", self.ops, limits::OPERATORS),
            ("bound", self.bound, limits::SIZE_BOUND),
            ("trials", Some(self.trials), limits::TRIALS),
            ("clauses", Some(self.clauses.len()), limits::CLAUSES),
            ("hints", Some(self.hints.len()), limits::HINTS),
        ];
        if let Some((name, _, limit)) = numbers.into_iter().find(|(_, number, limit)| *number > Some(*limit)) {
            return Err(Damage::Setting { name, limit });
        }
        Ok(Settings {
            task: match self.task {
                StoredTask::Build => Task::Build,
                StoredTask::Audit => Task::Audit,
                StoredTask::Adequacy => Task::Adequacy,
            },
            strategy: match self.strategy {
                StoredStrategy::Guided => Strategy::Guided,
                StoredStrategy::Exhaustive => Strategy::Exhaustive,
            },
            inject: match (self.exists, self.forall) {
                (Some(_), Some(_)) => return Err(Damage::BothQuantifiers),
                (Some(count), None) => Some((Quantifier::Exists, count)),
                (None, count) => count.map(|count| (Quantifier::Forall, count)),
            },
            seed: self.seed,
            ops: self.ops,
            bound: self.bound,
            quantifier_free: self.quantifier_free,
            yes_no_only: self.yes_no_only,
            asks_for_examples: self.asks_for_examples,
            trials: self.trials,
            least_answers: self.least_answers,
            forgotten_skips: self.forgotten_skips,
            effort: self.effort,
            skip_unknown: self.skip_unknown,
            clauses: self.clauses,
            hints: self.hints.into_iter().map(|(after, text)| Hint { text, after }).collect(),
        })
    }
}
