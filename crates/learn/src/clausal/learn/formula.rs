//! A guided formula: lines that all hold, each a disjunction of literals.

use logic::Term;

use crate::clausal::store::{Arena, Id, Mask};

/// The examples that a formula is fitted to.
pub type Rows = Mask<8>;

/// Costs in bits, on top of the literals' own.
pub const LINE: f32 = 1.5;
pub const GUARD: f32 = 1.5;
/// A guard that an earlier line has used, either way round. This is what lets a guard have cases under it.
pub const SHARED_GUARD: f32 = 1.0;
/// For each example left unexplained.
const MISFIT: f32 = 60.0;
const PRESUMPTION: f32 = 1.6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Literal {
    pub node: Id,
    pub sign: bool,
    pub cost: f32,
}

impl Literal {
    pub fn negated(self) -> Literal {
        Literal { sign: !self.sign, ..self }
    }

    pub fn expr(&self, arena: &Arena) -> Term {
        arena.expr(self.node).signed(self.sign)
    }
}

/// A literal, and the examples on which it is true.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub literal: Literal,
    pub truth: Rows,
}

impl Item {
    pub fn negated(self) -> Item {
        Item { literal: self.literal.negated(), truth: !self.truth }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub yes: Rows,
    pub no: Rows,
    /// Outputs other than the one that the user gave: likely wrong, but nobody has said so.
    pub presumed: Rows,
}

impl Sample {
    /// The cost of accepting the `open` examples.
    pub fn loss(&self, open: &Rows) -> f32 {
        let presumed = if self.presumed.is_empty() { 0 } else { (*open & self.presumed).count() };
        MISFIT * (*open & self.no).count() as f32 + PRESUMPTION * presumed as f32
    }

    pub fn unwanted(&self) -> Rows {
        self.no | self.presumed
    }

    pub fn only(&self, rows: Rows) -> Sample {
        Sample { yes: self.yes & rows, no: self.no & rows, presumed: self.presumed & rows }
    }

    /// What the negation of the formula must fit, if `is_negated`.
    pub fn facing(&self, is_negated: bool) -> Sample {
        if is_negated { Sample { yes: self.no, no: self.yes, presumed: Rows::NONE } } else { *self }
    }
}

/// The last literal is the conclusion, and the others are the negations of its guards.
pub type Line = Vec<Item>;

pub fn line_truth(line: &[Item]) -> Rows {
    line.iter().fold(Rows::NONE, |truth, item| truth | item.truth)
}

#[derive(Clone, Debug, Default)]
pub struct Formula {
    pub lines: Vec<Line>,
    /// The formula is the negation of its lines, and so a disjunction of cases.
    pub is_negated: bool,
    /// Its length in bits, and the loss for what it does not explain.
    pub cost: f32,
    pub length: f32,
}

impl Formula {
    pub fn new(lines: Vec<Line>, is_negated: bool, sample: &Sample) -> Formula {
        let (mut length, mut guards) = (if is_negated { 1.0 } else { 0.0 }, Vec::new());
        for (conclusion, conditions) in lines.iter().filter_map(|line| line.split_last()) {
            length += LINE + conclusion.literal.cost;
            for Item { literal, .. } in conditions {
                length += if guards.contains(&literal.node) { SHARED_GUARD } else { GUARD + literal.cost };
                guards.push(literal.node);
            }
        }
        let open = lines.iter().fold(!Rows::NONE, |open, line| open & line_truth(line));
        Formula { cost: length + sample.facing(is_negated).loss(&open), length, lines, is_negated }
    }

    pub fn truth(&self) -> Rows {
        self.lines.iter().fold(!Rows::NONE, |open, line| open & line_truth(line)).signed(!self.is_negated)
    }

    pub fn fits(&self, sample: &Sample) -> bool {
        sample.yes.is_within(&self.truth()) && !self.truth().meets(&sample.no)
    }

    pub fn literals(&self) -> Vec<Vec<Literal>> {
        self.lines.iter().map(|line| line.iter().map(|item| item.literal).collect()).collect()
    }

    pub fn expr(&self, arena: &Arena) -> Term {
        written(arena, &self.literals(), self.is_negated)
    }
}

/// Lines with the same guards become one implication.
pub fn written(arena: &Arena, lines: &[Vec<Literal>], is_negated: bool) -> Term {
    let denied = |literals: &[Literal]| Term::and(literals.iter().map(|literal| literal.negated().expr(arena)));
    if is_negated {
        return Term::or(lines.iter().map(|line| denied(line)));
    }
    let mut groups: Vec<(Term, Vec<Term>)> = Vec::new();
    for line in lines {
        let Some((conclusion, conditions)) = line.split_last() else { return Term::bool(false) };
        let (guard, conclusion) = (denied(conditions), conclusion.expr(arena));
        match groups.iter_mut().find(|(known, _)| *known == guard) {
            Some((_, conclusions)) => conclusions.push(conclusion),
            None => groups.push((guard, vec![conclusion])),
        }
    }
    groups.sort_by_key(|(guard, _)| !guard.is(true));
    Term::and(groups.into_iter().map(|(guard, conclusions)| guard.implies(Term::and(conclusions))))
}
