use std::cell::Cell;

use fastrand::Rng;
use logic::{Behavior, Term, Theory};
use proptest::prelude::*;
use syntax::testing::{
    Generator, behavior, check, every_sort_theory, formula_of, formulas, is_quick, sample_theory, theory_of,
};

use crate::layer::{Layer, Reply};
use crate::*;

fn pinned(theory: &Theory, behavior: &Behavior) -> Term {
    let is = |term: Term, value: &logic::Value| term.equals(Term::literal(value.clone(), term.sort()));
    Term::and(theory.slots().iter().zip(&behavior.0).flat_map(|(var, value)| match var.sort.is_number_array() {
        true => {
            let cells = (0..).zip(value.cells()).map(|(at, cell)| is(var.term().cell(Term::int(at)), cell));
            cells.chain([var.term().size().equals(Term::int(value.cells().len() as i64))]).collect()
        }
        false => vec![is(var.term(), value)],
    }))
}

/// Z3 is asked for the formula and for its negation. A behavior that is cut has neither, and no other may lack both.
#[test]
fn the_evaluator_agrees_with_z3_on_every_sort() {
    let (theory, decided) = (every_sort_theory(), Cell::new(0));
    check(600, (formulas(&theory, 3), any::<u64>()), |(formula, seed)| {
        let behavior = behavior(&theory, &mut Rng::with_seed(seed));
        let Some(truth) = is_quick(&formula, &behavior).then(|| formula.holds(&behavior)) else { return Ok(()) };
        let mut layer = Layer::new(&theory.slots(), Some(4), 3, &Work::default());
        let mut ask = |truth| layer.check(&[], &[pinned(&theory, &behavior), formula.signed(truth)], &[]);
        prop_assert!(
            !matches!(ask(!truth), Reply::Model(_)),
            "Z3 finds it {} on {}",
            !truth,
            theory.describe(&behavior)
        );
        match ask(truth) {
            Reply::Model(witness) => {
                prop_assert_eq!(witness.behavior, behavior);
                decided.set(decided.get() + 1);
            }
            Reply::Unsat { is_cut, .. } => {
                prop_assert!(is_cut, "Z3 finds no verdict on {}", theory.describe(&behavior))
            }
            Reply::Unknown(_) => {}
        }
        Ok(())
    });
    assert!(decided.get() > 480, "{}", decided.get());
}

#[test]
fn a_witness_keeps_to_its_sorts() {
    let theory = theory_of("theory t { char c; string s; u8 b; nat[] a; set<string> t; map<int, i8> m; }");
    let find = |text| Solver::new(&theory.slots(), &Work::default()).find(&[formula_of(&theory, text)]);
    for impossible in ["c < 0", "c == 0xD800", "s[0] > 0x10FFFF", "b > 255", "a[1] < 0", "m[3] < -128"] {
        assert!(matches!(find(impossible), Outcome::None { .. }), "{impossible}");
    }
    let witness = find("t.size == 3 and m.size == 2 and s in t and s.size == 2").behavior().unwrap();
    assert_eq!(theory.strict_misfit(&witness), None);
}

#[test]
fn recursion_is_unrolled_to_a_stated_depth() {
    let theory = theory_of(
        "def fib(nat n): nat = if n < 2 then n else fib(n - 1) + fib(n - 2); theory t { nat n; ensures fib(n) > 0; }",
    );
    let find = |text| Solver::new(&theory.slots(), &Work::default()).find(&[formula_of(&theory, text)]);
    assert_eq!(theory.describe(&find("fib(n) == 8").behavior().unwrap()), "n = 6");
    assert!(matches!(find("fib(n) == 6765"), Outcome::None { up_to: Some(DEFAULT_BOUND), is_cut: true, .. }));
    assert!(matches!(find("n == fib(20) and n > 6765"), Outcome::None { up_to: None, .. }));
}

#[test]
fn the_evaluator_agrees_with_z3() {
    let (theory, mut rng) = (sample_theory(), Rng::with_seed(4));
    let generator = Generator::first_release(&theory);
    for size_bound in [Some(4), None] {
        let mut layer = Layer::new(&theory.slots(), size_bound, 10, &Work::default());
        let mut decided = 0;
        for _ in 0..250 {
            let (formula, behavior) = (generator.formula(&mut rng, 3), behavior(&theory, &mut rng));
            let z3_says = match layer.check(&[], &[pinned(&theory, &behavior), formula.clone()], &[]) {
                Reply::Model(_) => true,
                Reply::Unsat { .. } => false,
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
        assert!(found.map(|cause| cause.to_string()).unwrap_or_default().contains(cause.unwrap_or("")), "{clause}");
    }
}
