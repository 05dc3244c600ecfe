//! The quantifier-free form of formulas in the array property fragment (Bradley, Manna and Sipma, 2006).
//!
//! Each `exists` becomes a new constant. Each `forall` becomes its instances over the index set: every index
//! that is read, and every bound that a quantified variable is compared with.

use std::collections::BTreeSet;

use crate::language::{Arith, Expr, Linear, Name, Quantifier, Relation, Sort};

pub struct Instantiation {
    /// One for each formula given. Together they are satisfiable exactly when those are.
    pub formulas: Vec<Expr>,
    pub indices: Vec<Expr>,
}

impl Instantiation {
    pub fn of(formulas: &[Expr]) -> Instantiation {
        let mut constants = 0;
        let taken = |name: &str| formulas.iter().any(|formula| formula.uses_name(name));
        let mut fresh = || loop {
            constants += 1;
            if !taken(&format!("k{constants}")) {
                break Name::from(format!("k{constants}"));
            }
        };
        let universal: Vec<Expr> =
            formulas.iter().map(|formula| skolemised(&normal(formula, true), &mut fresh)).collect();
        let mut indices = BTreeSet::new();
        universal.iter().for_each(|formula| collect_indices(formula, &mut Vec::new(), &mut indices));
        let indices: Vec<Expr> = indices.into_iter().collect();
        Instantiation { formulas: universal.iter().map(|formula| instances(formula, &indices)).collect(), indices }
    }
}

/// No calls, and no quantifier under `not`, `<==>` or `if`.
fn normal(formula: &Expr, truth: bool) -> Expr {
    let opened = formula.inlined().rewritten(&mut |e| match e {
        Expr::Iff(x, y) if has_quantifier(&x) || has_quantifier(&y) => cases(*x, (*y).clone(), y.negated()),
        Expr::If(test, x, y) if x.sort() == Sort::Bool => cases(*test, *x, *y),
        other => other,
    });
    opened.negation_normal(truth)
}

fn cases(test: Expr, then: Expr, otherwise: Expr) -> Expr {
    Expr::or([Expr::and([test.clone(), then]), Expr::and([test.negated(), otherwise])])
}

fn has_quantifier(e: &Expr) -> bool {
    e.any(&|part| matches!(part, Expr::Quantified(_)))
}

fn skolemised(e: &Expr, fresh: &mut dyn FnMut() -> Name) -> Expr {
    match e {
        Expr::And(_) | Expr::Or(_) => e.map_children(&mut |part| skolemised(part, fresh)),
        Expr::Quantified(q) if q.kind == Quantifier::Exists => {
            let constant = Expr::Local(fresh());
            Expr::and([q.range.contains(&constant), skolemised(&q.body.substituted(&q.name, &constant), fresh)])
        }
        _ => e.clone(),
    }
}

fn collect_indices(e: &Expr, bound: &mut Vec<Name>, indices: &mut BTreeSet<Expr>) {
    let is_bound = |term: &Expr| bound.iter().any(|name| term.mentions(name));
    let mut add = |term: &Expr, offsets: &[i64]| {
        if !is_bound(term) {
            indices.extend(offsets.iter().map(|offset| Linear::of(term).offset(*offset).expr()));
        }
    };
    match e {
        Expr::Cell(array, index) if is_bound(index) => {
            add(&Expr::int(0), &[0, -1]);
            add(&Expr::Size(array.clone()), &[0, -1]);
        }
        Expr::Cell(_, index) => add(index, &[0]),
        Expr::Compare(_, x, y) if [x, y].iter().any(|side| matches!(***side, Expr::Local(_)) && is_bound(side)) => {
            [x, y].iter().for_each(|side| add(side, &[-1, 0, 1]));
        }
        Expr::Quantified(q) => {
            add(&q.range.low, &[0]);
            add(&q.range.high, &[i64::from(q.range.inclusive) - 1]);
            [&q.range.low, &q.range.high].into_iter().for_each(|end| collect_indices(end, bound, indices));
            bound.push(q.name.clone());
            collect_indices(&q.body, bound, indices);
            bound.pop();
            return;
        }
        _ => {}
    }
    e.children().into_iter().for_each(|child| collect_indices(child, bound, indices));
}

fn instances(e: &Expr, indices: &[Expr]) -> Expr {
    match e {
        Expr::And(_) | Expr::Or(_) => e.map_children(&mut |part| instances(part, indices)),
        Expr::Quantified(q) if q.kind == Quantifier::Forall => Expr::and(
            indices
                .iter()
                .map(|index| q.range.contains(index).implies(instances(&q.body.substituted(&q.name, index), indices))),
        ),
        _ => e.clone(),
    }
}

/// Why `clause`, or its negation, is outside the fragment.
pub fn outside_fragment(clause: &Expr) -> Option<String> {
    [true, false].into_iter().find_map(|truth| fault(&normal(clause, truth), &mut Vec::new()))
}

/// `universal` holds the variables of the enclosing `forall`s.
fn fault(e: &Expr, universal: &mut Vec<Name>) -> Option<String> {
    let is_ground = |term: &Expr| !universal.iter().any(|name| term.mentions(name));
    let is_index = |term: &Expr| matches!(term, Expr::Local(name) if universal.contains(name));
    match e {
        Expr::Sum(_) | Expr::Count(..) | Expr::Perm(..) => Some(format!("`{e}` reads a whole array")),
        Expr::Arith(Arith::Mul, x, y) if [x, y].iter().all(|side| !Linear::of(side).terms.is_empty()) => {
            Some(format!("`{e}` is not linear"))
        }
        Expr::Arith(Arith::Div | Arith::Mod, _, y) if !Linear::of(y).terms.is_empty() => {
            Some(format!("`{e}` is not linear"))
        }
        Expr::Quantified(q) if q.kind == Quantifier::Exists && !universal.is_empty() => {
            Some("its quantifiers alternate".into())
        }
        Expr::Quantified(q) => {
            let high_fits = is_ground(&q.range.high) || (q.range.inclusive && is_index(&q.range.high));
            if !high_fits || !(is_ground(&q.range.low) || is_index(&q.range.low)) {
                return Some(format!("the range `{}` is strict or shifted between quantified variables", q.range));
            }
            let scope = universal.len();
            let in_range = [&q.range.low, &q.range.high].into_iter().find_map(|end| fault(end, &mut Vec::new()));
            universal.extend((q.kind == Quantifier::Forall).then(|| q.name.clone()));
            let found = in_range.or_else(|| fault(&q.body, universal));
            universal.truncate(scope);
            found
        }
        Expr::Cell(_, index) if is_index(index) => None,
        Expr::Cell(_, index) if !is_ground(index) => {
            Some(format!("`{e}` computes an index from a quantified variable"))
        }
        Expr::Compare(Relation::Lt | Relation::Gt | Relation::Ne, x, y) if is_index(x) && is_index(y) => None,
        Expr::Compare(_, x, y) if (is_index(x) && is_ground(y)) || (is_ground(x) && is_index(y)) => {
            [x, y].into_iter().find_map(|side| fault(side, &mut Vec::new()))
        }
        Expr::Local(name) if is_index(e) => Some(format!("`{name}` is used as a value, not only as an index")),
        Expr::If(..) if has_quantifier(e) => Some("it has a quantifier inside a term".into()),
        _ => e.children().into_iter().find_map(|child| fault(child, universal)),
    }
}
