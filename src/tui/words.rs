//! Answers and other things in the words that every part of the screen uses for them.

use bridge::Format;
use logic::Sort;
use logic::{Name, Theory, Value};
use session::{Answer, Ask, Classes, Verdict};
use smt::Statistics;

use super::commands::Export;

pub fn count(number: usize, noun: &str) -> String {
    let ending = if noun.ends_with('s') { "es" } else { "s" };
    format!("{number} {noun}{}", if number == 1 { "" } else { ending })
}

pub fn verdict(answer: &Answer) -> &'static str {
    match (answer.ask, answer.verdict) {
        (Ask::Input, Verdict::Yes) => "allowed",
        (Ask::Input, Verdict::No) => "not allowed",
        (_, Verdict::Yes) if answer.only => "yes, only",
        (_, Verdict::Yes) => "yes",
        (_, Verdict::No) => "no",
        (_, Verdict::DontCare) => "don't care",
        (_, Verdict::Skip) => "skip",
    }
}

pub fn answer(theory: &Theory, answer: &Answer) -> String {
    if answer.is_blank() {
        return format!("{}, {}", verdict(answer), subject(theory, answer));
    }
    format!("{} for {}", verdict(answer), subject(theory, answer))
}

/// What an answer is about, on one line, and its reason.
pub fn subject(theory: &Theory, answer: &Answer) -> String {
    let listed = |values: &[(Name, Value)]| {
        values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
    };
    let values = match answer.behavior(theory) {
        _ if answer.is_blank() => "no example given".into(),
        Some(behavior) if answer.ask == Ask::Example => format!("{} (your example)", theory.describe(&behavior)),
        Some(behavior) => theory.describe(&behavior),
        None => format!("(other variables) {}", listed(&[&answer.inputs[..], &answer.outputs].concat())),
    };
    values + &reason(answer).map(|reason| format!(" {reason}")).unwrap_or_default()
}

pub fn reason(answer: &Answer) -> Option<String> {
    let reasons = [&answer.because[..], &answer.clauses].concat();
    (!reasons.is_empty()).then(|| format!("because of {}", reasons.join(", ")))
}

/// A value that shows how one of this sort is written, such as `{1, 2}`.
pub fn sample(sort: &Sort) -> String {
    fn nth(sort: &Sort, n: i64) -> Value {
        match sort {
            Sort::Bool => Value::Bool(n == 0),
            Sort::Char => Value::int('a' as i64 + n),
            _ if sort.is_number() => Value::int(n + 1),
            Sort::Array(cell) | Sort::Set(cell) if cell.is_scalar() => {
                Value::collected(sort, vec![nth(cell, 0), nth(cell, 1)])
            }
            _ => Value::list(sort.parts().iter().zip(0..).map(|(part, at)| nth(part, at % 2))),
        }
    }
    nth(sort, 0).shown(sort)
}

pub fn classes(Classes { yes, no, skipped, open, complete }: Classes) -> String {
    let skipped = if skipped > 0 { format!(", {skipped} skipped") } else { String::new() };
    format!("{yes} yes, {no} no, {open}{} open{skipped}", if complete { "" } else { "+" })
}

pub fn solver(statistics: Statistics) -> String {
    let Statistics { calls, sat, unsat, unknown, cores, time, .. } = statistics;
    let (calls, cores) = (count(calls as usize, "call"), count(cores as usize, "core"));
    format!("solver: {calls} ({sat} sat, {unsat} unsat, {unknown} unknown), {cores}, {} ms", time.as_millis())
}

pub fn export(export: Export) -> &'static str {
    match export {
        Export::Result => "the result",
        Export::As(Format::Python) => "Python",
        Export::As(Format::Rust) => "Rust",
        Export::As(Format::Verus) => "Verus",
        Export::As(Format::Dafny) => "Dafny",
        Export::As(Format::Acsl) => "ACSL",
        Export::As(Format::Smtlib) => "SMT-LIB",
        Export::As(Format::Icontract) => "icontract",
        Export::As(Format::Hypothesis) => "Hypothesis",
        Export::As(Format::English) => "English",
        Export::Tests => "tests",
    }
}

/// The first paragraph of the comment that a theory's file starts with.
pub fn intent(text: &str) -> String {
    let text = text.trim_start();
    let lines: Vec<&str> = match text.strip_prefix("/*").and_then(|rest| rest.split_once("*/")) {
        Some((comment, _)) => comment.lines().map(|line| line.trim().trim_start_matches('*')).collect(),
        None => text.lines().map_while(|line| line.trim().strip_prefix("//")).collect(),
    };
    let is_blank = |line: &&&str| line.trim().is_empty();
    let paragraph = lines.iter().skip_while(is_blank).take_while(|line| !is_blank(line));
    paragraph.flat_map(|line| line.split_whitespace()).collect::<Vec<_>>().join(" ")
}
