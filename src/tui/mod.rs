//! The full-screen interface. It draws the engine's steps, and holds no logic of the method.

mod chores;
mod colour;
mod commands;
mod draw;
mod error;
mod events;
mod listing;
mod pointers;
mod state;
mod terminal;
mod theme;
mod update;
mod words;
mod worker;

#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant, SystemTime};

use logic::Theory;
use session::SaveError;
use session::{Session, Step, Store};

use crate::proposer::Proposer;
use crate::shipped;
pub use error::ScreenError;
use events::Event;
use state::{App, Base, Menu, Work};
use terminal::Terminal;
use theme::Theme;
use update::Effect;
use worker::Worker;

/// A reply that comes this soon is drawn with no spinner before it, which would only flicker.
const GRACE: Duration = Duration::from_millis(80);
const SPINNER_BEAT: Duration = Duration::from_millis(100);
/// `kill %1` wakes a stopped job in the background, just to end it. That signal has this long to arrive.
const BACKGROUND_GRACE: Duration = Duration::from_millis(500);
const REPLAY_BEAT: Duration = Duration::from_millis(900);

pub enum Start {
    Menu,
    Work { session: Session, store: Box<Store>, proposer: Option<Proposer> },
    Replay { session: Session },
}

pub struct Options {
    /// A built-in theme's name, or a path.
    pub theme: Option<String>,
    pub ascii: bool,
    /// Where the last screen saves the result.
    pub output: Option<PathBuf>,
}

pub enum Leaving {
    /// From the start screen or a replay, with nothing to report.
    Plainly,
    /// The Python function with this `FILE:FUNCTION` is to answer the questions itself.
    ToPython(String),
    Work(Box<Exit>),
}

pub struct Exit {
    pub session: Session,
    pub theory: Theory,
    /// `None` if the user left before the engine had caught up with the answers.
    pub step: Option<Step>,
    /// Those answered in this run.
    pub questions: usize,
    pub saved: Result<PathBuf, SaveError>,
    /// What `check` found wrong with the result.
    pub faults: Vec<String>,
}

/// Runs until the user quits.
pub fn run(start: Start, options: &Options) -> Result<Leaving, ScreenError> {
    let theme = Theme::choose(options.theme.as_deref(), options.ascii)?;
    let is_work = matches!(start, Start::Work { .. });
    let base = match start {
        Start::Menu => Base::Menu(Menu::new(shipped::examples(), session::recent(), listing::files(Path::new("")))),
        Start::Replay { session } => Base::Work(Work::new(session, None)?.into()),
        Start::Work { session, store, proposer } => {
            let mut work = Work { proposer, ..Work::new(session, Some(*store))? };
            work.save();
            Base::Work(work.into())
        }
    };
    let (sender, events) = channel();
    let terminal = Terminal::open()?;
    events::listen(&sender)?;
    let (app, worker) = (App::new(base, options.output.clone()), Worker::new(sender));
    let mut screen = Screen { app, theme, terminal, worker, events, sent: None, drawn: None };
    let ending = screen.serve();
    let Screen { app, terminal, worker, .. } = screen;
    drop(terminal);
    let leaving = update::close(app, is_work);
    worker.finish();
    // A terminal that has gone is no reason to keep the result from its files.
    if matches!(leaving, Leaving::Work(_)) { Ok(leaving) } else { Ok(ending.map(|()| leaving)?) }
}

struct Screen {
    app: App,
    theme: Theme,
    terminal: Terminal,
    worker: Worker,
    events: Receiver<Event>,
    /// The last job's ticket, and when it was sent.
    sent: Option<(u64, Instant)>,
    /// The question on the terminal, and since when.
    drawn: Option<(u64, Instant)>,
}

impl Screen {
    fn serve(&mut self) -> io::Result<()> {
        loop {
            if !self.terminal.is_taken() {
                if !self.wait_for_terminal()? {
                    return Ok(());
                }
                continue;
            }
            self.send_job()?;
            while let Some(chore) = self.app.next_chore() {
                self.worker.start(chore)?;
            }
            let waited = self.app.work().filter(|work| work.is_waiting()).and(self.sent).map(|(_, at)| at.elapsed());
            let is_playing = self.app.showing().and(self.app.work()).and_then(|work| work.replay);
            let is_playing = is_playing.is_some_and(|replay| replay.is_playing);
            let patience = match waited {
                Some(waited) if waited < GRACE => Some(GRACE - waited),
                _ => {
                    self.draw(waited)?;
                    waited.map(|_| SPINNER_BEAT).or(is_playing.then_some(REPLAY_BEAT))
                }
            };
            let first = match patience {
                Some(patience) => self.events.recv_timeout(patience).ok(),
                None => self.events.recv().ok(),
            };
            if first.is_none() && waited.is_none() {
                self.app.play_on();
            }
            for event in first.into_iter().chain(self.events.try_iter()).collect::<Vec<_>>() {
                if !self.handle(event)? {
                    return Ok(());
                }
            }
        }
    }

    /// After `bg`, the job stops again, since a shell sends no signal when it brings a running job forward.
    fn wait_for_terminal(&mut self) -> io::Result<bool> {
        self.drawn = None;
        if let Ok(event) = self.events.recv_timeout(BACKGROUND_GRACE) {
            return self.handle(event);
        }
        self.terminal.retake()?;
        if !self.terminal.is_taken() {
            self.terminal.stop()?;
        }
        Ok(true)
    }

    fn send_job(&mut self) -> io::Result<()> {
        let unsent = self.app.work().filter(|work| self.sent.is_none_or(|(ticket, _)| ticket != work.ticket));
        let Some(job) = unsent.and_then(Work::job) else { return Ok(()) };
        self.sent = Some((job.ticket, Instant::now()));
        self.worker.submit(job)
    }

    fn draw(&mut self, waited: Option<Duration>) -> io::Result<()> {
        let clock = draw::Clock { now: SystemTime::now(), waited: waited.unwrap_or_default() };
        self.terminal.draw(|buffer| {
            let showing = self.app.showing().filter(|_| draw::fits(buffer.area));
            draw::draw(&self.app, &self.theme, clock, buffer);
            if showing != self.drawn.map(|(serial, _)| serial) {
                self.drawn = showing.map(|serial| (serial, Instant::now()));
            }
        })
    }

    /// Returns whether to go on.
    fn handle(&mut self, event: Event) -> io::Result<bool> {
        match event {
            Event::End => return Ok(false),
            Event::Stop => self.terminal.stop()?,
            Event::Continued => self.terminal.retake()?,
            // The terminal may have moved its text about, even if the size is the same again by now.
            Event::Resized => self.terminal.repaint()?,
            Event::Reply(ticket, reply) => {
                self.worker.note_reply(ticket);
                self.app.reply(ticket, *reply);
            }
            Event::Done(done) => self.app.chore_done(*done),
            Event::Input(batch, typed_at) => {
                for input in batch {
                    let is_read = |(serial, since)| self.app.showing() == Some(serial) && since <= typed_at;
                    match self.app.input(&input, self.drawn.is_some_and(is_read)) {
                        Some(Effect::Quit) => return Ok(false),
                        Some(Effect::Cancel) => self.worker.cancel(),
                        Some(Effect::Copy(text)) => self.terminal.copy(&text)?,
                        Some(Effect::Repaint) => self.terminal.repaint()?,
                        Some(Effect::Suspend) => self.terminal.suspend()?,
                        None => {}
                    }
                }
            }
        }
        Ok(true)
    }
}
