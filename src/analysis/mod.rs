//! What can be said about a written specification with no answers: its faults, and how it differs from another.

mod check;
mod diff;
mod search;
mod threshold;

#[cfg(test)]
mod tests;

pub use check::{Check, Finding, Kind, Options, check};
pub use diff::{Comparison, Diff, Difference, Strength, diff};
pub use threshold::{Rejection, Threshold, threshold};

use crate::language::{Expr, Theory};

/// A `requires` or `ensures` line.
#[derive(Clone, Copy)]
struct Line<'a> {
    is_requirement: bool,
    formula: &'a Expr,
}

impl<'a> Line<'a> {
    /// The `requires` lines, then the `ensures` lines.
    fn all(theory: &'a Theory) -> Vec<Line<'a>> {
        let marked =
            |lines: &'a [Expr], is_requirement| lines.iter().map(move |formula| Line { is_requirement, formula });
        marked(&theory.specification.requires, true).chain(marked(&theory.specification.ensures, false)).collect()
    }

    /// A part of this line, as it is written there.
    fn quote(&self, part: &Expr) -> String {
        if self.is_requirement { part.as_requirement() } else { part.clone() }.to_string()
    }

    fn text(&self) -> String {
        format!("{} {}", if self.is_requirement { "requires" } else { "ensures" }, self.quote(self.formula))
    }
}

fn require_specification(theory: &Theory) -> Result<(), String> {
    match Line::all(theory).is_empty() {
        true => {
            Err(format!("theory `{}` has no `requires` or `ensures`; write them, or `build` it first", theory.name))
        }
        false => Ok(()),
    }
}
