//! Our terms as Z3's, with the rule for undefined terms made explicit.
//!
//! Collections are unrolled to the size bound. So are recursion and long ranges, and a behavior that needs more of them
//! is *cut*: the encoding rules it out, and says that it did.

mod binders;
mod operators;

use std::sync::Arc;

use logic::{Behavior, Def, Form, Name, Op, Sort, Term, Var, within_sort};
use rustc_hash::FxHashMap;
use z3::ast;

use crate::fragment::indexed;
use crate::scalars::{Number, Truth};
use crate::symbolic::Symbolic;

/// Nodes that one formula may unroll to.
const MOST_NODES: u64 = 400_000;
/// Recursion and ranges are unrolled this far past the size bound, since a body may read `a[i + 2]`.
const MARGIN: i64 = 2;

/// A term, and when it is defined.
type Partial = (Symbolic, Truth);
/// The values of a behavior's slots, or of a call's arguments.
type Frame<'f> = &'f [Symbolic];

#[derive(Clone)]
pub struct Encoded {
    pub truth: Truth,
    /// The condition that no recursion or range goes past where it was unrolled to. `truth` is valid only under it.
    pub is_uncut: Truth,
}

pub struct Encoder {
    slots: Vec<Symbolic>,
    /// Hidden variables and Skolem constants, made when first met.
    pub free: Vec<(Name, Number)>,
    size_bound: Option<i64>,
    locals: Vec<(Name, Symbolic)>,
    /// What holds wherever evaluation reaches the term being encoded.
    path: Vec<Truth>,
    cuts: Vec<Truth>,
    /// Calls under way: of the user's recursive `def`s, and of the definitions of operators.
    depths: [i64; 2],
    cache: FxHashMap<Term, Encoded>,
    nodes_left: u64,
}

impl Encoder {
    pub fn new(slots: Vec<Symbolic>, size_bound: Option<usize>) -> Encoder {
        let (free, locals, path, cuts, cache) = Default::default();
        let size_bound = size_bound.map(|bound| bound as i64);
        Encoder { slots, free, size_bound, locals, path, cuts, depths: [0; 2], cache, nodes_left: 0 }
    }

    /// `None` if it unrolls too far, or needs a size bound and there is none.
    pub fn encode(&mut self, formula: &Term) -> Option<Encoded> {
        match formula.form() {
            Form::Apply(Op::Not, [inner]) => {
                self.encode(inner).map(|inner| Encoded { truth: inner.truth.negated(), ..inner })
            }
            Form::Apply(op @ (Op::And | Op::Or), parts) => {
                let parts: Vec<Encoded> = parts.iter().map(|part| self.encode(part)).collect::<Option<_>>()?;
                let truth = Truth::junction(op == Op::And, parts.iter().map(|part| part.truth.clone()));
                let is_uncut = Truth::all(parts.iter().map(|part| part.is_uncut.clone()));
                if is_uncut.is(true) {
                    return Some(Encoded { truth, is_uncut });
                }
                // A false part decides an `and`, and a true one an `or`, even if the other parts were not unrolled far
                // enough.
                let decides =
                    parts.into_iter().map(|part| Truth::all([part.is_uncut, part.truth.signed(op == Op::Or)]));
                Some(Encoded { truth, is_uncut: Truth::any(decides.chain([is_uncut])) })
            }
            _ if self.cache.contains_key(formula) => self.cache.get(formula).cloned(),
            _ => {
                let slots = self.restart();
                let encoded =
                    Encoded { truth: self.formula(formula, &slots)?, is_uncut: Truth::all(self.cuts.drain(..)) };
                self.cache.insert(formula.clone(), encoded.clone());
                Some(encoded)
            }
        }
    }

    pub fn encode_number(&mut self, term: &Term) -> Option<Number> {
        let slots = self.restart();
        self.number(term, &slots).map(|(number, _)| number)
    }

    fn restart(&mut self) -> Vec<Symbolic> {
        (self.locals, self.path, self.cuts, self.depths) = Default::default();
        self.nodes_left = MOST_NODES;
        self.slots.clone()
    }

    fn spend(&mut self, nodes: u64) -> Option<()> {
        self.nodes_left.checked_sub(nodes).map(|left| self.nodes_left = left)
    }

    /// Runs `encode` for a place that evaluation reaches only if `condition` holds.
    fn under<T>(&mut self, condition: Truth, encode: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.path.push(condition);
        let encoded = encode(self);
        self.path.pop();
        encoded
    }

    /// Rules out the behaviors on which evaluation gets here and `condition` holds.
    fn cut(&mut self, condition: Truth) {
        self.cuts.push(Truth::all(self.path.iter().cloned().chain([condition])).negated());
    }

    fn formula(&mut self, term: &Term, frame: Frame) -> Option<Truth> {
        let (value, defined) = self.term(term, frame)?;
        Some(Truth::all([defined, value.truth()?.clone()]))
    }

    fn number(&mut self, term: &Term, frame: Frame) -> Option<(Number, Truth)> {
        let (value, defined) = self.term(term, frame)?;
        Some((value.number()?.clone(), defined))
    }

    /// A part of a term. A formula there is false, and not undefined.
    fn operand(&mut self, term: &Term, frame: Frame) -> Option<Partial> {
        if term.sort().is_bool() { self.formula(term, frame).map(decided) } else { self.term(term, frame) }
    }

    fn operands(&mut self, terms: &[Term], frame: Frame) -> Option<(Vec<Symbolic>, Truth)> {
        let (values, defined): (Vec<_>, Vec<_>) =
            terms.iter().map(|term| self.operand(term, frame)).collect::<Option<_>>()?;
        Some((values, Truth::all(defined)))
    }

    fn term(&mut self, term: &Term, frame: Frame) -> Option<Partial> {
        self.spend(1)?;
        if let Some(by_index) = self.size_bound.is_none().then(|| indexed(term)).flatten() {
            return self.term(&by_index, frame);
        }
        let total = |value: Symbolic| Some((value, Truth::Known(true)));
        match term.form() {
            Form::Var(var) => total(frame.get(var.slot)?.clone()),
            Form::Local(name) => total(self.local(name)),
            Form::Quantified(q) => self.quantified(q, frame).map(decided),
            Form::Bind(binder) => self.binding(binder, term.sort(), frame),
            Form::Call(def, given) => self.call(def, given, frame),
            Form::Apply(Op::Not, [x]) => Some(decided(self.formula(x, frame)?.negated())),
            Form::Apply(op @ (Op::And | Op::Or), parts) => self.junction(op == Op::And, parts, frame).map(decided),
            Form::Apply(Op::Implies, [x, y]) => self.junction(false, &[x.negated(), y.clone()], frame).map(decided),
            Form::Apply(Op::Iff, [x, y]) => {
                let (x, y) = (self.formula(x, frame)?, self.formula(y, frame)?);
                Some(decided(x.choose(y.clone(), y.negated())))
            }
            Form::Apply(Op::If, [test, x, y]) => match self.formula(test, frame)? {
                Truth::Known(truth) => self.operand(if truth { x } else { y }, frame),
                test => {
                    let x = self.under(test.clone(), |this| this.operand(x, frame))?;
                    let y = self.under(test.negated(), |this| this.operand(y, frame))?;
                    self.spend(x.0.weight() + y.0.weight())?;
                    Some((Symbolic::choose(&test, &x.0, &y.0), test.choose(x.1, y.1)))
                }
            },
            Form::Apply(op, operands) => self.apply(op, operands, term.sort(), frame),
            _ => total(Symbolic::constant(term.value()?)),
        }
    }

    fn junction(&mut self, conjunctive: bool, parts: &[Term], frame: Frame) -> Option<Truth> {
        let (mut truths, depth): (Vec<Truth>, _) = (Vec::new(), self.path.len());
        for part in parts {
            if !truths.last().is_some_and(|last| last.is(!conjunctive)) {
                let truth = self.formula(part, frame)?;
                self.path.push(truth.clone().signed(conjunctive));
                truths.push(truth);
            }
        }
        self.path.truncate(depth);
        Some(Truth::junction(conjunctive, truths))
    }

    fn call(&mut self, def: &Arc<Def>, given: &[Term], frame: Frame) -> Option<Partial> {
        let (arguments, mut defined) = self.operands(given, frame)?;
        for ((argument, term), parameter) in arguments.iter().zip(given).zip(&def.parameters) {
            defined = Truth::all([defined, self.is_within(argument, term.sort(), &parameter.sort)?]);
        }
        let known = def.is_recursive().then(|| arguments.iter().map(Symbolic::known).collect()).flatten();
        let call = || Term::call(def, def.parameters.iter().map(Var::term));
        let (result, has_result) = match known.map(|values| call().evaluate(&Behavior(values))) {
            _ if defined.is(false) => (Symbolic::blank(&def.sort), Truth::Known(false)),
            Some(Ok(Some(value))) => (Symbolic::constant(&value), Truth::Known(true)),
            Some(Ok(None)) => (Symbolic::blank(&def.sort), Truth::Known(false)),
            _ if def.is_recursive() => self.under(defined.clone(), |this| this.unrolled(0, def, &arguments))?,
            _ => self.under(defined.clone(), |this| this.operand(def.body(), &arguments))?,
        };
        let fits = self.is_within(&result, def.body().sort(), &def.sort)?;
        Some((result, Truth::all([defined, has_result, fits])))
    }

    /// The body of `def`, unless calls of this `kind` are nested as deep as they may be.
    fn unrolled(&mut self, kind: usize, def: &Def, arguments: Frame) -> Option<Partial> {
        // An operator's definition calls itself once, so it can go deep enough for a byte even with no collection.
        let deepest = self.size_bound.map_or(0, |bound| bound + MARGIN) + [0, 10][kind];
        if self.depths[kind] >= deepest {
            self.size_bound?;
            self.cut(Truth::Known(true));
            return Some((Symbolic::blank(def.body().sort()), Truth::Known(true)));
        }
        self.depths[kind] += 1;
        let result = self.operand(def.body(), arguments);
        self.depths[kind] -= 1;
        result
    }

    /// Whether `value`, of the sort `actual`, is within the ranges of `wanted`.
    fn is_within(&mut self, value: &Symbolic, actual: &Sort, wanted: &Sort) -> Option<Truth> {
        if !wanted.has_range() {
            return Some(Truth::Known(true));
        }
        self.formula(&within_sort(&Var::new(0, "value", actual.clone()).term(), wanted), std::slice::from_ref(value))
    }

    fn local(&mut self, name: &Name) -> Symbolic {
        if let Some((_, value)) = self.locals.iter().rev().find(|(known, _)| known == name) {
            return value.clone();
        }
        let at = self.free.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
            self.free.push((name.clone(), Number::any(ast::Int::fresh_const("h"))));
            self.free.len() - 1
        });
        Symbolic::Number(self.free[at].1.clone())
    }
}

fn decided(truth: Truth) -> Partial {
    (Symbolic::Truth(truth), Truth::Known(true))
}
