//! `check` and `diff` on flawed drafts, and the threshold and adequacy on the shipped examples.

use check::{Options, check, diff};
use learn::testing::Trial;
use logic::Theory;
use paper::threshold;
use session::{Settings, Strategy, Task};
use smt::Work;
use syntax::Sources;

use crate::examples::example;
use crate::measure::{Run, answered, header, ms, percentile, row, timed};

/// A name, the variables, a flawed draft, and what was meant.
pub const DRAFTS: [[&str; 4]; 10] = [
    [
        "last index",
        "in int[] a; in int v; out int k;",
        "ensures k == -1 or a[k] == v;",
        "ensures if k == -1 then not contains(a, v) else last_index(a, v, k);",
    ],
    ["least cell", "in int[] a; out int m;", "ensures min_of(a, m);", "requires a.size > 0; ensures min_of(a, m);"],
    [
        "sort descending",
        "inout int[] a;",
        "ensures descending(a); ensures subset(a, old(a)) and subset(old(a), a);",
        "ensures descending(a); ensures perm(a, old(a));",
    ],
    [
        "sorted copy",
        "in int[] a; out int[] b;",
        "ensures strictly_sorted(b); ensures perm(a, b);",
        "ensures sorted(b); ensures perm(a, b);",
    ],
    [
        "store",
        "inout int[] a; in int k, v;",
        "requires 0 <= k < a.size; ensures a[k] == v;",
        "requires 0 <= k < a.size; ensures a[k] == v; ensures equal_outside(a, old(a), k, k + 1);",
    ],
    [
        "join",
        "in int[] a, b; out int[] c;",
        "ensures prefix(a, c) and suffix(b, c);",
        "ensures c.size == a.size + b.size; ensures prefix(a, c) and suffix(b, c);",
    ],
    [
        "rotate",
        "inout int[] a;",
        "ensures forall i in 0..a.size: a[i] == old(a)[i + 1];",
        "ensures forall i in 0..a.size: a[i] == old(a)[if i + 1 < a.size then i + 1 else 0];",
    ],
    [
        "partition",
        "inout int[] a; in int pivot; out int k;",
        "ensures 0 <= k <= a.size; ensures partitioned(a, k, pivot);",
        "ensures partitioned(a, k, pivot); ensures perm(a, old(a));",
    ],
    [
        "midpoint",
        "in int lo, hi; out int m;",
        "requires lo < hi and hi <= lo; ensures m == (lo + hi) / 2;",
        "requires lo < hi; ensures m == lo + (hi - lo) / 2;",
    ],
    [
        "distance",
        "in int x, y; out int d;",
        "ensures d >= 0 ==> d + abs(x - y) >= 0;",
        "ensures d >= 0; ensures d == x - y or d == y - x;",
    ],
];

pub fn theory(variables: &str, lines: &str) -> Theory {
    Sources::from_text("draft.spec", &format!("theory draft {{ {variables} {lines} }}")).load().expect("a theory")
}

pub fn drafts() {
    let kinds = |theory: &Theory| {
        let check = check(theory, &Options::default()).expect("a specification");
        let findings = check.findings.iter().map(|finding| finding.kind.to_string());
        let kinds: Vec<String> =
            findings.chain(check.undecided.iter().map(|(kind, _)| format!("gave up on {kind}"))).collect();
        if kinds.is_empty() { "nothing".into() } else { kinds.join(", ") }
    };
    header(&["Draft", "`check` finds", "Time", "In the repair", "Time", "`diff` with the repair", "Time"]);
    for [name, variables, draft, meant] in DRAFTS {
        let (draft, meant) = (theory(variables, draft), theory(variables, meant));
        let [(found, first), (left, second)] = [&draft, &meant].map(|theory| timed(|| kinds(theory)));
        let (strength, third) = timed(|| diff(&draft, &meant, &Work::default()).expect("one signature").strength());
        let strength = strength.map_or("gave up".into(), |strength| strength.to_string());
        row(&[&name, &found, &ms(first), &left, &ms(second), &strength, &ms(third)]);
    }
}

pub fn adequacy() {
    let example = |name: &str| example(&format!("adequacy/{name}"));
    header(&["Example", "Threshold", "Time"]);
    for name in ["search", "search-gap", "search-positions"] {
        let theory = example(name).load().expect("a theory");
        let (found, time) = timed(|| threshold(&theory, 8, &Work::default()).expect("an equivalence theory"));
        row(&[&name, &found.least.map_or("none up to 8".into(), |size| size.to_string()), &ms(time)]);
    }
    header(&["Example", "Strategy", "Questions", "Correction", "First wait", "95% of waits", "Longest"]);
    let in_bounds = "0 <= l <= r < a.size";
    for (name, intent) in
        [("search", in_bounds), ("search-positions", in_bounds), ("sort", "sorted(a) and perm(a, old(a))")]
    {
        for (label, strategy) in [("guided", Strategy::Guided), ("exhaustive", Strategy::Exhaustive)] {
            let settings = Settings { task: Task::Adequacy, strategy, ..Settings::default() };
            let Run { trial, last, waits } =
                answered(|| Trial::of(&example(name), &settings, "true", intent), 5_000, Trial::reply);
            let [first, most, longest] = [waits[0], percentile(&waits, 95), percentile(&waits, 100)].map(ms);
            let correction = format!("`{}`", last.view.corrections.join("; "));
            row(&[&name, &label, &trial.answers.len(), &correction, &first, &most, &longest]);
        }
    }
}
