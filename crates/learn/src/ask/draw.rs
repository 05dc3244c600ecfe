//! Random inputs that reach where faults live: large and negative numbers, limits, constants and every kind of character.

use logic::{Behavior, Int, Sampler, Scale, Sort, Value, Var};

use super::kinds::COMMON_MARKS;
use crate::search::costs::ROUND;
use crate::setting::Setting;

const CHARACTER_KINDS: [&str; 7] = [
    "abcdefghijklmnopqrstuvwxyz",
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "0123456789",
    "aeiouAEz09",
    " ",
    ".,:;!?-+_/()<>[]{}@#*'\"`",
    "\t\u{e9}\u{c9}\u{3b1}",
];

const LONGEST: usize = 10;

/// Where the numbers of one input come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Palette {
    /// Up to this many digits, evenly by length.
    Digits(u32),
    /// The constants of the guesses, and their neighbours.
    Marks,
    Limits,
}

pub struct Draw<'s> {
    pub sampler: Sampler,
    slots: &'s [Var],
    pub numbers: Vec<Int>,
    pub characters: Vec<Int>,
}

impl<'s> Draw<'s> {
    pub fn new(setting: &'s Setting, seed: u64) -> Draw<'s> {
        let marks = |hinted: &[i64]| hinted.iter().map(|n| Int::from(*n)).collect();
        Draw {
            sampler: Sampler::new(&setting.theory, seed),
            slots: &setting.slots[..setting.inputs],
            numbers: marks(&setting.hints.numbers),
            characters: marks(&setting.hints.characters),
        }
    }

    pub fn chance(&mut self, of: f32) -> bool {
        self.sampler.rng.f32() < of
    }

    pub fn pick<'t, T>(&mut self, from: &'t [T]) -> Option<&'t T> {
        self.sampler.rng.choice(from)
    }

    pub fn any(&mut self) -> Behavior {
        let scale = if self.chance(0.6) { Scale::Small } else { Scale::Large };
        let mut plain = self.sampler.behavior(self.slots.len(), scale);
        if self.chance(0.08) {
            let more = self.sampler.behavior(self.slots.len(), Scale::Large);
            for var in self.slots.iter().filter(|var| var.sort.is_collection()) {
                let cells =
                    plain.0[var.slot].cells().iter().chain(more.0[var.slot].cells()).take(LONGEST).cloned().collect();
                plain.0[var.slot] = Value::collected(&var.sort, cells);
            }
        }
        let mut input = if self.chance(0.3) { plain } else { self.repainted(&plain) };
        for var in self.slots.iter().filter(|var| var.sort.is_string()) {
            if self.chance(0.03) {
                let mut text: Vec<char> = COMMON_MARKS.chars().chain("aZ5".chars()).collect();
                self.sampler.rng.shuffle(&mut text);
                input.0[var.slot] = Value::text(&String::from_iter(text));
            }
        }
        if self.chance(0.15) { self.tamed(&input) } else { input }
    }

    fn palette(&mut self) -> Palette {
        match self.sampler.rng.usize(..12) {
            0..=3 if !self.numbers.is_empty() || !self.characters.is_empty() => Palette::Marks,
            4 | 5 if self.slots.iter().any(|var| var.sort.any(&|sort| sort.most().is_some())) => Palette::Limits,
            roll => Palette::Digits([2, 3, 2, 4, 3, 7][roll % 6]),
        }
    }

    fn number(&mut self, sort: &Sort, palette: Palette, is_signed: bool) -> Int {
        let rng = &mut self.sampler.rng;
        let beside = Int::from(rng.i64(-1..=1) * i64::from(rng.f32() < 0.75));
        let marks = if *sort == Sort::Char { &self.characters } else { &self.numbers };
        let n = match (palette, sort.least().zip(sort.most())) {
            (Palette::Marks, _) if !marks.is_empty() && rng.f32() < 0.8 => {
                let times = if *sort != Sort::Char && rng.f32() < 0.15 { rng.i64(2..=4) } else { 1 };
                marks[rng.usize(..marks.len())].times(&times.into()).plus(&beside)
            }
            _ if *sort == Sort::Char => {
                let kind = CHARACTER_KINDS[rng.usize(..2 * CHARACTER_KINDS.len() - 1) / 2];
                return i64::from(u32::from(rng.choice(kind.chars().collect::<Vec<_>>()).unwrap_or(' '))).into();
            }
            (Palette::Limits, Some((least, most))) => match rng.usize(..7) {
                0 | 1 => most.minus(&rng.i64(0..=1).into()),
                2 | 3 => least.plus(&i64::from(rng.f32() < 0.3).into()),
                4 => most.quotient(&2.into()).unwrap_or(most).plus(&beside),
                _ => rng.i64(-1..=2).into(),
            },
            _ => {
                let most = if let Palette::Digits(most) = palette { most } else { 2 };
                let digits = rng.u32(1..=most).max(if rng.bool() { most - 1 } else { 1 });
                let n = rng.i64(if digits == 1 { 0 } else { 10i64.pow(digits - 1) }..10i64.pow(digits));
                // Long numbers are mostly round, as those are easier to work with.
                let n = match rng.usize(..6) {
                    0 => ROUND[ROUND.partition_point(|round| *round < n)],
                    1 | 2 if digits > 2 => n - n % 10i64.pow(digits - 2),
                    _ if digits > 4 => n - n % 1000 + n % 10,
                    _ => n,
                };
                (if is_signed && rng.f32() < 0.35 { -n } else { n }).into()
            }
        };
        if *sort == Sort::Char {
            return if n.character().is_some_and(|c| !c.is_control()) { n } else { 32.into() };
        }
        sort.clamped(if sort.admits(&n) || !n.is_negative() { n } else { n.abs() })
    }

    /// `input` with other numbers. Often they are in the same order, so that a sorted array stays sorted and a key is still found.
    pub fn repainted(&mut self, input: &Behavior) -> Behavior {
        let (palette, is_signed, keeps_order) = (self.palette(), self.chance(0.5), self.chance(0.55));
        let mut old: Vec<(Int, Sort)> = Vec::new();
        for (var, value) in self.slots.iter().zip(&input.0) {
            value.visit(&var.sort, &mut |part, sort| old.extend(part.number().map(|n| (n.clone(), sort.clone()))));
        }
        old.sort();
        old.dedup_by(|x, y| x.0 == y.0);
        let mut new: Vec<(bool, Int)> =
            old.iter().map(|(_, sort)| (*sort == Sort::Char, self.number(sort, palette, is_signed))).collect();
        new.sort();
        old.sort_by_key(|(_, sort)| *sort == Sort::Char);
        let (slots, has_arrays) = (self.slots, input.longest_array() > 0);
        let paint = |(var, value): (&Var, &Value)| {
            // A scalar beside an array may be an index.
            if self.chance(if var.sort.is_number() && has_arrays { 0.4 } else { 0.12 }) {
                return value.clone();
            }
            let mut change =
                |n: &Int, sort: &Sort| match old.iter().position(|(known, _)| known == n).filter(|_| keeps_order) {
                    Some(at) if new[at].0 == (*sort == Sort::Char) => sort.clamped(new[at].1.clone()),
                    _ => self.number(sort, palette, is_signed),
                };
            value.map_numbers(&var.sort, &mut change).fitted(&var.sort)
        };
        Behavior(slots.iter().zip(&input.0).map(paint).collect())
    }

    /// With what preconditions often ask for: no negative number, arrays of one size, or arrays in order.
    fn tamed(&mut self, input: &Behavior) -> Behavior {
        let [is_unsigned, is_level, is_sorted] = [0.4, 0.5, 0.5].map(|chance| self.chance(chance));
        let shortest = self
            .slots
            .iter()
            .zip(&input.0)
            .filter(|(var, _)| var.sort.is_array())
            .map(|(_, value)| value.cells().len())
            .min();
        let tame = |(var, value): (&Var, &Value)| {
            let mut value = value
                .map_numbers(&var.sort, &mut |n, sort| if is_unsigned { sort.clamped(n.abs()) } else { n.clone() });
            if let Some(cells) = value.cells_mut().filter(|_| var.sort.is_array()) {
                cells.truncate(shortest.filter(|_| is_level).unwrap_or(usize::MAX));
                if is_sorted {
                    cells.sort();
                }
            }
            value.fitted(&var.sort)
        };
        Behavior(self.slots.iter().zip(&input.0).map(tame).collect())
    }

    /// `input` after one change, which may be to all its numbers or all its arrays at once.
    pub fn changed(&mut self, input: &Behavior) -> Behavior {
        let (slots, count) = (self.slots, input.0.iter().map(|value| value.numbers().len()).sum::<usize>());
        match self.sampler.rng.usize(..12) {
            0 | 1 => self.repainted(input),
            2 => {
                let palette = self.palette();
                let (by, is_factor, spares_scalars) =
                    (self.number(&Sort::Int, palette, true), self.chance(0.3), self.chance(0.4));
                let moved = |(var, value): (&Var, &Value)| {
                    let stays = |sort: &Sort| *sort == Sort::Char || spares_scalars && var.sort.is_number();
                    let mut change = |n: &Int, sort: &Sort| {
                        if stays(sort) {
                            n.clone()
                        } else {
                            sort.clamped(if is_factor { n.times(&by) } else { n.plus(&by) })
                        }
                    };
                    value.map_numbers(&var.sort, &mut change).fitted(&var.sort)
                };
                Behavior(slots.iter().zip(&input.0).map(moved).collect())
            }
            3 | 4 => self.resized(input),
            5..=7 if count > 0 => {
                let (at, palette) = (self.sampler.rng.usize(..count), self.palette());
                with_number(slots, input, at, &mut |_, sort| self.number(sort, palette, true))
            }
            8 if count > 0 => {
                let (at, by) = (self.sampler.rng.usize(..count), Int::from(self.sampler.rng.i64(-3..=3)));
                with_number(slots, input, at, &mut |n, _| n.plus(&by))
            }
            _ => self.sampler.nudged(input, 0),
        }
    }

    /// With one more cell at the end of its first array of numbers, like one that is there. `None` if that is long enough.
    pub fn lengthened(&mut self, input: &Behavior) -> Option<Behavior> {
        let var = self.slots.iter().find(|var| var.sort.is_number_array() && !var.sort.is_string())?;
        let cells = Some(input.0[var.slot].cells()).filter(|cells| cells.len() < LONGEST)?;
        let by = Int::from(self.sampler.rng.i64(-2..=2));
        let model = if self.chance(0.4) { cells.last() } else { self.pick(cells) };
        let new = var.sort.cell(0).clamped(model.and_then(Value::number).map_or(by.clone(), |n| n.plus(&by)));
        Some(input.with(var.slot, Value::list(cells.iter().cloned().chain([new.into()]))))
    }

    /// With a cell more or less at the same place of each array, or of one.
    fn resized(&mut self, input: &Behavior) -> Behavior {
        let rng = &mut self.sampler.rng;
        let (grows, place, only, by) =
            (rng.bool(), rng.f32() * 1.5 - 0.2, rng.usize(..2 * self.slots.len().max(1)), Int::from(rng.i64(-2..=2)));
        let resize = |(var, value): (&Var, &Value)| {
            let mut cells = value.cells().to_vec();
            if !var.sort.is_collection() || cells.is_empty() || only < self.slots.len() && only != var.slot {
                return value.clone();
            }
            let at = ((place * cells.len() as f32) as usize).min(cells.len() - 1);
            if grows {
                cells.insert(at + 1, cells[at].map_numbers(var.sort.cell(0), &mut |n, sort| sort.clamped(n.plus(&by))));
            } else {
                cells.remove(at);
            }
            Value::collected(&var.sort, cells)
        };
        Behavior(self.slots.iter().zip(&input.0).map(resize).collect())
    }
}

/// `input` with the number at place `at` changed, counting through all its values.
pub fn with_number(slots: &[Var], input: &Behavior, at: usize, change: &mut dyn FnMut(&Int, &Sort) -> Int) -> Behavior {
    let mut places = 0..;
    let mut one =
        |n: &Int, sort: &Sort| if places.next() == Some(at) { sort.clamped(change(n, sort)) } else { n.clone() };
    Behavior(
        slots
            .iter()
            .zip(&input.0)
            .map(|(var, value)| value.map_numbers(&var.sort, &mut one).fitted(&var.sort))
            .collect(),
    )
}
