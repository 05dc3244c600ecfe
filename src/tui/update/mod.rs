//! Keys and replies to changes of state. Nothing here draws or touches the terminal.

mod answer;
mod chores;
mod files;
mod overlay;
mod session;
mod typing;

use crossterm::event::{Event, KeyEvent, KeyEventKind};
use syntax::text::printable;

use super::commands::{self, Command, Context};
use super::error::Refusal;
use super::state::{App, Base, Form, Message, Overlay, Scroll, cleaned, pasted};
use super::worker::Reply;

pub use files::close;
use typing::{is_for_field, type_in};

/// What the loop is to do outside the state.
#[derive(Debug, PartialEq)]
pub enum Effect {
    Cancel,
    Copy(String),
    Repaint,
    Suspend,
    Quit,
}

/// What a command did, for the message line. The error is a warning.
type Outcome = Result<Option<Message>, Refusal>;

fn said(text: impl Into<String>) -> Outcome {
    Ok(Some(Message::Done(text.into())))
}

impl App {
    /// `has_read` says that the question in view was drawn before this was typed.
    pub fn input(&mut self, event: &Event, has_read: bool) -> Option<Effect> {
        match event {
            Event::Key(key) if key.kind == KeyEventKind::Press => self.key(commands::without_altgr(*key), has_read),
            Event::Paste(text) => {
                let outcome = self.paste(text, has_read);
                self.tell(outcome);
                None
            }
            _ => None,
        }
    }

    pub fn reply(&mut self, ticket: u64, reply: Reply) {
        let Some(work) = self.work_mut().filter(|work| work.ticket == ticket) else { return };
        work.receive(reply);
        work.use_held_candidates_if_unseen();
        if let Some((verdict, only)) = work.card.as_mut().and_then(|card| card.held.take()) {
            let outcome = work.judge(verdict, only);
            self.tell(outcome);
        }
    }

    fn tell(&mut self, outcome: Outcome) {
        self.message = outcome.unwrap_or_else(|cause| Some(Message::Warning(cause.to_string())));
    }

    fn open_form(&mut self) -> Option<&mut Form> {
        self.form()?;
        self.work_mut()?.card.as_mut()?.form.as_mut()
    }

    /// Pasted text is only ever text: as keys, every y and n in it would be an answer.
    fn paste(&mut self, text: &str, has_read: bool) -> Outcome {
        let line = printable(&text.trim_matches(['\r', '\n']).replace(['\r', '\n'], " "));
        if let Some(form) = self.open_form().filter(|_| has_read) {
            let text = pasted(text, &form.var().sort);
            form.edit(|field| _ = field.insert_str(text));
            return Ok(None);
        }
        match (self.overlays.last_mut(), &self.base) {
            (Some(Overlay::Editor(editor)), _) => editor.insert(text),
            (Some(Overlay::Prompt(prompt)), _) => _ = prompt.line.insert_str(line),
            (Some(Overlay::Hint(hint)), Base::Work(work)) => hint.edit(work, |area| area.insert_str(cleaned(text))),
            _ => return Err(Refusal::Paste),
        }
        Ok(None)
    }

    fn key(&mut self, key: KeyEvent, has_read: bool) -> Option<Effect> {
        let name = commands::key_name(key);
        let contexts = self.contexts();
        let binding = commands::find(&contexts, &name);
        let starts_a_number = commands::typed(key).is_some_and(|c| c.is_ascii_digit() || c == '-');
        if let Some(work) = self.work_mut().filter(|_| starts_a_number && contexts.contains(&Context::OutputPaused)) {
            work.set_typing(true);
        }
        if let Some(form) = self.open_form().filter(|form| is_for_field(form, key)) {
            if has_read {
                type_in(form, key);
                self.message = None;
            }
            return None;
        }
        if binding.is_some_and(|binding| binding.context.needs_reading() && !has_read) {
            return None;
        }
        let was_warned = std::mem::take(&mut self.warned);
        let mut effect = None;
        let outcome = match (binding.map(|binding| binding.command), self.overlays.last_mut()) {
            (Some(command), _) => self.run(command, &name, was_warned, &mut effect),
            (None, Some(Overlay::Editor(editor))) => {
                editor.edit(|area| area.input(key));
                Ok(None)
            }
            (None, Some(Overlay::Prompt(prompt)))
                if !matches!(name.as_str(), "ctrl-m" | "alt-enter" | "ctrl-enter") =>
            {
                prompt.line.input(key);
                Ok(None)
            }
            (None, Some(Overlay::Hint(hint))) => {
                if let Base::Work(work) = &self.base {
                    hint.edit(work, |area| area.input(key));
                }
                Ok(None)
            }
            (None, _) => return None,
        };
        self.tell(outcome);
        effect
    }

    fn run(&mut self, command: Command, key: &str, was_warned: bool, effect: &mut Option<Effect>) -> Outcome {
        match command {
            Command::Quit if !was_warned && self.work().is_some_and(|work| work.save_error().is_some()) => {
                self.warned = true;
                return Err(Refusal::UnsavedSession(key.into()));
            }
            Command::Quit => *effect = Some(Effect::Quit),
            Command::Suspend => *effect = Some(Effect::Suspend),
            Command::Repaint => *effect = Some(Effect::Repaint),
            Command::Help if matches!(self.overlays.last(), Some(Overlay::Help(..))) => _ = self.overlays.pop(),
            Command::Help => self.overlays.push(Overlay::Help(self.contexts(), Scroll::new(0))),
            _ if !self.overlays.is_empty() => return self.in_overlay(command, key, was_warned),
            _ if self.work().is_some() => return self.in_work(command, key, effect),
            _ => return self.in_menu(command, key, effect),
        }
        Ok(None)
    }
}
