//! Triggers. Verus refuses a quantifier that has none, and finds its own only among calls and reads.

use logic::{Form, Name, Op, Term};

use super::Verus;
use crate::shared::infix::{Infix, listed};

/// Whether `e` is written as a call or a read.
fn is_call(e: &Term) -> bool {
    match e.form() {
        Form::Call(..) => true,
        Form::Apply(Op::Member, [x, cells]) => x.sort() == cells.sort().cell(0),
        Form::Apply(op, _) => matches!(op, Op::Cell | Op::Lookup | Op::Slice | Op::Take | Op::Drop | Op::Size),
        _ => false,
    }
}

fn is_product(e: &Term) -> bool {
    matches!(e.op(), Some(Op::Mul | Op::Div | Op::Mod))
}

/// The first part of `body` that passes `test` and can be a trigger for `name`.
fn pattern(body: &Term, name: &Name, test: fn(&Term) -> bool) -> Option<Term> {
    let mut inner: Vec<&Name> = Vec::new();
    body.visit(&mut |e| inner.extend(e.binder().map(|binder| &binder.name)));
    let is_barred = |e: &Term| {
        let is_logic =
            matches!(e.op(), Some(Op::If | Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::Compare(_)));
        is_logic || e.binder().is_some() || matches!(e.form(), Form::Local(local) if inner.contains(&local))
    };
    let mut found = None;
    body.visit(&mut |e| {
        if found.is_none() && test(e) && e.mentions(name) && !e.any(&is_barred) {
            found = Some(e.clone());
        }
    });
    found
}

impl Verus {
    /// The attribute to put before the body of a quantifier, if Verus needs one.
    pub fn trigger(&mut self, names: &[Name], body: &Term) -> String {
        if names.iter().all(|name| pattern(body, name, is_call).is_some()) {
            return String::new();
        }
        let mut parts: Vec<String> = Vec::new();
        for name in names {
            let part = match pattern(body, name, is_call).or_else(|| pattern(body, name, is_product)) {
                Some(term) => self.code(&term).text,
                None => format!("{}({name})", self.module.helper("each")),
            };
            if !parts.contains(&part) {
                parts.push(part);
            }
        }
        format!("#![trigger {}] ", listed(parts))
    }
}
