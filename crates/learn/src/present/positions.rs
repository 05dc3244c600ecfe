//! "The first index where" as people write it: where the index is, what holds there, and that it holds nowhere before.

use logic::{Binder, Domain, Form, Op, Quantifier, Range, Relation, Term};

use super::idioms::{is_ever_met, plainer};

/// For `r == min i in 0..n where p: i` and its kin, with or without a value for when there is none.
pub fn as_lines(line: &Term) -> Term {
    let lines = match line.form() {
        Form::Apply(Op::Compare(Relation::Eq), [output, value]) if output.var().is_some() => match value.form() {
            Form::Apply(Op::If, [condition, found, otherwise]) => lines(output, found, Some((condition, otherwise))),
            _ => lines(output, value, None),
        },
        Form::Apply(Op::Member, [output, all]) if output.var().is_some() => lines(output, all, None),
        Form::Apply(Op::Implies, [condition, then]) => Some(condition.implies(as_lines(then))),
        Form::Apply(Op::If, [condition, then, otherwise]) => {
            match (then.operands(Op::Member), otherwise.operands(Op::Compare(Relation::Eq))) {
                (Some([output, all]), Some([same, otherwise])) if output == same => {
                    lines(output, all, Some((condition, otherwise)))
                }
                _ => Some(Term::and([condition.implies(then), plainer(condition.negated()).implies(otherwise)])),
            }
        }
        _ => None,
    };
    lines.unwrap_or_else(|| line.clone())
}

fn lines(output: &Term, found: &Term, fallback: Option<(&Term, &Term)>) -> Option<Term> {
    // An array that equals the list of all such indices is not one of them.
    if !output.sort().is_number() {
        return None;
    }
    let (pick, all) = match found.form() {
        Form::Apply(op @ (Op::Least | Op::Greatest), [all]) => (Some(op), all),
        _ => (None, found),
    };
    let Binder { name, domain: Domain::Range(range), filter: Some(filter), body, .. } = all.binder()? else {
        return None;
    };
    let none_in = |range: Range| plainer(Term::quantified(Quantifier::Exists, name, range, filter.clone()).negated());
    let is_first = match pick.filter(|_| body.is_local(name)) {
        Some(Op::Least) => none_in(Range::until(range.low.clone(), output.clone())),
        Some(_) => none_in(Range { low: output.binary(Op::Add, Term::int(1)), ..range.clone() }),
        None if body.is_local(name) => Term::bool(true),
        None => return None,
    };
    let (is_inside, holds_there) = (range.contains(output), filter.substituted(name, output));
    let Some((condition, otherwise)) = fallback else { return Some(Term::and([is_inside, holds_there, is_first])) };
    if *condition == range.high.compare(Relation::Gt, &range.low) && is_ever_met(filter) {
        let if_empty = plainer(condition.negation_normal(false)).implies(output.equals(otherwise));
        return Some(Term::and([if_empty, condition.implies(Term::and([is_inside, holds_there, is_first]))]));
    }
    if *condition != Term::quantified(Quantifier::Exists, name, range.clone(), filter.clone()) {
        return None;
    }
    if *otherwise == range.high
        && !range.inclusive
        && pick == Some(Op::Least)
        && range.low.is_int(0)
        && otherwise.op() == Some(Op::Size)
    {
        let up_to_end = Range { inclusive: true, ..range.clone() }.contains(output);
        return Some(Term::and([up_to_end, is_first, output.compare(Relation::Lt, otherwise).implies(holds_there)]));
    }
    let is_outside = otherwise.is_int(-1) && range.low.is_int(0) || *otherwise == range.high && !range.inclusive;
    let if_found = output.compare(Relation::Ne, otherwise).implies(Term::and([is_inside, holds_there, is_first]));
    is_outside.then(|| Term::and([output.equals(otherwise).implies(none_in(range.clone())), if_found]))
}
