//! From the start screen to the user's own source files, and back into them.

use crate::user::User;
use crate::{ESC, Place};

const LARGEST: &str = "// The largest value in a.
method Largest(a: array<int>) returns (m: int)
  requires a.Length > 0
  ensures forall i :: 0 <= i < a.Length ==> a[i] <= m
";

const SHOP: &str = r#"open("imported", "w")
NOTE = """
def quoted(x):
"""
def twice(n: int) -> int:
    return 2 * n
"#;

const MAXIMISER: User = User {
    allows: |pty| !pty.cells_of_array().is_empty(),
    output: ("m", |pty| pty.cells_of_array().into_iter().max().unwrap()),
    example: |number| vec![format!("3 {} -2", number + 3), (number + 3).to_string()],
};

#[test]
fn the_start_screen_lists_functions_with_what_check_found_and_runs_none() {
    let place = Place::new();
    place.write("a.dfy", format!("{LARGEST}method Real(x: real) returns (y: real) ensures y == x\n"));
    place.write("b.c", "/*@ ensures \\result > x && \\result < x; */\nint never(int x);\n");
    place.write("c.py", SHOP);
    place.write("d.dfy", "/* never closed");
    std::fs::create_dir(place.0.path().join("src")).unwrap();
    place.write("src/lib.rs", "fn half(x: u32) -> u32 { x / 2 }\n");
    let mut pty = place.start("specwright");
    pty.until("every check", |pty| pty.text().contains("half") && !pty.text().contains("checking"));
    for (name, remark) in [
        ("Largest  ", "note: One input has two allowed outputs"),
        ("Real  ", "not read"),
        ("never  ", "fault: "),
        ("twice  ", "no contract yet"),
        ("d.dfy  ", "not read"),
        ("half  ", "no contract yet"),
    ] {
        assert!(pty.text().lines().any(|line| line.contains(name) && line.contains(remark)), "{name}\n{}", pty.text());
    }
    assert!(!pty.text().contains("quoted") && !place.0.path().join("imported").exists());
}

#[test]
fn a_function_is_picked_audited_and_written_back_once_its_diff_is_seen() {
    let place = Place::new();
    place.write("largest.dfy", LARGEST);
    let mut pty = crate::Pty::start(crate::shell(place.0.path(), "specwright"), 140, 30);
    pty.shows("two allowed outputs").send("\r").shows("largest.dfy:2");
    MAXIMISER.answer_from(&mut pty, 1);
    pty.shows("the draft is refuted").send("w").shows("Write this into largest.dfy?").shows("+   ensures m ");
    pty.send(ESC).shows("See the change to largest.dfy");
    assert_eq!(place.read("largest.dfy"), LARGEST);
    pty.send("w").shows("Write this").send("y").shows("Wrote the contract into largest.dfy");
    pty.send("w").shows("has this contract already").send("q").finish();
    assert!(place.read("largest.dfy").starts_with(LARGEST));
    place.write("meant.spec", "theory Largest { in int[] a; out int m; requires a.size > 0; ensures m == max(a); }");
    assert_eq!(place.start("specwright diff largest.dfy meant.spec").finish(), 0);
}

#[test]
fn a_python_function_gives_its_signature_or_answers_for_itself() {
    let place = Place::new();
    place.write("shop.py", SHOP);
    let mut pty = place.start("specwright");
    pty.shows("▸   twice").send("\r").shows("the input decides result").send("q").finish();
    let mut pty = place.start("specwright");
    assert_eq!(pty.shows("▸   twice").send("p").finish(), 0);
    pty.shows("ensures result == 2 * n");
}
