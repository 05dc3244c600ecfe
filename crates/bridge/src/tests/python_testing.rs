//! Under the `icontract` and `hypothesis` exports, right Python functions pass and wrong ones are caught.

use syntax::testing::theory_of;

use super::{awkward, exported, has_python_package, output_of, prefixed, whole_language};
use crate::{Format, export_with};

/// A theory, an allowed input, a right function, and one that is wrong on that input.
const FUNCTIONS: [[&str; 4]; 6] = [
    [
        "int[] a; int key; out int result; requires sorted(a) and a.size > 2; ensures result == count x in a: x < key;",
        "[1, 2, 2], 2",
        "bisect.bisect_left",
        "bisect.bisect_right",
    ],
    [
        "nat k; inout int[] a; out int r; requires k < a.size; ensures r == old(a)[k] and a == old(a)[k := 0];",
        "1, [4, 5]",
        "lambda k, a: (a[k], a.__setitem__(k, 0))[0]",
        "lambda k, a: a[k]",
    ],
    ["int[] a; out int[] b; ensures sorted(b) and perm(a, b);", "[2, 1]", "sorted", "lambda a: a.clear() or a"],
    ["string s; char c; ensures c in s;", "'ab', 'b'", "lambda s, c: c in s", "lambda s, c: s[:1] == c"],
    [
        "inout u8 x; inout set<int[]> s; map<string, option<bool>> m; out nat n; ensures x == old(x) / 2 and n == m.size + s.size;",
        "3, {(1,)}, {'a': None}",
        "lambda x, s, m: (x // 2, len(m) + len(s))",
        "lambda x, s, m: (x, len(m) + len(s))",
    ],
    [
        "nat n; out nat r; ensures r == sum i in 0..n: i;",
        "3,",
        "lambda n: n * (n - 1) // 2",
        "lambda n: n * (n + 1) // 2",
    ],
];

const DRIVER: &str = "
import bisect

def verdict(work):
    try:
        work()
        return 'passes'
    except AssertionError:
        return 'fails'
";

/// `uses` gives Python that tries `function` under the export whose names start with `prefix`.
fn verdicts(format: Format, setup: &str, uses: fn(&str, &str, &str) -> String) -> String {
    let mut script = format!("{setup}{DRIVER}");
    for (number, [body, input, right, wrong]) in FUNCTIONS.iter().enumerate() {
        let prefix = format!("m{number}");
        script += &export_with(&theory_of(&format!("theory t {{ {body} }}")), format, &prefixed(&prefix)).unwrap();
        script.extend([right, wrong].map(|function| format!("print(verdict({}))\n", uses(&prefix, function, input))));
    }
    output_of(&[("all.py".into(), script)], &["python3", "all.py"])
}

#[test]
fn icontract_catches_a_wrong_call() {
    if has_python_package("icontract") {
        let uses =
            |prefix: &str, function: &str, input: &str| format!("lambda: {prefix}_t_contract({function})({input})");
        assert_eq!(verdicts(Format::Icontract, "", uses), "passes\nfails\n".repeat(FUNCTIONS.len()));

        let script = exported(&theory_of(&format!("theory t {{ {} }}", FUNCTIONS[0][0])), Format::Icontract);
        let script = format!("{script}{DRIVER}print(verdict(lambda: t_contract(print)([2, 1, 3], 0)))");
        assert_eq!(output_of(&[("one.py".into(), script)], &["python3", "one.py"]), "fails\n");
    }
}

const SEEDED: &str = "import hypothesis
hypothesis.settings.register_profile('seeded', derandomize=True, max_examples=60, phases=[hypothesis.Phase.generate])
hypothesis.settings.load_profile('seeded')
";

#[test]
fn hypothesis_finds_a_wrong_function() {
    if has_python_package("hypothesis") {
        let uses = |prefix: &str, function: &str, _: &str| format!("{prefix}_t_test({function})");
        assert_eq!(verdicts(Format::Hypothesis, SEEDED, uses), "passes\nfails\n".repeat(FUNCTIONS.len()));
    }
}

/// The function under test only says that it was called.
#[test]
fn an_allowed_input_of_every_sort_reaches_the_function() {
    if !has_python_package("hypothesis") || !has_python_package("icontract") {
        return;
    }
    let theories = [awkward(), whole_language()].concat();
    let mut script = format!("{SEEDED}def stop(*arguments):\n    raise EOFError\n");
    for (number, theory) in theories.iter().enumerate() {
        let [test, contract] = [(Format::Hypothesis, "a"), (Format::Icontract, "b")].map(|(format, letter)| {
            let text = export_with(theory, format, &prefixed(&format!("{letter}{number}"))).unwrap();
            script += &text;
            text.lines()
                .filter_map(|line| line.strip_prefix("def ")?.split('(').next())
                .next_back()
                .unwrap()
                .to_string()
        });
        script += &format!("try:\n    {test}({contract}(stop))()\nexcept EOFError:\n    print('called')\n");
    }
    assert_eq!(output_of(&[("all.py".into(), script)], &["python3", "all.py"]), "called\n".repeat(theories.len()));
}
