//! Which open class to ask about, so that a split shows early.
//!
//! If one formula decides the verdict within a class of the vocabulary, then two answers that differ on that formula
//! differ in their verdicts. So each question gives as many formulas as it can a truth not yet seen in its class.

use std::cmp::Reverse;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::correction::Correction;
use super::table::{Group, Profile};
use crate::evidence::Mark;
use crate::simplify::Cube;

/// A class that is far from every yes gets only this many answers.
const ANSWERS_WHEN_UNLIKELY: usize = 2;

/// How likely a class of the vocabulary is to hide a split, least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Suspicion {
    Unlikely,
    /// One clause away from a yes: it may hold an exception.
    BesideYes,
    Unasked,
    /// A missing clause usually lets wrong behaviors in among the right ones.
    HoldsYes,
}

/// What is known about a class of the corrected vocabulary.
struct Seen<'a> {
    suspicion: Suspicion,
    rows: Vec<&'a FixedBitSet>,
    ever_true: FixedBitSet,
    always_true: FixedBitSet,
}

pub struct Suspects<'a> {
    /// Each open class of the equivalence theory, with its place in `seen` if it has one.
    open: Vec<(usize, &'a Profile, Option<usize>)>,
    seen: Vec<Seen<'a>>,
}

impl<'a> Suspects<'a> {
    pub fn new(groups: &'a [Group], correction: &Correction, open: &'a [(usize, Rc<Profile>)]) -> Suspects<'a> {
        let split: Vec<&Cube> = groups.iter().filter(|group| group.is_split()).map(Group::class).collect();
        let key = |profile: &'a Profile| {
            let clauses = correction.clauses.iter().filter(|_| split.contains(&&profile.class));
            (&profile.class, clauses.map(|clause| clause.holds(&profile.behavior)).collect::<Vec<_>>())
        };
        let yes: Vec<&Cube> = groups.iter().filter(|group| group.has(Mark::Yes)).map(Group::class).collect();
        let (mut seen, mut places) = (Vec::<Seen>::new(), FxHashMap::default());
        for group in groups {
            let distance =
                |other: &&Cube| other.literals().filter(|(at, truth)| group.class().truth(*at) != Some(*truth)).count();
            let suspicion = match yes.iter().map(distance).min() {
                Some(0) => Suspicion::HoldsYes,
                Some(1) | None => Suspicion::BesideYes,
                Some(_) => Suspicion::Unlikely,
            };
            for row in &group.0 {
                let truths = &row.profile.truths;
                let at = *places.entry(key(&row.profile)).or_insert_with(|| {
                    seen.push(Seen {
                        suspicion,
                        rows: Vec::new(),
                        ever_true: truths.clone(),
                        always_true: truths.clone(),
                    });
                    seen.len() - 1
                });
                let Seen { rows, ever_true, always_true, .. } = &mut seen[at];
                ever_true.union_with(truths);
                always_true.intersect_with(truths);
                rows.push(truths);
            }
        }
        let open =
            open.iter().map(|(class, profile)| (*class, &**profile, places.get(&key(profile)).copied())).collect();
        Suspects { open, seen }
    }

    /// How suspect its class is, and how many formulas it would show with a new truth.
    fn merit(&self, profile: &Profile, place: Option<usize>) -> Option<(Suspicion, usize)> {
        // Right behaviors are rare, and are marked by coincidences, so the first question has the most true formulas.
        let Some(seen) = place.map(|at| &self.seen[at]) else {
            return Some((Suspicion::Unasked, profile.truths.count_ones(..)));
        };
        let news =
            profile.truths.difference_count(&seen.ever_true) + seen.always_true.difference_count(&profile.truths);
        let is_spent = seen.suspicion == Suspicion::Unlikely && seen.rows.len() >= ANSWERS_WHEN_UNLIKELY;
        (news > 0 && !is_spent).then_some((seen.suspicion, news))
    }

    /// `None` when no likely split is left.
    pub fn likeliest(&self) -> Option<usize> {
        let rated =
            |(class, profile, place): &(usize, &Profile, _)| Some((self.merit(profile, *place)?, Reverse(*class)));
        self.open.iter().filter_map(rated).max().map(|(_, Reverse(class))| class)
    }

    /// The open class that is least like any that is decided.
    pub fn strangest(&self) -> Option<usize> {
        let distance = |(_, profile, place): &&(usize, &Profile, Option<usize>)| {
            place.and_then(|at| {
                self.seen[at].rows.iter().map(|row| row.symmetric_difference_count(&profile.truths)).min()
            })
        };
        self.open.iter().max_by_key(distance).map(|(class, ..)| *class)
    }

    /// An estimate of the questions that `likeliest` still has: two for each class that it is not done with.
    pub fn questions_left(&self) -> usize {
        let pending = self.open.iter().filter(|(_, profile, place)| self.merit(profile, *place).is_some());
        2 * pending.map(|(_, profile, _)| &profile.class).collect::<rustc_hash::FxHashSet<_>>().len()
    }
}
