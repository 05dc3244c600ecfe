//! The report of `check` as JSON: a line for each contract.

use check::{Check, Finding, Kind};
use logic::{Place, Theory};
use serde_json::{Value as Json, json};

use super::text::reason;
use super::{Status, Subject, Verdict};
use crate::cli::report::exhibit_json;

/// `is_placed` adds the file and the function, and where each finding is.
pub fn line(subject: &Subject, verdict: &Verdict, is_placed: bool) -> String {
    let mut line =
        if is_placed { json!({ "file": subject.file.to_string_lossy(), "function": subject.name }) } else { json!({}) };
    line["status"] = json!(match verdict.status() {
        Status::Clean => "clean",
        Status::Faulty => "faulty",
        Status::Undecided => "failed",
        Status::Unread => "unread",
    });
    match verdict {
        Verdict::Checked { theory, check, examples } => {
            add_check(&mut line, Some(subject).filter(|_| is_placed), theory, check);
            line["examples"] = json!(examples - check.unused_examples);
        }
        Verdict::Unread(unread) => line["message"] = json!(unread.message),
        Verdict::Abandoned(reason) => line["message"] = json!(reason),
    }
    session::json::line(&line)
}

fn add_check(line: &mut Json, subject: Option<&Subject>, theory: &Theory, check: &Check) {
    let finding = |finding: &Finding| {
        let mut object = json!({
            "kind": finding.kind.to_string(),
            "message": finding.message,
            "lines": finding.lines,
            "exhibits": Json::from_iter(finding.exhibits.iter().map(|exhibit| exhibit_json(theory, exhibit))),
            "holds_up_to": finding.up_to,
        });
        if let Some((file, place)) = subject.map(|subject| subject.located(&finding.places)) {
            let (line, column) = place.map(Place::position).unzip();
            object["place"] = json!({ "file": file.to_string_lossy(), "line": line, "column": column });
        }
        object
    };
    let listed = |notes: bool| Json::from_iter(check.findings.iter().filter(|f| f.is_note() == notes).map(finding));
    let undecided = |(kind, why): &(Kind, smt::GaveUp)| json!({ "kind": kind.to_string(), "reason": reason(why) });
    line["findings"] = listed(false);
    line["notes"] = listed(true);
    line["undecided"] = check.undecided.iter().map(undecided).collect();
    line["searched_up_to"] = check.bounds.iter().map(|(kind, size)| (kind.to_string(), *size)).collect();
    line["largest_number"] = json!(check.largest_number);
    if let Some(notice) = &check.time_limit_notice {
        line["notices"] = json!([notice]);
    }
}
