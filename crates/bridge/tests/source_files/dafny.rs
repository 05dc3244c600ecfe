use super::*;

const FILE: &str = "t.dfy";

#[test]
fn contracts_keep_the_meaning_that_dafny_gives_them() {
    for (text, expected) in [
        (
            "method f(x: int, n: nat) returns (r: int) requires 0 <= x < n; decreases x ensures r == x / 2 { r := 0; }",
            "in int x; in nat n; out int r; requires 0 <= x < n; ensures r == x / 2;",
        ),
        (
            "method f(a: array?<int>) requires a != null modifies a ensures forall i | 0 <= i < a.Length :: a[i] == old(a[i])",
            "inout int[] a; ensures forall i in 0..a.size: a[i] == old(a)[i];",
        ),
        (
            "method f(a: array<int>) modifies a ensures multiset(a[..]) == multiset(old(a[..])) ensures old(a)[..] == []",
            "inout int[] a; ensures perm(a, old(a)); ensures a == [];",
        ),
        (
            "method f(s: seq<int>) returns (b: bool) ensures b <==> |s| == 0 || exists x {:trigger x in s} :: x in s && x > 0",
            "in int[] s; out bool b; ensures b <==> s.size == 0 or (exists x in s: x > 0);",
        ),
        ("method f(x: bv8) returns (r: bv8) ensures r == x + 1", "in u8 x; out u8 r; ensures r == (x + 1) % 256;"),
        (
            "method f(s: string, t: string) returns (b: bool) ensures b == (s <= t)",
            "in string s, t; out bool b; ensures b <==> s.size <= t.size and s == t[..s.size];",
        ),
        (
            "method f(n: nat) returns (r: nat) ensures r == twice(n) /* ensures /* nested */ false */\n\
             function twice(n: nat): nat { if n == 0 then 0 else 2 + twice(n - 1) }",
            "in nat n; out nat r; ensures r == twice(n);",
        ),
        (
            "datatype Option<T> = None | Some(value: T)\n\
             method f(x: int) returns (r: Option<int>) ensures r.Some? ==> r.value == x",
            "in int x; out option<int> r; ensures r != none ==> r.value == x;",
        ),
    ] {
        assert_reads(FILE, text, expected);
    }
}

#[test]
fn what_cannot_be_read_is_refused_by_construct_and_place() {
    for (text, cause) in [
        ("method g() {}\nmethod f(x: real)", "t.dfy:2:13: the type `real`"),
        ("method f<T>(s: seq<T>)", "the generic type of `s`"),
        ("datatype D = A | B method f(d: D)", "the datatype `D`"),
        ("class C { var n: int method f() ensures n == 0 }", "the field `n`"),
        ("method f(a: array<int>, b: array<int>) requires a == b", "arrays as references"),
        ("method f(n: int) ensures exists k :: k * n > 7", "nothing bounds `k`"),
        ("function g(n: int): int method f(n: int) ensures g(n) == 0", "has no body"),
        ("method f(p: bool) ensures p && p || p", "brackets where"),
    ] {
        assert_refuses(FILE, text, cause);
    }
    assert!(read(FILE, "method g(x: real) ensures x == 1.5 method f(x: int) requires x > 0").is_ok());
}

#[test]
fn only_the_changed_clauses_are_rewritten() {
    let file = |clauses: &str| {
        format!("// Largest.\nmethod f(a: array<int>) returns (max: int)\n{clauses}{{\n\tmax := 0;\n}}\n")
    };
    let before = file("\trequires a.Length>0  // needed\n\tensures max >= 0\n\tensures max  in a[..];\n");
    let after = "\trequires a.Length>0  // needed\n\tensures forall i :: 0 <= i < a.Length ==> a[i] <= max\n\tensures max  in a[..];\n";
    let lines = "requires a.size > 0; ensures forall i in 0..a.size: a[i] <= max; ensures max in a;";
    assert_eq!(rewritten(FILE, &before, lines), Ok(file(after)));
    assert_eq!(rewritten(FILE, &before, "ensures max in a;"), Ok(file("\t// needed\n\tensures max  in a[..];\n")));
    let added = "\trequires a.Length > 0\n\tensures max == a[0]\n";
    assert_eq!(rewritten(FILE, &file(""), "requires a.size > 0; ensures max == a[0];"), Ok(file(added)));
}

#[test]
fn a_comment_stays_with_its_clause_and_a_last_line_needs_no_end() {
    let (method, lines) = ("method f(x: int) returns (r: int)\n  ensures r >= 0", "ensures r >= 0; ensures r >= x;");
    for (before, after) in [
        (" // Why.\n{ }", " // Why.\n  ensures r >= x\n{ }"),
        ("\n", "\n  ensures r >= x\n"),
        ("", "\n  ensures r >= x"),
        (" { }\n", "\n  ensures r >= x { }\n"),
    ] {
        assert_eq!(rewritten(FILE, &format!("{method}{before}"), lines), Ok(format!("{method}{after}")));
    }
}

#[test]
fn a_clause_whose_guard_goes_is_written_again_with_its_own() {
    let method = "method f(a: seq<int>) returns (r: int)\n";
    let after = rewritten(FILE, &format!("{method}  ensures 0 <= r < |a|\n  ensures a[r]==0\n"), "ensures a[r] == 0;");
    assert_eq!(after, Ok(format!("{method}  ensures 0 <= r < |a| && a[r] == 0\n")));
}

#[test]
fn a_definition_of_the_file_is_not_taken_for_another_of_its_name() {
    let before = "module M {\n  function g(x: int): int { x + 1 }\n\n  method f(x: int) returns (r: int)\n    ensures r >= 0\n}\n";
    let file = crate::parsed(FILE, before).unwrap();
    let wanted = "def g(int x): int = x + 2; theory f { in int x; out int r; ensures r == g(x); }";
    let after = file.rewritten(crate::function_f(&file), &syntax::testing::theory_of(wanted)).unwrap();
    let added = "\n\n  function g_(x: int): int\n  {\n    x + 2\n  }\n\n  method f(x: int) returns (r: int)\n    ensures r == g_(x)\n";
    assert!(after.contains(added), "{after}");
}

#[test]
fn an_extreme_is_written_as_a_bound_that_is_reached() {
    let weak = "method f(a: seq<int>) returns (m: int)\n  ensures forall i :: 0 <= i < |a| ==> a[i] <= m\n";
    assert_eq!(rewritten(FILE, weak, "ensures m == max(a);"), Ok(format!("{weak}  ensures m in a\n")));
    let least = rewritten(FILE, weak, "ensures min(a) == m;").unwrap();
    assert!(least.ends_with("ensures (forall i :: 0 <= i < |a| ==> a[i] >= m) && m in a\n"), "{least}");
}

#[test]
fn new_definitions_go_above_and_clash_with_nothing() {
    let before = "function abs(x: int): int { 7 }\n\n// Size.\nmethod f(x: int) returns (r: int)\n  ensures r >= 0\n";
    let after = "function abs(x: int): int { 7 }\n\nfunction abs_(x: int): int\n{\n  if x < 0 then -x else x\n}\n\n\
                 // Size.\nmethod f(x: int) returns (r: int)\n  ensures r == abs_(x)\n";
    assert_eq!(rewritten(FILE, before, "ensures r == abs(x);").as_deref(), Ok(after));
}

#[test]
fn new_clauses_use_the_types_and_functions_of_the_file() {
    let helper = "predicate Big(a: array<int>) reads a { a.Length > 0 && a[0] > 9 }\n";
    for (heading, lines, clause) in [
        (
            "(a: array<int>) modifies a ensures Big(a)",
            "ensures Big(old(a)) ==> Big(a);",
            "ensures old(Big(a)) ==> Big(a)",
        ),
        ("(s: string) returns (r: string)", "ensures r == s + \"!\";", "ensures r == s + \"!\""),
        ("(x: bv8) returns (r: int)", "ensures r == x + 1;", "ensures r == (x as int) + 1"),
        ("(a: seq<array<int>>) returns (r: int)", "ensures a.size > 0 and r == a[0].size;", "r == a[0].Length"),
    ] {
        let text = rewritten(FILE, &format!("{helper}method f{heading}\n"), lines).unwrap();
        assert!(text.starts_with(&format!("{helper}method f")) && text.ends_with(&format!("{clause}\n")), "{text}");
    }
}

#[test]
fn a_contract_that_the_file_would_change_is_not_written() {
    let text = "method f(m: array2<int>) returns (r: int) ensures r == 0";
    assert_eq!(rewritten(FILE, text, "ensures r == 1;"), Err(RewriteError::Altered("f".into())));
}
