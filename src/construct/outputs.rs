//! Finding the outputs that a postcondition allows for one input, without the solver.
//!
//! A backtracking search: evaluate with the outputs unknown, stop at the first one that is needed, and try the
//! values that an equation asks for or that occur nearby. It is quick, and what it finds is right, but it can miss.

use super::problem::Problem;
use crate::language::{Arith, Behavior, Expr, Int, Quantifier, Relation, Sort, Value, Var};

/// Evaluation steps for one search.
const MOST_STEPS: i64 = 60_000;

/// `behavior`, with outputs that are a start for typing if it has none.
pub fn with_blank_outputs(problem: &Problem, mut behavior: Behavior) -> Behavior {
    for var in &problem.slots[behavior.0.len()..] {
        let first = problem.theory.first_value(var).map(|first| behavior.0[first.slot].clone());
        behavior.0.push(first.unwrap_or_else(|| Value::default_for(var.sort)));
    }
    behavior
}

/// Up to `wanted` behaviors with this input that meet `post`, which must have no calls in it.
pub fn allowed_outputs(slots: &[Var], input: &Behavior, post: &Expr, wanted: usize) -> Vec<Behavior> {
    let known = |value: &Value| match value {
        Value::Bool(b) => Some(vec![Some(i64::from(*b))]),
        _ => value.numbers().iter().map(|n| n.small().map(Some)).collect(),
    };
    let Some(mut values) = input.0.iter().map(|value| known(value).map(Some)).collect::<Option<Vec<_>>>() else {
        return Vec::new();
    };
    let mut nearby: Vec<i64> = input.0.iter().flat_map(Value::numbers).filter_map(Int::small).take(24).collect();
    for var in &slots[input.0.len()..] {
        let first = slots[..input.0.len()].iter().find(|first| first.name == var.name);
        let size = if var.sort.is_array() { first.map(|first| input.0[first.slot].cells().len()) } else { Some(1) };
        values.push(size.map(|size| vec![None; size]));
    }
    let (least, most) = (nearby.iter().min().copied().unwrap_or(0), nearby.iter().max().copied().unwrap_or(0));
    nearby.extend((0..=input.longest_array().min(12) as i64).chain([
        -1,
        1,
        most.saturating_add(1),
        least.saturating_sub(1),
        -2,
    ]));
    let longest = input.0.iter().map(|value| value.cells().len()).sum::<usize>() + 3;
    let mut search = Search {
        slots,
        values,
        nearby,
        longest,
        locals: Vec::new(),
        hint: None,
        steps_left: MOST_STEPS,
        found: Vec::new(),
    };
    search.descend(post, wanted);
    search.found.retain(|behavior| post.holds(behavior));
    search.found
}

/// An unknown: a slot, and a cell of it or else its size. A scalar is cell 0.
type Hole = (usize, Option<usize>);

enum Gap {
    Undefined,
    Unknown(Hole),
}

struct Search<'a> {
    slots: &'a [Var],
    values: Vec<Option<Vec<Option<i64>>>>,
    nearby: Vec<i64>,
    longest: usize,
    locals: Vec<(&'a str, i64)>,
    /// The first unknown that an equation gave a value for.
    hint: Option<(Hole, i64)>,
    steps_left: i64,
    found: Vec<Behavior>,
}

impl<'a> Search<'a> {
    fn descend(&mut self, post: &'a Expr, wanted: usize) {
        self.hint = None;
        let hole = match self.formula(post) {
            Ok(false) => return,
            Ok(true) => match self.first_hole() {
                Some(hole) => hole,
                None => return self.found.push(self.behavior()),
            },
            Err(hole) => self.hint.map_or(hole, |(hinted, _)| hinted),
        };
        let mut choices: Vec<i64> =
            self.hint.iter().filter(|(hinted, _)| *hinted == hole).map(|(_, value)| *value).collect();
        self.equated(post, hole, &mut choices);
        match hole {
            (_, None) => choices.extend((1..=self.longest as i64).chain([0])),
            (slot, _) if self.slots[slot].sort == Sort::Bool => choices = vec![1, 0],
            (slot, _) if self.slots[slot].sort.is_array() => choices.extend(&self.nearby),
            _ => choices.extend(self.nearby.iter().copied().chain(2..=12)),
        }
        for (at, &choice) in choices.iter().enumerate() {
            let is_possible = hole.1.is_some() || (0..=256).contains(&choice);
            if is_possible && !choices[..at].contains(&choice) && self.found.len() < wanted && self.steps_left > 0 {
                self.fill(hole, Some(choice));
                self.descend(post, wanted);
            }
        }
        self.fill(hole, None);
    }

    /// The values that equations outside quantifiers give a scalar, as in `r == x or r == -x`.
    fn equated(&mut self, e: &'a Expr, hole: Hole, choices: &mut Vec<i64>) {
        match e {
            Expr::Compare(_, x, y) => {
                choices.extend(self.solved(x, y).filter(|(solved, _)| *solved == hole).map(|(_, value)| value))
            }
            Expr::Quantified(_) => {}
            _ if self.slots[hole.0].sort.is_array() => {}
            _ => e.children().into_iter().for_each(|part| self.equated(part, hole, choices)),
        }
    }

    fn fill(&mut self, (slot, cell): Hole, value: Option<i64>) {
        match (cell, &mut self.values[slot]) {
            (Some(at), Some(cells)) => cells[at] = value,
            (_, cells) => *cells = value.map(|size| vec![None; size as usize]),
        }
    }

    fn first_hole(&self) -> Option<Hole> {
        self.values.iter().enumerate().find_map(|(slot, cells)| match cells {
            None => Some((slot, None)),
            Some(cells) => cells.iter().position(Option::is_none).map(|at| (slot, Some(at))),
        })
    }

    fn behavior(&self) -> Behavior {
        let value = |(var, cells): (&Var, &Option<Vec<Option<i64>>>)| {
            let mut numbers = cells.iter().flatten().flatten().copied();
            match var.sort.plain() {
                Sort::Array => Value::array(numbers),
                Sort::Bool => Value::Bool(numbers.next() == Some(1)),
                _ => Value::int(numbers.next().unwrap_or(0)),
            }
        };
        Behavior(self.slots.iter().zip(&self.values).map(value).collect())
    }

    fn cells(&self, var: &Var) -> Result<&[Option<i64>], Gap> {
        self.values[var.slot].as_deref().ok_or(Gap::Unknown((var.slot, None)))
    }

    fn cell(&self, var: &Var, at: i64) -> Result<i64, Gap> {
        let at = usize::try_from(at).map_err(|_| Gap::Undefined)?;
        self.cells(var)?.get(at).ok_or(Gap::Undefined)?.ok_or(Gap::Unknown((var.slot, Some(at))))
    }

    fn whole(&self, var: &Var) -> Result<Vec<i64>, Gap> {
        (0..self.cells(var)?.len() as i64).map(|at| self.cell(var, at)).collect()
    }

    /// The truth, or an unknown that it waits for.
    fn formula(&mut self, e: &'a Expr) -> Result<bool, Hole> {
        self.steps_left -= 1;
        let decided = |truth: Result<bool, Gap>| match truth {
            Err(Gap::Unknown(hole)) => Err(hole),
            other => Ok(other.unwrap_or(false)),
        };
        match e {
            Expr::Bool(b) => Ok(*b),
            Expr::Var(var) => decided(self.cell(var, 0).map(|n| n == 1)),
            Expr::Compare(relation, x, y) => decided(match (self.term(x), self.term(y)) {
                (Ok(x), Ok(y)) => Ok(relation.holds(&x, &y)),
                (Err(Gap::Undefined), _) | (_, Err(Gap::Undefined)) => Ok(false),
                (Err(gap), _) | (_, Err(gap)) => {
                    if *relation == Relation::Eq && self.hint.is_none() {
                        self.hint = self.solved(x, y);
                    }
                    Err(gap)
                }
            }),
            Expr::Perm(a, b) => decided(self.perm(a, b)),
            Expr::Not(x) => self.formula(x).map(|truth| !truth),
            Expr::And(parts) | Expr::Or(parts) => {
                self.junction(matches!(e, Expr::And(_)), 0..parts.len() as i64, |search, at| {
                    search.formula(&parts[at as usize])
                })
            }
            Expr::Implies(x, y) => self.junction(false, 0..2, |search, at| {
                if at == 0 { search.formula(x).map(|truth| !truth) } else { search.formula(y) }
            }),
            Expr::Iff(x, y) => Ok(self.formula(x)? == self.formula(y)?),
            Expr::If(test, x, y) => self.formula(test).and_then(|truth| self.formula(if truth { x } else { y })),
            Expr::Quantified(q) => match (self.term(&q.range.low), self.term(&q.range.high)) {
                (Ok(low), Ok(high)) => self.junction(
                    q.kind == Quantifier::Forall,
                    low..high.saturating_add(q.range.inclusive.into()),
                    |search, at| {
                        search.locals.push((&q.name, at));
                        let truth = search.formula(&q.body);
                        search.locals.pop();
                        truth
                    },
                ),
                (Err(Gap::Unknown(hole)), _) | (_, Err(Gap::Unknown(hole))) => Err(hole),
                _ => Ok(q.kind == Quantifier::Forall),
            },
            _ => Ok(false),
        }
    }

    /// A part that decides the whole does so even when other parts are unknown.
    fn junction(
        &mut self,
        conjunctive: bool,
        parts: std::ops::Range<i64>,
        part: impl Fn(&mut Self, i64) -> Result<bool, Hole>,
    ) -> Result<bool, Hole> {
        let (mut result, hint) = (Ok(conjunctive), self.hint);
        for at in parts {
            match part(self, at) {
                _ if self.steps_left <= 0 => return Ok(false),
                Ok(truth) if truth != conjunctive => {
                    self.hint = hint;
                    return Ok(truth);
                }
                unknown @ Err(_) if result.is_ok() => result = unknown,
                _ => {}
            }
        }
        result
    }

    fn perm(&self, a: &Var, b: &Var) -> Result<bool, Gap> {
        let (a, b) = if a.slot > b.slot { (a, b) } else { (b, a) };
        let mut unused = self.whole(b)?;
        let cells = self.cells(a)?;
        let mut take =
            |cell: &i64| unused.iter().position(|other| other == cell).map(|at| unused.swap_remove(at)).is_some();
        if cells.len() != self.cells(b)?.len() || !cells.iter().flatten().all(&mut take) {
            return Ok(false);
        }
        self.whole(a).map(|_| true)
    }

    /// The unknown and the value that make `x == y`, where one side is known and the other can be undone.
    fn solved(&mut self, x: &'a Expr, y: &'a Expr) -> Option<(Hole, i64)> {
        match (self.term(x), self.term(y)) {
            (Err(_), Ok(value)) => self.undone(x, value),
            (Ok(value), Err(_)) => self.undone(y, value),
            _ => None,
        }
    }

    fn undone(&mut self, e: &'a Expr, value: i64) -> Option<(Hole, i64)> {
        match e {
            Expr::Arith(operator, x, y) => match (operator, self.term(x), self.term(y)) {
                (Arith::Add, Ok(known), _) => self.undone(y, value.checked_sub(known)?),
                (Arith::Add, _, Ok(known)) => self.undone(x, value.checked_sub(known)?),
                (Arith::Sub, Ok(known), _) => self.undone(y, known.checked_sub(value)?),
                (Arith::Sub, _, Ok(known)) => self.undone(x, value.checked_add(known)?),
                (Arith::Mul, Ok(known), _) => self.undone(y, value.checked_div_euclid(known)?),
                (Arith::Mul, _, Ok(known)) => self.undone(x, value.checked_div_euclid(known)?),
                _ => None,
            },
            Expr::Neg(x) => self.undone(x, value.checked_neg()?),
            Expr::Cell(array, index) => {
                let at = self.term(index).ok()?;
                if let Err(Gap::Unknown(hole @ (_, Some(_)))) = self.cell(array, at) {
                    Some((hole, value))
                } else {
                    None
                }
            }
            Expr::Var(var) => Some(((var.slot, Some(0)), value)),
            Expr::Size(array) => Some(((array.slot, None), value)),
            _ => None,
        }
    }

    fn term(&mut self, e: &'a Expr) -> Result<i64, Gap> {
        let fits = |n: Option<i64>| n.ok_or(Gap::Undefined);
        match e {
            Expr::Int(n) => fits(n.small()),
            Expr::Char(c) => Ok(*c as i64),
            Expr::Var(var) => self.cell(var, 0),
            Expr::Local(name) => fits(self.locals.iter().rev().find(|(local, _)| **local == **name).map(|(_, n)| *n)),
            Expr::Cell(array, index) => self.term(index).and_then(|at| self.cell(array, at)),
            Expr::Size(array) => Ok(self.cells(array)?.len() as i64),
            Expr::Sum(array) => fits(self.whole(array)?.into_iter().try_fold(0, i64::checked_add)),
            Expr::Count(array, wanted) => {
                let wanted = self.term(wanted)?;
                Ok(self.whole(array)?.into_iter().filter(|cell| *cell == wanted).count() as i64)
            }
            Expr::Neg(x) => fits(self.term(x)?.checked_neg()),
            Expr::Abs(x) => fits(self.term(x)?.checked_abs()),
            Expr::Arith(operator, x, y) => {
                fits(operator.apply(&self.term(x)?.into(), &self.term(y)?.into()).and_then(|n| n.small()))
            }
            Expr::If(test, x, y) => {
                self.formula(test).map_err(Gap::Unknown).and_then(|truth| self.term(if truth { x } else { y }))
            }
            _ => Err(Gap::Undefined),
        }
    }
}
