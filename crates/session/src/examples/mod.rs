//! The user's own examples, in JSON or a table, as answers.

mod cell;
mod error;
mod table;

#[cfg(test)]
mod tests;

use std::path::Path;

use logic::{Behavior, Theory, limits};
use serde_json::Value as Json;
use syntax::text;

pub use self::error::{ExampleError, ExamplesError};
use crate::json::{self, AnswerError, Object};
use crate::quoting::plain_outside_strings;
use crate::{Answer, Ask, Verdict, excerpt, shown};

const KEYS: [&str; 7] = ["ask", "in", "out", "answer", "only", "because", "clauses"];

/// Keys and columns that are for the reader. Any other unknown one is refused, since it might hold the verdicts.
const REMARKS: [&str; 10] =
    ["note", "notes", "comment", "comments", "remark", "remarks", "name", "id", "description", "#"];

/// A line number from 1, and what is wrong there.
type Fault = (usize, ExampleError);

pub fn read_examples(path: &Path, theory: &Theory) -> Result<Vec<Answer>, ExamplesError> {
    match parse_examples(&text::read(path, limits::DATA_BYTES)?, theory) {
        Ok(answers) if answers.is_empty() => Err(ExamplesError::Empty(shown(path))),
        Ok(answers) => Ok(answers),
        Err((line, cause)) => Err(ExamplesError::Line { file: shown(path), line, cause: cause.into() }),
    }
}

/// The text tells which format it is, whatever the file is called.
pub fn parse_examples(source: &str, theory: &Theory) -> Result<Vec<Answer>, Fault> {
    let lines = source.lines().map(|line| line.trim_matches(|c| text::plain(c) == ' ')).zip(1..);
    let mut lines = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#') && !line.starts_with("//"));
    let Some((first, number)) = lines.next() else { return Ok(Vec::new()) };
    if first == "{" || first.starts_with('[') {
        return from_document(source, number, theory);
    }
    if let Some(index) = source.lines().position(|line| line.len() as u64 > json::LINE_BYTES) {
        return Err((index + 1, AnswerError::LongLine.into()));
    }
    if !first.starts_with('{') {
        return table::parse(source, theory);
    }
    collected([(first, number)].into_iter().chain(lines).map(|(line, number)| (number, from_line(line, theory))))
}

/// One JSON array from the line `first` on, or objects that each take several lines.
fn from_document(source: &str, first: usize, theory: &Theory) -> Result<Vec<Answer>, Fault> {
    let document = plain_outside_strings(&source.split_inclusive('\n').skip(first - 1).collect::<String>());
    let inside = document.trim_start().strip_prefix('[');
    let (mut rest, mut line, mut objects) = (inside.unwrap_or(&document), first, Vec::new());
    loop {
        let next = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
        line += rest[..rest.len() - next.len()].matches('\n').count();
        if next.trim_end() == if inside.is_some() { "]" } else { "" } {
            return collected(objects.into_iter().map(|(line, object)| (line, from_line(object, theory))));
        }
        let mut values = serde_json::Deserializer::from_str(next).into_iter::<serde::de::IgnoredAny>();
        match values.next() {
            Some(Ok(_)) => {}
            Some(Err(error)) => return Err((line + error.line().saturating_sub(1), ExampleError::Document)),
            None => return Err((line, ExampleError::Document)),
        }
        let object;
        (object, rest) = next.split_at(values.byte_offset());
        objects.push((line, object));
        line += object.matches('\n').count();
    }
}

/// The examples, each given with its line number, up to the first fault.
fn collected(examples: impl Iterator<Item = (usize, Result<Answer, ExampleError>)>) -> Result<Vec<Answer>, Fault> {
    let checked = |(count, (line, example)): (usize, (usize, Result<Answer, ExampleError>))| match count {
        limits::EXAMPLES => Err((line, ExampleError::TooMany)),
        _ => example.map_err(|cause| (line, cause)),
    };
    examples.enumerate().map(checked).collect()
}

fn from_line(line: &str, theory: &Theory) -> Result<Answer, ExampleError> {
    let object = json::object(line)?;
    if let Some(key) = object.keys().find(|key| !KEYS.contains(&key.as_str()) && !REMARKS.contains(&key.as_str())) {
        return Err(ExampleError::UnknownKey(excerpt(key)));
    }
    if object.get("ask").is_some_and(|ask| ask == json::ask_word(Ask::Example)) {
        match json::verdict_in(&object)? {
            Some(Verdict::Skip) => return Ok(Answer::new(theory, Ask::Example, &Behavior::default(), Verdict::Skip)),
            Some(Verdict::No | Verdict::DontCare) => return Err(ExampleError::WrongExample),
            Some(Verdict::Yes) | None => {}
        }
    }
    let mut values = json::side(&object, "in", &theory.inputs())?;
    if object.get("out").is_some_and(|out| !out.is_null() && out.as_object().is_none_or(|out| !out.is_empty())) {
        values.extend(json::side(&object, "out", &theory.outputs())?);
    }
    let answer = example(theory, &Behavior(values), &object)?;
    Ok(Answer { clauses: json::strings(&object, "clauses")?, ..answer })
}

/// With no "answer", an example is a right one. With no outputs, it says whether its input is allowed.
fn example(theory: &Theory, behavior: &Behavior, extras: &Object) -> Result<Answer, ExampleError> {
    let verdict = json::verdict_in(extras)?.unwrap_or(Verdict::Yes);
    let is_whole = behavior.0.len() == theory.input_count() + theory.outputs().len();
    let named = |word: &Json| {
        let ask =
            [Ask::Verdict, Ask::Input, Ask::Output, Ask::Example].into_iter().find(|ask| *word == json::ask_word(*ask));
        ask.ok_or(ExampleError::UnknownAsk)
    };
    let ask = extras.get("ask").map(named).transpose()?.unwrap_or(if is_whole { Ask::Verdict } else { Ask::Input });
    let is_about_all = matches!(ask, Ask::Verdict | Ask::Example);
    if !is_whole && (is_about_all || (ask, verdict) == (Ask::Output, Verdict::Yes)) {
        return Err(ExampleError::NoOutputs);
    }
    if !is_about_all && !theory.is_contract() {
        return Err(ExampleError::NotAContract);
    }
    Ok(json::answer(theory, ask, behavior, verdict, extras)?)
}
