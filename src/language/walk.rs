//! Looking through expressions and rewriting them.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Def, Expr, Name, Quantified, Range, Sort, Var};

impl Expr {
    /// The direct parts, left to right. The body of a called `def` is not one.
    pub fn children(&self) -> Vec<&Expr> {
        use Expr::*;
        match self {
            Int(_) | Char(_) | Bool(_) | Var(_) | Local(_) | Size(_) | Sum(_) | Perm(..) => Vec::new(),
            Cell(_, x) | Count(_, x) | Neg(x) | Abs(x) | Not(x) => vec![x],
            Arith(_, x, y) | Compare(_, x, y) | Implies(x, y) | Iff(x, y) => vec![x, y],
            If(x, y, z) => vec![x, y, z],
            And(parts) | Or(parts) | Call(_, parts) => parts.iter().collect(),
            Quantified(q) => vec![&q.range.low, &q.range.high, &q.body],
        }
    }

    /// The same node over `change`d children.
    pub fn map_children(&self, change: &mut dyn FnMut(&Expr) -> Expr) -> Expr {
        use Expr::*;
        match self {
            Int(_) | Char(_) | Bool(_) | Var(_) | Local(_) | Size(_) | Sum(_) | Perm(..) => self.clone(),
            Cell(array, x) => Cell(array.clone(), change(x).into()),
            Count(array, x) => Count(array.clone(), change(x).into()),
            Neg(x) => change(x).minus_sign(),
            Abs(x) => Abs(change(x).into()),
            Not(x) => change(x).negated(),
            Arith(operator, x, y) => change(x).arith(*operator, change(y)),
            Compare(relation, x, y) => change(x).compare(*relation, change(y)),
            Implies(x, y) => change(x).implies(change(y)),
            Iff(x, y) => change(x).iff(change(y)),
            If(x, y, z) => If(change(x).into(), change(y).into(), change(z).into()),
            And(parts) => Expr::and(parts.iter().map(change)),
            Or(parts) => Expr::or(parts.iter().map(change)),
            Call(def, parts) => Call(def.clone(), parts.iter().map(change).collect()),
            Quantified(q) => {
                let range = Range { low: change(&q.range.low), high: change(&q.range.high), ..q.range };
                Expr::quantified(q.kind, &q.name, range, change(&q.body))
            }
        }
    }

    /// Applies `change` to every node, leaves first.
    pub fn rewritten(&self, change: &mut dyn FnMut(Expr) -> Expr) -> Expr {
        let node = self.map_children(&mut |child| child.rewritten(change));
        change(node)
    }

    /// Replaces the arrays that this node itself reads.
    pub fn with_arrays(self, change: &dyn Fn(&Var) -> Var) -> Expr {
        match self {
            Expr::Cell(array, x) => Expr::Cell(change(&array), x),
            Expr::Count(array, x) => Expr::Count(change(&array), x),
            Expr::Size(array) => Expr::Size(change(&array)),
            Expr::Sum(array) => Expr::Sum(change(&array)),
            Expr::Perm(a, b) => Expr::Perm(change(&a), change(&b)),
            other => other,
        }
    }

    pub fn with_vars(&self, change: &dyn Fn(&Var) -> Var) -> Expr {
        self.rewritten(&mut |e| match e {
            Expr::Var(var) => Expr::Var(change(&var)),
            other => other.with_arrays(change),
        })
    }

    pub fn visit<'a>(&'a self, see: &mut dyn FnMut(&'a Expr)) {
        see(self);
        self.children().into_iter().for_each(|child| child.visit(see));
    }

    pub fn any(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// Like `any`, but looks into the bodies of called `def`s too.
    pub fn any_within_calls(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        self.any(&|e| test(e) || matches!(e, Expr::Call(def, _) if def.body.any_within_calls(test)))
    }

    pub fn vars(&self) -> BTreeSet<&Var> {
        let mut vars = BTreeSet::new();
        self.visit(&mut |e| match e {
            Expr::Var(v) | Expr::Cell(v, _) | Expr::Size(v) | Expr::Sum(v) | Expr::Count(v, _) => vars.extend([v]),
            Expr::Perm(a, b) => vars.extend([a, b]),
            _ => {}
        });
        vars
    }

    /// Whether it reads nothing beyond the first `slots` slots.
    pub fn within(&self, slots: usize) -> bool {
        self.vars().last().is_none_or(|var| var.slot < slots)
    }

    /// Whether the local `name` occurs free.
    pub fn mentions(&self, name: &str) -> bool {
        match self {
            Expr::Local(local) => **local == *name,
            Expr::Quantified(q) if *q.name == *name => q.range.low.mentions(name) || q.range.high.mentions(name),
            _ => self.children().into_iter().any(|child| child.mentions(name)),
        }
    }

    /// Whether anything in it, bound or free, is called `name`.
    pub fn uses_name(&self, name: &str) -> bool {
        self.vars().iter().any(|var| *var.name == *name)
            || self.any(&|e| match e {
                Expr::Local(local) => **local == *name,
                Expr::Quantified(q) => *q.name == *name,
                _ => false,
            })
    }

    /// Puts `value` for the free local `name`.
    pub fn substituted(&self, name: &str, value: &Expr) -> Expr {
        self.avoiding(std::slice::from_ref(value)).replace_local(name, value)
    }

    fn replace_local(&self, name: &str, value: &Expr) -> Expr {
        match self {
            Expr::Local(local) if **local == *name => value.clone(),
            Expr::Quantified(q) if *q.name == *name => {
                let (low, high) = (q.range.low.replace_local(name, value), q.range.high.replace_local(name, value));
                Expr::quantified(q.kind, &q.name, Range { low, high, ..q.range }, q.body.clone())
            }
            _ => self.map_children(&mut |child| child.replace_local(name, value)),
        }
    }

    /// Renames bound variables so that none captures or hides a name of `others`.
    pub fn avoiding(&self, others: &[Expr]) -> Expr {
        let taken = |name: &str| others.iter().any(|other| other.uses_name(name));
        match self.map_children(&mut |child| child.avoiding(others)) {
            Expr::Quantified(q) if taken(&q.name) => {
                let name = fresh_name(&|name| taken(name) || self.uses_name(name) || q.body.uses_name(name));
                let body = q.body.replace_local(&q.name, &Expr::Local(name.clone()));
                Expr::Quantified(Box::new(Quantified { name, body, ..*q }))
            }
            other => other,
        }
    }

    /// The same meaning with no calls.
    pub fn inlined(&self) -> Expr {
        self.rewritten(&mut |e| {
            let Expr::Call(def, arguments) = &e else { return e };
            let defined = Expr::and(arguments.iter().map(super::definedness));
            let body = def.applied(arguments).inlined();
            match def.sort {
                Sort::Bool => Expr::and([defined, body]),
                _ if defined == Expr::TRUE => body,
                _ => Expr::If(defined.into(), body.into(), Expr::int(0).arith(super::Arith::Div, Expr::int(0)).into()),
            }
        })
    }

    /// Adds the `def`s that it needs to `defs`, each after those that it calls.
    pub fn collect_defs(&self, defs: &mut Vec<Arc<Def>>) {
        self.visit(&mut |e| {
            if let Expr::Call(def, _) = e
                && !defs.iter().any(|known| known.name == def.name)
            {
                def.body.collect_defs(defs);
                defs.push(def.clone());
            }
        });
    }

    pub fn conjuncts(&self) -> &[Expr] {
        match self {
            Expr::And(parts) => parts,
            Expr::Bool(true) => &[],
            other => std::slice::from_ref(other),
        }
    }

    pub fn disjuncts(&self) -> &[Expr] {
        match self {
            Expr::Or(parts) => parts,
            Expr::Bool(false) => &[],
            other => std::slice::from_ref(other),
        }
    }

    /// The same meaning with `not` only on atoms, and no `==>`.
    pub fn negation_normal(&self, truth: bool) -> Expr {
        match self {
            Expr::Not(inner) => inner.negation_normal(!truth),
            Expr::And(parts) => Expr::junction(truth, parts.iter().map(|part| part.negation_normal(truth))),
            Expr::Or(parts) => Expr::junction(!truth, parts.iter().map(|part| part.negation_normal(truth))),
            Expr::Implies(x, y) => Expr::junction(!truth, [x.negation_normal(!truth), y.negation_normal(truth)]),
            Expr::Quantified(q) => {
                let kind = if truth { q.kind } else { q.kind.dual() };
                Expr::quantified(kind, &q.name, q.range.clone(), q.body.negation_normal(truth))
            }
            Expr::Compare(relation, x, y) if !truth && super::definedness(self) == Expr::TRUE => {
                Expr::Compare(relation.opposite(), x.clone(), y.clone())
            }
            atom => atom.clone().signed(truth),
        }
    }
}

/// The first of `i`, `j`, `k`, ... that is not `taken`.
pub fn fresh_name(taken: &dyn Fn(&str) -> bool) -> Name {
    let plain = ["i", "j", "k", "m", "p", "q"].map(String::from).into_iter();
    plain.chain((1..).map(|n| format!("i{n}"))).find(|name| !taken(name)).unwrap_or_default().into()
}
