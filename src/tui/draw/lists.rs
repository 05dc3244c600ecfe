//! The start screen, the history, the library and the help.

use std::time::SystemTime;

use ratatui::layout::Rect;
use ratatui::text::Line;
use session::shown;
use syntax::library;
use unicode_width::UnicodeWidthStr;

use super::Canvas;
use super::highlight::coloured;
use super::panel::{BOX, Panel, cut_bottom, inside, more};
use super::table::Table;
use super::text::{Lines, clipped, formula, gap, item, padded, prose, span};
use crate::tui::commands::{self, Context};
use crate::tui::state::{Choice, Entry, Menu, Scroll, Work};
use crate::tui::words;

const LEGEND: [(&str, &str); 9] = [
    ("↑name", "An index, pointing at its cell"),
    ("*", "Changed by the function, or by your last answer"),
    ("[4]", "Selected as the reason"),
    ("Behavior", "Values for all the variables: one example"),
    ("Valuation", "Which clauses hold (✓) and fail (✗) of this behavior"),
    ("Class", "All the behaviors that have one valuation"),
    ("Disjuncts", "The classes that your answers have let in"),
    ("Cases", "The parts of the best formula so far"),
    ("Rival", "Another formula that fits every answer"),
];

impl Canvas<'_> {
    /// A list with the chosen item's details below it. Only the rows in view are made.
    fn list(&mut self, mut area: Rect, title: &str, rows: Rows, details: &Panel) {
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

    pub fn menu(&mut self, menu: &Menu, area: Rect) {
        let (theme, now) = (self.theme, self.clock.now);
        let width = inside(area);
        let described: Vec<_> = menu.entries().into_iter().map(|entry| describe(entry, menu, now)).collect();
        let name_width = described.iter().map(|(_, name, _)| name.width()).max().unwrap_or(0).min(width / 3);
        let row = |index: usize| {
            let (kind, name, summary) = &described[index];
            let name = span(padded(&clipped(name, name_width), name_width), theme.title);
            Line::from_iter([name, span(format!("  {kind:7}  "), theme.pointer), span(summary, theme.faint)])
        };
        let Some(((_, name, summary), entry)) = described.get(menu.choice.index).zip(menu.chosen()) else { return };
        let title = if entry.path().is_empty() { name } else { entry.path() };
        let mut details = Panel::new(title, prose(summary, theme.text, width));
        details.lines.extend(match entry {
            Entry::Session(session) => prose(&shown(&session.path), theme.faint, width),
            Entry::Example(example) => {
                self.code(&example.text[example.text.find("\ntheory ").map_or(0, |at| at + 1)..], width)
            }
            _ => Lines::new(),
        });
        // The list keeps its height, and the text is only a glimpse.
        details.lines.truncate((usize::from(area.height) * 2 / 5).saturating_sub(BOX));
        let rows = Rows { count: described.len(), chosen: menu.choice.index, row: &row };
        self.list(area, "Where would you like to start?", rows, &details);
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

    fn code(&self, text: &str, width: usize) -> Lines {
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

struct Rows<'a> {
    count: usize,
    chosen: usize,
    /// The cursor covers a row's first span.
    row: &'a dyn Fn(usize) -> Line<'static>,
}

/// An entry's kind, name and summary.
fn describe(entry: &Entry, menu: &Menu, now: SystemTime) -> (&'static str, String, String) {
    let indented = |path: &str| "  ".repeat(path.matches('/').count()) + path.rsplit('/').next().unwrap_or(path);
    match entry {
        Entry::Folder { path, summary } => {
            (if menu.is_open(path) { "close" } else { "open" }, indented(path) + "/", summary.clone())
        }
        Entry::NewTheory => ("write", "New theory".into(), "Start from a function's signature.".into()),
        Entry::Library => ("browse", "Library".into(), "Predicates that any theory can call.".into()),
        Entry::Example(example) => ("example", indented(&example.name), example.summary.clone()),
        Entry::Session(session) => {
            let status = session.status.filter(|status| status.is_finished());
            let status = status.map_or("unfinished".into(), |status| status.to_string());
            let age = match now.duration_since(session.modified).unwrap_or_default().as_secs() as usize / 60 {
                0 => "just now".into(),
                minutes @ ..60 => words::count(minutes, "minute") + " ago",
                minutes @ ..1440 => words::count(minutes / 60, "hour") + " ago",
                minutes => words::count(minutes / 1440, "day") + " ago",
            };
            ("resume", session.theory.clone(), format!("{}, {status}, {age}", words::count(session.answers, "answer")))
        }
    }
}
