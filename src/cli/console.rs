//! Standard output and error, which may be closed or full.

use std::io::{self, ErrorKind, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use smt::Progress;
use syntax::text::printable_lines;

use super::{Failure, Outcome};

/// Work that ends sooner says nothing. Each later line waits twice as long as the last, up to the longest.
const FIRST_SILENCE: Duration = Duration::from_millis(1500);
const LONGEST_SILENCE: Duration = Duration::from_secs(10);

/// Writes `text` as it is. A reader that has gone, as `head` does, is no error.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::Output(error)),
        _ => Ok(()),
    }
}

/// Lines for a person, on standard output.
pub fn show(text: &str) -> Result<(), Failure> {
    print(&(printable_lines(text.trim_end()) + "\n"))
}

/// Progress and warnings, on standard error.
pub fn note(text: &str) {
    let _ = io::stderr().write_all((printable_lines(text.trim_end()) + "\n").as_bytes());
}

/// Does `work`, and says now and then what it is doing.
pub fn with_progress<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    let (start, (working, done)) = (Instant::now(), mpsc::channel::<()>());
    let report = move || {
        let mut silence = FIRST_SILENCE;
        while done.recv_timeout(silence) == Err(RecvTimeoutError::Timeout) {
            let doing = Some(progress.doing()).filter(|doing| !doing.is_empty()).map(|doing| format!(": {doing}"));
            note(&format!("Still working{} ({} s)", doing.unwrap_or_default(), start.elapsed().as_secs()));
            silence = LONGEST_SILENCE.min(silence * 2);
        }
    };
    thread::scope(|scope| {
        // With no thread to spare, the work is still done.
        let _ = thread::Builder::new().spawn_scoped(scope, report);
        let _working = working;
        work()
    })
}

pub fn fail(message: &str) -> Outcome {
    // A mistake in a theory comes with its heading.
    note(&format!("error: {}", message.strip_prefix("error: ").unwrap_or(message)));
    Outcome::BadInput
}
