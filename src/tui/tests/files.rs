//! The last screen's results and exports.

use std::fs;

use bridge::{Format, export};

use super::*;

fn finished() -> Driver {
    let mut driver = Driver::new(SIGNS);
    driver.press("y n n n").shows("Finished: exact");
    driver
}

#[test]
fn one_key_saves_a_result_that_the_next_theory_can_call() {
    let mut driver = finished();
    driver.press("w").shows("Saved the result");
    let next = Sources::from_text("next.spec", "theory next { int p, q; bool signs(p, q); }");
    Sources { folder: Some(driver.folder.path().into()), ..next }.load().unwrap();
}

#[test]
fn each_export_is_one_key_to_a_file_or_the_clipboard() {
    let mut driver = finished();
    let result = driver.work().session.result().unwrap().unwrap();
    for (key, format) in ["p", "z", "f", "c", "r"].into_iter().zip(Format::ALL) {
        let expected = export(&result, format).unwrap();
        let file = driver.press(key).folder.path().join(format!("signs_spec.{}", format.extension()));
        assert_eq!(fs::read_to_string(file).unwrap(), expected);
        assert_eq!(driver.press(&key.to_uppercase()).effects.pop(), Some(Effect::Copy(expected)));
    }
    let tests = driver.press("x").folder.path().join("signs.jsonl");
    assert_eq!(fs::read_to_string(tests).unwrap().lines().count(), 4);
}

#[test]
fn a_file_that_holds_something_else_is_replaced_only_when_the_user_says_so() {
    let mut driver = finished();
    for (key, name) in [("w", "signs.spec"), ("p", "signs_spec.py")] {
        let file = driver.folder.path().join(name);
        fs::write(&file, "mine").unwrap();
        driver.press(key).shows("press enter to replace").hides("--force").press("esc");
        assert_eq!(fs::read_to_string(&file).unwrap(), "mine");
        driver.press(key).press("enter");
        assert!(fs::read_to_string(&file).unwrap().contains("signs"));
    }
}

#[test]
fn a_study_is_one_row_of_the_start_screen_until_it_is_opened() {
    let heap = crate::shipped::examples().into_iter().filter(|example| example.study() == Some("studies/heap"));
    let menu = crate::tui::state::Menu::new(heap.collect(), Vec::new(), Vec::new());
    let mut driver = Driver::showing(Base::Menu(menu), TempDir::new().unwrap());
    driver.hides("Heap").press("right down").shows("Heap: a case study in 4 levels").hides("Heap, level");
    driver.press("enter").shows("Heap, level 1").shows("Heap, level 4");
    driver.press("enter").hides("Heap, level").shows("heap/");
    driver.press("right down down left").shows("▸   heap/").press("left left left").hides("Heap");
}
