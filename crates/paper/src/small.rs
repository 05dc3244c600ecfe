//! Trying behaviors with our own evaluator, smallest first, before Z3 is asked.

use logic::outputs::allowed_outputs;
use logic::{Behavior, Sampler, Scale, Sort, Term, Value, Var};

/// Behaviors that are listed in order of size, and those that are drawn.
const LISTED: usize = 600;
const DRAWN: usize = 240;
/// Inputs whose outputs are worked out, since a drawn output is seldom an allowed one.
const SOLVED: usize = 48;
/// A behavior that takes more is left to Z3.
const STEPS: u64 = 20_000;

/// A behavior that meets `formula`. The first `inputs` slots are tried, and the rest also solved for.
pub fn find_small(slots: &[Var], inputs: usize, formula: &Term) -> Option<Behavior> {
    let meets = |formula: &Term, behavior: &Behavior| {
        formula.evaluate_with(&behavior.0, &[], STEPS) == Ok(Some(Value::Bool(true)))
    };
    let candidates = |slots: &[Var]| {
        let (mut sampler, width) = (Sampler::near(slots, [formula], 0), slots.len());
        let drawn = (0..DRAWN)
            .map(move |at| sampler.behavior(width, if 4 * at < 3 * DRAWN { Scale::Small } else { Scale::Large }));
        listed(slots).into_iter().chain(drawn)
    };
    candidates(slots).find(|behavior| meets(formula, behavior)).or_else(|| {
        let (post, given) = (formula.inlined(), formula.conjuncts().iter().filter(|part| part.within(inputs)));
        let pre = Term::and(given.cloned());
        let allowed: Vec<Behavior> =
            candidates(&slots[..inputs]).filter(|input| inputs < slots.len() && meets(&pre, input)).collect();
        let spread = allowed.iter().step_by(allowed.len().div_ceil(SOLVED).max(1));
        spread.flat_map(|input| allowed_outputs(slots, input, &post, 1)).next()
    })
}

/// The combinations of each variable's simplest values, by the sum of their ranks.
fn listed(slots: &[Var]) -> Vec<Behavior> {
    let mut ranked = vec![(0, Behavior::default())];
    for var in slots {
        let first = slots.iter().position(|first| first.name == var.name && first.keeps_size());
        let values = simplest(&var.sort, 40);
        let mut longer = Vec::new();
        for (rank, start) in &ranked {
            let size = first.and_then(|first| start.0.get(first)).map(|first| first.cells().len());
            let fitting = values.iter().filter(|value| size.is_none_or(|size| value.cells().len() == size));
            longer.extend(fitting.enumerate().take(12).map(|(value_rank, value)| {
                (rank + value_rank, Behavior([&start.0[..], std::slice::from_ref(value)].concat()))
            }));
        }
        longer.sort_by_key(|(rank, _)| *rank);
        longer.truncate(LISTED);
        ranked = longer;
    }
    ranked.into_iter().map(|(_, behavior)| behavior).collect()
}

/// Up to `most` values of `sort`, simplest first.
fn simplest(sort: &Sort, most: usize) -> Vec<Value> {
    let mut values: Vec<Value> = match sort {
        Sort::Bool => vec![Value::Bool(false), Value::Bool(true)],
        Sort::Char => "ab A0".chars().map(|c| Value::int(c as i64)).collect(),
        _ if sort.is_number() => {
            (0..most as i64).map(|at| Value::int(if at % 2 == 1 { (at + 1) / 2 } else { -at / 2 })).collect()
        }
        _ => {
            let sizes = match sort {
                Sort::Tuple(parts) => parts.len()..=parts.len(),
                Sort::Option(_) => 0..=1,
                _ => 0..=2,
            };
            let of_size = |size: usize| {
                (0..size).fold(vec![Vec::new()], |starts: Vec<Vec<Value>>, at| {
                    let cells = simplest(sort.cell(at), 3);
                    starts
                        .iter()
                        .flat_map(|start| cells.iter().map(|cell| [&start[..], std::slice::from_ref(cell)].concat()))
                        .take(most)
                        .collect()
                })
            };
            sizes.flat_map(of_size).map(Value::list).collect()
        }
    };
    values.retain(|value| value.flaw(sort).is_none());
    values.truncate(most);
    values
}
