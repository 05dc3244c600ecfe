use fastrand::Rng;
use logic::rewrite::idiomatic;
use logic::{Status, Value};
use session::{Answer, Ask, Next, Settings, Step, Task, Verdict};
use syntax::Sources;
use syntax::testing::{Generator, behavior, sample_theory};

use crate::testing::{Trial, exhaustive};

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

fn with_examples(body: &str, pre: &str, post: &str) -> Trial {
    Trial::new(body, &Settings { asks_for_examples: true, ..Settings::default() }, pre, post)
}

#[test]
fn contracts_from_a_signature_read_as_an_expert_writes_them() {
    for (body, post) in [
        ("in int[] a; out int[] r;", "r == [x for x in a where x > 0]"),
        ("in nat n; out nat r;", "r == n * (n + 1) / 2"),
        ("in char c; out bool r;", "r <==> 'a' <= c <= 'z'"),
        ("in int x; out int r;", "r == min(max(x, 0), 1000)"),
        ("in int[] a; in int t; out int r;", "r == (sum x in a where x < t: x * x)"),
        ("inout int[] a;", "a == sort(old(a))"),
        ("in string s; out string r;", "r == [c for c in s where c < 'a' or c > 'z']"),
        ("in set<int> s, t; out set<int> r;", "r == s - t"),
        ("in int[] a; out int[] r;", "r == [i for i in 0..a.size where a[i] < 0]"),
        ("in nat n; out nat r;", "r == (n + 3) / 4 * 4"),
        ("in nat n; out nat r;", "r == (n - 1) % 7 + 1"),
        ("in nat n; out nat r;", "r == 35 * n / 100"),
    ] {
        let mut trial = with_examples(body, "true", post);
        assert_eq!(trial.rebuild().view.specification.post().to_string(), post);
        assert!(trial.answers.len() <= 30, "{} questions for {post}", trial.answers.len());
    }
}

#[test]
fn a_function_that_is_plain_on_most_inputs_is_not_settled_as_the_plain_one() {
    let part = "a == old(a)[..from] + reverse(old(a)[from..to]) + old(a)[to..]";
    for (body, pre, post) in [
        ("in nat weight; out nat r;", "true", "r == (if weight > 300 then weight + 15 else weight)"),
        ("in nat days; out nat r;", "true", "r == (if days <= 500 then days / 4 else 500)"),
        ("in int[] a; out int r;", "true", "r == (count i in 0..a.size: exists j in 0..=i: a[j] != 0)"),
        ("inout int[] a; in int from, to;", "0 <= from <= to <= a.size", part),
    ] {
        for seed in 0..3 {
            let mut trial = Trial::new(body, &Settings { seed, ..Settings::default() }, pre, post);
            let last = trial.finish();
            assert_eq!(trial.mistake(&last).filter(|_| last.status().is_finished()), None);
        }
    }
}

#[test]
fn tests_of_several_numbers_are_learned_with_their_corners() {
    for (body, post) in [
        ("int x, y;", "(x == 0 or y == 0) and x != y"),
        ("int a, b, c, d;", "a * d < b * c"),
        ("int a, b, c, d;", "a < c or (a == c and b < d)"),
    ] {
        with_examples(body, "true", post).rebuild();
    }
}

#[test]
fn the_bounds_of_a_part_are_found_with_no_example() {
    let (pre, post) = ("at >= 0 and n >= 0 and at + n <= a.size", "r == a[at..at + n]");
    let mut trial = guided("in int[] a; in int at, n; out int[] r;", pre, post);
    trial.rebuild();
    assert!(trial.answers.len() <= 30, "{}", trial.answers.len());
}

#[test]
fn a_contract_over_rows_says_each_guard_once() {
    let (pre, post) = ("m.size > 0 and (forall row in m: row.size > 0)", "r == (max row in m: row[0])");
    let learned = with_examples("in int[][] m; out int r;", pre, post).rebuild().view.specification;
    assert!(learned.pre().to_string().len() < 60 && learned.post().to_string() == post, "{:?}", learned.lines());
}

#[test]
fn any_word_that_declines_an_example_counts_as_a_skip() {
    let results = [Verdict::Skip, Verdict::No, Verdict::DontCare].map(|verdict| {
        let mut trial = with_examples("in int x; out int r;", "true", "r == abs(x)");
        while let Next::Ask(question) = trial.step().next {
            let reply = trial.reply(&question);
            trial.answers.push(if question.ask == Ask::Example { Answer { verdict, ..reply } } else { reply });
        }
        assert!(trial.answers.iter().any(Answer::is_blank));
        (trial.answers.len(), trial.rebuild().view.specification.lines())
    });
    assert!(results.iter().all(|result| *result == results[0]), "{results:?}");
}

#[test]
fn trials_that_all_get_one_verdict_come_to_an_end() {
    let settings = Settings { trials: 30, ..Settings::default() };
    let mut trial = Trial::new("in string s; out bool r;", &settings, "true", "r <==> s == \"open sesame\"");
    assert_eq!(trial.finish().status(), Status::Inadequate);
    assert!(trial.answers.len() < 100);
}

#[test]
fn a_threshold_is_found_by_search_and_pinned() {
    with_examples("in nat n; out nat r;", "true", "r == (if n < 730 then 5 else 2 * n)").rebuild();
}

#[test]
fn a_table_of_rates_is_learned_with_all_its_borders() {
    let post = "r == (if n < 20 then 7 else if n < 150 then 3 else if n < 900 then 11 else 4)";
    with_examples("in nat n; out nat r;", "true", post).rebuild();
}

#[test]
fn a_recurrence_becomes_a_definition() {
    let (theory, mut pair) = (syntax::testing::theory_of("theory t { in nat n; out nat r; }"), (0, 1));
    let examples: Vec<crate::search::Example> = (0..9)
        .map(|n| {
            let value = Value::int(pair.0);
            pair = (pair.1, 2 * pair.1 + pair.0);
            crate::search::Example {
                row: logic::Behavior(vec![Value::int(n)]),
                value,
                is_presumed: false,
                answer: n as usize,
            }
        })
        .collect();
    let (slots, hints) = (theory.slots(), crate::search::hints::Hints::new(&theory, &[], &Default::default(), ""));
    let search = crate::search::Search {
        slots: &slots[..1],
        sort: &slots[1].sort,
        hints: &hints,
        probes: &[],
        is_precondition: false,
    };
    let found = search.recurrences(&examples.iter().collect::<Vec<_>>(), &"f".into());
    let best = found.into_iter().min_by_key(|guess| guess.cost).unwrap();
    assert_eq!(best.term.number(&logic::Behavior(vec![Value::int(12)])), Some(13_860.into()));
}

#[test]
fn a_settled_result_says_what_was_tried() {
    let Next::End(ending) = with_examples("in string s; out int r;", "true", "r == count(s, ' ')").rebuild().next
    else {
        panic!()
    };
    assert!(
        ["sizes from 0 to", "digits", "upper case", "punctuation"].iter().all(|part| ending.message.contains(part)),
        "{}",
        ending.message
    );
}

#[test]
fn giving_up_leaves_a_short_partial_contract() {
    let mut trial = with_examples(
        "in int[] a; out int[] r;",
        "true",
        "r == [(x * x * 7 + x * 13 + sum(a) * a.size) % 11 for x in a]",
    );
    let step = trial.finish();
    assert_eq!(step.status(), Status::Inadequate);
    let post = step.view.specification.post().to_string();
    assert!(
        post.contains("size") && post.len() < 200 && trial.answers.len() <= 35,
        "{post} after {}",
        trial.answers.len()
    );
}

#[test]
fn an_audit_finds_a_fault_at_a_limit() {
    let draft = "in i8 x; out i8 r; ensures r == abs(x);";
    let step = audit(draft, "x != -128", "r == abs(x)").rebuild();
    assert_eq!(step.draft(), Some("refuted"));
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
    let Step { follow_ups, .. } = trial.rebuild();
    let mut more = continued(&trial, &follow_ups[0].settings);
    assert_eq!(more.rebuild().status(), Status::Settled);
    assert!(more.answers.len() >= trial.answers.len() + 5);
    assert_eq!(continued(&trial, &follow_ups[1].settings).rebuild().status(), Status::Exact);
}

#[test]
fn a_question_comes_with_a_rival_and_a_valuation() {
    let mut trial = guided(FIND, "true", FIRST);
    (0..4).for_each(|_| trial.answer_one());
    let view = trial.step().view;
    assert!(
        view.rival.is_some_and(|rival| rival != view.specification.post().to_string()) && !view.valuation.is_empty()
    );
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
fn a_repair_adds_only_what_the_draft_leaves_out() {
    let (least, sort) = ("in int[] a; out int m; requires a.size > 0;", "in int[] a; out int[] b;");
    for (variables, draft, [pre, post], added) in [
        (least, "forall k in 0..a.size: m <= a[k]", ["a.size > 0", "m == min(a)"], "m in a"),
        (least, "m in a", ["a.size > 0", "m == min(a)"], "forall i in 0..a.size: a[i] >= m"),
        (least, "m <= a[0]", ["a.size > 0", "m == min(a)"], "m == min(a)"),
        (sort, "forall k in 0..b.size - 1: b[k] <= b[k + 1]", ["true", "b == sort(a)"], "perm(b, a)"),
    ] {
        let diff = audit(&format!("{variables} ensures {draft};"), pre, post).rebuild().view.audit.unwrap().diff;
        let changed: Vec<&String> = diff.iter().filter(|line| !line.starts_with(' ')).collect();
        assert_eq!(changed, [&format!("+ensures {added}")]);
    }
}

#[test]
fn a_repair_leaves_out_of_a_case_what_the_draft_says_of_it() {
    let draft = format!("{FIND} ensures -1 <= r < a.size; ensures r >= 0 ==> a[r] == key;");
    let diff = audit(&draft, "true", FIRST).rebuild().view.audit.unwrap().diff;
    assert!(diff.iter().filter(|line| line.starts_with('+')).all(|line| !line.contains("a[r]")), "{diff:#?}");
}

#[test]
fn an_audit_confirms_a_right_draft_as_it_was_written() {
    let mut trial = audit(&format!("{FIND} ensures {FIRST};"), "true", FIRST);
    let step = trial.rebuild();
    assert_eq!((step.draft(), &step.view.specification), (Some("confirmed"), &trial.engine.theory().specification));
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

#[test]
fn inputs_are_found_that_no_sample_would_meet() {
    guided("in int x, y; out int r; assume x + y == 123456;", "true", "r == x + 1").rebuild();
}
