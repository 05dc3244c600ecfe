//! specwright builds a formal specification from a person's verdicts on small behaviors.
//!
//! Its stable interfaces are the command line, the theory language and the oracle protocol.

mod analysis;
mod cli;
mod construct;
mod export;
#[cfg(test)]
mod fuzz;
mod language;
mod limits;
mod oracle;
mod session;
mod shipped;
mod simplify;
mod smt;
mod tui;
mod vocabulary;

/// For the benchmark alone. Anything here may change or go in any release.
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod internals {
    macro_rules! expose {
        ($($name:ident),*) => { $(pub mod $name { pub use crate::$name::*; })* };
    }
    expose!(analysis, construct, export, language, limits, session, shipped, simplify, smt, vocabulary);
}

/// Runs the program on this process's arguments.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
