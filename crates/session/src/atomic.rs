//! Writing a file so that a crash leaves either all of the old text or all of the new.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

const SUFFIX: &str = ".saving";
const RANDOM_CHARACTERS: usize = 6;

/// Text that is on disk beside its destination, and not yet in its place.
pub struct Staged(NamedTempFile);

impl Staged {
    pub fn new(path: &Path, content: impl AsRef<[u8]>) -> io::Result<Staged> {
        let mut file = tempfile::Builder::new()
            .prefix(&prefix(path))
            .rand_bytes(RANDOM_CHARACTERS)
            .suffix(SUFFIX)
            .make_in(folder(path), |path| File::create_new(path))?;
        if let Ok(old) = fs::metadata(path) {
            // Some file systems have no permissions to set.
            let _ = file.as_file().set_permissions(old.permissions());
        }
        file.as_file_mut().write_all(content.as_ref())?;
        file.as_file().sync_all()?;
        Ok(Staged(file))
    }

    pub fn file(&self) -> &File {
        self.0.as_file()
    }

    /// Without `replace`, a file already at `path` is an `AlreadyExists` error.
    pub fn commit(self, path: &Path, replace: bool) -> io::Result<File> {
        let file = if replace { self.0.persist(path) } else { self.0.persist_noclobber(path) }?;
        // Makes the rename durable. Not every file system can sync a folder, and the file is in place either way.
        let _ = File::open(folder(path)).and_then(|folder| folder.sync_all());
        Ok(file)
    }
}

/// Removes what a killed process had staged for `path`. The caller holds the lock on `path`.
pub fn sweep(path: &Path) {
    let prefix = prefix(path);
    for entry in fs::read_dir(folder(path)).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let middle = name.to_str().and_then(|name| name.strip_prefix(&prefix)?.strip_suffix(SUFFIX));
        if middle.is_some_and(|middle| middle.len() == RANDOM_CHARACTERS) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn prefix(path: &Path) -> String {
    format!(".{}.", path.file_name().unwrap_or_default().to_string_lossy())
}
