//! When the operators that can be undefined are not.

use crate::{Form, Int, Op, Range, Relation, Term, Value};

pub fn index(operands: &[Term]) -> Term {
    Range::indices(&operands[0]).contains(&operands[1])
}

pub fn divisor(operands: &[Term]) -> Term {
    match operands[1].form() {
        Form::Int(n) => Term::bool(*n != Int::ZERO),
        _ => operands[1].compare(Relation::Ne, Term::int(0)),
    }
}

pub fn exponent(operands: &[Term]) -> Term {
    match operands[1].form() {
        Form::Int(n) => Term::bool(!n.is_negative()),
        _ => operands[1].compare(Relation::Ge, Term::int(0)),
    }
}

/// `0 <= ends[0] <= ends[1] <= array.size`
fn in_order(array: &Term, ends: &[Term]) -> Term {
    let chain = [&[Term::int(0)], ends, &[array.size()]].concat();
    Term::and(chain.windows(2).map(|pair| pair[0].compare(Relation::Le, &pair[1])))
}

pub fn slice(operands: &[Term]) -> Term {
    in_order(&operands[0], &operands[1..3])
}

pub fn cut(operands: &[Term]) -> Term {
    in_order(&operands[0], &operands[1..2])
}

pub fn member(operands: &[Term]) -> Term {
    operands[0].size().compare(Relation::Gt, Term::int(0))
}

pub fn key(operands: &[Term]) -> Term {
    operands[1].binary(Op::Member, operands[0].unary(Op::Keys))
}

pub fn some(operands: &[Term]) -> Term {
    operands[0].compare(Relation::Ne, Term::literal(Value::list([]), operands[0].sort()))
}
