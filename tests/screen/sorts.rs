//! The main job, over a set and an array of strings.

use crate::{Place, Pty};

const LENGTHS: &str = "// Some word is there, and `sizes` holds the size of each.
theory lengths {
  set<int> sizes;
  string[] words;
  vocabulary { sizes.size > 1; words.size > 0; forall w in words: w.size in sizes; }
}
";

/// Judges by the values on the screen, as a user does.
fn key(pty: &Pty) -> &'static str {
    let value = |name: &str| {
        let row = pty.focused().iter().find_map(|line| Some(line.split_once(&format!("{name} = "))?.1.to_string()));
        row.and_then(|row| Some(row.rsplit_once(" size ")?.0.trim().to_string()))
            .unwrap_or_else(|| panic!("{}", pty.text()))
    };
    let sizes: Vec<i64> = serde_json::from_str(&value("sizes").replace('{', "[").replace('}', "]")).unwrap();
    let words = syntax::parse_value(&value("words"), &logic::Sort::string().array()).unwrap();
    let is_listed = |word: &logic::Value| sizes.contains(&(word.cells().len() as i64));
    if !words.cells().is_empty() && words.cells().iter().all(is_listed) { "y" } else { "n" }
}

#[test]
fn an_exhaustive_build_by_keyboard_with_undo_a_partial_assignment_and_replay() {
    let place = Place::new();
    place.write("lengths.spec", LENGTHS);
    let mut pty = place.start("specwright build lengths.spec --strategy exhaustive --session s.ron -o lengths.spec");
    let right = key(pty.shows("question 1"));
    pty.send(if right == "y" { "n" } else { "y" }).shows("question 2");
    pty.send("u").shows("question 1").send(right).shows("question 2");

    // An example of one's own, with a mistake that is mended, and the size of `words` as the reason.
    pty.send("e{2, 1, 2\t[]\r").shows("sizes: ").shows("at column");
    pty.send("\x1b[F}\r").shows("Yours").shows("sizes = {1, 2}").shows("✗ words.size > 0");
    pty.send("jjl ").shows("[size 0]").shows("Also covers").send("n").shows("question 3");
    let mut number = 3;
    while pty.asks(number) {
        pty.send(key(&pty));
        number += 1;
    }
    assert_eq!(pty.shows("Finished: exact").send("q").finish(), 0);
    let answers = place.answers("s.ron");
    assert!(answers[1].contains(r#""in":{"sizes":[1,2],"words":[]},"out":{},"answer":"no","because":["words.size"]"#));
    // There are six classes, and the reason decides two.
    assert!(answers.len() == 5 || answers[0].contains(r#""words":[]"#), "{answers:#?}");

    let meant = "ensures words != [] and {w.size for w in words} <= sizes;";
    place.write("meant.spec", format!("theory lengths {{ set<int> sizes; string[] words; {meant} }}"));
    assert_eq!(place.start("specwright diff lengths.spec meant.spec && specwright replay s.ron --check").finish(), 0);
    let mut pty = place.start("specwright replay s.ron");
    pty.shows("replay 1 of").send(" ").shows("replay 2 of").shows("[size 0]").shows("because of words.size");
    pty.send("\x1b[F").shows("Finished: exact").send("q").finish();
}

#[test]
fn values_are_pasted_computed_and_edited_from_the_input() {
    let place = Place::new();
    place.write("t.spec", "theory t { in string s; in int[][] grid; in i32 n; out string r; }");
    let mut pty = place.start("specwright build t.spec --session s.ron");
    pty.shows("just one right output?").send("y").shows("Give an input");
    pty.send("\x1b[200~'a b\\tc'\x1b[201~\r").shows(r#""a␣b\tc""#);
    pty.send("\x1b[200~[[1, 2], [30, 4]]\x1b[201~\r").shows("1 │ 30 │ 4 │");
    pty.send("2**31 - 1\r").shows("2147483647 (i32::MAX)").shows("a copy of s");
    pty.send("\x1b[3~\x1b[3~\r").shows("question 2").send("\x03").finish();
    let answer = r#""in":{"s":[97,32,98,9,99],"grid":[[1,2],[30,4]],"n":2147483647},"out":{"r":[98,9,99]}"#;
    assert!(place.answers("s.ron")[0].contains(answer), "{:?}", place.answers("s.ron"));
}
