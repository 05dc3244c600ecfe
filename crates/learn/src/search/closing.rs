//! Closes the plainest terms and conditions of an inner scope with a binder, for use in the scope around it.

use logic::{Sort, Term};
use rustc_hash::FxHashSet;

use super::column::{Column, Role, Varies};
use super::conditions::Condition;
use super::costs::{self, Cost};
use super::folds::Fold;
use super::mask::Mask;
use super::scope::Inner;

/// Sums, extremes, counts and first matches.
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
    let bodies: Vec<&Column> = scope.own(&Sort::Int).filter(is_likely).take(scaled([40, 24])).collect();
    for body in &bodies {
        [Fold::Sum, Fold::Least, Fold::Greatest].into_iter().for_each(|fold| add(fold, None, body));
    }
    bodies.iter().take(4).for_each(|body| add(Fold::Product, None, body));
    for filter in scope.conditions.iter().take(scaled([110, 6])) {
        bodies.first().into_iter().for_each(|body| add(Fold::Count, Some(filter), body));
        if scope.depth == 1 {
            bodies
                .iter()
                .take(if filter.cost <= 6 { 2 } else { 1 })
                .for_each(|body| add(Fold::First, Some(filter), body));
            bodies.iter().take(usize::from(filter.cost <= 6)).for_each(|body| add(Fold::Sum, Some(filter), body));
        }
    }
    found
}

/// `exists`, over the whole domain or the part that a positional condition leaves. Denied, it is `forall`.
pub fn quantifiers(inner: &Inner, is_wanted: &dyn Fn(&Term) -> bool) -> Vec<Condition> {
    let scope = &inner.scope;
    let scaled = |sizes: [usize; 2]| if scope.depth == 1 { scope.effort.scaled(sizes[0]) } else { sizes[1] };
    // Of two indices, what matters is how they stand to each other.
    let is_guard = |guard: &&Condition| {
        guard.is_positional && (scope.depth == 1 || guard.term(scope).mentions(&scope.hints.names[0]))
    };
    let guards: Vec<&Condition> = scope.conditions.iter().filter(is_guard).take(scaled([40, 5])).collect();
    let bodies: Vec<&Condition> =
        scope.conditions.iter().filter(|body| !body.is_positional).take(scaled([60, 900])).collect();
    let mut all: Vec<(Cost, [Option<&Condition>; 2])> = Vec::new();
    all.extend(scope.conditions.iter().take(scaled([2_500, 400])).map(|body| (body.cost, [None, Some(body)])));
    for guard in guards {
        // A guard becomes a bound of the range, so it costs less than a comparison.
        let own = guard.cost.saturating_sub(costs::COMPARE + 1).max(1);
        all.extend(bodies.iter().map(|body| (own + body.cost, [Some(guard), Some(*body)])));
    }
    all.sort_by_key(|(cost, _)| *cost);
    let mut seen = FxHashSet::default();
    let closed = |(cost, parts): (Cost, [Option<&Condition>; 2])| {
        let truth = inner.touched(&parts.iter().flatten().fold(!Mask::NONE, |truth, part| truth & part.truth));
        let term = || inner.exists(Term::and(parts.iter().flatten().map(|part| part.term(scope))));
        seen.insert(truth.fingerprint())
            .then(term)
            .filter(is_wanted)
            .map(|term| Condition::written(term, inner.cost + cost, truth))
    };
    all.into_iter().filter_map(closed).collect()
}
