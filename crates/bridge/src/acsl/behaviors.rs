//! A contract that goes by cases of its inputs, as `behavior`s.

use logic::{Facts, Form, Op, Relation, Term};

use super::frames::cases;

/// Showing that they are disjoint takes a proof for each pair.
const MOST_BEHAVIORS: usize = 12;

pub struct Behavior {
    pub assumes: Term,
    pub ensures: Vec<Term>,
}

#[derive(Default)]
pub struct Behaviors {
    /// The lines that hold in every case.
    pub always: Vec<Term>,
    pub cases: Vec<Behavior>,
    /// Whether that is known. A prover must be able to confirm each.
    pub are_complete: bool,
    pub are_disjoint: bool,
}

impl Behaviors {
    /// `ensures` has its guards, and `facts` come from the precondition.
    pub fn of(ensures: &[Term], facts: &Facts, inputs: usize) -> Behaviors {
        let mut found = Behaviors::default();
        for line in ensures {
            let Some(line_cases) = cases_of(line, facts, inputs) else {
                found.always.push(line.clone());
                continue;
            };
            for (assumes, then) in line_cases.into_iter().filter(|(_, then)| !then.is(true)) {
                match found.cases.iter_mut().find(|case| case.assumes == assumes) {
                    Some(case) => case.ensures.push(then),
                    None => found.cases.push(Behavior { assumes, ensures: vec![then] }),
                }
            }
        }
        if !(2..=MOST_BEHAVIORS).contains(&found.cases.len()) {
            return Behaviors { always: ensures.to_vec(), ..Behaviors::default() };
        }
        let tests: Vec<Term> = found.cases.iter().map(|case| case.assumes.clone()).collect();
        Behaviors { are_complete: are_complete(&tests, facts), are_disjoint: are_disjoint(&tests, facts), ..found }
    }
}

/// Tests of the inputs, each with what `line` demands where it passes.
fn cases_of(line: &Term, facts: &Facts, inputs: usize) -> Option<Vec<(Term, Term)>> {
    let either = |test: &Term, then: Term, otherwise: Term| {
        let later = otherwise.operands(Op::Implies).is_none().then(|| cases_of(&otherwise, facts, inputs)).flatten();
        let later = later.unwrap_or_else(|| vec![(Term::bool(true), otherwise)]).into_iter();
        let later = later.map(|(condition, then)| (Term::and([test.negation_normal(false), condition]), then));
        test.within(inputs).then(|| [(test.clone(), then)].into_iter().chain(later).collect())
    };
    match line.form() {
        Form::Apply(Op::Implies, [test, then]) => test.within(inputs).then(|| vec![(test.clone(), then.clone())]),
        Form::Apply(Op::If, [test, x, y]) => either(test, x.clone(), y.clone()),
        Form::Apply(Op::Compare(Relation::Eq), [result, value]) if result.var().is_some() => {
            let [test, x, y] = value.operands(Op::If)? else { return None };
            either(test, result.equals(x), result.equals(y))
        }
        Form::Apply(Op::Or, parts) if parts.len() <= MOST_BEHAVIORS => {
            let split = |part: &Term| {
                let (test, then): (Vec<Term>, Vec<Term>) =
                    part.conjuncts().iter().cloned().partition(|e| e.within(inputs));
                (!test.is_empty() && !then.is_empty()).then(|| (Term::and(test), Term::and(then)))
            };
            let (tests, thens): (Vec<Term>, Vec<Term>) =
                parts.iter().map(split).collect::<Option<Vec<_>>>()?.into_iter().unzip();
            (are_complete(&tests, facts) && are_disjoint(&tests, facts)).then(|| tests.into_iter().zip(thens).collect())
        }
        _ => None,
    }
}

fn is_impossible(e: &Term, facts: &Facts) -> bool {
    cases(&e.negation_normal(true), facts).is_some_and(|cases| cases.is_empty())
}

fn are_complete(tests: &[Term], facts: &Facts) -> bool {
    is_impossible(&Term::and(tests.iter().map(Term::negated)), facts)
}

fn are_disjoint(tests: &[Term], facts: &Facts) -> bool {
    let clash = |at: usize| {
        tests[..at].iter().all(|earlier| is_impossible(&Term::and([earlier.clone(), tests[at].clone()]), facts))
    };
    (0..tests.len()).all(clash)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use syntax::testing::{behavior, theory_of};

    use super::*;

    #[test]
    fn behaviors_mean_what_the_lines_do() {
        let mut rng = Rng::with_seed(1);
        for (line, expected) in [
            ("r == (if x < 0 then 1 else if y < 0 then 2 else 3)", (3, true, true)),
            ("x < 0 ==> r == 1; ensures x < 1 ==> r > 0", (2, false, false)),
            ("x < 0 and r == 1 or x == 0 and r == y or r < 0 and x > 0", (3, true, true)),
            ("x < 0 and r == 1 or x > 0 and r == 2", (0, false, false)),
            ("x <= 0 and r == 1 or x >= 0 and r == 2", (0, false, false)),
            ("if r > 0 then x > 0 else y > 0", (0, false, false)),
        ] {
            let theory = theory_of(&format!("theory t {{ int x, y; out int r; ensures {line}; }}"));
            let found = Behaviors::of(&theory.specification.ensures, &Facts::default(), 2);
            assert_eq!((found.cases.len(), found.are_complete, found.are_disjoint), expected, "{line}");
            let cases = found.cases.into_iter().map(|case| case.assumes.implies(Term::and(case.ensures)));
            let whole = Term::and(cases.chain(found.always));
            for case in (0..300).map(|_| behavior(&theory, &mut rng)) {
                assert_eq!(whole.truth(&case), theory.specification.post().truth(&case), "{line}");
            }
        }
    }
}
