//! A repair adds the least: of a line that says several things, only those that the user's lines leave out.

use logic::{Form, Op, Quantifier, Range, Relation, Term};
use smt::{Outcome, Solver, Work};

use crate::setting::Setting;

/// A line that, beside `kept`, means the same as `line`.
pub fn remainder(setting: &Setting, work: &Work, kept: &[Term], line: &Term) -> Term {
    if let Some([case, said]) = line.operands(Op::Implies) {
        return case.implies(rest_of_case(setting, work, kept, case, said.conjuncts()));
    }
    let Some([first, second]) = halves(setting, line).filter(|_| !kept.is_empty()) else { return line.clone() };
    let is_said = |half: &Term| {
        let proof = || {
            let doubt = [Term::and(kept.iter().cloned()), half.negated()];
            Solver::hasty(&setting.slots, work).find_unbounded(&doubt)
        };
        kept.iter().any(|line| line.conjuncts().contains(half)) || matches!(proof(), Outcome::None { up_to: None, .. })
    };
    match (is_said(&first), is_said(&second)) {
        (true, false) => second,
        (false, true) => first,
        _ => line.clone(),
    }
}

/// `parts` without the first few, where `kept` says those of this `case` already.
fn rest_of_case(setting: &Setting, work: &Work, kept: &[Term], case: &Term, parts: &[Term]) -> Term {
    // Z3 answers at once where nothing is bound.
    let is_plain = |term: &&Term| !term.any_within_calls(&|part| part.binder().is_some());
    let known: Vec<Term> = kept.iter().filter(is_plain).cloned().collect();
    let count = parts.iter().take_while(is_plain).count();
    let is_said = || {
        let doubt =
            [Term::and(known.iter().cloned()), case.clone(), Term::and(parts[..count].iter().cloned()).negated()];
        matches!(Solver::hasty(&setting.slots, work).find_unbounded(&doubt), Outcome::None { up_to: None, .. })
    };
    let is_shortened = (1..parts.len()).contains(&count) && !known.is_empty() && is_plain(&case) && is_said();
    Term::and(parts[if is_shortened { count } else { 0 }..].iter().cloned())
}

/// An extreme is a member and a bound. A sorted array is a permutation and in order.
fn halves(setting: &Setting, line: &Term) -> Option<[Term; 2]> {
    let [output, value] = line.operands(Op::Compare(Relation::Eq))? else { return None };
    let Form::Apply(op, [array]) = value.form() else { return None };
    if output.var().is_none() || array.var().is_none() || !array.sort().is_number_array() {
        return None;
    }
    let name = setting.theory.fresh_name(&[]);
    let index = Term::local(&name);
    let below = |end: Term, body| Term::quantified(Quantifier::Forall, &name, Range::until(Term::int(0), end), body);
    match op {
        Op::Least | Op::Greatest => {
            let relation = if op == Op::Least { Relation::Ge } else { Relation::Le };
            Some([output.binary(Op::Member, array), below(array.size(), array.cell(&index).compare(relation, output))])
        }
        Op::Sort => {
            let rises = output.cell(&index).compare(Relation::Le, output.cell(index.binary(Op::Add, Term::int(1))));
            Some([output.binary(Op::Perm, array), below(output.size().binary(Op::Sub, Term::int(1)), rises)])
        }
        _ => None,
    }
}
