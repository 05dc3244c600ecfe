//! The start screen.

use std::time::SystemTime;

use check::Finding;
use ratatui::layout::Rect;
use ratatui::text::Line;
use session::shown;
use unicode_width::UnicodeWidthStr;

use super::Canvas;
use super::lists::Rows;
use super::panel::{BOX, Panel, inside};
use super::text::{Lines, clipped, item, padded, prose, span};
use crate::tui::listing::{Contract, ListedFunction};
use crate::tui::state::{Entry, Menu, SourceFile};
use crate::tui::words;

impl Canvas<'_> {
    pub fn menu(&mut self, menu: &Menu, area: Rect) {
        let (theme, now, entries, width) = (self.theme, self.clock.now, menu.entries(), inside(area));
        let described: Vec<_> = entries.iter().map(|entry| describe(entry, menu, now)).collect();
        let name_width = described.iter().map(|(_, name, _)| name.width()).max().unwrap_or(0).min(width / 3);
        let row = |index: usize| {
            let (kind, name, summary) = &described[index];
            let name = span(padded(&clipped(name, name_width), name_width), theme.title);
            let has_finding = match entries[index] {
                Entry::File(at) => {
                    menu.files[at].listed().iter().any(|function| !findings(&function.contract).is_empty())
                }
                Entry::Function(file, at) => !findings(&menu.files[file].listed()[at].contract).is_empty(),
                _ => false,
            };
            let summary = span(summary, if has_finding { theme.warning } else { theme.faint });
            Line::from_iter([name, span(format!("  {kind:7}  "), theme.pointer), summary])
        };
        let Some(((_, name, summary), entry)) = described.iter().zip(&entries).nth(menu.choice.index) else { return };
        let title = if entry.path().is_empty() { name } else { entry.path() };
        let mut details = Panel::new(title, prose(summary, theme.text, width));
        match entry {
            Entry::Session(session) => details.lines.extend(prose(&shown(&session.path), theme.faint, width)),
            Entry::Example(example) => details
                .lines
                .extend(self.code(&example.text[example.text.find("\ntheory ").map_or(0, |at| at + 1)..], width)),
            Entry::Function(file, at) => {
                details = self.function(&menu.files[*file], &menu.files[*file].listed()[*at], width)
            }
            _ => {}
        }
        // The list keeps its height, and the text is only a glimpse.
        details.lines.truncate((usize::from(area.height) * 2 / 5).saturating_sub(BOX));
        let rows = Rows { count: described.len(), chosen: menu.choice.index, row: &row };
        self.list(area, "Where would you like to start?", rows, &details);
    }

    fn function(&self, file: &SourceFile, function: &ListedFunction, width: usize) -> Panel<'static> {
        let theme = self.theme;
        let warning = |text: &str| item(span("! ", theme.warning), text, theme.warning, width);
        let mut lines = match &function.contract {
            Contract::Written(theory, ..) => findings(&function.contract)
                .iter()
                .flat_map(|finding| warning(&words::finding(theory, finding)))
                .collect(),
            Contract::Unread(refusal) => warning(&refusal.to_string()),
            Contract::Python => prose("Opening it imports the file, which runs its code.", theme.text, width),
            Contract::Missing => Lines::new(),
        };
        lines.extend(prose(&function.doc, theme.faint, width).into_iter().take(1));
        lines.extend(self.code(&function.excerpt, width));
        Panel::new(format!("{}:{}", shown(&file.path), function.line), lines)
    }
}

/// Faults come before notes.
fn findings(contract: &Contract) -> &[Finding] {
    if let Contract::Written(.., Some(Ok(check))) = contract { &check.findings } else { &[] }
}

fn verdict(contract: &Contract) -> String {
    match (contract, findings(contract).first()) {
        (_, Some(first)) => format!("{}: {}", if first.is_note() { "note" } else { "fault" }, first.message),
        (Contract::Written(.., None), _) => "checking…".into(),
        (Contract::Written(.., Some(Ok(check))), _) => words::clean_check(check),
        (Contract::Written(.., Some(Err(cause))), _) => cause.to_string(),
        (Contract::Missing | Contract::Python, _) => "no contract yet".into(),
        (Contract::Unread(refusal), _) => format!("not read: {}", refusal.mistake),
    }
}

fn file_summary(file: &SourceFile) -> String {
    let functions = match &file.functions {
        None => return "reading…".into(),
        Some(Err(cause)) => return format!("not read: {cause}"),
        Some(Ok(functions)) => functions,
    };
    let all = || functions.iter().flat_map(|function| findings(&function.contract));
    let notes = all().filter(|finding| finding.is_note()).count();
    let counts = [(all().count() - notes, "fault"), (notes, "note")].into_iter().filter(|(count, _)| *count > 0);
    let counts = [(functions.len(), "function")].into_iter().chain(counts);
    counts.map(|(count, noun)| words::count(count, noun)).collect::<Vec<_>>().join(", ")
}

/// An entry's kind, name and summary.
fn describe(entry: &Entry, menu: &Menu, now: SystemTime) -> (&'static str, String, String) {
    let indented = |path: &str| "  ".repeat(path.matches('/').count()) + path.rsplit('/').next().unwrap_or(path);
    match entry {
        Entry::File(at) => {
            let file = &menu.files[*at];
            (if file.is_open { "close" } else { "open" }, shown(&file.path), file_summary(file))
        }
        Entry::Function(file, at) => {
            let function = &menu.files[*file].listed()[*at];
            let kind = match function.contract {
                Contract::Written(..) => "audit",
                Contract::Missing | Contract::Python => "build",
                Contract::Unread(_) => "",
            };
            (kind, format!("  {}", function.label), verdict(&function.contract))
        }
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
