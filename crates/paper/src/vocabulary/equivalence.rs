//! The equivalence theory: the finest distinctions between behaviors that the user cares about.

use logic::rewrite::folded;
use logic::{Behavior, Family, Form, Name, Op, Range, Relation, Rule, Sort, Term, Theory, Var, limits};
use rustc_hash::FxHashSet;
use smt::{Outcome, Solver, Work};

use super::{from_grammar, grammar, prune};
use crate::ProblemError;

/// Values of the binders that expanding one family may try.
const MOST_STEPS: usize = 50 * limits::CLAUSES;

pub struct EquivalenceTheory {
    /// Written, then generated. A scalar formula is a family with no binders.
    pub families: Vec<Family>,
}

impl EquivalenceTheory {
    /// With no `equivalence` section, it comes from the theory's own grammar with one more operator.
    pub fn of(theory: &Theory, work: &Work) -> Result<EquivalenceTheory, ProblemError> {
        let written = &theory.equivalence;
        written.families.iter().try_for_each(|family| check_ranges(family, work))?;
        let is_unwritten = written.families.is_empty() && written.grammar.is_empty();
        let rules = if is_unwritten { &theory.grammar } else { &written.grammar };
        if is_unwritten && rules.is_empty() {
            return Err(ProblemError::NoEquivalence(theory.name.clone()));
        }
        let indices = indices_for(theory, rules);
        let grammar_ops = theory.ops.unwrap_or(0).max(grammar::least_ops(theory, rules, &indices));
        let ops = written.ops.unwrap_or((grammar_ops + usize::from(is_unwritten)).min(limits::OPERATORS));
        let generated = from_grammar(theory, rules, &indices, ops, work)?;
        let generated = generated.into_iter().filter_map(|clause| family_of(theory, rules, &indices, clause));
        Ok(EquivalenceTheory { families: written.families.iter().cloned().chain(generated).collect() })
    }

    /// Whether there are more formulas for longer arrays.
    pub fn grows(&self) -> bool {
        !self.measured_arrays().is_empty()
    }

    /// The arrays whose sizes the ranges depend on.
    fn measured_arrays(&self) -> Vec<Var> {
        let mut arrays: Vec<Var> = self.families.iter().flat_map(range_vars).collect();
        arrays.sort();
        arrays.dedup();
        arrays
    }

    /// Each scalar formula, and each member that a family has when every array has `size` cells.
    pub fn expanded(&self, size: usize) -> Result<Vec<Term>, ProblemError> {
        let (mut formulas, mut seen) = (Vec::new(), FxHashSet::default());
        for family in &self.families {
            let mut steps_left = MOST_STEPS;
            let mut add = |member: Term| {
                if !member.vars().is_empty() && seen.insert(member.clone()) {
                    formulas.push(member);
                }
                (formulas.len() <= limits::CLAUSES).then_some(())
            };
            members(&family.binders, &family.formula, size, &mut steps_left, &mut add)
                .ok_or_else(|| ProblemError::TooManyFormulas { family: family.to_string(), size })?;
        }
        Ok(formulas)
    }

    /// `vocabulary`, then the formulas at `size` that add something to it.
    ///
    /// The sizes are among them: otherwise a missing cell would pass for one that fails every comparison.
    pub fn refining(
        &self,
        theory: &Theory,
        vocabulary: &[Term],
        size: usize,
        work: &Work,
    ) -> Result<Vec<Term>, ProblemError> {
        let has_size =
            |array: Var| (0..size as i64).map(move |n| array.term().size().compare(Relation::Eq, Term::int(n)));
        let formulas = self.expanded(size)?.into_iter().chain(self.measured_arrays().into_iter().flat_map(has_size));
        Ok(prune::with_distinct(theory, &[], vocabulary.to_vec(), formulas.collect(), work))
    }
}

/// `None` once `add` refuses or the steps run out.
fn members(
    binders: &[(Name, Range)],
    formula: &Term,
    size: usize,
    steps_left: &mut usize,
    add: &mut dyn FnMut(Term) -> Option<()>,
) -> Option<()> {
    let [(name, range), inner @ ..] = binders else { return add(formula.rewritten(&mut folded)) };
    let at_size = |end: &Term| {
        let end = end
            .rewritten(&mut |e| if matches!(e.form(), Form::Apply(Op::Size, _)) { Term::int(size as i64) } else { e });
        end.number(&Behavior::default())
    };
    let (Some(mut value), Some(high)) = (at_size(&range.low), at_size(&range.high)) else { return Some(()) };
    while value < high || (range.inclusive && value == high) {
        *steps_left = steps_left.checked_sub(1)?;
        let given = |e: &Term| e.substituted(name, &Term::integer(value.clone()));
        let narrowed = |(name, range): &(Name, Range)| {
            (name.clone(), Range { low: given(&range.low), high: given(&range.high), ..*range })
        };
        members(&inner.iter().map(narrowed).collect::<Vec<_>>(), &given(formula), size, steps_left, add)?;
        value = value.plus(&1.into());
    }
    Some(())
}

fn range_vars(family: &Family) -> Vec<Var> {
    let ends = family.binders.iter().flat_map(|(_, range)| [&range.low, &range.high]);
    ends.flat_map(Term::vars).cloned().collect()
}

/// A range may depend on sizes alone, and must keep every member when an array grows.
fn check_ranges(family: &Family, work: &Work) -> Result<(), ProblemError> {
    let is_in = Term::and(family.binders.iter().map(|(name, range)| range.contains(&Term::local(name))));
    let mut arrays = range_vars(family);
    arrays.sort();
    arrays.dedup();
    let without_sizes =
        is_in.rewritten(&mut |e| if matches!(e.form(), Form::Apply(Op::Size, _)) { Term::int(0) } else { e });
    if let Some(var) = without_sizes.vars().first() {
        return Err(ProblemError::RangeReads { family: family.to_string(), name: var.name.clone() });
    }
    let size = |slot: usize| Var::new(slot, format!("size{slot}"), Sort::Int);
    let sizes: Vec<Var> = (0..arrays.len()).map(size).collect();
    let is_in_with = |grown: Option<&Var>| {
        is_in.rewritten(&mut |e| {
            let Some(array) = e.operands(Op::Size).and_then(|list| list[0].var()) else { return e };
            let length = size(arrays.partition_point(|other| other < array)).term();
            if grown == Some(array) { length.binary(Op::Add, Term::int(1)) } else { length }
        })
    };
    for (at, array) in arrays.iter().enumerate() {
        let mut query = vec![is_in_with(None), is_in_with(Some(array)).negated()];
        query.extend(sizes.iter().map(|size| size.term().compare(Relation::Gt, Term::int(0))));
        match Solver::new(&sizes, work).find(&query) {
            Outcome::None { .. } => {}
            Outcome::Found(witness) => {
                let values: Vec<String> = witness.locals.iter().map(|(name, n)| format!("{name} = {n}")).collect();
                let (size, array) = (witness.behavior.0[at].small().unwrap_or(0), array.name.clone());
                return Err(ProblemError::RangeShrinks {
                    family: family.to_string(),
                    members: values.join(", "),
                    array,
                    size,
                });
            }
            Outcome::Unknown(reason) => {
                return Err(ProblemError::RangeUndecided { family: family.to_string(), reason });
            }
        }
    }
    Ok(())
}

/// One index to read the cells that rules compare, or two if a rule compares cells with cells.
fn indices_for(theory: &Theory, rules: &[Rule]) -> Vec<Name> {
    let arrays = |rule: &Rule| [&rule.left, &rule.right].iter().filter(|side| side.sort().is_array()).count();
    let compares = |rule: &&Rule| grammar::lacks_index(std::slice::from_ref(rule));
    let mut indices = Vec::new();
    for _ in 0..rules.iter().filter(compares).map(arrays).max().unwrap_or(0) {
        indices.push(theory.fresh_name(&indices));
    }
    indices
}

/// Each index ranges over the array that it reads. `None` for a clause that says nothing but where an index is.
fn family_of(theory: &Theory, rules: &[Rule], indices: &[Name], formula: Term) -> Option<Family> {
    let mut binders = Vec::new();
    for name in indices.iter().filter(|name| formula.mentions(name)) {
        let mut arrays = Vec::new();
        formula.visit(&mut |e| {
            arrays.extend(if let Form::Apply(Op::Cell, [array, at]) = e.form() {
                array.var().filter(|_| at.mentions(name))
            } else {
                None
            })
        });
        // An index that is compared with a bound reads nothing.
        let scalars = formula.vars().into_iter().filter(|var| !var.sort.is_array()).map(Var::term);
        let bounded =
            scalars.filter_map(|scalar| rules.iter().find(|rule| rule.right == scalar && rule.left.sort().is_array()));
        arrays.extend(bounded.flat_map(|rule| rule.left.vars()));
        binders.push((name.clone(), Range::until(Term::int(0), theory.size_of(arrays.first()?))));
    }
    let hidden = theory.hidden.iter().flat_map(|hidden| &hidden.names);
    hidden.into_iter().all(|name| !formula.mentions(name)).then_some(Family { binders, formula })
}
