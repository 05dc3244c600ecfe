//! Binders over the range that they really use, and over cells where the index does not matter.

use logic::{
    Binder, Binding, Domain, Facts, Form, Name, Op, Quantifier, Range, Sort, Term, Theory, definedness, range_of,
};

/// Each condition on the index alone, and each read that must be inside its array, moved into the range.
pub fn narrowed(term: &Term, facts: &Facts) -> Term {
    let term = match term.binder() {
        Some(binder) => {
            let inside = facts.inside(&Binder { filter: None, ..binder.clone() });
            let domain = binder.domain.map(&mut |part| narrowed(part, facts));
            Term::bind(Binder { domain, ..binder.map_scope(&mut |part| narrowed(part, &inside)) })
        }
        None => term.map_children(&mut |child| narrowed(child, facts)),
    };
    let Some((binder, Domain::Range(range))) = term.binder().map(|binder| (binder, &binder.domain)) else {
        return term;
    };
    let (conditions, rest) = match (binder.kind, binder.body.form()) {
        (Binding::Quantify(Quantifier::Exists), _) => (binder.body.clone(), None),
        (Binding::Quantify(_), Form::Apply(Op::Implies, [guard, then])) => (guard.clone(), Some(then.clone())),
        (Binding::Quantify(_), Form::Apply(Op::Not, [denied])) => (denied.clone(), Some(Term::bool(false))),
        (Binding::Collect, _) => (binder.filter.clone().unwrap_or(Term::bool(true)), Some(binder.body.clone())),
        _ => return term,
    };
    let denied =
        rest.iter().filter(|_| binder.kind != Binding::Collect).filter_map(|then| then.operands(Op::Not)).flatten();
    let needed = conditions
        .conjuncts()
        .iter()
        .chain(denied)
        .filter(|part| matches!(part.op(), Some(Op::Compare(_) | Op::Member)))
        .map(definedness);
    let all = Term::and([range.contains(&binder.local())].into_iter().chain(needed).chain([conditions.clone()]));
    let is_bound = |part: &&Term| {
        matches!(part.op(), Some(Op::Compare(relation)) if relation.is_order())
            && definedness(part).is(true)
            && part.mentions(&binder.name)
    };
    let bounds: Vec<Term> = all.conjuncts().iter().filter(is_bound).cloned().collect();
    let Some(range) = range_of(&binder.name, &bounds, facts) else { return term };
    let inside = facts.hiding(&binder.name).with(&range.contains(&binder.local()), true);
    let old_bounds = all.conjuncts().iter().take(2).filter(|bound| !inside.proves(bound));
    let left = Term::and(old_bounds.chain(conditions.conjuncts().iter().filter(|part| !inside.proves(part))).cloned());
    let (filter, body) = match (binder.kind, rest) {
        (Binding::Collect, Some(body)) => ((!left.is(true)).then_some(left), body),
        (_, Some(then)) if then.is(false) => (None, left.negated()),
        (_, Some(then)) => (None, left.implies(then)),
        (_, None) => (None, left),
    };
    Term::bind(Binder { domain: Domain::Range(range), filter, body, ..binder.clone() })
}

/// `[a[i] for i in 0..a.size where a[i] > 0]` becomes `[x for x in a where x > 0]`.
pub fn over_members(term: &Term, theory: &Theory) -> Term {
    let changed = term.binder().and_then(|binder| with_members(binder, theory)).unwrap_or_else(|| term.clone());
    let changed = changed.map_children(&mut |child| over_members(child, theory));
    changed.binder().and_then(|binder| as_membership(binder).or_else(|| as_itself(binder))).unwrap_or(changed)
}

fn with_members(binder: &Binder, theory: &Theory) -> Option<Term> {
    let of = match &binder.domain {
        Domain::Range(Range { low, high, inclusive: false }) if low.is_int(0) => high.operands(Op::Size)?.first()?,
        Domain::Members(of) if binder.name.len() == 1 && "ijk".contains(&*binder.name) => of,
        _ => return None,
    };
    let names: &[&str] = match of.sort().cell(0) {
        _ if of.op() == Some(Op::Keys) => &["k", "key"],
        Sort::Char => &["c", "d", "ch"],
        sort if sort.is_string() => &["word", "w"],
        sort if sort.is_array() => &["row", "line"],
        _ => &["x", "y", "z", "v", "w"],
    };
    let is_free = |name: &&&str| {
        theory.slots().iter().all(|var| *var.name != ***name)
            && binder.scope().chain([of]).all(|part| !part.uses_name(name))
    };
    let (name, domain): (Name, _) = ((*names.iter().find(is_free)?).into(), Domain::Members(of.clone()));
    let (old, new) =
        (if domain == binder.domain { binder.local() } else { of.cell(binder.local()) }, domain.local(&name));
    let changed =
        binder.map_scope(&mut |part| part.rewritten(&mut |inner| if inner == old { new.clone() } else { inner }));
    let is_unused = changed.scope().all(|part| !part.mentions(&binder.name));
    is_unused.then(|| Term::bind(Binder { name, domain, ..changed }))
}

/// `[x for x in a]` is `a`, or `sort(a)` for a set.
fn as_itself(binder: &Binder) -> Option<Term> {
    let (Binding::Collect, Domain::Members(of), None) = (binder.kind, &binder.domain, &binder.filter) else {
        return None;
    };
    let whole = match of.sort() {
        Sort::Set(_) => of.unary(Op::Sort),
        sort => sort.is_array().then(|| of.clone())?,
    };
    binder.body.is_local(&binder.name).then_some(whole)
}

/// `exists x in a: x == key` is `key in a`.
fn as_membership(binder: &Binder) -> Option<Term> {
    let (Binding::Quantify(kind), Domain::Members(of), None) = (binder.kind, &binder.domain, &binder.filter) else {
        return None;
    };
    if kind == Quantifier::Exists && binder.body.is(true) {
        return Some(of.size().compare(logic::Relation::Gt, Term::int(0)));
    }
    let relation = if kind == Quantifier::Exists { logic::Relation::Eq } else { logic::Relation::Ne };
    let [x, y] = binder.body.operands(Op::Compare(relation))? else { return None };
    let (_, other) = [(x, y), (y, x)]
        .into_iter()
        .find(|(bound, other)| bound.is_local(&binder.name) && !other.mentions(&binder.name))?;
    definedness(other).is(true).then(|| other.binary(Op::Member, of).signed(kind == Quantifier::Exists))
}
