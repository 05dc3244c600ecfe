//! Dafny and Frama-C accept the exports meant for them.

use std::collections::{BTreeSet, HashSet};

use logic::Theory;
use syntax::testing::theory_of;

use super::{awkward, drawn, every_sort, exported, is_installed, output_of, random, run, shipped, whole_language};
use crate::{Format, export};

const SEARCH: &str = "
    def eina(int[] a, int left, int right, int e) = exists i in left..=right: a[i] == e;
    theory search {
      in int[] a; in int left, right, e; out int rv;
      requires 0 <= left <= right < a.size;
      ensures rv == -1 or (left <= rv <= right and a[rv] == e);
      ensures rv == -1 ==> not eina(a, left, right, e);
    }";

const SEARCH_BODY: &str = "{
  rv := left;
  while rv <= right
    invariant left <= rv <= right + 1
    invariant forall k :: left <= k < rv ==> a[k] != e
  {
    if a[rv] == e { return; }
    rv := rv + 1;
  }
  rv := -1;
}";

const BISECT: &str = "
    theory bisect {
      in int[] a; in int key; out int r;
      requires sorted(a);
      ensures r == -1 ==> not contains(a, key);
      ensures r != -1 ==> a[r] == key;
    }";

/// It verifies with no lemma only if `sorted` speaks of all pairs.
const BISECT_BODY: &str = "{
  var low, high := 0, |a|;
  while low < high
    invariant 0 <= low <= high <= |a|
    invariant forall k :: 0 <= k < |a| && a[k] == key ==> low <= k < high
  {
    r := (low + high) / 2;
    if a[r] < key { low := r + 1; } else if key < a[r] { high := r; } else { return; }
  }
  r := -1;
}";

const MAXIMUM: &str = "
    theory maximum {
      in int[] a; out int m;
      requires a.size > 0;
      ensures forall i in 0..a.size: a[i] <= m;
      ensures exists i in 0..a.size: a[i] == m;
    }";

const MAXIMUM_BODY: &str = "{
  m := a[0];
  var n := 1;
  while n < |a|
    invariant n <= |a|
    invariant forall k :: 0 <= k < n ==> a[k] <= m
    invariant exists k :: 0 <= k < n && a[k] == m
  {
    if a[n] > m { m := a[n]; }
    n := n + 1;
  }
}";

const EXCHANGE: &str = "
    theory exchange {
      inout int[] a; inout int k;
      requires 0 <= k < a.size;
      ensures perm(a, old(a)) and k == 0 and a[old(k)] == old(a)[k];
    }";

const EXCHANGE_BODY: &str = "{ k := 0; a[0], a[old_k] := a[old_k], a[0]; }";

/// One file and one module, so that Dafny and its prover start once.
fn in_classes(texts: impl IntoIterator<Item = String>) -> [(String, String); 1] {
    // A class cannot hold a type.
    let is_type = |line: &&str| line.starts_with("type ") || line.starts_with("datatype ");
    let (mut types, mut classes) = (BTreeSet::new(), String::new());
    for (number, text) in texts.into_iter().enumerate() {
        let (declared, members): (Vec<&str>, Vec<&str>) = text.lines().partition(is_type);
        types.extend(declared.iter().map(|line| format!("{line}\n")));
        classes += &format!("class M{number} {{\n{}\n}}\n", members.join("\n"));
    }
    [("all.dfy".into(), types.into_iter().chain([classes]).collect())]
}

const DAFNY: [&str; 3] = ["dafny", "/compile:0", "all.dfy"];

/// Dafny sends its prover the whole module for each proof, and starts it anew for each module.
const CLASSES_IN_A_MODULE: usize = 8;

/// Many exports share a function, as the levels of a case study do, and one proof of it is enough.
fn proved_once(text: String, seen: &mut HashSet<String>) -> String {
    let item = |item: &str| match item.split_once(' ') {
        Some((kind @ ("predicate" | "function"), rest)) if !seen.insert(item.into()) => {
            format!("{kind} {{:verify false}} {rest}")
        }
        _ => item.into(),
    };
    text.split("\n\n").map(item).collect::<Vec<_>>().join("\n\n")
}

fn in_modules<'t>(groups: impl IntoIterator<Item = &'t [Theory]>) -> [(String, String); 1] {
    let mut seen = HashSet::new();
    let module = |(number, theories): (usize, &[Theory])| {
        let texts = theories.iter().map(|theory| proved_once(exported(theory, Format::Dafny), &mut seen));
        let [(_, classes)] = in_classes(texts);
        format!("module G{number} {{\n{classes}}}\n")
    };
    [("all.dfy".into(), groups.into_iter().enumerate().map(module).collect())]
}

#[test]
fn dafny_finds_every_export_well_formed() {
    if is_installed("dafny") {
        let theories = [shipped(), awkward(), random(10, 5)].concat();
        let output = output_of(&in_modules(theories.chunks(CLASSES_IN_A_MODULE)), &DAFNY);
        assert!(output.contains(" verified, 0 errors"), "{output}");
    }
}

#[test]
fn dafny_finds_the_whole_language_well_formed() {
    if is_installed("dafny") {
        let mut theories = [every_sort(16, 5), whole_language()].concat();
        // It renames the types that the others in a module would share.
        let last = theories.split_off(theories.len() - 1);
        let output = output_of(&in_modules(theories.chunks(CLASSES_IN_A_MODULE).chain([&last[..]])), &DAFNY);
        assert!(output.contains(" verified, 0 errors"), "{output}");
    }
}

#[test]
fn dafny_type_checks_formulas_of_every_sort() {
    if is_installed("dafny") {
        let files = in_modules([&every_sort(300, 6)[..]]);
        let output = output_of(&files, &["dafny", "/compile:0", "/dafnyVerify:0", "all.dfy"]);
        assert!(!output.contains("Error"), "{output}");
    }
}

#[test]
fn dafny_verifies_right_programs_and_refuses_broken_ones() {
    if !is_installed("dafny") {
        return;
    }
    let program = |theory: &str, body: &str| exported(&theory_of(theory), Format::Dafny) + body;
    let right = [
        program(SEARCH, SEARCH_BODY),
        program(BISECT, BISECT_BODY),
        program(MAXIMUM, MAXIMUM_BODY),
        program(EXCHANGE, EXCHANGE_BODY),
    ];
    let output = output_of(&in_classes(right), &DAFNY);
    assert!(output.contains(" verified, 0 errors"), "{output}");

    // Each keeps its invariants, so only the exported contract can refuse it.
    let broken = [
        program(SEARCH, &SEARCH_BODY.replace("while rv <= right", "while rv < right")),
        program(SEARCH, &SEARCH_BODY.replace("{ return; }", "{ rv := left; return; }")),
        program(BISECT, &BISECT_BODY.replace("while low < high", "while low + 1 < high")),
        program(MAXIMUM, &MAXIMUM_BODY.replace("while n < |a|", "while n < |a| - 1")),
        program(MAXIMUM, &MAXIMUM_BODY.replace("  }\n}", "  }\n  m := m + 1;\n}")),
        program(EXCHANGE, "{ k := 0; a[old_k] := a[0]; }"),
    ];
    let count = broken.len();
    let (succeeded, output) = run(tempfile::tempdir().unwrap().path(), &in_classes(broken.clone()), &DAFNY);
    assert!(!succeeded, "{output}");
    let [(_, text)] = in_classes(broken);
    let class_of = |error: &str| {
        let line: usize = error.strip_prefix("all.dfy(")?.split(',').next()?.parse().ok()?;
        Some(text.lines().take(line).filter(|line| line.starts_with("class M")).count() - 1)
    };
    let refusals = output.lines().filter(|line| line.contains("Error") && line.contains("postcondition"));
    let refused: BTreeSet<usize> = refusals.filter_map(class_of).collect();
    assert_eq!(refused, (0..count).collect(), "{output}");
}

#[test]
fn frama_c_type_checks_every_export() {
    if !is_installed("frama-c") {
        return;
    }
    // One run takes them all, so each file's global names get a prefix from the preprocessor.
    let mut all = String::from("#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n");
    let c_sorts = theory_of(
        "def even(nat k) = k % 2 == 0;
         def runs(int[] r): nat = if r.size < 2 then r.size else runs(r[1..]) + (if r[0] == r[1] then 0 else 1);
         def quotients(int k): int = if k < -3 then 0 else 6 / k + quotients(k - 1);
         theory c_sorts {
           int x; nat n; i8 byte; bool p; char c; string s; int[] a; u8[] bytes; bool[] flags;
           vocabulary { even(x); runs(a) == quotients(x); }
         }",
    );
    let mut texts: Vec<String> =
        [shipped(), awkward(), random(150, 6)].concat().iter().map(|theory| exported(theory, Format::Acsl)).collect();
    for (theories, least) in [(whole_language(), 8), (drawn(&c_sorts, 1000, 3, 6), 200)] {
        let accepted: Vec<String> = theories.iter().filter_map(|theory| export(theory, Format::Acsl).ok()).collect();
        assert!(accepted.len() >= least, "only {} were not refused", accepted.len());
        texts.extend(accepted);
    }
    for (number, text) in texts.into_iter().enumerate() {
        let heads = text.lines().filter(|line| line.starts_with("/*@ logic") || line.starts_with("/*@ predicate"));
        let globals: Vec<&str> = heads
            .chain(text.lines().last())
            .filter_map(|head| head.split(['(', '{', '=']).next()?.split_whitespace().last())
            .collect();
        all.extend(globals.iter().map(|name| format!("#define {name} m{number}_{name}\n")));
        all += &text;
        all.extend(globals.iter().map(|name| format!("#undef {name}\n")));
    }
    let output = output_of(&[("all.c".into(), all)], &["frama-c", "-no-autoload-plugins", "all.c"]);
    assert!(!output.contains("Warning") && !output.contains("rror"), "{output}");
}

/// The batch above renames the global names, which is where C's and ACSL's keywords would bite.
#[test]
fn frama_c_takes_keywords_as_the_names_of_functions() {
    if is_installed("frama-c") {
        let names =
            ["type", "predicate", "integer", "double", "count_chars", "assert", "main", "linux", "result", "pow"];
        let defs: String = names.iter().map(|name| format!("def {name}(int x) = x > 0;")).collect();
        let calls = names.map(|name| format!("{name}(x)")).join(" and ");
        let theory = theory_of(&format!("{defs} theory switch {{ int x; ensures {calls}; }}"));
        let output = output_of(
            &[("one.c".into(), exported(&theory, Format::Acsl))],
            &["frama-c", "-no-autoload-plugins", "one.c"],
        );
        assert!(!output.contains("Warning"), "{output}");
    }
}

/// Eva decides a precondition on constants, so it shows what the cells of a computed array were taken to be.
#[test]
fn frama_c_reads_computed_arrays_as_the_evaluator_does() {
    if !is_installed("frama-c") {
        return;
    }
    let theory = theory_of(
        "theory t { int[] a; int k, r; out int z;
           requires a.size == 3 and 0 <= k < 4 and (reverse(a)[1..] + a[..2][0 := 9])[k] == quot(r, 2); }",
    );
    // The array is [2, 1, 9, 2], so only the last call is wrong.
    let calls = [(0, 5), (1, 2), (2, 19), (3, 4), (3, 6)].map(|(k, r)| format!("t(a, 3, {k}, {r});\n")).concat();
    let program = format!("{}int main(void) {{\nint a[] = {{1, 2, 3}};\n{calls}}}\n", exported(&theory, Format::Acsl));
    assert_only_the_last_call_is_wrong(program);
}

/// Eva reports each call whose precondition it cannot prove.
fn assert_only_the_last_call_is_wrong(program: String) {
    let last_call = format!("main.c:{}:", program.lines().count() - 1);
    let output = output_of(&[("main.c".into(), program)], &["frama-c", "-eva", "main.c"]);
    let alarms: Vec<&str> = output.lines().filter(|line| line.starts_with("[eva:alarm]")).collect();
    assert!(matches!(alarms[..], [only] if only.contains(&last_call)) && output.contains("status invalid"), "{output}");
}

/// C's division rounds towards zero, so the export has its own. Eva evaluates it on each sign of each operand.
#[test]
fn frama_c_finds_the_exported_division_euclidean() {
    if !is_installed("frama-c") {
        return;
    }
    let theory = theory_of("theory divide { int x, y, q, r; out int z; requires x / y == q and x % y == r; }");
    let operands: [(i32, i32); 5] = [(7, 2), (-7, 2), (7, -2), (-7, -2), (-6, 2)];
    let right =
        operands.map(|(x, y)| format!("divide({x}, {y}, {}, {});\n", x.div_euclid(y), x.rem_euclid(y))).concat();
    let program = format!("{}int main(void) {{\n{right}divide(-7, 2, -3, -1);\n}}\n", exported(&theory, Format::Acsl));
    assert_only_the_last_call_is_wrong(program);
}
