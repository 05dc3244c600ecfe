//! Making terms. The constructors keep the normal form that the parser gives, so printing and parsing is the identity.

use std::borrow::Borrow;
use std::sync::Arc;

use crate::term::Kind;
use crate::{Binder, Binding, Def, Domain, Form, Int, Name, Op, Quantifier, Range, Relation, Sort, Term, Value};

impl Term {
    /// A constant. Its sort is the one that its text would get: `[]` says nothing of its cells, nor `3` of a range.
    pub fn literal(value: Value, sort: &Sort) -> Term {
        let sort = if value.non_character(sort).is_some() { sort.plain() } else { sort.widened() };
        Term::new(Kind::Literal(value), sort)
    }

    pub fn int(n: i64) -> Term {
        Term::integer(n.into())
    }

    pub fn integer(n: Int) -> Term {
        Term::new(Kind::Literal(n.into()), Sort::Int)
    }

    pub fn char(c: char) -> Term {
        Term::new(Kind::Literal(Value::int(c as i64)), Sort::Char)
    }

    pub fn bool(truth: bool) -> Term {
        Term::new(Kind::Literal(Value::Bool(truth)), Sort::Bool)
    }

    /// A bound or hidden integer.
    pub fn local(name: &Name) -> Term {
        Term::local_of(name, Sort::Int)
    }

    pub fn local_of(name: &Name, sort: Sort) -> Term {
        Term::new(Kind::Local(name.clone()), sort)
    }

    /// `op` on operands that suit it, as `Op::accepts` tells.
    pub fn apply(op: Op, operands: impl IntoIterator<Item = Term>) -> Term {
        let operands: Vec<Term> = operands.into_iter().collect();
        match (op, &operands[..]) {
            (Op::And | Op::Or, _) => Term::junction(op == Op::And, operands),
            (Op::Not, [x]) => x.negated(),
            (Op::Implies, [x, y]) => x.implies(y),
            (Op::Neg, [x]) => x.minus_sign(),
            (Op::Compare(relation), [x, y]) if x.sort().is_bool() => x.iff(y).signed(relation == Relation::Eq),
            _ => Term::applied(op, operands),
        }
    }

    fn applied(op: Op, mut operands: Vec<Term>) -> Term {
        let sorts: Vec<Sort> = operands.iter().map(|operand| operand.sort().clone()).collect();
        let sort = op.accepts(&sorts);
        debug_assert!(sort.is_some(), "{op:?} does not take {operands:?} of {sorts:?}");
        let sort = sort.unwrap_or(Sort::Unknown);
        if !sorts.iter().all(Sort::is_known) {
            let wanted = op.operand_sorts(&sorts, &sort);
            operands.iter_mut().zip(&wanted).for_each(|(operand, wanted)| *operand = operand.refined(wanted));
        }
        if op.is_constructor() && operands.iter().all(|operand| operand.value().is_some()) {
            let values: Vec<&Value> = operands.iter().filter_map(Term::value).collect();
            if let Some(value) = op.meaning(&values) {
                return Term::literal(value, &sort);
            }
        }
        Term::new(Kind::Apply(op, operands.into()), sort)
    }

    /// The same term, with each `[]`, `{}` and `none` in it given the sort that `wanted` has there.
    pub fn refined(&self, wanted: &Sort) -> Term {
        if self.sort().is_known() {
            return self.clone();
        }
        let sort = self.sort().refined(wanted);
        match self.kind() {
            _ if sort == *self.sort() => self.clone(),
            Kind::Literal(value) => Term::literal(value.clone(), &sort),
            Kind::Apply(op, operands) => {
                let sorts: Vec<Sort> = operands.iter().map(|operand| operand.sort().clone()).collect();
                let wanted = op.operand_sorts(&sorts, &sort);
                Term::apply(*op, operands.iter().zip(&wanted).map(|(operand, wanted)| operand.refined(wanted)))
            }
            Kind::Bind(binder) => {
                let wanted = if binder.kind == Binding::Collect { sort.cell(0) } else { &sort };
                Term::bind(Binder { body: binder.body.refined(wanted), ..(**binder).clone() })
            }
            _ => self.clone(),
        }
    }

    pub fn call(def: &Arc<Def>, arguments: impl IntoIterator<Item = Term>) -> Term {
        let arguments = arguments.into_iter().zip(&def.parameters).map(|(given, wanted)| given.refined(&wanted.sort));
        Term::new(Kind::Call(def.clone(), arguments.collect()), def.sort.clone())
    }

    /// The uses of the variable in the binder's scope must have the sort of its domain.
    pub fn bind(binder: Binder) -> Term {
        let sort = match binder.kind {
            Binding::Quantify(_) => Sort::Bool,
            Binding::Collect => binder.body.sort().clone().array(),
            Binding::Let => binder.body.sort().clone(),
        };
        let filter = binder.filter.filter(|filter| !filter.is(true));
        Term::new(Kind::Bind(Binder { filter, ..binder }.into()), sort)
    }

    pub fn quantified(kind: Quantifier, name: &Name, range: Range, body: Term) -> Term {
        Term::quantified_over(kind, name, Domain::Range(range), body)
    }

    pub fn quantified_over(kind: Quantifier, name: &Name, domain: Domain, body: Term) -> Term {
        Term::bind(Binder { kind: Binding::Quantify(kind), name: name.clone(), domain, filter: None, body })
    }

    /// `[body for name in domain where filter]`
    pub fn collect(name: &Name, domain: Domain, filter: Option<Term>, body: Term) -> Term {
        Term::bind(Binder { kind: Binding::Collect, name: name.clone(), domain, filter, body })
    }

    /// `let name = value: body`
    pub fn letting(name: &Name, value: Term, body: Term) -> Term {
        Term::bind(Binder { kind: Binding::Let, name: name.clone(), domain: Domain::Value(value), filter: None, body })
    }

    pub fn unary(&self, op: Op) -> Term {
        Term::apply(op, [self.clone()])
    }

    pub fn binary(&self, op: Op, other: impl Borrow<Term>) -> Term {
        Term::apply(op, [self.clone(), other.borrow().clone()])
    }

    pub fn size(&self) -> Term {
        self.unary(Op::Size)
    }

    pub fn cell(&self, index: impl Borrow<Term>) -> Term {
        self.binary(Op::Cell, index)
    }

    pub fn minus_sign(&self) -> Term {
        match self.form() {
            Form::Int(n) => Term::integer(n.negated()),
            _ => Term::applied(Op::Neg, vec![self.clone()]),
        }
    }

    pub fn compare(&self, relation: Relation, other: impl Borrow<Term>) -> Term {
        self.binary(Op::Compare(relation), other)
    }

    pub fn equals(&self, other: impl Borrow<Term>) -> Term {
        self.compare(Relation::Eq, other)
    }

    /// `if self then x else y`
    pub fn choose(&self, then: impl Borrow<Term>, otherwise: impl Borrow<Term>) -> Term {
        Term::applied(Op::If, vec![self.clone(), then.borrow().clone(), otherwise.borrow().clone()])
    }

    pub fn and(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::junction(true, parts)
    }

    pub fn or(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::junction(false, parts)
    }

    /// `and` if `conjunctive`, else `or`. The result has two parts or more, and none of them is such a junction.
    pub fn junction(conjunctive: bool, parts: impl IntoIterator<Item = Term>) -> Term {
        let (op, mut flat) = (if conjunctive { Op::And } else { Op::Or }, Vec::new());
        for part in parts {
            match part.form() {
                Form::Bool(truth) if truth == conjunctive => {}
                Form::Bool(_) => return part,
                Form::Apply(inner_op, inner) if inner_op == op => flat.extend_from_slice(inner),
                _ => flat.push(part),
            }
        }
        match flat.len() {
            0 | 1 => flat.pop().unwrap_or_else(|| Term::bool(conjunctive)),
            _ => Term::new(Kind::Apply(op, flat.into()), Sort::Bool),
        }
    }

    pub fn negated(&self) -> Term {
        match self.form() {
            Form::Bool(truth) => Term::bool(!truth),
            Form::Apply(Op::Not, [inner]) => inner.clone(),
            _ => Term::new(Kind::Apply(Op::Not, [self.clone()].into()), Sort::Bool),
        }
    }

    /// Itself if `truth`, else its negation.
    pub fn signed(&self, truth: bool) -> Term {
        if truth { self.clone() } else { self.negated() }
    }

    pub fn implies(&self, then: impl Borrow<Term>) -> Term {
        let then = then.borrow();
        match (self.form(), then.form()) {
            (Form::Bool(true), _) => then.clone(),
            (Form::Bool(false), _) | (_, Form::Bool(true)) => Term::bool(true),
            (_, Form::Bool(false)) => self.negated(),
            _ => Term::new(Kind::Apply(Op::Implies, [self.clone(), then.clone()].into()), Sort::Bool),
        }
    }

    pub fn iff(&self, other: impl Borrow<Term>) -> Term {
        Term::new(Kind::Apply(Op::Iff, [self.clone(), other.borrow().clone()].into()), Sort::Bool)
    }
}
