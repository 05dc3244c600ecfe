//! The runnable exports agree with the evaluator.

use fastrand::Rng;

use super::{awkward, exported, is_installed, output_of, random, run, shipped};
use crate::export::Format;
use crate::export::infix::listed;
use crate::language::arbitrary::{behavior, theory_of};
use crate::language::{Behavior, Expr, Int, Sort, Theory, Value, Var};

/// A call of an exported function, and the evaluator's verdict on it.
struct Call {
    /// Which of the theory's exported functions.
    function: usize,
    arguments: Vec<(Var, Value)>,
    expected: bool,
}

struct Case {
    theory: Theory,
    calls: Vec<Call>,
}

fn calls_on(theory: &Theory, behavior: &Behavior) -> Vec<Call> {
    let (pre, post) = (theory.specification.pre(), theory.specification.post());
    let functions = match theory.is_contract() {
        true => vec![(theory.inputs(), pre), (theory.slots(), post)],
        false => vec![(theory.slots(), Expr::and([pre, post]))],
    };
    let call = |(function, (parameters, formula)): (usize, (Vec<Var>, Expr))| {
        let arguments = parameters.into_iter().zip(behavior.0.iter().cloned()).collect();
        Some(Call { function, arguments, expected: formula.truth(behavior)? })
    };
    functions.into_iter().enumerate().filter_map(call).collect()
}

fn cases(theories: impl IntoIterator<Item = Theory>, behaviors: usize) -> Vec<Case> {
    let mut rng = Rng::with_seed(7);
    let mut with_text = |theory: &Theory| {
        let mut behavior = behavior(theory, &mut rng);
        for var in theory.slots().iter().filter(|var| var.sort.is_text()) {
            for code in behavior.0[var.slot].numbers_mut() {
                *code = (rng.choice(" aAbé".chars().collect::<Vec<_>>()).unwrap() as i64).into();
            }
        }
        behavior
    };
    let case =
        |theory| Case { calls: (0..behaviors).flat_map(|_| calls_on(&theory, &with_text(&theory))).collect(), theory };
    theories.into_iter().map(case).collect()
}

/// The names of the exported functions: the last that `text` defines with `keyword`.
fn exported_names<'t>(theory: &Theory, text: &'t str, keyword: &str) -> Vec<&'t str> {
    let mut names: Vec<&str> =
        text.lines().filter_map(|line| line.strip_prefix(keyword)?.split(['(', ' ']).next()).collect();
    names.split_off(names.len() - if theory.is_contract() { 2 } else { 1 })
}

/// `verdicts` has one line for each call.
fn assert_agrees(cases: &[Case], verdicts: &str, format: Format) {
    let mut verdicts = verdicts.lines();
    for Case { theory, calls } in cases {
        for Call { function, arguments, expected } in calls {
            let verdict = verdicts.next().map(str::to_lowercase);
            let values: Vec<&Value> = arguments.iter().map(|(_, value)| value).collect();
            assert_eq!(
                verdict,
                Some(expected.to_string()),
                "function {function} on {values:?}\n{}",
                exported(theory, format)
            );
        }
    }
    assert_eq!(verdicts.next(), None);
}

const PYTHON_DRIVER: &str = r#"
import json, runpy

class Cells(list):
    def __getitem__(self, index):
        assert index >= 0, "a read wrapped around"
        return super().__getitem__(index)

for number, calls in enumerate(json.load(open("calls.json", encoding="utf-8"))):
    module = runpy.run_path(f"m{number}.py")
    for name, *arguments in calls:
        print(module[name](*(Cells(a) if isinstance(a, list) else a for a in arguments)))
"#;

#[test]
fn python_agrees_with_the_evaluator() {
    if !is_installed("python3") {
        return;
    }
    let cases = cases([shipped(), awkward(), random(400, 1)].concat(), 40);
    let (mut files, mut all_calls) = (Vec::new(), Vec::new());
    for (number, Case { theory, calls }) in cases.iter().enumerate() {
        let suffixes = if theory.is_contract() { &["_pre", "_post"][..] } else { &[""] };
        let call = |(at, call): (usize, &Call)| {
            // Text goes in as `str` and as codes by turns.
            let shown = |(var, value): &(Var, Value)| {
                value.shown(if at % 4 < 2 { var.sort } else { Sort::Int }).replace('\'', "\"")
            };
            let name = format!("\"{}{}\"", theory.name.replace('-', "_"), suffixes[call.function]);
            format!("[{}]", listed([name].into_iter().chain(call.arguments.iter().map(shown))))
        };
        all_calls.push(format!("[{}]", listed(calls.iter().enumerate().map(call))));
        files.push((format!("m{number}.py"), exported(theory, Format::Python)));
    }
    files.push(("calls.json".into(), format!("[{}]", listed(all_calls))));
    assert_agrees(&cases, &output_of(&files, &["python3", "-c", PYTHON_DRIVER]), Format::Python);
}

/// Reads calls from a file, since a program that spelled them all out would be slow to compile.
const RUST_DRIVER: &str = r#"
fn main() {
    for line in std::fs::read_to_string("calls").unwrap().lines() {
        let values: Vec<Vec<i64>> = line.split(';').map(|v| v.split_whitespace().map(|n| n.parse().unwrap()).collect()).collect();
        let text = |at: usize| -> String { values[at].iter().map(|n| char::from_u32(*n as u32).unwrap_or('?')).collect() };
        match std::panic::catch_unwind(|| call(&values, &text)) {
            Ok(verdict) => println!("{verdict}"),
            Err(_) => println!("panic"),
        }
    }
}
"#;

/// Compiles without overflow checks, as a release build does, and with every warning an error.
fn rust_verdicts(cases: &[Case]) -> String {
    let (mut files, mut modules, mut arms, mut lines) = (Vec::new(), String::new(), String::new(), String::new());
    for (number, Case { theory, calls }) in cases.iter().enumerate() {
        let text = exported(theory, Format::Rust);
        modules += &format!("mod m{number};\n");
        for (function, name) in exported_names(theory, &text, "pub fn ").iter().enumerate() {
            let parameters = if theory.is_contract() && function == 0 { theory.inputs() } else { theory.slots() };
            let arguments = parameters.iter().map(|var| match (var.sort, var.slot + 1) {
                (Sort::Int, at) => format!("v[{at}][0]"),
                (Sort::Bool, at) => format!("v[{at}][0] == 1"),
                (Sort::Array, at) => format!("&v[{at}]"),
                (Sort::Char, at) => format!("_text({at}).remove(0)"),
                (Sort::String, at) => format!("&_text({at})"),
            });
            arms += &format!("[{number}, {function}] => m{number}::{name}({}),\n", listed(arguments));
        }
        for Call { function, arguments, .. } in calls {
            lines += &format!("{number} {function}");
            for (_, value) in arguments {
                let numbers =
                    if let Value::Bool(b) = value { vec![i64::from(*b).into()] } else { value.numbers().to_vec() };
                lines += &format!(";{}", numbers.iter().map(Int::to_string).collect::<Vec<_>>().join(" "));
            }
            lines.push('\n');
        }
        files.push((format!("m{number}.rs"), text));
    }
    let call = format!(
        "fn call(v: &[Vec<i64>], _text: &dyn Fn(usize) -> String) -> bool {{ match v[0][..] {{ {arms} _ => unreachable!() }} }}"
    );
    files.extend([("main.rs".into(), modules + &call + RUST_DRIVER), ("calls".into(), lines)]);
    let script = "rustc --edition 2021 -D warnings -C overflow-checks=off main.rs && ./main 2> panics";
    output_of(&files, &["sh", "-c", script])
}

#[test]
fn rust_agrees_with_the_evaluator() {
    if is_installed("rustc") {
        let cases = cases([shipped(), awkward(), random(200, 2)].concat(), 40);
        assert_agrees(&cases, &rust_verdicts(&cases), Format::Rust);
    }
}

#[test]
fn rust_never_wraps() {
    if !is_installed("rustc") {
        return;
    }
    let at_the_top = |formula: &str| {
        let theory =
            theory_of(&format!("def square(int n) = n * n; theory t {{ int x; int[] a; ensures {formula}; }}"));
        Case { calls: calls_on(&theory, &Behavior(vec![Value::int(i64::MAX), Value::array([i64::MIN; 2])])), theory }
    };
    let fits = ["x + 1 > x", "x * x > x", "sum(a) < a[0]", "abs(a[0]) > x and a[0] / -1 > x", "square(x) > 0"];
    let overflows = ["x * x * x > 0", "square(square(x)) > 0", "square(a[0]) + square(a[1]) > 0"];
    let cases: Vec<Case> = fits.into_iter().chain(overflows).map(at_the_top).collect();
    assert_eq!(rust_verdicts(&cases), "true\n".repeat(fits.len()) + &"panic\n".repeat(overflows.len()));
}

fn smtlib_arguments(arguments: &[(Var, Value)]) -> String {
    let number = |n: &Int| if n.is_negative() { format!("(- {})", n.abs()) } else { n.to_string() };
    let argument = |(at, (var, value)): (usize, &(Var, Value))| match value {
        Value::Int(n) => number(n),
        Value::Bool(b) => b.to_string(),
        Value::Array(cells) => {
            // The cells outside the array are unknown, so a verdict that read one could not be proved.
            let store = |array, (index, cell)| format!("(store {array} {index} {})", number(cell));
            let array = cells.iter().enumerate().fold("|the rest|".to_string(), store);
            let is_final = arguments[..at].iter().any(|(first, _)| first.name == var.name);
            if is_final { array } else { format!("{array} {}", cells.len()) }
        }
    };
    arguments.iter().enumerate().map(argument).collect::<Vec<_>>().join(" ")
}

/// Asks the solver to refute the opposite of each verdict. It may give up on a few, but must contradict none.
fn assert_solver_agrees(command: &[&str], cases: &[Case]) {
    let mut script = String::new();
    for Case { theory, calls } in cases {
        let text = exported(theory, Format::Smtlib);
        let names = exported_names(theory, &text, "(define-fun ");
        script += &format!("{text}(declare-const |the rest| (Array Int Int))\n");
        for Call { function, arguments, expected } in calls {
            let name = &names[*function];
            let call = if arguments.is_empty() {
                name.to_string()
            } else {
                format!("({name} {})", smtlib_arguments(arguments))
            };
            script += &format!("(push 1) (assert (distinct {call} {expected})) (check-sat) (pop 1)\n");
        }
        script += "(reset)\n";
    }
    let folder = tempfile::tempdir().unwrap();
    let (_, output) = run(folder.path(), &[("all.smt2".into(), script)], &[command, &["all.smt2"]].concat());
    let (mut answers, mut unknown, mut total) = (output.lines(), 0, 0);
    for Case { theory, calls } in cases {
        for call in calls {
            let answer = answers.next();
            let context = || format!("{}\n{}", smtlib_arguments(&call.arguments), exported(theory, Format::Smtlib));
            assert!(matches!(answer, Some("unsat" | "unknown")), "{answer:?} on {}", context());
            (unknown, total) = (unknown + usize::from(answer == Some("unknown")), total + 1);
        }
    }
    assert!(unknown * 20 <= total, "{} gave up on {unknown} of {total}", command[0]);
}

#[test]
fn smtlib_agrees_with_the_evaluator_in_z3() {
    if is_installed("z3") {
        assert_solver_agrees(&["z3", "-t:500"], &cases([shipped(), awkward(), random(100, 3)].concat(), 4));
    }
}

#[test]
fn smtlib_agrees_with_the_evaluator_in_cvc5() {
    if is_installed("cvc5") {
        let command = ["cvc5", "--incremental", "--strict-parsing", "--full-saturate-quant", "--tlimit-per=500"];
        assert_solver_agrees(&command, &cases([shipped(), awkward(), random(60, 4)].concat(), 2));
    }
}
