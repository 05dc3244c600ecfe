//! Where a result and its report go when the questions are over.

use std::os::unix::fs::MetadataExt;
use std::path::{self, Path};

use logic::Theory;
use session::{Session, shown};

use super::arguments::Work;
use super::report::Report;
use super::{Failure, Outcome, console, files};
use crate::source::{Rewrite, is_write_back};

/// Finds, before the first question, what would keep a result from being written.
pub fn check_destination(work: &Work, session: &Session, theory: &Theory, session_file: &Path) -> Result<(), Failure> {
    let Some(output) = &work.output else { return Ok(()) };
    let real = |path: &Path| path.canonicalize().or_else(|_| path::absolute(path)).ok();
    if real(output) == real(session_file) {
        return Err(Failure::SharedFile(shown(output)));
    }
    if work.json && is_standard_output(output) {
        return Err(Failure::SharedOutput);
    }
    if !is_write_back(output, session) {
        return Ok(session::check_destination(output, theory, work.force)?);
    }
    // The file may hold the result of an earlier run already.
    let recorded = session.result().and_then(Result::ok);
    if recorded.is_none_or(|recorded| Rewrite::new(output, session, &recorded, work.force).is_err()) {
        Rewrite::new(output, session, theory, work.force)?;
    }
    Ok(())
}

/// Under any name. Output that is thrown away cannot be mixed up.
fn is_standard_output(path: &Path) -> bool {
    let identity = |path: &Path| path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()));
    let file = identity(path).filter(|file| Some(*file) != identity(Path::new("/dev/null")));
    file.is_some() && file == identity(Path::new("/dev/stdout"))
}

/// Writes the result and prints the report. Each is done even if the other fails.
pub fn conclude(report: &Report, work: &Work) -> Result<Outcome, Failure> {
    if report.saved.is_none() && !report.session.answers().is_empty() {
        let answers = session::answers_as_tests(&report.session, &report.theory);
        console::note(&format!("warning: the session is not saved. `--examples` reads these lines back:\n{answers}"));
    }
    let is_taken = work.output.as_deref().is_some_and(is_standard_output);
    let written = work.output.as_deref().map(|path| write(path, report, work.force)).transpose();
    match (work.json, is_taken) {
        (true, _) => console::print(&session::json::line(&report.json()))?,
        (false, true) => console::note(&report.text()),
        (false, false) => console::show(&report.text())?,
    }
    match (written, &report.saved) {
        (Ok(remark), _) => remark.iter().for_each(|remark| console::note(remark)),
        // The exit status is already that of unfinished work.
        (Err(cause), _) if !report.step.status().is_finished() => console::note(&format!("warning: {cause}")),
        (Err(cause), Some(saved)) => {
            return Err(Failure::Unwritten { cause: cause.into(), session: files::quoted(saved) });
        }
        (Err(cause), None) => return Err(cause),
    }
    Ok(report.outcome())
}

/// Writes the result to `path`, and returns what to tell the user about that.
fn write(path: &Path, Report { session, theory, step, .. }: &Report, force: bool) -> Result<String, Failure> {
    if !is_write_back(path, session) {
        return Ok(format!("Wrote {}", shown(&session::write_outcome(path, session, theory, step, force)?)));
    }
    let rewrite = Rewrite::new(path, session, &step.result(theory), force)?;
    let diff = rewrite.diff();
    rewrite.commit()?;
    Ok(if diff.is_empty() {
        format!("{} has this contract already", shown(path))
    } else {
        format!("{diff}Wrote {}", shown(path))
    })
}
