//! The guided strategy beside the exhaustive one, and audits.

use std::time::Duration;

use fastrand::Rng;
use learn::testing::{Trial, exhaustive};
use logic::{Specification, Theory};
use session::{Settings, Task};
use syntax::Sources;
use syntax::testing::theory_of;

use crate::analysis::{DRAFTS, theory};
use crate::examples::example;
use crate::measure::{Run, answered, header, ms, peak_megabytes, percentile, row};

pub const SEEDS: [u64; 3] = [1001, 1002, 1003];
/// A person gives up long before this.
pub const MOST_QUESTIONS: usize = 150;

/// A theory, and the precondition and postcondition that answer its questions.
struct Intent(Sources, String, String);

impl Intent {
    fn behind(draft: &Theory, meant: &Specification) -> Intent {
        Intent(
            Sources::from_text("t.spec", &draft.to_string()),
            meant.pre().inlined().to_string(),
            meant.post().inlined().to_string(),
        )
    }

    fn run(&self, settings: &Settings) -> Run {
        answered(|| Trial::of(&self.0, settings, &self.1, &self.2), MOST_QUESTIONS, Trial::reply)
    }
}

/// The headings of functions.spec after its first comment, each with its theories.
fn functions() -> impl Iterator<Item = (String, Vec<Intent>)> {
    let bare = |line: &str| {
        let meant = theory_of(line);
        Intent::behind(&Theory { specification: Specification::default(), ..meant.clone() }, &meant.specification)
    };
    include_str!("functions.spec").split("\n\n// ").skip(1).filter_map(|group| group.split_once('\n')).map(
        move |(heading, lines)| (format!("Signatures: {}", heading.to_lowercase()), lines.lines().map(bare).collect()),
    )
}

fn from_the_paper() -> Vec<Intent> {
    let intents = crate::samples::intents().into_iter().filter(|(name, _)| name.starts_with("paper/"));
    intents.map(|(name, post)| Intent(example(name), "true".into(), post)).collect()
}

/// Two or three cases of two or three literals, which owe nothing to the guided strategy's idea of what is likely.
fn random_targets() -> Vec<Intent> {
    let clauses = ["x < y", "y < z", "x == z", "x > 0", "y % 2 == 0", "z < 3", "p"];
    let text = format!("theory t {{ int x, y, z; bool p; vocabulary {{ {}; }} }}", clauses.join("; "));
    let mut rng = Rng::with_seed(1);
    let mut target = |cases: usize| {
        let mut case = |_| {
            let size = rng.usize(2..=3);
            let chosen = rng.choose_multiple(clauses, size).into_iter();
            chosen
                .map(|clause| format!("{}({clause})", if rng.bool() { "" } else { "not " }))
                .collect::<Vec<_>>()
                .join(" and ")
        };
        (0..cases).map(&mut case).collect::<Vec<_>>().join(" or ")
    };
    (0..20).map(|at| Intent(Sources::from_text("t.spec", &text), "true".into(), target(2 + at % 2))).collect()
}

#[derive(Default)]
pub struct Tally {
    runs: usize,
    wrong_yet_finished: usize,
    /// Of the runs that ended right.
    questions: Vec<usize>,
    waits: Vec<Duration>,
}

impl Tally {
    pub fn add(&mut self, Run { trial, last, waits }: &Run) {
        self.runs += 1;
        self.waits.extend(waits);
        match last.status().is_finished().then(|| trial.mistake(last)) {
            Some(None) => self.questions.push(trial.answers.len()),
            Some(Some(mistake)) => {
                eprintln!("wrong yet {}: {mistake}", last.status());
                self.wrong_yet_finished += 1;
            }
            None => {}
        }
    }

    pub fn print(&self, first: &str, second: &str) {
        let right = format!("{} of {}", self.questions.len(), self.runs);
        let questions = if self.questions.is_empty() { "".into() } else { percentile(&self.questions, 50).to_string() };
        let [most, longest] = [95, 100].map(|percent| ms(percentile(&self.waits, percent)));
        row(&[&first, &second, &right, &self.wrong_yet_finished, &questions, &most, &longest]);
    }
}

pub fn print_header(first: &str, second: &str) {
    header(&[first, second, "Right", "Wrong yet finished", "Median questions", "95% of waits", "Longest"]);
}

fn groups() -> Vec<(String, Vec<Intent>)> {
    let given =
        [("The paper's grammars".into(), from_the_paper()), ("Random targets, 7 clauses".into(), random_targets())];
    functions().chain(given).collect()
}

/// Each theory has one run, and the seeds take turns.
pub fn run() {
    print_header("Theories", "Strategy");
    for (name, intents) in groups() {
        let mut tally = Tally::default();
        for (intent, seed) in intents.iter().zip(SEEDS.into_iter().cycle()) {
            tally.add(&intent.run(&Settings { seed, asks_for_examples: true, ..Settings::default() }));
        }
        tally.print(&name, "guided");
    }
    println!(
        "\nPeak memory: {}",
        peak_megabytes(std::process::id()).map_or("unknown".into(), |peak| format!("{peak} MB"))
    );
}

pub fn exhaustively() {
    print_header("Theories", "Strategy");
    // From a bare signature it has only a few coarse clauses, and hands over to the guided strategy.
    for (name, intents) in groups().into_iter().filter(|(name, _)| !name.starts_with("Signatures")) {
        let mut tally = Tally::default();
        intents.iter().for_each(|intent| tally.add(&intent.run(&exhaustive())));
        tally.print(&name, "exhaustive");
    }
}

pub fn audits() {
    print_header("Drafts", "Median questions to refute");
    for (name, is_flawed) in [("Flawed", true), ("Right", false)] {
        let (mut tally, mut refutations) = (Tally::default(), Vec::new());
        for ([_, variables, draft, meant], seed) in DRAFTS.into_iter().zip(SEEDS.into_iter().cycle()) {
            let intent = Intent::behind(
                &theory(variables, if is_flawed { draft } else { meant }),
                &theory(variables, meant).specification,
            );
            let run = intent.run(&Settings { task: Task::Audit, seed, asks_for_examples: true, ..Settings::default() });
            let first = run.last.view.audit.as_ref().and_then(|audit| audit.contradictions.first());
            refutations.extend(first.map(|(answer, _)| answer + 1));
            tally.add(&run);
        }
        let median = format!("{}, in {} runs", percentile(&refutations, 50), refutations.len());
        tally.print(name, if refutations.is_empty() { "never refuted" } else { &median });
    }
}
