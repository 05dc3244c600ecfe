//! The box for a hint, and the change to a source file before it is made.

use ratatui::layout::Rect;
use ratatui::widgets::{Clear, Widget};
use session::shown;

use super::Canvas;
use super::panel::{BOX, Panel, cut_bottom, cut_top, inside};
use super::text::{Lines, broken, prose, span};
use crate::tui::state::{HintEditor, Work, WriteBack};

const ADVICE: &str = "A number (5000), a term (x / 100), a clause (x < y) or a whole draft (ensures r == x + 1). \
                      A wrong hint costs questions, but your answers overrule it.";

impl Canvas<'_> {
    /// Over the lower part of `area`, so that the question stays in view.
    pub fn hint_editor(&mut self, hint: &HintEditor, work: &Work, mut area: Rect) {
        let (theme, width, room) = (self.theme, inside(area), usize::from(area.height).saturating_sub(BOX));
        let mut notes = match &hint.checked {
            Some(Err(cause)) => prose(&cause.to_string(), theme.warning, width),
            _ => prose(ADVICE, theme.faint, width),
        };
        notes.resize(notes.len().max(2), Default::default());
        let known: Vec<&str> =
            work.session.settings().hints.iter().filter_map(|hint| hint.text.lines().next()).collect();
        notes.extend((!known.is_empty()).then(|| span(format!("So far: {}", known.join(" · ")), theme.text).into()));
        let rows = hint.area.lines().len().min(room / 2);
        let place = cut_bottom(&mut area, rows + notes.len() + BOX);
        Clear.render(place, self.buffer);
        self.buffer.set_style(place, theme.text);
        let mut inner = self.border(place, "Hint", "", true);
        hint.area.render(cut_top(&mut inner, rows), self.buffer);
        self.lines(inner, &notes);
    }

    pub fn write_back(&mut self, change: &WriteBack, area: Rect) {
        let (theme, mut lines) = (self.theme, Lines::new());
        // The first two lines only name the file.
        for line in change.diff.lines().skip(2) {
            let (sign, text) = line.split_at_checked(1).filter(|_| !line.starts_with('@')).unwrap_or((" ", line));
            let style = match sign {
                "+" | "-" => theme.truth(sign == "+"),
                _ if line.starts_with('@') => theme.faint,
                _ => theme.text,
            };
            let text = text.replace('\t', "    ") + " ";
            let rows = broken(&text, inside(area).saturating_sub(2));
            lines.extend(rows.into_iter().map(|row| span(format!("{sign} {row}"), style).into()));
        }
        let title = format!("Write this into {}?", shown(&change.path));
        self.panel(area, &Panel { scroll: Some(&change.scroll), is_focused: true, ..Panel::new(title, lines) });
    }
}
