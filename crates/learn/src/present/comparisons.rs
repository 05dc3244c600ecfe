//! Comparisons as people write them: `x >= 1024` for `x > 1023`, and `x in a` for `count(a, x) > 0`.

use logic::{Form, Op, Quantifier, Relation, Sort, Term, Value};

use super::idioms::plainer;

/// `None` if it is plain already.
pub fn comparison(x: &Term, relation: Relation, y: &Term) -> Option<Term> {
    let number = y.value().and_then(Value::small).filter(|n| *y.sort() != Sort::Char && *n != i64::MIN);
    let has_some = |binder: &logic::Binder| {
        Term::quantified_over(
            Quantifier::Exists,
            &binder.name,
            binder.domain.clone(),
            binder.filter.clone().unwrap_or(Term::bool(true)),
        )
    };
    let is_above = matches!(relation, Relation::Gt | Relation::Ge);
    // The least is above a bound just if all are.
    let is_of_all = |op: Op| relation.is_order() && matches!(op, Op::Min | Op::Least) == is_above;
    match (x.form(), relation, number) {
        (Form::Apply(Op::Div, [whole, by]), Relation::Eq | Relation::Ge, Some(0))
            if by.value().and_then(Value::small).is_some_and(|by| by > 0) =>
        {
            Some(match relation {
                Relation::Eq => logic::Range::until(Term::int(0), by.clone()).contains(whole),
                _ => plainer(whole.compare(relation, y)),
            })
        }
        (Form::Apply(Op::Div, [whole, by]), Relation::Eq, Some(n)) if by.value().is_some() => {
            let by = by.value().and_then(Value::small).filter(|by| *by > 0)?;
            let [low, high] = [n.checked_mul(by)?, n.checked_add(1)?.checked_mul(by)?].map(Term::int);
            Some(logic::Range::until(low, high).contains(whole))
        }
        (Form::Apply(Op::Div, [whole, by]), _, Some(n)) if relation.is_order() && by.value().is_some() => {
            let first = n.checked_add(i64::from(matches!(relation, Relation::Le | Relation::Gt)))?;
            let bound = first.checked_mul(by.value().and_then(Value::small).filter(|by| *by > 0)?)?;
            Some(plainer(whole.compare(if is_above { Relation::Ge } else { Relation::Lt }, Term::int(bound))))
        }
        (Form::Int(_), ..) if y.op() == Some(Op::Div) => comparison(y, relation.mirrored(), x),
        (Form::Apply(Op::Neg, [inner]), _, Some(n)) => Some(plainer(inner.compare(relation.mirrored(), Term::int(-n)))),
        (_, Relation::Eq, None) if y.operands(Op::Take).is_some_and(|cut| cut[0] == *x) => {
            Some(x.size().equals(y.children()[1]))
        }
        (Form::Apply(Op::Take, [whole, end]), Relation::Eq, None) if whole == y => Some(y.size().equals(end)),
        (Form::Apply(Op::Gcd, parts), Relation::Gt | Relation::Ne, Some(0)) => {
            Some(Term::or(parts.iter().map(|part| part.compare(Relation::Ne, y))))
        }
        (Form::Apply(op @ (Op::Min | Op::Max), parts), ..) if is_of_all(op) => {
            Some(Term::and(parts.iter().map(|part| plainer(part.compare(relation, y)))))
        }
        (Form::Apply(op @ (Op::Least | Op::Greatest), [all]), _, Some(_))
            if is_of_all(op) && all.binder().is_some_and(|binder| binder.filter.is_none()) =>
        {
            let binder = all.binder()?;
            let each = Term::quantified_over(
                Quantifier::Forall,
                &binder.name,
                binder.domain.clone(),
                plainer(binder.body.compare(relation, y)),
            );
            Some(Term::and([plainer(has_some(binder)), each]))
        }
        _ if y.op() == Some(if is_above { Op::Max } else { Op::Min }) && relation.is_order() => {
            Some(Term::and(y.children().into_iter().map(|part| plainer(x.compare(relation, part)))))
        }
        (Form::Apply(Op::Size, [all]), Relation::Gt | Relation::Ne, Some(0)) if all.binder().is_some() => {
            all.binder().map(has_some)
        }
        (Form::Apply(Op::Size, [all]), Relation::Gt, Some(0)) if all.op() == Some(Op::Reverse) => {
            Some(plainer(all.children()[0].size().compare(relation, y)))
        }
        (Form::Apply(Op::Count, [all, one]), Relation::Gt | Relation::Ne, Some(0)) if all.binder().is_none() => {
            Some(one.binary(Op::Member, all))
        }
        (Form::Apply(Op::Count, [all, one]), Relation::Le | Relation::Eq, Some(0)) if all.binder().is_none() => {
            Some(one.binary(Op::Member, all).negated())
        }
        (_, Relation::Gt | Relation::Ge | Relation::Lt | Relation::Le, Some(n)) if n.abs() > 2 => {
            // Of `x > 1023` and `x >= 1024`, the one with the rounder number.
            let other = if matches!(relation, Relation::Gt | Relation::Le) { n.checked_add(1)? } else { n - 1 };
            (crate::search::costs::number(other) + u32::from(relation == Relation::Le)
                <= crate::search::costs::number(n) - u32::from(relation != Relation::Gt))
            .then(|| x.compare(relation.opposite().mirrored(), Term::int(other)))
        }
        (Form::Apply(Op::Size | Op::Mod, _), Relation::Le, Some(0)) => Some(x.equals(y)),
        (Form::Apply(Op::Mod, _), Relation::Gt, Some(0)) => Some(plainer(x.compare(Relation::Ne, y))),
        (Form::Apply(Op::Sub, [first, one]), Relation::Lt, None) if one.is_int(1) && y.value().is_none() => {
            Some(first.compare(Relation::Le, y))
        }
        (_, _, None) if x.sort().is_number() && y.operands(Op::Sub).is_some_and(|parts| parts[1] == *x) => {
            Some(y.children()[0].compare(relation.mirrored(), Term::int(2).binary(Op::Mul, x)))
        }
        (Form::Apply(Op::Mod, [_, two]), Relation::Ne, Some(rest @ (0 | 1)))
            if two.is_int(2) && !logic::is_partial(&x.equals(y)) =>
        {
            Some(x.equals(Term::int(1 - rest)))
        }
        (Form::Apply(Op::Sub, [first, second]), _, Some(n)) if first.value().is_none() => {
            Some(match second.value().and_then(Value::small) {
                Some(less) => first.compare(relation, Term::int(n.checked_add(less)?)),
                None if n == 0 => first.compare(relation, second),
                None => {
                    first.compare(relation, second.binary(if n < 0 { Op::Sub } else { Op::Add }, Term::int(n.abs())))
                }
            })
        }
        (Form::Int(n), Relation::Le, _) if *n == 1.into() && y.op() == Some(Op::Size) => {
            Some(y.compare(Relation::Gt, Term::int(0)))
        }
        (Form::Int(zero), Relation::Le, _)
            if *zero == logic::Int::ZERO && matches!(y.op(), Some(Op::Sub | Op::Div)) =>
        {
            comparison(y, Relation::Ge, x)
        }
        (_, _, None) if y.value().is_none() && x.is_closed() && !y.is_closed() => {
            Some(y.compare(relation.mirrored(), x))
                .filter(|_| x.value().is_none() && !matches!(y.form(), Form::Local(_)))
        }
        (Form::Int(zero), Relation::Lt, _) if *zero == logic::Int::ZERO && y.op() == Some(Op::Size) => {
            comparison(y, Relation::Gt, x)
        }
        (_, Relation::Le | Relation::Lt, None)
            if x.var().is_some()
                && y.is_closed()
                && y.operands(Op::Sub).is_some_and(|parts| parts[1].var().is_some()) =>
        {
            y.operands(Op::Sub).map(|parts| x.binary(Op::Add, &parts[1]).compare(relation, &parts[0]))
        }
        (_, Relation::Le, _) => y
            .operands(Op::Sub)
            .filter(|parts| parts[1].is_int(1) && x.value().is_none())
            .map(|parts| x.compare(Relation::Lt, &parts[0])),
        (_, Relation::Gt, _) => y
            .operands(Op::Sub)
            .filter(|parts| parts[1].is_int(1) && x.value().is_none())
            .map(|parts| x.compare(Relation::Ge, &parts[0])),
        _ => None,
    }
}
