//! What only the guided strategy's screen does, at questions that are written out.

use session::Verdict;

use super::*;
use crate::proposer::Proposer;

const DOUBLE: &str = "theory double { in int x; out int r; }";

fn guided() -> Driver {
    Driver::with(DOUBLE, Settings::default())
}

fn pair(x: i64, r: i64) -> Vec<Value> {
    vec![Value::int(x), Value::int(r)]
}

#[test]
fn whether_there_is_one_output_is_asked_once_and_read_from_the_answers_later() {
    for (key, only) in [("y", true), ("n", false)] {
        let mut driver = guided();
        driver.shows("just one right output?").press("enter 5").press(key).press("3 enter 6 enter");
        driver.hides("just one").ask(Ask::Verdict, pair(4, 8)).press("y");
        assert!(driver.answers().len() == 2 && driver.answers().iter().all(|answer| answer.only == only));
        assert_eq!(Work::new(driver.work().session.clone(), None).unwrap().one_output, Some(only));
    }
}

#[test]
fn a_no_is_kept_whether_or_not_the_right_output_follows() {
    let mut driver = guided();
    driver.press("y").ask(Ask::Verdict, pair(4, 9)).press("n").shows("What is right instead?").hides("r = 9 ┃");
    driver.press("8 enter").ask(Ask::Verdict, pair(4, 7)).press("n").hides("instead");
    for key in ["esc", "s"] {
        driver.ask(Ask::Verdict, pair(5, 7)).press("n").shows("instead").press(key).hides("instead");
    }
    let said: Vec<_> =
        driver.answers().iter().map(|answer| (answer.verdict, answer.outputs[0].1.to_string())).collect();
    let expected =
        [(Verdict::No, "9"), (Verdict::Yes, "8"), (Verdict::No, "7"), (Verdict::No, "7"), (Verdict::No, "7")];
    assert_eq!(said, expected.map(|(verdict, output)| (verdict, output.to_string())));
}

#[test]
fn what_the_formula_expected_is_told_after_an_answer_that_differs() {
    let mut driver = guided();
    driver.press("y +").write("ensures r == 2 * x").press("enter 3 enter 6 enter");
    driver.ask(Ask::Output, pair(21, 42)).hides("42").write("24").press("enter");
    driver.shows("Answer 2: r = 24. The formula expected r = 42");
}

#[test]
fn a_hint_is_checked_as_it_is_typed_and_can_be_undone() {
    let mut driver = guided();
    driver.press("y +").write("y + 1").shows("no variable called `y`").press("enter").shows("Mend the error");
    driver.press("esc +").write("5,000").press("enter +").write("5000").press("enter").shows("has this hint already");
    driver.press("esc +").paste("// twice\r\nensures r == x + x;\r\n").press("enter");
    let hints = |driver: &mut Driver| {
        Vec::from_iter(driver.work().session.settings().hints.iter().map(|hint| hint.text.clone()))
    };
    assert_eq!(hints(&mut driver), ["5000", "// twice\nensures r == x + x;"]);
    assert_eq!(hints(driver.press("u").shows("Undid the hint")), ["5000"]);
}

#[test]
fn an_example_of_ones_own_can_be_an_input_that_is_not_allowed() {
    let mut driver = guided();
    driver.press("y").ask(Ask::Output, pair(1, 2)).press("e").shows("Yours: Give").press("d").shows("Type x first");
    driver.write("-3").press("d").shows("Answer 1: not allowed for x = -3");
}

#[test]
fn candidates_that_come_during_a_question_wait_for_its_answer() {
    let mut driver = guided();
    driver.work().proposer = Some(Proposer::new("echo 'ensures r == 2 * x'"));
    driver.press("y 3").do_chores().shows("The proposer gave 1 candidate").shows("x = 3");
    assert_eq!(driver.work().session.settings().hints, []);
    driver.press("enter 6 enter").shows("ensures  r == 2 * x").press("u").shows("Undid answer 1");
}

#[test]
fn a_proposer_that_fails_costs_only_a_warning() {
    let mut driver = guided();
    driver.work().proposer = Some(Proposer::new("echo no key >&2; exit 1"));
    driver
        .press("y")
        .do_chores()
        .shows("the proposer failed")
        .shows("no key")
        .press("3 enter 6 enter")
        .shows("question 2");
}
