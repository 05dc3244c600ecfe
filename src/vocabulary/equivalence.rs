//! The equivalence theory: the finest distinctions between behaviors that the user cares about.

use rustc_hash::FxHashSet;

use super::{from_grammar, grammar, prune};
use crate::language::{Arith, Behavior, Expr, Family, Name, Range, Relation, Rule, Sort, Theory, Value, Var};
use crate::limits;
use crate::smt::{Outcome, Solver, Work};

/// Values of the binders that expanding one family may try.
const MOST_STEPS: usize = 50 * limits::CLAUSES;

pub struct EquivalenceTheory {
    /// Written, then generated. A scalar formula is a family with no binders.
    pub families: Vec<Family>,
}

impl EquivalenceTheory {
    /// With no `equivalence` section, it comes from the theory's own grammar with one more operator.
    pub fn of(theory: &Theory, work: &Work) -> Result<EquivalenceTheory, String> {
        let written = &theory.equivalence;
        written.families.iter().try_for_each(|family| check_ranges(family, work))?;
        let is_unwritten = written.families.is_empty() && written.grammar.is_empty();
        let rules = if is_unwritten { &theory.grammar } else { &written.grammar };
        if is_unwritten && rules.is_empty() {
            return Err(format!(
                "theory `{}` has no equivalence theory; add one, such as\n  \
                 equivalence {{ x < y; for i in 0..a.size: a[i] == x; }}\nor\n  \
                 equivalence {{ ops 2; grammar {{ (x, y, =, <); (a, x, =); }} }}",
                theory.name
            ));
        }
        let indices = indices_for(theory, rules);
        let own_ops = theory.ops.unwrap_or(0).max(grammar::least_ops(theory, rules, &indices));
        let ops = written.ops.unwrap_or((own_ops + usize::from(is_unwritten)).min(limits::OPERATORS));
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
    pub fn expanded(&self, size: usize) -> Result<Vec<Expr>, String> {
        let (mut formulas, mut seen) = (Vec::new(), FxHashSet::default());
        for family in &self.families {
            let mut steps_left = MOST_STEPS;
            let mut add = |member: Expr| {
                if !member.vars().is_empty() && seen.insert(member.clone()) {
                    formulas.push(member);
                }
                (formulas.len() <= limits::CLAUSES).then_some(())
            };
            members(&family.binders, &family.formula, size, &mut steps_left, &mut add).ok_or_else(|| {
                format!(
                    "the equivalence theory has more than {} formulas at array size {size}, with `{family}`; \
                     lower the bound or narrow the range",
                    limits::CLAUSES
                )
            })?;
        }
        Ok(formulas)
    }

    /// `vocabulary`, then the formulas at `size` that add something to it.
    ///
    /// The sizes are among them: otherwise a missing cell would pass for one that fails every comparison.
    pub fn refining(
        &self,
        theory: &Theory,
        vocabulary: &[Expr],
        size: usize,
        work: &Work,
    ) -> Result<Vec<Expr>, String> {
        let has_size =
            |array: Var| (0..size as i64).map(move |n| Expr::Size(array.clone()).compare(Relation::Eq, Expr::int(n)));
        let formulas = self.expanded(size)?.into_iter().chain(self.measured_arrays().into_iter().flat_map(has_size));
        Ok(prune::with_distinct(theory, &[], vocabulary.to_vec(), formulas.collect(), work))
    }
}

/// `None` once `add` refuses or the steps run out.
fn members(
    binders: &[(Name, Range)],
    formula: &Expr,
    size: usize,
    steps_left: &mut usize,
    add: &mut dyn FnMut(Expr) -> Option<()>,
) -> Option<()> {
    let [(name, range), inner @ ..] = binders else { return add(formula.rewritten(&mut folded)) };
    let at_size = |end: &Expr| {
        let end = end.rewritten(&mut |e| if matches!(e, Expr::Size(_)) { Expr::int(size as i64) } else { e });
        end.number(&Behavior::default())
    };
    let (Some(mut value), Some(high)) = (at_size(&range.low), at_size(&range.high)) else { return Some(()) };
    while value < high || (range.inclusive && value == high) {
        *steps_left = steps_left.checked_sub(1)?;
        let given = |e: &Expr| e.substituted(name, &Expr::Int(value.clone()));
        let narrowed = |(name, range): &(Name, Range)| {
            (name.clone(), Range { low: given(&range.low), high: given(&range.high), ..*range })
        };
        members(&inner.iter().map(narrowed).collect::<Vec<_>>(), &given(formula), size, steps_left, add)?;
        value = value.plus(&1.into());
    }
    Some(())
}

/// `a[1 + 1]` reads better as `a[2]`.
pub fn folded(e: Expr) -> Expr {
    match &e {
        Expr::Arith(operator, x, y) => match (&**x, &**y) {
            (Expr::Int(x), Expr::Int(y)) => operator.apply(x, y).map_or(e, Expr::Int),
            _ => e,
        },
        _ => e,
    }
}

fn range_vars(family: &Family) -> Vec<Var> {
    let ends = family.binders.iter().flat_map(|(_, range)| [&range.low, &range.high]);
    ends.flat_map(Expr::vars).cloned().collect()
}

/// A range may depend on sizes alone, and must keep every member when an array grows.
fn check_ranges(family: &Family, work: &Work) -> Result<(), String> {
    let is_in = Expr::and(family.binders.iter().map(|(name, range)| range.contains(&Expr::Local(name.clone()))));
    let mut arrays = range_vars(family);
    arrays.sort();
    arrays.dedup();
    let without_sizes = is_in.rewritten(&mut |e| if matches!(e, Expr::Size(_)) { Expr::int(0) } else { e });
    if let Some(var) = without_sizes.vars().first() {
        return Err(format!(
            "the range of `{family}` reads `{}`, but may depend on array sizes alone; move that condition into the formula",
            var.name
        ));
    }
    let size = |slot: usize| Var { slot, name: format!("size{slot}").into(), sort: Sort::Int, old: false };
    let sizes: Vec<Var> = (0..arrays.len()).map(size).collect();
    let is_in_with = |grown: Option<&Var>| {
        is_in.rewritten(&mut |e| {
            let Expr::Size(array) = &e else { return e };
            let own = Expr::Var(size(arrays.partition_point(|other| other < array)));
            if grown == Some(array) { own.arith(Arith::Add, Expr::int(1)) } else { own }
        })
    };
    for (at, array) in arrays.iter().enumerate() {
        let mut query = vec![is_in_with(None), is_in_with(Some(array)).negated()];
        query.extend(sizes.iter().map(|size| Expr::Var(size.clone()).compare(Relation::Gt, Expr::int(0))));
        match Solver::new(&sizes, work).find(&query) {
            Outcome::None { .. } => {}
            Outcome::Found(witness) => {
                let values: Vec<String> = witness.locals.iter().map(|(name, n)| format!("{name} = {n}")).collect();
                let before = &witness.behavior.0[at];
                let after = Value::Int(before.numbers()[0].plus(&1.into()));
                return Err(format!(
                    "the range of `{family}` is not monotonic in the size: it has {} when {}.size is {before}, \
                     but not when it is {after}. Count from the start of the array, as in `for c in 0..{1}.size`",
                    values.join(", "),
                    array.name
                ));
            }
            Outcome::Unknown(reason) => {
                return Err(format!("the range of `{family}` could not be shown monotonic in the size: {reason}"));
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
fn family_of(theory: &Theory, rules: &[Rule], indices: &[Name], formula: Expr) -> Option<Family> {
    let mut binders = Vec::new();
    for name in indices.iter().filter(|name| formula.mentions(name)) {
        let mut arrays = Vec::new();
        formula.visit(&mut |e| {
            arrays.extend(if let Expr::Cell(array, at) = e { at.mentions(name).then_some(array) } else { None })
        });
        // An index that is compared with a bound reads nothing.
        let scalars = formula.vars().into_iter().filter(|var| !var.sort.is_array()).cloned().map(Expr::Var);
        let bounded =
            scalars.filter_map(|scalar| rules.iter().find(|rule| rule.right == scalar && rule.left.sort().is_array()));
        arrays.extend(bounded.flat_map(|rule| rule.left.vars()));
        binders.push((name.clone(), Range::until(Expr::int(0), theory.size_of(arrays.first()?))));
    }
    let hidden = theory.hidden.iter().flat_map(|hidden| &hidden.names);
    hidden.into_iter().all(|name| !formula.mentions(name)).then_some(Family { binders, formula })
}
