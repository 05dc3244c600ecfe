use fastrand::Rng;
use logic::rewrite::{idiomatic, tidy};
use logic::*;
use proptest::prelude::*;

use crate::testing::{behavior, check, every_sort_theory, formula_of, formulas, is_quick, sample_theory, theory_of};
use crate::*;

fn sample(a: &[i64], x: i64, y: i64) -> Behavior {
    Behavior(vec![Value::array(a.to_vec()), Value::array([]), Value::int(x), Value::int(y), Value::Bool(true)])
}

fn error_in(files: &[(&str, &str)]) -> Box<TheoryError> {
    let mut sources = Sources::from_text(files[0].0, files[0].1);
    sources.files.extend(files.iter().map(|(name, text)| (name.to_string(), text.to_string())));
    sources.load().expect_err(files[0].1)
}

#[test]
fn printing_then_parsing_is_the_identity() {
    let theory = every_sort_theory();
    let mut sources = Sources::from_text("t.spec", &theory.to_string());
    let sources = std::cell::RefCell::new(&mut sources);
    check(3000, formulas(&theory, 4), |formula| {
        let parsed = sources.borrow_mut().formula(&theory, &formula.to_string()).map_err(|error| error.to_string());
        prop_assert_eq!(parsed, Ok(formula));
        Ok(())
    });
}

#[test]
fn rewritings_keep_the_meaning() {
    let theory = every_sort_theory();
    check(1500, (formulas(&theory, 3), any::<u64>()), |(formula, seed)| {
        let (nothing, mut rng) = (Facts::default(), Rng::with_seed(seed));
        let tidied = tidy(&formula, &nothing);
        let forms = [
            guarded(&formula, &nothing),
            formula.inlined(),
            formula.negation_normal(true),
            tidied.rewritten(&mut idiomatic),
            tidied,
        ];
        for behavior in (0..30).map(|_| behavior(&theory, &mut rng)) {
            let Some(truth) = is_quick(&formula, &behavior).then(|| formula.holds(&behavior)) else { continue };
            for form in &forms {
                prop_assert_eq!(form.truth(&behavior), Some(truth), "{} on {}", form, theory.describe(&behavior));
            }
        }
        Ok(())
    });
}

/// Each operator's requirement and definition, against its meaning, wherever a random formula applies it.
#[test]
fn the_columns_of_the_operator_table_agree() {
    let theory = every_sort_theory();
    let met = std::cell::RefCell::new(std::collections::BTreeSet::new());
    check(3000, (formulas(&theory, 4), any::<u64>()), |(formula, seed)| {
        let (behavior, mut parts) = (behavior(&theory, &mut Rng::with_seed(seed)), Vec::new());
        formula.visit(&mut |part| parts.extend((part.is_closed() && is_quick(part, &behavior)).then_some(part)));
        for part in parts.into_iter().filter(|part| !part.sort().is_bool() || part.op() < Some(Op::Not)) {
            let (Ok(value), Form::Apply(op, operands)) = (part.evaluate(&behavior), part.form()) else { continue };
            if !part.sort().is_bool() {
                prop_assert_eq!(definedness(part).truth(&behavior), Some(value.is_some()), "{}", part);
            }
            let sorts: Vec<Sort> = operands.iter().map(|operand| operand.sort().clone()).collect();
            let given: Option<Vec<Value>> = operands.iter().map(|operand| operand.evaluate(&behavior).ok()?).collect();
            if let (Some(def), Some(given), true) = (definition(op, &sorts), given, definedness(part).holds(&behavior))
            {
                prop_assert_eq!(def.body().evaluate(&Behavior(given)), Ok(value), "{}", part);
                met.borrow_mut().insert(op);
            }
        }
        Ok(())
    });
    let unmet: Vec<Op> = Op::all().filter(|op| op.definition().is_some() && !met.borrow().contains(op)).collect();
    assert_eq!(unmet, []);
}

#[test]
fn other_spellings_mean_the_same() {
    let theory = sample_theory();
    for (written, usual) in [
        ("∀ i in 0..|a|: a[i] ≤ x ∧ ¬p ⇒ x ≠ y", "forall i in 0..a.size: a[i] <= x and not p ==> x != y"),
        ("x = 1 && !p || len(a) ≥ y−1", "(x == 1 and not p) or a.size >= y - 1"),
        ("exists i. 0<= x and x <= i and i <= y and a[i]=1", "0 <= x and (exists i in x..=y: a[i] == 1)"),
        ("forall i. 0 <= i < a.size ==> a[i] > 0", "forall i in 0..a.size: a[i] > 0"),
        ("exists i, j. i < j and a[i] == a[j]", "exists i in 0..a.size - 1, j in i + 1..a.size: a[i] == a[j]"),
        ("p == (x < y)", "p <==> x < y"),
        ("x-abs(y) < min(x, y, 1) /* c */", "x - abs(y) < min(min(x, y), 1)"),
    ] {
        assert_eq!(formula_of(&theory, written).to_string(), usual);
    }
}

#[test]
fn an_inferred_range_keeps_the_meaning() {
    let (theory, mut rng) = (sample_theory(), Rng::with_seed(3));
    let atoms =
        ["x <= i", "i < y", "a[i] == x", "a[i + 1] < b[i]", "2 * i == x", "i != y", "3 * i > y", "a[x] < i", "p"];
    let mut ranged = 0;
    for _ in 0..400 {
        let mut literal = || format!("{}({})", ["", "not "][rng.usize(0..2)], atoms[rng.usize(..atoms.len())]);
        let body = format!("({} and {}) or ({} and {} and {})", literal(), literal(), literal(), literal(), literal());
        for kind in ["exists", "forall"] {
            let mut sources = Sources::from_text("t.spec", &theory.to_string());
            let Ok(inferred) = sources.formula(&theory, &format!("{kind} i. {body}")) else { continue };
            let wide = formula_of(&theory, &format!("{kind} i in -20..20: {body}"));
            ranged += 1;
            for _ in 0..30 {
                let behavior = behavior(&theory, &mut rng);
                assert_eq!(inferred.truth(&behavior), wide.truth(&behavior), "{wide}\n{inferred}\n{behavior:?}");
            }
        }
    }
    assert!(ranged > 700, "{ranged}");
}

#[test]
fn evaluation_follows_the_language() {
    let theory = sample_theory();
    for (formula, truth) in [
        ("a[x] != 1", false),
        ("not (a[x] == 1)", true),
        ("a[-1] == 7", false),
        ("x / 0 == x / 0", false),
        ("y / 2 == -4 and y % 2 == 1 and y / -2 == 4 and y % -2 == 1", true),
        ("9223372036854775807 + x > 9223372036854775807", true),
        ("-9223372036854775808 / -1 == 9223372036854775808", true),
        ("sum(a) == 11 and count(a, 7) == 1 and perm(a, a) and a != b", true),
        ("forall i in a[x]..9: false", true),
        ("has(a, a[x])", false),
        ("'a' == 97", true),
    ] {
        assert_eq!(formula_of(&theory, formula).truth(&sample(&[4, 7], 5, -7)), Some(truth), "{formula}");
    }
    assert_eq!(formula_of(&theory, "forall i in 0..x: i >= 0").truth(&sample(&[], 1 << 40, 0)), None);
}

#[test]
fn guards_are_spelled_out_once() {
    let theory = sample_theory();
    for (formula, spelled) in [
        ("a[x] != y", "0 <= x < a.size and a[x] != y"),
        ("0 <= x <= y < a.size and not (a[x] == a[y])", "0 <= x <= y < a.size and a[x] != a[y]"),
        ("a.size != 0 ==> a[0] / y > 1", "a.size != 0 ==> y != 0 and a[0] / y > 1"),
        ("forall i in 1..a.size: a[(i - 1) / 2] >= a[i]", "forall i in 1..a.size: a[(i - 1) / 2] >= a[i]"),
    ] {
        assert_eq!(guarded(&formula_of(&theory, formula), &Facts::default()).to_string(), spelled);
    }
}

#[test]
fn a_printed_theory_loads_as_the_same_theory() {
    let theory = theory_of(
        "def not-in(int[] a, int e) = forall i in 0..a.size: a[i] != e;
         theory ls-post {
           inout int [] a; in int len, sum; out char c; exists int h; ops 2; bound 7;
           bool not-in(old(a), len); assume a.size <= 100; constants { -1, ' ' }
           grammar { (a,len,bound); (a, sum, {=, <}); (a, h, []) }
           vocabulary { a[h] == len; sum(a) == sum; sorted(a) }
           equivalence { len < sum; for i, j in 0..a.size: a[i] < a[j]; ops 3; grammar { (len, 1, +) } }
           requires a[0] > len; ensures a[0] > old(a[0]); status exact up to 7;
         }",
    );
    assert_eq!(theory_of(&theory.to_string()), theory);
    assert_eq!(theory.specification.lines(), ["requires a[0] > len", "ensures a[0] > old(a)[0]"]);
}

#[test]
fn mistakes_name_their_cause_and_place() {
    let deep = format!("theory t {{ int x; ensures {}x; }}", "(".repeat(5000));
    for (text, column, message, hint) in [
        ("theory t { int left; ensures lfet > 0; }", 30, "no variable called `lfet`", "did you mean `left`?"),
        ("theory t { int[] a; ensures a > 0; }", 29, "expected int, found int[]", "`a[i]`"),
        ("theory t { int x; out int r; requires r > x; }", 39, "`r` cannot be used in `requires`", "output"),
        ("theory t { int x int y; }", 18, "expected `;`", "ends each"),
        ("theory t { int x; vocabluary { x > 0; } }", 19, "a declaration or a section", "`vocabulary`"),
        ("theory t { int[] a; bool sortd(a); }", 26, "called `sortd`", "`sorted`"),
        ("theory t { int[] a; bool sorted(a, 1); }", 26, "takes 1 argument(s), not 2", "sorted(int[] a)"),
        ("theory t { int x; ensures exists k. k * k == x; }", 27, "nothing bounds `k`", "range"),
        (
            "def f(int x) = g(x); def g(int x) = f(x); theory t { int x; }",
            37,
            "must name its result sort",
            "def f(nat n): nat",
        ),
        ("theory p { int x; } theory t { int x; bool p(x); }", 44, "not a finished predicate", "build"),
        ("use \"gone.spec\"; theory t { int x; }", 5, "cannot read gone.spec", ""),
        ("theory t { int x;", 10, "never closed", "}"),
        (&deep, 829, "more than 200 levels", ""),
    ] {
        let text = text.to_string();
        let thread = std::thread::Builder::new().stack_size(logic::limits::STACK_BYTES);
        let error = thread.spawn(move || error_in(&[("t.spec", &text)])).unwrap().join().unwrap();
        assert!(error.mistake.to_string().contains(message), "{error}");
        assert!(error.hint.as_deref().unwrap_or("").contains(hint), "{error}");
        assert!(error.to_string().contains(&format!("t.spec:1:{column}")), "{error}");
    }
}

#[test]
fn files_that_use_each_other_are_a_cycle() {
    let error =
        error_in(&[("a.spec", "use \"sub/b.spec\"; theory t { int x; }"), ("sub/b.spec", "use \"../a.spec\";")]);
    assert_eq!(error.mistake, Mistake::Cycle(["a.spec", "sub/b.spec", "a.spec"].map(String::from).to_vec()));
}

#[test]
fn two_defs_with_one_name_stay_apart_in_a_result() {
    let mut sources = Sources::from_text("t.spec", "def p(int x) = x > 0; theory t { int x; ensures p(x) and q(x); }");
    sources.files.insert("q.spec".into(), "def p(int x) = x < 9; theory q { int x; ensures p(x); }".into());
    let post = theory_of(&sources.load().unwrap().to_string()).specification.post();
    assert_eq!([0, 5, 9].map(|x| post.holds(&Behavior(vec![Value::int(x)]))), [false, true, false]);
}

#[test]
fn every_encoding_decodes_to_the_same_text() {
    let utf16: Vec<u8> = "\u{feff}é\r\nx".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [&b"\xef\xbb\xbf\xc3\xa9\nx"[..], b"\xe9\rx", &utf16, &utf16[2..]] {
        assert_eq!(text::decode(bytes).as_deref(), Ok("é\nx"));
    }
}
