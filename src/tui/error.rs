//! Why the screen does not open, and why a key does nothing.

use std::io;

use bridge::ExportError;
use session::{Obstacle, OpenError, SaveError, WriteError};
use syntax::TheoryError;

use super::state::FormError;
use super::theme::ThemeError;

#[derive(Debug, thiserror::Error)]
pub enum ScreenError {
    #[error(transparent)]
    Theme(#[from] ThemeError),
    #[error(transparent)]
    Theory(#[from] Box<TheoryError>),
    #[error("cannot use the terminal: {0}")]
    Terminal(#[from] io::Error),
}

/// Shown as a warning until the next key. A `String` is the name of that key.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error(transparent)]
    Form(#[from] FormError),
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error(transparent)]
    Export(#[from] ExportError),
    #[error("{}", .0.mistake)]
    Theory(#[from] Box<TheoryError>),
    #[error(transparent)]
    Source(#[from] crate::source::SourceError),
    #[error(transparent)]
    WriteBack(#[from] crate::source::WriteBackError),
    #[error(transparent)]
    Python(#[from] crate::oracle::python::PythonError),
    #[error(transparent)]
    Proposer(#[from] crate::proposer::ProposerError),
    #[error("The search has this hint already")]
    KnownHint,
    #[error("A session takes at most {} hints", logic::limits::HINTS)]
    TooManyHints,
    #[error("This clause depends on a hidden variable, so it cannot be a reason")]
    HiddenClause,
    #[error("A reason is either values or clauses; esc drops the selection")]
    MixedReason,
    #[error("Only inputs can be the reason why an input is not allowed")]
    OutputAsReason,
    #[error("Here a selection is a reason for d; esc drops it")]
    ReasonForOutput,
    #[error("Refused: that contradicts answer {}. Select more, or change it with a", .index + 1)]
    Contradiction { index: usize },
    #[error("There is no value to edit")]
    NoValue,
    #[error("This answer is about other variables than the theory's")]
    OtherVariables,
    #[error("This answer has no output; enter asks again")]
    NoOutput,
    #[error("No example was given here; enter asks again")]
    NoValues,
    #[error("Only a right output can be the only one")]
    OnlyIfRight,
    #[error("There is no answer yet")]
    NoAnswer,
    #[error("There is no result yet")]
    NoResult,
    #[error("There is no specification to export yet: build it first")]
    NoSpecification,
    #[error("There is no such example")]
    NoExample,
    #[error("Nothing to undo")]
    NothingToUndo,
    #[error("Nothing to redo")]
    NothingToRedo,
    #[error("Pasted text is ignored here")]
    Paste,
    #[error("Mend the error first")]
    ErrorInEditor,
    #[error("The session is not saved. S saves it elsewhere; {0} again quits")]
    UnsavedSession(String),
    #[error("Your changes are not in use yet. ctrl-s uses them; {0} again drops them")]
    UnusedChanges(String),
}

/// Why a file was not written. The screen then asks for another name.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error(transparent)]
    Refusal(#[from] Refusal),
    #[error(transparent)]
    Session(#[from] SaveError),
    #[error(transparent)]
    Result(WriteError),
    #[error(transparent)]
    WriteBack(#[from] crate::source::WriteBackError),
    #[error("{file} {obstacle}; choose another file")]
    InTheWay { file: String, obstacle: Obstacle },
    #[error("{0} already holds something else")]
    Taken(String),
    #[error("cannot write {file}: {cause}")]
    System { file: String, cause: io::Error },
}

impl From<WriteError> for FileError {
    fn from(error: WriteError) -> FileError {
        match error {
            // There is no `--force` here: the prompt offers to replace the file.
            WriteError::InTheWay { file, obstacle } => FileError::InTheWay { file, obstacle },
            other => FileError::Result(other),
        }
    }
}

/// Why there is no question.
#[derive(Debug, thiserror::Error)]
pub enum Stoppage {
    #[error("Cancelled. No answer is lost.")]
    Cancelled,
    #[error(transparent)]
    Problem(#[from] paper::ProblemError),
    /// With the message of the panic.
    #[error("This is a bug in specwright: {0}")]
    Bug(String),
}
