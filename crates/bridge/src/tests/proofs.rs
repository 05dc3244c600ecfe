//! Under an exported contract, Dafny and Frama-C's WP prove a right program and refuse a wrong one.

use std::collections::BTreeSet;

use logic::Theory;
use syntax::testing::theory_of;

use super::{is_installed, prefixed, run};
use crate::{ExportOptions, Format, export_with};

/// Each theory that has a body in this language, with its right body and its wrong one.
fn programs(format: Format) -> Vec<(Theory, [String; 2])> {
    let program = |text: &str| {
        let parts: Vec<&str> = text.split("-----\n").collect();
        let (before, rest) = parts[if format == Format::Dafny { 1 } else { 2 }].split_once('«')?;
        let (choice, after) = rest.split_once('»')?;
        let (right, wrong) = choice.split_once('¦')?;
        Some((theory_of(parts[0]), [right, wrong].map(|part| format!("{before}{part}{after}"))))
    };
    let programs: Vec<_> = include_str!("programs.txt").split("=====\n").skip(1).filter_map(program).collect();
    assert_eq!(programs.len(), 6);
    programs
}

/// All in one file, so that the prover starts once. The names of the wrong ones start with `wrong`.
fn in_one_file(format: Format, join: fn(&str, &str) -> String) -> (String, BTreeSet<String>) {
    let (mut text, mut wrong) = (String::new(), BTreeSet::new());
    for (theory, bodies) in programs(format) {
        for (options, body) in [ExportOptions::default(), prefixed("wrong")].into_iter().zip(bodies) {
            text += &join(&export_with(&theory, format, &ExportOptions { buffers: true, ..options }).unwrap(), &body);
        }
        wrong.insert(format!("wrong_{}", theory.name));
    }
    (text, wrong)
}

#[test]
fn dafny_proves_right_programs_and_refuses_wrong_ones() {
    if !is_installed("dafny") {
        return;
    }
    let (text, wrong) = in_one_file(Format::Dafny, |contract, body| format!("{contract}{body}"));
    let files = [("all.dfy".into(), text.clone())];
    let (_, output) = run(tempfile::tempdir().unwrap().path(), &files, &["dafny", "/compile:0", "all.dfy"]);
    let method_at = |error: &str| {
        assert!(error.contains("postcondition"), "{output}\n{text}");
        let line: usize = error.strip_prefix("all.dfy(")?.split(',').next()?.parse().ok()?;
        let heading = text.lines().take(line).filter_map(|line| line.strip_prefix("method ")).last()?;
        Some(heading.split('(').next()?.to_string())
    };
    let refused: BTreeSet<String> =
        output.lines().filter(|line| line.contains("Error")).filter_map(method_at).collect();
    assert!(refused == wrong && !output.contains("Warning") && !output.contains("time out"), "{output}\n{text}");
}

#[test]
#[ignore = "slow: `make test-provers` runs it"]
fn frama_c_proves_right_programs_and_refuses_wrong_ones() {
    if !["frama-c", "why3", "cvc4", "z3"].into_iter().all(is_installed) {
        return;
    }
    let (text, wrong) =
        in_one_file(Format::Acsl, |contract, body| format!("{}\n{body}", contract.trim_end().trim_end_matches(';')));
    let text = format!("#include <stdio.h>\n#include <stdlib.h>\n{text}");
    // A count of steps ends a hopeless proof, so the verdict does not depend on the machine's speed.
    let wp = "frama-c -wp -wp-rte -wp-prover cvc4,z3 -wp-steps 100000 -wp-timeout 120 -wp-par 2 all.c";
    let files = [("all.c".into(), text.clone())];
    let (succeeded, output) = run(tempfile::tempdir().unwrap().path(), &files, &wp.split(' ').collect::<Vec<_>>());
    assert!(succeeded, "has `why3 config detect` been run?\n{output}\n{text}");
    let goals = output.lines().filter(|line| line.contains("Goal typed_") && !line.contains("Valid"));
    let function_of = |goal: &str| {
        let function = wrong.iter().find(|name| goal.contains(&format!("typed_{name}_")) && goal.contains("_ensures"));
        function.cloned().unwrap_or_else(|| goal.into())
    };
    assert_eq!(goals.map(function_of).collect::<BTreeSet<_>>(), wrong, "{output}\n{text}");
}
