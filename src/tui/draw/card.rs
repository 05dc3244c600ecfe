//! The question's own pane: the behavior, what is typed, and what a selection would do.

use logic::Var;
use ratatui::style::Style;
use ratatui::text::Line;
use session::{Answer, Ask, Part, Verdict};

use super::Canvas;
use super::panel::Panel;
use super::table::Table;
use super::text::{Lines, field, item, prose, span, values};
use crate::tui::state::{Card, Form, Notation, Origin, Pane, Target, Work};
use crate::tui::words;

impl Canvas<'_> {
    /// Also says whether its table needs more width.
    pub fn asked(&self, work: &Work, card: &Card, width: usize) -> (Panel<'static>, bool) {
        let (theme, behavior) = (self.theme, card.shown());
        let form = card.form.as_ref().filter(|form| form.is_open && !card.is_spent);
        let typed_cell = form
            .filter(|form| form.var().sort.is_number_array())
            .map(|form| Part::Cell(form.var().clone(), form.cell()));
        let cursor = if let Some(Target::Part(part)) = &card.cursor { Some(part.clone()) } else { typed_cell };
        // A number is typed where it stands. Any other value has a line of its own, and the table follows it.
        let typed = form.filter(|form| matches!(form.notation(), Notation::Number | Notation::Truth));
        let pointers = work.pointers_now();
        let table = Table::new(theme, &work.theory, &pointers, &behavior);
        let drawn = Table { cursor, typed, selection: card.selected_parts(), ..table }.draw(width);
        let mut pinned = Lines::new();
        if let Some(form) = form.filter(|_| typed.is_none()) {
            let lead = Line::from_iter([span("▸ ", theme.key), span(format!("{} = ", form.var()), theme.text)]);
            pinned.push(field(lead, &form.line, theme, width));
        }
        if card.takes_mark(&work.theory) && card.form.is_some() && card.selection.is_empty() {
            let (mark, style) = if work.only { ("[x] ", theme.yes) } else { ("[ ] ", theme.text) };
            let key = if form.is_some_and(Form::takes_letters) { "ctrl-o" } else { "o" };
            pinned.extend(item(span(mark, style), &format!("the only right output ({key})"), style, width));
        }
        match work.recorded() {
            Some(answer) => pinned.extend(self.recorded(answer, width)),
            None => pinned.extend(self.preview(work, card, width)),
        }
        pinned.extend(card.note.iter().flat_map(|note| item(span("! ", theme.warning), note, theme.warning, width)));
        let is_cut = drawn.is_cut || drawn.lines.iter().any(|line| line.width() > width);
        let panel = Panel {
            pinned,
            keep: drawn.cursor_row..drawn.cursor_row + 2,
            is_focused: !card.is_spent && matches!(work.focused(), None | Some(Pane::Behavior)),
            footnote: form.map(|form| advice(card, form)).unwrap_or_default(),
            ..Panel::new(title(work, card), drawn.lines)
        };
        (panel, is_cut)
    }

    fn recorded(&self, answer: &Answer, width: usize) -> Lines {
        let said = format!("{} {}", words::verdict(answer), words::reason(answer).unwrap_or_default());
        item(span("Answered: ", self.theme.text), &said, self.verdict_style(answer), width)
    }

    pub fn verdict_style(&self, answer: &Answer) -> Style {
        match answer.verdict {
            Verdict::Yes => self.theme.yes,
            Verdict::No => self.theme.no,
            Verdict::DontCare | Verdict::Skip => self.theme.text,
        }
    }

    fn preview(&self, work: &Work, card: &Card, width: usize) -> Lines {
        let theme = self.theme;
        let Some(reason) = words::reason(&card.answer(&work.theory, card.ask, Verdict::Yes)) else {
            return Lines::new();
        };
        let lead = if card.ask == Ask::Output { "Not allowed (d)" } else { "Answer" };
        let mut lines = prose(&format!("{lead} {reason}"), theme.selected.not_underlined(), width);
        let Some([preview, ..]) = card.previews.as_deref() else { return lines };
        for (verdict, key) in [(Verdict::Yes, "yes"), (Verdict::No, "no"), (Verdict::DontCare, "d")] {
            if let Some(index) = card.contradicted_by(verdict) {
                let text = format!("{key} would contradict answer {}", index + 1);
                lines.extend(item(span("! ", theme.warning), &text, theme.warning, width));
            }
        }
        let decides = format!("Decides {}", words::count(preview.classes, "class"));
        match &preview.other {
            Some(other) => {
                lines.extend(prose(&format!("{decides}. Also covers:"), theme.text, width));
                lines.extend(values(span("  ", theme.text), &work.theory.describe(other), theme.pointer, width));
            }
            None => lines.extend(prose(&format!("{decides}. No other behavior was found."), theme.text, width)),
        }
        lines
    }
}

fn advice(card: &Card, form: &Form) -> String {
    let what = match form.notation() {
        Notation::Truth => "t or f",
        Notation::Number => "a number",
        Notation::Numbers => "the cells",
        Notation::Letter => "a letter",
        Notation::Text => "the text",
        Notation::Term => "a value",
    };
    match card.ask {
        Ask::Output if form.line.is_selecting() => format!("enter if right, or type {what}"),
        _ if form.notation() == Notation::Term => format!("written like {}", words::sample(&form.var().sort)),
        _ if form.notation() == Notation::Numbers => "type numbers, with spaces between".into(),
        Ask::Output if form.enter_goes_on() => "enter goes to the next output".into(),
        Ask::Output => "enter gives this output".into(),
        Ask::Example if card.enter_goes_on() => format!("type {what}; enter goes on"),
        Ask::Example => format!("type {what}; enter gives it"),
        _ => format!("type {what}; enter when done"),
    }
}

/// What kind of example is wanted.
fn request(work: &Work, card: &Card) -> String {
    let pair = |var: &Var| format!("{var} = {}", card.behavior.0[var.slot].shown(&var.sort));
    match card.wanted.as_slice() {
        _ if !work.theory.is_contract() => format!("Give values where {} is true", work.theory.name),
        [] => "Give an input and a right output".into(),
        wanted => format!("Give an input for which {}", wanted.iter().map(pair).collect::<Vec<_>>().join(", ")),
    }
}

fn title(work: &Work, card: &Card) -> String {
    let question = match card.ask {
        _ if card.is_spent => return "Thinking…".into(),
        Ask::Output => "What is a right output?".into(),
        Ask::Example => request(work, card),
        _ if card.form.is_some() => return "Type your own example".into(),
        Ask::Input => "Is this input allowed?".into(),
        Ask::Verdict if work.theory.is_contract() => "Is this behavior correct?".into(),
        Ask::Verdict => format!("Is {} true here?", work.theory.name),
    };
    match card.origin {
        Origin::Asked => question,
        Origin::User => format!("Yours: {question}"),
        Origin::Answer(index) => format!("#{} again: {question}", index + 1),
    }
}
