//! The exhaustive strategy on the three sample inputs of the paper.

use std::time::Duration;

use learn::testing::{Trial, exhaustive};
use paper::vocabulary::Vocabulary;
use session::{Answer, Question};
use smt::Work;
use syntax::testing::formula_of;

use crate::classes;
use crate::examples::example;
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
    Trial::of(&example(name), &exhaustive(), "true", intent)
}

/// A "no" for a bound that is out of place names that bound as its reason, as the paper's users did.
fn with_reason(trial: &Trial, question: &Question) -> Answer {
    let reasons: [(&str, &[&str]); 3] =
        [("left < 0", &["left"]), ("left > right", &["left", "right"]), ("right >= a.size", &["right", "a.size"])];
    let broken = reasons.iter().find(|(test, _)| formula_of(trial.engine.theory(), test).holds(&question.behavior));
    Answer {
        because: broken.iter().flat_map(|(_, parts)| *parts).map(|part| part.to_string()).collect(),
        ..trial.reply(question)
    }
}

/// The same, with the clause that the bound breaks.
fn with_clause(trial: &Trial, question: &Question) -> Answer {
    let claims = ["not (0 <= left)", "not (left <= right)", "not (right < a.size)"];
    let broken = claims.into_iter().find(|claim| formula_of(trial.engine.theory(), claim).holds(&question.behavior));
    Answer { clauses: broken.into_iter().map(String::from).collect(), ..trial.reply(question) }
}

pub fn run() {
    header(&["Example", "Reasons", "Clauses", "Questions", "Solver calls", "First wait", "95% of later", "Longest"]);
    let mut all = Vec::<Duration>::new();
    let mut show = |name: &str, reasons: &str, Run { mut trial, last, waits }: Run| {
        trial.rebuild();
        let clauses = Vocabulary::of(trial.engine.theory(), &Work::default()).unwrap().clauses.len();
        all.extend(waits.iter().filter(|_| name.starts_with("paper/")));
        let [first, most, longest] = [waits[0], percentile(&waits[1..], 95), percentile(&waits, 100)].map(ms);
        row(&[&name, &reasons, &clauses, &trial.answers.len(), &last.view.solver.calls, &first, &most, &longest]);
    };
    for (name, intent) in intents() {
        show(name, "none", answered(|| trial(name, &intent), usize::MAX, Trial::reply));
        if intent.starts_with(IN_BOUNDS) {
            show(name, "values", answered(|| trial(name, &intent), usize::MAX, with_reason));
            show(name, "clauses", answered(|| trial(name, &intent), usize::MAX, with_clause));
        }
    }
    show("20 given clauses", "none", answered(|| classes::trial(20), usize::MAX, Trial::reply));
    println!("\nOf all {} waits on the paper's examples, 95% are within {}.", all.len(), ms(percentile(&all, 95)));
}
