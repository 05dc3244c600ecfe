//! The panes that tell what the engine knows.

use bridge::English;
use ratatui::text::Line;
use session::{Audit, Literal, Step, View};

use super::Canvas;
use super::highlight::coloured;
use super::panel::Panel;
use super::text::{Lines, clipped, flow, formula, gap, item, padded, prose, span, values};
use crate::tui::state::{Card, Pane, Target, Valuation, Work};
use crate::tui::words;

/// Unless their pane has the keys, only so many are laid out, so that a long session draws as fast as a short one.
const MOST_CASES: usize = 40;

impl Canvas<'_> {
    /// A pane without a cursor. `None` if the step has nothing for it.
    pub fn pane<'a>(&self, pane: Pane, work: &'a Work, width: usize) -> Option<Panel<'a>> {
        let step = work.step.as_ref().filter(|_| work.panes().contains(&pane))?;
        let panel = match pane {
            Pane::Formula => {
                let mut panel = self.specification(work, step, width);
                panel.lines.extend(self.english(work, width));
                panel
            }
            Pane::Findings => self.findings(work, &step.view, width),
            Pane::Cases if work.is_guided() => self.supported_cases(work, width),
            Pane::Cases => self.cases(work, &step.view, width),
            Pane::Solver => self.solver(&step.view, width),
            Pane::Status => self.status(work, step, width),
            Pane::Behavior | Pane::Valuation | Pane::Exhibits => return None,
        };
        let is_focused = work.focus == Some(pane);
        Some(Panel { is_focused, scroll: is_focused.then_some(&work.scroll), ..panel })
    }

    fn formula(&self, lead: Line<'static>, text: &str, width: usize) -> Lines {
        coloured(formula(lead, text, self.theme.text, width), self.theme)
    }

    /// One clause a line if they all fit in `rows`, and otherwise side by side.
    pub fn valuation(&self, card: &Card, valuation: &Valuation, width: usize, rows: usize) -> Panel<'static> {
        let (theme, literals) = (self.theme, &valuation.literals);
        let clause = |(index, literal): (usize, &Literal)| {
            let (target, mark) = (Target::Clause(index), if literal.truth { "✓ " } else { "✗ " });
            let (text, mut style) = match card.selection.contains(&target) {
                true => (format!("[{}]", literal.clause), theme.selected),
                false => (literal.clause.clone(), theme.text),
            };
            if card.cursor == Some(target) {
                style = style.patch(theme.cursor);
            }
            coloured(formula(span(mark, theme.truth(literal.truth)).into(), &text, style, width), theme)
        };
        let clauses: Vec<Lines> = literals.iter().enumerate().map(clause).collect();
        let is_crowded = clauses.iter().map(Vec::len).sum::<usize>() > rows;
        let stop = if is_crowded { width / (width / 18).max(1) } else { width + 1 }.max(1);
        let has_hidden = literals.iter().any(|literal| literal.claim.is_none());
        let title = match valuation.answer {
            Some(index) => format!("Valuation of answer {}", index + 1),
            None => if has_hidden { "Valuation, at one hidden value" } else { "Valuation" }.into(),
        };
        let mut panel = Panel::new(title, Lines::new());
        for (index, mut clause) in clauses.into_iter().enumerate() {
            let (height, next_stop) = (clause.len(), |line: &Line| (line.width() + 1).next_multiple_of(stop));
            match panel.lines.last_mut() {
                Some(line) if height == 1 && next_stop(line) + clause[0].width() <= width => {
                    line.push_span(gap(next_stop(line) - line.width()));
                    line.extend(clause.remove(0));
                }
                _ => panel.lines.extend(clause),
            }
            if card.cursor == Some(Target::Clause(index)) {
                (panel.keep, panel.is_focused) = (panel.lines.len() - height..panel.lines.len(), true);
            }
        }
        if valuation.is_withheld && valuation.answer.is_none() {
            panel.lines = prose("Shown once you have answered.", theme.faint, width);
        } else if panel.lines.is_empty() && (card.view.is_some() || card.form.is_some()) {
            panel.lines = prose("No clause is in play yet.", theme.faint, width);
        }
        panel
    }

    fn specification(&self, work: &Work, step: &Step, width: usize) -> Panel<'static> {
        let (theme, view, is_final) = (self.theme, &step.view, work.shows_result() && step.status().is_finished());
        let is_partial = work.session.is_partial(step);
        let title = match (&view.audit, step.draft()) {
            (Some(audit), Some("refuted")) => {
                let title = match is_final {
                    _ if is_partial => "From the draft to a partial contract",
                    true => "The repair",
                    false => "The repair so far",
                };
                return self.changes(audit, title, width);
            }
            _ if is_partial => "Partial contract",
            (Some(_), Some(_)) => "The draft is confirmed",
            (Some(_), None) => "The draft, which no answer contradicts so far",
            (None, _) if is_final => "Result",
            (None, _) => "Formula so far",
        };
        let is_new = |line: &String| !is_final && work.earlier_lines.as_ref().is_some_and(|old| !old.contains(line));
        let (mut panel, mut lines) = (Panel::new(title, Lines::new()), step.lines(&work.theory));
        // If not all lines fit, the first new one is kept in view, or else the postcondition.
        let is_open = |line: &&String| line.starts_with("ensures") && !work.shows_result();
        let kept = lines.iter().find(|line| is_new(line)).or(lines.iter().find(is_open)).cloned();
        if lines.len() > 1 && !work.shows_result() {
            lines.retain(|line| line != "requires true");
        }
        for line in lines {
            let (keyword, text) = line.split_once(' ').unwrap_or_default();
            let (mark, style) = if is_new(&line) { ("*", theme.changed) } else { (" ", theme.text) };
            let lead = Line::from_iter([span(mark, theme.changed), span(format!(" {keyword:8} "), theme.key)]);
            if kept.as_ref() == Some(&line) {
                panel.keep = panel.lines.len()..usize::MAX;
            }
            panel.lines.extend(coloured(formula(lead, text, style, width), theme));
        }
        if panel.lines.is_empty() {
            panel.lines = prose("Nothing is ruled out.", theme.faint, width);
        }
        if let Some(size) = view.holds_up_to {
            panel.title += &format!(", for arrays up to size {size}");
        }
        panel
    }

    /// The diff from the draft. Its first change is kept in view.
    fn changes(&self, audit: &Audit, title: &str, width: usize) -> Panel<'static> {
        let mut panel = Panel::new(title, Lines::new());
        for line in &audit.diff {
            let (sign, line) = line.split_at_checked(1).unwrap_or((" ", line));
            let (keyword, text) = line.split_once(' ').unwrap_or_default();
            let style = if sign == " " { self.theme.text } else { self.theme.truth(sign == "+") };
            if sign != " " && panel.keep.is_empty() {
                panel.keep = panel.lines.len()..usize::MAX;
            }
            let lines = formula(span(format!("{sign} {keyword:8} "), style).into(), text, style, width);
            panel.lines.extend(coloured(lines, self.theme));
        }
        panel
    }

    /// The newest is kept in view.
    fn cases(&self, work: &Work, view: &View, width: usize) -> Panel<'static> {
        let name = if work.is_adequacy() { "Classes with both verdicts" } else { "Disjuncts" };
        let mut panel = Panel::new(format!("{name} ({})", view.cases.len()), Lines::new());
        let left_out = if work.focus == Some(Pane::Cases) { 0 } else { view.cases.len().saturating_sub(MOST_CASES) };
        if left_out > 0 {
            panel.lines = prose(&format!("… {left_out} earlier"), self.theme.faint, width);
        }
        for case in &view.cases[left_out..] {
            let lead = case.answer.map_or("· ".into(), |index| format!("#{} ", index + 1));
            let start = panel.lines.len();
            panel.lines.extend(self.formula(span(lead, self.theme.faint).into(), &case.formula, width));
            if case.answer.is_some() {
                panel.keep = start..panel.lines.len();
            }
        }
        if panel.lines.is_empty() {
            panel.lines = prose("None yet.", self.theme.faint, width);
        }
        panel
    }

    /// The guided strategy's cases, a line each unless their pane has the keys.
    fn supported_cases(&self, work: &Work, width: usize) -> Panel<'static> {
        let (theme, cases) = (self.theme, &work.commentary.explanation.cases);
        let mut lines = Lines::new();
        for case in cases {
            let (support, style) = match &case.answers[..] {
                [] => ("no answer".into(), theme.warning),
                answers => (words::answer_numbers(answers), theme.faint),
            };
            if work.focus == Some(Pane::Cases) {
                lines.extend(self.formula(Line::default(), &case.formula, width));
                lines.extend(item(gap(2), &support, style, width));
                continue;
            }
            let support = if support.len() > width / 3 && !case.answers.is_empty() {
                words::count(case.answers.len(), "answer")
            } else {
                support
            };
            let room = width.saturating_sub(support.len() + 1);
            let formula = span(padded(&clipped(&case.formula, room), room + 1), theme.text);
            lines.extend(coloured(vec![Line::from_iter([formula, span(support, style)])], theme));
        }
        if lines.is_empty() {
            lines = prose("None yet.", theme.faint, width);
        }
        Panel::new(format!("Cases ({})", cases.len()), lines)
    }

    /// The formula in words, to stand below it.
    pub fn english(&self, work: &Work, width: usize) -> Lines {
        let Some(English { requires, ensures, definitions, .. }) = &work.commentary.english else {
            return Lines::new();
        };
        let sentence = |text: String| item(span("» ", self.theme.pointer), &text, self.theme.value, width);
        let needs = requires.iter().map(|line| format!("An input is allowed only if {line}."));
        let says = ensures.iter().enumerate().map(|(at, line)| match at {
            _ if work.theory.is_contract() => format!("{line}."),
            0 => format!("{} holds exactly when {line}{}", work.theory.name, if ensures.len() > 1 { "," } else { "." }),
            _ => format!("and {line}{}", if at + 1 < ensures.len() { "," } else { "." }),
        });
        needs.chain(says).chain(definitions.iter().map(|line| format!("{line}."))).flat_map(sentence).collect()
    }

    /// What an audit or an adequacy check has found.
    fn findings(&self, work: &Work, view: &View, width: usize) -> Panel<'static> {
        let theme = self.theme;
        let Some(audit) = &view.audit else {
            let clause = |text: &String| self.formula(span("+ ", theme.yes).into(), text, width);
            return Panel::new("The vocabulary lacks", view.corrections.iter().flat_map(clause).collect());
        };
        let mut panel = Panel::new("The draft is refuted", Lines::new());
        for (index, line) in &audit.contradictions {
            let Some(answer) = work.answers().get(*index) else { continue };
            let (start, lead) = (panel.lines.len(), span(format!("#{} ", index + 1), theme.faint));
            let indent = gap(lead.width());
            panel.lines.extend(values(lead, &words::answer(&work.theory, answer), theme.text, width));
            panel.lines.extend(self.contradiction(indent.into(), line, width));
            // While the questions go on, the newest matters most.
            if !work.shows_result() {
                panel.keep = start..panel.lines.len();
            }
        }
        panel
    }

    /// `what` is a line of the draft, or says what the draft lacks.
    pub fn contradiction(&self, mut lead: Line<'static>, what: &str, width: usize) -> Lines {
        let is_line = what.starts_with("requires ") || what.starts_with("ensures ");
        lead.push_span(span(if is_line { "contradicts " } else { "but " }, self.theme.no));
        if is_line { self.formula(lead, what, width) } else { formula(lead, what, self.theme.text, width) }
    }

    fn solver(&self, view: &View, width: usize) -> Panel<'static> {
        let (theme, solver) = (self.theme, view.solver);
        let row = |figures: [String; 3]| {
            flow(span("", theme.text), figures.iter().map(|figure| span(figure, theme.text).into()).collect(), 2, width)
                .0
        };
        let classes = |classes| item(span("classes ", theme.faint), &words::classes(classes), theme.text, width);
        let mut lines = view.classes.map(classes).unwrap_or_default();
        let (calls, cores) = (words::count(solver.calls as usize, "call"), words::count(solver.cores as usize, "core"));
        lines.extend(row([calls, cores, format!("{} ms", solver.time.as_millis())]));
        let outcomes = [(solver.sat, "sat"), (solver.unsat, "unsat"), (solver.unknown, "unknown")];
        lines.extend(row(outcomes.map(|(number, name)| format!("{number} {name}"))));
        Panel::new("Solver", lines)
    }
}
