//! The sorts that a theory has in Verus.

use std::sync::Arc;

use logic::{Declaration, Def, Form, Machine, Sort, Specification, Term, Theory, Var};

/// `theory` with machine integers in place of `int` and `nat`, which executable Verus code cannot have.
pub fn executable(theory: &Theory) -> Theory {
    fn narrowed(sort: &Sort) -> Sort {
        match sort {
            Sort::Int | Sort::Nat => Sort::Machine(Machine { is_signed: *sort == Sort::Int, bits: 64, is_size: false }),
            _ => sort.map_parts(narrowed),
        }
    }
    let declared = |declaration: &Declaration| Declaration { sort: narrowed(&declaration.sort), ..declaration.clone() };
    let lines = with_lines(theory, &mut |line| line.with_vars(&|var| Var { sort: narrowed(&var.sort), ..var.clone() }));
    Theory { declarations: theory.declarations.iter().map(declared).collect(), ..lines }
}

/// With a copy of each `def` for the sorts that it is given.
///
/// `sorted(a@)` is of use to a prover where `sorted(a@.map_values(|x: i32| x as int))` is not. And a `char` of the
/// theory language may be any integer, which one of Verus may not.
pub fn specialised(theory: &Theory, is_fixed: &dyn Fn(&Arc<Def>) -> bool) -> Theory {
    let mut copies = Copies { made: Vec::new(), is_fixed };
    with_lines(theory, &mut |line| copies.called_in(line))
}

fn with_lines(theory: &Theory, change: &mut dyn FnMut(&Term) -> Term) -> Theory {
    let Specification { requires, ensures } = &theory.specification;
    let [assume, requires, ensures] =
        [&theory.assume, requires, ensures].map(|lines| lines.iter().map(&mut *change).collect());
    Theory { assume, specification: Specification { requires, ensures }, ..theory.clone() }
}

struct Copies<'f> {
    /// Each `def`, and a copy of it.
    made: Vec<(Arc<Def>, Arc<Def>)>,
    /// Whether a `def` must keep its sorts.
    is_fixed: &'f dyn Fn(&Arc<Def>) -> bool,
}

impl Copies<'_> {
    fn called_in(&mut self, e: &Term) -> Term {
        e.rewritten(&mut |e| match e.form() {
            Form::Call(def, arguments) if !(self.is_fixed)(def) => {
                let call = Term::call(&self.copy(def, arguments), arguments.iter().cloned());
                e.place().map_or(call.clone(), |place| call.at(place.clone()))
            }
            _ => e,
        })
    }

    fn copy(&mut self, def: &Arc<Def>, arguments: &[Term]) -> Arc<Def> {
        let parameter =
            |(var, given): (&Var, &Term)| Var { sort: suited(&var.sort, given.sort(), false), ..var.clone() };
        let parameters: Vec<Var> = def.parameters.iter().zip(arguments).map(parameter).collect();
        let is_known = |(original, copy): &&(Arc<Def>, Arc<Def>)| original == def && copy.parameters == parameters;
        if let Some((_, copy)) = self.made.iter().find(is_known) {
            return copy.clone();
        }
        let body = def.applied(&parameters.iter().map(Var::term).collect::<Vec<_>>());
        let sort = suited(&def.sort, body.sort(), false);
        let copy = Def::declared(def.name.clone(), parameters, sort, def.place.clone());
        self.made.push((def.clone(), copy.clone()));
        copy.define(self.called_in(&body));
        copy
    }
}

/// The sort for a place that was declared as `wanted`, and gets values of `given`.
fn suited(wanted: &Sort, given: &Sort, is_inside: bool) -> Sort {
    match wanted {
        Sort::Char if given.is_number() && *given != Sort::Char => Sort::Int,
        Sort::Int if is_inside && given.is_number() => given.clone(),
        _ => {
            let mut places = 0..;
            wanted.map_parts(|part| suited(part, given.cell(places.next().unwrap_or(0)), true))
        }
    }
}
