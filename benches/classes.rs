//! Finding every satisfiable class, beside the paper's loop over all valuations.

use std::rc::Rc;

use learn::testing::{Trial, exhaustive};
use logic::Term;
use paper::Problem;
use paper::exhaustive::{Enumeration, Scope};
use paper::simplify::Cube;
use smt::{Cancel, Outcome, Solver};
use syntax::Sources;
use syntax::testing::formula_of;

use crate::measure::{answered, header, ms, row, timed};

/// Clauses for a search. The first twelve are enough for `SEARCH`.
const CLAUSES: [&str; 20] = [
    "0 <= left",
    "left <= right",
    "right < a.size",
    "rv == -1",
    "left <= rv",
    "rv <= right",
    "a[rv] == e",
    "a[left] == e",
    "0 <= right",
    "left < a.size",
    "0 <= rv",
    "rv < a.size",
    "right <= left",
    "rv <= left",
    "right <= rv",
    "a[right] == e",
    "left <= a.size",
    "right <= a.size",
    "a[left] <= e",
    "e <= a[right]",
];
const SEARCH: &str =
    "0 <= left <= right < a.size and (if rv == -1 then not (a[left] == e) else left <= rv <= right and a[rv] == e)";

fn sources(clauses: usize) -> Sources {
    let vocabulary = CLAUSES[..clauses].join("; ");
    Sources::from_text(
        "t.spec",
        &format!("theory t {{ int[] a; int left, right, e, rv; vocabulary {{ {vocabulary}; }} }}"),
    )
}

pub fn trial(clauses: usize) -> Trial {
    Trial::of(&sources(clauses), &exhaustive(), "true", SEARCH)
}

/// Every valuation in turn, but none that extends a core. Gives the satisfiable ones.
pub fn papers_loop(clauses: &[Term], mut find: impl FnMut(&[Term]) -> Outcome) -> Vec<Cube> {
    let (mut classes, mut cores) = (Vec::new(), Vec::<(u32, u32)>::new());
    for bits in 0..1u32 << clauses.len() {
        if cores.iter().rev().any(|(fixed, truths)| bits & fixed == *truths) {
            continue;
        }
        let valuation = Cube::new(clauses.len(), (0..clauses.len()).map(|at| (at, bits >> at & 1 == 1)));
        match find(&valuation.parts(clauses)) {
            Outcome::Found(_) => classes.push(valuation),
            Outcome::None { core, .. } => {
                let fixed = core.iter().map(|at| 1 << at).sum();
                cores.push((fixed, bits & fixed));
            }
            Outcome::Unknown(reason) => panic!("{reason}"),
        }
    }
    classes
}

pub fn enumeration(scope: Scope, is_sampled: bool) -> Enumeration {
    let mut enumeration = Enumeration::new(scope);
    if is_sampled {
        enumeration.sample();
    }
    while enumeration.seek(&[]).unwrap() {}
    enumeration
}

pub fn run() {
    header(&["Clauses", "Classes", "Method", "Calls", "Calls a class", "Calls / loop's", "Time", "Time / loop's"]);
    let mut shrinking = Vec::new();
    for count in [12, 16, 20] {
        let scope = || {
            let problem = Rc::new(Problem::new(&sources(count), &exhaustive(), Cancel::default()).unwrap());
            Scope {
                clauses: problem.theory.vocabulary.clone(),
                width: problem.slots.len(),
                domain: Term::bool(true),
                problem,
            }
        };
        let Scope { problem, clauses, .. } = scope();
        let mut solver = Solver::new(&problem.slots, &problem.work);
        // One call decides a valuation. The cap changes no class, and keeps Z3 from picking arrays too long to read.
        solver.assert(formula_of(&problem.theory, "a.size <= 100"));
        let (classes, loop_time) = timed(|| papers_loop(&clauses, |parts| solver.find_unbounded(parts)).len());
        let loop_calls = problem.work.statistics.get().calls;
        let show = |method: &str, calls: u64, time: std::time::Duration| {
            let ratios =
                [calls as f64 / classes as f64, calls as f64 / loop_calls as f64, time.div_duration_f64(loop_time)];
            let [each, of_calls, of_time] = ratios.map(|ratio| format!("{ratio:.2}"));
            row(&[&count, &classes, &method, &calls, &each, &of_calls, &ms(time), &of_time]);
        };
        show("the paper's loop", loop_calls, loop_time);
        for (method, is_sampled) in [("ours, Z3 alone", false), ("ours", true)] {
            let (mut enumeration, time) = timed(|| enumeration(scope(), is_sampled));
            assert_eq!(enumeration.classes.len(), classes);
            let calls = |enumeration: &Enumeration| enumeration.scope.problem.work.statistics.get().calls;
            let before = calls(&enumeration);
            show(method, before, time);
            if is_sampled {
                let ((), time) = timed(|| (0..classes).for_each(|class| drop(enumeration.small_witness(class))));
                shrinking.push((count, classes, calls(&enumeration) - before, time));
            }
        }
    }
    header(&["Clauses", "Shrinking: calls", "Shrinking: time", "Whole session: calls", "Calls a class"]);
    for (count, classes, calls, time) in shrinking {
        let session = answered(|| trial(count), usize::MAX, Trial::reply).last.view.solver.calls;
        row(&[&count, &calls, &ms(time), &session, &format!("{:.2}", session as f64 / classes as f64)]);
    }
}
