//! The real state, keys, engine and drawing, with no terminal and no thread between them.

mod answering;
mod examples;
mod files;
mod guided;
mod looks;
mod properties;
mod snapshots;
mod sorts;

use std::time::{Duration, SystemTime};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use learn::testing::exhaustive;
use logic::{Behavior, Value};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use session::{Answer, Ask, Next, Question, Session, Settings, Step, Store, View};
use syntax::Sources;
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

use super::colour::Depth;
use super::draw::{Clock, draw};
use super::state::{App, Base, Work};
use super::theme::Theme;
use super::update::Effect;
use super::worker::{Commentary, EngineCache, Reply};

const SIGNS: &str = "theory signs { int x, y; vocabulary { x > 0; y > 0; } }";
const FIND: &str = "// An index of key in a, or -1.
theory find { in int[] a; in int key; out int r; requires true; vocabulary { r == -1; a[r] == key; } }";

struct Driver {
    app: App,
    cache: EngineCache,
    theme: Theme,
    /// Holds the session, and whatever is exported.
    folder: TempDir,
    effects: Vec<Effect>,
}

impl Driver {
    fn showing(base: Base, folder: TempDir) -> Driver {
        let (app, theme) = (App::new(base, None), Theme::named("default", Depth::Rgb).unwrap());
        let mut driver = Driver { app, cache: EngineCache::default(), theme, folder, effects: Vec::new() };
        driver.settle();
        driver
    }

    /// With the exhaustive strategy, and a user who has said that there can be several outputs.
    fn new(theory: &str) -> Driver {
        let mut driver = Driver::with(theory, exhaustive());
        driver.work().one_output = Some(false);
        driver
    }

    fn with(theory: &str, settings: Settings) -> Driver {
        let folder = TempDir::new().unwrap();
        let sources = Sources { folder: Some(folder.path().into()), ..Sources::from_text("t.spec", theory) };
        let store = Store::create(Some(&folder.path().join("session.ron")), "t");
        let work = Work::new(Session::new(sources, settings), Some(store)).unwrap();
        Driver::showing(Base::Work(work.into()), folder)
    }

    fn replaying(recording: &str) -> Driver {
        let work = Work::new(Session::parse("recording", recording).unwrap(), None).unwrap();
        Driver::showing(Base::Work(work.into()), TempDir::new().unwrap())
    }

    fn work(&mut self) -> &mut Work {
        self.app.work_mut().unwrap()
    }

    fn answers(&self) -> &[Answer] {
        self.app.work().unwrap().session.answers()
    }

    /// Does the engine's jobs until it owes nothing.
    fn settle(&mut self) {
        while let Some(job) = self.app.work().and_then(Work::job) {
            let reply = self.cache.work(&job);
            self.app.reply(job.ticket, reply);
        }
    }

    fn do_chores(&mut self) -> &mut Driver {
        while let Some(chore) = self.app.next_chore() {
            self.app.chore_done(chore.run(Default::default()));
            self.settle();
        }
        self
    }

    fn paste(&mut self, text: &str) -> &mut Driver {
        self.input(&Event::Paste(text.into()));
        self
    }

    /// Shows this in place of the engine's own step, which depends on the solver's models.
    fn pose(&mut self, step: Step) -> &mut Driver {
        self.work().think();
        let work = self.work();
        let commentary = Commentary::on(&work.theory, work.answers(), &step);
        work.receive(Reply::Step(step, commentary));
        self
    }

    fn ask(&mut self, ask: Ask, values: Vec<Value>) -> &mut Driver {
        let view = self.work().view().cloned().unwrap();
        self.pose(asking(ask, values, view))
    }

    fn input(&mut self, event: &Event) {
        self.effects.extend(self.app.input(event, true));
        self.settle();
    }

    /// Keys by name, with spaces between.
    fn press(&mut self, names: &str) -> &mut Driver {
        names.split(' ').for_each(|name| self.input(&key(name)));
        self
    }

    fn write(&mut self, text: &str) -> &mut Driver {
        text.chars().for_each(|c| self.input(&Event::Key(KeyCode::Char(c).into())));
        self
    }

    fn buffer(&self, width: u16, height: u16) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
        let clock = Clock { now: SystemTime::UNIX_EPOCH + Duration::from_secs(7200), waited: Duration::ZERO };
        draw(&self.app, &self.theme, clock, &mut buffer);
        buffer
    }

    fn screen(&self, width: u16, height: u16) -> String {
        let line = |cells: &[ratatui::buffer::Cell]| {
            let mut line = String::new();
            for (column, cell) in cells.iter().enumerate() {
                line += if line.width() > column { "" } else { cell.symbol() };
            }
            line.trim_end().to_string() + "\n"
        };
        self.buffer(width, height).content.chunks(width.into()).map(line).collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Driver {
        let screen = self.screen(80, 24);
        assert!(screen.contains(text), "no `{text}` in\n{screen}");
        self
    }

    #[track_caller]
    fn hides(&mut self, text: &str) -> &mut Driver {
        let screen = self.screen(80, 24);
        assert!(!screen.contains(text), "`{text}` in\n{screen}");
        self
    }
}

fn asking(ask: Ask, values: Vec<Value>, view: View) -> Step {
    Step { next: Next::Ask(Question::new(ask, Behavior(values))), view, follow_ups: Vec::new(), more: Vec::new() }
}

fn find(cells: impl IntoIterator<Item = i64>, key: i64, r: i64) -> Vec<Value> {
    vec![Value::array(cells), Value::int(key), Value::int(r)]
}

fn key(name: &str) -> Event {
    use KeyCode::*;
    let (name, modifiers) = match name.strip_prefix("ctrl-") {
        Some(name) => (name, KeyModifiers::CONTROL),
        None => (name, KeyModifiers::NONE),
    };
    let named = [Enter, Esc, Tab, BackTab, Backspace, Delete, Up, Down, Left, Right, Home, End, PageUp, PageDown];
    let code = match (name, named.into_iter().find(|code| format!("{code:?}").eq_ignore_ascii_case(name))) {
        (_, Some(code)) => code,
        ("space", _) => Char(' '),
        ("f1", _) => F(1),
        _ => Char(name.parse().expect("the name of a key")),
    };
    Event::Key(KeyEvent::new(code, modifiers))
}
