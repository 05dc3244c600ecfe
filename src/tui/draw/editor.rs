//! The theory editor, and the prompt for a file's name.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Modifier;
use ratatui::text::Line;
use ratatui::widgets::Widget;
use syntax::TheoryError;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Canvas;
use super::highlight::marks;
use super::panel::{BOX, Panel, cut_bottom, cut_left, cut_top, inside};
use super::text::{Lines, field, prose, span};
use crate::tui::state::{Checked, Editor, Prompt};
use crate::tui::words;

impl Canvas<'_> {
    pub fn editor(&mut self, editor: &Editor, mut area: Rect) {
        let verdict = self.verdict(editor, inside(area));
        let height = verdict.height().max(BOX + 2).min(usize::from(area.height) / 2);
        self.panel(cut_bottom(&mut area, height), &verdict);
        let (cursor, count) = (editor.area.cursor(), editor.area.lines().len());
        let remark = format!(" {}:{} ", cursor.0 + 1, cursor.1 + 1);
        let mut text = self.border(area, editor.name(), &remark, true);
        let digits = count.to_string().len();
        let gutter = cut_left(&mut text, digits + 2);
        editor.area.render(text, self.buffer);
        let error = editor.complaint();
        let mark = if editor.checked.is_ok() { self.theme.warning } else { self.theme.no };
        let top = usize::from(editor.area.scroll_offset().0);
        self.colour(editor, text);
        let number = |line: usize| match error {
            Some(error) if error.line.min(count) == line => span(format!("{line:digits$}!"), mark).into(),
            _ => span(format!("{line:digits$}"), self.theme.faint).into(),
        };
        let numbers: Lines = (top + 1..=count).take(text.height.into()).map(number).collect();
        self.lines(gutter, &numbers);
        if let Some(place) = error.and_then(|error| place_of(error, editor, text)) {
            self.buffer.set_style(place, mark.add_modifier(Modifier::UNDERLINED));
        }
    }

    fn colour(&mut self, editor: &Editor, text: Rect) {
        let (top, mut in_comment) = (usize::from(editor.area.scroll_offset().0), false);
        for (row, line) in editor.area.lines().iter().enumerate().take(top + usize::from(text.height)) {
            for (bytes, style) in marks(line, &mut in_comment, self.theme).into_iter().filter(|_| row >= top) {
                let columns = line[..bytes.start].width()..line[..bytes.end].width();
                place(editor, text, row, columns).inspect(|place| self.buffer.set_style(*place, style));
            }
        }
    }

    fn verdict(&self, editor: &Editor, width: usize) -> Panel<'static> {
        let complaint = |heading: &str, error: &TheoryError, style| {
            let file = if error.file == editor.name() { String::new() } else { format!(" of {}", error.file) };
            let mut lines = prose(&error.mistake.to_string(), style, width);
            lines.extend(error.hint.iter().flat_map(|hint| prose(hint, self.theme.text, width)));
            Panel::new(format!("{heading} at line {}, column {}{file}", error.line, error.column), lines)
        };
        match &editor.checked {
            Ok(Checked { warnings, .. }) if !warnings.is_empty() => {
                let count = words::count(warnings.len(), "warning");
                let footnote = format!("{count}; the theory can still be used");
                Panel { footnote, ..complaint("Warning", &warnings[0], self.theme.warning) }
            }
            Ok(Checked { theory, .. }) => {
                let (inputs, outputs) = (theory.input_count(), theory.outputs().len());
                let kind = match words::count(inputs, "input") {
                    inputs if theory.is_contract() => {
                        format!("a contract with {inputs} and {}", words::count(outputs, "output"))
                    }
                    inputs => format!("a predicate of {inputs}"),
                };
                Panel::new("No errors", prose(&format!("{} is {kind}.", theory.name), self.theme.text, width))
            }
            Err(error) => complaint("Error", error, self.theme.no),
        }
    }

    pub fn prompt(&mut self, prompt: &Prompt, mut area: Rect) {
        let (theme, width) = (self.theme, inside(area));
        let mut pinned = vec![field(Line::from(span("▸ ", theme.key)), &prompt.line, theme, width)];
        if prompt.in_the_way.is_some() {
            pinned.extend(prose("Type another name, or press enter to replace that file.", theme.warning, width));
        }
        let title = format!("Save {} as", prompt.export.map_or("the session", words::export));
        let lines = [prose(&prompt.reason, theme.text, width), vec![Line::default()]].concat();
        let panel = Panel { pinned, is_focused: true, ..Panel::new(title, lines) };
        self.panel(cut_top(&mut area, panel.height()), &panel);
    }
}

/// The word that the error is about, if it is in view.
fn place_of(error: &TheoryError, editor: &Editor, text: Rect) -> Option<Rect> {
    let line = editor.area.lines().get(error.line - 1)?;
    let before: usize = line.chars().take(error.column - 1).filter_map(|c| c.width()).sum();
    let word = line.chars().skip(error.column - 1).take_while(|c| c.is_alphanumeric() || *c == '_').count();
    place(editor, text, error.line - 1, before..before + word.max(1))
}

/// Where these columns of a row of the text are drawn, if any are in view.
fn place(editor: &Editor, text: Rect, row: usize, columns: Range<usize>) -> Option<Rect> {
    let (top, left) = editor.area.scroll_offset();
    let x = |column: usize| text.x + column.saturating_sub(left.into()).min(text.width.into()) as u16;
    let y = row.checked_sub(top.into()).filter(|y| *y < text.height.into())?;
    Some(Rect::new(x(columns.start), text.y + y as u16, x(columns.end) - x(columns.start), 1))
}
