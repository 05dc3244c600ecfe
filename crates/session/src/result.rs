//! Writing a result without harm to what is already in its file.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use logic::{Name, Status, Theory};
use syntax::{Sources, TheoryError};

use crate::atomic::{Staged, folder};
use crate::{Session, Step, shown, splice};

/// The comment that marks a partial contract. It is written above the `status` line.
const PARTIAL: &str = "// This is a partial contract: it may allow wrong behaviors.";

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    /// This is the one error that `force` overrides.
    #[error("{file} {obstacle}; choose another file, or replace it with --force")]
    InTheWay { file: String, obstacle: Obstacle },
    #[error("cannot write {0}: it is a folder")]
    Folder(String),
    #[error("cannot write {file}: there is no folder {folder}")]
    NoFolder { file: String, folder: String },
    #[error("cannot write {0}: it is read-only")]
    ReadOnly(String),
    #[error("cannot write {file}: {cause}")]
    System { file: String, cause: io::Error },
    #[error(transparent)]
    Theory(#[from] Box<TheoryError>),
}

/// What a file holds that a result would destroy.
#[derive(Debug, thiserror::Error)]
pub enum Obstacle {
    #[error("keeps its specification, because this result is unfinished")]
    Specification,
    #[error("exists and is not a theory")]
    NoTheory,
    #[error("holds another theory, `{0}`")]
    OtherTheory(Name),
    #[error("holds a different version of `{0}`")]
    OtherVersion(Name),
}

/// Writes what `session` has come to at `step`.
pub fn write_outcome(
    path: &Path,
    session: &Session,
    theory: &Theory,
    step: &Step,
    force: bool,
) -> Result<PathBuf, WriteError> {
    match session.revision(step) {
        Some(text) => write_revision(path, session.sources(), text, force),
        None => write_result(path, &step.result(theory), force),
    }
}

/// A file that holds this theory is updated in place, with its comments and layout, and an untouched earlier result of
/// the same name and variables is replaced. Any other file is refused, unless `force`, and so is an unfinished result in
/// place of a finished or written specification. Returns the path written.
pub fn write_result(path: &Path, result: &Theory, force: bool) -> Result<PathBuf, WriteError> {
    let is_unfinished = |theory: &Theory| theory.status.is_some_and(|status| !status.is_finished());
    let is_worth_more = |(old, _): (Theory, _)| !is_unfinished(&old) && !old.specification.lines().is_empty();
    if !force && is_unfinished(result) && theory_in(path).is_some_and(is_worth_more) {
        return Err(WriteError::InTheWay { file: shown(path), obstacle: Obstacle::Specification });
    }
    write(path, &text_for(path, result, force)?, force)
}

/// Writes `text`, a later version of the theory in `sources`. It goes as it is, comments and all, where that harms
/// nothing and the files that it uses are found from `path`. Otherwise it is written as a result.
pub fn write_revision(path: &Path, sources: &Sources, text: &str, force: bool) -> Result<PathBuf, WriteError> {
    let theory = sources.with_text(text).load()?;
    let mut there = Sources { folder: Some(folder(path).into()), ..Sources::from_text(&sources.main, text) };
    let is_harmless =
        !has_text(path) || Sources::from_file(path).is_ok_and(|old| [sources.text(), text].contains(&old.text()));
    if is_harmless && there.load().is_ok_and(|there| there == theory) {
        write(path, text, force)
    } else {
        write_result(path, &theory, force)
    }
}

/// Finds, before the first question, what would keep a result of `theory` from being written.
pub fn check_destination(path: &Path, theory: &Theory, force: bool) -> Result<(), WriteError> {
    if path.is_dir() {
        return Err(WriteError::Folder(shown(path)));
    }
    if !folder(path).is_dir() {
        return Err(WriteError::NoFolder { file: shown(path), folder: shown(folder(path)) });
    }
    text_for(path, theory, force).map(drop)
}

/// A result as a file of its own.
pub fn result_text(result: &Theory) -> String {
    marked(&result.to_string(), result)
}

/// `text`, which gives `result`, with the comment on a partial contract exactly if it is one.
fn marked(text: &str, result: &Theory) -> String {
    let mut text = unmarked(text);
    if let Some(at) = text.rfind("\n  status inadequate").filter(|_| result.status == Some(Status::Inadequate)) {
        text.insert_str(at, &format!("\n  {PARTIAL}"));
    }
    text
}

fn unmarked(text: &str) -> String {
    text.split_inclusive('\n').filter(|line| line.trim() != PARTIAL).collect()
}

fn has_text(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|old| old.is_file() && old.len() > 0)
}

fn write(path: &Path, text: &str, force: bool) -> Result<PathBuf, WriteError> {
    let written = match fs::metadata(path) {
        // A terminal or a pipe.
        Ok(old) if !old.is_file() => fs::write(path, text),
        Ok(old) if old.permissions().readonly() && !force => return Err(WriteError::ReadOnly(shown(path))),
        old => {
            let had_crlf = fs::read(path).is_ok_and(|bytes| bytes.contains(&b'\r'));
            let text = if had_crlf { text.replace('\n', "\r\n") } else { text.into() };
            let target = path.canonicalize().unwrap_or_else(|_| path.into());
            Staged::new(&target, &text).and_then(|staged| staged.commit(&target, old.is_ok())).map(drop)
        }
    };
    written.map(|()| path.into()).map_err(|cause| WriteError::System { file: shown(path), cause })
}

fn text_for(path: &Path, result: &Theory, force: bool) -> Result<String, WriteError> {
    let fresh = result_text(result);
    if !has_text(path) {
        return Ok(fresh);
    }
    let is_untouched =
        |old: &Theory, sources: &Sources| old.status.is_some() && old.to_string() == unmarked(sources.text());
    let obstacle = match theory_in(path) {
        None => Obstacle::NoTheory,
        Some((old, _)) if old.name != result.name => Obstacle::OtherTheory(old.name),
        Some((old, sources)) if old.declarations == result.declarations && is_untouched(&old, &sources) => {
            return Ok(fresh);
        }
        Some((old, sources)) => match splice::updated(&sources, &old, result) {
            Some(text) => return Ok(marked(&text, result)),
            None => Obstacle::OtherVersion(old.name),
        },
    };
    if force { Ok(fresh) } else { Err(WriteError::InTheWay { file: shown(path), obstacle }) }
}

fn theory_in(path: &Path) -> Option<(Theory, Sources)> {
    let mut sources = has_text(path).then(|| Sources::from_file(path))?.ok()?;
    Some((sources.load().ok()?, sources))
}
