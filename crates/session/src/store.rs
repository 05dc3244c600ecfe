//! A session's file, which one process holds at a time, and the folder of past sessions.

use std::fs::{self, File, Metadata, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use logic::Declaration;
use logic::{Status, limits};
use syntax::Sources;
use syntax::text;
use syntax::text::ReadError;

use crate::atomic::{self, Staged};
use crate::{OpenError, Session, format, shown};

/// How many sessions `recent` opens.
const RECENT: usize = 50;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("cannot save {file}: {cause}")]
pub struct SaveError {
    file: String,
    cause: SaveCause,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
enum SaveCause {
    /// The system's message, since `io::Error` cannot be copied.
    #[error("{0}")]
    System(String),
    #[error(transparent)]
    Print(#[from] ron::Error),
    #[error(transparent)]
    Retake(#[from] OpenError),
    #[error("it would pass the limit of {} MiB", limits::DATA_BYTES >> 20)]
    TooLarge,
    #[error("it is read-only")]
    ReadOnly,
    #[error("a file of that name exists already")]
    Taken,
    #[error("another program has changed it")]
    Changed,
}

impl From<io::Error> for SaveCause {
    fn from(error: io::Error) -> SaveCause {
        SaveCause::System(error.to_string())
    }
}

/// The lock is on the file itself. Each save locks the new file before renaming it over the old, so there is no gap
/// and no lock file to go stale.
#[derive(Debug)]
pub struct Store {
    path: PathBuf,
    /// For a file in the data folder: the start of its name, so that another can be chosen if it is taken.
    stem: Option<String>,
    held: Option<Held>,
    /// Those of the theory last saved, so that it is not loaded again for each answer.
    declarations: Option<(Sources, Vec<Declaration>)>,
}

#[derive(Debug)]
struct Held {
    _lock: File,
    stamp: Stamp,
    text: String,
}

/// Changes when a file is replaced or written to.
type Stamp = (u64, u64, Option<SystemTime>);

fn stamp(metadata: &Metadata) -> Stamp {
    (metadata.ino(), metadata.len(), metadata.modified().ok())
}

impl Store {
    /// With no path, a new file in the data folder. Nothing is written, so problems show at `save`.
    pub fn create(path: Option<&Path>, theory_name: &str) -> Store {
        if let Some(path) = path {
            return Store { path: path.into(), stem: None, held: None, declarations: None };
        }
        let stem: String = theory_name.chars().map(|c| if c.is_alphanumeric() { c } else { '-' }).take(40).collect();
        Store { path: free_path(&stem), stem: Some(stem), held: None, declarations: None }
    }

    pub fn open(path: &Path) -> Result<(Store, Session), OpenError> {
        let held = hold(path)?;
        let session = Session::parse(&shown(path), &held.text)?;
        // A save renames a file into place, which would cut a link.
        let target = path.is_symlink().then(|| path.canonicalize().ok()).flatten().unwrap_or_else(|| path.into());
        atomic::sweep(&target);
        Ok((Store { path: target, stem: None, held: Some(held), declarations: None }, session))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// When this returns `Ok`, the session survives a crash. When it does not, the file is as it was.
    pub fn save(&mut self, session: &Session) -> Result<(), SaveError> {
        let sources = session.sources();
        self.declarations.take_if(|(known, _)| known != sources);
        let (_, declarations) =
            self.declarations.get_or_insert_with(|| (sources.clone(), format::declarations(sources)));
        let text = format::print_with(session, declarations).map_err(SaveCause::from);
        text.and_then(|text| self.write(text)).map_err(|cause| SaveError { file: shown(&self.path), cause })
    }

    fn write(&mut self, text: String) -> Result<(), SaveCause> {
        if text.len() as u64 > limits::DATA_BYTES {
            return Err(SaveCause::TooLarge);
        }
        let replace = self.still_holds()?;
        if replace && self.held.as_ref().is_some_and(|held| held.text == text) {
            return Ok(());
        }
        // Renaming over the file would succeed, whatever its permissions.
        if replace && fs::metadata(&self.path)?.permissions().readonly() {
            return Err(SaveCause::ReadOnly);
        }
        if self.stem.is_some() && !replace {
            fs::create_dir_all(atomic::folder(&self.path))?;
        }
        loop {
            let staged = Staged::new(&self.path, &text)?;
            // Nobody else knows this file yet, so only a file system without locks refuses.
            let _ = staged.file().try_lock();
            match (staged.commit(&self.path, replace), &self.stem) {
                (Ok(file), _) => {
                    self.held = Some(Held { stamp: stamp(&file.metadata()?), _lock: file, text });
                    return Ok(());
                }
                (Err(error), _) if error.kind() != ErrorKind::AlreadyExists => return Err(error.into()),
                (Err(_), Some(stem)) => self.path = free_path(stem),
                (Err(_), None) => return Err(SaveCause::Taken),
            }
        }
    }

    /// Whether this session's file is at the path. It is an error if something else has taken its place.
    fn still_holds(&mut self) -> Result<bool, SaveCause> {
        let (Some(held), Ok(now)) = (&self.held, fs::metadata(&self.path)) else { return Ok(false) };
        if stamp(&now) == held.stamp {
            return Ok(true);
        }
        // Backup and sync tools touch a file, or put an equal one in its place.
        if text::read(&self.path, limits::DATA_BYTES).is_ok_and(|text| text == held.text) {
            if now.ino() != held.stamp.0 {
                self.held = Some(hold(&self.path)?);
            }
            return Ok(true);
        }
        Err(SaveCause::Changed)
    }
}

fn hold(path: &Path) -> Result<Held, OpenError> {
    let unreadable = |error: io::Error| ReadError::System { name: shown(path), cause: error.to_string() };
    if !fs::metadata(path).map_err(unreadable)?.is_file() {
        return Err(OpenError::NotAFile(shown(path)));
    }
    // NFS gives an exclusive lock only on a file that is open for writing. One that cannot be is never saved to.
    let writable = File::options().read(true).write(true).open(path);
    let lock = if writable.is_ok() { File::try_lock } else { File::try_lock_shared };
    let file = writable.or_else(|_| File::open(path)).map_err(unreadable)?;
    if let Err(TryLockError::WouldBlock) = lock(&file) {
        return Err(OpenError::Busy(shown(path)));
    }
    // A holder that saved between the open and the lock has let go of this file for a newer one.
    let stamp = stamp(&file.metadata().map_err(unreadable)?);
    if fs::metadata(path).map_err(unreadable)?.ino() != stamp.0 {
        return Err(OpenError::Busy(shown(path)));
    }
    Ok(Held { _lock: file, stamp, text: text::read(path, limits::DATA_BYTES)? })
}

fn data_folder() -> PathBuf {
    // `directories` reads this variable on Linux alone.
    let chosen = std::env::var_os("XDG_DATA_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    let base = chosen.or_else(|| directories::BaseDirs::new().map(|folders| folders.data_dir().into()));
    base.unwrap_or_default().join("specwright/sessions")
}

fn free_path(stem: &str) -> PathBuf {
    let folder = data_folder();
    let mut paths = (1..).map(|number: u64| folder.join(format!("{stem}-{number}.ron")));
    paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    pub path: PathBuf,
    pub theory: String,
    pub answers: usize,
    pub status: Option<Status>,
    pub modified: SystemTime,
}

/// The latest sessions in the data folder that can be read, newest first.
pub fn recent() -> Vec<Summary> {
    let entries = fs::read_dir(data_folder()).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut files: Vec<(SystemTime, PathBuf)> = entries
        .filter(|path| path.extension().is_some_and(|extension| extension == "ron") && path.is_file())
        .filter_map(|path| Some((path.metadata().ok()?.modified().ok()?, path)))
        .collect();
    files.sort_by(|a, b| b.cmp(a));
    let summary = |(modified, path): (SystemTime, PathBuf)| {
        let session = Session::read(&path).ok()?;
        let theory = session.sources().clone().load().ok()?.name.to_string();
        Some(Summary { path, theory, answers: session.answers().len(), status: session.status(), modified })
    };
    files.into_iter().filter_map(summary).take(RECENT).collect()
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    /// NFS refuses an exclusive lock on any other. Writing no bytes fails just where a descriptor is read-only.
    #[test]
    fn the_lock_is_on_a_descriptor_that_is_open_for_writing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("s.ron");
        let is_writable = |store: Store| (&store.held.unwrap()._lock).write(&[]).is_ok();
        let mut created = Store::create(Some(&path), "t");
        created.save(&Session::new(Sources::from_text("t.spec", "theory t { int x; }"), Default::default())).unwrap();
        assert!(is_writable(created));
        assert!(is_writable(Store::open(&path).unwrap().0));
        assert!(File::open(&path).unwrap().write(&[]).is_err());
    }
}
