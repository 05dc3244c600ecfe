//! Integer terms as sums of multiples of whatever is not linear.

use std::collections::BTreeMap;

use crate::{Form, Name, Op, Term};

/// Larger numbers stay opaque, so sums and products here cannot overflow.
const LARGEST: i64 = 1 << 24;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Linear {
    /// No coefficient is zero.
    pub terms: BTreeMap<Term, i64>,
    pub constant: i64,
}

impl Linear {
    pub fn of(e: &Term) -> Linear {
        let parsed = match e.form() {
            Form::Int(n) => {
                n.small().filter(|n| n.unsigned_abs() < LARGEST as u64).map(|n| Linear::default().offset(n))
            }
            Form::Char(c) => Some(Linear::default().offset(c as i64)),
            Form::Apply(Op::Neg, [x]) => Some(Linear::of(x).scaled(-1)),
            Form::Apply(Op::Add, [x, y]) => Some(Linear::of(x).plus(&Linear::of(y), 1)),
            Form::Apply(Op::Sub, [x, y]) => Some(Linear::difference(x, y)),
            Form::Apply(Op::Mul, [x, y]) => match (Linear::of(x), Linear::of(y)) {
                (factor, rest) | (rest, factor) if factor.terms.is_empty() => Some(rest.scaled(factor.constant)),
                _ => None,
            },
            _ => None,
        };
        parsed.filter(Linear::is_modest).unwrap_or_else(|| Linear { terms: [(e.clone(), 1)].into(), constant: 0 })
    }

    /// `x - y`.
    pub fn difference(x: &Term, y: &Term) -> Linear {
        Linear::of(x).plus(&Linear::of(y), -1)
    }

    pub fn is_modest(&self) -> bool {
        self.terms.values().chain([&self.constant]).all(|n| n.abs() < LARGEST)
    }

    pub fn coefficient(&self, term: &Term) -> i64 {
        self.terms.get(term).copied().unwrap_or(0)
    }

    pub fn offset(mut self, by: i64) -> Linear {
        self.constant += by;
        self
    }

    pub fn scaled(&self, factor: i64) -> Linear {
        Linear::default().plus(self, factor)
    }

    /// `self + factor * other`.
    pub fn plus(mut self, other: &Linear, factor: i64) -> Linear {
        for (term, coefficient) in &other.terms {
            *self.terms.entry(term.clone()).or_insert(0) += factor * coefficient;
        }
        self.terms.retain(|_, coefficient| *coefficient != 0);
        self.offset(factor * other.constant)
    }

    /// The coefficient of the local `name` and the rest, unless the rest mentions it too.
    pub fn split(&self, name: &Name) -> Option<(i64, Linear)> {
        let mut rest = self.clone();
        let coefficient = rest.terms.remove(&Term::local(name)).unwrap_or(0);
        rest.terms.keys().all(|term| !term.mentions(name)).then_some((coefficient, rest))
    }

    /// Written with what is added first and the constant last: `a.size - i - 1`.
    pub fn expr(&self) -> Term {
        let multiple =
            |term: &Term, n: i64| if n == 1 { term.clone() } else { Term::int(n).binary(Op::Mul, term.clone()) };
        let mut constant = self.constant;
        let added = self.terms.iter().filter(|(_, n)| **n > 0).map(|(term, n)| multiple(term, *n));
        let mut sum = added.reduce(|sum, next| sum.binary(Op::Add, next));
        if sum.is_none() && (constant != 0 || self.terms.is_empty()) {
            sum = Some(Term::int(std::mem::take(&mut constant)));
        }
        for (term, n) in self.terms.iter().filter(|(_, n)| **n < 0) {
            let part = multiple(term, -n);
            sum = Some(match sum {
                Some(sum) => sum.binary(Op::Sub, part),
                None => part.minus_sign(),
            });
        }
        let sum = sum.unwrap_or(Term::int(0));
        match constant {
            0 => sum,
            1.. => sum.binary(Op::Add, Term::int(constant)),
            _ => sum.binary(Op::Sub, Term::int(-constant)),
        }
    }
}
