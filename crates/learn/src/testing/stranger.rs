//! Random values for checking a result. It shares nothing with the learner's samplers, and so not their blind spots.

use fastrand::Rng;
use logic::{Behavior, Int, Sort, Value, Var};

const RANGES: [(i64, i64); 8] = [(0, 1), (-1, 2), (0, 4), (-5, 9), (1, 30), (-60, 130), (0, 1200), (-9000, 70_000)];
const ALPHABETS: [&str; 5] = ["ab", "aAzZ", "09a /:", "aeiobc ,.", "@[`{_-\u{e9}5Qq"];

pub struct Stranger {
    rng: Rng,
    range: (i64, i64),
    alphabet: Vec<char>,
    size: usize,
}

impl Stranger {
    pub fn new(seed: u64) -> Stranger {
        Stranger { rng: Rng::with_seed(seed), range: RANGES[0], alphabet: Vec::new(), size: 0 }
    }

    pub fn behavior(&mut self, slots: &[Var]) -> Behavior {
        self.range = RANGES[self.rng.usize(..RANGES.len()).min(self.rng.usize(..2 * RANGES.len()))];
        self.alphabet = ALPHABETS[self.rng.usize(..ALPHABETS.len())].chars().collect();
        self.size = self.rng.usize(..10).min(self.rng.usize(..14));
        let mut values: Vec<Value> = Vec::new();
        for var in slots {
            let first = slots.iter().zip(&values).find(|(first, _)| first.name == var.name && first.keeps_size());
            let size = first
                .map_or(if self.rng.f32() < 0.7 { self.size } else { self.rng.usize(..6) }, |(_, first)| {
                    first.cells().len()
                });
            values.push(self.value(&var.sort, size));
        }
        Behavior(values)
    }

    fn value(&mut self, sort: &Sort, size: usize) -> Value {
        match sort {
            Sort::Bool => Value::Bool(self.rng.bool()),
            Sort::Char => Value::int(self.alphabet[self.rng.usize(..self.alphabet.len())] as i64),
            Sort::Option(_) if self.rng.bool() => Value::list([]),
            Sort::Option(_) | Sort::Tuple(_) => Value::list(sort.parts().iter().map(|part| self.value(part, size))),
            _ if sort.is_collection() => {
                let cell = |_| {
                    let inner = self.rng.usize(..4);
                    self.value(sort.cell(0), inner)
                };
                let mut cells: Vec<Value> = (0..size).map(cell).collect();
                if self.rng.f32() < 0.3 {
                    cells.sort();
                }
                Value::collected(sort, cells)
            }
            _ => {
                let (low, high) = if self.rng.f32() < 0.2 { (-1, 5) } else { self.range };
                let near = sort.most().filter(|_| self.rng.f32() < 0.15).unwrap_or(Int::ZERO);
                sort.clamped(near.plus(&self.rng.i64(low..=high).into())).into()
            }
        }
    }

    /// `behavior` with one number of a slot from `from` on moved by one, or one such slot drawn anew.
    pub fn spoiled(&mut self, slots: &[Var], behavior: &Behavior, from: usize) -> Behavior {
        let Some(var) = self.rng.choice(&slots[from..]) else { return behavior.clone() };
        let (old, count) = (&behavior.0[var.slot], behavior.0[var.slot].numbers().len());
        if count == 0 || self.rng.f32() < 0.3 {
            return behavior.with(var.slot, self.value(&var.sort, old.cells().len()));
        }
        let (at, by, mut places) = (self.rng.usize(..count), Int::from(if self.rng.bool() { 1 } else { -1 }), 0..);
        let mut moved =
            |n: &Int, sort: &Sort| if places.next() == Some(at) { sort.clamped(n.plus(&by)) } else { n.clone() };
        behavior.with(var.slot, old.map_numbers(&var.sort, &mut moved).fitted(&var.sort))
    }
}
