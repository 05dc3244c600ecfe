//! The exhaustive strategy with ten times the usual clauses, and ten times the usual answers.

use specwright::internals::construct::testing::{Trial, exhaustive};

use crate::measure::{Run, answered, header, ms, percentile, row, timed};

/// Comparisons among 21 integers, the nearest first. Twenty of them make a million classes.
fn trial(clauses: usize) -> Trial {
    let names: Vec<String> = (0..21).map(|at| format!("x{at}")).collect();
    let pairs = (1..21).flat_map(|gap| (gap..21).map(move |at| format!("x{} < x{at};", at - gap)));
    let body = format!("int {}; vocabulary {{ {} }}", names.join(", "), pairs.take(clauses).collect::<String>());
    Trial::new(&body, &exhaustive(), "true", "x0 < x1 and x2 < x3 or x4 < x5 and x6 >= x7")
}

pub fn run() {
    header(&["Clauses", "Answers", "First wait", "Median of the last 100 waits", "Their longest", "Open", "Undo"]);
    for (clauses, answers) in [(20, 250), (20, 2_500), (200, 250), (200, 2_500)] {
        let Run { trial: done, waits, .. } = answered(|| trial(clauses), answers, Trial::reply);
        assert_eq!(done.answers.len(), answers);
        // A new engine, so that the undo finds no remembered step.
        let (mut opened, open) = timed(|| {
            let mut opened = Trial { answers: done.answers, ..trial(clauses) };
            opened.question();
            opened
        });
        opened.answers.pop();
        let (_, undo) = timed(|| opened.question());
        let recent = &waits[waits.len() - 100..];
        let times = [waits[0], percentile(recent, 50), percentile(recent, 100), open, undo].map(ms);
        row(&[&clauses, &answers, &times[0], &times[1], &times[2], &times[3], &times[4]]);
    }
}
