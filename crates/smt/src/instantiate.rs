//! The quantifier-free form of formulas in the array property fragment (Bradley, Manna and Sipma, 2006).
//!
//! Each `exists` becomes a new constant. Each `forall` becomes its instances over the index set: every index
//! that is read, and every bound that a quantified variable is compared with.

use std::collections::BTreeSet;

use logic::{Form, Linear, Name, Op, Quantifier, Term};

use crate::fragment::indexed;

pub struct Instantiation {
    /// One for each formula given. Together they are satisfiable exactly when those are.
    pub formulas: Vec<Term>,
    pub indices: Vec<Term>,
}

impl Instantiation {
    pub fn of(formulas: &[Term]) -> Instantiation {
        let mut constants = 0;
        let taken = |name: &str| formulas.iter().any(|formula| formula.uses_name(name));
        let mut fresh = || loop {
            constants += 1;
            if !taken(&format!("k{constants}")) {
                break Name::from(format!("k{constants}"));
            }
        };
        let universal: Vec<Term> =
            formulas.iter().map(|formula| skolemised(&normal(formula, true), &mut fresh)).collect();
        let mut indices = BTreeSet::new();
        universal.iter().for_each(|formula| collect_indices(formula, &mut Vec::new(), &mut indices));
        let indices: Vec<Term> = indices.into_iter().collect();
        Instantiation { formulas: universal.iter().map(|formula| instances(formula, &indices)).collect(), indices }
    }
}

/// No calls, and no quantifier under `not`, `<==>` or `if`.
pub(crate) fn normal(formula: &Term, truth: bool) -> Term {
    let opened = formula.inlined().rewritten(&mut |e| match e.form() {
        Form::Apply(Op::Iff, [x, y]) if has_quantifier(x) || has_quantifier(y) => {
            cases(x.clone(), y.clone(), y.negated())
        }
        Form::Apply(Op::If, [test, x, y]) if x.sort().is_bool() => cases(test.clone(), x.clone(), y.clone()),
        _ => indexed(&e).unwrap_or(e),
    });
    opened.negation_normal(truth)
}

fn cases(test: Term, then: Term, otherwise: Term) -> Term {
    Term::or([Term::and([test.clone(), then]), Term::and([test.negated(), otherwise])])
}

fn has_quantifier(e: &Term) -> bool {
    e.any(&|part| matches!(part.form(), Form::Quantified(_)))
}

fn skolemised(e: &Term, fresh: &mut dyn FnMut() -> Name) -> Term {
    match e.form() {
        Form::Apply(Op::And, _) | Form::Apply(Op::Or, _) => e.map_children(&mut |part| skolemised(part, fresh)),
        Form::Quantified(q) if q.kind == Quantifier::Exists => {
            let constant = Term::local(&fresh());
            Term::and([q.range.contains(&constant), skolemised(&q.body.substituted(q.name, &constant), fresh)])
        }
        _ => e.clone(),
    }
}

fn collect_indices(e: &Term, bound: &mut Vec<Name>, indices: &mut BTreeSet<Term>) {
    let is_bound = |term: &Term| bound.iter().any(|name| term.mentions(name));
    let mut add = |term: &Term, offsets: &[i64]| {
        if !is_bound(term) {
            indices.extend(offsets.iter().map(|offset| Linear::of(term).offset(*offset).expr()));
        }
    };
    match e.form() {
        Form::Apply(Op::Cell, [array, index]) if is_bound(index) => {
            add(&Term::int(0), &[0, -1]);
            add(&array.size(), &[0, -1]);
        }
        Form::Apply(Op::Cell, [_, index]) => add(index, &[0]),
        Form::Apply(Op::Compare(_), [x, y])
            if [x, y].iter().any(|side| matches!(side.form(), Form::Local(_)) && is_bound(side)) =>
        {
            [x, y].iter().for_each(|side| add(side, &[-1, 0, 1]));
        }
        Form::Quantified(q) => {
            add(&q.range.low, &[0]);
            add(&q.range.high, &[i64::from(q.range.inclusive) - 1]);
            [&q.range.low, &q.range.high].into_iter().for_each(|end| collect_indices(end, bound, indices));
            bound.push(q.name.clone());
            collect_indices(q.body, bound, indices);
            bound.pop();
            return;
        }
        _ => {}
    }
    e.children().into_iter().for_each(|child| collect_indices(child, bound, indices));
}

fn instances(e: &Term, indices: &[Term]) -> Term {
    match e.form() {
        Form::Apply(Op::And, _) | Form::Apply(Op::Or, _) => e.map_children(&mut |part| instances(part, indices)),
        Form::Quantified(q) if q.kind == Quantifier::Forall => Term::and(
            indices
                .iter()
                .map(|index| q.range.contains(index).implies(instances(&q.body.substituted(q.name, index), indices))),
        ),
        _ => e.clone(),
    }
}
