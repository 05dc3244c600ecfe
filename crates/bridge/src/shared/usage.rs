//! How much of the language a theory uses, which decides how simple its export can be.

use std::sync::Arc;

use logic::{Def, Form, Op, Sort, Term, Theory, Var};

/// The lines that an export may state.
pub fn stated_lines(theory: &Theory) -> impl Iterator<Item = &Term> {
    theory.specification.requires.iter().chain(&theory.specification.ensures).chain(&theory.assume)
}

pub fn stated_defs(theory: &Theory) -> Vec<Arc<Def>> {
    let mut defs = Vec::new();
    stated_lines(theory).for_each(|line| line.collect_defs(&mut defs));
    defs
}

/// Whether any part of a stated line, or of a `def` that one needs, passes `test`.
pub fn uses(theory: &Theory, test: &dyn Fn(&Term) -> bool) -> bool {
    stated_lines(theory).any(|line| line.any(test)) || stated_defs(theory).iter().any(|def| def.body().any(test))
}

/// Whether `e` does more with a value whose sort passes `test` than read an array of numbers where it is stored.
fn computes_with(e: &Term, test: &dyn Fn(&Sort) -> bool) -> bool {
    let matters = |term: &Term| !term.sort().is_scalar() && test(term.sort());
    let only_reads = match e.form() {
        Form::Var(var) => return matters(e) && !var.sort.is_number_array(),
        Form::Apply(op, _) => matches!(op, Op::Cell | Op::Size | Op::Sum | Op::Count | Op::Perm | Op::Compare(_)),
        Form::Call(..) => true,
        _ => false,
    };
    matters(e) || !only_reads && e.children().into_iter().any(matters)
}

/// Whether every compound value is an array of numbers in a variable, and nothing is recursive.
pub fn only_reads_arrays(theory: &Theory) -> bool {
    !uses(theory, &|e| computes_with(e, &|_| true) || matches!(e.form(), Form::Call(def, _) if def.is_recursive()))
}

/// Whether text is used as numbers in a way that typed `char`s and `string`s could not follow, or is not ASCII.
pub fn needs_codes(theory: &Theory) -> bool {
    let has_text = |sort: &Sort| sort.any(&|part| *part == Sort::Char);
    let mixes = |e: &Term| match e.form() {
        _ if computes_with(e, &has_text) => true,
        Form::Char(c) => !c.is_ascii(),
        Form::Apply(Op::Sum, [array]) => array.sort().is_string(),
        Form::Apply(Op::Count, [array, wanted]) => array.sort().is_string() && !is_char(wanted),
        Form::Apply(Op::Perm | Op::Compare(_), [a, b]) if a.sort().is_string() != b.sort().is_string() => {
            e.op() == Some(Op::Perm) || a.var().is_none() || b.var().is_none()
        }
        Form::Call(def, arguments) => {
            def.parameters.iter().zip(arguments).any(|(parameter, given)| match &parameter.sort {
                Sort::Char => !is_char(given),
                sort if sort.is_scalar() => false,
                sort => (has_text(sort) || has_text(given.sort())) && given.sort() != sort,
            })
        }
        _ => false,
    };
    let gives_text = |def: &Arc<Def>| def.body().sort().is_string() && !def.sort.is_string();
    uses(theory, &mixes) || stated_defs(theory).iter().any(gives_text)
}

/// Whether a target with a `char` type gives `e` that type.
pub fn is_char(e: &Term) -> bool {
    matches!(e.form(), Form::Char(_) | Form::Var(_) | Form::Apply(Op::Cell, _)) && *e.sort() == Sort::Char
}

/// Whether `e` reads the value, not just the size, of a variable that passes `test`.
pub fn reads_value(e: &Term, test: &dyn Fn(&Var) -> bool) -> bool {
    match e.form() {
        Form::Var(var) => test(var),
        Form::Apply(Op::Size, [array]) if array.var().is_some_and(Var::keeps_size) => false,
        _ => e.children().into_iter().any(|part| reads_value(part, test)),
    }
}
