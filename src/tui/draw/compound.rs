//! A value that is no array of numbers or letters: a grid if it is an array of those, and else as in a theory.

use logic::{Sort, Value, Var};
use ratatui::text::Line;
use session::Part;
use unicode_width::UnicodeWidthStr;

use super::table::{Drawn, Table, WIDEST_NAME};
use super::text::{Lines, broken, clipped, gap, span};

impl Table<'_> {
    pub(super) fn compound(&self, var: &Var, width: usize, drawn: &mut Drawn) {
        let name = span(format!("{} =", clipped(&self.name(var), WIDEST_NAME)), self.theme.text);
        let mut lead = Line::from_iter([self.role(var), name]);
        let (indent, first_row, size) = (lead.width(), drawn.lines.len(), Part::Size(var.clone()));
        let (room, grid) = (width.saturating_sub(indent), self.as_grid(var));
        let fits = |grid: &Lines| grid.iter().all(|row| row.width() <= room);
        drawn.is_cut |= !grid.iter().all(fits);
        let rows = grid.filter(fits).unwrap_or_else(|| self.as_literal(var, room, drawn));
        for row in rows {
            lead.extend(row);
            drawn.lines.push(std::mem::replace(&mut lead, gap(indent).into()));
        }
        if var.sort.is_collection() && !self.is_blank(var) {
            let label = format!("size {}", self.size(var));
            let marked = self.marked(&size, &label, self.theme.faint);
            match drawn.lines.last_mut().filter(|line| line.width() + label.len() + 2 <= width) {
                Some(line) => line.extend(marked),
                None => drawn.lines.push(Line::from_iter([gap(indent)].into_iter().chain(marked))),
            }
        }
        if self.has_cursor(var) {
            drawn.cursor_row = if self.cursor == Some(size) { drawn.lines.len() - 1 } else { first_row };
        }
    }

    fn as_literal(&self, var: &Var, width: usize, drawn: &mut Drawn) -> Lines {
        let escaped =
            |c: char| if self.theme.ascii && !c.is_ascii() { c.escape_unicode().to_string() } else { c.into() };
        let text = if self.is_blank(var) { "_".into() } else { self.behavior.0[var.slot].shown(&var.sort) };
        let text: String = text.chars().map(escaped).collect();
        let rows = broken(&text, width.saturating_sub(2));
        drawn.is_cut |= rows.len() > 1;
        let row = |(at, row): (usize, &&str)| {
            let [before, body, after] = self.marked(&Part::Whole(var.clone()), row, self.theme.value);
            Line::from_iter(
                [if at == 0 { before } else { gap(1) }, body]
                    .into_iter()
                    .chain((at + 1 == rows.len()).then_some(after)),
            )
        };
        rows.iter().enumerate().map(row).collect()
    }

    /// A line of column numbers, then each row after its own number.
    fn as_grid(&self, var: &Var) -> Option<Lines> {
        let (theme, whole, rows) = (self.theme, Part::Whole(var.clone()), self.behavior.0[var.slot].cells());
        let sort = var.sort.cell(0).cell(0);
        let is_nested = var.sort.is_array() && var.sort.cell(0).is_array() && sort.is_scalar() && *sort != Sort::Char;
        let columns = rows.iter().map(|row| row.cells().len()).max().filter(|longest| is_nested && *longest > 0)?;
        let column_width = |at: usize| {
            let cells = rows.iter().filter_map(|row| row.cells().get(at));
            cells.map(|cell| self.cell(cell, sort).width()).fold(at.to_string().len(), usize::max)
        };
        let (widths, margin): (Vec<usize>, _) =
            ((0..columns).map(column_width).collect(), rows.len().to_string().len());
        let numbers: String = (0..).zip(&widths).map(|(at, width)| format!("  {at:width$} ")).collect();
        let before = self.theory.first_value(var).map(|first| self.behavior.0[first.slot].cells());
        let line = |(at, row): (usize, &Value)| {
            let mut line = Line::from_iter([span(format!(" {at:margin$} "), theme.faint), span("│", theme.border)]);
            for (column, (cell, width)) in row.cells().iter().zip(&widths).enumerate() {
                let old = before.map(|rows| rows.get(at).and_then(|row| row.cells().get(column)));
                let (mut style, mark) =
                    if old.is_some_and(|old| old != Some(cell)) { (theme.changed, "*") } else { (theme.value, " ") };
                if self.selection.contains(&whole) {
                    style = theme.selected;
                }
                let lettering = if self.cursor.as_ref() == Some(&whole) { style.patch(theme.cursor) } else { style };
                let text = span(format!("{:>width$}", self.cell(cell, sort)), lettering);
                line.extend([gap(1), text, span(mark, style), span("│", theme.border)]);
            }
            line.extend(row.cells().is_empty().then(|| span(" empty", theme.value)));
            line
        };
        let heading = Line::from_iter([gap(margin + 2), span(numbers, theme.faint)]);
        Some([heading].into_iter().chain(rows.iter().enumerate().map(line)).collect())
    }
}
