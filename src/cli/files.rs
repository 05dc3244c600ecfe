//! What a FILE argument names.

use std::path::Path;

use logic::{Theory, limits};
use session::OpenError;
use session::{Session, is_session, shown};
use syntax::TheoryError;
use syntax::{Sources, nearest, text};

use super::arguments::Selection;
use super::{Failure, console};
use crate::shipped;
use crate::source::Opened;

/// A theory whose warnings have been printed.
pub struct Loaded {
    /// The theory's text, and that of every file that it uses.
    pub sources: Sources,
    pub theory: Theory,
    /// The warnings, as the engine repeats them among its notices.
    pub warned: Vec<String>,
}

impl Selection {
    /// Fails if it is of no use for any of `paths`, which is likely a slip.
    pub fn require_use(&self, paths: &[&Path]) -> Result<(), Failure> {
        if let Some(missing) = self.include_folders.iter().find(|folder| !folder.is_dir()) {
            return Err(Failure::NoIncludeFolder(shown(missing)));
        }
        match self.function.is_none() || paths.iter().any(|path| is_source(path) || path.is_dir()) {
            true => Ok(()),
            false => Err(Failure::NoSourceFile),
        }
    }
}

pub fn is_source(path: &Path) -> bool {
    bridge::Language::of(path).is_some()
}

/// A theory file, a function of a source file, or else the built-in example of that name.
pub fn theory(path: &Path, selection: &Selection) -> Result<Loaded, Failure> {
    selection.require_use(&[path])?;
    if is_source(path) {
        let opened = Opened::new(path, &selection.include_folders)?;
        return Ok(load(&opened.sources(opened.choose(selection.function.as_deref())?)?)?);
    }
    let name = path.to_string_lossy();
    let sources = match Sources::from_file(path) {
        Ok(sources) => sources,
        Err(cause) if path.is_file() => return Err(cause.into()),
        Err(cause) => shipped::example(&name).ok_or_else(|| {
            let examples = shipped::examples();
            match nearest(name.trim_end_matches(".spec"), examples.iter().map(|example| example.name.as_str())) {
                Some(near) => Failure::NearExample { cause, near: near.into() },
                None => cause.into(),
            }
        })?,
    };
    load(&sources).map_err(|error| {
        if is_session(sources.text()) { Failure::SessionForTheory(quoted(path)) } else { error.into() }
    })
}

pub fn load(sources: &Sources) -> Result<Loaded, Box<TheoryError>> {
    let (folder, mut sources) = (sources.folder.clone().unwrap_or_default(), sources.clone());
    let with_path = |mut error: TheoryError| {
        error.file = folder.join(&error.file).display().to_string();
        error
    };
    let (theory, warnings) = sources.load_with_warnings().map_err(|error| with_path(*error))?;
    let warned = warnings.iter().map(TheoryError::summary).collect();
    warnings.into_iter().for_each(|warning| console::note(&with_path(warning).to_string()));
    Ok(Loaded { sources, theory, warned })
}

/// The session in the file, or `None` if the file holds something else.
pub fn session(path: &Path) -> Option<Result<Session, OpenError>> {
    // A pipe can be read only once, and that is left to `theory`.
    let text = path.is_file().then(|| text::read(path, limits::DATA_BYTES))?;
    match text {
        Ok(text) => is_session(&text).then(|| Session::parse(&shown(path), &text)),
        Err(error) => Some(Err(error.into())),
    }
}

/// A path as it would be typed in a shell.
pub fn quoted(path: &Path) -> String {
    let path = shown(path);
    shlex::try_quote(&path).map_or_else(|_| path.clone(), String::from)
}
