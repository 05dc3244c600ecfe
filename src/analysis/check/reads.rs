//! Reads and divisions that can go wrong when the lines are evaluated left to right.
//!
//! Here such a comparison is merely false. That is seldom what its author had in mind, and a verifier refuses it.

use super::{Checker, Finding, Kind, Line};
use crate::language::{Arith, Behavior, Expr, Int, Name, Quantifier, Range, Relation};
use crate::limits;
use crate::smt::Outcome;

/// What evaluation passes on its way to a term.
#[derive(Clone)]
enum Passage {
    Holds(Expr),
    Binds(Name, Range),
}

struct Hazard {
    /// A read or a division.
    term: Expr,
    path: Vec<Passage>,
    /// When it goes wrong, given the path.
    failure: Expr,
    /// The outermost `def` that it is in.
    inside: Option<Name>,
}

#[derive(Default)]
struct Walk {
    path: Vec<Passage>,
    inside: Option<Name>,
    hazards: Vec<Hazard>,
}

impl Walk {
    fn past(&mut self, passage: Passage, e: &Expr) {
        self.path.push(passage);
        self.visit(e);
        self.path.pop();
    }

    fn visit(&mut self, e: &Expr) {
        match e {
            Expr::And(parts) | Expr::Or(parts) => {
                let depth = self.path.len();
                for part in parts {
                    self.visit(part);
                    self.path.push(Passage::Holds(part.clone().signed(matches!(e, Expr::And(_)))));
                }
                self.path.truncate(depth);
            }
            Expr::Implies(test, then) => {
                self.visit(test);
                self.past(Passage::Holds((**test).clone()), then);
            }
            Expr::If(test, then, otherwise) => {
                self.visit(test);
                self.past(Passage::Holds((**test).clone()), then);
                self.past(Passage::Holds((**test).clone().negated()), otherwise);
            }
            Expr::Quantified(q) => {
                [&q.range.low, &q.range.high].into_iter().for_each(|end| self.visit(end));
                self.past(Passage::Binds(q.name.clone(), q.range.clone()), &q.body);
            }
            _ => e.children().into_iter().for_each(|child| self.visit(child)),
        }
        // Each comparison is false where its own terms are undefined, so only the innermost fault is reported.
        let failure = match e {
            Expr::Cell(array, index) => Expr::or([
                (**index).clone().compare(Relation::Lt, Expr::int(0)),
                (**index).clone().compare(Relation::Ge, Expr::Size(array.clone())),
            ]),
            Expr::Arith(Arith::Div | Arith::Mod, _, divisor) => (**divisor).clone().compare(Relation::Eq, Expr::int(0)),
            Expr::Call(def, arguments) => {
                let outer = self.inside.clone();
                self.inside.get_or_insert(def.name.clone());
                self.visit(&def.applied(arguments));
                self.inside = outer;
                return;
            }
            _ => return,
        };
        self.hazards.push(Hazard { term: e.clone(), path: self.path.clone(), failure, inside: self.inside.clone() });
    }
}

fn hazards(formula: &Expr) -> Vec<Hazard> {
    let mut walk = Walk::default();
    walk.visit(formula);
    walk.hazards
}

/// "Evaluation goes along `path`, and then `end` holds."
fn reaching(path: &[Passage], end: &Expr) -> Expr {
    path.iter().rev().fold(end.clone(), |rest, passage| match passage {
        Passage::Holds(test) => Expr::and([test.clone(), rest]),
        Passage::Binds(name, range) => Expr::quantified(Quantifier::Exists, name, range.clone(), rest),
    })
}

impl Hazard {
    /// The values of the quantified variables at which it goes wrong on `behavior`.
    fn locals(&self, behavior: &Behavior) -> Option<Vec<(Name, Int)>> {
        let mut locals: Vec<(Name, Int)> = Vec::new();
        for (at, passage) in self.path.iter().enumerate() {
            let Passage::Binds(name, range) = passage else { continue };
            let known = |e: Expr, (name, value): &(Name, Int)| e.substituted(name, &Expr::Int(value.clone()));
            let low = locals.iter().rev().fold(range.low.clone(), known).number(behavior)?;
            let rest = reaching(&self.path[at + 1..], &self.failure);
            let with = |step: usize| [&locals[..], &[(name.clone(), low.plus(&(step as i64).into()))]].concat();
            locals =
                (0..=limits::ARRAY_CELLS).map(with).find(|locals| rest.truth_with(behavior, locals) == Some(true))?;
        }
        Some(locals)
    }

    fn finding(&self, line: &Line, behavior: Behavior) -> Finding {
        let fault = if matches!(self.term, Expr::Cell(..)) { "read outside the array" } else { "divide by zero" };
        let place = self.inside.as_ref().map(|def| format!(", in `{def}`,")).unwrap_or_default();
        let message = format!("`{}`{place} can {fault}, which makes its comparison false.", line.quote(&self.term));
        let locals = self.locals(&behavior).unwrap_or_default();
        let values: Vec<String> = locals.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let caption =
            if values.is_empty() { "for example".into() } else { format!("for example, at {}", values.join(", ")) };
        Finding::new(Kind::UnguardedRead, message).at(line).showing(caption, behavior)
    }
}

impl Checker<'_> {
    /// "`hazard`, in `line`, goes wrong although the lines before it hold."
    fn going_wrong(&self, before: &[Line], line: &Line, hazard: &Hazard) -> Vec<Expr> {
        let own = [self.assumption(line.is_requirement), reaching(&hazard.path, &hazard.failure)];
        before.iter().map(|line| line.formula.clone()).chain(own).collect()
    }

    pub(super) fn unguarded_reads(&mut self) {
        let lines = self.lines.clone();
        for (at, line) in lines.iter().enumerate() {
            let mut reported: Vec<Expr> = Vec::new();
            for hazard in hazards(line.formula) {
                if reported.contains(&hazard.term) {
                    continue;
                }
                let query = self.going_wrong(&lines[..at], line, &hazard);
                // The line by itself usually has the guard, and is far quicker to reason about.
                let alone = self.search(line.is_requirement).find(&query[at..]);
                let outcome = match alone {
                    Outcome::None { up_to: None, .. } => alone,
                    _ => self.search(line.is_requirement).find_smallest(&query),
                };
                if let Some(behavior) = self.witness(Kind::UnguardedRead, outcome) {
                    self.result.findings.push(hazard.finding(line, behavior));
                    reported.push(hazard.term);
                }
            }
        }
    }

    /// Whether a later read is safe only because of the line `at`.
    pub(super) fn is_guard(&mut self, lines: &[Line], at: usize) -> bool {
        (at + 1..lines.len()).any(|later| {
            let (line, without) = (&lines[later], [&lines[..at], &lines[at + 1..later]].concat());
            hazards(line.formula).iter().any(|hazard| {
                let [with, without] = [&lines[..later], &without].map(|before| self.going_wrong(before, line, hazard));
                let mut is_safe = |query| matches!(self.search(line.is_requirement).find(query), Outcome::None { .. });
                !is_safe(&without) && is_safe(&with)
            })
        })
    }
}
