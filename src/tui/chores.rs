//! Slow work beside the engine's: reading source files, running `check`, and asking the proposer.

use std::path::PathBuf;
use std::time::Duration;

use check::{Check, CheckError, Kind, Options, SourceContract};
use logic::Theory;
use smt::Cancel;
use syntax::Sources;

use super::listing::{self, ListedFunction};
use crate::oracle::python::{Function, FunctionName, PythonError};
use crate::proposer::{self, Candidates, ProposerError, Request};
use crate::source::SourceError;
use crate::timed_check::timed_check;

const CHECK_LIMIT: Duration = Duration::from_secs(10);

/// Whose contract is checked.
#[derive(Clone, Copy)]
pub enum Subject {
    /// On the start screen: the index of a file, and of a function in it.
    Listed(usize, usize),
    /// The result of the step with this serial.
    Result(u64),
}

pub enum Chore {
    Read(usize, PathBuf),
    Check(Subject, Box<Theory>, Option<SourceContract>),
    /// Imports a Python function's file.
    Signature(FunctionName),
    Propose(Request, Box<(Sources, Theory)>),
}

pub enum Done {
    Read(usize, Result<Vec<ListedFunction>, SourceError>),
    Check(Subject, Checked),
    Signature(Result<Sources, PythonError>),
    Propose(Result<Candidates, ProposerError>),
}

pub type Checked = Result<Check, Unchecked>;

#[derive(Debug, thiserror::Error)]
pub enum Unchecked {
    #[error("It has no `requires` or `ensures`, so it rules nothing out.")]
    Empty,
    #[error("It is not checked: {0}.")]
    Refused(CheckError),
    #[error("It is not checked: {0}.")]
    Abandoned(&'static str),
}

impl Chore {
    /// Its thread needs `limits::STACK_BYTES` of stack.
    pub fn run(self, cancel: Cancel) -> Done {
        match self {
            Chore::Read(index, path) => Done::Read(index, listing::functions(&path)),
            Chore::Check(subject, theory, source) => {
                // A line that the others imply is harmless, and often there for a reader or a verifier.
                let options = Options { ignored: vec![Kind::RedundantLine], cancel, source, ..Options::default() };
                let checked = match timed_check(&theory, options, Some(CHECK_LIMIT)) {
                    Ok(Err(CheckError::NoSpecification(_))) => Err(Unchecked::Empty),
                    Ok(checked) => checked.map_err(Unchecked::Refused),
                    Err(reason) => Err(Unchecked::Abandoned(reason)),
                };
                Done::Check(subject, checked)
            }
            Chore::Signature(name) => {
                Done::Signature(Function::load(&name, None).and_then(|mut function| function.theory()))
            }
            Chore::Propose(request, about) => {
                Done::Propose(request.run().map(|reply| proposer::candidates(&about.0, &about.1, &reply)))
            }
        }
    }
}
