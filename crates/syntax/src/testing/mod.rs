//! Theories, formulas and behaviors for the tests of every crate.

mod generator;

use fastrand::Rng;
use logic::{Behavior, Sampler, Scale, Term, Theory};
use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};

pub use self::generator::Generator;
use crate::Sources;
use crate::library::Entry;

pub fn theory_of(text: &str) -> Theory {
    Sources::from_text("test.spec", text).load().unwrap_or_else(|error| panic!("{error}"))
}

/// The theory at this path under the repository's `specs/`, without its extension.
pub fn example(name: &str) -> Sources {
    let path = format!("{}/../../specs/{name}.spec", env!("CARGO_MANIFEST_DIR"));
    Sources::from_file(path.as_ref()).unwrap_or_else(|error| panic!("{error}"))
}

pub fn formula_of(theory: &Theory, text: &str) -> Term {
    Sources::from_text("test.spec", &theory.to_string()).formula(theory, text).unwrap_or_else(|error| panic!("{error}"))
}

/// A predicate over the sorts of the first release, with calls of both kinds in its vocabulary for `Generator` to reuse.
pub fn sample_theory() -> Theory {
    theory_of(
        "def has(int[] s, int v) = exists i in 0..s.size: s[i] == v;
         def ratio(int[] s, int k) = if k < 0 then k else s[k] / k;
         theory sample { int[] a, b; int x, y; bool p; vocabulary { has(a, x); ratio(a, x) == 0; } }",
    )
}

/// A predicate with every kind of sort, and with total, partial and mutually recursive `def`s.
pub fn every_sort_theory() -> Theory {
    theory_of(
        "def even(nat k) = k % 2 == 0;
         def halved(u8 k): nat = k / 2 - 1;
         def runs(int[] r): nat = if r.size < 2 then r.size else runs(r[1..]) + (if r[0] == r[1] then 0 else 1);
         def quotients(int[] r): int[] = if r == [] then [] else [6 / r[0]] + skipping(r[1..]);
         def skipping(int[] r): int[] = if r == [] then r else quotients(r[1..]);
         theory every_sort {
           int x; nat n; i8 byte; bool p; char c; string s; int[] a; bool[] flags; int[][] rows;
           set<int> t; map<int, int> table; option<int> o; (int, bool) pair;
           vocabulary { even(x); halved(x) == runs(a); quotients(a) == a; }
         }",
    )
}

/// A predicate that is one call of `entry`.
pub fn predicate_for(entry: &Entry) -> Theory {
    let parameters = entry.signature().split(['(', ')']).nth(1).unwrap_or_default();
    let names: Vec<&str> = parameters.split(", ").filter_map(|parameter| parameter.split(' ').nth(1)).collect();
    let (declarations, call) = (parameters.replace(',', ";"), format!("{}({})", entry.name, names.join(", ")));
    theory_of(&format!("theory check {{ {declarations}; ensures {call}; }}"))
}

/// Small values in every slot.
pub fn behavior(theory: &Theory, rng: &mut Rng) -> Behavior {
    Sampler::near(&theory.slots(), [], rng.u64(..)).behavior(theory.slots().len(), Scale::Small)
}

/// Whether every closed part of `formula` is quick to evaluate. A random range can have billions of members.
pub fn is_quick(formula: &Term, behavior: &Behavior) -> bool {
    !formula.any(&|part| part.is_closed() && part.evaluate_with(&behavior.0, &[], 1_000).is_err())
}

/// Formulas over the variables and `def`s of `theory`, with every operator. They shrink towards short ones.
pub fn formulas(theory: &Theory, depth: usize) -> impl Strategy<Value = Term> + use<> {
    let generator = Generator::new(theory);
    vec(any::<u16>(), 0..300).prop_map(move |choices| generator.formula_from(&choices, depth))
}

/// Runs a property on the same `cases` values every time. A failure is shrunk, and then panics.
pub fn check<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value) -> TestCaseResult) {
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    TestRunner::new(config).run(&strategy, property).unwrap_or_else(|failure| panic!("{failure}"));
}
