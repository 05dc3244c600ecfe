//! Finding, before any question, a recursion that does not end.

use logic::{Form, Halt, Sampler, Scale, Term, Theory, limits, shrink};

use crate::ProblemError;

const SAMPLES: usize = 60;

/// Fails if a line or a clause recurses past the work limit on a small behavior that the lines before it allow.
pub fn require_ending(theory: &Theory) -> Result<(), ProblemError> {
    let (slots, specification) = (theory.slots(), &theory.specification);
    let recurses =
        |term: &&Term| term.any_within_calls(&|part| matches!(part.form(), Form::Call(def, _) if def.is_recursive()));
    let allowed = Term::and(theory.assume.iter().chain(&specification.requires).cloned());
    let post = specification.post();
    let clauses = theory.vocabulary.iter().chain(&theory.predicates).filter(|clause| clause.is_closed()).chain([&post]);
    let formulas: Vec<Term> = clauses.map(|clause| Term::and([allowed.clone(), clause.clone()])).collect();
    let mut sampler = Sampler::near(&slots, [], 0);
    for formula in formulas.iter().filter(recurses) {
        // A sound recursion may well pass the limit on a large number.
        let is_small =
            |behavior: &logic::Behavior| behavior.0.iter().flat_map(|value| value.numbers()).all(|n| n.bits() <= 7);
        let halt_in = |behavior: &logic::Behavior, steps| {
            formula.evaluate_with(&behavior.0, &[], steps).err().filter(|halt| matches!(halt, Halt::Recursion { .. }))
        };
        let samples = (0..SAMPLES).map(|_| sampler.behavior(slots.len(), Scale::Small)).filter(is_small);
        let suspects: Vec<_> = samples.filter(|behavior| halt_in(behavior, 20_000).is_some()).take(2).collect();
        for suspect in suspects {
            let behavior = shrink(&suspect, &slots, &mut |behavior| halt_in(behavior, 20_000).is_some());
            if let Some(halt) = halt_in(&behavior, limits::EVALUATION_STEPS) {
                return Err(ProblemError::Endless { halt, behavior: theory.describe(&behavior.prefix(slots.len())) });
            }
        }
    }
    Ok(())
}
