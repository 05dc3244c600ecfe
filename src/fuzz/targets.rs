//! What each parser promises: no panic, a printable message, and that what it accepts can be written and read again.

use std::path::Path;

use super::fuzz;
use crate::construct::{Ask, Question, Settings};
use crate::export::{Format, export};
use crate::language::arbitrary::{behavior, theory_of};
use crate::language::{Behavior, Sources, Theory, Value, text};
use crate::limits;
use crate::oracle::protocol;
use crate::session::{Session, answers_as_tests, format, parse_examples, read_examples};

/// Has every sort and every role.
const SUBJECT: &str = "theory t { inout int[] a; in int key; in char c; out bool found; out string s; }";

fn load(name: &str, path: &Path) -> Result<String, String> {
    let text = text::read(path, limits::THEORY_BYTES)?;
    let theory = Sources::from_text(name, &text).load().map_err(|error| error.to_string())?;
    let printed = theory.to_string();
    assert_eq!(theory_of(&printed).to_string(), printed);
    let behavior = behavior(&theory, &mut fastrand::Rng::with_seed(0));
    for line in theory.specification.ensures.iter().take(4) {
        line.holds(&behavior);
    }
    for format in Format::ALL {
        let exported = export(&theory, format).unwrap_or_else(|refusal| refusal);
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

fn as_tests(answers: Vec<crate::construct::Answer>, theory: &Theory) -> String {
    let mut session = Session::new(Sources::default(), Settings::default());
    answers.into_iter().for_each(|answer| session.push(answer));
    answers_as_tests(&session, theory)
}

#[test]
fn examples() {
    fuzz("examples", |path| {
        let theory = theory_of(SUBJECT);
        let lines = as_tests(read_examples(path, &theory)?, &theory);
        assert_eq!(as_tests(parse_examples(&lines, &theory).unwrap(), &theory), lines);
        Ok(lines)
    });
}

#[test]
fn oracle() {
    fuzz("oracle", |path| {
        let (theory, line) = (theory_of(SUBJECT), String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned());
        let shown = [Value::array([4, 7]), Value::int(7), Value::int(97), Value::array([7, 4]), Value::Bool(true)];
        let behavior = Behavior([&shown[..], &[Value::text("ab")]].concat());
        let reply = |(ask, slots)| {
            let question = Question { ask, behavior: behavior.prefix(slots), note: None };
            let answer = protocol::answer(&theory, &question, &line).map_err(|cause| text::printable(&cause))?;
            assert!(answer.behavior(&theory).is_some());
            Ok(as_tests(vec![answer], &theory))
        };
        let [output, input, verdict] = [(Ask::Output, 6), (Ask::Input, 3), (Ask::Verdict, 6)].map(reply);
        output.or(input).or(verdict)
    });
}
