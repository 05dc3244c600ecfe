//! What a FILE argument names.

use std::path::Path;

use crate::language::{Sources, Theory, nearest, text};
use crate::session::{Session, is_session, shown};
use crate::{limits, shipped};

/// A theory file, or else the built-in example of that name. The sources come back with all that they use.
pub fn theory(path: &Path) -> Result<(Sources, Theory), String> {
    let name = path.to_string_lossy();
    let mut sources = match Sources::from_file(path) {
        Ok(sources) => sources,
        Err(error) if path.is_file() => return Err(error),
        Err(error) => shipped::example(&name).ok_or_else(|| {
            let examples = shipped::examples();
            match nearest(name.trim_end_matches(".spec"), examples.iter().map(|example| example.name.as_str())) {
                Some(near) => format!("{error}; did you mean the built-in example `{near}`?"),
                None => error,
            }
        })?,
    };
    let loaded = sources.load().map_err(|mut error| {
        if is_session(sources.text()) {
            return format!("{0} is a session; go on with `specwright resume {0}`", quoted(path));
        }
        if let Some(folder) = &sources.folder {
            error.file = folder.join(&error.file).display().to_string();
        }
        error.to_string()
    });
    Ok((sources, loaded?))
}

/// The session in the file, or `None` if the file holds something else.
pub fn session(path: &Path) -> Option<Result<Session, String>> {
    // A pipe can be read only once, and that is left to `theory`.
    let text = path.is_file().then(|| text::read(path, limits::DATA_BYTES))?;
    match text {
        Ok(text) => is_session(&text).then(|| Session::parse(&shown(path), &text)),
        Err(error) => Some(Err(error)),
    }
}

/// A path as it would be typed in a shell.
pub fn quoted(path: &Path) -> String {
    let path = shown(path);
    shlex::try_quote(&path).map_or_else(|_| path.clone(), String::from)
}
