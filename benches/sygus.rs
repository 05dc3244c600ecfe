//! The search beside cvc5's SyGuS solver, on the same examples, operators and constants.

use std::io::Write;
use std::process::{Command, Stdio};

use fastrand::Rng;
use learn::testing::fitted;
use logic::{Behavior, Value};
use syntax::testing::{formula_of, theory_of};

use crate::measure::{header, ms, row, timed};

const EXAMPLES: usize = 20;
const UNSEEN: usize = 100;
const MOST_SECONDS: u32 = 5;

/// Each with the constants that it needs beside 0, 1 and 2.
const FUNCTIONS: [(&str, &[i64]); 12] = [
    ("max(x, y)", &[]),
    ("abs(x - y)", &[]),
    ("(x + y) / 2", &[]),
    ("x * y + x", &[]),
    ("x * x - y * y", &[]),
    ("min(max(x, 0), 10)", &[10]),
    ("x * (x + 1) / 2", &[]),
    ("3 * x + 7 * y", &[3, 7]),
    ("if x % 2 == 0 then x / 2 else 3 * x + 1", &[3]),
    ("if x < y then x + y else x * y", &[]),
    ("max(abs(x), abs(y)) - min(abs(x), abs(y))", &[]),
    ("if x < 0 then 0 else if x < 10 then y else 2 * y", &[10]),
];

const PRELUDE: &str = "(set-logic ALL)
(define-fun least ((x Int) (y Int)) Int (ite (< x y) x y))
(define-fun most ((x Int) (y Int)) Int (ite (< x y) y x))";

fn equation(behavior: &Behavior) -> String {
    let numeral = |at: usize| behavior.0[at].small().map(|n| if n < 0 { format!("(- {})", -n) } else { n.to_string() });
    let [x, y, r] = [0, 1, 2].map(|at| numeral(at).unwrap_or_default());
    format!("(= (f {x} {y}) {r})")
}

fn cvc5(language: &str, script: &str) -> Option<String> {
    let mut command = Command::new("cvc5");
    command.args([format!("--lang={language}"), format!("--tlimit={MOST_SECONDS}000")]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    child.stdin.take()?.write_all(script.as_bytes()).ok()?;
    String::from_utf8(child.wait_with_output().ok()?.stdout).ok()
}

fn synthesised(examples: &[Behavior], constants: &[i64]) -> Option<String> {
    let constants: String = constants.iter().map(|n| format!(" {n}")).collect();
    let constraints: String = examples.iter().map(|example| format!("(constraint {})\n", equation(example))).collect();
    let grammar = format!(
        "((I Int) (B Bool))
         ((I Int (x y 0 1 2{constants} (+ I I) (- I I) (* I I) (div I I) (mod I I) (abs I) (least I I) (most I I) (ite B I I)))
          (B Bool ((= I I) (< I I) (<= I I) (not B) (and B B) (or B B))))"
    );
    let printed = cvc5(
        "sygus2",
        &format!("{PRELUDE}\n(synth-fun f ((x Int) (y Int)) Int {grammar})\n{constraints}(check-synth)"),
    )?;
    printed.lines().find(|line| line.starts_with("(define-fun f ")).map(String::from)
}

pub fn run() {
    if cvc5("smt2", "").is_none() {
        return println!("\ncvc5 is not installed.");
    }
    header(&["Function", "Ours", "Time", "cvc5", "Time", "cvc5's time / ours"]);
    let mut rng = Rng::with_seed(1);
    for (function, constants) in FUNCTIONS {
        let listed: String = constants.iter().map(|n| format!(", {n}")).collect();
        let theory = theory_of(&format!("theory t {{ in int x, y; out int r; constants {{ 0, 1, 2{listed} }} }}"));
        let equality = formula_of(&theory, &format!("r == ({function})"));
        let mut draw = |_| {
            let input = Behavior(vec![Value::int(rng.i64(-8..=16)), Value::int(rng.i64(-8..=16))]);
            let result = equality.children()[1].number(&input).expect("the functions are total");
            Behavior([input.0, vec![result.into()]].concat())
        };
        let all: Vec<Behavior> = (0..EXAMPLES + UNSEEN).map(&mut draw).collect();
        let (ours, our_time) = timed(|| fitted(&theory, &all[..EXAMPLES]));
        let (theirs, their_time) = timed(|| synthesised(&all[..EXAMPLES], constants));
        let ours = ours.map(|term| all.iter().all(|behavior| term.number(behavior).as_ref() == behavior.0[2].number()));
        let theirs = theirs.map(|definition| {
            let equations: String = all.iter().map(equation).collect();
            cvc5("smt2", &format!("{PRELUDE}\n{definition}\n(assert (not (and {equations})))(check-sat)"))
                .is_some_and(|said| said.trim() == "unsat")
        });
        let word =
            |found: Option<bool>| found.map_or("nothing", |is_right| if is_right { "right" } else { "fits only" });
        let ratio = format!("{:.1}", their_time.as_secs_f64() / our_time.as_secs_f64());
        row(&[&format!("`{function}`"), &word(ours), &ms(our_time), &word(theirs), &ms(their_time), &ratio]);
    }
}
