//! A result in terms of the results on smaller inputs: `n - 1` and so on, or an array without its last cell.

use logic::{Behavior, Def, Name, Op, Relation, Term, Value, Var};

use super::costs::{self, Cost};
use super::{Effort, Example, Guess, Search};

const MOST_STEPS_BACK: usize = 3;
const RECURSION: Cost = 3 * costs::BINDER;

/// `var`, made smaller by `steps`.
pub fn smaller(var: &Var, steps: usize) -> Option<Term> {
    let less = |term: Term| term.binary(Op::Sub, Term::int(steps as i64));
    match &var.sort {
        sort if sort.is_number() => Some(less(var.term())),
        sort if sort.is_array() && steps == 1 => Some(var.term().binary(Op::Take, less(var.term().size()))),
        _ => None,
    }
}

impl Search<'_> {
    /// Calls of a new recursive `def` with this name.
    pub fn recurrences(self, examples: &[&Example], name: &Name) -> Vec<Guess> {
        let ways = self.slots.iter().flat_map(|var| (1..=MOST_STEPS_BACK).map(move |depth| (var, depth)));
        ways.filter(|_| self.slots.iter().all(|var| !var.old))
            .filter_map(|(var, depth)| self.recurrence(examples, name, var, depth))
            .collect()
    }

    fn recurrence(self, examples: &[&Example], name: &Name, var: &Var, depth: usize) -> Option<Guess> {
        let steps: Vec<Term> = (1..=depth).map(|steps| smaller(var, steps)).collect::<Option<_>>()?;
        let measure = if var.sort.is_number() { var.term() } else { var.term().size() };
        let is_base = measure.compare(Relation::Lt, Term::int(depth as i64));
        let with_earlier = |example: &&Example| {
            let earlier = |step: &Term| {
                let row = example.row.with(var.slot, step.evaluate(&example.row).ok()??);
                examples.iter().find(|other| other.row == row).map(|other| other.value.clone())
            };
            let earlier: Vec<Value> = steps.iter().map(earlier).collect::<Option<_>>()?;
            Some(Example { row: Behavior([&example.row.0[..], &earlier].concat()), ..(*example).clone() })
        };
        let (bases, others): (Vec<&Example>, Vec<&Example>) =
            examples.iter().partition(|example| is_base.holds(&example.row));
        let known: Vec<Example> = others.iter().filter_map(with_earlier).collect();
        if known.len() < 3 || bases.len() < depth {
            return None;
        }
        let results = (0..depth).map(|at| Var::new(self.slots.len() + at, format!("{name}{at}"), self.sort.widened()));
        let slots: Vec<Var> = self.slots.iter().cloned().chain(results).collect();
        let steps_found =
            Search { slots: &slots, probes: &[], ..self }.guesses(&known.iter().collect::<Vec<_>>(), Effort::QUICK);
        let step = steps_found.into_iter().find(|step| !step.term.within(slots.len() - 1))?;
        let base = Search { probes: &[], ..self }.guesses(&bases, Effort::QUICK).into_iter().next()?;
        let parameters: Vec<Var> =
            self.slots.iter().map(|var| Var { sort: var.sort.widened(), ..var.clone() }).collect();
        let unchanged: Vec<Term> = parameters.iter().map(Var::term).collect();
        let def = Def::declared(name.clone(), parameters, self.sort.widened(), None);
        let call = |step: &Term| {
            Term::call(
                &def,
                unchanged
                    .iter()
                    .enumerate()
                    .map(|(at, same)| if at == var.slot { step.with_arguments(&unchanged) } else { same.clone() }),
            )
        };
        let arguments: Vec<Term> = unchanged.iter().cloned().chain(steps.iter().map(call)).collect();
        def.define(is_base.choose(&base.term, &step.term).with_arguments(&arguments));
        Some(Guess {
            term: Term::call(&def, self.slots.iter().map(Var::term)),
            cost: RECURSION + base.cost + step.cost,
        })
    }
}
