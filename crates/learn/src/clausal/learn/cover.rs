//! The cheapest lines that accept every right example and together reject every wrong one: a weighted set cover.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::formula::{Formula, GUARD, Item, LINE, Line, Literal, Rows, SHARED_GUARD, Sample, line_truth};
use crate::clausal::store::Clause;

const MOST_GUARD_COST: f32 = 9.5;
/// Formulas that cost this much more than the best are no longer its rivals.
const SLACK: f32 = 12.0;
const MOST_LINES: usize = 48;
/// Every guard is tried with so many of the cheapest literals, and only the best guards with all.
const SCOUTED: usize = 1_200;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Quick,
    Full,
}

/// A line that accepts every right example, and the wrong ones that it rejects.
#[derive(Clone, Copy)]
struct Candidate {
    /// An index into the guards, and the truth of the guard under which the line applies.
    guard: Option<(u8, bool)>,
    item: u32,
    cost: f32,
    rejects: Rows,
}

/// The cheapest literal for each way of splitting the examples, cheapest first.
pub struct Search {
    items: Vec<Item>,
    guards: Vec<Item>,
}

impl Search {
    pub fn new(clauses: &[Clause], truths: &[Rows], rows: Rows) -> Search {
        let (mut items, mut places) = (Vec::<Item>::new(), FxHashMap::<u64, usize>::default());
        let (mut guards, mut splits) = (Vec::new(), FxHashSet::default());
        for (clause, truth) in clauses.iter().zip(truths).filter(|(_, truth)| !truth.is_empty() && **truth != rows) {
            let plain = Item { literal: Literal { node: clause.node, sign: true, cost: clause.cost }, truth: *truth };
            let negated =
                Item { literal: Literal { sign: false, cost: clause.negated, ..plain.literal }, truth: rows & !*truth };
            for item in [plain, negated].into_iter().filter(|item| item.literal.cost.is_finite()) {
                let place = *places.entry(FxBuildHasher.hash_one(item.truth)).or_insert(items.len());
                match items.get_mut(place) {
                    Some(known) if known.literal.cost > item.literal.cost => *known = item,
                    Some(_) => {}
                    None => items.push(item),
                }
            }
            let is_guard = clause.cost <= MOST_GUARD_COST && clause.negated.is_finite() && guards.len() < 64;
            if is_guard && splits.insert(if truth.has(0) { plain.truth } else { negated.truth }) {
                // A condition that reads cells makes a worse heading for cases than a plain comparison.
                let cost = clause.cost + (clause.negated - clause.cost - 1.5).clamp(0.0, 2.5);
                guards.push(Item { literal: Literal { cost, ..plain.literal }, ..plain });
            }
        }
        let mut order: Vec<usize> = (0..items.len()).collect();
        order.sort_by(|x, y| items[*x].literal.cost.total_cmp(&items[*y].literal.cost));
        Search { items: order.into_iter().map(|at| items[at]).collect(), guards }
    }

    /// The best formulas found, cheapest first; never none. With `is_negated`, they are disjunctions of cases.
    pub fn formulas(&self, whole: &Sample, is_negated: bool, effort: Effort) -> Vec<Formula> {
        let sample = &whole.facing(is_negated);
        let finished =
            |lines: &[Candidate]| Formula::new(lines.iter().map(|line| self.line(line)).collect(), is_negated, whole);
        let plain = self.candidates(sample, None, f32::INFINITY, usize::MAX);
        let mut covers = vec![self.improved(self.greedy(Vec::new(), &plain, sample), &plain, sample)];
        let mut best = self.total(&covers[0], sample);
        let mut splits: Vec<(f32, Vec<Candidate>, u8)> = Vec::new();
        let (guard_count, deepened, refined) = if effort == Effort::Full { (64, 10, 5) } else { (20, 3, 1) };
        let scouts: Vec<Candidate> =
            plain.iter().filter(|line| (line.item as usize) < SCOUTED).chain(&covers[0]).copied().collect();
        let split_by = |guard: u8, plain: &[Candidate], most_items: usize, best: &mut f32| {
            let cover = self.greedy(Vec::new(), &self.split(sample, plain, guard, *best, most_items), sample);
            let total = self.total(&cover, sample);
            *best = best.min(total);
            (total, cover, guard)
        };
        for (at, guard) in self.guards.iter().enumerate().take(guard_count) {
            if guard.literal.cost + GUARD + LINE + 2.0 < best {
                splits.push(split_by(at as u8, &scouts, SCOUTED, &mut best));
            }
        }
        splits.sort_by(|x, y| x.0.total_cmp(&y.0));
        for split in splits.iter_mut().take(if self.items.len() > SCOUTED { deepened } else { 0 }) {
            let deeper = split_by(split.2, &plain, usize::MAX, &mut best);
            if deeper.0 < split.0 {
                *split = deeper;
            }
        }
        splits.sort_by(|x, y| x.0.total_cmp(&y.0));
        // What each split chose is a small pool in which guards can mix.
        let mut mixed: Vec<Candidate> = covers[0].clone();
        mixed.extend(splits.iter().flat_map(|(_, cover, _)| cover));
        for (_, cover, guard) in splits.into_iter().take(refined) {
            let cover = self.improved(cover, &self.split(sample, &plain, guard, best + SLACK, usize::MAX), sample);
            mixed.extend(&cover);
            covers.push(cover);
        }
        covers.push(Vec::new());
        let mut found: Vec<Formula> = Vec::new();
        for cover in covers {
            found.extend((!cover.is_empty()).then(|| finished(&cover)));
            found.push(finished(&self.improved(self.greedy(cover, &mixed, sample), &mixed, sample)));
        }
        found.sort_by(|x, y| x.cost.total_cmp(&y.cost));
        if !found[0].fits(whole) {
            found.insert(0, Formula::new(self.with_long_lines(found[0].lines.clone(), sample), is_negated, whole));
        }
        let limit = found[0].cost + SLACK;
        found.retain(|formula| formula.cost <= limit);
        found
    }

    fn line(&self, candidate: &Candidate) -> Line {
        let denied = candidate
            .guard
            .map(|(at, truth)| if truth { self.guards[at as usize].negated() } else { self.guards[at as usize] });
        denied.into_iter().chain([self.items[candidate.item as usize]]).collect()
    }

    fn candidates(
        &self,
        sample: &Sample,
        guard: Option<(u8, bool)>,
        most_cost: f32,
        most_items: usize,
    ) -> Vec<Candidate> {
        let under = guard.map_or(*sample, |(at, truth)| sample.only(self.guards[at as usize].truth.signed(truth)));
        let (unwanted, line_cost) = (under.unwanted(), LINE + if guard.is_some() { SHARED_GUARD } else { 0.0 });
        // A guard that no right example meets is a line by itself, and one that all meet guards nothing.
        if unwanted.is_empty() || guard.is_some() && (under.yes.is_empty() || under.yes == sample.yes) {
            return Vec::new();
        }
        let mut candidates: Vec<Candidate> = Vec::new();
        for (at, item) in
            self.items.iter().enumerate().take(most_items).take_while(|(_, item)| item.literal.cost < most_cost)
        {
            if under.yes.is_within(&item.truth) && (guard.is_none() || !sample.yes.is_within(&item.truth)) {
                let rejects = unwanted & !item.truth;
                // Cheaper lines come first, so one that rejects no more than a recent one is useless.
                if !rejects.is_empty()
                    && !candidates.iter().rev().take(12).any(|known| rejects.is_within(&known.rejects))
                {
                    candidates.push(Candidate { guard, item: at as u32, cost: line_cost + item.literal.cost, rejects });
                    if rejects == unwanted {
                        break;
                    }
                }
            }
        }
        candidates
    }

    fn split(&self, sample: &Sample, plain: &[Candidate], guard: u8, best: f32, most_items: usize) -> Vec<Candidate> {
        let most_cost = best - self.guards[guard as usize].literal.cost - GUARD - LINE;
        [
            plain,
            &self.candidates(sample, Some((guard, true)), most_cost, most_items),
            &self.candidates(sample, Some((guard, false)), most_cost, most_items),
        ]
        .concat()
    }

    fn guard_cost(&self, candidate: &Candidate, beside: &[Candidate]) -> f32 {
        match candidate.guard {
            Some((at, _)) if beside.iter().all(|other| other.guard.is_none_or(|(known, _)| known != at)) => {
                self.guards[at as usize].literal.cost + GUARD - SHARED_GUARD
            }
            _ => 0.0,
        }
    }

    fn total(&self, cover: &[Candidate], sample: &Sample) -> f32 {
        let length: f32 =
            cover.iter().enumerate().map(|(at, line)| line.cost + self.guard_cost(line, &cover[..at])).sum();
        length + sample.loss(&open(cover, sample))
    }

    /// Adds the line that gains most for its cost until none pays, then drops those that the others made idle.
    fn greedy(&self, mut cover: Vec<Candidate>, pool: &[Candidate], sample: &Sample) -> Vec<Candidate> {
        let mut left = open(&cover, sample);
        // A line's gain only falls, so an old one bounds it and spares most of the counting.
        let mut gains = vec![f32::INFINITY; pool.len()];
        while !left.is_empty() && cover.len() < MOST_LINES {
            let mut best = (1.0, None);
            for (line, gain) in pool.iter().zip(&mut gains) {
                if *gain > best.0 * line.cost {
                    *gain = sample.loss(&(left & line.rejects));
                    let worth = *gain / (line.cost + 0.5 * self.guard_cost(line, &cover));
                    if worth > best.0 {
                        best = (worth, Some(line));
                    }
                }
            }
            let Some(line) = best.1 else { break };
            left = left & !line.rejects;
            cover.push(*line);
        }
        self.pruned(cover, sample)
    }

    fn pruned(&self, mut cover: Vec<Candidate>, sample: &Sample) -> Vec<Candidate> {
        loop {
            let without = |at: usize| [&cover[..at], &cover[at + 1..]].concat();
            let cheapest =
                (0..cover.len()).map(|at| (self.total(&without(at), sample), at)).min_by(|x, y| x.0.total_cmp(&y.0));
            match cheapest {
                Some((total, at)) if total < self.total(&cover, sample) => cover = without(at),
                _ => return cover,
            }
        }
    }

    /// Local search: add a line that makes others idle, or do without one line and cover its part anew.
    fn improved(&self, mut cover: Vec<Candidate>, pool: &[Candidate], sample: &Sample) -> Vec<Candidate> {
        let mut total = self.total(&cover, sample);
        for _ in 0..if cover.len() > 14 { 0 } else { 8 } {
            let without = |at: usize| [&cover[..at], &cover[at + 1..]].concat();
            let own_parts: Vec<Rows> =
                (0..cover.len()).map(|at| open(&without(at), sample) & cover[at].rejects & sample.no).collect();
            let saving = |line: &Candidate| {
                let idle =
                    cover.iter().zip(&own_parts).enumerate().filter(|(_, (_, part))| part.is_within(&line.rejects));
                idle.map(|(at, (old, _))| old.cost + self.guard_cost(old, &cover[..at])).sum::<f32>() - line.cost
            };
            let mut hopeful: Vec<(f32, &Candidate)> =
                pool.iter().map(|line| (saving(line), line)).filter(|(saving, _)| *saving > 0.01).collect();
            hopeful.sort_by(|x, y| y.0.total_cmp(&x.0));
            let added =
                hopeful.into_iter().take(16).map(|(_, line)| self.pruned([&cover[..], &[*line]].concat(), sample));
            let redone = (0..cover.len()).map(|at| {
                let others: Vec<Candidate> =
                    pool.iter().filter(|line| line.rejects != cover[at].rejects).copied().collect();
                self.greedy(without(at), &others, sample)
            });
            let cheapest = |covers: &mut dyn Iterator<Item = Vec<Candidate>>| {
                covers
                    .map(|cover| (self.total(&cover, sample), cover))
                    .filter(|(new, _)| *new < total - 0.01)
                    .min_by(|x, y| x.0.total_cmp(&y.0))
            };
            let Some(better) = cheapest(&mut { added }).or_else(|| cheapest(&mut { redone })) else { break };
            (total, cover) = better;
        }
        cover
    }

    /// Rejects each wrong example that is left with a line of any length. This fails only on a clash.
    fn with_long_lines(&self, mut lines: Vec<Line>, sample: &Sample) -> Vec<Line> {
        let mut left = lines.iter().fold(sample.no, |left, line| left & line_truth(line));
        while let Some(row) = left.rows().next().filter(|_| lines.len() < 2 * MOST_LINES) {
            let (mut line, mut needed, mut rejects) = (Vec::new(), sample.yes, left);
            while !needed.is_empty() {
                let worth = |item: &Item| {
                    (needed & item.truth).count() as f32 * ((rejects & !item.truth).count() as f32).sqrt()
                        / item.literal.cost
                };
                let usable =
                    self.items.iter().filter(|item| !item.truth.has(row) && item.truth.meets(&needed)).take(1500);
                let Some((_, item)) = usable.map(|item| (worth(item), item)).max_by(|x, y| x.0.total_cmp(&y.0)) else {
                    return lines;
                };
                (needed, rejects) = (needed & !item.truth, rejects & !item.truth);
                line.push(*item);
            }
            left = left & !rejects;
            lines.push(line);
        }
        lines
    }
}

fn open(cover: &[Candidate], sample: &Sample) -> Rows {
    cover.iter().fold(sample.unwanted(), |open, line| open & !line.rejects)
}
