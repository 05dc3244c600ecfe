//! Terms with the types that their language gives them, and the operators that mean the same in every language.

use logic::limits::{SORT_NESTING, TUPLE_PARTS};
use logic::{Op, Relation, Sort, Term};
use syntax::Mistake;

/// A sort, and what a language knows of a value beyond its sort.
#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    /// It may be narrower than the term's own, as after a cast.
    pub sort: Sort,
    /// The numbers in it are bit-vectors of this width, whose arithmetic wraps.
    pub bits: Option<u8>,
    /// How many levels down its deepest reference is: 1 for Dafny's `array<int>`, 2 for `seq<array<int>>`, else 0.
    pub reference_depth: usize,
}

impl From<Sort> for Type {
    fn from(sort: Sort) -> Type {
        Type { sort, bits: None, reference_depth: 0 }
    }
}

impl Type {
    /// The type of a cell, a member or a key of a value of this type.
    pub fn member(&self) -> Type {
        let cell = self.sort.cell(0);
        let sort = if matches!(self.sort, Sort::Map(_)) { cell.cell(0) } else { cell }.clone();
        Type { sort, bits: self.bits, reference_depth: self.reference_depth.saturating_sub(1) }
    }
}

#[derive(Clone, Debug)]
pub struct Typed {
    pub term: Term,
    pub ty: Type,
}

impl From<Term> for Typed {
    fn from(term: Term) -> Typed {
        Typed { ty: term.sort().clone().into(), term }
    }
}

impl Typed {
    /// The term, if it can stand where `expected` is wanted. Any number can stand for any other.
    pub fn of_sort(&self, expected: &Sort) -> Result<Term, Mistake> {
        let found = self.term.sort();
        match found.join(expected).is_some_and(|joined| joined.plain() == expected.refined(found).plain()) {
            true => Ok(self.term.refined(expected)),
            false => Err(Mistake::Sort { expected: expected.clone(), found: found.clone() }),
        }
    }

    /// What `in` looks through: the collection itself, or the keys of a map.
    pub fn members(&self) -> Result<Term, Mistake> {
        match self.term.sort() {
            Sort::Map(_) => Ok(self.term.unary(Op::Keys)),
            sort if sort.is_collection() => Ok(self.term.clone()),
            sort => Err(Mistake::NotACollection(sort.clone())),
        }
    }
}

/// `op`, or the operator that is written like it and takes these operands.
///
/// So `Add` also joins arrays, sets and multisets, `Sub` and `Mul` work on sets and multisets, `Compare` orders them by
/// inclusion, and `Cell`, `Update` and `Member` work on maps. Arithmetic is exact, and division is Euclidean.
pub fn standard(op: Op, mut operands: Vec<Typed>) -> Result<Typed, Mistake> {
    let is_unordered = |x: &Typed| matches!(x.term.sort(), Sort::Set(_) | Sort::Multiset(_));
    match (op, &mut operands[..]) {
        (Op::Compare(relation @ (Relation::Gt | Relation::Ge)), [x, y]) if is_unordered(x) => {
            std::mem::swap(x, y);
            return standard(Op::Compare(relation.mirrored()), operands);
        }
        (Op::Member, [_, collection]) => collection.term = collection.members()?,
        (Op::Some, [x]) if matches!(x.term.sort(), Sort::Option(_)) => {
            return Err(Mistake::Unsupported("an option of an option".into()));
        }
        (Op::TupleOf, parts) if parts.len() > TUPLE_PARTS => {
            return Err(Mistake::Limit { what: "parts in a tuple", limit: TUPLE_PARTS });
        }
        _ => {}
    }
    let sorts: Vec<Sort> = operands.iter().map(|operand| operand.term.sort().clone()).collect();
    let alike = Op::written(op.notation()).filter(|_| op.notation() != logic::Notation::Special);
    let found = [op].into_iter().chain(alike).find_map(|op| Some((op, op.accepts(&sorts)?)));
    let (op, sort) = found.ok_or(Mistake::Operands(sorts))?;
    if sort.depth() > SORT_NESTING {
        return Err(Mistake::Limit { what: "levels in a sort", limit: SORT_NESTING });
    }
    let ty = result_type(op, &operands, sort);
    Ok(Typed { term: Term::apply(op, operands.into_iter().map(|operand| operand.term)), ty })
}

fn result_type(op: Op, operands: &[Typed], sort: Sort) -> Type {
    let written: Vec<Sort> = operands.iter().map(|operand| operand.ty.sort.clone()).collect();
    let sort = op.accepts(&written).unwrap_or(sort);
    let carriers = match op {
        _ if sort.is_bool() => &[],
        Op::Size | Op::Count => &[],
        Op::Cell | Op::Lookup | Op::Slice | Op::Take | Op::Drop | Op::Shl | Op::Shr => &operands[..1],
        _ => operands,
    };
    let deepest = carriers.iter().map(|operand| operand.ty.reference_depth).max().unwrap_or(0);
    let reference_depth = match op {
        _ if deepest == 0 || !sort.has_collection() => 0,
        Op::Cell | Op::Lookup => deepest - 1,
        // A slice is a value, even of an array that is a reference.
        Op::Slice | Op::Take | Op::Drop if deepest == 1 => 0,
        Op::ArrayOf | Op::TupleOf | Op::Some => deepest + 1,
        _ => deepest,
    };
    Type { sort, bits: carriers.iter().find_map(|operand| operand.ty.bits), reference_depth }
}
