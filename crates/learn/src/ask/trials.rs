//! Many quick questions for a program, whose answers cost little.

use logic::Behavior;
use logic::outputs::with_blank_outputs;
use paper::evidence::Evidence;
use session::{Ask, Question};

use super::asked::Asked;
use super::pool::Pool;
use crate::hypothesis::Hypothesis;
use crate::setting::Setting;

const BATCH: usize = 250;

/// Up to `wanted` questions on new inputs, drawn as for any question. `is_light` keeps to inputs that get an answer.
pub fn batch(
    setting: &Setting,
    hypothesis: &Hypothesis,
    evidence: &[Evidence],
    asked: &Asked,
    wanted: usize,
    is_light: &dyn Fn(&Behavior) -> bool,
) -> Vec<Question> {
    let is_wanted = |input: &Behavior| asked.is_new_input(input) && is_light(input);
    let seed = setting.seed(("trials", evidence.len()));
    let mut inputs = Pool::new(setting, hypothesis, BATCH / 2, seed, &is_wanted).filled(evidence);
    fastrand::Rng::with_seed(seed).shuffle(&mut inputs);
    let question = |input: Behavior| {
        let guess = hypothesis.allowed(setting, &input, 1).pop().filter(|_| setting.is_contract());
        let (ask, behavior) = match guess {
            _ if !setting.is_contract() => (Ask::Verdict, input),
            _ if !hypothesis.allows(&input) => (Ask::Input, input),
            Some(guess) => (if asked.takes_outputs { Ask::Output } else { Ask::Verdict }, guess),
            None => (Ask::Output, with_blank_outputs(&setting.slots, Some(input).filter(|_| asked.takes_outputs)?)),
        };
        Some(Question::new(ask, behavior))
    };
    inputs.into_iter().filter_map(question).take(wanted.min(BATCH)).collect()
}
