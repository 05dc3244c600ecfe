//! Kinds of input that depend on the best guess: those in which an unusual cell decides the result.
//!
//! `[900, 7, 8]` has a large cell, but says nothing of large cells to "at least two cells are over 5". `[900, 7, 0]` does.

use logic::{Behavior, Form, Op, Sort, Value, Var};
use paper::evidence::Evidence;
use session::{Ask, Verdict};

use super::kinds::{Gathered, Need, are_plain_numbers};
use crate::hypothesis::{Hypothesis, Ranking, is_roomy};
use crate::setting::{Setting, holds};

/// Above most limits that people set on a cell.
const HUGE: i64 = 3_000;
/// A loop that stops early has stopped by this index.
const LATE: usize = 4;
const MOST_MARKS: usize = 2;

pub struct Decisive<'d> {
    setting: &'d Setting,
    hypothesis: &'d Hypothesis,
    marks: &'d [Value],
}

/// Punctuation that the user's examples keep coming back to. It may have a meaning of its own, as a wildcard has.
pub fn favourite_marks(setting: &Setting, evidence: &[Evidence]) -> Vec<Value> {
    let marks_in = |e: &Evidence| {
        let mut marks = Vec::new();
        for (var, value) in setting.slots[..setting.inputs].iter().zip(&e.behavior.0) {
            value.visit(&var.sort, &mut |part, sort| {
                let is_mark = part.number().and_then(|code| code.character()).is_some_and(|c| c.is_ascii_punctuation());
                marks.extend((*sort == Sort::Char && is_mark && !marks.contains(part)).then(|| part.clone()));
            });
        }
        marks
    };
    let given = evidence.iter().filter(|e| e.ask == Ask::Example && e.verdict != Verdict::Skip);
    let mut all: Vec<Value> = given.flat_map(marks_in).collect();
    all.sort();
    let mut repeated: Vec<&[Value]> = all.chunk_by(|x, y| x == y).filter(|run| run.len() > 1).collect();
    repeated.sort_by_key(|run| std::cmp::Reverse(run.len()));
    repeated.into_iter().take(MOST_MARKS).map(|run| run[0].clone()).collect()
}

impl<'d> Decisive<'d> {
    pub fn new(setting: &'d Setting, hypothesis: &'d Hypothesis, marks: &'d [Value]) -> Decisive<'d> {
        Decisive { setting, hypothesis, marks }
    }

    /// `is_wanted` spares the work for a kind that was tried already.
    pub fn add_kinds(&self, input: &Behavior, is_wanted: &dyn Fn(&Gathered) -> bool, kinds: &mut Gathered) {
        // An output array shows what became of each cell, so there every cell is decisive.
        if !self.setting.outputs().iter().all(|var| var.sort.is_scalar() || matches!(var.sort, Sort::Option(_))) {
            return;
        }
        let arrays = self.setting.slots[..self.setting.inputs].iter().filter(|var| var.sort.is_number_array());
        let expected = std::cell::LazyCell::new(|| self.hypothesis.foreseen(self.setting, input));
        for (var, at) in arrays.flat_map(|var| (0..input.0[var.slot].cells().len()).map(move |at| (var, at))) {
            let cells = input.0[var.slot].cells();
            let decides = |other: &Value| {
                let changed = Value::list([&cells[..at], std::slice::from_ref(other), &cells[at + 1..]].concat());
                let instead = self.hypothesis.foreseen(self.setting, &input.with(var.slot, changed));
                expected.is_some() && instead.is_some() && instead != *expected
            };
            let own = self.kinds_of_cell(var, at, &cells[at]);
            if !own.is_within(kinds) && is_wanted(&own) && self.stand_ins(input, var, at).iter().any(decides) {
                kinds.extend(own);
            }
            // Rivals pin a bound at one place only, and it may move with the index.
            let mut on_bound = Gathered::default();
            on_bound.add(at >= LATE / 2 && !var.sort.is_string(), Need::EachVerdict, "on a bound");
            let beside = |by: i64| cells[at].number().is_some_and(|n| decides(&n.plus(&by.into()).into()));
            if !on_bound.is_within(kinds) && is_wanted(&on_bound) && (beside(-1) || beside(1)) {
                kinds.extend(on_bound);
            }
        }
        self.add_tie_breaks(input, kinds);
        // `c <= ' '` fits every example of white space, and takes in codes that nobody thinks of.
        let is_invisible = |var: &Var| {
            let c = input.0[var.slot].number().and_then(|code| code.character()).filter(|_| var.sort == Sort::Char);
            c.is_some_and(|c| c.is_control() && !c.is_whitespace())
        };
        if self.setting.slots[..self.setting.inputs].iter().any(is_invisible) {
            kinds.add(*expected == Some(vec![Value::Bool(true)]), Need::Once, "invisible and accepted");
        }
        for (slot, best) in self.hypothesis.outputs.iter().enumerate().filter_map(|(at, all)| Some((at, all.best()?))) {
            if let Form::Apply(Op::If, [test, ..]) = best.term.form()
                && test.binder().is_some()
                && test.within(input.0.len())
            {
                kinds.add(is_roomy(self.setting, input), Need::Once, ("branch", slot, holds(test, input)));
            }
        }
    }

    /// A number that a test seems to ignore may matter only where the others tie. So it is varied on the test's bounds.
    fn add_tie_breaks(&self, input: &Behavior, kinds: &mut Gathered) {
        let (setting, hypothesis) = (self.setting, self.hypothesis);
        let inputs = &setting.slots[..setting.inputs];
        let ranking = if setting.is_contract() { hypothesis.outputs.first() } else { hypothesis.relation.as_ref() };
        let Some(best) = ranking.and_then(Ranking::best).filter(|_| setting.is_binary() && are_plain_numbers(inputs))
        else {
            return;
        };
        let used = best.term.vars();
        let (read, ignored): (Vec<&Var>, Vec<&Var>) = inputs.iter().partition(|var| used.contains(*var));
        let turns = |var: &&Var, by: i64| {
            let beside = input.0[var.slot].number().map(|n| input.with(var.slot, n.plus(&by.into()).into()));
            beside.is_some_and(|beside| holds(&best.term, &beside) != holds(&best.term, input))
        };
        if !ignored.is_empty() && read.iter().any(|var| turns(var, -1) || turns(var, 1)) {
            for (var, other) in ignored.iter().flat_map(|var| inputs.iter().map(move |other| (var.slot, other.slot))) {
                let order = input.0[var].cmp(&input.0[other]);
                kinds.add(order.is_ne(), Need::EachVerdict, ("breaks a tie", var, other, order));
            }
        }
    }

    fn kinds_of_cell(&self, var: &Var, at: usize, cell: &Value) -> Gathered {
        let mut kinds = Gathered::default();
        kinds.add(at >= LATE, Need::EachVerdict, "decisive and late");
        if var.sort.is_string() {
            kinds.add(self.marks.contains(cell), Need::EachVerdict, ("decisive mark", var.slot, cell));
        } else {
            kinds.add(*cell >= Value::int(HUGE), Need::EachVerdict, "decisive and huge");
            kinds.add(*cell < Value::int(0), Need::EachVerdict, "decisive and negative");
        }
        kinds
    }

    /// Ordinary values to put in the place of a cell. It is decisive if one of them changes the result.
    fn stand_ins(&self, input: &Behavior, var: &Var, at: usize) -> Vec<Value> {
        let cells = input.0[var.slot].cells();
        let alike = self.setting.slots[..self.setting.inputs].iter().filter(|other| other.sort == var.sort);
        let across = alike.filter_map(|other| input.0[other.slot].cells().get(at).cloned());
        let plain = if var.sort.is_string() { [b'a', b' '] } else { [0, 1] }.map(|n| Value::int(n.into()));
        let before = cells[at.checked_sub(1).unwrap_or(cells.len() - 1)].clone();
        plain.into_iter().chain([before]).chain(across).filter(|other| *other != cells[at]).collect()
    }
}
