//! Values and behaviors.

use std::fmt;
use std::sync::Arc;

use crate::{Int, Sort, limits};

/// Every compound value is a list, and its sort says how to read it:
///
/// | Sort | Cells |
/// |---|---|
/// | Array, tuple | In order |
/// | Set, multiset | The members, ascending |
/// | Map | A pair of key and value for each key, ascending |
/// | Option | None, or one |
///
/// So the derived equality and order are the language's own, and a new sort needs no new kind of value.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Int(Int),
    Bool(bool),
    List(Arc<Vec<Value>>),
}

/// Why a value is not one of a sort.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Flaw {
    #[error("has another sort")]
    Shape,
    #[error("holds {0}, which is outside {1}")]
    Range(Int, Sort),
    #[error("holds {0}, which is not a Unicode character")]
    Character(Int),
    #[error("has {0} cells; the limit is {limit}", limit = limits::ARRAY_CELLS)]
    Size(usize),
}

impl Value {
    pub fn int(n: i64) -> Value {
        Value::Int(n.into())
    }

    pub fn list(cells: impl IntoIterator<Item = Value>) -> Value {
        Value::List(Arc::new(cells.into_iter().collect()))
    }

    pub fn array(cells: impl IntoIterator<Item = i64>) -> Value {
        Value::list(cells.into_iter().map(Value::int))
    }

    pub fn text(text: &str) -> Value {
        Value::array(text.chars().map(|c| c as i64))
    }

    /// The value of `sort` with these cells, put in order. Of the entries with one key, the last stays.
    pub fn collected(sort: &Sort, mut cells: Vec<Value>) -> Value {
        match sort {
            Sort::Set(_) => {
                cells.sort_unstable();
                cells.dedup();
            }
            Sort::Multiset(_) => cells.sort_unstable(),
            Sort::Map(_) => {
                cells.reverse();
                cells.sort_by(|x, y| x.cells().first().cmp(&y.cells().first()));
                cells.dedup_by(|x, y| x.cells().first() == y.cells().first());
            }
            _ => {}
        }
        Value::List(cells.into())
    }

    /// The nearest value of `sort`, for one of the right shape: numbers within range, and members in order.
    pub fn fitted(&self, sort: &Sort) -> Value {
        match self {
            Value::Int(n) => Value::Int(sort.clamped(n.clone())),
            Value::Bool(_) => self.clone(),
            Value::List(cells) => {
                Value::collected(sort, cells.iter().enumerate().map(|(at, cell)| cell.fitted(sort.cell(at))).collect())
            }
        }
    }

    pub fn default_for(sort: &Sort) -> Value {
        match sort {
            Sort::Char => Value::int('a' as i64),
            Sort::Bool => Value::Bool(false),
            Sort::Tuple(parts) => Value::list(parts.iter().map(Value::default_for)),
            _ if sort.parts().is_empty() => Value::int(0),
            _ => Value::list([]),
        }
    }

    /// Why it is no value of `sort`. Any integer passes for a `char` here, since stored answers may hold one.
    pub fn flaw(&self, sort: &Sort) -> Option<Flaw> {
        let size = self.cell_count();
        if size > limits::ARRAY_CELLS { Some(Flaw::Size(size)) } else { self.flaw_inside(sort) }
    }

    fn flaw_inside(&self, sort: &Sort) -> Option<Flaw> {
        let cells = self.cells();
        let has_shape = match (self, sort) {
            (Value::Int(n), _) if sort.is_number() => {
                return (!sort.admits(n)).then(|| Flaw::Range(n.clone(), sort.clone()));
            }
            (Value::Bool(_), Sort::Bool) | (Value::List(_), Sort::Array(_)) => true,
            (Value::List(_), Sort::Set(_)) => cells.is_sorted_by(|x, y| x < y),
            (Value::List(_), Sort::Multiset(_)) => cells.is_sorted(),
            (Value::List(_), Sort::Map(_)) => cells.is_sorted_by(|x, y| x.cells().first() < y.cells().first()),
            (Value::List(_), Sort::Option(_)) => cells.len() <= 1,
            (Value::List(_), Sort::Tuple(parts)) => cells.len() == parts.len(),
            _ => false,
        };
        if !has_shape {
            return Some(Flaw::Shape);
        }
        cells.iter().enumerate().find_map(|(at, cell)| cell.flaw_inside(sort.cell(at)))
    }

    /// `flaw`, and for a `char` an integer that is no character.
    pub fn strict_flaw(&self, sort: &Sort) -> Option<Flaw> {
        self.flaw(sort).or_else(|| self.non_character(sort).cloned().map(Flaw::Character))
    }

    /// The first integer in it that `sort` takes for a `char`, but that is no character.
    pub fn non_character(&self, sort: &Sort) -> Option<&Int> {
        match self {
            Value::Int(n) => (*sort == Sort::Char && n.character().is_none()).then_some(n),
            _ => self.cells().iter().enumerate().find_map(|(at, cell)| cell.non_character(sort.cell(at))),
        }
    }

    /// Whether each number in it is within the range of its sort.
    pub fn is_within(&self, sort: &Sort) -> bool {
        match self {
            Value::Int(n) => sort.admits(n),
            _ => self.cells().iter().enumerate().all(|(at, cell)| cell.is_within(sort.cell(at))),
        }
    }

    #[inline]
    pub fn number(&self) -> Option<&Int> {
        if let Value::Int(n) = self { Some(n) } else { None }
    }

    #[inline]
    pub fn small(&self) -> Option<i64> {
        self.number()?.small()
    }

    /// The cells of a compound value; none for a scalar.
    #[inline]
    pub fn cells(&self) -> &[Value] {
        match self {
            Value::List(cells) => cells,
            _ => &[],
        }
    }

    pub fn cells_mut(&mut self) -> Option<&mut Vec<Value>> {
        if let Value::List(cells) = self { Some(Arc::make_mut(cells)) } else { None }
    }

    /// Cells at all levels.
    pub fn cell_count(&self) -> usize {
        self.cells().iter().map(|cell| 1 + cell.cell_count()).sum()
    }

    /// The size of the longest list in it.
    pub fn longest(&self) -> usize {
        self.cells().iter().map(Value::longest).fold(self.cells().len(), usize::max)
    }

    /// Every integer in it, in order.
    pub fn numbers(&self) -> Vec<&Int> {
        let mut numbers = Vec::new();
        self.visit(&Sort::Unknown, &mut |value, _| numbers.extend(value.number()));
        numbers
    }

    /// Shows `see` this value and each one inside it, with its sort.
    pub fn visit<'v, 's>(&'v self, sort: &'s Sort, see: &mut dyn FnMut(&'v Value, &'s Sort)) {
        see(self, sort);
        self.cells().iter().enumerate().for_each(|(at, cell)| cell.visit(sort.cell(at), see));
    }

    /// With each integer `change`d. The result may need to be `fitted`.
    pub fn map_numbers(&self, sort: &Sort, change: &mut dyn FnMut(&Int, &Sort) -> Int) -> Value {
        match self {
            Value::Int(n) => Value::Int(change(n, sort)),
            Value::Bool(_) => self.clone(),
            Value::List(cells) => {
                Value::list(cells.iter().enumerate().map(|(at, cell)| cell.map_numbers(sort.cell(at), change)))
            }
        }
    }

    /// The text whose code points these cells are.
    pub fn as_text(&self) -> Option<String> {
        let Value::List(cells) = self else { return None };
        cells.iter().map(|cell| cell.number()?.character()).collect()
    }

    /// As it is written in the language. Text is in quotes where every code is a character.
    pub fn shown(&self, sort: &Sort) -> String {
        let cells = self.cells();
        let listed = |show: &dyn Fn(&Value, &Sort) -> String| {
            cells.iter().enumerate().map(|(at, cell)| show(cell, sort.cell(at))).collect::<Vec<_>>().join(", ")
        };
        let entry = |entry: &Value, sort: &Sort| match entry.cells() {
            [key, value] => format!("{}: {}", key.shown(sort.cell(0)), value.shown(sort.cell(1))),
            _ => entry.shown(sort),
        };
        match (self, sort) {
            (Value::Int(n), Sort::Char) => n.character().map_or_else(|| n.to_string(), |c| format!("{c:?}")),
            (Value::Int(n), _) => n.to_string(),
            (Value::Bool(truth), _) => truth.to_string(),
            (_, Sort::Set(_)) => format!("{{{}}}", listed(&Value::shown)),
            (_, Sort::Multiset(_)) => format!("multiset([{}])", listed(&Value::shown)),
            (_, Sort::Map(_)) => format!("{{{}}}", listed(&entry)),
            (_, Sort::Option(_)) if cells.is_empty() => "none".into(),
            (_, Sort::Option(_)) => format!("some({})", listed(&Value::shown)),
            (_, Sort::Tuple(_)) => format!("({})", listed(&Value::shown)),
            _ => match self.as_text().filter(|_| sort.is_string()) {
                Some(text) => format!("{text:?}"),
                None => format!("[{}]", listed(&Value::shown)),
            },
        }
    }
}

impl From<Int> for Value {
    #[inline]
    fn from(n: Int) -> Value {
        Value::Int(n)
    }
}

/// With no sort to go by: every list in square brackets.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.shown(&Sort::Unknown))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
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

    /// The same behavior with another value in one slot.
    pub fn with(&self, slot: usize, value: Value) -> Behavior {
        let mut changed = self.clone();
        changed.0[slot] = value;
        changed
    }

    /// The size of the longest list in it, at any level.
    pub fn longest_array(&self) -> usize {
        self.0.iter().map(Value::longest).max().unwrap_or(0)
    }

    /// How much there is to read: cells first, then the size of the numbers.
    pub fn bulk(&self) -> u64 {
        fn bulk(value: &Value) -> u64 {
            let digits = value.number().map_or(0, |n| n.bits() + u64::from(n.is_negative()));
            digits + value.cells().iter().map(|cell| 8 + bulk(cell)).sum::<u64>()
        }
        self.0.iter().map(bulk).sum()
    }
}
