//! A theory, its settings and its answers, with undo and redo.

use std::mem;
use std::path::Path;

use logic::{Status, Theory, limits};
use syntax::{Sources, TheoryError, text};

use crate::{Answer, FollowUp, Hint, Respondent, Settings, Step, Task};
use crate::{OpenError, format, shown};

#[derive(Clone, Debug, PartialEq)]
pub struct Session {
    pub(super) sources: Sources,
    pub(super) settings: Settings,
    pub(super) answers: Vec<Answer>,
    /// Edits that take back a change, each with the number of answers just after that change.
    /// A new answer needs no entry: with more answers than the last entry says, undo drops one.
    pub(super) undo: Vec<(usize, Edit)>,
    pub(super) redo: Vec<Edit>,
    /// The result of the present answers, if it was recorded. Every edit clears it.
    pub(super) recorded: Option<Recorded>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Edit {
    Push(Answer),
    Insert(usize, Answer),
    Replace(usize, Answer),
    Remove(usize),
    Change(Sources, Settings),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Recorded {
    pub status: Status,
    /// The result as a file that stands alone.
    pub text: String,
}

impl Session {
    /// `sources` has been loaded, so it holds all that it uses.
    pub fn new(sources: Sources, settings: Settings) -> Session {
        Session { sources, settings, answers: Vec::new(), undo: Vec::new(), redo: Vec::new(), recorded: None }
    }

    pub fn parse(name: &str, text: &str) -> Result<Session, OpenError> {
        format::parse(name, text)
    }

    pub fn read(path: &Path) -> Result<Session, OpenError> {
        Session::parse(&shown(path), &text::read(path, limits::DATA_BYTES)?)
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    pub fn push(&mut self, answer: Answer) {
        self.edit(Edit::Push(answer));
    }

    pub fn replace(&mut self, index: usize, answer: Answer) {
        self.edit(Edit::Replace(index, answer));
    }

    pub fn remove(&mut self, index: usize) {
        self.edit(Edit::Remove(index));
    }

    /// Another theory or other settings, with the same answers.
    pub fn change(&mut self, sources: Sources, settings: Settings) {
        self.edit(Edit::Change(sources, settings));
    }

    /// Adds the texts that are new, as one edit, as far as there is room. Returns how many it added.
    pub fn add_hints(&mut self, texts: impl IntoIterator<Item = String>) -> usize {
        let (mut settings, after) = (self.settings.clone(), self.answers.len());
        for text in texts {
            if settings.hints.len() < limits::HINTS && settings.hints.iter().all(|known| known.text != text) {
                settings.hints.push(Hint { text, after });
            }
        }
        let added = settings.hints.len() - self.settings.hints.len();
        if added > 0 {
            self.change(self.sources.clone(), settings);
        }
        added
    }

    /// Fits the settings to whoever answers now. This is no edit: undo never takes it back, and a recorded result stays.
    pub fn address(&mut self, respondent: Respondent) {
        let edits = self.undo.iter_mut().map(|(_, edit)| edit).chain(&mut self.redo);
        let others = edits.filter_map(|edit| if let Edit::Change(_, settings) = edit { Some(settings) } else { None });
        for settings in others.chain([&mut self.settings]) {
            (settings.asks_for_examples, settings.trials) = (respondent.gives_examples, respondent.trials);
        }
    }

    pub fn take(&mut self, follow_up: &FollowUp) -> Result<(), Box<TheoryError>> {
        let mut sources = self.sources.with_text(follow_up.theory_text.as_deref().unwrap_or(self.sources.text()));
        sources.load()?;
        self.change(sources, follow_up.settings.clone());
        Ok(())
    }

    /// Returns whether there was anything to undo.
    pub fn undo(&mut self) -> bool {
        let count = self.answers.len();
        let again = match self.undo.pop_if(|(after, _)| *after >= count) {
            Some((_, edit)) => self.apply(edit),
            None => self.answers.pop().map(Edit::Push),
        };
        let Some(again) = again else { return false };
        self.recorded = None;
        self.redo.push(again);
        true
    }

    /// Returns whether there was anything to redo.
    pub fn redo(&mut self) -> bool {
        self.redo.pop().is_some_and(|edit| self.advance(edit))
    }

    /// A new session with the first `answers` answers.
    pub fn branch(&self, answers: usize) -> Session {
        let answers = self.answers.iter().take(answers).cloned().collect();
        Session { answers, ..Session::new(self.sources.clone(), self.settings.clone()) }
    }

    /// Keeps the result of `step`, which the present answers gave.
    pub fn record(&mut self, step: &Step, theory: &Theory) {
        self.recorded = Some(Recorded { status: step.status(), text: step.result(theory).to_string() });
    }

    /// An adequacy check ends in the theory's text, with any corrections, where other work ends in a specification.
    pub fn revision<'a>(&'a self, step: &'a Step) -> Option<&'a str> {
        let corrected = step.follow_ups.first().and_then(|follow_up| follow_up.theory_text.as_deref());
        (self.settings.task == Task::Adequacy).then(|| corrected.unwrap_or(self.sources.text()))
    }

    /// How the work stood when it was recorded, unless it has changed since.
    pub fn status(&self) -> Option<Status> {
        self.recorded.as_ref().map(|recorded| recorded.status)
    }

    /// Whether the recorded work came to a conclusion. Another respondent might be asked more, and so reopen it.
    pub fn is_concluded(&self) -> bool {
        self.status().is_some_and(|status| status.is_finished() || status == Status::Inadequate)
    }

    /// Whether the specification at `step` is only a partial contract. An adequacy check builds none.
    pub fn is_partial(&self, step: &Step) -> bool {
        step.status() == Status::Inadequate && self.settings.task != Task::Adequacy
    }

    /// The recorded result, unless the session has changed since.
    pub fn result(&self) -> Option<Result<Theory, Box<TheoryError>>> {
        Some(Sources::from_text("recorded result", &self.recorded.as_ref()?.text).load())
    }

    fn edit(&mut self, edit: Edit) {
        if self.advance(edit) {
            self.redo.clear();
        }
    }

    fn advance(&mut self, edit: Edit) -> bool {
        let is_push = matches!(edit, Edit::Push(_));
        let Some(inverse) = self.apply(edit) else { return false };
        if !is_push {
            self.undo.push((self.answers.len(), inverse));
        }
        true
    }

    /// Gives the edit that takes this one back, or `None`, with nothing changed, if there is no such answer.
    fn apply(&mut self, edit: Edit) -> Option<Edit> {
        let count = self.answers.len();
        let inverse = match edit {
            Edit::Push(answer) => return self.apply(Edit::Insert(count, answer)),
            Edit::Insert(index, answer) if index <= count => {
                self.answers.insert(index, answer);
                Edit::Remove(index)
            }
            Edit::Replace(index, answer) => Edit::Replace(index, mem::replace(self.answers.get_mut(index)?, answer)),
            Edit::Remove(index) if index < count => Edit::Insert(index, self.answers.remove(index)),
            Edit::Change(sources, settings) => {
                Edit::Change(mem::replace(&mut self.sources, sources), mem::replace(&mut self.settings, settings))
            }
            Edit::Insert(..) | Edit::Remove(_) => return None,
        };
        self.recorded = None;
        Some(inverse)
    }
}
