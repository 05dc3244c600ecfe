//! A pane: lines in a titled box that scrolls, and the sharing of room between panes.

use std::ops::Range;

use ratatui::layout::{Margin, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Widget};

use super::Canvas;
use super::text::{Lines, clipped, clipped_line, span};
use crate::tui::state::Scroll;

/// The rows that a box takes.
pub const BOX: usize = 2;

#[derive(Default)]
pub struct Panel<'a> {
    pub title: String,
    pub lines: Lines,
    /// Lines that stay at the bottom while the others scroll.
    pub pinned: Lines,
    /// Rows to keep in view.
    pub keep: Range<usize>,
    /// The user scrolls it, and `keep` does not count.
    pub scroll: Option<&'a Scroll>,
    pub is_focused: bool,
    /// Written in the lower border.
    pub footnote: String,
}

impl Panel<'_> {
    pub fn new(title: impl Into<String>, lines: Lines) -> Self {
        Panel { title: title.into(), lines, ..Panel::default() }
    }

    pub fn height(&self) -> usize {
        (self.lines.len() + self.pinned.len()).max(1) + BOX
    }
}

/// The width of the text in a box that covers `area`.
pub fn inside(area: Rect) -> usize {
    area.width.saturating_sub(4).into()
}

/// Takes up to `rows` off the top of `area`.
pub fn cut_top(area: &mut Rect, rows: usize) -> Rect {
    let height = rows.min(area.height.into()) as u16;
    let top = Rect { height, ..*area };
    (area.y, area.height) = (area.y + height, area.height - height);
    top
}

pub fn cut_bottom(area: &mut Rect, rows: usize) -> Rect {
    let top = cut_top(area, usize::from(area.height).saturating_sub(rows));
    std::mem::replace(area, top)
}

pub fn cut_left(area: &mut Rect, columns: usize) -> Rect {
    let width = columns.min(area.width.into()) as u16;
    let left = Rect { width, ..*area };
    (area.x, area.width) = (area.x + width, area.width - width);
    left
}

/// Heights for boxes that want `wants`, the most important first. Each gets a line while there is room, then the
/// first all that it wants, and then the others a line each in turn. A box with no room gets none.
pub fn share(mut room: usize, wants: &[usize]) -> Vec<usize> {
    let mut heights = vec![0; wants.len()];
    for (at, want) in wants.iter().enumerate().filter(|(_, want)| **want > 0) {
        let least = if at == 0 { (*want).min(room.saturating_sub(BOX + 1).max(room * 2 / 3)) } else { BOX + 1 };
        heights[at] = if least <= room { least } else { 0 };
        room -= heights[at];
    }
    while let Some(at) =
        (0..wants.len()).filter(|at| (1..wants[*at]).contains(&heights[*at])).min_by_key(|at| heights[*at])
        && room > 0
    {
        heights[at] += 1;
        room -= 1;
    }
    heights
}

impl Canvas<'_> {
    pub fn lines(&mut self, area: Rect, lines: &[Line<'static>]) {
        for (row, line) in area.rows().zip(lines) {
            clipped_line(line.clone(), row.width.into()).render(row, self.buffer);
        }
    }

    /// Draws an empty box, with a remark in its lower border. Returns the room inside.
    pub fn border(&mut self, area: Rect, title: &str, remark: &str, is_focused: bool) -> Rect {
        let theme = self.theme;
        let (kind, style) =
            if is_focused { (BorderType::Thick, theme.focus) } else { (BorderType::Rounded, theme.border) };
        // Without a colour of its own, the title would take the border's.
        let lettering = theme.title.fg(theme.title.fg.or(theme.text.fg).unwrap_or_default());
        let title = span(format!(" {} ", clipped(title, inside(area))), lettering);
        let block = Block::bordered().border_type(kind).border_style(style).title(title);
        block.title_bottom(Line::from(span(remark, theme.key)).right_aligned()).render(area, self.buffer);
        area.inner(Margin::new(2, 1))
    }

    pub fn panel(&mut self, area: Rect, panel: &Panel) {
        let Some(room) = usize::from(area.height).checked_sub(BOX).filter(|room| *room > 0) else { return };
        let pinned = &panel.pinned[..panel.pinned.len().min(room - panel.lines.len().min(room.div_ceil(3)))];
        let rows = room - pinned.len();
        let wanted = panel.scroll.map_or(panel.keep.end.saturating_sub(rows).min(panel.keep.start), Scroll::get);
        let first = wanted.min(panel.lines.len().saturating_sub(rows));
        panel.scroll.inspect(|scroll| scroll.set(first));
        let shown = &panel.lines[first..panel.lines.len().min(first + rows)];
        let remark = more(first, panel.lines.len() - first - shown.len());
        let inner = self.border(area, &panel.title, &remark, panel.is_focused);
        self.lines(inner, &[shown, pinned].concat());
        let free = usize::from(area.width).saturating_sub(remark.chars().count() + 4);
        if !panel.footnote.is_empty() && free > 0 {
            let lettering = self.theme.text.patch(self.theme.faint).not_bold();
            let footnote = span(format!(" {} ", clipped(&panel.footnote, free)), lettering);
            self.lines(Rect::new(area.x + 1, area.bottom() - 1, area.width - 2, 1), &[footnote.into()]);
        }
    }
}

/// Says how many lines are out of view.
pub fn more(above: usize, below: usize) -> String {
    match (above, below) {
        (0, 0) => String::new(),
        (0, _) => format!(" ↓ {below} more "),
        (_, 0) => format!(" ↑ {above} more "),
        _ => format!(" ↑ {above} ↓ {below} more "),
    }
}
