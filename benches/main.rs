//! `cargo bench --features bench --bench main -- [SECTION]...` prints the figures of docs/benchmarks.md as Markdown.

mod analysis;
mod classes;
mod corpus;
mod dependability;
mod evaluation;
mod examples;
mod growth;
mod guided;
mod literals;
mod measure;
mod peers;
mod samples;
mod scale;
mod screen;
mod studies;
mod sygus;

use std::process::ExitCode;

use logic::limits;

/// A section's name on the command line, its heading, and what prints it.
type Section = (&'static str, &'static str, fn());

const SECTIONS: &[Section] = &[
    // One line a section.
    ("guided", "The guided strategy", guided::run),
    ("corpus", "The guided strategy on a folder of contracts", corpus::run),
    ("exhaustive", "The exhaustive strategy on the same theories", guided::exhaustively),
    ("sygus", "The search beside cvc5", sygus::run),
    ("audit", "Audit", guided::audits),
    ("paper", "The paper's examples", samples::run),
    ("classes", "Finding the classes", classes::run),
    ("literals", "Formula length", literals::run),
    ("scale", "Many clauses and answers", scale::run),
    ("studies", "Case studies", studies::run),
    ("check", "Check and diff", analysis::drafts),
    ("adequacy", "Threshold and adequacy", analysis::adequacy),
    ("evaluation", "Evaluation beside the first release", evaluation::run),
    ("screen", "On the screen", screen::run),
    ("sessions", "Long sessions", dependability::sessions),
    ("growth", "Ten times the usual size", growth::run),
    ("limits", "Past the limits", dependability::limits),
];

fn main() -> ExitCode {
    // Cargo passes `--bench`.
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let names: Vec<&str> = SECTIONS.iter().map(|(name, ..)| *name).collect();
    if let Some(unknown) = wanted.iter().find(|word| !names.contains(&word.as_str())) {
        eprintln!("there is no section `{unknown}`; the sections are {}", names.join(", "));
        return ExitCode::from(2);
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let build = if cfg!(debug_assertions) { "dev" } else { "release" };
    println!("specwright {}, {build} build, Z3 {}, {cores} cores", env!("CARGO_PKG_VERSION"), smt::version());
    let mut status = ExitCode::SUCCESS;
    for (name, heading, run) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n## {heading}");
            // A thread of its own gives each section a fresh Z3 context, and the stack that an engine needs.
            let thread = std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn(run);
            if !thread.is_ok_and(|thread| thread.join().is_ok()) {
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
