//! The clauses that split every class of the vocabulary that holds both verdicts.

use fixedbitset::FixedBitSet;
use logic::rewrite::tidy;
use logic::{Facts, Term};

use super::table::{Features, Group, Row, prefix};
use crate::evidence::Mark;
use crate::simplify::{Cube, set_where, shortest};

/// More general clauses than this are likelier to fit by chance than to be what was meant.
const MOST_GENERAL: usize = 3;
/// Partial sets of clauses that are kept at each step of the search.
const BEAM: usize = 24;
const MOST_RIVALS: usize = 4;

#[derive(Clone, Default)]
pub struct Correction {
    pub clauses: Vec<Term>,
    /// The clauses mean something at every array size. Otherwise they name single cells.
    pub is_general: bool,
    /// Other general clauses that could take the place of one of these.
    pub rivals: Vec<Term>,
}

/// Rows that no clause so far tells apart: those answered yes, and those answered no.
type Block = (FixedBitSet, FixedBitSet);

/// The general clauses, as sets of the rows in split classes.
struct Columns {
    columns: Vec<(usize, FixedBitSet)>,
    classes: Vec<Block>,
}

impl Columns {
    fn new(features: &Features, split: &[&Group]) -> Columns {
        let rows: Vec<(usize, &Row)> =
            split.iter().enumerate().flat_map(|(at, group)| group.0.iter().map(move |row| (at, row))).collect();
        let column = |at: &usize| (*at, set_where(rows.len(), |row| rows[row].1.profile.truths.contains(*at)));
        let marked = |class, mark| set_where(rows.len(), |row| rows[row].0 == class && rows[row].1.mark == mark);
        Columns {
            columns: features.candidates.iter().map(column).collect(),
            classes: (0..split.len()).map(|class| (marked(class, Mark::Yes), marked(class, Mark::No))).collect(),
        }
    }

    /// The blocks that still hold both verdicts once the `chosen` columns divide the classes.
    fn blocks(&self, chosen: &[usize]) -> Vec<Block> {
        chosen.iter().fold(self.classes.clone(), |blocks, at| {
            let column = &self.columns[*at].1;
            let outside = |rows: &FixedBitSet| rows ^ &(rows & column);
            let halves = |(yes, no): &Block| [(yes & column, no & column), (outside(yes), outside(no))];
            blocks.iter().flat_map(halves).filter(|(yes, no)| !yes.is_clear() && !no.is_clear()).collect()
        })
    }

    /// For each column that could join `chosen`: how many pairs of a yes and a no would be left together.
    fn clashes(&self, chosen: &[usize]) -> Vec<(usize, usize)> {
        let blocks = self.blocks(chosen);
        let left = |column: &FixedBitSet| {
            let pairs = |(yes, no): &Block| {
                let (yes_inside, no_inside) = (yes.intersection_count(column), no.intersection_count(column));
                yes_inside * no_inside + (yes.count_ones(..) - yes_inside) * (no.count_ones(..) - no_inside)
            };
            blocks.iter().map(pairs).sum()
        };
        (0..self.columns.len()).filter(|at| !chosen.contains(at)).map(|at| (left(&self.columns[at].1), at)).collect()
    }

    /// The fewest columns that leave no clash, and of those the simplest.
    fn separating(&self) -> Option<Vec<usize>> {
        let mut beam = vec![Vec::new()];
        for _ in 0..MOST_GENERAL {
            let mut longer: Vec<(usize, usize, Vec<usize>)> = Vec::new();
            for chosen in &beam {
                for (left, at) in self.clashes(chosen) {
                    let mut set = [&chosen[..], &[at]].concat();
                    set.sort_unstable();
                    longer.push((left, set.iter().sum(), set));
                }
            }
            longer.sort_unstable();
            longer.dedup();
            if longer.first()?.0 == 0 {
                return Some(longer.swap_remove(0).2);
            }
            beam = longer.into_iter().take(BEAM).map(|(.., set)| set).collect();
        }
        None
    }
}

impl Correction {
    /// General clauses if some fit every row, long ones included.
    pub fn general(features: &Features, split: &[&Group]) -> Option<Correction> {
        if split.is_empty() {
            return Some(Correction { is_general: true, ..Correction::default() });
        }
        let columns = Columns::new(features, split);
        let chosen = columns.separating()?;
        let formula = |at: usize| features.formulas[columns.columns[at].0].clone();
        let stand_ins = |replaced: &usize| {
            let others: Vec<usize> = chosen.iter().copied().filter(|at| at != replaced).collect();
            let fitting = columns.clashes(&others).into_iter().filter(|(left, at)| *left == 0 && !chosen.contains(at));
            fitting.map(|(_, at)| formula(at)).take(MOST_RIVALS).collect::<Vec<_>>()
        };
        let rivals = chosen.iter().flat_map(stand_ins).collect();
        // A clause reads best the way round in which right behaviors meet it.
        let upright = |at: usize| {
            let is_denied = columns.classes.iter().all(|(yes, _)| yes.intersection_count(&columns.columns[at].1) == 0);
            let denial = is_denied.then(|| tidy(&formula(at).negated(), &Facts::default()));
            denial.filter(|denial| denial.extent().0 <= formula(at).extent().0).unwrap_or_else(|| formula(at))
        };
        Some(Correction { clauses: chosen.into_iter().map(upright).collect(), is_general: true, rivals })
    }

    /// The paper's correction, the disjunction of the equivalence classes answered yes, as one minimised formula.
    /// Outside the split classes it may have either truth.
    pub fn at_bound(features: &Features, split: &[&Group], inputs: usize) -> Correction {
        let valuations = |mark: Mark| {
            let rows = split.iter().flat_map(|group| group.marked(mark));
            let mut cubes: Vec<Cube> = rows.map(|row| prefix(&row.profile.truths, features.fine)).collect();
            cubes.sort();
            cubes.dedup();
            cubes
        };
        let clauses = &features.formulas[..features.fine];
        let formula = || Term::and(shortest(&valuations(Mark::Yes), &valuations(Mark::No), clauses, inputs));
        Correction { clauses: Vec::from_iter((!split.is_empty()).then(formula)), ..Correction::default() }
    }

    /// Arithmetic is slow to tidy, so this waits until the correction is final.
    pub fn tidied(mut self) -> Correction {
        if !self.is_general {
            for clause in &mut self.clauses {
                let tidy = tidy(clause, &Facts::default());
                // Guards for every cell would bury a long formula, and a clause needs none.
                if tidy.extent().0 <= clause.extent().0 {
                    *clause = tidy;
                }
            }
        }
        self
    }
}
