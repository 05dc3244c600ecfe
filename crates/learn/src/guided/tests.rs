use std::rc::Rc;

use fastrand::Rng;
use logic::{Behavior, Status, Value};
use paper::Problem;
use session::{Answer, Ask, Next, Settings, Step, Task, Verdict};
use smt::Cancel;
use syntax::Sources;
use syntax::testing::{Generator, behavior, sample_theory};

use super::bank::{Bank, Mask, Width, truths};
use crate::testing::{Trial, exhaustive};
use logic::rewrite::idiomatic;

const FIND: &str = "in int[] a; in int key; out int r;";
const FIRST: &str = "if contains(a, key) then first_index(a, key, r) else r == -1";

fn guided(body: &str, pre: &str, post: &str) -> Trial {
    Trial::new(body, &Settings::default(), pre, post)
}

fn audit(body: &str, pre: &str, post: &str) -> Trial {
    Trial::new(body, &Settings { task: Task::Audit, ..Settings::default() }, pre, post)
}

/// The same answers under other settings.
fn continued(trial: &Trial, settings: &Settings) -> Trial {
    let sources = Sources::from_text("t.spec", &trial.engine.theory().to_string());
    Trial {
        answers: trial.answers.clone(),
        ..Trial::of(&sources, settings, &trial.pre.to_string(), &trial.post.to_string())
    }
}

#[test]
fn contracts_from_a_signature_read_as_an_expert_writes_them() {
    for (body, pre, post, expected) in [
        ("in int x; out int p, q;", "true", "p == x + x and q == p + p", "ensures p == 2 * x; ensures q == 4 * x"),
        ("in int n; out int r;", "true", "r == 5 * n * (n - 2) + 3", "ensures r == 5 * n * n - 10 * n + 3"),
        (
            "inout int[] a;",
            "true",
            "sorted(a) and perm(a, old(a))",
            "ensures forall i in 0..a.size - 1: a[i] <= a[i + 1]; ensures perm(a, old(a))",
        ),
        (
            "in int[] a; out int r;",
            "a.size > 0",
            "max_of(a, a[r]) and first_index(a, a[r], r)",
            "requires a.size > 0; ensures 0 <= r < a.size; ensures forall i in 0..a.size: a[i] <= a[r]; ensures forall i in 0..r: a[i] < a[r]",
        ),
    ] {
        let mut trial = guided(body, pre, post);
        let lines = trial.rebuild().view.specification.lines();
        assert_eq!(lines.join("; ").trim_start_matches("requires true; "), expected);
        assert!(trial.answers.len() <= 25, "{} questions for {post}", trial.answers.len());
    }
}

#[test]
fn a_search_is_not_left_free_to_give_up() {
    guided(FIND, "true", FIRST).rebuild();
    guided(FIND, "true", "if contains(a, key) then a[r] == key else r == -1").rebuild();
}

#[test]
fn a_rare_case_is_looked_for_while_an_input_goes_unread() {
    guided("in int[] a; out bool r;", "true", "r <==> (exists i in 1..a.size: a[i] == a[i - 1] + 1)").rebuild();
}

#[test]
fn what_cannot_be_said_shortly_is_never_settled() {
    for (body, post) in [
        ("in int x; out bool r;", "r <==> x == 12345"),
        ("int x;", "x == 12345"),
        ("in int x, y; out int r;", "r == (x * x * 7 + y * 13 + x * y) % 11"),
    ] {
        assert_eq!(guided(body, "true", post).finish().status(), Status::Inadequate, "{post}");
    }
}

#[test]
fn a_vocabulary_that_is_too_coarse_is_widened() {
    guided("int x, y; vocabulary { x < y; }", "true", "0 <= x < y").rebuild();
}

#[test]
fn a_predicate_does_not_settle_on_a_corner_of_itself() {
    let bounds = "int[] a; int l, r, e; grammar { (a, l, bound); (a, r, bound); (a, e, =); }";
    guided(bounds, "true", "0 <= l < r < a.size and contains_in(a, l, r + 1, e)").rebuild();
    guided("int[] a; int k; grammar { (a, k, index); (a, a, <=); }", "true", "max_of(a, a[k])").rebuild();
}

#[test]
fn a_case_of_three_written_clauses_is_not_missed() {
    let body = "int x, y, z; bool p; vocabulary { x < y; y < z; x == z; y % 2 == 0; z < 3; p; }";
    guided(body, "true", "x < y and y % 2 == 0 and x == z or 3 <= z <= y").rebuild();
}

#[test]
fn exhaustive_on_a_bare_signature_is_exact_only_if_guided_agrees() {
    let mut coarse = Trial::new("in int n; out int r;", &exhaustive(), "n >= 0", "r == n % 10");
    let step = coarse.finish();
    assert!(!step.status().is_finished() || coarse.mistake(&step).is_none(), "{:?}", step.view.specification.lines());
    assert_eq!(Trial::new("int x, y;", &exhaustive(), "true", "x < y").rebuild().status(), Status::Exact);
}

#[test]
fn a_slip_is_asked_again_and_mended() {
    let mut trial = guided("in int x, y; out int r;", "true", "r == min(x, y)");
    (0..3).for_each(|_| trial.answer_one());
    let slip = trial.answers.iter_mut().rfind(|answer| answer.ask == Ask::Output).unwrap();
    slip.outputs[0].1 = Value::int(77);
    let inputs = slip.inputs.clone();
    trial.rebuild();
    assert_eq!(trial.answers.iter().filter(|answer| answer.inputs == inputs).count(), 2);
}

#[test]
fn a_user_who_skips_outputs_gets_only_yes_and_no() {
    let mut trial = guided("in int x, y; out int r;", "true", "r == max(x, y)");
    while let Next::Ask(question) = trial.step().next {
        let skipped = Answer::new(trial.engine.theory(), question.ask, &question.behavior, Verdict::Skip);
        trial.answers.push(if question.ask == Ask::Output { skipped } else { trial.reply(&question) });
    }
    trial.rebuild();
    assert_eq!(trial.answers.iter().filter(|answer| answer.ask == Ask::Output).count(), 3);
}

#[test]
fn the_answers_alone_decide_the_next_question() {
    let mut trial = guided(FIND, "true", FIRST);
    for _ in 0..3 {
        (0..3).for_each(|_| trial.answer_one());
        let mut fresh = Trial { answers: trial.answers.clone(), ..guided(FIND, "true", FIRST) };
        assert_eq!(fresh.question(), trial.question());
    }
}

#[test]
fn a_settled_result_goes_on_to_more_questions_or_to_exact() {
    let mut trial = guided("int x, y, z;", "true", "x <= y < z");
    let Step { offers, .. } = trial.rebuild();
    let mut more = continued(&trial, &offers[0].settings);
    assert_eq!(more.rebuild().status(), Status::Settled);
    assert!(more.answers.len() >= trial.answers.len() + 5);
    assert_eq!(continued(&trial, &offers[1].settings).rebuild().status(), Status::Exact);
}

#[test]
fn a_rival_is_shown_with_what_the_question_decides() {
    let mut trial = guided(FIND, "true", FIRST);
    (0..4).for_each(|_| trial.answer_one());
    let view = trial.step().view;
    assert!(view.rival.is_some_and(|rival| rival.stake.contains("rival")) && !view.valuation.is_empty());
}

#[test]
fn an_audit_names_the_wrong_line_and_keeps_the_others() {
    let draft =
        "in int[] a; out int m; requires 1 <= a.size; ensures forall k in 0..a.size: m > a[k]; ensures contains(a, m);";
    let mut trial = audit(draft, "a.size > 0", "max_of(a, m)");
    let step = trial.rebuild();
    assert_eq!(step.draft(), Some("refuted"));
    let audit = step.view.audit.unwrap();
    assert!(audit.contradictions[0].0 < 5 && audit.contradictions[0].1 == "ensures forall k in 0..a.size: m > a[k]");
    let kept: Vec<&str> = audit.diff.iter().filter_map(|line| line.strip_prefix(' ')).collect();
    assert_eq!(kept, ["requires 1 <= a.size", "ensures contains(a, m)"]);
}

#[test]
fn an_audit_confirms_a_right_draft_as_it_was_written() {
    let mut trial = audit(&format!("{FIND} ensures {FIRST};"), "true", FIRST);
    let step = trial.rebuild();
    assert_eq!((step.draft(), &step.view.specification), (Some("confirmed"), &trial.engine.theory().specification));
}

#[test]
fn clauses_evaluate_bit_parallel_as_they_do_one_at_a_time() {
    let mut rng = Rng::with_seed(4);
    for body in
        ["in int[] a; in int x; out int[] b;", "inout int[] a; in int x; out int r;", "in int x, y; out bool r;"]
    {
        let sources = Sources::from_text("t.spec", &format!("theory t {{ {body} }}"));
        let problem = Rc::new(Problem::new(&sources, &Settings::default(), Cancel::default()).unwrap());
        let mut bank = Bank::new(&problem).unwrap();
        let clauses = rng.choose_multiple(bank.clauses(problem.slots.len(), Width::Wide), 3_000);
        let nodes: Vec<_> = clauses.iter().map(|clause| clause.node).collect();
        // One lane stands for every index below 0, which is not exact for two quantifiers that start below -1.
        let is_exact = |row: &Behavior| row.0.iter().all(|value| !matches!(value, Value::Int(n) if *n < (-1).into()));
        let rows: Vec<Behavior> =
            (0..).map(|_| behavior(&problem.theory, &mut rng)).filter(is_exact).take(100).collect();
        for (node, truth) in nodes.iter().zip(truths::<2>(&bank.arena, &rows, &nodes)) {
            let clause = bank.arena.expr(*node);
            assert_eq!(truth, Mask::of((0..rows.len()).filter(|row| clause.holds(&rows[*row]))), "{clause}");
        }
    }
}

#[test]
fn idioms_keep_the_meaning() {
    let (theory, mut rng) = (sample_theory(), Rng::with_seed(5));
    let mut changed = 0;
    for _ in 0..2_000 {
        let formula = Generator::first_release(&theory).formula(&mut rng, 3);
        let idiom = formula.rewritten(&mut idiomatic);
        changed += usize::from(idiom != formula);
        for behavior in (0..20).map(|_| behavior(&theory, &mut rng)) {
            assert_eq!(idiom.truth(&behavior), formula.truth(&behavior), "{formula} became {idiom}");
        }
    }
    assert!(changed > 50, "{changed}");
}
