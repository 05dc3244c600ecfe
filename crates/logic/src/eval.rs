//! The meaning of a term on a behavior. Z3's models and the exports are checked against this.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::limits::{CALL_DEPTH, EVALUATION_STEPS};
use crate::op::Meaning;
use crate::term::Kind;
use crate::{Behavior, Binder, Binding, Def, Domain, Int, Name, Op, Place, Quantifier, Term, Value};

/// Room that one call needs on the stack for a body of the deepest nesting, and how much is added when it runs short.
const STACK_RESERVE: usize = 256 << 10;
const STACK_SEGMENT: usize = 4 << 20;

/// Why a term has no verdict on a behavior.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Halt {
    #[error("it reads a variable that has no value")]
    Unset,
    #[error("{}evaluating this takes more than {EVALUATION_STEPS} steps", at(.0))]
    Steps(Option<Place>),
    #[error("{}`{name}` does not end within {EVALUATION_STEPS} steps and {CALL_DEPTH} nested calls", at(.place))]
    Recursion { name: Name, place: Option<Place> },
}

fn at(place: &Option<Place>) -> String {
    place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default()
}

impl Term {
    /// Its value, or `None` where it is undefined. A formula is never undefined.
    pub fn evaluate(&self, behavior: &Behavior) -> Result<Option<Value>, Halt> {
        self.evaluate_with(&behavior.0, &[], EVALUATION_STEPS)
    }

    /// `evaluate`, with values for free locals, in at most so many `steps`.
    pub fn evaluate_with(&self, slots: &[Value], locals: &[(Name, Value)], steps: u64) -> Result<Option<Value>, Halt> {
        let mut evaluator = Evaluator::new(locals.iter().map(|(name, value)| (name, value.clone())).collect(), steps);
        let value = evaluator.value(self, slots);
        match evaluator.steps_left {
            0 => Err(evaluator.halt.unwrap_or_else(|| Halt::Steps(self.place().cloned()))),
            _ => Ok(value),
        }
    }

    /// `None` where `evaluate` halts.
    pub fn truth(&self, behavior: &Behavior) -> Option<bool> {
        self.truth_with(behavior, &[])
    }

    /// Whether it is known to be true.
    pub fn holds(&self, behavior: &Behavior) -> bool {
        self.truth(behavior) == Some(true)
    }

    /// `truth`, with values for hidden variables.
    pub fn truth_with(&self, behavior: &Behavior, locals: &[(Name, Int)]) -> Option<bool> {
        let locals = locals.iter().map(|(name, n)| (name, n.clone().into())).collect();
        let mut evaluator = Evaluator::new(locals, EVALUATION_STEPS);
        let truth = evaluator.formula(self, &behavior.0);
        (evaluator.steps_left > 0).then_some(truth)
    }

    /// The value of an integer term; `None` where it is undefined or halts.
    pub fn number(&self, behavior: &Behavior) -> Option<Int> {
        self.evaluate(behavior).ok()??.number().cloned()
    }
}

/// The values of a behavior's slots, or of a call's arguments.
type Frame<'f> = &'f [Value];

struct Evaluator<'t> {
    /// Innermost last. A `def` has no free locals, so its callers' do no harm.
    locals: Vec<(&'t Name, Value)>,
    /// At zero, every result is meaningless.
    steps_left: u64,
    halt: Option<Halt>,
    depth: usize,
    /// The results of recursive calls, by the address of the `def`.
    calls: FxHashMap<(usize, Vec<Value>), Option<Value>>,
}

impl<'t> Evaluator<'t> {
    #[inline]
    fn new(locals: Vec<(&'t Name, Value)>, steps_left: u64) -> Self {
        Evaluator { locals, steps_left, halt: None, depth: 0, calls: FxHashMap::default() }
    }

    #[inline]
    fn spend(&mut self, steps: u64) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left > 0
    }

    #[cold]
    fn stop(&mut self, halt: Halt) {
        self.halt.get_or_insert(halt);
        self.steps_left = 0;
    }

    #[inline]
    fn read<'f>(&mut self, slot: usize, frame: Frame<'f>) -> Option<&'f Value> {
        let value = frame.get(slot);
        if value.is_none() {
            self.stop(Halt::Unset);
        }
        value
    }

    #[inline]
    fn local(&self, name: &Name) -> Option<&Value> {
        let is_it = |local: &Name| Arc::ptr_eq(local, name) || **local == **name;
        self.locals.iter().rev().find(|(local, _)| is_it(local)).map(|(_, value)| value)
    }

    /// `value`, with no copy of a variable or a literal.
    #[inline]
    fn operand<'f>(&mut self, term: &'t Term, frame: Frame<'f>) -> Option<Cow<'f, Value>>
    where
        't: 'f,
    {
        match term.kind() {
            Kind::Literal(value) => Some(Cow::Borrowed(value)),
            Kind::Var(var) => self.read(var.slot, frame).map(Cow::Borrowed),
            _ => self.value(term, frame).map(Cow::Owned),
        }
    }

    fn formula(&mut self, term: &'t Term, frame: Frame) -> bool {
        self.spend(1);
        match term.kind() {
            Kind::Apply(op, operands) => match (*op, &operands[..]) {
                (Op::Compare(relation), [x, y]) if x.sort().is_number() => {
                    let Some(x) = self.number(x, frame) else { return false };
                    self.number(y, frame).is_some_and(|y| relation.holds(&x, &y))
                }
                (Op::Not, [x]) => !self.formula(x, frame),
                (Op::And, parts) => parts.iter().all(|part| self.formula(part, frame)),
                (Op::Or, parts) => parts.iter().any(|part| self.formula(part, frame)),
                (Op::Implies, [x, y]) => !self.formula(x, frame) || self.formula(y, frame),
                (Op::Iff, [x, y]) => self.formula(x, frame) == self.formula(y, frame),
                _ => matches!(self.apply(*op, operands, frame), Some(Value::Bool(true))),
            },
            Kind::Bind(binder) if binder.kind != Binding::Let => {
                let sought = binder.kind == Binding::Quantify(Quantifier::Exists);
                let is_found = self.any_member(binder, frame, |this| this.formula(&binder.body, frame) == sought);
                (is_found == Some(true)) == sought
            }
            _ => matches!(self.partial(term, frame), Some(Value::Bool(true))),
        }
    }

    /// `value` for an integer term. Reads and arithmetic are most of all evaluation, and here make no `Value`.
    #[inline]
    fn number(&mut self, term: &'t Term, frame: Frame) -> Option<Int> {
        match term.kind() {
            Kind::Literal(value) => value.number().cloned(),
            Kind::Var(var) => self.read(var.slot, frame)?.number().cloned(),
            Kind::Local(name) => self.local(name)?.number().cloned(),
            _ => self.computed_number(term, frame),
        }
    }

    fn computed_number(&mut self, term: &'t Term, frame: Frame) -> Option<Int> {
        if let Kind::Apply(op, operands) = term.kind() {
            match (*op, &operands[..]) {
                (Op::Cell, [array, index]) => {
                    let index = self.number(index, frame)?.index()?;
                    return self.operand(array, frame)?.cells().get(index)?.number().cloned();
                }
                (Op::Size, [list]) => return Some((self.operand(list, frame)?.cells().len() as i64).into()),
                (_, [x, y]) => match op.row().meaning {
                    Meaning::Arithmetic(meaning) => {
                        let (x, y) = (self.number(x, frame)?, self.number(y, frame)?);
                        // Charging by length stops repeated squaring before it fills the memory.
                        let is_small = x.small().is_some() && y.small().is_some();
                        let steps = if is_small { 1 } else { (1 + x.bits() / 64) * (1 + y.bits() / 64) };
                        return self.spend(steps).then(|| meaning(&x, &y))?;
                    }
                    Meaning::Growing(meaning, steps) => {
                        let (x, y) = (self.number(x, frame)?, self.number(y, frame)?);
                        return self.spend(steps(&x, &y).saturating_add(1)).then(|| meaning(&x, &y))?;
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        if let Value::Int(n) = self.partial(term, frame)? { Some(n) } else { None }
    }

    fn value(&mut self, term: &'t Term, frame: Frame) -> Option<Value> {
        match term.sort() {
            sort if sort.is_bool() => Some(Value::Bool(self.formula(term, frame))),
            sort if sort.is_number() => self.number(term, frame).map(Value::Int),
            _ => self.partial(term, frame),
        }
    }

    /// The forms that every sort has. A Boolean one is `None` here where `formula` makes it false.
    fn partial(&mut self, term: &'t Term, frame: Frame) -> Option<Value> {
        match term.kind() {
            Kind::Literal(value) => Some(value.clone()),
            Kind::Var(var) => self.read(var.slot, frame).cloned(),
            Kind::Local(name) => self.local(name).cloned(),
            Kind::Apply(op, operands) => self.apply(*op, operands, frame),
            Kind::Call(def, arguments) => self.call(def, arguments, frame),
            Kind::Bind(binder) => {
                let (mut cells, mut is_undefined) = (Vec::new(), false);
                self.any_member(binder, frame, |this| {
                    if binder.filter.as_ref().is_none_or(|filter| this.formula(filter, frame)) {
                        let cell = this.value(&binder.body, frame);
                        is_undefined = cell.is_none();
                        cells.extend(cell);
                    }
                    is_undefined
                })?;
                match binder.kind {
                    _ if is_undefined => None,
                    Binding::Let => cells.pop(),
                    _ => Some(Value::List(cells.into())),
                }
            }
        }
    }

    fn apply(&mut self, op: Op, operands: &'t [Term], frame: Frame) -> Option<Value> {
        match operands {
            [test, x, y] if op == Op::If => {
                let branch = if self.formula(test, frame) { x } else { y };
                self.value(branch, frame)
            }
            [x] => {
                let x = self.operand(x, frame)?;
                self.mean(op, &[&x])
            }
            [x, y] => {
                let (x, y) = (self.operand(x, frame)?, self.operand(y, frame)?);
                self.mean(op, &[&x, &y])
            }
            _ => {
                let values: Vec<Value> = operands.iter().map(|x| self.value(x, frame)).collect::<Option<_>>()?;
                self.mean(op, &values.iter().collect::<Vec<_>>())
            }
        }
    }

    #[inline]
    fn mean(&mut self, op: Op, operands: &[&Value]) -> Option<Value> {
        let steps = match (op, op.row().meaning) {
            (Op::Product, _) => (operands[0].numbers().iter().map(|n| n.bits()).sum::<u64>() / 64).saturating_pow(2),
            (Op::Flatten, _) => operands[0].cells().iter().map(|row| row.cells().len() as u64).sum(),
            (_, Meaning::Whole(_)) => operands.iter().map(|operand| operand.cells().len() as u64).sum(),
            _ => 0,
        };
        self.spend(steps.saturating_add(1)).then(|| op.meaning(operands))?
    }

    /// Binds the variable to each member in turn until `test` passes. `None` if the domain is undefined.
    #[inline]
    fn any_member(
        &mut self,
        binder: &'t Binder,
        frame: Frame,
        mut test: impl FnMut(&mut Self) -> bool,
    ) -> Option<bool> {
        let mut passes = |this: &mut Self, member: Value| {
            this.locals.push((&binder.name, member));
            let is_found = !this.spend(1) || test(this);
            this.locals.pop();
            is_found
        };
        Some(match &binder.domain {
            Domain::Range(range) => {
                let (mut at, high) = (self.number(&range.low, frame)?, self.number(&range.high, frame)?);
                let end = high.plus(&i64::from(range.inclusive).into());
                while at < end && !passes(self, at.clone().into()) {
                    at = at.plus(&1.into());
                }
                at < end
            }
            Domain::Members(list) => self.operand(list, frame)?.cells().iter().any(|cell| passes(self, cell.clone())),
            Domain::Value(value) => {
                let value = self.value(value, frame)?;
                passes(self, value)
            }
        })
    }

    fn call(&mut self, def: &'t Arc<Def>, given: &'t [Term], frame: Frame) -> Option<Value> {
        let mut arguments = Vec::with_capacity(given.len());
        for (argument, parameter) in given.iter().zip(&def.parameters) {
            let value = self.value(argument, frame)?;
            if argument.sort() != &parameter.sort && parameter.sort.has_range() && !value.is_within(&parameter.sort) {
                return None;
            }
            arguments.push(value);
        }
        let result = match def.is_recursive() {
            true => self.recursive_call(def, arguments),
            false => self.value(def.body(), &arguments),
        };
        result.filter(|result| !def.sort.has_range() || result.is_within(&def.sort))
    }

    fn recursive_call(&mut self, def: &'t Arc<Def>, arguments: Vec<Value>) -> Option<Value> {
        let cells: usize = arguments.iter().map(Value::cell_count).sum();
        let key = (Arc::as_ptr(def) as usize, arguments);
        let result = if self.depth == CALL_DEPTH || !self.spend(4 + cells as u64) {
            self.steps_left = 0;
            None
        } else if let Some(known) = self.calls.get(&key) {
            known.clone()
        } else {
            self.depth += 1;
            let result = stacker::maybe_grow(STACK_RESERVE, STACK_SEGMENT, || self.value(def.body(), &key.1));
            self.depth -= 1;
            self.calls.insert(key, result.clone());
            result
        };
        if self.steps_left == 0 {
            self.stop(Halt::Recursion { name: def.name.clone(), place: def.place.clone() });
        }
        result
    }
}
