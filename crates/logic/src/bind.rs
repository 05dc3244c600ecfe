//! Giving a quantifier over all integers a range, and as narrow a scope as possible.

use crate::{Domain, Facts, Form, Linear, Name, Op, Quantifier, Range, Relation, Sort, Term, definedness};

/// Splitting into cases can double the formula each time.
const MOST_CASES: usize = 256;

/// `kind name. body` with bounded quantifiers only, or `None` if the body does not bound `name`.
///
/// `exists i. 0 <= l and l <= i and i <= r and a[i] == e` becomes `0 <= l and (exists i in l..=r: a[i] == e)`.
pub fn bind(kind: Quantifier, name: &Name, body: &Term) -> Option<Term> {
    bind_all(kind, std::slice::from_ref(name), body)
}

/// `bind` for several variables, the first outermost unless only another order bounds them all.
pub fn bind_all(kind: Quantifier, names: &[Name], body: &Term) -> Option<Term> {
    let truth = kind == Quantifier::Exists;
    let mut cases_left = MOST_CASES;
    Some(exists_all(names, &body.negation_normal(truth), &mut cases_left)?.negation_normal(truth))
}

fn exists_all(names: &[Name], body: &Term, cases_left: &mut usize) -> Option<Term> {
    let innermost = |at: usize, cases_left: &mut usize| {
        let inner = exists(&names[at], body, cases_left)?;
        exists_all(&[&names[..at], &names[at + 1..]].concat(), &inner, cases_left)
    };
    match (names, body.form()) {
        ([], _) => Some(body.clone()),
        ([name], _) => exists(name, body, cases_left),
        (_, Form::Apply(Op::Or, cases)) => {
            Some(Term::or(cases.iter().map(|case| exists_all(names, case, cases_left)).collect::<Option<Vec<_>>>()?))
        }
        _ => (0..names.len()).rev().find_map(|at| innermost(at, &mut 16)).or_else(|| {
            *cases_left = cases_left.checked_sub(1)?;
            exists_all(names, &split(decided(body).conjuncts())?, cases_left)
        }),
    }
}

/// `body` without the denied comparisons that cannot be defined, and with those that must be made positive.
fn decided(body: &Term) -> Term {
    let facts = Facts::of(&Term::and(
        body.conjuncts().iter().filter(|part| !matches!(part.form(), Form::Apply(Op::Not, _))).cloned(),
    ));
    if facts.proves_nonnegative(&Linear::default().offset(-1)) {
        return Term::bool(false);
    }
    Term::and(body.conjuncts().iter().map(|part| {
        let Form::Apply(Op::Not, [atom]) = part.form() else { return part.clone() };
        let Form::Apply(Op::Compare(relation), [x, y]) = atom.form() else { return part.clone() };
        let defined = definedness(atom);
        match defined.conjuncts().iter().any(|condition| facts.proves(&condition.negation_normal(false))) {
            true => Term::bool(true),
            false if facts.proves(&defined) => x.compare(relation.opposite(), y),
            false => part.clone(),
        }
    }))
}

/// The conjunction of `parts` as cases, by the first part that has any.
fn split(parts: &[Term]) -> Option<Term> {
    let (at, cases) = parts.iter().enumerate().find_map(|(at, e)| Some((at, cases_of(e)?)))?;
    let with_case = |case: Term| decided(&Term::and([&parts[..at], &[case], &parts[at + 1..]].concat()));
    Some(Term::or(cases.into_iter().map(with_case)))
}

/// With `x == 2 * i`, there is one value to try: `x % 2 == 0`, and `x / 2` for `i`.
fn solved(name: &Name, inside: &[Term]) -> Option<Term> {
    inside.iter().enumerate().find_map(|(at, e)| {
        let Form::Apply(Op::Compare(Relation::Eq), [x, y]) = e.form() else { return None };
        x.sort().is_number().then_some(())?;
        let (slope, rest) = Linear::difference(x, y).split(name).filter(|(slope, _)| *slope != 0)?;
        let (multiple, by) = (rest.scaled(-slope.signum()).expr(), Term::int(slope.abs()));
        let (divides, value) = match slope.abs() {
            1 => (Term::bool(true), multiple),
            _ => {
                (multiple.binary(Op::Mod, by.clone()).compare(Relation::Eq, Term::int(0)), multiple.binary(Op::Div, by))
            }
        };
        let others = [&inside[..at], &inside[at + 1..]].concat();
        (definedness(e).is(true)).then(|| Term::and([divides, Term::and(others).substituted(name, &value)]))
    })
}

fn exists(name: &Name, body: &Term, cases_left: &mut usize) -> Option<Term> {
    if let Form::Apply(Op::Or, cases) = body.form() {
        return Some(Term::or(cases.iter().map(|case| exists(name, case, cases_left)).collect::<Option<Vec<_>>>()?));
    }
    let (inside, outside): (Vec<Term>, Vec<Term>) = body.conjuncts().iter().cloned().partition(|e| e.mentions(name));
    let outside = Term::and(outside);
    let bound = if [1, -1].into_iter().any(|sign| inside.iter().all(|e| holds_far_out(e, name, sign))) {
        Term::bool(true)
    } else if let Some(bound) = solved(name, &inside)
        .or_else(|| with_range(name, &inside, &Facts::of(&outside)))
        .or_else(|| with_members(name, &inside))
    {
        bound
    } else {
        *cases_left = cases_left.checked_sub(1)?;
        match split(&inside) {
            Some(cases) => exists(name, &cases, cases_left)?,
            None => under_inner(name, &inside, cases_left)?,
        }
    };
    Some(Term::and([outside, bound]))
}

/// `exists i. i < 0 and (exists j in 0..n: a[j] == i)` is bounded once `j` is chosen first.
fn under_inner(name: &Name, inside: &[Term], cases_left: &mut usize) -> Option<Term> {
    let is_inner =
        |e: &Term| matches!(e.form(), Form::Quantified(q) if q.kind == Quantifier::Exists && !q.range.mentions(name));
    let at = inside.iter().position(is_inner)?;
    let others = [&inside[..at], &inside[at + 1..]].concat();
    let inner = inside[at].avoiding(&others);
    let Form::Quantified(q) = inner.form() else { return None };
    Some(q.with_body(exists(name, &Term::and([Term::and(others), q.body.clone()]), cases_left)?))
}

/// `exists x. x in s and p(x)` is `exists x in s: p(x)`. Reading `m[x]` says as much as `x in m`.
fn with_members(name: &Name, inside: &[Term]) -> Option<Term> {
    let collection = |condition: &Term| match condition.form() {
        Form::Apply(Op::Member, [x, collection]) if x.is_local(name) && !collection.mentions(name) => {
            Some(collection.clone())
        }
        _ => None,
    };
    let is_atom = |e: &&Term| matches!(e.op(), Some(Op::Compare(_) | Op::Member | Op::Lookup));
    let implied = Term::and(inside.iter().filter(is_atom).map(definedness));
    let domain = Domain::Members(inside.iter().chain(implied.conjuncts()).find_map(collection)?);
    let membership = domain.contains(&Term::local(name));
    let body = Term::and(inside.iter().filter(|e| **e != membership).cloned());
    let body = if *domain.sort() == Sort::Int { body } else { body.substituted(name, &domain.local(name)) };
    Some(Term::quantified_over(Quantifier::Exists, name, domain, body))
}

/// Alternatives that may each bound a variable though the whole does not.
fn cases_of(e: &Term) -> Option<Vec<Term>> {
    let either = |test: &Term, x: Term, y: Term| {
        vec![Term::and([test.negation_normal(true), x]), Term::and([test.negation_normal(false), y])]
    };
    let (atom, truth) = if let Form::Apply(Op::Not, [inner]) = e.form() { (inner, false) } else { (e, true) };
    match atom.form() {
        Form::Apply(Op::Or, cases) => Some(cases.to_vec()),
        Form::Apply(Op::Iff, [x, y]) => Some(either(x, y.negation_normal(truth), y.negation_normal(!truth))),
        Form::Apply(Op::If, [test, x, y]) => Some(either(test, x.negation_normal(truth), y.negation_normal(truth))),
        Form::Call(def, _) if !def.is_recursive() => Some(vec![atom.inlined().negation_normal(truth)]),
        Form::Apply(Op::Compare(relation), [x, y]) if !truth => {
            let defined = definedness(atom);
            let undefined = defined.conjuncts().iter().map(|condition| condition.negation_normal(false));
            Some(undefined.chain([x.compare(relation.opposite(), y)]).collect())
        }
        Form::Apply(Op::Compare(Relation::Ne), [x, y]) if x.sort().is_number() && definedness(atom).is(true) => {
            Some([Relation::Lt, Relation::Gt].map(|relation| x.compare(relation, y)).into())
        }
        _ => None,
    }
}

/// Whether `e` holds once `name` is far enough from zero in the direction of `sign`.
fn holds_far_out(e: &Term, name: &Name, sign: i64) -> bool {
    let moves = |linear: Linear| linear.split(name).map(|(coefficient, _)| coefficient * sign).filter(|n| *n != 0);
    match e.form() {
        Form::Apply(Op::Compare(relation), [x, y]) if x.sort().is_number() && definedness(e).is(true) => {
            moves(Linear::difference(x, y)).is_some_and(|slope| relation.holds(&slope, &0))
        }
        Form::Apply(Op::Not, [atom]) if matches!(atom.form(), Form::Apply(Op::Compare(_), _)) => {
            Facts::of(atom).bounds.into_iter().any(|bound| moves(bound).is_some_and(|slope| slope < 0))
        }
        Form::Apply(Op::Not, [atom]) => {
            matches!(atom.form(), Form::Apply(Op::Member, [x, collection]) if x.is_local(name) && !collection.mentions(name))
        }
        Form::Apply(Op::Or, cases) => cases.iter().any(|case| holds_far_out(case, name, sign)),
        Form::Quantified(q) if q.kind == Quantifier::Forall && !q.range.mentions(name) => {
            holds_far_out(q.body, name, sign)
        }
        _ => false,
    }
}

/// A range that holds every value of `name` for which all of `inside` holds. The first bounds win a tie.
pub fn range_of(name: &Name, inside: &[Term], outside: &Facts) -> Option<Range> {
    let body = Term::and(inside.iter().map(Term::inlined));
    let (mut lows, mut highs) = (Vec::new(), Vec::new());
    // Written bounds come first, so that they win over those that a read implies.
    let written =
        inside.iter().filter(|e| definedness(e).is(true) && matches!(e.form(), Form::Apply(Op::Compare(_), _)));
    for bound in written.chain([&body]).flat_map(|e| Facts::of(e).bounds) {
        let divided = |rest: Linear, by: i64| match by {
            1 => rest,
            _ => Linear::of(&rest.expr().binary(Op::Div, Term::int(by))),
        };
        match bound.split(name) {
            Some((slope @ 1.., rest)) => lows.push(divided(rest.scaled(-1).offset(slope - 1), slope)),
            Some((slope @ ..=-1, rest)) => highs.push(divided(rest, -slope)),
            _ => {}
        }
    }
    let tightest = |bounds: Vec<Linear>, sign: i64| {
        bounds.into_iter().reduce(|best, next| {
            let gain = next.clone().plus(&best, -1).scaled(sign);
            let is_tighter = outside.proves_nonnegative(&gain) && !outside.proves_nonnegative(&gain.scaled(-1));
            if is_tighter { next } else { best }
        })
    };
    let (low, high) = (tightest(lows, 1)?, tightest(highs, -1)?);
    let inclusive = high.constant >= 0 && !high.terms.is_empty();
    Some(Range { low: low.expr(), high: high.offset(i64::from(!inclusive)).expr(), inclusive })
}

fn with_range(name: &Name, inside: &[Term], outside: &Facts) -> Option<Term> {
    let range = range_of(name, inside, outside)?;
    let known = outside.with(&range.contains(&Term::local(name)), true);
    let rest = Term::and(inside.iter().filter(|e| !known.proves(e)).cloned());
    Some(match rest.is(true) {
        true => range.low.compare(if range.inclusive { Relation::Le } else { Relation::Lt }, range.high),
        false => Term::quantified(Quantifier::Exists, name, range, rest),
    })
}
