//! The report of `check` for a person.

use check::{Check, Finding};
use logic::{Place, Theory};
use session::shown;
use smt::GaveUp;

use super::{Status, Subject, Verdict};
use crate::cli::analysis::MORE_EFFORT;
use crate::cli::report::counted;

/// The most lines that are shown of one clause. A longer one is cut short.
const MOST_LINES: usize = 5;

/// Only `--timeout` calls a check off.
pub fn reason(why: &GaveUp) -> String {
    if *why == GaveUp::Cancelled { "time ran out; --timeout gives it more".into() } else { why.to_string() }
}

/// What shows a finding, and how far it holds.
pub fn evidence(theory: &Theory, finding: &Finding) -> Vec<String> {
    let exhibits =
        finding.exhibits.iter().map(|exhibit| format!("{}: {}", exhibit.caption, theory.describe(&exhibit.behavior)));
    exhibits
        .chain(finding.up_to.map(|size| format!("Shown only for arrays, ranges and recursion up to size {size}.")))
        .collect()
}

/// The searches that were given up, on one line.
pub fn undecided(check: &Check) -> Option<String> {
    let mut groups: Vec<(Vec<String>, String)> = Vec::new();
    for (kind, why) in &check.undecided {
        match groups.iter_mut().find(|(_, known)| *known == reason(why)) {
            Some((kinds, _)) => kinds.push(kind.to_string()),
            None => groups.push((vec![kind.to_string()], reason(why))),
        }
    }
    let groups: Vec<String> = groups.iter().map(|(kinds, why)| format!("{} ({why})", kinds.join(", "))).collect();
    (!groups.is_empty()).then(|| groups.join(", "))
}

/// `file:line:column: `, as editors and CI logs expect it.
fn prefix(subject: &Subject, places: &[Place]) -> String {
    let (file, place) = subject.located(places);
    let position = place.map(Place::position).map(|(line, column)| format!(":{line}:{column}"));
    format!("{}{}: ", shown(file), position.unwrap_or_default())
}

fn numbered(place: &Place) -> impl Iterator<Item = String> {
    let (text, (first, _)) = (&place.source.text, place.position());
    let count = text[place.span.start..place.span.end].lines().count().clamp(1, MOST_LINES);
    (first..)
        .zip(text.lines().skip(first - 1).take(count))
        .map(|(number, line)| format!("{number:>5} | {}", line.trim_end()))
}

fn findings(subject: &Subject, theory: &Theory, check: &Check, is_placed: bool) -> Vec<String> {
    let mut lines = Vec::new();
    for finding in &check.findings {
        let heading = format!("{}[{}]", if finding.is_note() { "note" } else { "fault" }, finding.kind);
        lines.push(match subject.name.as_ref().filter(|_| is_placed) {
            Some(name) => format!("{}{heading} in `{name}`: {}", prefix(subject, &finding.places), finding.message),
            None => format!("{heading}: {}", finding.message),
        });
        let mut quoted: Vec<String> = match subject.place.is_some() && finding.places.len() == finding.lines.len() {
            true => finding.places.iter().flat_map(numbered).collect(),
            false => finding.lines.iter().map(|line| format!("  | {line}")).collect(),
        };
        quoted.dedup();
        lines.extend(quoted);
        lines.extend(evidence(theory, finding).iter().map(|line| format!("  {line}")));
        lines.push(String::new());
    }
    lines
}

/// For one of several. A clean contract gets no line.
pub fn in_brief(subject: &Subject, verdict: &Verdict) -> Vec<String> {
    let name = subject.name.as_ref().map_or("the file".into(), |name| format!("`{name}`"));
    let remark = |remark: String| format!("{}{name} {remark}", prefix(subject, &[]));
    match verdict {
        Verdict::Checked { theory, check, .. } => {
            let mut lines = findings(subject, theory, check, true);
            lines.extend(undecided(check).map(|searches| remark(format!("is undecided for {searches}"))));
            lines
        }
        Verdict::Unread(unread) => {
            let places = unread.place.as_slice();
            let cause = unread.place.as_ref().and_then(|place| unread.message.strip_prefix(&format!("{place}: ")));
            vec![format!("{}{name} is not read: {}", prefix(subject, places), cause.unwrap_or(&unread.message))]
        }
        Verdict::Abandoned(reason) => vec![remark(format!("is not checked: {reason}"))],
    }
}

/// For the only one.
pub fn in_full(subject: &Subject, verdict: &Verdict) -> Vec<String> {
    let Verdict::Checked { theory, check, examples } = verdict else { return in_brief(subject, verdict) };
    let mut lines = findings(subject, theory, check, subject.place.is_some());
    for (kind, why) in &check.undecided {
        lines.push(format!("undecided[{kind}]: The solver gave up: {}.", reason(why)));
        lines.push(format!("  {MORE_EFFORT} --ignore {kind} leaves this search out.\n"));
    }
    let notes = check.findings.iter().filter(|finding| finding.is_note()).count();
    let mut summary = vec![match (check.findings.len() - notes, check.undecided.len()) {
        (0, 0) => "no fault found".into(),
        (0, _) => "not fully checked".into(),
        (faults, _) => counted(faults, "fault"),
    }];
    summary.extend((notes > 0).then(|| counted(notes, "note")));
    summary.extend((*examples > 0).then(|| format!("{} run", counted(examples - check.unused_examples, "example"))));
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
    lines.extend(check.time_limit_notice.clone());
    lines
}

pub fn summary(results: &[(&Subject, Verdict)]) -> Vec<String> {
    let contracts: Vec<_> = results.iter().filter(|(subject, _)| subject.name.is_some()).collect();
    let files = contracts.chunk_by(|x, y| x.0.file == y.0.file).count();
    let count = |status| contracts.iter().filter(|(_, verdict)| verdict.status() == status).count();
    let mut lines = vec![format!(
        "{} in {}: {} faulty, {} with no fault found, {} undecided, {} not read",
        counted(contracts.len(), "contract"),
        counted(files, "file"),
        count(Status::Faulty),
        count(Status::Clean),
        count(Status::Undecided),
        count(Status::Unread),
    )];
    let unread_files = results.len() - contracts.len();
    lines.extend((unread_files > 0).then(|| format!("{} could not be read at all.", counted(unread_files, "file"))));
    let checks = || {
        results
            .iter()
            .filter_map(|(_, verdict)| if let Verdict::Checked { check, .. } = verdict { Some(check) } else { None })
    };
    if let Some(size) = checks().flat_map(|check| &check.bounds).map(|(_, size)| size).min() {
        lines.push(format!(
            "Some searches took only arrays, ranges and recursion up to size {size}. --bound raises that."
        ));
    }
    let is_timed = |check: &&Check| {
        check.time_limit_notice.is_some() || check.undecided.iter().any(|(_, why)| *why == GaveUp::Cancelled)
    };
    let timed = Some(checks().filter(is_timed).count()).filter(|count| *count > 0);
    lines.extend(
        timed.map(|n| format!("A time limit struck in {}, so another run may differ.", counted(n, "contract"))),
    );
    lines
}
