//! The solver's last word: behaviors too rare for sampling that would show a relation wrong.

use logic::outputs::with_blank_outputs;
use logic::{Behavior, Status, Term};
use paper::ending;
use paper::feasibility::{input_without_output, output_for, two_outputs};
use session::{Ask, Exhibit, Next, Question};
use smt::Solver;

use super::Chooser;
use crate::ask::asked::Asked;
use crate::ask::scoring::{CLOSE, Prospect, Scorer};
use crate::hypothesis::{Ranked, Ranking};

/// Rivals that sampling could not tell from the best are put to the solver, up to this many.
const MOST_COMPARED: usize = 6;

impl Chooser<'_> {
    /// The quick search for outputs can miss one. Where the solver finds it for the smallest such input, it did.
    pub(super) fn confirm_stuck(&self, prospects: &mut [Prospect]) {
        let (setting, hypothesis) = (self.setting, self.hypothesis);
        let Some(post) = hypothesis.post(setting).filter(|_| !hypothesis.is_function(setting)) else { return };
        let has_none = |prospect: &Prospect| prospect.is_stuck && !post.term.holds(&prospect.behavior);
        let Some(stuck) =
            prospects.iter().filter(|prospect| has_none(prospect)).min_by_key(|prospect| prospect.behavior.bulk())
        else {
            return;
        };
        let input = stuck.behavior.prefix(setting.inputs);
        let outcome =
            output_for(&mut Solver::hasty(&setting.slots, &self.problem.work), &setting.slots, &input, &post.term);
        let is_proved = matches!(outcome, smt::Outcome::None { .. });
        for prospect in prospects.iter_mut().filter(|prospect| has_none(prospect)) {
            prospect.is_stuck = is_proved && prospect.behavior.0.starts_with(&input.0);
        }
    }

    /// A question that the solver finds, if it finds one. Its giving up proves nothing, and nothing is claimed from it.
    pub(super) fn by_solver(&self, asked: &Asked, scorer: &Scorer) -> Option<Next> {
        let (setting, hypothesis, work) = (self.setting, self.hypothesis, &self.problem.work);
        let (pre, post) = (
            Term::and([setting.condition(setting.inputs).clone(), hypothesis.pre()?.term]),
            hypothesis.post(setting)?.term,
        );
        let ask = |ask, behavior, note: &str| Next::Ask(Question::new(ask, behavior).noting(note));
        if setting.is_contract() && !hypothesis.is_function(setting) {
            let suspects: Vec<Behavior> = self
                .evidence
                .iter()
                .rev()
                .take(64)
                .filter(|e| e.is_allowed().is_some())
                .map(|e| e.behavior.clone())
                .collect();
            if let Some(input) = input_without_output(&setting.theory, &pre, &post, &suspects, work) {
                let note = "The formula so far allows no output for this input.";
                return Some(match (asked.is_open(&input) && asked.takes_outputs, asked.is_new_input(&input)) {
                    (true, _) => ask(Ask::Output, with_blank_outputs(&setting.slots, input), note),
                    (_, true) => ask(Ask::Input, input, note),
                    _ => ending(
                        Status::Inadequate,
                        "This input is allowed, but the formula allows no output for it.",
                        vec![Exhibit { caption: "no output".into(), behavior: input, answer: None }],
                    ),
                });
            }
            let both = (!asked.has_choice).then(|| two_outputs(&setting.theory, &pre, &post.inlined(), work)).flatten();
            // Even where an answer named the only output: the formula must hear that the other is wrong.
            let new =
                both.into_iter().flat_map(<[Behavior; 2]>::from).filter(|behavior| asked.is_new_behavior(behavior));
            let is_likely =
                |behavior: &Behavior| hypothesis.computed(setting, &behavior.prefix(setting.inputs)) == *behavior;
            if let Some(behavior) = new.filter(|behavior| setting.admits(behavior)).min_by_key(is_likely) {
                return Some(ask(Ask::Verdict, behavior, "The formula so far allows two outputs for this input."));
            }
            if let Some(behavior) = self.barred_without_cause(&pre, &post, asked) {
                return Some(ask(Ask::Verdict, behavior, "No answer so far needs the line that rules this out."));
            }
        }
        self.rare_difference(&pre, asked, scorer)
    }

    /// A behavior that only one line of `post` rules out, where the answers fit as well without that line.
    /// Such a line may record which output the user prefers, and not which are right.
    fn barred_without_cause(&self, pre: &Term, post: &Term, asked: &Asked) -> Option<Behavior> {
        let (setting, lines) = (self.setting, post.conjuncts());
        let is_weaker = |rival: &&Ranked| rival.term.conjuncts().iter().all(|line| lines.contains(line));
        let relation = self.hypothesis.relation.as_ref().filter(|_| asked.has_choice)?;
        let mut solver = Solver::hasty(&setting.slots, &self.problem.work);
        relation.fitting().skip(1).filter(is_weaker).take(MOST_COMPARED).find_map(|rival| {
            let assumed = setting.condition(setting.slots.len()).clone();
            let query = Term::and([assumed, pre.clone(), rival.term.clone(), post.negated()]);
            let found = solver.find_short(std::slice::from_ref(&query)).behavior()?.clone();
            let mut is_telling = |behavior: &Behavior| query.holds(behavior) && asked.is_open(behavior);
            is_telling(&found).then(|| logic::shrink(&found, &setting.slots, &mut is_telling))
        })
    }

    /// Only without collections, where the solver is quick and the differences can be as rare as one number.
    fn rare_difference(&self, pre: &Term, asked: &Asked, scorer: &Scorer) -> Option<Next> {
        let setting = self.setting;
        let mut solver = (!setting.theory.has_arrays()).then(|| Solver::hasty(&setting.slots, &self.problem.work))?;
        let differences = |ranking: &Ranking, within: &Term| {
            let Some(best) = ranking.best() else { return Vec::new() };
            let close = ranking
                .fitting()
                .skip(1)
                .filter(|rival| rival.score() <= best.score() + CLOSE && rival.term.within(setting.inputs));
            close
                .take(MOST_COMPARED)
                .map(|rival| Term::and([within.clone(), best.term.equals(&rival.term).negated()]))
                .collect()
        };
        let of_pre =
            self.hypothesis.pre.iter().flat_map(|ranking| differences(ranking, setting.condition(setting.inputs)));
        let others = self
            .hypothesis
            .outputs
            .iter()
            .chain(&self.hypothesis.relation)
            .flat_map(|ranking| differences(ranking, pre));
        let is_linear = |query: &Term| {
            !query.any_within_calls(&|part| {
                part.binder().is_some()
                    || matches!(
                        part.form(),
                        logic::Form::Call(..)
                            | logic::Form::Apply(
                                logic::Op::Mul
                                    | logic::Op::Div
                                    | logic::Op::Mod
                                    | logic::Op::Quot
                                    | logic::Op::Rem
                                    | logic::Op::Pow
                                    | logic::Op::Gcd,
                                _
                            )
                    )
            })
        };
        let query = Term::or(of_pre.chain(others).filter(is_linear));
        let input = solver.find(std::slice::from_ref(&query)).behavior()?.prefix(setting.inputs);
        let input = logic::shrink(&input, &setting.slots, &mut |input| {
            query.within(setting.inputs) && query.holds(input) && asked.is_open(input)
        });
        let prospects = if asked.is_open(&input) && asked.is_new_input(&input) && setting.admits(&input) {
            scorer.about(&input, true)
        } else {
            Vec::new()
        };
        let prospect = prospects.into_iter().find(|prospect| prospect.doubt > 0.0)?;
        Some(Next::Ask(Question::new(prospect.ask, prospect.behavior)))
    }
}
