//! What a user waits for: the real binary in a pseudo-terminal, from a key to the whole frame with the next question.

use std::time::Duration;

use crate::measure::{header, ms, percentile, row, timed};

#[path = "../tests/screen/pty.rs"]
#[expect(dead_code, reason = "the tests use more of it")]
mod pty;
#[path = "../tests/screen/reading.rs"]
mod reading;

use pty::{Pty, shell};

const THEORY: &str = "theory search { int[] a; int left, right, e, rv; vocabulary {
  0 <= left; left < a.size; left == 0; left <= right; left == right; 0 <= right; right < a.size; right == a.size - 1;
  a.size == 0; rv == -1; 0 <= rv; rv < a.size; left <= rv; rv <= right; rv == left; rv == right;
  a[rv] == e; a[left] == e; a[right] == e; exists i in left..=right: a[i] == e; } }";
const STARTS: usize = 9;

/// `rv` is a place of `e` between valid bounds, or -1 if there is none.
fn is_right(screen: &Pty) -> bool {
    let (a, [left, right, e, rv]) = (screen.cells_of_array(), ["left", "right", "e", "rv"].map(|x| screen.number(x)));
    if !(0 <= left && left <= right && right < a.len() as i64) {
        return false;
    }
    let places: Vec<i64> = (left..=right).filter(|at| a[*at as usize] == e).collect();
    places.contains(&rv) || (places.is_empty() && rv == -1)
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("search.spec"), THEORY).unwrap();
    header(&["Strategy", "Reading time", "Questions", "First question", "Median wait", "95% of waits", "Longest"]);
    for (strategy, reading) in [("exhaustive", 0), ("guided", 0), ("guided", 500)] {
        let start = || {
            let line = format!("exec specwright build search.spec --strategy {strategy}");
            let mut screen = Pty::start(shell(folder.path(), &line), 80, 24);
            assert!(screen.asks(1));
            screen
        };
        let starts: Vec<Duration> = (0..STARTS).map(|_| timed(start).1).collect();
        let (mut screen, mut waits, reading) = (start(), Vec::new(), Duration::from_millis(reading));
        loop {
            std::thread::sleep(reading);
            let key = if is_right(&screen) { "y" } else { "n" };
            let (goes_on, wait) = timed(|| screen.send(key).asks(waits.len() + 2));
            waits.push(wait);
            if !goes_on {
                break;
            }
        }
        assert!(screen.text().contains("Finished: "), "{}", screen.text());
        let [median, most, longest] = [50, 95, 100].map(|percent| ms(percentile(&waits, percent)));
        let reading = format!("{} ms", reading.as_millis());
        row(&[&strategy, &reading, &waits.len(), &ms(percentile(&starts, 50)), &median, &most, &longest]);
    }
}
