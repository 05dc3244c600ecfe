//! Resuming, replaying and exporting sessions, and starting from examples.

use std::fs;

use crate::place::{BUILD, FIND, Place, files_under};

#[test]
fn every_shipped_session_replays_to_its_result() {
    let place = Place::with_shipped_files();
    for path in files_under("sessions").iter().filter(|path| path.extension().is_some_and(|end| end == "ron")) {
        place.run(&format!("specwright replay --check '{}'", path.display())).ends(0, "as recorded");
    }
}

#[test]
fn a_session_resumes_where_it_stopped_whatever_became_of_its_files() {
    let place = Place::new();
    place.write("signs.spec", "use \"p.spec\"; theory signs { int x, y; vocabulary { p(x); p(y); } }");
    place.write("p.spec", "def p(int n) = n > 0;");
    place.run(&format!("{BUILD} 'sh positive.sh 3'")).ends(1, "To go on: specwright resume s.ron");
    let first = place.answers("s.ron");
    place.run("specwright replay --check s.ron").ends(0, "stopped after 3 answers");

    place.write("p.spec", "def p(int n) = n < 0;");
    fs::remove_file(place.path("signs.spec")).unwrap();
    let report = place.run("specwright resume s.ron --oracle 'sh positive.sh' --json -o out.spec").ends(0, "").json();
    assert!(report["status"] == "exact" && report["questions"] == 1 && report["answers"] == 4, "{report}");
    assert_eq!(place.answers("s.ron")[..3], first);
    assert!(place.read("out.spec").contains("n > 0"));
    place.run("specwright replay --check s.ron").ends(0, "exact after 4 answers, as recorded");
    assert_eq!(
        place.run("specwright export s.ron --to python").ends(0, "def signs(").stdout,
        place.run("specwright export out.spec --to python").stdout
    );
}

#[test]
fn replay_finds_a_result_that_the_answers_do_not_give() {
    let place = Place::new();
    place.run(&format!("{BUILD} 'sh positive.sh'")).ends(0, "");
    let session = place.read("s.ron");
    place.write("s.ron", session.replacen("answer: No", "answer: Yes", 1));
    place.run("specwright replay --check s.ron").ends(1, "differ on x = ");
    place.write("s.ron", session.replacen("answer: No", "answer: Skip", 1));
    place.run("specwright replay --check s.ron").ends(1, "now end as stopped");
}

#[test]
fn sessions_go_to_the_data_folder_and_never_replace_one_unasked() {
    let place = Place::new();
    for number in 1..=2 {
        place.run("specwright build signs.spec --oracle 'sh positive.sh 1'").ends(1, &format!("signs-{number}.ron"));
        assert_eq!(place.answers(&format!("data/specwright/sessions/signs-{number}.ron")).len(), 1);
    }
    place.run(&format!("{BUILD} 'sh positive.sh 2'")).ends(1, "");
    place.run(&format!("{BUILD} 'sh positive.sh 1'")).ends(2, "specwright resume s.ron");
    assert_eq!(place.answers("s.ron").len(), 2);
    place.run(&format!("{BUILD} 'sh positive.sh 1' --force")).ends(1, "");
    assert_eq!(place.answers("s.ron").len(), 1);
    place.run("specwright build signs.spec --oracle true --session signs.spec --force").ends(2, "is not a session");
}

#[test]
fn exported_answers_read_back_as_the_same_answers_and_result() {
    let place = Place::with_shipped_files();
    place.write("find.spec", FIND.replace("r == -1;", "a.size > 0; r == -1;"));
    place.write("cases.csv", "a,key,r,answer\n[4 7],7,1,yes\n[],0,,no\n");
    let oracle = "python3 examples/oracles/function.py --requires a --check 'r == -1 or r >= 0 and a[r] == key'";
    let build = "specwright build find.spec --strategy exhaustive --json";
    let first =
        place.run(&format!("{build} --session 1.ron --examples cases.csv --oracle \"{oracle}\"")).ends(0, "").json();
    assert!(place.answers("1.ron")[0].contains(r#""in":{"a":[4,7],"key":7},"out":{"r":1},"answer":"yes""#));

    place.run("specwright export 1.ron --to tests > cases.jsonl").ends(0, "");
    let second = place.run(&format!("{build} --session 2.ron --examples cases.jsonl --oracle true")).json();
    assert_eq!(second["questions"], 0);
    for key in ["status", "answers", "pre", "post"] {
        assert_eq!(first[key], second[key], "{key}");
    }
    place.run("specwright resume 2.ron --examples cases.jsonl --oracle true");
    assert_eq!(place.answers("2.ron"), place.answers("1.ron"));
}
