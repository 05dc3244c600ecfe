use super::*;

const FILE: &str = "t.c";

#[test]
fn contracts_keep_the_meaning_that_acsl_gives_them() {
    for (text, expected) in [
        (
            "#define HALF(x) ((x) / 2)\n/*@ requires big: x < INT_MAX;\n  @ ensures \\result == HALF(x); */ long f(int x) { return 0; }",
            "in i32 x; out i64 result; requires x < 2147483647; ensures result == quot(x, 2);",
        ),
        (
            "typedef int bool;\n//@ ensures \\result == 1 <==> (unsigned char)c > '0';\nbool f(char c);",
            "in i8 c; out bool result; ensures result <==> c % 256 > '0';",
        ),
        (
            r"/*@ requires \valid(p) && \valid(q) && \separated(p, q); assigns *p; ensures *p == \old(*p) + *q; */ void f(int *p, int *q);",
            "inout i32[] p; in i32[] q; requires p.size == 1; requires q.size == 1; ensures p[0] == old(p)[0] + q[0];",
        ),
        (
            r"/*@ requires \valid(a + (0 .. n - 1)); assigns a[k]; ensures a[k] == 0; */ void f(int a[], unsigned n, size_t k);",
            "inout i32[] a; in u32 n; in usize k; requires a.size == n; ensures a[k] == 0; \
             ensures forall i in 0..a.size: i != k ==> a[i] == old(a)[i];",
        ),
        (
            r"/*@ behavior low: assumes *p < 0; requires n > 0; assigns p[..]; ensures *p == n; complete behaviors; */ void f(int *p, int n);",
            "inout i32[] p; in i32 n; requires p[0] < 0 ==> n > 0; ensures old(p)[0] < 0 ==> p[0] == n;",
        ),
        (
            r"/*@ predicate Same{K, L}(int *a, integer n) = \forall integer i; 0 <= i < n ==> \at(a[i], K) == \at(a[i], L); */
              /*@ assigns a[..]; ensures Same{Old, Here}(a + i, 2); */ void f(int *a, int i);",
            "inout i32[] a; in i32 i; ensures forall j in 0..2: old(a)[i + j] == a[i + j];",
        ),
        (
            r"/*@ logic integer N(int *a, integer n, int v) = n <= 0 ? 0 : N(a, n - 1, v) + (a[n - 1] == v ? 1 : 0); */
              /*@ assigns a[..]; ensures \forall int v; N{Pre}(a, n, v) == N(a, n, v); */ void f(int *a, unsigned n);",
            "inout i32[] a; in u32 n; ensures perm(old(a)[..n], a[..n]);",
        ),
        (
            "#if defined(NO) || 2 < 1\ntypedef float T;\n#else\ntypedef struct { short x, y; } T;\n#endif\n\
             //@ ensures \\let unused = 1 / 0; \\result.y == p.x;\nT f(T p);",
            "in (i16, i16) p; out (i16, i16) result; ensures result.1 == p.0;",
        ),
    ] {
        assert_reads(FILE, text, expected);
    }
}

#[test]
fn overloads_resolve_by_arity_and_then_by_type() {
    let logic =
        "/*@ predicate P(integer x) = x == 1; predicate P(int x) = x == 2; predicate P(int x, int y) = x == 3; */";
    for (call, body) in [("P(u)", "x == 1"), ("P(i + 1)", "x == 1"), ("P(i)", "x == 2"), ("P(i, i)", "x == 3")] {
        let theory = read(FILE, &format!("{logic} /*@ requires {call}; */ void f(int i, unsigned u);")).unwrap();
        assert!(theory.to_string().contains(body), "{theory}");
    }
}

#[test]
fn included_files_are_looked_for_in_order() {
    let root = tempfile::tempdir().unwrap();
    let (path, given) = (root.path().join("own/f.h"), [root.path().join("z")]);
    for (folder, number) in [("other", 1), ("", 2), ("z", 3), ("own", 4)] {
        std::fs::create_dir_all(root.path().join("own")).unwrap();
        std::fs::create_dir_all(root.path().join(folder)).unwrap();
        std::fs::write(
            root.path().join(folder).join("n.h"),
            format!("#pragma once\n#include \"n.h\"\n#define N {number}"),
        )
        .unwrap();
        let text = "#include <limits.h>\n#include \"n.h\"\n//@ ensures \\result == N;\nint f(void);";
        let file = SourceFile::read(Language::Acsl, &path, text, &given).unwrap();
        assert_eq!(
            file.theory(function_f(&file)).unwrap().specification.lines(),
            [format!("ensures result == {number}")]
        );
    }
}

#[test]
fn what_cannot_be_read_is_refused_by_construct_and_place() {
    for (text, cause) in [
        ("int g(void);\nint f(double x);", "t.c:2:7: the type `double`"),
        ("/*@ require n > 0; ensures n > 1; */ int f(int n);", "expected a clause, found `require`"),
        ("struct s { int x, y; }; int f(struct s *p);", "a pointer to a struct"),
        ("int total; /*@ ensures total == 0; */ int f(void);", "the global `total`"),
        (r"/*@ requires n > 0 ==> \valid(a); */ int f(int *a, int n);", "`\\valid` anywhere but"),
        (r"/*@ requires \valid(a + (-1 .. 1)); */ int f(int *a);", "before the pointer"),
        (r"/*@ requires \separated(a, a + 1); */ int f(int *a);", "two parts of one array"),
        (r"/*@ requires a == b; */ int f(int *a, int *b);", "comparison of addresses"),
        (r"/*@ ensures *p == 0; */ void f(int *p);", "no `assigns` names"),
        (r"/*@ axiomatic A { logic integer g(integer n); } */ /*@ requires g(n) > 0; */ int f(int n);", "only axioms"),
        (r"/*@ requires n > 0; */ int f(int n); /*@ requires n > 1; */ int f(int n) { }", "another declaration"),
    ] {
        assert_refuses(FILE, text, cause);
    }
}

#[test]
fn only_the_changed_clauses_are_rewritten() {
    let file = |clauses: &str| {
        format!("/*@ requires ok:  \\valid_read(a+(0..n-1));\n{clauses}  @*/\nint f(const int *a, int n);\n")
    };
    let before = file(
        "  @ assigns \\nothing;\n  @ ensures \\result>=0;\n  @ behavior b:\n  @   assumes n == 0;\n  @   ensures \\result == 1;\n",
    );
    let after = "  @ requires n > 0;\n  @ assigns \\nothing;\n  @ ensures \\result == a[n - 1];\n  @ behavior b:\n  @   assumes n == 0;\n";
    let lines = "requires a.size == n; requires n > 0; ensures result == a[a.size - 1];";
    assert_eq!(rewritten(FILE, &before, lines), Ok(file(after)));
    let one_line = rewritten(
        FILE,
        "//@ ensures \\result > 0;\nint f(int x);",
        "requires x > 0; ensures result > 0; ensures result < x;",
    );
    assert_eq!(one_line.unwrap(), "//@ requires x > 0; ensures \\result > 0; ensures \\result < x;\nint f(int x);");
}

#[test]
fn clauses_about_memory_follow_the_new_contract() {
    let bare = "// First.\nint f(const int *a, int n);";
    let added = "// First.\n/*@ requires \\valid_read(a + (0 .. n - 1));\n    requires n > 0;\n    assigns \\nothing;\n    \
                 ensures \\result == a[0];\n*/\nint f(const int *a, int n);";
    assert_eq!(rewritten(FILE, bare, "requires n == a.size and n > 0; ensures result == a[0];").as_deref(), Ok(added));
    let unsized_array = rewritten(FILE, bare, "ensures result == a[0];").unwrap_err().to_string();
    assert!(unsized_array.contains("how long `a` is"), "{unsized_array}");

    let narrow = "/*@ requires n > 1 && \\valid(a + (0..n-1));\n    assigns a[0];\n*/ void f(int *a, int n);";
    let wide = rewritten(FILE, narrow, "requires a.size == n; ensures forall i in 0..n: a[i] == 0;").unwrap();
    assert!(wide.starts_with("/*@ requires \\valid(a + (0 .. n - 1));\n    assigns a[0 .. n - 1];\n"), "{wide}");
}

#[test]
fn a_bound_that_the_contract_has_is_not_repeated() {
    let weak = "/*@ requires \\valid(a + (0..n-1)); ensures \\forall integer k; 0 <= k < n ==> \\result >= a[k]; */ int f(int *a, int n);";
    let text = rewritten(FILE, weak, "requires a.size == n; ensures result == max(a);").unwrap();
    assert!(
        text.contains("\\result >= a[k];") && text.contains("\\exists") && text.matches("\\forall").count() == 1,
        "{text}"
    );
}

#[test]
fn a_function_with_no_contract_is_not_given_an_empty_one() {
    assert_eq!(rewritten(FILE, "int f(int x);", "").as_deref(), Ok("int f(int x);"));
}

#[test]
fn new_clauses_call_the_definitions_of_the_file() {
    let before = "/*@ predicate Big(int *a, integer n) = n > 0 && a[0] > 9; */\n\
                  /*@ requires \\valid(a + (0..n-1)); assigns a[0..n-1]; ensures Big(a, n); */ void f(int *a, int n);";
    let after = before.replace("ensures Big", "ensures Big{Pre}(a, n) ==> Big");
    assert_eq!(rewritten(FILE, before, "requires a.size == n; ensures Big(old(a), n) ==> Big(a, n);"), Ok(after));
}
