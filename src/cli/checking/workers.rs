//! Checking contracts side by side, so that none can hold up or bring down the others.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use check::{Check, CheckError, Options};
use logic::{Theory, limits};

use crate::cli::Failure;

/// A call of Z3 that is under way when time runs out is left to end by its own limits, which are well within this.
const GRACE: Duration = Duration::from_secs(60);

/// On a thread of its own, since Z3's answers may depend on all that its thread has asked before.
///
/// The outer error says why there is no result at all.
pub fn check(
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

/// Does `work` for each number below `count` on all cores, and hands the results to `take` in that order.
pub fn in_order<T: Send>(
    count: usize,
    work: &(dyn Fn(usize) -> T + Sync),
    take: &mut dyn FnMut(T) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let next = &AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..thread::available_parallelism().map_or(1, usize::from).min(count) {
            let sender = sender.clone();
            let numbers =
                std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(move |at| *at < count);
            let serve = move || numbers.into_iter().all(|at| sender.send((at, work(at))).is_ok());
            thread::Builder::new()
                .stack_size(limits::STACK_BYTES)
                .spawn_scoped(scope, serve)
                .map_err(Failure::Thread)?;
        }
        drop(sender);
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (at, result) in results {
            early.insert(at, result);
            while let Some(result) = early.remove(&due) {
                take(result)?;
                due += 1;
            }
        }
        Ok(())
    })
}
