//! A session on the screen: what the engine last said about it, and what it is to be asked next.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use check::{Finding, Kind};
use logic::Theory;
use session::SaveError;
use session::{Answer, Ask, Next, Part, Respondent, Session, Step, Store, Strategy, Task, Verdict, View};
use syntax::TheoryError;

use super::{Card, Origin, Scroll, Target};
use crate::proposer::Proposer;
use crate::tui::chores::Checked;

use crate::tui::pointers::Pointers;
use crate::tui::worker::Commentary;

#[derive(Clone, Debug, PartialEq)]
pub enum Activity {
    /// `Work::step` is of an earlier state, if there is one.
    Thinking,
    Ready,
    /// Cancelled, or the engine failed, for this reason.
    Halted(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pane {
    Behavior,
    Valuation,
    Status,
    Exhibits,
    Formula,
    Findings,
    Cases,
    Solver,
}

#[derive(Clone, Copy, Default)]
pub struct Replay {
    /// How many answers lie behind.
    pub position: usize,
    pub is_playing: bool,
}

/// `check` on a finished result.
pub enum ResultCheck {
    None,
    Due,
    /// With the number that its outcome will bear.
    Running(u64),
    Done(Checked),
}

/// Candidates from the proposer.
pub enum Proposal {
    None,
    Awaited,
    /// They go to the search with the next answer.
    Held(Vec<String>),
}

pub struct Work {
    pub session: Session,
    pub theory: Theory,
    pub pointers: Pointers,
    /// A replay has none.
    pub store: Option<Store>,
    /// How the last save went.
    pub saved: Option<Result<(), SaveError>>,
    /// How many were answered since the session was opened.
    pub questions: usize,
    pub replay: Option<Replay>,
    pub activity: Activity,
    pub step: Option<Step>,
    /// On `step`.
    pub commentary: Commentary,
    pub check: ResultCheck,
    pub proposer: Option<Proposer>,
    pub proposal: Proposal,
    /// The source file and line that the theory was read from.
    pub origin: Option<(PathBuf, usize)>,
    /// The specification before `step`, to mark what changed.
    pub earlier_lines: Option<Vec<String>>,
    pub card: Option<Card>,
    /// Whether each input has just one right output. `None` until the user has said.
    pub one_output: Option<bool>,
    /// The result so far is shown in place of the question.
    pub previews_result: bool,
    /// A pane without a cursor that has the keys.
    pub focus: Option<Pane>,
    pub scroll: Scroll,
    /// How far the exhibits are scrolled sideways.
    pub shift: Scroll,
    /// Changes with each step that arrives.
    pub serial: u64,
    /// Names the job that the state calls for. A reply with another ticket is out of date.
    pub ticket: u64,
}

fn fresh_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Work {
    /// Without a store, it is a replay.
    pub fn new(mut session: Session, store: Option<Store>) -> Result<Work, Box<TheoryError>> {
        // A concluded session opens as it ended. It is addressed to the user with its first change.
        if store.is_some() && !session.is_concluded() {
            session.address(Respondent::PERSON);
        }
        let theory = session.sources().clone().load()?;
        let tells = |a: &&Answer| a.only || (matches!(a.ask, Ask::Output | Ask::Example) && a.verdict == Verdict::Yes);
        let mut work = Work {
            one_output: session.answers().iter().rfind(tells).map(|answer| answer.only),
            origin: crate::source::place_of_origin(session.sources()),
            commentary: Commentary::default(),
            check: ResultCheck::None,
            proposer: None,
            proposal: Proposal::None,
            pointers: Pointers::of(&theory),
            replay: store.is_none().then(Replay::default),
            session,
            theory,
            store,
            saved: None,
            questions: 0,
            activity: Activity::Thinking,
            step: None,
            earlier_lines: None,
            card: None,
            previews_result: false,
            focus: None,
            scroll: Scroll::new(0),
            shift: Scroll::new(0),
            serial: fresh_number(),
            ticket: 0,
        };
        work.think();
        Ok(work)
    }

    /// The answers so far. In a replay, those behind the position.
    pub fn answers(&self) -> &[Answer] {
        let answers = self.session.answers();
        self.replay.map_or(answers, |replay| &answers[..replay.position])
    }

    /// In a replay, the answer that was given here.
    pub fn recorded(&self) -> Option<&Answer> {
        self.session.answers().get(self.replay?.position)
    }

    pub fn live_card(&self) -> Option<&Card> {
        self.card.as_ref().filter(|card| !card.is_spent)
    }

    pub fn view(&self) -> Option<&View> {
        self.step.as_ref().map(|step| &step.view)
    }

    /// The step, unless it is out of date.
    pub fn current_step(&self) -> Option<&Step> {
        self.step.as_ref().filter(|_| self.activity == Activity::Ready)
    }

    pub fn shows_result(&self) -> bool {
        self.step.is_some() && (self.previews_result || (self.card.is_none() && self.recorded().is_none()))
    }

    /// The theory's own pointers, and those that the formula so far shows.
    pub fn pointers_now(&self) -> Pointers {
        self.view().map_or_else(|| self.pointers.clone(), |view| self.pointers.with(&view.specification))
    }

    pub fn is_adequacy(&self) -> bool {
        self.session.settings().task == Task::Adequacy
    }

    /// Whether the search for a formula asks the questions, and not a list of classes.
    pub fn is_guided(&self) -> bool {
        let settings = self.session.settings();
        let is_meant =
            settings.task == Task::Audit || (settings.task, settings.strategy) == (Task::Build, Strategy::Guided);
        is_meant && self.view().is_none_or(|view| view.classes.is_none())
    }

    /// Whether the one question about the whole function stands in front of the card.
    pub fn asks_if_one_output(&self) -> bool {
        let needs_it = |card: &Card| {
            card.is_typed() || (card.ask == Ask::Verdict && card.origin == Origin::Asked && self.is_guided())
        };
        let is_open = self.one_output.is_none() && self.replay.is_none() && self.theory.is_contract();
        is_open && !self.previews_result && self.live_card().is_some_and(needs_it)
    }

    /// What `check` found wrong with the result. Two outputs are a fault only if the user said that there is one.
    pub fn faults(&self) -> Vec<&Finding> {
        let ResultCheck::Done(Ok(check)) = &self.check else { return Vec::new() };
        let is_denied = |finding: &Finding| finding.kind == Kind::TwoOutputs && self.one_output == Some(true);
        check.findings.iter().filter(|finding| !finding.is_note() || is_denied(finding)).collect()
    }

    pub fn save_error(&self) -> Option<&SaveError> {
        self.saved.as_ref()?.as_ref().err()
    }

    /// The panes that Tab goes through.
    pub fn panes(&self) -> Vec<Pane> {
        let Some(step) = &self.step else { return Vec::new() };
        let (view, is_result) = (&step.view, self.shows_result());
        let panes = [
            (Pane::Behavior, !is_result),
            (Pane::Valuation, !is_result && self.card.as_ref().is_some_and(|card| !card.valuation().is_empty())),
            (Pane::Status, is_result),
            (Pane::Exhibits, is_result && matches!(&step.next, Next::End(end) if !end.exhibits.is_empty())),
            (Pane::Cases, !is_result),
            (Pane::Solver, !is_result && !self.is_guided()),
            (Pane::Formula, !is_result || !self.is_adequacy()),
            (Pane::Findings, step.draft() == Some("refuted") || !view.corrections.is_empty()),
        ];
        panes.into_iter().filter(|(_, is_there)| *is_there).map(|(pane, _)| pane).collect()
    }

    pub fn focused(&self) -> Option<Pane> {
        let cursor = self.card.as_ref().filter(|_| !self.shows_result()).and_then(|card| card.cursor.as_ref());
        self.focus.or(cursor.map(|target| match target {
            Target::Part(_) => Pane::Behavior,
            Target::Clause(_) => Pane::Valuation,
        }))
    }

    /// Where results and exports go: beside the theory, or in the current folder.
    pub fn folder(&self) -> PathBuf {
        self.session.sources().folder.clone().filter(|folder| folder.as_os_str() != ".").unwrap_or_default()
    }

    pub fn save(&mut self) {
        self.saved = self.store.as_mut().map(|store| store.save(&self.session));
    }

    /// Every change to the session goes through here, so that it is on disk before the screen shows it.
    pub fn change<T>(&mut self, change: impl FnOnce(&mut Session) -> T) -> T {
        let before = self.session.sources().clone();
        let outcome = change(&mut self.session);
        self.session.address(Respondent::PERSON);
        self.save();
        self.think();
        if *self.session.sources() != before {
            (self.card, self.step) = (None, None);
            match self.session.sources().clone().load() {
                Ok(theory) => (self.pointers, self.theory) = (Pointers::of(&theory), theory),
                Err(error) => self.activity = Activity::Halted(error.to_string()),
            }
        }
        outcome
    }

    /// Asks for the step again.
    pub fn think(&mut self) {
        (self.activity, self.previews_result, self.focus) = (Activity::Thinking, false, None);
        self.check = ResultCheck::None;
        if let Some(card) = &mut self.card {
            card.is_spent = true;
        }
        if self.replay.is_some() {
            self.card = self.recorded().and_then(|answer| self.recorded_card(answer));
        }
        self.renew_ticket();
    }

    /// Keys that were typed for what was in view until now no longer count.
    pub fn renew_serial(&mut self) {
        self.serial = fresh_number();
    }

    pub fn renew_ticket(&mut self) {
        self.ticket = fresh_number();
    }

    fn recorded_card(&self, answer: &Answer) -> Option<Card> {
        let behavior = answer.behavior(&self.theory).filter(|_| !answer.is_blank())?;
        let parts = answer.because.iter().filter_map(|text| Part::parse(text, &self.theory, &behavior).ok());
        let selection = parts.map(Target::Part).collect();
        let card = Card::new(&self.theory, answer.ask, &behavior, Origin::Asked);
        Some(Card { behavior, selection, form: None, ..card })
    }

    /// Shows a behavior in place of the question.
    pub fn show_card(&mut self, card: Card) {
        (self.card, self.previews_result, self.focus) = (Some(card), false, None);
        // A step on its way is still wanted, and it is the only job until it comes.
        if self.activity != Activity::Thinking {
            self.renew_ticket();
        }
    }

    /// Shows the engine's own question, if it has one.
    pub fn show_question(&mut self) {
        self.renew_serial();
        if self.activity == Activity::Thinking {
            return self.card.iter_mut().for_each(|card| card.is_spent = true);
        }
        self.card = self.current_step().and_then(|step| {
            let Next::Ask(question) = &step.next else { return None };
            let mut card = Card::new(&self.theory, question.ask, &question.behavior, Origin::Asked);
            card.fill_in(&self.theory, &question.wanted);
            let wanted = self.theory.outputs().into_iter().filter(|var| question.wanted.contains(&var.slot)).collect();
            let guess = (question.ask == Ask::Output).then(|| question.behavior.clone());
            let view = Some(self.view_for(question.ask, step.view.clone()));
            Some(Card { note: question.note.clone(), wanted, guess, view, ..card })
        });
    }

    /// Whether the card's selection speaks of inputs alone, so that it can be the reason for "don't care".
    pub fn selects_inputs(&self, card: &Card) -> bool {
        let (inputs, mut sources) = (self.theory.input_count(), self.session.sources().clone());
        let of_inputs = |claim: &String| sources.formula(&self.theory, claim).is_ok_and(|claim| claim.within(inputs));
        card.selected_parts().iter().all(|part| part.var().slot < inputs || is_kept_size(&self.theory, part))
            && card.selected_claims().iter().all(of_inputs)
    }
}

fn is_kept_size(theory: &Theory, part: &Part) -> bool {
    matches!(part, Part::Size(array) if array.keeps_size() && theory.first_value(array).is_some())
}
