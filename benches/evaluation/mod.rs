//! Evaluation of the first release's language, here and in that release, on the same formulas and values.

mod workload;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use logic::{Behavior, Value};
use syntax::Sources;

use self::workload::{CASES, measure};
use crate::examples::repository;
use crate::measure::{header, row};

const RELEASE: &str = "151b795";
/// The two sides take turns, and the quickest round of each counts, since other work can only slow one down.
const ROUNDS: usize = 7;

/// Builds `released.rs` against the release. `None` if git does not have that commit.
fn released_driver() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(RELEASE);
    let succeeds = |command: &mut Command| command.status().is_ok_and(|status| status.success());
    let (archive, examples) = (folder.join("sources.tar"), folder.join("examples/driver"));
    fs::create_dir_all(&examples).unwrap();
    succeeds(Command::new("git").current_dir(repository()).args(["archive", RELEASE, "-o"]).arg(&archive))
        .then_some(())?;
    assert!(succeeds(Command::new("tar").current_dir(&folder).arg("-xf").arg(&archive)));
    // Or Cargo would take it for a member of the workspace that the target folder lies in.
    let manifest = folder.join("Cargo.toml");
    fs::write(&manifest, fs::read_to_string(&manifest).unwrap() + "\n[workspace]\n").unwrap();
    fs::write(examples.join("main.rs"), include_str!("released.rs")).unwrap();
    fs::write(examples.join("workload.rs"), include_str!("workload.rs")).unwrap();
    let (profile, output) = if cfg!(debug_assertions) { ("dev", "debug") } else { ("release", "release") };
    // Our own target folder, where most of its dependencies are built already.
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--locked", "--features", "bench", "--example", "driver", "--profile", profile]);
    assert!(succeeds(cargo.arg("--target-dir").arg(target).current_dir(&folder)), "the release does not build");
    Some(target.join(output).join("examples/driver"))
}

fn released(driver: &Path, case: usize) -> (Duration, u64) {
    let output = Command::new(driver).arg(case.to_string()).output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    let (nanoseconds, verdicts) = text.trim().split_once(' ').unwrap_or_else(|| panic!("{output:?}"));
    (Duration::from_nanos(nanoseconds.parse().unwrap()), verdicts.parse().unwrap())
}

fn current(case: usize) -> (Duration, u64) {
    let formula = Sources::from_text("t.spec", &workload::theory(case)).load().unwrap().specification.post();
    let behavior = |(arrays, numbers): workload::Values| {
        Behavior(arrays.map(Value::array).into_iter().chain(numbers.map(Value::int)).collect())
    };
    measure(behavior, |behavior| formula.holds(behavior))
}

pub fn run() {
    let Some(driver) = released_driver() else {
        return println!("\nSkipped: git does not have commit {RELEASE} here.");
    };
    header(&["Formula", &format!("At {RELEASE}"), "Now", "Now / then"]);
    let mut logarithms = 0.0;
    for (case, (name, _)) in CASES.iter().enumerate() {
        let (mut then, mut now) = (Duration::MAX, Duration::MAX);
        for _ in 0..ROUNDS {
            let (old, new) = (released(&driver, case), current(case));
            assert_eq!(old.1, new.1, "the two give other verdicts on {name}");
            (then, now) = (then.min(old.0), now.min(new.0));
        }
        let each = |time: Duration| format!("{} ns", time.as_nanos() / workload::EVALUATIONS as u128);
        logarithms += now.div_duration_f64(then).ln();
        row(&[name, &each(then), &each(now), &format!("{:.2}", now.div_duration_f64(then))]);
    }
    println!("\nThe geometric mean of the ratios is {:.2}.", (logarithms / CASES.len() as f64).exp());
}
