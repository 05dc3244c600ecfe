//! Comparisons, ranges and quantified clauses, each with a cost.

use logic::{Op, Quantifier, Relation, Term, Var};

use super::arena::{Arena, Id, Node};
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
        composer.indices(array, &atoms.numbers, 0.0);
        composer.bounds(array, &atoms.numbers, 0.0);
    }
    composer.between(&atoms.numbers, &atoms.numbers, 0.0);
    atoms.flags.iter().for_each(|flag| composer.push_written(&flag.term(), 2.0));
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

    pub fn quantify(&mut self, body: &Body, spans: &[Span]) {
        for (at, span) in spans.iter().enumerate().filter(|(_, span)| span.cost + body.cost < MOST_COST) {
            let mut ends = vec![(span.low, span.high, 0.0)];
            match body.reach {
                Reach::Here => {}
                Reach::Ahead if at == 0 => ends[0].1 = self.arena.shifted(span.high, -1),
                Reach::Ahead => ends.push((span.low, self.arena.shifted(span.high, -1), 0.2)),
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
}
