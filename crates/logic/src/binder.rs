//! Terms that bind a variable.
//!
//! There are three kinds. Every fold and comprehension of the language is an operator applied to a `Collect`: so
//! `sum x in a where p: t` is `sum([t for x in a where p])`, and a second variable is a second `Collect`, flattened.

use crate::{Name, Op, Relation, Sort, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub enum Quantifier {
    Forall,
    Exists,
}

impl Quantifier {
    pub fn keyword(self) -> &'static str {
        if self == Quantifier::Forall { "forall" } else { "exists" }
    }

    pub fn dual(self) -> Quantifier {
        if self == Quantifier::Forall { Quantifier::Exists } else { Quantifier::Forall }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Range {
    pub low: Term,
    pub high: Term,
    pub inclusive: bool,
}

impl Range {
    pub fn until(low: Term, high: Term) -> Range {
        Range { low, high, inclusive: false }
    }

    /// `0..array.size`
    pub fn indices(array: &Term) -> Range {
        Range::until(Term::int(0), array.size())
    }

    pub fn contains(&self, member: &Term) -> Term {
        let upper = if self.inclusive { Relation::Le } else { Relation::Lt };
        Term::and([self.low.compare(Relation::Le, member), member.compare(upper, &self.high)])
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.low.mentions(name) || self.high.mentions(name)
    }
}

/// The values that a bound variable takes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Domain {
    Range(Range),
    /// The cells of an array or a set. A map is given by its keys.
    Members(Term),
    /// The one value of a `let`.
    Value(Term),
}

impl Domain {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        match self {
            Domain::Range(range) => [Some(&range.low), Some(&range.high)],
            Domain::Members(term) | Domain::Value(term) => [Some(term), None],
        }
        .into_iter()
        .flatten()
    }

    pub fn map(&self, change: &mut dyn FnMut(&Term) -> Term) -> Domain {
        match self {
            Domain::Range(range) => {
                Domain::Range(Range { low: change(&range.low), high: change(&range.high), ..*range })
            }
            Domain::Members(term) => Domain::Members(change(term)),
            Domain::Value(term) => Domain::Value(change(term)),
        }
    }

    /// The sort of the bound variable.
    pub fn sort(&self) -> &Sort {
        match self {
            Domain::Range(_) => &Sort::Int,
            Domain::Members(collection) => collection.sort().cell(0),
            Domain::Value(value) => value.sort(),
        }
    }

    /// The bound variable of this name.
    pub fn local(&self, name: &Name) -> Term {
        Term::local_of(name, self.sort().clone())
    }

    pub fn contains(&self, member: &Term) -> Term {
        match self {
            Domain::Range(range) => range.contains(member),
            Domain::Members(collection) => Term::apply(Op::Member, [member.clone(), collection.clone()]),
            Domain::Value(value) => member.equals(value),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Binding {
    /// An undefined domain counts as empty.
    Quantify(Quantifier),
    /// The array of the body's values.
    Collect,
    Let,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Binder {
    pub kind: Binding,
    pub name: Name,
    pub domain: Domain,
    /// Only `Collect` has one. A quantifier has its `where` in its body.
    pub filter: Option<Term>,
    pub body: Term,
}

impl Binder {
    /// The terms in which the variable is bound.
    pub fn scope(&self) -> impl Iterator<Item = &Term> {
        self.filter.iter().chain([&self.body])
    }

    pub fn local(&self) -> Term {
        self.domain.local(&self.name)
    }

    /// Whether its domain speaks of an outer variable with the same name.
    pub fn hides_itself(&self) -> bool {
        self.domain.terms().any(|term| term.mentions(&self.name))
    }

    /// The same binder with the terms in its scope `change`d.
    pub fn map_scope(&self, change: &mut dyn FnMut(&Term) -> Term) -> Binder {
        Binder { filter: self.filter.as_ref().map(&mut *change), body: change(&self.body), ..self.clone() }
    }
}

/// A view of `forall` or `exists` over a range.
#[derive(Clone, Copy)]
pub struct Quantified<'t> {
    pub kind: Quantifier,
    pub name: &'t Name,
    pub range: &'t Range,
    pub body: &'t Term,
}

impl Quantified<'_> {
    pub fn local(&self) -> Term {
        Term::local(self.name)
    }

    pub fn with_body(&self, body: Term) -> Term {
        Term::quantified(self.kind, self.name, self.range.clone(), body)
    }
}
