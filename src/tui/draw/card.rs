//! The question's own pane: the behavior, what is typed, and what a selection would do.

use logic::Var;
use ratatui::style::Style;
use ratatui::text::Line;
use session::{Answer, Ask, Part, Verdict};

use super::Canvas;
use super::panel::Panel;
use super::table::Table;
use super::text::{Lines, field, item, prose, span, values};
use crate::tui::state::{Card, Form, Notation, Origin, Pane, Selected, Target, Work};
use crate::tui::words;

/// In a narrow pane, the one line may take a second.
const WHY_LINES: usize = 2;

impl Canvas<'_> {
    /// Also says whether its table needs more width.
    pub fn asked(&self, work: &Work, card: &Card, width: usize) -> (Panel<'static>, bool) {
        let (theme, behavior) = (self.theme, card.shown());
        let form = card.form.as_ref().filter(|form| form.is_open && !card.is_spent);
        let typed_cell = form
            .filter(|form| form.var().sort.is_number_array())
            .and_then(|form| Some(Part::Cell(form.var().clone(), form.cell()?)));
        let cursor = if let Some(Target::Part(part)) = &card.cursor { Some(part.clone()) } else { typed_cell };
        // A number is typed where it stands. Any other value has a line of its own, and the table follows it.
        let typed = form.filter(|form| matches!(form.notation(), Notation::Number | Notation::Truth));
        let pointers = work.pointers_now();
        let table = Table::new(theme, &work.theory, &pointers, &behavior);
        let blanks = card.form.as_ref().map(Form::blanks).unwrap_or_default();
        let drawn = Table { cursor, typed, blanks, selection: card.selected_parts(), ..table }.draw(width);
        let mut pinned = Lines::new();
        if let Some(form) = form.filter(|_| typed.is_none()) {
            let lead = Line::from_iter([span("▸ ", theme.key), span(format!("{} = ", form.var()), theme.text)]);
            let mut line = field(lead, &form.line, theme, width);
            if form.var().sort.is_text() {
                // The last span is the cursor's own blank.
                let typed = line.spans.iter_mut().rev().skip(1);
                typed.filter(|letter| letter.content == " ").for_each(|space| space.content = "␣".into());
            }
            pinned.push(line);
        }
        match work.recorded() {
            Some(answer) => pinned.extend(self.recorded(answer, width)),
            None => pinned.extend(self.preview(work, card, width)),
        }
        pinned.extend(card.note.iter().flat_map(|note| item(span("! ", theme.warning), note, theme.warning, width)));
        if let Some(why) = work.commentary.explanation.why.as_ref().filter(|_| explains_itself(work, card)) {
            let mut lines = item(span("Why: ", theme.faint), why, theme.faint, width);
            if lines.len() > WHY_LINES {
                lines.truncate(WHY_LINES);
                lines[WHY_LINES - 1].push_span("…");
            }
            pinned.extend(lines);
        }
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

/// The reason is about the engine's own question, and gives way to what a selection would do.
fn explains_itself(work: &Work, card: &Card) -> bool {
    work.is_guided() && card.origin == Origin::Asked && !card.is_spent && card.selection.is_empty()
}

fn advice(card: &Card, form: &Form) -> String {
    let what = match (form.notation(), form.copied(), form.selected) {
        (_, Some(input), _) => return format!("a copy of {input}: ←→ del, or type anew"),
        (.., Selected::Cell(_)) => return "←→ move, del removes, type to replace".into(),
        (Notation::Term, ..) => return format!("written like {}", words::sample(&form.var().sort)),
        (Notation::Numbers, ..) => return "type numbers, with spaces between".into(),
        (Notation::Truth, ..) => "t or f",
        (Notation::Number, ..) => "a number",
        (Notation::Letter, ..) => "a letter",
        (Notation::Text, ..) => "the text",
    };
    format!("type {what}; enter {}", if card.is_typed() && form.has_next() { "goes on" } else { "when done" })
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
        Ask::Output if work.one_output == Some(true) => match &work.theory.outputs()[..] {
            [only] => format!("What should {only} be?"),
            _ => "What should the outputs be?".into(),
        },
        Ask::Output => "What is a right output?".into(),
        Ask::Example => request(work, card),
        _ if card.form.is_some() => return "Type your own example".into(),
        Ask::Input => "Is this input allowed?".into(),
        Ask::Verdict if work.theory.is_contract() => "Is this behavior correct?".into(),
        Ask::Verdict => format!("Is {} true here?", work.theory.name),
    };
    match card.origin {
        Origin::Asked => question,
        Origin::Correction => "What is right instead?".into(),
        Origin::User => format!("Yours: {question}"),
        Origin::Answer(index) => format!("#{} again: {question}", index + 1),
    }
}
