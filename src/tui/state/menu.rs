//! The start screen's list.

use std::collections::BTreeSet;

use session::Summary;

use super::Choice;
use crate::shipped::Example;
use crate::tui::words;

/// The newest sessions stand above the examples, and the rest below.
const SESSIONS_ON_TOP: usize = 3;

pub enum Entry {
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
    all: Vec<Entry>,
    open: BTreeSet<String>,
    /// An index into `entries()`.
    pub choice: Choice,
}

impl Menu {
    /// The examples of one folder are next to each other.
    pub fn new(examples: Vec<Example>, recent: Vec<Summary>) -> Menu {
        let mut sessions = recent.into_iter().map(Entry::Session);
        let mut all = vec![Entry::NewTheory, Entry::Library];
        let choice = Choice::at(all.len());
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
        Menu { all, open: BTreeSet::new(), choice }
    }

    /// Those that no closed folder hides.
    pub fn entries(&self) -> Vec<&Entry> {
        self.all.iter().filter(|entry| folders(entry.path()).all(|folder| self.is_open(folder))).collect()
    }

    pub fn chosen(&self) -> Option<&Entry> {
        self.entries().get(self.choice.index).copied()
    }

    pub fn is_open(&self, folder: &str) -> bool {
        self.open.contains(folder)
    }

    /// Opens the chosen folder, or closes it.
    pub fn toggle(&mut self) {
        if let Some(Entry::Folder { path, .. }) = self.chosen() {
            let path = path.clone();
            if !self.open.remove(&path) {
                self.open.insert(path);
            }
        }
    }

    /// Right opens a folder. Left closes it, or goes up to the folder that holds the chosen entry.
    pub fn step(&mut self, (down, right): (isize, isize)) {
        let entries = self.entries();
        match self.chosen() {
            Some(Entry::Folder { path, .. }) if right != 0 && self.is_open(path) == (right < 0) => self.toggle(),
            Some(entry) if right < 0 => {
                let parent = entries.iter().position(|other| Some(other.path()) == folders(entry.path()).last());
                self.choice = Choice::at(parent.unwrap_or(self.choice.index));
            }
            _ => self.choice.step((down, 0), entries.len()),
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
