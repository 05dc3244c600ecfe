//! Noticing an answer that was likely a mistake: the formula is far shorter without it.

use logic::outputs::with_blank_outputs;
use paper::evidence::Evidence;
use session::{Ask, Question, Verdict};

use crate::hypothesis::{Hypothesis, Ranking, SLIP};
use crate::setting::Setting;

/// A rule must have held of so many later answers before its one exception is doubted.
const LATER: usize = 3;

/// Just before finishing, a smaller saving is enough.
pub fn question(setting: &Setting, hypothesis: &Hypothesis, evidence: &[Evidence], is_final: bool) -> Option<Question> {
    if evidence.iter().filter(|e| e.is_repeated).count() > 1 + evidence.len() / 12 {
        return None;
    }
    let suspect = |ranking: &Ranking| {
        let (shorter, best_cost) = (ranking.best_but_one()?, ranking.best().map_or(u32::MAX, |best| best.cost));
        let suspect = evidence.iter().find(|e| Some(e.answer) == shorter.misfit).filter(|e| !e.is_repeated)?;
        let later = ranking.examples.iter().filter(|example| example.answer > suspect.answer).count();
        // A wrong yes or no is one key away, and an edge case explains it cheaply.
        let is_verdict = setting.is_binary() && !hypothesis.pre.as_ref().is_some_and(|pre| std::ptr::eq(pre, ranking));
        let least = if is_final { SLIP * if is_verdict { 1 } else { 2 } / 3 } else { SLIP };
        let is_due =
            is_final || later >= LATER && ranking.examples.len() >= if shorter.term.sort().is_bool() { 12 } else { 6 };
        let is_draft = ranking.favourite.as_ref() == Some(&shorter.term);
        (is_due && shorter.cost + least <= best_cost && shorter.cost < 30 && (is_final || !is_draft)).then_some(suspect)
    };
    let mut rankings = hypothesis.pre.iter().chain(
        hypothesis.outputs.iter().filter(|_| hypothesis.is_function(setting) || hypothesis.post(setting).is_none()),
    );
    let suspect = rankings
        .find_map(suspect)
        .or_else(|| hypothesis.relation.as_ref().filter(|_| !hypothesis.is_function(setting)).and_then(suspect))?;
    let ask = match suspect.ask {
        Ask::Example if setting.is_contract() && suspect.verdict == Verdict::Yes => Ask::Output,
        Ask::Example => Ask::Verdict,
        ask => ask,
    };
    let behavior = if ask == Ask::Output {
        with_blank_outputs(&setting.slots, suspect.behavior.clone())
    } else {
        suspect.behavior.clone()
    };
    let note =
        format!("Once more, to be sure: the formula would be much shorter without answer {}.", suspect.answer + 1);
    Some(Question::new(ask, behavior).noting(note))
}
