use std::fs;

use fastrand::Rng;
use logic::limits;
use logic::{Quantifier, Status, Value};
use syntax::Sources;
use syntax::testing::theory_of;
use syntax::testing::{behavior, every_sort_theory};

use super::{Session, Store, format, is_session};
use crate::result::write_result;
use crate::splice;
use crate::{Answer, Ask, Respondent, Settings, Strategy, Task, Verdict};

/// Never edit this file: users have sessions like it.
const VERSION_1: &str = include_str!("../../../tests/data/fuzz/session/version-1.ron");

fn empty() -> Session {
    Session::new(
        Sources::from_text("t.spec", "// \"é\\\" \t−\u{a0}“\u{1b}\ntheory t { int x; }\n"),
        Settings::default(),
    )
}

fn random_answer(rng: &mut Rng) -> Answer {
    let theory = every_sort_theory();
    let ask = rng.choice([Ask::Verdict, Ask::Input, Ask::Output, Ask::Example]).unwrap();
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
        let error = Session::parse("s.ron", &VERSION_1[..end]).unwrap_err().to_string();
        assert!(end < 30 || error.contains("cut short"), "{end}: {error}");
    }
}

#[test]
fn damage_is_named() {
    for (old, new, cause) in [
        ("version: 1,", "version: 3, colour: Red,", "newer specwright"),
        ("answer: DontCare", "answer: Perhaps", "line 20"),
        ("only: true),\n    (ask: Input", "onyl: true),\n    (ask: Input", "onyl"),
        ("[4, 7]", "[4, true]", "only integers"),
        ("ops: 2", "ops: 200", "`ops` is over its limit"),
        ("    main: \"find.spec\"", "main: \"lost.spec\"", "lost.spec, is not among its files"),
        ("\"stopped\"", "\"done\"", "`done` is no status"),
    ] {
        let error = Session::parse("s.ron", &VERSION_1.replacen(old, new, 1)).unwrap_err().to_string();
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
        assert!(Store::open(&path).unwrap_err().to_string().contains("in use"));
        assert_eq!(Session::read(&path).unwrap(), session);
    }
    assert!(Store::create(Some(&path), "t").save(&empty()).unwrap_err().to_string().contains("exists already"));

    fs::remove_file(&path).unwrap();
    store.save(&session).unwrap();
    assert_eq!(Session::read(&path).unwrap(), session);

    fs::write(&path, "notes").unwrap();
    assert!(store.save(&empty()).unwrap_err().to_string().contains("another program has changed it"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "notes");
}

/// The line of the file for one answer with these values, which is checked to read back.
fn stored(variables: &str, values: &[(&str, Value)]) -> String {
    let sources = Sources::from_text("t.spec", &format!("theory t {{ {variables} }}"));
    let mut session = Session::new(sources, Settings::default());
    let inputs = values.iter().map(|(name, value)| ((*name).into(), value.clone())).collect();
    session.push(Answer { inputs, ..Answer::new(&Default::default(), Ask::Verdict, &Default::default(), Verdict::No) });
    let text = format::print(&session).unwrap();
    assert_eq!(Session::parse("s.ron", &syntax::text::decode(text.as_bytes()).unwrap()), Ok(session));
    assert_eq!(syntax::text::printable_lines(&text), text);
    text.lines().find(|line| line.contains("(ask:")).unwrap().into()
}

#[test]
fn each_sort_has_its_notation() {
    for (sort, value, notation) in [
        ("string", r#""12""#, r#""12""#),
        ("string[]", r#"["é \"\n", ""]"#, r#"["é \"\n", ""]"#),
        ("char[][]", r#"[['a']]"#, r#"["a"]"#),
        ("set<char>", r#"{'"', '\'', '−', '\n', '\\'}"#, r#"[10, '"', '\'', '\\', '−']"#),
        ("int", "pow(2, 64)", r#"(digits: "18446744073709551616")"#),
        ("option<int>[]", "[none, some(0)]", "[None, Some(0)]"),
        ("option<int[]>", "some([])", "Some([])"),
        ("map<string, (char, bool)>", r#"{"k": (')', true)}"#, r#"[("k", (')', true))]"#),
    ] {
        let value = syntax::parse_value(value, &syntax::parse_sort(sort).unwrap()).unwrap();
        let line = stored(&format!("{sort} x;"), &[("x", value)]);
        assert!(line.contains(&format!("{{\"x\": {notation}}}")), "{sort}: {line}");
    }
}

#[test]
fn a_value_that_does_not_fit_its_variable_is_kept_as_it_is() {
    let values = [
        ("s", Value::array([-1, 97])),
        ("o", Value::array([1, 2])),
        ("p", Value::array([])),
        ("gone", Value::text("a")),
    ];
    let line = stored("string s; option<int> o; (int, int) p;", &values);
    assert!(line.contains(r#"{"s": [-1, 'a'], "o": [1, 2], "p": [], "gone": [97]}"#), "{line}");
}

#[test]
fn every_character_survives_in_text_and_alone() {
    let codes: Vec<i64> = (0..0x300).chain(0x2000..0x2300).chain([0x3000, 0xfeff, 0xff0d, 0x10ffff]).collect();
    let pairs = codes.iter().map(|code| Value::array([*code, *code]));
    stored("string s; (char, char)[] p;", &[("s", Value::array(codes.clone())), ("p", Value::list(pairs))]);
}

#[test]
fn the_deepest_sort_can_be_saved_and_a_deeper_value_is_refused() {
    let levels = 0..limits::SORT_NESTING;
    let sort = levels.clone().fold("int".to_string(), |sort, _| format!("map<int, {sort}>"));
    let big = Value::Int(i128::MAX.to_string().parse().unwrap());
    let value = levels.fold(big, |value, _| Value::list([Value::list([Value::int(0), value])]));
    assert!(stored(&format!("{sort} x;"), &[("x", value)]).contains("[(0, [(0, "));
    for (value, cause) in [
        ("Some(".repeat(100_000), "nested too deeply"),
        (format!("[{}]", "\"abc\",".repeat(2_501)), "limit of 10000 cells"),
        ("(digits: \"seven\")".into(), "expected an integer"),
    ] {
        let text = VERSION_1.replace("version: 1", "version: 2").replacen("[4, 7]", &value, 1);
        let error = Session::parse("s.ron", &text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_result_is_spliced_among_lines_with_sets() {
    let file = |lines: &str| {
        format!(
            "def small(int x) = x in {{1}};\ntheory t {{\n  set<int> s; // Mine.\n  vocabulary {{ s == {{}}; }}\n{lines}}}\ndef last() = {{2}};\n"
        )
    };
    let kept = "  assume s != {7} or small(s.size);\n  ensures s <= {1, 2} or s == {3};\n";
    let old = file(&format!("  ensures s != {{}} and s.size > 0;\n{kept}"));
    let new = file(&format!("{kept}  ensures s != {{1}};\n  status exact;\n"));
    assert_eq!(splice::updated(&Sources::from_text("t.spec", &old), &theory_of(&old), &theory_of(&new)), Some(new));
}

#[test]
fn a_new_respondent_is_no_edit_and_outlasts_undo() {
    let mut session = Session::parse("s.ron", VERSION_1).unwrap();
    session.address(Respondent::PERSON);
    assert_eq!(session.status(), Some(Status::Stopped));

    let mut session = empty();
    session.change(session.sources().clone(), Settings { seed: 1, trials: 9, ..Settings::default() });
    session.address(Respondent::PERSON);
    assert!(session.undo() && !session.undo());
    assert_eq!(*session.settings(), Settings { asks_for_examples: true, ..Settings::default() });
    session.address(Respondent::default());
    assert!(session.redo());
    assert_eq!(*session.settings(), Settings { seed: 1, ..Settings::default() });
}

#[test]
fn a_result_file_says_that_it_is_partial_for_as_long_as_it_is() {
    let result =
        |status: &str| theory_of(&format!("theory t {{ in int x; out int r; ensures r >= x; status {status}; }}"));
    for before in ["", "// Mine.\ntheory t { in int x; out int r; }\n"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("t.spec");
        fs::write(&path, before).unwrap();
        for (status, comments) in [("inadequate", 1), ("inadequate", 1), ("settled", 0)] {
            write_result(&path, &result(status), false).unwrap();
            let text = fs::read_to_string(&path).unwrap();
            assert_eq!(text.matches("// This is a partial contract").count(), comments, "{text}");
            assert_eq!((theory_of(&text), text.contains("Mine")), (result(status), !before.is_empty()));
        }
    }
}
