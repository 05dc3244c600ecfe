//! Every way in which a command ends with exit status 2.

use std::io;

use session::{ExamplesError, OpenError, WriteError};
use syntax::TheoryError;
use syntax::text::ReadError;

use crate::oracle::Silence;
use crate::source::{SourceError, WriteBackError};
use crate::tui::ScreenError;

/// A path is held as it is shown, and quoted where it stands in a command.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{cause}; did you mean the built-in example `{near}`?")]
    NearExample { cause: ReadError, near: String },
    #[error(transparent)]
    Theory(#[from] Box<TheoryError>),
    #[error(transparent)]
    Problem(#[from] paper::ProblemError),
    #[error(transparent)]
    Check(#[from] check::CheckError),
    #[error(transparent)]
    Export(#[from] bridge::ExportError),
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error(transparent)]
    Examples(#[from] ExamplesError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    Source(#[from] SourceError),
    #[error("{0}{advice}", advice = if .0.yields_to_force() { "; --force writes it all the same" } else { "" })]
    WriteBack(#[from] WriteBackError),
    #[error("{cause}\nThe result is in the session: `specwright resume {session} --output FILE` writes it.")]
    Unwritten { cause: Box<Failure>, session: String },
    #[error("--function chooses from a Dafny, C or Rust file, and none is given")]
    NoSourceFile,
    #[error("found no function with an `ensures` to check")]
    NoContracts,
    #[error("found no function called `{0}` to check")]
    NoSuchContract(String),
    #[error("--examples is for one specification, and there are several; name one file, and its --function")]
    ExamplesForSeveral,
    #[error("-I names {0}, which is not a folder")]
    NoIncludeFolder(String),
    #[error("--output and --json would both write to standard output; name a file for --output")]
    SharedOutput,
    #[error(transparent)]
    Oracle(#[from] Silence),
    #[error(transparent)]
    Screen(#[from] ScreenError),
    #[error(transparent)]
    Proposer(#[from] crate::proposer::ProposerError),
    #[error("no file given to --drafts holds a candidate that can be read")]
    NoDraft,
    #[error("--drafts and --propose need the guided strategy")]
    CandidatesUnused,
    #[error("this command needs a theory FILE; only `build` makes one from the function of --python")]
    NoTheoryFile,
    #[error("{0} is a session; go on with `specwright resume {0}`")]
    SessionForTheory(String),
    #[error("{0} is a theory; `--to tests` needs a session, which has the answers")]
    TheoryForSession(String),
    #[error("--session names a file that exists: {0}")]
    OtherFileExists(OpenError),
    #[error("{0} exists; go on with `specwright resume {0}`, or start again with --force")]
    SessionExists(String),
    #[error("{0} cannot hold both the session and the result")]
    SharedFile(String),
    #[error("there is no terminal to show the screen on; {remedy}")]
    NoTerminal { remedy: &'static str },
    #[error("cannot write the output: {0}")]
    Output(io::Error),
    #[error("cannot start specwright again: {0}")]
    Restart(io::Error),
    #[error("cannot start a thread: {0}")]
    Thread(io::Error),
}
