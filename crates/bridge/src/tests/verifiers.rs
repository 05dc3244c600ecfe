//! Dafny and Frama-C accept the exports meant for them.

use std::collections::{BTreeSet, HashSet};

use logic::Theory;
use syntax::testing::theory_of;

use super::{awkward, drawn, every_sort, exported, is_installed, output_of, prefixed, random, shipped, whole_language};
use crate::{Format, export_with};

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

/// Dafny 2.3 also remarks on a `{:nowarn}` where it did find a trigger, such as a tuple. Dafny 4 does not.
fn warns(output: &str) -> bool {
    output.matches("Warning").count() > output.matches("There is no warning here to suppress").count()
}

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
#[ignore = "slow: `make test-provers` runs it"]
fn dafny_finds_every_export_well_formed() {
    if is_installed("dafny") {
        let theories = [shipped(), awkward(), random(10, 5)].concat();
        let output = output_of(&in_modules(theories.chunks(CLASSES_IN_A_MODULE)), &DAFNY);
        assert!(output.contains(" verified, 0 errors") && !warns(&output), "{output}");
    }
}

#[test]
#[ignore = "slow: `make test-provers` runs it"]
fn dafny_finds_the_whole_language_well_formed() {
    if is_installed("dafny") {
        let mut theories = [every_sort(16, 5), whole_language()].concat();
        // It renames the types that the others in a module would share.
        let last = theories.split_off(theories.len() - 1);
        let output = output_of(&in_modules(theories.chunks(CLASSES_IN_A_MODULE).chain([&last[..]])), &DAFNY);
        assert!(output.contains(" verified, 0 errors") && !warns(&output), "{output}");
    }
}

#[test]
fn dafny_type_checks_formulas_of_every_sort() {
    if is_installed("dafny") {
        let files = in_modules([&every_sort(300, 6)[..]]);
        let output = output_of(&files, &["dafny", "/compile:0", "/dafnyVerify:0", "all.dfy"]);
        assert!(!output.contains("Error") && !warns(&output), "{output}");
    }
}

#[test]
fn frama_c_type_checks_every_export() {
    if !is_installed("frama-c") {
        return;
    }
    let c_sorts = theory_of(
        "def even(nat k) = k % 2 == 0;
         def runs(int[] r): nat = if r.size < 2 then r.size else runs(r[1..]) + (if r[0] == r[1] then 0 else 1);
         def quotients(int k): int = if k < -3 then 0 else 6 / k + quotients(k - 1);
         theory c_sorts {
           int x; nat n; i8 byte; bool p; char c; string s; int[] a; u8[] bytes; bool[] flags;
           vocabulary { even(x); runs(a) == quotients(x); }
         }",
    );
    let (mut all, mut number) = (String::new(), 0);
    let always = [shipped(), awkward(), random(150, 6)].concat();
    for (least, theories) in [(always.len(), always), (8, whole_language()), (200, drawn(&c_sorts, 1000, 3, 6))] {
        let text = |theory| {
            number += 1;
            export_with(theory, Format::Acsl, &prefixed(&format!("m{number}"))).ok()
        };
        let accepted: Vec<String> = theories.iter().filter_map(text).collect();
        assert!(accepted.len() >= least, "only {} were not refused", accepted.len());
        all.extend(accepted);
    }
    let output = output_of(&[("all.c".into(), all)], &["frama-c", "-no-autoload-plugins", "all.c"]);
    assert!(!output.contains("Warning") && !output.contains("rror"), "{output}");
}

/// The batch above gives the global names a prefix, which is where C's and ACSL's keywords would bite.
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

#[test]
fn a_name_from_the_c_library_gives_way_unless_the_prototypes_agree() {
    let text = |name: &str| {
        exported(&theory_of(&format!("theory {name} {{ int x; out int r; ensures r == abs(x); }}")), Format::Acsl)
    };
    let text = ["remove", "div", "abs"].map(text).concat();
    assert!(
        ["int remove_(int x);", "int div_(int x);", "int abs(int x);"].iter().all(|line| text.contains(line)),
        "{text}"
    );
    if is_installed("frama-c") {
        let files = [("one.c".into(), format!("#include <stdio.h>\n#include <stdlib.h>\n{text}"))];
        output_of(&files, &["frama-c", "-no-autoload-plugins", "one.c"]);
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
