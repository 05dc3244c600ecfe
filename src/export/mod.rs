//! A specification in other languages.

mod acsl;
mod dafny;
mod idioms;
mod infix;
mod layout;
mod module;
mod names;
mod python;
mod rust;
mod smtlib;
mod statement;

#[cfg(test)]
mod tests;

use crate::language::Theory;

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
}

impl Format {
    pub const ALL: [Format; 5] = [Format::Python, Format::Smtlib, Format::Dafny, Format::Acsl, Format::Rust];

    /// Of a file in this format, without the dot.
    pub fn extension(self) -> &'static str {
        ["py", "smt2", "dfy", "h", "rs"][self as usize]
    }
}

/// The theory's specification, with the `def`s that it needs, as a file that stands alone.
pub fn export(theory: &Theory, format: Format) -> Result<String, String> {
    if theory.specification.requires.is_empty() && theory.specification.ensures.is_empty() {
        return Err(format!(
            "`{}` has no `requires` and no `ensures`, so there is nothing to export; `specwright build` writes them",
            theory.name
        ));
    }
    match format {
        Format::Python => Ok(python::export(theory)),
        Format::Smtlib => Ok(smtlib::export(theory)),
        Format::Dafny => Ok(dafny::export(theory)),
        Format::Acsl => Ok(acsl::export(theory)),
        Format::Rust => rust::export(theory),
    }
}
