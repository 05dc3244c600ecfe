//! The inputs that the next question is chosen from.

use logic::{Behavior, Form, Int, Op, Sort, Term, Value};
use paper::evidence::Evidence;
use rustc_hash::FxHashSet;

use super::boundary::{beside_zero, turning_points};
use super::draw::Draw;
use crate::hypothesis::{Hypothesis, Ranking};
use crate::search::recurrence::smaller;
use crate::setting::{Outcome, Setting, holds, outcome};

const GROWING_STEPS: usize = 20;
/// The length from which a grown input is offered.
const GROWN: usize = 8;

/// What a hypothesis expects of an input. A pool has a fair share of each, however rare it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Side {
    Barred,
    /// False, or the output that most inputs give.
    Usual,
    Other,
}

pub struct Pool<'p> {
    setting: &'p Setting,
    hypothesis: &'p Hypothesis,
    /// The commonest value of the first output.
    usual: Option<Value>,
    is_wanted: &'p dyn Fn(&Behavior) -> bool,
    draw: Draw<'p>,
    seen: FxHashSet<Behavior>,
    /// Inputs on which the best guess takes too long. They are never asked about, and are costly to try.
    slow: Vec<Behavior>,
    sides: [Vec<Behavior>; 3],
    size: usize,
}

impl<'p> Pool<'p> {
    /// About `size` inputs on each side, of those that are `is_wanted`.
    pub fn new(
        setting: &'p Setting,
        hypothesis: &'p Hypothesis,
        size: usize,
        seed: u64,
        is_wanted: &'p dyn Fn(&Behavior) -> bool,
    ) -> Pool<'p> {
        let values: Vec<&Value> = hypothesis
            .outputs
            .iter()
            .take(1)
            .flat_map(|first| first.examples.iter().take(40))
            .map(|example| &example.value)
            .collect();
        let usual = values
            .iter()
            .max_by_key(|value| values.iter().filter(|other| other == value).count())
            .map(|value| (*value).clone());
        Pool {
            setting,
            hypothesis,
            usual,
            is_wanted,
            draw: Draw::new(setting, seed),
            seen: FxHashSet::default(),
            slow: Vec::new(),
            sides: Default::default(),
            size,
        }
    }

    /// Has these characters drawn often.
    pub fn marking(mut self, characters: &[Value]) -> Self {
        self.draw.characters.extend(characters.iter().filter_map(Value::number).cloned());
        self
    }

    /// `None` if the best guess takes too long on it.
    fn side(&self, input: &Behavior) -> Option<Side> {
        if !self.hypothesis.allows(input) {
            return Some(Side::Barred);
        }
        let is_usual = match (
            self.hypothesis.outputs.first().map(Ranking::best),
            self.hypothesis.relation.as_ref().and_then(Ranking::best),
        ) {
            (Some(Some(_)), _) if self.slow.iter().any(|slow| outgrows(input, slow)) => return None,
            (Some(Some(best)), _) => match outcome(&best.term, input) {
                Outcome::Is(value) => self.usual == Some(value),
                Outcome::Undefined => false,
                Outcome::TooSlow => return None,
            },
            (None, Some(best)) => !holds(&best.term, input),
            _ => false,
        };
        Some(if is_usual { Side::Usual } else { Side::Other })
    }

    fn offer(&mut self, input: Behavior, room: usize) {
        if !self.seen.contains(&input) && (self.is_wanted)(&input) && self.setting.admits(&input) {
            match self.side(&input).map(|side| &mut self.sides[side as usize]) {
                Some(side) => side.extend((side.len() < room).then(|| input.clone())),
                None if self.slow.iter().any(|slow| outgrows(&input, slow)) => {}
                None => self.slow.push(input.clone()),
            }
            self.seen.insert(input);
        }
    }

    pub fn filled(mut self, evidence: &[Evidence]) -> Vec<Behavior> {
        let (setting, size) = (self.setting, self.size);
        let answered = evidence.iter().rev().take(60).filter(|e| e.behavior.0.len() >= setting.inputs);
        let answered: Vec<Behavior> =
            answered.map(|e| e.behavior.prefix(setting.inputs)).chain(setting.witnesses.iter().cloned()).collect();
        setting.witnesses.iter().for_each(|witness| self.offer(witness.clone(), size));
        let mut gaps = Vec::new();
        for ranking in self.hypothesis.rankings() {
            ranking.fitting().take(30).for_each(|guess| self.mark(&guess.term));
            ranking
                .fitting()
                .take(12)
                .for_each(|guess| turning_points(&guess.term.inlined(), setting.inputs, &mut gaps));
        }
        let slots = &setting.slots[..setting.inputs];
        self.offer(Behavior(slots.iter().map(|var| Value::default_for(&var.sort)).collect()), size);
        for (input, var) in answered.iter().take(8).flat_map(|input| slots.iter().map(move |var| (input, var))) {
            self.offer(input.with(var.slot, Value::default_for(&var.sort)), size / 4);
            smaller(var, 1)
                .and_then(|less| less.evaluate(input).ok()?)
                .into_iter()
                .for_each(|less| self.offer(input.with(var.slot, less), size / 4));
        }
        for _ in 0..3 * size {
            let input = self.draw.any();
            self.offer(input, size / 2);
        }
        let mut starts: [Vec<Behavior>; 3] = Default::default();
        answered.iter().for_each(|input| starts[self.side(input).unwrap_or(Side::Other) as usize].push(input.clone()));
        for round in 0..12 * size {
            let side = [Side::Other, Side::Usual, Side::Other, Side::Barred][round % 4] as usize;
            // Changes to inputs of a rare side keep to that side, or just leave it.
            let from =
                if self.draw.chance(0.4) && !starts[side].is_empty() { &starts[side] } else { &self.sides[side] };
            let Some(start) =
                self.draw.pick(from).cloned().filter(|_| round < 2 * size || self.sides[side].len() < size)
            else {
                continue;
            };
            let count = start.0.iter().map(|value| value.numbers().len()).sum::<usize>();
            if let Some(gap) = self.draw.pick(&gaps).filter(|_| count > 0 && round < 2 * size && round % 3 == 0) {
                let at = self.draw.sampler.rng.usize(..count);
                beside_zero(slots, gap, &start, at).into_iter().flatten().for_each(|input| self.offer(input, 2 * size));
            } else {
                let input = self.draw.changed(&start);
                self.offer(input, size);
            }
        }
        if setting.is_binary() {
            (0..size / 8).for_each(|round| self.grow([Side::Other, Side::Usual][round % 2]));
        }
        self.sides.concat()
    }

    /// Lengthens an input a cell at a time while it stays on its `side`, and offers the long ones on and just off it.
    /// A long array that is, say, a heap is never drawn by chance, yet only there do its near twins differ.
    fn grow(&mut self, side: Side) {
        let Some(mut input) = self.draw.pick(&self.sides[side as usize]).cloned() else { return };
        for _ in 0..GROWING_STEPS {
            let Some(longer) = self.draw.lengthened(&input) else { return };
            if longer.longest_array() >= GROWN {
                self.offer(longer.clone(), 2 * self.size);
            }
            if self.side(&longer) == Some(side) {
                input = longer;
            }
        }
    }

    /// Has the constants of `term` drawn often.
    fn mark(&mut self, term: &Term) {
        term.inlined().visit(&mut |part| {
            let value = match part.form() {
                Form::Apply(Op::Pow | Op::Shl | Op::Sub, _) if part.vars().is_empty() && part.is_closed() => {
                    part.evaluate(&Behavior::default()).ok().flatten()
                }
                _ => part.value().cloned(),
            };
            value.iter().for_each(|value| {
                value.visit(part.sort(), &mut |number, sort| {
                    let marks = if *sort == Sort::Char { &mut self.draw.characters } else { &mut self.draw.numbers };
                    let is_new =
                        |n: &&Int| n.abs() > 2.into() && n.bits() <= 130 && !marks.contains(n) && marks.len() < 24;
                    let new = number.number().filter(is_new).cloned();
                    marks.extend(new);
                })
            });
        });
    }
}

/// Whether `input` is `other`, but for numbers that are further from 0 on the same side.
fn outgrows(input: &Behavior, other: &Behavior) -> bool {
    input.0.iter().zip(&other.0).all(|(x, y)| match x.number().zip(y.number()) {
        Some((x, y)) => x.is_negative() == y.is_negative() && x.abs() >= y.abs(),
        None => x == y,
    })
}
