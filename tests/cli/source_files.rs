//! Dafny and Verus files in place of a theory, and writing a result back into one.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::place::Place;

const DAFNY: &str = "\
// The larger of two.
method Max(x: int, y: int) returns (r: int)
  ensures r >= x && r >= y
{ r := if x < y then y else x; }

method Half(x: real) returns (r: real)
  ensures r == x / 2.0

method Bare(n: nat) returns (even: bool)
";

const WEAK: &str = "\
verus! {

// Le plus grand, déjà.
fn larger(x: u8, y: u8) -> (r: u8)
    ensures
        x <= r, // never less
{
    if x < y { y } else { x }
}

} // verus!
";

/// Means `max(x, y)`. Before its first answer, it runs its argument as a shell command.
const MAX: &str = r#"import json, os, sys
os.system(" ".join(sys.argv[1:]))
for line in sys.stdin:
    question = json.loads(line)
    r = max(question["in"].values())
    is_right = question["ask"] != "verdict" or question["out"]["r"] == r
    answer = {"answer": "yes" if is_right else "no"}
    print(json.dumps(answer | {"out": {"r": r}, "only": True} if question["ask"] == "output" else answer), flush=True)
"#;

const AUDIT: &str = "specwright audit max.rs --output max.rs --session s.ron --oracle";

fn place() -> Place {
    let place = Place::new();
    place.write("m.dfy", DAFNY);
    place.write("max.rs", WEAK);
    place.write("max.py", MAX);
    place.write("max.spec", "theory max { in u8 x, y; out u8 r; ensures r == max(x, y); }");
    place
}

#[test]
fn a_function_is_chosen_by_name_unless_only_one_has_a_contract() {
    let place = place();
    place.run("specwright export max.rs --to python").ends(0, "def larger_post(x");
    place.run("specwright export m.dfy --to python").ends(2, "choose one with --function: Max, Half");
    place.run("specwright export m.dfy --function Max --to python").ends(0, "def Max_post(x");
    place.run("specwright export m.dfy --function max --to python").ends(2, "did you mean `Max`?");
    place.run("specwright export m.dfy --function Half --to python").ends(2, "m.dfy:6:16");
    place.run("specwright vocabulary m.dfy --function Bare").ends(0, "even");
    place.run("specwright diff max.rs max.spec --function larger").ends(1, "weaker");
    place.run("specwright vocabulary max.spec --function max").ends(2, "--function chooses from");
    place.run("specwright vocabulary max.rs -I nowhere").ends(2, "not a folder");
    place.write("two.rs", "mod a { fn f(x: u8) -> u8 { x } }\nmod b { fn f(y: u8) -> u8 { y } }\n");
    place.run("specwright vocabulary two.rs --function f").ends(2, "f:1, f:2");
    place.run("specwright vocabulary two.rs --function f:2").ends(0, "y");
}

#[test]
fn a_session_keeps_the_comment_and_needs_the_file_no_more() {
    let place = place();
    place.run("specwright audit m.dfy --function Max --session s.ron --oracle 'python3 max.py'").ends(1, "refuted");
    fs::remove_file(place.path("m.dfy")).unwrap();
    place.run("specwright replay --check s.ron").ends(0, "as recorded");
    assert!(place.read("s.ron").contains("\"// The larger of two.\",\n        \"theory Max {\""));
}

#[test]
fn the_contract_is_replaced_in_the_files_own_encoding_and_line_ends() {
    let place = place();
    let run = place.run(&format!("{AUDIT} 'python3 max.py'")).ends(1, "Wrote max.rs");
    assert!(run.stderr.contains("--- max.rs\n+++ max.rs\n@@") && run.stderr.contains("\n+        "), "{run:?}");
    place.run("specwright diff max.rs max.spec").ends(0, "equivalent");
    let repaired = place.read("max.rs");
    assert!(repaired.contains(&WEAK[WEAK.find("// Le").unwrap()..WEAK.find("{\n    if").unwrap()]), "{repaired}");
    assert!(repaired.ends_with(WEAK.split("less").last().unwrap()), "{repaired}");
    let resume = "specwright resume s.ron --oracle true --output";
    place.run(&format!("{resume} max.rs")).ends(1, "max.rs has this contract already");

    let savers: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.replace('\n', "\r").chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ];
    symlink("max.rs", place.path("link.rs")).unwrap();
    fs::set_permissions(place.path("max.rs"), fs::Permissions::from_mode(0o640)).unwrap();
    for saved in savers {
        place.write("max.rs", saved(WEAK));
        place.run(&format!("{resume} link.rs")).ends(1, "Wrote link.rs");
        assert_eq!(fs::read(place.path("max.rs")).unwrap(), saved(&repaired));
    }
    assert_eq!(fs::metadata(place.path("max.rs")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn an_edit_made_during_the_questions_is_not_lost() {
    let place = place();
    place.run(&format!("{AUDIT} 'python3 max.py sed -i 1i//new max.rs'")).ends(1, "Wrote max.rs");
    assert!(place.read("max.rs").starts_with("//new\nverus!"));
    place.run("specwright diff max.rs max.spec").ends(0, "equivalent");

    place.write("max.rs", WEAK);
    let run = place.run(&format!("{AUDIT} 'python3 max.py sed -i 6s/x/y/ max.rs'").replace("s.ron", "t.ron"));
    run.ends(2, "no longer has the contract that was read").ends(2, "specwright resume t.ron");
    assert_eq!(place.read("max.rs"), WEAK.replace("x <= r", "y <= r"));
    place.run("specwright resume t.ron --oracle true --output max.rs --force").ends(1, "Wrote max.rs");
    place.run("specwright diff max.rs max.spec").ends(0, "equivalent");
}

#[test]
fn a_source_file_gets_nothing_but_a_finished_contract_of_its_own_function() {
    let place = place();
    place.run(&format!("{AUDIT} true")).ends(1, "max.rs keeps its contract");
    place.run("specwright audit max.rs --oracle true --force --output m.dfy").ends(2, "has no function `larger`");
    place.run("specwright audit max.rs --oracle true --output new.rs").ends(2, "name the source file that was read");
    place.run("specwright adequacy max.rs --oracle true --force --output max.rs").ends(2, "gives no contract");
    assert_eq!((place.read("max.rs"), place.read("m.dfy")), (WEAK.into(), DAFNY.into()));
    place.write("plain.rs", "fn larger(x: u8, y: u8) -> u8 { x.max(y) }");
    place.run("specwright build plain.rs --oracle true --output plain.rs").ends(2, "outside `verus! { }`");
}

#[test]
fn a_result_on_standard_output_is_alone_there() {
    let place = place();
    let build = "specwright build signs.spec --strategy exhaustive --oracle 'sh positive.sh' --output /dev/stdout";
    place.run(&format!("{build} --json")).ends(2, "would both write to standard output");
    let run = place.run(build).ends(0, "signs: exact");
    assert!(run.stdout.starts_with("theory signs {") && run.stdout.ends_with("}\n"), "{run:?}");
}
