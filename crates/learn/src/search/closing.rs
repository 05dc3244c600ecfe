//! Closes the plainest terms and conditions of an inner scope with a binder, for use in the scope around it.

use std::ops::Range;

use logic::{Op, Sort, Term};
use rustc_hash::FxHashSet;

use super::column::{Column, Role, UNDEFINED, Varies};
use super::conditions::Condition;
use super::costs::{self, Cost};
use super::folds::Fold;
use super::mask::Mask;
use super::scope::Inner;

/// Sums, extremes, counts, first matches and numbers of different values.
pub fn folds(inner: &Inner) -> Vec<Column> {
    let (scope, mut found) = (&inner.scope, Vec::new());
    let scaled = |sizes: [usize; 2]| scope.effort.scaled(sizes[scope.depth - 1]);
    let mut add = |fold: Fold, filter: Option<&Condition>, body: &Column| {
        let (kept, filter_cost) = filter.map_or((!Mask::NONE, 0), |filter| (filter.truth, filter.cost));
        let keys: Vec<i64> =
            inner.spans.iter().map(|span| fold.of(&body.keys[span.clone()], kept.bits(span))).collect();
        let term = fold.term(inner, &filter.map_or(Term::bool(true), |filter| filter.term(scope)), &body.term);
        let (role, body_cost) = if fold == Fold::Count { (Role::Position, 0) } else { (body.role, body.cost) };
        found.push(Column::of_keys(term, inner.cost + fold.cost() + filter_cost + body_cost, role, Varies::Here, keys));
    };
    let is_likely = |body: &&Column| body.role != Role::Position || body.cost <= 5 || scope.effort.counts;
    let bodies: Vec<&Column> = scope.varying(&Sort::Int).filter(is_likely).take(scaled([40, 24])).collect();
    for body in &bodies {
        [Fold::Sum, Fold::Least, Fold::Greatest].into_iter().for_each(|fold| add(fold, None, body));
    }
    bodies.iter().take(4).for_each(|body| add(Fold::Product, None, body));
    for filter in scope.conditions.iter().take(scaled([130, 6])) {
        bodies.first().into_iter().for_each(|body| add(Fold::Count, Some(filter), body));
        if scope.depth == 1 {
            bodies
                .iter()
                .take(if filter.cost <= 6 { 2 } else { 1 })
                .for_each(|body| add(Fold::First, Some(filter), body));
            bodies.iter().take(usize::from(filter.cost <= 6)).for_each(|body| add(Fold::Sum, Some(filter), body));
        }
    }
    let mut others = Vec::new();
    for body in bodies.iter().filter(|body| scope.depth == 1 && body.role != Role::Position).take(12) {
        let distinct = |span: &Range<usize>| body.keys[span.clone()].iter().collect::<FxHashSet<_>>().len() as i64;
        if !body.keys.contains(&UNDEFINED) {
            let term = inner.collect(&Term::bool(true), &body.term).unary(Op::ToSet).size();
            let keys: Vec<i64> = inner.spans.iter().map(distinct).collect();
            others.push(Column::of_keys(term, inner.cost + 4 + body.cost, Role::Position, Varies::Here, keys));
        }
    }
    for guard in guards(inner).filter(|_| scope.depth == 2).take(4) {
        let within = |filter: &Condition| {
            let term = Term::and([guard.term(scope), filter.term(scope)]);
            Condition::written(term, as_bound(guard) + filter.cost, guard.truth & filter.truth)
        };
        for filter in scope.conditions.iter().filter(|filter| !filter.is_positional).take(8) {
            bodies.first().into_iter().for_each(|body| add(Fold::Count, Some(&within(filter)), body));
        }
        let mut bound = guard.clone();
        bound.cost = as_bound(guard);
        for body in bodies.iter().filter(|body| body.role != Role::Position).take(8) {
            [Fold::Least, Fold::Greatest].into_iter().for_each(|fold| add(fold, Some(&bound), body));
        }
    }
    [found, others].concat()
}

/// Conditions that can narrow the range. Of two indices, what matters is how they stand to each other.
fn guards<'i>(inner: &'i Inner) -> impl Iterator<Item = &'i Condition> {
    let scope = &inner.scope;
    let is_guard = |guard: &&Condition| {
        guard.is_positional && (scope.depth == 1 || guard.term(scope).mentions(&scope.hints.names[0]))
    };
    scope.conditions.iter().filter(is_guard)
}

/// A guard becomes a bound of the range, so it costs less than a comparison.
fn as_bound(guard: &Condition) -> Cost {
    guard.cost.saturating_sub(costs::COMPARE + 1).max(1)
}

/// That a term is at its least, or its greatest, over the domain: "the longest", "the commonest".
pub fn extremes(inner: &Inner) -> Vec<Condition> {
    let (scope, mut found) = (&inner.scope, Vec::new());
    let is_measure = |key: &&Column| {
        key.cost <= costs::VARIABLE && key.role != Role::Position
            || matches!(key.term.op(), Some(Op::Size | Op::Count | Op::Sum | Op::Abs | Op::Field(_)))
    };
    for key in scope.varying(&Sort::Int).filter(is_measure).take_while(|key| key.cost <= 7).take(16) {
        let Some(name) = scope.hints.names[1..].iter().find(|name| !key.term.uses_name(name)) else { continue };
        let each = key.term.substituted(&inner.name, &inner.domain.local(name));
        let all = Term::collect(name, inner.domain.clone(), None, each);
        for (fold, op) in [(Fold::Least, Op::Least), (Fold::Greatest, Op::Greatest)] {
            let places = |span: &Range<usize>| {
                let extreme = fold.of(&key.keys[span.clone()], (!Mask::NONE).bits(span));
                span.clone().filter(move |at| extreme != UNDEFINED && key.keys[*at] == extreme)
            };
            let truth = Mask::of(inner.spans.iter().flat_map(places));
            let cost = key.cost + costs::COMPARE + costs::BINDER;
            found.extend((!truth.is_empty()).then(|| Condition::written(key.term.equals(all.unary(op)), cost, truth)));
        }
    }
    found
}

/// `exists`, over the whole domain or the part that a positional condition leaves. Denied, it is `forall`.
pub fn quantifiers(inner: &Inner, is_wanted: &dyn Fn(&Term) -> bool) -> Vec<Condition> {
    let scope = &inner.scope;
    let scaled = |sizes: [usize; 2]| if scope.depth == 1 { scope.effort.scaled(sizes[0]) } else { sizes[1] };
    let bodies: Vec<&Condition> =
        scope.conditions.iter().filter(|body| !body.is_positional).take(scaled([60, 900])).collect();
    let mut all: Vec<(Cost, [Option<&Condition>; 2])> = Vec::new();
    // A quantifier that reads no cell is a roundabout bound on the size.
    let detour = |body: &Condition| if body.is_positional && !scope.effort.counts { 2 * costs::MIXING } else { 0 };
    let plain = scope.conditions.iter().take(scaled([2_500, 400]));
    all.extend(plain.map(|body| (body.cost + detour(body), [None, Some(body)])));
    for guard in guards(inner).take(scaled([40, 5])) {
        all.extend(bodies.iter().map(|body| (as_bound(guard) + body.cost, [Some(guard), Some(*body)])));
    }
    all.sort_by_key(|(cost, _)| *cost);
    let mut seen = FxHashSet::default();
    let quantified = |(cost, parts): (Cost, [Option<&Condition>; 2])| {
        let truth = inner.touched(&parts.iter().flatten().fold(!Mask::NONE, |truth, part| truth & part.truth));
        let term = || inner.exists(Term::and(parts.iter().flatten().map(|part| part.term(scope))));
        seen.insert(truth.fingerprint())
            .then(term)
            .filter(is_wanted)
            .map(|term| Condition::written(term, inner.cost + cost, truth))
    };
    all.into_iter().filter_map(quantified).collect()
}
