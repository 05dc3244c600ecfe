//! `check` and `diff`: their options, and their reports for a person and as JSON.

use std::path::PathBuf;

use check::{Check, Comparison, Diff, Difference, Finding, Kind, Strength};
use clap::{Args, ValueEnum};
use logic::{Theory, limits};
use serde_json::{Value as Json, json};
use session::Answer;
use session::{read_examples, shown};
use smt::Progress;
use smt::{DEFAULT_BOUND, Work};

use super::arguments::{Selection, up_to};
use super::report::{behavior_json, counted, exhibit_json};
use super::{Failure, Outcome, console, recording};

pub const MORE_EFFORT: &str = "--effort 1 lets it work ten times as long.";

#[derive(Args)]
pub struct CheckArguments {
    /// A theory with `requires` or `ensures`, or a session
    file: PathBuf,
    /// Run the specification against these examples, in JSON Lines or CSV
    #[arg(long, value_name = "FILE")]
    examples: Option<PathBuf>,
    /// Do not look for these kinds of finding
    #[arg(long, value_name = "KIND", value_delimiter = ',')]
    ignore: Vec<Kind>,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
pub struct DiffArguments {
    /// The specification to describe: a theory, or a session
    first: PathBuf,
    /// The specification to compare it with
    second: PathBuf,
    /// Exit with 0 also if the first is stronger, or weaker
    #[arg(long, value_name = "RELATION")]
    accept: Option<Accepted>,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, ValueEnum)]
enum Accepted {
    Stronger,
    Weaker,
}

#[derive(Args)]
struct Common {
    /// The array size up to which to search, where no proof for all sizes is found
    #[arg(long, value_name = "N", value_parser = up_to(limits::SIZE_BOUND))]
    bound: Option<usize>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reporting: Reporting,
}

#[derive(Args)]
pub struct Reporting {
    /// Each step lets the solver work ten times as long before it gives up
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u32).range(0..=3))]
    pub effort: u32,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
}

impl Reporting {
    pub fn print(&self, json: Json, lines: Vec<String>) -> Result<(), Failure> {
        if self.json { console::print(&session::json::line(&json)) } else { console::show(&lines.join("\n")) }
    }
}

pub fn check(CheckArguments { file, examples, ignore, common }: CheckArguments) -> Result<Outcome, Failure> {
    common.selection.require_use(&[&file])?;
    let theory = recording::specification(&file, &common.selection)?;
    let examples = examples.map(|path| read_examples(&path, &theory)).transpose()?.unwrap_or_default();
    if let Some(notice) = non_characters(&theory, &examples) {
        console::note(&notice);
    }
    let (bound, effort, progress) = (common.bound, common.reporting.effort, Progress::default());
    let options = check::Options { bound, effort, ignored: ignore, examples, progress };
    let check = console::with_progress(&options.progress, || check::check(&theory, &options))?;
    let examples = options.examples.len();
    common.reporting.print(check_json(&theory, &check, examples), check_lines(&theory, &check, examples))?;
    Ok(check_outcome(&check).0)
}

/// A file of examples may hold any integer for a `char`, which a new answer may not.
fn non_characters(theory: &Theory, examples: &[Answer]) -> Option<String> {
    let misfit = |example: &Answer| theory.strict_misfit(&example.behavior(theory)?);
    let (number, misfit) = (1..).zip(examples).find_map(|(number, example)| Some((number, misfit(example)?)))?;
    Some(format!("note: in example {number}, {misfit}. It is used as it is."))
}

fn check_outcome(check: &Check) -> (Outcome, &'static str) {
    if check.findings.iter().any(|finding| !finding.is_note()) {
        (Outcome::Finding, "faulty")
    } else if check.undecided.is_empty() {
        (Outcome::Fine, "clean")
    } else {
        (Outcome::GaveUp, "failed")
    }
}

fn check_json(theory: &Theory, check: &Check, examples: usize) -> Json {
    let finding = |finding: &Finding| {
        json!({
            "kind": finding.kind.to_string(),
            "message": finding.message,
            "lines": finding.lines,
            "exhibits": Json::from_iter(finding.exhibits.iter().map(|exhibit| exhibit_json(theory, exhibit))),
            "holds_up_to": finding.up_to,
        })
    };
    let listed = |notes: bool| Json::from_iter(check.findings.iter().filter(|f| f.is_note() == notes).map(finding));
    let undecided =
        |(kind, reason): &(Kind, smt::GaveUp)| json!({ "kind": kind.to_string(), "reason": reason.to_string() });
    json!({
        "status": check_outcome(check).1,
        "findings": listed(false),
        "notes": listed(true),
        "undecided": Json::from_iter(check.undecided.iter().map(undecided)),
        "searched_up_to": Json::from_iter(check.bounds.iter().map(|(kind, size)| (kind.to_string(), *size))),
        "largest_number": check.largest_number,
        "examples": examples - check.unused_examples,
    })
}

fn check_lines(theory: &Theory, check: &Check, examples: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for finding in &check.findings {
        let heading = if finding.is_note() { "note" } else { "fault" };
        lines.push(format!("{heading}[{}]: {}", finding.kind, finding.message));
        lines.extend(finding.lines.iter().map(|line| format!("  | {line}")));
        lines.extend(finding.exhibits.iter().map(|e| format!("  {}: {}", e.caption, theory.describe(&e.behavior))));
        lines.extend(
            finding.up_to.map(|size| format!("  Shown only for arrays, ranges and recursion up to size {size}.")),
        );
        lines.push(String::new());
    }
    for (kind, reason) in &check.undecided {
        lines.push(format!("undecided[{kind}]: The solver gave up: {reason}."));
        lines.push(format!("  {MORE_EFFORT} --ignore {kind} leaves this search out.\n"));
    }
    let notes = check.findings.iter().filter(|finding| finding.is_note()).count();
    let mut summary = vec![match (check.findings.len() - notes, check.undecided.len()) {
        (0, 0) => "no fault found".into(),
        (0, _) => "not fully checked".into(),
        (faults, _) => counted(faults, "fault"),
    }];
    summary.extend((notes > 0).then(|| counted(notes, "note")));
    summary.extend((examples > 0).then(|| format!("{} run", counted(examples - check.unused_examples, "example"))));
    summary.extend((check.unused_examples > 0).then(|| format!("{} outside `assume`", check.unused_examples)));
    lines.push(format!("{}: {}", theory.name, summary.join(", ")));
    let mut bounds = check.bounds.clone();
    bounds.sort_by_key(|(_, size)| *size);
    for group in bounds.chunk_by(|x, y| x.1 == y.1) {
        let kinds: Vec<String> = group.iter().map(|(kind, _)| kind.to_string()).collect();
        lines.push(format!(
            "Searched only arrays, ranges and recursion up to size {} for: {}. --bound raises that.",
            group[0].1,
            kinds.join(", ")
        ));
    }
    lines.extend(check.largest_number.map(|n| format!("Searched only inputs from -{n} to {n} for: no-output.")));
    lines
}

pub fn diff(DiffArguments { first, second, accept, common }: DiffArguments) -> Result<Outcome, Failure> {
    common.selection.require_use(&[&first, &second])?;
    let read = |path| recording::specification(path, &common.selection);
    let (theory, other) = (read(&first)?, read(&second)?);
    let bound = common.bound.or(theory.bound.max(other.bound)).unwrap_or(DEFAULT_BOUND);
    let work = Work { bound, effort: common.reporting.effort, ..Work::default() };
    let diff = console::with_progress(&work.progress, || check::diff(&theory, &other, &work))?;
    common.reporting.print(diff_json(&theory, &diff), diff_lines(&theory, &diff, &[shown(&first), shown(&second)]))?;
    Ok(match (diff.strength(), accept) {
        (None, _) => Outcome::GaveUp,
        (Some(Strength::Equivalent), _)
        | (Some(Strength::Stronger), Some(Accepted::Stronger))
        | (Some(Strength::Weaker), Some(Accepted::Weaker)) => Outcome::Fine,
        _ => Outcome::Finding,
    })
}

fn diff_json(theory: &Theory, diff: &Diff) -> Json {
    let difference = |Difference { behavior, line }: &Difference| {
        let mut object = behavior_json(theory, behavior);
        object["rejected_by"] = json!(line);
        object
    };
    let comparison = |comparison: &Comparison| {
        json!({
            "relation": comparison.strength().map(|strength| strength.to_string()),
            "only_first": comparison.only[0].as_ref().map(difference),
            "only_second": comparison.only[1].as_ref().map(difference),
        })
    };
    json!({
        "relation": diff.strength().map(|strength| strength.to_string()),
        "pre": comparison(&diff.pre),
        "post": comparison(&diff.post),
        "holds_up_to": diff.up_to(),
        "gave_up": diff.gave_up(),
        "notices": diff.notices,
    })
}

fn diff_lines(theory: &Theory, diff: &Diff, names: &[String; 2]) -> Vec<String> {
    let [first, second] = names;
    let mut lines = vec![match diff.strength() {
        Some(Strength::Equivalent) => format!("equivalent: {first} and {second} allow the same behaviors."),
        Some(Strength::Stronger) => format!("stronger: whatever meets {first} also meets {second}."),
        Some(Strength::Weaker) => format!("weaker: whatever meets {second} also meets {first}."),
        Some(Strength::Neither) => format!("neither: each of {first} and {second} demands what the other does not."),
        None => format!("undecided: {first} and {second} could not be compared in full."),
    }];
    for (comparison, noun) in [(&diff.pre, "input"), (&diff.post, "behavior")] {
        for (side, difference) in comparison.only.iter().enumerate() {
            let Some(Difference { behavior, line }) = difference else { continue };
            lines.push(format!("\nOnly {} allows the {noun} {}", names[side], theory.describe(behavior)));
            lines.push(format!("  {} rejects it: {line}", names[1 - side]));
        }
    }
    let mut remarks = diff.notices.clone();
    remarks.extend(
        diff.up_to().map(|size| {
            format!("Checked only for arrays, ranges and recursion up to size {size}. --bound raises that.")
        }),
    );
    remarks.extend(diff.gave_up().map(|reason| format!("The solver gave up: {reason}. {MORE_EFFORT}")));
    lines.extend((!remarks.is_empty()).then(|| format!("\n{}", remarks.join("\n"))));
    lines
}
