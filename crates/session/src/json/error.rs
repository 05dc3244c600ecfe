//! Why a line from an oracle or a file of examples is no answer.

use logic::{Misfit, Name, Sort, limits};

use super::LINE_BYTES;
use crate::{PartError, excerpt};

/// What the user wrote is held as an `excerpt`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum AnswerError {
    #[error("the line is longer than the limit of {} MiB", LINE_BYTES >> 20)]
    LongLine,
    #[error("brackets are nested too deeply; a sort has at most {} levels", limits::SORT_NESTING)]
    Nesting,
    #[error("`{given}` is not JSON, at column {column}")]
    NotJson { given: String, column: usize },
    #[error("`{0}` is not a JSON object")]
    NotAnObject(String),
    #[error("\"{0}\" must be an object, with a value for each variable")]
    Side(&'static str),
    #[error("\"{side}\" has `{name}`, which is not an {side}put of the theory{}", suggestion(.near))]
    UnknownVariable { side: &'static str, name: String, near: Option<String> },
    #[error("\"{side}\" lacks `{name}`")]
    MissingVariable { side: &'static str, name: Name },
    #[error("`{0}` has a number past the limit of {limit} digits", limit = limits::DIGITS)]
    Digits(Name),
    #[error("`{name}` must be {sort}, not `{given}`{}", form(.sort))]
    Sort { name: Name, sort: Sort, given: String },
    #[error("the answer must be yes, no, dont-care or skip, not `{0}`")]
    UnknownVerdict(String),
    #[error("\"answer\" must be a string, not `{0}`")]
    VerdictNotText(String),
    #[error("\"{0}\" must be an array of strings")]
    NotStrings(&'static str),
    #[error("an `output` question takes yes with \"out\", dont-care or skip, but not no")]
    NoToOutput,
    #[error("\"only\" must be true or false")]
    Only,
    #[error(transparent)]
    Misfit(#[from] Misfit),
    #[error(transparent)]
    Part(#[from] PartError),
}

impl AnswerError {
    /// For `given`, which does not read as a value of `sort`.
    pub(crate) fn unreadable(name: &Name, sort: &Sort, given: &str) -> AnswerError {
        let longest_number = given.split(|c: char| !c.is_ascii_digit()).map(str::len).max();
        if longest_number > Some(limits::DIGITS) {
            return AnswerError::Digits(name.clone());
        }
        AnswerError::Sort { name: name.clone(), sort: sort.clone(), given: excerpt(given) }
    }
}

fn suggestion(near: &Option<String>) -> String {
    near.as_ref().map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
}

/// A map is the one sort whose JSON cannot be guessed.
fn form(sort: &Sort) -> &'static str {
    if sort.any(&|part| matches!(part, Sort::Map(_))) { "; a map is a list of [key, value]" } else { "" }
}
