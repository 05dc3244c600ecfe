//! The commands that ask questions, on the screen or of an oracle.

use std::collections::HashSet;
use std::io::{self, IsTerminal};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use logic::Status;
use session::{Answer, Ending, Next, Session, Settings, Step, Store, Strategy, Task, View};

use super::arguments::{Begin, Work};
use super::files::Loaded;
use super::output::{check_destination, conclude};
use super::report::Report;
use super::{Failure, Outcome, candidates, console, files, unattended};
use crate::oracle::Silence;
use crate::oracle::python::Function;
use crate::proposer::Proposer;
use crate::tui::{self, Leaving, Start};

const NO_ORACLE: &str = "run it in a terminal, or give it a program that answers, with --oracle COMMAND";

pub struct Screen {
    pub theme: Option<String>,
    pub ascii: bool,
}

pub fn menu(screen: Screen) -> Result<Outcome, Failure> {
    need_terminal("see `specwright --help` for the commands that need none")?;
    show(Start::Menu, screen, &Work::default(), Vec::new())
}

pub fn replay(path: &Path, screen: Screen) -> Result<Outcome, Failure> {
    let session = Session::read(path)?;
    let warned = files::load(session.sources())?.warned;
    need_terminal("`replay --check` needs none")?;
    show(Start::Replay { session }, screen, &Work::default(), warned)
}

/// Runs the screen, and leaves the report in the scrollback.
fn show(start: Start, Screen { theme, ascii }: Screen, work: &Work, warned: Vec<String>) -> Result<Outcome, Failure> {
    let options = tui::Options { theme, ascii, output: work.output.clone() };
    let exit = match tui::run(start, &options)? {
        Leaving::Plainly => return Ok(Outcome::Fine),
        Leaving::ToPython(function) => return Err(build_from_python(&function)),
        Leaving::Work(exit) => *exit,
    };
    let tui::Exit { session, theory, step, questions, saved, faults } = exit;
    faults.iter().for_each(|fault| console::note(&format!("warning: {fault}")));
    let saved = saved.inspect_err(|cause| console::note(&format!("warning: {cause}"))).ok();
    let report = |step| Report { session, theory, step, questions, warned, interruption: None, saved };
    if let Some(step) = step {
        return conclude(&report(step), work);
    }
    // There is no result to write.
    let mut without_output = Work::default();
    without_output.json = work.json;
    let message = "No formula was worked out from the last answers yet.".into();
    let next = Next::End(Ending { status: Status::Stopped, message, exhibits: Vec::new() });
    conclude(&report(Step { next, view: View::default(), follow_ups: Vec::new(), more: Vec::new() }), &without_output)
}

/// In a new process, since the screen's threads keep the keyboard and the signals. It returns only if that fails.
fn build_from_python(function: &str) -> Failure {
    let build = |program| Command::new(program).arg("build").arg(format!("--python={function}")).exec();
    Failure::Restart(std::env::current_exe().map_or_else(|cause| cause, build))
}

pub fn begin(
    task: Task,
    Begin { file, session: path, selection, work }: &Begin,
    screen: Screen,
) -> Result<Outcome, Failure> {
    let loaded = match (file, &work.python) {
        (Some(file), _) => files::theory(file, selection)?,
        (None, Some(function)) if task == Task::Build => {
            let sources = Function::load(function, work.oracle_timeout).and_then(|mut function| function.theory());
            files::load(&sources.map_err(Silence::from)?)?
        }
        (None, _) => return Err(Failure::NoTheoryFile),
    };
    let session = Session::new(loaded.sources.clone(), work.over(Settings { task, ..Settings::default() }));
    let store = match path {
        Some(path) if path.symlink_metadata().is_ok() => {
            let (store, _) = Store::open(path).map_err(Failure::OtherFileExists)?;
            if !work.force {
                return Err(Failure::SessionExists(files::quoted(path)));
            }
            store
        }
        _ => Store::create(path.as_deref(), &loaded.theory.name),
    };
    carry_out(session, store, loaded, work, screen)
}

pub fn resume(path: &Path, work: &Work, screen: Screen) -> Result<Outcome, Failure> {
    let (store, mut session) = Store::open(path)?;
    let loaded = files::load(session.sources())?;
    let settings = work.over(session.settings().clone());
    if settings != *session.settings() {
        session.change(session.sources().clone(), settings);
    }
    carry_out(session, store, loaded, work, screen)
}

fn carry_out(
    mut session: Session,
    store: Store,
    Loaded { theory, warned, .. }: Loaded,
    work: &Work,
    screen: Screen,
) -> Result<Outcome, Failure> {
    check_destination(work, &session, &theory, store.path())?;
    if let Some(examples) = &work.examples {
        let mut known: HashSet<Answer> = session.answers().iter().map(|answer| answer.as_test(&theory)).collect();
        let examples = session::read_examples(examples, &theory)?;
        examples
            .into_iter()
            .filter(|example| known.insert(example.as_test(&theory)))
            .for_each(|example| session.push(example));
    }
    let is_guided = session.settings().task != Task::Adequacy && session.settings().strategy == Strategy::Guided;
    if !is_guided && (work.propose.is_some() || !work.drafts.is_empty()) {
        return Err(Failure::CandidatesUnused);
    }
    candidates::take_drafts(&mut session, &theory, &work.drafts)?;
    let mut proposer = work.propose.as_deref().map(Proposer::new);
    if let Some(proposer) = &mut proposer {
        // Its reply may cost the user money, so it is not asked for where the work cannot start.
        if work.program().is_none() {
            need_terminal(NO_ORACLE)?;
        }
        candidates::consult(proposer, &mut session, &theory)?;
    }
    let Some(program) = work.program() else {
        need_terminal(NO_ORACLE)?;
        return show(Start::Work { session, store: store.into(), proposer }, screen, work, warned);
    };
    let (mut report, fault) =
        unattended::run(session, store, warned, program, work.oracle_timeout, work.respondent(), proposer)?;
    // A person need not read it twice.
    report.interruption.take_if(|_| fault.is_some() && !work.json);
    let outcome = conclude(&report, work)?;
    fault.map_or(Ok(outcome), |fault| Err(fault.into()))
}

fn need_terminal(remedy: &'static str) -> Result<(), Failure> {
    match io::stdin().is_terminal() && (io::stdout().is_terminal() || io::stderr().is_terminal()) {
        true => Ok(()),
        false => Err(Failure::NoTerminal { remedy }),
    }
}
