//! The guided strategy on other people's functions: each contract in a folder answers, given only its signature.

use std::collections::HashSet;
use std::path::Path;

use bridge::{Language, SourceFile};
use learn::testing::{Stranger, Trial};
use logic::outputs::allowed_outputs;
use logic::{Specification, Theory};
use session::Settings;
use syntax::Sources;
use walkdir::WalkDir;

use crate::guided::{MOST_QUESTIONS, SEEDS, Tally, print_header};
use crate::measure::{answered, ms, percentile};

const FOLDER: &str = "SPECWRIGHT_CORPUS";
const DRAWN_INPUTS: usize = 400;
const TRIED_INPUTS: usize = 40;

fn contracts(path: &Path) -> Option<Vec<Theory>> {
    let text = syntax::text::decode(&std::fs::read(path).ok()?).ok()?;
    let file = SourceFile::read(Language::of(path)?, path, &text, &[]).ok()?;
    let functions = file.functions().filter(|function| function.has_ensures);
    Some(functions.filter_map(|function| file.theory(function).ok()).collect())
}

/// Whether the contract can stand in for its author: it gives most allowed inputs an output, and none of them two.
fn is_function(theory: &Theory) -> bool {
    let (slots, mut stranger) = (theory.slots(), Stranger::new(0));
    let (pre, post) = (theory.specification.pre(), theory.specification.post().inlined());
    let inputs = (0..DRAWN_INPUTS).map(|_| stranger.behavior(&theory.inputs())).filter(|input| pre.holds(input));
    let counts = inputs.take(TRIED_INPUTS).map(|input| allowed_outputs(&slots, &input, &post, 2).len());
    (1..slots.len()).contains(&theory.input_count())
        && 4 * counts.take_while(|count| *count < 2).sum::<usize>() >= 3 * TRIED_INPUTS
}

fn signature(theory: &Theory) -> Sources {
    Sources::from_text("t.spec", &Theory { specification: Specification::default(), ..theory.clone() }.to_string())
}

pub fn run() {
    let Some(folder) = std::env::var_os(FOLDER) else { return println!("\nSkipped: {FOLDER} names no folder.") };
    let files = WalkDir::new(folder).sort_by_file_name().into_iter().map(|entry| entry.unwrap().into_path());
    let (mut seen, mut tally) = (HashSet::new(), Tally::default());
    let theories = files.filter_map(|path| contracts(&path)).flatten();
    let functions = theories.filter(|theory| seen.insert(theory.specification.lines())).filter(is_function);
    for (theory, seed) in functions.zip(SEEDS.into_iter().cycle()) {
        let settings = Settings { seed, asks_for_examples: true, ..Settings::default() };
        let (pre, post) = (theory.specification.pre(), theory.specification.post());
        let start = || Trial { pre, post, ..Trial::of(&signature(&theory), &settings, "true", "true") };
        let run = answered(start, MOST_QUESTIONS, Trial::reply);
        let (status, answers, longest) = (run.last.status(), run.trial.answers.len(), percentile(&run.waits, 100));
        eprintln!("{}: {status} after {answers} answers, longest wait {}", theory.name, ms(longest));
        tally.add(&run);
    }
    print_header("Theories", "Strategy");
    tally.print("Signatures in the folder", "guided");
}
