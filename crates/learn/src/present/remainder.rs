//! A repair adds the least: of an equation that says two things, only the one that the user's lines leave out.

use logic::{Form, Op, Quantifier, Range, Relation, Term};
use smt::{Outcome, Solver, Work};

use crate::setting::Setting;

/// A line that, beside `kept`, means the same as `line`.
pub fn remainder(setting: &Setting, work: &Work, kept: &[Term], line: &Term) -> Term {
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
