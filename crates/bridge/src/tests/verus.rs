//! The Verus export. Verus itself is in no package registry, so `verusfmt` checks the syntax and these cases the types.

use syntax::testing::theory_of;

use super::{awkward, every_sort, exported, is_installed, output_of, random, shipped, whole_language};
use crate::{Construct, ExportError, Format, export};

#[test]
fn verusfmt_parses_every_export() {
    if !is_installed("verusfmt") {
        return;
    }
    let mut texts: Vec<String> = [shipped(), awkward(), whole_language(), random(20, 1)]
        .concat()
        .iter()
        .map(|theory| exported(theory, Format::Verus))
        .collect();
    for theory in every_sort(40, 1) {
        match export(&theory, Format::Verus) {
            Ok(text) => texts.push(text),
            Err(error) => assert!(matches!(error, ExportError::Refused { construct: Construct::Term(_), .. })),
        }
    }
    let files: Vec<(String, String)> =
        texts.into_iter().enumerate().map(|(at, text)| (format!("t{at}.rs"), text)).collect();
    let names = files.iter().map(|(name, _)| name.as_str());
    output_of(&files, &["verusfmt", "--verus-only"].into_iter().chain(names).collect::<Vec<_>>());
}

#[test]
fn a_contract_is_an_executable_function() {
    let theory = theory_of(
        "theory find { in int[] a; in int key; out int r;
           requires sorted(a); ensures r == -1 ==> key not in a; ensures r != -1 ==> a[r] == key; }",
    );
    let text = exported(&theory, Format::Verus);
    let expected = "\
pub open spec fn sorted(a: Seq<i64>) -> bool {
    forall|i: int, j: int| 0 <= i < j < a.len() ==> a[i] <= a[j]
}

#[verifier::external_body]
pub fn find(a: &Vec<i64>, key: i64) -> (r: i64)
    requires
        sorted(a@),
    ensures
        r == -1 ==> !a@.contains(key),
        r != -1 ==> 0 <= r < a.len() && a[r as int] == key,
{
    unimplemented!()
}
";
    assert!(text.contains(expected), "{text}");
}

#[test]
fn each_term_has_the_type_that_verus_demands() {
    let cases = [
        ("u8 x; i32 y;", "r == x / y", "r == (x as int) / (y as int)"),
        ("u8 x;", "r == x / 2", "r == x / 2"),
        ("u8 x;", "r == (if x > 0 then x else 1)", "if x > 0 { x } else { 1u8 }"),
        ("u8 x;", "r == (if x > 0 then x else -1)", "if x > 0 { x as int } else { -1 }"),
        ("char c;", "r == c - 'a'", "(c as int) - 97"),
        ("string s;", "s.size > 0 ==> s[0] == 'a'", "s@.len() > 0 ==> s@[0] == 'a'"),
        ("u8[] a;", "r in a", "exists|at: int| 0 <= at < a.len() && a[at] == r"),
        ("u8[] a; i8[] b;", "a == b[..b.size]", "a@.map_values(|i: u8| i as int) =~= "),
        ("u8[][] a, b;", "a == b", "a.deep_view() =~~= b.deep_view()"),
        ("inout u8 x;", "x == old(x) + r", "*final(x) == *old(x) + r"),
        ("inout u8[] a;", "r > 0", "final(a).len() == old(a).len(),"),
        ("nat n;", "exists k in 2..n: n % k == r", "exists|k: int| #![trigger (n as int) % k] 2 <= k < n"),
        ("nat n;", "forall k in 2..n: k < r", "#![trigger each(k)]"),
        ("out bool q;", "q or r > 0", "-> ((q, r): (bool, i64))"),
    ];
    for (declarations, line, wanted) in cases {
        let theory = theory_of(&format!("theory t {{ {declarations} out int r; ensures {line}; }}"));
        let text = exported(&theory, Format::Verus);
        assert!(text.contains(wanted), "{wanted} is not in\n{text}");
    }
}

#[test]
fn a_recursive_function_says_what_decreases() {
    let theory = theory_of(
        "def fib(nat n): nat = if n < 2 then n else fib(n - 1) + fib(n - 2);
         theory t { u8 n; out u64 r; ensures r == fib(n); }",
    );
    let text = exported(&theory, Format::Verus);
    assert!(text.contains("spec fn fib(n: nat) -> nat\n    decreases n,\n"), "{text}");
    assert!(text.contains("fib((n - 1) as nat) + fib((n - 2) as nat)") && text.contains("fib(n as nat)"), "{text}");
}
