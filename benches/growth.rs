//! The real binary's time and memory on work of a usual size, and of ten times that.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::measure::{header, ms, peak_megabytes, row};

/// What grows, its usual size, and what writes that much into a folder and gives the arguments to run there.
type Workload = (&'static str, usize, fn(&Path, usize) -> String);

const WORKLOADS: [Workload; 4] = [
    ("`check`: contracts in a file", 10, source_file),
    ("`check`: files in a folder", 20, source_folder),
    ("`replay --check`: answers", 250, session),
    ("`build --python`: trials", 2_000, trials),
];

/// No two are the same, so nothing can be remembered from one to the next.
fn method(number: usize) -> String {
    format!(
        "method Find{number}(a: array<int>, key: int) returns (r: int)
  ensures -1 <= r < a.Length
  ensures r >= 0 ==> a[r] == key + {number}
  ensures r < 0 ==> forall i :: 0 <= i < a.Length ==> a[i] != key + {number}\n\n"
    )
}

fn source_file(folder: &Path, contracts: usize) -> String {
    fs::write(folder.join("all.dfy"), (0..contracts).map(method).collect::<String>()).unwrap();
    "check all.dfy".into()
}

fn source_folder(folder: &Path, files: usize) -> String {
    (0..files).for_each(|number| fs::write(folder.join(format!("{number}.dfy")), method(number)).unwrap());
    "check .".into()
}

fn session(folder: &Path, answers: usize) -> String {
    crate::dependability::save_long_session(&folder.join("long.ron"), answers);
    "replay --check long.ron".into()
}

fn trials(folder: &Path, trials: usize) -> String {
    let function = "def positives(a: list[int]) -> list[int]:\n    return [x for x in a if x > 0]\n";
    fs::write(folder.join("code.py"), function).unwrap();
    format!("build --python code.py:positives --trials {trials}")
}

fn time_and_memory(folder: &Path, arguments: &str) -> (Duration, u64) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_specwright"));
    command.args(arguments.split(' ')).current_dir(folder).env("XDG_DATA_HOME", folder);
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let (start, mut child, mut peak) = (Instant::now(), command.spawn().unwrap(), 0);
    while child.try_wait().unwrap().is_none() {
        peak = peak_megabytes(child.id()).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(2));
    }
    let status = child.wait().unwrap();
    assert!(matches!(status.code(), Some(0 | 1)), "{arguments}: {status}");
    (start.elapsed(), peak)
}

pub fn run() {
    header(&["What grows", "Usual size", "Time", "Memory", "Time at ten times", "Memory", "Time / usual"]);
    for (name, usual, prepare) in WORKLOADS {
        let [small, large] = [usual, 10 * usual].map(|size| {
            let folder = tempfile::tempdir().unwrap();
            time_and_memory(folder.path(), &prepare(folder.path(), size))
        });
        let [little, much] = [small.1, large.1].map(|megabytes| format!("{megabytes} MB"));
        let ratio = format!("{:.1}", large.0.div_duration_f64(small.0));
        row(&[&name, &usual, &ms(small.0), &little, &ms(large.0), &much, &ratio]);
    }
}
