//! An answer as a session file holds it: `(ask: Verdict, in: {"a": [4, 7], "e": 7}, answer: Yes)`.

use std::fmt;

use logic::{Declaration, Name, Sort, Value};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::is_default;
use super::value::Sorted;
use crate::{Answer, Ask, Verdict};

/// `V` is the form of a value, which depends on the file's version.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredAnswer<V> {
    ask: StoredAsk,
    #[serde(rename = "in")]
    inputs: Values<V>,
    #[serde(rename = "out", default = "Values::none", skip_serializing_if = "Values::is_empty")]
    outputs: Values<V>,
    answer: StoredVerdict,
    #[serde(default, skip_serializing_if = "is_default")]
    only: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    because: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    clauses: Vec<String>,
}

#[derive(Serialize, Deserialize)]
enum StoredAsk {
    Verdict,
    Input,
    Output,
    Example,
}

#[derive(Serialize, Deserialize)]
enum StoredVerdict {
    Yes,
    No,
    DontCare,
    Skip,
}

impl<'a> StoredAnswer<Sorted<'a>> {
    pub fn new(answer: &'a Answer, declarations: &'a [Declaration]) -> Self {
        let sorted = |(name, value): &'a (Name, Value)| {
            let declaration = declarations.iter().find(|declaration| declaration.name == *name);
            (name.clone(), Sorted(value, declaration.map_or(&Sort::Unknown, |declaration| &declaration.sort)))
        };
        StoredAnswer {
            ask: match answer.ask {
                Ask::Verdict => StoredAsk::Verdict,
                Ask::Input => StoredAsk::Input,
                Ask::Output => StoredAsk::Output,
                Ask::Example => StoredAsk::Example,
            },
            inputs: Values(answer.inputs.iter().map(sorted).collect()),
            outputs: Values(answer.outputs.iter().map(sorted).collect()),
            answer: match answer.verdict {
                Verdict::Yes => StoredVerdict::Yes,
                Verdict::No => StoredVerdict::No,
                Verdict::DontCare => StoredVerdict::DontCare,
                Verdict::Skip => StoredVerdict::Skip,
            },
            only: answer.only,
            because: answer.because.clone(),
            clauses: answer.clauses.clone(),
        }
    }
}

impl<V: Into<Value>> From<StoredAnswer<V>> for Answer {
    fn from(stored: StoredAnswer<V>) -> Self {
        let values = |values: Values<V>| values.0.into_iter().map(|(name, value)| (name, value.into())).collect();
        Answer {
            ask: match stored.ask {
                StoredAsk::Verdict => Ask::Verdict,
                StoredAsk::Input => Ask::Input,
                StoredAsk::Output => Ask::Output,
                StoredAsk::Example => Ask::Example,
            },
            inputs: values(stored.inputs),
            outputs: values(stored.outputs),
            verdict: match stored.answer {
                StoredVerdict::Yes => Verdict::Yes,
                StoredVerdict::No => Verdict::No,
                StoredVerdict::DontCare => Verdict::DontCare,
                StoredVerdict::Skip => Verdict::Skip,
            },
            only: stored.only,
            because: stored.because,
            clauses: stored.clauses,
        }
    }
}

/// A map that keeps its order.
struct Values<V>(Vec<(Name, V)>);

impl<V> Values<V> {
    fn none() -> Self {
        Values(Vec::new())
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<V: Serialize> Serialize for Values<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'de, V: Deserialize<'de>> Deserialize<'de> for Values<V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Values::none())
    }
}

impl<'de, V: Deserialize<'de>> Visitor<'de> for Values<V> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("values by name")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some((name, value)) = map.next_entry::<String, _>()? {
            self.0.push((name.into(), value));
        }
        Ok(self)
    }
}
