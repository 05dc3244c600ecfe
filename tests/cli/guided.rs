//! The example question, trials, and how guided work ends. Nothing here depends on which questions are chosen.

use crate::place::Place;

const BUILD: &str = "specwright build f.spec --session s.ron";
const ORACLE: &str = "--oracle 'tee asked | python3 f.py'";

/// With f.spec, and f.py to answer that `r` is `term`.
pub fn meaning(term: &str) -> Place {
    let place = Place::new();
    place.write("f.spec", "theory f {\n  in int x, y;\n  out int r;\n}\n");
    let oracle = r#"import json, random, sys, zlib
random.seed(1)
for line in sys.stdin:
    question = json.loads(line)
    given = question.get("in") or {name: random.randint(-50, 50) for name in "xy"}
    x, y = given["x"], given["y"]
    out = {"r": TERM}
    is_wrong = question["ask"] == "verdict" and question["out"] != out
    print(json.dumps({"answer": "no" if is_wrong else "yes", "in": given, "out": out, "only": True}), flush=True)
"#;
    place.write("f.py", oracle.replace("TERM", term));
    place
}

#[test]
fn only_an_oracle_that_takes_examples_is_asked_for_them() {
    let place = meaning("x + y");
    let skip_one = r#"--oracle 'read q; echo "{\"answer\":\"skip\"}"'"#;
    place.run(&format!("{BUILD} --ask-for-examples {skip_one}")).ends(1, "#1 no example given: skip");
    let run = place.run(&format!("specwright resume s.ron {ORACLE}")).ends(0, "settled");
    assert!(run.stdout.contains("Tried in") && !place.read("asked").contains("example"), "{run:#?}");
    assert!(!place.read("s.ron").contains("undo:"));

    place.run(&format!("{BUILD} --force --ask-for-examples {ORACLE}")).ends(0, "given as an example");
    assert!(place.read("asked").contains(r#"{"ask":"example"}"#));
    let answers = place.answers("s.ron");
    place.write("same.jsonl", answers.join("\n"));
    let report = place.run("specwright resume s.ron --examples same.jsonl --oracle true --json").ends(0, "").json();
    assert!(report["questions"] == 0 && report["message"].to_string().contains("Tried in"), "{report}");
    assert_eq!(place.answers("s.ron"), answers);
}

#[test]
fn trials_ask_more_and_their_result_stands_without_the_option() {
    let place = meaning("x + y");
    let plain = place.run(&format!("{BUILD} {ORACLE} --json")).ends(0, "").json();
    let tried = place.run(&format!("specwright resume s.ron {ORACLE} --trials 40 --json")).ends(0, "").json();
    assert!(tried["answers"].as_u64() >= Some(40) && tried["questions"] != 0, "{tried}");
    assert_eq!(tried["post"], plain["post"]);
    let saved = place.read("s.ron");
    place.run("specwright resume s.ron --oracle true").ends(0, "settled");
    assert_eq!(place.read("s.ron"), saved);
    place.run("specwright replay --check s.ron").ends(0, "as recorded");
    place.run("specwright build f.spec --trials 5").ends(2, "--oracle");
}

#[test]
fn an_inadequate_result_is_called_partial_and_never_a_repair() {
    let place = meaning("zlib.crc32(repr((x, y)).encode()) % 1000");
    let draft = place.read("f.spec").replace('}', "  ensures r == x;\n}");
    place.write("f.spec", draft);
    let run = place.run(&format!("specwright audit f.spec --session s.ron --output out.spec {ORACLE}"));
    let report = run.ends(1, "A partial contract:").stdout;
    assert!(report.contains("to the partial contract:") && !report.contains("repair"), "{report}");
    assert!(place.read("out.spec").contains("// This is a partial contract"));
    assert_eq!(place.run("specwright resume s.ron --oracle true --json").json()["partial"], true);
}

#[test]
fn a_definition_that_the_search_made_is_shown_with_the_result() {
    let place = Place::with_shipped_files();
    place.write("f.spec", "theory f { in nat n; out nat r; }");
    place.write(
        "steps.py",
        "def f(n):\n    x, y = 0, 1\n    for _ in range(n):\n        x, y = y, x + y\n    return x\n",
    );
    let oracle = "--ask-for-examples --oracle 'python3 examples/oracles/function.py steps.py:f --returns r'";
    place.run(&format!("{BUILD} {oracle}")).ends(0, "  ensures r == r_of(n)\n  def r_of(");
}

#[test]
fn answers_that_change_nothing_do_not_settle() {
    let place = Place::with_shipped_files();
    place.write("f.spec", "theory f { inout int[] a; in int n; }");
    place.write("rare.py", "def f(a, n):\n    if n == 73519:\n        a.reverse()\n");
    let oracle = "--ask-for-examples --oracle 'python3 examples/oracles/function.py rare.py:f --inout a'";
    place.run(&format!("{BUILD} {oracle}")).ends(1, "No answer so far changed anything.");
}
