//! The start screen's list.

use super::Choice;
use crate::session::Summary;
use crate::shipped::Example;

/// The newest sessions stand above the examples, and the rest below.
const SESSIONS_ON_TOP: usize = 3;

pub enum Entry {
    Session(Summary),
    Example(Example),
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
        entries.extend(examples.into_iter().map(Entry::Example).chain(sessions));
        Menu { entries, choice }
    }

    pub fn chosen(&self) -> Option<&Entry> {
        self.entries.get(self.choice.index)
    }
}
