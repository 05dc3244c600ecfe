//! What the phases have found, as a view, an ending and the ways to go on.

use logic::{Specification, Status, Term, limits};
use session::{Case, Classes, Exhibit, FollowUp, Next, Strategy, Task, View};

use super::amend::amended;
use super::phase::Standing;
use crate::follow_ups::{self, follow_up};
use crate::{Problem, ending};

const MORE_QUESTIONS: usize = 10;

pub struct Conclusion<'a> {
    problem: &'a Problem,
    bound: Option<usize>,
    standings: Vec<Standing>,
    specification: Specification,
    /// The user skipped a class, or a query that the solver gave up on.
    pub has_gaps: bool,
}

impl<'a> Conclusion<'a> {
    pub fn new(problem: &'a Problem, bound: Option<usize>) -> Conclusion<'a> {
        let specification =
            Specification { requires: problem.given_requires().unwrap_or_default().to_vec(), ensures: Vec::new() };
        Conclusion { problem, bound, standings: Vec::new(), specification, has_gaps: false }
    }

    pub fn add(&mut self, standing: Standing, is_pre: bool) {
        let Specification { requires, ensures } = &mut self.specification;
        *(if is_pre { requires } else { ensures }) = standing.lines.clone();
        self.has_gaps |= standing.classes.skipped > 0;
        self.standings.push(standing);
    }

    pub fn pre(&self) -> Term {
        self.specification.pre()
    }

    fn corrections(&self) -> Vec<Term> {
        let mut clauses: Vec<Term> = Vec::new();
        for clause in self.standings.iter().flat_map(|standing| &standing.correction.clauses) {
            clauses.extend((!clauses.contains(clause)).then(|| clause.clone()));
        }
        clauses
    }

    /// The size that the corrections hold up to, unless all were generalised and checked.
    fn correction_bound(&self) -> Option<usize> {
        self.bound.filter(|_| {
            self.standings.iter().any(|standing| !standing.splits.is_empty() && standing.confirmations == 0)
        })
    }

    fn classes(&self) -> Classes {
        let sum = |sum: Classes, Standing { classes, .. }: &Standing| Classes {
            yes: sum.yes + classes.yes,
            no: sum.no + classes.no,
            skipped: sum.skipped + classes.skipped,
            open: sum.open + classes.open,
            complete: sum.complete && classes.complete,
        };
        self.standings.iter().fold(Classes { complete: true, ..Classes::default() }, sum)
    }

    fn splits(&self) -> impl Iterator<Item = &(Term, Vec<Exhibit>)> {
        self.standings.iter().flat_map(|standing| &standing.splits)
    }

    pub fn view(&self) -> View {
        let searched = self.bound.or(self.standings.iter().find_map(|standing| standing.up_to));
        let corrections = self.corrections();
        let mark = self.correction_bound().map(|size| format!(" /* up to size {size} */")).unwrap_or_default();
        let case = |(class, exhibits): &(Term, Vec<Exhibit>)| Case {
            answer: exhibits.iter().filter_map(|exhibit| exhibit.answer).max(),
            formula: class.to_string(),
        };
        View {
            phase: "adequacy",
            cases: self.splits().map(case).collect(),
            specification: self.specification.clone(),
            classes: Some(self.classes()),
            progress: self.standings.last().map_or(0.0, |standing| standing.progress),
            holds_up_to: if corrections.is_empty() || self.bound.is_none() {
                searched
            } else {
                self.correction_bound()
            },
            corrections: corrections.iter().map(|clause| format!("{clause}{mark}")).collect(),
            ..View::default()
        }
    }

    pub fn clash(&self, exhibits: Vec<Exhibit>) -> (Next, Vec<FollowUp>) {
        let message = "The equivalence theory cannot tell these apart, but their verdicts differ. \
                       Change an answer, or add a formula to `equivalence`.";
        (ending(Status::Inadequate, message, exhibits), Vec::new())
    }

    pub fn gave_up(&self, query: &str, reason: &str) -> (Next, Vec<FollowUp>) {
        let message = format!("The solver gave up on {query}: {reason}. Every answer is kept.");
        (ending(Status::Failed, message, Vec::new()), follow_ups::after_giving_up(self.problem))
    }

    pub fn ending(&self, answered: usize) -> (Next, Vec<FollowUp>) {
        let classes = self.classes();
        let is_proof = classes.complete && classes.open == 0 && !self.has_gaps;
        let sizes = self.bound.map(|bound| format!(" with arrays up to size {bound}")).unwrap_or_default();
        let is_empty =
            self.standings.iter().any(|Standing { classes, .. }| classes.yes + classes.no + classes.skipped == 0);
        let (status, mut message) = match self.splits().count() {
            0 if is_empty => (
                Status::Stopped,
                format!("There is no allowed behavior{sizes} to ask about. Check `assume`, `requires` and the bound."),
            ),
            0 if is_proof => {
                (Status::Exact, format!("The vocabulary is adequate: no class holds both verdicts{sizes}."))
            }
            0 => (
                if self.has_gaps { Status::Stopped } else { Status::Settled },
                "No class was found to hold both verdicts.".into(),
            ),
            1 => (
                Status::Inadequate,
                format!("One class of the vocabulary holds both verdicts. {}", self.about_correction(is_proof)),
            ),
            count => (
                Status::Inadequate,
                format!("{count} classes of the vocabulary hold both verdicts. {}", self.about_correction(is_proof)),
            ),
        };
        let mut follow_ups = vec![self.building()];
        let unasked = format!("{}{}", if classes.complete { "" } else { "at least " }, classes.open + classes.skipped);
        if !is_proof {
            message += &format!(" This is no proof: {unasked} of the equivalence theory's classes are undecided.");
        }
        if classes.skipped > 0 {
            follow_ups.extend(follow_ups::after_skips(self.problem, answered));
        }
        if self.problem.settings.strategy == Strategy::Guided && (classes.open > 0 || !classes.complete) {
            let least_answers = answered + MORE_QUESTIONS;
            follow_ups.push(follow_up(self.problem, format!("Ask {MORE_QUESTIONS} more questions"), |s| {
                s.least_answers = least_answers
            }));
            follow_ups.push(follow_up(self.problem, format!("Prove it: ask about {unasked} more classes"), |s| {
                s.strategy = Strategy::Exhaustive
            }));
        }
        if let Some(bound) = self.bound.map(|bound| bound + 1).filter(|bound| *bound <= limits::SIZE_BOUND) {
            follow_ups
                .push(follow_up(self.problem, format!("Raise the size bound to {bound}"), |s| s.bound = Some(bound)));
        }
        let exhibits = self.splits().zip(1..).flat_map(|((_, exhibits), number)| {
            exhibits.iter().map(move |exhibit| Exhibit {
                caption: format!("class {number}: {}", exhibit.caption),
                ..exhibit.clone()
            })
        });
        (ending(status, message, exhibits.collect()), follow_ups)
    }

    fn about_correction(&self, is_proof: bool) -> String {
        let effect = if is_proof { "makes the vocabulary adequate" } else { "fits every answer" };
        let confirmations: usize = self.standings.iter().map(|standing| standing.confirmations).sum();
        match (self.bound, self.correction_bound()) {
            (None, _) => format!("The correction {effect}."),
            (_, Some(size)) => {
                format!("The correction {effect} for arrays up to size {size}, and holds for that bound only.")
            }
            (Some(size), None) => format!(
                "The correction {effect} up to size {size}. It was generalised to every size, and checked by \
                 {confirmations} answers about longer arrays."
            ),
        }
    }

    fn building(&self) -> FollowUp {
        let (corrections, bound) = (self.corrections(), self.correction_bound());
        let label = match bound {
            _ if corrections.is_empty() => "Build with this vocabulary".into(),
            Some(size) => format!("Add the correction and build, for arrays up to size {size}"),
            None => "Add the correction and build".to_string(),
        };
        let theory_text = (!corrections.is_empty()).then(|| amended(self.problem, &corrections, bound));
        let build = follow_up(self.problem, label, |s| (s.task, s.bound, s.least_answers) = (Task::Build, None, 0));
        FollowUp { theory_text, ..build }
    }
}
