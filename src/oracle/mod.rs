//! Answers from a program: one JSON question to its input, one line back.

mod process;
pub mod protocol;

use std::time::Duration;

use self::process::Process;
use crate::construct::{Answer, Question};
use crate::language::Theory;

/// Why no answer came.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Silence {
    #[error("the oracle could not be started: {0}")]
    NotStarted(String),
    #[error("the oracle closed its output{0}")]
    Closed(String),
    #[error("the oracle gave no answer in {} s", .0.as_secs_f64())]
    TimedOut(Duration),
    #[error("the oracle's answer to {question} cannot be used: {cause}")]
    Unusable { question: String, cause: String },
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
