//! Solver queries whose witnesses are as small as can be, and whose denials hold for all sizes where they can.

use crate::construct::shrink::shrink;
use crate::language::{Arith, Behavior, Expr, Int, Name, Quantifier, Range, Relation, Sort, Value, Var};
use crate::smt::{Outcome, Solver, Work, needs_size_bound};

/// Numbers up to this are all equally easy to read.
const ONE_DIGIT: i64 = 9;

pub struct Search {
    slots: Vec<Var>,
    solver: Solver,
    /// For making a witness smaller, where giving up does no harm.
    hasty: Solver,
}

impl Search {
    pub fn new(slots: &[Var], work: &Work) -> Search {
        Search { slots: slots.to_vec(), solver: Solver::new(slots, work), hasty: Solver::hasty(slots, work) }
    }

    /// A behavior that meets all of `parts`.
    pub fn find(&mut self, parts: &[Expr]) -> Outcome {
        if !parts.iter().any(needs_size_bound) {
            return self.solver.find(parts);
        }
        // If the parts that need no size bound already conflict, they do so at every size.
        let relaxed: Vec<Expr> = parts.iter().map(relaxed).collect();
        match self.solver.find(&relaxed) {
            proof @ Outcome::None { up_to: None, .. } => proof,
            _ => self.solver.find(parts),
        }
    }

    /// `find`, with the witness made `smallest`.
    pub fn find_smallest(&mut self, parts: &[Expr]) -> Outcome {
        let mut outcome = self.find(parts);
        if let Outcome::Found(witness) = &mut outcome {
            witness.behavior = self.smallest(&Expr::and(parts.iter().cloned()), witness.behavior.clone());
        }
        outcome
    }

    /// A behavior that meets `formula`, as `start` does: the fewest cells first, then the smallest numbers.
    pub fn smallest(&mut self, formula: &Expr, start: Behavior) -> Behavior {
        let arrays = self.slots.iter().filter(|var| var.sort.is_array());
        let total = arrays.fold(Expr::int(0), |total, array| total.arith(Arith::Add, Expr::Size(array.clone())));
        let at_most = |cells: i64| total.clone().compare(Relation::Le, Expr::int(cells));
        let fewest = self.least(formula, start, 0, cells, &at_most);
        let formula = Expr::and([formula.clone(), at_most(cells(&fewest))]);
        let readable = shrink(&fewest, &self.slots, &mut |behavior| formula.holds(behavior));
        let slots = self.slots.clone();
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
        formula: &Expr,
        mut best: Behavior,
        mut floor: i64,
        measure: impl Fn(&Behavior) -> i64,
        at_most: &dyn Fn(i64) -> Expr,
    ) -> Behavior {
        // One array may have to grow for the others to shrink.
        let size = (cells(&best) as usize).min(best.longest_array() + 3);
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

/// What `formula` implies without `sum`, `count` and `perm`.
pub fn relaxed(formula: &Expr) -> Expr {
    match formula {
        _ if !needs_size_bound(formula) => formula.clone(),
        Expr::And(_) | Expr::Or(_) => formula.map_children(&mut relaxed),
        Expr::Implies(test, then) if !needs_size_bound(test) => (**test).clone().implies(relaxed(then)),
        Expr::Perm(a, b) => Expr::Size(a.clone()).compare(Relation::Eq, Expr::Size(b.clone())),
        Expr::Call(..) => relaxed(&formula.inlined()),
        _ => Expr::TRUE,
    }
}

fn cells(behavior: &Behavior) -> i64 {
    behavior.0.iter().map(|value| value.cells().len() as i64).sum()
}

fn magnitude(slots: &[Var], behavior: &Behavior) -> i64 {
    let values = slots.iter().zip(&behavior.0).filter(|(var, _)| !var.sort.is_text()).map(|(_, value)| value);
    values.flat_map(Value::numbers).map(Int::abs).max().map_or(0, |most| most.small().unwrap_or(i64::MAX))
}

/// "Every integer in `slots` lies between `-most` and `most`."
pub fn numbers_within(slots: &[Var], most: i64) -> Expr {
    let is_within =
        |term: Expr| Range { low: Expr::int(-most), high: Expr::int(most), inclusive: true }.contains(&term);
    let index: Name = "i".into();
    Expr::and(slots.iter().map(|var| match var.sort {
        Sort::Int => is_within(Expr::Var(var.clone())),
        Sort::Array => {
            let body = is_within(Expr::cell(var, Expr::Local(index.clone())));
            Expr::quantified(Quantifier::Forall, &index, Range::until(Expr::int(0), Expr::Size(var.clone())), body)
        }
        Sort::Bool | Sort::Char | Sort::String => Expr::TRUE,
    }))
}
