//! These run on a test's own small stack, so they also show that no recursion follows the depth of the input.

use super::*;

const MANY: usize = 20_000;

#[test]
fn deep_formulas_are_refused() {
    for (open, close) in [("(", ")"), ("! ", ""), ("x > 0 ==> ", ""), ("x + ", ""), ("", "[0]")] {
        let formula = format!("{}x{} > 0", open.repeat(MANY), close.repeat(MANY));
        assert_refuses("t.dfy", &format!("method f(x: int) requires {formula}"), "levels of nesting");
        assert_refuses("t.c", &format!("/*@ requires {formula}; */ void f(int x);"), "levels of nesting");
    }
}

#[test]
fn deep_types_and_modules_are_refused() {
    assert_refuses("t.dfy", &format!("method f(x: {}int{})", "seq<".repeat(MANY), ">".repeat(MANY)), "more than");
    assert_refuses("t.dfy", "type T = seq<T> method f(x: T)", "more than");
    assert_refuses("t.dfy", &format!("{}{}", "module M {".repeat(MANY), "}".repeat(MANY)), "levels of nesting");
    assert_refuses(
        "t.c",
        &format!("typedef {}{} T; void f(T x);", "struct {".repeat(MANY), "}".repeat(MANY)),
        "levels of nesting",
    );
}

#[test]
fn too_many_bound_variables_are_refused() {
    let names = (0..MANY).map(|n| format!("v{n}")).collect::<Vec<_>>().join(", ");
    assert_refuses("t.dfy", &format!("method f(x: int) requires forall {names} :: x > 0"), "variables");
    assert_refuses("t.c", &format!("/*@ requires \\forall integer {names}; x > 0; */ void f(int x);"), "variables");
}

#[test]
fn text_that_doubles_at_each_step_is_refused() {
    let doubling = |first: &str, step: &dyn Fn(usize, usize) -> String| {
        (1..50).fold(first.to_string(), |text, n| text + &step(n, n - 1))
    };
    let macros = doubling("#define M0 x\n", &|n, m| format!("#define M{n} M{m} + M{m}\n"));
    assert_refuses("t.c", &format!("{macros}/*@ requires M49 > 0; */ void f(int x);"), "tokens");
    let lets = doubling("\\let v0 = x; ", &|n, m| format!("\\let v{n} = v{m} + v{m}; "));
    assert_refuses("t.c", &format!("/*@ requires {lets} v49 > 0; */ void f(int x);"), "parts in one formula");
    let calls = doubling("predicate P0{K, L} = \\true;", &|n, m| {
        format!("predicate P{n}{{K, L}} = P{m}{{K, L}} && P{m}{{L, K}};")
    });
    assert_refuses(
        "t.c",
        &format!("/*@ {calls} */ /*@ ensures P49{{Old, Here}}; */ void f(void);"),
        "parts in one formula",
    );
    let functions = doubling("function g0(x: int): int { x }", &|n, m| {
        format!("function g{n}(x: int): int {{ g{m}(x) + g{m}(x) }}")
    });
    assert_refuses("t.dfy", &format!("{functions} method f(x: int) requires g49(x) > 0"), "parts in one formula");
}

#[test]
fn a_file_that_includes_itself_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("t.h"), "#include \"t.h\"\nvoid f(void);");
    std::fs::write(&path, text).unwrap();
    assert_refuses(path.to_str().unwrap(), text, "levels of included files");
}

#[test]
fn what_is_never_closed_is_named() {
    for path in ["t.dfy", "t.c"] {
        assert_refuses(path, "\n/* f", ":2:1: this comment is never closed");
        assert_refuses(path, "f() {", ":1:5: this brace is never closed");
    }
}
