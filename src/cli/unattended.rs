//! Working through a session with an oracle, and no screen.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use learn::Engine;
use session::{Next, Respondent, Session, Store, shown};

use super::report::{Report, described};
use super::{Failure, candidates, console, recording};
use crate::oracle::{Oracle, Program, Silence};
use crate::proposer::Proposer;

/// Trials come too fast to save the session after each.
const MOST_UNSAVED: Duration = Duration::from_millis(250);

/// Also gives the fault of the oracle itself, if one ended the work.
pub fn run(
    mut session: Session,
    store: Store,
    warned: Vec<String>,
    program: Program,
    timeout: Option<Duration>,
    respondent: Respondent,
    mut proposer: Option<Proposer>,
) -> Result<(Report, Option<Silence>), Failure> {
    let mut engine = engine_for(&mut session, respondent)?;
    let theory = engine.theory().clone();
    let mut oracle = Oracle::start(program, &theory, timeout)?;
    let mut keeper = Keeper { store, theory_name: &theory.name, announced: None, has_warned: false };
    keeper.save(&session);
    let (step, silence) = loop {
        let step = engine.step(session.answers());
        if let Some(proposer) = proposer.as_mut().filter(|proposer| proposer.is_due(&session, &step))
            && candidates::consult(proposer, &mut session, &theory)?
        {
            keeper.save(&session);
            engine = recording::engine(&session)?;
            continue;
        }
        let Next::Ask(question) = &step.next else { break (step, None) };
        question.note.iter().for_each(|note| console::note(note));
        let (mut progress, mut silence, mut saved_at) = (Vec::new(), None, Instant::now());
        for question in [question].into_iter().chain(&step.more) {
            let answer = match oracle.ask(&theory, question, console::note) {
                Ok(answer) => answer,
                Err(cause) => {
                    silence = Some(cause);
                    break;
                }
            };
            progress.push(format!("#{} {}", session.answers().len() + 1, described(&theory, &answer)));
            let is_surprise = !step.more.is_empty() && !step.foresees(&theory, &answer);
            session.push(answer);
            if is_surprise {
                break;
            }
            if saved_at.elapsed() > MOST_UNSAVED && !step.more.is_empty() {
                (_, saved_at) = (keeper.save(&session), Instant::now());
            }
        }
        // An answer is safe before it is acknowledged, and before the search, which may be long.
        keeper.save(&session);
        // Of a batch of trials, only the last can be a surprise.
        if progress.len() > 2 {
            let (first, last) = (session.answers().len() + 1 - progress.len(), session.answers().len() - 1);
            progress.splice(..progress.len() - 1, [format!("#{first} to #{last}: no surprise")]);
        }
        progress.iter().for_each(|line| console::note(line));
        if silence.is_some() {
            break (engine.step(session.answers()), silence);
        }
    };
    session.record(&step, &theory);
    let saved = keeper.save(&session);
    let (questions, interruption) = (oracle.asked(), silence.as_ref().map(Silence::to_string));
    Ok((Report { session, theory, step, questions, warned, interruption, saved }, silence.filter(Silence::is_fault)))
}

/// A concluded session keeps the settings that it ended under, unless it has more to ask or the options call for more.
fn engine_for(session: &mut Session, respondent: Respondent) -> Result<Engine, Failure> {
    if session.is_concluded() && respondent == Respondent::default() {
        let (mut engine, before) = (recording::engine(session)?, session.settings().clone());
        if matches!(engine.step(session.answers()).next, Next::Ask(_)) {
            session.address(respondent);
        }
        if *session.settings() == before {
            return Ok(engine);
        }
    }
    session.address(respondent);
    Ok(recording::engine(session)?)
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
