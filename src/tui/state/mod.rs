//! What the screen knows. Nothing here reads a key or draws.

mod card;
mod editor;
mod exchange;
mod form;
mod hint;
mod menu;
mod notation;
mod valuation;
mod work;

use std::cell::Cell;
use std::path::PathBuf;

use ratatui_textarea::{CursorMove, TextArea};
use session::Ask;
use syntax::text::printable;

use super::commands::{Context, Export};
use super::listing;
use crate::source::Rewrite;

pub use card::{Card, Origin, Target, completed, rows_of};
pub use editor::{Checked, Editor, cleaned};
pub use form::{Form, FormError, Selected};
pub use hint::HintEditor;
pub use menu::{Entry, Menu, SourceFile};
pub use notation::{Notation, character, limit_name, pasted, power_name};
pub use valuation::Valuation;
pub use work::{Activity, Pane, Proposal, ResultCheck, Work};

pub struct App {
    pub base: Base,
    /// Drawn in place of the base; the last is on top.
    pub overlays: Vec<Overlay>,
    /// Shown until the next key.
    pub message: Option<Message>,
    /// The last key asked for something that loses work, and has to be repeated.
    pub warned: bool,
    /// Where `--output` wants the result.
    pub output: Option<PathBuf>,
    /// The Python function that is to answer for itself, once the screen has closed.
    pub python: Option<String>,
}

pub enum Base {
    Menu(Menu),
    Work(Box<Work>),
}

pub enum Overlay {
    Help(Vec<Context>, Scroll),
    History(Choice),
    Library(Choice),
    Editor(Box<Editor>),
    Prompt(Box<Prompt>),
    Hint(Box<HintEditor>),
    WriteBack(Box<WriteBack>),
}

/// A change to the user's source file, which waits for a yes.
pub struct WriteBack {
    pub rewrite: Rewrite,
    pub path: PathBuf,
    pub diff: String,
    pub scroll: Scroll,
}

/// The first line in view. Drawing keeps it in range, as only drawing knows how the text wraps.
pub type Scroll = Cell<usize>;

/// A place in a list, and how far the chosen item's details are scrolled.
#[derive(Default)]
pub struct Choice {
    pub index: usize,
    pub shift: Scroll,
}

impl Choice {
    pub fn at(index: usize) -> Choice {
        Choice { index, ..Choice::default() }
    }

    pub fn step(&mut self, (down, right): (isize, isize), count: usize) {
        self.index = self.index.saturating_add_signed(down).min(count.saturating_sub(1));
        self.shift.set(if down == 0 { self.shift.get().saturating_add_signed(right) } else { 0 });
    }
}

pub enum Message {
    Done(String),
    /// Repeats an answer, which is on disk by now. It never takes a second line.
    Answered(String),
    Warning(String),
}

/// Asks for a file's name.
pub struct Prompt {
    /// `None` is the session itself.
    pub export: Option<Export>,
    pub reason: String,
    /// A file that the user has been told is in the way.
    pub in_the_way: Option<PathBuf>,
    pub line: TextArea<'static>,
}

pub fn line_editor(text: &str) -> TextArea<'static> {
    let mut line = TextArea::new(vec![printable(text)]);
    line.move_cursor(CursorMove::End);
    line
}

impl App {
    pub fn new(base: Base, output: Option<PathBuf>) -> App {
        App { base, overlays: Vec::new(), message: None, warned: false, output, python: None }
    }

    pub fn work(&self) -> Option<&Work> {
        match &self.base {
            Base::Work(work) => Some(work),
            Base::Menu(_) => None,
        }
    }

    pub fn work_mut(&mut self) -> Option<&mut Work> {
        match &mut self.base {
            Base::Work(work) => Some(work),
            Base::Menu(_) => None,
        }
    }

    /// The form that keys go to.
    pub fn form(&self) -> Option<&Form> {
        let work = self
            .work()
            .filter(|work| !work.previews_result && !work.asks_if_one_output() && self.overlays.is_empty())?;
        work.live_card()?.form.as_ref().filter(|form| form.is_open)
    }

    /// Names the question or ending in view. `None` while there is none to act on.
    pub fn showing(&self) -> Option<u64> {
        let work = self.work().filter(|_| self.overlays.is_empty())?;
        (work.live_card().is_some() || work.activity == Activity::Ready).then_some(work.serial)
    }

    pub fn contexts(&self) -> Vec<Context> {
        use Context::*;
        let mut contexts = match (self.overlays.as_slice(), &self.base) {
            ([.., self::Overlay::Editor(_), self::Overlay::Library(_)], _) => {
                vec![Insert, Library, List, Overlay, Letters]
            }
            ([.., self::Overlay::Help(..) | self::Overlay::Library(_)], _) => vec![Library, List, Overlay, Letters],
            ([.., self::Overlay::History(_)], Base::Work(work)) if work.theory.is_contract() => {
                vec![History, OutputHistory, Library, List, Overlay, Letters]
            }
            ([.., self::Overlay::History(_)], _) => vec![History, Library, List, Overlay, Letters],
            ([.., self::Overlay::Editor(_)], _) => vec![Editor],
            ([.., self::Overlay::Prompt(_)], _) => vec![Prompt, Overlay],
            ([.., self::Overlay::Hint(_)], _) => vec![Hint, Overlay],
            ([.., self::Overlay::WriteBack(_)], _) => vec![WriteBack, Library, List, Overlay, Letters],
            ([], Base::Menu(menu)) => match menu.chosen() {
                Some(Entry::Session(_)) => vec![Menu, OldSession, List, Letters],
                Some(Entry::Function(file, at))
                    if matches!(menu.files[file].listed()[at].contract, listing::Contract::Python) =>
                {
                    vec![Menu, PythonFunction, List, Letters]
                }
                _ => vec![Menu, List, Letters],
            },
            ([], Base::Work(work)) => work_contexts(work),
        };
        contexts.push(Everywhere);
        contexts
    }
}

fn work_contexts(work: &Work) -> Vec<Context> {
    let mut contexts = Vec::new();
    let mut add = |condition: bool, more: &[Context]| contexts.extend(more.iter().filter(|_| condition));
    let card = work.live_card().filter(|_| !work.shows_result());
    add(card.is_none() && work.activity == Activity::Thinking, &[Context::Thinking]);
    add(card.is_none() && matches!(work.activity, Activity::Halted(_)), &[Context::Halted]);
    if work.replay.is_some() {
        add(true, &[Context::Replay, Context::Panes, Context::Letters]);
        return contexts;
    }
    if work.asks_if_one_output() {
        add(true, &[Context::OneOutput, Context::Session, Context::Letters]);
        add(work.is_guided(), &[Context::Hints]);
        add(work.save_error().is_some(), &[Context::Unsaved]);
        return contexts;
    }
    let form = card.and_then(|card| card.form.as_ref()).filter(|form| form.is_open);
    let has_letters = !form.is_some_and(Form::takes_letters);
    add(form.is_some(), &[Context::Field]);
    add(form.is_some_and(|form| form.fields.len() > 1), &[Context::Form]);
    if let Some(card) = card {
        let (is_output, is_typed) = (card.ask == Ask::Output, card.is_typed());
        if form.is_some() && !is_typed {
            add(true, &[Context::Example]);
            add(has_letters, &[Context::Letters]);
            return contexts;
        }
        add(is_output, &[Context::Output]);
        add(is_output && has_letters, &[Context::OutputLetters]);
        add(card.ask == Ask::Example, &[Context::Giving]);
        add(is_typed, &[Context::Typed]);
        add(card.takes_mark(&work.theory), &[Context::TypedContract]);
        add(card.takes_mark(&work.theory) && has_letters, &[Context::TypedContractLetters]);
        add(card.origin == Origin::Correction && card.selection.is_empty(), &[Context::Correction]);
        add(is_typed && !has_letters, &[Context::OutputText]);
        add(is_typed && form.is_none(), &[Context::OutputPaused]);
        add(is_output && form.is_none(), &[Context::OutputReason]);
        add(!is_typed, &[Context::Verdict]);
        add(card.ask == Ask::Verdict && work.theory.is_contract(), &[Context::Contract]);
        add(has_letters, &[Context::Question]);
        add(has_letters && (card.origin != Origin::Asked || !card.selection.is_empty()), &[Context::Aside]);
    }
    add(work.shows_result() && work.activity == Activity::Ready, &[Context::Result]);
    add(work.previews_result, &[Context::Unfinished]);
    add(work.is_guided() && has_letters, &[Context::Hints]);
    add(work.is_guided(), &[Context::Guided]);
    add(has_letters, &[Context::Panes]);
    add(has_letters, &[Context::Session, Context::Letters]);
    add(has_letters && work.save_error().is_some(), &[Context::Unsaved]);
    contexts
}
