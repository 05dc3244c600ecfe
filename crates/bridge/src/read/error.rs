//! Why a contract cannot be read, or written back.

use logic::Place;
use syntax::text::printable;
use syntax::{Mistake, TheoryError};

use crate::ExportError;

/// What could not be read, and where. It is shown on one line: `a.dfy:3:14: the type `real` is not supported`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", printable(&format!("{}: {}", .place, .mistake)))]
pub struct Refusal {
    pub mistake: Box<Mistake>,
    pub place: Place,
}

impl Refusal {
    pub(crate) fn new(mistake: Mistake, place: &Place) -> Refusal {
        Refusal { mistake: mistake.into(), place: place.clone() }
    }

    /// `construct` is a noun phrase, such as "the type `real`".
    pub(crate) fn unsupported(construct: impl Into<String>, place: &Place) -> Refusal {
        Refusal::new(Mistake::Unsupported(construct.into()), place)
    }

    pub(crate) fn unknown(what: &'static str, name: &str, place: &Place) -> Refusal {
        Refusal::new(Mistake::Unknown { what, name: name.into() }, place)
    }
}

/// The same, shown with the line that it is about.
impl From<Refusal> for Box<TheoryError> {
    fn from(refusal: Refusal) -> Self {
        TheoryError::at(*refusal.mistake, &refusal.place)
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum RewriteError {
    #[error(transparent)]
    Unread(#[from] Refusal),
    #[error(transparent)]
    Export(#[from] ExportError),
    #[error("the parameters and results of `{0}` are not the variables of this theory")]
    Signature(String),
    #[error("the new contract of `{0}` would not mean the same in its file, so it was not written there")]
    Altered(String),
}
