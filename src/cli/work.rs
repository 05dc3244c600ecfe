//! The commands that ask questions, on the screen or of an oracle.

use std::collections::HashSet;
use std::io::{self, IsTerminal};
use std::path::{self, Path};

use super::arguments::{Begin, Work};
use super::report::Report;
use super::{Outcome, console, files, unattended};
use crate::construct::{Answer, Ending, Next, Settings, Step, Task, View};
use crate::language::{Status, Theory};
use crate::session::{self, Session, Store, shown};
use crate::tui::{self, Start};

const NO_ORACLE: &str = "run it in a terminal, or give it a program that answers, with --oracle COMMAND";

pub struct Screen {
    pub theme: Option<String>,
    pub ascii: bool,
}

pub fn menu(screen: Screen) -> Result<Outcome, String> {
    need_terminal("see `specwright --help` for the commands that need none")?;
    show(Start::Menu, screen, &Work::default())
}

pub fn replay(path: &Path, screen: Screen) -> Result<Outcome, String> {
    let session = Session::read(path)?;
    need_terminal("`replay --check` needs none")?;
    show(Start::Replay { session }, screen, &Work::default())
}

/// Runs the screen, and leaves the report in the scrollback.
fn show(start: Start, Screen { theme, ascii }: Screen, work: &Work) -> Result<Outcome, String> {
    let options = tui::Options { theme, ascii, output: work.output.clone() };
    let Some(exit) = tui::run(start, &options)? else { return Ok(Outcome::Fine) };
    let tui::Exit { session, theory, step, questions, saved } = exit;
    let saved = saved.inspect_err(|cause| console::note(&format!("warning: {cause}"))).ok();
    let report = |step| Report { session, theory, step, questions, interruption: None, saved };
    if let Some(step) = step {
        return conclude(&report(step), work);
    }
    // There is no result to write.
    let mut without_output = Work::default();
    without_output.json = work.json;
    let message = "No formula was worked out from the last answers yet.".into();
    let next = Next::End(Ending { status: Status::Stopped, message, exhibits: Vec::new() });
    conclude(&report(Step { next, view: View::default(), offers: Vec::new() }), &without_output)
}

pub fn begin(task: Task, Begin { file, session: path, work }: &Begin, screen: Screen) -> Result<Outcome, String> {
    let (sources, theory) = files::theory(file)?;
    let session = Session::new(sources, work.over(Settings { task, ..Settings::default() }));
    let store = match path {
        Some(path) if path.symlink_metadata().is_ok() => {
            let (store, _) =
                Store::open(path).map_err(|cause| format!("--session names a file that exists: {cause}"))?;
            if !work.force {
                let path = files::quoted(path);
                return Err(format!(
                    "{path} exists; go on with `specwright resume {path}`, or start again with --force"
                ));
            }
            store
        }
        _ => Store::create(path.as_deref(), &theory.name),
    };
    carry_out(session, store, &theory, work, screen)
}

pub fn resume(path: &Path, work: &Work, screen: Screen) -> Result<Outcome, String> {
    let (store, mut session) = Store::open(path)?;
    let theory = session.sources().clone().load().map_err(|error| error.to_string())?;
    let settings = work.over(session.settings().clone());
    if settings != *session.settings() {
        session.change(session.sources().clone(), settings);
    }
    carry_out(session, store, &theory, work, screen)
}

fn carry_out(
    mut session: Session,
    store: Store,
    theory: &Theory,
    work: &Work,
    screen: Screen,
) -> Result<Outcome, String> {
    if let Some(output) = &work.output {
        let real = |path: &Path| path.canonicalize().or_else(|_| path::absolute(path)).ok();
        if real(output) == real(store.path()) {
            return Err(format!("{} cannot hold both the session and the result", shown(output)));
        }
        session::check_destination(output, theory, work.force)?;
    }
    if let Some(examples) = &work.examples {
        let mut known: HashSet<Answer> = session.answers().iter().cloned().collect();
        let examples = session::read_examples(examples, theory)?;
        examples.into_iter().filter(|example| known.insert(example.clone())).for_each(|example| session.push(example));
    }
    let Some(command) = &work.oracle else {
        need_terminal(NO_ORACLE)?;
        return show(Start::Work { session, store }, screen, work);
    };
    let (mut report, is_faulty) = unattended::run(session, store, command, work.oracle_timeout)?;
    let fault = report.interruption.clone().filter(|_| is_faulty);
    // A person need not read it twice.
    report.interruption.take_if(|_| is_faulty && !work.json);
    let outcome = conclude(&report, work)?;
    fault.map_or(Ok(outcome), Err)
}

fn need_terminal(remedy: &str) -> Result<(), String> {
    match io::stdin().is_terminal() && (io::stdout().is_terminal() || io::stderr().is_terminal()) {
        true => Ok(()),
        false => Err(format!("there is no terminal to show the screen on; {remedy}")),
    }
}

/// Writes the result and prints the report. Each is done even if the other fails.
fn conclude(report: &Report, work: &Work) -> Result<Outcome, String> {
    if report.saved.is_none() && !report.session.answers().is_empty() {
        let answers = session::answers_as_tests(&report.session, &report.theory);
        console::note(&format!("warning: the session is not saved. `--examples` reads these lines back:\n{answers}"));
    }
    let written = work
        .output
        .as_deref()
        .map(|path| session::write_outcome(path, &report.session, &report.theory, &report.step, work.force))
        .transpose();
    match work.json {
        true => console::print(&session::json::line(&report.json()))?,
        false => console::show(&report.text())?,
    }
    match written {
        Ok(path) => path.iter().for_each(|path| console::note(&format!("Wrote {}", shown(path)))),
        Err(cause) if report.step.status().is_finished() => return Err(cause),
        // The exit status is already that of unfinished work.
        Err(cause) => console::note(&format!("warning: {cause}")),
    }
    Ok(report.outcome())
}
