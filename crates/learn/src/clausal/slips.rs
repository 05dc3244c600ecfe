//! Noticing an answer that was likely a mistake: the formula is far shorter without it.

use logic::outputs::with_blank_outputs;
use paper::Problem;
use paper::evidence::Evidence;
use session::{Ask, Question};

use super::hypothesis::Hypothesis;
use super::learn::{Concept, Side};

/// Bits that dropping one answer must save for it to be asked again, early on and just before settling.
const GLARING: f32 = 22.0;
const SUSPICIOUS: f32 = 9.0;
/// In a contract, one slip on an edge such as the empty array adds a special case of only a few bits.
const SUSPICIOUS_IN_A_CONTRACT: f32 = 4.0;
/// Only the latest answers are tried, so that the wait does not grow.
const MOST_TRIED: usize = 100;

pub fn question(problem: &Problem, hypothesis: &Hypothesis, evidence: &[Evidence], is_final: bool) -> Option<Question> {
    let unconfirmed: Vec<usize> =
        evidence.iter().rev().filter(|e| !e.is_repeated).take(MOST_TRIED).map(|e| e.answer).collect();
    let excess = |concept: &Concept| {
        let least = match (is_final, problem.is_contract()) {
            (true, true) => SUSPICIOUS_IN_A_CONTRACT,
            (true, false) => SUSPICIOUS,
            (false, _) => GLARING,
        };
        let right = concept.examples.iter().filter(|example| example.side == Side::Yes).count();
        let is_worth_trying = concept.best.cost > least && (is_final || right >= 5) || concept.misfit.is_some();
        let savings = if is_worth_trying { concept.savings(&unconfirmed) } else { Vec::new() };
        savings.into_iter().map(move |(answer, saving)| (answer, saving - least))
    };
    let (answer, _) = hypothesis
        .concepts()
        .flat_map(excess)
        .filter(|(_, excess)| *excess >= 0.0)
        .max_by(|x, y| x.1.total_cmp(&y.1))?;
    let suspect = evidence.iter().find(|e| e.answer == answer)?;
    let behavior = if suspect.ask == Ask::Output {
        with_blank_outputs(&problem.slots, suspect.behavior.clone())
    } else {
        suspect.behavior.clone()
    };
    let note = format!("Once more, to be sure: the formula would be much shorter without answer {}.", answer + 1);
    Some(Question { ask: suspect.ask, behavior, wanted: Vec::new(), note: Some(note) })
}
