//! specwright builds a formal specification from a person's verdicts on small behaviors.
//!
//! Its stable interfaces are the command line, the theory language and the oracle protocol. Of this library, only
//! [`run`] is one.
//!
//! Start with `cli/mod.rs`, which maps each command to its work. `oracle/` and `tui/` get the answers, from a program or a
//! person, and `source/` reads and rewrites the user's files. The method itself is in `crates/`.

mod cli;
#[cfg(specwright_fuzz)]
pub mod fuzz;
#[cfg(all(test, not(specwright_fuzz)))]
mod fuzz;
mod oracle;
mod proposer;
mod shipped;
mod source;
mod timed_check;
mod tui;

/// Runs the program on this process's arguments.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
