//! Exports are tested by the real tools. Each test makes one batch of theories and runs its tool as seldom as it can.

mod agreement;
mod english;
mod idioms;
mod proofs;
mod python;
mod python_testing;
mod rust;
mod smtlib;
mod verifiers;
mod verus;
mod verus_files;

use std::io::Write;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use logic::{Declaration, Role, Specification, Theory};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use syntax::testing::{Generator, every_sort_theory, formulas, predicate_for, sample_theory, theory_of};
use syntax::{Mistake, Sources, library};

use super::{ExportError, ExportOptions, Format, export, export_with};

/// Whether `tool` can be run. If not, the test says that it was skipped, or fails under `SPECWRIGHT_REQUIRE_TOOLS`.
fn is_installed(tool: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| folder.join(tool).is_file()) || skipped(tool)
}

/// `is_installed`, for what the `python3` on the path can import.
fn has_python_package(name: &str) -> bool {
    let import = Command::new("python3").args(["-c", &format!("import {name}")]).output();
    import.is_ok_and(|output| output.status.success()) || skipped(name)
}

fn skipped(tool: &str) -> bool {
    assert!(std::env::var_os("SPECWRIGHT_REQUIRE_TOOLS").is_none(), "{tool} is not installed");
    // The test harness would capture `eprintln!`.
    let test = std::thread::current().name().unwrap_or("a test").to_string();
    writeln!(std::io::stderr(), "SKIPPED {test}: {tool} is not installed").unwrap();
    false
}

/// Runs a command beside `files`, and gives whether it succeeded and all that it printed.
fn run(folder: &Path, files: &[(String, String)], command: &[&str]) -> (bool, String) {
    files.iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
    // Frama-C finds its files by `PWD`.
    let output = Command::new(command[0]).args(&command[1..]).current_dir(folder).env("PWD", folder).output().unwrap();
    (output.status.success(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
}

/// `run` for a command that must succeed. If it does not, the files stay to be looked at.
fn output_of(files: &[(String, String)], command: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (succeeded, output) = run(folder.path(), files, command);
    assert!(succeeded, "{} failed in {}:\n{output}", command[0], folder.keep().display());
    output
}

/// Every specification in a theory or a recording that ships, and a predicate for each `def` of the library.
fn shipped() -> Vec<Theory> {
    let mut theories: Vec<Theory> = Vec::new();
    let mut paths = ["specs", "sessions", "examples"]
        .map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(name))
        .to_vec();
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            paths.sort();
        }
        let is_new = |theory: &Theory| {
            let same = |known: &Theory| {
                (&known.declarations, &known.specification) == (&theory.declarations, &theory.specification)
            };
            !theory.specification.ensures.is_empty() && !theories.iter().any(same)
        };
        let found = theory_in(&path).filter(is_new);
        theories.extend(found);
    }
    assert!(theories.iter().any(|theory| theory.status.is_some()), "no recorded result was found");
    theories.extend(library::entries().iter().map(predicate_for));
    theories
}

fn theory_in(path: &Path) -> Option<Theory> {
    match path.extension()?.to_str()? {
        "spec" => Sources::from_file(path)
            .unwrap()
            .load()
            .inspect_err(|error| assert!(is_not_a_result(&error.mistake), "{error}"))
            .ok(),
        "ron" => {
            let recording = std::fs::read_to_string(path).unwrap();
            let (_, result) = recording.split_once("\n  result: (")?;
            let lines = result.lines().filter_map(|line| line.trim().strip_prefix('"')?.strip_suffix("\","));
            let text =
                lines.collect::<Vec<_>>().join("\n").replace("\\\"", "\"").replace("\\'", "'").replace("\\\\", "\\");
            (!text.is_empty()).then(|| theory_of(&text))
        }
        _ => None,
    }
}

/// A file of `def`s, or a theory that waits for another to be built.
fn is_not_a_result(mistake: &Mistake) -> bool {
    matches!(mistake, Mistake::NoTheory | Mistake::Unfinished(_))
}

/// Theories that strain a target: its keywords, its types, its two states.
fn awkward() -> Vec<Theory> {
    let text = include_str!("awkward.spec");
    text.split("\n\n").map(theory_of).collect()
}

/// Theories with the sorts and terms beyond numbers and arrays of them.
fn whole_language() -> Vec<Theory> {
    include_str!("language.spec").split("\n\n").map(theory_of).collect()
}

/// Predicates over the variables and `def`s of `theory`, with every operator.
///
/// A tool takes too long to start to be run on each, or to shrink one, so they are drawn as a batch.
fn drawn(theory: &Theory, count: usize, depth: usize, seed: u64) -> Vec<Theory> {
    let mut runner = TestRunner::new(Config { rng_seed: RngSeed::Fixed(seed), ..Config::default() });
    let strategy = formulas(theory, depth).prop_filter("a leaf", |formula| !formula.children().is_empty());
    let predicate = |_| {
        let ensures = vec![strategy.new_tree(&mut runner).unwrap().current()];
        Theory { specification: Specification { requires: Vec::new(), ensures }, ..theory.clone() }
    };
    (0..count).map(predicate).collect()
}

fn every_sort(count: usize, seed: u64) -> Vec<Theory> {
    drawn(&every_sort_theory(), count, 3, seed)
}

/// Predicates and contracts with random lines over numbers and arrays of them.
fn random(count: usize, seed: u64) -> Vec<Theory> {
    let mut rng = Rng::with_seed(seed);
    let theory = |number| {
        let mut theory = sample_theory();
        let roles =
            if number % 2 == 0 { [Role::In; 5] } else { [Role::InOut, Role::Out, Role::InOut, Role::Out, Role::In] };
        theory.declarations.iter_mut().zip(roles).for_each(|(declaration, role)| declaration.role = role);
        let inputs: Vec<Declaration> = theory.declarations.iter().filter(|d| d.role != Role::Out).cloned().collect();
        let before = Theory {
            declarations: inputs.into_iter().map(|d| Declaration { role: Role::In, ..d }).collect(),
            ..theory.clone()
        };
        let slots = theory.slots();
        let pre = Generator::first_release(&before).formula(&mut rng, 1).with_vars(&|var| slots[var.slot].clone());
        let post = Generator::first_release(&theory).formula(&mut rng, 3);
        theory.specification =
            Specification { requires: Vec::from_iter(theory.is_contract().then_some(pre)), ensures: vec![post] };
        theory
    };
    (0..count).map(theory).collect()
}

fn exported(theory: &Theory, format: Format) -> String {
    export(theory, format).unwrap_or_else(|error| panic!("{error}\n{theory}"))
}

fn prefixed(word: &str) -> ExportOptions {
    ExportOptions { prefix: Some(word.parse().unwrap()), buffers: false }
}

#[test]
fn exports_with_different_prefixes_fit_in_one_file() {
    let theories = [awkward(), whole_language()].concat();
    for (format, start, command) in [
        (Format::Python, "", "python3 all.py"),
        (Format::Rust, "", "rustc --edition 2021 --crate-type lib --emit metadata -D warnings all.rs"),
        (Format::Smtlib, "(set-logic ALL)\n", "z3 all.smt2"),
        (Format::Smtlib, "(set-logic ALL)\n", "cvc5 --strings-exp all.smt2"),
        (Format::Dafny, "", "dafny /compile:0 /dafnyVerify:0 all.dfy"),
    ] {
        let command: Vec<&str> = command.split(' ').collect();
        if is_installed(command[0]) {
            let text = |(number, theory)| export_with(theory, format, &prefixed(&format!("m{number}"))).unwrap();
            let all: String = theories.iter().chain(&theories[..1]).enumerate().map(text).collect();
            let output = output_of(&[(format!("all.{}", format.extension()), format!("{start}{all}"))], &command);
            assert!(!output.to_lowercase().contains("error:") && !output.contains("(error"), "{output}");
            // Python would let a later function replace an earlier one.
            let mut functions: Vec<&str> =
                all.lines().filter_map(|line| line.strip_prefix("def ")?.split('(').next()).collect();
            functions.sort_unstable();
            assert!(functions.windows(2).all(|pair| pair[0] != pair[1]));
        }
    }
}

#[test]
fn a_partial_contract_says_so() {
    for format in Format::ALL {
        let text = |status| {
            exported(&theory_of(&format!("theory t {{ out int r; ensures r > 0; status {status}; }}")), format)
        };
        assert!(text("inadequate").contains("PARTIAL contract") && !text("settled").contains("PARTIAL"));
    }
}

#[test]
fn a_theory_with_no_specification_is_refused() {
    for format in Format::ALL {
        assert_eq!(export(&theory_of("theory t { int x; }"), format), Err(ExportError::NoSpecification("t".into())));
    }
}

#[test]
fn the_header_says_what_the_result_promises() {
    let theory =
        theory_of("theory t { int[] a; out int r; assume a.size < 9; ensures r > 0; status stopped up to 4; }");
    for format in Format::ALL {
        let text = exported(&theory, format);
        let assumed = if format == Format::English { "length of a is less than 9" } else { "assume a.size < 9;" };
        for wanted in ["NOT FINISHED", "size up to 4", assumed] {
            assert!(text.contains(wanted), "{text}");
        }
    }
    assert!(exported(&theory, Format::Dafny).contains("requires |a| < 9\n"));
    assert!(exported(&theory, Format::Acsl).contains("requires a_size < 9;"));
}

#[test]
fn a_verifier_gets_its_own_idioms() {
    let cases = [
        ("r == -1 ==> (forall i in 0..a.size: a[i] != x)", Format::Dafny, "r == -1 ==> x !in a\n"),
        ("exists i in 0..a.size: r == a[i]", Format::Dafny, "ensures r in a\n"),
        ("r == count(a, x)", Format::Dafny, "r == multiset(a)[x]"),
        ("sorted(a)", Format::Dafny, "forall i, j :: 0 <= i < j < |a| ==> a[i] <= a[j]"),
        ("distinct(a)", Format::Acsl, "0 <= i < j < a_size ==> a[i] != a[j]"),
        ("forall i in 0..a.size, j in 0..i: a[j] < a[i] + r", Format::Acsl, "0 <= j < i < a_size ==>"),
        ("forall i in 1..a.size, j in 0..i: a[j] < a[i] + r", Format::Acsl, "1 <= i < a_size && 0 <= j < i ==>"),
        ("x >= 0 ==> r == x / 2", Format::Acsl, "\\result == x / 2;"),
        ("r == x / 2", Format::Acsl, "\\result == ediv(x, 2);"),
        ("r % 2 == 0", Format::Acsl, "\\result % 2 == 0;"),
        ("r == quot(x, 2)", Format::Acsl, "\\result == x / 2;"),
        ("r == sum i in 0..x: i * i", Format::Acsl, "\\sum(0, x - 1, \\lambda integer i;"),
        ("a.size > 0 ==> r == sum(a[1..])", Format::Acsl, "sum(a + 1, a_size - 1)"),
        ("r not in a[..a.size]", Format::Dafny, "r !in a[..|a|]"),
    ];
    for (line, format, idiom) in cases {
        let text =
            exported(&theory_of(&format!("theory t {{ in int[] a; in int x; out int r; ensures {line}; }}")), format);
        assert!(text.contains(idiom), "{text}");
    }
}

#[test]
fn only_the_needed_helpers_are_written() {
    let theory = theory_of("theory t { int x, y; vocabulary { abs(x) > 1; } ensures x < y; }");
    for (format, keyword) in Format::ALL.into_iter().zip(["def ", "(define-fun", "{\n", "/*@", "fn ", "fn "]) {
        assert_eq!(exported(&theory, format).matches(keyword).count(), 1, "{format:?}");
    }
}

#[test]
fn a_refusal_names_the_construct_and_its_place() {
    let cycle = "def f(nat n): bool = n == 0 or g(n - 1);\ndef g(nat n): bool = n > 0 and f(n - 1);";
    let cases = [
        (Format::Rust, "", "int x;", "x < 0x100000000000000000000000000000000", "3:5", "beyond the i128"),
        (Format::Rust, "", "int x;", "x < pow(2, 127)", "3:5", "`pow(2, 127)`"),
        (Format::Dafny, "", "bool[] a;", "exists e in [[]]: e == a", "3:19", "whose sort nothing decides"),
        (Format::Acsl, "", "set<int> s;", "1 in s", "3:6", "the sort `set<int>` of `s`"),
        (Format::Acsl, "", "u128 x;", "x > 0", "3:1", "the sort `u128` of `x`"),
        (Format::Acsl, "", "inout resizable int[] a;", "a.size > 0", "3:1", "`inout resizable`"),
        (Format::Acsl, "", "int[] a;", "a.size == set(a).size", "3:11", "`set(a)`"),
        (Format::Acsl, "", "int[] a;", "a == sort(a)", "3:6", "`sort(a)`"),
        (Format::Acsl, "", "int[] a;", "0 < count x in a: exists y in a: y > x", "3:", "the test"),
        (Format::Acsl, cycle, "nat x;", "f(x)", "1:", "mutual recursion, as between `f` and `g`"),
    ];
    for (format, defs, declarations, line, place, construct) in cases {
        let theory = theory_of(&format!("{defs}\ntheory t {{ {declarations} ensures\n{line}; }}"));
        let message = export(&theory, format).expect_err(line).to_string();
        assert!(message.starts_with(&format!("test.spec:{place}")) && message.contains(construct), "{message}");
    }
}

#[test]
fn a_new_helper_gives_way_to_the_names_of_parameters() {
    let theory = theory_of("theory t { int[] slice; int tuple; ensures slice[..tuple] == [tuple]; }");
    assert!(exported(&theory, Format::Rust).contains("pub fn t(slice: &[i64], tuple: i64)"));
    assert!(exported(&theory, Format::Python).contains("def t(slice: Sequence[int], tuple: int)"));
}
