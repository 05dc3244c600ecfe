//! No answer that the screen has acknowledged is lost.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::{BUILD, Place};

#[test]
fn a_hundred_kills_lose_no_acknowledged_answer() {
    let (place, mut rng) = (Place::new(), fastrand::Rng::with_seed(7));
    let names: Vec<String> = (0..9).map(|number| format!("b{number}")).collect();
    place.write(
        "signs.spec",
        format!("theory bits {{ bool {}; vocabulary {{ {}; }} }}", names.join(", "), names.join("; ")),
    );
    place.asking("").send("q").finish();
    let (mut kept, mut wait, mut cut_short) = (Vec::<String>::new(), Duration::from_millis(5), 0);
    for _ in 0..100 {
        let (mut pty, mut sent) = (place.start("exec specwright resume s.ron"), Vec::new());
        // With no key, the kill comes while the session is opened.
        for _ in 0..rng.usize(..4) {
            let start = Instant::now();
            assert!(pty.asks(kept.len() + sent.len() + 1));
            wait = if sent.is_empty() { wait } else { start.elapsed() };
            sent.push(if rng.u8(..8) == 0 { "yes" } else { "no" });
            pty.send(&sent[sent.len() - 1][..1]);
        }
        std::thread::sleep(wait.mul_f64(1.5 * rng.f64() * rng.f64()));
        pty.signal(Signal::KILL);
        pty.finish();
        let is_acknowledged = pty.text().contains(&format!("Answer {}:", kept.len() + sent.len()));
        let acknowledged = sent.len().saturating_sub(usize::from(!is_acknowledged));
        cut_short += sent.len() - acknowledged;
        let answers = place.answers("s.ron");
        let (old, new) = answers.split_at(kept.len());
        assert_eq!(old, kept);
        assert!((acknowledged..=sent.len()).contains(&new.len()), "{new:?} after\n{}", pty.text());
        assert!(new.iter().zip(&sent).all(|(line, verdict)| line.contains(&format!(r#""answer":"{verdict}""#))));
        kept = answers;
    }
    println!("{} answers kept; {cut_short} kills came between a key and its acknowledgement", kept.len());
}

#[test]
fn a_failed_save_is_shown_while_work_goes_on_and_another_file_takes_every_answer() {
    let place = Place::new();
    fs::create_dir(place.0.path().join("disk")).unwrap();
    let mut pty = place.start(&BUILD.replace("s.ron", "disk/s.ron"));
    pty.shows("question 1").send("y").shows("question 2 · saved");
    fs::remove_dir_all(place.0.path().join("disk")).unwrap();
    pty.send("n").shows("question 3 · NOT SAVED").shows("cannot save disk/s.ron");
    pty.send("q").shows("The session is not saved").send("S").shows("signs.ron").send("\r");
    pty.shows("question 3 · saved").send("n").shows("question 4 · saved");
    assert_eq!(place.answers("signs.ron").len(), 3);
}

#[test]
fn a_read_only_session_is_left_as_it_is_and_saved_again_once_it_can_be() {
    let place = Place::new();
    let mut pty = place.asking("");
    pty.send("y").shows("question 2 · saved");
    // The folder alone would not stop root.
    let permit = |folder, file| {
        fs::set_permissions(place.0.path(), Permissions::from_mode(folder)).unwrap();
        fs::set_permissions(place.0.path().join("s.ron"), Permissions::from_mode(file)).unwrap();
    };
    permit(0o500, 0o400);
    pty.send("n").shows("question 3 · NOT SAVED").shows("read-only");
    assert_eq!(place.answers("s.ron").len(), 1);
    permit(0o700, 0o600);
    pty.send("n").shows("question 4 · saved");
    assert_eq!(place.answers("s.ron").len(), 3);
}

#[test]
fn a_full_disk_leaves_the_answers_in_the_scrollback() {
    let place = Place::new();
    let mut pty = place.start(&format!("ulimit -f 0; {BUILD}"));
    pty.shows("question 1 · NOT SAVED").send("y").shows("question 2 · NOT SAVED").send("qq").finish();
    pty.shows(r#""answer":"yes""#);
}

#[test]
fn a_session_that_cannot_be_saved_goes_to_the_data_folder_on_quitting() {
    let place = Place::new();
    let mut pty = place.asking("");
    place.write("s.ron", "another program's");
    pty.send("y").shows("question 2 · NOT SAVED").send("qq").finish();
    assert_eq!(place.answers("data/specwright/sessions/signs-1.ron").len(), 1);
    assert_eq!(place.read("s.ron"), "another program's");
}
