//! A value as a session file holds it. Its sort chooses the notation, and each notation reads back without the sort.
//!
//! | Value | Written |
//! |---|---|
//! | Integer | `7`; past 64 bits, where RON's integers end, `(digits: "18446744073709551616")` |
//! | Text | `'c'`, `"text"`; code points where they are no characters |
//! | Array, set | `[4, 7]` |
//! | Tuple, map | `(1, true)`, `[("key", 1)]` |
//! | Option | `None`, `Some(7)` |

use std::cell::Cell;
use std::fmt;

use logic::{Int, Sort, Value, limits};
use num_bigint::BigInt;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::ser::{SerializeStruct, SerializeTuple};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use syntax::text::printable;

/// Each level of a map is a list of pairs.
const LEVELS: usize = 2 * limits::SORT_NESTING;

/// A value with the sort that its variable has now. Where it does not fit that, it is plain lists and numbers.
pub struct Sorted<'a>(pub &'a Value, pub &'a Sort);

impl Serialize for Sorted<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Sorted(value, sort) = *self;
        let mut cells = value.cells().iter().enumerate().map(|(at, cell)| Sorted(cell, sort.cell(at)));
        match (value, sort) {
            (Value::Bool(truth), _) => serializer.serialize_bool(*truth),
            (Value::Int(n), _) => integer(n, sort, serializer),
            (_, Sort::Option(_)) if cells.len() <= 1 => cells.next().serialize(serializer),
            (_, Sort::Tuple(parts)) if cells.len() == parts.len() => {
                let mut tuple = serializer.serialize_tuple(parts.len())?;
                cells.try_for_each(|cell| tuple.serialize_element(&cell))?;
                tuple.end()
            }
            _ => match sort.is_string().then(|| value.as_text()).flatten() {
                Some(text) => serializer.serialize_str(&text),
                None => serializer.collect_seq(cells),
            },
        }
    }
}

fn integer<S: Serializer>(n: &Int, sort: &Sort, serializer: S) -> Result<S::Ok, S::Error> {
    // RON escapes control characters in a string, but not in a character.
    let is_safe = |c: &char| *sort == Sort::Char && printable(&c.to_string()).starts_with(*c);
    match (n.character().filter(is_safe), n.small()) {
        (Some(c), _) => serializer.serialize_char(c),
        (None, Some(n)) => serializer.serialize_i64(n),
        (None, None) => {
            let mut big = serializer.serialize_struct("Integer", 1)?;
            big.serialize_field("digits", &n.to_string())?;
            big.end()
        }
    }
}

/// A value from a file of this version. Version 1 has only integers, Booleans and arrays of integers, and there a
/// string holds the digits of a big integer.
pub struct Stored<const VERSION: u64>(Value);

impl<const VERSION: u64> From<Stored<VERSION>> for Value {
    fn from(stored: Stored<VERSION>) -> Value {
        stored.0
    }
}

impl<'de, const VERSION: u64> Deserialize<'de> for Stored<VERSION> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Reader { is_version_1: VERSION == 1, level: 0, cells: &Cell::new(0) }.deserialize(deserializer).map(Stored)
    }
}

/// Stops at the limits as it goes, so a huge value is never built.
#[derive(Clone, Copy)]
struct Reader<'a> {
    is_version_1: bool,
    level: usize,
    /// Those read so far, at all levels.
    cells: &'a Cell<usize>,
}

impl Reader<'_> {
    fn count<E: de::Error>(self, cells: usize) -> Result<(), E> {
        self.cells.set(self.cells.get() + cells);
        match self.cells.get() > limits::ARRAY_CELLS {
            true => Err(E::custom(format!("a value is past the limit of {} cells", limits::ARRAY_CELLS))),
            false => Ok(()),
        }
    }

    fn inner<E: de::Error>(self) -> Result<Self, E> {
        match self.level {
            LEVELS => Err(E::custom(format!("a value is nested too deeply; the limit is {LEVELS} levels"))),
            level => Ok(Reader { level: level + 1, ..self }),
        }
    }

    /// `value`, which is in a notation that came with version 2.
    fn newer<E: de::Error>(self, value: Value) -> Result<Value, E> {
        if self.is_version_1 {
            Err(E::invalid_type(de::Unexpected::Other("a later notation"), &self))
        } else {
            Ok(value)
        }
    }
}

/// Not `Int::from_str`: a value may have more digits than a user can type, and its session must still open.
fn big_integer<E: de::Error>(digits: &str) -> Result<Value, E> {
    let number = (digits.len() <= 100 * limits::DIGITS).then(|| digits.parse::<BigInt>().ok());
    number.flatten().map(|n| Value::Int(n.into())).ok_or_else(|| E::custom("expected an integer"))
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self.is_version_1 {
            true => "an integer, a Boolean or an array of integers",
            false => "an integer, a Boolean, text, a list, a tuple or an option",
        })
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Value, E> {
        Ok(Value::Bool(truth))
    }

    fn visit_i64<E>(self, n: i64) -> Result<Value, E> {
        Ok(Value::int(n))
    }

    fn visit_u64<E>(self, n: u64) -> Result<Value, E> {
        Ok(Value::Int(BigInt::from(n).into()))
    }

    fn visit_char<E: de::Error>(self, c: char) -> Result<Value, E> {
        self.newer(Value::int(c as i64))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        if self.is_version_1 { big_integer(text) } else { self.count(text.chars().count()).map(|()| Value::text(text)) }
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        self.newer(Value::list([]))
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        self.count(1)?;
        self.newer(Value::list([self.inner()?.deserialize(deserializer)?]))
    }

    fn visit_map<M: MapAccess<'de>>(self, fields: M) -> Result<Value, M::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Integer {
            digits: String,
        }
        let Integer { digits } = Integer::deserialize(de::value::MapAccessDeserializer::new(fields))?;
        self.newer(big_integer(&digits)?)
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut items: S) -> Result<Value, S::Error> {
        let (inner, mut cells) = (self.inner()?, Vec::new());
        while let Some(cell) = items.next_element_seed(inner)? {
            if self.is_version_1 && cell.number().is_none() {
                return Err(de::Error::custom("an array holds only integers"));
            }
            self.count(1)?;
            cells.push(cell);
        }
        Ok(Value::list(cells))
    }
}
