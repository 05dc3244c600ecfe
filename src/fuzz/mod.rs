//! A seeded mutation fuzzer for our own parsers.
//!
//! Each test reads the inputs kept in `tests/data/fuzz/NAME/`. With `SPECWRIGHT_FUZZ_SECONDS` set, as by `make fuzz`, it
//! then mutates them for that long. `SPECWRIGHT_FUZZ_SEED` chooses another run.

mod mutate;
mod targets;

use std::collections::HashSet;
use std::error::Error;
use std::fs;
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fastrand::Rng;
use logic::limits;
use syntax::text::printable_lines;

/// Reads a file as the program would, and panics if a promise is broken. An error is the message for the user.
type Target = fn(&Path) -> Outcome;
type Outcome = Result<String, Box<dyn Error>>;

const CORPUS: usize = 4_000;
/// Longer inputs are tried, but not bred from.
const PARENT_BYTES: usize = 8_000;

fn fuzz(name: &'static str, target: Target) {
    let thread = std::thread::Builder::new().stack_size(limits::STACK_BYTES);
    thread.spawn(move || run(name, target)).unwrap().join().unwrap();
}

fn run(name: &str, target: Target) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut kept: Vec<PathBuf> =
        root.join("tests/data/fuzz").join(name).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    kept.sort();
    for path in &kept {
        let outcome = attempt(target, path).unwrap_or_else(|| panic!("{} fails", path.display()));
        let is_refused = path.file_name().unwrap().to_string_lossy().starts_with("refused-");
        assert_eq!(outcome.is_err(), is_refused, "{}: {outcome:?}", path.display());
    }
    let number = |variable: &str| std::env::var(variable).ok().map(|text| text.parse::<u64>().expect(variable));
    let Some(seconds) = number("SPECWRIGHT_FUZZ_SECONDS") else { return };
    let corpus = kept.iter().map(|path| fs::read(path).unwrap()).collect();
    let rng = Rng::with_seed(number("SPECWRIGHT_FUZZ_SEED").unwrap_or(0));
    explore(target, corpus, rng, Duration::from_secs(seconds), &root.join("target/fuzz").join(name));
}

/// An input whose outcome is of a new kind is bred from, which stands in for coverage.
fn explore(target: Target, mut corpus: Vec<Vec<u8>>, mut rng: Rng, budget: Duration, folder: &Path) {
    fs::create_dir_all(folder).unwrap();
    // On disk before it is tried, so that a stack overflow or a hang leaves it behind too.
    let current = folder.join("current");
    let (start, seeds) = (Instant::now(), corpus.len());
    let (mut kinds, mut tried, mut accepted, mut failed, mut slowest) = (HashSet::new(), 0, 0, 0, Duration::ZERO);
    while start.elapsed() < budget && failed < 20 {
        let parents = if rng.bool() { seeds } else { corpus.len() };
        let input = mutate::mutated(&corpus[rng.usize(..parents)], &corpus, &mut rng);
        // Truncating a file makes some file systems flush it.
        let _ = fs::remove_file(&current);
        fs::write(&current, &input).unwrap();
        let began = Instant::now();
        let outcome = attempt(target, &current);
        if began.elapsed() > slowest {
            slowest = began.elapsed();
            fs::write(folder.join("slowest"), &input).unwrap();
        }
        tried += 1;
        let Some(outcome) = outcome else {
            failed += 1;
            fs::write(folder.join(format!("failure-{tried}")), &input).unwrap();
            continue;
        };
        accepted += u64::from(outcome.is_ok());
        if input.len() <= PARENT_BYTES && corpus.len() < CORPUS && kinds.insert(kind(&outcome)) {
            corpus.push(input);
        }
    }
    println!("{tried} inputs, {accepted} accepted, {} kinds of outcome, slowest {slowest:.0?}", kinds.len());
    assert_eq!(failed, 0, "the inputs that failed are in {}", folder.display());
}

/// `None` if the target panics.
fn attempt(target: Target, path: &Path) -> Option<Outcome> {
    let checked =
        || target(path).inspect_err(|error| assert_eq!(error.to_string(), printable_lines(&error.to_string())));
    catch_unwind(checked).ok()
}

/// An error's wording without what it quotes, or how often a result has each sign, roughly.
fn kind(outcome: &Outcome) -> String {
    match outcome {
        Ok(text) => "(<=+*[:\n".chars().map(|sign| (text.matches(sign).count() + 1).ilog2().to_string()).collect(),
        Err(error) => {
            let message = error.to_string();
            let (title, quotes) = (message.lines().next().unwrap_or(""), ['`', '"', '\'']);
            let ends = [title.split(quotes).next(), title.rsplit(quotes).next()];
            ends.into_iter().flatten().flat_map(str::chars).filter(char::is_ascii_alphabetic).collect()
        }
    }
}
