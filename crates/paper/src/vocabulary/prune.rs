//! Dropping generated clauses that are constant, or equal to another or to its negation.

use logic::{Name, Sampler, Scale, Term, Theory};
use rustc_hash::FxHashMap;
use smt::{Outcome, Solver, Work};

const SAMPLES: usize = 192;

/// `kept`, followed by each of `generated` that adds something. Samples find the suspects, and Z3 decides.
pub fn with_distinct(
    theory: &Theory,
    hidden: &[Name],
    mut kept: Vec<Term>,
    generated: Vec<Term>,
    work: &Work,
) -> Vec<Term> {
    if generated.is_empty() {
        return kept;
    }
    let slots = theory.slots();
    let assumption = theory.assumption(slots.len());
    let mut sampler = Sampler::new(theory, 0);
    let mut samples = Vec::new();
    for _ in 0..SAMPLES {
        let behavior = sampler.behavior(slots.len(), Scale::Small);
        let locals: Vec<_> = hidden.iter().map(|name| (name.clone(), sampler.rng.i64(-2..4).into())).collect();
        samples.extend(assumption.holds(&behavior).then_some((behavior, locals)));
    }
    // A clause and its negation get one key: the truths, flipped so that the first is false.
    let key = |clause: &Term| {
        let truths: Vec<bool> =
            samples.iter().map(|(behavior, locals)| clause.truth_with(behavior, locals) == Some(true)).collect();
        let is_flipped = truths.first() == Some(&true);
        (truths.into_iter().map(|truth| truth != is_flipped).collect::<Vec<_>>(), clause.signed(!is_flipped))
    };
    let mut alike: FxHashMap<Vec<bool>, Vec<Term>> = FxHashMap::default();
    for (truths, clause) in kept.iter().chain([&Term::bool(false)]).map(key) {
        alike.entry(truths).or_default().push(clause);
    }
    let mut solver = Solver::hasty(&slots, work);
    solver.assert(assumption);
    for clause in generated {
        let (truths, signed) = key(&clause);
        let suspects = alike.entry(truths).or_default();
        let is_same = |other: &Term| {
            matches!(solver.find(&[signed.iff(other.clone()).negated()]), Outcome::None { up_to: None, .. })
        };
        if !suspects.iter().take(8).any(is_same) {
            suspects.push(signed);
            kept.push(clause);
        }
    }
    kept
}
