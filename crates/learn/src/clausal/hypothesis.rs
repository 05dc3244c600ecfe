//! The best specification for the answers so far.

use logic::outputs::allowed_outputs;
use logic::{Behavior, Form, Op, Term, Value, Var};
use paper::Problem;
use paper::evidence::{Evidence, Label, Mark};
use session::{Ask, Verdict};

use super::learn::{Concept, Example, Lesson, Side};
use super::probes::{Domain, near_misses};
use super::store::{Clause, ClauseStore, Id};

/// Behaviors that stand for all those which a partial assignment covers.
const REASON_EXAMPLES: usize = 10;
/// Only the latest answers are searched for more examples in each round; the final checks cover all.
const MINED_ANSWERS: usize = 48;

pub struct Hypothesis {
    /// A predicate has none. Where `requires` is given, this accepts everything, and tracks which inputs were tried.
    pub pre: Option<Concept>,
    /// For each `bool` output that the postcondition defines outright, when it is true.
    pub flags: Vec<Concept>,
    pub post: Concept,
    /// The user marks outputs as the only right ones, so one output decides everything about its input.
    pub is_functional: bool,
}

impl Hypothesis {
    pub fn learn(store: &mut ClauseStore, domain: &Domain, evidence: &[Evidence]) -> Hypothesis {
        let problem = &*domain.problem;
        let labels: Vec<(Label, bool)> =
            evidence.iter().rev().filter_map(|e| Some((e.about_behavior(problem)?, e.only))).collect();
        let labels: Vec<(Label, bool)> =
            labels.into_iter().filter(|(label, _)| side(label).is_some() && domain.admits(&label.behavior)).collect();
        let given = || evidence.iter().filter(|e| e.verdict == Verdict::Yes && e.ask == Ask::Output);
        let is_functional = !problem.settings.yes_no_only && 2 * given().filter(|e| e.only).count() >= given().count();

        let pre = problem.is_contract().then(|| {
            let about_inputs = evidence.iter().rev().filter_map(|e| e.about_input(problem.inputs));
            let counts = |label: &Label| {
                domain.admits(&label.behavior) && (label.mark == Mark::Yes || domain.requires.is_none())
            };
            classifier(store, domain, problem.inputs, &about_inputs.filter(counts).collect::<Vec<_>>())
        });
        if pre.is_none() {
            let labels: Vec<Label> = labels.into_iter().map(|(label, _)| label).collect();
            let post = classifier(store, domain, problem.slots.len(), &labels);
            return Hypothesis { pre, flags: Vec::new(), post, is_functional: false };
        }

        let (mut flags, mut extra) = (Vec::new(), Vec::new());
        for flag in problem.slots[problem.inputs..].iter().filter(|var| var.sort.is_bool()) {
            let concept = classifier(store, domain, problem.inputs, &flag_labels(problem, &labels, flag.slot));
            let formula = store.arena.written(&concept.expr);
            let definition = store.definition(flag, formula, concept.best.length.min(20.0) / 4.0);
            extra.push(definition);
            flags.push((definition.node, concept));
        }
        let post = postcondition(store, domain, &labels, extra);
        let is_used = |node: &Id| post.best.lines.iter().flatten().any(|item| item.literal.node == *node);
        let flags = flags
            .into_iter()
            .filter(|(node, concept)| is_used(node) || concept.best.length == 0.0)
            .map(|(_, concept)| concept)
            .collect();
        Hypothesis { pre, flags, post, is_functional }
    }

    pub fn pre_expr(&self) -> Term {
        self.pre.as_ref().map_or(Term::bool(true), |pre| pre.expr.clone())
    }

    pub fn concepts(&self) -> impl Iterator<Item = &Concept> {
        self.pre.iter().chain(&self.flags).chain([&self.post])
    }

    /// A flag, or the whole formula, that has had only one verdict so far.
    pub fn one_sided(&self) -> Option<&Concept> {
        [&self.post]
            .into_iter()
            .chain(&self.flags)
            .find(|concept| !concept.has_seen(Side::Yes) || !concept.has_seen(Side::No))
    }

    /// Whether it never reads one of the inputs.
    pub fn is_too_simple(&self, problem: &Problem) -> bool {
        let reads = |var: &Var, e: &Term| {
            e.var() == Some(var) && !var.sort.is_array()
                || matches!(e.form(), Form::Apply(Op::Sum | Op::Perm, _) | Form::Call(..))
                    && e.children().contains(&&var.term())
                || matches!(e.form(), Form::Apply(Op::Cell, [read, _]) | Form::Apply(Op::Count, [read, _]) if read.var() == Some(var))
        };
        let is_read = |var: &Var| self.concepts().any(|concept| concept.expr.any(&|e| reads(var, e)));
        // An `inout` variable may well be overwritten unread.
        let mut inputs = problem.slots[..problem.inputs].iter().filter(|var| !var.old);
        !inputs.all(is_read)
    }

    /// In bits.
    pub fn length(&self) -> f32 {
        self.concepts().map(|concept| concept.best.length).sum()
    }
}

fn side(label: &Label) -> Option<Side> {
    match label.mark {
        Mark::Yes => Some(Side::Yes),
        Mark::No => Some(Side::No),
        Mark::Free | Mark::Skip => None,
    }
}

/// The answered behaviors, then some of those that their reasons cover.
fn examples<'a>(domain: &Domain, labels: impl Iterator<Item = &'a Label> + Clone) -> Vec<Example> {
    let example = |label: &Label, behavior| Some(Example { behavior, side: side(label)?, answer: label.answer });
    let answered = labels.clone().filter_map(|label| example(label, label.behavior.clone()));
    let covered = labels.take(MINED_ANSWERS).flat_map(|label| {
        domain.covered(label, &[]).take(REASON_EXAMPLES).filter_map(move |behavior| example(label, behavior))
    });
    answered.chain(covered).collect()
}

/// Behaviors that a reason covers and that `formula` judges otherwise.
fn against_reasons<'a>(
    domain: &Domain,
    labels: impl Iterator<Item = &'a Label> + Clone,
    formula: &Term,
) -> Vec<Example> {
    let answered: Vec<&Behavior> = labels.clone().take(MINED_ANSWERS).map(|label| &label.behavior).collect();
    let mut wrong = Vec::new();
    for (label, side) in labels.take(MINED_ANSWERS).filter_map(|label| Some((label, side(label)?))) {
        let misjudged =
            domain.covered(label, &answered).filter(|behavior| formula.holds(behavior) != (side == Side::Yes));
        wrong.extend(misjudged.take(3).map(|behavior| Example { behavior, side, answer: label.answer }));
    }
    wrong
}

fn classifier(store: &mut ClauseStore, domain: &Domain, slots: usize, labels: &[Label]) -> Concept {
    let mine = |formula: &Term| against_reasons(domain, labels.iter(), formula);

    Concept::learn(
        store,
        &Lesson {
            slots,
            examples: examples(domain, labels.iter()),
            extra: Vec::new(),
            gives_outputs: false,
            mine: &mine,
        },
    )
}

/// The inputs on which a flag must be true, and those on which it must be false.
fn flag_labels(problem: &Problem, labels: &[(Label, bool)], slot: usize) -> Vec<Label> {
    let is_sole_output = problem.slots.len() == problem.inputs + 1;
    let about_flag = |(label, _): &(Label, bool)| {
        let is_true = (label.behavior.0[slot] == Value::Bool(true)) == (label.mark == Mark::Yes);
        let mark = if is_true { Mark::Yes } else { Mark::No };
        (label.mark == Mark::Yes || is_sole_output).then(|| Label {
            mark,
            behavior: label.behavior.prefix(problem.inputs),
            reason: None,
            answer: label.answer,
        })
    };
    labels.iter().filter_map(about_flag).collect()
}

/// A right output makes its neighbours wrong if it is the only one, and presumably wrong if that was not said.
fn postcondition(store: &mut ClauseStore, domain: &Domain, labels: &[(Label, bool)], extra: Vec<Clause>) -> Concept {
    let problem = &*domain.problem;
    let plain = || labels.iter().map(|(label, _)| label);
    let right: Vec<&(Label, bool)> =
        labels.iter().filter(|(label, _)| label.mark == Mark::Yes).take(MINED_ANSWERS).collect();
    let others = |(label, only): &(Label, bool), behaviors: Vec<Behavior>| -> Vec<Example> {
        let is_open = |behavior: &Behavior| {
            *behavior != label.behavior
                && domain.admits(behavior)
                && (*only || right.iter().all(|(known, _)| known.behavior != *behavior))
        };
        let side = if *only { Side::No } else { Side::Presumed };
        behaviors.into_iter().filter(is_open).map(|behavior| Example { behavior, side, answer: label.answer }).collect()
    };
    let mut examples = examples(domain, plain());
    examples.extend(right.iter().flat_map(|known| others(known, near_misses(problem, &known.0.behavior))));
    let mine = |formula: &Term| {
        let inlined = formula.inlined();
        let allowed =
            |behavior: &Behavior| allowed_outputs(&problem.slots, &behavior.prefix(problem.inputs), &inlined, 4);
        let mut wrong = against_reasons(domain, plain(), formula);
        wrong.extend(right.iter().flat_map(|known| others(known, allowed(&known.0.behavior))));
        wrong
    };
    Concept::learn(store, &Lesson { slots: problem.slots.len(), examples, extra, gives_outputs: true, mine: &mine })
}
