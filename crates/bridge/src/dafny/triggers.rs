//! Triggers for the quantifiers on which Dafny finds none. Dafny 4 warns of those, and its warnings fail a build.
//!
//! Dafny takes for a trigger any read, call or membership with no sum or difference in it, such as `a[i]`.

use logic::{Form, Op, Term};

pub enum Trigger {
    /// Dafny finds one itself.
    Found,
    Given(Vec<Term>),
    /// No term could be one, as in `exists k :: 0 <= k < n && k + k == n`.
    None,
}

pub fn trigger(names: &[&str], body: &Term) -> Trigger {
    let mut candidates = Vec::new();
    collect(body, &mut Vec::new(), &mut candidates);
    candidates.retain(|term| names.iter().any(|name| term.mentions(name)));
    let is_plain = |term: &Term| !term.any(&|e| matches!(e.op(), Some(Op::Add | Op::Sub | Op::Neg)));
    // Each use of such a trigger would make a new term that matches it.
    let loops = |term: &Term| candidates.iter().any(|other| is_new_instance(other, term, names));
    if names.iter().all(|name| candidates.iter().any(|term| term.mentions(name) && is_plain(term) && !loops(term))) {
        return Trigger::Found;
    }
    let mut chosen: Vec<Term> = Vec::new();
    for name in names {
        if !chosen.iter().any(|term| term.mentions(name)) {
            let with_name = candidates.iter().filter(|term| term.mentions(name));
            let Some(best) = with_name.min_by_key(|term| (loops(term), !is_plain(term), term.extent())) else {
                return Trigger::None;
            };
            chosen.push(best.clone());
        }
    }
    Trigger::Given(chosen)
}

/// The reads, calls and memberships in `e` that hold no formula, and none of the `inner` bound variables.
fn collect(e: &Term, inner: &mut Vec<logic::Name>, found: &mut Vec<Term>) {
    let is_head = matches!(e.form(), Form::Call(..) | Form::Apply(Op::Cell | Op::Lookup | Op::Member | Op::Size, _));
    let is_term = |part: &Term| {
        let is_operator = matches!(
            part.op(),
            Some(
                Op::Add | Op::Sub | Op::Neg | Op::Mul | Op::Div | Op::Mod | Op::Cell | Op::Size | Op::Lookup | Op::Keys
            )
        );
        is_operator
            || matches!(part.form(), Form::Var(_) | Form::Local(_) | Form::Int(_) | Form::Char(_) | Form::Call(..))
    };
    let has_only_terms = || e.children().into_iter().all(|operand| !operand.any(&|part| !is_term(part)));
    if is_head && has_only_terms() && !inner.iter().any(|name| e.mentions(name)) && !found.contains(e) {
        found.push(e.clone());
    }
    inner.extend(e.binder().map(|binder| binder.name.clone()));
    e.children().into_iter().for_each(|part| collect(part, inner, found));
    inner.truncate(inner.len() - usize::from(e.binder().is_some()));
}

/// Whether `term` is `pattern` with, for one of `names`, a term that is built on them.
fn is_new_instance(term: &Term, pattern: &Term, names: &[&str]) -> bool {
    let is_bound = |e: &Term| names.iter().any(|name| e.is_local(name));
    let mut grows = false;
    let mut pairs = vec![(term, pattern)];
    while let Some((term, pattern)) = pairs.pop() {
        match (term.form(), pattern.form()) {
            _ if is_bound(pattern) => grows |= !is_bound(term) && term.any(&is_bound),
            (Form::Apply(applied, given), Form::Apply(op, wanted)) if applied == op => {
                pairs.extend(given.iter().zip(wanted))
            }
            (Form::Call(applied, given), Form::Call(def, wanted)) if applied.name == def.name => {
                pairs.extend(given.iter().zip(wanted));
            }
            _ if term == pattern => {}
            _ => return false,
        }
    }
    grows
}
