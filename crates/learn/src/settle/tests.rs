//! The stopping rule by itself. Nothing is searched for: each test says what the guesses are.

use logic::{Behavior, Op, Status, Term, Value};
use paper::Problem;
use paper::evidence::Evidence;
use session::{Ask, Next, Question, Settings, Verdict};
use syntax::Sources;
use syntax::testing::formula_of;

use super::Chooser;
use crate::ask::moved::moved_examples;
use crate::hypothesis::{Hypothesis, is_roomy};
use crate::search::Guess;
use crate::search::costs::Cost;
use crate::setting::Setting;

const NUMBER: &str = "in int x; out int r;";
const TEST: &str = "in int[] a; out bool r;";

/// A function with one output, and a user who knows it.
struct Dialogue {
    problem: Problem,
    setting: Setting,
    hypothesis: Hypothesis,
    evidence: Vec<Evidence>,
    pre: Term,
    meant: Term,
}

impl Dialogue {
    /// `meant` is the output's value.
    fn new(body: &str, meant: &str, settings: Settings) -> Dialogue {
        let sources = Sources::from_text("t.spec", &format!("theory t {{ {body} }}"));
        let problem = Problem::new(&sources, &settings, Default::default()).unwrap();
        let setting = Setting::new(&problem).unwrap();
        let (hypothesis, meant) = (Hypothesis::unsearched(&setting), value_of(&setting, meant));
        Dialogue { problem, setting, hypothesis, evidence: Vec::new(), pre: Term::bool(true), meant }
    }

    fn guessing(mut self, value: &str, cost: Cost) -> Dialogue {
        self.hypothesis.outputs[0].consider([Guess { term: value_of(&self.setting, value), cost }]);
        self
    }

    fn requiring(mut self, pre: &str, cost: Cost) -> Dialogue {
        self.pre = formula_of(&self.setting.theory, pre);
        self.hypothesis.pre.as_mut().unwrap().consider([Guess { term: self.pre.clone(), cost }]);
        self
    }

    fn next(&self) -> (Next, Vec<Question>) {
        let Dialogue { problem, setting, hypothesis, evidence, .. } = self;
        let choice = Chooser { problem, setting, hypothesis, evidence, answered: evidence.len() }.choose();
        (choice.next, choice.more)
    }

    fn record(&mut self, ask: Ask, behavior: Behavior, verdict: Verdict) {
        let (answer, only) = (self.evidence.len(), ask != Ask::Input && verdict == Verdict::Yes);
        self.evidence.push(Evidence { answer, ask, behavior, verdict, only, reason: None, is_repeated: false });
        self.hypothesis.advance(&self.setting, &self.evidence);
        // A long function calls for a relation beside it, which only a search would fill.
        self.hypothesis.relation = None;
    }

    fn answer(&mut self, ask: Ask, input: Behavior) {
        match (ask, self.pre.holds(&input)) {
            (Ask::Input, is_allowed) => self.record(ask, input, if is_allowed { Verdict::Yes } else { Verdict::No }),
            (_, false) => self.record(ask, input, Verdict::DontCare),
            (_, true) => {
                let output = self.meant.evaluate_with(&input.0, &[], u64::MAX).unwrap().unwrap();
                self.record(ask, Behavior([input.0, vec![output]].concat()), Verdict::Yes)
            }
        }
    }

    /// Examples are numbers, each new.
    fn finish(&mut self) -> Status {
        while self.evidence.len() < 150 {
            let (first, more) = match self.next() {
                (Next::End(ending), _) => return ending.status,
                (Next::Ask(first), more) => (first, more),
            };
            for question in [first].into_iter().chain(more) {
                let input = match question.ask {
                    Ask::Example => Behavior(vec![Value::int(41 + self.evidence.len() as i64)]),
                    _ => question.behavior.prefix(self.setting.inputs),
                };
                self.answer(question.ask, input);
            }
        }
        panic!("no end")
    }

    /// The number of answers that it took.
    fn settle(&mut self) -> usize {
        assert_eq!(self.finish(), Status::Settled);
        self.evidence.len()
    }

    fn has_asked(&self, about: &str) -> bool {
        let about = formula_of(&self.setting.theory, about);
        self.evidence.iter().any(|e| about.holds(&e.behavior))
    }

    fn count(&self, ask: Ask) -> usize {
        self.evidence.iter().filter(|e| e.ask == ask).count()
    }
}

fn value_of(setting: &Setting, value: &str) -> Term {
    let equation = formula_of(&setting.theory, &format!("[r] == [{value}]"));
    let list = equation.children()[1];
    list.operands(Op::ArrayOf).map_or_else(|| list.cell(Term::int(0)), |cells| cells[0].clone())
}

fn foreseeing(body: &str, value: &str, cost: Cost) -> Dialogue {
    Dialogue::new(body, value, Settings::default()).guessing(value, cost)
}

#[test]
fn every_kind_of_number_is_tried() {
    let mut dialogue = foreseeing(NUMBER, "x + 1", 6);
    assert!(dialogue.settle() <= 9);
    for kind in ["x == 0", "-100 < x < 0", "x <= -100", "1 < x < 10", "9 < x < 100", "99 < x < 1000", "x >= 100000"] {
        assert!(dialogue.has_asked(kind), "{kind}");
    }
}

#[test]
fn an_unusual_cell_counts_only_where_it_decides() {
    let mut dialogue = foreseeing(TEST, "exists x in a: x > 5", 12);
    dialogue.settle();
    let alone = |cell: &str| format!("(count x in a: x > 5) == 1 and (exists i in 0..a.size: a[i] > 5 and {cell})");
    for kind in [alone("a[i] >= 3000"), alone("i >= 4"), alone("i >= 2 and a[i] == 6"), "a == []".into()] {
        assert!(dialogue.has_asked(&kind), "{kind}");
    }
}

#[test]
fn a_close_rival_is_ruled_out_however_rarely_it_differs() {
    let rare = "if x == 31337 then 0 else x";
    let mut dialogue = Dialogue::new(NUMBER, rare, Settings::default()).guessing("x", 4).guessing(rare, 9);
    dialogue.settle();
    assert_eq!(dialogue.hypothesis.outputs[0].best().unwrap().term, dialogue.meant);
    assert!(dialogue.hypothesis.post_foresight.answers >= 4);
}

#[test]
fn a_longer_formula_foresees_more_answers() {
    let [short, long] = [6, 66].map(|cost| foreseeing(NUMBER, "x + 1", cost).settle());
    assert!(short < 10 && (14..20).contains(&long), "{short} and {long}");
}

#[test]
fn a_longer_precondition_foresees_more_answers() {
    let [short, long] = [7, 40].map(|cost| foreseeing(NUMBER, "x + 1", 6).requiring("x >= 0", cost).settle());
    assert!(short + 3 < long, "{short} and {long}");
}

#[test]
fn a_long_formula_foresees_long_inputs() {
    let mut dialogue = foreseeing("in int[] a; out int r;", "sum(a)", 66);
    dialogue.settle();
    assert!(dialogue.evidence.iter().filter(|e| e.behavior.longest_array() >= 5).count() >= 10);
}

#[test]
fn long_inputs_are_not_waited_for_where_none_is_allowed() {
    assert!(foreseeing("in int[] a; out int r;", "sum(a)", 30).requiring("a.size == 2", 7).settle() < 16);
}

#[test]
fn an_answer_is_worth_fewer_bits_the_more_often_it_came_before() {
    let worth = |value: &str| {
        let mut dialogue = foreseeing("in int[] a; out int[] r;", value, 6);
        (1..5).for_each(|x| dialogue.answer(Ask::Output, Behavior(vec![Value::array([x, 9])])));
        [dialogue.hypothesis.pre_foresight.bits, dialogue.hypothesis.post_foresight.bits]
    };
    let ([of_inputs, of_copies], [_, of_others]) = (worth("a"), worth("reverse(a)"));
    // The most for the first, and then log2 of 2 / 1.5, 3 / 2.5 and 4 / 3.5.
    assert!((of_inputs - 2.371).abs() < 0.01, "{of_inputs}");
    assert!(2.0 * of_copies < of_others, "{of_copies} and {of_others}");
}

#[test]
fn each_step_of_a_table_is_pinned_and_then_its_length_is_not_held_against_it() {
    let mut dialogue = foreseeing("in nat x; out int r;", "min(x / 13, 2)", 71);
    assert!(dialogue.settle() < 14);
    assert!([12, 13, 25, 26].iter().all(|x| dialogue.has_asked(&format!("x == {x}"))));
}

#[test]
fn once_every_allowed_input_is_answered_nothing_more_is_owed() {
    let mut dialogue = foreseeing(NUMBER, "x * x", 66).requiring("0 <= x < 7", 7);
    assert!(dialogue.settle() < 14);
    assert!((0..7).all(|x| dialogue.has_asked(&format!("x == {x}"))));
}

#[test]
fn examples_trials_and_further_questions_are_all_waited_for() {
    let with = |settings| Dialogue::new(NUMBER, "x + 1", settings).guessing("x + 1", 6);
    let mut examples = with(Settings { asks_for_examples: true, ..Settings::default() });
    examples.settle();
    assert_eq!(examples.count(Ask::Example), 3);
    assert_eq!(with(Settings { trials: 60, ..Settings::default() }).settle(), 60);
    assert_eq!(with(Settings { least_answers: 17, ..Settings::default() }).settle(), 17);
}

#[test]
fn foresight_starts_again_when_the_formula_changes_but_not_when_a_bound_moves() {
    let foreseen = |last: &str| {
        let start = Dialogue::new(NUMBER, last, Settings::default()).guessing(last, 13);
        let mut dialogue = start.guessing("if x < 10 then 0 else x", 10);
        for x in [3, 50, 50, 15] {
            dialogue.answer(Ask::Output, Behavior(vec![Value::int(x)]));
        }
        let foresight = dialogue.hypothesis.post_foresight;
        (foresight.answers, foresight.changes, foresight.since, foresight.of_last(4), foresight.bits > 4.0)
    };
    // The repeated answer is not foreseen anew.
    assert_eq!(foreseen("if 20 > x then 0 else x"), (2, 0, 4, 4, true));
    assert_eq!(foreseen("if x < 20 then 0 else abs(x)"), (0, 1, 4, 3, false));
}

#[test]
fn an_input_is_long_by_the_cells_of_all_its_collections() {
    let is_long = |body: &str, input: Vec<Value>| is_roomy(&foreseeing(body, "0", 2).setting, &Behavior(input));
    let (two, rows) = ("in int[] a, b; out int r;", "in int[][] m; out int r;");
    assert!(is_long(two, vec![Value::array(0..3), Value::array(0..2)]));
    assert!(!is_long(two, vec![Value::array(0..2), Value::array(0..2)]));
    assert!(is_long(rows, vec![Value::list(vec![Value::array(0..3); 3])]));
    assert!(!is_long(rows, vec![Value::list(vec![Value::array(0..9); 2])]));
}

#[test]
fn where_outputs_may_be_chosen_each_choice_that_is_right_is_counted() {
    let mut dialogue = foreseeing(NUMBER, "x + 1", 6);
    dialogue.answer(Ask::Verdict, Behavior(vec![Value::int(4)]));
    dialogue.answer(Ask::Output, Behavior(vec![Value::int(5)]));
    assert_eq!(dialogue.hypothesis.post_foresight.choices, 1);
}

#[test]
fn a_rival_that_only_a_rare_array_shows_is_looked_for_before_settling() {
    let rare = "if a.size == 4 and a[0] == a[3] and a[1] < 0 then 0 else sum(a)";
    for seed in 0..4 {
        let start = Dialogue::new("in int[] a; out int r;", rare, Settings { seed, ..Settings::default() });
        let mut dialogue = start.guessing("sum(a)", 6).guessing(rare, 12);
        dialogue.settle();
        assert_eq!(dialogue.hypothesis.outputs[0].best().unwrap().term, dialogue.meant);
    }
}

#[test]
fn a_formula_that_one_answer_lengthens_has_that_answer_asked_again() {
    let patched = "if x == 7 then 0 else x";
    let mut dialogue = Dialogue::new(NUMBER, patched, Settings::default()).guessing("x", 2).guessing(patched, 11);
    dialogue.answer(Ask::Output, Behavior(vec![Value::int(7)]));
    let again = loop {
        let (Next::Ask(question), _) = dialogue.next() else { panic!("it ended without asking again") };
        match question.note {
            Some(_) => break question,
            None => dialogue.answer(question.ask, question.behavior.prefix(1)),
        }
    };
    assert_eq!(again.behavior.0[0], Value::int(7));
}

#[test]
fn a_formula_too_slow_to_check_against_an_answer_does_not_fit_it() {
    let mut dialogue = Dialogue::new(NUMBER, "x / 900000", Settings::default()).guessing("count i in 0..x: i < 0", 9);
    [5, 70, 90_000_000].into_iter().for_each(|x| dialogue.answer(Ask::Output, Behavior(vec![Value::int(x)])));
    assert!(dialogue.hypothesis.post(&dialogue.setting).is_none());
}

#[test]
fn it_gives_up_with_no_formula_and_with_answers_that_all_say_nothing() {
    assert_eq!(Dialogue::new(NUMBER, "x + 1", Settings::default()).finish(), Status::Inadequate);
    assert_eq!(foreseeing(NUMBER, "x - x", 2).finish(), Status::Inadequate);
    assert_eq!(foreseeing("in int x; out bool r;", "x != x", 2).finish(), Status::Inadequate);
}

#[test]
fn it_stops_after_twelve_skips_in_a_row() {
    let mut dialogue = foreseeing(NUMBER, "x + 1", 6);
    for x in 0..12 {
        assert!(matches!(dialogue.next().0, Next::Ask(_)));
        dialogue.record(Ask::Verdict, Behavior(vec![Value::int(x + 1000), Value::int(0)]), Verdict::Skip);
    }
    assert_eq!(dialogue.finish(), Status::Stopped);
}

#[test]
fn several_numbers_are_tried_all_zero_and_each_at_either_end() {
    let mut dialogue = foreseeing("in int x, y, z; out int r;", "x + y + z", 10);
    dialogue.settle();
    assert!(dialogue.has_asked("x == 0 and y == 0 and z == 0"));
    for [one, second, third] in [["x", "y", "z"], ["y", "x", "z"], ["z", "x", "y"]] {
        assert!(dialogue.has_asked(&format!("{one} < min({second}, {third})")), "{one}");
        assert!(dialogue.has_asked(&format!("{one} > max({second}, {third})")), "{one}");
    }
}

#[test]
fn numbers_that_a_test_ignores_are_varied_where_the_others_tie() {
    let mut dialogue = foreseeing("in int a, b, c, d; out bool r;", "a < c", 6);
    dialogue.settle();
    assert!(dialogue.has_asked("a == c and b < d") && dialogue.has_asked("a == c and b > d"));
}

#[test]
fn a_small_true_example_is_asked_about_scaled_and_shifted() {
    let mut dialogue = foreseeing("in int x, y, z; out bool r;", "x < y < z", 13);
    dialogue.answer(Ask::Example, Behavior([1, 2, 5].map(Value::int).to_vec()));
    let moved = |dialogue: &Dialogue| moved_examples(&dialogue.setting, &dialogue.evidence);
    let expected = [[20, 40, 100], [-6, -5, -2]].map(|input| Behavior(input.map(Value::int).to_vec()));
    assert_eq!(moved(&dialogue), expected);
    expected.into_iter().for_each(|input| dialogue.answer(Ask::Output, input));
    assert_eq!(moved(&dialogue), []);
}

#[test]
fn a_key_is_tried_inside_a_part_and_outside_it() {
    let mut dialogue = foreseeing("in int[] a; in int from, to, key; out int r;", "a.size", 6)
        .requiring("0 <= from <= to < a.size", 10);
    dialogue.settle();
    let (part, is_inside) = ("0 < from < to - 1 and to < a.size", "(exists i in from..=to: a[i] == key)");
    assert!(dialogue.has_asked(&format!("{part} and a[from] != key and {is_inside}")));
    assert!(dialogue.has_asked(&format!("{part} and key in a and not {is_inside}")));
}

#[test]
fn a_text_of_several_words_is_tried() {
    for seed in 0..8 {
        let settings = Settings { seed, ..Settings::default() };
        let mut dialogue = Dialogue::new("in string s; out int r;", "s.size", settings).guessing("s.size", 3);
        dialogue.settle();
        assert!(
            dialogue
                .has_asked("exists i in 1..s.size, j in i..s.size: s[i - 1] != ' ' and s[i] == ' ' and s[j] != ' '")
        );
    }
}
