//! Commands that read a result or a session, and ask nothing.

use std::path::Path;

use learn::{Engine, verify_recording};
use logic::{Status, Theory};
use paper::ProblemError;
use session::{Session, answers_as_tests, shown};
use smt::Cancel;

use super::arguments::{Selection, Target};
use super::report::counted;
use super::{Failure, Outcome, console, files};
use crate::source::{Opened, SourceError};

pub fn export(
    path: &Path,
    selection: &Selection,
    target: Target,
    options: &bridge::ExportOptions,
) -> Result<Outcome, Failure> {
    selection.require_use(&[path])?;
    let text = match target {
        Target::Language(format) => {
            let theory = specification(path, selection)?;
            if let Some(status) = theory.status.filter(|status| !status.is_finished()) {
                console::note(&format!("warning: this result is {status}. {}", status.promise()));
            }
            bridge::export_with(&theory, format, options)?
        }
        Target::Tests => {
            let Some(session) = files::session(path).transpose()? else {
                files::theory(path, selection)?;
                return Err(Failure::TheoryForSession(shown(path)));
            };
            answers_as_tests(&session, &files::load(session.sources())?.theory)
        }
    };
    console::print(&text).map(|()| Outcome::Fine)
}

/// The theory in a file, or the result of the session in it.
pub fn specification(path: &Path, selection: &Selection) -> Result<Theory, Failure> {
    if files::is_source(path) {
        // Not by way of a theory's text, so that each term keeps its place in the user's file.
        let opened = Opened::new(path, &selection.include_folders)?;
        return Ok(opened.file.theory(opened.choose(selection.function.as_deref())?).map_err(SourceError::from)?);
    }
    let Some(session) = files::session(path).transpose()? else {
        return Ok(files::theory(path, &Selection::default())?.theory);
    };
    // For its warnings. A recorded result stands alone, even if the theory beside it does not load.
    let _ = files::load(session.sources());
    match session.result() {
        Some(recorded) => Ok(recorded?),
        None => {
            let mut engine = engine(&session)?;
            Ok(engine.step(session.answers()).result(engine.theory()))
        }
    }
}

/// `replay --check`. An unfinished session promises no formula, so it need only open and give a step.
pub fn check(path: &Path) -> Result<Outcome, Failure> {
    let session = Session::read(path)?;
    files::load(session.sources())?;
    let recorded = session.result().transpose()?;
    let mut engine = engine(&session)?;
    let (name, answers) = (shown(path), counted(session.answers().len(), "answer"));
    let step = engine.step(session.answers());
    step.view.solver.time_limit_notice().inspect(|notice| console::note(notice));
    let status = step.status();
    let is_result = |status: Status| session.settings().task.is_result(status);
    let Some(recorded) = recorded.filter(|recorded| recorded.status.is_some_and(is_result)) else {
        console::show(&format!("{name}: {status} after {answers}; there is no finished result to compare with"))?;
        return Ok(if status == Status::Failed { Outcome::GaveUp } else { Outcome::Fine });
    };
    match verify_recording(&mut engine, session.answers(), &recorded) {
        Ok(()) => {
            let ended = recorded.status.unwrap_or(status);
            console::show(&format!("{name}: {ended} after {answers}, as recorded"))?;
            if ended != status {
                console::show(&format!(
                    "The result fits every answer, though this version would call the work {status}."
                ))?;
            }
            Ok(Outcome::Fine)
        }
        Err(difference) => {
            console::show(&format!("{name}: {difference}"))?;
            Ok(if status == Status::Failed { Outcome::GaveUp } else { Outcome::Finding })
        }
    }
}

pub fn engine(session: &Session) -> Result<Engine, ProblemError> {
    Engine::new(session.sources(), session.settings(), Cancel::default())
}
