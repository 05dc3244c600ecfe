//! Commands that read a result or a session, and ask nothing.

use std::path::Path;

use super::arguments::Target;
use super::{Outcome, console, files};
use crate::construct::Engine;
use crate::export;
use crate::language::Theory;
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

pub fn check(path: &Path) -> Result<Outcome, String> {
    Session::read(path)?;
    Err("checking a recording is not available".into())
}

pub fn engine(session: &Session) -> Result<Engine, String> {
    Engine::new(session.sources(), session.settings(), Cancel::default())
}
