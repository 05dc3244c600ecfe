//! The answers that contradict a draft, and a repair that keeps the draft's other lines.

use logic::outputs::allowed_outputs;
use logic::{Behavior, Sampler, Scale, Specification, Term};
use paper::evidence::Evidence;
use session::{Ask, Audit, Verdict};

use super::remainder::remainder;
use crate::hypothesis::Hypothesis;
use crate::hypothesis::near::near_misses;
use crate::setting::{Setting, holds};

const SAMPLES: usize = 400;
/// Of a program's trials, only so many are looked at for a second output, which is slow.
const MOST_SEARCHED: usize = 100;

/// What `evidence` shows to be wrong with the draft.
pub fn contradiction(setting: &Setting, draft: &Specification, evidence: &Evidence) -> Option<String> {
    let is_allowed = evidence.is_allowed()?;
    let (behavior, input) = (&evidence.behavior, evidence.behavior.prefix(setting.inputs));
    match (is_allowed, draft.requires.iter().find(|line| !line.holds(&input))) {
        (true, Some(line)) => return Some(format!("requires {}", line.as_requirement())),
        (false, None) if setting.is_contract() => return Some("no `requires` line rules this input out".into()),
        (false, _) => return None,
        (true, None) if evidence.ask == Ask::Input => return None,
        (true, None) => {}
    }
    match (evidence.verdict, draft.ensures.iter().find(|line| !line.holds(behavior))) {
        (Verdict::Yes, Some(line)) => Some(format!("ensures {line}")),
        (Verdict::No, None) => Some("no `ensures` line rules this behavior out".into()),
        _ if evidence.only && evidence.answer < MOST_SEARCHED => {
            let is_other =
                |other: &Behavior| other != behavior && setting.theory.assumption(setting.slots.len()).holds(other);
            let solved = allowed_outputs(&setting.slots, &input, &draft.post().inlined(), 2).into_iter().find(is_other);
            let other = solved
                .or_else(|| near_misses(setting, behavior, 14).into_iter().find(|near| draft.post().holds(near)))?;
            let outputs: Vec<String> =
                setting.outputs().iter().map(|var| format!("{var} = {}", other.0[var.slot].shown(&var.sort))).collect();
            Some(format!("the draft also allows {}", outputs.join(", ")))
        }
        _ => None,
    }
}

/// The specification to show, and the findings. `polished` writes learned lines for a reader.
pub fn report(
    setting: &Setting,
    work: &smt::Work,
    hypothesis: &Hypothesis,
    evidence: &[Evidence],
    learned: [Vec<Term>; 2],
    polished: &dyn Fn([Vec<Term>; 2]) -> Specification,
) -> (Specification, Audit) {
    let draft = &setting.theory.specification;
    let contradictions: Vec<(usize, String)> =
        evidence.iter().filter_map(|e| Some((e.answer, contradiction(setting, draft, e)?))).collect();
    let is_drafted = |learned: &[Term], draft: Term| Term::and(learned.iter().cloned()) == draft;
    let mut repair = draft.clone();
    if !contradictions.is_empty() || !is_drafted(&learned[1], draft.post()) {
        let mut sampler = Sampler::new(&setting.theory, setting.seed("repair"));
        let drawn = (0..SAMPLES)
            .map(|round| sampler.behavior(setting.inputs, if round % 3 == 0 { Scale::Large } else { Scale::Small }));
        let answered =
            evidence.iter().filter(|e| e.is_allowed() == Some(true)).map(|e| e.behavior.prefix(setting.inputs));
        let inputs: Vec<Behavior> = drawn
            .chain(answered.take(SAMPLES))
            .filter(|input| setting.admits(input) && hypothesis.allows(input))
            .collect();
        let is_function = hypothesis.is_function(setting)
            && hypothesis.post(setting).is_some_and(|post| post.term.conjuncts() == learned[1]);
        let right: Vec<Behavior> =
            inputs.iter().filter(|_| is_function).flat_map(|input| hypothesis.allowed(setting, input, 1)).collect();
        let is_learned = |line: &Term, learned: &[Term]| {
            line.conjuncts()
                .iter()
                .all(|part| learned.iter().any(|learned_line| learned_line.conjuncts().contains(part)))
        };
        // A line that the new equations imply is the user's, and stays.
        let agrees = |line: &Term| {
            let is_answered = evidence
                .iter()
                .filter(|e| e.verdict == Verdict::Yes && e.ask != Ask::Input)
                .all(|e| line.holds(&e.behavior));
            is_function && is_answered && right.iter().all(|behavior| holds(line, behavior))
        };
        let requires: Vec<Term> = draft
            .requires
            .iter()
            .filter(|line| setting.requires.is_some() || is_learned(line, &learned[0]))
            .cloned()
            .collect();
        let ensures: Vec<Term> =
            draft.ensures.iter().filter(|line| is_learned(line, &learned[1]) || agrees(line)).cloned().collect();
        let is_new = |part: &Term, kept: &[Term]| !kept.iter().any(|line| line.conjuncts().contains(part));
        let new = |learned: &[Term], kept: &[Term]| {
            learned.iter().flat_map(Term::conjuncts).filter(|part| is_new(part, kept)).cloned().collect::<Vec<_>>()
        };
        let added_requires = if setting.requires.is_some() {
            Vec::new()
        } else {
            polished([new(&learned[0], &requires), Vec::new()]).requires
        };
        let added_ensures = polished([learned[0].clone(), new(&learned[1], &ensures)]).ensures;
        let added_ensures = added_ensures.iter().map(|line| remainder(setting, work, &ensures, line)).collect();
        let joined = |kept: Vec<Term>, added: Vec<Term>| {
            let is_said = |line: &Term| {
                kept.iter().any(|kept_line| {
                    kept_line == line || polished([Vec::new(), vec![kept_line.clone()]]).post() == *line
                })
            };
            let added: Vec<Term> = added.into_iter().filter(|line| !line.is(true) && !is_said(line)).collect();
            [kept, added].concat()
        };
        repair = Specification { requires: joined(requires, added_requires), ensures: joined(ensures, added_ensures) };
    }
    let (old, new) = (draft.lines(), repair.lines());
    let [old, new] = [&old, &new].map(|lines| lines.iter().map(String::as_str).collect::<Vec<_>>());
    let diff = similar::TextDiff::from_slices(&old, &new)
        .iter_all_changes()
        .map(|change| format!("{}{}", change.tag(), change.value()))
        .collect();
    (repair, Audit { contradictions, diff })
}
