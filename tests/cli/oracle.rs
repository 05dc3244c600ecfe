//! The oracle protocol and the report, and oracles that misbehave.

use serde_json::{Value, json};

use crate::place::{BUILD, FIND, Place};

#[test]
fn the_report_is_one_object_and_counts_every_line_asked() {
    let place = Place::new();
    let run = place.run(&format!("{BUILD} 'tee asked | sh positive.sh' --json")).ends(0, "#4 x = ");
    let report = run.json();
    assert_eq!([&report["status"], &report["pre"], &report["post"]], ["exact", "true", "x > 0"]);
    assert_eq!(report["session"], "s.ron");
    assert!(report["solver_calls"].is_u64() && report.get("draft").is_none());
    let asked: Vec<Value> = place.read("asked").lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!((asked.len(), &report["questions"]), (4, &json!(4)));
    for question in asked {
        assert!(question["ask"] == "verdict" && question["in"]["y"].is_i64() && question["out"] == json!({}));
    }
}

#[test]
fn a_reason_decides_several_classes_at_once() {
    let place = Place::new();
    place.write("reasons.sh", place.read("positive.sh").replace("\"}'", "\",\"because\":[\"x\"]}'"));
    let report = place.run(&format!("{BUILD} 'sh reasons.sh' --json")).ends(0, "").json();
    assert_eq!((&report["post"], &report["questions"]), (&json!("x > 0"), &json!(2)));
}

#[test]
fn an_oracle_that_skips_everything_never_gets_a_finished_result() {
    let place = Place::new();
    place.write("find.spec", FIND);
    place.write("skip.sh", "while read -r question; do echo '{\"answer\":\"skip\"}'; done");
    for strategy in ["exhaustive", "guided"] {
        let run = place.run(&format!("specwright build find.spec --strategy {strategy} --oracle 'sh skip.sh' --json"));
        assert_eq!(run.ends(1, "").json()["status"], "stopped");
    }
}

#[test]
fn an_oracle_that_dies_hangs_or_prints_rubbish_loses_no_answer() {
    for (then, status, cause) in [
        ("true", 1, "the oracle closed its output"),
        ("exit 7", 1, "exit status: 7"),
        ("kill -9 $$", 1, "SIGKILL"),
        ("exec sleep 900 >&-", 1, "the oracle closed its output"),
        // Every part must be ended, or it would keep our pipes open.
        ("sleep 900 | cat", 1, "no answer in 3 s"),
        ("printf {; sleep 900", 1, "no answer in 3 s"),
        ("echo Traceback", 2, "`Traceback` is not JSON"),
        ("echo {}", 2, "it has no \\\"answer\\\""),
        ("printf \"\\377\\376\\n\"", 2, "is not JSON"),
        ("cat /dev/zero", 2, "longer than the limit of 1 MiB"),
        ("no-such-program", 2, "cannot find or run"),
    ] {
        let place = Place::new();
        let run = place.run(&format!("{BUILD} 'sh positive.sh 2; {then}' --oracle-timeout 3 --json --output out.spec"));
        assert_eq!(run.ends(status, cause).json()["status"], "stopped", "{then}");
        assert_eq!(place.answers("s.ron").len(), 2, "{then}");
        assert!(place.read("out.spec").contains("status stopped;"), "{then}");
    }
}

#[test]
fn blank_lines_and_windows_line_ends_are_no_answers() {
    let place = Place::new();
    place.write("windows.sh", place.read("positive.sh").replace("echo '", "printf '\\r\\n%s\\r\\n' '"));
    place.run(&format!("{BUILD} 'sh windows.sh'")).ends(0, "ensures x > 0");
}
