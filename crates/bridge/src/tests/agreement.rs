//! Calls of exported functions, and what the evaluator says of each.

use fastrand::Rng;
use logic::{Behavior, Term, Theory, Value, Var};
use syntax::testing::{behavior, is_quick};

use super::exported;
use crate::Format;

/// A call of an exported function, and the evaluator's verdict on it.
pub struct Call {
    /// Which of the theory's exported functions.
    pub function: usize,
    pub arguments: Vec<(Var, Value)>,
    pub formula: Term,
    pub expected: bool,
}

pub struct Case {
    pub theory: Theory,
    pub calls: Vec<Call>,
}

/// Leaves out a call on which the evaluator has no verdict.
pub fn calls_on(theory: &Theory, behavior: &Behavior) -> Vec<Call> {
    let (pre, post) = (theory.specification.pre(), theory.specification.post());
    let functions = match theory.is_contract() {
        true => vec![(theory.inputs(), pre), (theory.slots(), post)],
        false => vec![(theory.slots(), Term::and([pre, post]))],
    };
    let call = |(function, (parameters, formula)): (usize, (Vec<Var>, Term))| {
        let arguments = parameters.into_iter().zip(behavior.0.iter().cloned()).collect();
        Some(Call { function, arguments, expected: formula.truth(behavior)?, formula })
    };
    functions.into_iter().enumerate().filter_map(call).collect()
}

/// Calls on so many small `behaviors` of each theory, but for those that would take long.
pub fn cases(theories: impl IntoIterator<Item = Theory>, behaviors: usize) -> Vec<Case> {
    let mut rng = Rng::with_seed(7);
    let mut drawn = |theory: &Theory| {
        let mut behavior = behavior(theory, &mut rng);
        for var in theory.slots().iter().filter(|var| var.sort.is_text()) {
            let mut letter = |_: &_, _: &_| (rng.choice([' ', 'a', 'A', 'b', 'é']).unwrap() as i64).into();
            behavior.0[var.slot] = behavior.0[var.slot].map_numbers(&var.sort, &mut letter);
        }
        let mut calls = calls_on(theory, &behavior);
        calls.retain(|call| is_quick(&call.formula, &behavior));
        calls
    };
    let case = |theory| Case { calls: (0..behaviors).flat_map(|_| drawn(&theory)).collect(), theory };
    let cases: Vec<Case> = theories.into_iter().map(case).collect();
    let count = |verdict| cases.iter().flat_map(|case| &case.calls).filter(|call| call.expected == verdict).count();
    assert!(count(true).min(count(false)) * 5 > cases.len() * behaviors, "too few calls have one of the verdicts");
    cases
}

/// The names of the exported functions: the last that `text` defines with `keyword`.
pub fn exported_names<'t>(theory: &Theory, text: &'t str, keyword: &str) -> Vec<&'t str> {
    let mut names: Vec<&str> =
        text.lines().filter_map(|line| line.strip_prefix(keyword)?.split(['(', ' ']).next()).collect();
    names.split_off(names.len() - if theory.is_contract() { 2 } else { 1 })
}

/// `verdicts` has one line for each call, which must be the evaluator's unless `is_also_right`.
pub fn assert_agrees(cases: &[Case], verdicts: &str, format: Format, is_also_right: fn(&Call, &str) -> bool) {
    let mut verdicts = verdicts.lines();
    for Case { theory, calls } in cases {
        for call in calls {
            let verdict = verdicts.next().unwrap_or("nothing").to_lowercase();
            assert!(
                verdict == call.expected.to_string() || is_also_right(call, &verdict),
                "{verdict} for `{}` on {:?}\n{}",
                call.formula,
                call.arguments.iter().map(|(var, value)| (&var.name, value)).collect::<Vec<_>>(),
                exported(theory, format)
            );
        }
    }
    assert_eq!(verdicts.next(), None);
}
