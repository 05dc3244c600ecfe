//! A behavior as a table: arrays as cells under their indices, and index variables pointing at their cells.

use std::collections::BTreeMap;
use std::ops::Range;

use logic::{Behavior, Sort, Theory, Value, Var};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use session::Part;
use unicode_width::UnicodeWidthStr;

use super::text::{Lines, clipped, field, flow, gap, span};
use crate::tui::pointers::Pointers;
use crate::tui::state::{Form, character, limit_name, power_name, rows_of};
use crate::tui::theme::Theme;

pub const WIDEST_NAME: usize = 16;
/// In a cell, a limit with more digits than this goes by its name.
const MOST_DIGITS: usize = 5;

pub struct Table<'a> {
    pub theme: &'a Theme,
    pub theory: &'a Theory,
    pub pointers: &'a Pointers,
    pub behavior: &'a Behavior,
    pub cursor: Option<Part>,
    pub selection: Vec<Part>,
    /// The slots whose values are yet to be typed.
    pub blanks: Vec<usize>,
    /// The form, if its current field is to stand in place of a value.
    pub typed: Option<&'a Form>,
    /// The first cell in view, unless the cursor needs a later one.
    pub shift: usize,
}

#[derive(Default)]
pub struct Drawn {
    pub lines: Lines,
    pub cursor_row: usize,
    /// The first cell in view.
    pub shift: usize,
    /// Some cells are out of view.
    pub is_cut: bool,
}

/// Where the cells of arrays that share their indices stand.
struct Grid {
    /// Letters stand close together, as text. Numbers have a bar and spaces between them.
    is_text: bool,
    /// The columns before the first cell.
    margin: usize,
    shown: Range<usize>,
    widths: Vec<usize>,
}

impl Grid {
    fn spacing(&self) -> usize {
        if self.is_text { 0 } else { 3 }
    }

    /// The column of a cell's last character. The places just outside the array have one too.
    fn column(&self, index: i64) -> Option<usize> {
        let reach = if self.shown.end == self.widths.len() { self.shown.end + 1 } else { self.shown.end };
        let Ok(index) = usize::try_from(index) else {
            return (index == -1 && self.shown.start == 0).then(|| self.margin - 2 - usize::from(!self.is_text));
        };
        let pitch = |at: usize| self.widths.get(at).unwrap_or(&1) + self.spacing();
        let end = || self.margin + (self.shown.start..=index).map(pitch).sum::<usize>();
        (self.shown.start..reach).contains(&index).then(|| end() - if self.is_text { 1 } else { 4 })
    }
}

impl<'a> Table<'a> {
    pub fn new(theme: &'a Theme, theory: &'a Theory, pointers: &'a Pointers, behavior: &'a Behavior) -> Table<'a> {
        let (cursor, selection, blanks, typed, shift) = Default::default();
        Table { theme, theory, pointers, behavior, cursor, selection, blanks, typed, shift }
    }

    pub fn draw(&self, width: usize) -> Drawn {
        let rows = rows_of(self.theory, self.behavior);
        let arrays: Vec<Var> = rows.iter().flatten().filter(|var| var.sort.is_number_array()).cloned().collect();
        let name_width = arrays.iter().map(|array| self.name(array).width()).max().unwrap_or(0).min(WIDEST_NAME);
        // A string as long as an array of numbers is taken for one more row of that table.
        let is_text = |array: &Var| {
            let matches = |other: &Var| !other.sort.is_string() && self.size(other) == self.size(array);
            array.sort.is_string() && !arrays.iter().any(matches)
        };
        let mut drawn = Drawn::default();
        for block in rows.chunk_by(|a, b| {
            a[0].sort.is_number_array() && b[0].sort.is_number_array() && is_text(&a[0]) == is_text(&b[0])
        }) {
            let vars = block.concat();
            if vars[0].sort.is_number_array() {
                let grid = self.grid(&vars, is_text(&vars[0]), self.role(&vars[0]).width() + name_width + 3, width);
                self.arrays(&vars, &grid, name_width, &mut drawn);
            } else if vars[0].sort.is_scalar() {
                self.scalars(&vars, width, &mut drawn);
            } else {
                self.compound(&vars[0], width, &mut drawn);
            }
        }
        drawn
    }

    pub(super) fn size(&self, array: &Var) -> usize {
        self.behavior.0[array.slot].cells().len()
    }

    /// With no output in view, an `inout` variable has one value, and needs no `old`.
    pub(super) fn name(&self, var: &Var) -> String {
        if self.behavior.0.len() > self.theory.input_count() { var.to_string() } else { var.name.to_string() }
    }

    pub(super) fn role(&self, var: &Var) -> Span<'static> {
        let role = if var.slot < self.theory.input_count() { "in  " } else { "out " };
        span(if self.theory.is_contract() { role } else { "" }, self.theme.faint)
    }

    pub(super) fn cell(&self, value: &Value, sort: &Sort) -> String {
        let Some(number) = value.number() else { return value.to_string() };
        match character(number).filter(|c| c.is_ascii() || !self.theme.ascii) {
            _ if !sort.is_text() => {
                let (digits, sort) = (number.to_string(), if sort.is_array() { sort.cell(0) } else { sort });
                limit_name(number, sort).filter(|_| digits.len() > MOST_DIGITS).unwrap_or(digits)
            }
            Some(' ') => "␣".into(),
            Some(c) => c.into(),
            None if number.small() == Some(10) => if self.theme.ascii { "\\n" } else { "↵" }.into(),
            None if number.small() == Some(9) => "\\t".into(),
            None => format!("\\({number})"),
        }
    }

    pub(super) fn is_blank(&self, var: &Var) -> bool {
        self.blanks.contains(&var.slot)
    }

    /// `(i32::MAX)` or `(2**31-1)`, for a number that is hard to know by its digits.
    fn alias(&self, var: &Var) -> Option<Span<'static>> {
        let number = self.behavior.0[var.slot].number().filter(|_| var.sort != Sort::Char)?;
        Some(span(format!("({})", limit_name(number, &var.sort).or_else(|| power_name(number))?), self.theme.faint))
    }

    /// Whether this is the final value of an `inout` variable, and not what it was.
    fn is_changed(&self, part: &Part) -> bool {
        let Some(first) = self.theory.first_value(part.var()).filter(|_| !self.is_blank(part.var())) else {
            return false;
        };
        let (before, after) = (&self.behavior.0[first.slot], &self.behavior.0[part.var().slot]);
        match part {
            Part::Cell(_, at) => before.cells().get(*at) != after.cells().get(*at),
            Part::Whole(var) => !var.sort.is_number_array() && before != after,
            Part::Size(_) => before.cells().len() != after.cells().len(),
        }
    }

    /// `text` in the style that `part` has just now, with the marks that stand before and after it.
    pub(super) fn marked(&self, part: &Part, text: &str, mut style: Style) -> [Span<'static>; 3] {
        let mut marks = [" ", " "];
        if self.is_changed(part) {
            (style, marks) = (self.theme.changed, [" ", "*"]);
        }
        if self.selection.contains(part) {
            (style, marks) = (self.theme.selected, ["[", "]"]);
        }
        let body = if self.cursor.as_ref() == Some(part) { style.patch(self.theme.cursor) } else { style };
        [span(marks[0], style), span(text, body), span(marks[1], style)]
    }

    pub(super) fn has_cursor(&self, var: &Var) -> bool {
        self.cursor.as_ref().map(Part::var).or(self.typed.map(Form::var)) == Some(var)
    }

    fn scalars(&self, vars: &[Var], width: usize, drawn: &mut Drawn) {
        let piece = |var: &Var| {
            if let Some(form) = self.typed.filter(|form| form.var() == var) {
                let lead = [span("▸ ", self.theme.key), span(format!("{} = ", self.name(var)), self.theme.text)];
                let mut piece = field(Line::from_iter(lead), &form.line, self.theme, width - self.role(var).width());
                let value = self.behavior.0[var.slot].to_string();
                if !self.is_blank(var) && form.line.lines().concat().trim() != value {
                    piece.push_span(span(format!("is {value}"), self.theme.faint));
                }
                return piece;
            }
            let value = match &self.behavior.0[var.slot] {
                _ if self.is_blank(var) => "_".into(),
                code if var.sort == Sort::Char => format!("'{}'", self.cell(code, &var.sort)),
                other => other.to_string(),
            };
            let mut piece = Line::from(span(format!("{} =", self.name(var)), self.theme.text));
            piece.extend(self.marked(&Part::Whole(var.clone()), &value, self.theme.value));
            piece.extend(self.alias(var));
            piece
        };
        let (lines, rows) = flow(self.role(&vars[0]), vars.iter().map(piece).collect(), 2, width);
        if let Some(at) = vars.iter().position(|var| self.has_cursor(var)) {
            drawn.cursor_row = drawn.lines.len() + rows[at];
        }
        drawn.is_cut |= lines.iter().any(|line| line.width() > width);
        drawn.lines.extend(lines);
    }

    fn grid(&self, arrays: &[Var], is_text: bool, margin: usize, width: usize) -> Grid {
        let longest = arrays.iter().map(|array| self.size(array)).max().unwrap_or(0);
        let room = width.saturating_sub(margin + format!("… size {longest} ").width());
        let column_width = |at: usize| {
            let cell = |array: &Var| Some(self.cell(self.behavior.0[array.slot].cells().get(at)?, &array.sort).width());
            let least = if is_text { 1 } else { at.to_string().len() };
            arrays.iter().filter_map(cell).fold(least, usize::max).min(room.saturating_sub(3).max(2))
        };
        let mut grid = Grid { is_text, margin, shown: 0..0, widths: (0..longest).map(column_width).collect() };
        let fitting = |cells: &mut dyn Iterator<Item = &usize>| {
            let ends = cells.scan(0, |used, width| {
                *used += width + grid.spacing();
                Some(*used)
            });
            ends.take_while(|end| *end <= room).count().max(1)
        };
        // The first cell in view when `end` cells are to be, or to lie before the view.
        let first_for = |end: usize| end.saturating_sub(fitting(&mut grid.widths[..end].iter().rev()));
        let first = match self.cursor.as_ref().filter(|part| arrays.contains(part.var())) {
            Some(Part::Cell(_, at)) => first_for((at + 1).min(longest)),
            Some(Part::Size(array)) => first_for(self.size(array)),
            _ => self.shift.min(first_for(longest)),
        };
        grid.shown = first..longest.min(first + fitting(&mut grid.widths[first..].iter()));
        grid
    }

    fn arrays(&self, arrays: &[Var], grid: &Grid, name_width: usize, drawn: &mut Drawn) {
        drawn.is_cut |= grid.shown.len() < grid.widths.len();
        drawn.shift = drawn.shift.max(grid.shown.start);
        // Arrays of one size stay together, with their pointers below them all.
        let runs = arrays.chunk_by(|a, b| self.size(a) == self.size(b));
        let runs: Vec<_> = runs.map(|run| (run, self.pointing(run, grid))).collect();
        let numbered = grid.shown.clone().filter(|at| !grid.is_text || at % 5 == 0).map(|at| at as i64);
        let outside = runs.iter().flat_map(|(_, pointing)| pointing.keys().copied()).filter(|_| !grid.is_text);
        let indices: BTreeMap<usize, String> = (numbered.chain(outside))
            .filter_map(|at| {
                let label = at.to_string();
                Some((grid.column(at)? - if grid.is_text { 0 } else { label.len() - 1 }, label))
            })
            .collect();
        drawn.lines.extend(placed(indices, self.theme.faint).into_iter().take(1));
        for (run, pointing) in runs {
            for array in run {
                if self.has_cursor(array) {
                    drawn.cursor_row = drawn.lines.len();
                }
                drawn.lines.push(self.cells(array, grid, name_width));
                let changed =
                    grid.shown.clone().filter(|at| grid.is_text && self.is_changed(&Part::Cell(array.clone(), *at)));
                let stars = changed.filter_map(|at| Some((grid.column(at as i64)?, "*".to_string())));
                drawn.lines.extend(placed(stars, self.theme.changed));
            }
            let names = pointing.iter().filter_map(|(at, names)| Some((grid.column(*at)?, names.join(","))));
            drawn.lines.extend(placed(arrows(&names.collect::<Vec<_>>()), self.theme.pointer));
        }
    }

    /// The names of the index variables at each place of these arrays, or just outside them.
    fn pointing(&self, arrays: &[Var], grid: &Grid) -> BTreeMap<i64, Vec<String>> {
        let mut pointing: BTreeMap<i64, Vec<String>> = BTreeMap::new();
        for (var, value) in self.theory.slots().iter().zip(&self.behavior.0) {
            if let Value::Int(number) = value
                && !grid.widths.is_empty()
                && !self.is_blank(var)
                && let Some(at) = number.small().filter(|at| *at <= self.size(&arrays[0]) as i64)
                && arrays.iter().any(|array| self.pointers.points(var, array))
                && grid.column(at).is_some()
            {
                pointing.entry(at).or_default().push(self.name(var));
            }
        }
        pointing
    }

    fn cells(&self, array: &Var, grid: &Grid, name_width: usize) -> Line<'static> {
        let (theme, cells) = (self.theme, self.behavior.0[array.slot].cells());
        let (whole, name) = (Part::Whole(array.clone()), clipped(&self.name(array), name_width));
        let [_, lettering, _] = self.marked(&whole, &name, theme.text);
        let rule = if self.selection.contains(&whole) { theme.selected } else { theme.border };
        let bar = |is_cut: bool| {
            span(
                if is_cut {
                    "…"
                } else if grid.is_text {
                    "\""
                } else {
                    "│"
                },
                rule,
            )
        };
        let mut line = Line::from_iter([self.role(array), lettering]);
        line.push_span(gap(grid.margin.saturating_sub(line.width() + 1 + usize::from(!grid.is_text))));
        if self.is_blank(array) {
            line.push_span(span("_", theme.value));
            return line;
        }
        line.push_span(bar(grid.shown.start > 0));
        for at in grid.shown.start..grid.shown.end.min(cells.len()) {
            let text = clipped(&self.cell(&cells[at], &array.sort), grid.widths[at]);
            let style = if self.selection.contains(&whole) { theme.selected } else { theme.value };
            let [before, body, after] = self.marked(&Part::Cell(array.clone(), at), &text, style);
            line.push_span(gap(grid.widths[at].saturating_sub(text.width())));
            let closing = bar(at + 1 == grid.shown.end && at + 1 < cells.len());
            line.extend(if grid.is_text { vec![body] } else { vec![before, body, after, closing] });
        }
        if grid.is_text {
            line.push_span(bar(grid.shown.end < cells.len()));
        } else if cells.is_empty() {
            line.spans.pop();
            line.push_span(span("empty,", theme.value));
        }
        line.extend(self.marked(&Part::Size(array.clone()), &format!("size {}", cells.len()), theme.faint));
        line
    }
}

/// A name follows its arrow, unless it would run into the next arrow and there is room before its own.
fn arrows(names: &[(usize, String)]) -> Vec<(usize, String)> {
    let mut free = 0;
    let label = |(at, (column, name)): (usize, &(usize, String))| {
        let is_tight = names.get(at + 1).is_some_and(|(next, _)| column + name.width() + 2 > *next);
        let (start, label) = match column.checked_sub(name.width()).filter(|start| is_tight && *start >= free) {
            Some(start) => (start, format!("{name}↑ ")),
            None => (*column, format!("↑{name} ")),
        };
        free = start + label.width();
        (start, label)
    };
    names.iter().enumerate().map(label).collect()
}

/// Labels at their columns, in rising order. One that would overlap another goes on a later line.
fn placed(labels: impl IntoIterator<Item = (usize, String)>, style: Style) -> Lines {
    let mut lines = Lines::new();
    for (column, label) in labels {
        let row = lines.iter().position(|line| line.width() <= column).unwrap_or(lines.len());
        lines.resize(lines.len().max(row + 1), Line::default());
        let space = gap(column - lines[row].width());
        lines[row].extend([space, span(label, style)]);
    }
    lines
}
