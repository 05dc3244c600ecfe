//! Whether two readings of one contract mean the same, as far as drawn behaviors show.

use logic::{Behavior, Sampler, Scale, Term, Theory, Value};

const DRAWS: usize = 300;
/// A behavior that takes more than this to judge is passed over.
const STEPS: u64 = 20_000;

/// A behavior that one allows and the other does not. Variables are matched by slot.
pub fn difference(first: &Theory, second: &Theory) -> Option<Behavior> {
    let shape = |theory: &Theory| theory.slots().iter().map(|var| var.sort.plain()).collect::<Vec<_>>();
    if shape(first) != shape(second) {
        return Some(Behavior::default());
    }
    let [ours, theirs] = [first, second].map(|theory| [theory.specification.pre(), theory.specification.post()]);
    let mut sampler = Sampler::new(first, 0);
    (0..DRAWS).map(|_| sampler.behavior(first.slots().len(), Scale::Small)).find(|behavior| {
        let truth = |formula: &Term| formula.evaluate_with(&behavior.0, &[], STEPS).ok().flatten();
        let verdict = |[pre, post]: &[Term; 2]| match truth(pre)? {
            Value::Bool(true) => truth(post).map(Some),
            _ => Some(None),
        };
        second.misfit(behavior).is_none() && verdict(&ours).zip(verdict(&theirs)).is_some_and(|(x, y)| x != y)
    })
}
