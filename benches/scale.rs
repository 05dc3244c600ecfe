//! The exhaustive strategy with many clauses and many answers.

use fastrand::Rng;
use learn::testing::{Trial, exhaustive};
use logic::{Behavior, Value};
use session::{Ask, Question};

use crate::measure::{Run, answered, header, ms, percentile, row, timed};

const INTEGERS: usize = 21;
/// The answers whose waits are measured.
const LAST: usize = 100;

/// Comparisons among the integers, the nearest first. Twenty of them make a million classes.
fn trial(clauses: usize) -> Trial {
    let names: Vec<String> = (0..INTEGERS).map(|at| format!("x{at}")).collect();
    let pairs = (1..INTEGERS).flat_map(|gap| (gap..INTEGERS).map(move |at| format!("x{} < x{at};", at - gap)));
    let body = format!("int {}; vocabulary {{ {} }}", names.join(", "), pairs.take(clauses).collect::<String>());
    Trial::new(&body, &exhaustive(), "true", "x0 < x1 and x2 < x3 or x4 < x5 and x6 >= x7")
}

/// A session that is `LAST` answers short of `answers`. The earlier ones are about random behaviors, to save time.
fn nearly(clauses: usize, answers: usize) -> Trial {
    let (mut trial, mut rng) = (trial(clauses), Rng::with_seed(0));
    while trial.answers.len() + LAST < answers {
        let behavior = Behavior((0..INTEGERS).map(|_| Value::int(rng.i64(0..100))).collect());
        trial.answers.push(trial.reply(&Question::new(Ask::Verdict, behavior)));
    }
    trial
}

pub fn run() {
    header(&["Clauses", "Answers", "Open", "Median wait", "95% of waits", "Undo"]);
    for (clauses, answers) in [20, 200].into_iter().flat_map(|clauses| [LAST, 250, 2_500].map(|n| (clauses, n))) {
        let Run { trial: done, waits, .. } = answered(|| nearly(clauses, answers), answers, Trial::reply);
        assert_eq!(done.answers.len(), answers);
        // A new engine, so that the undo finds no remembered step.
        let (mut opened, open) = timed(|| {
            let mut opened = Trial { answers: done.answers, ..trial(clauses) };
            opened.question();
            opened
        });
        opened.answers.pop();
        let (_, undo) = timed(|| opened.question());
        let [open, median, most, undo] = [open, percentile(&waits[1..], 50), percentile(&waits[1..], 95), undo].map(ms);
        row(&[&clauses, &answers, &open, &median, &most, &undo]);
    }
}
