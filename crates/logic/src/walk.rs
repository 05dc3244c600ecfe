//! Looking through terms and rewriting them. Every rewriting in the program goes through `map_children`.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::guards::{definedness, within_sort};
use crate::term::Kind;
use crate::{Binder, Binding, Def, Form, Name, Op, Sort, Term, Value, Var};

impl Term {
    /// The direct parts, left to right. The body of a called `def` is not one.
    pub fn children(&self) -> Vec<&Term> {
        let mut children = Vec::new();
        self.kind().for_children(|child| children.push(child));
        children
    }

    /// The same node over `change`d children. Where none changes, it is the very same node.
    pub fn map_children(&self, change: &mut dyn FnMut(&Term) -> Term) -> Term {
        let mut is_same = true;
        let mut change = |old: &Term| {
            let new = change(old);
            is_same &= new.is_same_node(old);
            new
        };
        let changed = match self.kind() {
            Kind::Literal(_) | Kind::Var(_) | Kind::Local(_) => None,
            Kind::Apply(op, parts) => {
                let parts: Vec<Term> = parts.iter().map(change).collect();
                (!is_same).then(|| Term::apply(*op, parts))
            }
            Kind::Call(def, parts) => {
                let parts: Vec<Term> = parts.iter().map(change).collect();
                (!is_same).then(|| Term::call(def, parts))
            }
            Kind::Bind(old) => {
                let domain = old.domain.map(&mut change);
                let new = old.map_scope(&mut change);
                (!is_same).then(|| new.over(domain))
            }
        };
        match (changed, self.place()) {
            (Some(new), Some(place)) if new.place().is_none() => new.at(place.clone()),
            (changed, _) => changed.unwrap_or_else(|| self.clone()),
        }
    }

    /// Applies `change` to every node, leaves first.
    pub fn rewritten(&self, change: &mut dyn FnMut(Term) -> Term) -> Term {
        let node = self.map_children(&mut |child| child.rewritten(change));
        change(node)
    }

    pub fn with_vars(&self, change: &dyn Fn(&Var) -> Var) -> Term {
        self.rewritten(&mut |term| match term.var().map(change) {
            Some(var) if term.var() != Some(&var) => var.term(),
            _ => term,
        })
    }

    /// With `arguments` for the variables, by slot.
    pub fn with_arguments(&self, arguments: &[Term]) -> Term {
        self.avoiding(arguments).rewritten(&mut |term| match term.var().and_then(|var| arguments.get(var.slot)) {
            Some(argument) => argument.clone(),
            None => term,
        })
    }

    pub fn visit<'t>(&'t self, see: &mut dyn FnMut(&'t Term)) {
        see(self);
        self.kind().for_children(|child| child.visit(see));
    }

    pub fn any(&self, test: &dyn Fn(&Term) -> bool) -> bool {
        let mut is_found = test(self);
        self.kind().for_children(|child| is_found = is_found || child.any(test));
        is_found
    }

    /// Whether it applies `op` anywhere.
    pub fn applies(&self, op: Op) -> bool {
        self.any(&|term| term.op() == Some(op))
    }

    /// Like `any`, but looks into the bodies of called `def`s too.
    pub fn any_within_calls(&self, test: &dyn Fn(&Term) -> bool) -> bool {
        let mut defs = Vec::new();
        self.collect_defs(&mut defs);
        self.any(test) || defs.iter().any(|def| def.body().any(test))
    }

    pub fn vars(&self) -> BTreeSet<&Var> {
        let mut vars = BTreeSet::new();
        self.visit(&mut |term| vars.extend(term.var()));
        vars
    }

    /// Whether it reads nothing beyond the first `slots` slots.
    pub fn within(&self, slots: usize) -> bool {
        !self.any(&|term| term.var().is_some_and(|var| var.slot >= slots))
    }

    /// Whether the local `name` occurs free.
    pub fn mentions(&self, name: &str) -> bool {
        match self.kind() {
            Kind::Local(local) => **local == *name,
            Kind::Bind(binder) if *binder.name == *name => binder.hides_itself(),
            kind => {
                let mut is_found = false;
                kind.for_children(|child| is_found = is_found || child.mentions(name));
                is_found
            }
        }
    }

    /// Whether every local in it is bound in it.
    pub fn is_closed(&self) -> bool {
        !self.any(&|term| matches!(term.kind(), Kind::Local(name) if self.mentions(name)))
    }

    /// Whether anything in it, bound or free, is called `name`.
    pub fn uses_name(&self, name: &str) -> bool {
        self.any(&|term| match term.kind() {
            Kind::Var(Var { name: written, .. }) | Kind::Local(written) => **written == *name,
            Kind::Bind(binder) => *binder.name == *name,
            _ => false,
        })
    }

    /// Puts `value` for the free local `name`.
    pub fn substituted(&self, name: &str, value: &Term) -> Term {
        self.avoiding(std::slice::from_ref(value)).replace_local(name, value)
    }

    fn replace_local(&self, name: &str, value: &Term) -> Term {
        match self.kind() {
            Kind::Local(local) if **local == *name => value.clone(),
            Kind::Bind(binder) if *binder.name == *name => {
                binder.over(binder.domain.map(&mut |term| term.replace_local(name, value)))
            }
            _ => self.map_children(&mut |child| child.replace_local(name, value)),
        }
    }

    /// Renames bound variables so that none captures or hides a name of `others`.
    pub fn avoiding(&self, others: &[Term]) -> Term {
        let taken = |name: &str| others.iter().any(|other| other.uses_name(name));
        let node = self.map_children(&mut |child| child.avoiding(others));
        match node.binder().filter(|binder| taken(&binder.name)) {
            Some(binder) => {
                binder.renamed(&fresh_name(&|name| taken(name) || self.uses_name(name) || node.uses_name(name)))
            }
            None => node,
        }
    }

    /// The same meaning, with no calls but those of recursive `def`s.
    pub fn inlined(&self) -> Term {
        self.rewritten(&mut |term| {
            let Form::Call(def, arguments) = term.form() else { return term };
            if def.is_recursive() {
                return term;
            }
            let body = def.applied(arguments).inlined().refined(&def.sort);
            let fit = arguments.iter().zip(&def.parameters).map(|(given, wanted)| within_sort(given, &wanted.sort));
            let passed = arguments.iter().filter(|argument| !argument.sort().is_bool()).map(definedness);
            let defined = Term::and(passed.chain(fit).chain([within_sort(&body, &def.sort)]));
            match &def.sort {
                Sort::Bool => Term::and([defined, body]),
                _ if defined.is(true) => body,
                sort => defined.choose(body, undefined(sort)),
            }
        })
    }

    /// Adds the `def`s that it needs to `defs`, each after those that it calls, but for a cycle.
    pub fn collect_defs(&self, defs: &mut Vec<Arc<Def>>) {
        self.collect_defs_below(defs, &mut Vec::new());
    }

    fn collect_defs_below(&self, defs: &mut Vec<Arc<Def>>, callers: &mut Vec<Arc<Def>>) {
        self.visit(&mut |term| {
            if let Kind::Call(def, _) = term.kind()
                && !defs.iter().chain(&*callers).any(|known| known.name == def.name)
            {
                callers.push(def.clone());
                def.body().collect_defs_below(defs, callers);
                defs.extend(callers.pop());
            }
        });
    }

    pub fn conjuncts(&self) -> &[Term] {
        if self.is(true) { &[] } else { self.operands(Op::And).unwrap_or(std::slice::from_ref(self)) }
    }

    pub fn disjuncts(&self) -> &[Term] {
        if self.is(false) { &[] } else { self.operands(Op::Or).unwrap_or(std::slice::from_ref(self)) }
    }

    /// The same meaning with `not` only on atoms, and no `==>`.
    pub fn negation_normal(&self, truth: bool) -> Term {
        let normal = |parts: &[Term]| parts.iter().map(|part| part.negation_normal(truth)).collect::<Vec<_>>();
        match (self.form(), self.binder()) {
            (Form::Apply(Op::Not, [inner]), _) => inner.negation_normal(!truth),
            (Form::Apply(Op::And, parts), _) => Term::junction(truth, normal(parts)),
            (Form::Apply(Op::Or, parts), _) => Term::junction(!truth, normal(parts)),
            (Form::Apply(Op::Implies, [x, y]), _) => {
                Term::junction(!truth, [x.negation_normal(!truth), y.negation_normal(truth)])
            }
            (Form::Apply(Op::Compare(relation), [x, y]), _) if !truth && definedness(self).is(true) => {
                x.compare(relation.opposite(), y)
            }
            (_, Some(Binder { kind: Binding::Quantify(kind), name, domain, body, .. })) => {
                let kind = if truth { *kind } else { kind.dual() };
                Term::quantified_over(kind, name, domain.clone(), body.negation_normal(truth))
            }
            _ => self.signed(truth),
        }
    }
}

impl Binder {
    /// The same binder over another domain, whose members may be of a wider or narrower sort.
    pub fn over(&self, domain: crate::Domain) -> Term {
        let local = (domain.sort() != self.domain.sort()).then(|| domain.local(&self.name));
        let retag = &mut |term: &Term| {
            local.as_ref().map_or_else(|| term.clone(), |local| term.replace_local(&self.name, local))
        };
        Term::bind(Binder { domain, ..self.map_scope(retag) })
    }

    /// The same meaning under a `name` that occurs nowhere in it.
    pub fn renamed(&self, name: &Name) -> Term {
        let local = self.domain.local(name);
        Term::bind(Binder { name: name.clone(), ..self.map_scope(&mut |term| term.replace_local(&self.name, &local)) })
    }
}

/// A term of `sort` that never has a value.
pub fn undefined(sort: &Sort) -> Term {
    match sort.is_number() {
        true => Term::int(0).binary(Op::Div, Term::int(0)),
        false => Term::literal(Value::list([Value::default_for(sort)]), &sort.clone().array()).cell(Term::int(1)),
    }
}

/// The first of `i`, `j`, `k`, ... that is not `taken`.
pub fn fresh_name(taken: &dyn Fn(&str) -> bool) -> Name {
    let plain = ["i", "j", "k", "m", "p", "q"].map(String::from).into_iter();
    plain.chain((1..).map(|n| format!("i{n}"))).find(|name| !taken(name)).unwrap_or_default().into()
}
