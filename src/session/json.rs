//! Answers as JSON, the same for the oracle protocol, `export --to tests` and `--examples`.

use serde_json::{Map, Value as Json, json};

use super::{Session, excerpt, plain_outside_strings};
use crate::construct::{Answer, Ask, Part, Verdict};
use crate::language::{Behavior, Int, Name, Sort, Theory, Value, Var, nearest, text};
use crate::limits;

pub type Object = Map<String, Json>;

/// The longest line that is read, from an oracle or a file.
pub const LINE_BYTES: u64 = limits::THEORY_BYTES;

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

/// One line that is safe on a terminal. JSON itself lets DEL, C1 controls and direction marks stand unescaped.
pub fn line(json: &Json) -> String {
    let escaped = |c: char| match c.to_string() {
        plain if text::printable(&plain) == plain => plain,
        _ => format!("\\u{:04x}", c as u32),
    };
    json.to_string().chars().map(escaped).chain(["\n".into()]).collect()
}

/// The question that `answer` answers.
pub fn question(answer: &Answer) -> Object {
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
    let test = |answer: &Answer| {
        let mut object = question(answer);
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

pub fn long_line() -> String {
    format!("the line is longer than the limit of {} MiB", LINE_BYTES >> 20)
}

pub fn object(line: &str) -> Result<Object, String> {
    if line.len() as u64 > LINE_BYTES {
        return Err(long_line());
    }
    match serde_json::from_str(&plain_outside_strings(line)) {
        Ok(Json::Object(object)) => Ok(object),
        Ok(_) => Err(format!("`{}` is not a JSON object", excerpt(line))),
        Err(error) => Err(format!("`{}` is not JSON, at column {}", excerpt(line), error.column())),
    }
}

/// The values of `vars`, from the object under `key`.
pub fn side(object: &Object, key: &str, vars: &[Var]) -> Result<Vec<Value>, String> {
    let empty = Object::new();
    let given = match object.get(key) {
        Some(Json::Object(given)) => given,
        None | Some(Json::Null) => &empty,
        Some(_) => return Err(format!("\"{key}\" must be an object, with a value for each variable")),
    };
    if let Some(name) = given.keys().find(|name| vars.iter().all(|var| *var.name != ***name)) {
        let near = nearest(name, vars.iter().map(|var| &*var.name));
        let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        return Err(format!("\"{key}\" has `{}`, which is not an {key}put of the theory{hint}", excerpt(name)));
    }
    let value_of = |var: &Var| value(given.get(&*var.name).ok_or(format!("\"{key}\" lacks `{}`", var.name))?, var);
    vars.iter().map(value_of).collect()
}

pub fn value(json: &Json, var: &Var) -> Result<Value, String> {
    let number = |json: &Json| {
        let digits = json.as_number()?.as_str();
        digits.strip_suffix(".0").unwrap_or(digits).parse::<Int>().ok()
    };
    let value = match (var.sort, json) {
        (Sort::Bool, Json::Bool(truth)) => Some(Value::Bool(*truth)),
        (Sort::String, Json::String(text)) => Some(Value::text(text)),
        (Sort::Char, Json::String(text)) => text.parse::<char>().ok().map(|c| Value::int(c as i64)),
        (Sort::Int | Sort::Char, _) => number(json).map(Value::Int),
        (Sort::Array | Sort::String, Json::Array(cells)) => {
            cells.iter().map(number).collect::<Option<_>>().map(Value::Array)
        }
        _ => None,
    };
    value.ok_or_else(|| wrong_sort(var, &json.to_string()))
}

pub fn wrong_sort(var: &Var, given: &str) -> String {
    let longest_number = given.split(|c: char| !c.is_ascii_digit()).map(str::len).max();
    if longest_number > Some(limits::DIGITS) {
        return format!("`{}` has a number past the limit of {} digits", var.name, limits::DIGITS);
    }
    format!("`{}` must be {}, not `{}`", var.name, var.sort, excerpt(given))
}

pub fn verdict(word: &str) -> Result<Verdict, String> {
    let letters: String = word.chars().filter(|c| c.is_alphanumeric()).collect();
    match letters.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "good" => Ok(Verdict::Yes),
        "no" | "n" | "false" | "0" | "bad" => Ok(Verdict::No),
        "dontcare" => Ok(Verdict::DontCare),
        "skip" => Ok(Verdict::Skip),
        _ => Err(format!("the answer must be yes, no, dont-care or skip, not `{}`", excerpt(word))),
    }
}

/// The verdict under "answer", if there is one.
pub fn verdict_in(object: &Object) -> Result<Option<Verdict>, String> {
    let word = |json: &Json| match json {
        Json::String(word) => verdict(word),
        Json::Bool(truth) => verdict(&truth.to_string()),
        other => Err(format!("\"answer\" must be a string, not `{}`", excerpt(&other.to_string()))),
    };
    object.get("answer").map(word).transpose()
}

pub fn strings(object: &Object, key: &str) -> Result<Vec<String>, String> {
    let list = serde_json::from_value::<Option<Vec<String>>>(object.get(key).cloned().unwrap_or_default());
    list.map(Option::unwrap_or_default).map_err(|_| format!("\"{key}\" must be an array of strings"))
}

/// A checked answer about `behavior`, with the "only" and "because" of `extras`.
pub fn answer(
    theory: &Theory,
    ask: Ask,
    behavior: &Behavior,
    verdict: Verdict,
    extras: &Object,
) -> Result<Answer, String> {
    let verdict = match (ask, verdict) {
        (Ask::Input, Verdict::DontCare) => Verdict::No,
        (Ask::Output, Verdict::No) => {
            return Err("an `output` question takes yes with \"out\", dont-care or skip, but not no".into());
        }
        _ => verdict,
    };
    if let Some(misfit) = theory.misfit(behavior) {
        return Err(misfit);
    }
    let mut answer = Answer::new(theory, ask, behavior, verdict);
    let answered = behavior.prefix(answer.inputs.len() + answer.outputs.len());
    let part = |text: &String| Part::parse(text, theory, &answered).map(|part| part.to_string());
    answer.because = strings(extras, "because")?.iter().map(part).collect::<Result<_, _>>()?;
    answer.only = match extras.get("only") {
        None | Some(Json::Null) => false,
        Some(Json::Bool(only)) => *only && verdict == Verdict::Yes && !answer.outputs.is_empty(),
        Some(_) => return Err("\"only\" must be true or false".into()),
    };
    Ok(answer)
}
