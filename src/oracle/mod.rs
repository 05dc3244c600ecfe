//! Answers from a program: one JSON question to its input, one line back. `python/` runs a function instead.

mod process;
pub mod protocol;
pub mod python;

use std::io;
use std::process::ExitStatus;
use std::time::Duration;

use logic::Theory;
use session::{Answer, Question};

use self::process::Process;
use self::protocol::ReplyError;
use self::python::{Function, FunctionName, PythonError};

const WAITING: &str = "Waiting for the oracle. It must end each answer with a newline, and flush it.";

/// Why no answer came.
#[derive(Debug, thiserror::Error)]
pub enum Silence {
    #[error("the oracle could not be started: {0}")]
    NotStarted(io::Error),
    #[error("the oracle could not be started: the shell cannot find or run the command")]
    NotFound,
    /// The oracle closed its output. It has its exit status if it ended in failure.
    #[error("the oracle closed its output{}", .0.map(|status| format!(" ({status})")).unwrap_or_default())]
    Closed(Option<ExitStatus>),
    #[error("the oracle gave no answer in {} s", .0.as_secs_f64())]
    TimedOut(Duration),
    #[error("the oracle's answer to {question} cannot be used: {cause}")]
    Unusable { question: String, cause: ReplyError },
    #[error(transparent)]
    Python(Box<PythonError>),
}

impl From<PythonError> for Silence {
    fn from(error: PythonError) -> Silence {
        Silence::Python(error.into())
    }
}

impl Silence {
    /// Whether this is bad input, and not merely an early stop.
    pub fn is_fault(&self) -> bool {
        !matches!(self, Silence::Closed(_) | Silence::TimedOut(_))
    }
}

/// Where the answers come from.
#[derive(Clone, Copy)]
pub enum Program<'p> {
    /// For `sh` to run.
    Command(&'p str),
    Python(&'p FunctionName),
}

enum Running {
    Command(Process),
    Python(Box<Function>),
}

pub struct Oracle {
    running: Running,
    asked: usize,
}

impl Oracle {
    /// It has `timeout` for each answer.
    pub fn start(program: Program, theory: &Theory, timeout: Option<Duration>) -> Result<Oracle, Silence> {
        let running = match program {
            Program::Command(command) => Running::Command(Process::start(command, timeout)?),
            Program::Python(name) => {
                let function = Function::load(name, timeout)?;
                function.arguments(theory)?;
                Running::Python(function.into())
            }
        };
        Ok(Oracle { running, asked: 0 })
    }

    /// `note` is given whatever the user should know meanwhile.
    pub fn ask(&mut self, theory: &Theory, question: &Question, note: impl Fn(&str)) -> Result<Answer, Silence> {
        self.asked += 1;
        match &mut self.running {
            Running::Command(process) => {
                let line = protocol::question(theory, question);
                let reply = process.exchange(&line, || note(WAITING))?;
                protocol::answer(theory, question, &reply).map_err(|cause| Silence::Unusable { question: line, cause })
            }
            Running::Python(function) => {
                let answer = function.answer(theory, question);
                function.take_remarks().iter().for_each(|remark| note(remark));
                Ok(answer?)
            }
        }
    }

    /// The questions put so far, answered or not.
    pub fn asked(&self) -> usize {
        self.asked
    }
}
