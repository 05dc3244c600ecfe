//! The formulas, the values and the timing that both sides share.

use std::hint::black_box;
use std::time::{Duration, Instant};

pub const CASES: [(&str, &str); 10] = [
    ("comparisons", "0 <= x <= y < a.size or x == z"),
    ("arithmetic", "(x + y) / 2 - abs(z) * x == max(x, y) % 3"),
    ("reads", "a[x] == z or a[y] <= b[x + 1]"),
    ("search", "if x == -1 then (forall i in 0..a.size: a[i] != z) else a[x] == z"),
    ("exists", "exists i in x..=y: a[i] == z"),
    ("two quantifiers", "forall i in 0..a.size: exists j in 0..b.size: a[i] == b[j]"),
    ("sum and count", "sum(a) > z and count(b, y) <= x"),
    ("permutation", "perm(a, b)"),
    ("predicate calls", "has(a, z) and not has(b, x)"),
    ("function calls", "forall i in 0..a.size: gap(a[i], b[i]) <= gap(x, 9)"),
];

const BEHAVIORS: usize = 2_000;
const PASSES: usize = 100;
pub const EVALUATIONS: usize = BEHAVIORS * PASSES;

/// `a` and `b`, then `x`, `y` and `z`.
pub type Values = ([Vec<i64>; 2], [i64; 3]);

pub fn theory(case: usize) -> String {
    format!(
        "def has(int[] s, int v) = exists i in 0..s.size: s[i] == v;
         def gap(int p, int q) = if p < q then q - p else p - q;
         theory t {{ int[] a, b; int x, y, z; ensures {}; }}",
        CASES[case].1
    )
}

/// The time of all the evaluations, and a hash of their verdicts.
pub fn measure<B>(behavior: impl Fn(Values) -> B, holds: impl Fn(&B) -> bool) -> (Duration, u64) {
    // Not a crate's generator, whose numbers may differ between the two lock files.
    let mut state = 1_u64;
    let mut below = |end: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((state >> 33) % end) as i64
    };
    let values = |_| {
        let size = below(9);
        let arrays = [(); 2].map(|()| (0..size).map(|_| below(5)).collect());
        (arrays, [(); 3].map(|()| below(8) - 1))
    };
    let behaviors: Vec<B> = (0..BEHAVIORS).map(values).map(behavior).collect();
    let (start, mut verdicts) = (Instant::now(), 0_u64);
    for behavior in behaviors.iter().cycle().take(EVALUATIONS) {
        verdicts = verdicts.wrapping_mul(31).wrapping_add(holds(black_box(behavior)).into());
    }
    (start.elapsed(), verdicts)
}
