//! From examples to the shortest terms that give them. It keeps no state, and knows nothing of questions.
//!
//! A [`Scope`] lists terms bottom-up by cost, as columns of values. `fit` then solves for the last steps from the goal.

mod cases;
mod closing;
mod collections;
pub mod column;
mod conditions;
pub mod costs;
mod cover;
mod equations;
mod filters;
mod fit;
mod folds;
pub mod hints;
mod mask;
mod orders;
mod polynomial;
mod positions;
pub mod recurrence;
mod scope;
mod sets;
mod solve;
mod symmetry;
mod table;
mod terms;
pub mod variants;
mod windows;

use logic::{Behavior, Sort, Term, Value, Var};

use self::column::LARGEST;
use self::costs::Cost;
use self::cover::Sample;
use self::fit::{Found, Goal, Reach};
use self::hints::Hints;
use self::mask::Mask;
use self::scope::{LONGEST_SPAN, Scope};

const MOST_GUESSES: usize = 24;
const MOST_ROWS: usize = 64;
/// A formula's rows give a bit each, so it needs more of them.
const MOST_VERDICTS: usize = 110;
/// Ranges of numbers are searched only on rows whose numbers are no larger.
const LARGEST_COUNT: i64 = 32;

#[derive(Clone, Debug)]
pub struct Guess {
    pub term: Term,
    pub cost: Cost,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Effort {
    scale: usize,
    /// Whether binders also range up to an input.
    counts: bool,
    /// Whether there are binders at all.
    binds: bool,
    is_precondition: bool,
}

impl Effort {
    pub const QUICK: Effort = Effort { scale: 1, counts: false, binds: true, is_precondition: false };
    pub const DEEP: Effort = Effort { scale: 3, ..Effort::QUICK };
    pub const COUNTING: Effort = Effort { counts: true, ..Effort::QUICK };
    const SHALLOW: Effort = Effort { binds: false, ..Effort::QUICK };

    fn scaled(self, count: usize) -> usize {
        count * self.scale
    }
}

#[derive(Clone, Debug)]
pub struct Example {
    pub row: Behavior,
    pub value: Value,
    /// It is likely false, but nobody has said so.
    pub is_presumed: bool,
    /// The index of the answer that it comes from.
    pub answer: usize,
}

#[derive(Clone, Copy)]
pub struct Search<'s> {
    /// The variables that a term may read.
    pub slots: &'s [Var],
    pub sort: &'s Sort,
    pub hints: &'s Hints,
    /// Rows with no value. They keep apart terms that agree on every example, so that rivals are found.
    pub probes: &'s [Behavior],
    /// Preconditions are mostly plain bounds joined by `and`, and are priced so.
    pub is_precondition: bool,
}

impl<'s> Search<'s> {
    /// Terms for as many of the first `examples` as fit in a table, cheapest first. The caller checks them on all.
    pub fn guesses(self, examples: &[&Example], effort: Effort) -> Vec<Guess> {
        let Some((scope, examples)) = self.table(examples, effort) else { return Vec::new() };
        let mut found = Found::new(MOST_GUESSES);
        if examples.iter().any(|example| example.is_presumed) {
            scope.separate(sample(&examples), effort.scaled(12_000), &mut found);
        } else {
            let values = (0..scope.points).map(|at| examples.get(at).map(|example| example.value.clone())).collect();
            scope.fit(&Goal::new(self.sort, Mask::of(0..examples.len()), values), Reach::Whole, &mut found);
        }
        found.guesses
    }

    /// Terms that build on `lead`, which is right on many examples: with a case for the others, or one more step.
    pub fn patches(self, lead: &Guess, examples: &[&Example]) -> Vec<Guess> {
        let hints = Hints { terms: vec![(lead.term.clone(), costs::HINT)], ..self.hints.clone() };
        let priced = |Guess { term, cost }| {
            let mut uses = 0;
            term.visit(&mut |part| uses += Cost::from(*part == lead.term));
            (uses > 0).then(|| Guess { term, cost: cost + uses * lead.cost.saturating_sub(costs::HINT) + 1 })
        };
        let search = Search { hints: &hints, probes: &[], ..self };
        search.guesses(examples, Effort::SHALLOW).into_iter().filter_map(priced).collect()
    }

    /// Short conditions that every true example meets, and many false ones do not.
    pub fn necessary(
        self,
        examples: &[&Example],
        most_cost: Cost,
        is_trusted: impl Fn(&Term, Cost) -> bool,
    ) -> Vec<Term> {
        let table = self.table(examples, Effort::QUICK);
        table.map(|(scope, examples)| scope.necessary(sample(&examples), most_cost, is_trusted)).unwrap_or_default()
    }

    fn table<'e>(self, examples: &[&'e Example], effort: Effort) -> Option<(Scope<'s>, Vec<&'e Example>)> {
        let is_small =
            |row: &Behavior| !effort.counts || row.0.iter().filter_map(Value::small).all(|n| n <= LARGEST_COUNT);
        let has_keys =
            |value: &Value| value.numbers().iter().all(|n| n.small().is_some_and(|n| n.unsigned_abs() < LARGEST));
        let is_usable =
            |row: &Behavior| is_small(row) && row.longest_array() <= LONGEST_SPAN && row.0.iter().all(has_keys);
        let probes: Vec<&Behavior> = self.probes.iter().filter(|probe| is_usable(probe)).collect();
        let length = |row: &Behavior| {
            let counted = row.0.iter().filter_map(Value::small).filter(|_| effort.counts).max();
            row.longest_array().max(counted.unwrap_or(0).max(0) as usize)
        };
        let (mut cells, mut pairs) =
            probes.iter().fold((0, 0), |(cells, pairs), row| (cells + length(row), pairs + row.longest_array().pow(2)));
        let mut taken: Vec<&Example> = Vec::new();
        for example in examples.iter().filter(|example| is_usable(&example.row) && has_keys(&example.value)) {
            let (added_cells, added_pairs) =
                (length(&example.row).max(example.value.longest()), example.row.longest_array().pow(2));
            let is_relation = example.is_presumed || self.sort.is_bool() && examples.len() > MOST_ROWS;
            let has_room = cells + added_cells <= Mask::POINTS / 2
                && (pairs + added_pairs <= Mask::POINTS || is_relation || taken.len() < 16);
            if has_room && taken.len() < if self.sort.is_bool() { MOST_VERDICTS } else { MOST_ROWS } {
                (cells, pairs) = (cells + added_cells, pairs + added_pairs);
                taken.push(example);
            }
        }
        let rows: Vec<&Behavior> = taken.iter().map(|example| &example.row).chain(probes).collect();
        let effort = Effort { is_precondition: self.is_precondition, ..effort };
        let mut scope = (!taken.is_empty()).then(|| Scope::outermost(self.slots, &rows, self.hints, effort))?;
        if self.sort.is_bool() {
            equations::equations(&scope, sample(&taken).yes).into_iter().for_each(|equation| scope.admit(equation));
            orders::orders(&scope, sample(&taken)).into_iter().for_each(|order| scope.admit(order));
            let symmetric = symmetry::in_every_order(&scope, self.slots, &rows, sample(&taken));
            symmetric.into_iter().for_each(|condition| scope.admit(condition));
        }
        if self.is_precondition {
            windows::within_arrays(self.slots, &rows).into_iter().for_each(|window| scope.admit(window));
        }
        Some((scope, taken))
    }
}

fn sample(examples: &[&Example]) -> Sample {
    let those = |test: &dyn Fn(&Example) -> bool| Mask::of((0..examples.len()).filter(|at| test(examples[*at])));
    let (yes, presumed) = (those(&|example| example.value == Value::Bool(true)), those(&|example| example.is_presumed));
    Sample { yes, presumed, no: Mask::of(0..examples.len()) & !yes & !presumed }
}
