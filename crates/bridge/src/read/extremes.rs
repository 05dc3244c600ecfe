//! `m == max(a)` as "no cell of `a` is greater than `m`, and one is `m`".
//!
//! A prover needs no lemma for that, as it would for a recursive function, and a contract often has the first half already.

use logic::{Name, Op, Quantifier, Range, Relation, Term, fresh_name};

/// It means the same where `requires` hold. A bound that is among the `stated` clauses keeps the form that it has there.
pub fn with_extremes_as_bounds(formula: &Term, requires: &[Term], stated: &[Term]) -> Term {
    let restated = |value: &Term, extreme: &Term| {
        let op = extreme.op().filter(|op| matches!(op, Op::Greatest | Op::Least))?;
        let array =
            extreme.operands(op)?.first().filter(|cells| cells.var().is_some() && cells.sort().is_number_array())?;
        let relation = if op == Op::Greatest { Relation::Le } else { Relation::Ge };
        let is_taken = |name: &str| value.uses_name(name) || array.uses_name(name);
        let forms = |name: &Name, size: &Term| {
            let cell = array.cell(Term::local(name));
            [cell.compare(relation, value), value.compare(relation.mirrored(), &cell)]
                .map(|body| Term::quantified(Quantifier::Forall, name, Range::until(Term::int(0), size.clone()), body))
        };
        let sizes = equal_terms(array.size(), requires);
        let is_the_bound = |part: &&Term| {
            let name = part.binder().map(|binder| &binder.name).filter(|name| !is_taken(name));
            name.is_some_and(|name| sizes.iter().any(|size| forms(name, size).contains(part)))
        };
        let [new, _] = forms(&fresh_name(&is_taken), &array.size());
        let bound = stated.iter().flat_map(Term::conjuncts).find(is_the_bound).cloned().unwrap_or(new);
        Some(Term::and([bound, value.binary(Op::Member, array)]))
    };
    formula.rewritten(&mut |e| match e.operands(Op::Compare(Relation::Eq)) {
        Some([x, y]) => restated(x, y).or_else(|| restated(y, x)).unwrap_or(e),
        _ => e,
    })
}

/// `term`, and whatever `requires` say that it equals.
fn equal_terms(term: Term, requires: &[Term]) -> Vec<Term> {
    let equations =
        requires.iter().flat_map(Term::conjuncts).filter_map(|part| part.operands(Op::Compare(Relation::Eq)));
    let mut terms: Vec<Term> = equations.filter(|sides| sides.contains(&term)).flatten().cloned().collect();
    terms.push(term);
    terms
}
