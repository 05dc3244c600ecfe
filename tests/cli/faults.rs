//! No answer is lost to a kill, a full disk, a read-only folder or a second process.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::CommandExt;
use std::process::Stdio;
use std::time::Duration;

use crate::place::{BINARY, BUILD, Place};

/// 1,024 classes, so that the questions do not run out.
const MANY: &str =
    "theory signs { int x; bool a, b, c, d, e, f, g, h, i; vocabulary { x > 0; a; b; c; d; e; f; g; h; i; } }";

#[test]
fn every_acknowledged_answer_survives_a_kill() {
    let (place, mut rng) = (Place::new(), fastrand::Rng::with_seed(1));
    place.write("signs.spec", MANY);
    place.run(&format!("{BUILD} true")).ends(1, "");
    let mut before = Vec::new();
    for _ in 0..100 {
        let mut resume = place.shell("exec specwright resume s.ron --oracle 'sh positive.sh 3'");
        let mut child = resume.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut progress, mut shown) = (BufReader::new(child.stderr.take().unwrap()), String::new());
        for _ in 0..rng.usize(1..4) {
            progress.read_line(&mut shown).unwrap();
        }
        std::thread::sleep(Duration::from_micros(rng.u64(..3000)));
        child.kill().unwrap();
        child.wait().unwrap();
        progress.read_to_string(&mut shown).unwrap();
        assert!(shown.starts_with("Saving the session to s.ron"), "{shown}");
        let acknowledged = shown.lines().filter(|line| line.starts_with('#')).count();
        let after = place.answers("s.ron");
        assert!(after.starts_with(&before) && after.len() >= before.len() + acknowledged, "{shown}");
        before = after;
    }
    assert!(before.len() > 50);
    place.run("specwright resume s.ron --oracle true").ends(1, "");
    assert_eq!(place.run("ls -A | grep saving").stdout, "");
}

/// A limit on file size makes writes fail part-way, as a full disk does. It counts blocks of 512 bytes.
#[test]
fn on_a_full_disk_work_goes_on_and_the_answers_are_printed() {
    let place = Place::new();
    place.write("signs.spec", MANY);
    let run =
        place.run(&format!("ulimit -f 2; {BUILD} 'sh positive.sh 20' --json")).ends(1, "warning: cannot save s.ron");
    assert!(run.json()["answers"] == 20 && run.json()["session"].is_null(), "{run:?}");
    let (saved, printed) =
        (place.answers("s.ron"), Vec::from_iter(run.stderr.lines().filter(|line| line.starts_with('{'))));
    assert!(!saved.is_empty() && saved.len() < 20 && saved == printed[..saved.len()]);

    place.write("rescued.jsonl", printed.join("\n"));
    place.run("specwright resume s.ron --oracle true --examples rescued.jsonl").ends(1, "after 20 answers");
}

#[test]
fn on_a_full_disk_the_old_result_stays_and_the_new_one_is_printed() {
    let place = Place::new();
    let before = place.read("signs.spec");
    let run = place.run(&format!("ulimit -f 0; {BUILD} 'sh positive.sh' --output signs.spec"));
    run.ends(2, "cannot write signs.spec").ends(2, "ensures x > 0");
    assert_eq!(place.read("signs.spec"), before);
    place.run("ulimit -f 0; specwright vocabulary signs.spec > clauses").ends(2, "cannot write the output");
}

#[test]
fn from_a_read_only_folder_the_session_moves_to_the_data_folder() {
    let place = Place::new();
    place
        .run(&format!("{BUILD} 'sh positive.sh 1'; mkdir locked; mv s.ron locked; chmod -R a+rwX .; chmod a-w locked"));
    let mut resume = place.shell("./specwright resume locked/s.ron --oracle 'sh positive.sh'");
    // Root can write anywhere, so another user runs a copy that it can reach.
    place.run(&format!("cp '{BINARY}' . && chmod a+rx specwright")).ends(0, "");
    if rustix::process::geteuid().is_root() {
        resume.uid(65534).gid(65534);
    }
    let run = Place::finish(resume);
    place.run("chmod u+w locked");
    run.ends(0, "warning: cannot save locked/s.ron").ends(0, "sessions/signs-1.ron");
    assert_eq!(place.answers("locked/s.ron").len(), 1);
    assert_eq!(place.answers("data/specwright/sessions/signs-1.ron").len(), 4);
}

#[test]
fn a_read_only_session_is_not_replaced() {
    let place = Place::new();
    place.run(&format!("{BUILD} 'sh positive.sh 1'; chmod a-w s.ron"));
    place.run("specwright resume s.ron --oracle 'sh positive.sh'").ends(0, "it is read-only").ends(0, "signs-1.ron");
    assert_eq!(place.answers("s.ron").len(), 1);
}

#[test]
fn a_session_in_use_can_be_read_but_not_taken() {
    let place = Place::new();
    // The first process's oracle starts the others, so the first is sure to be in mid-session.
    let others = format!(
        "sh positive.sh 2; read -r question
         (specwright resume s.ron --oracle true; echo $?; {BUILD} true --force; echo $?
          specwright export s.ron --to tests) > others 2>&1 < /dev/null
         echo \"$question\" | sh positive.sh 1; sh positive.sh"
    );
    place.write("others.sh", others);
    place.run(&format!("{BUILD} 'sh others.sh'")).ends(0, "exact after 4 answers");
    let others = place.read("others");
    assert_eq!(
        others.matches("s.ron is in use by another specwright; close that one, or work on a copy\n2\n").count(),
        2,
        "{others}"
    );
    assert_eq!(others.matches("\"ask\"").count(), 2, "{others}");
    assert_eq!(place.answers("s.ron").len(), 4);
}

#[test]
fn a_cut_or_newer_session_is_named_and_left_untouched() {
    let place = Place::new();
    place.run(&format!("{BUILD} 'sh positive.sh 3'"));
    let whole = place.read("s.ron");
    let newer = whole.replace("version: 2,", "version: 3,\n  weights: [0.5],");
    for (text, cause) in [(&whole[..whole.len() / 2], "cut short"), (&newer, "from a newer specwright")] {
        place.write("s.ron", text);
        let modified = || fs::metadata(place.path("s.ron")).unwrap().modified().unwrap();
        let before = modified();
        for line in [
            "specwright resume s.ron --oracle 'sh positive.sh'",
            "specwright replay --check s.ron",
            "specwright export s.ron --to tests",
            &format!("{BUILD} true --force"),
        ] {
            place.run(line).ends(2, cause);
            assert!(place.read("s.ron") == text && modified() == before, "{line}");
        }
    }
}
