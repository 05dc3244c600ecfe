//! Which numbers a specification treats as positions and which as cells. A rival that confuses the two is unlikely.

use logic::Op;

use super::arena::{Arena, Id, Node};

/// Bit sets, as a variable can be both.
const POSITION: u8 = 1;
const CELL: u8 = 2;

/// By slot.
#[derive(Clone)]
pub struct Roles(Vec<u8>);

impl Roles {
    pub fn of(arena: &Arena, formulas: &[Id]) -> Roles {
        let mut roles = Roles(vec![0; arena.slots.len()]);
        // The second pass reaches variables that are only compared with other variables.
        for formula in formulas.iter().chain(formulas) {
            let known = roles.clone();
            known.uses(arena, *formula, &mut |term, role| roles.assign(arena, term, role));
        }
        roles
    }

    pub fn are_confused_by(&self, arena: &Arena, formula: Id) -> bool {
        let mut is_confused = false;
        self.uses(arena, formula, &mut |term, role| {
            is_confused |= self.role(arena, term) ^ role == POSITION | CELL && role != 0 && role != POSITION | CELL
        });
        is_confused
    }

    fn role(&self, arena: &Arena, term: Id) -> u8 {
        match arena.node(term) {
            Node::Var(slot) => self.0[slot as usize],
            Node::Size(_) | Node::Index => POSITION,
            Node::Cell(..) => CELL,
            Node::Abs(x) | Node::Neg(x) | Node::Arith(Op::Mod | Op::Div, x, _) => self.role(arena, x),
            Node::Arith(_, x, y) => self.role(arena, x) | self.role(arena, y),
            _ => 0,
        }
    }

    fn assign(&mut self, arena: &Arena, term: Id, role: u8) {
        match arena.node(term) {
            Node::Var(slot) => self.0[slot as usize] |= role,
            Node::Arith(_, x, y) => [x, y].into_iter().for_each(|part| self.assign(arena, part, role)),
            _ => {}
        }
    }

    /// Each term in `id`, with the role that its place asks for.
    fn uses(&self, arena: &Arena, id: Id, see: &mut dyn FnMut(Id, u8)) {
        let parts = match arena.node(id) {
            Node::Cell(_, at) => vec![(at, POSITION)],
            Node::Span(low, high) => vec![(low, POSITION), (high, POSITION)],
            Node::Compare(_, x, y) | Node::Arith(_, x, y) => vec![(x, self.role(arena, y)), (y, self.role(arena, x))],
            Node::And(x, y) | Node::Or(x, y) | Node::Implies(x, y) | Node::Iff(x, y) | Node::Over(_, x, y) => {
                vec![(x, 0), (y, 0)]
            }
            Node::Not(x) | Node::Abs(x) | Node::Neg(x) | Node::Written(_, x) => vec![(x, 0)],
            _ => Vec::new(),
        };
        for (part, role) in parts {
            see(part, role);
            self.uses(arena, part, see);
        }
    }
}
