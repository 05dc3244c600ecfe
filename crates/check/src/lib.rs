//! What can be said about a written specification with no answers: its faults, and how it differs from another. This
//! crate is not a stable interface.
//!
//! Start with [`check`] and [`diff`]. Both try small behaviors with the evaluator before they ask Z3.

mod check;
mod diff;

#[cfg(test)]
mod tests;

pub use check::{Check, Finding, Kind, Options, SourceContract, check};
pub use diff::{Comparison, Diff, Difference, Strength, diff};

use logic::{Name, Place, Term, Theory};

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
    /// Whether it is quoted from its file, which is in another language, and not printed.
    is_verbatim: bool,
}

/// What is written there, on one line.
fn verbatim(Place { source, span }: &Place) -> String {
    source.text[span.start..span.end].split_whitespace().collect::<Vec<_>>().join(" ")
}

impl<'a> Line<'a> {
    /// The `requires` lines, then the `ensures` lines.
    fn all(theory: &'a Theory) -> Vec<Line<'a>> {
        let marked = |lines: &'a [Term], is_requirement| {
            lines.iter().map(move |formula| Line { is_requirement, formula, is_verbatim: false })
        };
        marked(&theory.specification.requires, true).chain(marked(&theory.specification.ensures, false)).collect()
    }

    /// A part of this line, as it is written there.
    fn quote(&self, part: &Term) -> String {
        match part.place().filter(|_| self.is_verbatim) {
            Some(place) => verbatim(place),
            None => if self.is_requirement { part.as_requirement() } else { part.clone() }.to_string(),
        }
    }

    fn text(&self) -> String {
        let (keyword, quoted) = (if self.is_requirement { "requires" } else { "ensures" }, self.quote(self.formula));
        format!("{keyword} {}", quoted.strip_prefix(&format!("{keyword} ")).unwrap_or(&quoted))
    }
}

fn require_specification(theory: &Theory) -> Result<(), CheckError> {
    if Line::all(theory).is_empty() {
        return Err(CheckError::NoSpecification(theory.name.clone()));
    }
    Ok(paper::require_ending(theory)?)
}
