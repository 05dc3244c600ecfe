//! Rewritings that keep a formula's meaning, and make it read as an expert would write it.

mod guards;
mod idioms;
mod quantifiers;
mod relations;
mod tidy;

pub use idioms::{folded, idiomatic};
pub use relations::{EQUAL, GREATER, LESS, ways};
pub use tidy::{tidy, tidy_lines};
