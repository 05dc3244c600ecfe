//! Calls of helpers: choosing among overloads, and making a `def` of each helper at the sorts that it is called with.

use std::sync::Arc;

use logic::limits::{SORT_NESTING, VARIABLES};
use logic::{Def, Name, Place, Sort, Term, Var, undefined};
use syntax::Mistake;

use super::{Elaborator, Read, Scope, claim_all, legal_names, within_limit};
use crate::read::Refusal;
use crate::read::tree::{Definition, State};
use crate::read::typed::{Type, Typed};

pub struct Instance {
    pub helper: usize,
    pub def: Arc<Def>,
    /// Whether its body is still being read.
    pub is_open: bool,
}

/// The sorts that `given` has where `generic` has a type parameter.
fn type_arguments(generic: &Sort, given: &Sort, found: &mut Vec<Sort>) {
    match generic {
        Sort::Unknown => found.push(given.widened()),
        _ => generic.parts().iter().enumerate().for_each(|(at, part)| type_arguments(part, given.cell(at), found)),
    }
}

/// `generic` with the next of `arguments` for each type parameter, and `int` if nothing decides one.
fn instantiated<'s>(generic: &Sort, arguments: &mut impl Iterator<Item = &'s Sort>) -> Sort {
    match generic {
        Sort::Unknown => arguments.next().map_or(Sort::Int, |sort| instantiated(sort, &mut [].iter())),
        _ => generic.map_parts(|part| instantiated(part, arguments)),
    }
}

/// How well `arguments` suit it, or why they do not.
fn fit(name: &Name, definition: &Definition, arguments: &[Typed]) -> Result<usize, Mistake> {
    let (expected, found) = (definition.parameters.len(), arguments.len());
    if expected != found {
        return Err(Mistake::Arity { name: name.to_string(), expected, found });
    }
    let pairs = definition.parameters.iter().zip(arguments);
    pairs.map(|((_, ty), given)| given.of_sort(&ty.sort).map(|_| usize::from(given.ty.sort == ty.sort))).sum()
}

impl Scope {
    fn of_helper() -> Scope {
        Scope { entries: Vec::new(), names: legal_names(), state: State::Final, is_in_requires: false }
    }
}

impl<'o> Elaborator<'o> {
    pub(super) fn call(&mut self, name: &Name, arguments: Vec<Typed>, place: &Place) -> Read<Typed> {
        let (helper, definition) = self.overload(name, &arguments, place)?;
        // A constant that was written without its type.
        if arguments.is_empty() && definition.result.sort == Sort::Unknown {
            return self.in_scope(Scope::of_helper(), |this| this.typed(&definition.body));
        }
        let mut found = Vec::new();
        for ((_, ty), given) in definition.parameters.iter().zip(&arguments) {
            type_arguments(&ty.sort, given.term.sort(), &mut found);
        }
        let mut each = found.iter();
        let sorts: Vec<Sort> = definition.parameters.iter().map(|(_, ty)| instantiated(&ty.sort, &mut each)).collect();
        let ty = Type { sort: instantiated(&definition.result.sort, &mut found.iter().cycle()), ..definition.result };
        for sort in sorts.iter().chain([&ty.sort]) {
            within_limit(sort.depth(), SORT_NESTING, "levels in a sort", place)?;
        }
        let hides_type = |((_, ty), given): (&(Name, Type), &Typed)| {
            !ty.sort.is_known() && (given.ty.bits.is_some() || given.ty.reference_depth > ty.reference_depth)
        };
        if definition.parameters.iter().zip(&arguments).any(hides_type) {
            return Err(Refusal::unsupported(format!("the generic `{name}` on bit-vectors or references"), place));
        }
        let is_it =
            |known: &&Instance| known.helper == helper && known.def.parameters.iter().map(|var| &var.sort).eq(&sorts);
        let def = match self.instances.iter().find(is_it) {
            Some(known) => known.def.clone(),
            None => self.instance(helper, definition, sorts, &ty.sort)?,
        };
        // A named number bounds a quantifier, and suggests a constant, only as the number itself.
        let is_number = arguments.is_empty()
            && !self.is_open(&def)
            && def.body().value().is_some_and(|value| value.number().is_some() && value.is_within(&def.sort));
        let term = if is_number {
            def.body().clone()
        } else {
            Term::call(&def, arguments.into_iter().map(|given| given.term))
        };
        Ok(Typed { term, ty })
    }

    pub(super) fn is_open(&self, def: &Arc<Def>) -> bool {
        self.instances.iter().any(|instance| instance.is_open && Arc::ptr_eq(&instance.def, def))
    }

    fn overload(&self, name: &Name, arguments: &[Typed], place: &Place) -> Read<(usize, &'o Definition)> {
        let mut best: Option<(usize, usize, &Definition)> = None;
        let (mut unread, mut misfit) = (None, None);
        for (at, helper) in self.outline.helpers.iter().enumerate().filter(|(_, helper)| helper.name == *name) {
            match helper.definition.as_ref().map(|definition| (definition, fit(name, definition, arguments))) {
                Ok((definition, Ok(score))) if best.is_none_or(|(most, ..)| score > most) => {
                    best = Some((score, at, definition))
                }
                Ok((_, Ok(_))) => {}
                Ok((_, Err(mistake))) => misfit = Some(Refusal::new(mistake, place)),
                Err(refusal) => unread = Some(refusal.clone()),
            }
        }
        let none = || unread.or(misfit).unwrap_or_else(|| Refusal::unknown("predicate or function", name, place));
        best.map(|(_, at, definition)| (at, definition)).ok_or_else(none)
    }

    fn instance(&mut self, helper: usize, definition: &Definition, sorts: Vec<Sort>, result: &Sort) -> Read<Arc<Def>> {
        let (name, place) = (&self.outline.helpers[helper].name, &self.outline.helpers[helper].place);
        within_limit(sorts.len(), VARIABLES, "variables", place)?;
        let mut scope = Scope::of_helper();
        let names =
            claim_all(&mut scope.names, &definition.parameters.iter().map(|(name, _)| name).collect::<Vec<_>>());
        let parameters: Vec<Var> =
            names.into_iter().zip(sorts).enumerate().map(|(slot, (name, sort))| Var::new(slot, name, sort)).collect();
        for ((written, ty), var) in definition.parameters.iter().zip(&parameters) {
            scope.push(written, var.term(), Type { sort: var.sort.clone(), ..*ty });
        }
        let (at, def) = (
            self.instances.len(),
            Def::declared(self.def_names.claim(name), parameters, result.clone(), Some(place.clone())),
        );
        self.instances.push(Instance { helper, def: def.clone(), is_open: true });
        match self.in_scope(scope, |this| this.body(definition, result)) {
            Ok(body) => {
                def.define(body);
                self.instances[at].is_open = false;
                Ok(def)
            }
            // Inference goes on after a refusal, and must not meet a `def` that never got its body.
            Err(refusal) => {
                self.instances.drain(at..).for_each(|instance| self.def_names.release(&instance.def.name));
                Err(refusal)
            }
        }
    }

    fn in_scope<T>(&mut self, scope: Scope, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = work(self);
        self.scope = outer;
        result
    }

    /// Outside its `requires` a recursive helper may never end, so they are tested first.
    fn body(&mut self, definition: &Definition, sort: &Sort) -> Read<Term> {
        let requires = definition.requires.iter().map(|line| self.term(line, &Sort::Bool));
        let allowed = Term::and(requires.collect::<Read<Vec<Term>>>()?);
        let body = self.term(&definition.body, sort)?;
        Ok(match sort {
            _ if allowed.is(true) => body,
            Sort::Bool => Term::and([allowed, body]),
            _ => allowed.choose(body, undefined(sort)),
        })
    }
}
