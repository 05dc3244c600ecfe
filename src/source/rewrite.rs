//! Writing a result into the source file that its session was begun from.
//!
//! The file is read again for this, so whatever else was edited meanwhile stays.

use std::path::{Path, PathBuf};
use std::{fs, io};

use bridge::{Language, RewriteError};
use logic::{Status, Theory};
use session::{Session, Staged, Task, shown};
use similar::TextDiff;

use super::origin::Origin;
use super::{Opened, SourceError, saved_like};

#[derive(Debug, thiserror::Error)]
pub enum WriteBackError {
    #[error(transparent)]
    Source(#[from] SourceError),
    #[error(transparent)]
    Rewrite(#[from] RewriteError),
    #[error("cannot write a contract into {0}: name the source file that was read, or a .spec file")]
    NotTheSource(String),
    #[error("cannot write into {0}: an adequacy check gives no contract; name a .spec file")]
    NoContract(String),
    #[error("{file} has no function `{function}`, so it is left as it is")]
    Gone { file: String, function: String },
    /// `force` gets past this one, and the next two.
    #[error("`{function}` in {file} no longer has the contract that was read, so the file is left as it is")]
    Conflict { file: String, function: String },
    #[error("{file} keeps its contract, because this result is {status}")]
    Unfinished { file: String, status: Status },
    #[error("cannot write {0}: it is read-only")]
    ReadOnly(String),
    #[error("{0} changed while the new contract was being written, so it is left as it is")]
    Overtaken(String),
    #[error("cannot write {0}: its encoding lacks a character of the new contract; save it as UTF-8")]
    Encoding(String),
    #[error("cannot write {file}: {cause}")]
    System { file: String, cause: io::Error },
}

impl WriteBackError {
    pub fn yields_to_force(&self) -> bool {
        matches!(self, Self::Conflict { .. } | Self::Unfinished { .. } | Self::ReadOnly(_))
    }
}

/// Whether a result of `session` goes to `path` by a [`Rewrite`], and not as a theory file.
pub fn is_write_back(path: &Path, session: &Session) -> bool {
    Language::of(path).is_some() && Origin::of(session.sources()).is_some()
}

/// A change to a source file that is worked out, and not yet made.
pub struct Rewrite {
    opened: Opened,
    text: String,
    bytes: Vec<u8>,
}

impl Rewrite {
    /// With the session's own theory for `result`, this finds before the first question what would be in the way.
    pub fn new(path: &Path, session: &Session, result: &Theory, force: bool) -> Result<Rewrite, WriteBackError> {
        let file = shown(path);
        let Some(origin) = Origin::of(session.sources()).filter(|_| path.is_file()) else {
            return Err(WriteBackError::NotTheSource(file));
        };
        if session.settings().task == Task::Adequacy {
            return Err(WriteBackError::NoContract(file));
        }
        if let Some(status) = result.status.filter(|status| !status.is_finished() && !force) {
            return Err(WriteBackError::Unfinished { file, status });
        }
        let opened = Opened::new(path, &origin.include_folders())?;
        let Some(function) = origin.function_in(&opened) else {
            return Err(WriteBackError::Gone { file, function: origin.function });
        };
        let present = opened.file.theory(function).map_err(SourceError::from)?;
        // As after an earlier write of this result, which may have spelled it differently.
        let text = match origin.was(&present) {
            false if force => opened.file.rewritten(function, result)?,
            false if says_the_same(&present, result) => opened.text.clone(),
            false => return Err(WriteBackError::Conflict { file, function: origin.function }),
            true => opened.file.rewritten(function, result)?,
        };
        if !force && fs::metadata(path).is_ok_and(|metadata| metadata.permissions().readonly()) {
            return Err(WriteBackError::ReadOnly(file));
        }
        let bytes = saved_like(&opened.bytes, &text).ok_or(WriteBackError::Encoding(file))?;
        Ok(Rewrite { opened, text, bytes })
    }

    /// In the unified format. It is empty if the file has this contract already.
    pub fn diff(&self) -> String {
        let name = shown(&self.opened.path);
        TextDiff::from_lines(&self.opened.text, &self.text).unified_diff().header(&name, &name).to_string()
    }

    /// A crash leaves either the old file or the new.
    pub fn commit(self) -> Result<PathBuf, WriteBackError> {
        let Opened { path, bytes: before, .. } = self.opened;
        if self.bytes == before {
            return Ok(path);
        }
        let system = |cause| WriteBackError::System { file: shown(&path), cause };
        // Renaming over a link would cut it.
        let target = path.canonicalize().map_err(system)?;
        let staged = Staged::new(&target, &self.bytes).map_err(system)?;
        if fs::read(&target).map_err(system)? != before {
            return Err(WriteBackError::Overtaken(shown(&path)));
        }
        staged.commit(&target, true).map_err(system)?;
        Ok(path)
    }
}

/// A wrong yes only leaves the file as it is, with the result still in the session.
fn says_the_same(present: &Theory, result: &Theory) -> bool {
    let is_equivalent = |diff: check::Diff| diff.strength() == Some(check::Strength::Equivalent);
    present.declarations == result.declarations
        && (present.specification.lines() == result.specification.lines() && present.defs() == result.defs()
            || check::diff(present, result, &smt::Work::default()).is_ok_and(is_equivalent))
}
