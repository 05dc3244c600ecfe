use fastrand::Rng;
use logic::{Behavior, Facts, Term, Value};
use proptest::collection::vec;
use proptest::prelude::*;
use syntax::testing::{Generator, behavior, check, formula_of, sample_theory, theory_of};

use super::*;
use logic::rewrite::tidy;

#[test]
fn a_random_table_keeps_its_meaning() {
    let theory = theory_of("theory t { bool p, q, r, s, t, u; }");
    let clauses: Vec<Term> = theory.slots().into_iter().map(|var| var.term()).collect();
    // For each row: 0 is off, 1 is on and 2 is a don't-care.
    check(60, vec(0..3_usize, 64), |sides| {
        let truths = |row: usize| (0..6).map(move |at| row >> at & 1 == 1);
        let rows = |side| {
            (0..64)
                .filter(|row| sides[*row] == side)
                .map(|row| Cube::new(6, truths(row).enumerate()))
                .collect::<Vec<_>>()
        };
        let formula = tidy(&Term::and(shortest(&rows(1), &rows(0), &clauses, 3)), &Facts::default());
        for row in (0..64).filter(|row| sides[*row] < 2) {
            let behavior = Behavior(truths(row).map(Value::Bool).collect());
            prop_assert_eq!(formula.holds(&behavior), sides[row] == 1, "{}", formula);
        }
        Ok(())
    });
}

#[test]
fn dont_cares_shorten_the_cover() {
    let row = |truths: [bool; 3]| Cube::new(3, truths.into_iter().enumerate());
    let cover = minimise(&[row([true, true, false]), row([true, false, true])], &[row([false, true, true])], &[10; 3]);
    assert_eq!(cover, [Cube::new(3, [(0, true)])]);
}

#[test]
fn a_cover_is_no_longer_than_the_formula_that_made_its_table() {
    let mut rng = Rng::with_seed(11);
    let length = |cover: &[Cube]| cover.iter().flat_map(Cube::literals).count();
    for _ in 0..10 {
        let mut cube = |size| Cube::new(12, rng.choose_multiple(0..12, size).into_iter().map(|at| (at, rng.bool())));
        let target: Vec<Cube> = (0..8).map(|at| cube(3 + at % 3)).collect();
        let (on, off): (Vec<Cube>, Vec<Cube>) =
            (0..1_000).map(|_| cube(12)).partition(|row| target.iter().any(|cube| cube.covers(row)));
        let cover = minimise(&on, &off, &[100; 12]);
        let is_covered = |row: &Cube| cover.iter().any(|cube| cube.covers(row));
        assert!(on.iter().all(is_covered) && !off.iter().any(is_covered));
        assert!(length(&cover) <= length(&target), "{} for {}", length(&cover), length(&target));
    }
}

#[test]
fn tidying_keeps_the_meaning() {
    let (theory, mut rng) = (sample_theory(), Rng::with_seed(6));
    for _ in 0..500 {
        let formula = Generator::first_release(&theory).formula(&mut rng, 3);
        let neat = tidy(&formula, &Facts::default());
        for _ in 0..30 {
            let behavior = behavior(&theory, &mut rng);
            assert_eq!(neat.truth(&behavior), formula.truth(&behavior), "{formula}\n{neat}\n{behavior:?}");
        }
    }
}

#[test]
fn results_read_as_an_expert_writes_them() {
    let theory = sample_theory();
    for (raw, neat) in [
        (
            "y < a.size and (exists i in x..=y: a[i] == 1) and 0 <= x",
            "0 <= x <= y < a.size and (exists i in x..=y: a[i] == 1)",
        ),
        ("not (a[x] != y)", "0 <= x < a.size ==> a[x] == y"),
        ("not (exists i in 0..a.size: a[i] == x)", "forall i in 0..a.size: a[i] != x"),
        ("a[x] == 1 or a[x] == y", "0 <= x < a.size and (a[x] == 1 or a[x] == y)"),
        (
            "forall i in 0..a.size: not (a[i] == x) or i < y or a[i - 1] == x",
            "forall i in 0..a.size: i >= y and a[i] == x ==> i > 0 and a[i - 1] == x",
        ),
        ("x <= y and x != y", "x < y"),
        ("not (0 <= x)", "x < 0"),
        ("x <= y and y <= x", "x == y"),
        ("x < y or y == x", "x <= y"),
        ("not (y < x) and not (x < 0) and 0 <= y", "0 <= x <= y"),
        (
            "exists i in 1..a.size: a[i] <= a[i - 1] and not (a[i - 1] <= a[i])",
            "exists i in 1..a.size: a[i - 1] > a[i]",
        ),
    ] {
        assert_eq!(tidy(&formula_of(&theory, raw), &Facts::default()).to_string(), neat);
    }
}
