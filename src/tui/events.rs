//! Everything that wakes the screen. Each source blocks on a thread of its own, so an idle screen uses no CPU.

use std::io;
use std::sync::mpsc::Sender;
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event;
use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;

use super::chores::Done;
use super::worker::Reply;

pub enum Event {
    /// What the terminal sent in one go, and when.
    Input(Vec<event::Event>, Instant),
    /// The reply to the job with this ticket.
    Reply(u64, Box<Reply>),
    Done(Box<Done>),
    /// A signal says to stop for now.
    Stop,
    /// The process was stopped, and runs again.
    Continued,
    Resized,
    /// A signal says to end, or the terminal is gone.
    End,
}

pub fn listen(events: &Sender<Event>) -> io::Result<()> {
    // When a key and a resize wake crossterm together, it reports one and sleeps on the other. So its listener for
    // resizes, which the first poll sets up, gives way to ours.
    event::poll(Duration::ZERO)?;
    #[expect(deprecated, reason = "nothing else removes another crate's listener")]
    signal_hook_registry::unregister_signal(SIGWINCH);
    let mut signals = Signals::new([SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH])?;
    let (on_signal, on_input, on_hangup) = (events.clone(), events.clone(), events.clone());
    thread::Builder::new().spawn(move || {
        let event = |signal| match signal {
            SIGTSTP => Event::Stop,
            SIGCONT => Event::Continued,
            SIGWINCH => Event::Resized,
            _ => Event::End,
        };
        signals.forever().try_for_each(|signal| on_signal.send(event(signal)).ok())
    })?;
    thread::Builder::new().spawn(move || {
        while read_input().is_ok_and(|input| on_input.send(input).is_ok()) {}
        on_input.send(Event::End).ok()
    })?;
    thread::Builder::new().spawn(move || await_hangup().then(|| on_hangup.send(Event::End).ok()))?;
    Ok(())
}

/// Keys that came together get one time, so that none of them can pass for an answer to the next question.
fn read_input() -> io::Result<Event> {
    let mut batch = vec![event::read()?];
    let time = Instant::now();
    while event::poll(Duration::ZERO)? {
        batch.push(event::read()?);
    }
    Ok(Event::Input(batch, time))
}

/// On a closed terminal crossterm spins and never returns, and SIGHUP does not reach every process.
fn await_hangup() -> bool {
    let streams = [rustix::stdio::stdin(), rustix::stdio::stdout(), rustix::stdio::stderr()];
    let Some(terminal) = streams.into_iter().find(|stream| rustix::termios::isatty(stream)) else { return false };
    let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
    while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
    watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR)
}
