//! The question screen: where its panes stand.
//!
//! ```text
//! question          | valuation
//! rival, disjuncts  | cases, solver
//! formula
//! findings
//! ```

use ratatui::layout::{Margin, Rect};
use session::View;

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
        match work.focus.and_then(|pane| self.pane(pane, work, inside(area))) {
            Some(enlarged) => {
                let asked = self.asked(work, card, inside(area)).0;
                let height = asked.height().min(usize::from(area.height) / 2);
                self.panel(cut_top(&mut area, height), &asked);
                self.panel(area, &enlarged);
            }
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
        let counts_classes = work.view().is_some_and(|view| view.classes.is_some());
        let (left_pane, right_pane) =
            if counts_classes { (Pane::Cases, Pane::Solver) } else { (Pane::Rival, Pane::Cases) };
        let lower_left = left_width.checked_sub(4).and_then(|inside| self.pane(left_pane, work, inside));
        let lower_right = self.pane(right_pane, work, right_inside);
        let [mut formula, findings] = [Pane::Formula, Pane::Findings].map(|pane| self.pane(pane, work, full));
        let height = |panel: &Option<Panel>| panel.as_ref().map_or(0, Panel::height);

        // What must be seen is served first: the clauses and the disjuncts, but not the rival.
        let literals = work.valuation_of(card);
        let clauses = self.valuation(card, &literals, right_inside, 0).height();
        let beside = column.map_or(0, |_| asked.height());
        let disjuncts = if counts_classes { height(&lower_left).min(LEAST_BOX + 1) } else { 0 };
        let mut wants = [asked.height(), height(&formula), height(&findings), disjuncts];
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
        let least = if counts_classes { height(&lower_right) } else { LEAST_BOX };
        let lower_right = lower_right.filter(|_| left_over >= least);
        let is_level = beside > 0 && self.valuation(card, &literals, right_inside, usize::MAX).height() <= beside;
        if let Some(panel) = &lower_right {
            let rows = if is_level { left_over } else { left_over.min(panel.height()) };
            self.panel(cut_bottom(&mut area, rows), panel);
        }
        let mut valuation = self.valuation(card, &literals, right_inside, usize::from(area.height).saturating_sub(BOX));
        let has_figures = |view: &&View| if counts_classes { lower_right.is_none() } else { view.solver.calls > 0 };
        // Where the solver has no box, its figures go in the borders.
        if let Some(view) = work.view().filter(has_figures) {
            valuation.footnote = view.classes.map(|c| format!("classes: {}", words::classes(c))).unwrap_or_default();
            formula.iter_mut().for_each(|formula| formula.footnote = words::solver(view.solver));
        }
        self.panel(area, &valuation);
        formula.inspect(|panel| self.panel(formula_area, panel));
        findings.inspect(|panel| self.panel(findings_area, panel));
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
            (_, Some(answer)) => ("Recorded", words::answer(&work.theory, answer)),
            _ => ("Thinking", "Working out the next question.".into()),
        };
        let panel = Panel::new(title, prose(&text, self.theme.text, inside(area)));
        self.panel(cut_top(&mut area, panel.height()), &panel);
    }
}
