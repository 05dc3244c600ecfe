//! Timing, and printing tables, for every section.

use std::fmt::Display;
use std::time::{Duration, Instant};

use learn::testing::Trial;
use session::{Answer, Next, Question, Step};

pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

pub fn ms(time: Duration) -> String {
    let ms = time.as_secs_f64() * 1000.0;
    if ms < 10.0 { format!("{ms:.1} ms") } else { format!("{ms:.0} ms") }
}

/// The most memory that a running process has had. Only Linux tells.
pub fn peak_megabytes(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kilobytes.parse::<u64>().ok()? / 1000)
}

/// The least value that `percent` of `values` do not exceed: 50 is the median, and 100 the maximum.
pub fn percentile<T: Ord + Copy + Default>(values: &[T], percent: usize) -> T {
    let mut sorted = values.to_vec();
    sorted.sort_unstable();
    sorted.get((sorted.len() * percent).div_ceil(100).saturating_sub(1)).copied().unwrap_or_default()
}

/// Starts a table.
pub fn header(titles: &[&str]) {
    println!("\n| {} |\n|{}", titles.join(" | "), "---|".repeat(titles.len()));
}

pub fn row(cells: &[&dyn Display]) {
    println!("| {} |", cells.iter().map(ToString::to_string).collect::<Vec<_>>().join(" | "));
}

pub struct Run {
    pub trial: Trial,
    pub last: Step,
    /// The first is from loading the theory to the first question; each other is from an answer to the next step.
    pub waits: Vec<Duration>,
}

/// Answers with `reply`, such as `Trial::reply`, until the engine ends or has `most` answers.
pub fn answered(start: impl FnOnce() -> Trial, most: usize, reply: impl Fn(&Trial, &Question) -> Answer) -> Run {
    let (mut trial, mut loading) = timed(start);
    let mut waits = Vec::new();
    loop {
        let (last, wait) = timed(|| trial.step());
        waits.push(wait + std::mem::take(&mut loading));
        match &last.next {
            Next::Ask(question) if trial.answers.len() < most => trial.answers.push(reply(&trial, question)),
            _ => return Run { trial, last, waits },
        }
    }
}
