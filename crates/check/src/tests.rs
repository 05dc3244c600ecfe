use fastrand::Rng;
use logic::{Behavior, Specification, Value};
use session::{Answer, Ask, Verdict};
use smt::Work;
use syntax::testing::{Generator, behavior, sample_theory, theory_of};

use super::*;

const FIND: &str = "in int[] a; in int key; out int r;";
const ABSENT: &str = "ensures r == -1 ==> (forall i in 0..a.size: a[i] != key);";
const PRESENT: &str = "ensures r != -1 ==> 0 <= r < a.size and a[r] == key;";
const FIRST: &str = "ensures forall i in 0..r: a[i] != key;";

fn theory(body: &str) -> Theory {
    theory_of(&format!("def at(int[] b, int k) = b[k] > 0; theory t {{ {body} }}"))
}

fn checked(body: &str) -> Check {
    check(&theory(body), &Options::default()).unwrap()
}

fn kinds(check: &Check) -> String {
    check.findings.iter().map(|finding| finding.kind.to_string()).collect::<Vec<_>>().join(" ")
}

/// The one finding: its message, then each exhibit.
fn told(body: &str) -> Vec<String> {
    let check = checked(body);
    let [finding] = &check.findings[..] else { panic!("{check:?}") };
    let exhibits = finding.exhibits.iter().map(|e| format!("{}: {}", e.caption, theory(body).describe(&e.behavior)));
    [finding.message.clone()].into_iter().chain(exhibits).collect()
}

#[test]
fn each_fault_is_found_with_an_example_and_sound_specifications_are_clean() {
    let cases = [
        ("", format!("{FIND} {ABSENT} {PRESENT} {FIRST}")),
        ("two-outputs", format!("{FIND} {ABSENT} {PRESENT}")),
        ("unguarded-read two-outputs", format!("{FIND} {ABSENT} ensures r != -1 ==> a[r] == key;")),
        ("no-output two-outputs", format!("{FIND} ensures 0 <= r < a.size and a[r] == key;")),
        ("free-output", format!("{FIND} ensures contains(a, key) ==> 0 <= r < a.size and a[r] == key;")),
    ];
    let others = [
        ("", "inout int[] a; ensures sorted(a); ensures perm(a, old(a));"),
        ("", "in int[] a; in int v; out int[] c; ensures c.size == a.size + 1 and prefix(a, c) and c[a.size] == v;"),
        ("", "in int n; out int[] c; requires n >= 0; ensures c.size == n; ensures filled(c, 0);"),
        ("", "in int x; out int q, r; ensures 0 <= r < 3 and 3 * q + r == x;"),
        ("", "in int[] a; out int r; requires a.size >= 8 and sum(a) > 0; ensures r == a[7]; bound 8;"),
        ("", "int[] a; int k; ensures 0 <= k < a.size; ensures a[k] > 0;"),
        ("never-holds", "in int x; out int r; requires x > 5; requires x != 9; requires x < 3; ensures r == x;"),
        ("never-holds", "int x; ensures x * 2 == 7;"),
        ("always-holds", "in int x; out int r; requires x > 0; ensures r > 0 or r < x;"),
        ("always-holds", "in int x; out int r; requires x > 0;"),
        ("always-holds", "int[] a; ensures a.size >= 0;"),
        ("no-output", "in int x; out int r; requires x != 5; ensures r == x and r != 1234;"),
        ("no-output", "in int x; out int r; ensures r >= 0 and r * r == x;"),
        ("no-output", "inout int[] a; ensures strictly_sorted(a); ensures perm(a, old(a));"),
        ("no-output", "in int n; out int[] c; ensures c.size == n; ensures filled(c, 0);"),
        ("no-output", "in int[] a; out int r; requires a.size > 4; ensures r == a[0] and r == a[4];"),
        ("free-output", "in int x; out int r, s; ensures r == x;"),
        ("free-output", "in int x; out int r; out bool ok; ensures r == x;"),
        ("free-output", "inout int[] a; in int v; ensures forall i in 1..a.size: a[i] == v;"),
        ("free-output", "in int[] a; out int[] c; ensures prefix(a, c);"),
        ("two-outputs", "in int x; out int r; ensures r != x;"),
        ("two-outputs", "in int x; out bool r; ensures r ==> x > 0;"),
        ("redundant-line", "in int x; out int r; ensures r >= x; ensures r == abs(x);"),
        ("redundant-line", "in int x; out int r; requires x > 0; requires x >= 1; ensures r == x;"),
        ("redundant-line", "in int[] a; out int r; requires a.size >= 0; ensures r == sum(a);"),
        ("unguarded-read", "int[] a; ensures forall i in 0..a.size: a[i] <= a[i + 1] or i == a.size - 1;"),
        ("unguarded-read", "int x, y; ensures x % y == 0;"),
        ("unguarded-read", "int[] a; int k; ensures k >= 0 and at(a, k);"),
        ("unguarded-read redundant-line", "int[] a; int k; ensures a[k] > 0; ensures 0 <= k < a.size;"),
    ];
    for (expected, body) in cases.into_iter().chain(others.map(|(expected, body)| (expected, body.to_string()))) {
        let check = checked(&body);
        let sorted = |kinds: &str| kinds.split(' ').map(String::from).collect::<std::collections::BTreeSet<_>>();
        assert_eq!((sorted(&kinds(&check)), &check.undecided[..]), (sorted(expected), &[][..]), "{body}");
        assert!(check.findings.iter().all(|finding| !finding.exhibits.is_empty()), "{body}");
    }
}

#[test]
fn findings_name_their_cause_and_show_it_small() {
    assert_eq!(
        told("in int x; out int r; requires x > 5 and x != 9 and x < 3; ensures r == x;"),
        ["No input meets the precondition: `x > 5` and `x < 3` cannot hold together.", "fails `x < 3`: x = 6"]
    );
    assert_eq!(told("in int[] a; out int r; ensures max_of(a, r);")[1], "no output for: a = []");
    assert_eq!(told("int[] a; ensures forall i in 0..a.size: a[i] <= a[i + 1];")[1], "for example, at i = 0: a = [0]");
    assert!(told("int[] a; int k; ensures at(a, k);")[0].starts_with("`a[k]`, in `at`, can read outside"));
    assert_eq!(
        told("in int x; out int r; requires x < 99; ensures r >= x; ensures r == abs(x);")[0],
        "This line follows from `ensures r == abs(x)`."
    );
    let frame = told("inout int[] a; requires a.size > 0; ensures a[0] == 0;");
    assert_eq!(frame[0], "For some inputs, `a[1]` may have any value.");
}

#[test]
fn what_holds_only_up_to_a_size_says_so() {
    let check =
        checked("inout int[] a; bound 4; ensures sorted(a); ensures perm(a, old(a)); ensures sum(a) == sum(old(a));");
    assert!(matches!(&check.findings[..], [only] if only.is_note() && only.up_to == Some(4)), "{check:?}");
    assert!(check.bounds.contains(&(Kind::NoOutput, 3)) && check.bounds.contains(&(Kind::TwoOutputs, 3)));
    let check = checked("in int[] a; out int r; requires a.size > 9 and sum(a) > 0; ensures r == 0;");
    assert!(check.findings.is_empty() && check.bounds.contains(&(Kind::NoOutput, 10)), "{check:?}");
    let check = checked("in int[] a; out int r; requires all_within(a, 0, 1) and sum(a) > 9; ensures r == 0;");
    assert!(check.findings.is_empty() && check.undecided[0].1.to_string().contains("raise --bound"), "{check:?}");
    assert_eq!(
        checked("in int n; out int[] c; requires n >= 0; ensures c.size == n and filled(c, 0);").largest_number,
        Some(3)
    );
}

#[test]
fn giving_up_is_never_nothing_found() {
    let cubes = "int x, y, z; assume x > 0 and y > 0; ensures x * x * x + y * y * y == z * z * z;";
    assert_eq!(checked(cubes).undecided[0].0, Kind::NeverHolds);
    let never = theory("int x, y, z; ensures false;");
    assert_eq!(diff(&theory(cubes), &never, &Work::default()).unwrap().strength(), None);
}

/// The inputs and outputs are few enough to try them all.
#[test]
fn missing_and_second_outputs_agree_with_a_count() {
    let terms = ["x", "y", "r", "r", "r / 2", "r % 3", "x % 2", "x + r", "2 * r", "abs(r)", "y / -2", "1"];
    let mut rng = Rng::with_seed(3);
    for _ in 0..60 {
        let mut atom =
            || [&terms[..], &["==", "!=", "<", "<="], &terms].map(|from| from[rng.usize(..from.len())]).join(" ");
        let post = format!("-4 <= r <= 4 and ({} or {} and {})", atom(), atom(), atom());
        let theory =
            theory(&format!("in int x, y; out int r; requires -3 <= x <= 3 and -3 <= y <= 3; ensures {post};"));
        let holds = |values: [i64; 3]| theory.specification.post().holds(&Behavior(values.map(Value::int).to_vec()));
        let counts: Vec<usize> =
            (0..49).map(|n| (-4..=4).filter(|r| holds([n / 7 - 3, n % 7 - 3, *r])).count()).collect();
        let check = check(&theory, &Options::default()).unwrap();
        let found = [Kind::NoOutput, Kind::TwoOutputs].map(|kind| check.findings.iter().any(|f| f.kind == kind));
        assert_eq!(found, [counts.contains(&0), counts.iter().any(|count| *count > 1)], "{post}");
        assert_eq!(check.undecided, [], "{post}");
    }
}

#[test]
fn examples_are_run_against_every_line() {
    let theory = theory(&format!("{FIND} assume key < 50; requires a.size > 0; {ABSENT} {PRESENT}"));
    let example = |cells: &[i64], key: i64, r: i64, verdict: Verdict| {
        let values = vec![Value::array(cells.iter().copied()), Value::int(key), Value::int(r)];
        Answer::new(&theory, Ask::Verdict, &Behavior(values), verdict)
    };
    let examples = vec![
        example(&[4, 7], 7, 1, Verdict::Yes),
        example(&[4, 7], 7, 0, Verdict::No),
        example(&[], 7, 0, Verdict::DontCare),
        example(&[4], 99, 5, Verdict::Yes),
        example(&[], 7, -1, Verdict::Yes),
        example(&[4], 7, 1, Verdict::Yes),
        example(&[7, 7], 7, 1, Verdict::No),
        example(&[4], 7, 0, Verdict::DontCare),
        Answer { only: true, ..example(&[1, 2, 3, 4, 5, 6, 8, 7, 7], 7, 7, Verdict::Yes) },
    ];
    let check = check(&theory, &Options { examples, ignored: vec![Kind::TwoOutputs], ..Options::default() }).unwrap();
    let blamed: Vec<_> = check.findings.iter().map(|f| (f.exhibits[0].answer.unwrap(), f.lines.concat())).collect();
    let lines = [(4, "requires a.size > 0"), (5, PRESENT.trim_end_matches(';')), (6, ""), (7, ""), (8, "")];
    assert_eq!((blamed, check.unused_examples), (lines.map(|(at, line)| (at, line.to_string())).to_vec(), 1));
    assert_eq!(check.findings[4].exhibits[1].behavior.0[2], Value::int(8));
}

fn compared(first: &str, second: &str) -> Diff {
    diff(&theory(first), &theory(second), &Work::default()).unwrap()
}

#[test]
fn a_stronger_contract_allows_more_inputs_and_fewer_outputs() {
    let cases = [
        ("ensures r == abs(x);", "ensures r >= 0; ensures r == x or r == -x;", Strength::Equivalent),
        ("ensures r == abs(x);", "ensures r >= 0;", Strength::Stronger),
        ("ensures r == abs(x);", "requires x > 0; ensures r == x;", Strength::Stronger),
        ("requires x > 0; ensures r == x;", "requires x >= 0; ensures r == x;", Strength::Weaker),
        ("requires x > 0; ensures r == x;", "ensures r >= x;", Strength::Neither),
        ("ensures r == x;", "ensures r == abs(x);", Strength::Neither),
    ];
    for (first, second, strength) in cases {
        let [first, second] = [first, second].map(|lines| format!("in int x; out int r; {lines}"));
        assert_eq!(compared(&first, &second).strength(), Some(strength), "{first} against {second}");
    }
}

#[test]
fn a_difference_is_a_smallest_one() {
    let diff = compared(&format!("{FIND} {ABSENT} {PRESENT}"), &format!("{FIND} {ABSENT} {PRESENT} {FIRST}"));
    let [Some(Difference { behavior, line }), None] = &diff.post.only else { panic!("{diff:?}") };
    assert_eq!((behavior.longest_array(), format!("{line};"), diff.up_to()), (2, FIRST.into(), None));
    let diff = compared("int x; ensures x > 1000 and x % 97 == 5;", "int x; ensures x < 0;");
    assert_eq!(diff.post.only.map(|only| only.unwrap().behavior.0), [[Value::int(1072)], [Value::int(-1)]]);
    let diff = compared("int[] a; ensures a.size < 20;", "int[] a; ensures a.size < 30;");
    assert_eq!(diff.post.only[1].as_ref().unwrap().behavior.longest_array(), 20);
}

/// Z3 spends a minute on this pair, so the evaluator must find the difference alone.
#[test]
fn two_drafts_of_is_a_cube_differ_at_minus_one() {
    let drafts = ["-abs(n)..=abs(n)", "0..=n"]
        .map(|range| theory(&format!("in int n; out bool r; ensures r <==> (exists k in {range}: k * k * k == n);")));
    let at_minus_one = |r| Behavior(vec![Value::int(-1), Value::Bool(r)]);
    let without_z3 = Work::default();
    without_z3.cancel.set();
    let diff = diff(&drafts[0], &drafts[1], &without_z3).unwrap();
    assert_eq!((diff.strength(), diff.gave_up()), (Some(Strength::Neither), None));
    assert_eq!(diff.post.only.map(|only| only.unwrap().behavior), [true, false].map(at_minus_one));
}

#[test]
fn a_recursion_that_does_not_end_is_an_error_that_names_the_def() {
    let with = |lines| {
        theory_of(&format!(
            "def down(int n): int = if n == 0 then 0 else down(n - 1); theory t {{ in int x; out int r; {lines} }}"
        ))
    };
    let (endless, guarded) = (with("ensures r == down(x);"), with("requires x >= 0; ensures r == down(x);"));
    let errors = [check(&endless, &Options::default()).err(), diff(&guarded, &endless, &Work::default()).err()];
    for message in errors.map(|error| error.unwrap().to_string()) {
        assert!(message.starts_with("test.spec:1:5: `down` does not end") && message.contains("x = -1"), "{message}");
    }
    assert_eq!(kinds(&check(&guarded, &Options::default()).unwrap()), "");
}

#[test]
fn faults_are_found_in_every_sort() {
    for (expected, body) in [
        ("", "in set<int> s; in int x; out set<int> t; ensures t == s + {x};"),
        ("", "inout resizable int[] a; in int v; ensures a == old(a) + [v];"),
        ("no-output", "inout int[] a; in int v; ensures a.size >= 2; ensures a == old(a);"),
        ("no-output", "in u8 x; out u8 r; ensures r == x + 1;"),
        ("always-holds", "nat n; ensures n >= 0;"),
        ("unguarded-read", "map<int, int> m; int k; ensures m[k] > 0;"),
        ("unguarded-read", "option<int> o; ensures o.value > 0;"),
        ("unguarded-read", "int[] a; ensures max(a) > 0;"),
    ] {
        let check = checked(body);
        assert_eq!((&kinds(&check)[..], &check.undecided[..]), (expected, &[][..]), "{body}");
    }
}

#[test]
fn an_equivalence_that_unrolls_recursion_states_its_bound() {
    let recursive = "def twice(nat n): nat = if n == 0 then 0 else twice(n - 1) + 2;
                     theory t { in nat n; out nat r; ensures r == twice(n); }";
    let closed = theory("in nat n; out nat r; ensures r == 2 * n;");
    let diff = diff(&theory_of(recursive), &closed, &Work::default()).unwrap();
    assert_eq!((diff.strength(), diff.up_to()), (Some(Strength::Equivalent), Some(6)));
}

#[test]
fn variables_are_matched_by_name_and_then_by_order() {
    let first = "in int x, y; out int r; ensures r == x - y;";
    assert_eq!(compared(first, "in int y, x; out int r; ensures r == x - y;").strength(), Some(Strength::Equivalent));
    let renamed = compared(first, "in int p, y; out int d; ensures d + y == p;");
    assert_eq!((renamed.strength(), renamed.notices.len()), (Some(Strength::Equivalent), 2));
    for second in ["in int x; out int r;", "in int x, y, z; out int r;", "in int x; out int y, r;"] {
        let error = diff(&theory(first), &theory(&format!("{second} ensures r == 0;")), &Work::default()).unwrap_err();
        assert!(error.to_string().starts_with("the variables differ"), "{error}");
    }
}

#[test]
fn a_bounded_equivalence_states_its_bound() {
    let diff = compared("int[] a; ensures count(a, 0) == 0;", "int[] a; ensures not contains(a, 0);");
    assert_eq!((diff.strength(), diff.up_to()), (Some(Strength::Equivalent), Some(6)));
}

#[test]
fn diff_agrees_with_the_evaluator_on_random_formulas() {
    let (base, mut rng) = (sample_theory(), Rng::with_seed(4));
    for _ in 0..30 {
        let formulas = [(); 2].map(|()| Generator::first_release(&base).formula(&mut rng, 1));
        let [first, second] = formulas.clone().map(|line| Theory {
            specification: Specification { requires: Vec::new(), ensures: vec![line] },
            ..base.clone()
        });
        let post = diff(&first, &second, &Work::default()).unwrap().post;
        for side in 0..2 {
            let differs = |case: &Behavior| formulas[side].holds(case) && !formulas[1 - side].holds(case);
            let sampled = (0..200).map(|_| behavior(&base, &mut rng)).find(differs);
            match &post.only[side] {
                Some(difference) => assert!(differs(&difference.behavior)),
                None => assert!(sampled.is_none() || post.gave_up.is_some(), "{} and {}", formulas[0], formulas[1]),
            }
        }
    }
}

#[test]
fn an_input_with_no_output_names_the_lines_that_clash() {
    let lines = |body: &str| checked(&format!("in int x; out int r; {body}")).findings.remove(0).lines;
    assert_eq!(lines("ensures r > x and r < x + 1; ensures r >= 0;"), ["ensures r > x and r < x + 1"]);
    assert_eq!(lines("ensures r > 0; ensures r != 9; ensures r < x;"), ["ensures r > 0", "ensures r < x"]);
}

#[test]
fn an_example_has_an_allowed_input_wherever_one_shows_the_finding() {
    for body in [
        "in int x; out int r; requires x > 5; ensures r >= x; ensures r == x;",
        "in int x; out int r; requires x > 5; ensures x > 0; ensures r == x;",
        "in int x; out int r; requires x > 5; ensures r == x; ensures r + 1 > r;",
        "in int x; out int r; requires x + 1 > x; requires x > 5; ensures r == x;",
        "in int[] a; in int k; out int r; requires not (a[k] < 0); requires k > 3; ensures r == k;",
        "in int x; requires x > 5; ensures 2 * x == 7;",
        "in int x; requires x != 1 and x != 0; ensures x * x == x; ensures x > 1;",
    ] {
        let (pre, check) = (theory(body).specification.pre(), checked(body));
        let exhibits: Vec<_> = check.findings.iter().flat_map(|finding| &finding.exhibits).collect();
        assert!(!exhibits.is_empty() && exhibits.iter().all(|exhibit| pre.holds(&exhibit.behavior)), "{check:?}");
    }
}
