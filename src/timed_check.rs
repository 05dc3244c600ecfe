//! Running `check` under a time limit, so that it can neither hold up nor bring down its caller.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use check::{Check, CheckError, Options};
use logic::{Theory, limits};

/// A call of Z3 that is under way when time runs out is left to end by its own limits, which are well within this.
const GRACE: Duration = Duration::from_secs(60);

/// On a thread of its own, since Z3's answers may depend on all that its thread has asked before.
///
/// The outer error says why there is no result at all.
pub fn timed_check(
    theory: &Theory,
    options: Options,
    limit: Option<Duration>,
) -> Result<Result<Check, CheckError>, &'static str> {
    let (theory, cancel, (sender, result)) = (theory.clone(), options.cancel.clone(), mpsc::channel());
    let work = move || drop(sender.send(check::check(&theory, &options)));
    let worker = thread::Builder::new().stack_size(limits::STACK_BYTES).spawn(work);
    let worker = worker.map_err(|_| "no thread could be started for it")?;
    let received = result.recv_timeout(limit.unwrap_or(Duration::MAX)).or_else(|_| {
        cancel.set();
        result.recv_timeout(GRACE)
    });
    if let Err(RecvTimeoutError::Timeout) = received {
        return Err("it went on long past the time limit");
    }
    // Z3 must have let go of the thread's memory before the process ends.
    let _ = worker.join();
    received.map_err(|_| "specwright failed on it, which is a bug")
}
