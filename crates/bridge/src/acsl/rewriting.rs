//! ACSL keeps terms and predicates apart, and reads a call in one memory state. These rewritings fit a formula to that.

use logic::{Binding, Def, Form, Name, Op, Quantifier, Range, Sort, Term};

use super::cells::{by_cells, view};
use crate::shared::idioms::with_all_pairs;
use crate::shared::module::safe;

/// The same meaning as the guarded `e`, in the forms that ACSL has wherever there are any.
pub fn expressible(e: &Term) -> Term {
    let e = by_cells(&with_callable_calls(e));
    if e.sort().is_bool() { lifted(&e, &mut Vec::new(), &mut 0) } else { e }
}

/// Whether ACSL takes this formula as a term, as the test of a conditional term must be.
pub fn is_term(test: &Term) -> bool {
    !test.any(&|e| match e.form() {
        Form::Quantified(_) | Form::Apply(Op::Perm | Op::Implies | Op::Iff | Op::Member, _) => true,
        Form::Apply(Op::If, _) | Form::Call(..) | Form::Bind(_) => e.sort().is_bool(),
        _ => false,
    })
}

/// Done before the guards are spelled out, this lets them rely on the lines around the call.
pub fn with_two_state_predicates_written_out(e: &Term) -> Term {
    e.rewritten(&mut |e| match e.form() {
        Form::Call(def, given) if def.sort.is_bool() && reads_two_states(given) => e.inlined(),
        _ => e,
    })
}

fn reads_two_states(arguments: &[Term]) -> bool {
    [true, false].iter().all(|old| arguments.iter().filter_map(view).any(|(array, ..)| array.old == *old))
}

/// Whether each argument is of a kind that a logic function takes, and the arrays are all in one state.
pub fn is_callable(def: &Def, given: &[Term]) -> bool {
    let suits = |wanted: &Sort, given: &Term| {
        // Text and `int`s have one type wherever they mix.
        let c_type = |sort: &Sort| if sort.is_string() { sort.plain() } else { sort.clone() };
        wanted.is_number() || view(given).is_some_and(|(array, ..)| c_type(&array.sort) == c_type(wanted))
    };
    def.sort.is_scalar()
        && def.parameters.iter().zip(given).all(|(wanted, given)| suits(&wanted.sort, given))
        && !reads_two_states(given)
}

/// Writes out each call that ACSL could not make. The guards around the call already cover the body.
fn with_callable_calls(e: &Term) -> Term {
    fn written_out(e: &Term, in_test: bool) -> Term {
        let e = match (e.form(), e.binder()) {
            (Form::Apply(Op::If, [test, x, y]), _) if !e.sort().is_bool() && !is_term(test) => {
                // A predicate that is only a comparison can be a test once it is written out.
                let plain = by_cells(&written_out(test, true));
                let test = if is_term(&plain) { plain } else { written_out(test, in_test) };
                test.choose(written_out(x, in_test), written_out(y, in_test))
            }
            (_, Some(binder)) if binder.kind == Binding::Collect => {
                e.map_children(&mut |part| written_out(part, in_test || part.sort().is_bool()))
            }
            _ => e.map_children(&mut |part| written_out(part, in_test)),
        };
        let Form::Call(def, given) = e.form() else { return e };
        if def.is_recursive() {
            return e;
        }
        let is_hard = |e: &Term| matches!(e.form(), Form::Apply(Op::If, [test, ..]) if !is_term(&safe(test)));
        let chooses = if def.sort.is_bool() { in_test } else { def.body().any_within_calls(&is_hard) };
        match chooses || !is_callable(def, given) {
            true => written_out(&with_all_pairs(&safe(def.body())).with_arguments(given), in_test),
            false => e,
        }
    }
    written_out(e, false)
}

/// Moves each test that is no term out of its conditional term, by naming its truth:
/// `(F ? x : y) > 0` becomes `exists c in 0..=1: (c == 1 <==> F) and (c == 1 ? x : y) > 0`.
///
/// A test cannot leave the scope of a fold or a `let`, nor a function's body. There it stays, and is refused.
fn lifted(e: &Term, outer: &mut Vec<(Name, Term)>, count: &mut usize) -> Term {
    let is_chosen = |name: &Name| Term::local(name).equals(Term::int(1));
    if !e.sort().is_bool() {
        if e.binder().is_some() {
            return e.clone();
        }
        let term = e.map_children(&mut |child| lifted(child, outer, count));
        return match term.form() {
            Form::Apply(Op::If, [test, x, y]) if !is_term(test) => {
                *count += 1;
                // No name of the user's has a space.
                let name: Name = format!("choice {count}").into();
                outer.push((name.clone(), test.clone()));
                is_chosen(&name).choose(x, y)
            }
            _ => term,
        };
    }
    let mut choices = Vec::new();
    let formula = e.map_children(&mut |child| lifted(child, &mut choices, count));
    choices.into_iter().rev().fold(formula, |formula, (name, test)| {
        let range = Range { low: Term::int(0), high: Term::int(1), inclusive: true };
        Term::quantified(Quantifier::Exists, &name, range, Term::and([is_chosen(&name).iff(test), formula]))
    })
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use proptest::prop_assert_eq;
    use syntax::testing::{behavior, check, every_sort_theory, formulas, is_quick};

    use super::*;

    #[test]
    fn fitting_a_formula_to_acsl_keeps_its_meaning() {
        let theory = every_sort_theory();
        check(4000, (formulas(&theory, 3), 0..u64::MAX), |(formula, seed)| {
            let (fitted, mut rng) = (expressible(&safe(&formula)), Rng::with_seed(seed));
            for behavior in (0..8).map(|_| behavior(&theory, &mut rng)).filter(|behavior| is_quick(&formula, behavior))
            {
                prop_assert_eq!(fitted.truth(&behavior), formula.truth(&behavior), "{} on {:?}", fitted, behavior);
            }
            Ok(())
        });
    }
}
