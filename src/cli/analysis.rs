//! `diff`, with its report for a person and as JSON, and the options that it shares with `check` and `threshold`.

use std::path::PathBuf;

use check::{Comparison, Diff, Difference, Strength};
use clap::{Args, ValueEnum};
use logic::{Theory, limits};
use serde_json::{Value as Json, json};
use session::shown;
use smt::{DEFAULT_BOUND, Work};

use super::arguments::{Selection, up_to};
use super::report::behavior_json;
use super::{Failure, Outcome, console, recording};

pub const MORE_EFFORT: &str = "--effort 1 lets it work ten times as long.";

#[derive(Args)]
pub struct DiffArguments {
    /// The specification to describe: a theory, a session, or a source file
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
pub struct Common {
    /// The array size up to which to search, where no proof for all sizes is found
    #[arg(long, value_name = "N", value_parser = up_to(limits::SIZE_BOUND))]
    pub bound: Option<usize>,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub reporting: Reporting,
}

#[derive(Args)]
pub struct Reporting {
    /// Each step lets the solver work ten times as long before it gives up
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u32).range(0..=3))]
    pub effort: u32,
    /// Print the report as one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Reporting {
    pub fn print(&self, json: Json, lines: Vec<String>) -> Result<(), Failure> {
        if self.json { console::print(&session::json::line(&json)) } else { console::show(&lines.join("\n")) }
    }
}

pub fn diff(DiffArguments { first, second, accept, common }: DiffArguments) -> Result<Outcome, Failure> {
    common.selection.require_use(&[&first, &second])?;
    let read = |path| recording::specification(path, &common.selection);
    let (theory, other) = (read(&first)?, read(&second)?);
    let bound = common.bound.or(theory.bound.max(other.bound)).unwrap_or(DEFAULT_BOUND);
    let work = Work { bound, effort: common.reporting.effort, ..Work::default() };
    let mut diff = console::with_progress(&work.progress, || check::diff(&theory, &other, &work))?;
    diff.notices.extend(work.statistics.get().time_limit_notice());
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
