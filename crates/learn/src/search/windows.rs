//! That two inputs mark out a part of an array. As a precondition it is read as one thing, and costs what the slice does.

use logic::{Behavior, Op, Relation, Sort, Term, Var};

use super::conditions::Condition;
use super::costs::{self, Cost};
use super::mask::Mask;
use crate::setting::holds;

/// With more numbers than this, only the first are paired.
const MOST_NUMBERS: usize = 5;

/// The part is given by its start, and then by its end, its last place or its length.
pub fn within_arrays(slots: &[Var], rows: &[&Behavior]) -> Vec<Condition> {
    let is_place = |var: &&Var| var.sort.is_number() && var.sort != Sort::Char;
    let places: Vec<Term> = slots.iter().filter(is_place).take(MOST_NUMBERS).map(Var::term).collect();
    let slice_cost = costs::operator(Op::Slice).unwrap_or(0) + 3 * costs::VARIABLE;
    let up_to = |low: &Term, high: &Term| low.compare(Relation::Le, high);
    let (zero, mut found) = (Term::int(0), Vec::new());
    for size in slots.iter().filter(|var| var.sort.is_array()).map(|array| array.term().size()) {
        for (from, to) in places.iter().enumerate().flat_map(|(at, x)| places[at + 1..].iter().map(move |y| (x, y))) {
            let forms: [(Term, Term, Cost); 3] = [
                (up_to(from, to), up_to(to, &size), 0),
                (up_to(from, to), to.compare(Relation::Lt, &size), 0),
                (up_to(&zero, to), up_to(&from.binary(Op::Add, to), &size), costs::operator(Op::Add).unwrap_or(0)),
            ];
            for (order, end, extra) in forms {
                let term = Term::and([up_to(&zero, from), order, end]);
                let truth = Mask::of((0..rows.len()).filter(|at| holds(&term, rows[*at])));
                found.push(Condition::written(term, slice_cost + extra, truth));
            }
        }
    }
    found
}
