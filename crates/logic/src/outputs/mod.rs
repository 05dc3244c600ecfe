//! Finding the outputs that a postcondition allows for one input, without the solver.
//!
//! A backtracking search. It follows the connectives and quantifiers with the outputs unknown, hands each atom whose
//! reads are known to the evaluator, and stops at the first unknown that is needed. For that it tries the value that an
//! equation asks for, and values that occur nearby. It is quick, and what it finds is right, but it can miss.

mod choices;
mod reading;

use crate::{Behavior, Name, Sort, Term, Value, Var};

/// Atoms read in one search, and evaluation steps for one of them.
const MOST_STEPS: i64 = 60_000;
const ATOM_STEPS: u64 = 100_000;
const LONGEST: usize = 256;

/// `behavior`, with outputs that are a start for typing if it has none.
pub fn with_blank_outputs(slots: &[Var], mut behavior: Behavior) -> Behavior {
    for var in &slots[behavior.0.len()..] {
        let first = slots.iter().zip(&behavior.0).find(|(first, _)| first.name == var.name);
        behavior.0.push(first.map_or_else(|| Value::default_for(&var.sort), |(_, value)| value.clone()));
    }
    behavior
}

/// Up to `wanted` behaviors with this input that meet `post`. It sees further into a `post` that is `inlined`.
pub fn allowed_outputs(slots: &[Var], input: &Behavior, post: &Term, wanted: usize) -> Vec<Behavior> {
    allowed_outputs_in(MOST_STEPS, slots, input, post, wanted)
}

/// As `allowed_outputs`, but it gives up after reading `steps` atoms.
pub fn allowed_outputs_in(steps: i64, slots: &[Var], input: &Behavior, post: &Term, wanted: usize) -> Vec<Behavior> {
    let mut search = Search {
        slots,
        post,
        inputs: input.0.len(),
        values: input.0.clone(),
        known: Vec::new(),
        locals: Vec::new(),
        hint: None,
        steps_left: steps,
        found: Vec::new(),
    };
    for var in &slots[input.0.len()..] {
        let first = slots.iter().zip(&input.0).find(|(first, _)| first.name == var.name && first.keeps_size());
        search.values.push(Value::default_for(&var.sort));
        search.known.push(Known::Nothing);
        let size = if let Sort::Tuple(parts) = &var.sort {
            Some(parts.len())
        } else {
            first.map(|(_, first)| first.cells().len())
        };
        size.into_iter().for_each(|size| search.fill(&Hole::Size(var.slot), Value::int(size as i64)));
    }
    search.descend(wanted);
    search.found
}

/// An unknown part of the output in a slot.
#[derive(Clone, Copy, PartialEq)]
enum Hole {
    Whole(usize),
    Size(usize),
    Cell(usize, usize),
}

#[derive(Clone)]
enum Known {
    Nothing,
    /// The size, and the cells that are marked.
    Cells(Vec<bool>),
    All,
}

struct Search<'s> {
    slots: &'s [Var],
    post: &'s Term,
    inputs: usize,
    /// With a default in place of each unknown.
    values: Vec<Value>,
    /// By output.
    known: Vec<Known>,
    locals: Vec<(Name, Value)>,
    /// The first unknown that an equation gave a value for.
    hint: Option<(Hole, Value)>,
    steps_left: i64,
    found: Vec<Behavior>,
}

impl Search<'_> {
    fn descend(&mut self, wanted: usize) {
        self.hint = None;
        let hole = match self.formula(self.post) {
            Ok(false) => return,
            Ok(true) => match (self.inputs..self.slots.len()).find_map(|slot| self.hole_in(slot)) {
                Some(hole) => hole,
                None => return self.keep(),
            },
            Err(hole) => self.hint.as_ref().map_or(hole, |(hinted, _)| *hinted),
        };
        let (hole, members) = self.listed(hole).map_or((hole, None), |(whole, members)| (whole, Some(members)));
        let hinted = self.hint.take().filter(|(hinted, _)| *hinted == hole);
        let (Hole::Whole(slot) | Hole::Size(slot) | Hole::Cell(slot, _)) = hole;
        let before = (self.values[slot].clone(), self.known[slot - self.inputs].clone());
        let mut tried: Vec<Value> = Vec::new();
        let mut attempt = |search: &mut Self, choice: Value| {
            if !tried.contains(&choice)
                && search.found.len() < wanted
                && search.steps_left > 0
                && search.can_fill(&hole, &choice)
            {
                search.fill(&hole, choice.clone());
                search.descend(wanted);
                (search.values[slot], search.known[slot - search.inputs]) = before.clone();
                tried.push(choice);
            }
        };
        hinted.into_iter().for_each(|(_, value)| attempt(self, value));
        if self.found.len() < wanted && self.steps_left > 0 && !self.is_forced(self.post, hole) {
            members.unwrap_or_else(|| self.choices(hole)).into_iter().for_each(|choice| attempt(self, choice));
        }
    }

    fn keep(&mut self) {
        let behavior = Behavior(self.values.clone());
        let is_sound = |var: &Var| behavior.0[var.slot].strict_flaw(&var.sort).is_none();
        if self.slots[self.inputs..].iter().all(is_sound)
            && !self.found.contains(&behavior)
            && self.post.holds(&behavior)
        {
            self.found.push(behavior);
        }
    }

    /// The first unknown part of a variable.
    fn hole_in(&self, slot: usize) -> Option<Hole> {
        match self.known.get(slot.checked_sub(self.inputs)?)? {
            Known::All => None,
            Known::Nothing if self.slots[slot].sort.is_scalar() => Some(Hole::Whole(slot)),
            Known::Nothing => Some(Hole::Size(slot)),
            Known::Cells(known) => known.iter().position(|is_known| !is_known).map(|at| Hole::Cell(slot, at)),
        }
    }

    fn can_fill(&self, hole: &Hole, value: &Value) -> bool {
        match *hole {
            Hole::Size(slot) => {
                let most = if matches!(self.slots[slot].sort, Sort::Option(_)) { 1 } else { LONGEST };
                value.number().and_then(|size| size.index()).is_some_and(|size| size <= most)
            }
            Hole::Whole(slot) => {
                let fits_so_far = match &self.known[slot - self.inputs] {
                    Known::Cells(known) => {
                        let (old, new) = (self.values[slot].cells(), value.cells());
                        old.len() == new.len() && (0..old.len()).all(|at| !known[at] || old[at] == new[at])
                    }
                    _ => true,
                };
                fits_so_far && value.strict_flaw(&self.slots[slot].sort).is_none()
            }
            Hole::Cell(slot, at) => {
                let sort = &self.slots[slot].sort;
                let is_ordered = !matches!(sort, Sort::Set(_) | Sort::Map(_))
                    || at == 0
                    || self.values[slot].cells()[at - 1] < *value;
                is_ordered && value.strict_flaw(sort.cell(at)).is_none()
            }
        }
    }

    fn fill(&mut self, hole: &Hole, value: Value) {
        match *hole {
            Hole::Whole(slot) => (self.values[slot], self.known[slot - self.inputs]) = (value, Known::All),
            Hole::Size(slot) => {
                let (size, sort) = (value.small().unwrap_or(0) as usize, &self.slots[slot].sort);
                self.values[slot] = Value::list((0..size).map(|at| Value::default_for(sort.cell(at))));
                self.known[slot - self.inputs] = Known::Cells(vec![false; size]);
            }
            Hole::Cell(slot, at) => {
                if let (Some(cells), Known::Cells(known)) =
                    (self.values[slot].cells_mut(), &mut self.known[slot - self.inputs])
                {
                    (cells[at], known[at]) = (value, true);
                }
            }
        }
    }
}
