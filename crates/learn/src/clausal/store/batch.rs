//! Evaluating nodes on 64 behaviors at once.
//!
//! A node under a quantifier has one lane for each value of the index, from -1 to the longest array's size. The
//! two outer lanes stand for everything beyond them. A quantifier is then a few word operations for each lane.

use logic::{Behavior, Quantifier, Relation, Value};
use rustc_hash::FxHashMap;

use super::arena::{Arena, Id, Node};
use super::column::{Column, Order, narrowed};
use super::mask::Mask;

/// With no array to set the number of lanes, the numbers do, up to here.
const MOST_NUMBER_LANES: usize = 64;

pub struct BatchEvaluator<'a> {
    arena: &'a Arena,
    rows: Vec<&'a Behavior>,
    /// The value of the index, by lane.
    lanes: Vec<Column>,
    /// By node, one more than where its lanes start in `columns` or `words`.
    places: Vec<u32>,
    columns: Vec<Column>,
    words: Vec<u64>,
    pairs: FxHashMap<(Id, Id), usize>,
    orders: Vec<Order>,
}

/// The truth of each of `formulas` on `rows`. Only the words from `first_word` on are written.
pub fn fill<const WORDS: usize>(
    arena: &Arena,
    rows: &[Behavior],
    formulas: &[Id],
    first_word: usize,
    truths: &mut [Mask<WORDS>],
) {
    let mut batch = BatchEvaluator::at_points(arena, &[]);
    for (word, chunk) in rows.chunks(64).enumerate().skip(first_word) {
        batch.load(chunk);
        let used = !0 >> (64 - chunk.len());
        for (truth, formula) in truths.iter_mut().zip(formulas) {
            truth.0[word] = batch.truth(*formula) & used;
        }
    }
}

pub fn truths<const WORDS: usize>(arena: &Arena, rows: &[Behavior], formulas: &[Id]) -> Vec<Mask<WORDS>> {
    let mut truths = vec![Mask::NONE; formulas.len()];
    fill(arena, rows, formulas, 0, &mut truths);
    truths
}

impl<'a> BatchEvaluator<'a> {
    /// A batch with a single lane, in which each row has its own value of the index. It cannot quantify.
    pub fn at_points(arena: &'a Arena, points: &[(&'a Behavior, i32)]) -> BatchEvaluator<'a> {
        let (columns, words, pairs, orders) = Default::default();
        let lanes = vec![Column::of(points.len(), |row| Some(points[row].1))];
        let rows = points.iter().map(|(behavior, _)| *behavior).collect();
        BatchEvaluator { arena, rows, lanes, places: vec![0; arena.size()], columns, words, pairs, orders }
    }

    fn load(&mut self, rows: &'a [Behavior]) {
        let extent = if self.arena.slots.iter().any(|var| var.sort.is_array()) {
            rows.iter().map(Behavior::longest_array).max().unwrap_or(0)
        } else {
            let numbers = rows.iter().flat_map(|row| &row.0).flat_map(Value::numbers);
            numbers.map(|n| narrowed(n).max(0) as usize + 1).max().unwrap_or(0).min(MOST_NUMBER_LANES)
        };
        self.lanes = (-1..=extent as i32).map(Column::constant).collect();
        self.rows = rows.iter().collect();
        self.places.fill(0);
        self.columns.clear();
        self.words.clear();
        self.pairs.clear();
        self.orders.clear();
    }

    pub fn truth(&mut self, formula: Id) -> u64 {
        let (at, _) = self.formula(formula);
        self.words[at]
    }

    fn width(&self, id: Id) -> usize {
        if self.arena.has_index(id) { self.lanes.len() } else { 1 }
    }

    /// Where the lanes of a node start, and the step from one to the next: 0 if it is the same in all.
    fn place(&self, id: Id) -> Option<(usize, usize)> {
        (self.places[id as usize] as usize).checked_sub(1).map(|at| (at, self.arena.has_index(id).into()))
    }

    fn term(&mut self, id: Id) -> (usize, usize) {
        if let Some(place) = self.place(id) {
            return place;
        }
        let node = self.arena.node(id);
        let ((x, x_step), (y, y_step)) = match node {
            Node::Cell(_, x) | Node::Abs(x) | Node::Neg(x) => (self.term(x), (0, 0)),
            Node::Arith(_, x, y) => (self.term(x), self.term(y)),
            _ => Default::default(),
        };
        let (start, rows) = (self.columns.len(), self.rows.len());
        for lane in 0..self.width(id) {
            let (x, y) = (x + lane * x_step, y + lane * y_step);
            let value = |row: usize, slot: u32| self.rows[row].0.get(slot as usize);
            let column = match node {
                Node::Number(n) => Column::constant(n),
                Node::Index => self.lanes[lane],
                Node::Var(slot) => Column::of(rows, |row| value(row, slot)?.number().map(narrowed)),
                Node::Size(slot) => Column::of(rows, |row| Some(value(row, slot)?.cells().len() as i32)),
                Node::Cell(slot, _) => Column::of(rows, |row| {
                    value(row, slot)?
                        .cells()
                        .get(usize::try_from(self.columns[x].get(row)?).ok()?)?
                        .number()
                        .map(narrowed)
                }),
                Node::Arith(operator, ..) => self.columns[x].arith(operator, &self.columns[y], rows),
                Node::Abs(_) => self.columns[x].map(i32::wrapping_abs),
                Node::Neg(_) => self.columns[x].map(i32::wrapping_neg),
                Node::Opaque(text) => {
                    Column::of(rows, |row| self.arena.text(text).number(self.rows[row]).as_ref().map(narrowed))
                }
                _ => unreachable!("only terms are computed as numbers"),
            };
            self.columns.push(column);
        }
        self.places[id as usize] = start as u32 + 1;
        (start, self.arena.has_index(id).into())
    }

    fn formula(&mut self, id: Id) -> (usize, usize) {
        if let Some(place) = self.place(id) {
            return place;
        }
        let width = self.width(id);
        match self.arena.node(id) {
            Node::Compare(relation, x, y) => {
                let at = self.ordered(x, y, width);
                self.words.extend(self.orders[at..at + width].iter().map(|order| order.meets(relation)));
            }
            Node::Not(x) => self.connect(x, x, width, |x, _| !x),
            Node::Written(_, x) => self.connect(x, x, width, |x, _| x),
            Node::And(x, y) => self.connect(x, y, width, |x, y| x & y),
            Node::Or(x, y) => self.connect(x, y, width, |x, y| x | y),
            Node::Implies(x, y) => self.connect(x, y, width, |x, y| !x | y),
            Node::Iff(x, y) => self.connect(x, y, width, |x, y| !(x ^ y)),
            Node::Span(low, high) => {
                let lanes = self.span(low, high);
                self.words.extend(lanes);
            }
            Node::Over(kind, span, body) => {
                let ((span, _), (body, step)) = (self.formula(span), self.formula(body));
                let lanes = (0..self.lanes.len()).map(|lane| (self.words[span + lane], self.words[body + lane * step]));
                self.words.push(quantify(kind, lanes));
            }
            Node::Opaque(text) => {
                let holds = |word, (row, behavior): (usize, &&Behavior)| {
                    word | u64::from(self.arena.text(text).holds(behavior)) << row
                };
                self.words.push(self.rows.iter().enumerate().fold(0, holds));
            }
            _ => unreachable!("only formulas are computed as truths"),
        }
        let start = self.words.len() - width;
        self.places[id as usize] = start as u32 + 1;
        (start, self.arena.has_index(id).into())
    }

    fn connect(&mut self, x: Id, y: Id, width: usize, join: impl Fn(u64, u64) -> u64) {
        let ((x, x_step), (y, y_step)) = (self.formula(x), self.formula(y));
        for lane in 0..width {
            self.words.push(join(self.words[x + lane * x_step], self.words[y + lane * y_step]));
        }
    }

    /// One comparison of two terms serves all six relations.
    fn ordered(&mut self, x: Id, y: Id, width: usize) -> usize {
        if let Some(at) = self.pairs.get(&(x, y)) {
            return *at;
        }
        self.pairs.insert((x, y), self.orders.len());
        let ((x, x_step), (y, y_step)) = (self.term(x), self.term(y));
        self.orders
            .extend((0..width).map(|lane| self.columns[x + lane * x_step].order(&self.columns[y + lane * y_step])));
        self.orders.len() - width
    }

    fn span(&mut self, low: Id, high: Id) -> Vec<u64> {
        let ((low, _), (high, _)) = (self.term(low), self.term(high));
        let (low, high) = (&self.columns[low], &self.columns[high]);
        let (is_inhabited, last) = (low.order(high).meets(Relation::Lt), self.lanes.len() - 1);
        let within = |(lane, index): (usize, &Column)| {
            let from = if lane == last { !0 } else { low.order(index).meets(Relation::Le) };
            let until = if lane == 0 { !0 } else { index.order(high).meets(Relation::Lt) };
            is_inhabited & from & until
        };
        self.lanes.iter().enumerate().map(within).collect()
    }
}

fn quantify(kind: Quantifier, lanes: impl Iterator<Item = (u64, u64)>) -> u64 {
    match kind {
        Quantifier::Forall => lanes.fold(!0, |all, (span, body)| all & (!span | body)),
        Quantifier::Exists => lanes.fold(0, |any, (span, body)| any | span & body),
    }
}
