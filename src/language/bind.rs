//! Giving a quantifier over all integers a range, and as narrow a scope as possible.

use super::{Arith, Expr, Facts, Linear, Name, Quantified, Quantifier, Range, Relation, definedness};

/// Splitting into cases can double the formula each time.
const MOST_CASES: usize = 256;

/// `kind name. body` with bounded quantifiers only, or `None` if the body does not bound `name`.
///
/// `exists i. 0 <= l and l <= i and i <= r and a[i] == e` becomes `0 <= l and (exists i in l..=r: a[i] == e)`.
pub fn bind(kind: Quantifier, name: &Name, body: &Expr) -> Option<Expr> {
    bind_all(kind, std::slice::from_ref(name), body)
}

/// `bind` for several variables, the first outermost unless only another order bounds them all.
pub fn bind_all(kind: Quantifier, names: &[Name], body: &Expr) -> Option<Expr> {
    let truth = kind == Quantifier::Exists;
    let mut cases_left = MOST_CASES;
    Some(exists_all(names, &body.negation_normal(truth), &mut cases_left)?.negation_normal(truth))
}

fn exists_all(names: &[Name], body: &Expr, cases_left: &mut usize) -> Option<Expr> {
    let innermost = |at: usize, cases_left: &mut usize| {
        let inner = exists(&names[at], body, cases_left)?;
        exists_all(&[&names[..at], &names[at + 1..]].concat(), &inner, cases_left)
    };
    match (names, body) {
        ([], _) => Some(body.clone()),
        ([name], _) => exists(name, body, cases_left),
        (_, Expr::Or(cases)) => {
            Some(Expr::or(cases.iter().map(|case| exists_all(names, case, cases_left)).collect::<Option<Vec<_>>>()?))
        }
        _ => (0..names.len()).rev().find_map(|at| innermost(at, &mut 16)).or_else(|| {
            *cases_left = cases_left.checked_sub(1)?;
            exists_all(names, &split(decided(body).conjuncts())?, cases_left)
        }),
    }
}

/// `body` without the denied comparisons that cannot be defined, and with those that must be made positive.
fn decided(body: &Expr) -> Expr {
    let facts = Facts::of(&Expr::and(body.conjuncts().iter().filter(|part| !matches!(part, Expr::Not(_))).cloned()));
    if facts.proves_nonnegative(&Linear::default().offset(-1)) {
        return Expr::FALSE;
    }
    Expr::and(body.conjuncts().iter().map(|part| {
        let Expr::Not(atom) = part else { return part.clone() };
        let Expr::Compare(relation, x, y) = &**atom else { return part.clone() };
        let defined = definedness(atom);
        match defined.conjuncts().iter().any(|condition| facts.proves(&condition.negation_normal(false))) {
            true => Expr::TRUE,
            false if facts.proves(&defined) => Expr::Compare(relation.opposite(), x.clone(), y.clone()),
            false => part.clone(),
        }
    }))
}

/// The conjunction of `parts` as cases, by the first part that has any.
fn split(parts: &[Expr]) -> Option<Expr> {
    let (at, cases) = parts.iter().enumerate().find_map(|(at, e)| Some((at, cases_of(e)?)))?;
    let with_case = |case: Expr| decided(&Expr::and([&parts[..at], &[case], &parts[at + 1..]].concat()));
    Some(Expr::or(cases.into_iter().map(with_case)))
}

/// With `x == 2 * i`, there is one value to try: `x % 2 == 0`, and `x / 2` for `i`.
fn solved(name: &Name, inside: &[Expr]) -> Option<Expr> {
    inside.iter().enumerate().find_map(|(at, e)| {
        let Expr::Compare(Relation::Eq, x, y) = e else { return None };
        let (slope, rest) = Linear::difference(x, y).split(name).filter(|(slope, _)| *slope != 0)?;
        let (multiple, by) = (rest.scaled(-slope.signum()).expr(), Expr::int(slope.abs()));
        let (divides, value) = match slope.abs() {
            1 => (Expr::TRUE, multiple),
            _ => (
                multiple.clone().arith(Arith::Mod, by.clone()).compare(Relation::Eq, Expr::int(0)),
                multiple.arith(Arith::Div, by),
            ),
        };
        let others = [&inside[..at], &inside[at + 1..]].concat();
        (definedness(e) == Expr::TRUE).then(|| Expr::and([divides, Expr::and(others).substituted(name, &value)]))
    })
}

fn exists(name: &Name, body: &Expr, cases_left: &mut usize) -> Option<Expr> {
    if let Expr::Or(cases) = body {
        return Some(Expr::or(cases.iter().map(|case| exists(name, case, cases_left)).collect::<Option<Vec<_>>>()?));
    }
    let (inside, outside): (Vec<Expr>, Vec<Expr>) = body.conjuncts().iter().cloned().partition(|e| e.mentions(name));
    let outside = Expr::and(outside);
    let bound = if [1, -1].into_iter().any(|sign| inside.iter().all(|e| holds_far_out(e, name, sign))) {
        Expr::TRUE
    } else if let Some(bound) = solved(name, &inside).or_else(|| with_range(name, &inside, &Facts::of(&outside))) {
        bound
    } else {
        *cases_left = cases_left.checked_sub(1)?;
        match split(&inside) {
            Some(cases) => exists(name, &cases, cases_left)?,
            None => under_inner(name, &inside, cases_left)?,
        }
    };
    Some(Expr::and([outside, bound]))
}

/// `exists i. i < 0 and (exists j in 0..n: a[j] == i)` is bounded once `j` is chosen first.
fn under_inner(name: &Name, inside: &[Expr], cases_left: &mut usize) -> Option<Expr> {
    let is_inner = |e: &Expr| matches!(e, Expr::Quantified(q) if q.kind == Quantifier::Exists && !ranges_over(q, name));
    let at = inside.iter().position(is_inner)?;
    let others = [&inside[..at], &inside[at + 1..]].concat();
    let Expr::Quantified(q) = inside[at].avoiding(&others) else { return None };
    let body = exists(name, &Expr::and([Expr::and(others), q.body]), cases_left)?;
    Some(Expr::quantified(q.kind, &q.name, q.range, body))
}

fn ranges_over(q: &Quantified, name: &Name) -> bool {
    q.range.low.mentions(name) || q.range.high.mentions(name)
}

/// Alternatives that may each bound a variable though the whole does not.
fn cases_of(e: &Expr) -> Option<Vec<Expr>> {
    let either = |test: &Expr, x: Expr, y: Expr| {
        vec![Expr::and([test.negation_normal(true), x]), Expr::and([test.negation_normal(false), y])]
    };
    let (atom, truth) = if let Expr::Not(inner) = e { (&**inner, false) } else { (e, true) };
    match atom {
        Expr::Or(cases) => Some(cases.clone()),
        Expr::Iff(x, y) => Some(either(x, y.negation_normal(truth), y.negation_normal(!truth))),
        Expr::If(test, x, y) => Some(either(test, x.negation_normal(truth), y.negation_normal(truth))),
        Expr::Call(..) => Some(vec![atom.inlined().negation_normal(truth)]),
        Expr::Compare(relation, x, y) if !truth => {
            let defined = definedness(atom);
            let undefined = defined.conjuncts().iter().map(|condition| condition.negation_normal(false));
            Some(undefined.chain([Expr::Compare(relation.opposite(), x.clone(), y.clone())]).collect())
        }
        Expr::Compare(Relation::Ne, x, y) if definedness(atom) == Expr::TRUE => {
            Some([Relation::Lt, Relation::Gt].map(|relation| Expr::Compare(relation, x.clone(), y.clone())).into())
        }
        _ => None,
    }
}

/// Whether `e` holds once `name` is far enough from zero in the direction of `sign`.
fn holds_far_out(e: &Expr, name: &Name, sign: i64) -> bool {
    let moves = |linear: Linear| linear.split(name).map(|(coefficient, _)| coefficient * sign).filter(|n| *n != 0);
    match e {
        Expr::Compare(relation, x, y) if definedness(e) == Expr::TRUE => {
            moves(Linear::difference(x, y)).is_some_and(|slope| relation.holds(&slope, &0))
        }
        Expr::Not(atom) if matches!(**atom, Expr::Compare(..)) => {
            Facts::of(atom).bounds.into_iter().any(|bound| moves(bound).is_some_and(|slope| slope < 0))
        }
        Expr::Or(cases) => cases.iter().any(|case| holds_far_out(case, name, sign)),
        Expr::Quantified(q) if q.kind == Quantifier::Forall && !ranges_over(q, name) => {
            holds_far_out(&q.body, name, sign)
        }
        _ => false,
    }
}

/// A range that holds every value of `name` for which all of `inside` holds. The first bounds win a tie.
pub fn range_of(name: &Name, inside: &[Expr], outside: &Facts) -> Option<Range> {
    let body = Expr::and(inside.iter().map(Expr::inlined));
    let (mut lows, mut highs) = (Vec::new(), Vec::new());
    // Written bounds come first, so that they win over those that a read implies.
    let written = inside.iter().filter(|e| definedness(e) == Expr::TRUE && matches!(e, Expr::Compare(..)));
    for bound in written.chain([&body]).flat_map(|e| Facts::of(e).bounds) {
        let divided = |rest: Linear, by: i64| match by {
            1 => rest,
            _ => Linear::of(&rest.expr().arith(Arith::Div, Expr::int(by))),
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

fn with_range(name: &Name, inside: &[Expr], outside: &Facts) -> Option<Expr> {
    let range = range_of(name, inside, outside)?;
    let known = outside.with(&range.contains(&Expr::Local(name.clone())), true);
    let rest = Expr::and(inside.iter().filter(|e| !known.proves(e)).cloned());
    Some(match rest {
        Expr::Bool(true) => range.low.compare(if range.inclusive { Relation::Le } else { Relation::Lt }, range.high),
        rest => Expr::quantified(Quantifier::Exists, name, range, rest),
    })
}
