//! Z3 terms that remember what is plain about them, so that unrolling a quantifier folds most of it away.

use std::str::FromStr;

use logic::{Int, Op, Relation, Sort};
use z3::ast;

#[derive(Clone)]
pub enum Truth {
    Known(bool),
    Open(ast::Bool),
}

impl Truth {
    pub fn ast(&self) -> ast::Bool {
        match self {
            Truth::Known(b) => ast::Bool::from_bool(*b),
            Truth::Open(open) => open.clone(),
        }
    }

    pub fn is(&self, known: bool) -> bool {
        matches!(self, Truth::Known(b) if *b == known)
    }

    pub fn negated(&self) -> Truth {
        match self {
            Truth::Known(b) => Truth::Known(!b),
            Truth::Open(open) => Truth::Open(open.not()),
        }
    }

    pub fn signed(self, truth: bool) -> Truth {
        if truth { self } else { self.negated() }
    }

    pub fn junction(conjunctive: bool, parts: impl IntoIterator<Item = Truth>) -> Truth {
        let mut open = Vec::new();
        for part in parts {
            match part {
                Truth::Known(b) if b == conjunctive => {}
                Truth::Known(b) => return Truth::Known(b),
                Truth::Open(part) => open.push(part),
            }
        }
        match open.len() {
            0 | 1 => open.pop().map_or(Truth::Known(conjunctive), Truth::Open),
            _ if conjunctive => Truth::Open(ast::Bool::and(&open)),
            _ => Truth::Open(ast::Bool::or(&open)),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Truth>) -> Truth {
        Truth::junction(true, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Truth>) -> Truth {
        Truth::junction(false, parts)
    }

    pub fn choose(&self, then: Truth, otherwise: Truth) -> Truth {
        match (self, &then, &otherwise) {
            (Truth::Known(b), ..) => {
                if *b {
                    then
                } else {
                    otherwise
                }
            }
            (_, Truth::Known(x), Truth::Known(y)) if x == y => then,
            (Truth::Open(test), ..) => Truth::Open(test.ite(&then.ast(), &otherwise.ast())),
        }
    }
}

/// Stands for "no bound". Finite bounds stay far below it, so arithmetic on bounds cannot overflow.
pub const FAR: i64 = 1 << 30;

/// An integer term, with bounds on its value.
#[derive(Clone)]
pub struct Number {
    pub ast: ast::Int,
    pub least: i64,
    pub most: i64,
}

impl Number {
    pub fn between(ast: ast::Int, least: i64, most: i64) -> Number {
        let finite = |bound: i64, otherwise| if bound.unsigned_abs() < FAR as u64 / 4 { bound } else { otherwise };
        Number { ast, least: finite(least, -FAR), most: finite(most, FAR) }
    }

    pub fn any(ast: ast::Int) -> Number {
        Number::between(ast, -FAR, FAR)
    }

    pub fn of(n: i64) -> Number {
        Number::between(ast::Int::from_i64(n), n, n)
    }

    pub fn constant(n: &Int) -> Number {
        match n.small() {
            Some(n) => Number::of(n),
            None => Number::any(ast::Int::from_str(&n.to_string()).expect("an Int prints as a numeral")),
        }
    }

    /// Whether it is a value of `sort`. A `char` must be a character here, since it will be shown.
    pub fn is_within(&self, sort: &Sort) -> Truth {
        let at_most = |x: &Number, y: &Number| x.compare(Relation::Le, y);
        if *sort == Sort::Char {
            let between = |low, high| Truth::all([at_most(&Number::of(low), self), at_most(self, &Number::of(high))]);
            return Truth::any([between(0, 0xd7ff), between(0xe000, char::MAX as i64)]);
        }
        let above = sort.least().map(|least| at_most(&Number::constant(&least), self));
        Truth::all(above.into_iter().chain(sort.most().map(|most| at_most(self, &Number::constant(&most)))))
    }

    pub fn known(&self) -> Option<i64> {
        (self.least == self.most).then_some(self.least)
    }

    pub fn compare(&self, relation: Relation, other: &Number) -> Truth {
        match relation {
            Relation::Ge => other.compare(Relation::Le, self),
            Relation::Gt => self.compare(Relation::Le, other).negated(),
            Relation::Lt => other.compare(Relation::Le, self).negated(),
            Relation::Ne => self.compare(Relation::Eq, other).negated(),
            _ if self.least > other.most => Truth::Known(false),
            _ if self.ast == other.ast => Truth::Known(true),
            Relation::Le if self.most <= other.least => Truth::Known(true),
            Relation::Le => Truth::Open(self.ast.le(&other.ast)),
            Relation::Eq if self.most < other.least => Truth::Known(false),
            Relation::Eq => Truth::Open(self.ast.eq(&other.ast)),
        }
    }

    pub fn choose(test: &Truth, then: &Number, otherwise: &Number) -> Number {
        match test {
            Truth::Known(b) => if *b { then } else { otherwise }.clone(),
            Truth::Open(test) => Number::between(
                test.ite(&then.ast, &otherwise.ast),
                then.least.min(otherwise.least),
                then.most.max(otherwise.most),
            ),
        }
    }

    /// For `+ - * / %`, `min` and `max`. The value for a zero divisor is arbitrary; the caller guards it.
    pub fn arith(&self, operator: Op, other: &Number) -> Number {
        if let (Some(x), Some(y)) = (self.known(), other.known()) {
            return Number::constant(&operator.arithmetic(&x.into(), &y.into()).unwrap_or(Int::ZERO));
        }
        let (x, y) = (&self.ast, &other.ast);
        let positive = other.known().filter(|n| *n > 0);
        let scaled = |bound: i64, change: &dyn Fn(i64) -> i64| if bound.abs() == FAR { bound } else { change(bound) };
        match (operator, positive) {
            (Op::Add, _) => Number::between(x + y, self.least + other.least, self.most + other.most),
            (Op::Sub, _) => Number::between(x - y, self.least - other.most, self.most - other.least),
            (Op::Mul, Some(n)) => Number::between(x * y, self.least * n, self.most * n),
            (Op::Mul, None) if self.known().is_some_and(|n| n > 0) => other.arith(operator, self),
            (Op::Mul, None) => Number::any(x * y),
            (Op::Div, Some(n)) => {
                let divided = |bound| scaled(bound, &|bound| bound.div_euclid(n));
                Number::between(x.div(y), divided(self.least), divided(self.most))
            }
            (Op::Div, None) => Number::any(x.div(y)),
            (Op::Mod, Some(n)) => Number::between(x.modulo(y), 0, n - 1),
            (Op::Mod, None) => Number::any(x.modulo(y)),
            (Op::Min, _) => {
                let least = Number::choose(&self.compare(Relation::Le, other), self, other);
                Number { most: self.most.min(other.most), ..least }
            }
            _ => {
                let most = Number::choose(&self.compare(Relation::Le, other), other, self);
                Number { least: self.least.max(other.least), ..most }
            }
        }
    }
}
