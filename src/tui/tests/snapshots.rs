//! Whole screens. Their behaviors are recorded or written out, so no model of the solver's shows in them.

use logic::{Specification, Status};
use session::{Audit, Ending, Literal, Summary};
use syntax::testing::formula_of;

use super::*;
use crate::shipped::Example;
use crate::tui::state::Menu;

pub const EINA: &str = include_str!("../../../tests/screen/eina.ron");
const SWAP: &str = include_str!("../../../tests/screen/swap.ron");
const CLASH: &str = include_str!("../../../tests/screen/clash.ron");

fn pressed(mut driver: Driver, keys: &str) -> Driver {
    driver.press(keys).do_chores();
    driver
}

fn replayed(recording: &str, keys: &str) -> Driver {
    pressed(Driver::replaying(recording), keys)
}

fn resumed(recording: &str, keys: &str) -> Driver {
    let mut driver = Driver::new(SIGNS);
    driver.work().change(|session| *session = Session::parse("recording", recording).unwrap());
    driver.settle();
    pressed(driver, keys)
}

/// A step of the guided strategy on `FIND`, as `finish` leaves it.
fn guided(finish: impl FnOnce(&mut Step)) -> Driver {
    let mut driver = Driver::new(FIND);
    let theory = driver.press("e 7 tab 7 tab 7 enter n").work().theory.clone();
    let lines = ["r == -1 or a[r] == key", "r == -1 ==> (forall i in 0..a.size: a[i] != key)"];
    let literal = |(clause, truth): (&str, bool)| Literal {
        clause: clause.into(),
        truth,
        claim: Some(if truth { clause.into() } else { format!("not ({clause})") }),
    };
    let view = View {
        phase: "contract",
        valuation: [("r == -1", false), ("a[r] == key", true)].map(literal).into(),

        specification: Specification { requires: vec![], ensures: lines.map(|line| formula_of(&theory, line)).into() },
        rival: Some("forall i in 0..r: a[i] != key".into()),
        ..View::default()
    };
    let mut step = asking(Ask::Output, find([4, 7, 2, 7], 7, 3), view);
    finish(&mut step);
    driver.work().session.change(Sources::from_text("t.spec", FIND), Settings::default());
    driver.pose(step).app.message = None;
    driver
}

fn refute(step: &mut Step) {
    let contradictions = vec![(0, "no `ensures` line rules this behavior out".into())];
    let diff = [" requires a.size > 0", "-ensures r >= -1", "+ensures r == -1 or a[r] == key"].map(String::from).into();
    (step.view.phase, step.view.audit) = ("audit", Some(Audit { contradictions, diff }));
}

pub fn scenes() -> Vec<(&'static str, Driver)> {
    let text = "theory eina {\n  int[] a;\n  int left, right, e;\n}";
    let example = |name: &str| Example { name: name.into(), summary: "e is in a, between the bounds.".into(), text };
    let examples = ["eina", "paper/eina", "studies/heap/pop", "studies/heap/push", "studies/list/links"].map(example);
    let (path, modified) = ("sessions/find-1.ron".into(), SystemTime::UNIX_EPOCH);
    let menu = Menu::new(
        examples.into(),
        vec![Summary { path, theory: "find".into(), answers: 9, status: None, modified }],
        Vec::new(),
    );
    let settled = Next::End(Ending { status: Status::Settled, message: String::new(), exhibits: Vec::new() });
    let slip = |step: &mut Step| {
        let note = Some("Answer 1 looks like a slip, so here it is again.".into());
        step.next = Next::Ask(Question { note, ..Question::new(Ask::Verdict, Behavior(find([7], 7, 7))) });
        refute(step);
    };
    vec![
        ("start", Driver::showing(Base::Menu(menu), TempDir::new().unwrap())),
        ("predicate", replayed(EINA, "n n n n n n")),
        ("contract", replayed(SWAP, "n n")),
        ("result", resumed(EINA, "0")),
        ("history", resumed(SWAP, "a up")),
        ("editor", resumed(EINA, "t down down down end x")),
        ("clash", resumed(CLASH, "0")),
        ("help", resumed(EINA, "?")),
        ("output", guided(|_| ())),
        ("hint", pressed(guided(|_| ()), "+ k e y")),
        ("one_output", {
            let mut driver = guided(|_| ());
            driver.work().one_output = None;
            driver
        }),
        ("audit", guided(slip)),
        ("refuted", guided(|step| (step.next, ()) = (settled, refute(step)))),
    ]
}

#[test]
fn screens_look_as_they_did() {
    for (name, mut driver) in scenes() {
        if let Some(step) = driver.app.work_mut().and_then(|work| work.step.as_mut()) {
            step.view.solver = Default::default();
        }
        let screens = driver.screen(80, 24) + "\n" + &driver.screen(120, 40);
        insta::with_settings!({ snapshot_path => "../../../tests/screen/snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, screens);
        });
    }
}
