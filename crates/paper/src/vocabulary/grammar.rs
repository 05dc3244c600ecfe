//! The clauses that grammar rules allow.
//!
//! A comparison, an arithmetic operator and a read at a computed index each count as one operator. So
//! `a[i] == e` has one, and `a[i] <= a[i + 1]` has three.

use std::cell::Cell;

use logic::{Form, Name, Op, Operator, Relation, Rule, Term, Theory, Var, limits};

use crate::ProblemError;

/// A term and its number of operators.
type Priced = (Term, usize);

struct Grammar<'a> {
    theory: &'a Theory,
    rules: Vec<Rule>,
    ops: usize,
    clauses: Vec<Term>,
    has_too_many_terms: Cell<bool>,
}

pub fn clauses(theory: &Theory, rules: &[Rule], injected: &[Name], ops: usize) -> Result<Vec<Term>, ProblemError> {
    let mut grammar = Grammar::new(theory, rules, injected, ops);
    for array in grammar.arrays() {
        grammar.place_bounds_and_indices(&array);
    }
    for rule in rules {
        grammar.compare(rule);
    }
    if grammar.has_too_many_terms.get() || grammar.clauses.len() > limits::CLAUSES {
        Err(ProblemError::TooManyClauses)
    } else {
        Ok(grammar.clauses)
    }
}

/// The fewest operators with which every rule can show in a clause.
pub fn least_ops(theory: &Theory, rules: &[Rule], injected: &[Name]) -> usize {
    let has_arithmetic = rules.iter().flat_map(|rule| &rule.operators).any(|operator| arithmetic(*operator).is_some());
    let is_enough = |ops: &usize| {
        rules.iter().filter(|rule| relations(rule).next().is_some()).all(|rule| {
            let mut grammar = Grammar::new(theory, rules, injected, *ops);
            grammar.compare(rule);
            !grammar.clauses.is_empty()
        })
    };
    (1 + usize::from(has_arithmetic)..=3).find(is_enough).unwrap_or(1)
}

/// Whether some rule compares the cells of an array that no rule gives an index.
pub fn lacks_index(rules: &[Rule]) -> bool {
    let reads = |array: &Term| rules.iter().any(|rule| rule.left == *array && rule.operators.iter().any(is_read));
    let compared =
        rules.iter().filter(|rule| relations(rule).next().is_some()).flat_map(|rule| [&rule.left, &rule.right]);
    compared.filter(|side| side.sort().is_array()).any(|array| !reads(array))
}

fn is_read(operator: &Operator) -> bool {
    matches!(operator, Operator::Index | Operator::Read)
}

fn arithmetic(operator: Operator) -> Option<Op> {
    match operator {
        Operator::Plus => Some(Op::Add),
        Operator::Minus => Some(Op::Sub),
        Operator::Times => Some(Op::Mul),
        _ => None,
    }
}

fn relations(rule: &Rule) -> impl Iterator<Item = Relation> {
    rule.operators.iter().filter_map(|operator| match operator {
        Operator::Equal => Some(Relation::Eq),
        Operator::AtMost => Some(Relation::Le),
        Operator::Less => Some(Relation::Lt),
        _ => None,
    })
}

impl<'a> Grammar<'a> {
    fn new(theory: &'a Theory, rules: &[Rule], injected: &[Name], ops: usize) -> Self {
        let mut grammar =
            Grammar { theory, rules: rules.to_vec(), ops, clauses: Vec::new(), has_too_many_terms: Cell::new(false) };
        for array in grammar.arrays() {
            let index =
                |name: &Name| Rule { left: array.term(), right: Term::local(name), operators: vec![Operator::Index] };
            grammar.rules.extend(injected.iter().map(index));
        }
        grammar
    }

    fn arrays(&self) -> Vec<Var> {
        let sides = || self.rules.iter().flat_map(|rule| [&rule.left, &rule.right]);
        let is_named = |var: &Var| var.sort.is_array() && sides().any(|side| *side == var.term());
        self.theory.slots().into_iter().filter(is_named).collect()
    }

    fn related(&self, array: &Var, by: impl Fn(&Operator) -> bool) -> Vec<Term> {
        let applies = |rule: &&Rule| rule.left == array.term() && rule.operators.iter().any(&by);
        self.rules.iter().filter(applies).map(|rule| rule.right.clone()).collect()
    }

    fn add(&mut self, (x, x_ops): &Priced, relation: Relation, (y, y_ops): &Priced) {
        if x != y && x_ops + y_ops < self.ops && self.clauses.len() <= limits::CLAUSES {
            let clause = x.compare(relation, y.clone());
            if !self.clauses.contains(&clause) {
                self.clauses.push(clause);
            }
        }
    }

    /// An index itself, and shifted by the constants. A hidden one needs no shift down: it is all integers anyway.
    fn index_terms(&self, index: &Term, budget: usize) -> Vec<Priced> {
        let mut terms = self.terms(index, budget);
        for constant in self.theory.constant_values().into_iter().filter(|_| budget > 0) {
            if !constant.is_negative() && constant.bits() > 0 {
                terms.push((index.binary(Op::Add, Term::integer(constant)), 1));
            } else if constant.is_negative() && !matches!(index.form(), Form::Local(_)) {
                terms.push((index.binary(Op::Sub, Term::integer(constant.abs())), 1));
            }
        }
        terms
    }

    /// What a side of a rule stands for, with at most `budget` operators. An array stands for its cells.
    fn terms(&self, side: &Term, budget: usize) -> Vec<Priced> {
        let mut terms = vec![(side.clone(), 0)];
        if let Form::Var(array) = side.form()
            && array.sort.is_array()
        {
            let indices = self
                .related(array, is_read)
                .into_iter()
                .flat_map(|index| self.index_terms(&index, budget.saturating_sub(1)));
            terms = indices.map(|(index, ops)| (array.term().cell(index), ops + usize::from(ops > 0))).collect();
        }
        let is_constant = matches!(side.form(), Form::Int(_) | Form::Char(_));
        for rule in
            self.rules.iter().filter(|rule| budget > 0 && !is_constant && [&rule.left, &rule.right].contains(&side))
        {
            for operator in rule.operators.iter().copied().filter_map(arithmetic) {
                for (x, x_ops) in self.terms(&rule.left, budget - 1) {
                    if terms.len() > limits::CLAUSES || self.has_too_many_terms.get() {
                        self.has_too_many_terms.set(true);
                        return terms;
                    }
                    let combined = |(y, y_ops): Priced| (x.binary(operator, y), x_ops + y_ops + 1);
                    terms.extend(self.terms(&rule.right, budget - 1 - x_ops).into_iter().map(combined));
                }
            }
        }
        terms
    }

    /// A bound is compared with the array's ends and the other bounds; an index also with the bounds and with -1.
    fn place_bounds_and_indices(&mut self, array: &Var) {
        let plain = |terms: Vec<Term>| terms.into_iter().map(|term| (term, 0)).collect::<Vec<Priced>>();
        let bounds = plain(self.related(array, |operator| *operator == Operator::Bound));
        let indices = plain(self.related(array, |operator| *operator == Operator::Index));
        let (zero, size) = ((Term::int(0), 0), (self.theory.size_of(array), 0));
        let marks: Vec<Priced> = self
            .theory
            .constant_values()
            .into_iter()
            .filter(|n| n.is_negative())
            .map(|n| (Term::integer(n), 0))
            .collect();
        let all = [&bounds[..], &indices].concat();
        for (at, place) in all.iter().enumerate() {
            let is_bound = at < bounds.len();
            for term in
                if is_bound { self.terms(&place.0, self.ops.saturating_sub(1)) } else { self.index_terms(&place.0, 1) }
            {
                self.add(&zero, Relation::Le, &term);
                self.add(&term, Relation::Lt, &size);
            }
            for earlier in &all[..at] {
                self.add(earlier, Relation::Le, place);
                self.add(place, Relation::Le, earlier);
            }
            if is_bound {
                self.add(place, Relation::Le, &size);
            } else {
                marks.iter().for_each(|mark| self.add(place, Relation::Eq, mark));
            }
        }
    }

    fn compare(&mut self, rule: &Rule) {
        if rule.left.sort().is_bool() {
            let sides =
                [&rule.left, &rule.right].into_iter().filter(|side| matches!(side.form(), Form::Var(_))).cloned();
            return self.clauses.extend(sides);
        }
        let budget = self.ops.saturating_sub(1);
        let (left, mut right) = (self.terms(&rule.left, budget), self.terms(&rule.right, budget));
        // The default -1, 0 and 1 serve the indices; comparing everything with them too would multiply the classes.
        let (written, default) = (self.theory.constants.as_deref().unwrap_or_default(), [-1, 0, 1].map(Term::int));
        let has_default = default.iter().all(|constant| written.contains(constant));
        let added =
            written.iter().filter(|c| !(matches!(c.form(), Form::Bool(_)) || has_default && default.contains(c)));
        right.extend(added.map(|constant| (constant.clone(), 0)));
        for relation in relations(rule) {
            for (x, y) in left.iter().flat_map(|x| right.iter().map(move |y| (x, y))) {
                self.add(x, relation, y);
                if relation != Relation::Eq {
                    self.add(y, relation, x);
                }
            }
        }
    }
}
