//! Solver queries that give the smallest witness, and that try to prove "there is none" for arrays of all sizes.

use logic::{Behavior, Form, Int, Name, Op, Quantifier, Range, Relation, Sort, Term, Value, Var, shrink};
use smt::{Outcome, Solver, Work, needs_size_bound};

/// Numbers up to this are all equally easy to read.
const ONE_DIGIT: i64 = 9;

pub struct Search {
    slots: Vec<Var>,
    /// How many of the slots are inputs, for which the others can be solved.
    inputs: usize,
    solver: Solver,
    /// For making a witness smaller, where giving up does no harm.
    hasty: Solver,
}

impl Search {
    pub fn new(slots: &[Var], work: &Work) -> Search {
        Search::with_inputs(slots, slots.len(), work)
    }

    pub fn with_inputs(slots: &[Var], inputs: usize, work: &Work) -> Search {
        Search { slots: slots.to_vec(), inputs, solver: Solver::new(slots, work), hasty: Solver::hasty(slots, work) }
    }

    /// A behavior that meets all of `parts`.
    pub fn find(&mut self, parts: &[Term]) -> Outcome {
        if let Some(behavior) = crate::small::find_small(&self.slots, self.inputs, &Term::and(parts.iter().cloned())) {
            return Outcome::Found(smt::Witness { behavior, locals: Vec::new() });
        }
        if !parts.iter().any(needs_size_bound) {
            return self.solver.find(parts);
        }
        // If the parts that need no size bound already conflict, they do so at every size.
        let relaxed: Vec<Term> = parts.iter().map(relaxed).collect();
        match self.solver.find(&relaxed) {
            proof @ Outcome::None { up_to: None, .. } => proof,
            _ => self.solver.find(parts),
        }
    }

    /// `find`, with the witness made `smallest`.
    pub fn find_smallest(&mut self, parts: &[Term]) -> Outcome {
        let mut outcome = self.find(parts);
        if let Outcome::Found(witness) = &mut outcome {
            witness.behavior = self.smallest(&Term::and(parts.iter().cloned()), witness.behavior.clone());
        }
        outcome
    }

    /// A behavior that meets `formula`, as `start` does: the fewest cells first, then the smallest numbers.
    pub fn smallest(&mut self, formula: &Term, start: Behavior) -> Behavior {
        let arrays = self.slots.iter().filter(|var| var.sort.is_collection());
        let total = arrays.fold(Term::int(0), |total, array| total.binary(Op::Add, array.term().size()));
        let at_most = |cells: i64| total.compare(Relation::Le, Term::int(cells));
        let slots = self.slots.clone();
        let fewest = self.least(formula, start, 0, |behavior| cells(&slots, behavior), &at_most);
        let formula = Term::and([formula.clone(), at_most(cells(&slots, &fewest))]);
        let readable = shrink(&fewest, &self.slots, &mut |behavior| formula.holds(behavior));
        let measure = |behavior: &Behavior| magnitude(&slots, behavior);
        if measure(&readable) <= ONE_DIGIT {
            return readable;
        }
        let least = self.least(&formula, readable, ONE_DIGIT, measure, &|most| numbers_within(&slots, most));
        let most = measure(&least).max(ONE_DIGIT);
        shrink(&least, &slots, &mut |behavior| measure(behavior) <= most && formula.holds(behavior))
    }

    /// Bisects on `measure`, from `floor` up. `at_most` says as a formula that it is at most some number.
    fn least(
        &mut self,
        formula: &Term,
        mut best: Behavior,
        mut floor: i64,
        measure: impl Fn(&Behavior) -> i64,
        at_most: &dyn Fn(i64) -> Term,
    ) -> Behavior {
        // One array may have to grow for the others to shrink.
        let size = (cells(&self.slots, &best) as usize).clamp(best.longest_array(), best.longest_array() + 3);
        while floor < measure(&best) {
            let middle = floor + (measure(&best) - 1 - floor) / 2;
            match self.hasty.find_up_to(size, &[formula.clone(), at_most(middle)]) {
                Outcome::Found(witness) => best = witness.behavior,
                Outcome::None { .. } => floor = middle + 1,
                Outcome::Unknown(_) => break,
            }
        }
        best
    }
}

/// What `formula` implies without its parts that need a size bound.
pub fn relaxed(formula: &Term) -> Term {
    match formula.form() {
        _ if !needs_size_bound(formula) => formula.clone(),
        Form::Apply(Op::And, _) | Form::Apply(Op::Or, _) => formula.map_children(&mut relaxed),
        Form::Apply(Op::Implies, [test, then]) if !needs_size_bound(test) => test.implies(relaxed(then)),
        Form::Apply(Op::Perm, [a, b]) if a.var().and(b.var()).is_some() => a.size().equals(b.size()),
        Form::Call(def, _) if !def.is_recursive() => relaxed(&formula.inlined()),
        _ => Term::bool(true),
    }
}

fn cells(slots: &[Var], behavior: &Behavior) -> i64 {
    let collections = slots.iter().zip(&behavior.0).filter(|(var, _)| var.sort.is_collection());
    collections.map(|(_, value)| value.cells().len() as i64).sum()
}

/// The sorts whose numbers `numbers_within` bounds.
fn is_measured(sort: &Sort) -> bool {
    !sort.is_text() && (sort.is_number() || sort.is_number_array())
}

fn magnitude(slots: &[Var], behavior: &Behavior) -> i64 {
    let values = slots.iter().zip(&behavior.0).filter(|(var, _)| is_measured(&var.sort)).map(|(_, value)| value);
    values.flat_map(Value::numbers).map(Int::abs).max().map_or(0, |most| most.small().unwrap_or(i64::MAX))
}

/// "Every integer in `slots` lies between `-most` and `most`."
pub fn numbers_within(slots: &[Var], most: i64) -> Term {
    let is_within =
        |term: Term| Range { low: Term::int(-most), high: Term::int(most), inclusive: true }.contains(&term);
    let index: Name = "i".into();
    Term::and(slots.iter().filter(|var| is_measured(&var.sort)).map(|var| match var.term() {
        number if var.sort.is_number() => is_within(number),
        array => Term::quantified(
            Quantifier::Forall,
            &index,
            Range::indices(&array),
            is_within(array.cell(Term::local(&index))),
        ),
    }))
}
