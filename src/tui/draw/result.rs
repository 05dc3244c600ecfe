//! The last screen: how the work ended, the result, and the ways to go on.

use ratatui::layout::Rect;
use ratatui::text::Line;
use session::{Exhibit, Next, Step, shown};
use unicode_width::UnicodeWidthStr;

use super::Canvas;
use super::panel::{Panel, cut_left, cut_top, inside, share};
use super::table::Table;
use super::text::{Lines, flow, padded, span};
use crate::source::is_write_back;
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
        let destination = app.destination(Export::Result);
        if step.status().is_finished() && work.replay.is_none() && is_write_back(&destination, &work.session) {
            let hint = self.hint("w", &format!("See the change to {}, and write it", shown(&destination)));
            rows[0].iter_mut().for_each(|status| status.pinned.insert(0, hint.clone()));
        }
        let height = |row: &Vec<Panel>| row.iter().map(Panel::height).max().unwrap_or(0);
        let spare = room.saturating_sub(rows.iter().map(height).sum());
        if work.replay.is_none() && rows[1].is_empty() && !work.is_adequacy() {
            rows.push(vec![self.exports(app, width, spare)]);
        }
        let mut wants: Vec<usize> = rows.iter().map(height).collect();
        let wants_in_order = wants.clone();
        // The pane that has the keys is served first.
        let first = order.iter().position(|pane| work.focus == Some(*pane)).unwrap_or(0);
        wants.swap(0, first);
        let mut heights = share(room, &wants);
        heights.swap(0, first);
        // Behaviors cannot be compared unless they are seen whole, and a formula that fails them can wait.
        if first == 0 && heights[1] < wants[1] {
            heights[1] = wants[1].min(heights[1] + std::mem::take(&mut heights[2]));
        }
        // The result and its words are the user's last check, so the panes below give way if that lets them be seen whole.
        let lacking = wants_in_order[2].saturating_sub(heights[2]);
        if first == 0 && wants_in_order[1] == 0 && lacking <= heights[3..].iter().sum() {
            let rest = share(heights[3..].iter().sum::<usize>() - lacking, &[&[0], &wants_in_order[3..]].concat());
            heights[2] += lacking;
            heights[3..].copy_from_slice(&rest[1..]);
        }
        for (row, height) in rows.iter().zip(heights) {
            let mut place = cut_top(&mut area, height);
            for (done, panel) in row.iter().enumerate() {
                let fair = usize::from(place.width) / (row.len() - done);
                self.panel(cut_left(&mut place, fair), panel);
            }
        }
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
