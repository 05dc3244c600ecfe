//! The formulas near the best one that fit the answers too, and where they disagree with it.
//!
//! A rival that is `n` bits longer than the best has the weight `2^-n`. The doubt about a behavior is the weight of
//! the rivals that judge it otherwise.

use std::hash::BuildHasher;

use logic::{Behavior, Term};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Concept;
use super::formula::{GUARD, Item, LINE, Literal, Rows, Sample, line_truth, written};
use crate::clausal::store::{Arena, Id, Mask, Roles, truths};

/// The behaviors that the next question is chosen from.
pub type Probes = Mask<24>;

const MOST_SWAPS: usize = 120;
const MOST_EXTRA_BITS: f32 = 22.0;
/// The dearest literal that an exception is made of, and how many are tried; then the same when in suspicion.
const CONJECTURES: [(f32, usize); 2] = [(11.0, 500), (15.5, 2_500)];
/// In suspicion, every exception is this many bits likelier.
const SUSPICION: f32 = 5.0;
/// So many of the cheapest literals are also tried in pairs.
const PAIRED: usize = 72;
/// However many presumptions a rival goes against, they cost it no more than this: they stand or fall together.
const MOST_PRESUMED_LOSS: f32 = 5.0;
/// Extra bits for a literal that takes an index for a value, for any replaced literal, and for a case past several lines.
const CONFUSED: f32 = 5.0;
const SWAP: f32 = 1.0;
const FAR: f32 = 1.0;
/// Extra bits for each answer against an exception made of one of the user's own clauses, and when it is given up.
const REFUTED: f32 = 3.0;
const MOST_REFUTED_BITS: f32 = 10.0;
/// A guard that the grammar implies is where further cases most often lie, so it counts in a rival's favour.
const UNDER_A_FRAME: f32 = -2.0;
/// For breadth, the weight of a rival up to so many bits longer is raised to this power.
const FLATTENED_BITS: f32 = 13.0;
const FLATNESS: f32 = 0.4;

/// How unlikely each kind of exception to the best formula is, in bits on top of its length.
#[derive(Clone, Copy)]
pub struct Outlook {
    /// It wrongly accepts a region.
    pub tighter: f32,
    /// It wrongly rejects a region.
    pub looser: f32,
    /// The region takes two literals to describe.
    pub pair: f32,
}

impl Outlook {
    /// For a formula that is too simple to be the whole truth, so that a rare case is still to be found.
    pub fn suspicious(self, is_suspicious: bool) -> Outlook {
        let by = if is_suspicious { SUSPICION } else { 0.0 };
        Outlook { tighter: self.tighter - by, looser: self.looser - by, pair: self.pair + by }
    }
}

/// How a rival differs from the best formula.
#[derive(Clone)]
enum Edit {
    /// A line is replaced, or dropped.
    Swap(usize, Option<Vec<Literal>>),
    Add(Vec<Literal>),
    /// Where these literals all hold, only the lines in this bit set have to.
    Except(u64, Vec<Literal>),

    /// An `Add` or an `Except` that an answer or two refute. It stands for those that hold in a part of its region.
    Partly(Box<Edit>),
    Other(usize),
}

/// What still holds within an exception: some of the lines, as a bit set, or a guard.
struct Setting {
    kept: u64,
    guard: Option<Literal>,
    cost: f32,
    rows: Rows,
}

pub struct Doubt {
    /// By question.
    pub weights: Vec<f32>,
    /// The weight of all the rivals and of the best formula.
    pub total: f32,
    /// By question, a flatter sum of weights: large where one answer would rule out many rivals at once.
    pub breadths: Vec<f32>,
    pub accepted: Probes,
    /// By question, the heaviest rival that disagrees.
    nearest: Vec<Option<usize>>,
    /// Rivals that no probe tells from the best, heaviest first.
    alike: Vec<usize>,
    rivals: Vec<(f32, Edit)>,
}

impl Doubt {
    /// How evenly a yes or no would split the formulas.
    pub fn split(&self, question: usize) -> f32 {
        self.weights[question].min(self.total - self.weights[question])
    }

    pub fn rival(&self, arena: &Arena, concept: &Concept, question: usize) -> Option<Term> {
        self.nearest[question].map(|at| concept.edited(arena, &self.rivals[at].1))
    }

    /// Rivals at most `bits` longer that only a rare behavior, if any, tells from the best.
    pub fn lookalikes(&self, arena: &Arena, concept: &Concept, bits: f32) -> Vec<Term> {
        let near = self.alike.iter().map(|at| &self.rivals[*at]).take_while(|(extra, _)| *extra <= bits);
        near.filter(|(_, edit)| matches!(edit, Edit::Swap(..) | Edit::Other(_)))
            .take(8)
            .map(|(_, edit)| concept.edited(arena, edit))
            .collect()
    }
}

impl Concept {
    /// `questions` says for each probe which question would decide it, in rising order.
    pub fn doubt(
        &self,
        arena: &Arena,
        probes: &[Behavior],
        questions: &[usize],
        outlook: Outlook,
        roles: &Roles,
    ) -> Doubt {
        let sample = self.sample.facing(self.best.is_negated);
        let used = Probes::of(0..probes.len());
        let mut on_probes: FxHashMap<Id, Probes> = FxHashMap::default();
        let evaluate = |on_probes: &mut FxHashMap<Id, Probes>, nodes: &mut dyn Iterator<Item = Id>| {
            let new: Vec<Id> = nodes
                .filter(|node| {
                    on_probes.insert(*node, Probes::NONE).map(|known| on_probes.insert(*node, known)).is_none()
                })
                .collect();
            on_probes.extend(new.iter().copied().zip(truths(arena, probes, &new)));
        };
        let (dearest, most) = CONJECTURES[usize::from(outlook.tighter < 0.0)];
        let cheap = self.clauses.iter().take_while(|clause| clause.cost < dearest).take(most).count();
        evaluate(&mut on_probes, &mut self.clauses[..cheap].iter().map(|clause| clause.node));
        let mut splits = FxHashSet::default();
        let is_distinct = |at: &usize| {
            let truth = on_probes[&self.clauses[*at].node];
            let split = truth.signed(truth.has(0)) & used;
            split != used && splits.insert(split)
        };
        let distinct: Vec<usize> = (0..cheap).filter(is_distinct).collect();
        let confusion = |node: Id| if roles.are_confused_by(arena, node) { CONFUSED } else { 0.0 };
        let mut conjectures: Vec<Item> = distinct.into_iter().flat_map(|at| self.items(at)).collect();
        conjectures.iter_mut().for_each(|item| item.literal.cost += confusion(item.literal.node));
        conjectures.sort_by(|x, y| x.literal.cost.total_cmp(&y.literal.cost));
        let mut rivals = self.swaps(&sample, &confusion);

        rivals.extend(self.exceptions(&sample, &conjectures, outlook));
        let others = self.others.iter().enumerate().filter(|(_, other)| other.fits(&self.sample));
        rivals.extend(others.map(|(at, other)| (other.cost - self.best.cost, Edit::Other(at))));
        rivals.sort_by(|x, y| x.0.total_cmp(&y.0));

        let lines = self.best.literals();
        let in_edits =
            rivals.iter().flat_map(|(_, edit)| if let Edit::Swap(_, Some(line)) = edit { &line[..] } else { &[] });
        let in_formulas = self
            .others
            .iter()
            .chain([&self.best])
            .flat_map(|formula| formula.lines.iter().flatten().map(|item| &item.literal));
        evaluate(&mut on_probes, &mut in_edits.chain(in_formulas).map(|literal| literal.node));
        let truth = |literal: &Literal| on_probes[&literal.node].signed(literal.sign);
        let any = |line: &[Literal]| line.iter().fold(Probes::NONE, |any, literal| any | truth(literal));
        let line_truths: Vec<Probes> = lines.iter().map(|line| any(line)).collect();
        let keeping = |kept: u64| {
            line_truths.iter().enumerate().filter(|(at, _)| has(kept, *at)).fold(used, |all, (_, line)| all & *line)
        };
        let best = keeping(!0);
        let verdicts = |edit: &Edit| match if let Edit::Partly(whole) = edit { whole } else { edit } {
            Edit::Partly(_) => best,

            Edit::Swap(at, line) => keeping(!(1 << at)) & line.as_deref().map_or(used, any),
            Edit::Add(line) => best & any(line),
            Edit::Except(kept, cube) => best | cube.iter().fold(keeping(*kept), |all, literal| all & truth(literal)),
            Edit::Other(at) => {
                let other = &self.others[*at];
                other
                    .literals()
                    .iter()
                    .fold(used, |all, line| all & any(line))
                    .signed(other.is_negated == self.best.is_negated)
            }
        };

        let count = questions.last().map_or(0, |last| last + 1);
        let accepted = best.signed(!self.best.is_negated) & used;
        let (mut weights, mut nearest, mut alike, mut total) = (vec![0.0; count], vec![None; count], Vec::new(), 1.0);
        let (mut seen, mut breadths) = (FxHashSet::default(), vec![0.0; count]);
        for (at, (extra, edit)) in rivals.iter().enumerate() {
            let differs = (verdicts(edit) ^ best) & used;
            if differs.is_empty() {
                alike.push(at);
            } else if seen.insert(FxBuildHasher.hash_one(differs)) {
                let (weight, mut last) = ((-extra.max(0.0)).exp2(), None);
                total += weight;
                let breadth = if *extra <= FLATTENED_BITS { weight.powf(FLATNESS) } else { weight };
                for question in differs
                    .rows()
                    .map(|row| questions[row])
                    .filter(|question| last.replace(*question) != Some(*question))
                {
                    weights[question] += weight;
                    breadths[question] += breadth;
                    if !matches!(edit, Edit::Partly(_)) {
                        nearest[question].get_or_insert(at);
                    }
                }
            }
        }
        Doubt { weights, total, breadths, accepted, nearest, alike, rivals }
    }

    pub(super) fn items(&self, at: usize) -> impl Iterator<Item = Item> + use<> {
        let (clause, truth) = (self.clauses[at], self.truths[at]);
        let signed = move |(sign, cost): (bool, f32)| Item {
            literal: Literal { node: clause.node, sign, cost },
            truth: truth.signed(sign),
        };
        [(true, clause.cost), (false, clause.negated)].into_iter().filter(|(_, cost)| cost.is_finite()).map(signed)
    }

    fn keeping(&self, kept: u64) -> Rows {
        self.best
            .lines
            .iter()
            .enumerate()
            .filter(|(at, _)| has(kept, *at))
            .fold(!Rows::NONE, |all, (_, line)| all & line_truth(line))
    }

    /// What a rival pays for accepting the presumably wrong examples among `rows`.
    fn presumed_loss(&self, sample: &Sample, rows: Rows) -> f32 {
        if sample.presumed.is_empty() { 0.0 } else { sample.loss(&(rows & !self.best.truth())).min(MOST_PRESUMED_LOSS) }
    }

    /// One literal replaced or dropped, or one line dropped.
    fn swaps(&self, sample: &Sample, confusion: &dyn Fn(Id) -> f32) -> Vec<(f32, Edit)> {
        let mut rivals = Vec::new();
        for (at, line) in self.best.lines.iter().enumerate().take(24) {
            let others = self.keeping(!(1 << at));
            let must_reject = others & sample.no;
            if must_reject.is_empty() {
                rivals.push((0.0, Edit::Swap(at, None)));
            }
            for (place, old) in line.iter().enumerate() {
                let rest = [&line[..place], &line[place + 1..]].concat();
                let must_accept = sample.yes & !line_truth(&rest);
                let with = |new: Option<Literal>| {
                    Edit::Swap(at, Some(rest.iter().map(|item| item.literal).chain(new).collect()))
                };
                if must_accept.is_empty() && !rest.is_empty() {
                    rivals.push((0.0, with(None)));
                }
                let near =
                    self.clauses.iter().take_while(|clause| clause.cost < old.literal.cost + MOST_EXTRA_BITS).count();
                let fits = |item: &Item| {
                    must_accept.is_within(&item.truth)
                        && !must_reject.meets(&item.truth)
                        && item.literal.node != old.literal.node
                };
                let may_fit =
                    |at: &usize| must_accept.is_within(&self.truths[*at]) || !must_accept.meets(&self.truths[*at]);
                for item in (0..near).filter(may_fit).flat_map(|at| self.items(at)).filter(fits).take(MOST_SWAPS) {
                    let extra = (item.literal.cost - old.literal.cost).max(-1.0)
                        + self.presumed_loss(sample, others & item.truth);
                    rivals.push((SWAP + extra + confusion(item.literal.node), with(Some(item.literal))));
                }
            }
        }
        rivals
    }

    /// A region, of one or two short literals, where no answer has confirmed the best formula yet.
    fn exceptions(&self, sample: &Sample, literals: &[Item], outlook: Outlook) -> Vec<(f32, Edit)> {
        let (tighter, looser) =
            if self.best.is_negated { (outlook.looser, outlook.tighter) } else { (outlook.tighter, outlook.looser) };
        let settings = if looser.is_finite() { self.settings(sample, literals) } else { Vec::new() };
        let mut rivals = Vec::new();
        let worn = REFUTED;
        // Gives the set of ways in which the region is unconfirmed; no part of it need be tried in those.
        let mut offer = |cube: &[&Item], extra: f32, done: u64| -> u64 {
            let region = cube.iter().fold(!Rows::NONE, |all, item| all & item.truth);
            let cost = extra + cube.iter().map(|item| item.literal.cost + GUARD).sum::<f32>() - GUARD;
            let mut open = 0;
            let mut add = |against: Rows, extra: f32, edit: &dyn Fn() -> Edit| {
                if against.is_empty() {
                    rivals.push((extra, edit()));
                } else if cube.len() == 1 {
                    let extra = extra + worn * against.count() as f32;
                    rivals.extend((extra < MOST_REFUTED_BITS).then(|| (extra, Edit::Partly(edit().into()))));
                }
                u64::from(against.is_empty())
            };
            if !has(done, 63) {
                let denial = || Edit::Add(cube.iter().map(|item| item.literal.negated()).collect());
                open |= add(region & sample.yes, LINE + tighter + cost, &denial) << 63;
            }
            for (at, setting) in settings.iter().enumerate().filter(|(at, _)| !has(done, *at)) {
                let region = region & setting.rows;
                let extra = setting.cost + looser + cost + self.presumed_loss(sample, region);
                let literals = || setting.guard.into_iter().chain(cube.iter().map(|item| item.literal));
                open |= add(region & sample.no, extra, &|| Edit::Except(setting.kept, literals().collect())) << at;
            }
            open
        };
        let open: Vec<u64> = literals.iter().map(|item| offer(&[item], 0.0, 0)).collect();
        let paired = if outlook.pair.is_finite() { literals.len().min(PAIRED) } else { 0 };
        for (x, y) in (0..paired).flat_map(|y| (0..y).map(move |x| (x, y))) {
            if literals[x].literal.node != literals[y].literal.node {
                offer(&[&literals[x], &literals[y]], outlook.pair, open[x] | open[y]);
            }
        }
        rivals
    }

    /// Where a further case may lie: past one line, past all, or under a guard that every right example meets.
    fn settings(&self, sample: &Sample, literals: &[Item]) -> Vec<Setting> {
        let count = self.best.lines.len().min(63);
        let plain = (0..count).filter(|at| self.best.lines[*at].len() == 1).fold(0, |kept, at| kept | 1 << at);
        let mut sets: Vec<(u64, f32)> = (0..count.min(10)).map(|at| (!(1 << at), GUARD)).collect();
        sets.extend(
            [0, plain].into_iter().chain((0..count.min(6)).map(|at| 1 << at)).map(|kept| (kept, LINE + GUARD + FAR)),
        );
        let mut seen = FxHashSet::default();
        sets.retain(|(kept, _)| (0..count).any(|at| !has(*kept, at)) && seen.insert(kept & ((1 << count) - 1)));
        let mut settings: Vec<Setting> = sets
            .into_iter()
            .map(|(kept, cost)| Setting { kept, guard: None, cost, rows: self.keeping(kept) })
            .collect();
        let is_shared = |item: &&Item| {
            item.literal.sign && self.frames.contains(&item.literal.node) && sample.yes.is_within(&item.truth)
        };
        let under = |item: &Item| Setting { kept: 0, guard: Some(item.literal), cost: UNDER_A_FRAME, rows: item.truth };
        settings.extend(literals.iter().filter(is_shared).take(if count == 0 { 0 } else { 4 }).map(under));
        settings
    }

    fn edited(&self, arena: &Arena, edit: &Edit) -> Term {
        let (mut lines, is_negated) = (self.best.literals(), self.best.is_negated);
        match edit {
            Edit::Swap(at, None) => drop(lines.remove(*at)),
            Edit::Swap(at, Some(line)) => lines[*at] = line.clone(),
            Edit::Add(line) => lines.push(line.clone()),

            Edit::Partly(whole) => return self.edited(arena, whole),
            Edit::Other(at) => return self.others[*at].expr(arena),
            Edit::Except(kept, cube) => {
                let part = |is_kept: bool| {
                    let lines = lines.iter().enumerate().filter(|(at, _)| has(*kept, *at) == is_kept);
                    written(arena, &lines.map(|(_, line)| line.clone()).collect::<Vec<_>>(), false)
                };
                let region = Term::and(cube.iter().map(|literal| literal.expr(arena)));
                return Term::and([part(true), Term::or([part(false), region])]).signed(!is_negated);
            }
        }
        written(arena, &lines, is_negated)
    }
}

/// Lines past the 64th are always kept.
fn has(set: u64, member: usize) -> bool {
    member >= 64 || set >> member & 1 == 1
}
