//! Counting the solver's work, and calling it off.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Statistics {
    pub calls: u64,
    pub sat: u64,
    pub unsat: u64,
    pub unknown: u64,
    /// How many of the `unknown` calls hit the time limit. Unlike the others, they may end differently in another run.
    pub timed_out: u64,
    pub cores: u64,
    pub time: Duration,
}

impl Statistics {
    /// What a result must say if it may differ between runs.
    pub fn time_limit_notice(&self) -> Option<String> {
        let notice = "of Z3's calls, so another run may give another result.";
        (self.timed_out > 0).then(|| format!("A time limit ended {} {notice}", self.timed_out))
    }
}

/// Once set, every later query is unknown at once and searches end early, so drop the engine and make another.
///
/// Z3 is never interrupted, because that can spoil later calls; each call has a work limit instead.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What long work is doing, for another thread to show.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<String>>);

impl Progress {
    /// `doing` is shown after "Still working:", so it is a phrase such as "looking for a free output".
    pub fn set(&self, doing: impl Into<String>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = doing.into();
    }

    pub fn doing(&self) -> String {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// What all the solvers of one run share.
#[derive(Clone, Debug)]
pub struct Work {
    pub cancel: Cancel,
    pub progress: Progress,
    /// Each step multiplies the allowance of a call by ten.
    pub effort: u32,
    /// The array size up to which bounded reasoning goes.
    pub bound: usize,
    /// Instantiate quantifiers, and never hand one to Z3.
    pub quantifier_free: bool,
    pub statistics: Rc<Cell<Statistics>>,
}

impl Default for Work {
    fn default() -> Work {
        let (cancel, progress, statistics) = Default::default();
        Work { cancel, progress, statistics, effort: 0, bound: super::DEFAULT_BOUND, quantifier_free: false }
    }
}

impl Work {
    pub(super) fn count(&self, change: impl FnOnce(&mut Statistics)) {
        let mut statistics = self.statistics.get();
        change(&mut statistics);
        self.statistics.set(statistics);
    }
}
