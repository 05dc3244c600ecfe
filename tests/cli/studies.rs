//! Each case study's results, exported as Python, against an ordinary implementation in tests/studies/.

use crate::place::{Place, files_under, repository};

fn agrees_with_its_implementation(study: &str) {
    let script = repository().join(format!("tests/studies/test_{study}.py"));
    let place = Place::new();
    let mut command = place.shell("python3 -B -m unittest \"$MODULE\"");
    command.env("MODULE", script.file_stem().unwrap()).current_dir(script.parent().unwrap());
    let run = Place::finish(command).ends(0, "\nOK");
    assert!(!run.stderr.contains("Ran 0 tests"), "{run:?}");
}

macro_rules! studies {
    ($($study:ident),*) => {
        const STUDIES: &[&str] = &[$(stringify!($study)),*];
        $(
            #[test]
            fn $study() {
                agrees_with_its_implementation(stringify!($study));
            }
        )*
    };
}

studies!(search, memory, list, heap, tree, red_black, trie, text);

#[test]
fn every_level_is_the_result_of_a_short_recording() {
    let place = Place::with_shipped_files();
    for theory in files_under("specs/studies") {
        let level = theory.strip_prefix("specs/studies").unwrap().with_extension("");
        assert!(STUDIES.iter().any(|study| level.starts_with(study)), "{level:?} is in no tested study");
        let recording = format!("sessions/studies/{}.ron", level.display());
        assert!(place.answers(&recording).len() <= 60, "{recording}");
        let exported = |file: &str| place.run(&format!("specwright export {file} --to python")).ends(0, "exact").stdout;
        assert_eq!(exported(&theory.to_string_lossy()), exported(&recording));
    }
}

#[test]
fn check_finds_no_fault_in_any_level() {
    let place = Place::with_shipped_files();
    for theory in files_under("specs/studies") {
        place.run(&format!("specwright check {}", theory.display())).ends(0, "no fault found");
    }
}
