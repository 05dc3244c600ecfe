//! Terms under the target's names, and the functions that they turn out to need.

use std::sync::Arc;

use logic::{Binder, Def, Facts, Form, Name, Place, Sort, Term, Theory, Var, definedness};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lowering::{Lowering, Made};
use super::names::Names;
use super::statement::spelled_out;
use super::usage::stated_defs;
use crate::{Construct, ExportError, Format};

/// What the shared code must know of a target language.
pub struct Target {
    pub format: Format,
    /// Words with spaces between them, which no variable or `def` may be called.
    pub reserved: &'static str,
    /// The name and text of each function that comes with the target. `$name` in a text is a helper's final name.
    pub helpers: &'static [(&'static str, &'static str)],
    /// Rewrites the guarded body of a function to suit the target.
    pub adapt: fn(&Def, Term) -> Term,
}

/// A `def` under the target's names, with its guards spelled out.
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Var>,
    pub body: Term,
    pub names: Names,
    /// The `def` as calls refer to it.
    pub def: Arc<Def>,
    /// Unless the user wrote it.
    pub made: Option<Made>,
    scope: Scope,
}

impl Definition {
    pub fn sort(&self) -> &Sort {
        &self.def.sort
    }

    pub fn is_recursive(&self) -> bool {
        self.body.any(&|e| self.is_applied_by(e)) || self.def.is_recursive()
    }

    /// Whether `e` applies the operator that this defines.
    pub fn is_applied_by(&self, e: &Term) -> bool {
        e.op().is_some() && self.made.as_ref().is_some_and(|made| made.op == e.op())
    }
}

/// The parameters of one function, by slot, and every name in use inside it.
#[derive(Clone)]
pub struct Scope {
    pub parameters: Vec<Var>,
    pub names: Names,
    /// Without the bound variables whose binders have ended.
    in_reach: Names,
    locals: Vec<(Name, Name)>,
}

pub struct Module {
    target: &'static Target,
    /// The names of functions.
    globals: Names,
    /// Those, and the names of variables. A function that is named late must avoid them all.
    everything: Names,
    def_names: FxHashMap<Name, Vec<(Arc<Def>, Name)>>,
    helper_names: FxHashMap<&'static str, Name>,
    /// In a user's file: the names that it uses, and the helpers that it has under names of its own.
    pub occupied: FxHashSet<Name>,
    pub provided: FxHashMap<&'static str, Name>,
    pub lowering: Lowering,
    /// Called since they were last taken.
    pub(super) calls: Vec<Arc<Def>>,
    /// The user's term that the function being written was made for.
    origin: Option<Term>,
    refusal: Option<ExportError>,
}

impl Module {
    /// `globals` holds the names of the exported functions already, so that a `def` gives way to them.
    pub fn new(theory: &Theory, target: &'static Target, mut globals: Names, lowering: Lowering) -> Module {
        let named = |def: Arc<Def>| (def.name.clone(), vec![(def.clone(), globals.claim_global(&def.name))]);
        let def_names = stated_defs(theory).into_iter().map(named).collect();
        let (helper_names, occupied, provided, calls, origin, refusal) = Default::default();
        let everything = globals.clone();
        Module {
            target,
            globals,
            everything,
            def_names,
            helper_names,
            occupied,
            provided,
            lowering,
            calls,
            origin,
            refusal,
        }
    }

    /// Parameters for which `wanted` gives one name share it.
    pub fn scope(&mut self, parameters: &[Var], wanted: impl Fn(&Var) -> String) -> Scope {
        let mut names = self.globals.clone();
        let mut given: FxHashMap<(Name, String), Name> = FxHashMap::default();
        let mut renamed = parameters.to_vec();
        // A name that the user wrote comes before one made up for a first value.
        for old in [false, true] {
            for var in renamed.iter_mut().filter(|var| var.old == old) {
                let key = (var.name.clone(), wanted(var));
                var.name = given.entry(key).or_insert_with_key(|(_, wanted)| names.claim(wanted)).clone();
                self.everything.reserve(&var.name);
            }
        }
        Scope { parameters: renamed, in_reach: names.clone(), names, locals: Vec::new() }
    }

    /// No bound variable of the result hides another name.
    pub fn renamed(&mut self, e: &Term, scope: &mut Scope) -> Term {
        let renamed = match (e.form(), e.binder()) {
            (Form::Var(var), _) => scope.parameters[var.slot].term(),
            (Form::Local(name), _) => {
                let bound = scope.locals.iter().rev().find(|(written, _)| written == name);
                Term::local_of(bound.map_or(name, |(_, given)| given), e.sort().clone())
            }
            (_, Some(binder)) => {
                let domain = binder.domain.map(&mut |term| self.renamed(term, scope));
                let name = scope.in_reach.claim_avoiding(&binder.name, &self.globals);
                scope.names.reserve(&name);
                self.everything.reserve(&name);
                scope.locals.push((binder.name.clone(), name.clone()));
                let inside = binder.map_scope(&mut |term| self.renamed(term, scope));
                scope.locals.pop();
                scope.in_reach.release(&name);
                Term::bind(Binder { name, domain, ..inside })
            }
            _ => return e.map_children(&mut |child| self.renamed(child, scope)),
        };
        e.place().map_or(renamed.clone(), |place| renamed.at(place.clone()))
    }

    pub fn renamed_lines(&mut self, lines: &[Term], scope: &mut Scope) -> Vec<Term> {
        lines.iter().filter(|line| !line.is(true)).map(|line| self.renamed(line, scope)).collect()
    }

    /// Whether a variable or a function has this name so far.
    pub fn is_taken(&self, name: &str) -> bool {
        !self.everything.is_free(name)
    }

    /// A name for one more function, which hides nothing and which nothing hides.
    pub fn new_global(&mut self, wanted: &str) -> Name {
        let name = self.everything.claim_global(wanted);
        self.globals.reserve(&name);
        name
    }

    pub(super) fn name_of(&mut self, def: &Arc<Def>) -> Name {
        let mut alike = self.def_names.get(&def.name).into_iter().flatten();
        if let Some((_, name)) = alike.find(|(known, _)| Arc::ptr_eq(known, def) || known == def) {
            return name.clone();
        }
        let name = self.new_global(&def.name);
        self.def_names.entry(def.name.clone()).or_default().push((def.clone(), name.clone()));
        name
    }

    /// The name to call `def` by. It will be among the `definitions`.
    pub fn called(&mut self, def: &Arc<Def>) -> Name {
        self.calls.push(def.clone());
        self.name_of(def)
    }

    /// A function and its arguments for an operator or a comprehension that the target lacks.
    pub fn lowered(&mut self, e: &Term) -> Option<(Arc<Def>, Vec<Term>)> {
        self.lowering.origin = self.origin.clone();
        self.lowering.lowered(e)
    }

    /// The name to call one of the target's helpers by. It will be among the `helpers`.
    pub fn helper(&mut self, wanted: &'static str) -> Name {
        if let Some(name) = self.provided.get(wanted).or(self.helper_names.get(wanted)) {
            return name.clone();
        }
        let is_kept_for_it =
            self.target.reserved.split_whitespace().any(|word| word == wanted) && !self.occupied.contains(wanted);
        // An import means the same in every export, so it needs no prefix.
        let is_import = self.target.helpers.iter().any(|(name, text)| *name == wanted && text.starts_with("from "));
        let name = match (is_kept_for_it, is_import) {
            (true, _) if is_import || !self.globals.has_prefix() => wanted.into(),
            (_, true) => {
                let name = self.everything.claim(wanted);
                self.globals.reserve(&name);
                name
            }
            _ => self.new_global(wanted),
        };
        self.helper_names.insert(wanted, name.clone());
        self.helper_text(wanted);
        name
    }

    fn helper_text(&mut self, name: &str) -> Option<String> {
        let (_, text) = self.target.helpers.iter().find(|(known, _)| *known == name)?;
        let mut pieces = text.split('$');
        let start = pieces.next()?.to_string();
        Some(pieces.fold(start, |text, piece| {
            let (other, rest) = piece.split_at(piece.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(0));
            text + &self.helper(other) + rest
        }))
    }

    /// The texts of the helpers that were asked for, in the target's order.
    pub fn helpers(&mut self) -> Vec<String> {
        let names = self.target.helpers.iter().map(|(name, _)| *name);
        let used: Vec<&str> = names.filter(|name| self.helper_names.contains_key(name)).collect();
        used.into_iter().filter_map(|name| self.helper_text(name)).collect()
    }

    pub fn definition(&mut self, def: &Arc<Def>) -> Definition {
        let made = self.lowering.made(def);
        self.origin = made.as_ref().map(|made| made.origin.clone());
        let body = if made.is_some() { def.body().clone() } else { safe(def.body()) };
        let mut scope = self.scope(&def.parameters, |var| var.name.to_string());
        let body = self.renamed(&(self.target.adapt)(def, body), &mut scope);
        let (name, parameters, names) = (self.name_of(def), scope.parameters.clone(), scope.names.clone());
        Definition { name, parameters, body, names, def: def.clone(), made, scope }
    }

    /// `e`, which is over the parameters of `definition.def`, under the names of `definition`.
    pub fn inside(&mut self, definition: &Definition, e: &Term) -> Term {
        self.renamed(e, &mut definition.scope.clone())
    }

    /// Only the first refusal that has a place is reported.
    pub fn refuse(&mut self, construct: Construct, at: &Term) {
        // The user never saw the inside of a function that was made here.
        let (construct, place) = match &self.origin {
            Some(origin) => (Construct::Term(origin.clone()), place_of(origin)),
            None => (construct, place_of(at)),
        };
        self.refuse_at(construct, place);
    }

    pub fn refuse_at(&mut self, construct: Construct, place: Option<Place>) {
        let is_placed = matches!(self.refusal, Some(ExportError::Refused { place: Some(_), .. }));
        if self.refusal.is_none() || !is_placed && place.is_some() {
            self.refusal = Some(ExportError::Refused { format: self.target.format, construct, place });
        }
    }

    /// `text`, unless something in it was refused.
    pub fn finish(self, text: String) -> Result<String, ExportError> {
        self.refusal.map_or(Ok(text), Err)
    }
}

/// `e` with its guards, relying on nothing around it.
pub fn safe(e: &Term) -> Term {
    spelled_out(std::slice::from_ref(e), &Facts::default()).swap_remove(0)
}

/// Where `def` has a result, for arguments within their sorts. Its callers check that first.
pub fn domain(def: &Arc<Def>) -> Term {
    safe(&definedness(&Term::call(def, def.parameters.iter().map(Var::term))))
}

/// Spelling out guards makes new terms around the user's, which have no place of their own.
fn place_of(e: &Term) -> Option<Place> {
    e.place().cloned().or_else(|| e.children().into_iter().find_map(place_of))
}
