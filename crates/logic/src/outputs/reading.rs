//! Reading a postcondition while some of the output is unknown.

use super::{ATOM_STEPS, Hole, Known, Search};
use crate::{Binder, Binding, Domain, Form, Int, Op, Quantifier, Relation, Term, Value};

/// A value, `None` for an undefined one, or the unknown that it waits for.
type Reading = Result<Option<Value>, Hole>;

impl Search<'_> {
    /// The truth, or an unknown that it waits for.
    pub(super) fn formula(&mut self, term: &Term) -> Result<bool, Hole> {
        self.steps_left -= 1;
        match (term.form(), term.binder()) {
            (Form::Apply(Op::Not, [x]), _) => {
                let hint = self.hint.clone();
                let truth = self.formula(x);
                self.hint = hint;
                truth.map(|truth| !truth)
            }
            (Form::Apply(op @ (Op::And | Op::Or), parts), _) => {
                self.junction(op == Op::And, parts, |search, part| search.formula(part))
            }
            (Form::Apply(Op::Implies, [x, y]), _) => {
                self.junction(false, [(x, false), (y, true)], |search, (part, sign)| {
                    search.formula(part).map(|truth| truth == sign)
                })
            }
            (Form::Apply(Op::Iff, [x, y]), _) => Ok(self.formula(x)? == self.formula(y)?),
            (Form::Apply(Op::If, [test, x, y]), _) => {
                self.formula(test).and_then(|truth| self.formula(if truth { x } else { y }))
            }
            (_, Some(binder)) if !term.within(self.inputs) => self.binding(binder),
            _ => self.atom(term),
        }
    }

    /// A part that decides the whole does so even when other parts are unknown.
    fn junction<T>(
        &mut self,
        conjunctive: bool,
        parts: impl IntoIterator<Item = T>,
        read: impl Fn(&mut Self, T) -> Result<bool, Hole>,
    ) -> Result<bool, Hole> {
        let (mut result, hint) = (Ok(conjunctive), self.hint.clone());
        for part in parts {
            match read(self, part) {
                _ if self.steps_left <= 0 => return Ok(false),
                Ok(truth) if truth != conjunctive => {
                    self.hint = hint;
                    return Ok(truth);
                }
                unknown @ Err(_) if result.is_ok() => result = unknown,
                _ => {}
            }
        }
        result
    }

    fn binding(&mut self, binder: &Binder) -> Result<bool, Hole> {
        let is_universal = binder.kind == Binding::Quantify(Quantifier::Forall);
        let at = |search: &mut Self, member: Reading| {
            search.locals.push((binder.name.clone(), member?.unwrap_or(Value::Bool(false))));
            let truth = search.formula(&binder.body);
            search.locals.pop();
            truth
        };
        match &binder.domain {
            Domain::Range(range) => {
                let ends = (self.read(&range.low)?, self.read(&range.high)?);
                let (Some(low), Some(high)) = (ends.0.and_then(|end| end.small()), ends.1.and_then(|end| end.small()))
                else {
                    return Ok(is_universal);
                };
                let members = (low..high.saturating_add(range.inclusive.into())).map(|n| Ok(Some(Value::int(n))));
                self.junction(is_universal, members, at)
            }
            Domain::Members(list) => {
                let members: Vec<Reading> = match self.partly_known(list) {
                    Some((slot, known)) => {
                        let cell = |(at, cell): (usize, &Value)| {
                            if known[at] { Ok(Some(cell.clone())) } else { Err(Hole::Cell(slot, at)) }
                        };
                        self.values[slot].cells().iter().enumerate().map(cell).collect()
                    }
                    None => self.read(list)?.iter().flat_map(Value::cells).map(|cell| Ok(Some(cell.clone()))).collect(),
                };
                self.junction(is_universal, members, at)
            }
            Domain::Value(value) => self.read(value)?.map_or(Ok(false), |value| at(self, Ok(Some(value)))),
        }
    }

    /// For an output whose size is known: its slot, and which of its cells are.
    fn partly_known(&self, term: &Term) -> Option<(usize, &[bool])> {
        let slot = term.var()?.slot;
        if let Known::Cells(known) = self.known.get(slot.checked_sub(self.inputs)?)? {
            Some((slot, known))
        } else {
            None
        }
    }

    fn atom(&mut self, term: &Term) -> Result<bool, Hole> {
        let hole = match self.read(term) {
            Ok(truth) => return Ok(truth == Some(Value::Bool(true))),
            Err(hole) => hole,
        };
        let Form::Apply(op @ (Op::Compare(_) | Op::Perm), [x, y]) = term.form() else { return Err(hole) };
        let (open, given) = match (self.read(x), self.read(y)) {
            (Ok(None), _) | (_, Ok(None)) => return Ok(false),
            (Err(_), Ok(Some(value))) => (x, value),
            (Ok(Some(value)), Err(_)) => (y, value),
            _ => return Err(hole),
        };
        let reordered = match op {
            Op::Perm => Some(open),
            Op::Compare(Relation::Eq) => open.operands(Op::ToMultiset).map(|array| &array[0]),
            _ => return Err(hole),
        };
        match reordered.map(|array| (array, self.partly_known(array))) {
            Some((_, Some((slot, known)))) => {
                let (cells, mut unused) = (self.values[slot].cells(), given.cells().to_vec());
                let mut take =
                    |cell: &Value| unused.iter().position(|other| other == cell).map(|at| unused.swap_remove(at));
                let fits = cells.iter().zip(known).all(|(cell, is_known)| !is_known || take(cell).is_some());
                return if fits && cells.len() == given.cells().len() { Err(hole) } else { Ok(false) };
            }
            _ if self.hint.is_some() => {}
            Some((array, None)) => self.hint = self.undone(&array.size(), Value::int(given.cells().len() as i64)),
            None => self.hint = self.undone(open, given),
        }
        Err(hole)
    }

    pub(super) fn read(&mut self, term: &Term) -> Reading {
        match self.first_hole(term) {
            Some(hole) => Err(hole),
            None => {
                let value = term.evaluate_with(&self.values, &self.locals, ATOM_STEPS);
                self.steps_left -= if value.is_err() { ATOM_STEPS as i64 / 8 } else { 0 };
                Ok(value.ok().flatten())
            }
        }
    }

    /// An unknown that evaluating `term` would read.
    fn first_hole(&mut self, term: &Term) -> Option<Hole> {
        match term.form() {
            Form::Var(var) => self.hole_in(var.slot),
            Form::Apply(Op::Size, [list]) if self.partly_known(list).is_some() => None,
            // Whether an option or a collection is empty follows from its size.
            Form::Apply(Op::Compare(_), [list, empty])
                if self.partly_known(list).is_some() && empty.value().is_some_and(|value| value.cells().is_empty()) =>
            {
                None
            }
            Form::Apply(Op::Cell | Op::Field(_) | Op::Unwrap, [list, ..]) if self.partly_known(list).is_some() => {
                self.part(term).unwrap_or_else(Some)
            }
            Form::Quantified(_) | Form::Bind(_) => term.vars().into_iter().find_map(|var| self.hole_in(var.slot)),
            Form::Apply(_, parts) | Form::Call(_, parts) => parts.iter().find_map(|part| self.first_hole(part)),
            _ => None,
        }
    }

    /// The cell that a read of a partly known output is about, if that cell is unknown.
    fn part(&mut self, read: &Term) -> Result<Option<Hole>, Hole> {
        let (list, at) = match read.form() {
            Form::Apply(Op::Cell, [list, index]) => (list, self.read(index)?.and_then(|at| at.number()?.index())),
            Form::Apply(Op::Field(at), [list]) => (list, Some(usize::from(at))),
            Form::Apply(Op::Unwrap, [list]) => (list, Some(0)),
            _ => return Ok(None),
        };
        let cell = self.partly_known(list).zip(at).filter(|((_, known), at)| known.get(*at) == Some(&false));
        Ok(cell.map(|((slot, _), at)| Hole::Cell(slot, at)))
    }

    /// The unknown and the value that make `term` equal `value`, where its operators can be undone.
    pub(super) fn undone(&mut self, term: &Term, value: Value) -> Option<(Hole, Value)> {
        match term.form() {
            Form::Var(var) => Some((Hole::Whole(var.slot), value)),
            Form::Apply(Op::Size, [list]) => Some((Hole::Size(list.var()?.slot), value)),
            Form::Apply(Op::Cell | Op::Field(_) | Op::Unwrap, _) => Some((self.part(term).ok()??, value)),
            Form::Apply(Op::Neg, [x]) => self.undone(x, value.number()?.negated().into()),
            Form::Apply(Op::Reverse, [x]) => self.undone(x, Op::Reverse.meaning(&[&value])?),
            // Of the arrays with these members, the sorted one will do.
            Form::Apply(Op::Sort | Op::ToSet | Op::ToMultiset, [x]) => self.undone(x, value),
            Form::Apply(op, [x, y]) => {
                let (open, known, is_left) = match (self.read(x), self.read(y)) {
                    (Err(_), Ok(known)) => (x, known?, true),
                    (Ok(known), Err(_)) => (y, known?, false),
                    _ => return None,
                };
                let value = match (op, is_left) {
                    (Op::Add, _) => Op::Sub.meaning(&[&value, &known]),
                    (Op::Sub, true) => Op::Add.meaning(&[&value, &known]),
                    (Op::Sub, false) => Op::Sub.meaning(&[&known, &value]),
                    (Op::Mul, _) => Op::Div.meaning(&[&value, &known]),
                    (Op::Shl, true) => Op::Shr.meaning(&[&value, &known]),
                    (Op::Merge | Op::Union, _) => Op::Difference.meaning(&[&value, &known]),
                    _ => None,
                };
                self.undone(open, value?)
            }
            _ => None,
        }
    }

    /// Whether `formula` has a line that is a plain equation for `hole`, so that only the hinted value can do.
    pub(super) fn is_forced(&mut self, formula: &Term, hole: Hole) -> bool {
        let is_hole = |side: &Term| side.var().is_some_and(|var| hole == Hole::Whole(var.slot));
        formula
            .conjuncts()
            .iter()
            .filter_map(|line| line.operands(Op::Compare(Relation::Eq)))
            .any(|sides| is_hole(&sides[0]) && !sides[0].sort().is_scalar() && self.read(&sides[1]).is_ok())
    }

    pub(super) fn number_of(&mut self, term: &Term) -> Option<Int> {
        self.read(term).ok()??.number().cloned()
    }
}
