use std::fs;

use fastrand::Rng;

use super::{Session, Store, format, is_session};
use crate::construct::{Answer, Ask, Settings, Strategy, Task, Verdict};
use crate::language::arbitrary::{behavior, sample_theory};
use crate::language::{Quantifier, Sources, Status, Value};

/// Never edit this file: users have sessions like it.
const VERSION_1: &str = include_str!("../../tests/data/fuzz/session/version-1.ron");

fn empty() -> Session {
    Session::new(
        Sources::from_text("t.spec", "// \"é\\\" \t−\u{a0}“\u{1b}\ntheory t { int x; }\n"),
        Settings::default(),
    )
}

fn random_answer(rng: &mut Rng) -> Answer {
    let theory = sample_theory();
    let ask = rng.choice([Ask::Verdict, Ask::Input, Ask::Output]).unwrap();
    let verdict = rng.choice([Verdict::Yes, Verdict::No, Verdict::DontCare, Verdict::Skip]).unwrap();
    let mut answer = Answer::new(&theory, ask, &behavior(&theory, rng), verdict);
    let edges = [i64::MIN.into(), i64::MAX.into(), i128::from(u64::MAX), i128::MIN];
    answer.outputs.push(("größe".into(), Value::Int(rng.choice(edges).unwrap().to_string().parse().unwrap())));
    answer.because.extend(rng.bool().then(|| "a[0]".into()));
    answer.clauses.extend(rng.bool().then(|| "c == '\"'".into()));
    Answer { only: rng.bool(), ..answer }
}

fn random_edit(session: &mut Session, rng: &mut Rng) {
    let index = rng.choice(0..session.answers().len());
    match (rng.usize(..6), index) {
        (0, Some(index)) => session.replace(index, random_answer(rng)),
        (1, Some(index)) => session.remove(index),
        (2, _) => {
            let sources = session.sources().with_text(&format!("theory t {{ int x{}; }}", rng.u32(..)));
            let settings = Settings {
                task: rng.choice([Task::Build, Task::Audit, Task::Adequacy]).unwrap(),
                inject: rng.choice([None, Some((Quantifier::Exists, 0)), Some((Quantifier::Forall, 2))]).unwrap(),
                seed: rng.u64(..),
                effort: rng.u32(..3),
                ..Settings::default()
            };
            session.change(sources, settings);
        }
        _ => session.push(random_answer(rng)),
    }
}

fn reopened(session: &Session) -> Session {
    Session::parse("s.ron", &format::print(session).unwrap()).unwrap()
}

#[test]
fn a_version_1_file_still_opens() {
    let mut session = Session::parse("s.ron", VERSION_1).unwrap();
    let theory = session.sources().clone().load().unwrap();
    let shown: Vec<_> =
        session.answers().iter().map(|a| (theory.describe(&a.behavior(&theory).unwrap()), a.verdict)).collect();
    assert_eq!(shown[0], ("a = [4, 7], key = 7, quick = true -> r = 1".into(), Verdict::Yes));
    assert_eq!(shown[2], ("a = [-100000000000000000000], key = -1, quick = false".into(), Verdict::DontCare));
    assert!(session.answers()[0].only && session.answers()[1].because == ["a.size"]);
    assert_eq!(session.answers()[3].clauses, ["a[r] != key"]);
    let Settings { strategy, seed, inject, .. } = *session.settings();
    assert_eq!((strategy, seed, inject), (Strategy::Exhaustive, 7, Some((Quantifier::Exists, 1))));
    assert_eq!(session.status(), Some(Status::Stopped));
    assert_eq!(session.result().unwrap().unwrap().specification.lines(), ["ensures a[r] == key"]);
    assert!(session.undo());
    assert_eq!((session.answers()[1].verdict, session.status()), (Verdict::Yes, None));
}

/// Beside the session is the plain model of undo: a list of every state, and a place in it.
#[test]
fn undo_and_redo_walk_through_every_state_even_after_reopening() {
    let state = |session: &Session| (session.sources().clone(), session.settings().clone(), session.answers().to_vec());
    for seed in 0..40 {
        let (mut rng, mut session) = (Rng::with_seed(seed), empty());
        let (mut states, mut at) = (vec![state(&session)], 0_usize);
        for _ in 0..80 {
            match rng.usize(..10) {
                0..3 => {
                    assert_eq!(session.undo(), at > 0);
                    at = at.saturating_sub(1);
                }
                3 | 4 => {
                    assert_eq!(session.redo(), at + 1 < states.len());
                    at = (at + 1).min(states.len() - 1);
                }
                5 => {
                    let again = reopened(&session);
                    assert_eq!(again, session, "seed {seed}");
                    session = again;
                }
                _ => {
                    random_edit(&mut session, &mut rng);
                    at += 1;
                    states.splice(at.., [state(&session)]);
                }
            }
            assert_eq!(state(&session), states[at], "seed {seed}");
        }
    }
}

#[test]
fn a_branch_has_the_first_answers_and_no_history() {
    let session = Session::parse("s.ron", VERSION_1).unwrap();
    let mut branch = session.branch(2);
    assert_eq!((branch.answers(), branch.status()), (&session.answers()[..2], None));
    assert!(!branch.redo());
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    for end in 0..VERSION_1.trim_end().len() {
        let error = Session::parse("s.ron", &VERSION_1[..end]).unwrap_err();
        assert!(end < 30 || error.contains("cut short"), "{end}: {error}");
    }
}

#[test]
fn damage_is_named() {
    for (old, new, cause) in [
        ("version: 1,", "version: 2, colour: Red,", "newer specwright"),
        ("answer: DontCare", "answer: Perhaps", "line 20"),
        ("only: true),\n    (ask: Input", "onyl: true),\n    (ask: Input", "onyl"),
        ("[4, 7]", "[4, true]", "only integers"),
        ("ops: 2", "ops: 200", "`ops` is over its limit"),
        ("    main: \"find.spec\"", "main: \"lost.spec\"", "lost.spec, is not among its files"),
        ("\"stopped\"", "\"done\"", "`done` is no status"),
    ] {
        let error = Session::parse("s.ron", &VERSION_1.replacen(old, new, 1)).unwrap_err();
        assert!(error.contains(cause), "{new}: {error}");
    }
}

#[test]
fn a_theory_is_not_taken_for_a_session() {
    assert!(is_session(VERSION_1) && is_session("(\n  version: 1"));
    assert!(!is_session("(declare-const x Int)") && !is_session("// Session(\ntheory t { int x; }"));
}

#[test]
fn a_file_is_held_across_saves_and_never_taken_from_another_program() {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), empty());
    let path = folder.path().join("s.ron");
    let mut store = Store::create(Some(&path), "t");
    for seed in 0..2 {
        session.push(random_answer(&mut Rng::with_seed(seed)));
        store.save(&session).unwrap();
        assert!(Store::open(&path).unwrap_err().contains("in use"));
        assert_eq!(Session::read(&path).unwrap(), session);
    }
    assert!(Store::create(Some(&path), "t").save(&empty()).unwrap_err().contains("exists already"));

    fs::remove_file(&path).unwrap();
    store.save(&session).unwrap();
    assert_eq!(Session::read(&path).unwrap(), session);

    fs::write(&path, "notes").unwrap();
    assert!(store.save(&empty()).unwrap_err().contains("another program has changed it"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "notes");
}
