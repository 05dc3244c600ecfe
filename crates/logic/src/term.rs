//! The one type for formulas and terms. Every name in it is resolved, and every node knows its sort.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::{Binder, Binding, Def, Domain, Int, Op, Place, Quantified, Sort, Value};

pub type Name = Arc<str>;

/// A theory's variable, or a `def`'s parameter.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var {
    /// Its place in a behavior, or among the arguments.
    pub slot: usize,
    pub name: Name,
    pub sort: Sort,
    /// The first value of an `inout` variable.
    pub old: bool,
    /// Declared `inout resizable`.
    pub resizable: bool,
}

impl Var {
    pub fn new(slot: usize, name: impl Into<Name>, sort: Sort) -> Var {
        Var { slot, name: name.into(), sort, old: false, resizable: false }
    }

    /// Whether it has the size of every other variable of its name, as the two values of an `inout` array do.
    pub fn keeps_size(&self) -> bool {
        self.sort.is_array() && !self.resizable
    }

    pub fn term(&self) -> Term {
        Term::new(Kind::Var(self.clone()), self.sort.clone())
    }
}

/// A shared node, so a copy is a pointer. Two terms are equal when they say the same in the same words, wherever
/// they were written.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    kind: Kind,
    sort: Sort,
    /// The hash of `kind`, so that most unequal terms are told apart without walking them.
    hash: u64,
    extent: (usize, usize),
    place: Option<Place>,
}

/// `repr` gives it a tag of its own, which the evaluator reads sooner than one packed into `Var`.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(isize)]
pub(crate) enum Kind {
    Literal(Value),
    Var(Var),
    Local(Name),
    Apply(Op, Box<[Term]>),
    Bind(Box<Binder>),
    Call(Arc<Def>, Box<[Term]>),
}

/// A term taken apart, for matching: `Form::Apply(Op::Cell, [array, index])`.
#[derive(Clone, Copy)]
pub enum Form<'t> {
    Int(&'t Int),
    Char(char),
    Bool(bool),
    /// A constant of a compound sort.
    Literal(&'t Value),
    Var(&'t Var),
    /// A bound or hidden variable.
    Local(&'t Name),
    Apply(Op, &'t [Term]),
    /// `forall` or `exists` over a range, which most reasoning is about.
    Quantified(Quantified<'t>),
    /// Any other binder.
    Bind(&'t Binder),
    /// With an argument that is undefined or outside its sort, a predicate is false and a function is undefined.
    Call(&'t Arc<Def>, &'t [Term]),
}

impl Term {
    pub(crate) fn new(kind: Kind, sort: Sort) -> Term {
        let mut node = Node { hash: FxBuildHasher.hash_one(&kind), kind, sort, extent: (0, 0), place: None };
        let (mut nodes, mut depth) = (0usize, 0);
        node.kind.for_children(|child| {
            (nodes, depth) = (nodes.saturating_add(child.0.extent.0), depth.max(child.0.extent.1));
        });
        let called = if let Kind::Call(def, _) = &node.kind { def.extent() } else { (1, 0) };
        node.extent = (nodes.saturating_add(called.0), depth + called.1 + 1);
        Term(node.into())
    }

    #[inline]
    pub(crate) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    #[inline]
    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    pub fn form(&self) -> Form<'_> {
        match self.kind() {
            Kind::Literal(Value::Int(n)) => {
                n.character().filter(|_| *self.sort() == Sort::Char).map_or(Form::Int(n), Form::Char)
            }
            Kind::Literal(Value::Bool(truth)) => Form::Bool(*truth),
            Kind::Literal(value) => Form::Literal(value),
            Kind::Var(var) => Form::Var(var),
            Kind::Local(name) => Form::Local(name),
            Kind::Apply(op, operands) => Form::Apply(*op, operands),
            Kind::Bind(binder) => match &**binder {
                Binder { kind: Binding::Quantify(kind), name, domain: Domain::Range(range), body, .. } => {
                    Form::Quantified(Quantified { kind: *kind, name, range, body })
                }
                other => Form::Bind(other),
            },
            Kind::Call(def, arguments) => Form::Call(def, arguments),
        }
    }

    /// The value of a literal of any sort.
    pub fn value(&self) -> Option<&Value> {
        if let Kind::Literal(value) = self.kind() { Some(value) } else { None }
    }

    /// Whether it is the literal `true`, or `false`.
    pub fn is(&self, truth: bool) -> bool {
        self.value() == Some(&Value::Bool(truth))
    }

    pub fn is_int(&self, n: i64) -> bool {
        matches!(self.form(), Form::Int(literal) if literal.small() == Some(n))
    }

    pub fn var(&self) -> Option<&Var> {
        if let Kind::Var(var) = self.kind() { Some(var) } else { None }
    }

    pub fn is_local(&self, name: &str) -> bool {
        matches!(self.kind(), Kind::Local(local) if **local == *name)
    }

    pub fn op(&self) -> Option<Op> {
        if let Kind::Apply(op, _) = self.kind() { Some(*op) } else { None }
    }

    /// Its operands, if it applies `op`.
    pub fn operands(&self, op: Op) -> Option<&[Term]> {
        if let Kind::Apply(applied, operands) = self.kind() { (*applied == op).then_some(operands) } else { None }
    }

    /// Any binder, a quantifier over a range included.
    pub fn binder(&self) -> Option<&Binder> {
        if let Kind::Bind(binder) = self.kind() { Some(binder) } else { None }
    }

    /// Where it was written. A rewritten term keeps the place of the one that it came from.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    pub fn at(mut self, place: Place) -> Term {
        if let Some(node) = Arc::get_mut(&mut self.0) {
            node.place = Some(place);
            return self;
        }
        let Node { kind, sort, hash, extent, .. } = &*self.0;
        Term(Node { kind: kind.clone(), sort: sort.clone(), hash: *hash, extent: *extent, place: Some(place) }.into())
    }

    /// The number of nodes and the depth, as if each call were replaced by its body. A recursive `def` counts once.
    pub fn extent(&self) -> (usize, usize) {
        self.0.extent
    }

    /// A hash of its structure: equal terms have the same one.
    pub fn fingerprint(&self) -> u64 {
        self.0.hash
    }

    pub(crate) fn is_same_node(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// `'a'` is not `97`, though both have one value.
    fn literal_sort(&self) -> Option<&Sort> {
        self.value().map(|_| self.sort())
    }
}

impl Kind {
    pub(crate) fn for_children<'t>(&'t self, mut see: impl FnMut(&'t Term)) {
        match self {
            Kind::Literal(_) | Kind::Var(_) | Kind::Local(_) => {}
            Kind::Apply(_, parts) | Kind::Call(_, parts) => parts.iter().for_each(see),
            Kind::Bind(binder) => binder.domain.terms().chain(binder.scope()).for_each(&mut see),
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.is_same_node(other)
            || self.0.hash == other.0.hash && self.kind() == other.kind() && self.literal_sort() == other.literal_sort()
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        if self.is_same_node(other) {
            return Ordering::Equal;
        }
        self.kind().cmp(other.kind()).then_with(|| self.literal_sort().cmp(&other.literal_sort()))
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "`{self}`")
    }
}
