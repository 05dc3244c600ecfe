//! ACSL keeps terms and predicates apart, and reads a call in one memory state. These rewritings fit a formula to that.

use crate::language::{Expr, Facts, Name, Quantifier, Range, Relation, Sort, guarded};

/// Whether ACSL takes this formula as a term, as the test of a conditional term must be.
fn is_term(test: &Expr) -> bool {
    !test.any(&|e| match e {
        Expr::Quantified(_) | Expr::Perm(..) | Expr::Implies(..) | Expr::Iff(..) | Expr::If(..) => true,
        Expr::Call(def, _) => def.sort == Sort::Bool,
        _ => false,
    })
}

/// The same meaning, with each call that ACSL could not make written out.
pub fn expressible(e: &Expr) -> Expr {
    e.rewritten(&mut |e| {
        let Expr::Call(def, given) = &e else { return e };
        let passes = |old| given.iter().any(|e| matches!(e, Expr::Var(var) if var.sort.is_array() && var.old == old));
        let takes_formula = def.parameters.iter().any(|parameter| parameter.sort == Sort::Bool);
        // The test is judged as it will stand, with its guards.
        let is_hard = |e: &Expr| matches!(e, Expr::If(test, ..) if !is_term(&guarded(test, &Facts::default()).inlined()) || !is_term(test));
        let chooses = def.sort != Sort::Bool && def.body.any_within_calls(&is_hard);
        if takes_formula || chooses || (passes(true) && passes(false)) { e.inlined() } else { e }
    })
}

/// Moves each test that is no term out of its conditional term, by naming its truth:
/// `(F ? x : y) > 0` becomes `exists c in 0..=1: (c == 1 <==> F) and (c == 1 ? x : y) > 0`.
pub fn with_choices(e: &Expr) -> Expr {
    lifted(e, &mut Vec::new(), &mut 0)
}

fn lifted(e: &Expr, outer: &mut Vec<(Name, Expr)>, count: &mut usize) -> Expr {
    let is_chosen = |name: &Name| Expr::Local(name.clone()).compare(Relation::Eq, Expr::int(1));
    if e.sort() != Sort::Bool {
        return match e.map_children(&mut |child| lifted(child, outer, count)) {
            Expr::If(test, x, y) if !is_term(&test) => {
                *count += 1;
                // No name of the user's has a space.
                let name: Name = format!("choice {count}").into();
                outer.push((name.clone(), *test));
                Expr::If(is_chosen(&name).into(), x, y)
            }
            term => term,
        };
    }
    let mut choices = Vec::new();
    let formula = e.map_children(&mut |child| lifted(child, &mut choices, count));
    choices.into_iter().rev().fold(formula, |formula, (name, test)| {
        let range = Range { low: Expr::int(0), high: Expr::int(1), inclusive: true };
        Expr::quantified(Quantifier::Exists, &name, range, Expr::and([is_chosen(&name).iff(test), formula]))
    })
}
