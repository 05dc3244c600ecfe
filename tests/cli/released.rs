//! Files that users have. The first release wrote those in tests/data/released/: never edit or make them again.

use std::fs;

use crate::place::{Place, repository};

fn place_with(name: &str) -> Place {
    let place = Place::new();
    place.write(name.rsplit('/').next().unwrap(), fs::read(repository().join("tests/data").join(name)).unwrap());
    place
}

/// The fields of a session's file from `first` on, without the result.
fn fields(text: &str, first: &str) -> String {
    text.split_once(first).unwrap().1.split("\n  result: (").next().unwrap().into()
}

#[test]
fn a_released_session_opens_whole_replays_and_is_saved_in_the_new_format() {
    for (name, status, count, excerpt) in [
        ("guided.ron", "settled", 38, r#""ask":"verdict""#),
        ("exhaustive.ron", "exact", 11, r#""in":{"a":[0],"left":0,"right":0,"e":0},"out":{},"answer":"yes""#),
        ("audit.ron", "settled", 10, r#""in":{"a":[-5,-22,-21,-4,-4,24]},"out":{"m":24}"#),
        ("history.ron", "exact", 11, r#""left":-1"#),
        ("big-integers.ron", "exact", 4, r#""x":100000000000000000001,"a":[-100000000000000000001]"#),
        ("negative-codes.ron", "exact", 4, r#""c":-1,"s":[-2,55296]"#),
        ("words.ron", "exact", 4, r#""in":{"set":[1],"nat":0,"none":-1,"let":2},"out":{"where":0}"#),
    ] {
        let place = place_with(&format!("released/{name}"));
        let (text, answers) = (place.read(name), place.answers(name));
        let skips = fields(&text, "\n  answers: [").split("\n  ],").next().unwrap().matches("answer: Skip").count();
        assert!(answers.len() + skips == count && answers.concat().contains(excerpt), "{name}: {answers:#?}");
        place.run(&format!("specwright replay --check {name}")).ends(0, &format!("{status} after {count} answers, as"));
        assert_eq!(place.read(name), text);

        place.run(&format!("specwright resume {name} --oracle true"));
        assert!(text.contains("version: 1,") && place.read(name).contains("version: 2,"), "{name}");
        assert_eq!(place.answers(name), answers, "{name}");
        if name == "history.ron" {
            assert_eq!(fields(&place.read(name), "\n  undo: ["), fields(&text, "\n  undo: ["));
        }
    }
}

#[test]
fn codes_that_are_no_characters_are_used_with_a_notice() {
    let place = place_with("released/negative-codes.ron");
    let report = place.run("specwright resume negative-codes.ron --oracle true --json").ends(0, "").json();
    assert!(report["questions"] == 0 && report["notices"].to_string().contains("character"), "{report}");
    place.run("specwright export negative-codes.ron --to tests > cases.jsonl").ends(0, "");
    place
        .run("specwright check negative-codes.ron --examples cases.jsonl")
        .ends(0, "4 examples run")
        .ends(0, "`c` holds -1");
}

#[test]
fn a_released_theory_may_use_the_new_words_as_names() {
    let place = place_with("released/words.spec");
    let signature = "in int[] set; in int nat, none, let; out int where;";
    let lines = "requires nat >= 0 and set.size > nat; ensures where - none == set[nat];";
    place.write("same.spec", format!("theory words {{ {signature} {lines} }}"));
    place.run("specwright diff words.spec same.spec").ends(0, "equivalent");
    place.run("specwright vocabulary words.spec").ends(0, "exists i in 0..let: set[i] == where");
}

/// Only ever add to this file: users have sessions like it.
#[test]
fn a_version_2_session_opens_whole_and_replays() {
    let (place, name) = (place_with("fuzz/session/version-2.ron"), "version-2.ron");
    let (text, answers) = (place.read(name), place.answers(name));
    let first = r#""in":{"words":[[233,34],[]],"mark":34,"sizes":[[[97],18446744073709551616]],"seen":[-1,3]},"out":{"r":[0,true]}"#;
    assert!(answers[0].contains(first) && answers[1].contains(r#""out":{"r":null}"#), "{answers:#?}");
    assert!(answers.len() == 5 && answers[4].starts_with(r#"{"ask":"output","in":{"words":[[98]]"#), "{answers:#?}");
    place.run(&format!("specwright replay --check {name}")).ends(0, "after 6 answers, as recorded");
    place.run(&format!("specwright resume {name} --oracle true")).ends(0, "exact");
    assert_eq!(fields(&place.read(name), "\n  settings: "), fields(&text, "\n  settings: "));
}
