//! Rivals that are several edits away, found by supposing that the best formula misjudges a behavior.
//!
//! If every right example has `k == left`, then `k == left and a[left] == e` fits, and no single edit leads from it to
//! `left <= k and a[k] == e`. Fitting anew, with one more behavior supposed right, does.

use logic::{Behavior, Term};
use rustc_hash::FxHashSet;

use super::cover::{Effort, Search};
use super::formula::{Rows, Sample};
use super::{Concept, Probes};
use crate::guided::bank::{Arena, Id, fill, truths};

/// So many behaviors are supposed right, and so many wrong.
const SUPPOSED: [usize; 2] = [44, 20];
/// Likeness to the right examples is judged by so many literals that hold of them all.
const TRAITS: usize = 200;
/// Only so many of the cheapest clauses are fitted anew, which keeps the wait short.
const MOST_CLAUSES: usize = 3_000;

impl Concept {
    /// The probe whose other verdict needs the shortest formula, and that formula, if it is at most `bits` longer.
    pub fn challenge<'p>(&self, arena: &Arena, probes: &[&'p Behavior], bits: f32) -> Option<(&'p Behavior, Term)> {
        let mut supposed = self.likeliest_misjudged(arena, probes);
        supposed.truncate(Rows::ROWS - self.examples.len());
        let rows: Vec<Behavior> =
            self.examples.iter().map(|example| &example.behavior).chain(supposed.iter().copied()).cloned().collect();
        let is_used = |node: Id| self.best.lines.iter().flatten().any(|item| item.literal.node == node);
        let kept = (0..self.clauses.len()).filter(|at| *at < MOST_CLAUSES || is_used(self.clauses[*at].node));
        let (clauses, mut truths): (Vec<_>, Vec<_>) = kept.map(|at| (self.clauses[at], self.truths[at])).unzip();
        let nodes: Vec<Id> = clauses.iter().map(|clause| clause.node).collect();
        fill(arena, &rows, &nodes, self.examples.len() / 64, &mut truths);
        let search = Search::new(&clauses, &truths, Rows::of(0..rows.len()));
        let refitted = |(at, probe): (usize, &'p Behavior)| {
            let row = Rows::of([self.examples.len() + at]);
            let sample = match self.expr.holds(probe) {
                true => Sample { no: self.sample.no | row, ..self.sample },
                false => Sample { yes: self.sample.yes | row, ..self.sample },
            };
            let formula = search.formulas(&sample, self.best.is_negated, Effort::Quick).swap_remove(0);
            (formula.fits(&sample) && formula.cost <= self.best.cost + bits).then_some((probe, formula))
        };
        let (probe, formula) =
            supposed.into_iter().enumerate().filter_map(refitted).min_by(|x, y| x.1.cost.total_cmp(&y.1.cost))?;
        Some((probe, formula.expr(arena)))
    }

    /// The rejected probes that are most like the right examples, and the accepted ones that are least like them.
    fn likeliest_misjudged<'p>(&self, arena: &Arena, probes: &[&'p Behavior]) -> Vec<&'p Behavior> {
        let items = (0..self.clauses.len().min(MOST_CLAUSES)).flat_map(|at| self.items(at));
        let traits: Vec<_> = items
            .filter(|item| self.sample.yes.is_within(&item.truth) && !self.sample.no.is_within(&item.truth))
            .take(TRAITS)
            .collect();
        let rows: Vec<Behavior> = probes.iter().take(Probes::ROWS).map(|probe| (*probe).clone()).collect();
        let on_probes: Vec<Probes> =
            truths(arena, &rows, &traits.iter().map(|item| item.literal.node).collect::<Vec<_>>());
        let lacking = |row: usize| -> Vec<usize> {
            (0..traits.len()).filter(|at| on_probes[*at].has(row) != traits[*at].literal.sign).collect()
        };
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_by_cached_key(|row| rows[*row].bulk());
        let mut seen = FxHashSet::default();
        let mut ranked: Vec<(usize, Vec<usize>)> =
            order.into_iter().map(|row| (row, lacking(row))).filter(|(_, lacks)| seen.insert(lacks.clone())).collect();
        ranked.sort_by_key(|(_, lacks)| lacks.len());
        let (accepted, rejected): (Vec<_>, Vec<_>) =
            ranked.into_iter().map(|(row, _)| probes[row]).partition(|probe| self.expr.holds(probe));
        let spread = |from: Vec<&'p Behavior>, count: usize| {
            // The head of the list in full, and ever fewer from further down.
            let last = from.len().saturating_sub(count) / 2;
            (0..count.min(from.len())).map(move |at| from[at + last * at * at / (count * count)])
        };
        spread(rejected, SUPPOSED[0]).chain(spread(accepted.into_iter().rev().collect(), SUPPOSED[1])).collect()
    }
}
