//! What each parser promises: no panic, a printable message, and that what it accepts can be written and read again.

use std::path::Path;
use std::sync::LazyLock;

use bridge::{Format, Function, Language, SourceFile, export};
use logic::{Behavior, Sampler, Scale, Theory, Value};
use session::{Answer, Ask, Question, Session, Settings, answers_as_tests, format, parse_examples};
use syntax::{Sources, text};

use super::Outcome;
use crate::oracle::protocol;
use crate::{proposer, source};

/// Has every role, and numbers, characters and their arrays.
const PLAIN_TEXT: &str = "theory t { inout int[] a; in int key; in char c; out bool found; out string s; }";
static PLAIN: LazyLock<Theory> = LazyLock::new(|| loaded(PLAIN_TEXT));
static COMPOUND: LazyLock<Theory> = LazyLock::new(|| {
    loaded("theory t { in set<int> s; in map<string, u8> m; inout resizable (char, bool)[] a; out option<nat[][]> r; }")
});

/// Few enough that a recursion without end does not slow the fuzzer.
const EVALUATION_STEPS: u64 = 20_000;

fn loaded(text: &str) -> Theory {
    Sources::from_text("printed.spec", text).load().unwrap_or_else(|error| panic!("{error}"))
}

pub fn theory(name: &str, bytes: &[u8]) -> Outcome {
    let theory = Sources::from_text(name, &text::decode(bytes)?).load()?;
    let printed = theory.to_string();
    assert_eq!(loaded(&printed).to_string(), printed);
    let slots = theory.slots();
    let behavior = Sampler::near(&slots, [], 0).behavior(slots.len(), Scale::Small);
    for line in theory.specification.ensures.iter().take(4) {
        if let Ok(Some(value)) = line.evaluate_with(&behavior.0, &[], EVALUATION_STEPS) {
            assert!(matches!(value, Value::Bool(_)));
        }
    }
    for format in Format::ALL {
        let exported = export(&theory, format).unwrap_or_else(|refusal| refusal.to_string());
        assert_eq!(exported, text::printable_lines(&exported));
    }
    Ok(())
}

/// Each contract that is read must load as a theory, and leave its file as it is when it is written back.
pub fn source_file(name: &str, bytes: &[u8]) -> Outcome {
    let (text, path) = (text::decode(bytes)?, Path::new(name));
    assert_eq!(source::saved_like(bytes, &text).as_deref(), Some(bytes));
    let read = |text: &str| SourceFile::read(Language::of(path).unwrap(), path, text, &[]);
    let file = read(&text).map_err(Box::<syntax::TheoryError>::from)?;
    let read_and_write = |function: &Function| -> Outcome {
        let mut theory = file.theory(function).map_err(Box::<syntax::TheoryError>::from)?;
        assert_eq!(loaded(&theory.to_string()).declarations, theory.declarations);
        assert_eq!(file.rewritten(function, &theory).as_ref(), Ok(&text));
        // Another contract may be refused, but the file must still be one.
        if let Some(last) = theory.specification.ensures.pop() {
            theory.specification.ensures.push(last.negated());
            if let Ok(changed) = file.rewritten(function, &theory) {
                assert_eq!(read(&changed).unwrap().functions().count(), file.functions().count());
            }
        }
        Ok(())
    };
    // A refusal of one function must not spare the later ones.
    let outcomes: Vec<Outcome> = file.functions().take(8).map(read_and_write).collect();
    outcomes.into_iter().collect()
}

pub fn session(bytes: &[u8]) -> Outcome {
    let mut session = Session::parse("s.ron", &text::decode(bytes)?)?;
    assert_eq!(Session::parse("printed", &format::print(&session).unwrap()).as_ref(), Ok(&session));
    if let Ok(theory) = session.sources().clone().load() {
        answers_as_tests(&session, &theory);
    }
    while session.redo() {}
    while session.undo() {}
    Ok(())
}

/// The answers, written as examples, must read back as themselves.
fn round_trip(answers: Vec<Answer>, theory: &Theory) {
    let as_tests = |answers: Vec<Answer>| {
        let mut session = Session::new(Sources::default(), Settings::default());
        answers.into_iter().for_each(|answer| session.push(answer));
        answers_as_tests(&session, theory)
    };
    let lines = as_tests(answers);
    assert_eq!(as_tests(parse_examples(&lines, theory).unwrap()), lines);
}

pub fn examples(bytes: &[u8]) -> Outcome {
    let text = text::decode(bytes)?;
    let [plain, compound] = [&*PLAIN, &*COMPOUND].map(|theory| -> Outcome {
        round_trip(parse_examples(&text, theory).map_err(|(_, cause)| text::printable(&cause.to_string()))?, theory);
        Ok(())
    });
    plain.or_else(|first| compound.map_err(|second| format!("{first}\n{second}").into()))
}

pub fn oracle_reply(bytes: &[u8]) -> Outcome {
    let line = String::from_utf8_lossy(bytes);
    let questions = [(Ask::Output, true), (Ask::Example, true), (Ask::Input, false), (Ask::Verdict, true)];
    let replies = [&*PLAIN, &*COMPOUND].into_iter().flat_map(|theory| {
        let slots = theory.slots();
        let shown = match theory == &*PLAIN {
            true => Behavior(vec![
                Value::array([4, 7]),
                Value::int(7),
                Value::int(97),
                Value::array([7, 4]),
                Value::Bool(true),
                Value::text("ab"),
            ]),
            false => Sampler::near(&slots, [], 0).behavior(slots.len(), Scale::Small),
        };
        questions.map(|(ask, is_whole)| -> Outcome {
            let question = Question::new(ask, shown.prefix(if is_whole { slots.len() } else { theory.input_count() }));
            let answer =
                protocol::answer(theory, &question, &line).map_err(|cause| text::printable(&cause.to_string()))?;
            assert!(answer.is_blank() || answer.behavior(theory).is_some());
            round_trip(vec![answer], theory);
            Ok(())
        })
    });
    replies.reduce(Result::or).unwrap()
}

/// A candidate is kept in the session as text, so that text must be read the same way again.
pub fn proposer_reply(bytes: &[u8]) -> Outcome {
    let sources = Sources::from_text("t.spec", PLAIN_TEXT);
    let found = proposer::candidates(&sources, &PLAIN, &String::from_utf8_lossy(bytes));
    for text in &found.texts {
        learn::check_hint(&sources, &PLAIN, text).unwrap_or_else(|error| panic!("{error}"));
    }
    if found.complaints.is_empty() { Ok(()) } else { Err(found.complaints.join("\n").into()) }
}
