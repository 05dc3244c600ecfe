//! The simplified formula of the classes answered yes, checked by Z3 against the disjunct list.

use logic::Term;
use logic::rewrite::tidy_lines;
use smt::Outcome;

use super::Enumeration;
use super::decisions::Decisions;
use crate::evidence::{Label, Mark};
use crate::simplify::{Care, Cube, factored, neatest};

/// Times that the minimiser may take every valuation not yet found for unsatisfiable, and be refuted by Z3. After that
/// it relies on unsat cores alone.
const ROUNDS: usize = 4;
/// Literals in a growing disjunct list that is still quick to minimise: with every class known, and without.
const LONGEST_COMPLETE_LIST: usize = 10_000;
const LONGEST_PARTIAL_LIST: usize = 1_000;
/// A growing formula with more literals tells nobody anything.
const MOST_LITERALS_SHOWN: usize = 80;

#[derive(Clone, Default, PartialEq)]
pub struct Rows {
    on: Vec<Cube>,
    /// Don't-cares: the formula may be true or false on these.
    free: Vec<Cube>,
    /// Decided no: classes, and cubes that may hold classes that were never found.
    off: Vec<Cube>,
    skipped: Vec<Cube>,
    /// Whether the enumeration is complete, so that any valuation that it lacks is unsatisfiable.
    is_complete: bool,
}

impl Rows {
    pub fn of(enumeration: &Enumeration, decisions: &Decisions, labels: &[Label]) -> Rows {
        let all: Vec<Cube> = decisions.cubes.iter().map(|(cube, _)| cube.clone()).collect();
        let completeness = enumeration.completeness(&all);
        let needed = completeness.map_or(&all[..], |(_, cubes)| cubes);
        let cubes = |mark: Mark| {
            let marked =
                decisions.cubes.iter().filter(move |(cube, at)| labels[*at].mark == mark && needed.contains(cube));
            marked.map(|(cube, _)| cube.clone())
        };
        let classes = |mark: Mark| {
            let marked = decisions
                .by_class
                .iter()
                .zip(&enumeration.classes)
                .filter(move |(at, _)| at.is_some_and(|at| labels[at].mark == mark));
            marked.map(|(_, class)| class.valuation.clone()).chain(cubes(mark)).collect()
        };
        let [on, free, off, skipped] = [Mark::Yes, Mark::Free, Mark::No, Mark::Skip].map(classes);
        Rows { on, free, off, skipped, is_complete: completeness.is_some() }
    }
}

#[derive(Default)]
pub struct MinimisedFormula {
    last: Option<(Rows, bool, Option<Vec<Term>>)>,
}

impl MinimisedFormula {
    /// Lines that hold exactly on the `on` rows. Only the final formula is checked on arrays of any size.
    ///
    /// While questions remain, that formula can be too long to read. `Err` then holds a short one that only fits the
    /// answers.
    pub fn lines(&mut self, enumeration: &mut Enumeration, rows: Rows, is_final: bool) -> Result<Vec<Term>, Vec<Term>> {
        let is_same = |(known, was_final, _): &(Rows, bool, _)| {
            (&known.on, &known.free, known.is_complete, *was_final)
                == (&rows.on, &rows.free, rows.is_complete, is_final)
        };
        let exact = match self.last.take().filter(is_same) {
            Some((.., lines)) => lines,
            None if rows.on.is_empty() => Some(vec![Term::bool(false)]),
            None => simplified(enumeration, &rows, is_final),
        };
        let lines = exact.clone().ok_or_else(|| {
            let (scope, off) = (&enumeration.scope, [&rows.off[..], &rows.skipped].concat());
            neatest([&rows.on, &off], &scope.clauses, scope.problem.inputs, &scope.facts(), Care::ROUGH)
        });
        self.last = Some((rows, is_final, exact));
        lines
    }
}

fn simplified(enumeration: &mut Enumeration, rows: &Rows, is_final: bool) -> Option<Vec<Term>> {
    let (clauses, inputs) = (enumeration.scope.clauses.clone(), enumeration.scope.problem.inputs);
    let facts = enumeration.scope.facts();
    let any = |rows: &[Cube]| Term::or(rows.iter().map(|row| row.formula(&clauses)));
    let longest = if rows.is_complete { LONGEST_COMPLETE_LIST } else { LONGEST_PARTIAL_LIST };
    if !is_final && rows.on.len() * clauses.len() > longest {
        return None;
    }
    let (list, free) = (any(&rows.on), any(&rows.free));
    let decided: rustc_hash::FxHashSet<&Cube> = rows.on.iter().chain(&rows.free).chain(&rows.off).collect();
    let wide: Vec<&Cube> =
        rows.on.iter().chain(&rows.free).filter(|cube| cube.literals().count() < clauses.len()).collect();
    let is_worth_a_guess = is_final || rows.is_complete || enumeration.is_small();
    for _ in 0..if is_worth_a_guess { ROUNDS } else { 0 } {
        // A valuation that is not in the enumeration is taken for unsatisfiable, and Z3 then has the last word.
        let classes = enumeration.classes.iter().map(|class| &class.valuation);
        let others = classes.filter(|class| !decided.contains(class) && !wide.iter().any(|cube| cube.covers(class)));
        let off: Vec<Cube> = others.chain(&rows.off).cloned().collect();
        let lines =
            neatest([&rows.on, &off], &clauses, inputs, &facts, if is_final { Care::FULL } else { Care::QUICK });
        let formula = Term::and(lines.iter().cloned());
        let differ =
            Term::or([Term::and([formula.clone(), list.negated()]), Term::and([formula.negated(), list.clone()])]);
        let query = [differ, free.negated()];
        let known = enumeration.classes.len();
        match if is_final { enumeration.checker.find(&query) } else { enumeration.checker.find_short(&query) } {
            Outcome::None { .. } => return Some(lines),
            Outcome::Found(witness) if enumeration.add(&witness.behavior) == Some(known) => {}
            // With every class known, the table alone proves the formula, and the check was only a second opinion.
            Outcome::Unknown(_) if is_final && fits(enumeration, rows, &formula) => return Some(lines),
            _ => break,
        }
    }
    // A core may hold only up to the size bound, so it must not reach a longer witness, or a cube decided no.
    let taken = || enumeration.classes.iter().map(|class| &class.valuation).chain(&rows.off);
    let is_empty = |core: &&Cube| !taken().any(|row| core.meets(row));
    let cores: Vec<Cube> = enumeration.cores.iter().filter(is_empty).cloned().collect();
    let widened = rows.on.iter().map(|row| widened(row, &rows.on, &cores));
    let mut cubes: Vec<Cube> = Vec::new();
    for cube in widened {
        if !cubes.iter().any(|known| known.covers(&cube)) {
            cubes.retain(|known| !cube.covers(known));
            cubes.push(cube);
        }
    }
    let is_shown = is_final || cubes.iter().flat_map(Cube::literals).count() <= MOST_LITERALS_SHOWN;
    is_shown.then(|| tidy_lines(&[factored(cubes.iter().map(|cube| cube.parts(&clauses)).collect())], &facts))
}

/// Whether `formula` is right on the witness of every class.
fn fits(enumeration: &Enumeration, rows: &Rows, formula: &Term) -> bool {
    enumeration.classes.iter().all(|class| {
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
