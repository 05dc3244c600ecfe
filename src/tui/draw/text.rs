//! Fitting text into a width, measured in the terminal's columns.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui_textarea::TextArea;
use syntax::text::printable;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::tui::theme::Theme;

pub type Lines = Vec<Line<'static>>;

pub fn span(text: impl AsRef<str>, style: Style) -> Span<'static> {
    Span::styled(printable(text.as_ref()), style)
}

pub fn gap(width: usize) -> Span<'static> {
    Span::raw(" ".repeat(width))
}

pub fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// The longest start of `text` that fits.
fn head(text: &str, width: usize) -> &str {
    let mut used = 0;
    let overflows = |(_, c): &(usize, char)| {
        used += c.width().unwrap_or(1);
        used > width
    };
    &text[..text.char_indices().find(overflows).map_or(text.len(), |(at, _)| at)]
}

pub fn clipped(text: &str, width: usize) -> String {
    if head(text, width) == text { text.into() } else { format!("{}…", head(text, width.saturating_sub(1))) }
}

/// `text` in rows, broken after a comma where it can be. No space is dropped, since one may be inside quotes.
pub fn broken(mut text: &str, width: usize) -> Vec<&str> {
    let mut rows = Vec::new();
    while !text.is_empty() {
        let fitting = head(text, width);
        let after_comma = fitting.rfind(", ").filter(|_| fitting.len() < text.len()).map(|at| at + 2);
        let (row, rest) = text.split_at(after_comma.unwrap_or(fitting.len()).max(text.ceil_char_boundary(1)));
        rows.push(row);
        text = rest;
    }
    rows
}

/// `line`, ending in `…` if it had to be cut.
pub fn clipped_line(mut line: Line<'static>, width: usize) -> Line<'static> {
    if line.width() > width {
        let mut room = width.saturating_sub(1);
        for span in &mut line.spans {
            let kept = head(&span.content, room).to_string();
            room = if kept == span.content { room.saturating_sub(kept.width()) } else { 0 };
            span.content = kept.into();
        }
        line.push_span("…");
    }
    line
}

pub fn prose(text: &str, style: Style, width: usize) -> Lines {
    text.lines().flat_map(|line| item(Span::default(), line, style, width)).collect()
}

/// `text` after `lead`, with later lines hanging under its start.
pub fn item(lead: Span<'static>, text: &str, style: Style, width: usize) -> Lines {
    hanging(lead.into(), text, style, width, |fitting| fitting.rfind(' '))
}

/// As `item`, but broken before a connective: the loosest of those that fill enough of the line.
pub fn formula(lead: Line<'static>, text: &str, style: Style, width: usize) -> Lines {
    hanging(lead, text, style, width, |fitting| {
        let (mut depth, mut breaks) = (0, Vec::new());
        for (at, c) in fitting.char_indices() {
            depth += i32::from(c == '(') - i32::from(c == ')');
            let rank = [" <==> ", " ==> ", " or ", " and "].iter().position(|word| fitting[at..].starts_with(word));
            let rank = rank.or((c == ' ' && fitting[..at].ends_with(':')).then_some(0));
            let is_early = at <= fitting.len() / 3;
            breaks.extend(rank.map(|rank| (is_early, depth, rank, std::cmp::Reverse(at))));
        }
        breaks.iter().min().map(|(.., at)| at.0).or(fitting.rfind(' '))
    })
}

/// As `item`, for `a = [4, 7], e = 7 -> r = 1`: broken between variables where it can be.
pub fn values(lead: Span<'static>, text: &str, style: Style, width: usize) -> Lines {
    hanging(lead.into(), text, style, width, |fitting| {
        let is_between = |at: &usize| {
            let before = &fitting[..*at];
            (before.ends_with(',') && before.rfind('[') <= before.rfind(']')) || fitting[*at..].starts_with(" ->")
        };
        fitting.rmatch_indices(' ').map(|(at, _)| at).find(is_between).or(fitting.rfind(' '))
    })
}

fn hanging(lead: Line<'static>, text: &str, style: Style, width: usize, split: fn(&str) -> Option<usize>) -> Lines {
    let (text, indent) = (printable(text), lead.width());
    let room = width.saturating_sub(indent).max(2);
    let (mut rest, mut lead, mut lines) = (text.trim_end(), lead, Lines::new());
    loop {
        let fitting = head(rest, room);
        let is_last = fitting.len() == rest.len();
        let end = if is_last { None } else { split(head(rest, room + 1)).filter(|at| *at > 0) };
        let (now, later) = rest.split_at(end.unwrap_or(fitting.len()).max(rest.ceil_char_boundary(1)));
        lead.push_span(Span::styled(now.to_string(), style));
        lines.push(std::mem::replace(&mut lead, gap(indent).into()));
        rest = later.trim_start();
        if rest.is_empty() {
            return lines;
        }
    }
}

/// Puts pieces side by side after `lead`, on as many lines as they need. Also gives each piece's line.
pub fn flow(lead: Span<'static>, pieces: Lines, spacing: usize, width: usize) -> (Lines, Vec<usize>) {
    let indent = lead.width();
    let (mut lines, mut rows) = (Lines::new(), Vec::new());
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if line.width() + spacing + piece.width() <= width => line.push_span(gap(spacing)),
            Some(_) => lines.push(gap(indent).into()),
            None => lines.push(lead.clone().into()),
        }
        let row = lines.len() - 1;
        lines[row].extend(piece);
        rows.push(row);
    }
    (lines, rows)
}

/// A line of text that is being typed, scrolled so that its cursor shows.
pub fn field(mut lead: Line<'static>, area: &TextArea, theme: &Theme, width: usize) -> Line<'static> {
    let letters: Vec<char> = area.lines().concat().chars().chain([' ']).collect();
    let cursor = area.cursor().1.min(letters.len() - 1);
    let selected = area.selection_range().map_or(0..0, |(start, end)| start.1..end.1);
    let mut room = width.saturating_sub(lead.width() + 1);
    let fits = |at: &usize| room.checked_sub(letters[*at].width().unwrap_or(1)).map(|left| room = left).is_some();
    let first = (0..=cursor).rev().take_while(fits).last().unwrap_or(cursor);
    lead.extend((first > 0).then(|| span("…", theme.faint)));
    lead.extend(letters.iter().enumerate().skip(first).take(width).map(|(at, letter)| {
        let style = if selected.contains(&at) { theme.selected } else { theme.value };
        span(letter.to_string(), if at == cursor { style.patch(theme.cursor) } else { style })
    }));
    lead
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(lines: Lines) -> Vec<String> {
        lines.iter().map(Line::to_string).collect()
    }

    #[test]
    fn a_formula_breaks_before_its_loosest_connective() {
        let lines = formula("ensures ".into(), "(x < 1 and y < 2) or (x > 3 and y > 4)", Style::new(), 42);
        assert_eq!(plain(lines), ["ensures (x < 1 and y < 2)", "        or (x > 3 and y > 4)"]);
    }

    #[test]
    fn values_break_between_variables() {
        let lines = values(Span::default(), "key = 7, a = [4, 7, 2] -> r = 1", Style::new(), 18);
        assert_eq!(plain(lines), ["key = 7,", "a = [4, 7, 2]", "-> r = 1"]);
    }

    #[test]
    fn wide_characters_count_as_two_columns() {
        assert_eq!(plain(prose("世界世界世 ab", Style::new(), 5)), ["世界", "世界", "世 ab"]);
        assert_eq!(clipped("世界世界", 6), "世界…");
    }
}
