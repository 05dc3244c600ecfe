//! The one way in to every strategy.

use super::{Answer, Ending, Next, Preview, Settings, Step, View};
use crate::language::{Sources, Status, Theory};
use crate::smt::Cancel;

/// Owns a Z3 context, so it stays on the thread that made it. That thread needs `limits::STACK_BYTES` of stack.
pub struct Engine {
    theory: Theory,
}

impl Engine {
    /// The error is ready to print.
    pub fn new(sources: &Sources, _settings: &Settings, _cancel: Cancel) -> Result<Engine, String> {
        Ok(Engine { theory: sources.clone().load().map_err(|error| error.to_string())? })
    }

    pub fn theory(&self) -> &Theory {
        &self.theory
    }

    /// The same answers give the same step again, at once. After a cancel, the step means nothing.
    pub fn step(&mut self, _answers: &[Answer]) -> Step {
        let ending = Ending { status: Status::Failed, message: "no strategy".into(), exhibits: Vec::new() };
        Step { next: Next::End(ending), view: View::default(), offers: Vec::new() }
    }

    /// For a replay: the step after `answers`, but about the stored behavior of `next`.
    pub fn review(&mut self, answers: &[Answer], _next: &Answer) -> Step {
        self.step(answers)
    }

    /// What `next` would decide through its `because` or `clauses`. Its verdict is ignored.
    pub fn preview(&mut self, _answers: &[Answer], _next: &Answer) -> Preview {
        Preview::default()
    }

    /// Works out one step that a likely next answer needs. Returns whether there are more.
    pub fn think_ahead(&mut self, _answers: &[Answer]) -> bool {
        false
    }
}
