//! From the learned formulas to lines that read as an expert would write them.

use super::belief::Belief;
use super::probes::Domain;
use crate::language::{Expr, Facts, Relation, Specification, Var};
use crate::simplify::tidy_lines;
use crate::smt::{Outcome, Solver};

pub fn specification(domain: &Domain, belief: &Belief, is_final: bool) -> Specification {
    let problem = &*domain.problem;
    let assumed = Facts::of(&problem.theory.assumption(problem.slots.len()));
    let requires = match (&domain.requires, &belief.pre) {
        (Some(given), _) => given.clone(),
        (None, Some(pre)) => tidy_lines(pre.expr.conjuncts(), &assumed),
        (None, None) => Vec::new(),
    };
    let pre = Expr::and(requires.iter().cloned());
    let mut lines = belief.post.expr.conjuncts().to_vec();
    // Sizes go first, where they guard the reads that follow.
    lines.sort_by_key(|line| line.any(&|e| matches!(e, Expr::Cell(..) | Expr::Quantified(_) | Expr::Perm(..))));
    if is_final {
        lines.splice(0..0, implied_bounds(domain, &pre, &belief.post.expr));
    }
    Specification { ensures: tidy_lines(&lines, &assumed.with(&pre, true)), requires }
}

/// The range of each output that serves as an index, said once at the top in place of a guard on every read.
fn implied_bounds(domain: &Domain, pre: &Expr, post: &Expr) -> Vec<Expr> {
    let problem = &*domain.problem;
    let mut solver = Solver::hasty(&problem.slots, &problem.work);
    solver.assert(Expr::and([domain.condition(problem.slots.len()).clone(), pre.clone(), post.clone()]));
    let mut bounds = Vec::new();
    for output in problem.slots[problem.inputs..].iter().filter(|var| var.sort.is_number()) {
        let index = Expr::Var(output.clone());
        let Some(array) = problem.slots.iter().find(|array| bounds_a_range_of(post, &index, array)) else { continue };
        let (size, at_most) =
            (problem.theory.size_of(array), |x: &Expr, y: &Expr| x.clone().compare(Relation::Le, y.clone()));
        let lower = [at_most(&Expr::int(0), &index), at_most(&Expr::int(-1), &index)];
        let upper = [index.clone().compare(Relation::Lt, size.clone()), at_most(&index, &size)];
        for choices in [lower, upper] {
            bounds.extend(
                choices
                    .into_iter()
                    .find(|bound| matches!(solver.find(&[bound.clone().negated()]), Outcome::None { .. })),
            );
        }
    }
    bounds
}

fn bounds_a_range_of(formula: &Expr, index: &Expr, array: &Var) -> bool {
    let reads = |body: &Expr| body.any(&|e| matches!(e, Expr::Cell(read, _) if read == array));
    let mentions = |e: &Expr| e.any(&|part| part == index);
    let reads_there = |body: &Expr| body.any(&|e| matches!(e, Expr::Cell(read, at) if read == array && mentions(at)));
    formula.any(&|e| matches!(e, Expr::Quantified(q) if reads_there(&q.body) || reads(&q.body) && (mentions(&q.range.low) || mentions(&q.range.high))))
}
