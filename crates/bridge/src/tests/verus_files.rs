//! Reading Rust files, and writing contracts back into them.

use std::path::Path;

use logic::{Specification, Theory};
use syntax::Sources;
use syntax::testing::theory_of;

use super::whole_language;
use crate::read::agreement::difference;
use crate::{Format, Language, Refusal, SourceFile, export};

fn file(text: &str) -> SourceFile {
    SourceFile::read(Language::Verus, Path::new("t.rs"), text, &[]).unwrap()
}

/// The last function's.
fn contract_in(text: &str) -> Result<Theory, Refusal> {
    let file = file(text);
    file.theory(file.functions().last().unwrap())
}

fn read(items: &str) -> Result<Theory, Refusal> {
    contract_in(&format!("verus! {{\n{items}\n}}"))
}

#[test]
fn each_construct_has_its_meaning() {
    let cases = [
        ("0 <= r < a.len() <= 9", "0 <= r and r < a.size and a.size <= 9"),
        ("r == x / 2 + x % 3", "r == x / 2 + x % 3"),
        ("x > 0 <== r > 0", "r > 0 ==> x > 0"),
        ("({ &&& r > 0 &&& x > 0 || r > 3 })", "r > 0 and (x > 0 or r > 3)"),
        ("forall|i: int| 0 <= i < a.len() ==> #[trigger] a[i] <= r", "forall v in a: v <= r"),
        ("exists|i: usize| i < a.len() && a@[i as int] == r", "r in a"),
        ("a@.filter(|v: u8| v > 1).len() == r", "r == (count v in a: v > 1)"),
        ("a@.drop_last().push(1) =~= a@.map_values(|v: u8| v)", "a.size > 0 and a[a.size - 1] == 1"),
        ("a@.no_duplicates()", "set(a).size == a.size"),
        ("a@.to_multiset() == seq![1u8, 0].to_multiset()", "perm(a, [0, 1])"),
        ("a@.to_set().insert(1).len() == 1", "set(a) <= {1}"),
        ("(x as u8) < 3", "0 <= x < 3"),
        ("!(r as u8) > 253 || (r as u8) << 7 == 0", "0 <= r <= 255 and (r < 2 or r % 2 == 0)"),
        ("({ let v = a[0]; if a.len() == 0 { r == 0 } else { r == v } })", "r == (if a == [] then 0 else a[0])"),
        ("({ let (x, r) = (r, x); x < r })", "r < x"),
        ("if let Some(o) = o { o == r } else { r == 0 }", "r == (if o == none then 0 else o.value)"),
        (
            "match o { Some(0) => r == 1, Some(v) if v > 1 => r == v, _ => false }",
            "o == some(0) and r == 1 or o.value > 1 and r == o.value",
        ),
        ("o matches Some(v) ==> v == r", "o == none or o.value == r"),
        ("o is Some && o->0 + i8::MAX > LIMIT", "o.value > 1"),
        ("r == twice(a.len() as nat)", "r == 2 * a.size"),
    ];
    let helpers = "const LIMIT: u8 = 0x80; type Cells = Vec<u8>;
        spec fn twice(n: nat) -> nat decreases n { if n == 0 { 0 } else { twice((n - 1) as nat) + 2 } }";
    for (verus, ours) in cases {
        let function = format!("fn f(a: &Cells, x: i8, o: Option<u8>) -> (r: i8) ensures {verus}, {{ 0 }}");
        let theory = read(&format!("{helpers} {function}")).unwrap_or_else(|refusal| panic!("{verus}: {refusal}"));
        let meant =
            theory_of(&format!("theory f {{ in u8[] a; in i8 x; in option<u8> o; out i8 r; ensures {ours}; }}"));
        assert_eq!((&theory.declarations, difference(&theory, &meant)), (&meant.declarations, None), "{verus}");
    }
}

#[test]
fn a_mutable_vector_may_change_its_size_and_a_slice_may_not() {
    let theory = read(
        "fn f(v: &mut Vec<u8>, s: &mut [i8], n: &mut u8) -> bool
           requires old(v).len() > 0 ensures v.len() < old(v).len(), *final(n) == *old(n), returns s.len() > 0 { true }",
    );
    let expected = "theory f {\n  inout resizable u8[] v;\n  inout i8[] s;\n  inout u8 n;\n  out bool result;\n  \
                    requires v.size > 0;\n  ensures v.size < old(v).size;\n  ensures n == old(n);\n";
    let text = theory.unwrap().to_string();
    assert!(text.starts_with(expected) && text.contains("ensures result <==> "), "{text}");
}

#[test]
fn functions_are_found_with_their_comments_whatever_their_bodies_hold() {
    let file = file(
        "//! A crate.\n/// Plain.\n#[inline]\npub fn plain(s: &str) -> usize { $ what ever }
         verus! { proof fn lemma() ensures true {}
           mod inner {\n// Not this.\n\n// Two\n// lines.\nfn f() -> (r: u8) ensures if true { r > 0 } else { r > 1 } { 1 } }
           impl S { fn new() -> Self { S } } }",
    );
    let found: Vec<_> = file.functions().map(|f| (f.name.as_str(), f.doc.as_str(), f.has_ensures)).collect();
    assert_eq!(found, [("plain", "Plain.", false), ("f", "Two\nlines.", true), ("new", "", false)]);
}

#[test]
fn what_cannot_be_read_is_refused_by_construct_and_place() {
    let deep =
        |open: &str, close: &str, n| format!("fn f(x: bool) ensures {}x{} {{}}", open.repeat(n), close.repeat(n));
    let cases = [
        ("fn f(x: f64) {}", "t.rs:2:9: the type `f64`"),
        ("fn f(&self) {}", "t.rs:2:6: `self`"),
        ("fn f<T>(x: T) {}", "the generic type of `x`"),
        ("struct Set<T>(T); fn f(x: Set<u8>) {}", "the type `Set<u8>`"),
        ("type A = (A, A); fn f(x: A) {}", "so many parts"),
        ("fn f(x: u8) ensures x == choose|y: u8| y > 0 {}", "t.rs:2:26: `choose`"),
        ("uninterp spec fn p(x: u8) -> bool; fn f(x: u8) ensures p(x) {}", "the uninterpreted function `p`"),
        (
            "mod a { spec fn p() -> bool { true } } spec fn p() -> bool { false } fn f() ensures p() {}",
            "several modules",
        ),
        ("fn f(x: u8) ensures x + {}", "t.rs:2:"),
        ("#[verus_spec(ensures true)] fn f() {}", "`#[verus_spec]`"),
        (&deep("(", ")", 50_000), "levels of nesting"),
        (&deep("!", "", 9_000), "levels of nesting"),
        (&deep("", " ==> x", 50_000), "tokens in one item"),
    ];
    for (items, message) in cases {
        let refusal = read(items).unwrap_err().to_string();
        assert!(refusal.contains(message), "{refusal}");
    }
}

/// `text` once its last function has these `lines`. They may call `small` too.
fn rewritten(text: &str, lines: &str) -> String {
    let (file, old) = (file(text), contract_in(text).unwrap());
    let signature = Theory { specification: Specification::default(), ..old.clone() }.to_string();
    let defs: String = old.defs().iter().map(|def| def.to_string()).collect();
    let new = format!("{defs} def small(int n) = n < 9; {}", signature.replace('}', &format!("{lines} }}")));
    file.rewritten(file.functions().last().unwrap(), &Sources::from_text("t", &new).load().unwrap()).unwrap()
}

#[test]
fn only_the_clauses_that_change_are_written() {
    let with = |contract: &str| {
        format!(
            "verus! {{\nspec fn positive(n: int) -> bool {{ n > 0 }}\n\n/// Doc.\nfn f(sum: u8) -> {contract}{{ 0 }}\n}}\n"
        )
    };
    let cases = [
        (
            "u8 ",
            "requires sum > 1; ensures result == sum;",
            "(result: u8)\n    requires\n        sum > 1,\n    ensures\n        result == sum,\n",
        ),
        (
            "(r: u8)\n  ensures\n    r>0 // why\n",
            "ensures r > 0; ensures r < 5;",
            "(r: u8)\n  ensures\n    r>0, // why\n    r < 5,\n",
        ),
        ("(r: u8)\n  requires sum>0,\n  ensures\n    r>0,\n", "ensures r > 0;", "(r: u8)\n  ensures\n    r>0,\n"),
        (
            "(r: u8)\n  ensures\n    positive(r as int),\n",
            "ensures positive(r - 1);",
            "(r: u8)\n  ensures\n    positive(r - 1),\n",
        ),
        (
            "(r: u8)\n    returns sum,\n",
            "ensures r == sum; ensures r < 5;",
            "(r: u8)\n    ensures\n        r < 5,\n    returns sum,\n",
        ),
    ];
    let with_truisms = (
        "(r: u8)\n  ensures\n    true,\n    exists|i: int| 0 <= i < sum ==> i == r,\n    r>0,\n",
        "ensures r > 0; ensures r < sum;",
        "(r: u8)\n  ensures\n    true,\n    r>0,\n    r < sum,\n",
    );
    for (before, lines, after) in cases.into_iter().chain([with_truisms]) {
        assert_eq!(rewritten(&with(before), lines), with(after));
    }
    let text = rewritten(&with("(r: u8) "), "ensures small(r);");
    assert!(text.contains("}\n\nspec fn small(n: int) -> bool {\n    n < 9\n}\n\n/// Doc.\nfn f("), "{text}");
}

#[test]
fn an_export_reads_back_with_the_same_meaning() {
    let contracts: Vec<Theory> =
        [super::shipped(), whole_language()].concat().into_iter().filter(Theory::is_contract).collect();
    let mut read_back = 0;
    for theory in &contracts {
        let Ok(again) = contract_in(&export(theory, Format::Verus).unwrap()) else { continue };
        // The export adds a line where an array must keep its size, and makes one of each `assume`.
        if theory.assume.is_empty() {
            assert_eq!(difference(theory, &again), None, "{theory}\n{again}");
        }
        read_back += 1;
    }
    assert!(read_back * 10 >= contracts.len() * 8, "{read_back} of {}", contracts.len());
}
