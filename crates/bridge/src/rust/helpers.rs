//! Rust's words, and the functions that an export may come with.

use crate::Format;
use crate::shared::module::Target;
use crate::shared::ranges::with_narrow_ranges;

pub const TARGET: Target = Target {
    format: Format::Rust,
    reserved: "abstract as async await become box break const continue crate do dyn else enum extern false \
        final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self Self static \
        struct super trait true try type typeof unsafe unsized use virtual where while yield None Some Ok Err main \
        at code codes count len perm sum",
    helpers: HELPERS,
    adapt: |_, body| with_narrow_ranges(&body),
};

const HELPERS: &[(&str, &str)] = &[
    ("len", "fn $len<T>(a: &[T]) -> i128 {\n    a.len() as i128\n}\n"),
    ("at", "fn $at<T: Clone>(a: &[T], index: i128) -> T {\n    a[index as usize].clone()\n}\n"),
    (
        "slice",
        "fn $slice<T: Clone>(a: &[T], low: i128, high: i128) -> Vec<T> {
    a[low as usize..high as usize].to_vec()
}
",
    ),
    ("joined", "fn $joined<T: Clone>(a: &[T], b: &[T]) -> Vec<T> {\n    [a, b].concat()\n}\n"),
    (
        "sum",
        "fn $sum(a: &[i128]) -> i128 {
    a.iter().fold(0, |sum, cell| cell.checked_add(sum).expect(\"overflow\"))
}
",
    ),
    (
        "product",
        "fn $product(a: &[i128]) -> i128 {
    if a.contains(&0) { 0 } else { a.iter().fold(1, |product, cell| cell.checked_mul(product).expect(\"overflow\")) }
}
",
    ),
    (
        "count",
        "fn $count<T: PartialEq>(a: &[T], value: T) -> i128 {
    a.iter().filter(|cell| **cell == value).count() as i128
}
",
    ),
    (
        "ascending",
        "fn $ascending<T: Clone + Ord>(a: &[T]) -> Vec<T> {
    let mut a = a.to_vec();
    a.sort_unstable();
    a
}
",
    ),
    ("perm", "fn $perm<T: Clone + Ord>(a: &[T], b: &[T]) -> bool {\n    $ascending(a) == $ascending(b)\n}\n"),
    (
        "power",
        "fn $power(base: i128, exponent: i128) -> i128 {
    // Past 128, only 0, 1 and -1 have powers that fit, and those repeat.
    base.checked_pow(exponent.min(128 + exponent % 2) as u32).expect(\"overflow\")
}
",
    ),
    (
        "shifted_left",
        "fn $shifted_left(x: i128, by: i128) -> i128 {
    let shifted = x << by.min(127);
    assert!(x == 0 || by < 128 && shifted >> by == x, \"overflow\");
    shifted
}
",
    ),
    ("shifted_right", "fn $shifted_right(x: i128, by: i128) -> i128 {\n    x >> by.min(127)\n}\n"),
    ("code", "fn $code(c: char) -> i128 {\n    c as i128\n}\n"),
    ("codes", "fn $codes(text: &str) -> Vec<i128> {\n    text.chars().map(|c| c as i128).collect()\n}\n"),
    ("Memo", "type $Memo<K, V> = std::cell::RefCell<std::collections::BTreeMap<K, Option<V>>>;\n"),
    (
        "remembered",
        "/// Shares repeated calls of a recursive function, until the outermost one returns.
fn $remembered<K: Clone + Ord, V: Clone>(
    memo: &'static std::thread::LocalKey<$Memo<K, V>>,
    key: K,
    work: impl FnOnce() -> V,
) -> V {
    let is_outermost = memo.with(|memo| memo.borrow().is_empty());
    if let Some(known) = memo.with(|memo| memo.borrow_mut().entry(key.clone()).or_default().clone()) {
        return known;
    }
    let result = work();
    memo.with(|memo| memo.borrow_mut().insert(key, Some(result.clone())));
    if is_outermost {
        memo.with(|memo| memo.borrow_mut().clear());
    }
    result
}
",
    ),
];
