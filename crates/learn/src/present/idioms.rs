//! Undoes the shortcuts that the search takes. Each function rewrites one node, whose parts are done already.

use logic::{Binding, Form, Op, Quantifier, Relation, Sort, Term, Value};

use crate::search::hints::is_from_library;

/// A short definition from the library is written out, so that the result stands alone.
pub fn spelled_out(term: Term) -> Term {
    match term.form() {
        Form::Call(def, arguments)
            if is_from_library(def)
                && !def.is_recursive()
                && (def.parameters[0].sort == Sort::Char
                    || def.sort.is_bool() && def.parameters[0].sort.is_array()) =>
        {
            def.applied(arguments)
        }
        _ => term,
    }
}

pub fn plainer(term: Term) -> Term {
    let changed = match term.form() {
        Form::Apply(Op::Compare(relation), [x, y]) => comparison(x, relation, y),
        Form::Apply(Op::Not, [inner]) => denial(inner),
        Form::Apply(Op::Cell, [all, first]) if first.is_int(0) && all.binder().is_some() => {
            all.binder().and_then(looked_up)
        }
        Form::Apply(Op::Cell, [turned, first]) if first.is_int(0) => {
            let array = turned.operands(Op::Reverse).map(|parts| &parts[0]).filter(|array| array.binder().is_none());
            array.map(|array| array.cell(array.size().binary(Op::Sub, Term::int(1))))
        }
        Form::Apply(Op::Member, [one, all])
            if all
                .binder()
                .is_some_and(|binder| !binder.body.is_local(&binder.name) && !one.uses_name(&binder.name)) =>
        {
            all.binder().map(|binder| {
                let body = Term::and(binder.filter.iter().cloned().chain([one.equals(&binder.body)]));
                Term::quantified_over(Quantifier::Exists, &binder.name, binder.domain.clone(), body)
            })
        }
        Form::Apply(Op::Perm, [x, y]) if y.op() == Some(Op::Sort) && y.children()[0].sort().is_array() => {
            Some(x.binary(Op::Perm, y.children()[0]))
        }
        Form::Apply(Op::Member, [cell, array]) if cell.operands(Op::Cell).is_some_and(|read| read[0] == *array) => {
            Some(logic::definedness(cell))
        }
        Form::Quantified(q)
            if (q.body.is(q.kind == Quantifier::Exists)
                || q.kind == Quantifier::Exists && is_ever_met(q.body)
                || q.kind == Quantifier::Exists
                    && q.body
                        .operands(Op::Compare(Relation::Le))
                        .is_some_and(|sides| sides == [q.local(), Term::int(0)]))
                && q.range.low.is_int(0)
                && !q.range.inclusive
                && logic::definedness(&q.range.high).is(true) =>
        {
            Some(plainer(
                q.range
                    .high
                    .compare(if q.kind == Quantifier::Exists { Relation::Gt } else { Relation::Le }, &q.range.low),
            ))
        }
        Form::Apply(Op::Mul, [x, y])
            if matches!(y.form(), Form::Local(_) | Form::Int(_)) && x.op() == Some(Op::Cell) =>
        {
            Some(y.binary(Op::Mul, x))
        }
        Form::Apply(Op::Pow, [base, three]) if three.is_int(3) && base.var().is_some() => {
            Some(base.binary(Op::Mul, base).binary(Op::Mul, base))
        }
        Form::Apply(Op::Gcd, [x, y]) if x.is_int(0) || y.is_int(0) => {
            Some(if x.is_int(0) { y } else { x }.unary(Op::Abs))
        }
        Form::Apply(Op::If, [condition, then, otherwise]) => choice(condition, then, otherwise),
        Form::Apply(Op::Or, parts) => among(parts, Relation::Eq).map(|(cell, all)| cell.binary(Op::Member, all)),
        Form::Apply(Op::And, parts) => {
            among(parts, Relation::Ne).map(|(cell, all)| cell.binary(Op::Member, all).negated())
        }
        Form::Apply(Op::Implies, [inside, beyond]) => outside_range(inside, beyond),
        Form::Apply(Op::Iff, [flag, truth]) if truth.value().is_some() => Some(flag.signed(truth.is(true))),
        Form::Apply(Op::Add, [x, y]) if y.value().and_then(Value::small).is_some_and(|n| n < 0) => {
            Some(x.binary(Op::Sub, y.minus_sign()))
        }
        Form::Apply(Op::Add | Op::Sub, [x, y]) if y.is_int(0) && *x.sort() == Sort::Int => Some(x.clone()),
        Form::Apply(Op::Sub, [x, y]) if y.op() == Some(Op::Neg) => Some(x.binary(Op::Add, y.children()[0])),
        Form::Apply(Op::Sub, [x, y]) if y.operands(Op::Min).is_some_and(|parts| parts.contains(x)) => {
            let other = y.children().into_iter().find(|part| *part != x);
            other.map(|other| x.binary(Op::Sub, other).binary(Op::Max, Term::int(0)))
        }
        Form::Apply(Op::Sub, [x, y]) => {
            y.operands(Op::Sub).map(|parts| x.binary(Op::Sub, &parts[0]).binary(Op::Add, &parts[1]))
        }
        _ => None,
    };
    let term = changed.unwrap_or(term);
    extreme_exists(&term).unwrap_or(term)
}

/// `'0' <= c ==> c > '9'` is `c < '0' or c > '9'`.
fn outside_range(inside: &Term, beyond: &Term) -> Option<Term> {
    let bound = |term: &Term| match term.form() {
        Form::Apply(Op::Compare(relation), [x, y]) if relation.is_order() => {
            let ways = [(x.clone(), relation, y.clone()), (y.clone(), relation.mirrored(), x.clone())];
            ways.into_iter().find(|(subject, _, limit)| subject.children().is_empty() && limit.value().is_some())
        }
        _ => None,
    };
    let (subject, relation, limit) = bound(inside)?;
    (bound(beyond)?.0 == subject).then(|| Term::or([subject.compare(relation.opposite(), limit), beyond.clone()]))
}

/// `exists x in a: f(x) == (min y in a: f(y))` says only that there is a least.
fn extreme_exists(term: &Term) -> Option<Term> {
    let some =
        term.binder().filter(|some| some.kind == Binding::Quantify(Quantifier::Exists) && some.filter.is_none())?;
    let [x, y] = some.body.operands(Op::Compare(Relation::Eq))? else { return None };
    [(x, y), (y, x)].into_iter().find_map(|(element, extreme)| {
        let Form::Apply(Op::Least | Op::Greatest, [all]) = extreme.form() else { return None };
        let all = all.binder().filter(|all| all.filter.is_none() && all.domain == some.domain)?;
        let is_same = !extreme.mentions(&some.name) && all.body.substituted(&all.name, &some.local()) == *element;
        is_same.then(|| logic::definedness(extreme).rewritten(&mut plainer))
    })
}

/// `[m[k] for k in m where k == x][0]` is `m[x]`.
fn looked_up(binder: &logic::Binder) -> Option<Term> {
    let [x, y] = binder.filter.as_ref()?.operands(Op::Compare(Relation::Eq))? else { return None };
    let (_, key) = [(x, y), (y, x)]
        .into_iter()
        .find(|(bound, key)| bound.is_local(&binder.name) && !key.mentions(&binder.name))?;
    let read = binder.body.operands(Op::Lookup).filter(|read| read[1].is_local(&binder.name))?;
    binder
        .domain
        .terms()
        .all(|over| *over == read[0] || *over == read[0].unary(Op::Keys))
        .then(|| read[0].binary(Op::Lookup, key))
}

/// Whether `condition` says that something is at its least or greatest, as it always is somewhere.
pub fn is_ever_met(condition: &Term) -> bool {
    let Some([x, y]) = condition.operands(Op::Compare(Relation::Eq)) else { return false };
    [(x, y), (y, x)].into_iter().any(|(element, extreme)| {
        let Form::Apply(Op::Least | Op::Greatest, [all]) = extreme.form() else { return false };
        match all.binder() {
            Some(binder) => binder.filter.is_none() && binder.body.extent().0 == element.extent().0,
            None => element
                .operands(Op::Cell)
                .is_some_and(|read| read[0] == *all && matches!(read[1].form(), Form::Local(_))),
        }
    })
}

fn comparison(x: &Term, relation: Relation, y: &Term) -> Option<Term> {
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
        (Form::Apply(Op::Size, _), Relation::Le, Some(0)) => Some(x.equals(y)),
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

fn denial(inner: &Term) -> Option<Term> {
    let binder = inner.binder().filter(|binder| binder.filter.is_none())?;
    let Binding::Quantify(kind) = binder.kind else { return None };
    let mut parts = binder.body.conjuncts().to_vec();
    parts.sort_by_key(|part| part.applies(Op::Cell));
    let body = match &parts[..] {
        [conditions @ .., last] if !conditions.is_empty() && kind == Quantifier::Exists => {
            Term::and(conditions.iter().cloned()).implies(plainer(last.negation_normal(false)))
        }
        _ => plainer(binder.body.negation_normal(false)),
    };
    Some(Term::quantified_over(kind.dual(), &binder.name, binder.domain.clone(), body))
}

fn choice(condition: &Term, then: &Term, otherwise: &Term) -> Option<Term> {
    let branch =
        |term: &Term, at: usize| Some(term.operands(Op::If).filter(|parts| parts[0] == *condition)?[at].clone());
    match condition.form() {
        _ if branch(then, 1).or(branch(otherwise, 2)).is_some() => Some(
            condition
                .choose(branch(then, 1).unwrap_or(then.clone()), branch(otherwise, 2).unwrap_or(otherwise.clone())),
        ),
        Form::Apply(Op::Not, [denied]) if otherwise.op() != Some(Op::If) => Some(denied.choose(otherwise, then)),
        Form::Apply(Op::Compare(Relation::Ne), [x, y])
            if otherwise.op() != Some(Op::If) && !logic::is_partial(condition) =>
        {
            Some(x.equals(y).choose(otherwise, then))
        }
        Form::Apply(Op::Compare(relation), [x, y]) if relation.is_order() && !logic::is_partial(condition) => {
            let is_less = matches!(relation, Relation::Lt | Relation::Le);
            let takes_first = [(x, y), (y, x)].iter().position(|pair| *pair == (then, otherwise))? == 0;
            Some(x.binary(if is_less == takes_first { Op::Min } else { Op::Max }, y))
        }
        _ => None,
    }
}

/// Three or more comparisons of one term with constants, as that term and the array of them.
fn among(parts: &[Term], relation: Relation) -> Option<(Term, Term)> {
    let pairs: Vec<&[Term]> = parts.iter().map(|part| part.operands(Op::Compare(relation))).collect::<Option<_>>()?;
    let mut values: Vec<Value> = pairs
        .iter()
        .map(|pair| pair[1].value().cloned().filter(|_| pair[0] == pairs[0][0] && pair[1].sort() == pairs[0][1].sort()))
        .collect::<Option<_>>()?;
    values.sort();
    (values.len() > 2 && !logic::is_partial(&parts[0]) || values.len() > 2 && relation == Relation::Eq)
        .then(|| (pairs[0][0].clone(), Term::literal(Value::list(values), &pairs[0][1].sort().clone().array())))
}
