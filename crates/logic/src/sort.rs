//! Sorts: the sets that values come from.

use std::fmt;
use std::sync::Arc;

use crate::Int;

/// An integer type of fixed width, such as `u8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Machine {
    pub is_signed: bool,
    pub bits: u8,
    /// Written `isize` or `usize`.
    pub is_size: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Int,
    Nat,
    Machine(Machine),
    /// An integer shown as text. A `string` is an array of these.
    Char,
    Bool,
    Array(Arc<Sort>),
    Set(Arc<Sort>),
    /// Only terms have this sort.
    Multiset(Arc<Sort>),
    /// Holds the sort of an entry, which is the pair of a key and a value.
    Map(Arc<Sort>),
    Option(Arc<Sort>),
    Tuple(Arc<[Sort]>),
    /// What `[]`, `{}` or `none` holds, until its place decides.
    Unknown,
}

impl Sort {
    /// The sort with this one-word name.
    pub fn named(word: &str) -> Option<Sort> {
        let machine = |is_signed, width: &str| {
            let bits = [("8", 8), ("16", 16), ("32", 32), ("64", 64), ("128", 128), ("size", 64)];
            let (_, bits) = bits.into_iter().find(|(known, _)| *known == width)?;
            Some(Sort::Machine(Machine { is_signed, bits, is_size: width == "size" }))
        };
        match word {
            "int" => Some(Sort::Int),
            "nat" => Some(Sort::Nat),
            "bool" => Some(Sort::Bool),
            "char" => Some(Sort::Char),
            "string" => Some(Sort::string()),
            _ => match word.strip_prefix('i') {
                Some(width) => machine(true, width),
                None => machine(false, word.strip_prefix('u')?),
            },
        }
    }

    pub fn array(self) -> Sort {
        Sort::Array(self.into())
    }

    pub fn string() -> Sort {
        Sort::Char.array()
    }

    pub fn tuple(parts: impl IntoIterator<Item = Sort>) -> Sort {
        Sort::Tuple(parts.into_iter().collect())
    }

    pub fn map(key: Sort, value: Sort) -> Sort {
        Sort::Map(Sort::tuple([key, value]).into())
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Sort::Int | Sort::Nat | Sort::Machine(_) | Sort::Char)
    }

    pub fn is_bool(&self) -> bool {
        matches!(self, Sort::Bool)
    }

    pub fn is_scalar(&self) -> bool {
        self.is_number() || self.is_bool()
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Sort::Array(_))
    }

    pub fn is_number_array(&self) -> bool {
        matches!(self, Sort::Array(cell) if cell.is_number())
    }

    pub fn is_string(&self) -> bool {
        matches!(self, Sort::Array(cell) if **cell == Sort::Char)
    }

    /// A `char` or a `string`.
    pub fn is_text(&self) -> bool {
        *self == Sort::Char || self.is_string()
    }

    /// An array, a set, a multiset or a map: a sort whose values can be of any size.
    pub fn is_collection(&self) -> bool {
        matches!(self, Sort::Array(_) | Sort::Set(_) | Sort::Multiset(_) | Sort::Map(_))
    }

    /// The sorts directly inside it.
    #[inline]
    pub fn parts(&self) -> &[Sort] {
        match self {
            Sort::Array(part) | Sort::Set(part) | Sort::Multiset(part) | Sort::Map(part) | Sort::Option(part) => {
                std::slice::from_ref(part)
            }
            Sort::Tuple(parts) => parts,
            _ => &[],
        }
    }

    /// The sort of a value's cell number `at`. A map's cells are its entries, and an option has at most one.
    pub fn cell(&self, at: usize) -> &Sort {
        let at = if matches!(self, Sort::Tuple(_)) { at } else { 0 };
        self.parts().get(at).unwrap_or(&Sort::Unknown)
    }

    /// The same kind of sort over `change`d parts.
    pub fn map_parts(&self, mut change: impl FnMut(&Sort) -> Sort) -> Sort {
        match self {
            Sort::Array(part) => Sort::Array(change(part).into()),
            Sort::Set(part) => Sort::Set(change(part).into()),
            Sort::Multiset(part) => Sort::Multiset(change(part).into()),
            Sort::Map(part) => Sort::Map(change(part).into()),
            Sort::Option(part) => Sort::Option(change(part).into()),
            Sort::Tuple(parts) => Sort::tuple(parts.iter().map(change)),
            scalar => scalar.clone(),
        }
    }

    /// Whether it, or a sort anywhere inside it, passes `test`.
    pub fn any(&self, test: &dyn Fn(&Sort) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    pub fn has_collection(&self) -> bool {
        self.any(&Sort::is_collection)
    }

    pub fn depth(&self) -> usize {
        let parts = if let Sort::Map(entry) = self { entry.parts() } else { self.parts() };
        parts.iter().map(|part| part.depth() + 1).max().unwrap_or(0)
    }

    /// With `int` for every kind of number. Terms of one plain sort can be compared.
    pub fn plain(&self) -> Sort {
        if self.is_number() { Sort::Int } else { self.map_parts(Sort::plain) }
    }

    /// With `int` for `nat` and the machine integers.
    pub fn widened(&self) -> Sort {
        if self.least().is_some() { Sort::Int } else { self.map_parts(Sort::widened) }
    }

    /// The least value of `nat` or a machine integer. A `char` has none, because terms may take it for any integer.
    pub fn least(&self) -> Option<Int> {
        match self {
            Sort::Nat | Sort::Machine(Machine { is_signed: false, .. }) => Some(Int::ZERO),
            Sort::Machine(Machine { bits, .. }) => Some(Int::power_of_two(u32::from(*bits) - 1).negated()),
            _ => None,
        }
    }

    pub fn most(&self) -> Option<Int> {
        let Sort::Machine(Machine { is_signed, bits, .. }) = self else { return None };
        Some(Int::power_of_two(u32::from(*bits) - u32::from(*is_signed)).minus(&1.into()))
    }

    /// Whether `n` is within `least` and `most`.
    pub fn admits(&self, n: &Int) -> bool {
        match (self, n.small()) {
            (Sort::Nat, _) => !n.is_negative(),
            (Sort::Machine(Machine { is_signed: true, bits, .. }), Some(n)) => {
                matches!(n >> (*bits - 1).min(63), 0 | -1)
            }
            (Sort::Machine(Machine { bits, .. }), Some(n)) => n >= 0 && n >> (*bits).min(63) == 0,
            _ => self.least().is_none_or(|least| least <= *n) && self.most().is_none_or(|most| *n <= most),
        }
    }

    /// The value of this sort that is nearest to `n`.
    pub fn clamped(&self, n: Int) -> Int {
        match self {
            Sort::Char if n.character().is_none() => (if n.is_negative() { 0 } else { 0xfffd }).into(),
            _ if self.admits(&n) => n,
            _ if n.is_negative() => self.least().unwrap_or(n),
            _ => self.most().unwrap_or(n),
        }
    }

    /// Whether a number anywhere in it has a range.
    #[inline]
    pub fn has_range(&self) -> bool {
        matches!(self, Sort::Nat | Sort::Machine(_)) || self.parts().iter().any(Sort::has_range)
    }

    /// A sort that holds the values of both, if they can be compared.
    pub fn join(&self, other: &Sort) -> Option<Sort> {
        match (self, other) {
            _ if self == other => Some(self.clone()),
            (Sort::Unknown, known) | (known, Sort::Unknown) => Some(known.clone()),
            _ if self.is_number() && other.is_number() => Some(Sort::Int),
            // `{}` is the empty map too.
            (Sort::Set(member), map @ Sort::Map(_)) | (map @ Sort::Map(_), Sort::Set(member)) => {
                (**member == Sort::Unknown).then(|| map.clone())
            }
            _ if std::mem::discriminant(self) != std::mem::discriminant(other) => None,
            _ if self.parts().len() != other.parts().len() => None,
            _ => {
                let parts = self.parts().iter().zip(other.parts()).map(|(x, y)| x.join(y));
                let mut parts = parts.collect::<Option<Vec<_>>>()?.into_iter();
                Some(self.map_parts(|part| parts.next().unwrap_or_else(|| part.clone())))
            }
        }
    }

    /// Itself, with the parts of `wanted` where it has unknown ones.
    pub fn refined(&self, wanted: &Sort) -> Sort {
        match (self, wanted) {
            (Sort::Unknown, _) => wanted.widened(),
            (Sort::Set(member), Sort::Map(_)) if **member == Sort::Unknown => wanted.widened(),
            _ => {
                let mut places = 0..;
                self.map_parts(|part| part.refined(wanted.cell(places.next().unwrap_or(0))))
            }
        }
    }

    pub fn is_known(&self) -> bool {
        !self.any(&|sort| *sort == Sort::Unknown)
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let listed = |parts: &[Sort]| parts.iter().map(Sort::to_string).collect::<Vec<_>>().join(", ");
        match self {
            Sort::Int => f.write_str("int"),
            Sort::Nat => f.write_str("nat"),
            Sort::Machine(Machine { is_signed, bits, is_size }) => {
                let width = if *is_size { "size".into() } else { bits.to_string() };
                write!(f, "{}{width}", if *is_signed { 'i' } else { 'u' })
            }
            Sort::Char => f.write_str("char"),
            Sort::Bool => f.write_str("bool"),
            _ if self.is_string() => f.write_str("string"),
            Sort::Array(cell) => write!(f, "{cell}[]"),
            Sort::Set(member) => write!(f, "set<{member}>"),
            Sort::Multiset(member) => write!(f, "multiset<{member}>"),
            Sort::Map(entry) => write!(f, "map<{}>", listed(entry.parts())),
            Sort::Option(part) => write!(f, "option<{part}>"),
            Sort::Tuple(parts) => write!(f, "({})", listed(parts)),
            Sort::Unknown => f.write_str("_"),
        }
    }
}
