//! Postconditions that are no function of the inputs: predicates, free choices, and a draft with its repairs.

use logic::outputs::allowed_outputs_in;
use logic::{Behavior, Name, Op, Quantifier, Sampler, Scale, Sort, Specification, Term, Value};
use paper::evidence::Evidence;
use session::Verdict;

use super::{DRAFT, EAGER, Hypothesis, OUTPUT_STEPS, PROBES, Ranking, examples, update};
use crate::search::costs::{self, Cost};
use crate::search::variants::relaxations;
use crate::search::{Effort, Example, Guess, Search};
use crate::setting::{Setting, holds};

/// A function that costs more may be a short relation, as a root is.
const LONG: Cost = 22;
/// For each line of a draft that a repair drops.
const DROPPED_LINE: Cost = 2;

impl Hypothesis {
    /// Returns whether the best formula foresaw the last of `evidence`.
    pub(super) fn update_relation(
        &mut self,
        setting: &Setting,
        evidence: &[Evidence],
        is_eager: bool,
        may_search: bool,
    ) -> bool {
        let Some(latest) = evidence.last() else { return true };
        let mut sampler = Sampler::new(&setting.theory, setting.seed(("relation", evidence.len())));
        let probes: Vec<Behavior> = (0..PROBES).map(|_| sampler.behavior(setting.slots.len(), Scale::Small)).collect();
        let search = Search {
            slots: &setting.slots,
            sort: &Sort::Bool,
            hints: &setting.hints,
            probes: &probes,
            is_precondition: false,
        };
        if !setting.is_contract() {
            let new = examples::of_behavior(setting, latest, false);
            return self
                .relation
                .as_mut()
                .is_none_or(|relation| update(relation, new, search, is_eager, may_search, None));
        }
        let (function, is_free) =
            (self.function(setting), evidence.iter().take(EAGER).any(|e| leaves_choice(setting, e)));
        let is_long = function.as_ref().is_none_or(|function| function.cost > LONG)
            && !self.outputs.iter().all(Ranking::is_convincing);
        let is_needed = is_free
            || is_long
                && evidence.len() >= 7
                && !setting.theory.has_arrays()
                && setting.outputs().iter().all(|var| var.sort.is_number());
        let seen = if self.relation.is_some() { evidence.len() - 1 } else { 0 };
        if self.relation.is_none() && !is_needed {
            return true;
        }
        let relation = self.relation.get_or_insert_default();
        let old = relation.best().cloned();
        let new: Vec<Example> =
            evidence[seen..].iter().flat_map(|e| examples::of_behavior(setting, e, evidence.len() <= EAGER)).collect();
        if new.is_empty() {
            return true;
        }
        let mut is_foreseen = relation.learn(new);
        is_foreseen &=
            old.as_ref().is_none_or(|old| !relation.rule_out(setting, &old.term, std::slice::from_ref(latest)));
        if !may_search || is_foreseen && !is_eager {
            return is_foreseen;
        }
        let suggested = self.suggestions(setting, is_free, function);
        let by_members = if is_free && is_long { self.by_members(setting) } else { Vec::new() };
        let relation = self.relation.get_or_insert_default();
        let equations: Vec<Term> = suggested.first().map(|function| function.term.clone()).into_iter().collect();
        relation.consider(suggested.into_iter().chain(by_members));
        let is_drafted = relation.is_drafted();
        let has_wrong = evidence.iter().any(|e| e.verdict == Verdict::No) && !setting.is_binary();
        let is_function_enough =
            !is_free && is_foreseen && relation.best().is_some_and(|best| equations.contains(&best.term));
        let is_wanted = !is_drafted
            && !is_function_enough
            && (relation.best().is_none_or(|best| best.cost > LONG) || is_free && (has_wrong || evidence.len() > 3));
        for round in 0..3 {
            if is_wanted && if is_foreseen { round == 0 && evidence.len().is_multiple_of(3) } else { round < 2 } {
                relation.repair(setting, search);
                relation.search(search, Effort::QUICK);
            }
            if !relation.best().is_some_and(|best| equations.contains(&best.term))
                || round == 0 && setting.drafts().next().is_some()
            {
                relation.vary(
                    search,
                    old.as_ref().filter(|old| !is_foreseen && round == 0 && !equations.contains(&old.term)),
                );
            }
            let mut has_changed = false;
            for _ in 0..8 {
                let Some(best) = relation.best().map(|best| best.term.clone()).filter(|best| !equations.contains(best))
                else {
                    break;
                };
                if !relation.rule_out(setting, &best, evidence) {
                    break;
                }
                has_changed = true;
            }
            if !has_changed {
                break;
            }
        }
        is_foreseen
    }

    /// Whether a function foresees the user's own outputs, and the best formula is built on the same cases.
    pub fn is_loosening(&self, setting: &Setting) -> bool {
        let Some(relation) = self.relation.as_ref().and_then(Ranking::best) else { return false };
        let is_built_on = |ranking: &Ranking| {
            let cases = ranking.best().and_then(|best| best.term.operands(Op::If));
            ranking.foreseen >= 2 && cases.is_some_and(|cases| relation.term.any(&|part| *part == cases[0]))
        };
        self.outputs.iter().all(is_built_on) && self.function(setting).is_some_and(|own| own.term != relation.term)
    }

    /// The function first, and where the user may have a choice, the ways to loosen it.
    fn suggestions(&self, setting: &Setting, is_free: bool, function: Option<Guess>) -> Vec<Guess> {
        let Some(function) = function else { return self.loosened_anyway(setting) };
        let mut all = vec![function.clone()];
        for (at, (var, ranking)) in setting.outputs().iter().zip(&self.outputs).enumerate().filter(|_| is_free) {
            let equations = function.term.conjuncts();
            let Some(best) = ranking.best().filter(|_| equations.len() == self.outputs.len()) else { continue };
            for rival in ranking.fitting().take(3) {
                let loosened = |(line, extra): (Term, Cost)| Guess {
                    term: Term::and([&equations[..at], &[line], &equations[at + 1..]].concat()),
                    cost: function.cost - best.cost + rival.cost + extra + 1,
                };
                // An earlier flag often says whether this output means anything.
                let flag = setting.flag().filter(|flag| flag.slot < var.slot).map(logic::Var::term);
                let found = rival.term.operands(Op::If).map_or(&rival.term, |parts| &parts[1]);
                let if_flagged = flag.map(|flag| (flag.implies(var.term().equals(found)), 0));
                all.extend(if_flagged.into_iter().chain(relaxations(&var.term(), &rival.term)).map(loosened));
            }
        }
        all
    }

    /// For an array whose order may be free, and which never repeats a cell: the set of its cells as a function.
    fn by_members(&self, setting: &Setting) -> Vec<Guess> {
        let ([var], [ranking]) = (setting.outputs(), &self.outputs[..]) else { return Vec::new() };
        let as_set = |example: &Example| {
            let set =
                Op::ToSet.meaning(&[&example.value]).filter(|set| set.cells().len() == example.value.cells().len());
            Some(Example { value: set?, ..example.clone() })
        };
        let examples = var.sort.is_array().then(|| ranking.examples.iter().map(as_set).collect::<Option<Vec<_>>>());
        let Some(examples) = examples.flatten() else { return Vec::new() };
        let (cells, slots) = (var.term().unary(Op::ToSet), &setting.slots[..setting.inputs]);
        let search = Search { slots, sort: cells.sort(), hints: &setting.hints, probes: &[], is_precondition: false };
        let formula = |set: Guess| Guess {
            term: Term::and([cells.equals(set.term), cells.size().equals(var.term().size())]),
            cost: set.cost + 2 * costs::COMPARE,
        };
        search.guesses(&examples.iter().collect::<Vec<_>>(), Effort::QUICK).into_iter().take(4).map(formula).collect()
    }

    /// With no function left, one that nearly fits may still be loosened.
    fn loosened_anyway(&self, setting: &Setting) -> Vec<Guess> {
        let ([var], [ranking]) = (setting.outputs(), &self.outputs[..]) else { return Vec::new() };
        let loosened = |nearly: &super::Ranked| {
            relaxations(&var.term(), &nearly.term)
                .into_iter()
                .map(|(term, extra)| Guess { term, cost: nearly.cost + extra + 1 })
                .collect::<Vec<_>>()
        };
        ranking.guesses.iter().take(3).flat_map(loosened).collect()
    }
}

/// That some outputs meet `post`, where they are numbers that it bounds.
pub fn has_output(setting: &Setting, post: &Term) -> Option<Term> {
    let mut names: Vec<Name> = Vec::new();
    for _ in setting.outputs().iter().map(|var| var.sort.is_number().then_some(())).collect::<Option<Vec<()>>>()? {
        let is_taken = |name: &str| {
            post.uses_name(name) || names.iter().chain(setting.slots.iter().map(|var| &var.name)).any(|n| **n == *name)
        };
        names.push(logic::fresh_name(&is_taken));
    }
    let inputs = setting.slots[..setting.inputs].iter().map(logic::Var::term);
    let body = post.with_arguments(&inputs.chain(names.iter().map(Term::local)).collect::<Vec<_>>());
    let is_read = |name: &Name| body.any(&|part| part.operands(Op::Cell).is_some_and(|read| read[1].is_local(name)));
    names.iter().all(is_read).then(|| logic::bind_all(Quantifier::Exists, &names, &body))?
}

/// Whether another output may be right for the answer's input.
pub fn leaves_choice(setting: &Setting, evidence: &Evidence) -> bool {
    let is_whole =
        evidence.behavior.0.len() == setting.slots.len() && matches!(evidence.verdict, Verdict::Yes | Verdict::No);
    is_whole && !examples::right_behavior(setting, evidence).is_some_and(|(_, is_only)| is_only)
}

impl Ranking {
    /// Adds a second output that `formula` allows where an answer said that there is none. Returns whether it found one.
    fn rule_out(&mut self, setting: &Setting, formula: &Term, evidence: &[Evidence]) -> bool {
        let formula = formula.inlined();
        let second = |e: &Evidence| {
            let allowed =
                allowed_outputs_in(3 * OUTPUT_STEPS, &setting.slots, &e.behavior.prefix(setting.inputs), &formula, 2);
            // That search looks near the input's own numbers, so the outputs of other answers are tried too.
            let others = self.examples.iter().filter(|other| other.value == Value::Bool(true)).take(12);
            let input = &e.behavior.0[..setting.inputs];
            let borrowed = others.map(|other| Behavior([input, &other.row.0[setting.inputs..]].concat()));
            let mut allowed = allowed.into_iter().chain(borrowed.filter(|other| holds(&formula, other)));
            let row = allowed.find(|other| *other != e.behavior && setting.admits(other))?;
            Some(Example { row, value: Value::Bool(false), is_presumed: false, answer: e.answer })
        };
        let found: Vec<Example> =
            evidence.iter().rev().take(EAGER).filter(|e| e.only).filter_map(second).take(3).collect();
        let has_found = !found.is_empty();
        self.learn(found);
        has_found
    }

    /// The lines of the draft that every right behavior meets, and what it takes to reject the wrong ones that they leave.
    fn repair(&mut self, setting: &Setting, search: Search) {
        let is_right = |example: &&Example| example.value == Value::Bool(true);
        let stands = |line: &&Term| self.examples.iter().filter(is_right).all(|example| holds(line, &example.row));
        let standing = |draft: &Specification| {
            let kept: Vec<Term> = draft.ensures.iter().filter(stands).cloned().collect();
            (DRAFT / 4 + DROPPED_LINE * (draft.ensures.len() - kept.len()) as Cost, Term::and(kept))
        };
        let admitted = |(_, kept): &(Cost, Term)| self.examples.iter().filter(|e| holds(kept, &e.row)).count();
        let strongest = || setting.candidates.iter().map(standing).min_by_key(admitted);
        let Some((cost, kept)) = setting.draft().map(standing).or_else(strongest) else { return };
        let left: Vec<&Example> = self.in_order().into_iter().filter(|example| holds(&kept, &example.row)).collect();
        let added = if kept.is(true) { Vec::new() } else { search.guesses(&left, Effort::QUICK) };
        self.consider(
            added
                .into_iter()
                .map(|added| Guess { term: Term::and([kept.clone(), added.term]), cost: cost + added.cost }),
        );
    }
}
