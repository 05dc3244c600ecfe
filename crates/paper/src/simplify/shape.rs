//! Choosing among the ways to write one table: as cases, as lines, split on a condition, or as an equivalence.

use logic::rewrite::tidy_lines;
use logic::{Facts, Form, Op, Term, is_partial};

use super::cells::shapes_given;
use super::cover::{MOST_ROUNDS, minimise_in};
use super::effort::{effort, literals};
use super::merge::Merged;
use super::{Cube, factored, implications};

/// A longer formula is hard to read in any shape, and the search for one would be slow.
const MOST_LITERALS_TO_RESHAPE: usize = 24;
/// The effort of reading a guard that tidying spells out.
const GUARD_EFFORT: usize = 60;

/// How hard to look for a short formula.
#[derive(Clone, Copy, PartialEq)]
pub struct Care {
    /// How deep conditions may nest.
    depth: usize,
    /// Rounds of improvement for each cube of a cover.
    rounds: usize,
    most_rows_to_reshape: usize,
}

impl Care {
    pub const ROUGH: Care = Care { depth: 0, rounds: 3, most_rows_to_reshape: 0 };
    /// For a formula that the next answer will change.
    pub const QUICK: Care = Care { depth: 1, rounds: 8, most_rows_to_reshape: 300 };
    pub const FULL: Care = Care { depth: 3, rounds: MOST_ROUNDS, most_rows_to_reshape: 1_500 };
}

/// One way to write a table.
pub struct Shape {
    pub lines: Vec<Term>,
    pub effort: usize,
}

/// Lines that all hold on the `on` rows and not all on any `off` row, in the shape that is easiest to read.
pub fn shortest(on: &[Cube], off: &[Cube], clauses: &[Term], inputs: usize) -> Vec<Term> {
    shapes([on, off], clauses, inputs, Care::FULL).swap_remove(0).lines
}

/// `shortest` for the `on` and `off` rows, tidied. With full care, the guards that a shape needs count against it.
pub fn neatest(rows: [&[Cube]; 2], clauses: &[Term], inputs: usize, facts: &Facts, care: Care) -> Vec<Term> {
    let shapes = shapes_given(rows, clauses, inputs, facts, care);
    let first = tidy_lines(&shapes[0].lines, facts);
    if care != Care::FULL || comparisons(&first) <= comparisons(&shapes[0].lines) {
        return first;
    }
    // A comparison that holds in every row may be needless in the table, yet guard several reads at once.
    let is_plain = |clause: &Term| matches!(clause.form(), Form::Apply(Op::Compare(_), _)) && !is_partial(clause);
    let plain = shared_literals(rows[0]).into_iter().filter(|(at, _)| is_plain(&clauses[*at]));
    let known = Cube::new(clauses.len(), plain).parts(clauses);
    let tidied = |(shape, known): (&Shape, &[Term])| {
        let lines = tidy_lines(&[known, &shape.lines].concat(), facts);
        (shape.effort + GUARD_EFFORT * comparisons(&lines).saturating_sub(comparisons(&shape.lines)), lines)
    };
    let choices = shapes.iter().flat_map(|shape| [(shape, &[][..]), (shape, &known)]);
    let best = choices.map(tidied).min_by_key(|(effort, _)| *effort);
    best.map_or(first, |(_, lines)| lines)
}

/// At least one, the easiest to read first.
pub fn shapes(rows: [&[Cube]; 2], clauses: &[Term], inputs: usize, care: Care) -> Vec<Shape> {
    let Merged { clauses, weights, rows: [on, off] } = Merged::of(clauses, rows);
    let shaper = Shaper { clauses, weights, inputs };
    let table = Table { on, off };
    let shapes = match table.is_contradictory() {
        true => vec![shaper.cases(&shaper.cover(&table.on, &table.off, care))],
        false => shaper.shapes(&table, care),
    };
    // A lone shape may be a long one, and has nothing to be measured against.
    let is_lone = shapes.len() == 1;
    shapes.into_iter().map(|lines| Shape { effort: if is_lone { 0 } else { effort(&lines, inputs) }, lines }).collect()
}

fn comparisons(lines: &[Term]) -> usize {
    let mut count = 0;
    lines
        .iter()
        .for_each(|line| line.visit(&mut |e| count += usize::from(matches!(e.form(), Form::Apply(Op::Compare(_), _)))));
    count
}

fn shared_literals(rows: &[Cube]) -> Vec<(usize, bool)> {
    let is_shared = |(clause, truth): &(usize, bool)| rows.iter().all(|row| row.truth(*clause) == Some(*truth));
    rows.iter().take(1).flat_map(Cube::literals).filter(is_shared).collect()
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
    clauses: Vec<Term>,
    weights: Vec<usize>,
    inputs: usize,
}

impl Shaper {
    fn cases(&self, cover: &[Cube]) -> Vec<Term> {
        factored(cover.iter().map(|cube| cube.parts(&self.clauses)).collect()).conjuncts().to_vec()
    }

    fn cover(&self, on: &[Cube], off: &[Cube], care: Care) -> Vec<Cube> {
        minimise_in(care.rounds, on, off, &self.weights)
    }

    fn lines(&self, table: &Table, care: Care) -> Vec<Term> {
        self.shapes(table, care).swap_remove(0)
    }

    fn shapes(&self, table: &Table, care: Care) -> Vec<Vec<Term>> {
        let cover = self.cover(&table.on, &table.off, care);
        let cases = self.cases(&cover);
        if cases.len() < 3
            && cover.len() < 2
            && cases.iter().all(|line| !matches!(line.form(), Form::Apply(Op::Not, _)))
        {
            return vec![cases];
        }
        let denials = self.cover(&table.off, &table.on, care);
        let denied = |cube: &Cube| cube.parts(&self.clauses).iter().map(Term::negated).collect();
        let mut shapes = vec![implications(denials.iter().map(denied).collect(), self.inputs), cases];
        let length = |lines: &Vec<Term>| lines.iter().map(literals).sum::<usize>();
        let effort = |lines: &Vec<Term>| effort(lines, self.inputs);
        let least = shapes.iter().map(length).min().unwrap_or(0);
        if least > MOST_LITERALS_TO_RESHAPE {
            return shapes.into_iter().min_by_key(length).into_iter().collect();
        }
        if care.depth > 0 && cover.len() > 1 && table.on.len() + table.off.len() <= care.most_rows_to_reshape {
            let splits = self.splits(table, &cover, &denials);
            let trial = Care { rounds: care.rounds / 5, ..Care::ROUGH };
            let tried = splits.iter().filter_map(|split| Some((self.split(table, split, trial)?, split)));
            if let Some((lines, split)) = tried.min_by_key(|(lines, _)| effort(lines)) {
                shapes.extend(self.split(table, split, Care { depth: care.depth - 1, ..care }));
                shapes.push(lines);
            }
        }
        // A condition may be said twice, as `if` and `else`, but repeats must not swell the formula.
        shapes.retain(|lines| length(lines) <= least + 1 + least / 6);
        shapes.sort_by_cached_key(effort);
        shapes.dedup();
        shapes
    }

    /// The conditions worth trying are the clauses in use, and those that sort the cubes of `cover` into two groups.
    ///
    /// What all `on` rows share goes before the split, or into its branches.
    fn splits(&self, table: &Table, cover: &[Cube], denials: &[Cube]) -> Vec<Split> {
        let shared = shared_literals(&table.on);
        let essential_rows = |cube: &Cube| {
            let is_covered_by_it_alone = |row: &&Cube| cover.iter().all(|other| other.covers(row) == (other == cube));
            table.on.iter().filter(is_covered_by_it_alone).collect()
        };
        let groups: Vec<Vec<&Cube>> = cover.iter().map(essential_rows).collect();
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

    fn split(&self, table: &Table, split: &Split, care: Care) -> Option<Vec<Term>> {
        let (inside, outside): (Vec<Cube>, Vec<Cube>) =
            table.off.iter().cloned().partition(|row| split.guard.meets(row));
        let guarded = Table { on: table.on.clone(), off: inside };
        let [holds, fails] = [true, false].map(|truth| guarded.given(split.condition, truth));
        let condition = &self.clauses[split.condition];
        let mut lines = self.cases(&self.cover(std::slice::from_ref(&split.guard), &outside, care));
        if split.is_equivalence {
            let other_side = Table { on: [holds.on, fails.off].concat(), off: [holds.off, fails.on].concat() };
            if other_side.is_contradictory() {
                return None;
            }
            lines.push(condition.iff(Term::and(self.lines(&other_side, care))));
        } else {
            lines.extend(under(condition.clone(), self.lines(&holds, care)));
            lines.extend(under(condition.negated(), self.lines(&fails, care)));
        }
        Some(lines)
    }
}

/// `lines` where `condition` holds. A line with a condition of its own stays a line.
fn under(condition: Term, lines: Vec<Term>) -> Vec<Term> {
    let (mut plain, mut nested) = (Vec::new(), Vec::new());
    for line in lines {
        match line.form() {
            Form::Apply(Op::Implies, [also, then]) => {
                nested.push(Term::and([condition.clone(), also.clone()]).implies(then))
            }
            _ => plain.push(line),
        }
    }
    [condition.implies(Term::and(plain)).conjuncts(), &nested].concat()
}
