//! Seeded random behaviors of any sorts, rich in the coincidences that specifications turn on.

use fastrand::Rng;

use crate::{Behavior, Form, Int, Sort, Term, Theory, Value, Var};

#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    /// Quick to read: a few cells and one-digit numbers.
    Small,
    /// Longer arrays and larger numbers, to test what small behaviors taught.
    Large,
}

/// The sizes and numbers of one behavior.
#[derive(Clone, Copy)]
struct Spread {
    shortest: usize,
    longest: usize,
    low: i64,
    high: i64,
    /// The size that most collections of the behavior have, if they share one.
    shared_size: Option<usize>,
}

/// For the new parts of a nudged value.
const NEARBY: Spread = Spread { shortest: 0, longest: 2, low: -1, high: 5, shared_size: None };
/// A collection inside another is at most this long.
const LONGEST_INNER: usize = 3;

pub struct Sampler {
    pub rng: Rng,
    slots: Vec<Var>,
    /// The numbers and characters that the theory mentions.
    numbers: Vec<Int>,
    letters: Vec<char>,
}

impl Sampler {
    pub fn new(theory: &Theory, seed: u64) -> Sampler {
        let (specification, defs) = (&theory.specification, theory.defs());
        let lines =
            [&theory.vocabulary, &theory.assume, &specification.requires, &specification.ensures].into_iter().flatten();
        let sides = theory.grammar.iter().flat_map(|rule| [&rule.left, &rule.right]);
        let all = lines.chain(theory.constants.iter().flatten()).chain(sides).chain(defs.iter().map(|def| def.body()));
        Sampler::near(&theory.slots(), all, seed)
    }

    /// Often draws the constants of `terms`, and their neighbours.
    pub fn near<'t>(slots: &[Var], terms: impl IntoIterator<Item = &'t Term>, seed: u64) -> Sampler {
        let (mut numbers, mut letters) = (Vec::new(), "aab c".chars().collect::<Vec<_>>());
        let mut see = |value: &Value, sort: &Sort| match value.number() {
            Some(n) if *sort == Sort::Char => letters.extend(n.character()),
            Some(n) if n.abs() >= 3.into() && n.bits() <= 130 => numbers.push(n.clone()),
            _ => {}
        };
        for term in terms {
            term.visit(&mut |part| match part.form() {
                Form::Apply(crate::Op::Pow | crate::Op::Shl, _) if part.vars().is_empty() && part.is_closed() => {
                    part.number(&Behavior::default()).into_iter().for_each(|n| see(&n.into(), &Sort::Int))
                }
                _ => part.value().into_iter().for_each(|value| value.visit(part.sort(), &mut see)),
            });
        }
        Sampler { rng: Rng::with_seed(seed), slots: slots.to_vec(), numbers, letters }
    }

    fn pick<T: Clone>(&mut self, from: &[T]) -> T {
        from[self.rng.usize(..from.len())].clone()
    }

    /// Values for the first `slots` slots.
    pub fn behavior(&mut self, slots: usize, scale: Scale) -> Behavior {
        self.extended(&Behavior::default(), slots, scale)
    }

    /// `start`, with values for the slots after it, up to the first `slots`.
    pub fn extended(&mut self, start: &Behavior, slots: usize, scale: Scale) -> Behavior {
        let (shortest, longest, low, high) = match scale {
            Scale::Small => {
                self.pick(&[(0, 2, -1, 2), (0, 3, 0, 3), (1, 4, -3, 5), (2, 4, 0, 2), (2, 4, 1, 9), (3, 4, -9, 9)])
            }
            Scale::Large => self.pick(&[(5, 7, 0, 3), (4, 6, -9, 20), (5, 7, -30, 30), (5, 6, 0, 12)]),
        };
        let shared_size = (self.rng.f32() < 0.65).then(|| self.rng.usize(shortest..=longest));
        let spread = Spread { shortest, longest, low, high, shared_size };
        let (vars, mut values) = (self.slots[start.0.len()..slots].to_vec(), start.0.clone());
        for var in &vars {
            let kept_size = self.first_value(var).and_then(|first| values.get(first)).map(|first| first.cells().len());
            let spread = Spread { shared_size: kept_size.or(shared_size), ..spread };
            values.push(self.value(&var.sort, &values, spread));
        }
        // A scalar often copies a cell of an array, so it is drawn again once the arrays after it have values.
        for var in &vars {
            if var.sort.is_number() && self.slots[var.slot..slots].iter().any(|later| later.sort.is_collection()) {
                values[var.slot] = self.scalar(&var.sort, &values, spread).into();
            }
        }
        Behavior(values)
    }

    /// The slot whose size `var` must keep.
    fn first_value(&self, var: &Var) -> Option<usize> {
        self.slots.iter().position(|first| first.name == var.name && first.slot != var.slot && first.keeps_size())
    }

    /// `others` are the values of the first slots.
    fn value(&mut self, sort: &Sort, others: &[Value], spread: Spread) -> Value {
        match sort {
            Sort::Bool => Value::Bool(self.rng.bool()),
            Sort::Option(_) if self.rng.f32() < 0.3 => Value::list([]),
            Sort::Option(_) | Sort::Tuple(_) => {
                Value::list(sort.parts().iter().map(|part| self.value(part, others, spread)))
            }
            _ if sort.is_collection() => {
                let size = spread.shared_size.unwrap_or_else(|| self.rng.usize(spread.shortest / 2..=spread.longest));
                Value::collected(sort, self.cells(sort, size, others, spread))
            }
            _ => self.scalar(sort, others, spread).into(),
        }
    }

    fn cell(&mut self, sort: &Sort, others: &[Value], spread: Spread) -> Value {
        match sort {
            _ if sort.is_number() => self.number(sort, spread).into(),
            Sort::Tuple(parts) => Value::list(parts.iter().map(|part| self.cell(part, others, spread))),
            _ => {
                let (shortest, longest) = (spread.shortest.min(2), spread.longest.min(LONGEST_INNER));
                let shared_size =
                    spread.shared_size.map(|size| size.min(LONGEST_INNER)).filter(|_| self.rng.f32() < 0.8);
                self.value(sort, others, Spread { shortest, longest, shared_size, ..spread })
            }
        }
    }

    fn number(&mut self, sort: &Sort, spread: Spread) -> Int {
        let near = if *sort == Sort::Char {
            return (self.letters[self.rng.usize(..self.letters.len())] as i64).into();
        } else if let Some(most) = sort.most().filter(|_| self.rng.f32() < 0.12) {
            if self.rng.f32() < 0.6 { most } else { sort.least().unwrap_or(most) }
        } else if !self.numbers.is_empty() && self.rng.f32() < 0.2 {
            self.numbers[self.rng.usize(..self.numbers.len())].clone()
        } else {
            return fitted(self.rng.i64(spread.low..=spread.high).into(), sort);
        };
        fitted(near.plus(&self.rng.i64(-1..=1).into()), sort)
    }

    /// Often a cell, an index or another scalar, since that is where the cases of a specification lie.
    fn scalar(&mut self, sort: &Sort, others: &[Value], spread: Spread) -> Int {
        let is_char = *sort == Sort::Char;
        let (mut seen, mut sizes) = (Vec::new(), Vec::new());
        for (var, value) in self.slots.iter().zip(others) {
            value.visit(&var.sort, &mut |part, part_sort| {
                seen.extend(part.number().filter(|_| (*part_sort == Sort::Char) == is_char))
            });
            sizes.extend(var.sort.is_collection().then_some(value.cells().len() as i64));
        }
        let number = match self.rng.usize(0..10) {
            0..=3 if !sizes.is_empty() && !is_char => {
                let size = self.pick(&sizes);
                let is_outside = self.rng.f32() < 0.3 || size == 0;
                Int::from(if is_outside {
                    self.pick(&[-1, -1, size, size, size + 1, -2])
                } else {
                    self.rng.i64(0..size)
                })
            }
            4..=6 if !sizes.is_empty() && !seen.is_empty() => self.pick(&seen).clone(),
            7 if !seen.is_empty() => self.pick(&seen).plus(&self.pick(&[0, 0, 0, 1, -1]).into()),
            _ => return self.number(sort, spread),
        };
        fitted(number, sort)
    }

    fn cells(&mut self, sort: &Sort, size: usize, others: &[Value], spread: Spread) -> Vec<Value> {
        let mut cells: Vec<Value> = (0..size).map(|_| self.cell(sort.cell(0), others, spread)).collect();
        let is_alike = |other: &Sort| other.is_collection() && other.cell(0) == sort.cell(0);
        let earlier: Vec<&Value> =
            self.slots.iter().zip(others).filter(|(other, _)| is_alike(&other.sort)).map(|(_, value)| value).collect();
        if size == 0 {
            return cells;
        }
        match self.rng.usize(0..if earlier.is_empty() { 16 } else { 26 }) {
            0..=3 => cells.sort_unstable(),
            4 | 5 => cells.sort_unstable_by(|x, y| y.cmp(x)),
            6 | 7 => (0..size / 2).for_each(|at| cells[size - 1 - at] = cells[at].clone()),
            8 => cells = vec![cells[0].clone(); size],
            shape @ 16.. => {
                let source = self.pick(&earlier).cells();
                let from = if shape == 16 { self.rng.usize(..=source.len()) } else { 0 };
                cells.iter_mut().zip(&source[from..]).for_each(|(cell, copied)| *cell = copied.clone());
                match shape {
                    17 => cells.reverse(),
                    18 => cells.sort_unstable(),
                    19 => self.rng.shuffle(&mut cells),
                    _ => {}
                }
            }
            _ => return cells,
        }
        // An array that is sorted or constant but for one cell is nearer to a boundary than a random one is.
        if self.rng.f32() < 0.35 {
            let at = self.rng.usize(..size);
            cells[at] = self.cell(sort.cell(0), others, spread);
        }
        cells
    }

    /// `behavior` with one small change in a slot from `from` on.
    pub fn nudged(&mut self, behavior: &Behavior, from: usize) -> Behavior {
        if from >= behavior.0.len() {
            return behavior.clone();
        }
        let var = self.slots[self.rng.usize(from..behavior.0.len())].clone();
        let keeps_size = self.first_value(&var).is_some_and(|other| other < behavior.0.len());
        behavior.with(var.slot, self.changed(&behavior.0[var.slot], &var.sort, &behavior.0, keeps_size))
    }

    fn changed(&mut self, value: &Value, sort: &Sort, others: &[Value], keeps_size: bool) -> Value {
        let mut cells = match value {
            Value::Bool(truth) => return Value::Bool(!truth),
            Value::Int(n) if *sort != Sort::Char && self.rng.usize(0..7) < 3 => {
                return fitted(n.plus(&self.pick(&[-1, 1]).into()), sort).into();
            }
            Value::Int(_) => return self.scalar(sort, others, NEARBY).into(),
            Value::List(cells) => cells.to_vec(),
        };
        let size = cells.len();
        let (at, other) = (self.rng.usize(..size.max(1)), self.rng.usize(..size.max(1)));
        match (sort, self.rng.usize(0..if keeps_size { 5 } else { 7 })) {
            (Sort::Option(part), _) if size == 0 => cells.push(self.value(part, others, NEARBY)),
            (Sort::Option(_), 0 | 1) => cells.clear(),
            (Sort::Option(_) | Sort::Tuple(_), _) => cells[at] = self.changed(&cells[at], sort.cell(at), others, false),
            (_, 5) => cells.insert(self.rng.usize(..=size), self.value(sort.cell(0), others, NEARBY)),
            _ if size == 0 => {}
            (Sort::Array(_), 1) => cells.swap(at, other),
            (Sort::Array(_), 2) => cells[at] = cells[other].clone(),
            (_, 6) => drop(cells.remove(at)),
            _ => cells[at] = self.changed(&cells[at], sort.cell(0), others, false),
        }
        Value::collected(sort, cells)
    }
}

/// A negative number is mirrored where the sort has none, which keeps the values spread out.
fn fitted(n: Int, sort: &Sort) -> Int {
    sort.clamped(if sort.admits(&n) {
        n
    } else if sort.least() == Some(Int::ZERO) {
        n.abs()
    } else {
        n
    })
}
