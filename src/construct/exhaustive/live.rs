//! The simplified formula of the classes answered yes, checked by Z3 against the disjunct list.

use super::Census;
use super::decisions::Decisions;
use crate::construct::evidence::{Label, Mark};
use crate::language::Expr;
use crate::simplify::{Cube, factored, shortest_given, tidy_lines};
use crate::smt::Outcome;

/// Tries at guessing which unknown valuations are unsatisfiable, before only known cores are trusted.
const ROUNDS: usize = 4;
/// A formula that is still growing is minimised only while that is quick: rows times clauses.
const LARGEST_LIVE_TABLE: usize = 60_000;

#[derive(Clone, Default, PartialEq)]
pub struct Rows {
    on: Vec<Cube>,
    /// Either truth will do.
    free: Vec<Cube>,
    /// Decided no: classes, and cubes that may hold classes that were never found.
    off: Vec<Cube>,
}

impl Rows {
    pub fn of(census: &Census, decisions: &Decisions, labels: &[Label]) -> Rows {
        let all: Vec<Cube> = decisions.cubes.iter().map(|(cube, _)| cube.clone()).collect();
        let needed = census.closure(&all).map_or(&all[..], |(_, cubes)| cubes);
        let cubes = |mark: Mark| {
            let marked =
                decisions.cubes.iter().filter(move |(cube, at)| labels[*at].mark == mark && needed.contains(cube));
            marked.map(|(cube, _)| cube.clone())
        };
        let classes = |mark: Mark| {
            let marked = decisions
                .by_class
                .iter()
                .zip(&census.classes)
                .filter(move |(at, _)| at.is_some_and(|at| labels[at].mark == mark));
            marked.map(|(_, class)| class.valuation.clone()).chain(cubes(mark)).collect()
        };
        Rows { on: classes(Mark::Yes), free: classes(Mark::Free), off: classes(Mark::No) }
    }
}

#[derive(Default)]
pub struct LiveFormula {
    last: Option<(Rows, bool, Vec<Expr>)>,
}

impl LiveFormula {
    /// Lines that hold exactly on the `on` rows. Only the final formula is checked on arrays of any size.
    pub fn lines(&mut self, census: &mut Census, rows: Rows, is_final: bool) -> Vec<Expr> {
        if let Some((known, was_final, lines)) = &self.last
            && (&known.on, &known.free, *was_final) == (&rows.on, &rows.free, is_final)
        {
            return lines.clone();
        }
        let lines = if rows.on.is_empty() { vec![Expr::FALSE] } else { simplified(census, &rows, is_final) };
        self.last = Some((rows, is_final, lines.clone()));
        lines
    }
}

fn simplified(census: &mut Census, rows: &Rows, is_final: bool) -> Vec<Expr> {
    let (clauses, inputs) = (census.scope.clauses.clone(), census.scope.problem.inputs);
    let facts = census.scope.facts();
    let any = |rows: &[Cube]| Expr::or(rows.iter().map(|row| row.formula(&clauses)));
    if !is_final && rows.on.len() * clauses.len() > LARGEST_LIVE_TABLE {
        return vec![any(&rows.on)];
    }
    let (list, free) = (any(&rows.on), any(&rows.free));
    let decided: rustc_hash::FxHashSet<&Cube> = rows.on.iter().chain(&rows.free).chain(&rows.off).collect();
    let wide: Vec<&Cube> =
        rows.on.iter().chain(&rows.free).filter(|cube| cube.literals().count() < clauses.len()).collect();
    for _ in 0..ROUNDS {
        // A valuation that is not in the census is taken for unsatisfiable, and Z3 then has the last word.
        let classes = census.classes.iter().map(|class| &class.valuation);
        let others = classes.filter(|class| !decided.contains(class) && !wide.iter().any(|cube| cube.covers(class)));
        let off: Vec<Cube> = others.chain(&rows.off).cloned().collect();
        let lines = tidy_lines(&shortest_given(&rows.on, &off, &clauses, inputs, &facts), &facts);
        let formula = Expr::and(lines.iter().cloned());
        let differ = Expr::or([
            Expr::and([formula.clone(), list.clone().negated()]),
            Expr::and([formula.clone().negated(), list.clone()]),
        ]);
        let query = [differ, free.clone().negated()];
        let known = census.classes.len();
        match if is_final { census.checker.find(&query) } else { census.checker.find_short(&query) } {
            Outcome::None { .. } => return lines,
            Outcome::Found(witness) if census.add(&witness.behavior) == Some(known) => {}
            // With every class known, the table alone proves the formula, and the check was only a second opinion.
            Outcome::Unknown(_) if is_final && fits(census, rows, &formula) => return lines,
            _ => break,
        }
    }
    // A core that holds only up to the size bound may have been refuted by a longer witness since.
    let is_empty = |core: &&Cube| !census.classes.iter().any(|class| core.covers(&class.valuation));
    let cores: Vec<Cube> = census.cores.iter().filter(is_empty).cloned().collect();
    let widened = rows.on.iter().map(|row| widened(row, &rows.on, &cores));
    let mut cubes: Vec<Cube> = Vec::new();
    for cube in widened {
        if !cubes.iter().any(|known| known.covers(&cube)) {
            cubes.retain(|known| !cube.covers(known));
            cubes.push(cube);
        }
    }
    tidy_lines(&[factored(cubes.iter().map(|cube| cube.parts(&clauses)).collect())], &facts)
}

/// Whether `formula` is right on the witness of every class.
fn fits(census: &Census, rows: &Rows, formula: &Expr) -> bool {
    census.classes.iter().all(|class| {
        let is_in = |rows: &[Cube]| rows.iter().any(|row| row.covers(&class.valuation));
        is_in(&rows.free) || formula.truth(&class.witness) == Some(is_in(&rows.on))
    })
}

/// `row` without the literals whose other side is an `on` row or inside a core. That needs no solver.
fn widened(row: &Cube, on: &[Cube], cores: &[Cube]) -> Cube {
    row.literals().fold(row.clone(), |cube, (clause, truth)| {
        let other_side = cube.with(clause, Some(!truth));
        if on.iter().chain(cores).any(|known| known.covers(&other_side)) { cube.with(clause, None) } else { cube }
    })
}
