//! The panes that tell what the engine knows.

use ratatui::text::Line;

use super::Canvas;
use super::sheet::Sheet;
use super::text::{Lines, flow, formula, gap, item, prose, span};
use crate::construct::{Classes, Literal, Step, View};
use crate::tui::state::{Card, Pane, Target, Work};
use crate::tui::words;

impl Canvas<'_> {
    /// A pane without a cursor. `None` if the step has nothing for it.
    pub fn pane<'a>(&self, pane: Pane, work: &'a Work, width: usize) -> Option<Sheet<'a>> {
        let step = work.step.as_ref().filter(|_| work.panes().contains(&pane))?;
        let sheet = match pane {
            Pane::Formula => self.specification(work, &step.view, width),
            Pane::Findings => self.findings(work, step, width),
            Pane::Rival => self.rival(&step.view, width)?,
            Pane::Cases => self.cases(&step.view, width),
            Pane::Status => self.status(work, step, width),
            Pane::Behavior | Pane::Valuation | Pane::Exhibits => return None,
        };
        let is_focused = work.focus == Some(pane);
        Some(Sheet { is_focused, scroll: is_focused.then_some(&work.scroll), ..sheet })
    }

    /// One clause a line if they all fit in `rows`, and otherwise side by side.
    pub fn valuation(&self, card: &Card, width: usize, rows: usize) -> Sheet<'static> {
        let theme = self.theme;
        let clause = |(index, literal): (usize, &Literal)| {
            let (target, mark) = (Target::Clause(index), if literal.truth { "✓ " } else { "✗ " });
            let (text, mut style) = match card.selection.contains(&target) {
                true => (format!("[{}]", literal.clause), theme.selected),
                false => (literal.clause.clone(), theme.text),
            };
            if card.cursor == Some(target) {
                style = style.patch(theme.cursor);
            }
            formula(span(mark, theme.truth(literal.truth)).into(), &text, style, width)
        };
        let clauses: Vec<Lines> = card.valuation().iter().enumerate().map(clause).collect();
        let is_crowded = clauses.iter().map(Vec::len).sum::<usize>() > rows;
        let stop = if is_crowded { width / (width / 18).max(1) } else { width + 1 }.max(1);
        let mut sheet = Sheet::new("Valuation", Lines::new());
        for (index, mut clause) in clauses.into_iter().enumerate() {
            let (height, next_stop) = (clause.len(), |line: &Line| (line.width() + 1).next_multiple_of(stop));
            match sheet.lines.last_mut() {
                Some(line) if height == 1 && next_stop(line) + clause[0].width() <= width => {
                    line.push_span(gap(next_stop(line) - line.width()));
                    line.extend(clause.remove(0));
                }
                _ => sheet.lines.extend(clause),
            }
            if card.cursor == Some(Target::Clause(index)) {
                (sheet.keep, sheet.is_focused) = (sheet.lines.len() - height..sheet.lines.len(), true);
            }
        }
        if sheet.lines.is_empty() && card.view.is_some() {
            sheet.lines = prose("No clause is in play yet.", theme.faint, width);
        }
        sheet
    }

    fn specification(&self, work: &Work, view: &View, width: usize) -> Sheet<'static> {
        let (theme, is_final) = (self.theme, work.shows_result() && !work.peeks);
        let is_new = |line: &String| !is_final && work.earlier_lines.as_ref().is_some_and(|old| !old.contains(line));
        let mut sheet = Sheet::new(if is_final { "Result" } else { "Formula so far" }, Lines::new());
        for line in view.specification.lines() {
            let (keyword, text) = line.split_once(' ').unwrap_or_default();
            let (mark, style) = if is_new(&line) { ("*", theme.changed) } else { (" ", theme.text) };
            let lead = Line::from_iter([span(mark, theme.changed), span(format!(" {keyword:8} "), theme.key)]);
            if is_new(&line) && sheet.keep.is_empty() {
                sheet.keep = sheet.lines.len()..sheet.lines.len() + 1;
            }
            sheet.lines.extend(formula(lead, text, style, width));
        }
        if sheet.lines.is_empty() {
            sheet.lines = prose("Nothing is ruled out.", theme.faint, width);
        }
        if let Some(size) = view.holds_up_to {
            sheet.title += &format!(", for arrays up to size {size}");
        }
        sheet
    }

    /// The newest is kept in view.
    fn cases(&self, view: &View, width: usize) -> Sheet<'static> {
        let name = if view.classes.is_some() { "Disjuncts" } else { "Cases" };
        let mut sheet = Sheet::new(format!("{name} ({})", view.cases.len()), Lines::new());
        for case in &view.cases {
            let lead = case.answer.map_or("· ".into(), |index| format!("#{} ", index + 1));
            let start = sheet.lines.len();
            sheet.lines.extend(formula(span(lead, self.theme.faint).into(), &case.formula, self.theme.text, width));
            if case.answer.is_some() {
                sheet.keep = start..sheet.lines.len();
            }
        }
        if sheet.lines.is_empty() {
            sheet.lines = prose("None yet.", self.theme.faint, width);
        }
        sheet
    }

    fn rival(&self, view: &View, width: usize) -> Option<Sheet<'static>> {
        let rival = view.rival.as_ref()?;
        let mut lines = formula(Line::default(), &rival.formula, self.theme.text, width);
        lines.extend(prose(&rival.stake, self.theme.faint, width));
        Some(Sheet::new("Nearest rival", lines))
    }

    /// What an audit or an adequacy check has found.
    fn findings(&self, work: &Work, step: &Step, width: usize) -> Sheet<'static> {
        let theme = self.theme;
        let Some(audit) = &step.view.audit else {
            let clause = |text: &String| formula(span("+ ", theme.yes).into(), text, theme.text, width);
            return Sheet::new("The vocabulary lacks", step.view.corrections.iter().flat_map(clause).collect());
        };
        let mut lines = Lines::new();
        for (index, line) in &audit.contradictions {
            let Some(answer) = work.answers().get(*index) else { continue };
            let said = format!("{} for {}", words::verdict(answer), words::subject(&work.theory, answer));
            lines.extend(item(span(format!("#{} ", index + 1), theme.faint), &said, theme.text, width));
            lines.extend(formula(span("   against: ", theme.no).into(), line, theme.text, width));
        }
        let Some(verdict) = step.draft() else {
            return Sheet::new("The draft", prose("No answer contradicts it so far.", theme.faint, width));
        };
        if lines.is_empty() {
            return Sheet::new(format!("The draft is {verdict}"), prose("It fits every answer.", theme.text, width));
        }
        let mut repair = Lines::new();
        for line in &audit.diff {
            let (sign, text) = line.split_at_checked(1).unwrap_or((" ", line));
            let style = if sign == " " { theme.faint } else { theme.truth(sign == "+") };
            repair.extend(formula(span(format!("{sign} "), style).into(), text.trim_start(), style, width));
        }
        // While the questions go on, the newest contradiction matters most. At the end, the repair does.
        let newest = lines.len().saturating_sub(2)..lines.len();
        match work.shows_result() {
            true => Sheet::new(format!("The draft is {verdict}: the repair, and why"), [repair, lines].concat()),
            false => Sheet { keep: newest, ..Sheet::new(format!("The draft is {verdict}"), [lines, repair].concat()) },
        }
    }

    pub fn solver(&self, view: &View, width: usize) -> Sheet<'static> {
        let solver = view.solver;
        let row = |lead: &str, figures: Vec<String>| {
            let figures = figures.iter().map(|figure| span(figure, self.theme.text).into()).collect();
            flow(span(lead, self.theme.faint), figures, 2, width).0
        };
        let mut lines = Lines::new();
        if let Some(Classes { yes, no, skipped, open, complete }) = view.classes {
            let open = format!("{open}{} open", if complete { "" } else { "+" });
            let mut figures = vec![format!("{yes} yes"), format!("{no} no"), open];
            figures.extend((skipped > 0).then(|| format!("{skipped} skipped")));
            lines.extend(row("classes ", figures));
        }
        let (calls, cores) = (words::count(solver.calls as usize, "call"), words::count(solver.cores as usize, "core"));
        lines.extend(row("", vec![calls, cores, format!("{} ms", solver.time.as_millis())]));
        let outcomes = [(solver.sat, "sat"), (solver.unsat, "unsat"), (solver.unknown, "unknown")];
        lines.extend(row("", outcomes.map(|(number, name)| format!("{number} {name}")).into()));
        Sheet::new("Solver", lines)
    }
}
