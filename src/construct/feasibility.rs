//! Does every allowed input have an output, and can one have two?

use super::Part;
use super::outputs::allowed_outputs;
use super::problem::Problem;
use super::shrink::shrink;
use crate::language::{Behavior, Expr, Relation, Sort, Theory, Var};
use crate::smt::{Outcome, Solver, Work};
use crate::vocabulary::{Sampler, Scale};

const SAMPLES: usize = 120;

/// "The first slots have the values of `behavior`."
pub fn pinned(slots: &[Var], behavior: &Behavior) -> Expr {
    Expr::and(slots[..behavior.0.len()].iter().map(|var| Part::Whole(var.clone()).pinned(behavior)))
}

/// The solver's word on an output for `input` that meets `post`. Its size bound leaves room for a longer output.
pub fn output_for(solver: &mut Solver, slots: &[Var], input: &Behavior, post: &Expr) -> Outcome {
    let cells: usize = input.0.iter().map(|value| value.cells().len()).sum();
    let can_grow = slots[input.0.len()..]
        .iter()
        .any(|var| var.sort.is_array() && !slots.iter().any(|o| o.old && o.name == var.name));
    let size = if can_grow { (2 * cells + 4).min(cells + 12) } else { input.longest_array() };
    solver.find_up_to(size.next_multiple_of(4), &[pinned(slots, input), post.clone()])
}

/// Whether `post` leads to the output of `behavior` and to no other. Where the quick search does not reach that output,
/// the solver must rule the others out.
pub fn is_only_output(problem: &Problem, behavior: &Behavior, post: &Expr) -> bool {
    let (slots, input) = (&problem.slots, behavior.prefix(problem.inputs));
    let post = Expr::and([problem.theory.assumption(slots.len()), post.inlined()]);
    let found = allowed_outputs(slots, &input, &post, 2);
    if !found.is_empty() {
        return found == std::slice::from_ref(behavior);
    }
    let other = Expr::and([post, pinned(slots, behavior).negated()]);
    matches!(output_for(&mut Solver::hasty(slots, &problem.work), slots, &input, &other), Outcome::None { .. })
}

/// A small input that meets `pre` and has no output that meets `post`: the paper's second feasibility condition.
///
/// `suspects` are tried first, then samples. Where every output is a scalar, Z3 then tries all short inputs.
pub fn input_without_output(
    theory: &Theory,
    pre: &Expr,
    post: &Expr,
    suspects: &[Behavior],
    work: &Work,
) -> Option<Behavior> {
    let (slots, inputs) = (theory.slots(), theory.input_count());
    let pre = Expr::and([theory.assumption(inputs), pre.clone()]);
    let post = Expr::and([theory.assumption(slots.len()), post.inlined()]);
    let mut solver = Solver::hasty(&slots, work);
    let mut sampler = Sampler::new(theory, 0);
    let mut candidates: Vec<Behavior> = (0..SAMPLES).map(|_| sampler.behavior(inputs, Scale::Small)).collect();
    candidates.extend(suspects.iter().map(|behavior| behavior.prefix(inputs)));
    candidates.sort_by_key(Behavior::bulk);
    candidates.dedup();
    let is_stuck = |input: &Behavior| pre.holds(input) && allowed_outputs(&slots, input, &post, 1).is_empty();
    let mut is_proved =
        |input: &Behavior| matches!(output_for(&mut solver, &slots, input, &post), Outcome::None { .. });
    let sampled = candidates.into_iter().filter(is_stuck).take(8).find(&mut is_proved);
    let found = sampled.or_else(|| {
        let witness = Solver::hasty(&slots, work).find_input_without_output(inputs, &pre, &post).behavior()?;
        Some(witness.prefix(inputs)).filter(&mut is_proved)
    })?;
    Some(Some(shrink(&found, &slots, &mut |input| is_stuck(input))).filter(&mut is_proved).unwrap_or(found))
}

/// Two behaviors with one input that both meet `pre` and `post`, on short arrays.
pub fn two_outputs(theory: &Theory, pre: &Expr, post: &Expr, work: &Work) -> Option<(Behavior, Behavior)> {
    let (both, query) = two_outputs_query(theory, pre, post);
    Some(twins(theory, &Solver::hasty(&both, work).find_short(&[query]).behavior()?))
}

/// The two behaviors in a witness of `two_outputs_query`.
pub fn twins(theory: &Theory, found: &Behavior) -> (Behavior, Behavior) {
    let (width, inputs) = (theory.slots().len(), theory.input_count());
    (found.prefix(width), Behavior([&found.0[..inputs], &found.0[width..]].concat()))
}

/// The slots with a second copy of the outputs, and the formula that says that both are allowed and differ.
pub fn two_outputs_query(theory: &Theory, pre: &Expr, post: &Expr) -> (Vec<Var>, Expr) {
    let (slots, inputs) = (theory.slots(), theory.input_count());
    let twin =
        |var: &Var| Var { slot: var.slot + if var.slot < inputs { 0 } else { slots.len() - inputs }, ..var.clone() };
    // Only an `inout` array shares its name, and so its size, with its twin.
    let named_twin = |var: &Var| match theory.first_value(var) {
        Some(_) => twin(var),
        None => Var { name: format!("{}'", var.name).into(), ..twin(var) },
    };
    let both: Vec<Var> = slots.iter().cloned().chain(slots[inputs..].iter().map(named_twin)).collect();
    let allowed = Expr::and([theory.assumption(slots.len()), pre.clone(), post.clone()]);
    let differ = Expr::or(slots[inputs..].iter().map(|var| same_value(theory, var, &twin(var)).negated()));
    (both, Expr::and([allowed.with_vars(&twin), allowed, differ]))
}

fn same_value(theory: &Theory, x: &Var, y: &Var) -> Expr {
    use crate::language::{Quantifier, Range};
    let equal = |x: Expr, y: Expr| x.compare(Relation::Eq, y);
    match x.sort.plain() {
        Sort::Bool => Expr::Var(x.clone()).iff(Expr::Var(y.clone())),
        Sort::Int => equal(Expr::Var(x.clone()), Expr::Var(y.clone())),
        _ => {
            let name = theory.fresh_name(&[]);
            let cell = |array| Expr::cell(array, Expr::Local(name.clone()));
            let cells = Expr::quantified(
                Quantifier::Forall,
                &name,
                Range::until(Expr::int(0), Expr::Size(x.clone())),
                equal(cell(x), cell(y)),
            );
            Expr::and([equal(Expr::Size(x.clone()), Expr::Size(y.clone())), cells])
        }
    }
}
