//! The question screen.

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Line;

use super::Canvas;
use super::sheet::{BOX, Sheet, cut_bottom, cut_left, cut_top, inside, share};
use super::table::Table;
use super::text::{Lines, field, item, prose, span};
use crate::construct::{Answer, Ask, Part, Verdict};
use crate::language::Sort;
use crate::tui::state::{Activity, Card, Form, Origin, Pane, Target, Work};
use crate::tui::words;

/// Narrower than this, the panes stand in one column.
const TWO_COLUMNS: u16 = 70;
/// The question's box is no lower than this, so that the others seldom move from one question to the next.
const STEADY_HEIGHT: usize = 7;
const SOLVER_HEIGHT: usize = 5;

impl Canvas<'_> {
    pub fn question(&mut self, work: &Work, mut area: Rect) {
        self.preamble(work, &mut area);
        let Some(card) = &work.card else { return self.without_question(work, area) };
        let (room, full) = (usize::from(area.height), inside(area));
        if let Some(enlarged) = work.focus.and_then(|pane| self.pane(pane, work, full)) {
            let asked = self.asked(work, card, full).0;
            self.sheet(cut_top(&mut area, asked.height().min(room / 2)), &asked);
            return self.sheet(area, &enlarged);
        }
        let left_width = usize::from(area.width - 1) / 2;
        let (asked, is_cut) = self.asked(work, card, left_width - 4);
        let is_narrow = area.width < TWO_COLUMNS;
        let is_wide = is_narrow || is_cut || asked.height() > room.saturating_sub(2 * (BOX + 1));
        let asked = if is_wide { self.asked(work, card, full).0 } else { asked };
        let below = [Pane::Formula, Pane::Findings, Pane::Rival].map(|pane| self.pane(pane, work, full));
        let [formula, findings, rival] = below.each_ref().map(|sheet| sheet.as_ref().map_or(0, Sheet::height));
        let asked_height = asked.height().max(if is_narrow { 0 } else { STEADY_HEIGHT });
        // With the cursor among the clauses, they come before the formula.
        let is_choosing = work.focused() == Some(Pane::Valuation);
        let beside = if is_wide { 0 } else { asked_height };
        let clauses = self.valuation(card, if is_narrow { full } else { full - left_width }, 0).height();
        let details = (clauses + SOLVER_HEIGHT).saturating_sub(beside).max(BOX + 1);
        let mut wants = [asked_height, formula, details, findings, rival];
        wants.swap(1, if is_choosing { 2 } else { 1 });
        let mut heights = share(room, &wants);
        heights.swap(1, if is_choosing { 2 } else { 1 });
        for (sheet, height) in below.iter().zip([heights[1], heights[3], heights[4]]).rev() {
            let place = cut_bottom(&mut area, height);
            sheet.iter().for_each(|sheet| self.sheet(place, sheet));
        }
        let top = if usize::from(area.height) < heights[0] + BOX + 1 { area.height.into() } else { heights[0] };
        if is_wide {
            self.sheet(cut_top(&mut area, top), &asked);
        }
        let mut left = cut_left(&mut area, if is_narrow { 0 } else { left_width });
        if !is_wide {
            self.sheet(cut_top(&mut left, top), &asked);
        }
        self.details(work, card, left, area);
    }

    /// The cases on the left and the valuation on the right. The solver's figures go where they cost least.
    fn details(&mut self, work: &Work, card: &Card, mut left: Rect, mut right: Rect) {
        let cases = self.pane(Pane::Cases, work, inside(left)).filter(|_| left.width > 0);
        if let Some(view) = work.view() {
            let solver = self.solver(view, inside(if cases.is_some() { left } else { right }));
            let fits = |area: Rect, other: usize| usize::from(area.height) >= solver.height() + other;
            let is_crowded = !fits(right, self.valuation(card, inside(right), 0).height());
            if is_crowded && cases.is_some() && fits(left, BOX + 1) {
                self.sheet(cut_bottom(&mut left, solver.height()), &solver);
            } else if !is_crowded || fits(right, BOX + 3) {
                self.sheet(cut_bottom(&mut right, solver.height()), &solver);
            }
        }
        cases.inspect(|cases| self.sheet(left, cases));
        let valuation = self.valuation(card, inside(right), usize::from(right.height).saturating_sub(BOX));
        self.sheet(right, &valuation);
    }

    /// What the theory is meant to say, and the engine's notices.
    fn preamble(&mut self, work: &Work, area: &mut Rect) {
        let width = usize::from(area.width) - 2;
        let mut lines = prose(&words::intent(work.session.sources().text()), self.theme.text, width);
        let most = usize::from(area.height) / 9;
        if lines.len() > most {
            lines.truncate(most);
            lines.last_mut().into_iter().for_each(|line| line.push_span("…"));
        }
        lines.extend(self.notices(work, width).into_iter().take(most.max(1)));
        self.lines(cut_top(area, lines.len()).inner(Margin::new(1, 0)), &lines);
    }

    pub fn notices(&self, work: &Work, width: usize) -> Lines {
        let notices = work.view().into_iter().flat_map(|view| &view.notices);
        notices.flat_map(|notice| item(span("! ", self.theme.warning), notice, self.theme.warning, width)).collect()
    }

    fn without_question(&mut self, work: &Work, mut area: Rect) {
        let (title, text) = match (&work.activity, work.recorded()) {
            (Activity::Halted(cause), _) => ("Halted", cause.clone()),
            (_, Some(answer)) => {
                ("Recorded", format!("{} for {}", words::verdict(answer), words::subject(&work.theory, answer)))
            }
            _ => ("Thinking", "Working out the next question.".into()),
        };
        let sheet = Sheet::new(title, prose(&text, self.theme.text, inside(area)));
        self.sheet(cut_top(&mut area, sheet.height()), &sheet);
    }

    /// The question's own pane, and whether its table needs more width.
    fn asked(&self, work: &Work, card: &Card, width: usize) -> (Sheet<'static>, bool) {
        let (theme, behavior) = (self.theme, card.shown());
        let form = card.form.as_ref().filter(|form| form.is_open && !card.is_spent);
        let typed_cell =
            form.filter(|form| form.var().sort.is_array()).map(|form| Part::Cell(form.var().clone(), form.cell()));
        let cursor = if let Some(Target::Part(part)) = &card.cursor { Some(part.clone()) } else { typed_cell };
        let pointers = work.pointers_now();
        let table = Table::new(theme, &work.theory, &pointers, &behavior);
        let drawn = Table { cursor, selection: card.selected_parts(), ..table }.draw(width);
        let mut pinned = Lines::new();
        if let Some(form) = card.form.as_ref().filter(|_| !card.is_spent) {
            pinned.extend(self.form(work, card, form, width));
        }
        match work.recorded() {
            Some(answer) => pinned.extend(self.recorded(answer, width)),
            None if !card.is_spent => pinned.extend(self.preview(work, card, width)),
            None => {}
        }
        pinned.extend(card.note.iter().flat_map(|note| item(span("! ", theme.warning), note, theme.warning, width)));
        let mut lines = drawn.lines;
        let is_cut = drawn.is_cut || lines.iter().any(|line| line.width() > width);
        if (1..4).contains(&pinned.len()) {
            lines.push(Line::default());
        }
        let is_focused = !card.is_spent && matches!(work.focused(), None | Some(Pane::Behavior));
        let keep = drawn.cursor_row..drawn.cursor_row + 2;
        (Sheet { pinned, keep, is_focused, ..Sheet::new(title(work, card), lines) }, is_cut)
    }

    fn form(&self, work: &Work, card: &Card, form: &Form, width: usize) -> Lines {
        let theme = self.theme;
        let mut lines = Lines::new();
        if form.is_open {
            let lead = Line::from_iter([span("▸ ", theme.key), span(format!("{} = ", form.var()), theme.text)]);
            lines.push(field(lead, &form.line, theme, width));
            let how = match form.var().sort {
                Sort::Bool => "t or f",
                Sort::Int => "a number",
                Sort::Array => "numbers with spaces",
                Sort::Char => "a character",
                Sort::String => "text",
            };
            let advice =
                if card.ask == Ask::Output { format!("Enter if right, or type {how}") } else { format!("Type {how}") };
            lines.extend(item(span("  ", theme.text), &advice, theme.faint, width));
        }
        if card.ask == Ask::Output {
            let (mark, style) = if work.only { ("[x] ", theme.yes) } else { ("[ ] ", theme.text) };
            let key = if form.is_open && form.takes_letters() { "ctrl-o" } else { "o" };
            lines.extend(item(span(mark, style), &format!("no other output is right ({key})"), style, width));
        }
        lines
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
        let mut lines = prose(&format!("Answer {reason}"), theme.selected.not_underlined(), width);
        let Some(previews @ [preview, ..]) = card.previews.as_deref() else { return lines };
        let refusals = [
            ("yes", preview.yes_contradicts),
            ("no", preview.no_contradicts),
            ("don't care", previews.get(1).and_then(|preview| preview.no_contradicts)),
        ];
        for (verdict, index) in refusals.into_iter().filter_map(|(verdict, index)| Some((verdict, index?))) {
            let text = format!("{verdict} would contradict answer {}", index + 1);
            lines.extend(item(span("! ", theme.warning), &text, theme.warning, width));
        }

        let decides = format!("Decides {}. ", words::count(preview.classes, "class"));
        let covers = match &preview.other {
            Some(other) => format!("Also covers {}", work.theory.describe(other)),
            None => "No other behavior was found that it covers.".into(),
        };
        lines.extend(prose(&(decides + &covers), theme.text, width));
        lines
    }
}

fn title(work: &Work, card: &Card) -> String {
    let question = match card.ask {
        _ if card.is_spent => return "Thinking…".into(),
        Ask::Output => "What is a right output?".into(),
        _ if card.form.is_some() => return "Type your own example".into(),
        Ask::Input => "Is this input allowed?".into(),
        Ask::Verdict if work.theory.is_contract() => "Is this behavior correct?".into(),
        Ask::Verdict => format!("Is {} true here?", work.theory.name),
    };
    match card.origin {
        Origin::Asked => question,
        Origin::Own => format!("Yours: {question}"),
        Origin::Answer(index) => format!("#{} again: {question}", index + 1),
    }
}
