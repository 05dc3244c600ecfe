//! Inputs on which the two sides of a comparison meet, or just miss each other.

use logic::{Behavior, Form, Int, Op, Term, Var};

use super::draw::with_number;
use crate::setting::{Outcome, outcome};

/// Terms that are 0 where `formula` turns: at each comparison, least or greatest of two, and absolute value.
pub fn turning_points(formula: &Term, inputs: usize, all: &mut Vec<Term>) {
    formula.visit(&mut |part| {
        let gap = match part.form() {
            Form::Apply(Op::Compare(_) | Op::Min | Op::Max, [x, y]) if x.sort().is_number() => x.binary(Op::Sub, y),
            Form::Apply(Op::Abs, [x]) => x.clone(),
            _ => return,
        };
        if gap.is_closed() && gap.within(inputs) && !all.contains(&gap) {
            all.push(gap);
        }
    });
}

/// Moves the number at place `at` of `start` until `gap` is about 0, by the secant method. Gives that and its neighbours.
pub fn beside_zero(slots: &[Var], gap: &Term, start: &Behavior, at: usize) -> Option<[Behavior; 3]> {
    let moved = |input: &Behavior, by: &Int| with_number(slots, input, at, &mut |n, _| n.plus(by));
    let value = |input: &Behavior| match outcome(gap, input) {
        Outcome::Is(value) => value.number().cloned(),
        _ => None,
    };
    let mut input = start.clone();
    for _ in 0..12 {
        let here = value(&input)?;
        let slope = value(&moved(&input, &1.into()))?.minus(&here);
        let step = here.negated().truncated_quotient(&slope)?;
        if step == Int::ZERO {
            return Some([-1, 0, 1].map(|by| moved(&input, &by.into())));
        }
        input = moved(&input, &step);
    }
    None
}
