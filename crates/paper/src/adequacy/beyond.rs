//! Testing a general correction on arrays longer than the bound at which it was found.

use logic::{Behavior, Relation, Term, Var, shrink};
use rustc_hash::FxHashMap;
use smt::{Outcome, Solver};

use super::candidates::clipped;
use super::correction::Correction;
use super::table::Group;
use crate::evidence::Mark;
use crate::exhaustive::Scope;

/// Tests go this many cells past the bound.
const MARGIN: usize = 2;
const MOST_SPLIT_CLASSES: usize = 3;
const MOST_GOALS: usize = 48;
const MOST_QUESTIONS: usize = 12;

pub enum Test {
    Ask(Behavior),
    /// The correction is borne out by this many answers. It is zero if one was skipped, or the solver gave up.
    Confirmed(usize),
}

pub struct Beyond {
    slots: Vec<Var>,
    bound: usize,
    /// With no limit on sizes.
    pub domain: Term,
    solver: Solver,
    witnesses: FxHashMap<Term, Outcome>,
}

impl Beyond {
    pub fn new(scope: &Scope, domain: Term, bound: usize) -> Beyond {
        let slots = scope.problem.slots[..scope.width].to_vec();
        let solver = Solver::new(&slots, &scope.problem.work);
        Beyond { slots, bound, domain, solver, witnesses: FxHashMap::default() }
    }

    /// What to do next, given the behaviors that were already `asked`.
    pub fn test(&mut self, vocabulary: &[Term], split: &[&Group], correction: &Correction, asked: &[Behavior]) -> Test {
        let (mut met, mut has_given_up) = (0, false);
        for goal in self.goals(vocabulary, split, correction).into_iter().take(MOST_GOALS) {
            if asked.iter().any(|behavior| goal.holds(behavior)) {
                met += 1;
            } else if met < MOST_QUESTIONS {
                match self.witness(goal) {
                    Outcome::Found(witness) => return Test::Ask(witness.behavior),
                    Outcome::None { .. } => {}
                    Outcome::Unknown(_) => has_given_up = true,
                }
            }
        }
        let long = || split.iter().flat_map(|group| &group.0).filter(|row| row.is_long);
        let is_complete = !has_given_up && long().all(|row| row.mark != Mark::Skip);
        Test::Confirmed(if is_complete { long().filter(|row| row.mark != Mark::Free).count() } else { 0 })
    }

    /// For each part that the correction cuts a class into: a behavior one cell longer, one where the cells past the
    /// bound matter, one for each rival that disagrees there, and one that is longer still.
    fn goals(&self, vocabulary: &[Term], split: &[&Group], correction: &Correction) -> Vec<Term> {
        let mut parts: Vec<(Term, &Behavior)> = Vec::new();
        for group in split.iter().take(MOST_SPLIT_CLASSES) {
            for row in group.marked(Mark::Yes).chain(group.marked(Mark::No)).filter(|row| !row.is_long) {
                let behavior = &row.profile.behavior;
                let signed = correction.clauses.iter().map(|clause| clause.signed(clause.holds(behavior)));
                let part = Term::and(signed.chain([group.class().formula(vocabulary), self.domain.clone()]));
                if parts.iter().all(|(known, _)| *known != part) {
                    parts.push((part, behavior));
                }
            }
        }
        let longer_by = |cells: usize| {
            let arrays = self.slots.iter().filter(|var| var.sort.is_array());
            Term::or(
                arrays.map(|array| array.term().size().compare(Relation::Ge, Term::int((self.bound + cells) as i64))),
            )
        };
        let blind = correction.clauses.iter().map(|clause| clipped(clause, self.bound));
        let rivals = blind.filter(|rival| !correction.clauses.contains(rival)).chain(correction.rivals.iter().cloned());
        let tests = [(1, None)].into_iter().chain(rivals.map(|rival| (1, Some(rival)))).chain([(MARGIN, None)]);
        let goals = |(cells, rival): (usize, Option<Term>)| {
            let disagrees = |short: &Behavior| rival.clone().map(|rival| rival.signed(!rival.holds(short)));
            let goal = |(part, short): &(Term, &Behavior)| {
                Term::and([longer_by(cells), part.clone()].into_iter().chain(disagrees(short)))
            };
            parts.iter().map(goal).collect::<Vec<_>>()
        };
        tests.flat_map(goals).collect()
    }

    fn witness(&mut self, goal: Term) -> Outcome {
        let Beyond { witnesses, solver, slots, bound, .. } = self;
        let mut find_small = |formula: Term| {
            let mut outcome = solver.find_up_to(*bound + MARGIN, std::slice::from_ref(&formula));
            if let Outcome::Found(witness) = &mut outcome {
                witness.behavior = shrink(&witness.behavior, slots, &mut |behavior| formula.holds(behavior));
            }
            outcome
        };
        // A row of equal cells meets most goals, and tests next to nothing.
        let first = slots.iter().find(|var| var.sort.is_array());
        let differs = |at: i64| {
            first.map(|array| {
                array.term().cell(Term::int(at)).compare(Relation::Eq, array.term().cell(Term::int(at + 1))).negated()
            })
        };
        let is_varied = Term::and((0..*bound as i64).filter_map(differs));
        let find = |goal: &Term| match find_small(Term::and([goal.clone(), is_varied])) {
            found @ Outcome::Found(_) => found,
            _ => find_small(goal.clone()),
        };
        witnesses.entry(goal).or_insert_with_key(find).clone()
    }
}
