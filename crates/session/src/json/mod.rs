//! Answers as JSON, the same for the oracle protocol, `export --to tests` and `--examples`.

mod error;
mod value;

use logic::{Behavior, Theory, Value, Var, limits};
use serde_json::{Map, Value as Json, json};
use syntax::{nearest, text};

pub use self::error::AnswerError;
pub use self::value::values;
use crate::quoting::plain_outside_strings;
use crate::{Answer, Ask, Part, Session, Verdict, excerpt};

pub type Object = Map<String, Json>;

/// The longest line that is read, from an oracle or a file.
pub const LINE_BYTES: u64 = limits::THEORY_BYTES;

pub fn ask_word(ask: Ask) -> &'static str {
    match ask {
        Ask::Verdict => "verdict",
        Ask::Input => "input",
        Ask::Output => "output",
        Ask::Example => "example",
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

/// One line that is safe on a terminal. JSON itself lets DEL, C1 controls and direction marks stand unescaped.
pub fn line(json: &Json) -> String {
    let escaped = |c: char| match c.to_string() {
        plain if text::printable(&plain) == plain => plain,
        _ => format!("\\u{:04x}", c as u32),
    };
    json.to_string().chars().map(escaped).chain(["\n".into()]).collect()
}

/// The question that `answer` answers.
pub fn question(theory: &Theory, answer: &Answer) -> Object {
    let (mut object, slots) = (Map::new(), theory.slots());
    object.insert("ask".into(), ask_word(answer.ask).into());
    object.insert("in".into(), values(&answer.inputs, &slots));
    if answer.ask == Ask::Verdict || !answer.outputs.is_empty() {
        object.insert("out".into(), values(&answer.outputs, &slots));
    }
    object
}

/// One line for each answer that says something about `theory`: the question and its answer in one object.
pub fn answers_as_tests(session: &Session, theory: &Theory) -> String {
    let test = |answer: &Answer| {
        // The format has three kinds of question, so a user's example is written as the answer to one of those.
        let mut object = question(theory, &answer.as_test(theory));
        object.insert("answer".into(), verdict_word(answer.verdict).into());
        let extras = [
            ("only", answer.only.then_some(json!(true))),
            ("because", (!answer.because.is_empty()).then(|| json!(answer.because))),
            ("clauses", (!answer.clauses.is_empty()).then(|| json!(answer.clauses))),
        ];
        object.extend(extras.into_iter().filter_map(|(key, value)| Some((key.into(), value?))));
        line(&Json::Object(object))
    };
    let counts = |answer: &&Answer| answer.verdict != Verdict::Skip && answer.behavior(theory).is_some();
    session.answers().iter().filter(counts).map(test).collect()
}

pub fn object(line: &str) -> Result<Object, AnswerError> {
    if line.len() as u64 > LINE_BYTES {
        return Err(AnswerError::LongLine);
    }
    match serde_json::from_str(&plain_outside_strings(line)) {
        Ok(Json::Object(object)) => Ok(object),
        Ok(_) => Err(AnswerError::NotAnObject(excerpt(line))),
        // `serde_json` gives this cause no code, only its message.
        Err(error) if error.to_string().starts_with("recursion limit") => Err(AnswerError::Nesting),
        Err(error) => Err(AnswerError::NotJson { given: excerpt(line), column: error.column() }),
    }
}

/// The values of `vars`, from the object under `side`, which is "in" or "out".
pub fn side(object: &Object, side: &'static str, vars: &[Var]) -> Result<Vec<Value>, AnswerError> {
    let empty = Object::new();
    let given = match object.get(side) {
        Some(Json::Object(given)) => given,
        None | Some(Json::Null) => &empty,
        Some(_) => return Err(AnswerError::Side(side)),
    };
    if let Some(name) = given.keys().find(|name| vars.iter().all(|var| *var.name != ***name)) {
        let near = nearest(name, vars.iter().map(|var| &*var.name)).map(String::from);
        return Err(AnswerError::UnknownVariable { side, name: excerpt(name), near });
    }
    let value_of = |Var { name, sort, .. }: &Var| {
        let json = given.get(&**name).ok_or_else(|| AnswerError::MissingVariable { side, name: name.clone() })?;
        value::read(json, sort).ok_or_else(|| AnswerError::unreadable(name, sort, &json.to_string()))
    };
    vars.iter().map(value_of).collect()
}

pub fn verdict(word: &str) -> Result<Verdict, AnswerError> {
    let letters: String = word.chars().filter(|c| c.is_alphanumeric()).collect();
    match letters.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "good" => Ok(Verdict::Yes),
        "no" | "n" | "false" | "0" | "bad" => Ok(Verdict::No),
        "dontcare" => Ok(Verdict::DontCare),
        "skip" => Ok(Verdict::Skip),
        _ => Err(AnswerError::UnknownVerdict(excerpt(word))),
    }
}

/// The verdict under "answer", if there is one.
pub fn verdict_in(object: &Object) -> Result<Option<Verdict>, AnswerError> {
    let word = |json: &Json| match json {
        Json::String(word) => verdict(word),
        Json::Bool(truth) => verdict(&truth.to_string()),
        other => Err(AnswerError::VerdictNotText(excerpt(&other.to_string()))),
    };
    object.get("answer").map(word).transpose()
}

pub fn strings(object: &Object, key: &'static str) -> Result<Vec<String>, AnswerError> {
    let list = serde_json::from_value::<Option<Vec<String>>>(object.get(key).cloned().unwrap_or_default());
    list.map(Option::unwrap_or_default).map_err(|_| AnswerError::NotStrings(key))
}

/// A checked answer about `behavior`, with the "only" and "because" of `extras`. Any integer passes for a `char`.
pub fn answer(
    theory: &Theory,
    ask: Ask,
    behavior: &Behavior,
    verdict: Verdict,
    extras: &Object,
) -> Result<Answer, AnswerError> {
    let verdict = match (ask, verdict) {
        (Ask::Input, Verdict::DontCare) => Verdict::No,
        (Ask::Example, Verdict::No | Verdict::DontCare) => Verdict::Skip,
        (Ask::Output, Verdict::No) => return Err(AnswerError::NoToOutput),
        _ => verdict,
    };
    if let Some(misfit) = theory.misfit(behavior) {
        return Err(misfit.into());
    }
    let mut answer = Answer::new(theory, ask, behavior, verdict);
    let answered = behavior.prefix(answer.inputs.len() + answer.outputs.len());
    let part = |text: &String| Part::parse(text, theory, &answered).map(|part| part.to_string());
    answer.because = strings(extras, "because")?.iter().map(part).collect::<Result<_, _>>()?;
    answer.only = match extras.get("only") {
        None | Some(Json::Null) => false,
        Some(Json::Bool(only)) => *only && verdict == Verdict::Yes && !answer.outputs.is_empty(),
        Some(_) => return Err(AnswerError::Only),
    };
    Ok(answer)
}
