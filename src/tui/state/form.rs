//! Typing values: one line of text for each variable.

use std::ops::Range;

use logic::{Behavior, Halt, Misfit, Name, Term, Theory, Value, Var};
use ratatui_textarea::{CursorMove, TextArea};
use syntax::ValueError;

use super::line_editor;
use super::notation::{Notation, TypingError, cells_in, read, written};

pub struct Form {
    pub fields: Vec<Field>,
    pub current: usize,
    /// The current field.
    pub line: TextArea<'static>,
    pub selected: Selected,
    /// Whether keys go to the field.
    pub is_open: bool,
}

/// What typing would replace in the current field.
#[derive(Clone, Copy, PartialEq)]
pub enum Selected {
    All,
    Cell(usize),
    Nothing,
}

pub struct Field {
    var: Var,
    text: String,
    /// What `text` reads as. It is kept, since a term may be slow to evaluate and drawing asks for it often.
    value: Result<Value, TypingError>,
    /// The user has yet to press a key in it. Until then it gives no value, so that Enter alone never answers.
    is_untouched: bool,
    /// The input that it starts as a copy of.
    original: Option<Var>,
}

#[derive(Debug, thiserror::Error)]
pub enum FormError {
    #[error("{name}: {cause}")]
    Field { name: Name, cause: TypingError },
    #[error("Type {0} first")]
    Missing(Name),
    #[error("Nothing is typed. If {name} is {state}, press → and then enter")]
    Untouched { name: Name, state: &'static str },
    #[error(transparent)]
    Misfit(#[from] Misfit),
    #[error("The theory assumes {0}, and these values break that")]
    Assumption(Term),
    #[error(transparent)]
    Halt(#[from] Halt),
}

impl Field {
    fn new(var: Var, text: String) -> Field {
        Field { value: read(&text, &var.sort), var, text, is_untouched: false, original: None }
    }

    fn is_blank(&self) -> bool {
        self.value.is_err() || (self.is_untouched && self.text.is_empty())
    }

    fn error(&self) -> Option<FormError> {
        let name = self.var.name.clone();
        match &self.value {
            Err(_) if self.is_untouched => Some(FormError::Missing(name)),
            Err(cause) => Some(FormError::Field { name, cause: cause.clone() }),
            Ok(value) if self.is_untouched => {
                Some(FormError::Untouched { name, state: if value.cells().is_empty() { "empty" } else { "unchanged" } })
            }
            Ok(_) => None,
        }
    }

    fn start_as(&mut self, value: &Value) {
        self.text = written(value, &self.var.sort);
        self.value = read(&self.text, &self.var.sort);
    }
}

/// The input that the output `var` is most likely an edit of.
fn original_of(theory: &Theory, var: &Var) -> Option<Var> {
    let alike = || theory.inputs().into_iter().find(|input| input.sort.widened() == var.sort.widened());
    (var.sort.is_collection() && var.slot >= theory.input_count()).then(|| theory.first_value(var).or_else(alike))?
}

impl Form {
    /// For editing `behavior`. `vars` is not empty, and `behavior` has a value for each.
    pub fn new(vars: Vec<Var>, behavior: &Behavior, current: usize) -> Form {
        let field = |var: Var| Field::new(var.clone(), written(&behavior.0[var.slot], &var.sort));
        let (fields, line) = (vars.into_iter().map(field).collect(), TextArea::default());
        let mut form = Form { fields, current: 0, line, selected: Selected::All, is_open: true };
        form.go_to(current);
        form
    }

    /// For asking: only the slots that are `known` keep their values. An output collection starts from its input.
    pub fn asking(theory: &Theory, vars: Vec<Var>, behavior: &Behavior, known: &[usize]) -> Form {
        let is_known = |input: &&Var| known.contains(&input.slot) || !vars.contains(input);
        let mut form = Form::new(vars.clone(), behavior, 0);
        for field in form.fields.iter_mut().filter(|field| !known.contains(&field.var.slot)) {
            let original = original_of(theory, &field.var);
            *field = Field {
                is_untouched: true,
                original: original.clone(),
                ..Field::new(field.var.clone(), String::new())
            };
            original.iter().filter(is_known).for_each(|input| field.start_as(&behavior.0[input.slot]));
        }
        form.go_to(0);
        form
    }

    fn field(&self) -> &Field {
        &self.fields[self.current]
    }

    pub fn var(&self) -> &Var {
        &self.field().var
    }

    pub fn notation(&self) -> Notation {
        Notation::of(&self.var().sort)
    }

    pub fn takes_letters(&self) -> bool {
        self.notation().takes_letters()
    }

    pub fn takes(&self, c: char) -> bool {
        self.notation().takes(c, if self.selected == Selected::Nothing { self.before_cursor() } else { "" })
    }

    /// The input that the current field is still a mere copy of.
    pub fn copied(&self) -> Option<&Var> {
        self.field().original.as_ref().filter(|_| self.field().is_untouched && !self.field().text.is_empty())
    }

    /// The slots that have no value to show.
    pub fn blanks(&self) -> Vec<usize> {
        self.fields.iter().filter(|field| field.is_blank()).map(|field| field.var.slot).collect()
    }

    pub fn go_to(&mut self, field: usize) {
        self.current = field % self.fields.len();
        (self.line, self.selected) = (line_editor(&self.field().text), Selected::Nothing);
        match self.field().value {
            Err(TypingError::Term(ValueError::Text { column, .. })) => {
                self.line.move_cursor(jump(column.saturating_sub(1)))
            }
            // A term is long to type again, so one with a mistake is left to be mended.
            Err(_) if self.notation() == Notation::Term && !self.field().text.is_empty() => {}
            _ => {
                self.line.select_all();
                self.selected = Selected::All;
            }
        }
    }

    pub fn has_next(&self) -> bool {
        self.current + 1 < self.fields.len()
    }

    /// Goes on from a field that holds a value.
    pub fn advance(&mut self) -> Result<(), FormError> {
        let error = self.field().error();
        self.go_to(self.current + usize::from(error.is_none()));
        error.map_or(Ok(()), Err)
    }

    /// Changes the current field through its editor.
    pub fn edit(&mut self, change: impl FnOnce(&mut TextArea<'static>)) {
        change(&mut self.line);
        self.selected = Selected::Nothing;
        let edited = Field::new(self.var().clone(), self.line.lines().concat());
        let is_copy = |field: &&mut Field| field.is_untouched && field.original.as_ref() == Some(&edited.var);
        if let Ok(value) = &edited.value {
            self.fields.iter_mut().filter(is_copy).for_each(|copy| copy.start_as(value));
        }
        self.fields[self.current] = edited;
    }

    fn before_cursor(&self) -> &str {
        let text = &self.field().text;
        &text[..text.char_indices().nth(self.line.cursor().1).map_or(text.len(), |(at, _)| at)]
    }

    fn cells(&self) -> Vec<Range<usize>> {
        cells_in(&self.field().text, &self.var().sort)
    }

    pub fn cell_count(&self) -> usize {
        self.cells().len()
    }

    /// The cell that the text cursor is in, once there is one.
    pub fn cell(&self) -> Option<usize> {
        let before = self.before_cursor();
        match self.selected {
            Selected::All => None,
            Selected::Cell(at) => Some(at),
            Selected::Nothing if self.notation() == Notation::Text => {
                Some(read(before, &self.var().sort).ok()?.cells().len())
            }
            Selected::Nothing => self.cells().iter().rposition(|cell| cell.start <= before.len()),
        }
    }

    fn select_bytes(&mut self, bytes: Range<usize>) {
        let [start, end] = [bytes.start, bytes.end].map(|at| jump(self.field().text[..at].chars().count()));
        self.edit(|line| {
            line.cancel_selection();
            line.move_cursor(end);
            if !bytes.is_empty() {
                line.start_selection();
                line.move_cursor(start);
            }
        });
    }

    /// Past the last cell, the cursor goes where one more would be typed.
    pub fn select_cell(&mut self, at: usize) {
        match self.cells().get(at) {
            Some(cell) => {
                self.select_bytes(cell.clone());
                self.selected = Selected::Cell(at);
            }
            None => self.go_after_cell(at),
        }
    }

    pub fn go_after_cell(&mut self, at: usize) {
        let cells = self.cells();
        let inside_brackets = self.field().text.trim_end_matches([']', '}']).len();
        let end = cells.get(at).or(cells.last()).map_or(inside_brackets, |cell| cell.end);
        self.select_bytes(end..end);
    }

    /// With the separator beside it.
    pub fn remove_cell(&mut self, at: usize) {
        let cells = self.cells();
        let Some(cell) = cells.get(at) else { return };
        self.select_bytes(match (cells.get(at + 1), cells[..at].last()) {
            (Some(next), _) => cell.start..next.start,
            (None, Some(previous)) => previous.end..cell.end,
            (None, None) => cell.clone(),
        });
        self.edit(|line| _ = line.cut());
    }

    /// `behavior` with every field that can be read so far.
    pub fn applied(&self, behavior: &Behavior) -> Behavior {
        let mut applied = behavior.clone();
        for Field { var, value, .. } in &self.fields {
            applied.0[var.slot] = value.clone().unwrap_or_else(|_| Value::default_for(&var.sort));
        }
        applied
    }

    /// The first `slots` values of the finished behavior, or why there are none. The cursor goes to the field at fault.
    pub fn finish(&mut self, theory: &Theory, behavior: &Behavior, slots: usize) -> Result<Behavior, FormError> {
        let mut fields = self.fields.iter().enumerate().filter(|(_, field)| field.var.slot < slots);
        if let Some((field, error)) = fields.find_map(|(at, field)| Some((at, field.error()?))) {
            self.go_to(field);
            return Err(error);
        }
        let behavior = self.applied(behavior).prefix(slots);
        if let Some(misfit) = theory.misfit(&behavior) {
            return Err(misfit.into());
        }
        for line in theory.assumption(behavior.0.len()).conjuncts() {
            if line.evaluate(&behavior)? != Some(Value::Bool(true)) {
                return Err(FormError::Assumption(line.clone()));
            }
        }
        Ok(behavior)
    }
}

fn jump(column: usize) -> CursorMove {
    CursorMove::Jump(0, u16::try_from(column).unwrap_or(u16::MAX))
}
