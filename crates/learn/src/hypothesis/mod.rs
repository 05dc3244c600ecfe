//! What the answers so far suggest: guesses for the precondition, for each output and for the whole relation.
//!
//! A hypothesis is built one answer at a time, so it knows which answers it foresaw before they were given.

pub mod examples;
mod foresight;
mod memory;
pub mod near;
mod ranking;
mod relation;

use logic::outputs::allowed_outputs_in;
use logic::{Behavior, Sampler, Scale, Sort, Specification, Term, Value, definedness, within_sort};
use paper::evidence::Evidence;
use session::Verdict;

pub use self::foresight::{Foresight, is_roomy};
pub use self::memory::Memory;
pub use self::ranking::{Ranked, Ranking, SLIP};
pub use self::relation::leaves_choice;
use crate::search::costs::{self, Cost};
use crate::search::{Effort, Guess, Search};
use crate::setting::{Outcome, Setting, holds, outcome};

/// Atoms read in looking for a further output of one input. Hundreds of inputs are looked at for each question.
pub const OUTPUT_STEPS: i64 = 2_500;
const PROBES: usize = 7;
/// Up to this many answers, each brings a search for rivals. After that, only a surprise does.
const EAGER: usize = 48;
/// A program's answers come in batches, and test better than rivals do. So only this many in a row bring a search.
const EAGER_TRIALS: usize = 7;
/// After so many searches that a surprise called for, the answers are only kept.
const MOST_SURPRISES: usize = 90;
/// Of the answers before a hint, only the last few bring a search, so that the hint takes effect at once.
const SEARCHED_AGAIN: usize = 3;
/// A best guess that costs more is seldom followed by a short one from a quick search.
const FAILING: Cost = 30;
/// What a draft counts as costing, against the formulas that the search finds.
const DRAFT: Cost = 16;

#[derive(Clone, Default)]
pub struct Hypothesis {
    /// `None` for a predicate, and where the precondition is given.
    pub pre: Option<Ranking>,
    /// Each output as a function of the slots before it.
    pub outputs: Vec<Ranking>,
    /// Formulas over whole behaviors. A contract has them only while functions of the inputs will not do.
    pub relation: Option<Ranking>,
    pub pre_foresight: Foresight,
    pub post_foresight: Foresight,
    surprises: usize,
}

impl Hypothesis {
    pub fn new(setting: &Setting) -> Hypothesis {
        let start = |part: fn(&Specification) -> Term, cost: Cost| {
            let mut ranking = Ranking::default();
            ranking.favourite = setting.draft().map(part);
            ranking.candidates = setting.candidates.iter().map(part).collect();
            ranking.consider(setting.drafts().map(|draft| Guess { term: part(draft), cost }));
            ranking
        };
        let anything = Guess { term: Term::bool(true), cost: 0 };
        let mut pre = start(Specification::pre, DRAFT / 4);
        pre.consider([anything]);
        Hypothesis {
            pre: (setting.is_contract() && setting.requires.is_none()).then_some(pre),
            outputs: vec![Ranking::default(); setting.outputs().len()],
            relation: (setting.drafts().next().is_some() || !setting.is_contract())
                .then(|| start(Specification::post, DRAFT)),
            ..Hypothesis::default()
        }
    }

    /// One that never searches, so that its only guesses are those that a test gives it.
    #[cfg(test)]
    pub fn unsearched(setting: &Setting) -> Hypothesis {
        Hypothesis { surprises: MOST_SURPRISES, ..Hypothesis::new(setting) }
    }

    /// `None` if no formula fits.
    pub fn pre(&self) -> Option<Guess> {
        self.pre.as_ref().map_or(Some(Guess { term: Term::bool(true), cost: 0 }), |pre| pre.best().map(guess))
    }

    pub fn allows(&self, input: &Behavior) -> bool {
        self.pre.as_ref().and_then(Ranking::best).is_none_or(|best| holds(&best.term, input))
    }

    /// An equation for each output.
    pub fn function(&self, setting: &Setting) -> Option<Guess> {
        let best: Vec<&Ranked> = self.outputs.iter().map(Ranking::best).collect::<Option<_>>()?;
        let equations = setting.outputs().iter().zip(&best).map(|(var, best)| var.term().equals(&best.term));
        (!best.is_empty()).then(|| Guess { term: Term::and(equations), cost: best.iter().map(|best| best.cost).sum() })
    }

    pub fn post(&self, setting: &Setting) -> Option<Guess> {
        self.relation.as_ref().map_or_else(|| self.function(setting), |relation| relation.best().map(guess))
    }

    pub fn is_function(&self, setting: &Setting) -> bool {
        self.function(setting).is_some_and(|function| self.post(setting).is_some_and(|post| post.term == function.term))
    }

    /// `input` with the value of each output's best guess, as far as they have one within its sort.
    pub fn computed(&self, setting: &Setting, input: &Behavior) -> Behavior {
        let mut behavior = input.clone();
        for (var, ranking) in setting.outputs().iter().zip(&self.outputs) {
            match ranking.best().or(ranking.best_but_one()).map(|best| outcome(&best.term, &behavior)) {
                Some(Outcome::Is(value)) if value.strict_flaw(&var.sort).is_none() => behavior.0.push(value),
                _ => break,
            }
        }
        behavior
    }

    /// What the best guesses expect to hear of `input`: the outputs, or for a predicate the verdict.
    pub fn foreseen(&self, setting: &Setting, input: &Behavior) -> Option<Vec<Value>> {
        if !setting.is_contract() {
            return Some(vec![Value::Bool(holds(&self.relation.as_ref()?.best()?.term, input))]);
        }
        let outputs = self.computed(setting, input).0.split_off(setting.inputs);
        (outputs.len() == setting.outputs().len()).then_some(outputs)
    }

    /// Up to `wanted` behaviors with this input that the postcondition allows.
    pub fn allowed(&self, setting: &Setting, input: &Behavior, wanted: usize) -> Vec<Behavior> {
        let computed =
            Some(self.computed(setting, input)).filter(|all| all.0.len() == setting.slots.len() && setting.admits(all));
        match self.relation.as_ref().and_then(Ranking::best).filter(|_| !self.is_function(setting)) {
            Some(best) => {
                let mut all: Vec<Behavior> =
                    computed.into_iter().filter(|computed| holds(&best.term, computed)).collect();
                if all.len() < wanted {
                    let steps = if all.is_empty() { 4 * OUTPUT_STEPS } else { OUTPUT_STEPS };
                    let found = allowed_outputs_in(steps, &setting.slots, input, &best.term.inlined(), wanted);
                    all.extend(
                        found
                            .into_iter()
                            .filter(|other| setting.admits(other))
                            .filter(|other| !all.contains(other))
                            .collect::<Vec<_>>(),
                    );
                }
                all
            }
            None => computed.into_iter().collect(),
        }
    }

    pub fn rankings(&self) -> impl Iterator<Item = &Ranking> {
        self.pre.iter().chain(&self.outputs).chain(&self.relation)
    }

    /// Takes in the last of `evidence`.
    pub fn advance(&mut self, setting: &Setting, evidence: &[Evidence]) {
        let Some(latest) = evidence.last().filter(|latest| latest.verdict != Verdict::Skip) else { return };
        let (old_pre, old_post) = (self.pre(), self.post(setting));
        let probes = self.probes(setting, evidence.len());
        let foreseen = evidence.len() - self.pre_foresight.since.max(self.post_foresight.since);
        let is_eager = evidence.len() <= EAGER && (setting.settings.trials == 0 || foreseen <= EAGER_TRIALS);
        let may_search = self.surprises < MOST_SURPRISES && latest.answer + SEARCHED_AGAIN >= setting.hinted_after;
        // Where a relation already allows the output, it no longer matters which one the user would choose.
        let is_choice_moot = !is_eager
            && latest.behavior.0.len() == setting.slots.len()
            && old_post.as_ref().is_some_and(|post| holds(&post.term, &latest.behavior))
            && leaves_choice(setting, latest);
        let (pre, outputs) = (&mut self.pre, &mut self.outputs);
        let learn_pre = || {
            let search = Search {
                slots: &setting.slots[..setting.inputs],
                sort: &Sort::Bool,
                hints: &setting.hints,
                probes: &probes[0],
                is_precondition: true,
            };
            pre.as_mut()
                .is_none_or(|pre| update(pre, examples::of_input(setting, latest), search, is_eager, may_search, None))
        };
        let learn_outputs = || {
            let learn = |(var, ranking): (&logic::Var, &mut Ranking)| {
                let search = Search {
                    slots: &setting.slots[..var.slot],
                    sort: &var.sort,
                    hints: &setting.hints,
                    probes: &probes[1],
                    is_precondition: false,
                };
                update(
                    ranking,
                    examples::of_output(setting, evidence, var.slot),
                    search,
                    is_eager,
                    may_search && !is_choice_moot,
                    Some(setting.def_name(var)),
                )
            };
            setting.outputs().iter().zip(outputs).map(learn).filter(|is_foreseen| !is_foreseen).count() == 0
        };
        let (is_pre_foreseen, are_outputs_foreseen) = rayon::join(learn_pre, learn_outputs);
        let was_function = old_post.as_ref().is_some_and(|old| {
            self.relation.is_none() || self.function(setting).is_some_and(|now| now.term == old.term)
        });
        let had_relation = self.relation.is_some();
        let is_relation_foreseen = self.update_relation(setting, evidence, is_eager, may_search);
        let is_post_foreseen = if had_relation {
            is_relation_foreseen
        } else {
            was_function && are_outputs_foreseen && latest.verdict != Verdict::No
        };
        if is_eager || !is_pre_foreseen {
            self.suggest_pre(setting, !is_pre_foreseen);
        }
        if latest.answer < setting.hinted_after {
            (self.pre_foresight.since, self.post_foresight.since) = (evidence.len(), evidence.len());
            return;
        }
        self.surprises += usize::from(!is_pre_foreseen || !is_post_foreseen);
        let (pre, post) = (self.pre(), self.post(setting));
        self.pre_foresight
            .record(setting, evidence, is_pre_foreseen, [old_pre, pre], || foresight::bits_of_input(evidence));
        if latest.is_allowed() == Some(true) && latest.behavior.0.len() == setting.slots.len() {
            self.post_foresight.record(setting, evidence, is_post_foreseen, [old_post, post], || {
                foresight::bits_of_behavior(setting, evidence)
            });
        }
    }

    /// An input is likely not allowed where the outputs would be undefined, or outside their sorts, or there are none.
    fn suggest_pre(&mut self, setting: &Setting, is_surprised: bool) {
        let Some(pre) =
            self.pre.as_mut().filter(|pre| pre.examples.iter().any(|example| example.value == Value::Bool(false)))
        else {
            return;
        };
        let alike: Vec<Guess> =
            pre.fitting().take(4).filter_map(|ranked| for_all_alike(setting, pre, ranked)).collect();
        pre.consider(alike);
        let best =
            setting.outputs().iter().zip(&self.outputs).filter_map(|(var, ranking)| Some((var, &ranking.best()?.term)));
        let parts = best.flat_map(|(var, term)| [definedness(term), within_sort(term, &var.sort)]);
        // A guard that calls a `def` would outlast the guess that it came from, as a roundabout bound.
        let is_plain = |guard: &Term| !guard.any(&|part| matches!(part.form(), logic::Form::Call(..)));
        let guards = parts.filter(|part| part.within(setting.inputs)).flat_map(|part| part.conjuncts().to_vec());
        let needed = Term::and(guards.filter(is_plain));
        let relation = self.relation.as_ref().and_then(Ranking::best);
        let solvable = relation.and_then(|relation| relation::has_output(setting, &relation.term));
        let slots = &setting.slots[..setting.inputs];
        let search = Search { slots, sort: &Sort::Bool, hints: &setting.hints, probes: &[], is_precondition: true };
        for term in [needed].into_iter().chain(solvable).filter(|term| !term.is(true)) {
            // A guard that goes over every index may have a plainer equal, such as an even size.
            let is_by_index = term.any(&|part| part.binder().is_some()) && !term.applies(logic::Op::Cell);
            let lead = Guess { term, cost: costs::HINT + 2 + if is_by_index { costs::BINDER + 1 } else { 0 } };
            let is_needed = pre.examples.iter().all(|e| e.value == Value::Bool(false) || holds(&lead.term, &e.row));
            pre.consider([lead.clone()]);
            if is_needed && is_surprised && pre.best().is_none_or(|best| best.cost > lead.cost + 2) {
                let with_more = search.patches(&lead, &pre.in_order());
                pre.consider(with_more.into_iter().filter(|guess| guess.term.op() == Some(logic::Op::And)));
            }
        }
    }

    /// Any inputs, and then allowed ones with their likely outputs. They differ from one answer to the next.
    fn probes(&self, setting: &Setting, answers: usize) -> [Vec<Behavior>; 2] {
        let mut sampler = Sampler::new(&setting.theory, setting.seed(("probes", answers)));
        let draw =
            |round: usize| sampler.behavior(setting.inputs, if round % 4 == 3 { Scale::Large } else { Scale::Small });
        let all: Vec<Behavior> = (0..if answers > EAGER { 0 } else { 12 * PROBES }).map(draw).collect();
        let allowed = all
            .iter()
            .filter(|input| self.allows(input))
            .take(PROBES)
            .map(|input| self.computed(setting, input))
            .collect();
        [all.into_iter().take(PROBES).collect(), allowed]
    }
}

/// A precondition that asks of every input what `ranked` asks of one of the same sort, as far as the answers allow.
fn for_all_alike(setting: &Setting, pre: &Ranking, ranked: &Ranked) -> Option<Guess> {
    let mut lines = ranked.term.conjuncts().to_vec();
    let allowed = || pre.examples.iter().filter(|example| example.value == Value::Bool(true));
    for line in ranked.term.conjuncts() {
        let Some(last) = line.vars().last().copied() else { continue };
        let is_alike = |other: &&logic::Var| other.sort == last.sort && !line.vars().contains(other);
        for other in setting.slots[..setting.inputs].iter().filter(is_alike) {
            let twin = line.with_vars(&|var| if var == last { other.clone() } else { var.clone() });
            if !lines.contains(&twin) && allowed().all(|example| holds(&twin, &example.row)) {
                lines.push(twin);
            }
        }
    }
    (lines.len() > ranked.term.conjuncts().len()).then(|| Guess { term: Term::and(lines), cost: ranked.cost + 1 })
}

fn guess(ranked: &Ranked) -> Guess {
    Guess { term: ranked.term.clone(), cost: ranked.cost }
}

/// Adds `new`, and searches as hard as the best guess is unconvincing. Returns whether `new` was foreseen.
fn update(
    ranking: &mut Ranking,
    new: Vec<crate::search::Example>,
    search: Search,
    is_eager: bool,
    may_search: bool,
    recursive: Option<logic::Name>,
) -> bool {
    if new.is_empty() {
        return true;
    }
    let old = ranking.best().cloned();
    let mut is_foreseen = ranking.learn(new);
    ranking.verify_best();
    is_foreseen &= old.as_ref().is_none_or(|old| ranking.fitting().any(|guess| guess.term == old.term));
    if !may_search || is_foreseen && !is_eager {
        return is_foreseen;
    }
    let (count, is_binary) = (ranking.examples.len(), search.sort.is_bool());
    let is_rivals_turn = count <= 5 || count.is_multiple_of(if is_binary { 2 } else { 3 });
    // The deep search finds all that the quick one does, so it takes its place where that has been failing.
    let is_deep_first = !is_foreseen
        && count % 2 == 1
        && count >= if is_binary { 9 } else { 5 }
        && old.as_ref().is_none_or(|old| old.cost > FAILING);
    if is_deep_first {
        ranking.search(search, Effort::DEEP);
    } else if !is_foreseen || is_rivals_turn && ranking.best().is_some_and(|best| best.cost > 0) {
        ranking.search(search, Effort::QUICK);
    }
    // The costly searches take turns, so that no one answer waits for them all.
    let is_due = |ranking: &Ranking, least: usize, turn: usize| {
        count >= least && count % if is_foreseen { 6 } else { 2 } == turn && !ranking.is_convincing()
    };
    let lacks_closed_form = ranking.best().is_none_or(|best| best.cost > if recursive.is_some() { 18 } else { 22 });
    if lacks_closed_form
        && is_due(ranking, 4, 0)
        && search.slots.iter().any(|var| var.sort.is_number() && var.sort != Sort::Char)
    {
        ranking.search(search, Effort::COUNTING);
    }
    if let Some(name) = recursive.filter(|_| lacks_closed_form && is_due(ranking, 5, count % 2)) {
        ranking.consider(search.recurrences(&ranking.in_order(), &name));
    }
    if !is_deep_first && is_due(ranking, if is_binary { 9 } else { 5 }, 1) {
        ranking.search(search, Effort::DEEP);
    }
    if is_due(ranking, if is_binary { 14 } else { 6 }, 0) {
        ranking.search_parts(search, count.is_multiple_of(4));
    }
    ranking.vary(search, old.as_ref().filter(|_| !is_foreseen));
    ranking.verify_best();
    is_foreseen
}
