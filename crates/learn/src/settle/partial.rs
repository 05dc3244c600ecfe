//! A partial contract: short lines that every right behavior seems to meet.

use logic::{Behavior, Form, Op, Relation, Sort, Term, Value};
use paper::evidence::Evidence;

use crate::hypothesis::{Hypothesis, examples};
use crate::search::costs::Cost;
use crate::search::{Example, Search};
use crate::setting::{Setting, holds};

/// Among costlier lines, too many hold of a few dozen answers by chance.
const MOST_COST: Cost = 9;
/// Two things are seldom equal by chance, so a line that says only that may cost more.
const MOST_COST_OF_EQUALITY: Cost = 15;

/// The precondition's lines and the postcondition's.
pub fn contract(setting: &Setting, hypothesis: &Hypothesis, evidence: &[Evidence]) -> [Vec<Term>; 2] {
    let lines = |slots: usize, examples: &[Example], first: usize| {
        let right: Vec<&Behavior> =
            examples.iter().filter(|example| example.value == Value::Bool(true)).map(|example| &example.row).collect();
        let is_trusted = |line: &Term, cost: Cost| {
            let is_equality = !line
                .negation_normal(true)
                .any(&|part| matches!(part.op(), Some(Op::Compare(relation)) if relation.is_order()));
            let most_cost = if is_equality {
                MOST_COST_OF_EQUALITY.min(right.len() as Cost)
            } else {
                MOST_COST.min(3 + right.len() as Cost / 2)
            };
            cost <= most_cost && !line.within(first) && is_plain(line) && right.iter().all(|row| holds(line, row))
        };
        let mut in_turn: Vec<(usize, &Example)> =
            examples.chunk_by(|x, y| x.answer == y.answer).flat_map(|of_answer| of_answer.iter().enumerate()).collect();
        in_turn.sort_by_key(|(rank, _)| *rank);
        let search = Search {
            slots: &setting.slots[..slots],
            sort: &Sort::Bool,
            hints: &setting.hints,
            probes: &[],
            is_precondition: false,
        };
        search.necessary(
            &in_turn.into_iter().map(|(_, example)| example).collect::<Vec<_>>(),
            MOST_COST_OF_EQUALITY,
            is_trusted,
        )
    };
    let requires = match (hypothesis.pre(), &hypothesis.pre) {
        (Some(pre), _) if pre.cost <= 8 + hypothesis.pre_foresight.answers as Cost => pre.term.conjuncts().to_vec(),
        (_, pre) => pre.iter().flat_map(|pre| lines(setting.inputs, &pre.examples, 0)).collect(),
    };
    let judged: Vec<Example> = evidence.iter().flat_map(|e| examples::of_behavior(setting, e, true)).collect();
    let mut ensures = lines(setting.slots.len(), &judged, if setting.is_contract() { setting.inputs } else { 0 });
    if let Some((flag, ranking)) =
        setting.flag().and_then(|flag| Some((flag, hypothesis.outputs.get(flag.slot - setting.inputs)?)))
    {
        ensures.extend(
            lines(flag.slot, &ranking.examples, 0)
                .into_iter()
                .filter(|line| !line.applies(Op::Cell) || line.binder().is_some())
                .take(2)
                .map(|needed| flag.term().implies(needed)),
        );
    }
    // An output that has only ever said "nothing" was not seen at work, so what held of it is chance.
    if let Some((unseen, _)) = super::only_output(setting, hypothesis) {
        ensures.retain(|line| line.vars().iter().all(|var| var.slot != unseen.slot));
    }
    let stands_alone =
        |line: &Term| !ensures.iter().any(|known| known.applies(Op::Size) && known.vars() == line.vars());
    let cases: Vec<Term> = empty_cases(setting, evidence).into_iter().filter(stands_alone).collect();
    ensures.extend(cases);
    let is_right = |example: &&Example| example.value == Value::Bool(true);
    let stands = |line: &&Term| judged.iter().filter(is_right).all(|example| holds(line, &example.row));
    let drafted: Vec<Term> = setting.draft().iter().flat_map(|draft| &draft.ensures).filter(stands).cloned().collect();
    ensures.retain(|line| !drafted.contains(line));
    [requires, [drafted, ensures].concat()]
}

/// What each output is when a collection is empty, where the answers agree on that.
fn empty_cases(setting: &Setting, evidence: &[Evidence]) -> Vec<Term> {
    let right: Vec<(Behavior, bool)> = evidence.iter().filter_map(|e| examples::right_behavior(setting, e)).collect();
    let mut lines = Vec::new();
    for input in setting.slots[..setting.inputs].iter().filter(|var| var.sort.is_collection()) {
        let is_empty = |(behavior, _): &&(Behavior, bool)| behavior.0[input.slot].cells().is_empty();
        let on_empty: Vec<&(Behavior, bool)> = right.iter().filter(is_empty).collect();
        // With other inputs beside it, one answer does not speak for all.
        if on_empty.len() < setting.inputs.min(2) || on_empty.iter().any(|(_, is_only)| !is_only) {
            continue;
        }
        for output in setting.outputs().iter().filter(|output| output.name != input.name) {
            let Some(value) = on_empty.first().map(|(behavior, _)| &behavior.0[output.slot]) else { continue };
            if on_empty.iter().all(|(behavior, _)| behavior.0[output.slot] == *value) {
                let is_so = output.term().equals(Term::literal(value.clone(), &output.sort.plain()));
                lines.push(input.term().size().equals(Term::int(0)).implies(is_so));
            }
        }
    }
    lines
}

/// A size, a bound, an order or a membership. That two things differ, or stay below some large number, is mostly chance.
fn is_plain(line: &Term) -> bool {
    let is_chance = |part: &Term| match part.form() {
        Form::Apply(
            Op::Compare(Relation::Ne) | Op::Not | Op::Mod | Op::Mul | Op::Div | Op::Neg | Op::Abs | Op::Sum,
            _,
        )
        | Form::Call(..) => true,
        Form::Apply(Op::Reverse | Op::Take | Op::Drop | Op::Product, _) => true,
        Form::Apply(Op::Count, [_, one]) => one.value().is_some(),
        Form::Apply(Op::Size, [of]) => of.op() == Some(Op::ToSet),
        Form::Quantified(q) => q.kind == logic::Quantifier::Exists && q.body.op() != Some(Op::Compare(Relation::Eq)),
        // That one text's characters come after another's means nothing. That they rise within one does.
        Form::Apply(Op::Compare(relation), [x, y]) if relation.is_order() && *x.sort() == Sort::Char => {
            x.vars() != y.vars()
        }
        Form::Char(_) => line.any(&|part| matches!(part.op(), Some(Op::Compare(relation)) if relation.is_order())),
        _ => part.value().and_then(Value::small).is_some_and(|n| n.abs() > 1),
    };
    !line.negation_normal(true).any(&is_chance)
}
