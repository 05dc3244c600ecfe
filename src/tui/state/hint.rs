//! A hint while it is typed. It is checked after every change.

use learn::{HintError, check_hint};
use ratatui::style::Style;
use ratatui_textarea::TextArea;

use super::Work;

pub struct HintEditor {
    /// It has several lines only where a draft was pasted.
    pub area: TextArea<'static>,
    /// `None` while it is empty.
    pub checked: Option<Result<(), HintError>>,
}

impl HintEditor {
    pub fn new() -> HintEditor {
        let mut area = TextArea::default();
        area.set_cursor_line_style(Style::new());
        HintEditor { area, checked: None }
    }

    /// A lone `5,000` is one number.
    pub fn text(&self) -> String {
        let text = self.area.lines().join("\n").trim().to_string();
        let mut groups = text.split(',').skip(1);
        let is_grouped = groups.all(|group| group.len() == 3) && text.replace(',', "").parse::<logic::Int>().is_ok();
        if is_grouped { text.replace(',', "") } else { text }
    }

    pub fn edit(&mut self, work: &Work, change: impl FnOnce(&mut TextArea<'static>) -> bool) {
        if change(&mut self.area) {
            let text = self.text();
            self.checked = (!text.is_empty()).then(|| check_hint(work.session.sources(), &work.theory, &text));
        }
    }
}
