//! Ways to go on from an ending. None of them loses an answer.

use logic::{Quantifier, limits};
use session::{FollowUp, Settings, Strategy};

use crate::Problem;
use crate::vocabulary::Vocabulary;

const MOST_EFFORT: u32 = 3;

pub fn follow_up(problem: &Problem, label: impl Into<String>, change: impl FnOnce(&mut Settings)) -> FollowUp {
    let mut settings = problem.settings.clone();
    change(&mut settings);
    FollowUp { label: label.into(), settings, theory_text: None }
}

pub fn after_giving_up(problem: &Problem) -> Vec<FollowUp> {
    let retry = follow_up(problem, "Retry with ten times the effort", |settings| settings.effort += 1);
    let skip = follow_up(problem, "Skip this query and go on", |settings| settings.skip_unknown = true);
    [(problem.settings.effort < MOST_EFFORT).then_some(retry), (!problem.settings.skip_unknown).then_some(skip)]
        .into_iter()
        .flatten()
        .collect()
}

pub fn after_skips(problem: &Problem, answered: usize) -> Vec<FollowUp> {
    vec![follow_up(problem, "Ask the skipped questions again", |settings| settings.forgotten_skips = answered)]
}

pub fn after_bounded_result(problem: &Problem) -> Vec<FollowUp> {
    let bound = (problem.work.bound + 2).min(limits::SIZE_BOUND);
    let raise = follow_up(problem, format!("Raise the size bound to {bound}"), |settings| settings.bound = Some(bound));
    if bound > problem.work.bound { vec![raise] } else { Vec::new() }
}

/// More operators, more hidden variables, the other quantifier, or clauses from the signature.
pub fn after_clash(problem: &Problem, vocabulary: &Vocabulary) -> Vec<FollowUp> {
    let mut follow_ups = Vec::new();
    let ops = vocabulary.ops + 1;
    if ops <= limits::OPERATORS && !problem.theory.grammar.is_empty() {
        follow_ups.push(follow_up(problem, format!("Raise K: allow {ops} operators in a clause"), |settings| {
            settings.ops = Some(ops)
        }));
    }
    let (kind, count) =
        vocabulary.hidden.as_ref().map_or((Quantifier::Exists, 0), |hidden| (hidden.kind, hidden.names.len()));
    if count < limits::HIDDEN_VARIABLES && problem.theory.has_arrays() && problem.settings.clauses.is_empty() {
        let injected = count + 1 - problem.theory.hidden.as_ref().map_or(0, |declared| declared.names.len());
        let label = format!("Raise N: use {} hidden `{}` variable(s)", count + 1, kind.keyword());
        follow_ups.push(follow_up(problem, label, |settings| settings.inject = Some((kind, injected))));
    }
    if let (None, Some((kind, count @ 1..))) = (&problem.theory.hidden, problem.theory.inject) {
        let label = format!("Use `{}` in place of `{}`", kind.dual().keyword(), kind.keyword());
        follow_ups.push(follow_up(problem, label, |settings| settings.inject = Some((kind.dual(), count))));
    }
    if !problem.needs_exhaustive() {
        follow_ups.push(follow_up(problem, "Let the guided strategy look for more clauses", |settings| {
            (settings.strategy, settings.clauses) = (Strategy::Guided, Vec::new());
        }));
    }
    follow_ups
}
