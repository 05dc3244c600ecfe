//! A session's file, which one process holds at a time, and the folder of past sessions.

use std::fs::{self, File, Metadata, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::atomic::{self, Staged};
use super::{Session, format, shown};
use crate::language::{Status, text};
use crate::limits;

/// How many sessions `recent` opens.
const RECENT: usize = 50;

/// The lock is on the file itself. Each save locks the new file before renaming it over the old, so there is no gap
/// and no lock file to go stale.
#[derive(Debug)]
pub struct Store {
    path: PathBuf,
    /// For a file in the data folder: the start of its name, so that another can be chosen if it is taken.
    stem: Option<String>,
    held: Option<Held>,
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
            return Store { path: path.into(), stem: None, held: None };
        }
        let stem: String = theory_name.chars().map(|c| if c.is_alphanumeric() { c } else { '-' }).take(40).collect();
        Store { path: free_path(&stem), stem: Some(stem), held: None }
    }

    pub fn open(path: &Path) -> Result<(Store, Session), String> {
        let held = hold(path)?;
        let session = Session::parse(&shown(path), &held.text)?;
        // A save renames a file into place, which would cut a link.
        let target = path.is_symlink().then(|| path.canonicalize().ok()).flatten().unwrap_or_else(|| path.into());
        atomic::sweep(&target);
        Ok((Store { path: target, stem: None, held: Some(held) }, session))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// When this returns `Ok`, the session survives a crash. When it does not, the file is as it was.
    pub fn save(&mut self, session: &Session) -> Result<(), String> {
        let text = format::print(session).map_err(io::Error::other);
        text.and_then(|text| self.write(text)).map_err(|cause| format!("cannot save {}: {cause}", shown(&self.path)))
    }

    fn write(&mut self, text: String) -> io::Result<()> {
        if text.len() as u64 > limits::DATA_BYTES {
            return Err(io::Error::other(format!("it would pass the limit of {} MiB", limits::DATA_BYTES >> 20)));
        }
        let replace = self.still_holds()?;
        if replace && self.held.as_ref().is_some_and(|held| held.text == text) {
            return Ok(());
        }
        // Renaming over the file would succeed, whatever its permissions.
        if replace && fs::metadata(&self.path)?.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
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
                (Err(error), _) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
                (Err(_), Some(stem)) => self.path = free_path(stem),
                (Err(_), None) => return Err(io::Error::other("a file of that name exists already")),
            }
        }
    }

    /// Whether this session's file is at the path. It is an error if something else has taken its place.
    fn still_holds(&mut self) -> io::Result<bool> {
        let (Some(held), Ok(now)) = (&self.held, fs::metadata(&self.path)) else { return Ok(false) };
        if stamp(&now) == held.stamp {
            return Ok(true);
        }
        // Backup and sync tools touch a file, or put an equal one in its place.
        if text::read(&self.path, limits::DATA_BYTES).is_ok_and(|text| text == held.text) {
            if now.ino() != held.stamp.0 {
                self.held = Some(hold(&self.path).map_err(io::Error::other)?);
            }
            return Ok(true);
        }
        Err(io::Error::other("another program has changed it"))
    }
}

fn hold(path: &Path) -> Result<Held, String> {
    let unreadable = |error: io::Error| format!("cannot read {}: {error}", shown(path));
    let busy = format!("{} is in use by another specwright; close that one, or work on a copy", shown(path));
    if !fs::metadata(path).map_err(unreadable)?.is_file() {
        return Err(format!("cannot use {} as a session: it is not an ordinary file", shown(path)));
    }
    let file = File::open(path).map_err(unreadable)?;
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(busy);
    }
    // A holder that saved between the open and the lock has let go of this file for a newer one.
    let stamp = stamp(&file.metadata().map_err(unreadable)?);
    if fs::metadata(path).map_err(unreadable)?.ino() != stamp.0 {
        return Err(busy);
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
