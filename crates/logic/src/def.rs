//! Named functions and predicates.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use crate::term::Kind;
use crate::{Name, Place, Sort, Term, Var};

/// A `def`, or a finished predicate. One that calls itself holds a pointer to itself, and is never freed.
pub struct Def {
    pub name: Name,
    pub parameters: Vec<Var>,
    /// A result outside it is undefined.
    pub sort: Sort,
    pub place: Option<Place>,
    body: OnceLock<Term>,
    is_recursive: OnceLock<bool>,
    /// For a recursive one: the predicate that says where it is defined, unless it is so everywhere.
    pub(crate) domain: OnceLock<Option<Arc<Def>>>,
}

impl Def {
    pub fn new(name: Name, parameters: Vec<Var>, body: Term) -> Arc<Def> {
        let def = Def::declared(name, parameters, body.sort().widened(), body.place().cloned());
        def.define(body);
        def
    }

    /// One that can be called before `define` has given it a body, as from that body.
    pub fn declared(name: Name, parameters: Vec<Var>, sort: Sort, place: Option<Place>) -> Arc<Def> {
        let (body, is_recursive, domain) = Default::default();
        Arc::new(Def { name, parameters, sort, place, body, is_recursive, domain })
    }

    pub fn define(&self, body: Term) {
        let _ = self.body.set(body);
    }

    /// Only a reader meets a `def` with no body yet, and it must ask `is_recursive` first.
    #[inline]
    pub fn body(&self) -> &Term {
        self.body.get().expect("a def has its body once its file is read")
    }

    pub(crate) fn extent(&self) -> (usize, usize) {
        self.body.get().map_or((1, 0), Term::extent)
    }

    /// Whether a chain of calls leads from it back to it, or may once the bodies being read are known.
    #[inline]
    pub fn is_recursive(&self) -> bool {
        self.is_recursive.get().copied().unwrap_or_else(|| self.reaches_itself())
    }

    #[cold]
    fn reaches_itself(&self) -> bool {
        let Some(reached) = self.reachable() else { return true };
        *self.is_recursive.get_or_init(|| reached.iter().any(|def| std::ptr::eq(&**def, self)))
    }

    /// Every `def` that it calls, directly or not. `None` while one of them has no body.
    pub(crate) fn reachable(&self) -> Option<Vec<Arc<Def>>> {
        let (mut reached, mut next): (Vec<Arc<Def>>, usize) = (Vec::new(), 0);
        let mut body = self.body.get()?.clone();
        loop {
            body.visit(&mut |term| match term.kind() {
                Kind::Call(def, _) if !reached.iter().any(|known| Arc::ptr_eq(known, def)) => reached.push(def.clone()),
                _ => {}
            });
            let Some(def) = reached.get(next) else { return Some(reached) };
            (body, next) = (def.body.get()?.clone(), next + 1);
        }
    }

    /// The body with `arguments` for the parameters. It equals the call wherever that is defined.
    pub fn applied(&self, arguments: &[Term]) -> Term {
        self.body().with_arguments(arguments)
    }

    /// The hash of a call leaves the callee's body out, so this ends even for a recursive one.
    fn key(&self) -> (&Name, &[Var], &Sort, Option<u64>) {
        (&self.name, &self.parameters, &self.sort, self.body.get().map(Term::fingerprint))
    }
}

impl PartialEq for Def {
    fn eq(&self, other: &Def) -> bool {
        self.key() == other.key() && (self.is_recursive() || self.body.get() == other.body.get())
    }
}

impl Eq for Def {}

impl Hash for Def {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl Ord for Def {
    fn cmp(&self, other: &Def) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Def {
    fn partial_cmp(&self, other: &Def) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Def {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "def {}", self.name)
    }
}
