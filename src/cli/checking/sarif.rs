//! The report of `check` as SARIF 2.1.0, which code hosts show beside the lines at fault.

use std::path::Path;

use check::Kind;
use clap::ValueEnum;
use logic::{Place, Span};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value as Json, json};

use super::{Subject, Verdict, text};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

pub fn log(verdicts: &[(&Subject, Verdict)]) -> Json {
    let (mut results, mut notifications) = (Vec::new(), Vec::new());
    for (subject, verdict) in verdicts {
        let name = subject.name.as_deref().unwrap_or("the file");
        let mut notify = |places: &[Place], remark: String| {
            let level = if subject.name.is_some() { "warning" } else { "error" };
            notifications
                .push(json!({ "level": level, "message": message(&remark), "locations": [location(subject, places)] }));
        };
        match verdict {
            Verdict::Checked { theory, check, .. } => {
                results.extend(check.findings.iter().map(|finding| {
                    let lines = [vec![format!("{name}: {}", finding.message)], text::evidence(theory, finding)];
                    json!({
                        "ruleId": finding.kind.to_string(),
                        "level": if finding.is_note() { "note" } else { "error" },
                        "message": message(&lines.concat().join("\n")),
                        "locations": [location(subject, &finding.places)],
                    })
                }));
                text::undecided(check)
                    .iter()
                    .for_each(|searches| notify(&[], format!("{name} is undecided for {searches}")));
                check.time_limit_notice.iter().for_each(|notice| notify(&[], format!("{name}: {notice}")));
            }
            Verdict::Unread(unread) => {
                notify(unread.place.as_slice(), format!("{name} is not read: {}", unread.message))
            }
            Verdict::Abandoned(reason) => notify(&[], format!("{name} is not checked: {reason}")),
        }
    }
    let rules = Kind::value_variants().iter().filter_map(ValueEnum::to_possible_value).map(|kind| {
        json!({ "id": kind.get_name(), "shortDescription": { "text": kind.get_help().map(ToString::to_string) } })
    });
    let is_whole = verdicts.iter().all(|(subject, _)| subject.name.is_some());
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "specwright", "version": env!("CARGO_PKG_VERSION"), "rules": Json::from_iter(rules) } },
            "invocations": [{ "executionSuccessful": is_whole, "toolExecutionNotifications": notifications }],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

/// A viewer takes `[text](target)` for a link, and an example's strings must stay text.
fn message(text: &str) -> Json {
    json!({ "text": syntax::text::printable_lines(text).replace("](", "] (") })
}

fn location(subject: &Subject, places: &[Place]) -> Json {
    let (file, place) = subject.located(places);
    let mut region = json!({ "startLine": 1 });
    if let Some(place) = place {
        let end = Place { span: Span { start: place.span.end, ..place.span }, ..place.clone() };
        let [(line, column), (end_line, end_column)] = [place.position(), end.position()];
        region = json!({ "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column });
    }
    json!({ "physicalLocation": { "artifactLocation": { "uri": uri(file) }, "region": region } })
}

/// Relative to the current folder where it can be, since a code host looks for it in the checkout.
fn uri(file: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let file = file.strip_prefix(here).or(file.strip_prefix(".")).unwrap_or(file);
    let scheme = if file.is_absolute() { "file://" } else { "" };
    format!("{scheme}{}", percent_encode(file.as_os_str().as_encoded_bytes(), ESCAPED))
}
