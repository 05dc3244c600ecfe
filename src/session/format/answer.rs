//! An answer as a session file holds it: `(ask: Verdict, in: {"a": [4, 7], "e": 7}, answer: Yes)`.

use std::fmt;

use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::is_default;
use crate::construct::{Answer, Ask, Verdict};
use crate::language::{Int, Name, Value};
use crate::limits;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredAnswer {
    ask: StoredAsk,
    #[serde(rename = "in")]
    inputs: Values,
    #[serde(rename = "out", default, skip_serializing_if = "is_default")]
    outputs: Values,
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
}

#[derive(Serialize, Deserialize)]
enum StoredVerdict {
    Yes,
    No,
    DontCare,
    Skip,
}

impl From<&Answer> for StoredAnswer {
    fn from(answer: &Answer) -> Self {
        StoredAnswer {
            ask: match answer.ask {
                Ask::Verdict => StoredAsk::Verdict,
                Ask::Input => StoredAsk::Input,
                Ask::Output => StoredAsk::Output,
            },
            inputs: Values(answer.inputs.clone()),
            outputs: Values(answer.outputs.clone()),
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

impl From<StoredAnswer> for Answer {
    fn from(stored: StoredAnswer) -> Self {
        Answer {
            ask: match stored.ask {
                StoredAsk::Verdict => Ask::Verdict,
                StoredAsk::Input => Ask::Input,
                StoredAsk::Output => Ask::Output,
            },
            inputs: stored.inputs.0,
            outputs: stored.outputs.0,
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
#[derive(Default, PartialEq)]
struct Values(Vec<(Name, Value)>);

/// RON's integers are bounded, so one that does not fit 64 bits is a string of digits.
struct StoredValue(Value);

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, StoredValue(value.clone()))))
    }
}

impl Serialize for StoredValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Value::Bool(truth) => serializer.serialize_bool(*truth),
            Value::Int(n) => match n.small() {
                Some(n) => serializer.serialize_i64(n),
                None => serializer.collect_str(n),
            },
            Value::Array(cells) => serializer.collect_seq(cells.iter().map(|n| StoredValue(Value::Int(n.clone())))),
        }
    }
}

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Values::default())
    }
}

impl<'de> Visitor<'de> for Values {
    type Value = Values;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("values by name")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Values, M::Error> {
        while let Some((name, StoredValue(value))) = map.next_entry::<String, _>()? {
            self.0.push((name.into(), value));
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for StoredValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyValue).map(StoredValue)
    }
}

struct AnyValue;

impl<'de> Visitor<'de> for AnyValue {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an integer, a Boolean or an array of integers")
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Value, E> {
        Ok(Value::Bool(truth))
    }

    fn visit_i64<E>(self, n: i64) -> Result<Value, E> {
        Ok(Value::int(n))
    }

    fn visit_u64<E>(self, n: u64) -> Result<Value, E> {
        Ok(Value::Int(num_bigint::BigInt::from(n).into()))
    }

    // Not `Int::from_str`: a value may have more digits than a user can type, and its session must still open.
    fn visit_str<E: de::Error>(self, digits: &str) -> Result<Value, E> {
        let number = (digits.len() <= 100 * limits::DIGITS).then(|| digits.parse::<num_bigint::BigInt>().ok());
        number.flatten().map(|n| Value::Int(Int::from(n))).ok_or_else(|| E::custom("expected an integer"))
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut items: S) -> Result<Value, S::Error> {
        let mut cells = Vec::new();
        while let Some(StoredValue(item)) = items.next_element()? {
            let Value::Int(cell) = item else { return Err(de::Error::custom("an array holds only integers")) };
            if cells.len() == limits::ARRAY_CELLS {
                return Err(de::Error::custom(format!("an array is past the limit of {} cells", limits::ARRAY_CELLS)));
            }
            cells.push(cell);
        }
        Ok(Value::Array(cells))
    }
}
