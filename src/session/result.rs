//! Writing a result without harm to what is already in its file.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::atomic::{Staged, folder};
use super::{Session, shown, splice};
use crate::construct::Step;
use crate::language::{Sources, Theory};

/// Writes what `session` has come to at `step`.
pub fn write_outcome(
    path: &Path,
    session: &Session,
    theory: &Theory,
    step: &Step,
    force: bool,
) -> Result<PathBuf, String> {
    match session.revision(step) {
        Some(text) => write_revision(path, session.sources(), text, force),
        None => write_result(path, &step.result(theory), force),
    }
}

/// A file that holds this theory is updated in place, with its comments and layout, and an untouched earlier result of
/// the same name and variables is replaced. Any other file is refused, unless `force`, and so is an unfinished result in
/// place of a finished or written specification. Returns the path written.
pub fn write_result(path: &Path, result: &Theory, force: bool) -> Result<PathBuf, String> {
    let is_unfinished = |theory: &Theory| theory.status.is_some_and(|status| !status.is_finished());
    let is_worth_more = |(old, _): (Theory, _)| !is_unfinished(&old) && !old.specification.lines().is_empty();
    if !force && is_unfinished(result) && theory_in(path).is_some_and(is_worth_more) {
        return Err(refusal(path, "keeps its specification, because this result is unfinished"));
    }
    write(path, &text_for(path, result, force)?, force)
}

/// Writes `text`, a later version of the theory in `sources`. It goes as it is, comments and all, where that harms
/// nothing and the files that it uses are found from `path`. Otherwise it is written as a result.
pub fn write_revision(path: &Path, sources: &Sources, text: &str, force: bool) -> Result<PathBuf, String> {
    let theory = sources.with_text(text).load().map_err(|error| error.to_string())?;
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
pub fn check_destination(path: &Path, theory: &Theory, force: bool) -> Result<(), String> {
    if path.is_dir() {
        return Err(format!("cannot write {}: it is a folder", shown(path)));
    }
    if !folder(path).is_dir() {
        return Err(format!("cannot write {}: there is no folder {}", shown(path), shown(folder(path))));
    }
    text_for(path, theory, force).map(drop)
}

fn has_text(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|old| old.is_file() && old.len() > 0)
}

fn write(path: &Path, text: &str, force: bool) -> Result<PathBuf, String> {
    let written = match fs::metadata(path) {
        // A terminal or a pipe.
        Ok(old) if !old.is_file() => fs::write(path, text),
        Ok(old) if old.permissions().readonly() && !force => Err(io::Error::other("it is read-only")),
        old => {
            let had_crlf = fs::read(path).is_ok_and(|bytes| bytes.contains(&b'\r'));
            let text = if had_crlf { text.replace('\n', "\r\n") } else { text.into() };
            let target = path.canonicalize().unwrap_or_else(|_| path.into());
            Staged::new(&target, &text).and_then(|staged| staged.commit(&target, old.is_ok())).map(drop)
        }
    };
    written.map(|()| path.into()).map_err(|error| format!("cannot write {}: {error}", shown(path)))
}

fn text_for(path: &Path, result: &Theory, force: bool) -> Result<String, String> {
    let fresh = result.to_string();
    if !has_text(path) {
        return Ok(fresh);
    }
    let is_untouched = |old: &Theory, sources: &Sources| old.status.is_some() && old.to_string() == sources.text();
    let cause = match theory_in(path) {
        None => "exists and is not a theory".into(),
        Some((old, _)) if old.name != result.name => format!("holds another theory, `{}`", old.name),
        Some((old, sources)) if old.declarations == result.declarations && is_untouched(&old, &sources) => {
            return Ok(fresh);
        }
        Some((old, sources)) => match splice::updated(&sources, &old, result) {
            Some(text) => return Ok(text),
            None => format!("holds a different version of `{}`", old.name),
        },
    };
    if force { Ok(fresh) } else { Err(refusal(path, &cause)) }
}

fn theory_in(path: &Path) -> Option<(Theory, Sources)> {
    let mut sources = has_text(path).then(|| Sources::from_file(path))?.ok()?;
    Some((sources.load().ok()?, sources))
}

fn refusal(path: &Path, cause: &str) -> String {
    format!("{} {cause}; choose another file, or replace it with --force", shown(path))
}
