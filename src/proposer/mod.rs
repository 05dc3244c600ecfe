//! Candidate contracts from a program that the user names, such as a language model's client.

mod reply;

use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::thread;

use logic::{Theory, limits};
use serde_json::json;
use session::{Session, Step};

pub use self::reply::{Candidates, candidates, has_fence};

const MOST_RUNS: usize = 4;
/// A run that sees fewer new answers would mostly repeat itself.
const LEAST_NEW_ANSWERS: usize = 3;
/// Trials give thousands of answers. The latest are the ones that the last candidates got wrong.
const MOST_EXAMPLES: usize = 60;

#[derive(Debug, thiserror::Error)]
pub enum ProposerError {
    #[error("the proposer could not be run: {0}")]
    NotRun(#[from] io::Error),
    #[error("the proposer could not be run: the shell cannot find or run the command")]
    NotFound,
    #[error("the proposer failed ({status}){}{last_words}", if last_words.is_empty() { "" } else { ": " })]
    Failed { status: std::process::ExitStatus, last_words: String },
    #[error("the proposer printed more than {} bytes", limits::THEORY_BYTES)]
    TooLong,
}

pub struct Proposer {
    command: String,
    /// For each run so far, how many answers it saw.
    runs: Vec<usize>,
}

/// One run of the proposer, which may be made on another thread.
pub struct Request {
    command: String,
    input: String,
}

impl Proposer {
    /// `command` is run by `sh`.
    pub fn new(command: &str) -> Proposer {
        Proposer { command: command.into(), runs: Vec::new() }
    }

    /// Whether it should run again, now that the answers of `session` have given `step`.
    pub fn is_due(&self, session: &Session, step: &Step) -> bool {
        let has_news = self.runs.last().is_none_or(|seen| session.answers().len() >= seen + LEAST_NEW_ANSWERS);
        // The last run is kept for when the search has given up.
        let most = if matches!(step.next, session::Next::End(_)) { MOST_RUNS } else { MOST_RUNS - 1 };
        step.view.needs_candidates && has_news && self.runs.len() < most
    }

    pub fn request(&mut self, session: &Session, theory: &Theory) -> Request {
        self.runs.push(session.answers().len());
        let tests = session::answers_as_tests(session, theory);
        let examples: Vec<serde_json::Value> = tests.lines().flat_map(serde_json::from_str).collect();
        let input = json!({
            "theory": theory.to_string(),
            "description": session.sources().comment(),
            "examples": examples[examples.len().saturating_sub(MOST_EXAMPLES)..],
        });
        Request { command: self.command.clone(), input: format!("{input}\n") }
    }
}

impl Request {
    /// What the program prints.
    pub fn run(self) -> Result<String, ProposerError> {
        let mut shell = Command::new("sh");
        shell.args(["-c", &self.command]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = shell.spawn()?;
        let (input, errors) = (child.stdin.take(), child.stderr.take());
        // A program need not read its input, so a failed write is no fault.
        thread::Builder::new().spawn(move || input.map(|mut input| input.write_all(self.input.as_bytes())))?;
        let errors = thread::Builder::new().spawn(move || bounded(errors))?;
        let reply = bounded(child.stdout.take())?;
        if reply.len() as u64 > limits::THEORY_BYTES {
            let _ = child.kill();
            child.wait()?;
            return Err(ProposerError::TooLong);
        }
        match child.wait()? {
            status if status.success() => Ok(reply),
            status if matches!(status.code(), Some(126 | 127)) => Err(ProposerError::NotFound),
            status => {
                let errors = errors.join().ok().and_then(Result::ok).unwrap_or_default();
                let last_words = syntax::text::printable(errors.trim().lines().last().unwrap_or_default());
                Err(ProposerError::Failed { status, last_words })
            }
        }
    }
}

fn bounded(pipe: Option<impl Read>) -> io::Result<String> {
    let mut bytes = Vec::new();
    pipe.map(|pipe| pipe.take(limits::THEORY_BYTES + 1).read_to_end(&mut bytes)).transpose()?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
