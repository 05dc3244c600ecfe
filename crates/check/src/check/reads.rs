//! Reads and divisions that can go wrong when the lines are evaluated left to right.
//!
//! Here such a comparison is merely false. That is seldom what its author had in mind, and a verifier refuses it.

use logic::{Behavior, Domain, Facts, Form, Name, Op, Quantifier, Term, Value, limits, within_sort};
use smt::Outcome;

use super::{Checker, Finding, Kind, Line};

/// One step of the path condition of a term: a test that holds there, or a variable that is bound.
#[derive(Clone)]
enum Passage {
    Holds(Term),
    Binds(Name, Domain),
}

struct Hazard {
    /// An operator that can be undefined, or a call whose arguments can be outside their sorts.
    term: Term,
    path: Vec<Passage>,
    /// When it goes wrong, given the path.
    failure: Term,
    /// The outermost `def` that it is in.
    inside: Option<Name>,
}

#[derive(Default)]
struct Walk {
    path: Vec<Passage>,
    callers: Vec<Name>,
    hazards: Vec<Hazard>,
}

impl Walk {
    fn past(&mut self, passage: Passage, e: &Term) {
        self.path.push(passage);
        self.visit(e);
        self.path.pop();
    }

    /// Most reads have their guard right beside them, which spares asking Z3 about all that is around it.
    fn plainly_gives(&self, needed: &Term) -> bool {
        let (mut known, mut names) = (Vec::new(), Vec::new());
        for passage in &self.path {
            match passage {
                Passage::Holds(test) => known.push(test.clone()),
                // What is known of a name says nothing of another that hides it.
                Passage::Binds(name, _) if names.contains(&name) => return false,
                Passage::Binds(name, domain) => {
                    names.push(name);
                    known.extend(matches!(domain, Domain::Range(_)).then(|| domain.contains(&domain.local(name))));
                }
            }
        }
        Facts::of(&Term::and(known)).proves(needed)
    }

    fn visit(&mut self, e: &Term) {
        match e.form() {
            Form::Apply(Op::And, parts) | Form::Apply(Op::Or, parts) => {
                let depth = self.path.len();
                for part in parts {
                    self.visit(part);
                    self.path.push(Passage::Holds(part.signed(matches!(e.form(), Form::Apply(Op::And, _)))));
                }
                self.path.truncate(depth);
            }
            Form::Apply(Op::Implies, [test, then]) => {
                self.visit(test);
                self.past(Passage::Holds(test.clone()), then);
            }
            Form::Apply(Op::If, [test, then, otherwise]) => {
                self.visit(test);
                self.past(Passage::Holds(test.clone()), then);
                self.past(Passage::Holds(test.negated()), otherwise);
            }
            Form::Quantified(_) | Form::Bind(_) => {
                let Some(binder) = e.binder() else { return };
                binder.domain.terms().for_each(|term| self.visit(term));
                self.path.push(Passage::Binds(binder.name.clone(), binder.domain.clone()));
                binder.filter.iter().for_each(|filter| self.visit(filter));
                self.past(Passage::Holds(binder.filter.clone().unwrap_or(Term::bool(true))), &binder.body);
                self.path.pop();
            }
            _ => e.children().into_iter().for_each(|child| self.visit(child)),
        }
        // Each comparison is false where its own terms are undefined, so only the innermost fault is reported.
        let needed = match e.form() {
            Form::Apply(op, operands) => op.requirement(operands),
            Form::Call(def, arguments) => {
                // Followed into its own calls, a recursive `def` would never end.
                if !self.callers.contains(&def.name) {
                    self.callers.push(def.name.clone());
                    self.visit(&def.applied(arguments));
                    self.callers.pop();
                }
                Term::and(arguments.iter().zip(&def.parameters).map(|(given, wanted)| within_sort(given, &wanted.sort)))
            }
            _ => return,
        };
        if needed.is(true) || self.plainly_gives(&needed) {
            return;
        }
        let broken = |condition: &Term| match condition.form() {
            Form::Apply(Op::Compare(relation), [x, y]) => x.compare(relation.opposite(), y),
            _ => Term::and([logic::definedness(condition), condition.negated()]),
        };
        let failure = if needed.is(false) { Term::bool(true) } else { Term::or(needed.conjuncts().iter().map(broken)) };
        self.hazards.push(Hazard {
            term: e.clone(),
            path: self.path.clone(),
            failure,
            inside: self.callers.first().cloned(),
        });
    }
}

fn hazards(formula: &Term) -> Vec<Hazard> {
    let mut walk = Walk::default();
    walk.visit(formula);
    walk.hazards
}

/// "Evaluation goes along `path`, and then `end` holds."
fn reaching(path: &[Passage], end: &Term) -> Term {
    path.iter().rev().fold(end.clone(), |rest, passage| match passage {
        Passage::Holds(test) => Term::and([test.clone(), rest]),
        Passage::Binds(name, Domain::Value(value)) => Term::letting(name, value.clone(), rest),
        Passage::Binds(name, domain) => Term::quantified_over(Quantifier::Exists, name, domain.clone(), rest),
    })
}

impl Hazard {
    /// The values of the quantified variables at which it goes wrong on `behavior`.
    fn locals(&self, behavior: &Behavior) -> Option<Vec<String>> {
        let (mut locals, mut shown): (Vec<(Name, Value)>, _) = (Vec::new(), Vec::new());
        for (at, passage) in self.path.iter().enumerate() {
            let Passage::Binds(name, domain) = passage else { continue };
            let value = |term: &Term, locals: &[(Name, Value)]| {
                term.evaluate_with(&behavior.0, locals, limits::EVALUATION_STEPS).ok()?
            };
            let members: Vec<Value> = match domain {
                Domain::Range(range) => {
                    let low = value(&range.low, &locals)?.number()?.clone();
                    (0..=limits::ARRAY_CELLS as i64).map(|step| low.plus(&step.into()).into()).collect()
                }
                Domain::Members(list) => value(list, &locals)?.cells().to_vec(),
                Domain::Value(term) => vec![value(term, &locals)?],
            };
            let rest = reaching(&self.path[at + 1..], &self.failure);
            let with = |member: Value| [&locals[..], &[(name.clone(), member)]].concat();
            locals = members.into_iter().map(with).find(|locals| value(&rest, locals) == Some(Value::Bool(true)))?;
            shown.push(format!("{name} = {}", locals.last()?.1.shown(domain.sort())));
        }
        Some(shown)
    }

    fn finding(&self, line: &Line, behavior: Behavior) -> Finding {
        let fault = match self.term.op() {
            Some(Op::Cell | Op::Update) => "read outside the array",
            Some(Op::Div | Op::Mod | Op::Quot | Op::Rem) => "divide by zero",
            None => "be given an argument outside its sort",
            _ => "be undefined",
        };
        let place = self.inside.as_ref().map(|def| format!(", in `{def}`,")).unwrap_or_default();
        let effect =
            if line.is_verbatim { ", and no clause rules that out" } else { ", which makes its comparison false" };
        let message = format!("`{}`{place} can {fault}{effect}.", line.quote(&self.term));
        let values = self.locals(&behavior).unwrap_or_default();
        let caption =
            if values.is_empty() { "for example".into() } else { format!("for example, at {}", values.join(", ")) };
        Finding::new(Kind::UnguardedRead, message).at(line).showing(caption, behavior)
    }
}

impl Checker<'_> {
    /// "`hazard`, in `line`, goes wrong although the lines before it hold."
    fn going_wrong(&self, before: &[Line], line: &Line, hazard: &Hazard) -> Vec<Term> {
        let failing = [self.assumption(line.is_requirement), reaching(&hazard.path, &hazard.failure)];
        before.iter().map(|line| line.formula.clone()).chain(failing).collect()
    }

    pub(super) fn unguarded_reads(&mut self) {
        let lines = self.lines.clone();
        for (at, line) in lines.iter().enumerate() {
            let mut reported: Vec<Term> = Vec::new();
            for hazard in hazards(line.formula) {
                if self.work.cancel.is_set() {
                    return self.give_up(Kind::UnguardedRead, smt::GaveUp::Cancelled);
                }
                if reported.contains(&hazard.term) {
                    continue;
                }
                let mut guards = lines[..at].to_vec();
                let later = lines[at + 1..].iter().filter(|later| later.is_requirement == line.is_requirement);
                guards.extend(later.filter(|_| self.source.is_some()));
                let query = self.going_wrong(&guards, line, &hazard);
                // The line by itself usually has the guard, and is far quicker to reason about.
                let alone = self.search(line.is_requirement).find(&query[guards.len()..]);
                let outcome = match alone {
                    Outcome::None { up_to: None, .. } => alone,
                    _ => self.search(line.is_requirement).find_smallest(&query),
                };
                if let Some(mut behavior) = self.witness(Kind::UnguardedRead, outcome) {
                    if line.is_requirement && !self.pre().holds(&behavior) {
                        let query = [query, vec![self.pre()]].concat();
                        let allowed = self.search(true).find_smallest(&query);
                        behavior = allowed.behavior().unwrap_or(behavior);
                    }
                    self.result.findings.push(hazard.finding(line, behavior));
                    reported.push(hazard.term);
                    // The later reads of a clause mostly lack the same guard.
                    if self.source.is_some() {
                        break;
                    }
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
