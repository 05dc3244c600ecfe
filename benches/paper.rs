//! The exhaustive strategy on the three sample inputs of the paper.

use specwright::internals::construct::testing::{Trial, exhaustive};
use specwright::internals::shipped;

use crate::measure::{Run, answered, header, ms, percentile, row};

const IN_BOUNDS: &str = "0 <= left <= right < a.size";

/// Each shipped example, and the intent that answers its questions.
pub fn intents() -> [(&'static str, String); 4] {
    let eina = format!("{IN_BOUNDS} and (exists k in left..=right: a[k] == e)");
    let search = "if rv == -1 then not eina(a, left, right, e) else left <= rv <= right and a[rv] == e";
    [
        ("eina", eina.clone()),
        ("paper/eina", eina),
        ("paper/not-sorted", "exists k in 1..a.size: a[k - 1] > a[k]".into()),
        ("paper/ls-post", format!("{IN_BOUNDS} and ({search})")),
    ]
}

pub fn trial(name: &str, intent: &str) -> Trial {
    Trial::of(&shipped::example(name).expect("a shipped example"), &exhaustive(), "true", intent)
}

pub fn run() {
    header(&["Example", "Status", "Questions", "Solver calls", "First wait", "95% of waits", "Longest"]);
    for (name, intent) in intents() {
        let Run { mut trial, last, waits } = answered(|| trial(name, &intent), 2_000, Trial::reply);
        trial.rebuild();
        let [first, most, longest] = [waits[0], percentile(&waits, 95), percentile(&waits, 100)].map(ms);
        row(&[&name, &last.status(), &trial.answers.len(), &last.view.solver.calls, &first, &most, &longest]);
    }
}
