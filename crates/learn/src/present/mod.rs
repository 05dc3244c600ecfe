//! From the learned formulas to lines that read as an expert would write them.

pub mod audit;
mod binders;
mod comparisons;
mod idioms;
mod positions;
mod remainder;

use logic::rewrite::{idiomatic, tidy_lines};
use logic::{Behavior, Facts, Form, Op, Sampler, Scale, Specification, Term};
use paper::evidence::Evidence;

use crate::ask::scoring::{About, Dissent};
use crate::hypothesis::Hypothesis;
use crate::hypothesis::near::near_misses;
use crate::setting::{Outcome, Setting, holds, outcome};

/// Random behaviors on which a rewritten formula must agree with the learned one.
const SAMPLES: usize = 24;

type Rewriting<'r> = &'r dyn Fn(&[Term]) -> Vec<Term>;

/// `pre` and `post` are lines as they were learned.
pub fn specification(
    setting: &Setting,
    hypothesis: &Hypothesis,
    evidence: &[Evidence],
    [pre, post]: [Vec<Term>; 2],
) -> Specification {
    let assumed = Facts::of(&setting.theory.assumption(setting.slots.len()));
    let samples = samples(setting, hypothesis, evidence);
    let requires = setting.requires.clone().unwrap_or_else(|| {
        let inputs: Vec<Behavior> = samples.iter().map(|sample| sample.prefix(setting.inputs)).collect();
        if setting.is_contract() { polished(setting, &pre, &assumed, &inputs) } else { Vec::new() }
    });
    let pre = Term::and(requires.iter().cloned());
    let allowed: Vec<Behavior> = samples.into_iter().filter(|sample| holds(&pre, sample)).collect();
    Specification { ensures: polished(setting, &post, &assumed.with(&pre, true), &allowed), requires }
}

/// Right behaviors, near misses of them and random ones.
fn samples(setting: &Setting, hypothesis: &Hypothesis, evidence: &[Evidence]) -> Vec<Behavior> {
    let mut sampler = Sampler::new(&setting.theory, setting.seed("samples"));
    let answered =
        evidence.iter().take(SAMPLES).filter(|e| e.behavior.0.len() == setting.slots.len()).map(|e| e.behavior.clone());
    let mut all: Vec<Behavior> =
        answered.chain((0..SAMPLES).map(|_| sampler.behavior(setting.slots.len(), Scale::Small))).collect();
    let computed: Vec<Behavior> =
        all.iter().map(|sample| hypothesis.computed(setting, &sample.prefix(setting.inputs))).collect();
    for right in computed.into_iter().filter(|right| setting.is_contract() && right.0.len() == setting.slots.len()) {
        all.extend(near_misses(setting, &right, 3));
        all.push(right);
    }
    all.retain(|sample| setting.admits(sample));
    all
}

/// Each rewriting keeps the meaning. One that fails to on `samples` is passed over all the same, as a wrong result is far worse
/// than a plain one.
fn polished(setting: &Setting, lines: &[Term], facts: &Facts, samples: &[Behavior]) -> Vec<Term> {
    let learned = Term::and(lines.iter().cloned());
    let each = |lines: &[Term], change: &dyn Fn(&Term) -> Term| lines.iter().map(change).collect::<Vec<_>>();
    let steps: [Rewriting; 7] = [
        &|lines| {
            each(lines, &|line| {
                line.rewritten(&mut idioms::in_either_case)
                    .rewritten(&mut idioms::spelled_out)
                    .rewritten(&mut idioms::plainer)
            })
        },
        &|lines| in_reading_order(setting, Term::and(each(lines, &positions::as_lines)).conjuncts()),
        &|lines| each(lines, &|line| binders::narrowed(line, facts).rewritten(&mut idiomatic)),
        &|lines| tidied(lines, facts),
        &|lines| tidied(&each(lines, &|line| line.rewritten(&mut idioms::plainer).rewritten(&mut idiomatic)), facts),
        &|lines| {
            each(lines, &|line| {
                binders::over_members(&binders::narrowed(&line.rewritten(&mut idioms::plainer), facts), &setting.theory)
            })
        },
        // Cells that a binder names are always defined, which lets more idioms apply.
        &|lines| each(lines, &|line| line.rewritten(&mut idioms::plainer)),
    ];
    let means_the_same = |lines: &Vec<Term>| {
        let whole = Term::and(lines.iter().cloned());
        samples.iter().all(|sample| {
            [&whole, &learned]
                .map(|formula| outcome(formula, sample))
                .windows(2)
                .all(|two| two[0] == two[1] || two.contains(&Outcome::TooSlow))
        })
    };
    steps
        .iter()
        .fold(learned.conjuncts().to_vec(), |lines, step| Some(step(&lines)).filter(means_the_same).unwrap_or(lines))
}

/// An equation that gives a variable its value stays as it is. Its guards would only say that the value exists.
fn tidied(lines: &[Term], facts: &Facts) -> Vec<Term> {
    let is_definition = |line: &Term| {
        let line = line
            .operands(Op::Implies)
            .filter(|parts| parts[1].any(&|part| part.binder().is_some()))
            .map_or(line, |parts| &parts[1]);
        line.operands(Op::Compare(logic::Relation::Eq))
            .is_some_and(|sides| sides[0].var().is_some() && sides[1].value().is_none())
    };
    let (definitions, others): (Vec<Term>, Vec<Term>) = lines.iter().cloned().partition(is_definition);
    let inside = |equation: &Term| equation.map_children(&mut |side| with_tidy_conditions(side, facts));
    let guarded = definitions.iter().map(|line| match line.operands(Op::Implies) {
        Some([condition, equation]) => with_tidy_conditions(condition, facts).implies(inside(equation)),
        _ => inside(line),
    });
    let others = tidy_lines(&others, facts).into_iter().filter(|line| !line.is(true) || definitions.is_empty());
    let mut all: Vec<Term> = others.chain(guarded).collect();
    all.sort_by_key(|line| line.vars().last().map(|var| var.slot).filter(|_| !definitions.is_empty()));
    all
}

fn with_tidy_conditions(term: &Term, facts: &Facts) -> Term {
    match term.binder() {
        _ if term.sort().is_bool() => logic::rewrite::tidy(term, facts),
        Some(binder) => Term::bind(binder.map_scope(&mut |part| {
            with_tidy_conditions(part, &facts.inside(&logic::Binder { filter: None, ..binder.clone() }))
        })),
        None => term.map_children(&mut |part| with_tidy_conditions(part, facts)),
    }
}

/// Plain comparisons first, where they guard the reads that follow; then by output.
fn in_reading_order(setting: &Setting, lines: &[Term]) -> Vec<Term> {
    let mut lines = lines.to_vec();
    lines.sort_by_cached_key(|line| {
        let output = line.vars().into_iter().map(|var| var.slot).filter(|slot| *slot >= setting.inputs).max();
        (
            output,
            line.any(&|part| {
                part.binder().is_some() || matches!(part.form(), Form::Apply(Op::Cell | Op::Perm, _) | Form::Call(..))
            }),
            line.vars().last().map(|var| var.slot).filter(|_| output.is_none()),
        )
    });
    lines
}

/// The rival as far as it differs from the best.
pub fn rival(setting: &Setting, dissent: &Dissent) -> String {
    let (shared, new): (Vec<Term>, Vec<Term>) =
        dissent.rival.conjuncts().iter().cloned().partition(|line| dissent.best.conjuncts().contains(line));
    let old: Vec<Term> = dissent.best.conjuncts().iter().filter(|line| !shared.contains(line)).cloned().collect();
    let shown = |lines: &[Term]| {
        let term = match dissent.about {
            About::Output(slot) => setting.slots[slot].term().equals(
                lines.first().filter(|_| lines.len() == 1).cloned().unwrap_or_else(|| Term::and(lines.iter().cloned())),
            ),
            _ => Term::and(lines.iter().cloned()),
        };
        let term = binders::over_members(
            &term.rewritten(&mut idioms::spelled_out).rewritten(&mut idioms::plainer).rewritten(&mut idiomatic),
            &setting.theory,
        );
        if dissent.about == About::Input { format!("requires {}", term.as_requirement()) } else { term.to_string() }
    };
    match (shared.is_empty() || matches!(dissent.about, About::Output(_)), new.is_empty(), old.is_empty()) {
        (true, ..) => shown(std::slice::from_ref(&dissent.rival)),
        (_, true, _) => format!("the same, without {}", shown(&old)),
        (_, _, true) => format!("the same, and {}", shown(&new)),
        _ => format!("{} (it drops: {})", shown(&new), shown(&old)),
    }
}
