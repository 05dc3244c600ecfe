//! The form in which a formula is put into words: guards spelled out, and `not` only on atoms that have no opposite.
//!
//! Under its guards no undefined term is ever read, so the classical laws hold. `not a[i] < x` is then `a[i] >= x`.

use logic::{
    Binder, Binding, Domain, Facts, Form, Linear, Op, Quantifier, Range, Relation, Term, guarded, guarded_lines,
};
use rustc_hash::FxHashSet;

use crate::shared::infix::end_of;

/// The most nodes in a predicate that is written out. A longer one reads better under its name.
const SHORT_PREDICATE: usize = 26;

/// The conjuncts of `lines`, given that `known` holds.
pub fn normalised(lines: &[Term], known: &Term) -> Vec<Term> {
    let lines: Vec<Term> = lines.iter().map(with_short_predicates_written_out).collect();
    let formula = signed(&Term::and(guarded_lines(&lines, &Facts::of(known))), true);
    let mut kept: Vec<Term> = Vec::new();
    let given = signed(known, true);
    for part in formula.conjuncts() {
        let is_new = !kept.iter().chain(given.conjuncts()).any(|earlier| is_alike(earlier, part));
        kept.extend(is_new.then(|| part.clone()));
    }
    kept
}

/// For the body of a `def`, of any sort.
pub fn normalised_body(body: &Term) -> Term {
    normal(&guarded(&with_short_predicates_written_out(body), &Facts::default()))
}

fn with_short_predicates_written_out(e: &Term) -> Term {
    e.rewritten(&mut |e| match e.form() {
        Form::Call(def, _) if def.sort.is_bool() && def.body().extent().0 <= SHORT_PREDICATE => e.inlined(),
        _ => e,
    })
}

fn normal(e: &Term) -> Term {
    if e.sort().is_bool() { signed(e, true) } else { e.map_children(&mut normal) }
}

/// The guarded `e`, or its negation.
#[allow(clippy::mutable_key_type, reason = "the hash of a term never changes")]
pub fn signed(e: &Term, truth: bool) -> Term {
    match (e.form(), e.binder()) {
        (Form::Apply(Op::Not, [inner]), _) => signed(inner, !truth),
        (Form::Apply(op @ (Op::And | Op::Or), parts), _) => {
            let is_conjunction = (op == Op::And) == truth;
            let whole = Term::junction(is_conjunction, parts.iter().map(|part| signed(part, truth)));
            let parts = if is_conjunction { whole.conjuncts() } else { whole.disjuncts() };
            let mut seen = FxHashSet::default();
            Term::junction(is_conjunction, parts.iter().filter(|part| seen.insert(*part)).cloned())
        }
        (Form::Apply(Op::Implies, [test, then]), _) => match (signed(test, true), signed(then, truth)) {
            (test, denial) if !truth => Term::and([test, denial]),
            (test, then) if is_alike(&test, &then) => Term::bool(true),
            (test, then) if then.is(false) => signed(&test, false),
            (test, then) => test.implies(then),
        },
        (Form::Apply(Op::Iff, [x, y]), _) => match (x.value(), y.value()) {
            (Some(_), _) => signed(y, x.is(truth)),
            (_, Some(_)) => signed(x, y.is(truth)),
            _ => signed(x, true).iff(signed(y, truth)),
        },
        (Form::Apply(Op::If, [test, x, y]), _) => signed(test, true).choose(signed(x, truth), signed(y, truth)),
        (Form::Apply(Op::Compare(relation), [x, y]), _) if x.value().is_some() && y.value().is_some() => {
            Term::bool(relation.holds(&x.value(), &y.value()) == truth)
        }
        (Form::Apply(Op::Compare(relation), [x, y]), _) => match nonempty_filter(relation, x, y) {
            Some(found) => signed(&found, truth),
            None => normal(x).compare(if truth { relation } else { relation.opposite() }, normal(y)),
        },
        (_, Some(binder)) => {
            let kind = match binder.kind {
                Binding::Quantify(kind) if !truth => Binding::Quantify(kind.dual()),
                kind => kind,
            };
            let (domain, body) = (binder.domain.map(&mut normal), signed(&binder.body, truth));
            Term::bind(Binder { kind, domain, body, ..binder.clone() })
        }
        _ => e.map_children(&mut normal).signed(truth),
    }
}

/// The guard of a `min` or a `max`, `[t for x in a where p].size > 0`, as `exists x in a: p`.
fn nonempty_filter(relation: Relation, size: &Term, zero: &Term) -> Option<Term> {
    let over = size.operands(Op::Size).filter(|_| relation == Relation::Gt && zero.is_int(0))?[0].comprehension()?;
    let exists = |body, binder: &&Binder| match (&binder.domain, Term::is(&body, true)) {
        (Domain::Members(cells), true) => cells.size().compare(Relation::Gt, zero),
        (Domain::Range(range), true) => range.low.compare(Relation::Lt, end_of(range)),
        (domain, _) => Term::quantified_over(Quantifier::Exists, &binder.name, domain.clone(), body),
    };
    Some(over.binders.iter().rfold(over.filter.cloned().unwrap_or(Term::bool(true)), exists))
}

/// Whether two normalised formulas differ at most in the order of their parts, and in how a search is written.
pub fn is_alike(x: &Term, y: &Term) -> bool {
    if x == y {
        return true;
    }
    let (x, y) = (by_position(x), by_position(y));
    match (x.form(), y.form()) {
        (Form::Apply(op @ (Op::And | Op::Or), first), Form::Apply(same, other)) if op == same => {
            let covers = |all: &[Term], some: &[Term]| some.iter().all(|x| all.iter().any(|y| is_alike(x, y)));
            first.len() == other.len() && covers(first, other) && covers(other, first)
        }
        (Form::Apply(Op::Compare(relation), [left, right]), _) => {
            x == y || right.compare(relation.mirrored(), left) == y
        }
        (Form::Quantified(first), Form::Quantified(other)) => {
            // No written name has a space.
            let any = Term::local(&format!("position {}", x.extent().1.max(y.extent().1)).into());
            first.kind == other.kind
                && is_same_range(first.range, other.range)
                && is_alike(&first.body.substituted(first.name, &any), &other.body.substituted(other.name, &any))
        }
        _ => x == y,
    }
}

fn is_same_range(x: &Range, y: &Range) -> bool {
    Linear::of(&x.low) == Linear::of(&y.low) && Linear::of(&end_of(x)) == Linear::of(&end_of(y))
}

/// A membership or a quantifier over the cells of an array or a slice, as a quantifier over positions. Else `e`.
pub fn by_position(e: &Term) -> Term {
    let over = |kind, cells: &Term, body: &dyn Fn(Term) -> Term| {
        let (array, low, end) = match cells.form() {
            Form::Var(var) if var.sort.is_array() => (cells, Term::int(0), cells.size()),
            Form::Apply(Op::Take, [array, end]) => (array, Term::int(0), end.clone()),
            Form::Apply(Op::Drop, [array, low]) => (array, low.clone(), array.size()),
            Form::Apply(Op::Slice, [array, low, end]) => (array, low.clone(), end.clone()),
            _ => return None,
        };
        let name = logic::fresh_name(&|name| e.uses_name(name));
        Some(Term::quantified(kind, &name, Range::until(low, end), body(array.cell(Term::local(&name)))))
    };
    let (atom, truth) = e.operands(Op::Not).map_or((e, true), |inner| (&inner[0], false));
    let restated = match atom.form() {
        Form::Apply(Op::Member, [x, cells]) if truth => over(Quantifier::Exists, cells, &|cell| cell.equals(x)),
        Form::Apply(Op::Member, [x, cells]) => over(Quantifier::Forall, cells, &|cell| signed(&cell.equals(x), false)),
        Form::Bind(Binder { kind: Binding::Quantify(kind), name, domain: Domain::Members(cells), body, .. })
            if truth =>
        {
            over(*kind, cells, &|cell| body.substituted(name, &cell))
        }
        _ => None,
    };
    restated.unwrap_or_else(|| e.clone())
}

/// Whether `e` is the size of `array`. The two values of an `inout` array may share one.
pub fn is_size_of(e: &Term, array: &Term) -> bool {
    let is_same = |sized: &Term| {
        sized == array || sized.var().zip(array.var()).is_some_and(|(x, y)| x.name == y.name && x.keeps_size())
    };
    Linear::of(e).expr().operands(Op::Size).is_some_and(|operands| is_same(&operands[0]))
}

/// `e + by`, worked out.
pub fn shifted(e: &Term, by: i64) -> Term {
    Linear::of(e).offset(by).expr()
}
