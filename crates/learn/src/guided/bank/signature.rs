//! Clauses composed from the terms of a bare signature.

use logic::{Op, Quantifier, Relation, Term, Var};
use syntax::library;

use super::arena::{Arena, Id, Measure, Node};
use super::atoms::{Atom, Atoms, Kind, Span, pair_cost};
use super::{Clause, relation_cost};

const MOST_COST: f32 = 19.0;
const MOST_CLAUSES: usize = 60_000;
const MOST_ARRAYS: usize = 6;
/// Negating a clause that reads a cell adds only that it holds out of bounds, which is seldom what is meant.
const BY_UNDEFINED: f32 = 5.0;
const QUANTIFIERS: [(Quantifier, f32); 2] = [(Quantifier::Forall, 1.5), (Quantifier::Exists, 1.8)];

/// How far a body reads from its index, which shortens the ranges that suit it.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Here,
    Ahead,
    Behind,
}

#[derive(Clone, Copy)]
pub struct Body {
    pub id: Id,
    pub cost: f32,
    pub reach: Reach,
}

/// Clauses wait as nodes, so that only those that are kept enter the arena.
pub struct Composer<'a> {
    pub arena: &'a mut Arena,
    pub atoms: &'a Atoms,
    /// A node, its cost, and what its negation costs on top.
    made: Vec<(Node, f32, f32)>,
}

pub fn clauses(arena: &mut Arena, atoms: &Atoms) -> Vec<Clause> {
    let mut composer = Composer::new(arena, atoms);
    let scalars = atoms.scalars(composer.arena);
    composer.comparisons(&scalars);
    composer.remainders(&scalars);
    for array in atoms.arrays.iter().take(MOST_ARRAYS) {
        // An output's range is nearly free, or formulas would get it by reading out of bounds, which reads badly.
        let is_output =
            |x: &Atom| matches!(composer.arena.node(x.id), Node::Var(slot) if slot as usize >= atoms.inputs);
        let (outputs, given): (Vec<Atom>, Vec<Atom>) = atoms.numbers.iter().copied().partition(is_output);
        composer.indices(array, &given, 0.0);
        composer.indices(array, &outputs, 4.0);
        composer.bounds(array, &atoms.numbers, 0.0);
        let spans = atoms.spans(composer.arena, array, &atoms.numbers);
        let bodies = composer.bodies(array, &scalars);
        bodies.iter().for_each(|body| composer.quantify(body, &spans));
        composer.guarded_bodies(&bodies, spans[0]);
        composer.pairs_of_cells(array, &spans);
        composer.measures_of_pairs(array, spans[0]);
    }
    composer.between(&atoms.numbers, &atoms.numbers, 0.0);
    composer.whole_values();
    if atoms.arrays.is_empty() {
        composer.over_numbers();
    }
    composer.finish()
}

impl<'a> Composer<'a> {
    pub fn new(arena: &'a mut Arena, atoms: &'a Atoms) -> Self {
        Composer { arena, atoms, made: Vec::new() }
    }

    pub fn finish(mut self) -> Vec<Clause> {
        self.made.sort_by(|x, y| x.1.total_cmp(&y.1));
        self.made.truncate(MOST_CLAUSES);
        self.made
            .into_iter()
            .map(|(node, cost, extra)| Clause { node: self.arena.add(node), cost, negated: cost + extra })
            .collect()
    }

    fn push(&mut self, node: Node, cost: f32, to_negate: f32) {
        if cost <= MOST_COST {
            self.made.push((node, cost, to_negate));
        }
    }

    pub fn push_written(&mut self, formula: &Term, cost: f32) {
        let id = self.arena.written(formula);
        self.made.push((self.arena.node(id), cost, 0.3));
    }

    fn comparisons(&mut self, terms: &[Atom]) {
        for (at, costly) in terms.iter().enumerate() {
            for cheap in
                terms[..at].iter().filter(|cheap| cheap.kind != Kind::Constant || costly.kind != Kind::Constant)
            {
                // `x == y - x` is a riddle, and `x < x + y` says only `0 < y`.
                if matches!(self.arena.node(costly.id), Node::Arith(Op::Add | Op::Sub, x, y) if cheap.kind != Kind::Constant && [x, y].contains(&cheap.id))
                {
                    continue;
                }
                // Constants go on the right, and reads on the left.
                let (x, y) = if costly.kind == Kind::Constant || !costly.is_partial && cheap.kind != Kind::Constant {
                    (cheap, costly)
                } else {
                    (costly, cheap)
                };
                let is_partial = x.is_partial || y.is_partial;
                let relations =
                    if is_partial { &Relation::ALL[..] } else { &[Relation::Eq, Relation::Lt, Relation::Gt] };
                for &relation in relations {
                    let to_negate = if is_partial {
                        BY_UNDEFINED
                    } else {
                        relation_cost(relation.opposite()) - relation_cost(relation)
                    };
                    self.push(
                        Node::Compare(relation, x.id, y.id),
                        pair_cost(x, y) + relation_cost(relation),
                        to_negate,
                    );
                }
            }
        }
    }

    /// `x % k == 0`, for small constants and for variables.
    fn remainders(&mut self, terms: &[Atom]) {
        let zero = self.arena.number(0);
        for x in terms.iter().filter(|x| x.kind != Kind::Constant && x.cost < 7.0) {
            let rarity = if x.kind == Kind::Number && self.atoms.arrays.is_empty() { 0.0 } else { 2.5 };
            let mut divisors: Vec<(Id, f32)> =
                self.atoms.numbers.iter().filter(|y| y.id != x.id).map(|y| (y.id, y.cost + 4.5)).collect();
            divisors.extend(
                (2..=12)
                    .chain([100, 400])
                    .take(if rarity > 0.0 { 1 } else { usize::MAX })
                    .map(|k| (self.arena.number(k), if k == 2 { 4.5 } else { 6.0 + 0.5 * (k as f32).log2() })),
            );
            for (divisor, cost) in divisors {
                let remainder = self.arena.arith(x.id, Op::Mod, divisor);
                self.push(
                    Node::Compare(Relation::Eq, remainder, zero),
                    x.cost + cost + rarity,
                    if x.is_partial { BY_UNDEFINED } else { 0.3 },
                );
                if x.is_partial {
                    self.push(Node::Compare(Relation::Ne, remainder, zero), x.cost + cost + rarity, BY_UNDEFINED);
                }
            }
        }
    }

    /// `x <= y <= z`, with `last` as the last relation.
    fn chain(&mut self, terms: &[Id], last: Relation, cost: f32) -> Id {
        let mut chain = self.arena.compare(terms[0], Relation::Le, terms[1]);
        for at in 2..terms.len() {
            let link =
                self.arena.compare(terms[at - 1], if at + 1 == terms.len() { last } else { Relation::Le }, terms[at]);
            chain = self.arena.add(Node::And(chain, link));
        }
        // One that is nearly free would win as a guard too, where its negation reads badly.
        self.push(self.arena.node(chain), cost, if cost < 2.0 { f32::INFINITY } else { 3.0 });
        chain
    }

    /// The ranges in which an index into `array` may lie.
    pub fn indices(&mut self, array: &Var, indices: &[Atom], discount: f32) {
        let (zero, mark, size) = (self.arena.number(0), self.arena.number(-1), self.arena.size_of(array.slot as u32));
        for x in indices {
            let cost = x.cost - discount;
            self.chain(&[zero, x.id, size], Relation::Lt, cost + 3.0);
            self.chain(&[zero, x.id, size], Relation::Le, cost + if discount > 2.0 { 3.8 } else { 4.5 });
            self.chain(&[mark, x.id, size], Relation::Lt, cost + if discount > 2.0 { 3.9 } else { 7.0 });
        }
    }

    /// The guards that say that two `bounds` lie in order within `array`.
    pub fn bounds(&mut self, array: &Var, bounds: &[Atom], discount: f32) -> Vec<Id> {
        let (zero, size) = (self.arena.number(0), self.arena.size_of(array.slot as u32));
        let mut guards = Vec::new();
        for (at, x) in bounds.iter().enumerate() {
            for y in &bounds[at + 1..] {
                guards.push(self.chain(&[zero, x.id, y.id, size], Relation::Lt, x.cost + y.cost + 2.5 - discount));
                self.chain(&[zero, x.id, y.id, size], Relation::Le, x.cost + y.cost + 3.0 - discount / 4.0);
            }
        }
        guards
    }

    /// `low <= x <= high`.
    pub fn between(&mut self, inner: &[Atom], bounds: &[Atom], discount: f32) {
        for (at, low) in bounds.iter().enumerate().take(8) {
            for high in bounds[at + 1..].iter().take(8) {
                for x in inner.iter().filter(|x| x.id != low.id && x.id != high.id) {
                    let cost = x.cost + low.cost + high.cost + 1.8 - discount;
                    self.chain(&[low.id, x.id, high.id], Relation::Le, cost);
                    self.chain(&[low.id, x.id, high.id], Relation::Lt, cost + 0.7 + discount / 2.0);
                }
            }
        }
    }

    /// One comparison of the cell at the index.
    fn bodies(&mut self, array: &Var, scalars: &[Atom]) -> Vec<Body> {
        let (arena, slot, array_cost) = (&mut *self.arena, array.slot as u32, self.atoms.array_cost);
        let (index, zero, two) = (arena.add(Node::Index), arena.number(0), arena.number(2));
        let here = Atom::new(arena.add(Node::Cell(slot, index)), 0.5 + array_cost, Kind::Cell);
        let mut others: Vec<(Id, f32, Reach)> = scalars
            .iter()
            .filter(|y| y.cost < 7.0)
            .take(40)
            .map(|y| (y.id, pair_cost(&here, y), Reach::Here))
            .collect();
        others.push((index, here.cost + 5.0, Reach::Here));
        for other in self.atoms.arrays.iter().take(MOST_ARRAYS) {
            let (size, before) = (arena.size_of(other.slot as u32), arena.shifted(index, -1));
            let (last, apart) = (arena.shifted(size, -1), if other == array { 0.0 } else { 3.5 });
            let mut places = vec![
                (arena.shifted(index, 1), 1.5 + apart, Reach::Ahead),
                (arena.arith(last, Op::Sub, index), 3.5 + apart / 2.0, Reach::Here),
            ];
            places.push((arena.arith(before, Op::Div, two), 6.5 + apart, Reach::Behind));
            places.extend((other != array).then_some((before, 2.5 + apart, Reach::Behind)));
            let is_output = |var: &Var| var.slot >= self.atoms.inputs;
            let goes_right = if is_output(array) { other.slot < array.slot } else { other.slot > array.slot };
            if is_output(other) && !is_output(array) {
                continue;
            }
            places.extend(goes_right.then_some((index, 1.0, Reach::Here)));
            places.extend(
                self.atoms.numbers.iter().map(|x| (arena.arith(x.id, Op::Add, index), 4.5 + x.cost, Reach::Here)),
            );
            others.extend(places.into_iter().map(|(at, cost, reach)| {
                (arena.add(Node::Cell(other.slot as u32, at)), here.cost + cost + array_cost, reach)
            }));
        }
        let mut bodies = Vec::new();
        for (other, cost, reach) in others {
            bodies.extend(Relation::ALL.map(|relation| Body {
                id: arena.compare(here.id, relation, other),
                cost: cost + relation_cost(relation),
                reach,
            }));
        }
        let (after, parity) = (arena.shifted(index, 1), arena.arith(here.id, Op::Mod, two));
        let mut equations =
            vec![(parity, zero, 5.0, Reach::Here), (parity, arena.arith(index, Op::Mod, two), 8.5, Reach::Here)];
        equations.push((arena.add(Node::Cell(slot, after)), arena.shifted(here.id, 1), 6.0, Reach::Ahead));
        equations.extend(
            self.atoms.numbers.iter().map(|x| (arena.arith(here.id, Op::Mod, x.id), zero, 6.0 + x.cost, Reach::Here)),
        );
        for (x, y, cost, reach) in equations {
            bodies.extend([Relation::Eq, Relation::Ne].map(|relation| Body {
                id: arena.compare(x, relation, y),
                cost: here.cost + cost,
                reach,
            }));
        }
        bodies.sort_by(|x, y| x.cost.total_cmp(&y.cost));
        bodies
    }

    pub fn quantify(&mut self, body: &Body, spans: &[Span]) {
        for (at, span) in spans.iter().enumerate().filter(|(_, span)| span.cost + body.cost < MOST_COST) {
            let mut ends = vec![(span.low, span.high, 0.0)];
            match body.reach {
                Reach::Here => {}
                Reach::Ahead if at == 0 => ends[0].1 = self.arena.shifted(span.high, -1),
                Reach::Ahead => ends.push((span.low, self.arena.shifted(span.high, -1), 0.2)),
                Reach::Behind => ends[0].0 = self.arena.shifted(span.low, 1),
            }
            for (low, high, extra) in ends {
                let range = self.arena.add(Node::Span(low, high));
                for (kind, cost) in QUANTIFIERS {
                    let roundabout = if kind == Quantifier::Exists && at > 0 { 1.0 } else { 0.0 };
                    self.push(
                        Node::Over(kind, range, body.id),
                        cost + span.cost + body.cost + extra + roundabout,
                        1.5 * BY_UNDEFINED,
                    );
                }
            }
        }
    }

    /// `forall i: guard ==> body`, over the whole array.
    fn guarded_bodies(&mut self, bodies: &[Body], whole: Span) {
        let (index, two, zero) = (self.arena.add(Node::Index), self.arena.number(2), self.arena.number(0));
        let plain: Vec<(Id, f32)> = bodies
            .iter()
            .filter(|body| body.reach == Reach::Here && body.cost < 7.0)
            .take(48)
            .map(|body| (body.id, body.cost))
            .collect();
        let mut guards = plain.clone();
        guards.extend(self.atoms.numbers.iter().map(|x| (self.arena.compare(index, Relation::Ne, x.id), x.cost + 2.0)));
        let parity = self.arena.arith(index, Op::Mod, two);
        guards.extend([Relation::Eq, Relation::Ne].map(|relation| (self.arena.compare(parity, relation, zero), 5.0)));
        let range = self.arena.add(Node::Span(whole.low, whole.high));
        for (guard, guard_cost) in guards {
            for &(body, cost) in plain.iter().filter(|(body, _)| *body != guard) {
                let body = self.arena.add(Node::Implies(guard, body));
                self.push(Node::Over(Quantifier::Forall, range, body), 6.5 + guard_cost + cost, 1.0);
            }
        }
    }

    /// Two quantifiers, and a comparison of their cells.
    fn pairs_of_cells(&mut self, array: &Var, spans: &[Span]) {
        let (index, zero) = (self.arena.add(Node::Index), self.arena.number(0));
        let outer = self.arena.add(Node::Cell(array.slot as u32, index));
        for other in self.atoms.arrays.iter().take(MOST_ARRAYS) {
            let (inner, size) =
                (self.arena.add(Node::Cell(other.slot as u32, index)), self.arena.size_of(other.slot as u32));
            let mut ranges =
                vec![if other == array { (self.arena.shifted(index, 1), size, 3.0) } else { (zero, size, 3.0) }];
            ranges.push((zero, self.arena.shifted(index, i32::from(other != array)), 5.5));
            ranges.extend(self.atoms.numbers.iter().filter(|_| other == array).map(|x| (x.id, size, 5.0 + x.cost)));
            for ((low, high, range_cost), (kind, _)) in
                ranges.into_iter().flat_map(|range| QUANTIFIERS.map(|kind| (range, kind)))
            {
                for relation in Relation::ALL {
                    let id = self.arena.add(Node::Nested { kind, low, high, relation, outer, inner, measure: None });
                    let cost = range_cost + 2.0 * self.atoms.array_cost + 1.5 * relation_cost(relation);
                    self.quantify(&Body { id, cost, reach: Reach::Here }, &spans[..spans.len().min(12)]);
                }
            }
        }
    }

    /// Two quantifiers of one kind, and the sum, difference or distance of their cells beside a number.
    fn measures_of_pairs(&mut self, array: &Var, whole: Span) {
        let (index, zero) = (self.arena.add(Node::Index), self.arena.number(0));
        let (outer, range) =
            (self.arena.add(Node::Cell(array.slot as u32, index)), self.arena.add(Node::Span(whole.low, whole.high)));
        let mut numbers: Vec<(Id, f32)> = self.atoms.numbers.iter().take(4).map(|x| (x.id, x.cost)).collect();
        numbers.push((zero, 3.0));
        for other in self.atoms.arrays.iter().take(MOST_ARRAYS).filter(|other| other.slot >= array.slot) {
            let (inner, high) =
                (self.arena.add(Node::Cell(other.slot as u32, index)), self.arena.size_of(other.slot as u32));
            let later = if other == array { self.arena.shifted(index, 1) } else { zero };
            for (measure, low) in [(Measure::Sum, later), (Measure::Difference, zero), (Measure::Distance, later)] {
                for &(x, cost) in numbers.iter().filter(|(x, _)| *x != zero || measure == Measure::Sum) {
                    for ((kind, own), relation) in
                        QUANTIFIERS.into_iter().flat_map(|kind| Relation::ALL.map(|relation| (kind, relation)))
                    {
                        let body = self.arena.add(Node::Nested {
                            kind,
                            low,
                            high,
                            relation,
                            outer,
                            inner,
                            measure: Some((measure, x)),
                        });
                        let cost = own + 6.5 + cost + 2.0 * self.atoms.array_cost + relation_cost(relation);
                        self.push(Node::Over(kind, range, body), cost, 1.5 * BY_UNDEFINED);
                    }
                }
            }
        }
    }

    /// Flags, `perm`, and the library's predicates of one or two arrays.
    fn whole_values(&mut self) {
        let atoms = self.atoms;
        atoms.flags.iter().for_each(|flag| self.push_written(&flag.term(), 2.0));
        let arrays = &atoms.arrays[..atoms.arrays.len().min(4)];
        let pairs: Vec<Vec<&Var>> =
            arrays.iter().flat_map(|x| arrays.iter().filter(move |y| x != *y).map(move |y| vec![x, y])).collect();
        for pair in pairs.iter().filter(|pair| pair[0].slot > pair[1].slot) {
            self.push_written(
                &pair[0].term().binary(Op::Perm, pair[1].term()),
                if pair[0].slot >= atoms.inputs { 11.5 } else { 7.0 },
            );
        }
        let choices: Vec<Vec<&Var>> = arrays.iter().map(|array| vec![array]).chain(pairs).collect();
        let names: Vec<Term> = self.arena.slots.iter().map(Var::term).collect();
        for def in library::array_predicates() {
            for arguments in choices.iter().filter(|arguments| arguments.len() == def.parameters.len()) {
                let call = Term::call(def, arguments.iter().map(|array| array.term()));
                self.push_written(&call.inlined().avoiding(&names), 15.0);
            }
        }
    }

    /// With no array, an index can still run up to a number: its divisors and its roots.
    fn over_numbers(&mut self) {
        let (index, zero, two) = (self.arena.add(Node::Index), self.arena.number(0), self.arena.number(2));
        let square = self.arena.arith(index, Op::Mul, index);
        for x in &self.atoms.numbers {
            let remainder = self.arena.arith(x.id, Op::Mod, index);
            let mut spans = vec![Span { low: two, high: x.id, cost: 3.0 }];
            spans.extend(self.atoms.numbers.iter().map(|y| Span {
                low: zero,
                high: self.arena.shifted(y.id, 1),
                cost: 2.5 + y.cost,
            }));
            for (left, right) in [(remainder, zero), (square, x.id)] {
                for relation in [Relation::Eq, Relation::Ne] {
                    let id = self.arena.compare(left, relation, right);
                    self.quantify(&Body { id, cost: 4.5 + x.cost, reach: Reach::Here }, &spans);
                }
            }
        }
    }
}
