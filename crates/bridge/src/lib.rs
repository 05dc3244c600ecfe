//! Specifications in other languages, a folder for each. This crate is not a stable interface.
//!
//! Start with [`export`], then read `python/`, the shortest writer. What the writers have in common is in `shared/`.
//! [`SourceFile`] goes the other way: it reads the contracts of a Dafny, C or Verus file, and writes new ones into it.
//! Nothing here calls a solver or knows of sessions.

mod acsl;
mod dafny;
mod english;
mod error;
mod options;
mod python;
mod read;
mod rust;
mod shared;
mod smtlib;
mod verus;

#[cfg(test)]
mod tests;

use std::fmt;

pub use english::English;
pub use error::{Construct, ExportError};
use logic::Theory;
pub use options::{ExportOptions, Prefix};
pub use read::{Function, Language, Refusal, RewriteError, SourceFile};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// Functions that check a behavior
    Python,
    /// `define-fun`s in standard SMT-LIB
    Smtlib,
    /// A method with `requires` and `ensures`, or a predicate
    Dafny,
    /// A C prototype with its ACSL contract
    Acsl,
    /// Functions for assertions and property tests
    Rust,
    /// A Verus function with `requires` and `ensures`, or a `spec fn`
    Verus,
    /// A Python decorator that checks each call, with icontract
    Icontract,
    /// A Python property test, with Hypothesis
    Hypothesis,
    /// Plain sentences, for a person to check
    English,
}

impl Format {
    pub const ALL: [Format; 9] = [
        Format::Python,
        Format::Smtlib,
        Format::Dafny,
        Format::Acsl,
        Format::Rust,
        Format::Verus,
        Format::Icontract,
        Format::Hypothesis,
        Format::English,
    ];

    /// The extension of a file in this format, without the dot.
    pub fn extension(self) -> &'static str {
        ["py", "smt2", "dfy", "h", "rs", "rs", "py", "py", "txt"][self as usize]
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(
            ["Python", "SMT-LIB", "Dafny", "ACSL", "Rust", "Verus", "icontract", "Hypothesis", "English"]
                [*self as usize],
        )
    }
}

/// The theory's specification, with the `def`s that it needs, as a file that stands alone.
pub fn export(theory: &Theory, format: Format) -> Result<String, ExportError> {
    export_with(theory, format, &ExportOptions::default())
}

/// `export`, under other names or with another prototype.
pub fn export_with(theory: &Theory, format: Format, options: &ExportOptions) -> Result<String, ExportError> {
    if theory.specification.requires.is_empty() && theory.specification.ensures.is_empty() {
        return Err(ExportError::NoSpecification(theory.name.clone()));
    }
    match format {
        Format::Python | Format::Icontract | Format::Hypothesis => python::export(theory, format, options),
        Format::Smtlib => smtlib::export(theory, options),
        Format::Dafny => dafny::export(theory, options),
        Format::Acsl => acsl::export(theory, options),
        Format::English => Ok(english::export(theory)),
        Format::Rust => rust::export(theory, options),
        Format::Verus => verus::export(theory, options),
    }
}
