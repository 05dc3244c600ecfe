//! Inputs with too few outputs, or too many.

use super::{Checker, Finding, Kind};
use crate::analysis::search::{Search, numbers_within, relaxed};
use crate::construct::feasibility::{pinned, twins, two_outputs_query};
use crate::construct::shrink::shrink;
use crate::language::{Behavior, Expr, Name, Quantifier, Range, Relation, Sort, Var};
use crate::smt::{Outcome, Solver, Work};
use crate::vocabulary::{Sampler, Scale};

/// Inputs that are tried one by one when the solver cannot reason about all at once.
const SAMPLES: usize = 60;

impl Checker<'_> {
    /// The output arrays whose size is not fixed by an `inout` variable.
    pub(super) fn growing(&self) -> Vec<Var> {
        let can_grow = |var: &Var| var.sort.is_array() && self.theory.first_value(var).is_none();
        self.theory.outputs().into_iter().filter(can_grow).collect()
    }

    /// Whether `input` is proved to have no output, however long.
    fn is_stuck(&mut self, input: &Behavior) -> bool {
        let query = [pinned(&self.slots, input), self.post()];
        let size = input.longest_array().max(self.work.bound);
        if !matches!(self.bounded.find_up_to(size, &query), Outcome::None { .. }) {
            return false;
        }
        let growing = self.growing();
        let is_longer = |array: &Var| Expr::Size(array.clone()).compare(Relation::Gt, Expr::int(size as i64));
        let longer = [query[0].clone(), relaxed(&query[1]), Expr::or(growing.iter().map(is_longer))];
        growing.is_empty() || matches!(self.search(false).find(&longer), Outcome::None { up_to: None, .. })
    }

    pub(super) fn input_without_output(&mut self) {
        let stuck = self.find_stuck_input().or_else(|reason| self.sample_stuck_input().ok_or(reason).map(Some));
        let input = match stuck {
            Ok(Some(input)) => input,
            Ok(None) => return,
            Err(reason) => return self.give_up(Kind::NoOutput, reason),
        };
        let (pre, slots) = (self.pre(), self.slots.clone());
        let input = shrink(&input, &slots, &mut |input| pre.holds(input) && self.is_stuck(input));
        let finding =
            Finding::new(Kind::NoOutput, "An allowed input has no allowed output, so no program can meet this.");
        self.result.findings.push(finding.showing("no output for", input));
    }

    fn find_stuck_input(&mut self) -> Result<Option<Behavior>, String> {
        let inputs = self.theory.inputs();
        let arrays = || inputs.iter().filter(|var| var.sort.is_array());
        let longest = self.short_bound;
        // Room for an output that joins all the inputs and adds a cell.
        let room = if self.growing().is_empty() { longest } else { longest * arrays().count().max(1) + 1 };
        // An input may seem stuck only because its outputs need more room. The search then narrows.
        let narrower = (1..=longest).rev().map(|size| (size, Some(size)));
        for (size, largest_number) in [(longest, None)].into_iter().chain(narrower) {
            let sizes = arrays().map(|array| Expr::Size(array.clone()).compare(Relation::Le, Expr::int(size as i64)));
            let numbers = largest_number.map(|most| numbers_within(&inputs, most as i64));
            let pre = Expr::and([self.pre()].into_iter().chain(sizes).chain(numbers));
            if largest_number.is_some()
                && !matches!(self.search(true).find(std::slice::from_ref(&pre)), Outcome::Found(_))
            {
                break;
            }
            let solver = Solver::new(&self.slots, &self.work);
            match solver.decide_input_without_output(room, self.inputs, &pre, &self.post()) {
                Outcome::Found(witness) if self.is_stuck(&witness.behavior.prefix(self.inputs)) => {
                    return Ok(Some(witness.behavior.prefix(self.inputs)));
                }
                Outcome::Found(_) => {}
                Outcome::None { .. } => {
                    self.result.bounds.extend(arrays().next().map(|_| (Kind::NoOutput, size)));
                    self.result.largest_number = largest_number;
                    return Ok(None);
                }
                Outcome::Unknown(reason) => return Err(reason),
            }
        }
        Err(format!("some input has no output with arrays up to size {room}, but may have a longer one; raise --bound"))
    }

    fn sample_stuck_input(&mut self) -> Option<Behavior> {
        let (mut sampler, pre, inputs) = (Sampler::new(self.theory, 0), self.pre(), self.inputs);
        let samples = (0..20 * SAMPLES).map(|_| sampler.behavior(inputs, Scale::Small));
        samples.filter(|input| pre.holds(input)).take(SAMPLES).find(|input| self.is_stuck(input))
    }

    /// Only where an input has two outputs can one be free, and the first is the easier question.
    pub(super) fn loose_outputs(&mut self, looks_for_free: bool) {
        let specification = &self.theory.specification;
        let (both, query) = two_outputs_query(self.theory, &specification.pre(), &specification.post());
        let work = Work { bound: self.short_bound, ..self.work.clone() };
        let outcome = Search::new(&both, &work).find_smallest(&[query]);
        if let Outcome::None { up_to: Some(size), .. } = outcome {
            self.result.bounds.push((Kind::FreeOutput, size));
        }
        let is_unique = matches!(outcome, Outcome::None { .. });
        let pair = self.witness(Kind::TwoOutputs, outcome);
        let known = self.result.findings.len();
        if looks_for_free && !is_unique {
            self.theory.outputs().iter().for_each(|output| self.free_output(output));
        }
        if let Some((first, second)) = pair.map(|pair| twins(self.theory, &pair))
            && self.result.findings.len() == known
        {
            let finding = Finding::new(Kind::TwoOutputs, "One input has two allowed outputs.");
            self.result.findings.push(finding.showing("allowed", first).showing("also allowed", second));
        }
    }

    fn free_output(&mut self, output: &Var) {
        let allowed = Expr::and([self.pre(), self.post()]);
        let change = Change::new(&self.slots, output);
        let changed = |formula: &Expr| formula.with_vars(&|var| if var == output { &change.twin } else { var }.clone());
        let is_refused =
            Expr::and([changed(&self.assumption(false)), changed(&self.theory.specification.post()).negated()]);
        let work = Work { bound: self.short_bound, ..self.work.clone() };
        let mut search = Search::new(&change.slots, &work);
        let name = &output.name;
        let (message, up_to, found) = match search.find(&[allowed.clone(), is_refused.clone()]) {
            Outcome::None { up_to, .. } => {
                let found =
                    search.find_smallest(&[allowed.clone(), changed(&allowed), change.only_here, change.differs]);
                let Some(found) = self.witness(Kind::FreeOutput, found) else { return };
                (format!("Nothing constrains `{name}`: it may have any value."), up_to, found)
            }
            // A Boolean that is free for some input is no more than two outputs.
            Outcome::Unknown(reason) if output.sort == Sort::Bool => return self.give_up(Kind::FreeOutput, reason),
            _ if output.sort == Sort::Bool => return,
            _ => {
                let Some(found) = self.free_somewhere(&change, &allowed, &is_refused, &changed(&allowed)) else {
                    return;
                };
                let place = if output.sort.is_array() {
                    format!("{name}[{}]", found.0[change.index.slot])
                } else {
                    name.to_string()
                };
                (format!("For some inputs, `{place}` may have any value."), None, found)
            }
        };
        let (first, mut second) = (found.prefix(self.slots.len()), found.prefix(self.slots.len()));
        second.0[output.slot] = found.0[change.twin.slot].clone();
        let finding = Finding { up_to, ..Finding::new(Kind::FreeOutput, message) };
        self.result.findings.push(finding.showing("allowed", first).showing("also allowed", second));
    }

    /// A behavior in which no change to one place is refused, with such a change.
    fn free_somewhere(
        &mut self,
        change: &Change,
        allowed: &Expr,
        is_refused: &Expr,
        still_allowed: &Expr,
    ) -> Option<Behavior> {
        let (fixed, size) = (change.twin.slot, self.short_bound);
        let refusal = Expr::and([change.only_here.clone(), is_refused.clone()]);
        let mut solver = Solver::new(&change.slots, &self.work);
        // A value that is free can be very large. That alone rules out most outputs, with no quantifier.
        let example = Expr::and([allowed, still_allowed, &change.only_here, &change.differs].map(Expr::clone));
        let outcome = match solver.find_up_to(size, &[example.clone(), change.is_far.clone()]) {
            denial @ Outcome::None { .. } if self.assumption(false) == self.assumption(true) => denial,
            _ => solver.decide_input_without_output(
                size,
                fixed,
                &Expr::and([allowed.clone(), change.is_in_range.clone()]),
                &refusal,
            ),
        };
        let found = self.witness(Kind::FreeOutput, outcome)?.prefix(fixed);
        let mut is_free = |start: &Behavior| {
            allowed.holds(start)
                && change.is_in_range.holds(start)
                && matches!(
                    solver.find_up_to(size, &[pinned(&change.slots, start), refusal.clone()]),
                    Outcome::None { .. }
                )
        };
        if !is_free(&found) {
            self.give_up(Kind::FreeOutput, "Z3's model did not pass a second query".into());
            return None;
        }
        let start = pinned(&change.slots, &shrink(&found, &change.slots, &mut is_free));
        let outcome = Search::new(&change.slots, &self.work).find_smallest(&[start, example]);
        self.witness(Kind::FreeOutput, outcome)
    }
}

/// A second value for one output, which differs in one place: the scalar itself, or one cell.
struct Change {
    /// The theory's, then `index` and `twin`.
    slots: Vec<Var>,
    index: Var,
    twin: Var,
    is_in_range: Expr,
    only_here: Expr,
    differs: Expr,
    is_far: Expr,
}

impl Change {
    fn new(slots: &[Var], output: &Var) -> Change {
        let index = Var { slot: slots.len(), name: "index'".into(), sort: Sort::Int, old: false };
        // With the same name, an array has the same size.
        let twin = Var { slot: slots.len() + 1, ..output.clone() };
        let at = Expr::Var(index.clone());
        let place = |var: &Var| if var.sort.is_array() { Expr::cell(var, at.clone()) } else { Expr::Var(var.clone()) };
        let (mut is_in_range, mut only_here) = (Expr::TRUE, Expr::TRUE);
        if output.sort.is_array() {
            let (name, all): (Name, _) = ("i".into(), Range::until(Expr::int(0), Expr::Size(output.clone())));
            let cell = |array: &Var| Expr::cell(array, Expr::Local(name.clone()));
            let is_here = Expr::Local(name.clone()).compare(Relation::Eq, at.clone());
            let is_kept = Expr::or([is_here, cell(output).compare(Relation::Eq, cell(&twin))]);
            let same_size = Expr::Size(output.clone()).compare(Relation::Eq, Expr::Size(twin.clone()));
            is_in_range = all.contains(&at);
            only_here = Expr::and([same_size, Expr::quantified(Quantifier::Forall, &name, all, is_kept)]);
        }
        let (differs, is_far) = match output.sort {
            Sort::Bool => (place(output).iff(place(&twin)).negated(), Expr::TRUE),
            _ => (
                place(output).compare(Relation::Ne, place(&twin)),
                Expr::and([
                    place(output).compare(Relation::Lt, Expr::int(-1000)),
                    place(&twin).compare(Relation::Gt, Expr::int(1000)),
                ]),
            ),
        };
        Change {
            slots: [slots, &[index.clone(), twin.clone()]].concat(),
            index,
            twin,
            is_in_range,
            only_here,
            differs,
            is_far,
        }
    }
}
