//! Choosing among the ways to write one table: as cases, as lines, split on a condition, or as an equivalence.

use super::effort::{effort, literals};
use super::merge::Merged;
use super::{Cube, factored, implications, minimise};
use crate::language::Expr;

/// A longer formula is hard to read in any shape, and the search for one would be slow.
const MOST_LITERALS_TO_RESHAPE: usize = 24;
const MOST_ROWS_TO_RESHAPE: usize = 1_500;
/// How deep conditions may nest.
const DEPTH: usize = 3;

/// Lines that all hold on the `on` rows and not all on any `off` row, in the shape that is easiest to read.
pub fn shortest(on: &[Cube], off: &[Cube], clauses: &[Expr], inputs: usize) -> Vec<Expr> {
    let Merged { clauses, weights, rows: [on, off] } = Merged::of(clauses, [on, off]);
    let shaper = Shaper { clauses, weights, inputs };
    let table = Table { on, off };
    if table.is_contradictory() {
        return shaper.cases(&minimise(&table.on, &table.off, &shaper.weights));
    }
    shaper.lines(&table, DEPTH)
}

struct Table {
    on: Vec<Cube>,
    off: Vec<Cube>,
}

impl Table {
    fn is_contradictory(&self) -> bool {
        self.on.iter().any(|row| self.off.iter().any(|other| row.meets(other)))
    }

    /// The rows in which `clause` can have this `truth`, with that clause left out.
    fn given(&self, clause: usize, truth: bool) -> Table {
        let rows = |rows: &[Cube]| {
            rows.iter().filter(|row| row.truth(clause) != Some(!truth)).map(|row| row.with(clause, None)).collect()
        };
        Table { on: rows(&self.on), off: rows(&self.off) }
    }
}

/// Under `guard`, either two lines for the two truths of the clause `condition`, or one `<==>`.
struct Split {
    guard: Cube,
    condition: usize,
    is_equivalence: bool,
}

struct Shaper {
    clauses: Vec<Expr>,
    weights: Vec<usize>,
    inputs: usize,
}

impl Shaper {
    fn cases(&self, cover: &[Cube]) -> Vec<Expr> {
        factored(cover.iter().map(|cube| cube.parts(&self.clauses)).collect()).conjuncts().to_vec()
    }

    fn lines(&self, table: &Table, depth: usize) -> Vec<Expr> {
        let cover = minimise(&table.on, &table.off, &self.weights);
        let cases = self.cases(&cover);
        if cases.len() < 3 && cover.len() < 2 && cases.iter().all(|line| !matches!(line, Expr::Not(_))) {
            return cases;
        }
        let denials = minimise(&table.off, &table.on, &self.weights);
        let denied = |cube: &Cube| cube.parts(&self.clauses).into_iter().map(Expr::negated).collect();
        let mut shapes = vec![implications(denials.iter().map(denied).collect(), self.inputs), cases];
        let length = |lines: &Vec<Expr>| lines.iter().map(literals).sum::<usize>();
        let effort = |lines: &Vec<Expr>| effort(lines, self.inputs);
        if shapes.iter().all(|lines| length(lines) > MOST_LITERALS_TO_RESHAPE) {
            return shapes.into_iter().min_by_key(length).unwrap_or_default();
        }
        if depth > 0 && cover.len() > 1 && table.on.len() + table.off.len() <= MOST_ROWS_TO_RESHAPE {
            let splits = self.splits(table, &cover, &denials);
            let tried = splits.iter().filter_map(|split| Some((self.split(table, split, 0)?, split)));
            if let Some((lines, split)) = tried.min_by_key(|(lines, _)| effort(lines)) {
                shapes.push(lines);
                shapes.extend(self.split(table, split, depth - 1));
            }
        }
        shapes.into_iter().min_by_key(effort).unwrap_or_default()
    }

    /// The conditions worth trying are the clauses in use, and those that sort the cubes of `cover` into two groups.
    ///
    /// What all `on` rows share goes before the split, or into its branches.
    fn splits(&self, table: &Table, cover: &[Cube], denials: &[Cube]) -> Vec<Split> {
        let is_shared = |(clause, truth): &(usize, bool)| table.on.iter().all(|row| row.truth(*clause) == Some(*truth));
        let shared: Vec<(usize, bool)> = table.on[0].literals().filter(is_shared).collect();
        let own_rows = |cube: &Cube| {
            let is_own = |row: &&Cube| cover.iter().all(|other| other.covers(row) == (other == cube));
            table.on.iter().filter(is_own).collect()
        };
        let groups: Vec<Vec<&Cube>> = cover.iter().map(own_rows).collect();
        let is_used = |clause: &usize| {
            cover.iter().chain(denials).any(|cube| cube.truth(*clause).is_some())
                || groups.iter().all(|rows| rows.iter().all(|row| row.truth(*clause) == rows[0].truth(*clause)))
        };
        let mut splits = Vec::new();
        for condition in (0..self.clauses.len()).filter(is_used).filter(|at| shared.iter().all(|(unit, _)| unit != at))
        {
            let vars = self.clauses[condition].vars();
            let apart = shared.iter().filter(|(clause, _)| self.clauses[*clause].vars().is_disjoint(&vars));
            let mut guards = vec![apart.copied().collect(), shared.clone()];
            guards.dedup();
            for guard in guards.into_iter().map(|guard| Cube::new(self.clauses.len(), guard)) {
                splits.extend([false, true].map(|is_equivalence| Split {
                    guard: guard.clone(),
                    condition,
                    is_equivalence,
                }));
            }
        }
        splits
    }

    fn split(&self, table: &Table, split: &Split, depth: usize) -> Option<Vec<Expr>> {
        let (inside, outside): (Vec<Cube>, Vec<Cube>) =
            table.off.iter().cloned().partition(|row| split.guard.meets(row));
        let guarded = Table { on: table.on.clone(), off: inside };
        let [holds, fails] = [true, false].map(|truth| guarded.given(split.condition, truth));
        let condition = &self.clauses[split.condition];
        let mut lines = self.cases(&minimise(std::slice::from_ref(&split.guard), &outside, &self.weights));
        if split.is_equivalence {
            let other_side = Table { on: [holds.on, fails.off].concat(), off: [holds.off, fails.on].concat() };
            if other_side.is_contradictory() {
                return None;
            }
            lines.push(condition.clone().iff(Expr::and(self.lines(&other_side, depth))));
        } else {
            lines.extend(under(condition.clone(), self.lines(&holds, depth)));
            lines.extend(under(condition.clone().negated(), self.lines(&fails, depth)));
        }
        Some(lines)
    }
}

/// `lines` where `condition` holds. A line with a condition of its own stays a line.
fn under(condition: Expr, lines: Vec<Expr>) -> Vec<Expr> {
    let (mut plain, mut nested) = (Vec::new(), Vec::new());
    for line in lines {
        match line {
            Expr::Implies(also, then) => nested.push(Expr::and([condition.clone(), *also]).implies(*then)),
            line => plain.push(line),
        }
    }
    [condition.implies(Expr::and(plain)).conjuncts(), &nested].concat()
}
