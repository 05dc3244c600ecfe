//! What an answer with a partial assignment would decide, for both forms of the guided strategy.

use logic::{Behavior, Term};
use paper::Problem;
use paper::evidence::{Evidence, Label, Mark};
use rustc_hash::FxHashSet;
use session::{Ask, Preview};

/// `covered` gives other behaviors that the reason of `next` holds of.
pub fn preview(
    problem: &Problem,
    clauses: &[Term],
    evidence: &[Evidence],
    next: &Evidence,
    covered: impl FnOnce(&Label) -> Vec<Behavior>,
) -> Preview {
    let label =
        |e: &Evidence| if next.ask == Ask::Input { e.about_input(problem.inputs) } else { e.about_behavior(problem) };
    let Some((pending, reason)) = label(next).zip(next.reason.as_ref()) else { return Preview::default() };
    let covered = covered(&pending);
    let valuation = |behavior| clauses.iter().map(|clause| clause.truth(behavior)).collect::<Vec<_>>();
    let classes = covered.iter().chain([&pending.behavior]).map(valuation).collect::<FxHashSet<_>>().len();
    let earlier = |mark| {
        evidence
            .iter()
            .filter_map(label)
            .find(|old| old.mark == mark && reason.formula.holds(&old.behavior))
            .map(|old| old.answer)
    };
    let other = covered
        .iter()
        .filter(|other| other.longest_array() > 0)
        .min_by_key(|other| other.bulk())
        .or(covered.first())
        .cloned();
    Preview { classes, other, yes_contradicts: earlier(Mark::No), no_contradicts: earlier(Mark::Yes) }
}
