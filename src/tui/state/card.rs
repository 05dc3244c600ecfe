//! The behavior that is being judged, with the cursor, the selection and what is typed.

use logic::{Behavior, Theory, Value, Var};
use session::{Answer, Ask, Literal, Part, Preview, Verdict, View};

use super::Form;
use crate::tui::error::Refusal;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Asked,
    /// The user's own example.
    User,
    /// The input of an output that was just called wrong.
    Correction,
    /// An old answer, which the new one replaces.
    Answer(usize),
}

/// What the cursor can be on.
#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Part(Part),
    /// An index into the valuation.
    Clause(usize),
}

pub struct Card {
    pub ask: Ask,
    pub behavior: Behavior,
    pub origin: Origin,
    pub note: Option<String>,
    /// For an example: the outputs that it should have, as in `behavior`.
    pub wanted: Vec<Var>,
    /// For an output: what the formula expects. It is told only once the user has answered.
    pub guess: Option<Behavior>,
    /// The engine's view of this behavior, once it is known.
    pub view: Option<View>,
    pub cursor: Option<Target>,
    /// Parts or clauses, never both.
    pub selection: Vec<Target>,
    /// For the selection: as a reason for yes or no, and then as one to refuse the input, where it can be each.
    pub previews: Option<Vec<Preview>>,
    /// An answer, with its `only`, that waits for the preview to clear it.
    pub held: Option<(Verdict, bool)>,
    pub form: Option<Form>,
    /// It has been answered, and is only drawn until the next one comes.
    pub is_spent: bool,
}

impl Card {
    pub fn new(theory: &Theory, ask: Ask, behavior: &Behavior, origin: Origin) -> Card {
        let behavior = if ask == Ask::Input { behavior.clone() } else { completed(theory, behavior) };
        let typed = match ask {
            Ask::Output => theory.outputs(),
            Ask::Example => theory.slots(),
            Ask::Verdict | Ask::Input => Vec::new(),
        };
        let form = (!typed.is_empty()).then(|| Form::asking(theory, typed, &behavior, &[]));
        let (note, wanted, guess, view, cursor, selection, previews, held) = Default::default();
        Card {
            ask,
            behavior,
            origin,
            note,
            wanted,
            guess,
            view,
            cursor,
            selection,
            previews,
            held,
            form,
            is_spent: false,
        }
    }

    /// Whether its answer is values, and not yes or no.
    pub fn is_typed(&self) -> bool {
        matches!(self.ask, Ask::Output | Ask::Example)
    }

    /// Whether its answer holds a typed output, which can be marked as the only right one.
    pub fn takes_mark(&self, theory: &Theory) -> bool {
        self.is_typed() && theory.is_contract()
    }

    /// Fills these variables of an example in, as `behavior` has them.
    pub fn fill_in(&mut self, theory: &Theory, slots: &[usize]) {
        if self.ask == Ask::Example && self.form.is_some() {
            self.form = Some(Form::asking(theory, theory.slots(), &self.behavior, slots));
        }
    }

    /// The behavior with what has been typed so far.
    pub fn shown(&self) -> Behavior {
        self.form.as_ref().map_or_else(|| self.behavior.clone(), |form| form.applied(&self.behavior))
    }

    pub fn valuation(&self) -> &[Literal] {
        self.view.as_ref().map_or(&[], |view| &view.valuation)
    }

    pub fn selected_parts(&self) -> Vec<Part> {
        let part = |target: &Target| if let Target::Part(part) = target { Some(part.clone()) } else { None };
        self.selection.iter().filter_map(part).collect()
    }

    pub fn selected_claims(&self) -> Vec<String> {
        let claim = |target: &Target| match target {
            Target::Clause(index) => self.valuation().get(*index)?.claim.clone(),
            Target::Part(_) => None,
        };
        self.selection.iter().filter_map(claim).collect()
    }

    pub fn answer(&self, theory: &Theory, ask: Ask, verdict: Verdict) -> Answer {
        let mut answer = Answer::new(theory, ask, &self.behavior, verdict);
        if verdict != Verdict::Skip {
            answer.because = self.selected_parts().iter().map(Part::to_string).collect();
            answer.clauses = self.selected_claims();
        }
        answer
    }

    /// The earlier answer that `verdict` would contradict through the selection.
    pub fn contradicted_by(&self, verdict: Verdict) -> Option<usize> {
        let previews = self.previews.as_ref()?;
        match (self.ask, verdict) {
            (Ask::Output, Verdict::DontCare) => previews.first()?.no_contradicts,
            (Ask::Output, _) | (_, Verdict::Skip) => None,
            (_, Verdict::Yes) => previews.first()?.yes_contradicts,
            (_, Verdict::No) => previews.first()?.no_contradicts,
            (_, Verdict::DontCare) => previews.get(1)?.no_contradicts,
        }
    }

    pub fn drop_selection(&mut self) {
        (self.selection, self.previews, self.held) = Default::default();
    }

    /// Gives the keys to the form, or to the cursor.
    pub fn set_typing(&mut self, is_typing: bool) {
        let Some(form) = self.form.as_mut().filter(|form| form.is_open != is_typing) else { return };
        form.is_open = is_typing;
        form.go_to(form.current);
        self.cursor = None;
        self.drop_selection();
    }

    /// Selects the target under the cursor, or lets it go.
    pub fn toggle(&mut self) -> Result<(), Refusal> {
        let Some(target) = self.cursor.clone() else { return Ok(()) };
        if matches!(target, Target::Clause(index) if self.valuation().get(index).is_none_or(|l| l.claim.is_none())) {
            return Err(Refusal::HiddenClause);
        }
        if self.selection.first().is_some_and(|first| std::mem::discriminant(first) != std::mem::discriminant(&target))
        {
            return Err(Refusal::MixedReason);
        }
        match self.selection.iter().position(|selected| *selected == target) {
            Some(index) => drop(self.selection.remove(index)),
            None => self.selection.push(target),
        }
        (self.previews, self.held) = (None, None);
        Ok(())
    }

    /// The first key only shows the cursor. Sideways, it runs on into the next row.
    pub fn move_cursor(&mut self, theory: &Theory, (down, right): (isize, isize)) {
        let mut rows: Vec<Vec<Target>> = Vec::new();
        let behavior = self.shown();
        for vars in rows_of(theory, &behavior) {
            rows.push(vars.into_iter().flat_map(|var| parts(var, &behavior)).map(Target::Part).collect());
        }
        rows.extend((0..self.valuation().len()).map(|index| vec![Target::Clause(index)]));
        let column_in = |row: &Vec<Target>| row.iter().position(|target| Some(target) == self.cursor.as_ref());
        let place = rows.iter().enumerate().find_map(|(at, row)| Some((at, column_in(row)?)));
        self.cursor = match place {
            None => rows.iter().flatten().next().cloned(),
            Some((row, column)) if down != 0 => {
                let row = &rows[row.saturating_add_signed(down).min(rows.len() - 1)];
                row.get(column).or(row.last()).cloned()
            }
            Some((row, column)) => {
                let at = rows[..row].iter().map(Vec::len).sum::<usize>() + column;
                rows.iter().flatten().nth(at.saturating_add_signed(right)).cloned().or(self.cursor.take())
            }
        };
    }
}

/// Only an array of numbers or letters is drawn cell by cell.
fn parts(var: Var, behavior: &Behavior) -> Vec<Part> {
    let count = if var.sort.is_number_array() { behavior.0[var.slot].cells().len() } else { 0 };
    let cells = (0..count).map(|index| Part::Cell(var.clone(), index));
    let size = var.sort.is_collection().then(|| Part::Size(var.clone()));
    [Part::Whole(var.clone())].into_iter().chain(cells).chain(size).collect()
}

/// The table's rows: one for each compound value, one for the other inputs and one for the other outputs.
///
/// Inputs come before outputs, and arrays of numbers stay together, so that an output can be compared cell by cell.
pub fn rows_of(theory: &Theory, behavior: &Behavior) -> Vec<Vec<Var>> {
    let input_count = theory.input_count();
    let vars = theory.slots().into_iter().take(behavior.0.len());
    let (arrays, others): (Vec<Var>, Vec<Var>) = vars.partition(|var| var.sort.is_number_array());
    let (inputs, outputs) = others.into_iter().partition(|var| var.slot < input_count);
    let rows = |vars: Vec<Var>| -> Vec<Vec<Var>> {
        let (scalars, compounds): (Vec<Var>, Vec<Var>) = vars.into_iter().partition(|var| var.sort.is_scalar());
        compounds.into_iter().map(|var| vec![var]).chain([scalars]).filter(|row| !row.is_empty()).collect()
    };
    let blocks = match arrays.iter().any(|array| array.slot >= input_count) {
        true => [inputs, arrays, outputs],
        false => [arrays, inputs, outputs],
    };
    blocks.into_iter().flat_map(rows).collect()
}

/// `behavior` with a value in every slot. An `inout` variable starts unchanged.
pub fn completed(theory: &Theory, behavior: &Behavior) -> Behavior {
    let mut values = behavior.0.clone();
    for var in theory.slots().into_iter().skip(values.len()) {
        let first = theory.first_value(&var).and_then(|first| values.get(first.slot).cloned());
        values.push(first.unwrap_or(Value::default_for(&var.sort)));
    }
    Behavior(values)
}
