//! Standard output and error, which may be closed or full.

use std::io::{self, ErrorKind, Write};

use super::Outcome;
use crate::language::text::printable_lines;

/// Writes `text` as it is. A reader that has gone, as `head` does, is no error.
pub fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write the output: {error}")),
        _ => Ok(()),
    }
}

/// Lines for a person, on standard output.
pub fn show(text: &str) -> Result<(), String> {
    print(&(printable_lines(text.trim_end()) + "\n"))
}

/// Progress and warnings, on standard error.
pub fn note(text: &str) {
    let _ = io::stderr().write_all((printable_lines(text.trim_end()) + "\n").as_bytes());
}

pub fn fail(message: &str) -> Outcome {
    // A mistake in a theory comes with its heading.
    note(&format!("error: {}", message.strip_prefix("error: ").unwrap_or(message)));
    Outcome::BadInput
}
