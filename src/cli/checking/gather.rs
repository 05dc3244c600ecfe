//! From files and folders to the contracts in them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use bridge::{Function, Refusal};
use check::SourceContract;
use logic::limits;
use session::shown;
use smt::Progress;
use syntax::text;
use walkdir::{DirEntry, WalkDir};

use super::{Contract, Subject, Unread};
use crate::cli::arguments::Selection;
use crate::cli::{Failure, files, recording};
use crate::source::{Opened, SourceError};

impl From<Refusal> for Unread {
    fn from(refusal: Refusal) -> Unread {
        Unread { message: refusal.to_string(), place: Some(refusal.place) }
    }
}

/// The one contract that `path` stands for, unless it is a folder or holds several.
pub fn only_subject(path: &Path, selection: &Selection) -> Result<Option<(Subject, Contract)>, Failure> {
    let subject = if path.is_dir() {
        return Ok(None);
    } else if files::is_source(path) {
        let opened = Opened::new(path, &selection.include_folders)?;
        let function = match wanted(&opened, selection)[..] {
            [] if selection.function.is_none() && !opened.file.functions().any(|function| function.has_contract) => {
                return Err(Failure::NoContracts);
            }
            [] => opened.choose(selection.function.as_deref())?,
            [only] => only,
            _ => return Ok(None),
        };
        // Alone, it is an error that shows its line.
        opened.file.theory(function).map_err(SourceError::from)?;
        of_function(path, &opened, function)
    } else {
        of_theory(path)?
    };
    Ok(subject.contract.clone().ok().map(|contract| (subject, contract)))
}

/// In the order of `paths`, and by name inside a folder. No file is taken twice.
pub fn subjects(paths: &[PathBuf], selection: &Selection, progress: &Progress) -> Vec<Subject> {
    let (mut subjects, mut seen) = (Vec::new(), HashSet::new());
    let mut take = |path: &Path, subjects: &mut Vec<Subject>| {
        if seen.insert(path.canonicalize().unwrap_or_else(|_| path.into())) {
            progress.set(format!("reading {}", shown(path)));
            subjects.extend(in_file(path, selection).unwrap_or_else(|failure| vec![unread_file(path, failure)]));
        }
    };
    for path in paths {
        if !path.is_dir() {
            take(path, &mut subjects);
            continue;
        }
        for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_searched) {
            match entry {
                Ok(entry) if may_hold_contracts(entry.path()) => {
                    take(entry.path().strip_prefix(".").unwrap_or(entry.path()), &mut subjects);
                }
                Ok(_) => {}
                Err(error) => {
                    let (folder, cause) = (error.path().unwrap_or(path), error.io_error().map(ToString::to_string));
                    let error = text::ReadError::System { name: shown(folder), cause: cause.unwrap_or_default() };
                    subjects.push(unread_file(folder, error.into()));
                }
            }
        }
    }
    subjects
}

/// Not what is hidden, nor a build's output, which Cargo and others mark with a tag.
fn is_searched(entry: &DirEntry) -> bool {
    let is_cache = || entry.file_type().is_dir() && entry.path().join("CACHEDIR.TAG").exists();
    entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".") && !is_cache()
}

/// Most of a project's files hold none, and it does not matter whether those could be read.
fn may_hold_contracts(path: &Path) -> bool {
    let words: &[&str] = match bridge::Language::of(path) {
        Some(bridge::Language::Verus) => &["verus!", "verus_spec"],
        Some(_) => &["ensures"],
        None if path.extension().is_some_and(|extension| extension == "spec") => &["ensures"],
        None => return false,
    };
    let has_word = |text: String| words.iter().any(|word| text.contains(word));
    path.is_file() && text::read(path, limits::DATA_BYTES).map_or(true, has_word)
}

fn in_file(path: &Path, selection: &Selection) -> Result<Vec<Subject>, Failure> {
    if !files::is_source(path) {
        let is_wanted = |subject: &Subject| selection.function.is_none() || subject.name == selection.function;
        return Ok(Vec::from_iter(Some(of_theory(path)?).filter(is_wanted)));
    }
    let opened = Opened::new(path, &selection.include_folders)?;
    Ok(wanted(&opened, selection).into_iter().map(|function| of_function(path, &opened, function)).collect())
}

fn wanted<'o>(opened: &'o Opened, selection: &Selection) -> Vec<&'o Function> {
    match &selection.function {
        Some(name) => opened.named(name).into_iter().filter(|function| function.has_contract).collect(),
        None => opened.file.functions().filter(|function| function.has_ensures).collect(),
    }
}

fn of_function(path: &Path, opened: &Opened, function: &Function) -> Subject {
    let source = || Some(SourceContract { constant_quantifiers: opened.file.constant_quantifiers(function) });
    let contract =
        opened.file.theory(function).map(|theory| Contract { theory, source: source() }).map_err(Unread::from);
    Subject { file: path.into(), name: Some(function.name.clone()), place: Some(function.place.clone()), contract }
}

fn of_theory(path: &Path) -> Result<Subject, Failure> {
    let theory = recording::specification(path, &Selection::default())?;
    let name = Some(theory.name.to_string());
    Ok(Subject { file: path.into(), name, place: None, contract: Ok(Contract { theory, source: None }) })
}

fn unread_file(path: &Path, failure: Failure) -> Subject {
    let unread = match failure {
        Failure::Source(SourceError::Unread(refusal)) => refusal.into(),
        Failure::Theory(error) => Unread { message: error.summary(), place: None },
        other => Unread { message: other.to_string(), place: None },
    };
    Subject { file: path.into(), name: None, place: None, contract: Err(unread) }
}
