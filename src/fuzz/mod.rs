//! The parsers as targets for `cargo fuzz`, whose package is `fuzz/`. No other build exports this module.
//!
//! The inputs in `tests/data/fuzz/TARGET/` are the fuzzer's seeds, and a test: it reads those whose names start with
//! `refused-` as errors, and all others without one.

mod targets;

use std::error::Error;
use std::thread;

use logic::limits;
use syntax::text::printable_lines;

/// Reads bytes as the program would, and panics if a promise is broken. An error is the message for the user.
type Target = fn(&[u8]) -> Outcome;
type Outcome = Result<(), Box<dyn Error>>;

const TARGETS: [(&str, Target); 9] = [
    ("theory", |bytes| targets::theory("t.spec", bytes)),
    ("smtlib", |bytes| targets::theory("t.smt2", bytes)),
    ("dafny", |bytes| targets::source_file("t.dfy", bytes)),
    ("acsl", |bytes| targets::source_file("t.c", bytes)),
    ("verus", |bytes| targets::source_file("t.rs", bytes)),
    ("session", targets::session),
    ("examples", targets::examples),
    ("oracle", targets::oracle_reply),
    ("proposer", targets::proposer_reply),
];

/// Gives `input` to the target of that name, on a stack as large as the program's. Returns the message of a refusal.
pub fn refusal(target: &str, input: &[u8]) -> Option<String> {
    let (_, target) = TARGETS.iter().find(|(name, _)| *name == target).expect("no fuzz target has that name");
    let message = thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(limits::STACK_BYTES);
        builder.spawn_scoped(scope, || target(input).err().map(|error| error.to_string())).unwrap().join().unwrap()
    })?;
    assert_eq!(message, printable_lines(&message));
    Some(message)
}

#[test]
fn each_kept_input_is_accepted_or_refused_as_its_name_says() {
    for (target, _) in TARGETS {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/fuzz").join(target);
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            // Shown only if the target panics.
            println!("{}", path.display());
            let refusal = refusal(target, &std::fs::read(&path).unwrap());
            let is_refused = path.file_name().unwrap().to_string_lossy().starts_with("refused-");
            assert_eq!(refusal.is_some(), is_refused, "{}: {refusal:?}", path.display());
        }
    }
}
