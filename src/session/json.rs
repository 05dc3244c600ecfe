//! Answers as JSON, the same for the oracle protocol, `export --to tests` and `--examples`.

use serde_json::{Map, Value as Json, json};

use super::Session;
use crate::construct::{Answer, Ask, Verdict};
use crate::language::{Int, Name, Theory, Value};

pub fn ask_word(ask: Ask) -> &'static str {
    match ask {
        Ask::Verdict => "verdict",
        Ask::Input => "input",
        Ask::Output => "output",
    }
}

pub fn verdict_word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Yes => "yes",
        Verdict::No => "no",
        Verdict::DontCare => "dont-care",
        Verdict::Skip => "skip",
    }
}

pub fn values(values: &[(Name, Value)]) -> Json {
    let number = |n: &Int| n.to_string().parse().map_or(Json::Null, Json::Number);
    let value = |value: &Value| match value {
        Value::Int(n) => number(n),
        Value::Bool(truth) => Json::Bool(*truth),
        Value::Array(cells) => cells.iter().map(number).collect(),
    };
    Json::Object(values.iter().map(|(name, given)| (name.to_string(), value(given))).collect())
}

/// The question that `answer` answers.
pub fn question(answer: &Answer) -> Map<String, Json> {
    let mut object = Map::new();
    object.insert("ask".into(), ask_word(answer.ask).into());
    object.insert("in".into(), values(&answer.inputs));
    if answer.ask == Ask::Verdict || !answer.outputs.is_empty() {
        object.insert("out".into(), values(&answer.outputs));
    }
    object
}

/// One line for each answer that says something about `theory`: the question and its answer in one object.
pub fn answers_as_tests(session: &Session, theory: &Theory) -> String {
    let line = |answer: &Answer| {
        let mut object = question(answer);
        object.insert("answer".into(), verdict_word(answer.verdict).into());
        let extras = [
            ("only", answer.only.then_some(json!(true))),
            ("because", (!answer.because.is_empty()).then(|| json!(answer.because))),
            ("clauses", (!answer.clauses.is_empty()).then(|| json!(answer.clauses))),
        ];
        object.extend(extras.into_iter().filter_map(|(key, value)| Some((key.into(), value?))));
        format!("{}\n", Json::Object(object))
    };
    let counts = |answer: &&Answer| answer.verdict != Verdict::Skip && answer.behavior(theory).is_some();
    session.answers().iter().filter(counts).map(line).collect()
}
