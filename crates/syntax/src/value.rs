//! One value or one sort, as a person types it.

use logic::{Behavior, Flaw, Halt, Sort, Value};

use crate::{Mistake, Sources};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ValueError {
    #[error("{mistake}, at column {column}")]
    Text { mistake: Mistake, column: usize },
    #[error("expected {expected}, found {found}")]
    Sort { expected: Sort, found: Sort },
    #[error("it has no value")]
    Undefined,
    #[error("{0}")]
    Halt(#[from] Halt),
    #[error("it {0}")]
    Flaw(Flaw),
}

/// A constant of `sort`, written as in a theory: `{"a": 1}`, `some((1, 'x'))` or `pow(2, 31) - 1`.
pub fn parse_value(text: &str, sort: &Sort) -> Result<Value, ValueError> {
    let unreadable = |error: Box<crate::TheoryError>| ValueError::Text { column: error.column, mistake: error.mistake };
    let term = Sources::default().term(&[], text).map_err(unreadable)?;
    if term.sort().join(sort).is_none() {
        return Err(ValueError::Sort { expected: sort.clone(), found: term.sort().clone() });
    }
    let value = term.evaluate(&Behavior::default())?.ok_or(ValueError::Undefined)?;
    value.strict_flaw(sort).map_or(Ok(value), |flaw| Err(ValueError::Flaw(flaw)))
}

#[cfg(any(test, feature = "testing"))]
pub fn parse_sort(text: &str) -> Result<Sort, Box<crate::TheoryError>> {
    let theory = Sources::from_text("sort", &format!("theory t {{ {text} x; }}")).load()?;
    Ok(theory.declarations.into_iter().next().map_or(Sort::Unknown, |declaration| declaration.sort))
}
