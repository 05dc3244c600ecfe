//! The operators that Z3 gets directly. Any other goes by its definition in the operator table.

use logic::{Op, Relation, Sort, Term, Value, Var};

use super::{Encoder, Frame, Partial};
use crate::scalars::{Number, Truth};
use crate::symbolic::{Item, Symbolic, tally};

impl Encoder {
    pub(super) fn apply(&mut self, op: Op, operands: &[Term], sort: &Sort, frame: Frame) -> Option<Partial> {
        let (values, defined) = self.operands(operands, frame)?;
        let sorts = || operands.iter().map(|operand| operand.sort().clone()).collect::<Vec<_>>();
        let is_met = match (op, &values[..]) {
            _ if !op.can_be_undefined() => Truth::Known(true),
            (Op::Cell, [array, Symbolic::Number(index)]) => {
                Truth::all([Number::of(0).compare(Relation::Le, index), index.compare(Relation::Lt, array.size()?)])
            }
            _ => {
                let named = sorts().into_iter().enumerate().map(|(slot, sort)| Var::new(slot, "operand", sort).term());
                self.formula(&op.requirement(&named.collect::<Vec<_>>()), &values)?
            }
        };
        let defined = Truth::all([defined, is_met]);
        if defined.is(false) {
            return Some((Symbolic::blank(sort), defined));
        }
        if !matches!(op, Op::Size | Op::Field(_)) {
            let weight: u64 = values.iter().map(Symbolic::weight).sum();
            self.spend(if matches!(op, Op::Sort | Op::Perm) { weight * weight } else { weight / 4 })?;
        }
        if let Some(value) = direct(op, &values, sort) {
            return Some((value, defined));
        }
        let known: Option<Vec<Value>> = values.iter().map(Symbolic::known).collect();
        if let Some(value) = known.and_then(|known| op.meaning(&known.iter().collect::<Vec<_>>())) {
            return Some((Symbolic::constant(&value), defined));
        }
        let definition = syntax::definition(op, &sorts())?;
        let (value, _) = self.under(defined.clone(), |this| this.unrolled(1, &definition, &values))?;
        Some((value, defined))
    }
}

/// The value where the operator's requirement holds; elsewhere it is arbitrary.
fn direct(op: Op, operands: &[Symbolic], sort: &Sort) -> Option<Symbolic> {
    use Symbolic::{Function, List, Number as Scalar};
    let zero = || Number::of(0);
    let or_blank = |cell: Option<Symbolic>| cell.unwrap_or_else(|| Symbolic::blank(sort));
    Some(match (op, operands) {
        (Op::Compare(relation), [Scalar(x), Scalar(y)]) => Symbolic::Truth(x.compare(relation, y)),
        (Op::Compare(relation), [x, y]) => Symbolic::Truth(x.equals(y)?.signed(relation == Relation::Eq)),
        (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Min | Op::Max, [Scalar(x), Scalar(y)]) => {
            Scalar(x.arith(op, y))
        }
        (Op::Neg, [Scalar(x)]) => Scalar(zero().arith(Op::Sub, x)),
        (Op::Abs, [Scalar(x)]) => Scalar(x.arith(Op::Max, &zero().arith(Op::Sub, x))),
        (Op::Size, [list]) => Scalar(list.size()?.clone()),
        (Op::Cell, [Function(array), Scalar(index)]) => Scalar(array.read(index)),
        (Op::Cell, [List(array), Scalar(index)]) => or_blank(array.read(index)),
        (Op::Field(at), [List(tuple)]) => tuple.read(&Number::of(at.into()))?,
        (Op::Unwrap, [List(option)]) => or_blank(option.read(&zero())),
        (Op::ArrayOf | Op::TupleOf | Op::Some, cells) => Symbolic::exactly(cells.to_vec()),
        (Op::Slice, [List(array), Scalar(low), Scalar(high)]) => array.slice(low, high),
        (Op::Concat, [List(x), List(y)]) => Symbolic::present([&x.items[..], &y.items].concat()),
        (Op::Reverse, [List(array)]) => Symbolic::present(array.items.iter().rev().cloned().collect()),
        (Op::Flatten, [List(rows)]) => {
            let mut items: Vec<Item> = Vec::new();
            for (has_row, row) in &rows.items {
                items.extend(
                    row.list()?
                        .items
                        .iter()
                        .map(|(has, cell)| (Truth::all([has_row.clone(), has.clone()]), cell.clone())),
                );
            }
            Symbolic::present(items)
        }
        (Op::Sort, [List(list)]) => list.sorted()?,
        (Op::Sum, [List(list)]) => Scalar(list.folded(Op::Add)?),
        (Op::Product, [List(list)]) => Scalar(list.folded(Op::Mul)?),
        (Op::Least | Op::Greatest, [List(list)]) => or_blank(list.extreme(op == Op::Least)),
        (Op::Count, [List(list), wanted]) => Scalar(tally(list.matches(wanted)?)),
        (Op::Member, [wanted, List(list)]) => Symbolic::Truth(Truth::any(list.matches(wanted)?)),
        (Op::Perm, [List(x), List(y)]) => Symbolic::Truth(x.is_permutation_of(y)?),
        _ => return None,
    })
}
