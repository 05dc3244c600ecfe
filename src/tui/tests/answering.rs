//! Answers, reasons, the history, the editor and the replay.

use logic::Status;
use session::{Ending, FollowUp, Settings, Verdict};

use super::*;

impl Driver {
    /// Gives an example of `SIGNS`.
    fn example(&mut self, x: i64, y: i64, verdict: &str) -> &mut Driver {
        self.press("e").write(&x.to_string()).press("tab").write(&y.to_string()).press("enter").press(verdict)
    }

    fn verdicts(&self) -> Vec<Verdict> {
        self.answers().iter().map(|answer| answer.verdict).collect()
    }
}

#[test]
fn a_key_typed_before_the_question_is_drawn_does_nothing() {
    let mut driver = Driver::new(FIND);
    for ask in [Ask::Verdict, Ask::Output] {
        let before = driver.ask(ask, find([4], 4, 0)).screen(80, 24);
        for name in ["y", "n", "o", "d", "s", "enter", "7"] {
            driver.app.input(&key(name), false);
        }
        assert_eq!(driver.screen(80, 24), before);
    }
    assert_eq!(driver.answers(), []);
}

#[test]
fn a_selection_is_previewed_and_becomes_the_reason() {
    let mut driver = Driver::new(SIGNS);
    driver.press("e").write("5").press("tab").write("5").press("enter right space");
    driver.shows("x =[5]").shows("Decides 2 classes").shows("Also covers").press("y");
    assert_eq!(driver.answers()[0].because, ["x"]);
    driver.shows("2 yes");
}

#[test]
fn a_clause_can_be_the_reason() {
    let mut driver = Driver::new(SIGNS);
    driver.example(-3, 1, "down down space").shows("✗ [x > 0]").press("n");
    assert_eq!(driver.answers()[0].clauses.len(), 1);
    driver.shows("2 no");
}

#[test]
fn a_reason_that_contradicts_an_answer_is_refused() {
    let mut driver = Driver::new(SIGNS);
    driver.example(5, 5, "y").example(5, -5, "right space").shows("no would contradict answer 1");
    driver.press("n").shows("Refused: that contradicts answer 1");
    assert_eq!(driver.verdicts(), [Verdict::Yes]);
    assert_eq!(driver.press("esc n").verdicts(), [Verdict::Yes, Verdict::No]);
}

#[test]
fn an_answer_given_before_its_preview_comes_is_checked_too() {
    let mut driver = Driver::new(SIGNS);
    driver.example(5, 5, "y").example(5, -5, "right");
    driver.app.input(&key("space"), true);
    driver.press("n").shows("Refused");
    assert_eq!(driver.verdicts(), [Verdict::Yes]);
}

#[test]
fn an_old_answer_is_changed_or_removed_and_later_ones_stay() {
    use Verdict::*;
    let mut driver = Driver::new(SIGNS);
    assert_eq!(driver.press("y y n a home n").verdicts(), [No, Yes, No]);
    assert_eq!(driver.press("down x").verdicts(), [No, No]);
    assert_eq!(driver.press("u u").verdicts(), [Yes, Yes, No]);
    driver.press("home enter").shows("#1 again");
    assert_eq!(driver.press("s").verdicts(), [Skip, Yes, No]);
}

#[test]
fn the_guess_is_hidden_and_only_what_is_typed_answers() {
    let mut driver = Driver::new(FIND);
    driver.ask(Ask::Output, find([4, 7], 7, 1)).shows("What is a right output?").hides("r = 1").hides("↑r");
    driver.hides("✓ a[r] == key").press("enter").shows("Type r first").press("y enter 1").shows("↑r").press("enter");
    driver.ask(Ask::Output, find([4], 7, 0)).shows("Valuation of answer 1").write("-1").shows("r = -1");
    driver.press("o").shows("each output is the only right one").press("enter");
    driver.ask(Ask::Output, find([], 7, 0)).press("d");
    let said = |answer: &Answer| (answer.outputs.first().map(|(_, r)| r.to_string()), answer.verdict, answer.only);
    assert_eq!(
        driver.answers().iter().map(said).collect::<Vec<_>>(),
        [
            (Some("1".into()), Verdict::Yes, false),
            (Some("-1".into()), Verdict::Yes, true),
            (None, Verdict::DontCare, false)
        ]
    );
}

#[test]
fn enter_visits_each_output_and_passes_none_that_is_empty() {
    let mut driver = Driver::new("theory t { out int x, y; out bool b; vocabulary { x < y; b; } }");
    let guess = vec![Value::int(1), Value::int(2), Value::Bool(false)];
    driver.ask(Ask::Output, guess).press("5 enter enter").shows("Type y first").press("tab t enter").shows("▸ y =");
    driver.press("2 enter").shows("▸ b = true").press("enter");
    let typed: Vec<String> = driver.answers()[0].outputs.iter().map(|(_, value)| value.to_string()).collect();
    assert_eq!(typed, ["5", "2", "true"]);
}

#[test]
fn the_valuation_follows_what_is_typed() {
    let mut driver = Driver::new(SIGNS);
    driver.press("e").write("5").shows("✓ x > 0").press("home").write("-").shows("✗ x > 0");
}

#[test]
fn inputs_can_be_the_reason_why_no_output_is_given() {
    let mut driver = Driver::new(FIND);
    driver.ask(Ask::Output, find([], 7, 0)).press("up down down space").shows("Only inputs can be the reason");
    driver.press("up up right space").shows("because of a.size").press("enter").shows("a reason for d").press("d");
    assert_eq!((driver.verdicts(), &driver.answers()[0].because), (vec![Verdict::DontCare], &vec!["a.size".into()]));
}

#[test]
fn a_digit_goes_back_to_typing_from_the_cursor_or_a_pane() {
    let mut driver = Driver::new(FIND);
    for (keys, digit) in [("up right space", "3"), ("tab tab tab tab", "4")] {
        driver.ask(Ask::Output, find([4], 7, 0)).press(keys).write(digit).press("enter");
        let answer = driver.answers().last().unwrap();
        assert_eq!((answer.outputs[0].1.to_string(), answer.because.len()), (digit.into(), 0));
    }
}

#[test]
fn undo_and_redo_say_what_they_did() {
    let mut driver = Driver::new(SIGNS);
    driver.press("y n u").shows("Undid answer 2").press("ctrl-r").shows("Redid answer 2");
    driver.press("a home n u").shows("Undid the change to answer 1");
    driver.press("esc t enter ctrl-s u").shows("Undid the change to the theory");
}

#[test]
fn an_output_that_cannot_be_is_refused_with_the_cause() {
    let mut driver = Driver::new("theory t { inout int[] a; requires true; vocabulary { a[0] == 0; } }");
    driver.ask(Ask::Output, vec![Value::array([1, 2]); 2]).write("3").press("enter").shows("keeps its size");
    driver.write(" 4-").press("enter").shows("`4-` is not a whole number");
    assert_eq!(driver.answers(), []);
}

#[test]
fn letters_are_text_in_a_string() {
    let mut driver = Driver::new("theory t { in string s; out string r; requires true; vocabulary { r.size > 0; } }");
    driver.ask(Ask::Output, vec![Value::text("a b"), Value::text("")]).write("y n\\nq");
    driver.shows("\"y␣n↵q\"").press("enter");
    assert_eq!(driver.answers()[0].outputs[0].1, Value::text("y n\nq"));
    assert_eq!(driver.effects, []);
}

#[test]
fn one_key_switches_to_yes_and_no_only() {
    let mut driver = Driver::new(FIND);
    driver.ask(Ask::Output, find([4], 4, 0)).press("m").shows("Is this behavior correct?");
    assert!(driver.work().session.settings().yes_no_only);
}

#[test]
fn a_clash_is_shown_side_by_side_and_a_new_clause_mends_it() {
    let mut driver = Driver::new(SIGNS);
    driver.example(1, 1, "y").example(2, 1, "n").shows("Not finished: inadequate");
    assert!(driver.screen(80, 24).lines().any(|line| line.contains("x = 1") && line.contains("x = 2")));
    driver.press("+").write("x > z").shows("there is no variable called `z`").press("ctrl-s").shows("Mend the error");
    driver.press("delete").write("1").press("ctrl-s").shows("question 3").shows("x > 1");
}

#[test]
fn changes_in_the_editor_are_not_dropped_by_one_key() {
    let mut driver = Driver::new(SIGNS);
    driver.press("t").write("//").press("esc").shows("not in use yet").press("esc").shows("Is signs true here?");
    assert_eq!(driver.work().session.sources().text(), SIGNS);
}

#[test]
fn the_library_inserts_a_call_in_the_editor() {
    let name = &syntax::library::entries()[1].name;
    Driver::new(SIGNS)
        .press("t ctrl-l down")
        .shows(&format!("def {name}("))
        .press("enter")
        .shows(&format!("1! {name}("));
}

#[test]
fn an_offer_is_taken_with_its_number_when_the_solver_gives_up() {
    let mut driver = Driver::new(SIGNS);
    let ending = Ending { status: Status::Failed, message: "It gave up on the next class.".into(), exhibits: vec![] };
    let follow_ups =
        vec![FollowUp { label: "Retry".into(), settings: Settings { effort: 1, ..exhaustive() }, theory_text: None }];
    driver.press("y").pose(Step { next: Next::End(ending), view: View::default(), follow_ups, more: Vec::new() });
    driver.shows("It gave up on the next class.").shows("1 Retry").shows("q Stop here").press("1").shows("question 2");
    assert_eq!(driver.work().session.settings().effort, 1);
}

#[test]
fn slow_work_can_be_cancelled_and_started_again() {
    let mut driver = Driver::new(SIGNS);
    driver.app.input(&key("y"), true);
    driver.shows("thinking").press("esc").shows("No answer is lost").press("enter").shows("question 2");
    assert_eq!(driver.effects, [Effect::Cancel]);
}

#[test]
fn a_replay_steps_and_plays_to_its_end() {
    let mut driver = Driver::replaying(snapshots::EINA);
    driver.shows("replay 1 of").press("right right left").shows("replay 2 of").press("y p").shows("playing 2 of");
    for _ in 1..driver.answers().len() {
        driver.app.play_on();
        driver.settle();
    }
    driver.shows("end of replay").shows("Finished: exact");
}
