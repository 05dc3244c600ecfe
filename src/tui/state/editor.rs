//! The theory's text while it is edited. It is checked after every change.

use logic::Theory;
use ratatui::style::Style;
use ratatui_textarea::{CursorMove, TextArea};
use syntax::text::printable_lines;
use syntax::{Sources, TheoryError};

const TEMPLATE: &str = "\
// The index of the first key in a, or -1.
theory find {
  in int[] a;
  in int key;
  out int r;
}

// A signature is enough: make the one above yours, and press ctrl-s.
// The first comment says what you mean, and is shown over each question.
// Sorts: int, nat, u8, bool, char, string, T[], set<T>, map<K, V>,
// option<T>, (T, U). Roles: in, out, inout.
// With no output, a theory is a predicate.
";

pub struct Editor {
    pub area: TextArea<'static>,
    original: Sources,
    first_lines: Vec<String>,
    /// What the text loads as.
    pub checked: Result<Checked, Box<TheoryError>>,
}

#[derive(Clone)]
pub struct Checked {
    pub sources: Sources,
    pub theory: Theory,
    pub warnings: Vec<TheoryError>,
}

impl Editor {
    pub fn new(sources: &Sources) -> Editor {
        let mut area = TextArea::from(cleaned(sources.text()).lines());
        area.set_cursor_line_style(Style::new());
        area.set_selection_style(Style::new().reversed());
        area.set_tab_length(2);
        area.set_max_histories(10_000);
        let (original, first_lines) = (sources.clone(), area.lines().to_vec());
        Editor { checked: check(&original, &area), area, original, first_lines }
    }

    /// For a theory that does not exist yet. It finds other files in the current folder.
    pub fn blank() -> Editor {
        Editor::new(&Sources { folder: Some(".".into()), ..Sources::from_text("new theory", TEMPLATE) })
    }

    pub fn name(&self) -> &str {
        &self.original.main
    }

    pub fn is_changed(&self) -> bool {
        self.area.lines() != self.first_lines
    }

    /// `change` says whether it changed the text.
    pub fn edit(&mut self, change: impl FnOnce(&mut TextArea<'static>) -> bool) {
        if change(&mut self.area) {
            self.checked = check(&self.original, &self.area);
        }
    }

    pub fn insert(&mut self, text: &str) {
        self.edit(|area| area.insert_str(cleaned(text)));
    }

    /// The error, or else the first warning, if it is in this file.
    pub fn complaint(&self) -> Option<&TheoryError> {
        let first = self.checked.as_ref().map_or_else(|error| Some(&**error), |checked| checked.warnings.first());
        first.filter(|error| error.file == self.original.main)
    }

    pub fn go_to_error(&mut self) {
        if let Some(error) = self.complaint() {
            self.jump(error.line - 1, error.column - 1);
        }
    }

    fn jump(&mut self, row: usize, column: usize) {
        let narrow = |n: usize| u16::try_from(n).unwrap_or(u16::MAX);
        self.area.cancel_selection();
        self.area.move_cursor(CursorMove::Jump(narrow(row), narrow(column)));
    }

    /// Makes an empty line in the vocabulary, and the vocabulary if there is none, and puts the cursor there.
    pub fn open_clause(&mut self) {
        let last = |wanted: &dyn Fn(&str) -> Option<usize>| {
            self.area.lines().iter().enumerate().rev().find_map(|(row, line)| {
                let code = line.split("//").next().unwrap_or("");
                Some((row, code[..wanted(code)?].chars().count()))
            })
        };
        let theory = last(&|code| code.find("theory "));
        let block = last(&|code| code.find("vocabulary").and_then(|at| Some(at + code[at..].find('{')? + 1)));
        let (place, text, up) = match (block.filter(|block| Some(*block) > theory), last(&|code| code.rfind('}'))) {
            (Some(place), _) if self.area.lines()[place.0].trim_end().ends_with('{') => (place, "\n    ;", 0),
            (Some(place), _) => (place, "\n    ;\n   ", 1),
            (None, Some(place)) => (place, "  vocabulary {\n    ;\n  }\n", 2),
            (None, None) => return,
        };
        self.jump(place.0, place.1);
        self.insert(text);
        self.jump(self.area.cursor().0 - up, 4);
    }
}

pub fn cleaned(text: &str) -> String {
    printable_lines(&text.replace("\r\n", "\n").replace('\r', "\n").replace('\t', "  "))
}

fn check(original: &Sources, area: &TextArea) -> Result<Checked, Box<TheoryError>> {
    let mut sources = original.with_text(&(area.lines().join("\n") + "\n"));
    sources.load_with_warnings().map(|(theory, warnings)| Checked { sources, theory, warnings })
}
