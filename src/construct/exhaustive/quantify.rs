//! From cases over hidden variables to lines with bounded quantifiers, each with as narrow a scope as possible.

use super::Scope;
use crate::language::{Expr, Hidden, Quantifier, bind_all};
use crate::simplify::{factored, implications, tidy_lines};

/// "Some value meets one of `cases`", or under `forall`, "none does". `None` if a variable gets no range.
pub fn quantified_lines(cases: &[Expr], hidden: &Hidden, scope: &Scope) -> Option<Vec<Expr>> {
    let ([first, .., last], None) = (&hidden.names[..], &scope.problem.theory.hidden) else {
        return lines(cases, hidden, scope);
    };
    // Injected names mean nothing, so they are dealt out to read forwards: `i` before `j`, and `j in i..n`.
    let swapped = |e: Expr| match e {
        Expr::Local(name) if name == *first => Expr::Local(last.clone()),
        Expr::Local(name) if name == *last => Expr::Local(first.clone()),
        other => other,
    };
    let in_order = |e: Expr| match e {
        Expr::Compare(relation, x, y) if x.mentions(last) && !x.mentions(first) && y.mentions(first) => {
            Expr::Compare(relation.mirrored(), y, x)
        }
        other => other,
    };
    let namings = [cases.to_vec(), cases.iter().map(|case| case.rewritten(&mut { swapped })).collect()];
    let ordered = namings.map(|cases| cases.iter().map(|case| case.rewritten(&mut { in_order })).collect::<Vec<_>>());
    ordered.iter().filter_map(|cases| lines(cases, hidden, scope)).min_by_key(|lines| {
        let formula = Expr::and(lines.iter().cloned());
        let (looks_back, text) =
            (formula.any(&|e| matches!(e, Expr::Quantified(q) if q.range.high.mentions(first))), formula.to_string());
        (looks_back, text.len(), text)
    })
}

fn lines(cases: &[Expr], hidden: &Hidden, scope: &Scope) -> Option<Vec<Expr>> {
    let is_open = |literal: &Expr| hidden.names.iter().any(|name| literal.mentions(name));
    // Cases that agree on what has no hidden variable share a quantifier.
    let mut groups: Vec<(Vec<Expr>, Vec<Vec<Expr>>)> = Vec::new();
    for case in cases {
        let (open, closed): (Vec<Expr>, Vec<Expr>) = case.conjuncts().iter().cloned().partition(is_open);
        match groups.iter_mut().find(|(known, _)| *known == closed) {
            Some((_, bodies)) => bodies.push(open),
            None => groups.push((closed, vec![open])),
        }
    }
    let mut bound: Vec<Vec<Expr>> = Vec::new();
    for (closed, bodies) in groups {
        let whole = bind_all(Quantifier::Exists, &hidden.names, &Expr::and([Expr::and(closed), factored(bodies)]))?;
        bound.extend(whole.disjuncts().iter().map(|case| case.conjuncts().to_vec()));
    }
    let denied = |case: &Vec<Expr>| case.iter().map(|literal| literal.negation_normal(false)).collect();
    let lines = match hidden.kind {
        Quantifier::Exists => vec![factored(bound)],
        Quantifier::Forall => implications(bound.iter().map(denied).collect(), scope.problem.inputs),
    };
    Some(tidy_lines(&lines, &scope.facts()))
}
