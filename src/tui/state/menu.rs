//! The start screen's list.

use std::collections::BTreeSet;
use std::path::PathBuf;

use session::Summary;

use super::Choice;
use crate::oracle::python::FunctionName;
use crate::shipped::Example;
use crate::source::SourceError;
use crate::tui::chores::{Checked, Chore, Subject};
use crate::tui::listing::{Contract, ListedFunction};
use crate::tui::words;

/// The newest sessions stand above the examples, and the rest below.
const SESSIONS_ON_TOP: usize = 3;

/// With more source files than this, they start closed.
const MOST_OPEN_FILES: usize = 5;

pub struct SourceFile {
    pub path: PathBuf,
    pub is_open: bool,
    /// `None` until it is read.
    pub functions: Option<Result<Vec<ListedFunction>, SourceError>>,
}

impl SourceFile {
    pub fn listed(&self) -> &[ListedFunction] {
        self.functions.as_ref().and_then(|functions| functions.as_deref().ok()).unwrap_or_default()
    }
}

#[derive(Clone)]
pub enum Entry {
    /// An index into `Menu::files`.
    File(usize),
    /// That, and an index into the file's functions.
    Function(usize, usize),
    Session(Summary),
    Example(Example),
    /// Of examples.
    Folder {
        path: String,
        summary: String,
    },
    NewTheory,
    Library,
}

impl Entry {
    /// Its place in the tree of examples.
    pub fn path(&self) -> &str {
        match self {
            Entry::Example(Example { name: path, .. }) | Entry::Folder { path, .. } => path,
            _ => "",
        }
    }
}

pub struct Menu {
    pub files: Vec<SourceFile>,
    /// A file is being read or checked. One at a time leaves a core to the user.
    is_busy: bool,
    /// A Python function whose signature is wanted.
    pub to_import: Option<FunctionName>,
    /// The entries below the files.
    all: Vec<Entry>,
    open: BTreeSet<String>,
    /// An index into `entries()`.
    pub choice: Choice,
}

impl Menu {
    /// The examples of one folder are next to each other.
    pub fn new(examples: Vec<Example>, recent: Vec<Summary>, paths: Vec<PathBuf>) -> Menu {
        let mut sessions = recent.into_iter().map(Entry::Session);
        let mut all = vec![Entry::NewTheory, Entry::Library];
        let choice = Choice::at(if paths.is_empty() { all.len() } else { 0 });
        all.extend(sessions.by_ref().take(SESSIONS_ON_TOP));
        for example in &examples {
            for path in folders(&example.name) {
                if all.iter().all(|entry| !matches!(entry, Entry::Folder { path: known, .. } if known == path)) {
                    all.push(Entry::Folder { path: path.into(), summary: summary(path, example, &examples) });
                }
            }
            all.push(Entry::Example(example.clone()));
        }
        all.extend(sessions);
        let is_open = paths.len() <= MOST_OPEN_FILES;
        let files = paths.into_iter().map(|path| SourceFile { path, is_open, functions: None }).collect();
        Menu { files, is_busy: false, to_import: None, all, open: BTreeSet::new(), choice }
    }

    /// Those that no closed folder hides.
    pub fn entries(&self) -> Vec<Entry> {
        let of_file = |(at, file): (usize, &SourceFile)| {
            let shown = if file.is_open { file.listed().len() } else { 0 };
            [Entry::File(at)].into_iter().chain((0..shown).map(move |function| Entry::Function(at, function)))
        };
        let others = self.all.iter().filter(|entry| folders(entry.path()).all(|folder| self.is_open(folder)));
        self.files.iter().enumerate().flat_map(of_file).chain(others.cloned()).collect()
    }

    pub fn chosen(&self) -> Option<Entry> {
        self.entries().into_iter().nth(self.choice.index)
    }

    pub fn is_open(&self, folder: &str) -> bool {
        self.open.contains(folder)
    }

    /// Opens the chosen folder or file, or closes it.
    pub fn toggle(&mut self) {
        match self.chosen() {
            Some(Entry::Folder { path, .. }) if !self.open.remove(&path) => _ = self.open.insert(path),
            Some(Entry::File(at)) => self.files[at].is_open ^= true,
            _ => {}
        }
    }

    /// Right opens a folder. Left closes it, or goes up to the folder that holds the chosen entry.
    pub fn step(&mut self, (down, right): (isize, isize)) {
        let entries = self.entries();
        match self.chosen() {
            Some(Entry::Folder { path, .. }) if right != 0 && self.is_open(&path) == (right < 0) => self.toggle(),
            Some(Entry::File(at)) if right != 0 && self.files[at].is_open == (right < 0) => self.toggle(),
            Some(Entry::Function(_, at)) if right < 0 => self.choice = Choice::at(self.choice.index - at - 1),
            Some(entry) if right < 0 => {
                let parent = entries.iter().position(|other| Some(other.path()) == folders(entry.path()).last());
                self.choice = Choice::at(parent.unwrap_or(self.choice.index));
            }
            _ => self.choice.step((down, 0), entries.len()),
        }
    }

    /// Every file is read before any is checked, and the chosen one is checked first.
    pub fn next_chore(&mut self) -> Option<Chore> {
        if let Some(name) = self.to_import.take() {
            return Some(Chore::Signature(name));
        }
        if self.is_busy {
            return None;
        }
        let unread = self.files.iter().position(|file| file.functions.is_none());
        let chosen = if let Some(Entry::File(at) | Entry::Function(at, _)) = self.chosen() { Some(at) } else { None };
        let check = |file: usize| {
            self.files[file].listed().iter().enumerate().find_map(|(at, function)| {
                let Contract::Written(theory, source, None) = &function.contract else { return None };
                Some(Chore::Check(Subject::Listed(file, at), theory.clone(), Some(source.clone())))
            })
        };
        let read = unread.map(|at| Chore::Read(at, self.files[at].path.clone()));
        let chore = read.or_else(|| chosen.into_iter().chain(0..self.files.len()).find_map(check));
        self.is_busy = chore.is_some();
        chore
    }

    /// The cursor stays on its entry, though rows come in above it.
    pub fn take_functions(&mut self, file: usize, functions: Result<Vec<ListedFunction>, SourceError>) {
        let before = self.entries();
        let row = before.iter().position(|entry| matches!(entry, Entry::File(at) if *at == file));
        (self.files[file].functions, self.is_busy) = (Some(functions), false);
        let added = self.entries().len() - before.len();
        if row < Some(self.choice.index) {
            self.choice.index += added;
        } else if self.choice.index == 0 && file == 0 {
            self.choice.index = added.min(1);
        }
    }

    pub fn take_check(&mut self, file: usize, function: usize, checked: Checked) {
        self.is_busy = false;
        if let Some(Ok(functions)) = &mut self.files[file].functions
            && let Contract::Written(.., outcome) = &mut functions[function].contract
        {
            *outcome = Some(checked);
        }
    }
}

/// The folders that `path` lies in, outermost first.
fn folders(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(at, _)| &path[..at])
}

/// A study is named by its `first` level, and any other folder by what lies in it.
fn summary(folder: &str, first: &Example, examples: &[Example]) -> String {
    let inside = examples.iter().filter_map(|example| example.name.strip_prefix(folder)?.strip_prefix('/'));
    let mut contents: Vec<&str> = inside.filter_map(|rest| rest.split('/').next()).collect();
    contents.dedup();
    match first.summary.split_once(',').filter(|_| first.study() == Some(folder)) {
        Some((title, _)) => format!("{title}: a case study in {}.", words::count(contents.len(), "level")),
        None => contents.join(", "),
    }
}
