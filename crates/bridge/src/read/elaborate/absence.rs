//! What a formula says of a value that is in none of its collections.
//!
//! `x !in a ==> x !in b` holds for every `x` outside `b`, so `b` bounds it. A helper that counts `x` in an array gives 0
//! for every `x` outside that array, by induction, so two arrays bound the claim that their counts are equal.

use std::sync::Arc;

use logic::{Binding, Def, Form, Name, Op, Quantifier, Relation, Term, Value, undefined};

/// Trying both operands of each connective can take long on a deep formula.
const MOST_STEPS: usize = 5_000;

/// Collections outside all of which `x` gives `formula` this `truth`. They mention no `hidden` variable.
pub fn deciding_collections(
    formula: &Term,
    x: &Term,
    truth: bool,
    hidden: Vec<Name>,
    is_open: &dyn Fn(&Arc<Def>) -> bool,
) -> Option<Vec<Term>> {
    let mut absence = Absence { x: x.clone(), hidden, collections: Vec::new(), supposed: None, is_open, steps: 0 };
    absence.gives(formula, &Value::Bool(truth)).then_some(absence.collections)
}

struct Absence<'a> {
    x: Term,
    hidden: Vec<Name>,
    /// The collections that `x` has been supposed to be outside.
    collections: Vec<Term>,
    /// The induction hypothesis: a `def`, and what its inner calls give.
    supposed: Option<(Arc<Def>, Value)>,
    is_open: &'a dyn Fn(&Arc<Def>) -> bool,
    steps: usize,
}

/// A collection with at least the members of this one, and which is defined more often.
fn whole(collection: &Term) -> &Term {
    match collection.form() {
        Form::Apply(
            Op::Slice | Op::Take | Op::Drop | Op::Reverse | Op::Sort | Op::ToSet | Op::ToMultiset,
            [inner, ..],
        ) => whole(inner),
        _ => collection,
    }
}

impl Absence<'_> {
    /// Supposes that `x` is not in `collection`, if that can be a domain.
    fn outside(&mut self, collection: &Term) -> Option<()> {
        let collection = whole(collection);
        if collection.any(&|part| *part == self.x) || self.hidden.iter().any(|name| collection.mentions(name)) {
            return None;
        }
        if !self.collections.contains(collection) {
            self.collections.push(collection.clone());
        }
        Some(())
    }

    /// Where it does not, nothing is supposed.
    fn gives(&mut self, term: &Term, wanted: &Value) -> bool {
        let count = self.collections.len();
        let is_so = self.value(term).as_ref() == Some(wanted);
        if !is_so {
            self.collections.truncate(count);
        }
        is_so
    }

    /// The value that `term` is sure to have.
    fn value(&mut self, term: &Term) -> Option<Value> {
        self.steps += 1;
        let (yes, no) = (Value::Bool(true), Value::Bool(false));
        match term.form() {
            _ if self.steps > MOST_STEPS => None,
            _ if term.value().is_some() => term.value().cloned(),
            Form::Apply(Op::Member, [x, collection]) if *x == self.x => self.outside(collection).map(|()| no),
            Form::Apply(Op::Count, [collection, x]) if *x == self.x => self.outside(collection).map(|()| Value::int(0)),
            Form::Apply(Op::Compare(relation), [x, y]) if !relation.is_order() && (*x == self.x || *y == self.x) => {
                let other = if *x == self.x { y } else { x };
                let holder = other.operands(Op::Cell).map_or_else(|| other.unary(Op::ArrayOf), |cell| cell[0].clone());
                self.outside(&holder).map(|()| Value::Bool(relation == Relation::Ne))
            }
            Form::Apply(Op::Not, [inner]) => Some(Value::Bool(self.value(inner)? == no)),
            Form::Apply(op @ (Op::And | Op::Or), parts) => {
                let (deciding, other) = if op == Op::And { (no, yes) } else { (yes, no) };
                match parts.iter().any(|part| self.gives(part, &deciding)) {
                    true => Some(deciding),
                    false => parts.iter().all(|part| self.gives(part, &other)).then_some(other),
                }
            }
            Form::Apply(Op::Implies, [x, y]) => self.value(&Term::or([x.negated(), y.clone()])),
            Form::Apply(Op::Iff, [x, y]) => Some(Value::Bool(self.value(x)? == self.value(y)?)),
            Form::Apply(Op::If, [test, x, y]) => match () {
                () if *y == undefined(term.sort()) || self.gives(test, &yes) => self.value(x),
                () if self.gives(test, &no) => self.value(y),
                () => self.value(x).filter(|value| self.gives(y, value)),
            },
            Form::Apply(Op::Sum, [cells]) => {
                let binder = cells.binder().filter(|binder| binder.kind == Binding::Collect)?;
                self.inside(&binder.name, &binder.body).filter(|value| *value == Value::int(0))
            }
            Form::Apply(op, operands) => {
                let values = operands.iter().map(|operand| self.value(operand)).collect::<Option<Vec<_>>>()?;
                op.meaning(&values.iter().collect::<Vec<_>>())
            }
            Form::Call(def, arguments) => self.call(def, arguments),
            _ => {
                let binder = term.binder()?;
                let value = self.inside(&binder.name, &binder.body)?;
                match binder.kind {
                    Binding::Quantify(kind) => (value == Value::Bool(kind == Quantifier::Forall)).then_some(value),
                    Binding::Let => Some(value),
                    Binding::Collect => None,
                }
            }
        }
    }

    fn inside(&mut self, name: &Name, body: &Term) -> Option<Value> {
        if self.x.is_local(name) {
            return None;
        }
        self.hidden.push(name.clone());
        let value = self.value(body);
        self.hidden.pop();
        value
    }

    fn call(&mut self, def: &Arc<Def>, arguments: &[Term]) -> Option<Value> {
        let x = def.parameters[arguments.iter().position(|argument| *argument == self.x)?].term();
        if let Some((_, value)) = self.supposed.as_ref().filter(|(known, _)| Arc::ptr_eq(known, def)) {
            let mut collections = def.parameters.iter().zip(arguments).filter(|(var, _)| var.sort.is_collection());
            let is_within = collections.all(|(var, given)| *whole(given) == var.term());
            return (x == self.x && is_within).then(|| value.clone());
        }
        if (self.is_open)(def) || self.supposed.is_some() && def.is_recursive() {
            return None;
        }
        if !def.is_recursive() {
            return self.value(&def.applied(arguments));
        }
        let guesses =
            if def.sort.is_bool() { vec![Value::Bool(false), Value::Bool(true)] } else { vec![Value::int(0)] };
        guesses.into_iter().find_map(|guess| {
            let (x, supposed) = (x.clone(), Some((def.clone(), guess.clone())));
            let mut step = Absence { x, hidden: Vec::new(), collections: Vec::new(), supposed, ..*self };
            let holds = step.gives(def.body(), &guess);
            self.steps = step.steps;
            holds.then_some(())?;
            step.collections.iter().try_for_each(|collection| self.outside(&arguments[collection.var()?.slot]))?;
            Some(guess)
        })
    }
}
