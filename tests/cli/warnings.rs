//! What is said on standard error beside a result: warnings and progress.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::place::Place;

const UNGUARDED: &str = "theory t {\n  int[] a;\n  vocabulary { a.size > 0; forall i. a[i] >= 0; }\n  \
                         equivalence { a.size > 1; }\n  ensures a.size < 9;\n}\n";

#[test]
fn every_command_that_loads_a_theory_warns_once() {
    let place = Place::new();
    place.write("in/t.spec", UNGUARDED);
    place.write("plain.spec", "theory t { int[] a; ensures a.size < 9; }");
    for (command, file) in [
        ("build in/t.spec --strategy exhaustive --session s.ron --oracle true", "in/t.spec"),
        ("audit in/t.spec --oracle true", "in/t.spec"),
        ("adequacy in/t.spec --oracle true", "in/t.spec"),
        ("threshold in/t.spec", "in/t.spec"),
        ("vocabulary in/t.spec", "in/t.spec"),
        ("export in/t.spec --to python", "in/t.spec"),
        ("check in/t.spec", "in/t.spec"),
        ("diff plain.spec in/t.spec", "in/t.spec"),
        ("resume s.ron --oracle true", "t.spec"),
        ("replay s.ron --check", "t.spec"),
        ("export s.ron --to tests", "t.spec"),
        ("check s.ron", "t.spec"),
    ] {
        let run = place.run(&format!("specwright {command}"));
        let warnings = [&run.stderr, &run.stdout].map(|text| text.matches("also takes values outside").count());
        assert!(warnings == [1, 0] && run.stderr.contains(&format!(" {file}:3:")), "{command}: {run:#?}");
    }
}

#[test]
fn a_recursion_that_does_not_end_is_an_error_with_its_place() {
    let place = Place::new();
    let theory = "theory t { int x; vocabulary { up(x) > 0; } ensures up(x) > 0; }";
    place.write("t.spec", format!("\ndef up(int n): int = up(n + 1);\n{theory}"));
    for command in ["check t.spec", "diff t.spec t.spec", "build t.spec --oracle true", "audit t.spec --oracle true"] {
        place.run(&format!("specwright {command}")).ends(2, "t.spec:2:").ends(2, "`up` does not end");
    }
}

#[test]
fn only_long_work_shows_progress() {
    let place = Place::new();
    // No solver decides this one, and the effort lets it try for far longer than the first silence.
    let theory = |line: &str| format!("theory t {{ int x, y, z; ensures {line}; }}");
    place.write("cubes.spec", theory("x * x * x + y * y * y + z * z * z == 33"));
    place.write("never.spec", theory("false"));
    let mut diff = place.shell("exec specwright diff cubes.spec never.spec --effort 3");
    let mut diff = diff.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(diff.stderr.take().unwrap()).lines().next();
    diff.kill().and_then(|()| diff.wait()).unwrap();
    assert!(matches!(&first, Some(Ok(line)) if line.starts_with("Still working: ")), "{first:?}");
    assert_eq!(place.run("specwright diff never.spec never.spec").ends(0, "equivalent").stderr, "");
}
