//! The last screen: how the work ended, the result, and the ways to go on.

use logic::Status;
use ratatui::layout::Rect;
use ratatui::text::Line;
use session::{Exhibit, Next, Offer, Step};
use unicode_width::UnicodeWidthStr;

use super::Canvas;
use super::panel::{Panel, cut_left, cut_top, inside, share};
use super::table::Table;
use super::text::{Lines, flow, item, padded, prose, span};
use crate::tui::commands::{BINDINGS, Command, Export};
use crate::tui::state::{App, Pane, Work};
use crate::tui::words;

/// An exhibit is no narrower than this, unless it stands alone.
const EXHIBIT_WIDTH: u16 = 30;

impl Canvas<'_> {
    pub fn result(&mut self, app: &App, work: &Work, step: &Step, mut area: Rect) {
        let (room, width) = (usize::from(area.height), inside(area));
        let order = [Pane::Status, Pane::Exhibits, Pane::Formula, Pane::Findings];
        let mut rows = Vec::from(order.map(|pane| Vec::from_iter(self.pane(pane, work, width))));
        rows[1] = self.exhibits(work, step, area);
        let height = |row: &Vec<Panel>| row.iter().map(Panel::height).max().unwrap_or(0);
        let spare = room.saturating_sub(rows.iter().map(height).sum());
        if work.replay.is_none() && rows[1].is_empty() && !work.is_adequacy() {
            rows.push(vec![self.exports(app, width, spare)]);
        }
        let mut wants: Vec<usize> = rows.iter().map(height).collect();
        // The pane that has the keys is served first.
        let first = order.iter().position(|pane| work.focus == Some(*pane)).unwrap_or(0);
        wants.swap(0, first);
        let mut heights = share(room, &wants);
        heights.swap(0, first);
        // Behaviors cannot be compared unless they are seen whole, and a formula that fails them can wait.
        if first == 0 && heights[1] < wants[1] {
            heights[1] = wants[1].min(heights[1] + std::mem::take(&mut heights[2]));
        }
        for (row, height) in rows.iter().zip(heights) {
            let mut place = cut_top(&mut area, height);
            for (done, panel) in row.iter().enumerate() {
                let fair = usize::from(place.width) / (row.len() - done);
                self.panel(cut_left(&mut place, fair), panel);
            }
        }
    }

    pub fn status(&self, work: &Work, step: &Step, width: usize) -> Panel<'static> {
        let (theme, status) = (self.theme, step.status());
        let message = match &step.next {
            Next::End(ending) => &ending.message,
            Next::Ask(_) => "There are more questions. What you save now is marked as unfinished.",
        };
        let mut lines = Lines::new();
        // The promises speak of a formula, and an adequacy check builds none.
        if message.is_empty() || (status.is_finished() && !work.is_adequacy()) {
            lines.extend(prose(status.promise(), if status.is_finished() { theme.yes } else { theme.warning }, width));
        }
        lines.extend(prose(message, if status.is_finished() { theme.text } else { theme.warning }, width));
        if let Some(size) = step.view.holds_up_to.filter(|size| !message.contains(&format!("up to size {size}"))) {
            lines.extend(prose(&format!("Checked only for arrays up to size {size}."), theme.warning, width));
        }
        lines.extend(self.notices(work, width));
        let title = match status {
            _ if work.previews_result => "Not finished yet".into(),
            Status::Inadequate if !step.view.corrections.is_empty() => "The vocabulary is inadequate".into(),
            _ if work.session.is_partial(step) => format!("Not finished: {status}, with a partial contract"),
            _ => format!("{}: {status}", if status.is_finished() { "Finished" } else { "Not finished" }),
        };
        Panel { pinned: self.choices(work, step, width), ..Panel::new(title, lines) }
    }

    /// The engine's offers, and then the keys that help most with this ending.
    fn choices(&self, work: &Work, step: &Step, width: usize) -> Lines {
        if work.replay.is_some() {
            return Lines::new();
        }
        let theme = self.theme;
        let offer =
            |(offer, key): (&Offer, u8)| item(span(format!("{key} "), theme.key), &offer.label, theme.text, width);
        let ways: &[_] = match step.status() {
            Status::Inadequate if !step.view.corrections.is_empty() => &[],
            Status::Inadequate if work.is_adequacy() => &[("a", "Change an answer"), ("t", "Edit the theory")],
            Status::Inadequate => &[("a", "Change an answer"), ("+", "Add a clause"), ("e", "Give an example")],
            Status::Failed => &[("t", "Edit the theory"), ("q", "Stop here, and resume later")],
            _ => &[],
        };
        let ways =
            flow(span("", theme.text), ways.iter().map(|(key, label)| self.hint(key, label)).collect(), 3, width);
        step.offers.iter().zip(1..=9).flat_map(offer).chain(ways.0).collect()
    }

    /// Columns that stand side by side. Where there are more behaviors than columns, they go on below.
    fn exhibits<'a>(&self, work: &'a Work, step: &Step, area: Rect) -> Vec<Panel<'a>> {
        let Next::End(ending) = &step.next else { return Vec::new() };
        let across = usize::from(area.width / EXHIBIT_WIDTH).clamp(1, 2).min(ending.exhibits.len().max(1));
        let (pointers, is_focused) = (work.pointers_now(), work.focus == Some(Pane::Exhibits));
        let (mut columns, mut reached) = (Vec::<Panel>::new(), 0);
        for row in ending.exhibits.chunks(across) {
            for (at, exhibit) in row.iter().enumerate() {
                let table = Table::new(self.theme, &work.theory, &pointers, &exhibit.behavior);
                let drawn = Table { shift: work.shift.get(), ..table }.draw(usize::from(area.width) / across - 4);
                reached = drawn.shift.max(reached);
                match columns.get_mut(at) {
                    Some(column) => {
                        column.lines.extend([Line::default(), span(title(exhibit), self.theme.title).into()])
                    }
                    None => {
                        let scroll = is_focused.then_some(&work.scroll);
                        columns.push(Panel { is_focused, scroll, ..Panel::new(title(exhibit), Lines::new()) });
                    }
                }
                columns[at].lines.extend(drawn.lines);
            }
            let longest = columns.iter().map(|column| column.lines.len()).max().unwrap_or(0);
            columns.iter_mut().for_each(|column| column.lines.resize(longest, Line::default()));
        }
        work.shift.set(reached);
        columns
    }

    /// With each file's name, if `rows` leaves room for that.
    fn exports(&self, app: &App, width: usize, rows: usize) -> Panel<'static> {
        let exports: Vec<(&str, Export)> = (BINDINGS.iter())
            .filter_map(|binding| match binding.command {
                Command::Export(export) => Some((binding.main_key(), export)),
                _ => None,
            })
            .collect();
        let panel = |hint: &dyn Fn(&(&str, Export)) -> Line<'static>| Panel {
            footnote: "the key writes a file; with Shift it copies".into(),
            ..Panel::new(
                "Save or export",
                flow(span("", self.theme.text), exports.iter().map(hint).collect(), 2, width).0,
            )
        };
        let name = |export| if export == Export::Result { "result" } else { words::export(export) };
        let file = |export| app.destination(export).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let longest = exports.iter().map(|(_, export)| file(*export).width()).max().unwrap_or(0);
        let named = panel(&|(key, export)| {
            let mut hint = self.hint(key, &padded(name(*export), 8));
            hint.push_span(span(padded(&file(*export), longest), self.theme.faint));
            hint
        });
        if named.height() <= rows { named } else { panel(&|(key, export)| self.hint(key, name(*export))) }
    }
}

fn title(Exhibit { caption, answer, .. }: &Exhibit) -> String {
    let (first, rest) = caption.split_at(caption.ceil_char_boundary(1));
    let caption = first.to_uppercase() + rest;
    let number = answer.map(|index| (index + 1).to_string()).filter(|number| !caption.contains(number));
    number.map_or(caption.clone(), |number| format!("#{number}: {caption}"))
}
