//! State to characters. Drawing changes nothing but how far a pane is scrolled.

mod card;
mod compound;
mod editor;
mod ending;
mod frame;
mod highlight;
mod lists;
mod menu;
mod overlays;
mod panel;
mod panes;
mod question;
mod result;
mod table;
mod text;

use std::time::{Duration, SystemTime};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use syntax::text::printable;

use super::state::{App, Base, Overlay, Work};
use super::theme::Theme;

const LEAST_WIDTH: u16 = 40;
const LEAST_HEIGHT: u16 = 12;

#[derive(Clone, Copy)]
pub struct Clock {
    pub now: SystemTime,
    /// How long the engine has been at its job.
    pub waited: Duration,
}

/// Whether a question can be read in this much room.
pub fn fits(area: Rect) -> bool {
    area.width >= LEAST_WIDTH && area.height >= LEAST_HEIGHT
}

struct Canvas<'a> {
    buffer: &'a mut Buffer,
    theme: &'a Theme,
    clock: Clock,
}

pub fn draw(app: &App, theme: &Theme, clock: Clock, buffer: &mut Buffer) {
    let area = buffer.area;
    buffer.set_style(area, theme.text);
    let mut canvas = Canvas { buffer, theme, clock };
    if fits(area) {
        let body = canvas.frame(app, area);
        canvas.body(app, body);
    } else {
        let advice = format!("Too small: make the window at least {LEAST_WIDTH}x{LEAST_HEIGHT}");
        canvas.lines(area, &text::prose(&advice, theme.warning, area.width.into()));
    }
    // Whatever a widget wrote, only this reaches the terminal.
    for cell in buffer.content.iter_mut().filter(|cell| !matches!(cell.symbol().as_bytes(), [b' '..=b'~'])) {
        let symbol = if theme.ascii { ascii(cell.symbol()).into() } else { printable(cell.symbol()) };
        cell.set_symbol(&symbol);
    }
}

impl Canvas<'_> {
    fn body(&mut self, app: &App, area: Rect) {
        match (app.overlays.last(), &app.base) {
            (Some(Overlay::Help(contexts, scroll)), _) => self.help(contexts, scroll, area),
            (Some(Overlay::Library(choice)), _) => self.library(choice, area),
            (Some(Overlay::Editor(editor)), _) => self.editor(editor, area),
            (Some(Overlay::Prompt(prompt)), _) => self.prompt(prompt, area),
            (Some(Overlay::WriteBack(change)), _) => self.write_back(change, area),
            (Some(Overlay::Hint(hint)), Base::Work(work)) => {
                self.work(app, work, area);
                self.hint_editor(hint, work, area);
            }
            (Some(Overlay::History(choice)), Base::Work(work)) => self.history(work, choice, area),
            (_, Base::Menu(menu)) => self.menu(menu, area),
            (None, Base::Work(work)) => self.work(app, work, area),
        }
    }

    fn work(&mut self, app: &App, work: &Work, area: Rect) {
        match &work.step {
            Some(step) if work.shows_result() => self.result(app, work, step, area),
            _ => self.question(work, area),
        }
    }
}

fn ascii(symbol: &str) -> &'static str {
    match symbol {
        "─" | "·" => "-",
        "━" => "=",
        "│" | "┃" => "|",
        "╭" | "╮" | "╰" | "╯" => "+",
        "┏" | "┓" | "┗" | "┛" | "█" => "#",
        "░" => ".",
        "✓" => "T",
        "✗" => "F",
        "↑" => "^",
        "↓" => "v",
        "▸" | "→" | "»" => ">",
        "←" => "<",
        "…" => "~",
        "␣" => "_",
        _ => "?",
    }
}
