//! What the engine gives back: plain data for the screen and the oracle.

use logic::{Behavior, Specification, Status, Theory};
use smt::Statistics;

use crate::{Answer, Ask, Settings, Verdict};

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub next: Next,
    pub view: View,
    /// Ways to go on from here. Only an ending has any.
    pub follow_ups: Vec<FollowUp>,
    /// Trials: questions to put after `next` without a new step, for as long as the specification foresees the answers.
    pub more: Vec<Question>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Next {
    Ask(Question),
    End(Ending),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    pub ask: Ask,
    /// For `Input`, the inputs alone. For `Output`, the outputs are the best guess. For `Example`, it is blank.
    pub behavior: Behavior,
    /// For `Example`: the slots of the outputs that it should have as in `behavior`.
    pub wanted: Vec<usize>,
    /// Why this is asked, where that is not plain, as when an answer looks like a slip.
    pub note: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Ending {
    pub status: Status,
    /// What `Status::promise` does not say: the clash, the query given up on, the input with no output.
    pub message: String,
    /// Behaviors to show side by side.
    pub exhibits: Vec<Exhibit>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Exhibit {
    pub caption: String,
    pub behavior: Behavior,
    /// The index of the answer that it comes from.
    pub answer: Option<usize>,
}

/// Taking a follow-up replaces the settings, and the theory's text if it has one. The answers stay.
#[derive(Clone, Debug, PartialEq)]
pub struct FollowUp {
    pub label: String,
    pub settings: Settings,
    pub theory_text: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    /// `predicate`, `precondition`, `postcondition`, `contract`, `audit` or `adequacy`.
    pub phase: &'static str,
    /// The clauses in play, on the question's behavior.
    pub valuation: Vec<Literal>,
    /// The disjunct list, where classes are counted.
    pub cases: Vec<Case>,
    /// The best so far, simplified and with its guards spelled out.
    pub specification: Specification,
    /// Guided: the nearest formula that also fits every answer, and differs on this question.
    pub rival: Option<String>,
    /// Only where classes are counted; the guided strategy counts none.
    pub classes: Option<Classes>,
    /// The share of the classes that are decided, where they are counted.
    pub progress: f64,
    pub solver: Statistics,
    /// The result was checked only for arrays up to this size.
    pub holds_up_to: Option<usize>,
    /// Things to tell the user, such as answers that no longer fit the theory's variables.
    pub notices: Vec<String>,
    pub audit: Option<Audit>,
    /// Guided: no candidate from outside fits the answers, and the search has nothing promising either.
    pub needs_candidates: bool,
    /// Adequacy: the formulas that the vocabulary lacks.
    pub corrections: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    pub clause: String,
    pub truth: bool,
    /// What selecting it puts in `Answer::clauses`; `None` if it cannot be selected.
    pub claim: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// The index of the answer that it comes from.
    pub answer: Option<usize>,
    pub formula: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Classes {
    pub yes: usize,
    pub no: usize,
    pub skipped: usize,
    pub open: usize,
    /// Whether every class is found. Until then `open` is a lower bound.
    pub complete: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Audit {
    /// An answer's index, and the line of the draft that it contradicts or what the draft lacks.
    pub contradictions: Vec<(usize, String)>,
    /// From the draft to the repair. Each line starts with `-`, `+` or a space.
    pub diff: Vec<String>,
}

/// What an answer with a partial assignment would do.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preview {
    /// The classes that it would decide, of those found so far.
    pub classes: usize,
    /// Another behavior that it would cover.
    pub other: Option<Behavior>,
    /// The index of an earlier answer that a `yes`, or a `no`, would contradict.
    pub yes_contradicts: Option<usize>,
    pub no_contradicts: Option<usize>,
}

impl Question {
    pub fn new(ask: Ask, behavior: Behavior) -> Question {
        Question { ask, behavior, wanted: Vec::new(), note: None }
    }

    pub fn noting(self, note: impl Into<String>) -> Question {
        Question { note: Some(note.into()), ..self }
    }
}

impl Step {
    /// Whether the specification so far agrees with `answer`.
    pub fn foresees(&self, theory: &Theory, answer: &Answer) -> bool {
        let Some(behavior) = answer.behavior(theory) else { return false };
        let (pre, post) = (self.view.specification.pre(), self.view.specification.post());
        match (answer.ask, answer.verdict) {
            (_, Verdict::Skip) => false,
            (Ask::Input, Verdict::Yes) => pre.holds(&behavior),
            (Ask::Input, _) | (_, Verdict::DontCare) => !pre.holds(&behavior),
            (_, verdict) => pre.holds(&behavior) && post.holds(&behavior) == (verdict == Verdict::Yes),
        }
    }

    /// The result's lines, and then each `def` that they call and the user may not know.
    pub fn lines(&self, theory: &Theory) -> Vec<String> {
        let known = theory.defs();
        let is_new = |name: &str| known.iter().all(|def| *def.name != *name) && syntax::library::key_of(name).is_none();
        let defs = self.result(theory).defs().into_iter().filter(|def| is_new(&def.name));
        let defs = defs.map(|def| def.to_string().replacen("\n  ", " ", 1).trim_end_matches(';').to_string());
        self.view.specification.lines().into_iter().chain(defs).collect()
    }

    /// How things stand if the work ends here.
    pub fn status(&self) -> Status {
        match &self.next {
            Next::Ask(_) => Status::Stopped,
            Next::End(ending) => ending.status,
        }
    }

    /// In an audit: `refuted` as soon as an answer contradicts the draft, `confirmed` once it is finished without.
    pub fn draft(&self) -> Option<&'static str> {
        match self.view.audit.as_ref()?.contradictions.is_empty() {
            false => Some("refuted"),
            true => self.status().is_finished().then_some("confirmed"),
        }
    }

    /// `theory` with the specification so far, and its status.
    pub fn result(&self, theory: &Theory) -> Theory {
        let (specification, holds_up_to) = (self.view.specification.clone(), self.view.holds_up_to);
        Theory { specification, holds_up_to, status: Some(self.status()), ..theory.clone() }
    }
}
