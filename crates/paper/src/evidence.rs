//! Answers read against the current theory, and sorted into what they say about each formula.

use logic::{Behavior, Term, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use session::{Answer, Ask, Exhibit, Part, Verdict};

use crate::Problem;

#[derive(Clone, Debug)]
pub struct Evidence {
    /// Its index among the answers.
    pub answer: usize,
    pub ask: Ask,
    /// A bare input where the answer has no output.
    pub behavior: Behavior,
    pub verdict: Verdict,
    pub only: bool,
    pub reason: Option<Reason>,
    /// The user was asked this again, and this is the later answer.
    pub is_repeated: bool,
}

/// A partial assignment: every behavior that meets `formula` has the same verdict.
#[derive(Clone, Debug)]
pub struct Reason {
    pub formula: Term,
    pub parts: Vec<Part>,
    pub claims: Vec<Term>,
}

impl Reason {
    /// `other` with the selected values of `source`, if it then meets the reason.
    pub fn imposed(&self, source: &Behavior, other: &Behavior, slots: &[logic::Var]) -> Option<Behavior> {
        let mut values = other.0.clone();
        for part in &self.parts {
            let (slot, given) = (part.var().slot, &source.0[part.var().slot]);
            let (value, sort) = (values.get_mut(slot)?, &part.var().sort);
            let blank = Value::default_for(sort.cell(0));
            match (part, value.cells_mut()) {
                (Part::Size(_), Some(cells)) => {
                    cells.resize(given.cells().len(), cells.first().cloned().unwrap_or(blank))
                }
                (Part::Cell(_, at), Some(cells)) => {
                    cells.resize(cells.len().max(at + 1), blank);
                    cells[*at] = given.cells()[*at].clone();
                }
                _ => *value = given.clone(),
            }
            // A set that has been given more members may hold one twice.
            if !sort.is_array() {
                *value = value.fitted(sort);
            }
        }
        let behavior = Behavior(values);
        let sizes_agree = |var: &logic::Var| {
            let last = slots[..behavior.0.len()].iter().rfind(|last| last.name == var.name);
            last.is_none_or(|last| behavior.0[last.slot].cells().len() == behavior.0[var.slot].cells().len())
        };
        (slots.iter().filter(|var| var.old && var.keeps_size()).all(sizes_agree) && self.formula.holds(&behavior))
            .then_some(behavior)
    }
}

#[derive(Debug, thiserror::Error)]
enum UnusedReason {
    #[error(transparent)]
    Part(#[from] session::PartError),
    #[error("`{0}` does not hold of its behavior")]
    Untrue(String),
}

#[derive(Default)]
pub struct Reader {
    claims: FxHashMap<String, Option<Term>>,
}

impl Reader {
    /// The evidence that is in force, and notices about answers that could not be used.
    pub fn read(&mut self, problem: &Problem, answers: &[Answer]) -> (Vec<Evidence>, Vec<String>) {
        let mut notices = Vec::new();
        let all: Vec<Evidence> =
            (0..answers.len()).filter_map(|at| self.one(problem, at, &answers[at], &mut notices)).collect();
        if all.len() < answers.len() {
            notices.push(format!(
                "{} answer(s) are about other variables; they are kept, but not used",
                answers.len() - all.len()
            ));
        }
        let is_odd = |e: &&Evidence| problem.theory.strict_misfit(&e.behavior).is_some();
        if let count @ 1.. = all.iter().filter(is_odd).count() {
            notices
                .push(format!("{count} answer(s) have a `char` that is no Unicode character; they count as they are"));
        }
        let is_forgotten = |e: &Evidence| e.verdict == Verdict::Skip && e.answer < problem.settings.forgotten_skips;
        (in_force(all.into_iter().filter(|e| !is_forgotten(e)).collect(), problem.inputs), notices)
    }

    pub fn one(
        &mut self,
        problem: &Problem,
        index: usize,
        answer: &Answer,
        notices: &mut Vec<String>,
    ) -> Option<Evidence> {
        let behavior = answer.behavior(&problem.theory)?;
        let parts: Result<Vec<Part>, UnusedReason> =
            answer.because.iter().map(|text| Ok(Part::parse(text, &problem.theory, &behavior)?)).collect();
        let claim = |text: &String| {
            let parse = || problem.sources.clone().formula(&problem.theory, text).ok();
            let claim = self.claims.entry(text.clone()).or_insert_with(parse).clone();
            claim.filter(|claim| claim.holds(&behavior)).ok_or_else(|| UnusedReason::Untrue(text.clone()))
        };
        let claims: Result<Vec<Term>, UnusedReason> = answer.clauses.iter().map(claim).collect();
        let reason = match (parts, claims) {
            (Ok(parts), Ok(claims)) if parts.is_empty() && claims.is_empty() => None,
            (Ok(parts), Ok(claims)) => {
                let formula = Term::and(parts.iter().map(|part| part.pinned(&behavior)).chain(claims.iter().cloned()));
                Some(Reason { formula, parts, claims })
            }
            (Err(cause), _) | (_, Err(cause)) => {
                notices.push(format!("the reason of answer {} is not used: {cause}", index + 1));
                None
            }
        };
        let only = answer.only && answer.verdict == Verdict::Yes && behavior.0.len() > problem.inputs;
        Some(Evidence {
            answer: index,
            ask: answer.ask,
            behavior,
            // Whatever word declines to give an example, it says nothing about any input.
            verdict: if answer.is_blank() { Verdict::Skip } else { answer.verdict },
            only,
            reason,
            is_repeated: false,
        })
    }
}

/// Where one thing was asked twice, the later answer stands.
fn in_force(mut all: Vec<Evidence>, inputs: usize) -> Vec<Evidence> {
    let mut by_input: FxHashMap<Behavior, Vec<usize>> = FxHashMap::default();
    let mut replaced = FxHashSet::default();
    for at in 0..all.len() {
        if all[at].behavior.0.len() < inputs {
            continue;
        }
        let earlier = by_input.entry(all[at].behavior.prefix(inputs)).or_default();
        for &before in earlier.iter() {
            let (old, new) = (&all[before], &all[at]);
            let is_about_input =
                new.ask != Ask::Verdict && new.is_allowed() != old.is_allowed() && old.verdict != Verdict::Skip;
            let gives_output = |e: &Evidence| matches!(e.ask, Ask::Output | Ask::Example);
            let is_new_output = gives_output(new) && gives_output(old) && (old.only || new.only);
            let is_same = (&old.behavior, old.verdict, old.only) == (&new.behavior, new.verdict, new.only);
            if is_same && old.reason.is_none() && gives_output(new) {
                // An answer that is repeated keeps both copies: it counts for more, and what was learned from the first
                // stays valid.
                all[at].is_repeated = new.ask != Ask::Example;
            } else if new.verdict != Verdict::Skip && (old.behavior == new.behavior || is_about_input || is_new_output)
            {
                replaced.insert(before);
                all[at].is_repeated = true;
            }
        }
        earlier.push(at);
    }
    all.into_iter().enumerate().filter(|(at, _)| !replaced.contains(at)).map(|(_, evidence)| evidence).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Yes,
    No,
    /// A predicate's don't-care: either truth will do.
    Free,
    Skip,
}

/// What one answer says about one formula: a precondition, a postcondition or a predicate.
#[derive(Clone, Debug)]
pub struct Label {
    pub answer: usize,
    pub behavior: Behavior,
    pub mark: Mark,
    pub reason: Option<Reason>,
}

impl Label {
    pub fn exhibit(&self) -> Exhibit {
        let verdict = ["yes", "no", "don't care", "skipped"][self.mark as usize];
        Exhibit {
            caption: format!("answer {}: {verdict}", self.answer + 1),
            behavior: self.behavior.clone(),
            answer: Some(self.answer),
        }
    }

    /// `behavior` is the label's own, or one that its reason covers.
    pub fn exhibit_through(&self, behavior: &Behavior) -> Exhibit {
        let direct = self.exhibit();
        let caption =
            if *behavior == self.behavior { direct.caption } else { format!("{}, by its reason", direct.caption) };
        Exhibit { caption, behavior: behavior.clone(), ..direct }
    }
}

impl Evidence {
    pub fn is_allowed(&self) -> Option<bool> {
        match (self.ask, self.verdict) {
            (_, Verdict::Skip) => None,
            (_, Verdict::DontCare) | (Ask::Input | Ask::Output, Verdict::No) => Some(false),
            _ => Some(true),
        }
    }

    /// Any verdict on a behavior says too that its input is allowed.
    pub fn about_input(&self, inputs: usize) -> Option<Label> {
        let mark = match self.is_allowed() {
            Some(true) => Mark::Yes,
            Some(false) => Mark::No,
            None => (self.ask == Ask::Input).then_some(Mark::Skip)?,
        };
        let is_its_reason =
            |reason: &Reason| (self.ask == Ask::Input || mark == Mark::No) && reason.formula.within(inputs);
        Some(Label {
            answer: self.answer,
            behavior: self.behavior.prefix(inputs),
            mark,
            reason: self.reason.clone().filter(is_its_reason),
        })
    }

    /// For a postcondition or a predicate.
    pub fn about_behavior(&self, problem: &Problem) -> Option<Label> {
        let mark = match self.verdict {
            _ if self.behavior.0.len() < problem.slots.len() => return None,
            Verdict::DontCare if problem.is_contract() && problem.given_requires().is_none() => return None,
            Verdict::DontCare => Mark::Free,
            Verdict::Yes => Mark::Yes,
            Verdict::No => Mark::No,
            Verdict::Skip => Mark::Skip,
        };
        Some(Label { answer: self.answer, behavior: self.behavior.clone(), mark, reason: self.reason.clone() })
    }
}
