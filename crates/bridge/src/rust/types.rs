//! Sorts as Rust types, and arguments on their way from the caller's types to those used inside.

use logic::{Machine, Sort, Var};

use super::{Rust, is_copied};
use crate::shared::infix::listed;

/// What the caller passes.
pub fn public_type(sort: &Sort) -> String {
    match sort {
        _ if sort.is_string() => "&str".into(),
        Sort::Array(cell) => format!("&[{}]", stored_type(cell)),
        _ => format!("{}{}", if sort.has_collection() { "&" } else { "" }, stored_type(sort)),
    }
}

/// What the caller keeps inside a collection, an option or a tuple.
fn stored_type(sort: &Sort) -> String {
    let parts = |sort: &Sort| listed(sort.parts().iter().map(stored_type));
    match sort {
        Sort::Int | Sort::Unknown => "i64".into(),
        Sort::Nat => "u64".into(),
        Sort::Machine(_) | Sort::Char | Sort::Bool => sort.to_string(),
        _ if sort.is_string() => "String".into(),
        Sort::Array(_) | Sort::Multiset(_) => format!("Vec<{}>", parts(sort)),
        Sort::Set(_) => format!("std::collections::BTreeSet<{}>", parts(sort)),
        Sort::Map(entry) => format!("std::collections::BTreeMap<{}>", parts(entry)),
        Sort::Option(_) => format!("Option<{}>", parts(sort)),
        Sort::Tuple(_) => format!("({})", parts(sort)),
    }
}

/// The Rust type of a computed value, which is owned.
pub fn owned_type(sort: &Sort) -> String {
    let parts = listed(sort.parts().iter().map(owned_type));
    match sort {
        Sort::Bool => "bool".into(),
        Sort::Option(_) => format!("Option<{parts}>"),
        Sort::Tuple(_) => format!("({parts})"),
        _ if sort.is_collection() => format!("Vec<{parts}>"),
        _ => "i128".into(),
    }
}

/// The Rust type of a variable, which is a reference unless it is a scalar.
pub fn borrowed_type(sort: &Sort) -> String {
    match sort {
        _ if is_copied(sort) => owned_type(sort),
        _ if sort.is_collection() => format!("&[{}]", owned_type(sort.cell(0))),
        _ => format!("&{}", owned_type(sort)),
    }
}

impl Rust {
    pub(super) fn widened_argument(&mut self, var: &Var) -> String {
        let name = &var.name;
        match &var.sort {
            sort if is_copied(sort) => self.widened(name, sort),
            sort if sort.is_string() => format!("&{}({name})", self.module.helper("codes")),
            sort => format!("&{}", self.widened(name, sort)),
        }
    }

    /// The stored value at `place` as its `owned_type`. Widening keeps the order of members and keys.
    fn widened(&mut self, place: &str, sort: &Sort) -> String {
        let mut each = |part: &Sort| self.widened(if is_copied(part) { "*cell" } else { "cell" }, part);
        match sort {
            Sort::Bool => place.into(),
            Sort::Char => format!("{}({place})", self.module.helper("code")),
            Sort::Machine(Machine { is_size: true, .. }) => format!("{place} as i128"),
            Sort::Machine(Machine { bits: 128, is_signed: false, .. }) => {
                format!("<i128 as std::convert::TryFrom<u128>>::try_from({place}).ok().expect(\"overflow\")")
            }
            _ if is_copied(sort) => format!("i128::from({place})"),
            _ if sort.is_string() => format!("{}(&{place})", self.module.helper("codes")),
            Sort::Option(part) => format!("{place}.as_ref().map(|cell| {})", each(part)),
            Sort::Tuple(parts) => {
                let parts = parts.iter().enumerate().map(|(at, part)| self.widened(&format!("{place}.{at}"), part));
                format!("({})", listed(parts))
            }
            Sort::Map(entry) => {
                let [key, value] = [0, 1].map(|at| {
                    let part = entry.cell(at);
                    self.widened(&format!("{}entry.{at}", if is_copied(part) { "*" } else { "" }), part)
                });
                format!("{place}.iter().map(|entry| ({key}, {value})).collect::<Vec<_>>()")
            }
            _ => format!("{place}.iter().map(|cell| {}).collect::<Vec<_>>()", each(sort.cell(0))),
        }
    }
}
