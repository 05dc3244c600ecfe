//! What `check`, `diff`, `threshold` and `adequacy` tell a script: exit statuses and JSON.

use serde_json::{Value as Json, json};

use crate::place::Place;

const CUBES: &str = "int x, y, z; assume x > 0 and y > 0;";
const FERMAT: &str = "x * x * x + y * y * y == z * z * z";

fn place() -> Place {
    let place = Place::with_shipped_files();
    for (name, body) in [
        ("exact", "in int x; out int r; ensures r == abs(x);".to_string()),
        ("loose", "in int x; out int r; ensures r >= 0;".into()),
        ("stuck", "in int x; out int r; ensures 2 * r == x;".into()),
        ("bare", "in int x; out int r;".into()),
        ("hard", format!("{CUBES} ensures {FERMAT};")),
        ("never", format!("{CUBES} ensures false;")),
        ("hard-size", format!("int[] a; {CUBES} equivalence {{ {FERMAT}; }}")),
    ] {
        place.write(&format!("{name}.spec"), format!("theory {name} {{ {body} }}"));
    }
    place
}

#[test]
fn the_exit_status_and_the_report_agree() {
    let place = place();
    for (command, status, key, value) in [
        ("check exact.spec", 0, "status", json!("clean")),
        ("check loose.spec", 0, "findings", json!([])),
        ("check stuck.spec", 1, "status", json!("faulty")),
        ("check stuck.spec --ignore no-output", 0, "status", json!("clean")),
        ("check hard.spec", 3, "status", json!("failed")),
        ("check sessions/adequacy/sort.ron", 0, "status", json!("clean")),
        ("diff exact.spec exact.spec", 0, "relation", json!("equivalent")),
        ("diff exact.spec loose.spec", 1, "relation", json!("stronger")),
        ("diff exact.spec loose.spec --accept stronger", 0, "relation", json!("stronger")),
        ("diff loose.spec exact.spec --accept stronger", 1, "relation", json!("weaker")),
        ("diff hard.spec never.spec", 3, "relation", Json::Null),
        ("threshold adequacy/search-gap", 0, "threshold", json!(3)),
        ("threshold adequacy/search-gap --limit 2", 1, "threshold", Json::Null),
        ("threshold hard-size.spec", 3, "threshold", Json::Null),
    ] {
        let run = place.run(&format!("specwright {command} --json"));
        let report: Json = serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{command}: {}", run.stderr));
        assert_eq!((run.status, report.get(key)), (Some(status), Some(&value)), "{command}");
    }
}

#[test]
fn what_cannot_be_analysed_is_bad_input() {
    let place = place();
    for (command, cause) in [
        ("check bare.spec", "has no `requires` or `ensures`"),
        ("diff exact.spec hard.spec", "the variables differ"),
        ("threshold exact.spec", "has no arrays"),
        ("threshold eina", "has no equivalence theory"),
        ("adequacy bare.spec --oracle cat", "has no `vocabulary` or `grammar`"),
    ] {
        let run = place.run(&format!("specwright {command}"));
        assert!(run.status == Some(2) && run.stderr.contains(cause), "{command}: {}", run.stderr);
    }
}

#[test]
fn the_corrected_theory_is_adequate() {
    let place = place();
    let oracle = "--oracle \"python3 examples/oracles/function.py --check '0 <= l <= r < len(a)'\" --json";
    let first = place.run(&format!("specwright adequacy adequacy/search --output corrected.spec {oracle}"));
    assert!(first.stderr.contains("classes. Only the likeliest splits are asked"), "{}", first.stderr);
    let second = place.run(&format!("specwright adequacy corrected.spec --strategy exhaustive {oracle}"));
    let outcomes = [first, second].map(|run| {
        let report: Json = serde_json::from_str(&run.stdout).unwrap();
        json!([run.status, report["status"], report["corrections"], report["holds_up_to"]])
    });
    assert_eq!(outcomes, [json!([1, "inadequate", ["r <= a.size - 1"], null]), json!([0, "exact", [], 3])]);
}
