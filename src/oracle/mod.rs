//! Answers from a program: one JSON question to its input, one line back.

mod process;
pub mod protocol;

use std::io;
use std::process::ExitStatus;
use std::time::Duration;

use logic::Theory;
use session::{Answer, Question};

use self::process::Process;
use self::protocol::ReplyError;

/// Why no answer came.
#[derive(Debug, thiserror::Error)]
pub enum Silence {
    #[error("the oracle could not be started: {0}")]
    NotStarted(io::Error),
    #[error("the oracle could not be started: the shell cannot find or run the command")]
    NotFound,
    /// With its exit status, if it failed.
    #[error("the oracle closed its output{}", .0.map(|status| format!(" ({status})")).unwrap_or_default())]
    Closed(Option<ExitStatus>),
    #[error("the oracle gave no answer in {} s", .0.as_secs_f64())]
    TimedOut(Duration),
    #[error("the oracle's answer to {question} cannot be used: {cause}")]
    Unusable { question: String, cause: ReplyError },
}

impl Silence {
    /// Whether this is bad input, and not merely an early stop.
    pub fn is_fault(&self) -> bool {
        !matches!(self, Silence::Closed(_) | Silence::TimedOut(_))
    }
}

pub struct Oracle {
    process: Process,
    asked: usize,
}

impl Oracle {
    /// `command` is run by `sh`. It has `timeout` for each answer.
    pub fn start(command: &str, timeout: Option<Duration>) -> Result<Oracle, Silence> {
        Ok(Oracle { process: Process::start(command, timeout)?, asked: 0 })
    }

    /// `slow` is called once if the answer is long in coming.
    pub fn ask(&mut self, theory: &Theory, question: &Question, slow: impl FnOnce()) -> Result<Answer, Silence> {
        let line = protocol::question(theory, question);
        self.asked += 1;
        let reply = self.process.exchange(&line, slow)?;
        protocol::answer(theory, question, &reply).map_err(|cause| Silence::Unusable { question: line, cause })
    }

    /// The lines sent so far, answered or not.
    pub fn asked(&self) -> usize {
        self.asked
    }
}
