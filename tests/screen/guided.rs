//! A contract from a bare signature, with a user who has `find` in mind.

use crate::user::FINDING;
use crate::{Place, Pty};

const FIND: &str = include_str!("../../specs/find.spec");

impl Place {
    pub fn finding(&self, variables: &str, columns: u16, rows: u16) -> Pty {
        self.write("find.spec", FIND);
        let line = format!("exec env {variables} specwright build find.spec --session s.ron");
        Pty::start(crate::shell(self.0.path(), &line), columns, rows)
    }
}

impl Pty {
    fn take_offer(&mut self, label: &str) -> &mut Pty {
        let text = self.text();
        let (before, _) = text.split_once(label).unwrap_or_else(|| panic!("no `{label}` in\n{text}"));
        let key = before.split_whitespace().last().unwrap();
        self.send(key).until("the offer taken", |pty| {
            pty.text().lines().any(|line| line.trim_start().starts_with(label)) && !pty.text().contains("thinking")
        })
    }
}

#[test]
fn typed_outputs_settle_a_contract_and_more_questions_make_it_exact() {
    let place = Place::new();
    let mut pty = place.finding("", 120, 40);
    let settled = FINDING.answer_from(&mut pty, 1);
    let more = FINDING.answer_from(pty.shows("Finished: settled").take_offer("Ask "), settled);
    assert!(more > settled);
    FINDING.answer_from(pty.shows("Finished: settled").take_offer("Go on to exact"), more);
    pty.shows("Finished: exact").send("w").shows("Saved the result in");
    assert_eq!(pty.send("q").finish(), 0);
    let intent = "(r == -1 or a[r] == key) and (forall i in 0..a.size: a[i] == key ==> 0 <= r <= i)";
    place.write("intent.spec", FIND.replace('}', &format!("ensures {intent}; }}")));
    assert_eq!(place.start("specwright diff find.spec intent.spec").finish(), 0, "{}", place.read("find.spec"));
    assert!(place.read("find.spec").starts_with("// The index of the first key"));
}

#[test]
fn a_result_that_an_oracle_settled_is_still_settled_on_the_screen() {
    let place = Place::new();
    let verdict = r#"case $q in *'"x":'[1-9]*) a=yes ;; *) a=no ;; esac"#;
    place.write("positive.sh", format!(r#"while read -r q; do {verdict}; echo "{{\"answer\":\"$a\"}}"; done"#));
    let build = "specwright build signs.spec --session s.ron --oracle 'sh positive.sh' --trials 10";
    assert_eq!(place.start(build).finish(), 0);
    let saved = place.read("s.ron");
    let mut pty = place.start("specwright resume s.ron");
    assert_eq!(pty.shows("Finished: settled").shows("Tried in").send("q").finish(), 0);
    assert_eq!(place.read("s.ron"), saved);
}
