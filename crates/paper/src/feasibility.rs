//! Does every allowed input have an output, and can one have two?

use logic::outputs::allowed_outputs;
use logic::{Behavior, Form, Sampler, Scale, Term, Theory, Var, shrink};
use session::Part;
use smt::{Outcome, Solver, Work};

use crate::Problem;

const SAMPLES: usize = 120;

/// "The first slots have the values of `behavior`."
pub fn pinned(slots: &[Var], behavior: &Behavior) -> Term {
    Term::and(slots[..behavior.0.len()].iter().map(|var| Part::Whole(var.clone()).pinned(behavior)))
}

/// Asks Z3 for an output for `input` that meets `post`. The size bound leaves room for an output longer than the input.
pub fn output_for(solver: &mut Solver, slots: &[Var], input: &Behavior, post: &Term) -> Outcome {
    let cells: usize = input.0.iter().map(|value| value.cells().len()).sum();
    let is_kept = |var: &Var| slots.iter().any(|first| first.old && first.name == var.name && first.keeps_size());
    let can_grow = slots[input.0.len()..].iter().any(|var| var.sort.has_collection() && !is_kept(var));
    let size = if can_grow { (2 * cells + 4).min(cells + 12) } else { 0 }.max(input.longest_array());
    match solver.find_up_to(size.next_multiple_of(4), &[pinned(slots, input), given(slots, input, post)]) {
        // The output may need more recursion than was unrolled.
        Outcome::None { is_cut: true, .. } => Outcome::Unknown(smt::GaveUp::TooLarge),
        outcome => outcome,
    }
}

/// `formula` with the values of `input` written in, so that recursion on them is worked out and not unrolled.
pub fn given(slots: &[Var], input: &Behavior, formula: &Term) -> Term {
    let is_plain = |var: &Var| var.sort.is_scalar() || var.sort.is_number_array();
    let recurses = formula.any_within_calls(&|part| {
        part.var().is_none()
            && (part.sort().has_collection() || matches!(part.form(), Form::Call(def, _) if def.is_recursive()))
    });
    if !recurses && slots.iter().all(is_plain) {
        return formula.clone();
    }
    formula.with_arguments(
        &slots.iter().zip(&input.0).map(|(var, value)| Term::literal(value.clone(), &var.sort)).collect::<Vec<_>>(),
    )
}

/// Whether `post` leads to the output of `behavior` and to no other. Where the quick search does not reach that output,
/// the solver must rule the others out.
pub fn is_only_output(problem: &Problem, behavior: &Behavior, post: &Term) -> bool {
    let (slots, input) = (&problem.slots, behavior.prefix(problem.inputs));
    let post = Term::and([problem.theory.assumption(slots.len()), post.inlined()]);
    let found = allowed_outputs(slots, &input, &post, 2);
    if !found.is_empty() {
        return found == std::slice::from_ref(behavior);
    }
    let other = Term::and([post, pinned(slots, behavior).negated()]);
    matches!(output_for(&mut Solver::hasty(slots, &problem.work), slots, &input, &other), Outcome::None { .. })
}

/// A small input that meets `pre` and has no output that meets `post`: the paper's second feasibility condition.
///
/// `suspects` are tried first, then samples. Where every output is a scalar, Z3 then tries all short inputs.
pub fn input_without_output(
    theory: &Theory,
    pre: &Term,
    post: &Term,
    suspects: &[Behavior],
    work: &Work,
) -> Option<Behavior> {
    let (slots, inputs) = (theory.slots(), theory.input_count());
    let pre = Term::and([theory.assumption(inputs), pre.clone()]);
    let post = Term::and([theory.assumption(slots.len()), post.inlined()]);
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
pub fn two_outputs(theory: &Theory, pre: &Term, post: &Term, work: &Work) -> Option<(Behavior, Behavior)> {
    let (both, query) = two_outputs_query(theory, pre, post);
    Some(twins(theory, &Solver::hasty(&both, work).find_short(&[query]).behavior()?))
}

/// The two behaviors in a witness of `two_outputs_query`.
pub fn twins(theory: &Theory, found: &Behavior) -> (Behavior, Behavior) {
    let (width, inputs) = (theory.slots().len(), theory.input_count());
    (found.prefix(width), Behavior([&found.0[..inputs], &found.0[width..]].concat()))
}

/// The slots with a second copy of the outputs, and the formula that says that both are allowed and differ.
pub fn two_outputs_query(theory: &Theory, pre: &Term, post: &Term) -> (Vec<Var>, Term) {
    let (slots, inputs) = (theory.slots(), theory.input_count());
    let twin =
        |var: &Var| Var { slot: var.slot + if var.slot < inputs { 0 } else { slots.len() - inputs }, ..var.clone() };
    // Only an `inout` array shares its name, and so its size, with its twin.
    let named_twin = |var: &Var| match theory.first_value(var) {
        Some(first) if first.keeps_size() => twin(var),
        _ => Var { name: format!("{}'", var.name).into(), ..twin(var) },
    };
    let both: Vec<Var> = slots.iter().cloned().chain(slots[inputs..].iter().map(named_twin)).collect();
    let allowed = Term::and([theory.assumption(slots.len()), pre.clone(), post.clone()]);
    let differ = Term::or(slots[inputs..].iter().map(|var| var.term().equals(twin(var).term()).negated()));
    (both, Term::and([allowed.with_vars(&twin), allowed, differ]))
}
