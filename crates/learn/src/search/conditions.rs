//! The comparisons of a scope: the cheapest for each way of splitting its points, with constants taken from the gaps.

use std::collections::hash_map::Entry;

use logic::{Form, Op, Relation, Sort, Term};
use rustc_hash::FxHashMap;

use super::column::{Column, Role, UNDEFINED, Varies};
use super::costs::{self, Cost};
use super::hints::constant;
use super::mask::Mask;
use super::scope::Scope;

const MOST_RANGES: usize = 48;
/// A sum or a distance of two plain things costs no more than this, and it meets every constant that costs no more than the next.
const ONE_STEP: Cost = 7;
const ORDINARY_CONSTANT: Cost = 7;

/// Made into a term only if it is used, as most are not.
#[derive(Clone)]
enum Recipe {
    Compare(usize, Relation, usize),
    Against(usize, Relation, i64),
    Remainder(usize, i64, i64),
    Written(Term),
}

#[derive(Clone)]
pub struct Condition {
    pub truth: Mask,
    pub cost: Cost,
    /// Whether it speaks of positions alone, and so may narrow a range.
    pub is_positional: bool,
    recipe: Recipe,
    sign: bool,
}

impl Condition {
    pub fn written(term: Term, cost: Cost, truth: Mask) -> Condition {
        Condition { truth, cost, is_positional: false, recipe: Recipe::Written(term), sign: true }
    }

    pub fn is_written(&self) -> bool {
        matches!(self.recipe, Recipe::Written(_))
    }

    /// Whether it says that the plainest term of its scope is one constant, or is not.
    pub fn singles_out(&self) -> bool {
        matches!(self.recipe, Recipe::Against(0, Relation::Eq | Relation::Ne, _))
    }

    pub fn term(&self, scope: &Scope) -> Term {
        let column = |at: &usize| &scope.columns[*at];
        let term = match &self.recipe {
            Recipe::Compare(x, relation @ (Relation::Eq | Relation::Ne), y) if column(x).sort.is_bool() => {
                column(x).term.iff(&column(y).term).signed(*relation == Relation::Eq)
            }
            Recipe::Compare(x, relation, y) => column(x).term.compare(*relation, &column(y).term),
            Recipe::Against(x, relation, n) => column(x).term.compare(*relation, constant(*n, column(x).is_char())),
            Recipe::Remainder(x, modulus, n) => {
                column(x).term.binary(Op::Mod, Term::int(*modulus)).equals(Term::int(*n))
            }
            Recipe::Written(term) => term.clone(),
        };
        term.signed(self.sign)
    }
}

struct Gatherer<'s> {
    scope: &'s Scope<'s>,
    all: Mask,
    places: FxHashMap<u64, usize>,
    found: Vec<Condition>,
}

/// `quantified` come from inner scopes. About `pairs` pairs of terms are compared. Each condition's denial is there too.
pub fn conditions(scope: &Scope, quantified: Vec<Condition>, pairs: usize) -> Vec<Condition> {
    let mut gatherer = Gatherer { scope, all: scope.all(), places: FxHashMap::default(), found: Vec::new() };
    for column in scope.columns.iter().filter(|column| column.sort.is_bool()) {
        gatherer.add_both(
            Condition::written(column.term.clone(), column.cost, Mask::wherever(&column.keys, |key| key == 1)),
            0,
        );
    }
    let varying = scope.columns.iter().enumerate().filter(|(_, column)| column.varies != Varies::Never);
    let local = varying.clone().filter(|(_, column)| column.varies == Varies::Here || column.term.var().is_some());
    let (numbers, others): (Vec<_>, Vec<_>) = varying.partition(|(_, column)| column.is_number());
    let most_cost = gatherer.add_pairs(&numbers, pairs);
    gatherer.add_pairs(&others, pairs / 4);
    for (rank, (at, column)) in local
        .clone()
        .filter(|(_, column)| column.is_number())
        .take(if scope.depth == 2 { 3 } else { pairs / 6 })
        .enumerate()
    {
        // The plainest terms meet any constant, since thresholds are often odd numbers.
        let is_one_step = scope.depth == 1 && column.cost <= ONE_STEP && is_from_own_cell(&column.term, scope);
        let room = (most_cost + 2).saturating_sub(column.cost).max(if is_one_step { ORDINARY_CONSTANT } else { 0 });
        gatherer.add_constants(at, if rank < 4 + pairs / 200 { Cost::MAX } else { room });
        if rank < 2 + pairs / 400 && !column.is_char() {
            gatherer.add_remainders(at, rank < 3);
        }
    }
    for (_, column) in local.filter(|(_, column)| matches!(column.sort, Sort::Option(_))) {
        let none = Term::literal(logic::Value::list([]), &column.term.sort().plain());
        let truth = Mask::of((0..scope.points).filter(|at| column.cells(*at).is_some_and(<[_]>::is_empty)));
        gatherer.add_both(Condition::written(column.term.equals(none), column.cost + costs::COMPARE, truth), 0);
    }
    quantified.into_iter().for_each(|condition| gatherer.add_both(condition, 0));
    if scope.depth == 1 {
        gatherer.add_windows();
    }
    if scope.depth < 2 {
        gatherer.add_ranges();
    }
    gatherer.found.sort_by_cached_key(|condition| condition.cost);
    gatherer.found
}

/// The further cost of a comparison that may be undefined. Outside a binder, people spell out that a term is defined.
pub fn unspoken_guard(scope: &Scope) -> Cost {
    match (scope.depth, scope.effort.is_precondition) {
        (0, true) => 3 * costs::MIXING,
        (0, false) => costs::MIXING,
        _ => 0,
    }
}

/// A variable, or the cell at a bound index.
fn is_named(term: &Term) -> bool {
    term.var().is_some() || term.operands(Op::Cell).is_some_and(|read| matches!(read[1].form(), Form::Local(_)))
}

/// One operator on the cells at two bound indices.
fn joins_cells(term: &Term) -> bool {
    let is_cell = |part: &Term| part.var().is_none() && is_named(part);
    matches!(term.form(), Form::Apply(_, [x, y]) if is_cell(x) && is_cell(y) && x.children()[1] != y.children()[1])
}

/// The binder's cell plus or less something that varies, or its distance from that.
fn is_from_own_cell(term: &Term, scope: &Scope) -> bool {
    let is_own = |part: &Term| scope.numbers().next().is_some_and(|cell| cell.term == *part);
    match term.form() {
        Form::Apply(Op::Abs, [inner]) => is_from_own_cell(inner, scope),
        Form::Apply(Op::Add | Op::Sub, [x, y]) => (is_own(x) || is_own(y)) && x.value().or(y.value()).is_none(),
        _ => false,
    }
}

/// Whether comparing `term` with a constant only bounds a variable.
fn is_roundabout(term: &Term) -> bool {
    match term.form() {
        Form::Apply(Op::Div | Op::Mul | Op::Add | Op::Sub | Op::Pow, [x, y]) => {
            let is_one = |part: &Term| is_named(part) || is_roundabout(part);
            is_one(x) && (y.value().is_some() || x == y) || is_one(y) && x.value().is_some()
        }
        _ => false,
    }
}

/// Whether a variable is set against a term of itself and a constant.
fn is_about_itself(variable: &Term, other: &Term) -> bool {
    is_named(variable) && is_roundabout(other) && other.children().contains(&variable)
}

impl Gatherer<'_> {
    fn add(&mut self, condition: Condition) {
        if condition.truth.is_empty() || condition.truth == self.all {
            return;
        }
        match self.places.entry(condition.truth.fingerprint()) {
            Entry::Occupied(place) if self.found[*place.get()].cost > condition.cost => {
                self.found[*place.get()] = condition
            }
            Entry::Occupied(_) => {}
            Entry::Vacant(place) => {
                place.insert(self.found.len());
                self.found.push(condition);
            }
        }
    }

    /// A condition under a binder that does not depend on it belongs outside.
    fn detour(&self, varies: Varies) -> Cost {
        if varies == Varies::Here { 0 } else { 2 * costs::MIXING }
    }

    /// A lower and an upper bound on the index, which together read as one range.
    fn add_windows(&mut self) {
        let scope = self.scope;
        let bound = |condition: &&Condition, is_lower: bool| match condition.recipe {
            Recipe::Compare(x, relation, y) if condition.sign && condition.is_positional && relation.is_order() => {
                let is_index = |at: usize| matches!(scope.columns[at].term.form(), Form::Local(_));
                let is_below = matches!(relation, Relation::Lt | Relation::Le);
                is_index(x) && is_below != is_lower || is_index(y) && is_below == is_lower
            }
            _ => false,
        };
        let [lower, upper] = [true, false].map(|is_lower| {
            let mut all: Vec<Condition> =
                self.found.iter().filter(|condition| bound(condition, is_lower)).cloned().collect();
            all.sort_by_key(|condition| condition.cost);
            all.truncate(scope.effort.scaled(12));
            all
        });
        for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
            let (term, cost) =
                (Term::and([low.term(scope), high.term(scope)]), low.cost + high.cost - 2 * costs::COMPARE - 1);
            self.add_both(
                Condition { is_positional: true, ..Condition::written(term, cost, low.truth & high.truth) },
                costs::DENIAL,
            );
        }
    }

    /// An upper bound on a variable or a cell, with 0 or 1 as the lower.
    fn add_ranges(&mut self) {
        let scope = self.scope;
        let is_subject = |at: usize| {
            let column = &scope.columns[at];
            let cost = if scope.depth == 0 { costs::VARIABLE } else { costs::OWN_CELL };
            column.varies == Varies::Here && column.cost == cost && matches!(column.role, Role::Plain | Role::Cell)
        };
        let is_plain = |at: usize| scope.columns[at].cost <= costs::VARIABLE + 1;
        let mut bounds = Vec::new();
        for condition in self.found.iter().filter(|condition| condition.sign) {
            let bounded = match condition.recipe {
                Recipe::Against(x, Relation::Lt | Relation::Le, 2..) => x,
                Recipe::Compare(x, Relation::Lt | Relation::Le, y) if is_plain(y) => x,
                Recipe::Compare(x, Relation::Gt | Relation::Ge, y) if is_plain(x) => y,
                _ => continue,
            };
            bounds.extend(is_subject(bounded).then(|| (&scope.columns[bounded], condition.clone())));
        }
        bounds.sort_by_key(|(_, bound)| bound.cost);
        for (subject, bound) in bounds.into_iter().take(MOST_RANGES) {
            for low in [0, 1] {
                let term = Term::and([Term::int(low).compare(Relation::Le, &subject.term), bound.term(scope)]);
                let truth = bound.truth & Mask::wherever(&subject.keys, |key| key >= low);
                let cost = bound.cost + costs::FROM_ZERO + low as Cost;
                self.add_both(Condition::written(term, cost, truth), costs::DENIAL);
            }
        }
    }

    fn add_both(&mut self, condition: Condition, denial: Cost) {
        let (truth, cost) = (self.all & !condition.truth, condition.cost + denial);
        self.add(Condition { truth, cost, sign: false, ..condition.clone() });
        self.add(condition);
    }

    /// A comparison and its opposite. Where a side may be undefined, their denials are two more.
    fn add_relation(
        &mut self,
        make: impl Fn(Relation) -> Recipe,
        relation: Relation,
        truth: Mask,
        defined: Mask,
        cost: Cost,
        is_positional: bool,
    ) {
        for (relation, truth) in [(relation, defined & truth), (relation.opposite(), defined & !truth)] {
            let cost = cost + if defined == self.all { 0 } else { unspoken_guard(self.scope) };
            let condition = Condition { truth, cost, is_positional, recipe: make(relation), sign: true };
            if defined == self.all { self.add(condition) } else { self.add_both(condition, 0) }
        }
    }

    /// Returns the cost up to which pairs were compared.
    fn add_pairs(&mut self, columns: &[(usize, &Column)], mut budget: usize) -> Cost {
        let mut defined: Vec<Option<Mask>> = vec![None; columns.len()];
        let start_of = |cost: Cost| columns.partition_point(|(_, column)| column.cost < cost);
        for total in 2..=24 {
            for first in 0..start_of(total / 2 + 1) {
                let (x_at, x) = columns[first];
                for second in start_of(total - x.cost).max(first + 1)..start_of(total - x.cost + 1) {
                    let (y_at, y) = columns[second];
                    let is_here =
                        x.varies.max(y.varies) == Varies::Here || x.term.var().is_some() && y.term.var().is_some();
                    if x.sort != y.sort || !is_here || x.sort.is_bool() && total > 8 {
                        continue;
                    }
                    let Some(left) = budget.checked_sub(1) else { return total };
                    budget = left;
                    let both = *defined[first].get_or_insert_with(|| x.defined())
                        & *defined[second].get_or_insert_with(|| y.defined());
                    let cost = total
                        + costs::COMPARE
                        + self.detour(x.varies.max(y.varies))
                        + if x.is_number() { x.role.mixing(y.role) } else { 0 };
                    let cost = cost + if is_about_itself(&x.term, &y.term) { costs::ROUNDABOUT } else { 0 };
                    let are_sizes = [x, y].iter().all(|side| side.term.op() == Some(Op::Size));
                    let cost = cost - Cost::from(are_sizes && self.scope.effort.is_precondition);
                    let is_of_pair = self.scope.depth == 2 && x.term.var().is_some() && joins_cells(&y.term);
                    let cost = cost - if is_of_pair { costs::BOTH_CELLS } else { 0 };
                    let is_positional =
                        [x, y].iter().all(|side| side.is_number() && matches!(side.role, Role::Plain | Role::Position));
                    let make = |relation| Recipe::Compare(x_at, relation, y_at);
                    let equal = Mask::pairwise(&x.keys, &y.keys, |x, y| x == y);
                    if x.is_number() {
                        let less = Mask::pairwise(&x.keys, &y.keys, |x, y| x < y);
                        self.add_relation(make, Relation::Lt, less, both, cost, is_positional);
                        self.add_relation(make, Relation::Le, less | equal, both, cost, is_positional);
                    }
                    self.add_relation(make, Relation::Eq, equal, both, cost, is_positional);
                }
            }
        }
        24
    }

    fn add_constants(&mut self, at: usize, most_cost: Cost) {
        let (column, hints) = (&self.scope.columns[at], self.scope.hints);
        let (defined, is_char, is_positional) = (column.defined(), column.is_char(), column.role == Role::Position);
        let is_precondition = self.scope.effort.is_precondition;
        let surcharge = self.detour(column.varies) + if is_roundabout(&column.term) { costs::ROUNDABOUT } else { 0 };
        let mut points: Vec<(i64, usize)> =
            column.keys.iter().copied().zip(0..).filter(|(key, _)| *key != UNDEFINED).collect();
        // Only small numbers are that cheap.
        let reach = if most_cost < 6 && hints.numbers.is_empty() { 100 } else { i64::MAX };
        points.sort_unstable();
        let (mut up_to, mut runs) = (Mask::NONE, points.chunk_by(|x, y| x.0 == y.0).peekable());
        while let Some(run) = runs.next() {
            let (key, equal) = (run[0].0, Mask::of(run.iter().map(|(_, point)| *point)));
            up_to = up_to | equal;
            let mut add = |relation, n: i64, cost: Cost, truth| {
                if cost <= most_cost {
                    let cost = column.cost + costs::COMPARE + surcharge + cost - Cost::from(n == 0);
                    self.add_relation(
                        |relation| Recipe::Against(at, relation, n),
                        relation,
                        truth,
                        defined,
                        cost,
                        is_positional,
                    );
                }
            };
            let next = runs.peek().map(|next| next[0].0);
            if key > reach || next.is_some_and(|next| next < -reach) {
                continue;
            }
            if let Some((next, (n, cost))) =
                next.and_then(|next| Some((next, hints.cheapest_within(key, next, is_char)?)))
            {
                add(if n == key && n < next { Relation::Le } else { Relation::Lt }, n, cost, up_to);
            }
            let is_unusual = is_precondition && key != 0 && !is_char;
            add(Relation::Eq, key, hints.cost(key, is_char) + if is_unusual { costs::MIXING } else { 0 }, equal);
        }
    }

    fn add_remainders(&mut self, at: usize, is_plain: bool) {
        let (column, hints) = (&self.scope.columns[at], self.scope.hints);
        let largest = column.keys.iter().filter(|key| **key != UNDEFINED).map(|key| key.abs()).max().unwrap_or(0);
        let round = costs::ROUND
            .iter()
            .chain(&hints.numbers)
            .copied()
            .filter(|n| *n > 13 && is_plain && hints.cost(*n, false) <= 8);
        for modulus in (2..=if is_plain { 13 } else { 3 }).chain(round).filter(|modulus| *modulus <= largest) {
            for rest in 0..if modulus <= 7 { modulus } else { 1 } {
                let truth = Mask::wherever(&column.keys, |key| key != UNDEFINED && key.rem_euclid(modulus) == rest);
                let cost = column.cost
                    + costs::COMPARE
                    + self.detour(column.varies)
                    + hints.cost(modulus, false)
                    + if rest == 0 { Cost::from(modulus > 2) } else { 1 + modulus.ilog2() };
                let (recipe, is_positional) = (Recipe::Remainder(at, modulus, rest), column.role == Role::Position);
                self.add_both(Condition { truth, cost, is_positional, recipe, sign: true }, Cost::from(modulus == 2));
            }
        }
    }
}
