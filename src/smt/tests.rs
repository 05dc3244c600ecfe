use fastrand::Rng;

use super::layer::{Layer, Reply};
use super::*;
use crate::language::arbitrary::{Generator, behavior, formula_of, sample_theory, theory_of};
use crate::language::{Behavior, Expr, Relation, Theory, Value};

fn pinned(theory: &Theory, behavior: &Behavior) -> Expr {
    let is = |term: Expr, value| term.compare(Relation::Eq, Expr::Int(value));
    Expr::and(theory.slots().into_iter().zip(behavior.0.clone()).map(|(var, value)| match value {
        Value::Bool(b) => Expr::Var(var).signed(b),
        Value::Int(n) => is(Expr::Var(var), n),
        Value::Array(cells) => {
            let size = is(Expr::Size(var.clone()), (cells.len() as i64).into());
            Expr::and((0..).zip(cells).map(|(at, n)| is(Expr::cell(&var, Expr::int(at)), n)).chain([size]))
        }
    }))
}

#[test]
fn the_evaluator_agrees_with_z3() {
    let (theory, mut rng) = (sample_theory(), Rng::with_seed(4));
    for size_bound in [Some(3), None] {
        let mut layer = Layer::new(&theory.slots(), size_bound, 10, &Work::default());
        let mut decided = 0;
        for _ in 0..250 {
            let (formula, behavior) = (Generator::new(&theory, &mut rng).formula(3), behavior(&theory, &mut rng));
            let z3_says = match layer.check(&[], &[pinned(&theory, &behavior), formula.clone()], &[]) {
                Reply::Model(_) => true,
                Reply::Unsat(_) => false,
                Reply::Unknown(_) => continue,
            };
            decided += 1;
            assert_eq!(formula.truth(&behavior), Some(z3_says), "{formula} on {}", theory.describe(&behavior));
        }
        assert!(decided > 120, "{decided}");
    }
}

fn outcome(work: &Work, formulas: &[&str]) -> Outcome {
    let theory = theory_of("theory t { int[] a, b; int x, y, z; }");
    Solver::new(&theory.slots(), work).find(&formulas.iter().map(|text| formula_of(&theory, text)).collect::<Vec<_>>())
}

#[test]
fn a_bounded_no_is_never_given_as_unbounded() {
    let long = ["sum(a) == 9", "forall i in 0..a.size: a[i] == 1"];
    assert!(matches!(outcome(&Work::default(), &long), Outcome::None { up_to: Some(DEFAULT_BOUND), .. }));
    assert!(matches!(outcome(&Work { bound: 9, ..Work::default() }, &long), Outcome::Found(_)));
}

#[test]
fn arrays_of_any_size_are_decided_with_and_without_quantifiers() {
    for quantifier_free in [false, true] {
        let work = Work { quantifier_free, ..Work::default() };
        let clash = ["forall i in 0..a.size: a[i] < x", "exists i in y..=z: a[i] == x"];
        assert!(matches!(outcome(&work, &clash), Outcome::None { up_to: None, .. }));
        let long =
            outcome(&work, &["a.size == 20", "forall i in 0..a.size: a[i] > 5", "exists i in 0..a.size: a[i] == 9"]);
        assert_eq!(long.behavior().map(|behavior| behavior.longest_array()), Some(20));
    }
}

#[test]
fn a_core_names_the_assumptions_that_clash() {
    let Outcome::None { core, .. } = outcome(&Work::default(), &["x < y", "z == 1", "y < x"]) else { panic!() };
    assert_eq!(core, [0, 2]);
}

#[test]
fn unknown_is_not_unsat() {
    let cubes = ["x * x * x + y * y * y == z * z * z", "x > 0 and y > 0"];
    let theory = theory_of("theory t { int x, y, z; }");
    let mut solver = Solver::hasty(&theory.slots(), &Work::default());
    assert!(matches!(solver.find(&cubes.map(|text| formula_of(&theory, text))), Outcome::Unknown(_)));
}

#[test]
fn clauses_outside_the_fragment_are_named() {
    let theory = sample_theory();
    for (clause, cause) in [
        ("exists i in x..=y: a[i] == 1", None),
        ("forall i in 0..a.size, j in i..a.size: a[i] <= a[j]", None),
        ("forall i in 0..a.size - 1: a[i] <= a[i + 1]", Some("computes an index")),
        ("forall i in 0..a.size: has(b, a[i])", Some("alternate")),
        ("forall i in 0..a.size: a[i] + i == 0", Some("as a value")),
        ("perm(a, b)", Some("whole array")),
    ] {
        let found = outside_fragment(&formula_of(&theory, clause));
        assert_eq!(found.is_some(), cause.is_some(), "{clause}: {found:?}");
        assert!(found.unwrap_or_default().contains(cause.unwrap_or("")), "{clause}");
    }
}
