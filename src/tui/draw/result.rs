//! The last screen: how the work ended, the result, and the ways to go on.

use ratatui::layout::Rect;

use super::Canvas;
use super::sheet::{Sheet, cut_left, cut_top, inside, share};
use super::table::Table;
use super::text::{Lines, flow, item, prose, span};
use crate::construct::{Exhibit, Next, Step, Task};
use crate::tui::commands::{BINDINGS, Command, Export};
use crate::tui::state::{Pane, Work};
use crate::tui::words;

/// An exhibit is no narrower than this, unless it stands alone.
const EXHIBIT_WIDTH: u16 = 30;

impl Canvas<'_> {
    pub fn result(&mut self, work: &Work, step: &Step, mut area: Rect) {
        let width = inside(area);
        let rows = self.exhibits(work, step, area);
        let [status, findings, formula] =
            [Pane::Status, Pane::Findings, Pane::Formula].map(|pane| self.pane(pane, work, width));
        let exports = (work.replay.is_none() && rows.is_empty()).then(|| self.exports(work, width));
        let height = |sheet: &Option<Sheet>| sheet.as_ref().map_or(0, Sheet::height);
        let row_height = |row: &Vec<Sheet>| row.iter().map(Sheet::height).max().unwrap_or(0);
        let order = [Pane::Status, Pane::Exhibits, Pane::Findings, Pane::Formula];
        let mut wants =
            [height(&status), rows.iter().map(row_height).sum(), height(&findings), height(&formula), height(&exports)];
        // The pane that has the keys is served first.
        let first = order.iter().position(|pane| work.focus == Some(*pane)).unwrap_or(0);
        wants.swap(0, first);
        let mut heights = share(area.height.into(), &wants);
        heights.swap(0, first);
        let [top, mut middle, rest @ ..] = [0, 1, 2, 3, 4].map(|at| cut_top(&mut area, heights[at]));
        for (sheet, place) in [status, findings, formula, exports].iter().zip([top].into_iter().chain(rest)) {
            sheet.iter().for_each(|sheet| self.sheet(place, sheet));
        }
        for (done, row) in rows.iter().enumerate() {
            let fair = usize::from(middle.height) / (rows.len() - done);
            let mut place = cut_top(&mut middle, fair);
            for (done, sheet) in row.iter().enumerate() {
                let fair = usize::from(place.width) / (row.len() - done);
                self.sheet(cut_left(&mut place, fair), sheet);
            }
        }
    }

    pub fn status(&self, work: &Work, step: &Step, width: usize) -> Sheet<'static> {
        let (theme, status) = (self.theme, step.status());
        let (mut lines, message) = (Lines::new(), if let Next::End(end) = &step.next { &end.message[..] } else { "" });
        // The promises speak of a formula, and an adequacy check builds none.
        if message.is_empty() || (status.is_finished() && work.session.settings().task != Task::Adequacy) {
            lines.extend(prose(status.promise(), if status.is_finished() { theme.yes } else { theme.warning }, width));
        }
        lines.extend(prose(message, if status.is_finished() { theme.text } else { theme.warning }, width));
        if let Some(size) = step.view.holds_up_to {
            lines.extend(prose(&format!("Checked only for arrays up to size {size}."), theme.warning, width));
        }
        lines.extend(self.notices(work, width));
        let mut choices: Vec<(String, &str)> = Vec::new();
        if work.replay.is_none() {
            choices.extend(step.offers.iter().zip(1..=9).map(|(offer, key)| (key.to_string(), &offer.label[..])));
            if matches!(&step.next, Next::End(end) if end.exhibits.iter().any(|exhibit| exhibit.answer.is_some())) {
                choices.extend([("a".into(), "Change an answer"), ("+".into(), "Add a clause")]);
            }
        }
        let offer = |(key, label): &(String, &str)| item(span(format!(" {key} "), theme.key), label, theme.text, width);
        let title = format!("{}: {status}", if status.is_finished() { "Finished" } else { "Not finished" });
        Sheet { pinned: choices.iter().flat_map(offer).collect(), ..Sheet::new(title, lines) }
    }

    /// Rows of behaviors that stand side by side.
    fn exhibits<'a>(&self, work: &'a Work, step: &Step, area: Rect) -> Vec<Vec<Sheet<'a>>> {
        let Next::End(ending) = &step.next else { return Vec::new() };
        let across = usize::from(area.width / EXHIBIT_WIDTH).clamp(1, ending.exhibits.len().max(1));
        let (pointers, is_focused) = (work.pointers_now(), work.focus == Some(Pane::Exhibits));
        let (wanted, mut reached) = (work.shift.get(), 0);
        let mut sheet = |Exhibit { caption, behavior, answer }: &Exhibit| {
            let table = Table { shift: wanted, ..Table::new(self.theme, &work.theory, &pointers, behavior) };
            let drawn = table.draw(usize::from(area.width) / across - 4);
            reached = drawn.shift.max(reached);
            let number = answer.map(|index| (index + 1).to_string()).filter(|number| !caption.contains(number));
            let title = number.map_or(caption.clone(), |number| format!("#{number}: {caption}"));
            Sheet { is_focused, scroll: is_focused.then_some(&work.scroll), ..Sheet::new(title, drawn.lines) }
        };
        let rows = ending.exhibits.chunks(across).map(|row| row.iter().map(&mut sheet).collect()).collect();
        work.shift.set(reached);
        rows
    }

    fn exports(&self, work: &Work, width: usize) -> Sheet<'static> {
        let hints = BINDINGS.iter().filter_map(|binding| match binding.command {
            Command::Export(Export::Result) => {
                Some(self.hint(binding.main_key(), &format!("{}.spec", work.theory.name)))
            }
            Command::Export(export) => Some(self.hint(binding.main_key(), words::export(export))),
            _ => None,
        });
        let mut lines = flow(span("", self.theme.text), hints.collect(), 2, width).0;
        lines.extend(prose("The key writes a file. With Shift, it copies to the clipboard.", self.theme.faint, width));
        Sheet::new("Save or export", lines)
    }
}
