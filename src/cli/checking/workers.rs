//! Checking contracts side by side, so that none can hold up or bring down the others.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use logic::limits;

use crate::cli::Failure;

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
