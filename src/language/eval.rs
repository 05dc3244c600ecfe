//! The meaning of an expression on a behavior. Z3's models and the exports are checked against this.

use super::{Arith, Behavior, Expr, Int, Name, Quantified, Quantifier, Sort, Value, Var};
use crate::limits::EVALUATION_STEPS;

impl Expr {
    /// `None` when it would take more than `EVALUATION_STEPS`, or reads a slot that `behavior` lacks.
    pub fn truth(&self, behavior: &Behavior) -> Option<bool> {
        self.truth_with(behavior, &[])
    }

    /// Whether it is known to be true.
    pub fn holds(&self, behavior: &Behavior) -> bool {
        self.truth(behavior) == Some(true)
    }

    /// `truth`, with values for free locals.
    pub fn truth_with(&self, behavior: &Behavior, locals: &[(Name, Int)]) -> Option<bool> {
        let mut evaluator = Evaluator::new(locals);
        let truth = evaluator.formula(self, Frame::Behavior(&behavior.0));
        (evaluator.steps_left > 0).then_some(truth)
    }

    /// The value of an integer term; `None` where it is undefined.
    pub fn number(&self, behavior: &Behavior) -> Option<Int> {
        let mut evaluator = Evaluator::new(&[]);
        evaluator.term(self, Frame::Behavior(&behavior.0)).filter(|_| evaluator.steps_left > 0)
    }
}

enum Argument<'a> {
    Borrowed(&'a Value),
    Computed(Value),
}

#[derive(Clone, Copy)]
enum Frame<'a> {
    Behavior(&'a [Value]),
    Call(&'a [Argument<'a>]),
}

struct Evaluator<'e> {
    locals: Vec<(&'e str, Int)>,
    steps_left: u64,
}

impl<'e> Evaluator<'e> {
    fn new(locals: &'e [(Name, Int)]) -> Self {
        let locals = locals.iter().map(|(name, value)| (&**name, value.clone())).collect();
        Evaluator { locals, steps_left: EVALUATION_STEPS }
    }

    fn spend(&mut self, steps: u64) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left > 0
    }

    fn read<'a>(&mut self, var: &Var, frame: Frame<'a>) -> Option<&'a Value> {
        let value = match frame {
            Frame::Behavior(values) => values.get(var.slot),
            Frame::Call(arguments) => arguments.get(var.slot).map(|argument| match argument {
                Argument::Borrowed(value) => *value,
                Argument::Computed(value) => value,
            }),
        };
        if value.is_none() {
            self.steps_left = 0;
        }
        value
    }

    fn all_cells<'a>(&mut self, array: &Var, frame: Frame<'a>) -> &'a [Int] {
        let cells = self.read(array, frame).map_or(&[][..], Value::cells);
        if self.spend(cells.len() as u64) { cells } else { &[] }
    }

    fn arguments<'a>(&mut self, given: &'e [Expr], frame: Frame<'a>) -> Option<Vec<Argument<'a>>> {
        let argument = |e: &'e Expr| match e {
            Expr::Var(var) => self.read(var, frame).map(Argument::Borrowed),
            _ if e.sort() == Sort::Bool => Some(Argument::Computed(Value::Bool(self.formula(e, frame)))),
            _ => self.term(e, frame).map(|n| Argument::Computed(Value::Int(n))),
        };
        given.iter().map(argument).collect()
    }

    fn formula(&mut self, e: &'e Expr, frame: Frame) -> bool {
        self.spend(1);
        match e {
            Expr::Bool(b) => *b,
            Expr::Var(var) => self.read(var, frame) == Some(&Value::Bool(true)),
            Expr::Compare(relation, x, y) => match (self.term(x, frame), self.term(y, frame)) {
                (Some(x), Some(y)) => relation.holds(&x, &y),
                _ => false,
            },
            Expr::Perm(a, b) => {
                let (mut a, mut b) = (self.all_cells(a, frame).to_vec(), self.all_cells(b, frame).to_vec());
                a.sort_unstable();
                b.sort_unstable();
                a == b
            }
            Expr::Not(x) => !self.formula(x, frame),
            Expr::And(parts) => parts.iter().all(|part| self.formula(part, frame)),
            Expr::Or(parts) => parts.iter().any(|part| self.formula(part, frame)),
            Expr::Implies(x, y) => !self.formula(x, frame) || self.formula(y, frame),
            Expr::Iff(x, y) => self.formula(x, frame) == self.formula(y, frame),
            Expr::If(test, x, y) => {
                let branch = if self.formula(test, frame) { x } else { y };
                self.formula(branch, frame)
            }
            Expr::Quantified(q) => self.quantified(q, frame),
            Expr::Call(def, given) => {
                self.arguments(given, frame).is_some_and(|arguments| self.formula(&def.body, Frame::Call(&arguments)))
            }
            _ => false,
        }
    }

    fn quantified(&mut self, q: &'e Quantified, frame: Frame) -> bool {
        let when_empty = q.kind == Quantifier::Forall;
        let (Some(mut at), Some(high)) = (self.term(&q.range.low, frame), self.term(&q.range.high, frame)) else {
            return when_empty;
        };
        let end = high.plus(&i64::from(q.range.inclusive).into());
        while at < end && self.spend(1) {
            self.locals.push((&q.name, at.clone()));
            let truth = self.formula(&q.body, frame);
            self.locals.pop();
            if truth != when_empty {
                return truth;
            }
            at = at.plus(&1.into());
        }
        when_empty
    }

    fn term(&mut self, e: &'e Expr, frame: Frame) -> Option<Int> {
        match e {
            Expr::Int(n) => Some(n.clone()),
            Expr::Char(c) => Some((*c as i64).into()),
            Expr::Var(var) => self.read(var, frame)?.numbers().first().cloned(),
            Expr::Local(name) => self.locals.iter().rev().find(|(local, _)| **local == **name).map(|(_, n)| n.clone()),
            Expr::Cell(array, index) => {
                let index = self.term(index, frame)?.index()?;
                self.read(array, frame)?.cells().get(index).cloned()
            }
            Expr::Size(array) => Some((self.read(array, frame)?.cells().len() as i64).into()),
            Expr::Sum(array) => Some(self.all_cells(array, frame).iter().fold(Int::ZERO, |sum, cell| sum.plus(cell))),
            Expr::Count(array, wanted) => {
                let wanted = self.term(wanted, frame)?;
                Some((self.all_cells(array, frame).iter().filter(|cell| **cell == wanted).count() as i64).into())
            }
            Expr::Neg(x) => Some(self.term(x, frame)?.negated()),
            Expr::Abs(x) => Some(self.term(x, frame)?.abs()),
            Expr::Arith(operator, x, y) => {
                let (x, y) = (self.term(x, frame)?, self.term(y, frame)?);
                // Charging by length stops repeated squaring before it fills the memory.
                self.spend(1 + (x.bits() / 64) * (y.bits() / 64)).then(|| operator.apply(&x, &y))?
            }
            Expr::If(test, x, y) => {
                let branch = if self.formula(test, frame) { x } else { y };
                self.term(branch, frame)
            }
            Expr::Call(def, given) => {
                let arguments = self.arguments(given, frame)?;
                self.term(&def.body, Frame::Call(&arguments))
            }
            _ => None,
        }
    }
}

impl Arith {
    /// `None` for a zero divisor.
    pub fn apply(self, x: &Int, y: &Int) -> Option<Int> {
        match self {
            Arith::Add => Some(x.plus(y)),
            Arith::Sub => Some(x.minus(y)),
            Arith::Mul => Some(x.times(y)),
            Arith::Div => x.quotient(y),
            Arith::Mod => x.remainder(y),
            Arith::Min => Some(x.min(y).clone()),
            Arith::Max => Some(x.max(y).clone()),
        }
    }
}
