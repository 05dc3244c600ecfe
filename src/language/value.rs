//! Sorts, values and behaviors.

use std::fmt;

use super::Int;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Int,
    Bool,
    Array,
    /// An integer shown as text.
    Char,
    /// An array shown as text.
    String,
}

impl Sort {
    pub fn is_array(self) -> bool {
        matches!(self, Sort::Array | Sort::String)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Sort::Int | Sort::Char)
    }

    pub fn is_text(self) -> bool {
        matches!(self, Sort::Char | Sort::String)
    }

    /// The sort with the way of showing it forgotten.
    pub fn plain(self) -> Sort {
        match self {
            Sort::Char => Sort::Int,
            Sort::String => Sort::Array,
            other => other,
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Sort::Int => "int",
            Sort::Bool => "bool",
            Sort::Array => "int[]",
            Sort::Char => "char",
            Sort::String => "string",
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Int(Int),
    Bool(bool),
    Array(Vec<Int>),
}

impl Value {
    pub fn int(n: i64) -> Value {
        Value::Int(n.into())
    }

    pub fn array(cells: impl IntoIterator<Item = i64>) -> Value {
        Value::Array(cells.into_iter().map(Int::from).collect())
    }

    pub fn text(text: &str) -> Value {
        Value::array(text.chars().map(|c| c as i64))
    }

    pub fn default_for(sort: Sort) -> Value {
        match sort {
            Sort::Int => Value::int(0),
            Sort::Char => Value::int('a' as i64),
            Sort::Bool => Value::Bool(false),
            Sort::Array | Sort::String => Value::Array(Vec::new()),
        }
    }

    pub fn has_sort(&self, sort: Sort) -> bool {
        matches!(
            (self, sort.plain()),
            (Value::Int(_), Sort::Int) | (Value::Bool(_), Sort::Bool) | (Value::Array(_), Sort::Array)
        )
    }

    /// The cells of an array; none for a scalar.
    pub fn cells(&self) -> &[Int] {
        match self {
            Value::Array(cells) => cells,
            _ => &[],
        }
    }

    /// The integer itself, or the cells.
    pub fn numbers(&self) -> &[Int] {
        match self {
            Value::Int(n) => std::slice::from_ref(n),
            _ => self.cells(),
        }
    }

    pub fn numbers_mut(&mut self) -> &mut [Int] {
        match self {
            Value::Int(n) => std::slice::from_mut(n),
            Value::Array(cells) => cells,
            Value::Bool(_) => &mut [],
        }
    }

    /// As a user would type it: text in quotes where `sort` says so and every code is a character.
    pub fn shown(&self, sort: Sort) -> String {
        let text: Option<String> = self.numbers().iter().map(|n| char::from_u32(n.index()?.try_into().ok()?)).collect();
        match (sort, text) {
            (Sort::Char, Some(text)) => format!("'{}'", text.escape_debug()),
            (Sort::String, Some(text)) => format!("{text:?}"),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Int(n) => n.fmt(f),
            Value::Bool(b) => b.fmt(f),
            Value::Array(cells) => write!(f, "{cells:?}"),
        }
    }
}

/// One value per slot of a theory: its inputs, then its outputs. A bare input stops after the inputs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Behavior(pub Vec<Value>);

impl Behavior {
    /// The first `slots` values.
    pub fn prefix(&self, slots: usize) -> Behavior {
        Behavior(self.0.iter().take(slots).cloned().collect())
    }

    pub fn longest_array(&self) -> usize {
        self.0.iter().map(|value| value.cells().len()).max().unwrap_or(0)
    }

    /// How much there is to read: cells first, then the size of the numbers.
    pub fn bulk(&self) -> u64 {
        let digits = |n: &Int| n.bits() + u64::from(n.is_negative());
        self.0.iter().map(|v| 8 * v.cells().len() as u64 + v.numbers().iter().map(digits).sum::<u64>()).sum()
    }
}
