//! How one specification differs from another.

use std::fmt;

use logic::{Behavior, Sort, Specification, Term, Theory, Var};
use paper::search::Search;
use smt::{Outcome, Work};

use super::{CheckError, Line, require_specification};

/// Of the first specification, against the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    Equivalent,
    Stronger,
    Weaker,
    Neither,
}

impl fmt::Display for Strength {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(["equivalent", "stronger", "weaker", "neither"][*self as usize])
    }
}

/// A smallest behavior, or input, that one side allows and the other does not.
#[derive(Clone, Debug)]
pub struct Difference {
    /// In the first theory's slots.
    pub behavior: Behavior,
    /// The line of the other side that rejects it.
    pub line: String,
}

/// Of the `requires` lines, or of the `ensures` lines on the inputs that both sides allow.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    /// What only the first side allows, and what only the second does.
    pub only: [Option<Difference>; 2],
    /// Why a direction with no difference is still open.
    pub gave_up: Option<smt::GaveUp>,
    /// A direction was found to have no difference only for arrays up to this size.
    pub up_to: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Diff {
    pub pre: Comparison,
    pub post: Comparison,
    pub notices: Vec<String>,
}

impl Strength {
    fn of(first_promises_more: bool, second_promises_more: bool) -> Strength {
        match (first_promises_more, second_promises_more) {
            (false, false) => Strength::Equivalent,
            (true, false) => Strength::Stronger,
            (false, true) => Strength::Weaker,
            (true, true) => Strength::Neither,
        }
    }
}

impl Comparison {
    /// The stronger formula allows less. `None` if the solver gave up.
    pub fn strength(&self) -> Option<Strength> {
        self.gave_up.is_none().then(|| Strength::of(self.only[1].is_some(), self.only[0].is_some()))
    }
}

impl Diff {
    /// The stronger contract allows more inputs and fewer outputs, so whatever meets it meets the other too.
    pub fn strength(&self) -> Option<Strength> {
        let promises_more = |side: usize| self.pre.only[side].is_some() || self.post.only[1 - side].is_some();
        let strength = Strength::of(promises_more(0), promises_more(1));
        (self.gave_up().is_none() || strength == Strength::Neither).then_some(strength)
    }

    pub fn gave_up(&self) -> Option<String> {
        self.pre.gave_up.as_ref().or(self.post.gave_up.as_ref()).map(ToString::to_string)
    }

    pub fn up_to(&self) -> Option<usize> {
        [self.pre.up_to, self.post.up_to].into_iter().flatten().min()
    }
}

pub fn diff(first: &Theory, second: &Theory, work: &Work) -> Result<Diff, CheckError> {
    [first, second].into_iter().try_for_each(require_specification)?;
    let mut notices = Vec::new();
    let counterparts = counterparts(first, second, &mut notices)?;
    let moved = |lines: &[Term]| -> Vec<Term> {
        lines.iter().map(|line| line.with_vars(&|var| counterparts[var.slot].clone())).collect()
    };
    let Specification { requires, ensures } = &second.specification;
    let second = &Theory {
        assume: moved(&second.assume),
        specification: Specification { requires: moved(requires), ensures: moved(ensures) },
        ..first.clone()
    };
    if first.assume != second.assume {
        notices.push("The `assume` lines differ. Only behaviors that meet those of both files are compared.".into());
    }
    let (slots, inputs) = (first.slots(), first.input_count());
    let assumed = |width: usize| vec![first.assumption(width), second.assumption(width)];
    let lines = |is_requirement: bool| {
        [first, second]
            .map(|side| Line::all(side).into_iter().filter(|line| line.is_requirement == is_requirement).collect())
    };
    work.progress.set("comparing the preconditions");
    let pre = compare(&mut Search::new(&slots[..inputs], work), &assumed(inputs), &lines(true));
    let both_allow = [assumed(slots.len()), vec![first.specification.pre(), second.specification.pre()]].concat();
    work.progress.set("comparing the postconditions");
    let post = compare(&mut Search::with_inputs(&slots, inputs, work), &both_allow, &lines(false));
    Ok(Diff { pre, post, notices })
}

fn compare(search: &mut Search, domain: &[Term], sides: &[Vec<Line>; 2]) -> Comparison {
    let mut comparison = Comparison::default();
    for side in 0..2 {
        let ours: Vec<Term> = sides[side].iter().flat_map(|line| line.formula.conjuncts()).cloned().collect();
        // What both sides say in the same words needs no proof, and so no size bound.
        let theirs = sides[1 - side].iter().flat_map(|line| line.formula.conjuncts());
        let broken = Term::and(theirs.filter(|part| !ours.contains(part)).cloned()).negated();
        if broken.is(false) {
            continue;
        }
        match search.find_smallest(&[domain, &ours, &[broken]].concat()) {
            Outcome::Found(witness) => {
                let line = sides[1 - side].iter().find(|line| !line.formula.holds(&witness.behavior));
                comparison.only[side] =
                    Some(Difference { line: line.map(Line::text).unwrap_or_default(), behavior: witness.behavior });
            }
            Outcome::None { up_to, .. } => comparison.up_to = comparison.up_to.or(up_to),
            Outcome::Unknown(reason) => comparison.gave_up = Some(reason),
        }
    }
    comparison
}

/// For each slot of `second`, that of `first`: the one of the same name, or else the renamed one in the same order.
fn counterparts(first: &Theory, second: &Theory, notices: &mut Vec<String>) -> Result<Vec<Var>, CheckError> {
    let lacks = |theory: &Theory, name: &str| theory.declarations.iter().all(|d| *d.name != *name);
    let mut spare = first.declarations.iter().filter(|d| lacks(second, &d.name));
    let mut names = Vec::new();
    for theirs in &second.declarations {
        let ours = first.declarations.iter().find(|ours| ours.name == theirs.name).or_else(|| spare.next());
        let Some(ours) = ours else {
            return Err(CheckError::OnlySecond(theirs.name.clone()));
        };
        if (as_numbers(&ours.sort), ours.role, ours.resizable)
            != (as_numbers(&theirs.sort), theirs.role, theirs.resizable)
        {
            return Err(CheckError::Unlike(ours.name.clone(), theirs.name.clone()));
        }
        if ours.name != theirs.name {
            notices.push(format!("`{}` of the second theory is read as `{}`.", theirs.name, ours.name));
        }
        names.push((&theirs.name, &ours.name));
    }
    if let Some(extra) = spare.next() {
        return Err(CheckError::OnlyFirst(extra.name.clone()));
    }
    let slots = first.slots();
    let counterpart =
        |var: &Var| slots.iter().find(|ours| ours.old == var.old && names.contains(&(&var.name, &ours.name)));
    Ok(second.slots().iter().filter_map(counterpart).cloned().collect())
}

/// Text may be compared with numbers, but a range is part of what a theory says.
fn as_numbers(sort: &Sort) -> Sort {
    if *sort == Sort::Char { Sort::Int } else { sort.map_parts(as_numbers) }
}
