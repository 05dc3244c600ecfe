//! From the learned formulas to lines that read as an expert would write them.

use super::belief::Belief;
use super::idioms::{idiomatic, sharpened};
use super::probes::Domain;
use crate::language::{Expr, Facts, Relation, Specification, Var};
use crate::simplify::{tidy, tidy_lines};
use crate::smt::{Outcome, Solver};

pub fn specification(domain: &Domain, belief: &Belief, is_final: bool) -> Specification {
    let problem = &*domain.problem;
    let assumed = Facts::of(&problem.theory.assumption(problem.slots.len()));
    let requires = match (&domain.requires, &belief.pre) {
        (Some(given), _) => given.clone(),
        (None, Some(pre)) => polished(&in_reading_order(&pre.expr, 0), &assumed),
        (None, None) => Vec::new(),
    };
    let pre = Expr::and(requires.iter().cloned());
    let mut lines = in_reading_order(&belief.post.expr, if problem.is_contract() { problem.inputs } else { 0 });
    if is_final {
        lines.splice(0..0, implied_bounds(domain, &pre, &belief.post.expr));
        lines = sharpened(domain, &pre, lines);
    }
    Specification { ensures: polished(&lines, &assumed.with(&pre, true)), requires }
}

/// Tidying spells guards out and turns denials round, which leaves new work for the idioms, and they for it.
pub fn polished(lines: &[Expr], facts: &Facts) -> Vec<Expr> {
    let lines: Vec<Expr> = tidy_lines(lines, facts).iter().map(|line| line.rewritten(&mut idiomatic)).collect();
    tidy_lines(&lines, facts)
}

/// Only the lines in which `rival` differs from `best`, if they have any in common.
pub fn rival(best: &Expr, rival: &Expr, is_precondition: bool) -> String {
    let (shared, new): (Vec<Expr>, Vec<Expr>) =
        rival.conjuncts().iter().cloned().partition(|line| best.conjuncts().contains(line));
    let old: Vec<Expr> = best.conjuncts().iter().filter(|line| !shared.contains(line)).cloned().collect();
    let shown = |lines: &[Expr]| {
        let formula = Expr::and(lines.iter().cloned()).rewritten(&mut idiomatic);
        let formula = Some(tidy(&formula, &Facts::of(&Expr::and(shared.clone()))))
            .filter(|e| *e != Expr::TRUE)
            .unwrap_or(formula);
        if is_precondition { format!("requires {}", formula.as_requirement()) } else { formula.to_string() }
    };
    match (shared.is_empty(), new.is_empty(), old.is_empty()) {
        (true, ..) => shown(&new),
        (_, true, _) => format!("the same, without {}", shown(&old)),
        (_, _, true) => format!("the same, and {}", shown(&new)),
        _ => format!("{} (it drops: {})", shown(&new), shown(&old)),
    }
}

/// Plain comparisons first, where they guard the reads that follow; then by variable, from slot `first` on.
fn in_reading_order(formula: &Expr, first: usize) -> Vec<Expr> {
    let mut lines = formula.rewritten(&mut idiomatic).conjuncts().to_vec();
    lines.sort_by_cached_key(|line| {
        let reads = line.any(&|e| matches!(e, Expr::Cell(..) | Expr::Quantified(_) | Expr::Perm(..)));
        let subject = line
            .vars()
            .into_iter()
            .find(|var| var.slot >= first && (reads || !var.sort.is_array()))
            .map(|var| var.slot);
        let starts_late = matches!(line, Expr::Quantified(q) if !matches!(q.range.low, Expr::Int(_)));
        // As in a case analysis, `r == -1` comes before `r != -1`.
        let case = if let Expr::Implies(guard, _) = line {
            1 + u8::from(!matches!(**guard, Expr::Compare(Relation::Eq, ..)))
        } else {
            0
        };
        (reads, subject, matches!(line, Expr::Perm(..)), case, starts_late)
    });
    lines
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
        let unless_empty = [size.clone().compare(Relation::Gt, Expr::int(0)).implies(upper[0].clone())];
        let mut first_implied = |choices: &[Expr]| {
            choices
                .iter()
                .find(|bound| matches!(solver.find(&[(*bound).clone().negated()]), Outcome::None { .. }))
                .cloned()
        };
        bounds.extend([first_implied(&lower), first_implied(&upper)].into_iter().flatten());
        if bounds.last() == Some(&upper[1]) {
            bounds.extend(first_implied(&unless_empty));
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
