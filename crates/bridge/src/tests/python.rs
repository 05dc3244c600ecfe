//! The Python export agrees with the evaluator.

use logic::{Behavior, Sort, Value};
use syntax::testing::theory_of;

use super::agreement::{Call, Case, assert_agrees, calls_on, cases};
use super::{awkward, every_sort, exported, is_installed, output_of, random, shipped, whole_language};
use crate::Format;
use crate::shared::infix::listed;

const DRIVER: &str = r#"
import runpy

class Cells(list):
    def __getitem__(self, index):
        assert index >= 0, "a read wrapped around"
        return super().__getitem__(index)

for line in open("calls", encoding="utf-8"):
    if line.endswith(".py\n"):
        module = runpy.run_path(line.strip())
    else:
        name, *arguments = eval(line)
        try:
            print(module[name](*arguments))
        except Exception as error:
            print(repr(error))
"#;

/// As JSON gives it, or else in Python's own types. Members and entries then come in descending order.
fn argument(value: &Value, sort: &Sort, is_json: bool) -> String {
    let cells = value.cells().iter().enumerate().map(|(at, cell)| argument(cell, sort.cell(at), is_json));
    let cells: Vec<String> = cells.collect();
    match (value, sort) {
        (Value::Bool(truth), _) => if *truth { "True" } else { "False" }.into(),
        (Value::Int(n), Sort::Char) if !is_json => format!("chr({n})"),
        (Value::Int(n), _) => n.to_string(),
        (_, Sort::Option(_)) => cells.first().map_or("None", String::as_str).into(),
        _ if is_json => format!("Cells([{}])", listed(cells)),
        _ if sort.is_string() => format!("''.join([{}])", listed(cells)),
        (_, Sort::Set(_)) => format!("frozenset([{}])", listed(cells.iter().rev())),
        (_, Sort::Map(_)) => format!("dict([{}])", listed(cells.iter().rev())),
        _ => format!("tuple([{}])", listed(cells)),
    }
}

fn verdicts(cases: &[Case]) -> String {
    let (mut files, mut lines) = (Vec::new(), String::new());
    for (number, Case { theory, calls }) in cases.iter().enumerate() {
        let suffixes = if theory.is_contract() { &["_pre", "_post"][..] } else { &[""] };
        lines += &format!("m{number}.py\n");
        for (at, Call { function, arguments, .. }) in calls.iter().enumerate() {
            let arguments = listed(arguments.iter().map(|(var, value)| argument(value, &var.sort, at % 4 < 2)));
            lines += &format!("['{}{}', {arguments}]\n", theory.name.replace('-', "_"), suffixes[*function]);
        }
        files.push((format!("m{number}.py"), exported(theory, Format::Python)));
    }
    files.push(("calls".into(), lines));
    output_of(&files, &["python3", "-c", DRIVER])
}

#[test]
fn python_agrees_with_the_evaluator() {
    if is_installed("python3") {
        let cases = cases([shipped(), awkward(), whole_language(), random(300, 1), every_sort(1500, 1)].concat(), 20);
        assert_agrees(&cases, &verdicts(&cases), Format::Python, |_, _| false);
    }
}

#[test]
fn python_shares_calls_and_recurses_deeply() {
    if !is_installed("python3") {
        return;
    }
    let defs = "def fib(nat n): nat = if n < 2 then n else fib(n - 1) + fib(n - 2);
                def down(nat n): bool = n == 0 or (forall i in 0..1: up(n - 1));
                def up(nat n): bool = exists i in 0..1: down(n);
                def endless(int n): int = endless(n + 1);";
    let on = |line: &str, n: i64| {
        let theory = theory_of(&format!("{defs} theory t {{ nat n; ensures {line}; }}"));
        let arguments = vec![(theory.slots().remove(0), Value::int(n))];
        Case {
            calls: vec![Call { function: 0, arguments, formula: theory.specification.post(), expected: true }],
            theory,
        }
    };
    let cases = [on("fib(n) == 2880067194370816120", 90), on("down(n)", 4900), on("endless(n) > 0", 0)];
    assert_eq!(verdicts(&cases), "True\nTrue\nRecursionError('endless does not end')\n");
}

#[test]
fn python_refuses_a_value_outside_its_sort() {
    if is_installed("python3") {
        let theory = theory_of("theory t { u8[] a; ensures a.size == 1; }");
        let calls =
            [255, 256, -1].iter().flat_map(|n| calls_on(&theory, &Behavior(vec![Value::array([*n])]))).collect();
        assert_eq!(verdicts(&[Case { theory, calls }]), "True\nFalse\nFalse\n");
    }
}

#[test]
fn python_stops_at_the_end_of_an_array_and_counts_in_bytes() {
    if is_installed("python3") {
        let theory =
            theory_of("theory t { int[] a; int n; ensures count(a, n) == 0 and not (exists i in -n..n: a[i] == n); }");
        let script = exported(&theory, Format::Python) + "print(t(b'ab', 10**30), t(b'ab', 98), t(range(3), -1))";
        assert_eq!(output_of(&[("t.py".into(), script)], &["python3", "t.py"]), "True False True\n");
    }
}
