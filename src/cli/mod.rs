//! Arguments, wiring and exit status.

mod analysis;
mod arguments;
mod candidates;
mod checking;
mod console;
mod failure;
mod files;
mod manual;
mod output;
mod recording;
mod report;
mod threshold;
mod unattended;
mod work;

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::{CommandFactory, FromArgMatches};
use logic::limits;
use paper::describe_vocabulary;
use session::{Settings, Task};

use self::arguments::{Arguments, Clauses, Command, Selection};
use self::failure::Failure;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    /// Finished, or nothing found.
    Fine = 0,
    /// A finding, or unfinished.
    Finding = 1,
    BadInput = 2,
    GaveUp = 3,
}

pub fn run() -> ExitCode {
    // A write past `ulimit -f` should fail as on a full disk, and not end the process.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::new(AtomicBool::new(false)));
    let arguments = match command().try_get_matches().and_then(|matches| Arguments::from_arg_matches(&matches)) {
        Ok(arguments) => arguments,
        // The message quotes an argument, and on a terminal clap would pass its escape sequences through.
        Err(error) if error.use_stderr() => return ExitCode::from(console::fail(&error.to_string()) as u8),
        Err(help) => help.exit(),
    };
    let worker = std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn(|| dispatch(arguments));
    let outcome = match worker {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(Failure::Thread(error)),
    };
    ExitCode::from(outcome.unwrap_or_else(|failure| console::fail(&failure.to_string())) as u8)
}

fn command() -> clap::Command {
    let version: &str = format!("{} (Z3 {})", env!("CARGO_PKG_VERSION"), smt::version()).leak();
    Arguments::command().version(version)
}

fn dispatch(Arguments { command, theme, ascii }: Arguments) -> Result<Outcome, Failure> {
    let screen = work::Screen { theme, ascii };
    let Some(command) = command else { return work::menu(screen) };
    match command {
        Command::Build(begin) => work::begin(Task::Build, &begin, screen),
        Command::Audit(begin) => work::begin(Task::Audit, &begin, screen),
        Command::Adequacy(begin) => work::begin(Task::Adequacy, &begin, screen),
        Command::Threshold(arguments) => threshold::run(arguments),
        Command::Vocabulary { file, selection, clauses } => vocabulary(&file, &selection, &clauses),
        Command::Resume { session, work } => work::resume(&session, &work, screen),
        Command::Replay { session, check: false } => work::replay(&session, screen),
        Command::Replay { session, check: true } => recording::check(&session),
        Command::Export { file, to, selection, options } => recording::export(&file, &selection, to, &options),
        Command::Check(arguments) => checking::run(arguments),
        Command::Diff(arguments) => analysis::diff(arguments),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::page(),
    }
}

fn vocabulary(file: &Path, selection: &Selection, clauses: &Clauses) -> Result<Outcome, Failure> {
    let sources = files::theory(file, selection)?.sources;
    console::show(&describe_vocabulary(&sources, &clauses.over(Settings::default()))?).map(|()| Outcome::Fine)
}
