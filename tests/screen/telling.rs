//! What the user tells the search, and what the screen tells the user.

use crate::user::{FINDING, User};
use crate::{Place, Pty};

const POSTAGE: &str = "theory postage { in nat total; out int r; }";

fn fee(total: i64) -> i64 {
    if total < 4750 { 6 } else { 0 }
}

const SHOPKEEPER: User = User {
    allows: |_| true,
    output: ("r", |pty| fee(pty.number("total"))),
    example: |number| {
        let total = [30, 9000][number % 2] + 7 * number as i64;
        vec![total.to_string(), fee(total).to_string()]
    },
};

fn postage(place: &Place, options: &str) -> Pty {
    place.write("postage.spec", POSTAGE);
    let mut pty = place.start(&format!("specwright build postage.spec --session s.ron {options}"));
    pty.shows("just one right output?").send("y").shows("Give an input");
    pty
}

#[test]
fn a_hinted_number_is_used_at_once_and_each_case_shows_its_answers() {
    let place = Place::new();
    let mut pty = postage(&place, "");
    pty.send("100\r6\r").shows("question 2");
    for (number, example) in (3..).zip(["9013\r0", "4123\r6", "5872\r0", "17\r6", "64001\r0", "2538\r6"]) {
        pty.send("e").shows("Yours").send(&format!("{example}\r")).shows(&format!("question {number}"));
    }
    assert!(!pty.text().contains("4750") && !pty.text().contains('%'), "{}", pty.text());
    pty.send("+4,750\r").shows("4750 then").shows("Why: ").shows("still to try: total = 0").shows("solver: ");
    let support = |case: &str| {
        pty.text().lines().find(|line| line.contains(case)).map(|line| line.trim_end_matches([' ', '│']).to_string())
    };
    assert!(support("│ r == 6 ").is_some_and(|line| line.ends_with("#1,3,5,7")), "{}", pty.text());
    assert!(support("│ r == 0 ").is_some_and(|line| line.ends_with("#2,4,6")), "{}", pty.text());
    SHOPKEEPER.answer_from(&mut pty, 8);
    pty.shows("Finished: settled").shows("Check: no fault found").send("w").shows("Saved").send("q").finish();
    place.write("meant.spec", POSTAGE.replace('}', "ensures r == (if total < 4750 then 6 else 0); }"));
    assert_eq!(place.start("specwright diff postage.spec meant.spec").finish(), 0);
}

#[test]
fn the_proposer_runs_again_while_the_screen_goes_on() {
    let place = Place::new();
    // Its first reply is of no use. Its second waits until the test lets it come.
    let second = "until [ -e go ]; do sleep 0.1; done; echo 'ensures r == total * total * 37 % 101'";
    place.write("propose.sh", format!("if [ -e asked ]; then {second}; else touch asked; echo 'ensures r == -1'; fi"));
    let mut pty = postage(&place, "--propose 'sh propose.sh'");
    let give = |pty: &mut Pty, number: usize| {
        let total = 3 * number + 4;
        pty.send("e").shows("Yours").send(&format!("{total}\r{}\r", total * total * 37 % 101)).asks(number + 1);
    };
    (1..=4).for_each(|number| give(&mut pty, number));
    pty.shows("asking the proposer");
    place.write("go", "");
    give(pty.shows("The proposer gave 1 candidate"), 5);
    pty.shows("% 101");
}

#[test]
fn the_contract_is_put_in_words_and_the_last_screen_says_what_was_tried() {
    let place = Place::new();
    let mut pty = place.finding("", 160, 40);
    FINDING.answer_from(&mut pty, 1);
    pty.shows("Tried in").shows("r is the first position in a that holds key, or -1 if there is none");
    pty.shows("Check: no fault found").send("i").shows("Saved English");
    assert!(place.read("find_spec.txt").contains("r is the first position in a that holds key"));
}

#[test]
fn the_last_screen_warns_of_a_result_that_nothing_meets() {
    let place = Place::new();
    let mut pty = place.asking("");
    for number in 1..=4 {
        assert!(pty.asks(number));
        pty.send("n");
    }
    pty.shows("Finished: exact, but check warns").shows("! The predicate never holds").shows("Not tried: ");
    pty.shows("x of 100 or more").send("q").finish();
    pty.shows("warning: The predicate never holds");
}
