//! How the work ended: its status, what `check` found, what was and was not tried, and the ways to go on.

use logic::Status;
use session::{FollowUp, Next, Step};

use super::Canvas;
use super::panel::Panel;
use super::text::{Lines, flow, item, prose, span};
use crate::tui::chores::Unchecked;
use crate::tui::state::{Pane, ResultCheck, Work};
use crate::tui::words;

/// Unless the pane has the keys, so that the result has room too.
const MOST_LINES_OF_A_REMARK: usize = 2;

impl Canvas<'_> {
    pub fn status(&self, work: &Work, step: &Step, width: usize) -> Panel<'static> {
        let (theme, status) = (self.theme, step.status());
        let message = match &step.next {
            Next::End(ending) => &ending.message,
            Next::Ask(_) => "There are more questions. What you save now is marked as unfinished.",
        };
        let fault = |fault: &&_| self.remark(work, "! ", &words::finding(&work.theory, fault), true, width);
        let mut lines: Lines = work.faults().iter().flat_map(fault).collect();
        let is_doubtful = !lines.is_empty() || matches!(work.check, ResultCheck::Done(Err(Unchecked::Empty)));
        // The promises speak of a formula, and an adequacy check builds none.
        if message.is_empty() || (status.is_finished() && !work.is_adequacy()) {
            lines.extend(prose(
                status.promise(),
                if status.is_finished() && !is_doubtful { theme.yes } else { theme.warning },
                width,
            ));
        }
        lines.extend(prose(message, if status.is_finished() { theme.text } else { theme.warning }, width));
        if let Some(size) = step.view.holds_up_to.filter(|size| !message.contains(&format!("up to size {size}"))) {
            lines.extend(prose(&format!("Checked only for arrays up to size {size}."), theme.warning, width));
        }
        if status.is_finished() && !work.is_adequacy() {
            lines.extend(self.coverage(work, status, width));
        }
        lines.extend(self.clean_check(work, width));
        lines.extend(self.notices(work, width));
        let title = match status {
            _ if work.previews_result => "Not finished yet".into(),
            Status::Inadequate if !step.view.corrections.is_empty() => "The vocabulary is inadequate".into(),
            _ if work.session.is_partial(step) => format!("Not finished: {status}, with a partial contract"),
            _ if is_doubtful => format!("Finished: {status}, but check warns about the result"),
            _ if status.is_finished() && step.draft() == Some("refuted") => {
                format!("Finished: {status}; the draft is refuted")
            }
            _ => format!("{}: {status}", if status.is_finished() { "Finished" } else { "Not finished" }),
        };
        Panel { pinned: self.choices(work, step, width), ..Panel::new(title, lines) }
    }

    /// The engine's follow-ups, and then the keys that help most with this ending.
    fn choices(&self, work: &Work, step: &Step, width: usize) -> Lines {
        if work.replay.is_some() {
            return Lines::new();
        }
        let theme = self.theme;
        let follow_up = |(follow_up, key): (&FollowUp, u8)| {
            item(span(format!("{key} "), theme.key), &follow_up.label, theme.text, width)
        };
        let ways: &[_] = match step.status() {
            Status::Inadequate if !step.view.corrections.is_empty() => &[],
            Status::Inadequate if work.is_adequacy() => &[("a", "Change an answer"), ("t", "Edit the theory")],
            Status::Inadequate => &[
                ("a", "Change an answer"),
                ("+", if work.is_guided() { "Give a hint" } else { "Add a clause" }),
                ("e", "Give an example"),
            ],
            Status::Failed => &[("t", "Edit the theory"), ("q", "Stop here, and resume later")],
            _ => &[],
        };
        let ways =
            flow(span("", theme.text), ways.iter().map(|(key, label)| self.hint(key, label)).collect(), 3, width);
        let mut follow_ups: Lines = step.follow_ups.iter().zip(1..=9).flat_map(follow_up).collect();
        if follow_ups.len() == step.follow_ups.len() {
            follow_ups = flow(span("", theme.text), follow_ups, 2, width).0;
        }
        [follow_ups, ways.0].concat()
    }

    /// `text` after `lead`, cut short unless the pane has the keys.
    fn remark(&self, work: &Work, lead: &str, text: &str, is_warning: bool, width: usize) -> Lines {
        let style = if is_warning { self.theme.warning } else { self.theme.text };
        let mut lines = item(span(lead, style), text, style, width);
        if lines.len() > MOST_LINES_OF_A_REMARK && work.focus != Some(Pane::Status) {
            lines.truncate(MOST_LINES_OF_A_REMARK);
            lines[MOST_LINES_OF_A_REMARK - 1].push_span("…");
        }
        lines
    }

    /// What `check` says, unless it found a fault.
    fn clean_check(&self, work: &Work, width: usize) -> Lines {
        let (text, is_warning) = match &work.check {
            ResultCheck::None => return Lines::new(),
            _ if !work.faults().is_empty() => return Lines::new(),
            ResultCheck::Due | ResultCheck::Running(_) => ("checking…".into(), false),
            ResultCheck::Done(Err(cause)) => (cause.to_string(), true),
            ResultCheck::Done(Ok(check)) => {
                let notes = check.findings.iter().map(|note| format!(" {}", words::finding(&work.theory, note)));
                (format!("{}.{}", words::clean_check(check), notes.collect::<String>()), !check.undecided.is_empty())
            }
        };
        self.remark(work, "Check: ", &text, is_warning, width)
    }

    fn coverage(&self, work: &Work, status: Status, width: usize) -> Lines {
        let explanation = &work.commentary.explanation;
        // The message of a settled result gives the ranges that were tried.
        let tried = if status == Status::Settled { &[][..] } else { &explanation.tried };
        let listed = |(lead, kinds, is_warning): (&str, &[String], bool)| match kinds {
            [] => Lines::new(),
            _ => self.remark(work, lead, &(kinds.join(", ") + "."), is_warning, width),
        };
        [("Tried: ", tried, false), ("Not tried: ", &explanation.untried, true)].into_iter().flat_map(listed).collect()
    }
}
