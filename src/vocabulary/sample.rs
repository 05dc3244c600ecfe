//! Seeded random behaviors, rich in the coincidences that specifications turn on.

use fastrand::Rng;

use crate::language::{Behavior, Expr, Int, Sort, Theory, Value, Var};

#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    /// Quick to read: a few cells and one-digit numbers.
    Small,
    /// Longer arrays and larger numbers, to test what small behaviors taught.
    Large,
}

pub struct Sampler {
    pub rng: Rng,
    slots: Vec<Var>,
    /// The numbers and characters that the theory mentions.
    numbers: Vec<i64>,
    letters: Vec<i64>,
}

impl Sampler {
    pub fn new(theory: &Theory, seed: u64) -> Sampler {
        let (mut numbers, mut letters) = (Vec::new(), "aab c".chars().map(|c| c as i64).collect::<Vec<_>>());
        let (specification, defs) = (&theory.specification, theory.defs());
        let lines =
            [&theory.vocabulary, &theory.assume, &specification.requires, &specification.ensures].into_iter().flatten();
        let sides = theory.grammar.iter().flat_map(|rule| [&rule.left, &rule.right]);
        for line in lines.chain(theory.constants.iter().flatten()).chain(sides).chain(defs.iter().map(|def| &def.body))
        {
            line.visit(&mut |e| match e {
                Expr::Int(n) => numbers.extend(n.small().filter(|n| (3..1 << 40).contains(&n.unsigned_abs()))),
                Expr::Char(c) => letters.push(*c as i64),
                _ => {}
            });
        }
        Sampler { rng: Rng::with_seed(seed), slots: theory.slots(), numbers, letters }
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.rng.usize(..from.len())]
    }

    /// Values for the first `slots` slots.
    pub fn behavior(&mut self, slots: usize, scale: Scale) -> Behavior {
        let (shortest, longest, low, high) = match scale {
            Scale::Small => {
                self.pick(&[(0, 2, -1, 2), (0, 3, 0, 3), (1, 4, -3, 5), (2, 4, 0, 2), (2, 4, 1, 9), (3, 4, -9, 9)])
            }
            Scale::Large => self.pick(&[(5, 7, 0, 3), (4, 6, -9, 20), (5, 7, -30, 30), (5, 6, 0, 12)]),
        };
        let shared_size = (self.rng.f32() < 0.65).then(|| self.rng.usize(shortest..=longest));
        let (vars, mut values) = (self.slots[..slots].to_vec(), Vec::<Value>::new());
        for var in &vars {
            let first = self.slots.iter().find(|first| first.name == var.name).and_then(|first| values.get(first.slot));
            let size = first.map(|first| first.cells().len()).or(shared_size);
            values.push(match var.sort.plain() {
                Sort::Bool => Value::Bool(self.rng.bool()),
                Sort::Int => Value::int(self.scalar(var, &values, low, high)),
                _ => {
                    let size = size.unwrap_or_else(|| self.rng.usize(shortest / 2..=longest));
                    Value::array(self.cells(var, size, &values, low, high))
                }
            });
        }
        // Arrays that are declared after a scalar get their turn to be echoed by it.
        for var in &vars {
            if var.sort.is_number() && self.slots[var.slot..slots].iter().any(|later| later.sort.is_array()) {
                values[var.slot] = Value::int(self.scalar(var, &values, low, high));
            }
        }
        Behavior(values)
    }

    fn number(&mut self, var: &Var, low: i64, high: i64) -> i64 {
        if var.sort.is_text() {
            self.letters[self.rng.usize(..self.letters.len())]
        } else if !self.numbers.is_empty() && self.rng.f32() < 0.2 {
            self.numbers[self.rng.usize(..self.numbers.len())] + self.rng.i64(-1..=1)
        } else {
            self.rng.i64(low..=high)
        }
    }

    /// Often a cell, an index or another scalar, since that is where the cases of a specification lie.
    fn scalar(&mut self, var: &Var, others: &[Value], low: i64, high: i64) -> i64 {
        let alike = self.slots.iter().zip(others).filter(|(other, _)| other.sort.is_text() == var.sort.is_text());
        let seen: Vec<i64> = alike.flat_map(|(_, value)| value.numbers()).filter_map(Int::small).collect();
        let sizes: Vec<i64> =
            others.iter().filter(|v| matches!(v, Value::Array(_))).map(|v| v.cells().len() as i64).collect();
        match self.rng.usize(0..10) {
            0..=3 if !sizes.is_empty() && !var.sort.is_text() => {
                let size = self.pick(&sizes);
                if self.rng.f32() < 0.3 || size == 0 {
                    self.pick(&[-1, -1, size, size, size + 1, -2])
                } else {
                    self.rng.i64(0..size)
                }
            }
            4..=6 if !sizes.is_empty() && !seen.is_empty() => self.pick(&seen),
            7 if !seen.is_empty() => self.pick(&seen) + self.pick(&[0, 0, 0, 1, -1]),
            _ => self.number(var, low, high),
        }
    }

    fn cells(&mut self, var: &Var, size: usize, others: &[Value], low: i64, high: i64) -> Vec<i64> {
        let mut cells: Vec<i64> = (0..size).map(|_| self.number(var, low, high)).collect();
        let alike = self.slots.iter().zip(others).filter(|(other, _)| other.sort == var.sort);
        let earlier: Vec<Vec<i64>> =
            alike.map(|(_, value)| value.cells().iter().filter_map(Int::small).collect()).collect();
        if size == 0 {
            return cells;
        }
        match self.rng.usize(0..if earlier.is_empty() { 16 } else { 26 }) {
            0..=3 => cells.sort_unstable(),
            4 | 5 => cells.sort_unstable_by(|x, y| y.cmp(x)),
            6 | 7 => (0..size / 2).for_each(|at| cells[size - 1 - at] = cells[at]),
            8 => cells = vec![cells[0]; size],
            shape @ 16.. => {
                let source = &earlier[self.rng.usize(..earlier.len())];
                let from = if shape == 16 { self.rng.usize(..=source.len()) } else { 0 };
                cells.iter_mut().zip(&source[from..]).for_each(|(cell, copied)| *cell = *copied);
                match shape {
                    17 => cells.reverse(),
                    18 => cells.sort_unstable(),
                    19 => self.rng.shuffle(&mut cells),
                    _ => {}
                }
            }
            _ => return cells,
        }
        // One flaw in a pattern tells more than no pattern at all.
        if self.rng.f32() < 0.35 {
            let at = self.rng.usize(..size);
            cells[at] = self.number(var, low, high);
        }
        cells
    }

    /// `behavior` with one small change in a slot from `from` on.
    pub fn nudged(&mut self, behavior: &Behavior, from: usize) -> Behavior {
        let mut values = behavior.0.clone();
        if from >= values.len() {
            return Behavior(values);
        }
        let var = self.slots[self.rng.usize(from..values.len())].clone();
        let number = Int::from(self.scalar(&var, &values, -1, 5));
        let step = Int::from(self.pick(&[-1, 1]));
        let keeps_size =
            self.slots[..values.len()].iter().any(|other| other.name == var.name && other.slot != var.slot);
        let (kind, size) = (self.rng.usize(0..if keeps_size { 5 } else { 7 }), values[var.slot].cells().len());
        let (at, other) = (self.rng.usize(..size.max(1)), self.rng.usize(..size.max(1)));
        match &mut values[var.slot] {
            Value::Bool(b) => *b = !*b,
            Value::Int(n) => *n = if kind < 3 && !var.sort.is_text() { n.plus(&step) } else { number },
            Value::Array(cells) => match kind {
                5 => cells.insert(self.rng.usize(..=size), number),
                _ if size == 0 => {}
                0 if !var.sort.is_text() => cells[at] = cells[at].plus(&step),
                1 => cells.swap(at, other),
                2 => cells[at] = cells[other].clone(),
                6 => drop(cells.remove(at)),
                _ => cells[at] = number,
            },
        }
        Behavior(values)
    }
}
