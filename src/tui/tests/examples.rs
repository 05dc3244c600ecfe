//! The question that asks for an example, and the endings of guided work.

use logic::Status;
use session::{Audit, Ending, Respondent, Verdict};

use super::*;

const HAS: &str = "theory has { in string s; in int n; out bool r; vocabulary { r; n > 0; } }";

fn ending(status: Status, message: &str, view: View) -> Step {
    let next = Next::End(Ending { status, message: message.into(), exhibits: Vec::new() });
    Step { next, view, follow_ups: Vec::new(), more: Vec::new() }
}

/// One example that was given, and one that was skipped.
fn given_and_skipped() -> Driver {
    let mut driver = Driver::new(FIND);
    driver.ask(Ask::Example, find([], 0, 0)).shows("Give an input and a right output").write("4 7").press("enter");
    driver.write("7").press("enter").write("1").press("o").shows("only right one").press("enter");
    driver.ask(Ask::Example, find([], 0, 0)).write("5").press("s").shows("Answer 2: skip, no example given");
    driver
}

#[test]
fn an_example_is_typed_inputs_first_or_skipped() {
    let mut driver = given_and_skipped();
    let theory = driver.work().theory.clone();
    let given = Answer::new(&theory, Ask::Example, &Behavior(find([4, 7], 7, 1)), Verdict::Yes);
    let skipped = Answer::new(&theory, Ask::Example, &Behavior::default(), Verdict::Skip);
    assert_eq!(driver.answers(), [Answer { only: true, ..given }, skipped]);
    // Keys that answer other questions must not give the blank values.
    assert_eq!(driver.ask(Ask::Example, find([], 0, 0)).press("y n d enter").answers().len(), 2);
}

#[test]
fn a_wanted_output_is_filled_in_and_text_does_not_block_a_skip() {
    let mut driver = Driver::new(HAS);
    let blank = Behavior(vec![Value::text(""), Value::int(0), Value::Bool(true)]);
    let next = Next::Ask(Question { wanted: vec![2], ..Question::new(Ask::Example, blank) });
    let step = Step { next, ..asking(Ask::Example, Vec::new(), View::default()) };
    driver.pose(step.clone()).shows("Give an input for which r = true").write("so").press("enter 2 enter enter");
    driver.shows(r#"yes for s = "so", n = 2 -> r = true"#);
    driver.pose(step.clone()).shows("ctrl-s skip").press("ctrl-s").pose(step).press("esc s");
    assert!(driver.answers().len() == 3 && driver.answers()[1..].iter().all(Answer::is_blank));
}

#[test]
fn a_predicate_takes_values_that_hold_and_no_mark() {
    let mut driver = Driver::new(SIGNS);
    driver.ask(Ask::Example, vec![Value::int(0); 2]).shows("Give values where signs is true").hides("only");
    driver.press("o 3 enter 4 enter").shows("Answer 1: yes for x = 3, y = 4");
}

#[test]
fn the_history_shows_and_changes_examples() {
    let mut driver = given_and_skipped();
    driver.press("a").shows("r = 1 (your example)").shows("none was given").press("y").shows("enter asks again");
    driver.press("enter").shows("#2 again: Give an input").press("9 enter 9 enter 0 enter");
    driver.shows("Answer 2: yes, only for a = [9], key = 9 -> r = 0");
    driver.press("a home n").shows("Answer 1: no for a = [4, 7]").press("u s y").shows("Answer 1: yes for a = [4, 7]");
}

#[test]
fn a_replay_shows_examples_and_keeps_its_settings() {
    let mut session = given_and_skipped().work().session.clone();
    session.address(Respondent::default());
    let mut driver = Driver::replaying(&session::format::print(&session).unwrap());
    driver.shows("Give an input").shows("Answered: yes, only").press("space").shows("skip, no example given");
    driver.press("tab down space").shows("end of replay");
    assert_eq!(driver.work().session.settings(), session.settings());
}

#[test]
fn a_concluded_session_opens_as_it_ended_and_asks_for_examples_once_it_changes() {
    let mut driver = Driver::new(SIGNS);
    assert!(driver.work().session.settings().asks_for_examples);
    let mut session = driver.press("y y y y").shows("Finished").work().session.clone();
    session.address(Respondent { gives_examples: false, trials: 5 });
    let store = driver.work().store.take();
    let mut work = Work::new(session.clone(), store).unwrap();
    assert_eq!(work.session, session);
    work.change(Session::undo);
    assert!(work.session.settings().asks_for_examples && work.session.settings().trials == 0);
}

#[test]
fn an_ending_says_what_was_tried_or_that_it_is_partial() {
    let mut driver = Driver::new(FIND);
    driver.pose(ending(Status::Settled, "Tried in 9 answers.", View::default())).shows("Tried in 9").hides("artial");
    driver.pose(ending(Status::Inadequate, "No luck.", View::default())).shows("Partial contract");
    let audit = Audit { contradictions: vec![(0, "ensures r > 0".into())], diff: vec!["-ensures r > 0".into()] };
    driver.pose(ending(Status::Inadequate, "No luck.", View { audit: Some(audit), ..View::default() }));
    driver.shows("From the draft to a partial contract").hides("repair");
}
