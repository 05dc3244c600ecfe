//! Lists: the history, the library and the help.

use ratatui::layout::Rect;
use ratatui::text::Line;

use syntax::library;
use unicode_width::UnicodeWidthStr;

use super::Canvas;
use super::highlight::coloured;
use super::panel::{BOX, Panel, cut_bottom, inside, more};
use super::table::Table;
use super::text::{Lines, formula, gap, item, padded, prose, span};
use crate::tui::commands::{self, Context};
use crate::tui::state::{Choice, Scroll, Work};
use crate::tui::words;

const LEGEND: [(&str, &str); 10] = [
    ("↑name", "An index, pointing at its cell"),
    ("*", "Changed by the function, or by your last answer"),
    ("_", "Yet to be typed"),
    ("[4]", "Selected as the reason"),
    ("Behavior", "Values for all the variables: one example"),
    ("Valuation", "Which clauses hold (✓) and fail (✗) of this behavior"),
    ("Class", "All the behaviors that have one valuation"),
    ("Disjuncts", "The classes that your answers have let in"),
    ("Cases", "The parts of the best formula so far, each with the answers that support it"),
    ("Rival", "Another formula that fits every answer"),
];

impl Canvas<'_> {
    /// A list with the chosen item's details below it. Only the rows in view are made.
    pub(super) fn list(&mut self, mut area: Rect, title: &str, rows: Rows, details: &Panel) {
        let height = usize::from(area.height);
        self.panel(cut_bottom(&mut area, details.height().clamp(height * 2 / 5, height * 3 / 4)), details);
        let room = usize::from(area.height).saturating_sub(BOX);
        let first = rows.chosen.saturating_sub(room / 2).min(rows.count.saturating_sub(room));
        let end = rows.count.min(first + room);
        let inner = self.border(area, title, &more(first, rows.count - end), true);
        let marked = |index: usize| {
            let (mark, mut line) = (if index == rows.chosen { "▸ " } else { "  " }, (rows.row)(index));
            if let Some(name) = line.spans.first_mut().filter(|_| index == rows.chosen) {
                name.style = name.style.patch(self.theme.cursor);
            }
            line.spans.insert(0, span(mark, self.theme.key));
            line
        };
        let lines: Lines = (first..end).map(marked).collect();
        self.lines(inner, &lines);
    }

    pub fn history(&mut self, work: &Work, choice: &Choice, area: Rect) {
        let (theme, answers, width) = (self.theme, work.answers(), inside(area));
        let audit = work.current_step().and_then(|step| step.view.audit.as_ref());
        let against = |index: usize| {
            audit.into_iter().flat_map(|audit| &audit.contradictions).filter(move |(at, _)| *at == index)
        };
        let styles: Vec<_> = answers.iter().map(|answer| self.verdict_style(answer)).collect();
        let digits = answers.len().to_string().len();
        let verdict_width = answers.iter().map(|answer| words::verdict(answer).len()).max().unwrap_or(0);
        let row = |index: usize| {
            let head = format!("#{:<digits$} {:verdict_width$}", index + 1, words::verdict(&answers[index]));
            let flag = span(if against(index).next().is_some() { " ! " } else { "   " }, theme.warning);
            let subject = span(words::subject(&work.theory, &answers[index]), theme.text);
            Line::from_iter([span(head, styles[index]), flag, subject])
        };
        let mut details = Panel::new("No answer is left", Lines::new());
        if let Some(answer) = answers.get(choice.index) {
            details.title = format!("Answer {}: {}", choice.index + 1, words::verdict(answer));
            if answer.is_blank() {
                details.lines = prose("An example was asked for, and none was given.", theme.faint, width);
            } else if let Some(behavior) = answer.behavior(&work.theory) {
                let pointers = work.pointers_now();
                let table =
                    Table { shift: choice.shift.get(), ..Table::new(theme, &work.theory, &pointers, &behavior) };
                let drawn = table.draw(width);
                choice.shift.set(drawn.shift);
                details.lines = drawn.lines;
            }
            details.pinned = prose(&words::reason(answer).unwrap_or_default(), theme.text, width);
            for (_, line) in against(choice.index) {
                details.pinned.extend(self.contradiction(Line::default(), line, width));
            }
        }
        let rows = Rows { count: answers.len(), chosen: choice.index, row: &row };
        self.list(area, &format!("Answers ({})", answers.len()), rows, &details);
    }

    pub fn library(&mut self, choice: &Choice, area: Rect) {
        let (theme, entries, width) = (self.theme, library::entries(), inside(area));
        let name_width = entries.iter().map(|entry| entry.name.width()).max().unwrap_or(0);
        let row = |index: usize| {
            let name = span(padded(&entries[index].name, name_width), theme.title);
            Line::from_iter([name, gap(2), span(&entries[index].summary, theme.faint)])
        };
        let Some(entry) = entries.get(choice.index) else { return };
        let lines =
            [prose(&entry.summary, theme.text, width), vec![Line::default()], self.code(&entry.definition, width)];
        let lines = lines.concat();
        let details = Panel { scroll: Some(&choice.shift), ..Panel::new(&entry.name, lines) };
        let rows = Rows { count: entries.len(), chosen: choice.index, row: &row };
        self.list(area, "Library: any theory can call these", rows, &details);
    }

    pub(super) fn code(&self, text: &str, width: usize) -> Lines {
        let wrapped = |line: &str| {
            formula(gap(line.len() - line.trim_start().len()).into(), line.trim_start(), self.theme.text, width)
        };
        coloured(text.lines().flat_map(wrapped).collect(), self.theme)
    }

    pub fn help(&mut self, contexts: &[Context], scroll: &Scroll, area: Rect) {
        let (theme, width) = (self.theme, inside(area));
        let mut listed: Vec<(String, &str)> = Vec::new();
        for binding in commands::active(contexts) {
            match listed.iter_mut().find(|(_, help)| *help == binding.help) {
                Some((keys, _)) => *keys += &format!(" {}", binding.all_keys()),
                None => listed.push((binding.all_keys(), binding.help)),
            }
        }
        let key_width = listed.iter().map(|(keys, _)| keys.width()).max().unwrap_or(0) + 2;
        let entry =
            |(keys, help): &(String, &str)| item(span(padded(keys, key_width), theme.key), help, theme.text, width);
        let mut lines: Lines = listed.iter().flat_map(entry).collect();
        if contexts.contains(&Context::Session) || contexts.contains(&Context::Replay) {
            lines.push(Line::default());
            let term = |(term, meaning)| item(span(padded(term, key_width), theme.title), meaning, theme.text, width);
            lines.extend(LEGEND.into_iter().flat_map(term));
        }
        self.panel(area, &Panel { scroll: Some(scroll), is_focused: true, ..Panel::new("Keys", lines) });
    }
}

pub struct Rows<'a> {
    pub count: usize,
    pub chosen: usize,
    /// The cursor covers a row's first span.
    pub row: &'a dyn Fn(usize) -> Line<'static>,
}
