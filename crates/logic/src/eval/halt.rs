//! The ways in which an evaluation ends early.

use crate::limits::{CALL_DEPTH, EVALUATION_STEPS};
use crate::{Name, Place};

/// Why a term has no verdict on a behavior.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Halt {
    #[error("it reads a variable that has no value")]
    Unset,
    #[error("{}evaluating this takes more than {EVALUATION_STEPS} steps", at(.0))]
    Steps(Option<Place>),
    #[error("{}`{name}` does not end within {EVALUATION_STEPS} steps and {CALL_DEPTH} nested calls", at(.place))]
    Recursion { name: Name, place: Option<Place> },
}

fn at(place: &Option<Place>) -> String {
    place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default()
}
