//! Seeded properties of the whole screen.

use fastrand::Rng;

use super::*;
use crate::tui::commands::BINDINGS;

const AWKWARD: &str = "// \u{1b}[2J\u{202e} 世界 a comment that runs on for longer than a narrow window is wide
theory awkward { in string s; inout int[] a; in bool b; out char c; vocabulary { b; s[0] == c; a[0] == old(a)[0]; } }";

const COMPOUND: &str = "theory compound { in string[] words; inout set<u8> s; out option<(int, char)> r;
  vocabulary { words == []; s <= old(s); r == none; } }";

#[test]
fn answer_then_undo_restores_the_state() {
    let mut rng = Rng::with_seed(1);
    let state = |driver: &mut Driver| {
        let on_disk = Session::read(&driver.folder.path().join("session.ron")).map(|saved| saved.answers().to_vec());
        let mut step = driver.work().step.clone().unwrap();
        step.view.solver = Default::default();
        let shown = driver.work().card.as_ref().map(|card| (card.behavior.clone(), card.selection.clone()));
        (driver.answers().to_vec(), on_disk.unwrap_or_default(), step, shown)
    };
    let mut checked = 0;
    for theory in [SIGNS, FIND, AWKWARD, COMPOUND, include_str!("../../../specs/eina.spec")].repeat(3) {
        let mut driver = Driver::new(theory);
        while !driver.work().shows_result() {
            let before = state(&mut driver);
            let keys = ["y", "n", "s", "right space y", "right right space n", "down end space n"];
            if driver.press(keys[rng.usize(..keys.len())]).answers() == before.0 {
                driver.shows("Refused").press("esc n");
            }
            let after = state(&mut driver);
            assert_eq!(state(driver.press("u")), before);
            assert_eq!(state(driver.press("ctrl-r")), after);
            checked += 1;
        }
    }
    assert!(checked > 30);
}

#[test]
fn any_keys_at_any_size_draw_only_what_is_safe() {
    let mut rng = Rng::with_seed(2);
    // Saving elsewhere would write outside the test's folder, and the guided strategy has tests of its own.
    let keys = BINDINGS.iter().flat_map(|binding| binding.keys.split(' ')).filter(|key| !["S", "g"].contains(key));
    let keys: Vec<&str> = keys.filter(|key| key.parse::<u8>().is_err()).collect();
    for round in 0..16 {
        let mut driver = Driver::new([SIGNS, FIND, AWKWARD, COMPOUND][round / 2 % 4]);
        driver.theme.ascii = round % 2 == 1;
        for _ in 0..150 {
            let is_naming_a_file = matches!(driver.app.overlays.last(), Some(crate::tui::state::Overlay::Prompt(_)));
            match rng.u8(..20) {
                _ if is_naming_a_file => _ = driver.press("esc"),
                0 => driver.input(&Event::Paste("-12 3\u{7}\u{9b}界\u{202e}\n".repeat(rng.usize(1..20)))),
                1 => driver.input(&Event::Paste("7".repeat(rng.usize(1..200)))),
                _ => _ = driver.press(keys[rng.usize(..keys.len())]),
            }
            for (width, height) in [(rng.u16(1..45), rng.u16(1..15)), (rng.u16(40..130), rng.u16(12..45))] {
                let screen = driver.screen(width, height);
                assert_eq!(syntax::text::printable_lines(&screen), screen);
                assert!(screen.is_ascii() || !driver.theme.ascii, "{screen}");
            }
        }
    }
}

#[test]
fn every_screen_draws_at_every_size() {
    for (_, driver) in snapshots::scenes() {
        for (width, height) in (1..=84).flat_map(|width| (1..=26).map(move |height| (width, height))) {
            if (width + height) % 3 == 2 || (width, height) == (40, 12) {
                let screen = driver.screen(width, height);
                assert_eq!(screen.contains(['╮', '┓']), width >= 40 && height >= 12, "{screen}");
            }
        }
    }
}

#[test]
fn any_keys_in_a_field_of_any_sort_give_only_values_of_that_sort() {
    let mut rng = Rng::with_seed(3);
    let keys = ["left", "right", "home", "end", "delete", "backspace", "space", "ctrl-u", "enter"];
    let pieces =
        ["1", "-", "2**", "^", "(", ")", "[", "]", "{", "}", ",", ";", ":", "\"", "'", "\\", "界", "MAX", "none", "0x"];
    let mut answered = 0;
    for sort in
        ["i8", "char", "string", "int[]", "u8[][]", "string[]", "set<int>", "map<char, int>", "option<(int, bool)>"]
    {
        let text = format!("theory t {{ in {sort} a; in bool z; out {sort} r; requires true; vocabulary {{ z; }} }}");
        let mut driver = Driver::new(&text);
        let theory = driver.work().theory.clone();
        let mut sampler = logic::Sampler::new(&theory, 0);
        for _ in 0..30 {
            let (before, view) = (driver.answers().len(), View::default());
            driver.pose(asking(Ask::Output, sampler.behavior(3, logic::Scale::Small).0, view));
            for _ in 0..8 {
                let event = match rng.bool() {
                    true => key(keys[rng.usize(..keys.len())]),
                    false => Event::Paste(pieces[rng.usize(..pieces.len())].into()),
                };
                driver.app.input(&event, true);
                driver.screen(rng.u16(40..90), 24);
            }
            for answer in &driver.answers()[before..] {
                assert_eq!(theory.strict_misfit(&answer.behavior(&theory).unwrap()), None);
                answered += 1;
            }
        }
    }
    assert!(answered > 10, "{answered}");
}
