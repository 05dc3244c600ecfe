//! What the verifiers' exports add to a contract, and what they leave out.

use syntax::testing::theory_of;

use super::exported;
use crate::{ExportOptions, Format, export_with};

/// The lines of the export of a theory with this body that start with `keyword`, but for those about pointers.
fn clauses(body: &str, format: Format, keyword: &str) -> String {
    let text = exported(&theory_of(&format!("theory t {{ {body} }}")), format);
    let lines = text.lines().filter_map(|line| line.trim_start_matches("/*@").trim().strip_prefix(keyword));
    lines.filter(|line| !line.contains("\\valid") && !line.contains("\\separated")).collect::<String>().trim().into()
}

#[test]
fn acsl_requires_that_results_fit_their_types() {
    for (body, wanted) in [
        ("int x; out int r; ensures r == abs(x);", "\\abs(x) <= INT_MAX;"),
        ("int x, y; out int r; ensures r == x + y;", "INT_MIN <= x + y <= INT_MAX;"),
        ("int x; out int r; ensures r > x;", "x < INT_MAX;"),
        ("int x; out int r; ensures x < 0 ==> r == -x;", "x < 0 ==> -x <= INT_MAX;"),
        ("nat n; out nat r; ensures r == 2 * n;", "2 * n <= UINT_MAX;"),
        ("int[] a; out int r; ensures r == -1 or a[r] == 0;", "a_size <= INT_MAX;"),
        ("int[] a; out int r; ensures r == count(a, 0);", "a_size <= INT_MAX;"),
        (
            "inout int[] a; ensures a == [x + 1 for x in old(a)];",
            "\\forall integer j; 0 <= j < a_size ==> a[j] + 1 <= INT_MAX;",
        ),
        ("int x, y; out int r; ensures r == max(x, y) or r == x / 2 or r == x % 10 or r == min(x, 5);", ""),
        ("int x; out int r; requires 0 <= x < 1000; ensures r == 3 * x + 1;", "0 <= x < 1000;"),
        ("int[] a; out int r; ensures r in a or r == max(a);", ""),
        ("i32 x; out i32 r; ensures r == x + 1;", ""),
        ("int[] a; out int r; assume a.size > 0; requires 0 < a.size; ensures a.size > 0 and r == 0;", "a_size > 0;"),
    ] {
        assert_eq!(clauses(body, Format::Acsl, "requires"), wanted, "{body}");
    }
}

#[test]
fn acsl_assigns_only_what_may_change() {
    for (line, wanted) in [
        ("a == old(a)[x := 0]", "a[x];"),
        ("a[..x] == old(a)[..x] and a[y + 1..] == old(a)[y + 1..]", "a[x .. y];"),
        ("forall i in 0..a.size: i != x and i != y ==> a[i] == old(a)[i]", "a[x], a[y];"),
        ("forall i in 0..a.size: a[i] == (if x <= i < y then 0 else old(a)[i])", "a[x .. y - 1];"),
        ("forall i in 0..a.size: i != x - 1 ==> a[i] == old(a)[i]", "a[0 .. x - 1];"),
        ("forall i in 0..a.size: a[i] > 0 ==> a[i] == old(a)[i]", "a[0 .. a_size - 1];"),
        ("exists i in 0..a.size: a[i] == old(a)[i]", "a[0 .. a_size - 1];"),
    ] {
        let body = format!("inout int[] a; int x, y; requires 0 <= x <= y < a.size; ensures {line};");
        assert_eq!(clauses(&body, Format::Acsl, "assigns"), wanted, "{line}");
    }
}

#[test]
fn a_kept_size_goes_without_saying() {
    let body = "inout int[] a; ensures a.size == old(a).size and a[0] == 1;";
    assert_eq!(clauses(body, Format::Acsl, "ensures"), "0 < a_size && a[0] == 1;");
    assert_eq!(clauses(body, Format::Dafny, "ensures"), "0 < a.Length && a[0] == 1");
}

#[test]
fn a_char_is_read_as_a_byte_wherever_its_sign_could_matter() {
    for (line, wanted) in [
        ("c < 'a'", "(unsigned char)c < 'a';"),
        ("'a' <= c <= 'z' or c == d", "'a' <= c <= 'z' || c == d;"),
        ("c == 127 or c == 128", "c == 127 || (unsigned char)c == 128;"),
        ("c == d + 1", "(unsigned char)c == (unsigned char)d + 1;"),
    ] {
        assert_eq!(clauses(&format!("char c, d; ensures {line};"), Format::Acsl, "ensures \\result <==>"), wanted);
    }
}

#[test]
fn a_buffer_needs_a_bound() {
    let with_buffers = |line: &str| {
        let theory = theory_of(&format!("theory t {{ int[] a; out int[] b; ensures {line}; }}"));
        export_with(&theory, Format::Acsl, &ExportOptions { buffers: true, prefix: None })
    };
    let text = with_buffers("b.size <= 2 * a.size").unwrap();
    assert!(
        text.contains("assigns b[0 .. 2 * a_size - 1], *b_size;") && text.contains("int *b, size_t *b_size);"),
        "{text}"
    );
    assert!(with_buffers("b.size > a.size").unwrap_err().to_string().contains("how large a buffer `b` needs"));
}

#[test]
fn dafny_gets_a_trigger_only_where_it_finds_none() {
    for (line, wanted) in [
        ("forall i in 0..a.size: a[i] < r", "forall i :: "),
        ("forall i in 1..a.size: a[i - 1] < r", "forall i {:trigger a[i - 1]} :: "),
        ("exists i in 0..9: i + i > r", "exists i {:nowarn} :: "),
    ] {
        let written = clauses(&format!("int[] a; out int r; ensures {line};"), Format::Dafny, "ensures");
        assert!(written.starts_with(wanted), "{written}");
    }
}
