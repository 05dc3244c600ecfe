//! Sets, maps, options, tuples and ranges, through the oracle, sessions, examples and reports.

use serde_json::{Value, json};

use crate::place::Place;

const LOOKUP: &str = "theory lookup {
  in map<string, u8> m;
  in (string, bool) key;
  in set<nat> banned;
  out option<u8> r;
  requires true;
  vocabulary { key.0 in m; r == none; r == some(m[key.0]); banned == {}; }
}
";

/// Checks the form of every value that it is asked about.
const ORACLE: &str = r#"import json, sys
for line in sys.stdin:
    question = json.loads(line)
    m, (key, flag), banned = question["in"].values()
    r = question["out"]["r"]
    assert m == sorted(m) and banned == sorted(set(banned)) and isinstance(flag, bool)
    assert all(0 <= v < 256 for _, v in m) and all(n >= 0 for n in banned) and (r is None or 0 <= r < 256)
    table = {"".join(map(chr, k)): v for k, v in m}
    is_right = r == table.get("".join(map(chr, key)))
    print(json.dumps({"answer": "yes" if is_right else "no", "because": ["m", "key", "r"][: 3 * is_right]}), flush=True)
"#;

#[test]
fn an_oracle_builds_a_contract_over_every_sort_and_its_answers_read_back() {
    let place = Place::new();
    place.write("lookup.spec", LOOKUP);
    place.write("oracle.py", ORACLE);
    let build = "specwright build lookup.spec --strategy exhaustive --json";
    let first = place.run(&format!("{build} --session 1.ron --oracle 'python3 oracle.py'")).ends(0, "").json();
    let meant = "requires true; ensures if key.0 in m then r == some(m[key.0]) else r == none;";
    place.write("meant.spec", LOOKUP.replace("requires true;", meant));
    place.run("specwright diff 1.ron meant.spec").ends(0, "equivalent");
    place.run("specwright replay --check 1.ron").ends(0, "as recorded");

    place.run("specwright export 1.ron --to tests > cases.jsonl").ends(0, "");
    let second = place.run(&format!("{build} --session 2.ron --examples cases.jsonl --oracle true")).json();
    assert_eq!((&second["questions"], &second["post"]), (&json!(0), &first["post"]));
    assert_eq!(place.answers("2.ron"), place.answers("1.ron"));

    place.run("specwright resume 1.ron --oracle true --output lookup.spec").ends(0, "Wrote");
    assert!(place.read("lookup.spec").starts_with(LOOKUP.trim_end_matches("}\n")));
}

#[test]
fn a_report_writes_each_value_by_its_sort() {
    let place = Place::new();
    let theory = |line: &str| format!("theory t {{ option<int> o; set<bool> s; map<int, char> m; ensures {line}; }}");
    place.write("one.spec", theory("o == none and s == {true, false} and m == {1: 'a'}"));
    place.write("none.spec", theory("false"));
    let report: Value = place.run("specwright diff one.spec none.spec --json").ends(1, "").json();
    assert_eq!(report["post"]["only_first"]["in"], json!({ "o": null, "s": [false, true], "m": [[1, 97]] }));
}

#[test]
fn an_output_outside_its_sort_is_refused_by_name() {
    for (sort, given, cause) in [
        ("string", "[55296]", "`r` holds 55296, which is not a Unicode character"),
        ("int[]", "null", "`r` must be int[], not `null`"),
    ] {
        let place = Place::new();
        place.write("t.spec", format!("theory t {{ in int x; out {sort} r; requires true; }}"));
        let reply =
            format!(r#"*'"output"'*) echo '{{"answer":"yes","out":{{"r":{given}}}}}' ;; *) echo '{{"answer":"no"}}'"#);
        place.write("oracle.sh", format!("while read -r question; do case $question in {reply} ;; esac; done"));
        place.run("specwright build t.spec --oracle 'sh oracle.sh'").ends(2, cause);
    }
}
