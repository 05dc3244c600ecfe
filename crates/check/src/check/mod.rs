//! The faults that a specification can have whatever it was meant to say.

mod examples;
mod lines;
mod outputs;
mod reads;
mod vacuity;

use std::fmt;

use logic::{Behavior, Place, Term, Theory, Var};
use paper::search::Search;
use session::{Answer, Exhibit};
use smt::{DEFAULT_BOUND, Outcome, Solver, Work};

use super::{CheckError, Line, require_specification};

/// The array size for queries about all the outputs of an input, which cost far more than others.
const SHORT_BOUND: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Kind {
    /// A precondition or a predicate that nothing meets
    NeverHolds,
    /// An allowed input with no allowed output
    NoOutput,
    /// A postcondition or a predicate that everything meets
    AlwaysHolds,
    /// An output, or a cell of one, that may have any value
    FreeOutput,
    /// A line that the others imply
    RedundantLine,
    /// A read outside an array, a division by zero or another undefined term that nothing before it rules out
    UnguardedRead,
    /// Two outputs allowed for one input; only a note
    TwoOutputs,
    /// An example that the specification disagrees with
    WrongExample,
    /// In a source file, a quantifier that is true, or false, whatever the values
    VacuousQuantifier,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        clap::ValueEnum::to_possible_value(self).map_or(Ok(()), |value| f.write_str(value.get_name()))
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub kind: Kind,
    pub message: String,
    /// The lines at fault, as they are written.
    pub lines: Vec<String>,
    /// Where those are, as far as that is known.
    pub places: Vec<Place>,
    pub exhibits: Vec<Exhibit>,
    /// It was shown only for arrays up to this size.
    pub up_to: Option<usize>,
}

impl Finding {
    fn new(kind: Kind, message: impl Into<String>) -> Finding {
        Finding {
            kind,
            message: message.into(),
            lines: Vec::new(),
            places: Vec::new(),
            exhibits: Vec::new(),
            up_to: None,
        }
    }

    fn at(mut self, line: &Line) -> Finding {
        if !self.lines.contains(&line.text()) {
            self.lines.push(line.text());
            self.places.extend(line.formula.place().cloned());
        }
        self
    }

    fn showing(mut self, caption: impl Into<String>, behavior: Behavior) -> Finding {
        self.exhibits.push(Exhibit { caption: caption.into(), behavior, answer: None });
        self
    }

    /// Two outputs are often meant, and a line that is redundant on short arrays may matter on long ones.
    pub fn is_note(&self) -> bool {
        self.kind == Kind::TwoOutputs || (self.kind == Kind::RedundantLine && self.up_to.is_some())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Check {
    pub findings: Vec<Finding>,
    /// Searches that found nothing, but went only up to an array size.
    pub bounds: Vec<(Kind, usize)>,
    /// Inputs with integers beyond this were not searched for a missing output, since their outputs may be long.
    pub largest_number: Option<usize>,
    /// Searches that the solver gave up on, and why.
    pub undecided: Vec<(Kind, smt::GaveUp)>,
    /// Examples outside `assume`, about which the specification says nothing.
    pub unused_examples: usize,
    /// Present if a time limit ended a call of Z3.
    pub time_limit_notice: Option<String>,
}

#[derive(Default)]
pub struct Options {
    pub bound: Option<usize>,
    pub effort: u32,
    pub ignored: Vec<Kind>,
    pub examples: Vec<Answer>,
    pub progress: smt::Progress,
    /// The searches that are left when this is set end as undecided.
    pub cancel: smt::Cancel,
    pub source: Option<SourceContract>,
}

/// What differs for a contract from a verifier's file. Its lines are quoted, and may guard each other in any order.
#[derive(Clone, Default)]
pub struct SourceContract {
    /// Each with its truth value. The reader has left them out of the theory.
    pub constant_quantifiers: Vec<(Place, bool)>,
}

struct Checker<'a> {
    theory: &'a Theory,
    source: Option<&'a SourceContract>,
    slots: Vec<Var>,
    inputs: usize,
    lines: Vec<Line<'a>>,
    work: Work,
    /// The array size for queries about all the outputs of an input.
    short_bound: usize,
    /// One search over the inputs alone, and one over whole behaviors.
    searches: [Search; 2],
    /// For queries about one given input.
    bounded: Solver,
    result: Check,
}

pub fn check(theory: &Theory, options: &Options) -> Result<Check, CheckError> {
    require_specification(theory)?;
    let (slots, inputs) = (theory.slots(), theory.input_count());
    let bound = options.bound.or(theory.bound).unwrap_or(DEFAULT_BOUND);
    let (progress, cancel) = (options.progress.clone(), options.cancel.clone());
    let work = Work { bound, effort: options.effort, progress, cancel, ..Work::default() };
    let source = options.source.as_ref();
    let mut checker = Checker {
        searches: [Search::new(&slots[..inputs], &work), Search::with_inputs(&slots, inputs, &work)],
        bounded: Solver::new(&slots, &work),
        short_bound: options.bound.unwrap_or(SHORT_BOUND.min(bound)),
        lines: Line::all(theory).into_iter().map(|line| Line { is_verbatim: source.is_some(), ..line }).collect(),
        source,
        result: Check::default(),
        theory,
        slots,
        inputs,
        work,
    };
    checker.run(&|kind| !options.ignored.contains(&kind));
    checker.run_examples(&options.examples);
    let mut result = Check { time_limit_notice: checker.work.statistics.get().time_limit_notice(), ..checker.result };
    result.findings.retain(|finding| !options.ignored.contains(&finding.kind));
    result.bounds.retain(|(kind, _)| !options.ignored.contains(kind));
    result.undecided.retain(|(kind, _)| !options.ignored.contains(kind));
    result.findings.sort_by_key(|finding| (finding.is_note(), finding.kind));
    result.bounds.sort();
    result.bounds.dedup_by_key(|(kind, _)| *kind);
    Ok(result)
}

impl Checker<'_> {
    /// A fault that makes the later searches meaningless ends them.
    fn run(&mut self, is_wanted: &dyn Fn(Kind) -> bool) {
        if is_wanted(Kind::VacuousQuantifier) && self.vacuous_quantifiers() {
            return;
        }
        if is_wanted(Kind::UnguardedRead) {
            self.work.progress.set("looking for unguarded reads");
            self.unguarded_reads();
        }
        self.work.progress.set("finding whether it can hold, and whether it can fail");
        if !self.can_hold(true) {
            return;
        }
        let is_contract = self.theory.is_contract();
        // A method with no outputs is a lemma, whose `ensures` is meant to follow from its `requires`.
        let is_lemma = !is_contract && self.source.is_some();
        if (!is_contract && !self.can_hold(false)) || is_lemma || self.always_holds() {
            return;
        }
        if is_contract && (is_wanted(Kind::FreeOutput) || is_wanted(Kind::TwoOutputs)) {
            self.work.progress.set("looking for an input with two outputs");
            self.loose_outputs(is_wanted(Kind::FreeOutput));
        }
        // This is the slowest search, so a time limit should cost the others nothing.
        if is_contract && is_wanted(Kind::NoOutput) && !self.has_unknown_value() {
            self.work.progress.set("looking for an input with no output");
            self.input_without_output();
        }
        if is_wanted(Kind::RedundantLine) {
            self.work.progress.set("looking for redundant lines");
            self.redundant_lines();
        }
    }

    /// Whether a source contract has an unguarded read. A verifier gives that some unknown value, where we make its
    /// comparison false, so findings that depend on our reading are held back until the guard is added.
    fn has_unknown_value(&self) -> bool {
        self.source.is_some() && self.result.findings.iter().any(|finding| finding.kind == Kind::UnguardedRead)
    }

    fn search(&mut self, inputs_only: bool) -> &mut Search {
        &mut self.searches[usize::from(!inputs_only)]
    }

    fn assumption(&self, inputs_only: bool) -> Term {
        self.theory.assumption(if inputs_only { self.inputs } else { self.slots.len() })
    }

    /// "The input is allowed."
    fn pre(&self) -> Term {
        Term::and([self.assumption(true), self.theory.specification.pre()])
    }

    /// "The output is allowed."
    fn post(&self) -> Term {
        Term::and([self.assumption(false), self.theory.specification.post()])
    }

    /// The witness in `outcome`. If there is none, this records the size bound of the search, or that Z3 gave up.
    fn witness(&mut self, kind: Kind, outcome: Outcome) -> Option<Behavior> {
        match outcome {
            Outcome::Found(witness) => return Some(witness.behavior),
            Outcome::None { up_to, .. } => self.result.bounds.extend(up_to.map(|size| (kind, size))),
            Outcome::Unknown(reason) => self.give_up(kind, reason),
        }
        None
    }

    fn give_up(&mut self, kind: Kind, reason: smt::GaveUp) {
        if self.result.undecided.iter().all(|(known, _)| *known != kind) {
            self.result.undecided.push((kind, reason));
        }
    }
}
