//! Long sessions, and input past the limits.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use learn::Engine;
use learn::testing::{Trial, exhaustive};
use session::{Next, Session, Store};
use smt::Cancel;
use syntax::Sources;

use crate::measure::{header, ms, percentile, row, timed};

#[path = "../tests/cli/past_limits.rs"]
mod past_limits;

/// Twelve independent clauses, so 4,096 classes, and every answer decides one.
const THEORY: &str = "theory long { int[] a; int x, y; assume a.size == 10; vocabulary {
  a[0] > x; a[1] > x; a[2] > x; a[3] > x; a[4] > x; a[5] > y; a[6] > y; a[7] > y; a[8] > y; a[9] > y; x > 0; y > 0; } }";
const INTENT: &str = "a[0] > x and a[5] > y or x > 0 and a[9] <= y";

pub fn save_long_session(path: &Path, answers: usize) {
    let sources = Sources::from_text("long.spec", THEORY);
    let mut trial = Trial::of(&sources, &exhaustive(), "true", INTENT);
    let mut session = Session::new(sources, exhaustive());
    for _ in 0..answers {
        let question = trial.question();
        trial.answers.push(trial.reply(&question));
        session.push(trial.reply(&question));
    }
    Store::create(Some(path), "long").save(&session).unwrap();
}

pub fn sessions() {
    let folder = tempfile::tempdir().unwrap();
    let sources = Sources::from_text("long.spec", THEORY);
    let mut trial = Trial::of(&sources, &exhaustive(), "true", INTENT);
    let mut session = Session::new(sources, exhaustive());
    let mut store = Store::create(Some(&folder.path().join("long.ron")), "long");
    header(&["Answers", "File", "Save", "Plain write and sync", "Open", "Undo"]);
    for length in [250, 2_500] {
        let mut saves = Vec::new();
        while session.answers().len() < length {
            let question = trial.question();
            trial.answers.push(trial.reply(&question));
            session.push(trial.reply(&question));
            saves.push(timed(|| store.save(&session).unwrap()).1);
        }
        let (bytes, copy) = (std::fs::read(store.path()).unwrap(), folder.path().join("copy.ron"));
        let plain = |_| {
            timed(|| std::fs::write(&copy, &bytes).and_then(|()| std::fs::File::open(&copy)?.sync_all()).unwrap()).1
        };
        let plain: Vec<Duration> = (0..50).map(plain).collect();
        let (open, undo) = open_and_undo(&copy);
        let times = [percentile(&saves[saves.len() - 50..], 50), percentile(&plain, 50), open, undo].map(ms);
        row(&[&length, &format!("{} KiB", bytes.len() >> 10), &times[0], &times[1], &times[2], &times[3]]);
    }
}

/// Each up to the next question. The engine is new, so the undo finds no remembered step.
fn open_and_undo(path: &Path) -> (Duration, Duration) {
    let ((mut store, mut session, mut engine), open) = timed(|| {
        let (store, session) = Store::open(path).unwrap();
        let mut engine = Engine::new(session.sources(), session.settings(), Cancel::default()).unwrap();
        assert!(matches!(engine.step(session.answers()).next, Next::Ask(_)));
        (store, session, engine)
    });
    let ((), undo) = timed(|| {
        assert!(session.undo());
        store.save(&session).unwrap();
        assert!(matches!(engine.step(session.answers()).next, Next::Ask(_)));
    });
    (open, undo)
}

pub fn limits() {
    header(&["Past the limit on", "Refused in"]);
    for case in past_limits::cases() {
        let folder = tempfile::tempdir().unwrap();
        case.files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", &case.command(env!("CARGO_BIN_EXE_specwright"))]).current_dir(&folder);
        let (output, time) = timed(|| shell.env("XDG_DATA_HOME", folder.path()).output().unwrap());
        assert!(String::from_utf8_lossy(&output.stderr).contains(case.refusal), "{}: {output:?}", case.limit);
        row(&[&case.limit, &ms(time)]);
    }
}
