//! `check`: of one specification, or of all in some files and folders.

mod gather;
mod json;
mod sarif;
mod text;
mod workers;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use check::{Check, Kind, Options, SourceContract};
use clap::Args;
use logic::{Place, Theory};
use session::{Answer, read_examples};
use smt::Progress;

use super::analysis::Common;
use super::arguments::seconds;
use super::{Failure, Outcome, console};
use crate::timed_check::timed_check;

/// For each of several contracts, so that a few hard ones do not hold up a whole project.
const TIME_LIMIT: Duration = Duration::from_secs(5);

#[derive(Args)]
pub struct CheckArguments {
    /// Theories with `requires` or `ensures`, sessions, Dafny, C and Rust files, and folders to search
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Run the specification against these examples, in JSON or CSV
    #[arg(long, value_name = "FILE")]
    examples: Option<PathBuf>,
    /// Do not look for these kinds of finding
    #[arg(long, value_name = "KIND", value_delimiter = ',')]
    ignore: Vec<Kind>,
    /// Look for redundant lines in source files too, where they are often hints for the verifier
    #[arg(long)]
    redundant: bool,
    /// Leave a contract undecided after this long [default: 5 for each of several, and no limit for one]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Print the findings as SARIF, and the report for a person on standard error
    #[arg(long, conflicts_with = "json")]
    sarif: bool,
    #[command(flatten)]
    common: Common,
}

/// A function with a contract, or a theory, or a file that could not be read.
struct Subject {
    file: PathBuf,
    /// `None` if the whole file could not be read.
    name: Option<String>,
    /// Where the function's name is, if the contract is from a source file.
    place: Option<Place>,
    contract: Result<Contract, Unread>,
}

#[derive(Clone)]
struct Contract {
    theory: Theory,
    source: Option<SourceContract>,
}

#[derive(Clone)]
struct Unread {
    /// It starts with the place, if there is one.
    message: String,
    place: Option<Place>,
}

/// What came of a subject.
enum Verdict<'s> {
    Checked {
        theory: &'s Theory,
        check: Check,
        examples: usize,
    },
    Unread(Unread),
    /// The check itself broke down, for this reason.
    Abandoned(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Clean,
    Faulty,
    Undecided,
    Unread,
}

impl Verdict<'_> {
    fn status(&self) -> Status {
        match self {
            Verdict::Checked { check, .. } if check.findings.iter().any(|finding| !finding.is_note()) => Status::Faulty,
            Verdict::Checked { check, .. } if check.undecided.is_empty() => Status::Clean,
            Verdict::Checked { .. } | Verdict::Abandoned(_) => Status::Undecided,
            Verdict::Unread(_) => Status::Unread,
        }
    }
}

impl Subject {
    /// The file that `place` is in. A session's result, or a theory's library, is in none that a user could open.
    fn file_of<'p>(&'p self, place: &'p Place) -> Option<&'p Path> {
        match self.place {
            Some(_) => Some(Path::new(&place.source.name)),
            None => self.file.ends_with(&place.source.name).then_some(&self.file),
        }
    }

    /// Where a finding about `places` is shown.
    fn located<'p>(&'p self, places: &'p [Place]) -> (&'p Path, Option<&'p Place>) {
        let found = places.iter().chain(&self.place).find_map(|place| Some((self.file_of(place)?, Some(place))));
        found.unwrap_or((&self.file, None))
    }
}

impl CheckArguments {
    fn options(&self, contract: &Contract) -> Options {
        let mut ignored = self.ignore.clone();
        ignored.extend((contract.source.is_some() && !self.redundant).then_some(Kind::RedundantLine));
        let (bound, effort) = (self.common.bound, self.common.reporting.effort);
        Options { bound, effort, ignored, source: contract.source.clone(), ..Options::default() }
    }

    /// For a person, wherever the other formats leave room.
    fn tell(&self, lines: &[String]) -> Result<(), Failure> {
        match self.sarif || self.common.reporting.json {
            _ if lines.is_empty() => {}
            true => console::note(&lines.join("\n")),
            false => console::print(&(syntax::text::printable_lines(&lines.join("\n")) + "\n"))?,
        }
        Ok(())
    }
}

pub fn run(arguments: CheckArguments) -> Result<Outcome, Failure> {
    let (selection, progress) = (&arguments.common.selection, Progress::default());
    selection.require_use(&Vec::from_iter(arguments.paths.iter().map(PathBuf::as_path)))?;
    if let [path] = &arguments.paths[..]
        && let Some(only) = gather::only_subject(path, selection)?
    {
        return check_one(&only, &arguments);
    }
    if arguments.examples.is_some() {
        return Err(Failure::ExamplesForSeveral);
    }
    console::with_progress(&progress, || {
        let subjects = gather::subjects(&arguments.paths, selection, &progress);
        if subjects.is_empty() {
            return Err(selection.function.clone().map_or(Failure::NoContracts, Failure::NoSuchContract));
        }
        check_all(&subjects, &arguments, &progress)
    })
}

fn check_one((subject, contract): &(Subject, Contract), arguments: &CheckArguments) -> Result<Outcome, Failure> {
    let theory = &contract.theory;
    let examples = arguments.examples.as_ref().map(|path| read_examples(path, theory)).transpose()?.unwrap_or_default();
    if let Some(notice) = non_characters(theory, &examples) {
        console::note(&notice);
    }
    let (count, options) = (examples.len(), Options { examples, ..arguments.options(contract) });
    let progress = options.progress.clone();
    let verdict = match console::with_progress(&progress, || timed_check(theory, options, arguments.timeout)) {
        Ok(check) => Verdict::Checked { theory, check: check?, examples: count },
        Err(reason) => Verdict::Abandoned(reason),
    };
    match arguments.common.reporting.json {
        true => console::print(&json::line(subject, &verdict, subject.place.is_some()))?,
        false => arguments.tell(&text::in_full(subject, &verdict))?,
    }
    conclude(&[(subject, verdict)], arguments)
}

fn check_all(subjects: &[Subject], arguments: &CheckArguments, progress: &Progress) -> Result<Outcome, Failure> {
    let limit = arguments.timeout.unwrap_or(TIME_LIMIT.saturating_mul(4u32.pow(arguments.common.reporting.effort)));
    let judge = |at: usize| match &subjects[at].contract {
        Err(unread) => Verdict::Unread(unread.clone()),
        Ok(contract @ Contract { theory, .. }) => match timed_check(theory, arguments.options(contract), Some(limit)) {
            Ok(Ok(check)) => Verdict::Checked { theory, check, examples: 0 },
            Ok(Err(error)) => Verdict::Unread(Unread { message: error.to_string(), place: None }),
            Err(reason) => Verdict::Abandoned(reason),
        },
    };
    let (mut results, done) = (Vec::new(), AtomicUsize::new(0));
    let tell_progress = |count| progress.set(format!("{count} of {} contracts are checked", subjects.len()));
    let counting = |at| {
        let verdict = judge(at);
        tell_progress(done.fetch_add(1, Ordering::Relaxed) + 1);
        verdict
    };
    tell_progress(0);
    workers::in_order(subjects.len(), &counting, &mut |verdict| {
        let subject = &subjects[results.len()];
        match arguments.common.reporting.json {
            true => console::print(&json::line(subject, &verdict, true))?,
            false => arguments.tell(&text::in_brief(subject, &verdict))?,
        }
        results.push((subject, verdict));
        Ok(())
    })?;
    arguments.tell(&text::summary(&results))?;
    conclude(&results, arguments)
}

/// A function that cannot be read is no failure, since most projects have some. A whole file is, or all of them.
fn conclude(results: &[(&Subject, Verdict)], arguments: &CheckArguments) -> Result<Outcome, Failure> {
    if arguments.sarif {
        console::print(&format!("{:#}\n", sarif::log(results)))?;
    }
    let count = |status| results.iter().filter(|(_, verdict)| verdict.status() == status).count();
    Ok(if count(Status::Faulty) > 0 {
        Outcome::Finding
    } else if count(Status::Unread) == results.len() || results.iter().any(|(subject, _)| subject.name.is_none()) {
        Outcome::BadInput
    } else if count(Status::Undecided) > 0 {
        Outcome::GaveUp
    } else {
        Outcome::Fine
    })
}

/// A file of examples may hold any integer for a `char`, which a new answer may not.
fn non_characters(theory: &Theory, examples: &[Answer]) -> Option<String> {
    let misfit = |example: &Answer| theory.strict_misfit(&example.behavior(theory)?);
    let (number, misfit) = (1..).zip(examples).find_map(|(number, example)| Some((number, misfit(example)?)))?;
    Some(format!("note: in example {number}, {misfit}. It is used as it is."))
}
