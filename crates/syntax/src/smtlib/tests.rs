use fastrand::Rng;
use logic::{Role, Term, Theory};

use super::theory;
use crate::testing::theory_of;
use crate::{Mistake, Sources, TheoryError};

const DECLARATIONS: &str = "(set-logic ALL) (declare-const a (Array Int Int)) (declare-fun b () (Array Int Int))
    (declare-const a.size Int) (declare-const x Int) (declare-const y Int) (declare-const p Bool) ; a comment\n";

fn read(text: String) -> Result<Theory, Box<TheoryError>> {
    let thread = std::thread::Builder::new().stack_size(logic::limits::STACK_BYTES);
    let checked = move || theory("t.smt2", &text).inspect(|theory| assert_eq!(&theory_of(&theory.to_string()), theory));
    thread.spawn(checked).unwrap().join().unwrap()
}

fn shown(clauses: &[Term]) -> String {
    clauses.iter().map(Term::to_string).collect::<Vec<_>>().join("; ")
}

#[test]
fn assertions_become_clauses() {
    for (commands, clauses) in [
        ("(assert (<= 0 x y)) (assert (= (select a x) (- 1))) (check-sat) (exit)", "0 <= x <= y; a[x] == -1"),
        ("(assert (distinct x y −1))", "x != y and x != -1 and y != -1"),
        ("(assert (=> p (> x 0) (xor p (= y b.size))))", "p ==> x > 0 ==> not (p <==> y == b.size)"),
        ("(assert (< (- x y 1) (ite p (div x 2) (mod (abs x) (* 2 y)))))", "x - y - 1 < (if p then x / 2 else abs(x) % (2 * y))"),
        ("(assert (let ((x y) (y x)) (let ((x (+ x 1))) (< x y))))", "y + 1 < x"),
        ("(assert (! (> x 0) :named big)) (assert (= big p))", "x > 0; x > 0 <==> p"),
        ("(assert (= a b))", "a == b"),
("(assert (forall ((i Int)) (>= (select a i) 0)))", "forall i in 0..a.size: a[i] >= 0"),
("(assert (exists ((i Int)) (not (= (select a i) x))))", "exists i in 0..a.size: not (a[i] == x)"),
        ("(define-const one Int 1) (define-fun f ((y Int)) Int (+ x y one)) (assert (let ((x 5)) (= (f x) 0)))", "x + 5 + 1 == 0"),
        (
            "(assert (forall ((x Int)) (! (=> (and (<= 0 x) (< x a.size)) (> (select a x) y)) :pattern ((select a x)))))",
            "forall x_2 in 0..a.size: a[x_2] > y",
        ),
        (
            "(define-fun has ((s (Array Int Int)) (v Int)) Bool (exists ((i Int)) (and (< i s.size) (= (select s i) v))))
             (assert (exists ((i Int)) (and (<= x i y) (has b i))))",
            "exists i in x..=y, i_2 in 0..b.size: b[i_2] == i",
        ),
    ] {
        assert_eq!(shown(&read(format!("{DECLARATIONS}{commands}")).unwrap().vocabulary), clauses);
    }
}

#[test]
fn a_quantifier_with_no_guard_is_read_over_the_cells() {
    let arrays = "(declare-const a (Array Int Int)) (declare-const b (Array Int Int)) (declare-const p Bool)";
    for (assertion, clause) in [
        ("(forall ((i Int)) (>= (select a i) 0))", "forall i in 0..a.size: a[i] >= 0"),
        ("(exists ((i Int)) (not (>= (select a i) 0)))", "exists i in 0..a.size: not (a[i] >= 0)"),
        ("(= (select (ite p a b) 0) 1)", "(if p then a else b)[0] == 1"),
    ] {
        assert_eq!(shown(&read(format!("{arrays} (assert {assertion})")).unwrap().vocabulary), clause);
    }
}

#[test]
fn outputs_and_first_values_make_a_contract() {
    let text = "(set-info :outputs (r)) (declare-const a.old (Array Int Int)) (declare-const a (Array Int Int))
        (declare-const k Int) (declare-const r Int) (assert (= (select a k) (select a.old r) a.size))";
    let theory = read(text.into()).unwrap();
    assert_eq!(theory.declarations.iter().map(|d| d.role).collect::<Vec<_>>(), [Role::InOut, Role::In, Role::Out]);
    assert_eq!(shown(&theory.vocabulary), "a[k] == old(a)[r] == a.size");
}

#[test]
fn any_symbol_gets_a_legal_name_of_its_own() {
    let symbols = ["|a b|", "a-b", "a_b", "if", "||", "|1st|", "x!0", "n.size", "|\u{1b}[0m|", "größe"];
    let declarations: String = symbols.iter().map(|symbol| format!("(declare-const {symbol} Int)")).collect();
    let theory = read(format!("{declarations} (assert (< {}))", symbols.join(" "))).unwrap();
    assert_eq!(shown(&theory.vocabulary), "a_b_2 < a_b_3 < a_b < if_ < v < v1st < x_0 < n_size < __0m < größe");
}

#[test]
fn a_theory_takes_its_vocabulary_from_a_file() {
    let load = |script: &str| {
        let text = "theory t { inout string s; int left_end; exists int h; out bool r; vocabulary \"v.smt2\"; }";
        let mut sources = Sources::from_text("t.spec", text);
        sources.files.insert("v.smt2".into(), script.into());
        sources.load()
    };
    let theory =
        load("(declare-const left-end Int) (assert (< left-end h s.size)) (assert (= r (= (select s.old h) 32)))");
    assert_eq!(shown(&theory.unwrap().vocabulary), "left_end < h < s.size; r <==> old(s)[h] == 32");
    for (script, message) in [
        ("(declare-const other Int)", "no variable called `other`"),
        ("(declare-const r Int)", "expected int, found bool"),
        ("(assert r.old)", "no variable called `r.old`"),
    ] {
        let error = load(script).unwrap_err();
        assert!(error.file == "v.smt2" && error.mistake.to_string().contains(message), "{error}");
    }
}

#[test]
fn what_is_not_read_is_named_with_its_place() {
    for (commands, column, message) in [
        ("(declare-const z Real)", 18, "the sort `Real` is not supported"),
        ("(declare-const z (Array Int Bool))", 18, "the sort `(Array Int Bool)`"),
        ("(declare-fun f (Int) Int)", 1, "an uninterpreted function"),
        ("(push 1)", 1, "the command `push`"),
        ("(define-fun-rec f () Int 1)", 1, "the command `define-fun-rec`"),
        ("(define-fun f () Int f) (assert (= f 1))", 22, "using `f` before its definition ends"),
        ("(assert (= (store a 0 1) b))", 12, "the function `store`"),
        ("(assert ((_ divisible 2) x))", 9, "divisible"),
        ("(assert (< x 1.5))", 14, "not an integer"),
        ("(assert (= x #x0f))", 14, "bit-vector"),
        ("(assert (forall ((q Bool)) q))", 19, "a quantifier over bool"),
        ("(assert (exists ((k Int)) (= (* k k) x)))", 19, "nothing bounds `k`"),
        ("(assert (! p (> x 0)))", 14, "expected an attribute"),
        ("(assert (! p :named x))", 21, "`x` is declared twice"),
        ("(assert (and p z))", 16, "no variable called `z`"),
        ("(assert (+ x 1))", 9, "expected bool, found int"),
        ("(assert (not p p))", 9, "takes 1 argument(s), not 2"),
        ("(assert p p)", 1, "a well-formed `assert`"),
        ("(declare-const x Int)", 16, "declared twice"),
        ("(declare-const b.size Bool)", 16, "expected bool, found int"),
        ("(set-info :outputs (z))", 21, "no variable called `z`"),
        ("(assert (and p", 1, "never closed"),
        ("(assert p))", 11, "unexpected character ')'"),
    ] {
        let error = read(format!("{DECLARATIONS}{commands}")).unwrap_err();
        assert!(error.mistake.to_string().contains(message), "{error}");
        assert!(error.to_string().contains(&format!("t.smt2:3:{column}\n")), "{error}");
    }
}

#[test]
fn text_that_would_blow_up_meets_a_limit() {
    let functions = |body: fn(usize) -> String, count: usize| {
        let later: String = (0..count).map(|n| format!("(define-fun f{} ((v Int)) Int {})", n + 1, body(n))).collect();
        format!("(define-fun f0 ((v Int)) Int v) {later} (assert (> (f{count} x) 0))")
    };
    for commands in [
        "(".repeat(100_000),
        format!("(assert {}(> x 0){})", "(let ((x (+ x x))) ".repeat(80), ")".repeat(80)),
        functions(|n| format!("(f{n} (f{n} v))"), 60),
        functions(|n| format!("(f{n} v)"), 5000),
        format!("(assert (distinct {}))", "x ".repeat(50_000)),
        format!("(assert (> (+ {}) 0))", "x ".repeat(50_000)),
        format!("(assert (> {}x{} 0))", "(- x ".repeat(210), ")".repeat(210)),
        format!("(assert (> x {}))", "9".repeat(5000)),
        "(assert p)".repeat(2001),
        (0..501).map(|n| format!("(declare-const v{n} Int)")).collect(),
    ] {
        let error = read(format!("{DECLARATIONS}{commands}")).unwrap_err();
        assert!(matches!(error.mistake, Mistake::Limit { .. }), "{}", error.mistake);
    }
}

#[test]
fn damaged_text_gives_a_theory_or_an_error() {
    let whole = format!(
        "{DECLARATIONS} (define-fun f ((v Int)) Bool (let ((w (- v))) (! (distinct w 1 |y|) :weight 2)))
         (assert (forall ((i Int)) (=> (< 0 i a.size) (f (select a i))))) (assert (ite p (= a b) (xor p (f x))))"
    );
    let words: Vec<&str> = whole.split_inclusive([' ', '(', ')']).collect();
    let (mut rng, mut accepted) = (Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let mut damaged = words.clone();
        let other = [words[rng.usize(..words.len())], "", "\"", "|", "é ", "() "][rng.usize(..6)];
        damaged[rng.usize(..words.len())] = other;
        match read(damaged.concat()) {
            Ok(_) => accepted += 1,
            Err(error) => assert!(error.to_string().contains("t.smt2:"), "{error}"),
        }
    }
    assert!((100..2900).contains(&accepted), "{accepted}");
}
