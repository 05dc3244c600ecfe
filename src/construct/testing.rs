//! Answering an engine from a known intent, for tests and the benchmark.

use fastrand::Rng;

use super::outputs::allowed_outputs;
use super::{Answer, Ask, Engine, Next, Question, Settings, Step, Strategy, Verdict};
use crate::language::arbitrary::{behavior, formula_of};
use crate::language::{Expr, Sources};
use crate::smt::Cancel;

pub fn exhaustive() -> Settings {
    Settings { strategy: Strategy::Exhaustive, ..Settings::default() }
}

pub struct Trial {
    pub engine: Engine,
    pub answers: Vec<Answer>,
    pub pre: Expr,
    pub post: Expr,
}

impl Trial {
    /// `body` is what stands inside `theory t { }`; `pre` and `post` are the intent.
    pub fn new(body: &str, settings: &Settings, pre: &str, post: &str) -> Trial {
        Trial::of(&Sources::from_text("t.spec", &format!("theory t {{ {body} }}")), settings, pre, post)
    }

    pub fn of(sources: &Sources, settings: &Settings, pre: &str, post: &str) -> Trial {
        let engine = Engine::new(sources, settings, Cancel::default()).unwrap_or_else(|error| panic!("{error}"));
        let (pre, post) = (formula_of(engine.theory(), pre), formula_of(engine.theory(), post));
        Trial { engine, answers: Vec::new(), pre, post }
    }

    pub fn step(&mut self) -> Step {
        self.engine.step(&self.answers)
    }

    pub fn question(&mut self) -> Question {
        match self.step().next {
            Next::Ask(question) => question,
            Next::End(ending) => panic!("ended: {ending:?}"),
        }
    }

    pub fn reply(&self, question: &Question) -> Answer {
        let theory = self.engine.theory();
        let input = question.behavior.prefix(theory.input_count());
        let outputs = || allowed_outputs(&theory.slots(), &input, &self.post.inlined(), 2);
        let said = |truth: bool| if truth { Verdict::Yes } else { Verdict::No };
        let (behavior, verdict) = match question.ask {
            Ask::Input => (input.clone(), said(self.pre.holds(&input))),
            _ if !self.pre.holds(&input) => (question.behavior.clone(), Verdict::DontCare),
            Ask::Verdict => (question.behavior.clone(), said(self.post.holds(&question.behavior))),
            Ask::Output => {
                outputs().first().map_or((input.clone(), Verdict::Skip), |found| (found.clone(), Verdict::Yes))
            }
        };
        let only = question.ask == Ask::Output && outputs().len() == 1;
        Answer { only, ..Answer::new(theory, question.ask, &behavior, verdict) }
    }

    pub fn answer_one(&mut self) {
        let question = self.question();
        self.answers.push(self.reply(&question));
    }

    pub fn finish(&mut self) -> Step {
        while matches!(self.step().next, Next::Ask(_)) {
            assert!(self.answers.len() < 2000, "no end in sight");
            self.answer_one();
        }
        self.step()
    }

    /// Finishes, and checks the result against the intent on random behaviors and on those that it allows.
    pub fn rebuild(&mut self) -> Step {
        let step = self.finish();
        let (theory, result) = (self.engine.theory(), &step.view.specification);
        assert!(step.status().is_finished(), "{:?} for {}", step.next, self.post);
        let (mut rng, post) = (Rng::with_seed(9), self.post.inlined());
        for _ in 0..300 {
            let random = behavior(theory, &mut rng);
            let right = allowed_outputs(&theory.slots(), &random.prefix(theory.input_count()), &post, 2);
            for case in right.into_iter().chain([random]).filter(|case| theory.assumption(case.0.len()).holds(case)) {
                let verdict = |pre: &Expr, post: &Expr| pre.holds(&case).then(|| post.holds(&case));
                let context = format!("{:?} for {} on {}", result.lines(), self.post, theory.describe(&case));
                assert_eq!(verdict(&result.pre(), &result.post()), verdict(&self.pre, &self.post), "{context}");
            }
        }
        step
    }
}
