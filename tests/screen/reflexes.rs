//! No key that is pressed from habit gives an answer.

use crate::Place;

const TWO_SUM: &str = "theory two_sum { in int[] a; in int target; out int p, q; }";

#[test]
fn enter_gives_nothing_that_was_not_typed_and_one_output_is_asked_about_once() {
    let place = Place::new();
    place.write("t.spec", TWO_SUM);
    let mut pty = place.start("specwright build t.spec --session s.ron");
    pty.shows("just one right output?").send("n").shows("Give an input").send("\r").shows("Nothing is typed");
    pty.send("-1 0 1\r0\r0\r2\r").shows("question 2").shows("What is a right output?");
    let asked = pty.focused().concat();
    assert!(asked.contains("p =  ") && asked.contains("q = _") && !asked.contains('↑'), "{asked}");
    assert!(!asked.contains("empty") && pty.cells_of_array().iter().any(|cell| *cell != 0), "{asked}");
    pty.send("\ry\r\r").shows("Type p first").send("q").finish();
    assert_eq!(place.answers("s.ron").len(), 1);
    assert!(!place.start("specwright resume s.ron").shows("question 2").text().contains("just one"));
}

#[test]
fn in_an_audit_no_lets_the_user_type_the_right_output() {
    let place = Place::new();
    place.write("t.spec", "theory next { in int x; out int r; ensures r > x; }");
    let mut pty = place.start("specwright audit t.spec --session s.ron --yes-no");
    pty.shows("just one right output?").send("y").shows("Is this");
    let mut number = 1;
    while pty.asks(number) && pty.text().contains("Is this input allowed?") {
        pty.send("y");
        number += 1;
    }
    // Asked again once outputs may be typed, the same behavior is sure to be shown.
    let x = pty.number("x");
    pty.send("s").shows(&format!("Answer {number}")).send("m").shows("Outputs may be asked for").send("a\r");
    pty.shows("again: Is this behavior correct?").send("n").shows("What is right instead?");
    pty.send(&format!("{}\r", x + 100)).shows(&format!("Answer {}: yes, only", number + 1)).send("q").finish();
    let answers = place.answers("s.ron");
    let [.., no, right] = &answers[..] else { panic!("{answers:?}") };
    assert!(no.contains(r#""answer":"no""#) && right.contains(&format!(r#""r":{}"#, x + 100)), "{answers:?}");
}
