//! The English export: its wording, and that no wording stands for two meanings.

use std::collections::HashMap;

use fastrand::Rng;
use logic::{Behavior, Binder, Binding, Form, Op, Relation, Specification, Term, Theory, Value};
use syntax::testing::{behavior, formula_of, is_quick, theory_of};

use super::{awkward, every_sort, exported, random, shipped, whole_language};
use crate::{English, Format};

fn theory() -> Theory {
    theory_of("theory t { int[] a, b; int key, x; bool p; string s; set<int> seen; out int r; out option<int> at; }")
}

/// Each formula of `english.txt`, and its sentences.
fn wordings() -> Vec<(Term, &'static str)> {
    let pair = |text: &'static str| text.trim_end().split_once('\n').unwrap();
    let theory = theory();
    include_str!("english.txt")
        .split("\n\n")
        .map(pair)
        .map(|(line, words)| (formula_of(&theory, line), words))
        .collect()
}

fn words(theory: &Theory, formula: &Term) -> String {
    let specification = Specification { requires: Vec::new(), ensures: vec![formula.clone()] };
    English::of(&Theory { specification, ..theory.clone() }).ensures.join("\n")
}

#[test]
fn common_contracts_read_as_a_person_would_say_them() {
    let theory = theory();
    let differs = |(formula, wanted): (Term, &str)| {
        Some(words(&theory, &formula))
            .filter(|worded| worded != wanted)
            .map(|worded| format!("{formula}\n{worded}\n\n"))
    };
    let wrong: String = wordings().into_iter().filter_map(differs).collect();
    assert!(wrong.is_empty(), "{wrong}");
}

/// `e` with one of its nodes changed in each way that a slip of the pen might.
fn slips(e: &Term, theory: &Theory) -> Vec<Term> {
    let mut found = match (e.form(), e.binder()) {
        (Form::Apply(Op::Compare(_), [x, y]), _) if x.sort().is_number() => {
            Relation::ALL.map(|relation| x.compare(relation, y)).to_vec()
        }
        (Form::Apply(op @ (Op::And | Op::Or), parts), _) => vec![Term::junction(op == Op::Or, parts.to_vec())],
        (Form::Apply(Op::Implies, [x, y]), _) => vec![y.implies(x), x.iff(y)],
        (Form::Apply(Op::Iff, [x, y]), _) => vec![y.implies(x), x.implies(y)],
        (Form::Apply(Op::If, [test, x, y]), _) => vec![test.choose(y, x)],
        (Form::Apply(Op::Least, [cells]), _) => vec![cells.unary(Op::Greatest)],
        (Form::Var(var), _) => {
            theory.slots().iter().filter(|other| other.sort == var.sort).map(|other| other.term()).collect()
        }
        (_, Some(binder @ Binder { kind: Binding::Quantify(kind), .. })) => {
            vec![Term::bind(Binder { kind: Binding::Quantify(kind.dual()), ..binder.clone() })]
        }
        _ => Vec::new(),
    };
    if e.sort().is_bool() {
        found.extend([e.negated(), Term::bool(true), Term::bool(false)]);
    } else if e.sort().is_number() {
        found.extend([Op::Add, Op::Sub].map(|op| logic::rewrite::folded(e.binary(op, Term::int(1)))));
    }
    for (at, child) in e.children().into_iter().enumerate() {
        found.extend(slips(child, theory).into_iter().map(|slip| {
            let mut places = 0..;
            e.map_children(&mut |child| if places.next() == Some(at) { slip.clone() } else { child.clone() })
        }));
    }
    found
}

/// So small that searches succeed, and that `r` is often the answer.
fn small_behavior(theory: &Theory, rng: &mut Rng) -> Behavior {
    let mut drawn = behavior(theory, rng);
    for var in theory.slots() {
        drawn.0[var.slot] = match &*var.name {
            "a" | "b" => Value::array((0..rng.usize(..4)).map(|_| rng.i64(-1..=2)).collect::<Vec<_>>()),
            "key" | "x" | "r" => Value::int(rng.i64(-2..=3)),
            _ => continue,
        };
    }
    drawn
}

/// The sentences of `english.txt` were read against their formulas. A near miss must not be given one of them.
#[test]
fn formulas_that_read_alike_mean_the_same() {
    let (theory, mut rng) = (theory(), Rng::with_seed(1));
    let behaviors: Vec<Behavior> = (0..1500).map(|_| small_behavior(&theory, &mut rng)).collect();
    let written: Vec<Term> = wordings().into_iter().map(|(formula, _)| formula).collect();
    let (mut first_with, mut compared) = (HashMap::new(), 0);
    for formula in written.iter().cloned().chain(written.iter().flat_map(|formula| slips(formula, &theory))) {
        let words = words(&theory, &formula);
        let first = first_with.entry(words.clone()).or_insert(formula.clone());
        if *first != formula {
            compared += 1;
            for case in behaviors.iter().filter(|case| first.truth(case) != formula.truth(case)) {
                assert!(
                    !is_quick(&formula, case),
                    "{words}\nis both {first}\nand {formula}\nat {}",
                    theory.describe(case)
                );
            }
        }
    }
    assert!(compared > 100 && first_with.len() > 1000, "{compared} of {}", first_with.len());
}

#[test]
fn every_construct_has_words() {
    for theory in [shipped(), awkward(), whole_language(), random(100, 7), every_sort(300, 7)].concat() {
        let English { requires, ensures, definitions, .. } = English::of(&theory);
        for line in requires.iter().chain(&ensures).chain(&definitions) {
            let is_formula =
                ["forall ", "exists ", " == ", " != ", "==>", " <= ", " < "].iter().any(|sign| line.contains(sign));
            assert!(!is_formula, "{line}\n{theory}");
        }
    }
}

#[test]
fn the_export_describes_the_variables_and_defines_what_it_names() {
    let theory = theory_of(
        "def fib(nat n): nat = if n < 2 then n else fib(n - 1) + fib(n - 2);
         theory fill {
           nat even; inout int[] a; out option<u8> r;
           assume even < 90; requires a.size > 0;
           ensures a == old(a)[0 := fib(even)]; ensures r == none;
         }",
    );
    let wanted = "\
The contract `fill`, exported by specwright.
Status: as written. It has not been checked against any answers.

It takes:
- `even`, a non-negative integer

It changes:
- a, a list of integers, which keeps its length

It gives:
- r, an integer between 0 and 255 inclusive or none

Nothing is promised unless:
- `even` is less than 90

An input is allowed when:
- a is not empty

An output is right when:
- a is the original a with position 0 set to fib(even)
- r is none

Here:
- fib(n) is n if n is less than 2, and otherwise fib(n - 1) + fib(n - 2)

Positions count from 0.
";
    assert_eq!(exported(&theory, Format::English), wanted);
}
