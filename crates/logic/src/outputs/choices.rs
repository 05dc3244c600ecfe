//! The values that are worth trying for an unknown part of an output.

use super::{Hole, Search};
use crate::{Behavior, Form, Int, Op, Sort, Term, Value};

/// The most values that are taken from inside the inputs, as candidates for one unknown.
const MOST_SEEN: usize = 24;

impl Search<'_> {
    pub(super) fn choices(&mut self, hole: Hole) -> Vec<Value> {
        let (Hole::Whole(slot) | Hole::Size(slot) | Hole::Cell(slot, _)) = hole;
        let (mut choices, sort) = (Vec::new(), &self.slots[slot].sort);
        if !matches!(hole, Hole::Cell(..)) || !sort.is_collection() {
            self.equated(self.post, hole, &mut choices);
        }
        match hole {
            Hole::Size(_) => {
                let cells: usize = self.values[..self.inputs].iter().map(|value| value.cells().len()).sum();
                choices.extend((1..=cells as i64 + 3).chain([0]).map(Value::int));
            }
            Hole::Cell(_, at) if sort.is_collection() => choices.extend(self.nearby(sort.cell(at), 1)),
            Hole::Cell(_, at) => choices.extend(self.nearby(sort.cell(at), 12)),
            Hole::Whole(_) => choices.extend(self.nearby(sort, 12)),
        }
        choices
    }

    /// Where a line says `r in c` of the array that `hole` is the size of: all of `r`, and the values that it can have.
    pub(super) fn listed(&mut self, hole: Hole) -> Option<(Hole, Vec<Value>)> {
        let Hole::Size(slot) = hole else { return None };
        let is_it = |sides: &&[Term]| sides[0].var().is_some_and(|var| var.slot == slot);
        let sides = self.post.conjuncts().iter().filter_map(|line| line.operands(Op::Member)).find(is_it)?;
        let members = self.read(&sides[1]).ok()?.filter(|_| !matches!(sides[1].sort(), Sort::Map(_)))?;
        Some((Hole::Whole(slot), members.cells().to_vec()))
    }

    /// The values that comparisons outside quantifiers give `hole`, as in `r == x or r == -x`, and for an order the
    /// neighbours too.
    fn equated(&mut self, term: &Term, hole: Hole, choices: &mut Vec<Value>) {
        match term.form() {
            Form::Apply(Op::Compare(relation), [x, y]) => {
                for (open, other) in [(x, y), (y, x)] {
                    let (Err(_), Ok(Some(value))) = (self.read(open), self.read(other)) else { continue };
                    let Some((_, value)) = self.undone(open, value).filter(|(solved, _)| *solved == hole) else {
                        continue;
                    };
                    let steps = if relation.is_order() { &[1, -1][..] } else { &[] };
                    let near = steps.iter().filter_map(|step| Some(Value::Int(value.number()?.plus(&(*step).into()))));
                    choices.extend([value.clone()].into_iter().chain(near));
                }
            }
            Form::Apply(Op::Member, [x, collection]) => {
                let members = self.read(collection).ok().flatten();
                for member in members.iter().flat_map(Value::cells).take(MOST_SEEN) {
                    let solved = self.read(x).is_err().then(|| self.undone(x, member.clone())).flatten();
                    choices.extend(solved.filter(|(solved, _)| *solved == hole).map(|(_, value)| value));
                }
            }
            Form::Quantified(q) => choices.extend(
                [&q.range.low, &q.range.high].into_iter().filter_map(|end| self.number_of(end)).map(Value::Int),
            ),
            Form::Bind(_) => {}
            _ => term.children().into_iter().for_each(|part| self.equated(part, hole, choices)),
        }
    }

    /// Values of `sort` from the inputs, then small ones. Numbers go up to `highest` at least.
    fn nearby(&self, sort: &Sort, highest: i64) -> Vec<Value> {
        let (mut seen, plain) = (Vec::new(), sort.plain());
        for (var, value) in self.slots.iter().zip(&self.values[..self.inputs]) {
            value.visit(&var.sort, &mut |part, part_sort| {
                let is_alike = if sort.is_number() { part_sort.is_number() } else { part_sort.plain() == plain };
                if is_alike && seen.len() < MOST_SEEN && !seen.contains(part) {
                    seen.push(part.clone());
                }
            });
        }
        let small: Vec<Value> = match sort {
            Sort::Bool => return vec![Value::Bool(true), Value::Bool(false)],
            Sort::Char => "ab ".chars().map(|c| Value::int(c as i64)).collect(),
            Sort::Tuple(parts) => parts.iter().fold(vec![Value::list([])], |starts, part| {
                let options = self.nearby(part, 1);
                let longer = |start: &Value, next: &Value| Value::list(start.cells().iter().chain([next]).cloned());
                starts
                    .iter()
                    .flat_map(|start| options.iter().map(|next| longer(start, next)))
                    .take(10 * MOST_SEEN)
                    .collect()
            }),
            _ if sort.is_number() => {
                let numbers = || seen.iter().filter_map(Value::number);
                let beyond = |end: Option<&Int>, by: i64| Value::Int(end.unwrap_or(&Int::ZERO).plus(&by.into()));
                let longest = Behavior(self.values[..self.inputs].to_vec()).longest_array().min(12) as i64;
                let indices = (0..=longest).chain([-1, 1]).map(Value::int);
                let edges = [beyond(numbers().max(), 1), beyond(numbers().min(), -1), Value::int(-2)];
                indices.chain(edges).chain((2..=highest).map(Value::int)).collect()
            }
            _ => {
                let singles = self.nearby(sort.cell(0), 1).into_iter().take(MOST_SEEN).map(|cell| Value::list([cell]));
                [Value::list([])].into_iter().chain(singles).collect()
            }
        };
        [seen, small].concat()
    }
}
