//! The thread that owns the engine. Only the newest job matters.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use bridge::English;
use learn::{Engine, Explanation};
use logic::{Theory, limits};
use session::{Answer, Next, Preview, Settings, Step};
use smt::Cancel;
use syntax::Sources;

use super::chores::Chore;
use super::error::Stoppage;
use super::events::Event;

/// A job that has run this long is not waited for when a newer one comes, though the engine's caches go with it.
const PATIENCE: Duration = Duration::from_secs(1);

/// A formula with more terms is no clearer in words, and wording it would hold up each question.
const MOST_TERMS_IN_ENGLISH: [usize; 2] = [150, 1500];

/// What the screen says about a step, beside the step itself.
#[derive(Default)]
pub struct Commentary {
    pub explanation: Explanation,
    pub english: Option<English>,
}

impl Commentary {
    pub fn on(theory: &Theory, answers: &[Answer], step: &Step) -> Commentary {
        let lines = &step.view.specification;
        let terms: usize = lines.requires.iter().chain(&lines.ensures).map(|line| line.extent().0).sum();
        let is_short = terms <= MOST_TERMS_IN_ENGLISH[usize::from(matches!(step.next, Next::End(_)))];
        let english = is_short.then(|| English::of(&step.result(theory)));
        Commentary { explanation: learn::explain(theory, answers, step), english }
    }
}

pub struct Job {
    pub ticket: u64,
    pub sources: Sources,
    pub settings: Settings,
    pub answers: Vec<Answer>,
    pub request: Request,
}

pub enum Request {
    Step,
    Review(Answer),
    Previews(Vec<Answer>),
}

pub enum Reply {
    Step(Step, Commentary),
    Review(Step, Commentary),
    Previews(Vec<Preview>),
    Failed(Stoppage),
}

/// An engine, kept for as long as the jobs' sources and settings stay the same.
#[derive(Default)]
pub struct EngineCache {
    engine: Option<(Sources, Settings, Engine)>,
    cancel: Cancel,
}

impl EngineCache {
    pub fn work(&mut self, job: &Job) -> Reply {
        self.engine.take_if(|(sources, settings, _)| (&*sources, &*settings) != (&job.sources, &job.settings));
        let engine = match &mut self.engine {
            Some((_, _, engine)) => engine,
            none => match Engine::new(&job.sources, &job.settings, self.cancel.clone()) {
                Ok(engine) => &mut none.insert((job.sources.clone(), job.settings.clone(), engine)).2,
                Err(cause) => return Reply::Failed(cause.into()),
            },
        };
        let (step, reply): (_, fn(_, _) -> _) = match &job.request {
            Request::Step => (engine.step(&job.answers), Reply::Step),
            Request::Review(next) => (engine.review(&job.answers, next), Reply::Review),
            Request::Previews(all) => {
                return Reply::Previews(all.iter().map(|next| engine.preview(&job.answers, next)).collect());
            }
        };
        let commentary = Commentary::on(engine.theory(), &job.answers, &step);
        reply(step, commentary)
    }

    /// A fault in the engine costs the engine, and neither the screen nor an answer.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut EngineCache) -> T) -> Result<T, Stoppage> {
        catch_unwind(AssertUnwindSafe(|| work(self))).map_err(|panic| {
            self.engine = None;
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Stoppage::Bug(cause.unwrap_or("a panic").into())
        })
    }

    fn serve(mut self, jobs: &Receiver<Job>, events: &Sender<Event>) {
        let mut waiting = None;
        while let Some(first) = waiting.take().or_else(|| jobs.recv().ok()) {
            let job = jobs.try_iter().last().unwrap_or(first);
            let reply = self.guarded(|cache| cache.work(&job)).unwrap_or_else(Reply::Failed);
            if self.cancel.is_set() || events.send(Event::Reply(job.ticket, reply.into())).is_err() {
                return;
            }
            let think =
                |cache: &mut EngineCache| cache.engine.as_mut().is_some_and(|held| held.2.think_ahead(&job.answers));
            while matches!(job.request, Request::Step) && !self.cancel.is_set() {
                waiting = jobs.try_recv().ok();
                if waiting.is_some() || !self.guarded(think).unwrap_or(false) {
                    break;
                }
            }
        }
    }
}

pub struct Worker {
    events: Sender<Event>,
    thread: Option<(Sender<Job>, Cancel)>,
    /// The newest job's ticket, and when it was sent, until its reply comes.
    unanswered: Option<(u64, Instant)>,
    /// Calls off the latest check.
    check: Cancel,
    /// Nothing is sent on this. Each thread holds a sender, so it closes when all have ended.
    running: (Sender<()>, Receiver<()>),
}

impl Worker {
    pub fn new(events: Sender<Event>) -> Worker {
        Worker { events, thread: None, unanswered: None, check: Cancel::default(), running: channel() }
    }

    /// On a thread of its own.
    pub fn start(&mut self, chore: Chore) -> io::Result<()> {
        let (events, cancel) = (self.events.clone(), Cancel::default());
        let running = matches!(chore, Chore::Check(..)).then(|| {
            self.check = cancel.clone();
            self.running.0.clone()
        });
        let work = move || {
            let _ = events.send(Event::Done(chore.run(cancel).into()));
            drop(running);
        };
        std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn(work).map(drop)
    }

    pub fn submit(&mut self, job: Job) -> io::Result<()> {
        // Whatever is being checked has left the screen.
        if matches!(job.request, Request::Step) {
            self.check.set();
        }
        if self.unanswered.is_some_and(|(_, since)| since.elapsed() > PATIENCE) {
            self.cancel();
        }
        let (jobs, _) = match &mut self.thread {
            Some(thread) => thread,
            none => {
                let ((jobs, inbox), cancel) = (channel(), Cancel::default());
                let (events, running, flag) = (self.events.clone(), self.running.0.clone(), cancel.clone());
                std::thread::Builder::new().name("engine".into()).stack_size(limits::STACK_BYTES).spawn(move || {
                    EngineCache { engine: None, cancel: flag }.serve(&inbox, &events);
                    drop(running);
                })?;
                none.insert((jobs, cancel))
            }
        };
        self.unanswered = Some((job.ticket, Instant::now()));
        jobs.send(job).map_err(|_| io::Error::other("the engine's thread has ended"))
    }

    pub fn note_reply(&mut self, ticket: u64) {
        self.unanswered.take_if(|(newest, _)| *newest == ticket);
    }

    /// Abandons the thread. It ends by itself, and the next job starts another.
    pub fn cancel(&mut self) {
        self.unanswered = None;
        if let Some((_, cancel)) = self.thread.take() {
            cancel.set();
        }
    }

    /// Gives the threads a moment to leave Z3, whose globals are destroyed when the process exits.
    pub fn finish(mut self) {
        self.cancel();
        self.check.set();
        let (sender, ended) = self.running;
        drop(sender);
        let _ = ended.recv_timeout(PATIENCE);
    }
}
