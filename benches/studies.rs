//! The case studies, built afresh from the theories in their recordings. The recorded results answer.

use std::path::Path;
use std::time::Duration;

use learn::Engine;
use learn::testing::Trial;
use session::Session;
use smt::Cancel;

use crate::examples::{entries, repository};
use crate::measure::{answered, header, ms, percentile, row};

struct Level {
    name: String,
    questions: usize,
    waits: Vec<Duration>,
}

fn name(path: &Path) -> String {
    path.file_stem().unwrap().display().to_string()
}

fn built(recording: &Path) -> Level {
    let session = Session::read(recording).unwrap();
    let intent = session.result().expect("a recorded result").unwrap().specification;
    let start = || {
        let engine = Engine::new(session.sources(), session.settings(), Cancel::default()).unwrap();
        Trial { engine, answers: Vec::new(), pre: intent.pre(), post: intent.post() }
    };
    let mut run = answered(start, usize::MAX, Trial::reply);
    run.trial.rebuild();
    Level { name: name(recording), questions: run.trial.answers.len(), waits: run.waits }
}

fn show(study: &str, levels: &[Level]) {
    let questions = || levels.iter().map(|level| level.questions);
    let waits: Vec<Duration> = levels.iter().flat_map(|level| level.waits.clone()).collect();
    let slowest = levels.iter().max_by_key(|level| level.waits.iter().max()).unwrap();
    let [median, most, longest] = [50, 95, 100].map(|percent| ms(percentile(&waits, percent)));
    let longest = format!("{longest} (`{}`)", slowest.name);
    row(&[&study, &levels.len(), &questions().sum::<usize>(), &questions().max().unwrap(), &median, &most, &longest]);
}

pub fn run() {
    header(&["Study", "Levels", "Questions", "Most in a level", "Median wait", "95% of waits", "Longest"]);
    let mut all = Vec::new();
    for study in entries(&repository().join("sessions/studies")) {
        let levels: Vec<Level> = entries(&study).iter().map(|recording| built(recording)).collect();
        show(&name(&study), &levels);
        all.extend(levels);
    }
    show("all", &all);
}
