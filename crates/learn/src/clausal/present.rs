//! From the learned formulas to lines that read as an expert would write them.

use logic::rewrite::{tidy, tidy_lines};
use logic::{Facts, Form, Op, Relation, Specification, Term, Var};
use smt::{Outcome, Solver};

use super::hypothesis::Hypothesis;
use super::idioms::sharpened;
use super::probes::Domain;
use logic::rewrite::idiomatic;

pub fn specification(domain: &Domain, hypothesis: &Hypothesis, is_final: bool) -> Specification {
    let problem = &*domain.problem;
    let assumed = Facts::of(&problem.theory.assumption(problem.slots.len()));
    let requires = match (&domain.requires, &hypothesis.pre) {
        (Some(given), _) => given.clone(),
        (None, Some(pre)) => polished(&in_reading_order(&pre.expr, 0), &assumed),
        (None, None) => Vec::new(),
    };
    let pre = Term::and(requires.iter().cloned());
    let mut lines = in_reading_order(&hypothesis.post.expr, if problem.is_contract() { problem.inputs } else { 0 });
    if is_final {
        lines.splice(0..0, implied_bounds(domain, &pre, &hypothesis.post.expr));
        lines = sharpened(domain, &pre, lines);
    }
    Specification { ensures: polished(&lines, &assumed.with(&pre, true)), requires }
}

/// Tidying spells guards out and turns denials round, which leaves new work for the idioms, and they for it.
pub fn polished(lines: &[Term], facts: &Facts) -> Vec<Term> {
    let lines: Vec<Term> = tidy_lines(lines, facts).iter().map(|line| line.rewritten(&mut idiomatic)).collect();
    tidy_lines(&lines, facts)
}

/// Only the lines in which `rival` differs from `best`, if they have any in common.
pub fn rival(best: &Term, rival: &Term, is_precondition: bool) -> String {
    let (shared, new): (Vec<Term>, Vec<Term>) =
        rival.conjuncts().iter().cloned().partition(|line| best.conjuncts().contains(line));
    let old: Vec<Term> = best.conjuncts().iter().filter(|line| !shared.contains(line)).cloned().collect();
    let shown = |lines: &[Term]| {
        let formula = Term::and(lines.iter().cloned()).rewritten(&mut idiomatic);
        let formula =
            Some(tidy(&formula, &Facts::of(&Term::and(shared.clone())))).filter(|e| !e.is(true)).unwrap_or(formula);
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
fn in_reading_order(formula: &Term, first: usize) -> Vec<Term> {
    let mut lines = formula.rewritten(&mut idiomatic).conjuncts().to_vec();
    lines.sort_by_cached_key(|line| {
        let reads = line
            .any(&|e| matches!(e.form(), Form::Apply(Op::Cell, _) | Form::Quantified(_) | Form::Apply(Op::Perm, _)));
        let subject = line
            .vars()
            .into_iter()
            .find(|var| var.slot >= first && (reads || !var.sort.is_array()))
            .map(|var| var.slot);
        let starts_late = matches!(line.form(), Form::Quantified(q) if !matches!(q.range.low.form(), Form::Int(_)));
        // As in a case analysis, `r == -1` comes before `r != -1`.
        let case = if let Form::Apply(Op::Implies, [guard, _]) = line.form() {
            1 + u8::from(!matches!(guard.form(), Form::Apply(Op::Compare(Relation::Eq), _)))
        } else {
            0
        };
        (reads, subject, matches!(line.form(), Form::Apply(Op::Perm, _)), case, starts_late)
    });
    lines
}

/// The range of each output that serves as an index, said once at the top in place of a guard on every read.
fn implied_bounds(domain: &Domain, pre: &Term, post: &Term) -> Vec<Term> {
    let problem = &*domain.problem;
    let mut solver = Solver::hasty(&problem.slots, &problem.work);
    solver.assert(Term::and([domain.condition(problem.slots.len()).clone(), pre.clone(), post.clone()]));
    let mut bounds = Vec::new();
    for output in problem.slots[problem.inputs..].iter().filter(|var| var.sort.is_number()) {
        let index = output.term();
        let Some(array) = problem.slots.iter().find(|array| bounds_a_range_of(post, &index, array)) else { continue };
        let (size, at_most) = (problem.theory.size_of(array), |x: &Term, y: &Term| x.compare(Relation::Le, y.clone()));
        let lower = [at_most(&Term::int(0), &index), at_most(&Term::int(-1), &index)];
        let upper = [index.compare(Relation::Lt, size.clone()), at_most(&index, &size)];
        let unless_empty = [size.compare(Relation::Gt, Term::int(0)).implies(upper[0].clone())];
        let mut first_implied = |choices: &[Term]| {
            choices.iter().find(|bound| matches!(solver.find(&[(*bound).negated()]), Outcome::None { .. })).cloned()
        };
        bounds.extend([first_implied(&lower), first_implied(&upper)].into_iter().flatten());
        if bounds.last() == Some(&upper[1]) {
            bounds.extend(first_implied(&unless_empty));
        }
    }
    bounds
}

fn bounds_a_range_of(formula: &Term, index: &Term, array: &Var) -> bool {
    let reads =
        |body: &Term| body.any(&|e| matches!(e.form(), Form::Apply(Op::Cell, [read, _]) if read.var() == Some(array)));
    let mentions = |e: &Term| e.any(&|part| part == index);
    let reads_there = |body: &Term| {
        body.any(
            &|e| matches!(e.form(), Form::Apply(Op::Cell, [read, at]) if read.var() == Some(array) && mentions(at)),
        )
    };
    formula.any(&|e| matches!(e.form(), Form::Quantified(q) if reads_there(q.body) || reads(q.body) && (mentions(&q.range.low) || mentions(&q.range.high))))
}
