//! Ten times the usual size: of a vocabulary, a source file, a folder, a session and a run with trials.

use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use learn::testing::{Trial, exhaustive};
use logic::{Behavior, Value};
use session::{Ask, Question};

use crate::measure::{Run, answered, header, ms, percentile, row, timed};

const INTEGERS: usize = 21;
/// The answers whose waits are measured.
const LAST: usize = 100;

/// Comparisons among the integers, the nearest first. Twenty of them make a million classes.
fn trial(clauses: usize) -> Trial {
    let names: Vec<String> = (0..INTEGERS).map(|at| format!("x{at}")).collect();
    let pairs = (1..INTEGERS).flat_map(|gap| (gap..INTEGERS).map(move |at| format!("x{} < x{at};", at - gap)));
    let body = format!("int {}; vocabulary {{ {} }}", names.join(", "), pairs.take(clauses).collect::<String>());
    Trial::new(&body, &exhaustive(), "true", "x0 < x1 and x2 < x3 or x4 < x5 and x6 >= x7")
}

/// A session that is `LAST` answers short of `answers`. The earlier ones are about random behaviors, to save time.
fn nearly(clauses: usize, answers: usize) -> Trial {
    let (mut trial, mut rng) = (trial(clauses), Rng::with_seed(0));
    while trial.answers.len() + LAST < answers {
        let behavior = Behavior((0..INTEGERS).map(|_| Value::int(rng.i64(0..100))).collect());
        trial.answers.push(trial.reply(&Question::new(Ask::Verdict, behavior)));
    }
    trial
}

pub fn run() {
    clauses_and_answers();
    whole_commands();
}

fn clauses_and_answers() {
    header(&["Clauses", "Answers", "Open", "Median wait", "95% of waits", "Undo"]);
    for (clauses, answers) in [20, 200].into_iter().flat_map(|clauses| [LAST, 250, 2_500].map(|n| (clauses, n))) {
        let Run { trial: done, waits, .. } = answered(|| nearly(clauses, answers), answers, Trial::reply);
        assert_eq!(done.answers.len(), answers);
        // A new engine, so that the undo finds no remembered step.
        let (mut opened, open) = timed(|| {
            let mut opened = Trial { answers: done.answers, ..trial(clauses) };
            opened.question();
            opened
        });
        opened.answers.pop();
        let (_, undo) = timed(|| opened.question());
        let [open, median, most, undo] = [open, percentile(&waits[1..], 50), percentile(&waits[1..], 95), undo].map(ms);
        row(&[&clauses, &answers, &open, &median, &most, &undo]);
    }
}

/// Three kinds of Dafny method in turn, each with a helper and constants of its own. All are sound, so `check` runs
/// every search.
fn dafny_method(n: usize) -> String {
    let (signature, clauses) = [
        ("(x: int) returns (r: int)", format!("r == if Big{n}(x) then x else {n}")),
        ("(a: seq<int>) returns (r: bool)", format!("r <==> exists i :: 0 <= i < |a| && Big{n}(a[i])")),
        ("(a: array<int>)\n  modifies a", format!("forall i :: 0 <= i < a.Length ==> a[i] == old(a[i]) + {n}")),
    ][n % 3]
        .clone();
    let body = "  assert true; // A body is passed over.\n".repeat(20);
    format!("predicate Big{n}(x: int) {{ x > {n} }}\n\nmethod M{n}{signature}\n  ensures {clauses}\n{{\n{body}}}\n\n")
}

fn c_function(n: usize) -> String {
    let contract = format!(
        "/*@ requires n >= 0 && \\valid_read(a + (0 .. n - 1));\n    assigns \\nothing;\n    \
         ensures \\result == ((\\exists integer i; 0 <= i < n && a[i] > {n}) ? 1 : 0);\n*/"
    );
    format!("{contract}\nint f{n}(const int *a, int n) {{\n{}}}\n\n", "  n += 0;\n".repeat(20))
}

const FUNCTION: &str = "def total(a: list[int], least: int) -> int:\n    return sum(x for x in a if x >= least)\n";

/// Writes the inputs for `times` the usual size, and gives the name and the arguments of each command.
fn commands(folder: &Path, times: usize) -> Vec<(String, String)> {
    let write = |name: &str, text: String| std::fs::write(folder.join(name), text).unwrap();
    let (functions, files, trials) = (30 * times, 20 * times, 1_000 * times);
    write("one.dfy", (0..functions).map(dafny_method).collect());
    write("one.c", (0..functions).map(c_function).collect());
    write("total.py", FUNCTION.into());
    std::fs::create_dir(folder.join("project")).unwrap();
    (0..files).for_each(|n| write(&format!("project/{n}.dfy"), (3 * n..3 * n + 3).map(dafny_method).collect()));
    let rows = [
        (format!("Export one of {functions} Dafny methods"), "export one.dfy --function M1 --to python".into()),
        (format!("Check a file of {functions} Dafny methods"), "check one.dfy".into()),
        (format!("Check a file of {functions} C functions"), "check one.c".into()),
        (format!("Check a folder of {files} files"), "check project".into()),
        (
            format!("Build with {trials} trials"),
            format!("build --python total.py:total --trials {trials} --session s.ron"),
        ),
        (format!("Replay the session of {trials} trials"), "replay --check s.ron".into()),
        ("Export its answers".into(), "export s.ron --to tests".into()),
    ];
    rows.into()
}

/// The real binary under GNU time, whose figures take in the threads and the Python process.
fn whole_commands() {
    header(&["Command", "Wall time", "CPU time", "Peak memory"]);
    for times in [1, 10] {
        let folder = tempfile::tempdir().unwrap();
        for (name, arguments) in commands(folder.path(), times) {
            let mut command = Command::new("time");
            command.args(["-f", "%e %U %S %M", env!("CARGO_BIN_EXE_specwright")]).args(arguments.split(' '));
            let output = command.current_dir(&folder).output().expect("GNU time is installed");
            let errors = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success(), "{name}: {}{errors}", String::from_utf8_lossy(&output.stdout));
            let figures: Vec<f64> = errors.lines().last().unwrap().split(' ').map(|n| n.parse().unwrap()).collect();
            let [wall, cpu] = [figures[0], figures[1] + figures[2]].map(|seconds| format!("{seconds:.2} s"));
            row(&[&name, &wall, &cpu, &format!("{:.0} MB", figures[3] / 1024.0)]);
        }
    }
}
