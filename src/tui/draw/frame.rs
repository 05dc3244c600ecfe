//! What surrounds every screen: the heading, the messages and the keys.

use std::path::PathBuf;

use ratatui::layout::{Margin, Rect};
use ratatui::text::Line;
use ratatui::widgets::Widget;
use session::{Ask, shown};

use super::Canvas;
use super::panel::{cut_bottom, cut_top};
use super::text::{Lines, clipped_line, flow, item, span};
use crate::tui::commands::{self, Binding, Command};
use crate::tui::state::{Activity, App, Message, Origin, Proposal, Work};
use crate::tui::words::count;

const BAR_WIDTH: usize = 12;

impl Canvas<'_> {
    /// Returns the room that is left.
    pub fn frame(&mut self, app: &App, mut area: Rect) -> Rect {
        let margin = Margin::new(1, 0);
        let (width, most) = (usize::from(area.width) - 2, if area.height < 20 { 1 } else { 2 });
        self.heading(app.work(), cut_top(&mut area, 1).inner(margin));
        let mut footer = self.messages(app, width, most + 1);
        let (messages, keys) = (footer.len(), self.keys(app, width, most));
        // The height stays as the keys change, and so do the panes above.
        footer.extend(keys);
        footer.resize(messages + most, Line::default());
        self.lines(cut_bottom(&mut area, footer.len()).inner(margin), &footer);
        area
    }

    fn heading(&mut self, work: Option<&Work>, area: Rect) {
        let theme = self.theme;
        let Some(work) = work else {
            let motto = span(" · build a formal specification by judging examples", theme.faint);
            return self.lines(area, &[Line::from_iter([span("specwright", theme.focus), motto])]);
        };
        let mut right = Line::default();
        // Only a count of the classes tells how far the work has come.
        if let Some(view) = work.view().filter(|view| area.width >= 70 && view.classes.is_some()) {
            let progress = view.progress.clamp(0.0, 1.0);
            let filled = (progress * BAR_WIDTH as f64) as usize;
            right.extend([span("█".repeat(filled), theme.pointer), span("░".repeat(BAR_WIDTH - filled), theme.faint)]);
            right.push_span(span(format!(" {:>3}%   ", (progress * 100.0) as usize), theme.faint));
        }
        right.extend(matches!(work.proposal, Proposal::Awaited).then(|| span("asking the proposer · ", theme.faint)));
        right.push_span(span(self.position(work), theme.title));
        right.extend(work.saved.as_ref().map(|saved| match saved {
            Ok(()) => span(" · saved", theme.faint),
            Err(_) => span(" · NOT SAVED", theme.no),
        }));
        let mut left = Line::from(span(&work.theory.name, theme.focus));
        left.extend(work.view().map(|view| span(format!(" · {}", view.phase), theme.text)));
        let file = |(path, line): &(PathBuf, usize)| {
            format!(" · {}:{line}", shown(path.file_name().unwrap_or_default().as_ref()))
        };
        left.extend(work.origin.as_ref().map(|origin| span(file(origin), theme.text)));
        left.extend((work.one_output == Some(true) && work.is_guided()).then(|| span(" · one output", theme.faint)));
        clipped_line(left, usize::from(area.width).saturating_sub(right.width() + 1)).render(area, self.buffer);
        right.right_aligned().render(area, self.buffer);
    }

    fn position(&self, work: &Work) -> String {
        let (answered, recorded) = (work.answers().len(), work.session.answers().len());
        let place = match work.replay {
            Some(_) if answered == recorded => format!("end of replay, {}", count(answered, "answer")),
            Some(replay) => {
                format!("{} {} of {recorded}", if replay.is_playing { "playing" } else { "replay" }, answered + 1)
            }
            None if work.activity == Activity::Ready && !work.shows_result() => format!("question {}", answered + 1),
            None => count(answered, "answer"),
        };
        let beat = (self.clock.waited.as_millis() / 100 % 4) as usize;
        if work.is_waiting() { format!("{} thinking · {place}", &"|/-\\"[beat..=beat]) } else { place }
    }

    /// At least one line, so that the panes keep their places when a message comes.
    fn messages(&self, app: &App, width: usize, most: usize) -> Lines {
        let theme = self.theme;
        let warning = |text: &str| item(span("! ", theme.warning), text, theme.warning, width);
        let unsaved = app.work().and_then(Work::save_error).filter(|_| app.overlays.is_empty());
        let mut lines = match (&app.message, unsaved) {
            (Some(Message::Warning(text)), _) => warning(text),
            (_, Some(cause)) => warning(&format!("Press S to save elsewhere: {cause}")),
            (Some(Message::Done(text)), _) => item(span("", theme.text), text, theme.text, width),
            (Some(Message::Answered(text)), _) => vec![span(text, theme.faint).into()],
            (None, None) => vec![span(tip(app), theme.faint).into()],
        };
        lines.truncate(most);
        lines
    }

    /// As many as fit, in the table's order, but always with the ways to help and out.
    fn keys(&self, app: &App, width: usize, rows: usize) -> Lines {
        let mut shown: Vec<&Binding> = Vec::new();
        let is_typed = |key: &str| app.form().zip(key.parse().ok()).is_some_and(|(form, letter)| form.takes(letter));
        for binding in commands::active(&app.contexts()).filter(|b| !b.label.is_empty() && !is_typed(b.main_key())) {
            if shown.iter().all(|earlier| earlier.command != binding.command) {
                shown.push(binding);
            }
        }
        loop {
            let hints = shown.iter().map(|binding| self.hint(binding.main_key(), binding.label)).collect();
            let mut lines = flow(span("", self.theme.text), hints, 2, width).0;
            match shown.iter().rposition(|binding| !matches!(binding.command, Command::Help | Command::Quit)) {
                Some(last) if lines.len() > rows => _ = shown.remove(last),
                _ => {
                    lines.truncate(rows);
                    return lines;
                }
            }
        }
    }

    pub fn hint(&self, key: &str, label: &str) -> Line<'static> {
        Line::from_iter([span(key, self.theme.key), span(format!(" {label}"), self.theme.text)])
    }
}

/// For the first question, when the message line has nothing else to say.
fn tip(app: &App) -> &'static str {
    let work = app.work().filter(|work| work.answers().is_empty() && work.replay.is_none() && !work.previews_result);
    let asked = |work: &Work| {
        Some(work.live_card().filter(|card| card.origin == Origin::Asked && !work.asks_if_one_output())?.ask)
    };
    match work.filter(|_| app.overlays.is_empty()).and_then(asked) {
        Some(Ask::Example) => "Type a typical case, not the smallest one. Any answer can be undone.",
        Some(_) => "Answer by what you mean, not by the formula. Any answer can be undone.",
        _ => "",
    }
}
