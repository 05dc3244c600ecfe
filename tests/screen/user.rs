//! A user who has a function in mind, and answers by what the screen shows.

use crate::Pty;

pub struct User {
    /// The input is allowed.
    pub allows: fn(&Pty) -> bool,
    /// The only output's name, and its right value for the input in view.
    pub output: (&'static str, fn(&Pty) -> i64),
    /// The inputs and the output of an example, which differs with the number of the question.
    pub example: fn(usize) -> Vec<String>,
}

impl User {
    /// Question `number` is in view.
    pub fn answer(&self, pty: &mut Pty, number: usize) {
        if pty.text().contains("just one right output?") {
            pty.send("y").until("the question itself", |pty| !pty.text().contains("just one right output?"));
        }
        let (text, (name, right)) = (pty.text(), self.output);
        let keys = match () {
            _ if text.contains("Give an input") => (self.example)(number).join("\r") + "\r",
            _ if text.contains("Is this input allowed?") => if (self.allows)(pty) { "y" } else { "n" }.into(),
            _ if !(self.allows)(pty) => "d".into(),
            _ if !text.contains("Is this behavior correct?") => format!("{}\r", right(pty)),
            _ => if pty.number(name) == right(pty) { "y" } else { "n" }.into(),
        };
        pty.send(&keys);
    }

    /// Answers until the last screen, and gives the number that the next question would have.
    pub fn answer_from(&self, pty: &mut Pty, mut number: usize) -> usize {
        while pty.asks(number) {
            assert!(number < 200, "the questions never end:\n{}", pty.text());
            self.answer(pty, number);
            number += 1;
        }
        number
    }
}

/// The index of the first `key` in `a`, or -1.
pub const FINDING: User = User {
    allows: |_| true,
    output: ("r", |pty| {
        pty.cells_of_array().iter().position(|cell| *cell == pty.number("key")).map_or(-1, |at| at as i64)
    }),
    example: |number| {
        let cells = [number + 3, 1, number + 7, 1, 2];
        let key = cells[(number + 1) % cells.len()];
        let right = cells.iter().position(|cell| *cell == key).unwrap();
        vec![cells.map(|cell| cell.to_string()).join(" "), key.to_string(), right.to_string()]
    },
};
