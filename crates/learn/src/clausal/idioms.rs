//! Sharpening a result where the solver proves that it means the same.

use logic::{Form, Op, Relation, Term};
use smt::{Outcome, Solver};

use super::probes::Domain;

/// Each costs up to two calls to the solver.
const MOST_SHARPENED: usize = 4;

/// `lines` with `<` or `>` for each `!=` where the solver proves that the whole means the same.
///
/// The search prefers `!=`, but "no earlier cell equals the greatest" is better said as "all are smaller".
pub fn sharpened(domain: &Domain, pre: &Term, mut lines: Vec<Term>) -> Vec<Term> {
    let problem = &*domain.problem;
    let mut solver = Solver::hasty(&problem.slots, &problem.work);
    solver.assert(Term::and([domain.condition(problem.slots.len()).clone(), pre.clone()]));
    let mut blunt: Vec<(usize, Term)> = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        line.visit(&mut |e| match e.form() {
            Form::Apply(Op::Compare(Relation::Ne), [x, y])
                if matches!(
                    (x.form(), y.form()),
                    (Form::Apply(Op::Cell, _), Form::Apply(Op::Cell, _)) | (Form::Var(_), Form::Apply(Op::Size, _))
                ) =>
            {
                blunt.push((at, e.clone()))
            }
            _ => {}
        });
    }
    for (at, old) in blunt.into_iter().take(MOST_SHARPENED) {
        let with = |relation| {
            lines[at].rewritten(&mut |e| match e.form() {
                Form::Apply(Op::Compare(_), [x, y]) if e == old => x.compare(relation, y),
                _ => e,
            })
        };
        let others = Term::and([&lines[..at], &lines[at + 1..]].concat());
        let is_same = |new: &Term| {
            let differ = new.iff(lines[at].clone()).negated();
            matches!(solver.find(&[others.clone(), differ]), Outcome::None { up_to: None, .. })
        };
        if let Some(sharp) = [Relation::Lt, Relation::Gt].map(with).into_iter().find(is_same) {
            lines[at] = sharp;
        }
    }
    lines
}
