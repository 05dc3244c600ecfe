//! The question screen: where its panes stand.
//!
//! ```text
//! exhaustive              guided
//! question  | valuation   question | valuation
//! disjuncts | solver               | cases
//! formula                 formula
//! findings                findings
//! ```

use ratatui::layout::{Margin, Rect};

use super::Canvas;
use super::panel::{BOX, Panel, cut_bottom, cut_left, cut_top, inside, share};
use super::text::{Lines, item, prose, span};
use crate::tui::state::{Activity, Card, Pane, Work};
use crate::tui::words;

/// Narrower than this, the panes stand in one column.
const TWO_COLUMNS: u16 = 70;
const LEAST_BOX: usize = BOX + 1;

impl Canvas<'_> {
    pub fn question(&mut self, work: &Work, mut area: Rect) {
        self.preamble(work, &mut area);
        let Some(card) = &work.card else { return self.without_question(work, area) };
        if work.asks_if_one_output() {
            return self.one_output(work, area);
        }
        match work.focus.and_then(|pane| self.pane(pane, work, inside(area))) {
            Some(enlarged) => {
                let asked = self.asked(work, card, inside(area)).0;
                let height = asked.height().min(usize::from(area.height) / 2);
                self.panel(cut_top(&mut area, height), &asked);
                self.panel(area, &enlarged);
            }
            None if work.is_guided() => self.guided(work, card, area),
            None => self.overview(work, card, area),
        }
    }

    /// The width of the left column, if the whole behavior can be seen in it.
    fn column_for(&self, work: &Work, card: &Card, area: Rect) -> Option<usize> {
        let width = usize::from(area.width);
        let holds_it = |column: &usize| {
            let (asked, is_cut) = self.asked(work, card, column - 4);
            !is_cut && asked.height() + LEAST_BOX <= area.height.into()
        };
        [width / 2, width * 5 / 8].into_iter().filter(|_| area.width >= TWO_COLUMNS).find(holds_it)
    }

    fn overview(&mut self, work: &Work, card: &Card, mut area: Rect) {
        let (room, width, full) = (usize::from(area.height), usize::from(area.width), inside(area));
        let column = self.column_for(work, card, area);
        let left_width = column.unwrap_or(if area.width < TWO_COLUMNS { 0 } else { width / 2 });
        let right_inside = full - left_width;
        let asked = self.asked(work, card, column.map_or(full, |column| column - 4)).0;

        let lower_left = left_width.checked_sub(4).and_then(|inside| self.pane(Pane::Cases, work, inside));
        let lower_right = self.pane(Pane::Solver, work, right_inside);
        let [mut formula, findings] = [Pane::Formula, Pane::Findings].map(|pane| self.pane(pane, work, full));
        let height = |panel: &Option<Panel>| panel.as_ref().map_or(0, Panel::height);

        // What must be seen is served first: the clauses and the disjuncts, but not the formula in words.
        let literals = work.valuation_of(card);
        let clauses = self.valuation(card, &literals, right_inside, 0).height();
        let beside = column.map_or(0, |_| asked.height());
        let disjuncts = height(&lower_left).min(LEAST_BOX + 1);
        let in_symbols = height(&formula).saturating_sub(self.english(work, full).len());
        let mut wants = [asked.height(), in_symbols, height(&findings), disjuncts];
        wants[3] = wants[3].max(clauses.saturating_sub(beside));
        let second = if work.focused() == Some(Pane::Valuation) { 3 } else { 1 };
        wants.swap(1, second);
        let mut heights = share(room, &wants);
        heights.swap(1, second);
        let mut spare = room - heights.iter().sum::<usize>();
        let mut grow = |at: usize, to: usize| {
            let more = to.saturating_sub(heights[at]).min(spare);
            (heights[at], spare) = (heights[at] + more, spare - more);
        };
        grow(3, height(&lower_left).min(room / 3).max((clauses.max(beside) + height(&lower_right)) - beside));
        grow(1, height(&formula));
        // With room to spare, the boxes have set heights, so that they seldom move from one question to the next.
        grow(0, room * 3 / 8);
        grow(3, room / 3);
        grow(3, height(&lower_left));
        grow(1, room);
        let findings_area = cut_bottom(&mut area, heights[2]);
        let formula_area = cut_bottom(&mut area, heights[1]);

        let top = if heights[3] < LEAST_BOX { area.height.into() } else { heights[0] };
        if column.is_none() {
            self.panel(cut_top(&mut area, top), &asked);
        }
        let mut left = cut_left(&mut area, left_width);
        let beside = column.map_or(0, |_| top);
        self.panel(cut_top(&mut left, beside), &asked);
        lower_left.inspect(|panel| self.panel(left, panel));

        let left_over = usize::from(area.height).saturating_sub(clauses.max(beside));
        let lower_right = lower_right.filter(|solver| left_over >= solver.height());
        let is_level = beside > 0 && self.valuation(card, &literals, right_inside, usize::MAX).height() <= beside;
        if let Some(panel) = &lower_right {
            let rows = if is_level { left_over } else { left_over.min(panel.height()) };
            self.panel(cut_bottom(&mut area, rows), panel);
        }
        let mut valuation = self.valuation(card, &literals, right_inside, usize::from(area.height).saturating_sub(BOX));

        // Where the solver has no box, its figures go in the borders.
        if let Some(view) = work.view().filter(|_| lower_right.is_none()) {
            valuation.footnote = view.classes.map(|c| format!("classes: {}", words::classes(c))).unwrap_or_default();
            formula.iter_mut().for_each(|formula| formula.footnote = words::solver(view.solver));
        }
        self.panel(area, &valuation);
        formula.inspect(|panel| self.panel(formula_area, panel));
        findings.inspect(|panel| self.panel(findings_area, panel));
    }

    fn guided(&mut self, work: &Work, card: &Card, mut area: Rect) {
        let (room, width, full) = (usize::from(area.height), usize::from(area.width), inside(area));
        let column = self.column_for(work, card, area);
        let asked = self.asked(work, card, column.map_or(full, |column| column - 4)).0;
        // The valuation stands over the cases beside the question, or else next to them below it.
        let side = width - column.unwrap_or(width / 2);
        let (literals, cases) = (work.valuation_of(card), self.pane(Pane::Cases, work, side - 4));
        let clauses = self.valuation(card, &literals, side - 4, 0).height();
        let [mut formula, findings] = [Pane::Formula, Pane::Findings].map(|pane| self.pane(pane, work, full));
        let height = |panel: &Option<Panel>| panel.as_ref().map_or(0, Panel::height);
        // Of the findings, the newest is enough while the formula lacks room.
        let newest = height(&findings).min(BOX + 2);
        let mut heights = match column {
            Some(_) => {
                let left_over = room.saturating_sub(height(&formula) + newest);
                let top = asked.height().max((clauses + height(&cases)).min(left_over.clamp(room * 2 / 5, room / 2)));
                share(room, &[top, height(&formula), newest, 0])
            }
            None => share(room, &[asked.height(), height(&formula), newest, clauses.max(height(&cases))]),
        };
        // With room to spare, the question has a set height, so that it seldom moves.
        let spare = room - heights.iter().sum::<usize>();
        let more = if column.is_some() { (room / 2).saturating_sub(heights[0]).min(spare) } else { 0 };
        let rest = (0..3).rfind(|at| heights[*at] > 0).unwrap_or(0);
        heights[0] += more;
        heights[rest] += spare - more;

        let mut beside = cut_top(&mut area, heights[0]);
        self.panel(cut_left(&mut beside, column.unwrap_or(width)), &asked);
        let mut below = cut_top(&mut area, heights[3]);
        let (valuation_area, cases_area) = match column {
            Some(_) => {
                let rows = usize::from(beside.height);
                let for_cases = height(&cases).min(rows.saturating_sub(clauses).max(rows / 2));
                let cases_area = cut_bottom(&mut beside, if for_cases < LEAST_BOX { 0 } else { for_cases });
                (beside, cases_area)
            }
            None => (cut_left(&mut below, width - side), below),
        };
        let rows = usize::from(valuation_area.height).saturating_sub(BOX);
        self.panel(valuation_area, &self.valuation(card, &literals, inside(valuation_area), rows));
        if let Some((cases, view)) = cases.zip(work.view()) {
            self.panel(cases_area, &Panel { footnote: words::solver_in_brief(view.solver), ..cases });
        }
        if let Some(formula) = &mut formula {
            formula.footnote = match &work.commentary.explanation.untried[..] {
                [] => "still to try: inputs that test the formula as it stands".into(),
                kinds => format!("still to try: {}", kinds.join(", ")),
            };
            self.panel(cut_top(&mut area, heights[1]), formula);
        }
        findings.inspect(|panel| self.panel(area, panel));
    }

    fn one_output(&mut self, work: &Work, mut area: Rect) {
        let (theme, width) = (self.theme, inside(area));
        let outputs: Vec<String> = work.theory.outputs().iter().map(ToString::to_string).collect();
        let choices = [
            ("y  ", format!("Yes: the input decides {}. That saves many questions.", outputs.join(" and "))),
            ("n  ", "No, or not sure: several can be right, as when any of the places of a key will do.".into()),
        ];
        let mut lines: Lines =
            choices.iter().flat_map(|(key, text)| item(span(key, theme.key), text, theme.text, width)).collect();
        lines.extend(prose("This is asked once. Later, o switches it.", theme.faint, width));
        let panel = Panel { is_focused: true, ..Panel::new("Does each input have just one right output?", lines) };
        self.panel(cut_top(&mut area, panel.height()), &panel);
    }

    /// What the theory is meant to say, and the engine's notices.
    fn preamble(&mut self, work: &Work, area: &mut Rect) {
        let width = usize::from(area.width) - 2;
        let mut lines = prose(&words::intent(work.session.sources()), self.theme.text, width);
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
            (_, Some(answer)) => ("Recorded", words::answer(&work.theory, answer)),
            _ => ("Thinking", "Working out the next question.".into()),
        };
        let panel = Panel::new(title, prose(&text, self.theme.text, inside(area)));
        self.panel(cut_top(&mut area, panel.height()), &panel);
    }
}
