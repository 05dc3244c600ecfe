//! Undoes the shortcuts that the search takes. Each function rewrites one node, whose parts are done already.

use logic::{Binding, Form, Op, Quantifier, Relation, Sort, Term, Value};

use super::comparisons::comparison;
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

/// `to_lower(c) == 'z'` is `c == 'z' or c == 'Z'`. It must come before `spelled_out`.
pub fn in_either_case(term: Term) -> Term {
    let either = || {
        let Form::Apply(Op::Compare(relation @ (Relation::Eq | Relation::Ne)), [x, y]) = term.form() else {
            return None;
        };
        let (Form::Call(def, [c]), Form::Char(letter)) = (x.form(), y.form()) else { return None };
        let gives_letter = |c: &char| Term::call(def, [Term::char(*c)]).equals(y).holds(&Default::default());
        let cases = [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()];
        let is_folding = is_from_library(def) && letter.is_ascii_alphabetic() && cases.iter().all(gives_letter);
        is_folding
            .then(|| Term::junction(relation == Relation::Ne, cases.map(|case| c.compare(relation, Term::char(case)))))
    };
    either().unwrap_or(term)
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
        Form::Apply(Op::Add, [x, gap]) if gap.operands(Op::Mod).is_some_and(|parts| parts[0] == x.minus_sign()) => {
            rounded_up(x, gap.children()[1])
        }
        Form::Apply(Op::Sub, [c, code]) if *c.sort() == Sort::Char && *code.sort() != Sort::Char => {
            "0Aa".chars().find(|first| code.is_int(*first as i64)).map(|first| c.binary(Op::Sub, Term::char(first)))
        }
        Form::Apply(Op::Concat, [x, y]) => {
            y.operands(Op::Concat).map(|rest| x.binary(Op::Concat, &rest[0]).binary(Op::Concat, &rest[1]))
        }
        Form::Apply(Op::Add | Op::Sub, [x, y])
            if matches!(x.form(), Form::Apply(Op::Add | Op::Sub, [_, n]) if n.value().is_some())
                && [y, x.children()[1]].iter().all(|n| matches!(n.form(), Form::Int(_))) =>
        {
            Some(logic::Linear::of(&term).expr())
        }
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
    extreme_exists(&term).or_else(|| named_member(&term)).unwrap_or(term)
}

/// `x + -x % 8` is `(x + 7) / 8 * 8`.
fn rounded_up(x: &Term, unit: &Term) -> Option<Term> {
    let size = unit.value()?.small().filter(|size| *size > 1)?;
    Some(x.binary(Op::Add, Term::int(size - 1)).binary(Op::Div, unit).binary(Op::Mul, unit))
}

/// `exists x in a: p(x) and x == r` is `r in a and p(r)`.
fn named_member(term: &Term) -> Option<Term> {
    let some =
        term.binder().filter(|some| some.kind == Binding::Quantify(Quantifier::Exists) && some.filter.is_none())?;
    let logic::Domain::Members(all) = &some.domain else { return None };
    let name_in = |part: &Term| {
        let [x, y] = part.operands(Op::Compare(Relation::Eq))? else { return None };
        [(x, y), (y, x)].into_iter().find(|(x, y)| x.is_local(&some.name) && y.var().is_some()).map(|(_, y)| y.clone())
    };
    let parts = some.body.conjuncts();
    let (at, name) = parts.iter().enumerate().find_map(|(at, part)| Some((at, name_in(part)?)))?;
    let others = parts[..at].iter().chain(&parts[at + 1..]).map(|part| part.substituted(&some.name, &name));
    Some(Term::and([name.binary(Op::Member, all)].into_iter().chain(others)))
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
