//! Writing a result without harm to what is already in its file.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::atomic::Staged;
use super::{shown, splice};
use crate::language::{Sources, Theory};

/// A file that holds this theory is updated in place, with its comments and layout, and an untouched earlier result of
/// the same name is replaced. Any other file is refused, unless `force`. Returns the path written.
pub fn write_result(path: &Path, result: &Theory, force: bool) -> Result<PathBuf, String> {
    let failed = |error: io::Error| format!("cannot write {}: {error}", shown(path));
    let text = text_for(path, result, force)?;
    match fs::metadata(path) {
        // A terminal or a pipe, as with /dev/stdout.
        Ok(old) if !old.is_file() => fs::write(path, text).map_err(failed)?,
        Ok(old) if old.permissions().readonly() && !force => return Err(failed(io::Error::other("it is read-only"))),
        old => {
            let target = path.canonicalize().unwrap_or_else(|_| path.into());
            Staged::new(&target, &text).and_then(|staged| staged.commit(&target, old.is_ok())).map_err(failed)?;
        }
    }
    Ok(path.into())
}

/// What `write_result` would write, so that a refusal can come before the first question.
pub fn text_for(path: &Path, result: &Theory, force: bool) -> Result<String, String> {
    let fresh = result.to_string();
    if !fs::metadata(path).is_ok_and(|old| old.is_file() && old.len() > 0) {
        return Ok(fresh);
    }
    let old = Sources::from_file(path).ok().and_then(|mut sources| Some((sources.load().ok()?, sources)));
    let refusal = match old {
        None => "exists and is not a theory".into(),
        Some((old, _)) if old.name != result.name => format!("holds another theory, `{}`", old.name),
        Some((old, sources)) if old.status.is_some() && old.to_string() == sources.text() => return Ok(fresh),
        Some((old, sources)) => match splice::updated(&sources, &old, result) {
            Some(text) if fs::read(path).is_ok_and(|bytes| bytes.contains(&b'\r')) => {
                return Ok(text.replace('\n', "\r\n"));
            }
            Some(text) => return Ok(text),
            None => format!("holds a different version of `{}`", old.name),
        },
    };
    if force {
        Ok(fresh)
    } else {
        Err(format!("{} {refusal}; choose another file, or replace it with --force", shown(path)))
    }
}
