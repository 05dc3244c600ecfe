//! Which kinds of input are still untried, and inputs that are of many of them at once.

use logic::{Behavior, Value};
use paper::evidence::Evidence;
use rustc_hash::FxHashSet;

use super::decisive::{Decisive, favourite_marks};
use super::draw::Draw;
use super::kinds::{Gathered, Kind, Kinds, Need};
use crate::hypothesis::{Hypothesis, examples};
use crate::setting::Setting;

const MOST_ANSWERS: usize = 400;
/// Inputs that are changed a step at a time towards more kinds, and the steps for each.
const CLIMBERS: usize = 4;
const CLIMBING_STEPS: usize = 90;
/// So much more to read is worth one more kind.
const BULK_PER_KIND: f32 = 70.0;

pub struct Novelty<'n> {
    setting: &'n Setting,
    hypothesis: &'n Hypothesis,
    kinds: Kinds<'n>,
    marks: Vec<Value>,
    /// With `None`, and with the verdict if the function says yes or no.
    tried: FxHashSet<(Kind, Option<bool>)>,
}

impl<'n> Novelty<'n> {
    pub fn new(setting: &'n Setting, hypothesis: &'n Hypothesis, evidence: &[Evidence]) -> Novelty<'n> {
        let (kinds, marks) = (Kinds::new(setting), favourite_marks(setting, evidence));
        let mut novelty = Novelty { setting, hypothesis, kinds, marks, tried: FxHashSet::default() };
        for e in evidence.iter().take(MOST_ANSWERS).filter(|e| e.is_allowed() == Some(true)) {
            let verdict = examples::verdict(setting, e);
            let kinds = novelty.kinds_of(&e.behavior.prefix(setting.inputs), verdict);
            novelty.tried.extend(kinds.into_iter().flat_map(|kind| [(kind, None), (kind, verdict)]));
        }
        novelty
    }

    /// Characters that deserve questions of their own.
    pub fn marks(&self) -> &[Value] {
        &self.marks
    }

    fn kinds_of(&self, input: &Behavior, verdict: Option<bool>) -> Vec<Kind> {
        let mut kinds = self.kinds.of(input);
        let is_untried = |some: &Gathered| some.kinds().iter().any(|kind| !self.tried.contains(&(*kind, verdict)));
        Decisive::new(self.setting, self.hypothesis, &self.marks).add_kinds(input, &is_untried, &mut kinds);
        kinds.distinct()
    }

    /// How many of its kinds are untried: of those that must be tried, and of the others.
    pub fn of(&self, input: &Behavior, verdict: Option<bool>) -> (usize, usize) {
        self.kinds_of(input, verdict).into_iter().fold((0, 0), |(needed, welcome), kind| {
            let [is_new, is_new_here] = [None, verdict].map(|verdict| !self.tried.contains(&(kind, verdict)));
            let is_needed = is_new && kind.need >= Need::Once || is_new_here && kind.need == Need::EachVerdict;
            (needed + usize::from(is_needed), welcome + usize::from(!is_needed && is_new_here))
        })
    }

    /// The most novel of `inputs`, changed until they are more so. A drawn input is seldom of many kinds by chance.
    pub fn enriched(
        &self,
        inputs: &[Behavior],
        answers: usize,
        is_wanted: &dyn Fn(&Behavior) -> bool,
    ) -> Vec<Behavior> {
        let mut worthiest: Vec<(f32, &Behavior)> =
            inputs.iter().step_by(3).filter_map(|input| Some((self.worth(input)?, input))).collect();
        worthiest.sort_by(|x, y| y.0.total_cmp(&x.0));
        let mut draw = Draw::new(self.setting, self.setting.seed(("enriched", answers)));
        draw.characters.extend(self.marks.iter().filter_map(Value::number).cloned());
        let climbed = |(worth, start): (f32, &Behavior)| {
            let step = |best: (f32, Behavior), _| {
                let next = Some(draw.changed(&best.1)).filter(|next| is_wanted(next) && self.setting.admits(next));
                next.and_then(|next| Some((self.worth(&next)?, next))).filter(|next| next.0 > best.0).unwrap_or(best)
            };
            (0..CLIMBING_STEPS).fold((worth, start.clone()), step).1
        };
        worthiest.into_iter().take(CLIMBERS).map(climbed).collect()
    }

    /// `None` for an input that seems not to be allowed, or that needs no trying.
    fn worth(&self, input: &Behavior) -> Option<f32> {
        let (setting, hypothesis) = (self.setting, self.hypothesis);
        let verdict = || {
            let place =
                setting.flag().map(|flag| flag.slot - setting.inputs).or((!setting.is_contract()).then_some(0))?;
            Some(hypothesis.foreseen(setting, input)?[place] == Value::Bool(true))
        };
        let (needed, _) = hypothesis.allows(input).then(|| self.of(input, verdict()))?;
        (needed > 0).then(|| needed as f32 - input.bulk() as f32 / BULK_PER_KIND)
    }
}
