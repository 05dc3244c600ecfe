//! Running Espresso and ABC on a table.

use std::io::Write;
use std::process::{Command, Stdio};

use paper::simplify::Cube;

fn bits(cube: &Cube, clauses: usize) -> String {
    (0..clauses).map(|at| cube.truth(at).map_or('-', |truth| if truth { '1' } else { '0' })).collect()
}

fn rows(cubes: &[Cube], clauses: usize, verdict: u8) -> String {
    cubes.iter().map(|cube| format!("{} {verdict}\n", bits(cube, clauses))).collect()
}

/// Espresso's cover. `None` without Python and PyEDA.
pub fn espresso(on: &[Cube], off: &[Cube], clauses: usize) -> Option<Vec<Cube>> {
    let mut python = Command::new("python3");
    python.args(["-c", include_str!("espresso.py")]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut python = python.spawn().ok()?;
    let written = python.stdin.take()?.write_all((rows(on, clauses, 1) + &rows(off, clauses, 0)).as_bytes());
    let output = python.wait_with_output().ok().filter(|output| written.is_ok() && output.status.success())?;
    let cube = |line: &str| {
        Cube::new(clauses, line.chars().enumerate().filter(|(_, bit)| *bit != '-').map(|(at, bit)| (at, bit == '1')))
    };
    Some(String::from_utf8_lossy(&output.stdout).lines().map(cube).collect())
}

/// The fewest literals in ABC's factored form, starting from the `on` rows or from Espresso's `cover`.
///
/// Each start is tried as it is, collapsed, and minimised with the don't-cares. `None` without `berkeley-abc`.
pub fn abc(on: &[Cube], off: &[Cube], cover: &[Cube], clauses: usize) -> Option<usize> {
    let folder = tempfile::tempdir().ok()?;
    for (name, cubes) in [("on", on), ("cover", cover), ("care", &[on, off].concat())] {
        let table = format!(".i {clauses}\n.o 1\n{}.e\n", rows(cubes, clauses, 1));
        std::fs::write(folder.path().join(format!("{name}.pla")), table).ok()?;
    }
    let flows = ["sop", "collapse; sop", "care_set care.pla; mfs; sop", "care_set care.pla; mfs -r; sop"];
    let count = |(start, flow): (&str, &str)| {
        let script = format!("read_pla {start}.pla; sweep; {flow}; print_stats -f");
        let output = Command::new("berkeley-abc").args(["-q", &script]).current_dir(&folder).output().ok()?;
        String::from_utf8_lossy(&output.stdout).split("lit(fac) =").nth(1)?.split_whitespace().next()?.parse().ok()
    };
    ["on", "cover"].into_iter().flat_map(|start| flows.map(|flow| (start, flow))).filter_map(count).min()
}
