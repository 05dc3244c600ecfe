//! Clauses that mean something at every array size, made from the formulas of an equivalence theory.
//!
//! A correction at one bound speaks of `a[0]`, `a[1]` and `a[2]`. It generalises if one of these does its work.

use logic::{Family, Form, Linear, Name, Op, Quantifier, Range, Relation, Sort, Term, Theory, Var};

use logic::rewrite::folded;

const MOST_CANDIDATES: usize = 400;
/// Scalars that may serve as the ends of a range.
const MOST_ENDS: usize = 4;

type Binder = (Name, Range);

/// Simplest first.
pub fn candidates(theory: &Theory, families: &[Family]) -> Vec<Term> {
    let mut found: Vec<Term> = Vec::new();
    for family in families {
        let reads_cells = family.formula.any(&is_cell);
        for Family { binders, formula } in [family.clone()].into_iter().chain(paired(family)) {
            found.extend(quantified(&binders, &formula));
            if let ([binder], true) = (&binders[..], reads_cells) {
                found.extend(over_parts(theory, binder, &formula));
            }
        }
        let arrays: Vec<&Var> = family.formula.vars().into_iter().filter(|var| var.sort.is_array()).collect();
        if let ([first, second], true) = (&arrays[..], reads_cells)
            && first.sort.plain() == second.sort.plain()
        {
            found.push(second.term().binary(Op::Perm, first.term()));
        }
    }
    found.extend(orders(families));
    let mut seen = rustc_hash::FxHashSet::default();
    found.retain(|candidate| !candidate.vars().is_empty() && seen.insert(candidate.clone()));
    found.sort_by_key(|candidate| candidate.extent().0);
    found.truncate(MOST_CANDIDATES);
    found
}

/// Families such as `l == c` and `r == c` settle how `l` and `r` compare.
fn orders(families: &[Family]) -> Vec<Term> {
    let placed = families.iter().filter(|family| !family.binders.is_empty() && !family.formula.any(&is_cell));
    let places: Vec<&Var> =
        placed.flat_map(|family| family.formula.vars()).filter(|var| var.sort.widened() == Sort::Int).collect();
    let places = &places[..places.len().min(4 * MOST_ENDS)];
    let pairs = places.iter().flat_map(|x| places.iter().map(move |y| (*x, *y))).filter(|(x, y)| x != y);
    pairs.map(|(x, y)| x.term().compare(Relation::Le, y.term())).collect()
}

fn is_cell(e: &Term) -> bool {
    matches!(e.form(), Form::Apply(Op::Cell, _))
}

/// The first and the last member of a range.
fn ends(range: &Range) -> [Term; 2] {
    [range.low.clone(), Linear::of(&range.high).offset(i64::from(range.inclusive) - 1).expr()]
}

/// Under every choice of quantifiers. A clause serves as its own negation, so the body needs no `not`.
fn quantified(binders: &[Binder], body: &Term) -> Vec<Term> {
    let Some(((name, range), inner)) = binders.split_first() else { return vec![body.clone()] };
    let bodies = quantified(inner, body).into_iter().take(MOST_CANDIDATES);
    let both = |body: Term| {
        [Quantifier::Forall, Quantifier::Exists].map(|kind| Term::quantified(kind, name, range.clone(), body.clone()))
    };
    bodies.flat_map(both).collect()
}

/// Other ways to pair two indices: equal, neighbouring, mirrored, in order, one at an end, or the second chosen first.
fn paired(Family { binders, formula }: &Family) -> Vec<Family> {
    let [(i, outer), (j, inner)] = &binders[..] else { return Vec::new() };
    let (first, one) = (Term::local(i), Term::int(1));
    let tied = |range: Range, second: Term| Family {
        binders: vec![(i.clone(), range)],
        formula: formula.substituted(j, &second),
    };
    let next = first.binary(Op::Add, one.clone());
    let last = outer.high.binary(Op::Sub, one);
    let mut variants = vec![tied(Range { high: last.clone(), ..outer.clone() }, next.clone())];
    let given = |e: &Term| e.substituted(i, &outer.low).rewritten(&mut folded);
    let rest = Range { low: given(&inner.low), high: given(&inner.high), ..*inner };
    variants.push(Family { binders: vec![(j.clone(), rest)], formula: given(formula) });
    if !inner.high.mentions(i) {
        variants.push(tied(outer.clone(), ends(inner)[1].clone()));
    }
    if !inner.low.mentions(i) && !inner.high.mentions(i) {
        let rebound = |binders: Vec<Binder>| Family { binders, formula: formula.clone() };
        variants.extend([
            tied(outer.clone(), first.clone()),
            tied(outer.clone(), last.binary(Op::Sub, first)),
            rebound(vec![binders[0].clone(), (j.clone(), Range { low: next, ..inner.clone() })]),
            rebound(vec![binders[1].clone(), binders[0].clone()]),
        ]);
    }
    variants
}

/// At an end or a place that a variable names, and over the ranges that such places mark off.
fn over_parts(theory: &Theory, (name, whole): &Binder, body: &Term) -> Vec<Term> {
    let scalars =
        theory.slots().into_iter().filter(|var| var.sort.widened() == Sort::Int && !body.vars().contains(var));
    let places: Vec<Term> = scalars.take(MOST_ENDS).map(|var| var.term()).collect();
    let mut ranges = Vec::new();
    for place in &places {
        let after = place.binary(Op::Add, Term::int(1));
        ranges.extend([place.clone(), after].map(|low| Range { low, ..whole.clone() }));
        for low in places.iter().filter(|low| *low != place).chain([&whole.low]) {
            ranges.extend([false, true].map(|inclusive| Range { low: low.clone(), high: place.clone(), inclusive }));
        }
    }
    let over_ranges = ranges.into_iter().flat_map(|range| quantified(&[(name.clone(), range)], body));
    places.iter().chain(&ends(whole)).map(|place| body.substituted(name, place)).chain(over_ranges).collect()
}

/// `clause` with its quantifiers blind to the cells from `bound` on. No short array tells the two apart.
pub fn clipped(clause: &Term, bound: usize) -> Term {
    clause.rewritten(&mut |e| {
        let Form::Quantified(q) = e.form() else { return e };
        let high = q.range.high.binary(Op::Min, Term::int(bound as i64 - i64::from(q.range.inclusive)));
        Term::quantified(q.kind, q.name, Range { high, ..q.range.clone() }, q.body.clone())
    })
}
