//! Answers and other things in the words that every part of the screen uses for them.

use bridge::Format;
use check::{Check, Finding};
use logic::Sort;
use logic::{Name, Theory, Value};
use session::{Answer, Ask, Classes, Verdict};
use smt::Statistics;
use syntax::Sources;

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

pub fn solver_in_brief(Statistics { calls, time, .. }: Statistics) -> String {
    format!("solver: {}, {} ms", count(calls as usize, "call"), time.as_millis())
}

/// `#1-3,7`, for the answers with these indices.
pub fn answer_numbers(indices: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    format!("#{}", indices.chunk_by(|x, y| x + 1 == *y).map(run).collect::<Vec<_>>().join(","))
}

/// What `check` found, with the behaviors that show it.
pub fn finding(theory: &Theory, finding: &Finding) -> String {
    let shown: Vec<String> = finding.exhibits.iter().map(|exhibit| theory.describe(&exhibit.behavior)).collect();
    let evidence = if shown.is_empty() { finding.lines.join("; ") } else { shown.join("; ") };
    if evidence.is_empty() { finding.message.clone() } else { format!("{} ({evidence})", finding.message) }
}

/// What a check that found no fault comes to.
pub fn clean_check(check: &Check) -> String {
    let undecided: Vec<String> = check.undecided.iter().map(|(kind, _)| kind.to_string()).collect();
    match check.bounds.iter().map(|(_, size)| size).min() {
        _ if !undecided.is_empty() => format!("not fully checked: undecided for {}", undecided.join(", ")),
        Some(size) => format!("no fault found, up to size {size}"),
        None => "no fault found".into(),
    }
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

/// The first paragraph of the comment that a theory's file starts with, or else of the one above the theory.
pub fn intent(sources: &Sources) -> String {
    let (text, above) = (sources.text().trim_start(), sources.comment());
    let lines: Vec<&str> = match text.strip_prefix("/*").and_then(|rest| rest.split_once("*/")) {
        Some((comment, _)) => comment.lines().map(|line| line.trim().trim_start_matches('*')).collect(),
        None if !text.starts_with("//") => above.lines().collect(),
        None => text.lines().map_while(|line| line.trim().strip_prefix("//")).collect(),
    };
    let is_blank = |line: &&&str| line.trim().is_empty();
    let paragraph = lines.iter().skip_while(is_blank).take_while(|line| !is_blank(line));
    paragraph.flat_map(|line| line.split_whitespace()).collect::<Vec<_>>().join(" ")
}
