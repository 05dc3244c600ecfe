//! From cases over hidden variables to lines with bounded quantifiers, each with as narrow a scope as possible.

use logic::rewrite::tidy_lines;
use logic::{Form, Hidden, Op, Quantifier, Term, bind_all};

use super::Scope;
use crate::simplify::{factored, implications};

/// "Some value meets one of `cases`", or under `forall`, "none does". `None` if a variable gets no range.
pub fn quantified_lines(cases: &[Term], hidden: &Hidden, scope: &Scope) -> Option<Vec<Term>> {
    let ([first, .., last], None) = (&hidden.names[..], &scope.problem.theory.hidden) else {
        return lines(cases, hidden, scope);
    };
    // Injected names mean nothing, so they are dealt out to read forwards: `i` before `j`, and `j in i..n`.
    let swapped = |e: Term| match e.form() {
        Form::Local(name) if name == first => Term::local(last),
        Form::Local(name) if name == last => Term::local(first),
        _ => e,
    };
    let in_order = |e: Term| match e.form() {
        Form::Apply(Op::Compare(relation), [x, y]) if x.mentions(last) && !x.mentions(first) && y.mentions(first) => {
            y.compare(relation.mirrored(), x)
        }
        _ => e,
    };
    let namings = [cases.to_vec(), cases.iter().map(|case| case.rewritten(&mut { swapped })).collect()];
    let ordered = namings.map(|cases| cases.iter().map(|case| case.rewritten(&mut { in_order })).collect::<Vec<_>>());
    ordered.iter().filter_map(|cases| lines(cases, hidden, scope)).min_by_key(|lines| {
        let formula = Term::and(lines.iter().cloned());
        let (looks_back, text) = (
            formula.any(&|e| matches!(e.form(), Form::Quantified(q) if q.range.high.mentions(first))),
            formula.to_string(),
        );
        (looks_back, text.len(), text)
    })
}

fn lines(cases: &[Term], hidden: &Hidden, scope: &Scope) -> Option<Vec<Term>> {
    let has_hidden = |literal: &Term| hidden.names.iter().any(|name| literal.mentions(name));
    // Cases that agree on what has no hidden variable share a quantifier.
    let mut groups: Vec<(Vec<Term>, Vec<Vec<Term>>)> = Vec::new();
    for case in cases {
        let (with_hidden, ground): (Vec<Term>, Vec<Term>) = case.conjuncts().iter().cloned().partition(has_hidden);
        match groups.iter_mut().find(|(known, _)| *known == ground) {
            Some((_, bodies)) => bodies.push(with_hidden),
            None => groups.push((ground, vec![with_hidden])),
        }
    }
    let mut bound: Vec<Vec<Term>> = Vec::new();
    for (ground, bodies) in groups {
        let whole = bind_all(Quantifier::Exists, &hidden.names, &Term::and([Term::and(ground), factored(bodies)]))?;
        bound.extend(whole.disjuncts().iter().map(|case| case.conjuncts().to_vec()));
    }
    let denied = |case: &Vec<Term>| case.iter().map(|literal| literal.negation_normal(false)).collect();
    let lines = match hidden.kind {
        Quantifier::Exists => vec![factored(bound)],
        Quantifier::Forall => implications(bound.iter().map(denied).collect(), scope.problem.inputs),
    };
    Some(tidy_lines(&lines, &scope.facts()))
}
