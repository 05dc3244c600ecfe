//! The meaning of a term on a behavior. Z3's models and the exports are checked against this.

mod frame;
mod halt;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::frame::{Frame, is_same};
pub use self::halt::Halt;
use crate::limits::{CALL_DEPTH, EVALUATION_STEPS};
use crate::op::Meaning;
use crate::term::Kind;
use crate::{Behavior, Binder, Binding, Def, Domain, Int, Name, Op, Quantifier, Relation, Sort, Term, Value};

/// Room that one call needs on the stack for a body of the deepest nesting, and how much is added when it runs short.
const STACK_RESERVE: usize = 256 << 10;
const STACK_SEGMENT: usize = 4 << 20;
/// A call with no more arguments than this keeps them on the stack.
const FEW_ARGUMENTS: usize = 4;

impl Term {
    /// Its value, or `None` where it is undefined. A formula is never undefined.
    pub fn evaluate(&self, behavior: &Behavior) -> Result<Option<Value>, Halt> {
        self.evaluate_with(&behavior.0, &[], EVALUATION_STEPS)
    }

    /// `evaluate`, with values for free locals, in at most so many `steps`.
    pub fn evaluate_with(&self, slots: &[Value], locals: &[(Name, Value)], steps: u64) -> Result<Option<Value>, Halt> {
        let mut evaluator = Evaluator::new(locals, steps);
        let value = evaluator.value(self, &Frame::of(slots));
        match evaluator.steps_left {
            0 => Err(evaluator.halt.unwrap_or_else(|| Halt::Steps(self.place().cloned()))),
            _ => Ok(value),
        }
    }

    /// `None` where `evaluate` halts.
    pub fn truth(&self, behavior: &Behavior) -> Option<bool> {
        self.truth_among(behavior, &[])
    }

    /// Whether it is known to be true.
    pub fn holds(&self, behavior: &Behavior) -> bool {
        self.truth(behavior) == Some(true)
    }

    /// `truth`, with values for hidden variables.
    pub fn truth_with(&self, behavior: &Behavior, locals: &[(Name, Int)]) -> Option<bool> {
        let locals: Vec<_> = locals.iter().map(|(name, n)| (name.clone(), n.clone().into())).collect();
        self.truth_among(behavior, &locals)
    }

    #[inline]
    fn truth_among(&self, behavior: &Behavior, locals: &[(Name, Value)]) -> Option<bool> {
        let mut evaluator = Evaluator::new(locals, EVALUATION_STEPS);
        let truth = evaluator.formula(self, &Frame::of(&behavior.0));
        (evaluator.steps_left > 0).then_some(truth)
    }

    /// The value of an integer term; `None` where it is undefined or halts.
    pub fn number(&self, behavior: &Behavior) -> Option<Int> {
        self.evaluate(behavior).ok()??.number().cloned()
    }
}

struct Evaluator<'t> {
    /// The values of free locals, innermost last.
    free: &'t [(Name, Value)],
    /// The fuel. Once it is zero, evaluation only unwinds, and whatever it returns is discarded.
    steps_left: u64,
    halt: Option<Halt>,
    depth: usize,
    /// The results of recursive calls, by the address of the `def`.
    calls: FxHashMap<(usize, Vec<Value>), Option<Value>>,
}

impl<'t> Evaluator<'t> {
    #[inline]
    fn new(free: &'t [(Name, Value)], steps_left: u64) -> Self {
        Evaluator { free, steps_left, halt: None, depth: 0, calls: FxHashMap::default() }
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

    #[inline(always)]
    fn read<'f>(&mut self, slot: usize, frame: &Frame<'f>) -> Option<&'f Value> {
        let value = frame.slots.get(slot).or_else(|| frame.arguments.get(slot).copied());
        if value.is_none() {
            self.unset();
        }
        value
    }

    #[cold]
    #[inline(never)]
    fn unset(&mut self) {
        self.stop(Halt::Unset);
    }

    #[inline(always)]
    fn local<'f>(&self, name: &Name, mut frame: &Frame<'f>) -> Option<&'f Value>
    where
        't: 'f,
    {
        while let Some((bound, value, outer)) = frame.bound {
            if is_same(bound, name) {
                return Some(value);
            }
            frame = outer;
        }
        self.free_local(name)
    }

    #[inline(never)]
    fn free_local(&self, name: &Name) -> Option<&'t Value> {
        self.free.iter().rev().find(|(free, _)| is_same(free, name)).map(|(_, value)| value)
    }

    /// `value`, with no copy of a literal or a variable. Any other term's value is kept in `room`.
    #[inline(always)]
    fn operand<'f>(&mut self, term: &'t Term, frame: &Frame<'f>, room: &'f mut Option<Value>) -> Option<&'f Value>
    where
        't: 'f,
    {
        match term.kind() {
            Kind::Literal(value) => Some(value),
            Kind::Var(var) => self.read(var.slot, frame),
            Kind::Local(name) if !term.sort().is_bool() => self.local(name, frame),
            _ => {
                *room = self.value(term, frame);
                room.as_ref()
            }
        }
    }

    #[inline(always)]
    fn formula(&mut self, term: &'t Term, frame: &Frame) -> bool {
        self.spend(1);
        match term.kind() {
            Kind::Apply(Op::Compare(relation), operands) if operands[0].sort().is_number() => {
                self.comparison(*relation, operands, frame)
            }
            Kind::Bind(binder) if binder.kind != Binding::Let => self.quantified(binder, frame),
            _ => self.connective(term, frame),
        }
    }

    #[inline(never)]
    fn comparison(&mut self, relation: Relation, operands: &'t [Term], frame: &Frame) -> bool {
        let Some(x) = self.number(&operands[0], frame) else { return false };
        self.number(&operands[1], frame).is_some_and(|y| match (x.small(), y.small()) {
            (Some(x), Some(y)) => relation.holds(&x, &y),
            _ => relation.holds(&x, &y),
        })
    }

    #[inline(never)]
    fn quantified(&mut self, binder: &'t Binder, frame: &Frame) -> bool {
        let sought = binder.kind == Binding::Quantify(Quantifier::Exists);
        let is_found = self.any_member(binder, frame, |this, frame| this.formula(&binder.body, frame) == sought);
        (is_found == Some(true)) == sought
    }

    /// Any formula that is no comparison of numbers and no quantifier.
    #[inline(never)]
    fn connective(&mut self, term: &'t Term, frame: &Frame) -> bool {
        let (op, operands) = match term.kind() {
            Kind::Apply(op, operands) => (op, operands),
            Kind::Call(def, given) if !def.is_recursive() => {
                return self.call(def, given, frame, |this, frame| Some(this.formula(def.body(), frame))) == Some(true);
            }
            _ => return matches!(self.partial(term, frame), Some(Value::Bool(true))),
        };
        match (*op, &operands[..]) {
            (Op::Not, [x]) => !self.formula(x, frame),
            (Op::And, parts) => parts.iter().all(|part| self.formula(part, frame)),
            (Op::Or, parts) => parts.iter().any(|part| self.formula(part, frame)),
            (Op::Implies, [x, y]) => !self.formula(x, frame) || self.formula(y, frame),
            (Op::Iff, [x, y]) => self.formula(x, frame) == self.formula(y, frame),
            (Op::If, [test, x, y]) => {
                let branch = if self.formula(test, frame) { x } else { y };
                self.formula(branch, frame)
            }
            _ => matches!(self.apply(*op, operands, frame), Some(Value::Bool(true))),
        }
    }

    /// `value` for an integer term. Reads and arithmetic are most of all evaluation, and here make no `Value`.
    #[inline(always)]
    fn number(&mut self, term: &'t Term, frame: &Frame) -> Option<Int> {
        match term.kind() {
            Kind::Literal(value) => value.number().cloned(),
            Kind::Var(var) => self.read(var.slot, frame)?.number().cloned(),
            Kind::Local(name) => self.local(name, frame)?.number().cloned(),
            Kind::Apply(Op::Cell, operands) => self.cell(operands, frame),
            _ => self.computed_number(term, frame),
        }
    }

    #[inline(never)]
    fn cell(&mut self, operands: &'t [Term], frame: &Frame) -> Option<Int> {
        let index = self.number(&operands[1], frame)?.index()?;
        self.operand(&operands[0], frame, &mut None)?.cells().get(index)?.number().cloned()
    }

    #[inline(never)]
    fn computed_number(&mut self, term: &'t Term, frame: &Frame) -> Option<Int> {
        if let Kind::Apply(op, operands) = term.kind() {
            match (*op, &operands[..]) {
                (Op::Size, [list]) => return Some((self.operand(list, frame, &mut None)?.cells().len() as i64).into()),
                (Op::If, [test, x, y]) => {
                    let branch = if self.formula(test, frame) { x } else { y };
                    return self.number(branch, frame);
                }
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
        let value = match term.kind() {
            Kind::Apply(op, operands) => self.apply(*op, operands, frame),
            Kind::Call(def, given) if !def.is_recursive() => {
                let result = self.call(def, given, frame, |this, frame| this.number(def.body(), frame));
                return result.filter(|n| matches!(def.sort, Sort::Int) || def.sort.admits(n));
            }
            _ => self.partial(term, frame),
        };
        if let Value::Int(n) = value? { Some(n) } else { None }
    }

    fn value(&mut self, term: &'t Term, frame: &Frame) -> Option<Value> {
        match term.sort() {
            sort if sort.is_bool() => Some(Value::Bool(self.formula(term, frame))),
            sort if sort.is_number() => self.number(term, frame).map(Value::Int),
            _ => self.partial(term, frame),
        }
    }

    /// Evaluates the kinds of term that occur at every sort. An undefined Boolean gives `None`, which `formula` reads
    /// as false.
    fn partial(&mut self, term: &'t Term, frame: &Frame) -> Option<Value> {
        match term.kind() {
            Kind::Literal(value) => Some(value.clone()),
            Kind::Var(var) => self.read(var.slot, frame).cloned(),
            Kind::Local(name) => self.local(name, frame).cloned(),
            Kind::Apply(op, operands) => self.apply(*op, operands, frame),
            Kind::Call(def, given) => {
                let result = self.call(def, given, frame, |this, frame| match def.is_recursive() {
                    true => this.recursive_call(def, frame),
                    false => this.value(def.body(), frame),
                });
                result.filter(|result| !def.sort.has_range() || result.is_within(&def.sort))
            }
            Kind::Bind(binder) => {
                let (mut cells, mut is_undefined) = (Vec::new(), false);
                self.any_member(binder, frame, |this, frame| {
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

    fn apply(&mut self, op: Op, operands: &'t [Term], frame: &Frame) -> Option<Value> {
        match operands {
            [test, x, y] if op == Op::If => {
                let branch = if self.formula(test, frame) { x } else { y };
                self.value(branch, frame)
            }
            [x] => {
                let mut room = None;
                let x = self.operand(x, frame, &mut room)?;
                self.mean(op, &[x])
            }
            [x, y] => {
                let mut rooms = (None, None);
                let (x, y) = (self.operand(x, frame, &mut rooms.0)?, self.operand(y, frame, &mut rooms.1)?);
                self.mean(op, &[x, y])
            }
            _ => {
                let values: Vec<Value> = operands.iter().map(|x| self.value(x, frame)).collect::<Option<_>>()?;
                self.mean(op, &values.iter().collect::<Vec<_>>())
            }
        }
    }

    #[inline(always)]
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
        frame: &Frame,
        mut test: impl FnMut(&mut Self, &Frame) -> bool,
    ) -> Option<bool> {
        let mut passes =
            |this: &mut Self, member: &Value| !this.spend(1) || test(this, &frame.with(&binder.name, member));
        Some(match &binder.domain {
            Domain::Range(range) => {
                let (mut at, high) = (self.number(&range.low, frame)?, self.number(&range.high, frame)?);
                let small_end = high.small().and_then(|high| high.checked_add(range.inclusive.into()));
                if let (Some(low), Some(end)) = (at.small(), small_end) {
                    return Some((low..end).any(|at| passes(self, &Value::int(at))));
                }
                let end = high.plus(&i64::from(range.inclusive).into());
                while at < end && !passes(self, &at.clone().into()) {
                    at = at.plus(&1.into());
                }
                at < end
            }
            Domain::Members(list) => {
                self.operand(list, frame, &mut None)?.cells().iter().any(|cell| passes(self, cell))
            }
            Domain::Value(value) => {
                let mut room = None;
                let value = self.operand(value, frame, &mut room)?;
                passes(self, value)
            }
        })
    }

    /// Runs `body` in the frame of the call. `None` if an argument is undefined or outside its sort.
    #[inline(never)]
    fn call<T>(
        &mut self,
        def: &'t Def,
        given: &'t [Term],
        frame: &Frame,
        body: impl FnOnce(&mut Self, &Frame) -> Option<T>,
    ) -> Option<T> {
        let (mut few_rooms, mut many_rooms) = ([const { None }; FEW_ARGUMENTS], Vec::new());
        let (mut few, mut many) = ([const { &Value::Bool(false) }; FEW_ARGUMENTS], Vec::new());
        let (rooms, arguments) = if given.len() <= FEW_ARGUMENTS {
            (&mut few_rooms[..], &mut few[..given.len()])
        } else {
            many_rooms.resize(given.len(), None);
            many.resize(given.len(), few[0]);
            (&mut many_rooms[..], &mut many[..])
        };
        for (at, (room, (term, parameter))) in rooms.iter_mut().zip(given.iter().zip(&def.parameters)).enumerate() {
            arguments[at] = self.operand(term, frame, room)?;
            if parameter.sort.has_range() && term.sort() != &parameter.sort && !arguments[at].is_within(&parameter.sort)
            {
                return None;
            }
        }
        body(self, &Frame { arguments, ..Frame::default() })
    }

    fn recursive_call(&mut self, def: &'t Arc<Def>, frame: &Frame) -> Option<Value> {
        let arguments: Vec<Value> = frame.arguments.iter().copied().cloned().collect();
        let cells: usize = arguments.iter().map(Value::cell_count).sum();
        let key = (Arc::as_ptr(def) as usize, arguments);
        let result = if self.depth == CALL_DEPTH || !self.spend(4 + cells as u64) {
            self.steps_left = 0;
            None
        } else if let Some(known) = self.calls.get(&key) {
            known.clone()
        } else {
            self.depth += 1;
            let result = stacker::maybe_grow(STACK_RESERVE, STACK_SEGMENT, || self.value(def.body(), frame));
            self.depth -= 1;
            self.calls.insert(key, result.clone());
            result
        };
        if self.steps_left == 0 && self.halt.is_none() {
            self.stop(Halt::Recursion { name: def.name.clone(), place: def.place.clone() });
        }
        result
    }
}
