//! A cell that is sure to exist reads like a variable: `next[i] == -1` is then as good a condition as `r == -1`.

use logic::{Facts, Form, Op, Relation, Term, Var, definedness};

use super::shape::{Shape, shapes};
use super::{Care, Cube};

/// `shortest`, for rows in which `facts` hold.
pub fn shortest_given(on: &[Cube], off: &[Cube], clauses: &[Term], inputs: usize, facts: &Facts) -> Vec<Term> {
    shapes_given([on, off], clauses, inputs, facts, Care::FULL).swap_remove(0).lines
}

/// The ways found to write the table: at least one, the easiest to read first.
pub fn shapes_given(rows: [&[Cube]; 2], clauses: &[Term], inputs: usize, facts: &Facts, care: Care) -> Vec<Shape> {
    let mut stand_ins = StandIns { facts, cells: Vec::new() };
    let clauses: Vec<Term> = clauses.iter().map(|clause| stand_ins.put_in(clause)).collect();
    let restored = |Shape { lines, effort }| {
        let restored = |line: &Term| stand_ins.taken_out(&as_choice(line, &lines).unwrap_or_else(|| line.clone()));
        Shape { lines: lines.iter().map(restored).collect(), effort }
    };
    shapes(rows, &clauses, inputs, care).into_iter().map(restored).collect()
}

/// `x != 1 ==> x == 0 and p` lists the values of `x`, so it becomes `x == 1 or (x == 0 and p)`.
///
/// It stays if another of the `lines` says what follows from `x == 1`.
fn as_choice(line: &Term, lines: &[Term]) -> Option<Term> {
    let Form::Apply(Op::Implies, [condition, then]) = line.form() else { return None };
    let first = condition.negated();
    let Form::Apply(Op::Compare(Relation::Eq), [x, _]) = first.form() else { return None };
    let is_other_value = |part: &Term| matches!(part.form(), Form::Apply(Op::Compare(Relation::Eq), [y, _]) if x == y);
    let has_else = lines
        .iter()
        .any(|line| matches!(line.form(), Form::Apply(Op::Implies, [other, _]) if other.conjuncts().contains(&first)));
    (!has_else && then.conjuncts().iter().any(is_other_value)).then(|| Term::or([first.clone(), then.clone()]))
}

struct StandIns<'a> {
    facts: &'a Facts,
    /// Each variable with the cell that it stands for.
    cells: Vec<(Term, Term)>,
}

impl StandIns<'_> {
    fn put_in(&mut self, e: &Term) -> Term {
        match e.form() {
            Form::Quantified(_) | Form::Bind(_) | Form::Call(..) => e.clone(),
            Form::Apply(Op::Cell, [array, _]) if self.facts.proves(&definedness(e)) => {
                let Some(array) = array.var() else { return e.clone() };
                let known = self.cells.iter().position(|(_, cell)| cell == e);
                // No variable of a theory has a number for its name.
                let name = known.unwrap_or(self.cells.len()).to_string().into();
                let variable = Var { name, sort: e.sort().clone(), ..array.clone() }.term();
                if known.is_none() {
                    self.cells.push((variable.clone(), e.clone()));
                }
                variable
            }
            _ => e.map_children(&mut |part| self.put_in(part)),
        }
    }

    fn taken_out(&self, line: &Term) -> Term {
        line.rewritten(&mut |e| {
            self.cells.iter().find(|(variable, _)| *variable == e).map_or(e, |(_, cell)| cell.clone())
        })
    }
}
