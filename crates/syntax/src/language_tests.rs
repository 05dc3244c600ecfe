//! `docs/language.md` as tables: how each form is read, what it means, and what is refused.

use logic::{Behavior, Halt, Sort, Term, Value};

use crate::testing::{every_sort_theory, formula_of, theory_of};
use crate::{Mistake, Sources, parse_sort, parse_value};

const DEFS: &str = "
    def fib(nat n): nat = if n < 2 then n else fib(n - 1) + fib(n - 2);
    def is_even(nat n): bool = n == 0 or is_odd(n - 1);
    def is_odd(nat n): bool = n != 0 and is_even(n - 1);
    def doubled(int[] a): int[] = if a == [] then a else [2 * a[0]] + doubled(a[1..]);
    def previous(u8 n): nat = n - 1;
    def is_byte(u8 n) = true;
    def code(char c) = c + 0;
    def spread(int p, int q, bool r, int[] s, nat t, int u) = if r then p + q + s[t] + u else 0;";

fn constant(text: &str) -> Term {
    theory_of(&format!("{DEFS} theory t {{ int unused; ensures {text}; }}")).specification.post()
}

fn truth(text: &str) -> Option<bool> {
    constant(text).truth(&Behavior::default())
}

#[test]
fn each_form_has_its_meaning() {
    for formula in [
        // Numbers
        "0xFF == 255 and 1_000 == 1000 and 'a' + 1 == 'b'",
        "pow(2, 64) == 18446744073709551616 and pow(0, 0) == 1",
        "gcd(-4, 6) == 2 and gcd(0, 0) == 0",
        "quot(-7, 2) == -3 and rem(-7, 2) == -1",
        "bit_and(-1, 6) == 6 and bit_or(-8, 3) == -5 and bit_xor(5, -1) == -6",
        "shl(3, 2) == 12 and shr(-7, 1) == -4",
        // Arrays
        "[1, 2, 3][1..2] == [2] and [1, 2, 3][1..] == [2, 3] and [1, 2, 3][..0] == []",
        "[1] + [2] == [1, 2] and [1, 2][0 := 5] == [5, 2] and reverse([1, 2]) == [2, 1]",
        "\"ab\" == [97, 'b'] and [[1], []][1].size == 0",
        "min([2, 1]) == 1 and max([2, 1]) == 2 and product([2, 3]) == 6 and count([[1], [1]], [1]) == 2",
        "sum([9223372036854775807, 1]) == pow(2, 63) and count([pow(2, 70), 0], pow(2, 70)) == 1",
        "perm([1, 2, 1], [1, 1, 2]) and not perm([1, 2, 2], [1, 1, 2]) and not perm([0], [])",
        "perm([pow(2, 70), 0], [0, pow(2, 70)]) and not perm([pow(2, 70)], [0]) and not perm([\"a\"], [\"b\"])",
        "sort([[2], [1, 5], []]) == [[], [1, 5], [2]] and sort([some(0), none]) == [none, some(0)]",
        // Sets, multisets and maps
        "{2, 1, 2} == set([1, 2]) and {2, 1, 2}.size == 2 and sort({2, 1}) == [1, 2] and sum({1, 1, 2}) == 3",
        "{1} + {2} == {1, 2} and {1, 2} * {2, 3} == {2} and {1, 2} - {2, 3} == {1}",
        "{1} <= {1} and {} < {1} and not ({1} < {1}) and not ({1} <= {2})",
        "multiset([1]) + multiset([1]) == multiset([1, 1]) and multiset([1, 1]) * multiset([1]) == multiset([1])",
        "multiset([1, 1]) - multiset([1, 2]) == multiset([1]) and not (multiset([1, 1]) <= multiset([1]))",
        "{1: 2, 1: 3} == {1: 3} and {1: 2}[1] == 2 and {1: 2}[0 := 9] == {0: 9, 1: 2} and {1: 2} != {}",
        "{1: 5, 2: 5}.keys == {1, 2} and {1: 5, 2: 5}.values == {5} and {1: 5, 2: 5}.size == 2",
        "1 in [1] and 2 not in {1} and 1 in {1: 2} and 2 not in {1: 2}",
        // Options, tuples and logic
        "some(1).value == 1 and some(1) != none and (1, true).1 and (1, (2, 3)).1.0 == 2",
        "(true <== false) and not (false <== true)",
        "let x = 1: let y = x + 1: let x = y * 5: x + y == 12",
        // Binders and comprehensions
        "(count x in [1, 2, 3] where x > 1: x < 3) == 1 and (sum i in 0..4, j in 0..i: j) == 4",
        "(product x in {2, 3}: x) == 6 and (min x in [1, 2]: -x) == -2 and (max k in {1: 9}: k) == 1",
        "(sum x in [0, 2] where x != 0: 6 / x) == 3",
        "(forall x in [0, 2] where x != 0: 6 / x == 3) and (exists row in [[], [1]], x in row: x == 1)",
        "[x for x in {3, 1}] == [1, 3] and {x % 2 for x in 0..9} == {0, 1} and {x % 2: x for x in 0..4} == {0: 2, 1: 3}",
        "[i - pow(2, 63) for i in pow(2, 63) - 2..=pow(2, 63) - 1] == [-2, -1]",
        "forall int x: x in [1, 2] ==> x > 0",
        "(exists i in pow(2, 70)..pow(2, 70) + 2: i % 2 == 1) and not (forall i in pow(2, 70)..=pow(2, 70): false)",
        // Definitions
        "fib(90) == 2880067194370816120 and is_even(5000) and doubled([1, 2]) == [2, 4]",
        "forall i in 0..12000: fib(i % 2) < 2 and doubled([i]) == [2 * i]",
        "code(-1) == -1 and is_byte(255) and previous(1) == 0",
        "forall i in 1..2: spread(i, i + 1, i > 0, [0, 10], i, 100) == 113",
    ] {
        assert_eq!(truth(formula), Some(true), "{formula}");
    }
}

#[test]
fn an_undefined_term_makes_the_nearest_formula_false() {
    for term in [
        "[1][1]",
        "[1][1 := 0]",
        "[1, 2][2..1]",
        "[1][..2]",
        "[1][-1..]",
        "{1: 2}[2]",
        "(if true then none else some(1)).value",
        "min([1][..0])",
        "max x in 0..0: x",
        "quot(1, 0)",
        "rem(1, 0)",
        "pow(2, -1)",
        "shl(1, -1)",
        "shr(1, -1)",
        "fib(-1)",
        "previous(256)",
        "previous(0)",
        "spread(0, 0, false, [0], -1, 0)",
        "(1, 1 / 0).0",
        "let x = 1 / 0: 1",
        "[6 / x for x in 0..2].size",
        "sum x in [1][..2]: x",
    ] {
        assert_eq!(truth(&format!("({term}) == ({term}) or ({term}) != ({term})")), Some(false), "{term}");
    }
    for formula in [
        "(if true then 1 else 1 / 0) == 1",
        "not is_byte(256)",
        "[true][1] == false",
        "forall x in [1][..2]: false",
        "not (exists x in [1][..2]: true)",
        "not (let x = 1 / 0: true)",
    ] {
        assert_eq!(truth(formula), Some(true), "{formula}");
    }
}

#[test]
fn work_is_charged_by_its_size() {
    let (big, long) =
        (Value::Int(constant("pow(2, 6400) == 0").children()[0].number(&Behavior::default()).unwrap()), 0..2000);
    let slots = [big.clone(), Value::array(long), Value::list(vec![big; 3]), Value::int(3)];
    let theory =
        theory_of(&format!("{DEFS} theory t {{ int big; int[] long, few; int n; ensures doubled([]) == []; }}"));
    for (formula, too_few, enough) in [
        ("big * big > 0", 10_000, 11_000),
        ("big + n > 0 and n + big > 0", 200, 250),
        ("product(few) > 0", 90_000, 91_000),
        ("n in long", 2_000, 2_100),
        ("doubled(long[..100]).size > 0", 15_000, 25_000),
    ] {
        let outcome = |steps| formula_of(&theory, formula).evaluate_with(&slots, &[], steps);
        assert!(outcome(too_few).is_err(), "{formula}");
        assert_eq!(outcome(enough), Ok(Some(Value::Bool(true))), "{formula}");
    }
}

#[test]
fn a_variable_with_no_value_is_an_error_and_a_hidden_one_takes_the_value_given() {
    let (theory, none) = (theory_of("theory t { int x; }"), Behavior::default());
    assert_eq!(formula_of(&theory, "not (x > 0)").evaluate(&none), Err(Halt::Unset));
    let name = logic::Name::from("k");
    let is_two = Term::local(&name).equals(Term::int(2));
    assert_eq!([2, 3].map(|n| is_two.truth_with(&none, &[(name.clone(), n.into())])), [Some(true), Some(false)]);
}

#[test]
fn forms_group_as_documented() {
    let theory = every_sort_theory();
    for (written, grouped) in [
        ("x + 1 in t and p", "((x + 1) in t) and p"),
        ("x not in a or p", "(not (x in a)) or p"),
        ("p <== x > 0 <== n > 0", "(p <== x > 0) <== n > 0"),
        ("let y = x: y > 0 and y < n", "let y = x: (y > 0 and y < n)"),
        ("x == sum v in a: v + 1", "x == (sum v in a: (v + 1))"),
        ("forall i in 0..n. 0 < a[i]", "forall i in 0..n: 0 < a[i]"),
        ("t + t * t == t", "t + (t * t) == t"),
    ] {
        assert_eq!(formula_of(&theory, written), formula_of(&theory, grouped), "{written}");
    }
}

#[test]
fn a_value_is_held_to_its_sort() {
    for (sort, inside, outside) in [
        ("nat", "0", "-1"),
        ("i8", "-128", "128"),
        ("usize", "pow(2, 64) - 1", "pow(2, 64)"),
        ("i128", "-pow(2, 127)", "pow(2, 127)"),
        ("char", "0x10FFFF", "0xD800"),
        ("string[]", "[\"a\", \"\"]", "[[-1]]"),
        ("set<u8>", "{255}", "{256}"),
        ("map<string, nat>", "{}", "{\"a\": -1}"),
        ("option<(int, bool)>", "some((1, true))", "(1, true)"),
    ] {
        let parsed: Sort = parse_sort(sort).unwrap();
        assert_eq!(parsed.to_string(), sort);
        assert!(parse_value(inside, &parsed).is_ok() && parse_value(outside, &parsed).is_err(), "{sort}");
    }
}

#[test]
fn wrong_sorts_are_refused_with_their_place() {
    for (body, message) in [
        ("option<option<int>> o;", "an option of an option"),
        ("int[][][][][][][][][] a;", "more than 8"),
        ("set<int> s; int[] a; ensures s == a;", "set<int>"),
        ("int x; ensures 1 in x;", "int"),
        ("int x; ensures forall v in x: v > 0;", "expected"),
        ("int[] a; ensures a == [1, true];", "bool"),
        ("(int, int) p; ensures p.2 == 0;", ""),
        ("int[] a; bool[] b; ensures 1 in a in b;", ""),
        ("in resizable int[] a;", ""),
    ] {
        let error = Sources::from_text("t.spec", &format!("theory t {{\n{body} }}")).load().expect_err(body);
        assert!(error.mistake.to_string().contains(message) && error.line == 2, "{error}");
    }
}

#[test]
fn a_recursion_that_does_not_end_names_its_def() {
    for def in [
        "def f(int n): int = f(n + 1);",
        "def f(int n): int = f(n);",
        "def f(int n): int = sum i in 0..3: (let m = n + i: f(m + 1));",
        "def f(int n): int = g(n) + 1; def g(int n): int = f(n - 1);",
    ] {
        let formula = theory_of(&format!("{def} theory t {{ int x; ensures f(x) > 0; }}")).specification.post();
        let halt = formula.evaluate(&Behavior(vec![Value::int(0)])).unwrap_err();
        assert!(matches!(halt, Halt::Recursion { .. }), "{def}");
        assert!(halt.to_string().starts_with("test.spec:1:5: `f` does not end"), "{halt}");
    }
}

#[test]
fn an_unguarded_quantifier_keeps_its_meaning_and_warns() {
    for (formula, reading, guard) in [
        ("forall i. a[i] >= 0", "false", Some("0 <= i < a.size")),
        ("forall int i: a[i] >= 0", "false", Some("0 <= i < a.size")),
        ("exists i. not (a[i] >= 0)", "true", Some("0 <= i < a.size")),
        ("forall i. 0 <= i < a.size ==> a[i] >= 0", "forall i in 0..a.size: a[i] >= 0", None),
        ("exists i. a[i] >= 0", "exists i in 0..a.size: a[i] >= 0", None),
    ] {
        let mut sources = Sources::from_text("t.spec", &format!("theory t {{ int[] a; ensures {formula}; }}"));
        let (theory, warnings) = sources.load_with_warnings().unwrap();
        assert_eq!((&theory.specification.post().to_string()[..], warnings.len()), (reading, guard.iter().len()));
        for (warning, guard) in warnings.iter().zip(guard) {
            assert!(matches!(warning.mistake, Mistake::Unguarded { .. }));
            assert!(warning.to_string().starts_with("warning") && warning.summary().contains(guard), "{warning}");
        }
    }
}

#[test]
fn new_words_are_not_reserved() {
    let words = "nat u8 i128 usize set map option multiset none some let where resizable product reverse sort pow gcd \
                 quot rem shl shr bit_and keys values value count sum min max";
    for word in words.split(' ') {
        let theory = theory_of(&format!(
            "def next(int {word}) = {word} + 1;
             theory t {{
               inout int[] a; in int {word};
               requires {word} > 0;
               ensures {word} == a[{word}] and (exists i in 0..{word}: next({word}) - {word} == i + 1);
             }}"
        ));
        let behavior = |n| Behavior(vec![Value::array([0, 0]), Value::int(n), Value::array([5, 1])]);
        assert_eq!([1, 0].map(|n| theory.specification.post().holds(&behavior(n))), [true, false], "{word}");
        assert_eq!(theory_of(&theory.to_string()), theory);
    }
}

#[test]
fn a_def_comes_before_a_new_built_in() {
    let theory = theory_of("def gcd(int x, int y) = x + y; theory t { int x; ensures gcd(x, 6) == 10; }");
    assert!(theory.specification.post().holds(&Behavior(vec![Value::int(4)])));
}

/// The right-hand sides are what the first release printed.
#[test]
fn a_released_theory_reads_as_before() {
    let theory = theory_of(
        "theory words { in int[] set, map; in int nat, none, let, sum; in bool some; out int where; in string s; }",
    );
    for (written, printed) in [
        ("where = set[nat] + none", "where == set[nat] + none"),
        ("exists i in 0..let: set[i] == where", "exists i in 0..let: set[i] == where"),
        ("forall i in 0..nat. 0 < set[i]", "forall i in 0..nat: 0 < set[i]"),
        ("exists i. 0 <= i < |map| && map[i] = none", "exists i in 0..map.size: map[i] == none"),
        ("some ==> sum(set) == sum ==> count(map, let) > 1", "some ==> sum(set) == sum ==> count(map, let) > 1"),
        ("min(nat, none, let) < -where % 2", "min(min(nat, none), let) < -where % 2"),
        ("perm(set, map) || !some", "perm(set, map) or not some"),
        ("s[0] == 'a' <==> some", "s[0] == 'a' <==> some"),
        ("sorted(s) and len(s) ≠ sum", "sorted(s) and s.size != sum"),
        ("(if some then nat else let) <= where", "(if some then nat else let) <= where"),
    ] {
        assert_eq!(formula_of(&theory, written).to_string(), printed);
    }
}
