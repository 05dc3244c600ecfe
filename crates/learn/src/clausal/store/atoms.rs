//! The terms and ranges that a signature offers, each with its cost in bits.

use logic::{Op, Sort, Term, Theory, Var};

use super::arena::{Arena, Id, Node};

/// Past these, the costliest are left out, so that a wide signature stays quick.
const MOST_TERMS: usize = 180;
const MOST_RANGES: usize = 56;
/// The cost of a constant that the theory names. Any dearer one is a guess.
const NAMED_CONSTANT: f32 = 2.5;

/// What a term measures. Comparing a position with a cell is rarely meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Constant,
    Number,
    Position,
    Cell,
}

#[derive(Clone, Copy)]
pub struct Atom {
    pub id: Id,
    pub cost: f32,
    pub kind: Kind,
    /// Whether it can be undefined.
    pub is_partial: bool,
}

#[derive(Clone, Copy)]
pub struct Span {
    pub low: Id,
    pub high: Id,
    pub cost: f32,
}

pub struct Atoms {
    pub numbers: Vec<Atom>,
    pub arrays: Vec<Var>,
    pub flags: Vec<Var>,
    /// Once for each array name.
    pub sizes: Vec<Atom>,
    pub constants: Vec<Atom>,
    /// The cost of naming one of the arrays.
    pub array_cost: f32,
}

impl Atom {
    pub fn new(id: Id, cost: f32, kind: Kind) -> Atom {
        Atom { id, cost, kind, is_partial: kind == Kind::Cell }
    }
}

impl Atoms {
    pub fn new(arena: &mut Arena, theory: &Theory, vars: &[Var]) -> Atoms {
        let of = |test: fn(&Sort) -> bool| vars.iter().filter(|var| test(&var.sort)).cloned().collect::<Vec<Var>>();
        let (numbers, arrays) = (of(Sort::is_number), of(Sort::is_array));
        let choice = |count: usize| 0.5 * (count.max(1) as f32).log2();
        let (number_cost, array_cost) = (1.0 + choice(numbers.len()), choice(arrays.len()));
        let numbers = numbers
            .iter()
            .map(|var| Atom::new(arena.add(Node::Var(var.slot as u32)), number_cost, Kind::Number))
            .collect();
        let named = arrays.iter().filter(|array| theory.first_value(array).is_none_or(|first| first == **array));
        let sizes =
            named.map(|array| Atom::new(arena.size_of(array.slot as u32), 1.2 + array_cost, Kind::Position)).collect();
        let mut constants: Vec<Atom> = [(0, 1.4), (1, 2.8), (-1, 2.6), (2, 4.5)]
            .map(|(n, cost)| Atom::new(arena.number(n), cost, Kind::Constant))
            .into();
        let letters =
            vars.iter().any(|var| var.sort.is_text()).then_some([' ', 'a', 'z', 'A', 'Z', '0', '9'].map(Term::char));
        for constant in
            theory.constants.iter().flatten().chain(letters.iter().flatten()).filter(|c| c.sort().is_number())
        {
            let id = arena.compile(constant, None).filter(|id| constants.iter().all(|known| known.id != *id));
            constants.extend(id.map(|id| Atom::new(id, NAMED_CONSTANT, Kind::Constant)));
        }
        Atoms { numbers, arrays, flags: of(Sort::is_bool), sizes, constants, array_cost }
    }

    /// Cells at a variable or at an end, and what sums up a whole array.
    pub fn reads(&self, arena: &mut Arena) -> Vec<Atom> {
        let mut terms = Vec::new();
        for array in &self.arrays {
            let (slot, size) = (array.slot as u32, arena.size_of(array.slot as u32));
            let mut places = vec![(arena.number(0), 4.2), (arena.shifted(size, -1), 4.6), (arena.number(1), 7.0)];
            for x in &self.numbers {
                places
                    .extend([(0, 1.3), (1, 3.6), (-1, 3.6)].map(|(by, cost)| (arena.shifted(x.id, by), x.cost + cost)));
                let count = arena.opaque(&array.term().binary(Op::Count, arena.expr(x.id)));
                terms.push(Atom::new(count, 5.5 + x.cost + self.array_cost, Kind::Position));
            }
            places.extend(self.sizes.iter().filter(|other| other.id != size).map(|other| (other.id, 4.0)));
            terms.extend(
                places
                    .into_iter()
                    .map(|(at, cost)| Atom::new(arena.add(Node::Cell(slot, at)), cost + self.array_cost, Kind::Cell)),
            );
            terms.push(Atom::new(arena.opaque(&array.term().unary(Op::Sum)), 6.0 + self.array_cost, Kind::Number));
        }
        terms
    }

    /// Every term without an index, cheapest first.
    pub fn scalars(&self, arena: &mut Arena) -> Vec<Atom> {
        let plain = [&self.numbers[..], &self.sizes].concat();
        let mut terms = [&plain[..], &self.constants, &self.reads(arena)].concat();
        if self.arrays.is_empty() {
            terms.extend((3..=12).chain([100]).map(|n| Atom::new(arena.number(n), 7.5, Kind::Constant)));
        }
        for (at, x) in plain.iter().enumerate().take(12) {
            let mut derive = |id: Id, cost: f32| terms.push(Atom { id, cost: x.cost + cost, ..*x });
            let next = arena.shifted(x.id, 1);
            derive(next, 3.6);
            derive(arena.shifted(x.id, -1), 3.4);
            if x.kind == Kind::Number {
                derive(arena.add(Node::Abs(x.id)), 4.5);
                derive(arena.add(Node::Neg(x.id)), 4.5);
                derive(arena.arith(x.id, Op::Mul, x.id), 4.5);
                derive(arena.arith(next, Op::Mul, next), 8.0);
            }
            for y in &plain[..at] {
                let mixed = if x.kind == y.kind { 0.0 } else { 1.5 };
                derive(arena.arith(y.id, Op::Add, x.id), y.cost + mixed + 3.2);
                derive(arena.arith(y.id, Op::Sub, x.id), y.cost + mixed + 3.8);
                derive(arena.arith(x.id, Op::Sub, y.id), y.cost + mixed + 3.9);
                derive(arena.arith(y.id, Op::Mul, x.id), y.cost + mixed + 4.0);
                derive(arena.arith(y.id, Op::Min, x.id), y.cost + mixed + 4.6);
                derive(arena.arith(y.id, Op::Max, x.id), y.cost + mixed + 4.6);
            }
        }
        for array in self.arrays.iter().take(2) {
            let cells: Vec<(Id, f32)> =
                self.numbers.iter().take(4).map(|x| (arena.add(Node::Cell(array.slot as u32, x.id)), x.cost)).collect();
            for (at, (second, cost)) in cells.iter().enumerate() {
                let sum = |(first, first_cost): &(Id, f32)| {
                    Atom::new(
                        arena.arith(*first, Op::Add, *second),
                        first_cost + cost + self.array_cost + 4.5,
                        Kind::Cell,
                    )
                };
                terms.extend(cells[..at].iter().map(sum));
            }
        }
        terms.sort_by(|x, y| x.cost.total_cmp(&y.cost));
        terms.truncate(MOST_TERMS);
        terms
    }

    /// Ranges of indices into `array`, between its ends and `bounds`. The whole array comes first.
    pub fn spans(&self, arena: &mut Arena, array: &Var, bounds: &[Atom]) -> Vec<Span> {
        let (zero, size) = (arena.number(0), arena.size_of(array.slot as u32));
        let mut spans = vec![(zero, size, 0.3), (arena.number(1), size, 4.5), (zero, arena.shifted(size, -1), 5.0)];
        spans.push((arena.number(1), arena.shifted(size, -1), 6.0));
        for (at, x) in bounds.iter().enumerate() {
            let after = arena.shifted(x.id, 1);
            spans.extend(
                [(zero, x.id, 1.5), (x.id, size, 1.8), (after, size, 2.4), (zero, after, 3.0)]
                    .map(|(low, high, cost)| (low, high, cost + x.cost)),
            );
            for (other, y) in bounds.iter().enumerate().filter(|(other, _)| *other != at) {
                let cost = x.cost + y.cost + if other > at { 1.0 } else { 2.5 };
                spans.extend([
                    (x.id, arena.shifted(y.id, 1), cost),
                    (x.id, y.id, cost + 0.1),
                    (after, y.id, cost + 3.0),
                ]);
                spans.push((after, arena.shifted(y.id, 1), cost + 3.0));
            }
        }
        for other in self.sizes.iter().filter(|other| other.id != size) {
            spans.extend([
                (zero, other.id, 0.8),
                (other.id, size, 3.5),
                (zero, arena.shifted(other.id, -1), 5.5),
                (arena.shifted(other.id, -1), size, 6.5),
                (zero, arena.arith(size, Op::Min, other.id), 5.0),
            ]);
        }
        spans.sort_by(|x, y| x.2.total_cmp(&y.2));
        spans.into_iter().take(MOST_RANGES).map(|(low, high, cost)| Span { low, high, cost }).collect()
    }
}

/// The cost of comparing two terms, before the relation's own.
pub fn pair_cost(x: &Atom, y: &Atom) -> f32 {
    let oddness = |x: &Atom, y: &Atom| match (x.kind, y.kind) {
        (Kind::Position, Kind::Cell) => 4.0,
        (Kind::Constant, Kind::Cell) if x.cost > NAMED_CONSTANT => 2.0,
        _ => 0.0,
    };
    x.cost + y.cost + oddness(x, y) + oddness(y, x)
}
