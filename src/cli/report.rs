//! How a piece of work ended: for a person, as JSON, and as an exit status.

use std::path::PathBuf;

use logic::{Behavior, Status, Theory};
use serde_json::{Value as Json, json};
use session::{Answer, Ask, Exhibit, Next, Session, Step, Task, Verdict};

use super::{Outcome, files};

/// A weak draft is refuted by almost every answer, and the repair would scroll away.
const MOST_REFUTATIONS: usize = 3;

pub struct Report {
    pub session: Session,
    pub theory: Theory,
    pub step: Step,
    /// The questions asked in this run, without those of a resumed session.
    pub questions: usize,
    /// The notices that were printed as warnings when the theory was loaded.
    pub warned: Vec<String>,
    /// Why the questions stopped early.
    pub interruption: Option<String>,
    /// Where the session is, if it could be saved.
    pub saved: Option<PathBuf>,
}

impl Report {
    pub fn outcome(&self) -> Outcome {
        let has_finding = self.step.draft() == Some("refuted") || !self.step.view.corrections.is_empty();
        match self.step.status() {
            Status::Failed => Outcome::GaveUp,
            status if status.is_finished() && !has_finding => Outcome::Fine,
            _ => Outcome::Finding,
        }
    }

    fn message(&self) -> &str {
        match &self.step.next {
            Next::End(ending) => &ending.message,
            Next::Ask(_) => self.interruption.as_deref().unwrap_or_default(),
        }
    }

    fn notices(&self) -> Vec<String> {
        self.step.view.notices.iter().cloned().chain(self.step.view.solver.time_limit_notice()).collect()
    }

    fn exhibits(&self) -> &[Exhibit] {
        match &self.step.next {
            Next::End(ending) => &ending.exhibits,
            Next::Ask(_) => &[],
        }
    }

    /// Answers are numbered from 1, as on the screen.
    pub fn json(&self) -> Json {
        let view = &self.step.view;
        let mut report = json!({
            "status": self.step.status().to_string(),
            "questions": self.questions,
            "answers": self.session.answers().len(),
            "solver_calls": view.solver.calls,
            "pre": view.specification.pre().as_requirement().to_string(),
            "post": view.specification.post().to_string(),
            "message": self.message(),
            "exhibits": Json::from_iter(self.exhibits().iter().map(|exhibit| exhibit_json(&self.theory, exhibit))),
            "notices": self.notices(),
            "session": self.saved.as_ref().map(|path| path.to_string_lossy()),
        });
        if let Some(size) = view.holds_up_to {
            report["holds_up_to"] = json!(size);
        }
        if self.session.is_partial(&self.step) {
            report["partial"] = json!(true);
        }
        if let Some(draft) = self.step.draft() {
            report["draft"] = json!(draft);
        }
        if let Some(audit) = &view.audit {
            let contradiction = |(index, line): &(usize, String)| {
                let answer = self.session.answers().get(*index);
                let mut object = answer.map(|answer| session::json::question(&self.theory, answer)).unwrap_or_default();
                object.extend([("answer".into(), json!(index + 1)), ("line".into(), json!(line))]);
                Json::Object(object)
            };
            report["contradictions"] = audit.contradictions.iter().map(contradiction).collect();
            report["diff"] = json!(audit.diff);
        }
        if self.session.settings().task == Task::Adequacy {
            report["corrections"] = json!(view.corrections);
        }
        report
    }

    pub fn text(&self) -> String {
        let (view, status) = (&self.step.view, self.step.status());
        let indented = |line: &String| format!("  {line}");
        let answers = counted(self.session.answers().len(), "answer");
        let mut lines = vec![format!("{}: {status} after {answers}", self.theory.name)];
        let is_partial = self.session.is_partial(&self.step);
        lines.extend(is_partial.then(|| "A partial contract:".into()));
        if self.session.settings().task != Task::Adequacy {
            lines.extend(self.step.lines(&self.theory).iter().map(indented));
            lines.push(status.promise().into());
        }
        lines.extend(view.holds_up_to.map(|size| format!("Checked only for arrays up to size {size}.")));
        lines.push(self.message().into());
        for Exhibit { caption, behavior, .. } in self.exhibits() {
            lines.push(format!("  {caption}: {}", self.theory.describe(behavior)));
        }
        lines.extend(self.step.draft().map(|draft| format!("The draft is {draft}.")));
        if let Some(audit) = view.audit.as_ref().filter(|audit| !audit.contradictions.is_empty()) {
            let (shown, others) = audit.contradictions.split_at(audit.contradictions.len().min(MOST_REFUTATIONS));
            for (index, line) in shown {
                let answer = self.session.answers().get(*index).map(|answer| described(&self.theory, answer));
                lines.push(format!("  #{} {}\n    {line}", index + 1, answer.unwrap_or_default()));
            }
            lines.extend((!others.is_empty()).then(|| format!("  and {} more; --json lists them all", others.len())));
            lines.push(if is_partial { "From the draft to the partial contract:" } else { "The repair:" }.into());
            lines.extend(audit.diff.iter().map(indented));
        }
        if !view.corrections.is_empty() {
            lines.push("The vocabulary lacks:".into());
            lines.extend(view.corrections.iter().map(indented));
        }
        lines.extend(self.notices().into_iter().filter(|notice| !self.warned.contains(notice)));
        lines.extend(self.saved.as_ref().map(|path| match status.is_finished() || !view.corrections.is_empty() {
            true => format!("Session: {}", session::shown(path)),
            false => format!("To go on: specwright resume {}", files::quoted(path)),
        }));
        lines.retain(|line| !line.is_empty());
        lines.join("\n")
    }
}

/// `{"in":{...},"out":{...}}`
pub fn behavior_json(theory: &Theory, behavior: &Behavior) -> Json {
    let (values, slots) = (Answer::new(theory, Ask::Verdict, behavior, Verdict::Skip), theory.slots());
    json!({ "in": session::json::values(&values.inputs, &slots), "out": session::json::values(&values.outputs, &slots) })
}

pub fn exhibit_json(theory: &Theory, Exhibit { caption, behavior, answer }: &Exhibit) -> Json {
    let mut object = behavior_json(theory, behavior);
    object["caption"] = json!(caption);
    object["answer"] = json!(answer.map(|index| index + 1));
    object
}

/// `a = [4, 7], e = 7 -> rv = 1: yes`
pub fn described(theory: &Theory, answer: &Answer) -> String {
    if answer.is_blank() {
        return "no example given: skip".into();
    }
    let behavior = answer.behavior(theory).map(|behavior| theory.describe(&behavior)).unwrap_or_default();
    let verdict = match (answer.ask, answer.verdict) {
        (Ask::Input, Verdict::Yes) => "allowed",
        (Ask::Input, Verdict::No) => "not allowed",
        (Ask::Example, _) => "given as an example",
        (_, verdict) => session::json::verdict_word(verdict),
    };
    format!("{behavior}: {verdict}{}", if answer.only { ", and only that" } else { "" })
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
