//! Everything but the theory and the answers that decides the next question.

use logic::{Quantifier, Status};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Task {
    #[default]
    Build,
    Audit,
    Adequacy,
}

impl Task {
    /// Finding the vocabulary inadequate is one of the two ways in which a test of adequacy finishes.
    pub fn is_result(self, status: Status) -> bool {
        status.is_finished() || (self == Task::Adequacy && status == Status::Inadequate)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    Guided,
    Exhaustive,
}

/// `inject`, `ops` and `bound` override the theory's own.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub task: Task,
    pub strategy: Strategy,
    pub inject: Option<(Quantifier, usize)>,
    pub ops: Option<usize>,
    pub bound: Option<usize>,
    pub quantifier_free: bool,
    pub seed: u64,
    /// Never ask for an output to be typed.
    pub yes_no_only: bool,
    /// Guided: whoever answers can be asked for an example.
    pub asks_for_examples: bool,
    /// Guided: a program answers, and the result must foresee this many of its answers in a row.
    pub trials: usize,
    /// Guided: do not settle before there are this many answers.
    pub least_answers: usize,
    /// A skip among the first so many answers is ignored, so that its question is asked again.
    pub forgotten_skips: usize,
    /// Each step multiplies the solver's allowance by ten.
    pub effort: u32,
    /// Go on past a query that the solver gives up on. The result is then never finished.
    pub skip_unknown: bool,
    /// Exhaustive: these formulas are the vocabulary, in place of the theory's.
    pub clauses: Vec<String>,
    /// Guided: what the user or a proposer has offered the search.
    pub hints: Vec<Hint>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Hint {
    /// A term of any sort, some `requires` and `ensures` lines, or a whole theory.
    pub text: String,
    /// How many answers there were when it came. It may have been made to fit those, so it has foreseen none of them.
    pub after: usize,
}

/// The settings that describe whoever answers now, and not the work. The default is an oracle with no options.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Respondent {
    pub gives_examples: bool,
    pub trials: usize,
}

impl Respondent {
    pub const PERSON: Respondent = Respondent { gives_examples: true, trials: 0 };
}
