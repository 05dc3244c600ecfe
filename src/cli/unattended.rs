//! Working through a session with an oracle, and no screen.

use std::path::PathBuf;
use std::time::Duration;

use session::{Next, Session, Store, shown};

use super::report::{Report, described};
use super::{Failure, console, recording};
use crate::oracle::{Oracle, Silence};

/// Also gives the fault of the oracle itself, if one ended the work.
pub fn run(
    mut session: Session,
    store: Store,
    warned: Vec<String>,
    command: &str,
    timeout: Option<Duration>,
) -> Result<(Report, Option<Silence>), Failure> {
    let mut engine = recording::engine(&session)?;
    let theory = engine.theory().clone();
    let mut oracle = Oracle::start(command, timeout)?;
    let mut keeper = Keeper { store, theory_name: &theory.name, announced: None, has_warned: false };
    let slow = || console::note("Waiting for the oracle. It must end each answer with a newline, and flush it.");
    keeper.save(&session);
    let (step, silence) = loop {
        let step = engine.step(session.answers());
        let Next::Ask(question) = &step.next else { break (step, None) };
        question.note.iter().for_each(|note| console::note(note));
        match oracle.ask(&theory, question, slow) {
            Ok(answer) => {
                let progress = format!("#{} {}", session.answers().len() + 1, described(&theory, &answer));
                session.push(answer);
                // An answer is safe before it is acknowledged, and before the search, which may be long.
                keeper.save(&session);
                console::note(&progress);
            }
            Err(silence) => break (step, Some(silence)),
        }
    };
    session.record(&step, &theory);
    let saved = keeper.save(&session);
    let (questions, interruption) = (oracle.asked(), silence.as_ref().map(Silence::to_string));
    Ok((Report { session, theory, step, questions, warned, interruption, saved }, silence.filter(Silence::is_fault)))
}

/// Saves the session, and finds it another place when its own fails, since nobody is there to choose one.
struct Keeper<'a> {
    store: Store,
    theory_name: &'a str,
    announced: Option<PathBuf>,
    has_warned: bool,
}

impl Keeper<'_> {
    fn save(&mut self, session: &Session) -> Option<PathBuf> {
        if let Err(cause) = self.store.save(session) {
            if !std::mem::replace(&mut self.has_warned, true) {
                console::note(&format!("warning: {cause}"));
            }
            let temporary = std::env::temp_dir().join(format!("specwright-{:08x}.ron", fastrand::u32(..)));
            let others = [None, Some(temporary.as_path())].map(|path| Store::create(path, self.theory_name));
            self.store = others.into_iter().find_map(|mut other| other.save(session).is_ok().then_some(other))?;
        }
        self.has_warned = false;
        if self.announced.as_deref() != Some(self.store.path()) {
            console::note(&format!("Saving the session to {}", shown(self.store.path())));
            self.announced = Some(self.store.path().into());
        }
        self.announced.clone()
    }
}
