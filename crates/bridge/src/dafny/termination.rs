//! Finding a `decreases` clause for recursive functions.

use logic::{Facts, Form, Op, Relation, Term, Var};

use crate::shared::idioms::visit_with_facts;
use crate::shared::module::Definition;
use crate::shared::statement::in_range;

/// A call within the cycle, and what is known where it is made.
struct Call {
    caller: usize,
    arguments: Vec<Term>,
    facts: Facts,
}

/// For each function of a cycle, the parts of its `decreases` clause. With none, Dafny makes its own guess.
pub fn measures(cycle: &[&Definition]) -> Vec<Vec<Term>> {
    let calls = calls_within(cycle);
    let parameters = |at: usize| cycle[at].parameters.iter().map(Var::term).collect::<Vec<_>>();
    // A measure is carried from one function to another by the places of the parameters.
    let suits_all = |measure: &Term| {
        let has = |definition: &Definition, var: &Var| {
            definition.parameters.get(var.slot).is_some_and(|parameter| parameter.sort.plain() == var.sort.plain())
        };
        cycle.iter().all(|definition| measure.vars().iter().all(|var| has(definition, var)))
    };
    let falls = |measure: &Term, call: &Call| {
        is_less(
            &measure.with_arguments(&call.arguments),
            &measure.with_arguments(&parameters(call.caller)),
            &call.facts,
        )
    };
    let candidates = if calls.is_empty() { Vec::new() } else { candidates(cycle[0]) };
    let found = candidates.into_iter().filter(suits_all).find(|measure| calls.iter().all(|call| falls(measure, call)));
    // A function requires its `_defined` predicate on the very same arguments.
    let rank = |at: usize| (cycle.len() > 1).then(|| Term::int((!cycle[at].sort().is_bool()).into()));
    let clause = |at: usize| {
        found.iter().flat_map(move |measure| [measure.with_arguments(&parameters(at))].into_iter().chain(rank(at)))
    };
    (0..cycle.len()).map(|at| clause(at).collect()).collect()
}

fn calls_within(cycle: &[&Definition]) -> Vec<Call> {
    let recurs = |e: &Term| {
        let is_called = |callee: &&Definition| matches!(e.form(), Form::Call(def, _) if *def == callee.def);
        cycle
            .iter()
            .any(|callee| is_called(callee) || callee.is_applied_by(e) && e.children().len() == callee.parameters.len())
    };
    let mut calls = Vec::new();
    for (caller, definition) in cycle.iter().enumerate() {
        let ranges = Term::and(definition.parameters.iter().map(|var| in_range(&var.term(), &var.sort)));
        visit_with_facts(&definition.body, &Facts::of(&ranges), &recurs, &mut |call, facts| {
            let arguments: Vec<Term> = call.children().into_iter().cloned().collect();
            let fits = arguments.iter().map(|given| given.sort().plain());
            // An operator on other sorts is another function.
            if call.op().is_none() || fits.eq(definition.parameters.iter().map(|var| var.sort.plain())) {
                calls.push(Call { caller, arguments, facts: facts.clone() });
            }
        });
    }
    calls
}

/// Simplest first: a number or a size, a sum or a difference of two, the distance to a constant, an absolute value.
fn candidates(definition: &Definition) -> Vec<Term> {
    let amount = |var: &Var| match &var.sort {
        sort if sort.is_collection() => Some(var.term().size()),
        sort => sort.is_number().then(|| var.term()),
    };
    let amounts: Vec<Term> = definition.parameters.iter().filter_map(amount).collect();
    let mut limits = amounts.clone();
    definition.body.visit(&mut |e| limits.extend(matches!(e.form(), Form::Int(_)).then(|| e.clone())));
    let pairs = |op: Op| limits.iter().flat_map(|x| amounts.iter().map(move |y| x.binary(op, y))).collect::<Vec<_>>();
    let absolute = amounts.iter().filter(|amount| amount.var().is_some()).map(|amount| amount.unary(Op::Abs));
    amounts.iter().cloned().chain(pairs(Op::Sub)).chain(pairs(Op::Add)).chain(absolute).take(MOST_CANDIDATES).collect()
}

/// Keeps the search short for a function with very many parameters.
const MOST_CANDIDATES: usize = 200;

/// Whether `after` is below `before`, which is not negative.
fn is_less(after: &Term, before: &Term, facts: &Facts) -> bool {
    let zero = Term::int(0);
    match (after.operands(Op::Abs), before.operands(Op::Abs)) {
        (Some([after]), Some([before])) => {
            let is_within = |limit: Term| {
                let facts = facts.with(&limit.compare(Relation::Ge, &zero), true);
                is_less(after, &limit, &facts) && is_less(&after.minus_sign(), &limit, &facts)
            };
            let is_remainder = after.operands(Op::Mod).is_some_and(|operands| operands[1] == *before);
            is_remainder || is_within(before.clone()) && is_within(before.minus_sign())
        }
        _ => [after.compare(Relation::Lt, before), zero.compare(Relation::Le, before)]
            .iter()
            .all(|claim| facts.proves_where_defined(claim)),
    }
}
