//! Commands on the question screen, the last screen and the replay.

use session::{Next, Session, Settings, Step, Store, Strategy, Verdict};

use super::{Effect, Outcome, said};
use crate::tui::commands::{Command, movement};
use crate::tui::error::{Refusal, Stoppage};
use crate::tui::state::{App, Base, Choice, Editor, HintEditor, Message, Origin, Overlay, Pane, Target, Work};
use crate::tui::words;

impl App {
    pub(super) fn in_work(&mut self, command: Command, key: &str, effect: &mut Option<Effect>) -> Outcome {
        let Base::Work(work) = &mut self.base else { return Ok(None) };
        match command {
            Command::History if work.answers().is_empty() => return Err(Refusal::NoAnswer),
            Command::History => self.overlays.push(Overlay::History(Choice::at(work.answer_in_doubt()))),
            Command::Theory | Command::AddClause => {
                let mut editor = Editor::new(work.session.sources());
                let advice = (command == Command::AddClause).then(|| {
                    editor.open_clause();
                    Message::Done("Type a formula over the variables, such as x < y + 1, then press ctrl-s".into())
                });
                self.overlays.push(Overlay::Editor(editor.into()));
                return Ok(advice);
            }
            Command::Export(export) if key.chars().all(char::is_uppercase) => {
                *effect = Some(Effect::Copy(work.exported(export)?));
                return said(format!("Sent {} to the terminal's clipboard", words::export(export)));
            }
            Command::Export(export) => return self.export(export),
            Command::Hint => self.overlays.push(Overlay::Hint(HintEditor::new().into())),
            Command::SaveAs => self.ask_where_to_save(),
            Command::Branch => {
                let (session, name) = (work.session.branch(work.answers().len()), work.theory.name.clone());
                let mut branch = Work::new(session, Some(Store::create(None, &name)))?;
                branch.save();
                self.begin(branch);
                return said("Branched into a new session");
            }
            Command::Back if work.live_card().is_none() || work.replay.is_some() => {
                work.halt(Stoppage::Cancelled);
                *effect = Some(Effect::Cancel);
            }
            _ => return work.run(command, key),
        }
        Ok(None)
    }

    pub(super) fn begin(&mut self, work: Work) {
        self.base = Base::Work(work.into());
        self.overlays.clear();
    }

    /// A beat of the replay's clock.
    pub fn play_on(&mut self) {
        if let Some(work) = self.work_mut() {
            work.seek(1, true);
        }
    }
}

impl Work {
    pub(super) fn run(&mut self, command: Command, key: &str) -> Outcome {
        let takes_mark = self.live_card().is_some_and(|card| card.takes_mark(&self.theory));
        let marks_as_only = self.marks_as_only();
        let form = self.card.as_mut().and_then(|card| card.form.as_mut());
        match (command, form) {
            (Command::Judge(verdict), _) => return self.judge(verdict, verdict == Verdict::Yes && marks_as_only),
            (Command::OneOutput(is_one), _) => {
                self.one_output = Some(is_one);
                self.renew_serial();
            }
            (Command::Only, _) if takes_mark => {
                self.one_output = Some(!marks_as_only);
                let from_here =
                    if marks_as_only { "other outputs may be right too" } else { "each output is the only right one" };
                return said(format!("From here, {from_here}. In the list of answers, o changes an earlier one"));
            }
            (Command::Only, _) => return self.judge(Verdict::Yes, true),
            (Command::Confirm, Some(_)) => return self.confirm(),
            (Command::Confirm, None) => self.think(),
            (Command::Clear, Some(form)) => form.edit(|field| _ = field.clear()),
            (Command::NextField, Some(form)) => {
                form.go_to(form.current + if matches!(key, "tab" | "down") { 1 } else { form.fields.len() - 1 });
            }
            (Command::Select, _) => return self.select(),
            (Command::Edit, _) => return self.edit(),
            (Command::Back, _) => self.back(),
            (Command::Move, _) => self.shift_focus(movement(key)),
            (Command::NextPane, _) => self.next_pane(key == "tab"),
            (Command::ShowResult, _) => {
                (self.previews_result, self.focus) = (!self.previews_result && self.current_step().is_some(), None)
            }
            (Command::Undo, _) => return self.travel(Session::undo, "Undid", Refusal::NothingToUndo),
            (Command::Redo, _) => return self.travel(Session::redo, "Redid", Refusal::NothingToRedo),
            (Command::Strategy | Command::YesNoOnly, _) => return self.switch(command),
            (Command::FollowUp, _) => return self.take_follow_up(key),
            (Command::Forward, _) => self.seek(1, false),
            (Command::Backward, _) => self.seek(-1, false),
            (Command::Play, _) => self.seek(0, self.replay.is_some_and(|replay| !replay.is_playing)),
            _ => {}
        }
        Ok(None)
    }

    /// The answer that the history opens at: one that the ending shows, or else the last.
    fn answer_in_doubt(&self) -> usize {
        let shown = match self.current_step() {
            Some(Step { next: Next::End(ending), .. }) => ending.exhibits.iter().filter_map(|e| e.answer).max(),
            _ => None,
        };
        shown.unwrap_or(usize::MAX).min(self.answers().len().saturating_sub(1))
    }

    /// Esc undoes one thing at a time: the selection, the typing, then a card that is not the question.
    fn back(&mut self) {
        let Some(card) = &mut self.card else { return };
        self.focus = None;
        match &card.form {
            _ if !card.selection.is_empty() => card.drop_selection(),
            Some(_) if card.origin == Origin::Correction => self.show_question(),
            Some(form) if card.is_typed() && form.is_open && form.takes_letters() => card.set_typing(false),
            Some(_) if card.is_typed() && card.origin == Origin::Asked => card.set_typing(true),
            _ => self.show_question(),
        }
        if self.current_step().is_some() {
            self.renew_ticket();
        }
    }

    fn shift_focus(&mut self, (down, right): (isize, isize)) {
        self.set_typing(false);
        let (focused, is_result) = (self.focused(), self.shows_result());
        match &mut self.card {
            _ if self.replay.is_some() && focused.is_none() => self.seek(down.saturating_add(right), false),
            Some(card) if self.focus.is_none() && !is_result => card.move_cursor(&self.theory, (down, right)),
            _ => {
                if self.focus.is_none() && down != 0 {
                    let panes = self.panes();
                    self.focus = [Pane::Exhibits, Pane::Formula].into_iter().find(|pane| panes.contains(pane));
                    self.scroll.set(0);
                }
                self.scroll.set(self.scroll.get().saturating_add_signed(down));
                self.shift.set(self.shift.get().saturating_add_signed(right));
            }
        }
    }

    /// Goes round the panes, with a stop at none.
    fn next_pane(&mut self, forward: bool) {
        let stops: Vec<Option<Pane>> = [None].into_iter().chain(self.panes().into_iter().map(Some)).collect();
        let at = stops.iter().position(|stop| *stop == self.focused()).unwrap_or(0);
        let next = stops[(at + if forward { 1 } else { stops.len() - 1 }) % stops.len()];
        self.focus = next.filter(|pane| !matches!(pane, Pane::Behavior | Pane::Valuation));
        self.scroll.set(0);
        self.set_typing(next.is_none() && self.card.as_ref().is_some_and(|card| card.selection.is_empty()));
        if let Some(card) = &mut self.card {
            card.cursor = (next == Some(Pane::Valuation)).then_some(Target::Clause(0));
            if next == Some(Pane::Behavior) {
                card.move_cursor(&self.theory, (0, 0));
            }
        }
    }

    fn travel(&mut self, go: fn(&mut Session) -> bool, done: &str, refusal: Refusal) -> Outcome {
        let mut session = self.session.clone();
        if !go(&mut session) {
            return Err(refusal);
        }
        let (old, new) = (self.session.answers(), session.answers());
        let what = match old.iter().zip(new).position(|(old, new)| old != new) {
            Some(index) => format!("the change to answer {}", index + 1),
            None if old.len() != new.len() => format!("answer {}", old.len().max(new.len())),
            None if session.sources() != self.session.sources() => "the change to the theory".into(),
            None if session.settings().hints != self.session.settings().hints => "the hint".into(),
            None => "the change of settings".into(),
        };
        self.change(|current| *current = session);
        said(format!("{done} {what}"))
    }

    fn switch(&mut self, command: Command) -> Outcome {
        let old = self.session.settings().clone();
        let (settings, report) = match (command, old.strategy, old.yes_no_only) {
            (Command::Strategy, Strategy::Guided, _) => {
                (Settings { strategy: Strategy::Exhaustive, ..old }, "Exhaustive: one question for each class")
            }
            (Command::Strategy, ..) => {
                (Settings { strategy: Strategy::Guided, clauses: Vec::new(), ..old }, "Guided: few questions")
            }
            (.., true) => (Settings { yes_no_only: false, ..old }, "Outputs may be asked for again"),
            (.., false) => (Settings { yes_no_only: true, ..old }, "Only yes or no from here; m switches back"),
        };
        self.change(|session| session.change(session.sources().clone(), settings));
        said(report)
    }

    pub(super) fn take_hint(&mut self, text: String) -> Outcome {
        let hints = &self.session.settings().hints;
        if hints.iter().any(|hint| hint.text == text) {
            return Err(Refusal::KnownHint);
        }
        if hints.len() >= logic::limits::HINTS {
            return Err(Refusal::TooManyHints);
        }
        self.change(|session| session.add_hints([text]));
        said("The search has your hint")
    }

    fn take_follow_up(&mut self, key: &str) -> Outcome {
        let follow_up = key.parse::<usize>().ok().and_then(|number| self.current_step()?.follow_ups.get(number - 1));
        let Some(follow_up) = follow_up.cloned() else { return Ok(None) };
        self.change(|session| session.take(&follow_up))?;
        said(follow_up.label)
    }

    fn seek(&mut self, by: isize, is_playing: bool) {
        let end = self.session.answers().len();
        let Some(replay) = &mut self.replay else { return };
        let position = replay.position.saturating_add_signed(by).min(end);
        replay.is_playing = is_playing && position < end;
        if std::mem::replace(&mut replay.position, position) != position {
            self.think();
        }
    }
}
