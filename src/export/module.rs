//! Expressions under the target's names, and the `def`s that they turn out to need.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::names::Names;
use crate::language::{Def, Expr, Facts, Name, Range, Sort, Theory, Var, definedness, guarded};

/// A `def` under the target's names, with its guards spelled out.
#[derive(Clone)]
pub struct Definition {
    pub def: Arc<Def>,
    /// Where an integer function has a value. Its callers check that first.
    pub domain: Expr,
    pub names: Names,
}

/// The parameters of one function, by slot, and every name in use inside it.
pub struct Scope {
    pub parameters: Vec<Var>,
    pub names: Names,
    /// Without the bound variables whose quantifiers have ended.
    in_reach: Names,
    locals: Vec<(Name, Name)>,
}

pub struct Module {
    names: Names,
    def_names: FxHashMap<Name, Name>,
    /// Each after those that it calls.
    pub definitions: Vec<Definition>,
    /// Spells out the guards of a `def`'s body.
    pub guard: fn(&Expr) -> Expr,
    /// Whether `char` and `string` become `int` and `int[]`.
    pub text_as_codes: bool,
}

impl Module {
    /// `names` holds those of the exported functions already, so that a `def` gives way to them.
    pub fn new(theory: &Theory, mut names: Names) -> Module {
        let def_names = stated_defs(theory).iter().map(|def| (def.name.clone(), names.claim(&def.name))).collect();
        let guard = |body: &Expr| guarded(body, &Facts::default());
        Module { names, def_names, definitions: Vec::new(), guard, text_as_codes: false }
    }

    /// Parameters for which `wanted` gives one name share it.
    pub fn scope(&self, parameters: &[Var], wanted: impl Fn(&Var) -> String) -> Scope {
        let mut names = self.names.clone();
        let mut given: FxHashMap<(Name, String), Name> = FxHashMap::default();
        let mut renamed = parameters.to_vec();
        // A name that the user wrote comes before one made up for a first value.
        for old in [false, true] {
            for var in renamed.iter_mut().filter(|var| var.old == old) {
                let key = (var.name.clone(), wanted(var));
                var.name = given.entry(key).or_insert_with_key(|(_, wanted)| names.claim(wanted)).clone();
                var.sort = if self.text_as_codes { var.sort.plain() } else { var.sort };
            }
        }
        Scope { parameters: renamed, in_reach: names.clone(), names, locals: Vec::new() }
    }

    /// No bound variable of the result hides another name.
    pub fn renamed(&mut self, e: &Expr, scope: &mut Scope) -> Expr {
        match e {
            Expr::Var(var) => Expr::Var(scope.parameters[var.slot].clone()),
            Expr::Char(c) if self.text_as_codes => Expr::int(*c as i64),
            Expr::Local(name) => {
                let bound = scope.locals.iter().rev().find(|(written, _)| written == name);
                Expr::Local(bound.map_or(name, |(_, given)| given).clone())
            }
            Expr::Quantified(q) => {
                let (low, high) = (self.renamed(&q.range.low, scope), self.renamed(&q.range.high, scope));
                let name = scope.in_reach.claim(&q.name);
                scope.names.reserve(&name);
                scope.locals.push((q.name.clone(), name.clone()));
                let body = self.renamed(&q.body, scope);
                scope.locals.pop();
                scope.in_reach.release(&name);
                Expr::quantified(q.kind, &name, Range { low, high, ..q.range }, body)
            }
            Expr::Call(def, arguments) => {
                Expr::Call(self.define(def), arguments.iter().map(|argument| self.renamed(argument, scope)).collect())
            }
            _ => {
                let node = e.map_children(&mut |child| self.renamed(child, scope));
                node.with_arrays(&|array| scope.parameters[array.slot].clone())
            }
        }
    }

    pub fn renamed_lines(&mut self, lines: &[Expr], scope: &mut Scope) -> Vec<Expr> {
        lines.iter().filter(|line| **line != Expr::TRUE).map(|line| self.renamed(line, scope)).collect()
    }

    fn define(&mut self, def: &Def) -> Arc<Def> {
        let name = self.def_names[&def.name].clone();
        if let Some(known) = self.definitions.iter().find(|known| known.def.name == name) {
            return known.def.clone();
        }
        let mut scope = self.scope(&def.parameters, |var| var.name.to_string());
        let domain = if def.sort == Sort::Bool { Expr::TRUE } else { definedness(&def.body) };
        let [body, domain] = [&def.body, &domain].map(|e| self.renamed(&(self.guard)(e), &mut scope));
        let def = Arc::new(Def::new(name, scope.parameters, body));
        self.definitions.push(Definition { def: def.clone(), domain, names: scope.names });
        def
    }
}

/// The lines that an export may state.
pub fn stated_lines(theory: &Theory) -> impl Iterator<Item = &Expr> {
    theory.specification.requires.iter().chain(&theory.specification.ensures).chain(&theory.assume)
}

fn stated_defs(theory: &Theory) -> Vec<Arc<Def>> {
    let mut defs = Vec::new();
    stated_lines(theory).for_each(|line| line.collect_defs(&mut defs));
    defs
}
