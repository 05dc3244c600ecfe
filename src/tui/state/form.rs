//! Typing values: one line of text for each variable.

use logic::{Behavior, Halt, Misfit, Name, Term, Theory, Value, Var};
use ratatui_textarea::{CursorMove, TextArea};
use syntax::ValueError;

use super::line_editor;
use super::notation::{Notation, TypingError, read, written};

pub struct Form {
    pub fields: Vec<Field>,
    pub current: usize,
    /// The current field. It starts selected, so that typing replaces it.
    pub line: TextArea<'static>,
    /// Whether keys go to the field.
    pub is_open: bool,
    is_touched: bool,
}

pub struct Field {
    var: Var,
    text: String,
    /// What `text` reads as. It is kept, since a term may be slow to evaluate and drawing asks for it often.
    value: Result<Value, TypingError>,
}

#[derive(Debug, thiserror::Error)]
pub enum FormError {
    #[error("{name}: {cause}")]
    Field { name: Name, cause: TypingError },
    #[error(transparent)]
    Misfit(#[from] Misfit),
    #[error("The theory assumes {0}, and these values break that")]
    Assumption(Term),
    #[error(transparent)]
    Halt(#[from] Halt),
}

impl Field {
    fn new(var: Var, text: String) -> Field {
        Field { value: read(&text, &var.sort), var, text }
    }
}

impl Form {
    /// `vars` is not empty, and `behavior` has a value for each.
    pub fn new(vars: Vec<Var>, behavior: &Behavior, current: usize) -> Form {
        let field = |var: Var| Field::new(var.clone(), written(&behavior.0[var.slot], &var.sort));
        let fields = vars.into_iter().map(field).collect();
        let mut form = Form { fields, current: 0, line: TextArea::default(), is_open: true, is_touched: false };
        form.go_to(current);
        form
    }

    pub fn var(&self) -> &Var {
        &self.fields[self.current].var
    }

    pub fn notation(&self) -> Notation {
        Notation::of(&self.var().sort)
    }

    pub fn takes_letters(&self) -> bool {
        self.notation().takes_letters()
    }

    pub fn go_to(&mut self, field: usize) {
        self.current = field % self.fields.len();
        let Field { text, value, .. } = &self.fields[self.current];
        self.line = line_editor(text);
        match value {
            Err(TypingError::Term(ValueError::Text { column, .. })) => {
                self.line.move_cursor(CursorMove::Jump(0, u16::try_from(column - 1).unwrap_or(u16::MAX)));
            }
            // A term is long to type again, so one with a mistake is left to be mended.
            Err(TypingError::Term(_)) => {}
            _ => self.line.select_all(),
        }
    }

    /// Enter confirms a whole guess at once. But with one output corrected, each later one needs a look.
    pub fn enter_goes_on(&self) -> bool {
        self.is_open && self.is_touched && self.has_next()
    }

    pub fn has_next(&self) -> bool {
        self.current + 1 < self.fields.len()
    }

    /// Changes the current field through its editor.
    pub fn edit(&mut self, change: impl FnOnce(&mut TextArea<'static>)) {
        change(&mut self.line);
        self.is_touched = true;
        self.fields[self.current] = Field::new(self.var().clone(), self.line.lines().concat());
    }

    /// The array cell that the text cursor is in.
    pub fn cell(&self) -> usize {
        let before: String = self.fields[self.current].text.chars().take(self.line.cursor().1).collect();
        let cells = read(&before, &self.var().sort).map_or(0, |value| value.cells().len());
        if self.line.is_selecting() { 0 } else { cells.saturating_sub(1) }
    }

    /// `behavior` with every field that can be read so far.
    pub fn applied(&self, behavior: &Behavior) -> Behavior {
        let mut applied = behavior.clone();
        for Field { var, value, .. } in &self.fields {
            if let Ok(value) = value {
                applied.0[var.slot] = value.clone();
            }
        }
        applied
    }

    /// The finished behavior, or why there is none. The cursor goes to a field that cannot be read.
    pub fn finish(&mut self, theory: &Theory, behavior: &Behavior) -> Result<Behavior, FormError> {
        let mut fields = self.fields.iter().enumerate();
        if let Some((field, cause)) = fields.find_map(|(at, field)| Some((at, field.value.as_ref().err()?.clone()))) {
            self.go_to(field);
            return Err(FormError::Field { name: self.var().name.clone(), cause });
        }
        let behavior = self.applied(behavior);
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
