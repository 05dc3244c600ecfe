//! The start screen's list.

use super::Choice;
use crate::session::Summary;
use crate::shipped::Example;

/// The newest sessions stand above the examples, and the rest below.
const SESSIONS_ON_TOP: usize = 3;

pub enum Entry {
    Session(Summary),
    Example(Example),
    /// The levels of a case study. While it is open, they follow as entries of their own.
    Study {
        levels: Vec<Example>,
        is_open: bool,
    },
    NewTheory,
    Library,
}

pub struct Menu {
    pub entries: Vec<Entry>,
    pub choice: Choice,
}

impl Menu {
    pub fn new(examples: Vec<Example>, recent: Vec<Summary>) -> Menu {
        let mut sessions = recent.into_iter().map(Entry::Session);
        let mut entries = vec![Entry::NewTheory, Entry::Library];
        let choice = Choice::at(entries.len());
        entries.extend(sessions.by_ref().take(SESSIONS_ON_TOP));
        let groups = examples.chunk_by(|a, b| a.study().is_some() && a.study() == b.study());
        entries.extend(groups.map(|group| match group[0].study() {
            Some(_) => Entry::Study { levels: group.to_vec(), is_open: false },
            None => Entry::Example(group[0].clone()),
        }));
        entries.extend(sessions);
        Menu { entries, choice }
    }

    /// Shows or hides the levels of the chosen study.
    pub fn toggle(&mut self) {
        let below = self.choice.index + 1;
        let Some(Entry::Study { levels, is_open }) = self.entries.get_mut(self.choice.index) else { return };
        *is_open = !*is_open;
        let (hidden, shown) = if *is_open { (0, levels.clone()) } else { (levels.len(), Vec::new()) };
        self.entries.splice(below..below + hidden, shown.into_iter().map(Entry::Example));
    }

    pub fn chosen(&self) -> Option<&Entry> {
        self.entries.get(self.choice.index)
    }
}
