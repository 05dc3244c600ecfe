//! Arithmetic over the inputs, cheapest first, with one term for each meaning.

use logic::{Behavior, Op, Var};
use rustc_hash::FxHashSet;

use super::arena::{Arena, Id, Node};
use super::atoms::Atoms;
use super::column::Column;
use super::sheet::Sheet;

const OPERATORS: [(Op, usize); 7] =
    [(Op::Add, 2), (Op::Sub, 2), (Op::Mul, 3), (Op::Min, 3), (Op::Max, 3), (Op::Div, 3), (Op::Mod, 3)];
const MOST_TERMS: usize = 9_000;
const MOST_POSITIONS: usize = 900;
/// The cheapest terms also meet the constants that are too rare to be leaves.
const MEET_CONSTANTS: usize = 40;

/// A term and its cost in whole bits.
pub type Priced = (Id, usize);

/// Terms that a number may equal. Two terms mean the same if they agree at 64 `points`.
pub fn for_number(arena: &mut Arena, atoms: &Atoms, points: &[(&Behavior, i32)]) -> Vec<Priced> {
    let leaves = leaves(arena, atoms);
    grown(arena, leaves, &OPERATORS, MOST_TERMS, points)
}

/// Terms that the cell of `output` at the index may equal.
pub fn for_cell(arena: &mut Arena, atoms: &Atoms, output: &Var, points: &[(&Behavior, i32)]) -> Vec<Priced> {
    let index = arena.add(Node::Index);
    let mut parts = vec![(index, 0), (arena.number(1), 1), (arena.number(2), 3)];
    parts.extend(atoms.numbers.iter().chain(&atoms.sizes).map(|term| (term.id, 1)));
    let steps = [(Op::Add, 2), (Op::Sub, 2), (Op::Mod, 2), (Op::Mul, 4), (Op::Div, 4)];
    let mut positions = grown(arena, parts, &steps, MOST_POSITIONS, points);
    positions.retain(|(position, _)| arena.has_index(*position));
    let mut all = leaves(arena, atoms);
    let before = arena.shifted(index, -1);
    all.extend([(index, 3), (arena.add(Node::Cell(output.slot as u32, before)), 4)]);
    for array in &atoms.arrays {
        all.extend(
            positions.iter().map(|(position, cost)| (arena.add(Node::Cell(array.slot as u32, *position)), cost + 1)),
        );
    }
    grown(arena, all, &OPERATORS, MOST_TERMS, points)
}

fn leaves(arena: &mut Arena, atoms: &Atoms) -> Vec<Priced> {
    let named = atoms.numbers.iter().map(|term| (term.id, 2)).chain(atoms.sizes.iter().map(|term| (term.id, 3)));
    let mut constants: Vec<Priced> = atoms.constants.iter().map(|term| (term.id, 3)).collect();
    constants.extend([3, 4].map(|n| (arena.number(n), 5)));
    named.chain(constants).chain(atoms.reads(arena).iter().map(|term| (term.id, term.cost.ceil() as usize))).collect()
}

struct Grower<'a> {
    arena: &'a mut Arena,
    by_cost: Vec<Vec<(Id, Column)>>,
    seen: FxHashSet<u64>,
    rows: usize,
    /// Positions get no `abs` or minus sign, and only plain divisors.
    is_position: bool,
}

impl Grower<'_> {
    fn offer(&mut self, node: Node, column: Column, cost: usize) {
        if column.defined != 0 && self.seen.insert(column.fingerprint(self.rows)) {
            self.by_cost.resize(self.by_cost.len().max(cost + 1), Vec::new());
            self.by_cost[cost].push((self.arena.add(node), column));
        }
    }

    fn join(&mut self, (x, left): &(Id, Column), operator: Op, (y, right): &(Id, Column), cost: usize) {
        let is_number = |id: &Id| matches!(self.arena.node(*id), Node::Number(_));
        let node = match operator {
            _ if is_number(x) && is_number(y) => return,
            Op::Add if x == y && !self.is_position => return,
            Op::Add | Op::Sub if matches!(self.arena.node(*y), Node::Neg(_)) => return,
            Op::Add | Op::Sub if [x, y].iter().any(|id| matches!(self.arena.node(**id), Node::Number(..0))) => {
                return;
            }
            Op::Div | Op::Mod if self.is_position && matches!(self.arena.node(*y), Node::Arith(..)) => return,
            Op::Mul if is_number(y) => Node::Arith(operator, *y, *x),
            Op::Add | Op::Min | Op::Max if is_number(x) => Node::Arith(operator, *y, *x),
            _ => Node::Arith(operator, *x, *y),
        };
        self.offer(node, left.arith(operator, right, self.rows), cost);
    }

    fn costing(&self, cost: usize) -> Vec<(Id, Column)> {
        self.by_cost.get(cost).cloned().unwrap_or_default()
    }

    fn combine(&mut self, operator: Op, budget: usize, cost: usize, most: usize) {
        let commutes = !matches!(operator, Op::Sub | Op::Div | Op::Mod);
        for left_cost in (0..=budget).filter(|left| !commutes || 2 * left <= budget) {
            let (lefts, rights) = (self.costing(left_cost), self.costing(budget - left_cost));
            for (at, left) in lefts.iter().enumerate() {
                for right in &rights[if commutes && 2 * left_cost == budget { at } else { 0 }..] {
                    if self.seen.len() >= most {
                        return;
                    }
                    self.join(left, operator, right, cost);
                }
            }
        }
    }
}

fn grown(
    arena: &mut Arena,
    leaves: Vec<Priced>,
    operators: &[(Op, usize)],
    most: usize,
    points: &[(&Behavior, i32)],
) -> Vec<Priced> {
    let mut sheet = Sheet::at_points(arena, points);
    let columns: Vec<Column> = leaves.iter().map(|(leaf, _)| *sheet.column(*leaf)).collect();
    let is_position = operators.len() < OPERATORS.len();
    let mut grower = Grower { arena, by_cost: Vec::new(), seen: FxHashSet::default(), rows: points.len(), is_position };
    for cost in 0..24 {
        for ((leaf, _), column) in leaves.iter().zip(&columns).filter(|((_, own), _)| *own == cost) {
            grower.offer(grower.arena.node(*leaf), *column, cost);
        }
        if !is_position && cost >= 3 && grower.seen.len() < most {
            for (id, column) in grower.costing(cost - 3) {
                if !matches!(grower.arena.node(id), Node::Number(_)) {
                    grower.offer(Node::Abs(id), column.map(i32::wrapping_abs), cost);
                    grower.offer(Node::Neg(id), column.map(i32::wrapping_neg), cost);
                }
            }
        }
        for &(operator, own) in operators.iter().filter(|(_, own)| *own <= cost) {
            grower.combine(operator, cost - own, cost, most);
        }
    }
    let priced = |grower: &Grower| -> Vec<((Id, Column), usize)> {
        grower
            .by_cost
            .iter()
            .enumerate()
            .flat_map(|(cost, terms)| terms.iter().map(move |term| (*term, cost)))
            .take(MEET_CONSTANTS)
            .collect()
    };
    for (term, cost) in priced(&grower).into_iter().filter(|_| !is_position) {
        for k in (3..=12).chain([100]) {
            let constant = (grower.arena.number(k), Column::constant(k));
            for operator in [Op::Mul, Op::Div, Op::Mod] {
                grower.join(&term, operator, &constant, cost + 7);
            }
        }
    }
    grower.by_cost.iter().enumerate().flat_map(|(cost, terms)| terms.iter().map(move |(id, _)| (*id, cost))).collect()
}
