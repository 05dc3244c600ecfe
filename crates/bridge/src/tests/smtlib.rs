//! Solvers find that the SMT-LIB export agrees with the evaluator.

use fastrand::Rng;
use logic::{Sort, Value, Var};
use syntax::testing::{Generator, behavior, sample_theory, theory_of};
use syntax::{Mistake, Sources};

use super::agreement::{Call, Case, cases, exported_names};
use super::{awkward, every_sort, exported, is_installed, output_of, random, run, shipped, whole_language};
use crate::Format;
use crate::smtlib::sorts::Datatypes;

const DECLARATIONS: &str = "(set-logic ALL) (declare-const a (Array Int Int)) (declare-fun b () (Array Int Int))
    (declare-const a.size Int) (declare-const x Int) (declare-const y Int) (declare-const p Bool)\n";

fn constant(value: &Value, sort: &Sort) -> String {
    let cells: Vec<String> = value.cells().iter().enumerate().map(|(at, cell)| constant(cell, sort.cell(at))).collect();
    let constructor = |word| Datatypes::default().member(word, sort);
    match (value, sort) {
        (Value::Int(n), _) if n.is_negative() => format!("(- {})", n.abs()),
        (Value::Int(_) | Value::Bool(_), _) => value.to_string(),
        (_, Sort::Option(_)) if cells.is_empty() => constructor("none"),
        (_, Sort::Option(_)) => format!("({} {})", constructor("some"), cells[0]),
        (_, Sort::Tuple(_)) => format!("({} {})", constructor("tuple"), cells.join(" ")),
        _ => {
            let joined =
                cells.iter().map(|cell| format!("(seq.unit {cell})")).reduce(|x, y| format!("(seq.++ {x} {y})"));
            joined.unwrap_or_else(|| format!("(as seq.empty {})", Datatypes::default().sort(sort)))
        }
    }
}

fn arguments_of(arguments: &[(Var, Value)]) -> String {
    let argument = |(at, (var, value)): (usize, &(Var, Value))| {
        if !var.sort.is_number_array() {
            return constant(value, &var.sort);
        }
        // The cells outside the array are unknown, so a verdict that read one could not be proved.
        let store = |array, (index, cell)| format!("(store {array} {index} {})", constant(cell, &Sort::Int));
        let array = value.cells().iter().enumerate().fold("|the rest|".to_string(), store);
        let shares_size = var.keeps_size() && arguments[..at].iter().any(|(first, _)| first.name == var.name);
        if shares_size { array } else { format!("{array} {}", value.cells().len()) }
    };
    arguments.iter().enumerate().map(argument).collect::<Vec<_>>().join(" ")
}

fn is_out_of_work(line: &str) -> bool {
    line.ends_with("resource limit exceeded\")") || line.ends_with("canceled\")")
}

/// Asks the solver to refute the opposite of each verdict. It may give up on `percent` of them, but contradict none.
fn assert_solver_agrees(command: &[&str], cases: &[Case], percent: usize) {
    let (folder, mut unknown, mut total) = (tempfile::tempdir().unwrap(), 0, 0);
    for Case { theory, calls } in cases {
        let text = exported(theory, Format::Smtlib);
        let names = exported_names(theory, &text, "(define-fun ");
        let mut script = format!("{text}(declare-const |the rest| (Array Int Int))\n");
        for Call { function, arguments, expected, .. } in calls {
            let name = names[*function];
            let call = if arguments.is_empty() { name.into() } else { format!("({name} {})", arguments_of(arguments)) };
            script += &format!("(push 1) (assert (distinct {call} {expected})) (check-sat) (pop 1)\n");
        }
        // A process each, since a solver can overrun its limit for one question, and is then stopped.
        let (_, output) = run(folder.path(), &[("t.smt2".into(), script.clone())], &[command, &["t.smt2"]].concat());
        // Z3's limit on work can strike between questions, and what it says after that is about other assertions.
        let answers: Vec<&str> = output.lines().take_while(|line| !is_out_of_work(line)).collect();
        let is_whole = answers.len() == calls.len() || output.contains("timeout") || output.lines().any(is_out_of_work);
        let is_right = answers
            .iter()
            .copied()
            .all(|answer| matches!(answer, "unsat" | "unknown" | "timeout" | "cvc5 interrupted by timeout."));
        assert!(is_whole && is_right, "{output}\n{script}");
        unknown += calls.len() - answers.iter().filter(|answer| **answer == "unsat").count();
        total += calls.len();
    }
    println!("{} gave up on {unknown} of {total}", command[0]);
    assert!(unknown * 100 <= total * percent);
}

#[test]
#[ignore = "slow: `make test-provers` runs it"]
fn smtlib_agrees_with_the_evaluator_in_z3() {
    if is_installed("z3") {
        assert_solver_agrees(&["z3", "-t:500"], &cases([shipped(), awkward(), random(100, 3)].concat(), 4), 5);
        // A limit on work ends at the same point each time. One on time has left Z3 4.8.12 with a false model.
        assert_solver_agrees(
            &["z3", "rlimit=100000", "-T:1"],
            &cases([whole_language(), every_sort(120, 3)].concat(), 3),
            25,
        );
    }
}

#[test]
#[ignore = "slow: `make test-provers` runs it"]
fn smtlib_agrees_with_the_evaluator_in_cvc5() {
    if is_installed("cvc5") {
        let command = |options: [&'static str; 2]| {
            [&["cvc5", "--incremental", "--full-saturate-quant", "--tlimit=1500"], &options[..]].concat()
        };
        // `Seq` is no part of the standard, so only what does without it is read strictly.
        let strict = command(["--strict-parsing", "--tlimit-per=500"]);
        assert_solver_agrees(&strict, &cases([shipped(), awkward(), random(60, 4)].concat(), 2), 5);
        let with_sequences = command(["--strings-exp", "--tlimit-per=150"]);
        assert_solver_agrees(&with_sequences, &cases([whole_language(), every_sort(50, 4)].concat(), 2), 50);
    }
}

/// Without their guards, these would say `f(-1) == f(-1) + 1` and `g([]) == g([]) + 1`, from which anything follows.
#[test]
fn a_recursion_stops_where_the_evaluator_would() {
    if is_installed("z3") {
        let theory = theory_of(
            "def f(nat n): int = if n == 0 then 0 else f(n / 2) + 1;
             def g(bool[] a): int = if a[0] then 0 else g(a[1..]) + 1;
             theory t { nat n; bool[] a; ensures f(n) == g(a); }",
        );
        let question = "(assert (< (f (- 1)) (g (as seq.empty (Seq Bool))) 5)) (check-sat)";
        let files = [("t.smt2".into(), exported(&theory, Format::Smtlib) + question)];
        assert_eq!(output_of(&files, &["z3", "-T:10", "t.smt2"]), "sat\n");
    }
}

#[test]
fn an_exported_predicate_reads_back_with_the_same_meaning() {
    let (mut theory, mut rng, mut compared) = (sample_theory(), Rng::with_seed(2), 0);
    let generator = Generator::first_release(&theory);
    for _ in 0..500 {
        let formula = generator.formula(&mut rng, 3);
        theory.specification.ensures = vec![formula.clone()];
        let definitions = exported(&theory, Format::Smtlib);
        let script = format!("{DECLARATIONS}{definitions} (assert (sample a a.size b b.size x y p))");
        let clause = match Sources::from_text("t.smt2", &script).load() {
            Ok(mut read) => read.vocabulary.remove(0),
            Err(error) => {
                let is_recursive = error.mistake.to_string().contains("define-fun-rec");
                assert!(is_recursive || matches!(error.mistake, Mistake::Unbounded(_)), "{error}");
                continue;
            }
        };
        compared += 1;
        for _ in 0..30 {
            let behavior = behavior(&theory, &mut rng);
            assert_eq!(clause.truth(&behavior), formula.truth(&behavior), "{formula}\n{clause}\n{behavior:?}");
        }
    }
    assert!(compared > 250, "{compared}");
}
