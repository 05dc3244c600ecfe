//! Faults that other terminal programs have shipped.

use std::num::NonZeroU16;
use std::time::{Duration, Instant};

use portable_pty::PtySize;
use rustix::process::{Pid, Signal, kill_process};
use vt100::{Color, MouseProtocolMode};

use crate::pty::{PATIENCE, Pty, shell};
use crate::{BUILD, ESC, Place};

impl Pty {
    fn is_given_back(&self) -> bool {
        let (screen, modes) = (self.parser.screen(), format!("{:?}", self.master.get_termios().unwrap().local_flags));
        !screen.alternate_screen() && !screen.bracketed_paste() && !screen.hide_cursor() && modes.contains("ICANON")
    }

    fn resize(&mut self, cols: u16, rows: u16) {
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
    }
}

#[test]
fn the_cursor_and_the_selection_show_without_colour_and_on_any_background() {
    for variables in ["NO_COLOR=1", ""] {
        let place = Place::new();
        let mut pty = place.asking(variables);
        pty.send("l l").until("the cursor beside the selection", |pty| {
            pty.cells().any(|cell| cell.inverse() && !cell.underline())
                && pty.cells().any(|cell| cell.underline() && cell.bold())
        });
        assert!(pty.cells().all(|cell| cell.bgcolor() == Color::Default));
        assert_eq!(pty.cells().all(|cell| cell.fgcolor() == Color::Default), !variables.is_empty());
    }
}

#[test]
fn colours_are_those_that_the_terminal_has() {
    for (variables, has_rgb, has_palette) in
        [("COLORTERM=truecolor", true, false), ("", false, true), ("TERM=xterm", false, false)]
    {
        let place = Place::new();
        let pty = place.asking(variables);
        assert_eq!(pty.cells().any(|cell| matches!(cell.fgcolor(), Color::Rgb(..))), has_rgb);
        assert_eq!(pty.cells().any(|cell| matches!(cell.fgcolor(), Color::Idx(16..))), has_palette);
    }
}

#[test]
fn only_a_press_answers_and_only_once() {
    let place = Place::new();
    let mut pty = place.asking("");
    pty.send("yyyn").shows("question 2");
    // A release and a repeat, as the kitty protocol reports them.
    pty.send("\x1b[121;1:3u\x1b[121;1:2ua").shows("Answers (1)");
}

#[test]
fn pasted_text_is_never_taken_for_keys() {
    let place = Place::new();
    let mut pty = place.asking("");
    assert!(pty.parser.screen().bracketed_paste());
    pty.send("\x1b[200~yes and no\x1b[201~").shows("Pasted text is ignored");
    pty.send("t\x1b[200~// yes\r// no\r\x1b[201~").shows("2  // no").shows("No errors");
    assert!(place.answers("s.ron").is_empty());
}

#[test]
fn altgr_types_brackets_and_braces() {
    Place::new().asking("").send("t\x1b[91;7u\x1b[93;7u\x1b[123;7u\x1b[125;7u").shows("[]{}theory");
}

#[test]
fn a_signal_or_ctrl_c_gives_the_terminal_back_and_keeps_the_answers() {
    for signal in [Some(Signal::TERM), Some(Signal::INT), Some(Signal::HUP), None] {
        let place = Place::new();
        let mut pty = place.asking("");
        assert!(!pty.send("y").shows("question 2").is_given_back());
        match signal {
            Some(signal) => pty.signal(signal),
            None => _ = pty.send("\x03"),
        }
        assert_eq!(pty.finish(), 1);
        assert!(pty.shows("specwright resume s.ron").is_given_back());
    }
}

#[test]
fn the_program_ends_when_its_terminal_is_closed_even_without_sighup() {
    let place = Place::new();
    let mut command = shell(place.0.path(), &format!("exec {BUILD}"));
    command.set_controlling_tty(false);
    let mut process = {
        let mut pty = Pty::start(command, 80, 24);
        pty.shows("question 1").send("y").shows("question 2");
        pty.process
    };
    let start = Instant::now();
    while process.0.try_wait().unwrap().is_none() {
        assert!(start.elapsed() < PATIENCE, "it lives on");
        std::thread::sleep(Duration::from_millis(10));
    }
    assert_eq!(place.answers("s.ron").len(), 1);
}

#[test]
fn ctrl_z_suspends_and_fg_goes_on() {
    let place = Place::new();
    let mut pty = place.start(&format!("set -m; {BUILD}; echo in the shell; read line; fg"));
    assert!(pty.shows("question 1").send("\x1a").shows("in the shell").is_given_back());
    pty.send("\n").shows("question 1").send("y").shows("question 2").send("q").finish();
    assert!(pty.is_given_back());
}

/// At the first question of a job that a shell controls. Also gives the job's process.
fn job(place: &Place, after_the_stop: &str) -> (Pty, Pid) {
    place.write("job.sh", format!("set -m; sh -c 'echo $$ > pid; exec {BUILD}'; echo in the shell; {after_the_stop}"));
    let mut pty = place.start("exec bash job.sh");
    pty.shows("question 1");
    (pty, Pid::from_raw(place.read("pid").trim().parse().unwrap()).unwrap())
}

#[test]
fn a_stop_signal_from_outside_gives_the_terminal_back_also_after_bg() {
    // After `bg` the job stops again. A shell that has not seen that yet would not wake it with `fg`.
    for meanwhile in ["", "bg; wait %1;"] {
        let place = Place::new();
        let (mut pty, process) = job(&place, &format!("{meanwhile} echo it has stopped; read line; fg"));
        kill_process(process, Signal::TSTP).unwrap();
        assert!(pty.shows("it has stopped").is_given_back());
        pty.send("\n").shows("question 1").send("y").shows("question 2").send("q").finish();
        assert!(pty.is_given_back());
    }
}

#[test]
fn killing_a_suspended_job_ends_it_and_leaves_the_terminal_to_the_shell() {
    let place = Place::new();
    let (mut pty, _) = job(&place, "kill %1; while kill -0 $(cat pid); do sleep 0.1; done; echo it ended; read line");
    pty.send("y").shows("question 2").send("\x1a").shows("it ended").shows("specwright resume s.ron");
    assert!(pty.is_given_back());
    assert_eq!(pty.raw.windows(8).filter(|bytes| bytes == b"\x1b[?1049h").count(), 1);
    assert_eq!(place.answers("s.ron").len(), 1);
}

#[test]
fn any_window_size_at_any_moment_is_survived() {
    let (place, mut rng) = (Place::new(), fastrand::Rng::with_seed(3));
    let mut pty = Pty::start(shell(place.0.path(), &format!("exec {BUILD}")), 1, 1);
    let [rows, columns] = [24, 80].map(|count| NonZeroU16::new(count).unwrap());
    pty.parser.set_size(rows, columns);
    pty.until("a first frame", |pty| !pty.text().is_empty()).resize(30, 8);
    pty.shows("Too small").send("?");
    for (keys, title) in [("", "Keys"), (ESC, "question 1"), ("t", "No errors"), ("\x0c", "Library")] {
        pty.send(keys);
        for _ in 0..40 {
            pty.resize(rng.u16(1..80), rng.u16(1..24));
            pty.read(Duration::from_millis(rng.u64(..3)));
        }
        pty.resize(80, 24);
        pty.shows(title);
    }
    pty.signal(Signal::TERM);
    assert_eq!(pty.finish(), 1);
}

#[test]
fn a_key_that_comes_with_a_resize_is_not_held_back() {
    let place = Place::new();
    let mut pty = place.asking("");
    pty.send("t").shows("No errors");
    for column in 2..300 {
        pty.signal(Signal::WINCH);
        pty.send(" ").shows(&format!(" 1:{column} "));
    }
}

#[test]
fn a_question_that_the_window_is_too_small_for_cannot_be_answered() {
    let place = Place::new();
    let mut pty = place.asking("");
    pty.resize(30, 8);
    pty.shows("Too small").send("yq").finish();
    assert!(place.answers("s.ron").is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn an_idle_screen_neither_runs_nor_writes() {
    let place = Place::new();
    let mut pty = place.asking("");
    let activity = |pty: &Pty| {
        let mut counts = vec![pty.raw.len().to_string()];
        for thread in std::fs::read_dir(format!("/proc/{}/task", pty.pid())).unwrap() {
            let read = |name| std::fs::read_to_string(thread.as_ref().unwrap().path().join(name)).unwrap();
            counts.extend(read("status").lines().filter(|line| line.contains("ctxt_switches")).map(String::from));
            counts.extend(read("stat").split(' ').skip(13).take(2).map(String::from));
        }
        counts
    };
    let is_still = |_| {
        let before = activity(&pty);
        !pty.read(Duration::from_millis(1200)) && activity(&pty) == before
    };
    assert!((0..20).any(is_still));
}

#[test]
fn copying_goes_through_the_terminal_and_the_mouse_is_left_alone() {
    let place = Place::new();
    let mut pty = place.asking("");
    pty.send("y").shows("question 2").send("v").shows("Save or export").send("X").shows("Sent tests");
    // `{"ask":` in base 64.
    assert!(pty.has_written("\x1b]52;c;eyJhc2si"));
    assert_eq!(pty.parser.screen().mouse_protocol_mode(), MouseProtocolMode::None);
}

#[test]
fn a_theme_file_works_and_a_typo_in_it_is_named_and_left_there() {
    let (place, theme) = (Place::new(), include_str!("theme-version-1.ron"));
    place.write("mine.ron", format!("\u{feff}{}", theme.replace('\n', "\r\n")));
    assert!(place.asking("SPECWRIGHT_THEME=mine.ron").cells().any(|cell| cell.fgcolor() == Color::Idx(208)));
    let typo = theme.replace("border", "bodrer");
    place.write("mine.ron", &typo);
    let mut pty = place.start("specwright --theme mine.ron");
    assert_eq!(pty.finish(), 2);
    pty.shows("line 6");
    assert_eq!(place.read("mine.ron"), typo);
}

#[test]
fn control_characters_never_reach_the_terminal_and_ascii_mode_is_ascii() {
    for option in ["", "--ascii"] {
        let place = Place::new();
        let theory = "// \x1b]0;title\x07 \u{9b}31m é\ntheory t { char c; assume c == 7; vocabulary { c > 0; } }";
        place.write("a\x07.spec", theory);
        let mut pty =
            place.start(&format!("specwright build a?.spec --strategy exhaustive --session 's\x07' {option}"));
        pty.shows("c = '\\(7)'").send("t").shows("a?.spec").send(ESC).shows("true here").send("y").shows("Finished");
        pty.send("q").finish();
        assert!(!["\x07", "\u{9b}", "\x1b]"].iter().any(|control| pty.has_written(control)));
        assert_eq!(pty.raw.is_ascii(), option == "--ascii");
    }
}
