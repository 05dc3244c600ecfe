//! The threads that a search shares its work among. No result depends on which thread does what.

use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

const MOST_THREADS: usize = 8;

/// Rayon's own threads have too little stack for the evaluator.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let threads = std::thread::available_parallelism().map_or(1, |count| count.get().min(MOST_THREADS));
    ThreadPoolBuilder::new().num_threads(threads).stack_size(logic::limits::STACK_BYTES).build().ok()
});

pub fn in_parallel<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
