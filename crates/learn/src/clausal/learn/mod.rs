//! The shortest formula that fits some examples, over the user's clauses.

mod cover;
mod formula;
mod rivals;

use logic::{Behavior, Form, Op, Term};
use paper::evidence::Evidence;
use rustc_hash::FxHashSet;
use session::Part;

use self::cover::{Effort, Search};
use self::formula::{Rows, Sample};
use super::store::{Arena, Clause, ClauseStore, Id, fill, truths};

pub use self::formula::Formula;
pub use self::rivals::{Doubt, Outlook, Probes};

/// The table starts no fuller than this, to leave room for the examples that a formula turns out to get wrong.
const FIRST_ROWS: usize = 384;
const MOST_ROUNDS: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Yes,
    No,
    /// Likely no, but nobody has said so.
    Presumed,
}

#[derive(Clone, Debug)]
pub struct Example {
    pub behavior: Behavior,
    pub side: Side,
    /// The answer that it follows from.
    pub answer: usize,
}

impl Example {
    fn refutes(&self, formula: &Term) -> bool {
        self.side != Side::Presumed && formula.holds(&self.behavior) != (self.side == Side::Yes)
    }
}

pub struct Lesson<'a> {
    pub slots: usize,
    /// The most telling first.
    pub examples: Vec<Example>,
    /// Clauses beyond the store's.
    pub extra: Vec<Clause>,

    /// Whether it is a postcondition, which has equations for its outputs and is never written as cases.
    pub gives_outputs: bool,
    /// More examples that follow from the answers, and that this formula gets wrong.
    pub mine: &'a dyn Fn(&Term) -> Vec<Example>,
}

pub struct Concept {
    pub best: Formula,
    pub expr: Term,

    /// An example that the best formula gets wrong, by the exact evaluator.
    pub misfit: Option<Example>,
    pub examples: Vec<Example>,
    others: Vec<Formula>,
    /// Cheapest first, with their truths on the examples.
    clauses: Vec<Clause>,
    truths: Vec<Rows>,
    sample: Sample,
    search: Search,

    /// The guards that a grammar's `bound` rules imply.
    frames: Vec<Id>,
    has_cases: bool,
}

impl Concept {
    pub fn learn(store: &mut ClauseStore, lesson: &Lesson) -> Concept {
        let mut seen = FxHashSet::default();
        let mut is_new = |example: &Example| seen.insert((example.behavior.clone(), example.side == Side::Yes));
        let mut examples: Vec<Example> = lesson.examples.iter().filter(|example| is_new(example)).cloned().collect();
        let spare = examples.split_off(examples.len().min(FIRST_ROWS));
        // With the right examples in the first word, most literals fail at the first test.
        examples.sort_by_key(|example| example.side);
        let mut clauses = [store.clauses(lesson.slots), lesson.extra.clone()].concat();
        clauses.sort_by(|x, y| x.cost.total_cmp(&y.cost));
        let (mut concept, foreign) =
            (Concept::fitted(store, lesson, clauses, examples, &spare), store.foreign(lesson.slots));
        concept.admit_as_rivals(&store.arena, foreign);
        concept
    }

    /// A vocabulary that fits so far may still be too coarse, and only a rival from outside it can show that.
    fn admit_as_rivals(&mut self, arena: &Arena, clauses: Vec<Clause>) {
        let rows: Vec<Behavior> = self.examples.iter().map(|example| example.behavior.clone()).collect();
        let new = truths(arena, &rows, &clauses.iter().map(|clause| clause.node).collect::<Vec<_>>());
        let mut all: Vec<(Clause, Rows)> =
            self.clauses.drain(..).zip(self.truths.drain(..)).chain(clauses.into_iter().zip(new)).collect();
        all.sort_by(|x, y| x.0.cost.total_cmp(&y.0.cost));
        (self.clauses, self.truths) = all.into_iter().unzip();
    }

    /// Fits the table, adds the examples that the result gets wrong, and fits again.
    fn fitted(
        store: &ClauseStore,
        lesson: &Lesson,

        clauses: Vec<Clause>,
        examples: Vec<Example>,
        spare: &[Example],
    ) -> Concept {
        let nodes: Vec<Id> = clauses.iter().map(|clause| clause.node).collect();
        let mut concept = Concept {
            best: Formula::default(),
            expr: Term::bool(true),
            misfit: None,
            examples,
            others: Vec::new(),
            truths: vec![Rows::NONE; clauses.len()],
            clauses,
            sample: Sample { yes: Rows::NONE, no: Rows::NONE, presumed: Rows::NONE },
            search: Search::new(&[], &[], Rows::NONE),

            frames: store.frames.clone(),
            has_cases: !lesson.gives_outputs,
        };
        let mut evaluated = 0;
        for round in 1.. {
            let rows: Vec<Behavior> = concept.examples.iter().map(|example| example.behavior.clone()).collect();
            fill(&store.arena, &rows, &nodes, evaluated / 64, &mut concept.truths);
            evaluated = rows.len();
            let on = |side| Rows::of((0..rows.len()).filter(|row| concept.examples[*row].side == side));
            concept.sample = Sample { yes: on(Side::Yes), no: on(Side::No), presumed: on(Side::Presumed) };
            concept.search = Search::new(&concept.clauses, &concept.truths, Rows::of(0..rows.len()));
            concept.others = concept.formulas(&concept.sample, Effort::Full);
            concept.best = concept.others.remove(0);
            concept.expr = concept.best.expr(&store.arena);
            concept.misfit = concept.examples.iter().find(|example| example.refutes(&concept.expr)).cloned();
            if concept.misfit.is_some() {
                break;
            }
            let mut wrong: Vec<Example> =
                spare.iter().filter(|example| example.refutes(&concept.expr)).take(32).cloned().collect();
            let is_new =
                |example: &Example| example.side != Side::Presumed || round <= 2 && !rows.contains(&example.behavior);
            wrong.extend((lesson.mine)(&concept.expr).into_iter().filter(is_new).take(32));
            if wrong.is_empty() || round == MOST_ROUNDS || rows.len() == Rows::ROWS {
                concept.misfit = wrong.into_iter().find(|example| example.side != Side::Presumed);
                break;
            }
            concept.examples.extend(wrong.into_iter().take(Rows::ROWS - rows.len()));
        }
        concept
    }

    fn formulas(&self, sample: &Sample, effort: Effort) -> Vec<Formula> {
        if sample.unwanted().is_empty() || sample.yes.is_empty() {
            let never = (!sample.unwanted().is_empty()).then(Vec::new);
            return vec![Formula::new(never.into_iter().collect(), false, sample)];
        }
        let mut found = self.search.formulas(sample, false, effort);
        if self.has_cases && found[0].lines.concat().len() > 1 {
            found.extend(self.search.formulas(sample, true, effort));
            found.sort_by(|x, y| x.cost.total_cmp(&y.cost));
        }
        found
    }

    /// How many bits shorter the formula would be without each of `answers`.
    pub fn savings(&self, answers: &[usize]) -> Vec<(usize, f32)> {
        let saving = |answer: usize| {
            let others = Rows::of((0..self.examples.len()).filter(|row| self.examples[*row].answer != answer));
            let rest = self.sample.only(others);
            // With one verdict gone altogether, any formula is short; that says nothing about the answer.
            let is_informative = !rest.yes.is_empty() && others != Rows::of(0..self.examples.len());
            is_informative.then(|| (answer, self.best.cost - self.formulas(&rest, Effort::Quick)[0].cost))
        };
        answers.iter().copied().filter_map(saving).collect()
    }

    /// The shortest literals that only read what a reason selected, hold of its behavior, and hold of no example with
    /// the other verdict. They are likely what the user meant by it.
    pub fn explanations(&self, arena: &Arena, evidence: &Evidence) -> Vec<Term> {
        let (Some(reason), Some(row)) =
            (&evidence.reason, self.examples.iter().position(|example| example.behavior == evidence.behavior))
        else {
            return Vec::new();
        };
        let others = if self.sample.yes.has(row) { self.sample.no } else { self.sample.yes };
        let is_given = |list: &Term| list.var().is_some_and(|var| reason.parts.contains(&Part::Whole(var.clone())));
        let is_selected = |e: &Term| match e.form() {
            Form::Var(var) => var.sort.is_array() || is_given(e),
            Form::Apply(Op::Cell | Op::Sum | Op::Count | Op::Perm, [list, ..]) => is_given(list),
            Form::Call(_, arguments) => {
                arguments.iter().all(|argument| !argument.sort().is_array() || is_given(argument))
            }
            Form::Apply(Op::Size, [list]) => reason.parts.iter().any(|part| {
                list.var().is_some_and(|var| part.var().name == var.name) && !matches!(part, Part::Cell(..))
            }),
            _ => true,
        };
        let fitting = self
            .clauses
            .iter()
            .zip(&self.truths)
            .take(300)
            .filter(|(_, truth)| !others.is_empty() && !truth.signed(truth.has(row)).meets(&others));
        let literals = fitting.map(|(clause, truth)| (clause.cost, arena.expr(clause.node).signed(truth.has(row))));
        let is_plain =
            |literal: &Term| !literal.any(&|e| !is_selected(e) || matches!(e.form(), Form::Apply(Op::And, _)));
        let found: Vec<(f32, Term)> = literals.filter(|(_, literal)| is_plain(literal)).collect();
        found.iter().take_while(|(cost, _)| *cost <= found[0].0).map(|(_, literal)| literal.clone()).collect()
    }

    pub fn has_seen(&self, side: Side) -> bool {
        self.examples.iter().any(|example| example.side == side)
    }

    /// The right or wrong example that the clauses can least tell from `example`.
    pub fn nearest_opposite(&self, example: &Example) -> Option<&Example> {
        let row =
            self.examples.iter().position(|other| other.behavior == example.behavior && other.side == example.side);
        let opposite = self
            .examples
            .iter()
            .enumerate()
            .filter(|(_, other)| other.side != Side::Presumed && other.side != example.side);
        let distance = |at: usize, other: &Example| match row {
            Some(row) => self.truths.iter().take(2000).filter(|truth| truth.has(row) != truth.has(at)).count(),
            None => usize::from(other.answer != example.answer),
        };
        opposite.min_by_key(|(at, other)| distance(*at, other)).map(|(_, other)| other)
    }
}
