//! `check` on source files and folders.

use serde_json::{Value as Json, json};

use crate::place::Place;

const DAFNY: &str = "\
method Next(x: int) returns (r: int)
  ensures r > x && r == x + 1
  ensures r > x

method Half(x: real) returns (r: real)
  ensures r == x / 2.0

method Sign(a: seq<int>) returns (r: bool)
  ensures (forall i :: 0 <= i < |a| && a[i] > 0) ==> r

method Lemma(x: int)
  requires x > 1
  ensures x > 0

method Main() {}
";

const VERUS: &str = "\
verus! {
fn longest(a: &Vec<u8>) -> (r: u8)
    requires a.len() > 0,
    ensures
        forall|i: int| 0 <= i < a.len() ==> a[i] <= r,
        exists|i: int| 0 <= i < a.len() ==> a[i] == r,
{ 255 }

fn first(a: &Vec<u8>) -> (r: usize)
    requires a.len() > 0,
    ensures a[r as int] == a[0], r < 1,
{ 0 }

fn succ(x: u8) -> (r: u8)
    ensures
        r > x,
{ x + 1 }
}
";

fn place() -> Place {
    let place = Place::new();
    place.write("src/a b.dfy", DAFNY);
    place.write("src/deep/lib.rs", VERUS);
    place.write("src/plain.rs", "fn broken( {");
    place.write("src/t.spec", "theory t { in int x; out int r;\n  ensures 2 * r == x; }");
    place.write("src/.hidden/c.dfy", DAFNY);
    place.write("src/target/c.dfy", DAFNY);
    place.write("src/target/CACHEDIR.TAG", "");
    place
}

const CHECK: &str = "specwright check --timeout 500";

#[test]
fn every_contract_in_a_folder_gets_a_line_in_order() {
    let summary = "8 contracts in 3 files: 4 faulty, 3 with no fault found, 0 undecided, 1 not read";
    let run = place().run(&format!("{CHECK} src src/t.spec --json")).ends(1, summary);
    let lines: Vec<Json> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let told = |line: &Json| {
        let finding = &line["findings"][0];
        json!([line["function"], line["status"], finding["kind"], finding["place"]["line"]])
    };
    let expected = json!([
        ["Next", "clean", null, null],
        ["Half", "unread", null, null],
        ["Sign", "faulty", "vacuous-quantifier", 9],
        ["Lemma", "clean", null, null],
        ["longest", "faulty", "vacuous-quantifier", 6],
        ["first", "clean", null, null],
        ["succ", "faulty", "no-output", 16],
        ["t", "faulty", "no-output", 2],
    ]);
    assert_eq!(Json::from_iter(lines.iter().map(told)), expected);
    assert!(lines[1]["message"].as_str().unwrap().starts_with("src/a b.dfy:5:16: the type `real`"));
    assert_eq!(lines[4]["file"], "src/deep/lib.rs");
    assert_eq!(lines[4]["findings"][0]["exhibits"][1]["caption"], "also allowed");
}

#[test]
fn a_finding_shows_the_users_own_line() {
    let expected = "src/deep/lib.rs:16:9: fault[no-output] in `succ`: An allowed input has no allowed output, so no \
                    program can meet this.\n   16 |         r > x,\n  no output for: x = 255\n\nsucc: 1 fault\n";
    assert_eq!(
        place().run("specwright check src/deep/lib.rs --function succ --ignore two-outputs").ends(1, "").stdout,
        expected
    );
    let redundant = "follows from `ensures r > x && r == x + 1`";
    place().run("specwright check 'src/a b.dfy' --function Next --redundant").ends(1, redundant);
}

#[test]
fn a_missing_length_is_one_fault() {
    let place = place();
    place.write("v.rs", "verus! { fn f(v: &mut Vec<u8>) requires old(v).len() == 2 ensures v[0] + v[1] == 0 {} }");
    place.run("specwright check v.rs").ends(1, "`v[0]` can read outside the array").ends(1, "f: 1 fault");
}

#[test]
fn free_outputs_are_one_fault_and_an_index_beside_a_flag_is_none() {
    let place = place();
    place.write("a.dfy", "method A(x: int) returns (p: int, q: int, r: int) ensures r == x");
    place.run("specwright check a.dfy").ends(1, "Nothing constrains `p`").ends(1, "A: 1 fault");
    place.write("b.dfy", "method B(x: int) returns (ok: bool, r: int) ensures ok == (x > 0) ensures ok ==> r == x");
    place.run("specwright check b.dfy").ends(0, "B: no fault found, 1 note");
}

#[test]
fn the_exit_status_tells_an_unread_file_from_an_unread_function() {
    let place = place();
    place.write("mixed.dfy", DAFNY.split("method Sign").next().unwrap());
    place.write("empty/readme.txt", "ensures");
    for (arguments, status, text) in [
        ("mixed.dfy", 0, "mixed.dfy:5:16: `Half` is not read: the type `real`"),
        ("mixed.dfy src/plain.rs", 2, "1 file could not be read at all"),
        ("mixed.dfy missing.dfy", 2, "cannot read missing.dfy"),
        ("src --function Half", 2, "1 not read"),
        ("src --function nobody", 2, "no function called `nobody`"),
        ("empty", 2, "no function with an `ensures`"),
        ("src --examples cases.csv", 2, "--examples is for one specification"),
    ] {
        place.run(&format!("{CHECK} {arguments}")).ends(status, text);
    }
}

#[test]
fn a_contract_that_runs_out_of_time_is_undecided_and_never_clean() {
    let place = place();
    place.write("hard/h.dfy", "method H(a: seq<int>) returns (r: seq<int>) ensures multiset(r) == multiset(a)");
    place.run("specwright check hard --timeout 0.000001").ends(3, "time ran out").ends(3, "A time limit struck in 1");
}

#[test]
fn sarif_has_each_finding_at_its_place_and_what_was_not_read() {
    let log = place().run(&format!("{CHECK} './src/a b.dfy' --sarif")).ends(1, "1 faulty").json();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    let region = json!({ "startLine": 9, "startColumn": 12, "endLine": 9, "endColumn": 48 });
    let location = json!({ "artifactLocation": { "uri": "src/a%20b.dfy" }, "region": region });
    assert_eq!((&result["level"], &result["locations"][0]["physicalLocation"]), (&json!("error"), &location));
    assert!(run["tool"]["driver"]["rules"].as_array().unwrap().iter().any(|rule| rule["id"] == result["ruleId"]));
    let notification = &run["invocations"][0]["toolExecutionNotifications"][0];
    assert!(notification["message"]["text"].as_str().unwrap().starts_with("Half is not read"), "{notification}");
}
