use crate::Engine;
use crate::testing::{Trial, exhaustive};
use fastrand::Rng;
use logic::Status;
use session::{Answer, Ending, Next, Settings, Step, Strategy, Task, Verdict};
use smt::Cancel;
use syntax::Sources;
use syntax::testing::formula_of;

const IN_BOUNDS: &str = "0 <= l <= r < a.size";
const SORTING: &str = "sorted(a) and perm(a, old(a))";
const STRATEGIES: [Strategy; 2] = [Strategy::Exhaustive, Strategy::Guided];

fn adequacy(strategy: Strategy) -> Settings {
    Settings { task: Task::Adequacy, strategy, ..Settings::default() }
}

fn example(name: &str) -> Sources {
    syntax::testing::example(&format!("adequacy/{name}"))
}

fn theory(body: &str) -> Sources {
    Sources::from_text("t.spec", &format!("theory t {{ {body} }} // the end }}"))
}

fn ending(step: &Step) -> &Ending {
    let Next::End(ending) = &step.next else { panic!("{:?}", step.next) };
    ending
}

/// The trial that follows the first follow-up of `step`, with the answers so far and other `settings`.
fn corrected(sources: &Sources, trial: &Trial, step: &Step, change: impl FnOnce(&mut Settings)) -> Trial {
    let follow_up = &step.follow_ups[0];
    let sources = sources.with_text(follow_up.theory_text.as_deref().unwrap_or(sources.text()));
    let mut settings = follow_up.settings.clone();
    change(&mut settings);
    let engine = Engine::new(&sources, &settings, Cancel::default()).unwrap();
    Trial { engine, answers: trial.answers.clone(), pre: trial.pre.clone(), post: trial.post.clone() }
}

/// Builds after the correction, and checks the result and that no question came twice.
fn built(sources: &Sources, trial: &Trial, step: &Step) -> Step {
    let mut build = corrected(sources, trial, step, |settings| settings.strategy = Strategy::Exhaustive);
    let result = build.rebuild();
    let (old, new) = build.answers.split_at(trial.answers.len());
    assert!(new.iter().all(|answer| !old.contains(answer)));
    result
}

#[test]
fn ordering_alone_is_inadequate_for_sorting_and_the_correction_makes_it_adequate() {
    for strategy in STRATEGIES {
        let sources = example("sort");
        let mut trial = Trial::of(&sources, &adequacy(strategy), "true", SORTING);
        let step = trial.finish();
        assert_eq!((step.status(), step.view.holds_up_to), (Status::Inadequate, None), "{:?}", step.view.corrections);
        assert_eq!(step.view.corrections, ["perm(a, old(a))"]);
        let [yes, no] = &ending(&step).exhibits[..] else { panic!() };
        let is_sorted = formula_of(trial.engine.theory(), "sorted(a)");
        assert!(trial.post.holds(&yes.behavior) && !trial.post.holds(&no.behavior) && is_sorted.holds(&no.behavior));
        assert_eq!(ending(&step).message.contains("no proof"), strategy == Strategy::Guided);
        assert!(trial.answers.iter().any(|answer| answer.inputs[0].1.cells().len() > 3));
        built(&sources, &trial, &step);
        if strategy == Strategy::Exhaustive {
            let mut again = corrected(&sources, &trial, &step, |settings| settings.task = Task::Adequacy);
            let step = again.step();
            assert_eq!((step.status(), step.view.holds_up_to), (Status::Exact, Some(3)));
        } else {
            assert!(trial.answers.len() < 40, "{}", trial.answers.len());
        }
    }
}

#[test]
fn two_bounds_are_inadequate_for_the_search_precondition() {
    for strategy in STRATEGIES {
        let sources = example("search");
        let mut trial = Trial::of(&sources, &adequacy(strategy), "true", IN_BOUNDS);
        let step = trial.finish();
        assert_eq!(step.view.corrections, ["r <= a.size - 1"]);
        assert_eq!(step.view.cases[0].formula, "0 <= l <= r");
        assert!(step.follow_ups[0].theory_text.as_ref().unwrap().starts_with("// The precondition"));
        assert_eq!(built(&sources, &trial, &step).view.holds_up_to, None);
    }
}

#[test]
fn a_guided_build_goes_on_from_the_answers_and_repeats_no_question() {
    for (name, intent) in [("sort", SORTING), ("search", IN_BOUNDS)] {
        let sources = example(name);
        let mut trial = Trial::of(&sources, &adequacy(Strategy::Guided), "true", intent);
        let step = trial.finish();
        let mut build = corrected(&sources, &trial, &step, |_| ());
        build.rebuild();
        let (old, new) = build.answers.split_at(trial.answers.len());
        assert!(new.iter().all(|answer| !old.contains(answer)), "{new:?}");
    }
}

#[test]
fn an_adequate_vocabulary_is_left_as_it_is() {
    for (strategy, status) in STRATEGIES.into_iter().zip([Status::Exact, Status::Settled]) {
        let step = Trial::of(&example("search"), &adequacy(strategy), "true", "0 <= l <= r").finish();
        assert_eq!(
            (step.status(), &step.view.corrections[..], &step.follow_ups[0].theory_text),
            (status, &[][..], &None)
        );
        assert_eq!(ending(&step).message.contains("no proof"), strategy == Strategy::Guided);
    }
}

#[test]
fn a_correction_that_names_cells_holds_for_its_bound_and_so_does_the_result() {
    let sources = theory("int[] a; int e; vocabulary { a.size > 0; } equivalence { for i in 0..a.size: a[i] == e; }");
    let mut trial = Trial::of(&sources, &adequacy(Strategy::Exhaustive), "true", "a[1] == e");
    let step = trial.finish();
    assert_eq!((step.view.holds_up_to, &step.view.corrections[0][..]), (Some(3), "a[1] == e /* up to size 3 */"));
    assert!(step.follow_ups[0].theory_text.as_ref().unwrap().contains("assume a.size <= 3;"));
    assert_eq!(built(&sources, &trial, &step).view.holds_up_to, Some(3));
}

#[test]
fn a_correction_is_generalised_only_if_longer_arrays_bear_it_out() {
    let sources = theory("int[] a; int e; vocabulary { a.size > 0; } equivalence { for i in 0..a.size: a[i] == e; }");
    let cases = [("contains(a, e)", None), ("exists i in 0..3: a[i] == e", Some(3))];
    for ((intent, bound), strategy) in cases.into_iter().flat_map(|case| STRATEGIES.map(|strategy| (case, strategy))) {
        let step = Trial::of(&sources, &adequacy(strategy), "true", intent).finish();
        assert_eq!(step.view.holds_up_to, bound, "{intent}");
        assert_eq!(step.view.corrections == ["exists i in 0..a.size: a[i] == e"], bound.is_none());
    }
}

#[test]
fn the_count_comes_first_and_partial_assignments_cut_it() {
    let mut trial = Trial::of(&example("search-positions"), &adequacy(Strategy::Exhaustive), "true", IN_BOUNDS);
    let (note, classes) = (trial.question().note.unwrap(), trial.step().view.classes.unwrap());
    assert!(classes.complete && note.contains(&format!("has {} classes", classes.open)), "{note}");
    while let Next::Ask(question) = trial.step().next {
        let because = ["l", "r", "a.size"].map(String::from).to_vec();
        trial.answers.push(Answer { because, ..trial.reply(&question) });
    }
    assert!(trial.answers.len() < classes.open / 3, "{} of {}", trial.answers.len(), classes.open);
    assert_eq!(trial.step().view.corrections, ["r <= a.size - 1"]);
}

#[test]
fn a_split_inside_selected_clauses_is_found() {
    let names: Vec<String> = (0..24).map(|n| format!("p{n}")).collect();
    let body = format!("bool {}; vocabulary {{ p1; }} equivalence {{ {}; }}", names.join(", "), names.join("; "));
    let mut trial = Trial::of(&theory(&body), &adequacy(Strategy::Exhaustive), "true", "p0");
    assert!(trial.question().note.unwrap().contains("at least"));
    while let Next::Ask(question) = trial.step().next {
        trial.answers.push(Answer { because: vec!["p0".into()], ..trial.reply(&question) });
    }
    assert_eq!((trial.answers.len(), trial.step().view.corrections), (2, vec!["p0".to_string()]));
}

#[test]
fn a_contract_is_corrected_in_its_precondition_and_its_postcondition() {
    let sources = theory(
        "in int[] a; out int m; vocabulary { forall i in 0..a.size: a[i] <= m; }
         equivalence { a.size > 0; grammar { (a, m, =, <); } }",
    );
    for strategy in STRATEGIES {
        let mut trial = Trial::of(&sources, &adequacy(strategy), "a.size > 0", "max_of(a, m)");
        assert!(trial.question().note.unwrap().contains("4 classes of input and 40 classes of behavior"));
        let step = trial.finish();
        assert_eq!((step.view.corrections.len(), step.view.holds_up_to), (2, None), "{:?}", step.view.corrections);
        built(&sources, &trial, &step);
    }
}

#[test]
fn a_guided_search_finds_the_clauses_that_an_expert_would_add() {
    let cells = "int[] a; vocabulary { a.size > 1; } equivalence { grammar { (a, a, <, =); } }";
    let search = "in int[] a; in int l, r, e; out int rv; requires 0 <= l <= r < a.size; vocabulary { rv == -1; a[rv] == e; }
        equivalence { for c in 0..a.size: l == c; for c in 0..a.size: r == c; for c in 0..a.size: rv == c; for i in 0..a.size: a[i] == e; }";
    let found = "if rv == -1 then not contains_in(a, l, r + 1, e) else l <= rv <= r and a[rv] == e";
    for (body, pre, intent, expected) in [
        (cells, "true", "sorted(a)", "forall i in 0..a.size - 1: a[i + 1] >= a[i]"),
        (cells, "true", "distinct(a)", "forall i in 0..a.size, j in i + 1..a.size: a[i] != a[j]"),
        (cells, "true", "forall i in 0..a.size: a[i] <= a[0]", "forall j in 0..a.size: a[0] >= a[j]"),
        (search, IN_BOUNDS, found, "l <= rv; rv <= r; exists i in l..=r: a[i] == e"),
    ] {
        let step = Trial::of(&theory(body), &adequacy(Strategy::Guided), pre, intent).finish();
        assert_eq!(step.view.corrections.join("; "), expected);
    }
}

#[test]
fn an_input_left_with_no_output_leads_to_the_rare_right_behaviors() {
    let rotated = "forall i in 0..a.size: a[i] == old(a)[if i + 1 < a.size then i + 1 else 0]";
    let sources = example("sort");
    let mut trial = Trial::of(&sources, &adequacy(Strategy::Guided), "true", rotated);
    let step = trial.finish();
    assert!(trial.answers.len() < 100, "{}", trial.answers.len());
    built(&sources, &trial, &step);
}

#[test]
fn with_no_equivalence_section_the_grammar_gets_one_more_operator() {
    let sources = theory("int x, y, z; ops 1; grammar { (x, y, +); (x, z, <); }");
    let mut trial = Trial::of(&sources, &adequacy(Strategy::Exhaustive), "true", "x + y < z");
    let step = trial.finish();
    assert_eq!((step.view.holds_up_to, &step.view.corrections[..]), (None, &["x + y < z".to_string()][..]));
}

#[test]
fn building_after_any_correction_gives_the_target() {
    let atoms =
        ["a[0] == e", "a[1] == e", "contains(a, e)", "filled(a, e)", "a.size == 1", "x < 0", "x == e", "x < a.size"];
    let mut rng = Rng::with_seed(11);
    let mut kinds = std::collections::BTreeSet::new();
    for _ in 0..30 {
        let vocabulary = rng.choose_multiple(atoms, 2).join("; ");
        let literal = |rng: &mut Rng| format!("{}({})", ["", "not "][rng.usize(0..2)], atoms[rng.usize(..atoms.len())]);
        let cube = |rng: &mut Rng| (0..rng.usize(1..3)).map(|_| literal(rng)).collect::<Vec<_>>().join(" and ");
        let target = (0..rng.usize(1..3)).map(|_| cube(&mut rng)).collect::<Vec<_>>().join(" or ");
        let sources = theory(&format!(
            "int[] a; int x, e; vocabulary {{ {vocabulary}; }}
             equivalence {{ x < 0; x == e; x < a.size; for i in 0..a.size: a[i] == e; }}"
        ));
        let mut trial = Trial::of(&sources, &Settings { task: Task::Adequacy, ..exhaustive() }, "true", &target);
        let step = trial.finish();
        kinds.insert((step.view.corrections.is_empty(), step.view.holds_up_to));
        built(&sources, &trial, &step);
    }
    assert_eq!(kinds.len(), 3, "adequate, generalised and bounded should all occur");
}

#[test]
fn an_undo_restores_the_step_and_a_skip_is_never_adequate() {
    let mut trial = Trial::of(&example("search"), &adequacy(Strategy::Guided), "true", "0 <= l <= r");
    let first = trial.step();
    trial.answer_one();
    trial.step();
    let answer = trial.answers.pop().unwrap();
    assert_eq!(trial.step().next, first.next);
    trial.answers.push(Answer { verdict: Verdict::Skip, ..answer });
    assert_eq!(trial.finish().status(), Status::Stopped);
}

#[test]
fn a_guided_search_can_go_on_to_more_questions_and_to_a_proof() {
    let sources = example("search");
    let mut trial = Trial::of(&sources, &adequacy(Strategy::Guided), "true", "0 <= l <= r");
    let (step, asked) = (trial.finish(), trial.answers.len());
    let mut taking = |follow_up: usize| {
        trial.engine = Engine::new(&sources, &step.follow_ups[follow_up].settings, Cancel::default()).unwrap();
        (trial.finish().status(), trial.answers.len())
    };
    assert_eq!(taking(1), (Status::Settled, asked + 10));
    assert_eq!(taking(2), (Status::Exact, asked + step.view.classes.unwrap().open));
}

#[test]
fn verdicts_that_the_equivalence_theory_cannot_tell_apart_are_shown() {
    let mut trial = Trial::of(
        &theory("int x; vocabulary { x > 0; } equivalence { x > 5; }"),
        &adequacy(Strategy::Guided),
        "true",
        "true",
    );
    trial.finish();
    let twin =
        Answer { verdict: Verdict::No, inputs: vec![("x".into(), logic::Value::int(-77))], ..trial.answers[0].clone() };
    trial.answers.push(twin);
    let step = trial.step();
    assert!(ending(&step).message.contains("equivalence theory cannot tell") && ending(&step).exhibits.len() == 2);
}

#[test]
fn a_bound_that_leaves_nothing_to_ask_is_not_adequate() {
    let sources =
        theory("int[] a; assume a.size > 3; vocabulary { a[0] > 0; } equivalence { for i in 0..a.size: a[i] > 0; }");
    assert_eq!(Trial::of(&sources, &adequacy(Strategy::Exhaustive), "true", "true").step().status(), Status::Stopped);
}

#[test]
fn what_cannot_be_expanded_is_refused_with_its_cause() {
    let cases = [
        ("equivalence { for c in a.size - 2..a.size: x == c; }", "is not monotonic in the size: it has c = "),
        ("equivalence { for c in 0..5 - a.size: x == c; }", "is not monotonic"),
        ("equivalence { for c in 0..a.size, d in 0..a.size % 3: a[c] == d; }", "is not monotonic"),
        ("equivalence { for c in 0..x: a[c] == 0; }", "reads `x`, but may depend on array sizes alone"),
        ("equivalence { for c in 0..1000000000 * a.size: x == c; }", "more than 2000 formulas"),
        ("", "has no equivalence theory"),
        ("exists int i; vocabulary { a[i] == x; } equivalence { x > 1; }", "hidden variable `i`"),
    ];
    for (section, cause) in cases {
        let sources = theory(&format!("int[] a; int x; vocabulary {{ x > 0; }} {section}"));
        let error = Engine::new(&sources, &adequacy(Strategy::Guided), Cancel::default()).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
