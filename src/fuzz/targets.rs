//! What each parser promises: no panic, a printable message, and that what it accepts can be written and read again.

use std::path::Path;

use bridge::{Format, SourceFile, export};
use logic::{Behavior, Theory, Value, limits};
use session::{Ask, Question, Session, Settings, answers_as_tests, format, parse_examples, read_examples};
use syntax::testing::{behavior, theory_of};
use syntax::{Sources, text};

use super::{Outcome, fuzz};
use crate::oracle::protocol;

/// Has every role, and the sorts of the first release.
const SUBJECT: &str = "theory t { inout int[] a; in int key; in char c; out bool found; out string s; }";
const COMPOUND: &str =
    "theory t { in set<int> s; in map<string, u8> m; inout resizable (char, bool)[] a; out option<nat[][]> r; }";

fn load(name: &str, path: &Path) -> Outcome {
    let text = text::read(path, limits::THEORY_BYTES)?;
    let theory = Sources::from_text(name, &text).load()?;
    let printed = theory.to_string();
    assert_eq!(theory_of(&printed).to_string(), printed);
    let behavior = behavior(&theory, &mut fastrand::Rng::with_seed(0));
    for line in theory.specification.ensures.iter().take(4) {
        line.holds(&behavior);
    }
    for format in Format::ALL {
        let exported = export(&theory, format).unwrap_or_else(|refusal| refusal.to_string());
        assert_eq!(exported, text::printable_lines(&exported));
    }
    Ok(printed)
}

#[test]
fn theory() {
    fuzz("theory", |path| load("t.spec", path));
}

#[test]
fn smtlib() {
    fuzz("smtlib", |path| load("t.smt2", path));
}

/// Each contract that is read must load as a theory, and leave its file as it is when it is written back.
fn source_file(name: &str, path: &Path) -> Outcome {
    let (text, name) = (text::read(path, limits::THEORY_BYTES)?, Path::new(name));
    let file = SourceFile::read(bridge::Language::of(name).unwrap(), name, &text, &[])?;
    let read = |function: &bridge::Function| -> Outcome {
        let mut theory = file.theory(function)?;
        let printed = theory.to_string();
        assert_eq!(theory_of(&printed).declarations, theory.declarations);
        assert_eq!(file.rewritten(function, &theory).as_ref(), Ok(&text));
        // Another contract may be refused, but the file must still be one.
        if let Some(last) = theory.specification.ensures.pop() {
            theory.specification.ensures.push(last.negated());
            if let Ok(changed) = file.rewritten(function, &theory) {
                let again = SourceFile::read(bridge::Language::of(name).unwrap(), name, &changed, &[]).unwrap();
                assert_eq!(again.functions().count(), file.functions().count());
            }
        }
        Ok(printed)
    };
    let outcomes: Vec<Outcome> = file.functions().take(8).map(read).collect();
    outcomes.into_iter().collect()
}

#[test]
fn dafny() {
    fuzz("dafny", |path| source_file("t.dfy", path));
}

#[test]
fn acsl() {
    fuzz("acsl", |path| source_file("t.c", path));
}

#[test]
fn session() {
    fuzz("session", |path| {
        let mut session = Session::read(path)?;
        let printed = format::print(&session).unwrap();
        assert_eq!(Session::parse("printed", &printed).as_ref(), Ok(&session));
        if let Ok(theory) = session.sources().clone().load() {
            answers_as_tests(&session, &theory);
        }
        while session.redo() {}
        while session.undo() {}
        Ok(printed)
    });
}

fn as_tests(answers: Vec<session::Answer>, theory: &Theory) -> String {
    let mut session = Session::new(Sources::default(), Settings::default());
    answers.into_iter().for_each(|answer| session.push(answer));
    answers_as_tests(&session, theory)
}

fn examples_of(theory: &str, path: &Path) -> Outcome {
    let theory = theory_of(theory);
    let lines = as_tests(read_examples(path, &theory)?, &theory);
    assert_eq!(as_tests(parse_examples(&lines, &theory).unwrap(), &theory), lines);
    Ok(lines)
}

#[test]
fn examples() {
    fuzz("examples", |path| examples_of(SUBJECT, path));
}

#[test]
fn compound_examples() {
    fuzz("compound", |path| examples_of(COMPOUND, path));
}

#[test]
fn oracle() {
    fuzz("oracle", |path| {
        let (theory, line) = (theory_of(SUBJECT), String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned());
        let shown = [Value::array([4, 7]), Value::int(7), Value::int(97), Value::array([7, 4]), Value::Bool(true)];
        let behavior = Behavior([&shown[..], &[Value::text("ab")]].concat());
        let reply = |(ask, slots)| -> Outcome {
            let question = Question::new(ask, behavior.prefix(slots));
            let answer =
                protocol::answer(&theory, &question, &line).map_err(|cause| text::printable(&cause.to_string()))?;
            assert!(answer.behavior(&theory).is_some());
            Ok(as_tests(vec![answer], &theory))
        };
        let [output, input, verdict] = [(Ask::Output, 6), (Ask::Input, 3), (Ask::Verdict, 6)].map(reply);
        output.or(input).or(verdict)
    });
}
