//! Whole sittings, as a user has them.

use crate::{BUILD, ESC, Place, Pty};

/// `eina` holds when all four of its clauses do.
fn eina_key(pty: &Pty) -> &'static str {
    if pty.text().contains('✗') { "n" } else { "y" }
}

#[test]
fn answer_select_undo_quit_resume_and_finish() {
    let place = Place::new();
    let mut pty = place.start("specwright build eina --strategy exhaustive --session s.ron");
    let right = eina_key(pty.shows("question 1"));
    pty.send(if right == "y" { "n" } else { "y" }).shows("question 2");
    pty.send("u").shows("question 1").send(right).shows("question 2");

    // An example of one's own, with `left` as the reason.
    pty.send("e4 7\t-1\t1\t7\r").shows("Yours").shows("✗ 0 <= left");
    pty.send("jj ").shows("left =[-1]").shows("Also covers").send("n").shows("question 3");
    assert_eq!(pty.send("q").finish(), 1);
    pty.shows("specwright resume s.ron");
    assert!(place.answers("s.ron")[1].contains(r#""because":["left"]"#));

    let mut pty = place.start("specwright resume s.ron");
    for number in 3.. {
        if !pty.asks(number) {
            break;
        }
        pty.send(eina_key(&pty));
    }
    pty.shows("Finished: exact").send("w").shows("Saved the result in eina.spec");
    assert_eq!(pty.send("q").finish(), 0);
    pty.shows("exists i in left..=right: a[i] == e").shows("Session: s.ron");

    let intent = "0 <= left <= right < a.size and (exists i in left..=right: a[i] == e)";
    place.write("intent.spec", format!("theory eina {{ int[] a; int left, right, e; ensures {intent}; }}"));
    assert_eq!(place.start("specwright diff eina.spec intent.spec && specwright replay s.ron --check").finish(), 0);
}

#[test]
fn the_start_screen_opens_an_example_and_later_resumes_it() {
    let place = Place::new();
    let mut pty = place.start("specwright");
    pty.shows("▸ eina").send("b").shows("def ").send(ESC).shows("▸ eina");
    pty.send("\r").shows("question 1").send("n").shows("question 2").send("q").finish();
    place.start("specwright").shows("1 answer, unfinished").send("\r").shows("question 2");
}

#[test]
fn a_new_theory_starts_from_a_signature() {
    let place = Place::new();
    let mut pty = place.start("specwright");
    pty.shows("New theory").send("n").shows("find is a contract").send("\x13").shows("question 1");
    pty.send("q").finish();
    assert!(place.read("data/specwright/sessions/find-1.ron").contains("out int r"));
}

#[test]
fn an_audit_shows_the_line_that_an_answer_contradicts_and_the_repair() {
    let place = Place::new();
    place.write("known.jsonl", r#"{"in":{"a":[-4,-2]},"out":{"m":-2},"answer":"yes"}"#);
    let mut pty = place.start("specwright audit audit/maximum --examples known.jsonl");
    pty.shows("question 2").send("y").shows("contradicts ensures m >= 0").shows("- ensures  m >= 0");
    pty.send("u").shows("question 1").shows("no answer contradicts");
}

#[test]
fn one_key_goes_from_an_inadequate_vocabulary_to_a_build_with_its_correction() {
    let place = Place::new();
    place.write("signs.spec", "theory signs { int x, y; vocabulary { x > 0; } equivalence { x > 0; y > 0; } }");
    let mut pty = place.start(&BUILD.replace("build", "adequacy"));
    for number in 1.. {
        if !pty.asks(number) {
            break;
        }
        pty.send(if pty.number("x") > 0 && pty.number("y") > 0 { "y" } else { "n" });
    }
    pty.shows("The vocabulary lacks").shows("1 Add the correction and build").send("1").shows("Finished: exact");
    assert_eq!(pty.send("q").finish(), 0);
    assert_eq!(place.answers("s.ron").len(), 4);
}

#[test]
fn a_replay_plays_and_branches_without_touching_its_file() {
    let (place, recording) = (Place::new(), include_str!("eina.ron"));
    place.write("eina.ron", recording);
    let mut pty = place.start("specwright replay eina.ron");
    pty.shows("replay 1 of").send("\x1b[Fu").shows("Answered").send("p").shows("Finished: exact");
    pty.send("\x1b[H  ").shows("replay 3 of").send("b").shows("question 3").send("s").shows("Answer 3");
    pty.send("q").finish();
    assert_eq!(place.answers("data/specwright/sessions/eina-1.ron")[..2], place.answers("eina.ron")[..2]);
    assert_eq!(place.read("eina.ron"), recording);
}

#[test]
fn the_report_can_be_redirected_while_the_screen_runs() {
    let place = Place::new();
    let mut pty = place.start(&format!("{BUILD} --json > report.json"));
    pty.shows("question 1").send("y").shows("question 2").send("q").finish();
    let report: serde_json::Value = serde_json::from_str(&place.read("report.json")).unwrap();
    assert_eq!((report["status"].as_str(), report["questions"].as_u64()), (Some("stopped"), Some(1)));
}
