//! The theory language, from text to a checked theory. This crate is not a stable interface.
//!
//! Start with [`Sources::load`]. Printing a theory is `Display`, in the `logic` crate. Nothing here calls a solver.

mod definitions;
mod error;
#[cfg(test)]
mod language_tests;
mod lexer;
pub mod library;
mod load;
mod parse;
mod smtlib;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;
pub mod text;
mod unguarded;
mod value;

pub use definitions::definition;
pub use error::{Mistake, TheoryError, nearest};
pub use lexer::statement_words;
pub use load::Sources;
pub use parse::{FIRST_BUILT_INS, KEYWORDS};
pub use unguarded::reads_lost;
#[cfg(any(test, feature = "testing"))]
pub use value::parse_sort;
pub use value::{ValueError, parse_value};
