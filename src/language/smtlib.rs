//! Clauses from an SMT-LIB file.

use super::parse::Parsed;
use super::{Expr, Mistake, Span, Theory, TheoryError};

/// A theory whose variables are the file's declarations and whose vocabulary is its assertions.
pub fn theory(name: &str, text: &str) -> Parsed<Theory> {
    Err(TheoryError::new(Mistake::Unsupported("SMT-LIB input".into()), name, text, Span::default()))
}

/// The file's assertions as clauses over the variables of `theory`.
pub fn clauses(name: &str, text: &str, _theory: &Theory) -> Parsed<Vec<Expr>> {
    Err(TheoryError::new(Mistake::Unsupported("SMT-LIB input".into()), name, text, Span::default()))
}
