//! The quantified formula that fits what is known about the valuations, and a second opinion on it.

use logic::{Behavior, Hidden, Name, Quantifier, Term};
use smt::Solver;

use super::Scope;
use super::constraints::Constraints;
use super::quantify::quantified_lines;
use super::realised::Realised;
use super::rules::{rules, with_ground_cases};
use crate::simplify::{Cube, Merged};

pub struct Formula {
    kind: Quantifier,
    /// Over the hidden variables: the ways to be a witness.
    cases: Vec<Term>,
    /// `None` if a hidden variable gets no range.
    pub lines: Option<Vec<Term>>,
    /// Whether `lines` depend only on `cases`, and so can be reused while those stay the same.
    is_from_cases: bool,
}

impl Formula {
    pub fn of(
        constraints: &Constraints,
        all: &[Cube],
        names: &[Name],
        scope: &Scope,
        last: Option<Formula>,
    ) -> Formula {
        let Merged { clauses, weights, rows: [valuations] } = Merged::of(&scope.clauses, [all]);
        let (kind, cubes) = (constraints.kind, constraints.cover(&valuations, &weights));
        let formulas = |cubes: &[Cube]| cubes.iter().map(|cube| cube.formula(&clauses)).collect::<Vec<_>>();
        let cases = formulas(&cubes);
        if let (Quantifier::Forall, [name]) = (kind, names) {
            let (with_hidden, ground): (Vec<Cube>, Vec<Cube>) =
                cubes.into_iter().partition(|cube| cube.literals().any(|(at, _)| clauses[at].mentions(name)));
            let broken: Vec<Cube> = constraints
                .witnesses(&valuations, &ground, &with_hidden)
                .into_iter()
                .map(|at| all[at].clone())
                .collect();
            if let Some(rules) = rules(&broken, &constraints.off(all), name, scope) {
                let lines = Some(with_ground_cases(&formulas(&ground), rules, scope));
                return Formula { kind, cases, lines, is_from_cases: false };
            }
        }
        last.filter(|last| last.is_from_cases && (last.kind, &last.cases) == (kind, &cases)).unwrap_or_else(|| {
            let lines = quantified_lines(&cases, &Hidden { kind, names: names.to_vec() }, scope);
            Formula { kind, cases, lines, is_from_cases: true }
        })
    }

    /// Once every verdict follows: a behavior on which the lines are wrong, from the answers, the `pool` or Z3.
    pub fn misfit(
        &self,
        constraints: &Constraints,
        pool: &[(Behavior, Realised)],
        solver: &mut Solver,
    ) -> Option<Behavior> {
        let formula = Term::and(self.lines.clone()?);
        let answered = constraints.points.iter().map(|point| (&point.behavior, point.is_yes));
        let implied = pool.iter().map(|(behavior, realised)| (behavior, constraints.verdict(realised)));
        let is_wrong = |(behavior, is_yes): &(&Behavior, Option<bool>)| {
            is_yes.is_some_and(|is_yes| formula.truth(behavior) == Some(!is_yes))
        };
        if let Some((behavior, _)) = answered.chain(implied).find(is_wrong) {
            return Some(behavior.clone());
        }
        // On a don't-care, the lines and the cases are free to differ.
        let query = [Term::or(self.cases.iter().cloned()), formula.signed(self.kind == Quantifier::Forall)];
        constraints.waived.is_empty().then(|| solver.find_short(&query).behavior())?
    }
}
