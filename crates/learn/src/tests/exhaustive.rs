use crate::Engine;
use crate::testing::{Trial, exhaustive};
use fastrand::Rng;
use logic::{Behavior, Status, Value};
use session::{Answer, Ask, Next, Question, Settings, Step, Verdict};
use smt::Cancel;
use syntax::Sources;

const EINA: &str = "int[] a; int left, right, e;
    vocabulary { 0 <= left; left <= right; right < a.size; exists i in left..=right: a[i] == e; }";
const EINA_INTENT: &str = "0 <= left <= right < a.size and (exists i in left..=right: a[i] == e)";

fn predicate(body: &str, intent: &str) -> Trial {
    Trial::new(body, &exhaustive(), "true", intent)
}

fn given(trial: &Trial, values: &[i64], verdict: Verdict) -> Answer {
    Answer::new(
        trial.engine.theory(),
        Ask::Verdict,
        &Behavior(values.iter().map(|n| Value::int(*n)).collect()),
        verdict,
    )
}

fn message(step: &Step) -> &str {
    if let Next::End(ending) = &step.next { &ending.message } else { "" }
}

/// Some of `pool`, and a random formula in two levels over them.
fn random_target(pool: &[&str], count: usize, rng: &mut Rng) -> (String, String) {
    let clauses = rng.choose_multiple(pool.iter(), count);
    let literal = |rng: &mut Rng| format!("{}({})", ["", "not "][rng.usize(0..2)], clauses[rng.usize(..count)]);
    let cube = |rng: &mut Rng| (0..rng.usize(1..4)).map(|_| literal(rng)).collect::<Vec<_>>().join(" and ");
    let target = (0..rng.usize(1..4)).map(|_| cube(rng)).collect::<Vec<_>>().join(" or ");
    (clauses.iter().map(|clause| format!("{clause};")).collect(), target)
}

#[test]
fn eina_reads_like_its_definition() {
    let mut trial = predicate(EINA, EINA_INTENT);
    let step = trial.rebuild();
    assert_eq!(step.view.specification.post().to_string(), EINA_INTENT);
    assert_eq!((step.status(), step.view.holds_up_to, trial.answers.len()), (Status::Exact, None, 11));
    assert!(step.view.solver.cores > 0);
}

#[test]
fn a_random_target_over_a_random_vocabulary_is_rebuilt() {
    let pool = [
        "x < y",
        "x == y",
        "0 <= x",
        "y < a.size",
        "a[x] == y",
        "a[x] != a[y]",
        "x % 2 == 0",
        "x + y > 2",
        "p",
        "sorted(a)",
        "exists i in x..=y: a[i] == 1",
        "forall i in 0..a.size: a[i] < y",
        "sum(a) > x",
    ];
    let mut rng = Rng::with_seed(7);
    for round in 0..25 {
        let (vocabulary, target) = random_target(&pool, 5, &mut rng);
        let settings = Settings { quantifier_free: round % 4 == 0, ..exhaustive() };
        Trial::new(&format!("int[] a; int x, y; bool p; vocabulary {{ {vocabulary} }}"), &settings, "true", &target)
            .rebuild();
    }
}

#[test]
fn random_quantified_targets_are_rebuilt() {
    let one = ["x <= i", "i < y", "a[i] == x", "a[i] <= a[i + 1]", "0 <= i", "i < a.size", "x < y"];
    let two = ["i < j", "i == j", "a[i] == a[j]", "a[i] < a[j]", "a[j] == x", "x <= i"];
    let mut rng = Rng::with_seed(8);
    for round in 0..24 {
        let (pool, names) = if round % 3 == 0 { (&two[..], "i, j") } else { (&one[..], "i") };
        let (kind, (vocabulary, body)) = (["exists", "forall"][round % 2], random_target(pool, 4, &mut rng));
        let theory = format!("int[] a; int x, y; {kind} int {names}; vocabulary {{ {vocabulary} }}");
        predicate(&theory, &format!("{kind} {names} in min(min(x, y), 0) - 4..max(max(x, y), a.size) + 4: {body}"))
            .rebuild();
    }
}

#[test]
fn the_papers_eina_gets_a_narrow_bounded_quantifier() {
    let mut trial = predicate(
        "int [] a; int left; int right; int e; grammar { (a,left,bound); (a,right,bound); (a,e,=);}",
        EINA_INTENT,
    );
    assert_eq!(trial.rebuild().view.specification.post().to_string(), EINA_INTENT);
}

#[test]
fn a_range_stays_though_a_call_implies_it() {
    for (kind, intent) in [
        ("exists", "exists i in 0..a.size: first_index(a, x, i) and last_index(a, y, i)"),
        ("forall", "forall i in 0..a.size: first_index(a, x, i) and last_index(a, y, i)"),
    ] {
        let clauses = "0 <= i; i < a.size; first_index(a, x, i); last_index(a, y, i);";
        let mut trial = predicate(&format!("int[] a; int x, y; {kind} int i; vocabulary {{ {clauses} }}"), intent);
        assert_eq!(trial.rebuild().view.specification.post().to_string(), intent);
    }
}

#[test]
fn each_rule_of_a_forall_gets_a_line_and_its_own_range() {
    let cases = [
        (
            "0 < i; a[i] > 0; a[i - 1] <= a[i];",
            ["forall i in 0..a.size: a[i] > 0", "forall i in 1..a.size: a[i - 1] <= a[i]"],
        ),
        (
            "a[i] == -1; b[i] == 0; b[i] == b[a[i]] + 1;",
            [
                "forall i in 0..a.size: a[i] == -1 ==> b[i] == 0",
                "forall i in 0..a.size: a[i] != -1 ==> 0 <= a[i] < b.size and b[i] == b[a[i]] + 1",
            ],
        ),
    ];
    for (clauses, lines) in cases {
        let body = format!(
            "int[] a, b; forall int i; assume a.size == b.size; vocabulary {{ 0 <= i; i < a.size; {clauses} }}"
        );
        let step = predicate(&body, &format!("({}) and ({})", lines[0], lines[1])).rebuild();
        assert_eq!(step.view.specification.lines(), lines.map(|line| format!("ensures {line}")));
    }
}

#[test]
fn the_values_that_a_cell_may_have_read_as_a_choice() {
    let body = "int[] a; int k, x; assume 0 <= k < a.size; vocabulary { a[k] == 0; x > 0; a[k] == x; }";
    let intent = "a[k] == 0 or (x > 0 and a[k] == x)";
    assert_eq!(predicate(body, intent).rebuild().view.specification.post().to_string(), intent);
}

#[test]
fn no_behavior_is_asked_about_twice_though_evaluation_misses_some_of_its_valuations() {
    for (clause, line) in [("contains(a, i)", "b[i] == 0 ==> contains(a, i)"), ("i * i == x", "i * i != x")] {
        let clauses = format!("all_within(b, 0, 1); 0 <= i; i < b.size; b[i] == 0; a[i] == -1; {clause};");
        let body = format!("int[] a, b; int x; forall int i; assume a.size == b.size; vocabulary {{ {clauses} }}");
        let mut trial = predicate(&body, &format!("all_within(b, 0, 1) and (forall i in 0..b.size: {line})"));
        while let Next::Ask(question) = trial.step().next {
            let answer = trial.reply(&question);
            assert!(!trial.answers.contains(&answer) && trial.answers.len() < 100, "{answer:?}");
            trial.answers.push(answer);
        }
        assert!(clause == "i * i == x" || trial.rebuild().status() == Status::Exact);
    }
}

#[test]
fn clauses_over_a_declared_hidden_variable_share_a_quantifier_under_either_strategy() {
    let body = "int[] a; forall int i; vocabulary { 0 <= i; i < a.size; a[i] == 0; a[i - 1] > 0; a[i + 1] > 0; }";
    let intent = "forall i in 0..a.size: a[i] == 0 ==> a[i - 1] > 0 and a[i + 1] > 0";
    let step = Trial::new(body, &Settings::default(), "true", intent).rebuild();
    assert!(step.status() == Status::Exact && step.view.notices[0].contains("exhaustive"), "{step:?}");
}

#[test]
fn an_inout_array_needs_no_guard_for_its_own_size() {
    let body = "inout int[] a; forall int i; vocabulary { 0 <= i; i < a.size; old(a)[i] < 0; a[i] == 0; }";
    let intent = "forall i in 0..a.size: old(a)[i] < 0 ==> a[i] == 0";
    assert_eq!(Trial::new(body, &exhaustive(), "true", intent).rebuild().view.specification.post().to_string(), intent);
}

#[test]
fn the_answers_choose_a_quantifier_that_nobody_named() {
    for intent in ["forall i in 0..a.size - 1: a[i] <= a[i + 1]", "exists i in 0..a.size - 1: a[i] > a[i + 1]"] {
        let step = predicate("int[] a; grammar { (a, a, <=); }", intent).rebuild();
        assert_eq!(step.view.specification.post().to_string(), intent);
    }
}

#[test]
fn the_wrong_quantifier_is_never_exact_and_the_other_is_offered() {
    let (body, intent) = ("int[] a; int e; exists 1; grammar { (a, e, =); }", "forall i in 0..a.size: a[i] != e");
    let mut trial = predicate(body, intent);
    let step = trial.finish();
    assert_eq!(step.status(), Status::Inadequate);
    let follow_up = step.follow_ups.iter().find(|follow_up| follow_up.label.contains("Use `forall`")).unwrap();
    Trial { answers: trial.answers, ..Trial::new(body, &follow_up.settings, "true", intent) }.rebuild();
}

#[test]
fn a_bound_that_no_behavior_is_within_proves_nothing() {
    let body = "int[] a; assume a.size == 100; vocabulary { sum(a) == 1000; }";
    let step = predicate(body, "sum(a) == 1000").finish();
    assert!(step.status() == Status::Stopped && message(&step).contains("--bound"), "{:?}", step.next);
}

#[test]
fn a_long_witness_raises_the_bound() {
    let body = "int[] a; assume a.size == 30; vocabulary { sum(a) == 1000; }";
    let mut trial = predicate(body, "sum(a) == 1000");
    let step = trial.finish();
    assert_eq!((step.status(), step.view.holds_up_to, trial.answers.len()), (Status::Exact, Some(30), 2));
}

#[test]
fn a_grammar_that_gives_too_little_says_so() {
    let sources = Sources::from_text("t.spec", "theory t { int x, y; grammar { (x, y, *); } }");
    let error = Engine::new(&sources, &exhaustive(), Cancel::default()).err().unwrap();
    assert!(error.to_string().contains("no clause"), "{error}");
    let notices = predicate("int[] a; ops 1; grammar { (a, a, <=); }", "true").step().view.notices;
    assert!(notices[0].contains("try --ops 3"), "{notices:?}");
}

#[test]
fn a_long_list_shows_a_guess_that_fits_and_ends_exact() {
    let names: Vec<String> = (0..11).map(|n| format!("p{n}")).collect();
    let mut trial =
        predicate(&format!("bool {}; vocabulary {{ {}; }}", names.join(", "), names.join("; ")), "p0 or p1");
    let answer = |bits: usize| {
        let behavior = Behavior((0..11).map(|at| Value::Bool(bits >> at & 1 == 1)).collect());
        trial.reply(&Question::new(Ask::Verdict, behavior))
    };
    trial.answers = (0..2047).map(answer).collect();
    let view = trial.step().view;
    assert!(view.notices[0].contains("fits the answers") && view.specification.lines() == ["ensures p0 or p1"]);
    trial.answer_one();
    assert!(trial.rebuild().view.notices.is_empty());
}

#[test]
fn one_range_guards_several_reads() {
    let clauses = "k == 0; k == a.size - 1; 0 <= k; k < a.size; a[k - 1] <= a[k]; a[k + 1] <= a[k];";
    let peak = "0 <= k < a.size and (k == 0 or a[k - 1] <= a[k]) and (k == a.size - 1 or a[k + 1] <= a[k])";
    let step = predicate(&format!("int[] a; int k; vocabulary {{ {clauses} }}"), peak).rebuild();
    assert_eq!(step.view.specification.post().to_string(), peak);
}

#[test]
fn answering_then_undoing_restores_the_step() {
    let mut rng = Rng::with_seed(10);
    let mut trial = predicate(EINA, EINA_INTENT);
    while let Step { next: Next::Ask(question), view, .. } = trial.step() {
        let verdict = [Verdict::Yes, Verdict::No, Verdict::Skip][rng.usize(0..3)];
        let because = if rng.bool() { vec!["left".into()] } else { Vec::new() };
        trial
            .answers
            .push(Answer { because, ..Answer::new(trial.engine.theory(), Ask::Verdict, &question.behavior, verdict) });
        trial.step();
        trial.answers.pop();
        let again = trial.step();
        assert_eq!(
            (again.next, again.view.specification, again.view.cases),
            (Next::Ask(question), view.specification, view.cases)
        );
        trial.answer_one();
    }
    assert_eq!(trial.rebuild().view.specification.post().to_string(), EINA_INTENT);
}

#[test]
fn values_decide_only_the_classes_that_hold_them() {
    let mut trial = predicate("int x, y; vocabulary { 0 <= x; x < y; y <= 1; }", "true");
    let by_value = Answer { because: vec!["x".into()], ..given(&trial, &[5, 9], Verdict::No) };
    let by_clause = Answer { clauses: vec!["0 <= x".into()], ..given(&trial, &[5, 9], Verdict::No) };
    trial.step();
    // With x = 5, `x < y` and `y <= 1` cannot both hold; with x = 0 they can.
    assert_eq!([&by_value, &by_clause].map(|answer| trial.engine.preview(&[], answer).classes), [3, 4]);
    assert_eq!(
        [&by_value, &by_clause].map(|answer| trial.engine.step(std::slice::from_ref(answer)).view.classes.unwrap().no),
        [3, 4]
    );
    let earlier = [given(&trial, &[0, 1], Verdict::Yes)];
    assert_eq!(
        [&by_value, &by_clause].map(|answer| trial.engine.preview(&earlier, answer).no_contradicts),
        [None, Some(0)]
    );
}

#[test]
fn a_reason_decides_more_classes_than_could_be_listed() {
    let names: Vec<String> = (0..30).map(|n| format!("p{n}")).collect();
    let mut trial = predicate(&format!("bool {}; vocabulary {{ {}; }}", names.join(", "), names.join("; ")), "p0");
    for _ in 0..2 {
        let question = trial.question();
        trial.answers.push(Answer { because: vec!["p0".into()], ..trial.reply(&question) });
    }
    let step = trial.step();
    assert_eq!((step.status(), step.view.specification.lines()), (Status::Exact, vec!["ensures p0".to_string()]));
}

#[test]
fn a_coarse_vocabulary_shows_the_two_behaviors() {
    let mut trial = predicate("int x; vocabulary { x > 0; }", "x > 1");
    trial.answers = vec![given(&trial, &[1], Verdict::No), given(&trial, &[2], Verdict::Yes)];
    let Next::End(ending) = trial.step().next else { panic!() };
    assert_eq!(
        (ending.status, ending.exhibits.iter().map(|e| e.answer).collect::<Vec<_>>()),
        (Status::Inadequate, vec![Some(0), Some(1)])
    );
}

#[test]
fn a_skip_is_never_exact_and_can_be_asked_again() {
    let mut trial = predicate(EINA, EINA_INTENT);
    trial.answer_one();
    trial.answers[0].verdict = Verdict::Skip;
    let step = trial.finish();
    assert_eq!(step.status(), Status::Stopped);
    let mut again =
        Trial { answers: trial.answers, ..Trial::new(EINA, &step.follow_ups[0].settings, "true", EINA_INTENT) };
    again.rebuild();
    assert_eq!(again.answers.len(), 12);
}

#[test]
fn a_query_that_z3_gives_up_on_is_named_and_never_exact() {
    let body = "int x, y, z; assume x > 0 and y > 0; vocabulary { x * x * x + y * y * y == z * z * z; }";
    let mut trial = predicate(body, "false");
    let step = trial.finish();
    assert!(
        step.status() == Status::Failed && message(&step).contains("is there a behavior outside"),
        "{:?}",
        step.next
    );
    assert!(step.follow_ups[0].settings.effort == 1 && step.follow_ups[1].settings.skip_unknown);
}

#[test]
fn a_contract_gets_its_precondition_and_short_lines() {
    let body = "in int[] a; in int key; out int r; vocabulary { a.size > 0; r == -1; a[r] == key; exists i in 0..a.size: a[i] == key; }";
    let post = "if r == -1 then (forall i in 0..a.size: a[i] != key) else a[r] == key";
    let lines = Trial::new(body, &exhaustive(), "a.size > 0", post).rebuild().view.specification.lines();
    let expected = [
        "requires a.size > 0",
        "ensures r != -1 ==> 0 <= r < a.size and a[r] == key",
        "ensures r == -1 ==> (forall i in 0..a.size: a[i] != key)",
    ];
    assert!(lines.len() == 3 && expected.iter().all(|line| lines.contains(&line.to_string())), "{lines:?}");
}

#[test]
fn both_feasibility_conditions_are_checked() {
    let body = "in int x; out int r; vocabulary { r * 2 == x; }";
    let mut trial = Trial::new(body, &exhaustive(), "true", "r * 2 == x");
    let Next::End(ending) = trial.finish().next else { panic!() };
    assert!(
        ending.message.contains("no allowed output") && ending.exhibits[0].behavior == Behavior(vec![Value::int(1)]),
        "{ending:?}"
    );
    let input = trial.answers[0].inputs.clone();
    trial.answers.push(Answer { inputs: input, ..given(&trial, &[0, 77], Verdict::DontCare) });
    assert!(message(&trial.step()).contains("allowed in one answer and not in another"));
}

#[test]
fn a_result_with_perm_states_its_bound() {
    let body = "inout int[] a; vocabulary { sorted(a); perm(a, old(a)); sum(a) == sum(old(a)); }";
    let step = Trial::new(body, &exhaustive(), "true", "sorted(a) and perm(a, old(a))").rebuild();
    assert_eq!((step.view.holds_up_to, step.follow_ups[0].settings.bound), (Some(6), Some(8)));
}
