//! specwright builds a formal specification from a person's verdicts on small behaviors.
//!
//! Its stable interfaces are the command line, the theory language and the oracle protocol.

mod cli;
mod construct;
mod export;
mod language;
mod limits;
mod oracle;
mod session;
mod shipped;
mod simplify;
mod smt;
mod tui;
mod vocabulary;

/// Runs the program on this process's arguments.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
