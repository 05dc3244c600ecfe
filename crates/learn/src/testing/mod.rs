//! Answering an engine from a known intent, for tests and the benchmark.

mod stranger;

use logic::outputs::allowed_outputs;
use logic::{Behavior, Term, Theory};
use session::{Answer, Ask, Next, Question, Settings, Step, Strategy, Verdict};
use smt::Cancel;
use syntax::Sources;
use syntax::testing::formula_of;

pub use self::stranger::Stranger;
use crate::Engine;
use crate::search::hints::Hints;
use crate::search::{Effort, Example, Search};

const INTENT_STEPS: u64 = 30_000;

/// The search alone: a term that gives the one output of each of `behaviors`, if it finds one.
pub fn fitted(theory: &Theory, behaviors: &[Behavior]) -> Option<Term> {
    let offered = crate::offered::Offered::new(&Default::default(), theory, &[]);
    let (slots, inputs, hints) = (theory.slots(), theory.input_count(), Hints::new(theory, &[], &offered, ""));
    let example = |(answer, behavior): (usize, &Behavior)| Example {
        row: behavior.prefix(inputs),
        value: behavior.0[inputs].clone(),
        is_presumed: false,
        answer,
    };
    let examples: Vec<Example> = behaviors.iter().enumerate().map(example).collect();
    let search = Search {
        slots: &slots[..inputs],
        sort: &slots[inputs].sort,
        hints: &hints,
        probes: &[],
        is_precondition: false,
    };
    let fits = |term: &Term| {
        examples.iter().all(|example| term.evaluate(&example.row).ok().flatten().as_ref() == Some(&example.value))
    };
    let found = |effort| {
        search.guesses(&examples.iter().collect::<Vec<_>>(), effort).into_iter().map(|guess| guess.term).find(fits)
    };
    found(Effort::QUICK).or_else(|| found(Effort::DEEP))
}

pub fn exhaustive() -> Settings {
    Settings { strategy: Strategy::Exhaustive, ..Settings::default() }
}

pub struct Trial {
    pub engine: Engine,
    pub answers: Vec<Answer>,
    pub pre: Term,
    pub post: Term,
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
            Ask::Example => return self.example(question),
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

    /// The first random behavior that is right, and has the wanted outputs.
    fn example(&self, question: &Question) -> Answer {
        let theory = self.engine.theory();
        let mut stranger = Stranger::new(self.answers.len() as u64);
        let right = |_| {
            let input = Some(stranger.behavior(&theory.inputs())).filter(|input| self.pre.holds(input))?;
            let outputs = allowed_outputs(&theory.slots(), &input, &self.post.inlined(), 2);
            let is_wanted =
                |found: &&Behavior| question.wanted.iter().all(|slot| found.0[*slot] == question.behavior.0[*slot]);
            let answer = Answer::new(theory, Ask::Example, outputs.iter().find(is_wanted)?, Verdict::Yes);
            Some(Answer { only: outputs.len() == 1 && theory.is_contract(), ..answer })
        };
        (0..2_000)
            .find_map(right)
            .unwrap_or_else(|| Answer::new(theory, Ask::Example, &question.behavior, Verdict::Skip))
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

    /// Finishes, and checks the result against the intent.
    pub fn rebuild(&mut self) -> Step {
        let step = self.finish();
        assert!(step.status().is_finished(), "{:?} for {}", step.next, self.post);
        assert_eq!(self.mistake(&step), None);
        step
    }

    /// Where the result and the intent differ, among random behaviors, those that either allows, and their neighbours.
    pub fn mistake(&self, step: &Step) -> Option<String> {
        let (theory, result) = (self.engine.theory(), &step.view.specification);
        let (slots, inputs, pre, post) = (theory.slots(), theory.input_count(), result.pre(), result.post());
        let (mut stranger, posts) = (Stranger::new(u64::MAX), [self.post.inlined(), post.inlined()]);
        (0..900).find_map(|_| {
            let random = stranger.behavior(&slots);
            let posts = posts.iter().filter(|_| inputs < slots.len() && self.pre.holds(&random));
            let mut cases: Vec<Behavior> =
                posts.flat_map(|post| allowed_outputs(&slots, &random.prefix(inputs), post, 2)).collect();
            cases.extend(cases.first().map(|right| stranger.spoiled(&slots, right, inputs)));
            let differs = |case: &Behavior| {
                let verdict = |pre: &Term, post: &Term| pre.holds(case).then(|| post.holds(case));
                // An intent may range over its numbers, and then has no verdict on large ones.
                let is_judged = self.post.evaluate_with(&case.0, &[], INTENT_STEPS).is_ok();
                is_judged
                    && theory.assumption(slots.len()).holds(case)
                    && verdict(&pre, &post) != verdict(&self.pre, &self.post)
            };
            let case = cases.into_iter().chain([random]).find(differs)?;
            Some(format!("{:?} for {} on {}", result.lines(), self.post, theory.describe(&case)))
        })
    }
}
