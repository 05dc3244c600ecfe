//! Inputs with too few outputs, or too many.

use logic::{Behavior, Name, Op, Quantifier, Range, Relation, Sampler, Scale, Sort, Term, Var, shrink};
use paper::feasibility::{pinned, twins, two_outputs_query};
use paper::search::{Search, numbers_within, relaxed};
use smt::{Outcome, Solver, Work};

use super::{Checker, Finding, Kind, Line};

/// Inputs that are tried one by one, before the solver reasons about all at once.
const SAMPLES: usize = 60;
/// Numbers up to this are short of the far limit of every machine integer.
const ORDINARY: i64 = 100;

impl<'a> Checker<'a> {
    /// The outputs whose sizes are not all fixed by an `inout` variable.
    pub(super) fn growing(&self) -> Vec<Var> {
        let can_grow = |var: &Var| {
            let is_kept = self
                .theory
                .first_value(var)
                .is_some_and(|first| first.keeps_size() && !first.sort.cell(0).has_collection());
            var.sort.has_collection() && !is_kept
        };
        self.theory.outputs().into_iter().filter(can_grow).collect()
    }

    fn is_stuck(&mut self, input: &Behavior) -> bool {
        self.is_stuck_under(&self.post(), input)
    }

    /// Whether `input` is proved to have no output that meets `post`, however long.
    fn is_stuck_under(&mut self, post: &Term, input: &Behavior) -> bool {
        // Solving for outputs is our own work, and slow, so it must heed a time limit as Z3's calls do.
        if self.work.cancel.is_set() {
            return false;
        }
        let query = [pinned(&self.slots, input), paper::feasibility::given(&self.slots, input, post)];
        if !logic::outputs::allowed_outputs(&self.slots, input, &query[1].inlined(), 1).is_empty() {
            return false;
        }
        let size = input.longest_array().max(self.work.bound);
        if !matches!(self.bounded.find_up_to(size, &query), Outcome::None { is_cut: false, .. }) {
            return false;
        }
        let growing = self.growing();
        if growing.iter().any(|var| !var.sort.is_number_array()) {
            return self.is_stuck_by_equation(post, input);
        }
        let is_longer = |array: &Var| array.term().size().compare(Relation::Gt, Term::int(size as i64));
        let longer = [query[0].clone(), relaxed(post), Term::or(growing.iter().map(is_longer))];
        growing.is_empty() || matches!(self.search(false).find(&longer), Outcome::None { up_to: None, .. })
    }

    /// For outputs such as sets, which cannot be searched at all sizes: whether one conjunct fails whatever the outputs
    /// are.
    fn is_stuck_by_equation(&self, post: &Term, input: &Behavior) -> bool {
        let fails = |line: &Term| match line.operands(Op::Compare(Relation::Eq)) {
            _ if line.within(self.inputs) => line.truth(input) == Some(false),
            Some([output, value]) if value.within(self.inputs) && output.var().is_some() => {
                value.evaluate(input).is_ok_and(|value| value.is_none_or(|value| !value.is_within(output.sort())))
            }
            _ => false,
        };
        post.conjuncts().iter().any(fails)
    }

    pub(super) fn input_without_output(&mut self) {
        let stuck = self.sample_stuck_input().map_or_else(|| self.find_stuck_input(), |input| Ok(Some(input)));
        let input = match stuck {
            Ok(Some(input)) => input,
            Ok(None) => return,
            Err(reason) => return self.give_up(Kind::NoOutput, reason),
        };
        let (pre, slots) = (self.pre(), self.slots.clone());
        let input = shrink(&input, &slots, &mut |input| pre.holds(input) && self.is_stuck(input));
        let finding =
            Finding::new(Kind::NoOutput, "An allowed input has no allowed output, so no program can meet this.");
        let finding = self.clashing_lines(&input).iter().fold(finding, Finding::at);
        self.result.findings.push(finding.showing("no output for", input));
    }

    /// `ensures` lines that leave `input` with no output, of which none can be left out.
    fn clashing_lines(&mut self, input: &Behavior) -> Vec<Line<'a>> {
        let mut lines: Vec<Line> = self.lines.iter().filter(|line| !line.is_requirement).copied().collect();
        for at in (0..lines.len()).rev() {
            let fewer = [&lines[..at], &lines[at + 1..]].concat();
            let post = Term::and(fewer.iter().map(|line| line.formula.clone()).chain([self.assumption(false)]));
            if self.is_stuck_under(&post, input) {
                lines = fewer;
            }
        }
        lines
    }

    fn find_stuck_input(&mut self) -> Result<Option<Behavior>, smt::GaveUp> {
        let inputs = self.theory.inputs();
        let arrays = || inputs.iter().filter(|var| var.sort.is_collection());
        let longest = self.short_bound;
        // Room for an output that joins all the inputs and adds a cell.
        let room = if self.growing().is_empty() { longest } else { longest * arrays().count().max(1) + 1 };
        // An input may seem stuck only because its outputs need more room. The search then narrows.
        let narrower = (1..=longest).rev().map(|size| (size, Some(size)));
        for (size, largest_number) in [(longest, None)].into_iter().chain(narrower) {
            let sizes = arrays().map(|array| array.term().size().compare(Relation::Le, Term::int(size as i64)));
            let numbers = largest_number.map(|most| numbers_within(&inputs, most as i64));
            let pre = Term::and([self.pre()].into_iter().chain(sizes).chain(numbers));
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
                Outcome::None { is_cut, .. } => {
                    let is_bounded = is_cut || inputs.iter().any(|var| var.sort.has_collection());
                    self.result.bounds.extend(is_bounded.then_some((Kind::NoOutput, size)));
                    self.result.largest_number = largest_number;
                    return Ok(None);
                }
                Outcome::Unknown(reason) => return Err(reason),
            }
        }
        Err(smt::GaveUp::LongerOutput(room))
    }

    fn sample_stuck_input(&mut self) -> Option<Behavior> {
        let (mut sampler, pre, inputs) = (Sampler::new(self.theory, 0), self.pre(), self.inputs);
        let samples = (0..20 * SAMPLES).map(|_| sampler.behavior(inputs, Scale::Small));
        samples.filter(|input| pre.holds(input)).take(SAMPLES).find(|input| self.is_stuck(input))
    }

    /// Searches for one input with two allowed outputs. `twins` splits the witness into the two behaviors.
    pub(super) fn two_outputs(&self) -> Outcome {
        let specification = &self.theory.specification;
        let (both, query) = two_outputs_query(self.theory, &specification.pre(), &specification.post());
        let work = Work { bound: self.short_bound, ..self.work.clone() };
        Search::new(&both, &work).find_smallest(&[query])
    }

    /// Reports free outputs, or else an input with two outputs. That is asked first: it is easier, and without it none
    /// is free.
    pub(super) fn loose_outputs(&mut self, looks_for_free: bool) {
        let outcome = self.two_outputs();
        if let Outcome::None { up_to: Some(size), .. } = outcome {
            self.result.bounds.push((Kind::FreeOutput, size));
        }
        let is_unique = matches!(outcome, Outcome::None { .. });
        let pair = self.witness(Kind::TwoOutputs, outcome);
        let known = self.result.findings.len();
        if looks_for_free && !is_unique {
            for output in self.theory.outputs() {
                if self.source.is_none() || self.result.findings.len() == known {
                    self.free_output(&output);
                }
            }
        }
        if let Some((first, second)) = pair.map(|pair| twins(self.theory, &pair))
            && self.result.findings.len() == known
        {
            let finding = Finding::new(Kind::TwoOutputs, "One input has two allowed outputs.");
            self.result.findings.push(finding.showing("allowed", first).showing("also allowed", second));
        }
    }

    /// As in `returns (found: bool, index: int)`, where a verifier's users leave `index` open unless `found`.
    fn is_beside_a_flag(&self, output: &Var) -> bool {
        self.source.is_some()
            && output.sort.is_number()
            && self.theory.outputs().iter().any(|other| other.sort.is_bool())
    }

    fn free_output(&mut self, output: &Var) {
        let allowed = Term::and([self.pre(), self.post()]);
        let change = Change::new(&self.slots, output);
        let changed = |formula: &Term| formula.with_vars(&|var| if var == output { &change.twin } else { var }.clone());
        let is_refused =
            Term::and([changed(&self.assumption(false)), changed(&self.theory.specification.post()).negated()]);
        let work = Work { bound: self.short_bound, ..self.work.clone() };
        let mut search = Search::new(&change.slots, &work);
        let (name, has_numbers) = (&output.name, output.sort.is_number() || output.sort.is_number_array());
        let (message, up_to, found) = match search.find(&[allowed.clone(), is_refused.clone()]) {
            Outcome::None { up_to, .. } => {
                let found =
                    search.find_smallest(&[allowed.clone(), changed(&allowed), change.only_here, change.differs]);
                let Some(found) = self.witness(Kind::FreeOutput, found) else { return };
                match output.sort.is_number_array() {
                    true => {
                        (format!("Nothing constrains the cells of `{name}`: they may have any values."), up_to, found)
                    }
                    false => (format!("Nothing constrains `{name}`: it may have any value."), up_to, found),
                }
            }
            // Any other output that is free for some input is no more than two outputs.
            Outcome::Unknown(reason) if !has_numbers => return self.give_up(Kind::FreeOutput, reason),
            _ if !has_numbers || self.has_unknown_value() || self.is_beside_a_flag(output) => return,
            _ => {
                // `r >= x` allows every `i32` where `x` is the least one, which tells nobody anything.
                let ranged =
                    self.theory.inputs().into_iter().filter(|var| self.source.is_some() && var.sort.has_range());
                let ordinary = Term::and([allowed.clone(), numbers_within(&Vec::from_iter(ranged), ORDINARY)]);
                let Some(found) = self.free_somewhere(&change, &ordinary, &is_refused, &changed(&allowed)) else {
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

    /// A behavior in which one scalar output, or one cell, may have any value, together with a second value for it.
    fn free_somewhere(
        &mut self,
        change: &Change,
        allowed: &Term,
        is_refused: &Term,
        still_allowed: &Term,
    ) -> Option<Behavior> {
        let (fixed, size) = (change.twin.slot, self.short_bound);
        let refusal = Term::and([change.only_here.clone(), is_refused.clone()]);
        let mut solver = Solver::new(&change.slots, &self.work);
        // A value that is free can be very large. That alone rules out most outputs, with no quantifier.
        let example = Term::and([allowed, still_allowed, &change.only_here, &change.differs].map(Term::clone));
        let outcome = match solver.find_up_to(size, &[example.clone(), change.is_far.clone()]) {
            denial @ Outcome::None { .. } if self.assumption(false) == self.assumption(true) => denial,
            _ => solver.decide_input_without_output(
                size,
                fixed,
                &Term::and([allowed.clone(), change.is_in_range.clone()]),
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
            self.give_up(Kind::FreeOutput, smt::GaveUp::WrongModel);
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
    is_in_range: Term,
    only_here: Term,
    differs: Term,
    is_far: Term,
}

impl Change {
    fn new(slots: &[Var], output: &Var) -> Change {
        let index = Var::new(slots.len(), "index'", Sort::Int);
        // With the same name, an array has the same size.
        let twin = Var { slot: slots.len() + 1, ..output.clone() };
        let at = index.term();
        let place = |var: &Var| if var.sort.is_number_array() { var.term().cell(at.clone()) } else { var.term() };
        let (mut is_in_range, mut only_here) = (Term::bool(true), Term::bool(true));
        if output.sort.is_number_array() {
            let (name, all): (Name, _) = ("i".into(), Range::until(Term::int(0), output.term().size()));
            let cell = |array: &Var| array.term().cell(Term::local(&name));
            let is_here = Term::local(&name).compare(Relation::Eq, at.clone());
            let is_kept = Term::or([is_here, cell(output).compare(Relation::Eq, cell(&twin))]);
            let same_size = output.term().size().compare(Relation::Eq, twin.term().size());
            is_in_range = all.contains(&at);
            only_here = Term::and([same_size, Term::quantified(Quantifier::Forall, &name, all, is_kept)]);
        }
        let far = |term: &Term, n: i64| Term::integer(term.sort().clamped(n.into()));
        let (differs, is_far) = match place(output).sort().is_number() {
            false => (place(output).compare(Relation::Ne, place(&twin)), Term::bool(true)),
            _ => (
                place(output).compare(Relation::Ne, place(&twin)),
                Term::and([
                    place(output).compare(Relation::Le, far(&place(output), -1001)),
                    place(&twin).compare(Relation::Ge, far(&place(&twin), 1001)),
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
