//! Commands that read a result or a session, and ask nothing.

use std::path::Path;

use super::arguments::Target;
use super::report::counted;
use super::{Outcome, console, files};
use crate::construct::{Engine, verify_recording};
use crate::export;
use crate::language::{Status, Theory};
use crate::session::{Session, answers_as_tests, shown};
use crate::smt::Cancel;

pub fn export(path: &Path, target: Target) -> Result<Outcome, String> {
    let text = match target {
        Target::Language(format) => {
            let theory = specification(path)?;
            if let Some(status) = theory.status.filter(|status| !status.is_finished()) {
                console::note(&format!("warning: this result is {status}. {}", status.promise()));
            }
            export::export(&theory, format)?
        }
        Target::Tests => {
            let Some(session) = files::session(path).transpose()? else {
                files::theory(path)?;
                return Err(format!(
                    "{} is a theory; `--to tests` needs a session, which has the answers",
                    shown(path)
                ));
            };
            answers_as_tests(&session, &session.sources().clone().load().map_err(|error| error.to_string())?)
        }
    };
    console::print(&text).map(|()| Outcome::Fine)
}

/// The theory in a file, or the result of the session in it.
pub fn specification(path: &Path) -> Result<Theory, String> {
    let Some(session) = files::session(path).transpose()? else { return Ok(files::theory(path)?.1) };
    match session.result() {
        Some(recorded) => recorded.map_err(|error| error.to_string()),
        None => {
            let mut engine = engine(&session)?;
            Ok(engine.step(session.answers()).result(engine.theory()))
        }
    }
}

/// `replay --check`. An unfinished session promises no formula, so it need only open and give a step.
pub fn check(path: &Path) -> Result<Outcome, String> {
    let session = Session::read(path)?;
    let recorded = session.result().transpose().map_err(|error| error.to_string())?;
    let mut engine = engine(&session)?;
    let (name, answers) = (shown(path), counted(session.answers().len(), "answer"));
    let status = engine.step(session.answers()).status();
    let is_result = |status: Status| session.settings().task.is_result(status);
    let Some(recorded) = recorded.filter(|recorded| recorded.status.is_some_and(is_result)) else {
        console::show(&format!("{name}: {status} after {answers}; there is no finished result to compare with"))?;
        return Ok(if status == Status::Failed { Outcome::GaveUp } else { Outcome::Fine });
    };
    match verify_recording(&mut engine, session.answers(), &recorded) {
        Ok(()) => console::show(&format!("{name}: {status} after {answers}, as recorded")).map(|()| Outcome::Fine),
        Err(difference) => {
            console::show(&format!("{name}: {difference}"))?;
            Ok(if status == Status::Failed { Outcome::GaveUp } else { Outcome::Finding })
        }
    }
}

pub fn engine(session: &Session) -> Result<Engine, String> {
    Engine::new(session.sources(), session.settings(), Cancel::default())
}
