//! Pointers as arrays with offsets, and what a contract says of the cells behind them.

use logic::{Name, Op, Place, Sort, Term};

use super::expression::{Node, Shape};
use super::parser::Parsed;
use super::terms::{Meant, Translator, formula, int, literal};
use crate::read::Refusal;
use crate::read::tree::{Expr, Kind, State};

#[derive(Clone)]
pub struct Pointer {
    /// The name of a parameter.
    pub array: Expr,
    pub cell: Sort,
    pub cells: Cells,
}

/// The cells that a pointer, or a set of pointers, is to.
#[derive(Clone)]
pub enum Cells {
    First,
    /// The flag says that the offset is not negative.
    At(Expr, bool),
    /// From the first, up to but not including the second. The flag says that the first is not negative.
    Range(Expr, Expr, bool),
    All,
}

impl Pointer {
    pub fn name(&self) -> Name {
        if let Kind::Name(name) = self.array.kind() { name.clone() } else { Name::default() }
    }

    pub fn array_in(&self, state: State) -> Expr {
        Expr::new(Kind::At(state, self.array.clone()), self.array.place().clone())
    }

    /// Where its cells start and end, unless they are all that there are.
    pub fn range(&self) -> Option<[Expr; 2]> {
        match &self.cells {
            Cells::First => Some([0, 1].map(|n| int(n, self.array.place()))),
            Cells::At(offset, _) => Some([offset.clone(), successor(offset)]),
            Cells::Range(low, end, _) => Some([low.clone(), end.clone()]),
            Cells::All => None,
        }
    }
}

/// What the clauses of one contract have said so far.
#[derive(Default)]
pub struct Memory {
    /// For each `\valid`, its array, the end of its cells, and its place.
    pub valid: Vec<(Name, Expr, Place)>,
    /// For each `\separated`, its arrays.
    pub separated: Vec<Vec<Name>>,
    /// The arrays that are read in the first state, with the first such place.
    pub read_first: Vec<(Name, Place)>,
}

pub fn successor(x: &Expr) -> Expr {
    let place = x.place().clone();
    match (x.kind(), literal(x)) {
        (_, Some(n)) => Expr::literal(Term::integer(n.plus(&1.into())), place),
        (Kind::Apply(Op::Sub, parts), _) if literal(&parts[1]) == Some(&1.into()) => parts[0].clone(),
        _ => Expr::apply(Op::Add, [x.clone(), int(1, &place)], place),
    }
}

fn is_natural(value: &Meant) -> bool {
    let Meant::Scalar(expr, sort) = value else { return false };
    literal(expr).cloned().or(sort.least()).is_some_and(|least| !least.is_negative())
}

impl Translator<'_> {
    fn pointer(&mut self, node: &Node) -> Parsed<Pointer> {
        match self.meant(node)? {
            Meant::Pointer(pointer) => Ok(pointer),
            _ => Err(Refusal::unsupported("memory that no pointer parameter leads to", &node.place)),
        }
    }

    /// `pointer + by` or `pointer - by`, where `by` may be a range.
    pub fn moved(&mut self, pointer: &Pointer, op: Op, by: &Node) -> Parsed<Pointer> {
        let place = &by.place;
        let (offset, was_natural) = match &pointer.cells {
            Cells::First => (int(0, place), true),
            Cells::At(offset, is_natural) => (offset.clone(), *is_natural),
            _ if matches!(&by.shape, Shape::Number(n) if *n == 0.into()) => return Ok(pointer.clone()),
            _ => return Err(Refusal::unsupported("an offset to a range of pointers", place)),
        };
        let shifted = |by: Expr| match () {
            () if op == Op::Add && literal(&offset) == Some(&0.into()) => by,
            () if literal(&by) == Some(&0.into()) => offset.clone(),
            () => Expr::apply(op, [offset.clone(), by], place.clone()),
        };
        let cells = match (&by.shape, &by.parts[..]) {
            (Shape::Range, [low, high]) if op == Op::Add => {
                let (low, end) = (self.meant(low)?, successor(&self.number(high)?));
                Cells::Range(shifted(low.number(place)?), shifted(end), was_natural && is_natural(&low))
            }
            (Shape::Range, []) => Cells::All,
            _ => {
                let by = self.meant(by)?;
                Cells::At(shifted(by.number(place)?), was_natural && op == Op::Add && is_natural(&by))
            }
        };
        Ok(Pointer { cells, ..pointer.clone() })
    }

    /// The address of `a[i]`, `*p` or `a[0..n]`.
    pub fn location(&mut self, node: &Node) -> Parsed<Pointer> {
        match (&node.shape, &node.parts[..]) {
            (Shape::Apply(Op::Cell), [base, index]) => {
                self.pointer(base).and_then(|base| self.moved(&base, Op::Add, index))
            }
            _ => Err(Refusal::unsupported("memory that no pointer parameter leads to", &node.place)),
        }
    }

    pub fn read(&mut self, node: &Node) -> Parsed<Meant> {
        let pointer = self.location(node)?;
        let Cells::At(index, _) = &pointer.cells else {
            return Err(Refusal::unsupported("a range of cells as a value", &node.place));
        };
        let operands = [self.array(&pointer, self.scope.state, &node.place), index.clone()];
        Ok(Meant::Scalar(Expr::apply(Op::Cell, operands, node.place.clone()), pointer.cell))
    }

    /// The array behind `pointer`, to be read in this state.
    pub fn array(&mut self, pointer: &Pointer, state: State, place: &Place) -> Expr {
        let name = pointer.name();
        if state == State::First && self.memory.read_first.iter().all(|(known, _)| *known != name) {
            self.memory.read_first.push((name, place.clone()));
        }
        pointer.array_in(state)
    }

    /// `\valid` and `\separated` hold. What the first says of sizes is kept for a clause of its own.
    pub fn about_memory(&mut self, name: &str, node: &Node, is_demanded: bool) -> Parsed<Meant> {
        let place = &node.place;
        let pointers = node.parts.iter().map(|part| self.pointer(part)).collect::<Parsed<Vec<_>>>()?;
        let refused = |construct: &str| Err(Refusal::unsupported(format!("`{name}` {construct}"), place));
        match (name, &pointers[..]) {
            ("\\separated", _) => {
                let mut names: Vec<Name> = pointers.iter().map(Pointer::name).collect();
                names.sort();
                if names.windows(2).any(|pair| pair[0] == pair[1]) {
                    return refused("of two parts of one array");
                }
                self.memory.separated.push(names);
            }
            _ if !is_demanded => return refused("anywhere but as a conjunct of a `requires` that always applies"),
            (_, [pointer @ Pointer { cells: Cells::First | Cells::At(_, true) | Cells::Range(.., true), .. }]) => {
                self.memory.valid.extend(pointer.range().map(|[_, end]| (pointer.name(), end, place.clone())));
            }
            _ => return refused("of cells that may come before the pointer"),
        }
        Ok(formula(Expr::literal(Term::bool(true), place.clone())))
    }
}
