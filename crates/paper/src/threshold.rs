//! The paper's threshold: an array size at which the equivalence theory has already shown all that it can.
//!
//! Expand the theory at size `n`. Then `n` is valid if every valuation of those formulas that a longer array gives
//! is also given by arrays of at most `n` cells.

use std::collections::BTreeSet;

use logic::{Behavior, Form, Op, Relation, Term, Theory, Var};
use smt::{Outcome, Solver, Work};

use crate::search::Search;
use crate::vocabulary::EquivalenceTheory;

/// Valuations that may be listed for one size.
const MOST_VALUATIONS: usize = 3_000;
/// Where no proof for all sizes is found, arrays with this many more cells are tried.
const MARGIN: usize = 3;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Undecided {
    #[error(transparent)]
    Solver(#[from] smt::GaveUp),
    #[error("the formulas have more than {MOST_VALUATIONS} valuations")]
    Valuations,
}

/// Why a size is no threshold.
#[derive(Clone, Debug)]
pub struct Rejection {
    pub size: usize,
    /// Formulas that cannot hold together at that size, with none to spare.
    pub valuation: Vec<Term>,
    /// A longer behavior that meets them.
    pub behavior: Behavior,
}

#[derive(Clone, Debug, Default)]
pub struct Threshold {
    pub least: Option<usize>,
    /// It was compared only with arrays up to this size.
    pub up_to: Option<usize>,
    /// One for each size that was found invalid, from 1 up.
    pub rejections: Vec<Rejection>,
    /// Why the next size could not be decided.
    pub gave_up: Option<Undecided>,
}

pub fn threshold(theory: &Theory, limit: usize, work: &Work) -> Result<Threshold, crate::ProblemError> {
    if !theory.has_arrays() {
        return Err(crate::ProblemError::NoArrays(theory.name.clone()));
    }
    let equivalence = EquivalenceTheory::of(theory, work)?;
    let mut result = Threshold::default();
    for size in 1..=limit {
        let work = Work { bound: size + MARGIN, ..work.clone() };
        let mut trial = Trial { theory, slots: theory.slots(), size, work, up_to: None };
        match trial.rejection(&equivalence.expanded(size)?) {
            Ok(Some(rejection)) => result.rejections.push(rejection),
            Ok(None) => return Ok(Threshold { least: Some(size), up_to: trial.up_to, ..result }),
            Err(reason) => return Ok(Threshold { gave_up: Some(reason), ..result }),
        }
    }
    Ok(result)
}

struct Trial<'a> {
    theory: &'a Theory,
    slots: Vec<Var>,
    size: usize,
    work: Work,
    up_to: Option<usize>,
}

impl Trial<'_> {
    /// Valuations multiply across formulas that share no variable, so such groups are tried apart first.
    fn rejection(&mut self, formulas: &[Term]) -> Result<Option<Rejection>, Undecided> {
        let mut fit_together = true;
        for group in independent(formulas, self.assumption().conjuncts()) {
            // Groups that all fit the very same size fit it together.
            if self.unrepresented(&group, Relation::Eq)?.is_some() {
                fit_together = false;
                if let Some(rejection) = self.unrepresented(&group, Relation::Le)? {
                    return Ok(Some(rejection));
                }
            }
        }
        if fit_together { Ok(None) } else { self.unrepresented(formulas, Relation::Le) }
    }

    fn assumption(&self) -> Term {
        self.theory.assumption(self.slots.len())
    }

    fn sizes(&self, relation: Relation) -> Vec<Term> {
        let arrays = self.slots.iter().filter(|var| var.sort.is_collection());
        arrays.map(|array| array.term().size().compare(relation, Term::int(self.size as i64))).collect()
    }

    /// A valuation that a longer array gives, and no arrays whose sizes stand in `relation` to the size on trial.
    fn unrepresented(&mut self, formulas: &[Term], relation: Relation) -> Result<Option<Rejection>, Undecided> {
        let is_long = Term::and([self.assumption(), Term::or(self.sizes(Relation::Gt))]);
        let (mut long, mut short) = (Solver::new(&self.slots, &self.work), Solver::new(&self.slots, &self.work));
        long.assert(is_long.clone());
        short.assert(Term::and(self.sizes(relation).into_iter().chain([self.assumption()])));
        for _ in 0..MOST_VALUATIONS {
            let nearby = Some(long.find_up_to(self.size + 1, &[])).filter(|nearby| matches!(nearby, Outcome::Found(_)));
            let behavior = match nearby.unwrap_or_else(|| long.find(&[])) {
                Outcome::Found(witness) => witness.behavior,
                Outcome::None { up_to, .. } => {
                    self.up_to = self.up_to.or(up_to);
                    return Ok(None);
                }
                Outcome::Unknown(reason) => return Err(reason.into()),
            };
            let literal = |formula: &Term| Some(formula.signed(formula.truth(&behavior)?));
            let valuation: Vec<Term> =
                formulas.iter().map(literal).collect::<Option<_>>().ok_or(smt::GaveUp::Unevaluated)?;
            match short.find_up_to(self.size, &valuation) {
                Outcome::Found(_) => long.assert(Term::and(valuation).negated()),
                Outcome::Unknown(reason) => return Err(reason.into()),
                Outcome::None { core, .. } => {
                    let valuation = self.essential(&mut short, core.iter().map(|at| valuation[*at].clone()).collect());
                    let formula = Term::and(valuation.iter().cloned().chain([is_long]));
                    let behavior = Search::new(&self.slots, &self.work).smallest(&formula, behavior);
                    let valuation = valuation.iter().map(|literal| literal.negation_normal(true)).collect();
                    return Ok(Some(Rejection { size: self.size, valuation, behavior }));
                }
            }
        }
        Err(Undecided::Valuations)
    }

    fn essential(&self, short: &mut Solver, mut literals: Vec<Term>) -> Vec<Term> {
        for at in (0..literals.len()).rev() {
            let fewer = [&literals[..at], &literals[at + 1..]].concat();
            if matches!(short.find_up_to(self.size, &fewer), Outcome::None { .. }) {
                literals = fewer;
            }
        }
        literals
    }
}

/// `formulas` in groups that share nothing but array sizes, even by way of the `links`.
fn independent(formulas: &[Term], links: &[Term]) -> Vec<Vec<Term>> {
    let mut groups: Vec<(BTreeSet<usize>, BTreeSet<usize>)> = Vec::new();
    for (at, formula) in formulas.iter().chain(links).enumerate() {
        let without_sizes =
            formula.rewritten(&mut |e| if matches!(e.form(), Form::Apply(Op::Size, _)) { Term::int(0) } else { e });
        let mut slots: BTreeSet<usize> = without_sizes.vars().iter().map(|var| var.slot).collect();
        let mut members = BTreeSet::from([at]);
        for (more_slots, more_members) in
            groups.extract_if(.., |(other, _)| !other.is_disjoint(&slots)).collect::<Vec<_>>()
        {
            slots.extend(more_slots);
            members.extend(more_members);
        }
        groups.push((slots, members));
    }
    // Cells make many valuations and seldom need a longer array, so groups that read none go first.
    let listed =
        |(_, members): (_, BTreeSet<usize>)| members.iter().filter_map(|at| formulas.get(*at)).cloned().collect();
    let mut groups: Vec<Vec<Term>> = groups.into_iter().map(listed).collect();
    groups.sort_by_key(|group| {
        group.iter().any(|formula| formula.any(&|e| matches!(e.form(), Form::Apply(Op::Cell, _))))
    });
    groups
}

#[cfg(test)]
mod tests {
    use super::*;
    use syntax::testing::theory_of;

    fn of_example(name: &str) -> Threshold {
        threshold(&syntax::testing::example(name).load().unwrap(), 5, &Work::default()).unwrap()
    }

    #[test]
    fn the_search_theory_has_threshold_two_and_three_with_a_gap() {
        for (name, least) in [("adequacy/search", 2), ("adequacy/search-gap", 3)] {
            let found = of_example(name);
            assert_eq!((found.least, found.up_to, found.rejections.len()), (Some(least), None, least - 1));
        }
    }

    #[test]
    fn naming_every_position_leaves_no_threshold() {
        let found = of_example("adequacy/search-positions");
        assert_eq!((found.least, found.gave_up, found.rejections.len()), (None, None, 5));
        for Rejection { size, valuation, behavior } in found.rejections {
            assert!(behavior.longest_array() > size && valuation.iter().all(|literal| literal.holds(&behavior)));
        }
    }

    #[test]
    fn other_theories_get_their_least_valid_size() {
        let cases = [
            ("int[] a; equivalence { a.size > 3; }", Some(4), None),
            // Each formula fits size 1 alone, but not the same array of that size or less.
            ("int[] a; int x; equivalence { 0 <= x < a.size; a.size % 2 == 0; }", Some(2), None),
            ("int[] a, b; equivalence { 0 < a.size < b.size; }", Some(2), None),
            ("int[] a; equivalence { sum(a) > 0; for i in 0..a.size: a[i] > 0; }", None, None),
            ("int[] a; equivalence { count(a, 0) > 1; }", Some(2), Some(5)),
            ("int[] a; int l, r; equivalence { grammar { (a, l, bound); (a, r, bound); } }", Some(2), None),
            (
                "int[] a; int k; assume k < 2; equivalence { 0 <= k < a.size; for c in 0..a.size: k == c; }",
                Some(2),
                None,
            ),
        ];
        for (body, least, up_to) in cases {
            let found = threshold(&theory_of(&format!("theory t {{ {body} }}")), 4, &Work::default()).unwrap();
            assert_eq!((found.least, found.up_to, found.gave_up), (least, up_to, None), "{body}");
        }
    }
}
