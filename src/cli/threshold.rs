//! `threshold`: its options, and its report for a person and as JSON.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::RangedU64ValueParser;
use logic::{Term, Theory, limits};
use paper::{Rejection, Threshold, threshold};
use serde_json::{Value as Json, json};
use smt::Work;

use super::analysis::{MORE_EFFORT, Reporting};
use super::arguments::Selection;
use super::report::behavior_json;
use super::{Failure, Outcome, files};

#[derive(Args)]
pub struct ThresholdArguments {
    /// A theory, a Dafny, C or Rust file, or the name of a built-in example
    file: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// The largest array size to try
    #[arg(long, value_name = "N", default_value_t = 8)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=limits::SIZE_BOUND as u64))]
    limit: usize,
    #[command(flatten)]
    reporting: Reporting,
}

pub fn run(ThresholdArguments { file, selection, limit, reporting }: ThresholdArguments) -> Result<Outcome, Failure> {
    let theory = files::theory(&file, &selection)?.theory;
    let work = Work { effort: reporting.effort, ..Work::default() };
    let found = threshold(&theory, limit, &work)?;
    let (mut report, mut lines) = (as_json(&theory, &found, limit), as_lines(&theory, &found, limit, &file));
    if let Some(notice) = work.statistics.get().time_limit_notice() {
        report["notices"] = json!([notice]);
        lines.push(notice);
    }
    reporting.print(report, lines)?;
    Ok(match found {
        Threshold { least: Some(_), .. } => Outcome::Fine,
        Threshold { gave_up: Some(_), .. } => Outcome::GaveUp,
        _ => Outcome::Finding,
    })
}

/// A threshold that holds for every size is the whole object.
fn as_json(theory: &Theory, found: &Threshold, limit: usize) -> Json {
    let mut report = json!({ "threshold": found.least });
    if let Some(size) = found.up_to {
        report["holds_up_to"] = json!(size);
    }
    if let Some(reason) = &found.gave_up {
        report["gave_up"] = json!({ "size": found.rejections.len() + 1, "reason": reason.to_string() });
    }
    if let (None, Some(Rejection { size, valuation, behavior })) = (found.least, found.rejections.last()) {
        let valuation = Json::from_iter(valuation.iter().map(Term::to_string));
        report["limit"] = json!(limit);
        report["rejected"] =
            json!({ "size": size, "valuation": valuation, "behavior": behavior_json(theory, behavior) });
    }
    report
}

fn as_lines(theory: &Theory, found: &Threshold, limit: usize, file: &Path) -> Vec<String> {
    let name = &theory.name;
    let mut lines = vec![match (found.least, &found.gave_up) {
        (Some(size), _) => format!("{name}: the threshold is {size}."),
        (None, None) => format!("{name}: there is no threshold from 1 to {limit}. --limit raises that."),
        (None, Some(reason)) => {
            format!("{name}: the solver gave up at size {}: {reason}. {MORE_EFFORT}", found.rejections.len() + 1)
        }
    }];
    lines.extend(found.up_to.map(|size| format!("It was compared only with arrays up to size {size}.")));
    if let Some(Rejection { size, valuation, behavior }) = found.rejections.last() {
        lines.push(format!("\nSize {size} is too small. No array up to that size gives this valuation:"));
        lines.push(format!("  {}", Term::and(valuation.iter().cloned())));
        lines.push(format!("A longer one does:\n  {}", theory.describe(behavior)));
    }
    let command = format!("specwright adequacy {} --bound", files::quoted(file));
    lines.push(match found.least {
        Some(size) => format!(
            "\nTest the vocabulary at this bound, or at a larger one if your verdict can turn on later cells:\n  \
             {command} {size}"
        ),
        None => format!(
            "\nChoose a bound yourself: the least size that shows every case that you care about, often 3.\n\
             What is found then holds for that bound, and says so.\n  {command} 3"
        ),
    });
    lines
}
