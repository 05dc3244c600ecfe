//! What can be said about a written specification with no answers: its faults, and how it differs from another. This
//! crate is not a stable interface.
//!
//! Start with [`check`] and [`diff`]. Both try small behaviors with the evaluator before they ask Z3.

mod check;
mod diff;

#[cfg(test)]
mod tests;

pub use check::{Check, Finding, Kind, Options, check};
pub use diff::{Comparison, Diff, Difference, Strength, diff};

use logic::{Name, Term, Theory};

#[derive(Debug, thiserror::Error)]
pub enum CheckError {
    #[error("theory `{0}` has no `requires` or `ensures`; write them, or `build` it first")]
    NoSpecification(Name),
    #[error(transparent)]
    Endless(#[from] paper::ProblemError),
    #[error("the variables differ: only the first theory has `{0}`")]
    OnlyFirst(Name),
    #[error("the variables differ: only the second theory has `{0}`")]
    OnlySecond(Name),
    #[error("the variables differ: `{0}` of the first theory and `{1}` of the second need the same sort and role")]
    Unlike(Name, Name),
}

/// A `requires` or `ensures` line.
#[derive(Clone, Copy)]
struct Line<'a> {
    is_requirement: bool,
    formula: &'a Term,
}

impl<'a> Line<'a> {
    /// The `requires` lines, then the `ensures` lines.
    fn all(theory: &'a Theory) -> Vec<Line<'a>> {
        let marked =
            |lines: &'a [Term], is_requirement| lines.iter().map(move |formula| Line { is_requirement, formula });
        marked(&theory.specification.requires, true).chain(marked(&theory.specification.ensures, false)).collect()
    }

    /// A part of this line, as it is written there.
    fn quote(&self, part: &Term) -> String {
        if self.is_requirement { part.as_requirement() } else { part.clone() }.to_string()
    }

    fn text(&self) -> String {
        format!("{} {}", if self.is_requirement { "requires" } else { "ensures" }, self.quote(self.formula))
    }
}

fn require_specification(theory: &Theory) -> Result<(), CheckError> {
    if Line::all(theory).is_empty() {
        return Err(CheckError::NoSpecification(theory.name.clone()));
    }
    Ok(paper::require_ending(theory)?)
}
