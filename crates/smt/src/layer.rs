//! One Z3 solver, for arrays up to one size or of any size.

use std::time::{Duration, Instant};

use logic::{Behavior, Term, Var};
use z3::ast::{self, Ast};
use z3::{Model, Params, SatResult};

use crate::encode::{Encoded, Encoder};
use crate::scalars::Truth;
use crate::unknowns::{Unknown, integer_in, unknowns, value_in};
use crate::{GaveUp, Witness, Work};

/// Z3's `rlimit` for a call. With no size bound the problem may be undecidable, so that try is kept short.
const BOUNDED_ALLOWANCE: u32 = 3_000_000;
const UNBOUNDED_ALLOWANCE: u32 = 60_000;
/// Some of Z3's non-linear arithmetic ignores `rlimit`. This ends such a call, and is otherwise never reached.
const LAST_RESORT_MS: u32 = 5_000;

const MODEST_SIZE: i64 = 1_000;

pub enum Reply {
    /// Z3's model, which our evaluator has yet to check.
    Model(Witness),
    /// The unsat core, as indices of assumptions, and whether behaviors were *cut*: left out because a recursion or a
    /// range in them goes on past where it was unrolled to.
    Unsat {
        core: Vec<usize>,
        is_cut: bool,
    },
    Unknown(GaveUp),
}

pub struct Layer {
    /// `None` if the variables are too large at this size, or need one.
    unknowns: Option<Vec<Unknown>>,
    encoder: Encoder,
    solver: z3::Solver,
    /// How many of the permanent assertions Z3 has.
    asserted: usize,
    /// Whether one of those assertions cuts behaviors.
    is_cut: bool,
    time_limit: Duration,
    work: Work,
}

impl Layer {
    /// `allowance` scales what a call may spend, in percent.
    pub fn new(slots: &[Var], size_bound: Option<usize>, allowance: u32, work: &Work) -> Layer {
        Layer::over(z3::Solver::new(), slots, size_bound, allowance, work)
    }

    /// For one call of `check_no_output`. Z3's `qsat` decides linear arithmetic under any quantifiers.
    pub fn alternating(slots: &[Var], size_bound: usize, allowance: u32, work: &Work) -> Layer {
        let solver = z3::Tactic::new("simplify").and_then(&z3::Tactic::new("qsat")).solver();
        Layer::over(solver, slots, Some(size_bound), allowance, work)
    }

    fn over(solver: z3::Solver, slots: &[Var], size_bound: Option<usize>, allowance: u32, work: &Work) -> Layer {
        let unknowns = unknowns(slots, size_bound);
        let encoder =
            Encoder::new(unknowns.iter().flatten().map(|unknown| unknown.value.clone()).collect(), size_bound);
        let is_decidable = size_bound.is_some() || work.quantifier_free;
        let base = if is_decidable { BOUNDED_ALLOWANCE } else { UNBOUNDED_ALLOWANCE } / 100 * allowance;
        let mut params = Params::new();
        params.set_bool("ctrl_c", false);
        params.set_u32("rlimit", base.saturating_mul(10u32.saturating_pow(work.effort)));
        let milliseconds = (LAST_RESORT_MS / 100 * allowance).saturating_mul(4u32.saturating_pow(work.effort));
        params.set_u32("timeout", milliseconds);
        let time_limit = Duration::from_millis(milliseconds.into());
        solver.set_params(&params);
        // A first scope selects the incremental solver, which starts far faster.
        solver.push();
        unknowns
            .iter()
            .flatten()
            .flat_map(|unknown| &unknown.conditions)
            .for_each(|condition| solver.assert(condition));
        Layer { unknowns, encoder, solver, asserted: 0, is_cut: false, time_limit, work: work.clone() }
    }

    /// `permanent` only ever grows from call to call. Array cells are read at `indices` if there are any.
    pub fn check(&mut self, permanent: &[Term], assumptions: &[Term], indices: &[Term]) -> Reply {
        let mut is_cut = false;
        for formula in &permanent[self.asserted..] {
            let Some(truth) = self.encode(formula, &mut is_cut) else { return Reply::Unknown(GaveUp::TooLarge) };
            self.solver.assert(truth);
            (self.asserted, self.is_cut) = (self.asserted + 1, self.is_cut || is_cut);
        }
        let encoded: Option<Vec<ast::Bool>> =
            assumptions.iter().map(|formula| self.encode(formula, &mut is_cut)).collect();
        let Some(mut encoded) = encoded.filter(|_| self.unknowns.is_some()) else {
            return Reply::Unknown(GaveUp::TooLarge);
        };
        let reply = self.solve(&encoded, indices, is_cut);
        if !matches!(&reply, Reply::Unknown(GaveUp::Unreadable)) {
            return reply;
        }
        // Left to itself, Z3 may pick a size far past what a behavior can hold.
        let sizes = self.unknowns.iter().flatten().filter_map(|unknown| unknown.value.size());
        encoded.extend(sizes.map(|size| size.ast.le(MODEST_SIZE)));
        Some(self.solve(&encoded, indices, is_cut)).filter(|retry| matches!(retry, Reply::Model(_))).unwrap_or(reply)
    }

    fn encode(&mut self, formula: &Term, is_cut: &mut bool) -> Option<ast::Bool> {
        let Encoded { truth, is_uncut } = self.encoder.encode(formula)?;
        *is_cut |= !is_uncut.is(true);
        Some(Truth::all([is_uncut, truth]).ast())
    }

    /// An input, in the first `inputs` slots, that meets `pre` and has no output that meets `post`.
    pub fn check_no_output(&mut self, inputs: usize, pre: &Term, post: &Term) -> Reply {
        let mut is_cut = false;
        let (Some(pre), Some(post), Some(unknowns)) =
            (self.encode(pre, &mut is_cut), self.encoder.encode(post), &self.unknowns)
        else {
            return Reply::Unknown(GaveUp::TooLarge);
        };
        // An output that the unrolling does not reach may meet `post`, so it must count as a possible output.
        is_cut |= !post.is_uncut.is(true);
        let may_be_right = Truth::any([post.is_uncut.negated(), post.truth]).ast();
        let conditions = unknowns[inputs..].iter().flat_map(|output| &output.conditions).cloned();
        let outputs: Vec<&dyn Ast> =
            unknowns[inputs..].iter().flat_map(|output| &output.constants).map(|output| output as &dyn Ast).collect();
        let unmet = ast::forall_const(
            &outputs,
            &[],
            &ast::Bool::and(&[may_be_right].into_iter().chain(conditions).collect::<Vec<_>>()).not(),
        );
        self.solver.push();
        self.solver.assert(ast::Bool::and(&[pre, unmet]));
        let reply = self.solve(&[], &[], is_cut);
        self.solver.pop(1);
        reply
    }

    fn solve(&mut self, assumptions: &[ast::Bool], indices: &[Term], is_cut: bool) -> Reply {
        if self.work.cancel.is_set() {
            return Reply::Unknown(GaveUp::Cancelled);
        }
        let start = Instant::now();
        let switches: Vec<ast::Bool> = (0..assumptions.len()).map(|at| ast::Bool::new_const(at as u32)).collect();
        let is_scoped = !assumptions.is_empty();
        if is_scoped {
            self.solver.push();
        }
        switches
            .iter()
            .zip(assumptions)
            .for_each(|(switch, assumption)| self.solver.assert(switch.implies(assumption)));
        let reply = match self.solver.check_assumptions(&switches) {
            SatResult::Sat => match self.solver.get_model().and_then(|model| self.witness(&model, indices)) {
                Some(witness) => Reply::Model(witness),
                None => Reply::Unknown(GaveUp::Unreadable),
            },
            SatResult::Unsat => {
                let core = if is_scoped { self.solver.get_unsat_core() } else { Vec::new() };
                let core = (0..switches.len()).filter(|at| core.contains(&switches[*at])).collect();
                Reply::Unsat { core, is_cut: is_cut || self.is_cut }
            }
            SatResult::Unknown => Reply::Unknown(match self.solver.get_reason_unknown() {
                // Z3 gives the same reason for both limits, and a method that it cuts short calls itself incomplete.
                _ if start.elapsed() >= self.time_limit => GaveUp::TimeLimit,
                Some(reason) if reason.contains("incomplete") => GaveUp::Incomplete(reason),
                _ => GaveUp::WorkLimit,
            }),
        };
        if is_scoped {
            self.solver.pop(1);
        }
        self.work.count(|statistics| {
            statistics.calls += 1;
            statistics.time += start.elapsed();
            match &reply {
                Reply::Model(_) => statistics.sat += 1,
                Reply::Unknown(reason) => {
                    statistics.unknown += 1;
                    statistics.timed_out += u64::from(*reason == GaveUp::TimeLimit);
                }
                Reply::Unsat { core, .. } => {
                    statistics.unsat += 1;
                    statistics.cores += u64::from(core.len() < assumptions.len());
                }
            }
        });
        reply
    }

    fn witness(&mut self, model: &Model, indices: &[Term]) -> Option<Witness> {
        let free = self.encoder.free.iter().map(|(name, number)| Some((name.clone(), integer_in(model, &number.ast)?)));
        let mut witness = Witness { behavior: Behavior::default(), locals: free.collect::<Option<_>>()? };
        let mut places = Vec::new();
        for index in indices {
            places.extend(integer_in(model, &self.encoder.encode_number(index)?.ast)?.small());
        }
        for unknown in self.unknowns.as_ref()? {
            witness.behavior.0.push(value_in(model, &unknown.value, &places)?);
        }
        Some(witness)
    }
}

#[cfg(test)]
mod tests {
    use syntax::testing::{formula_of, theory_of};

    use super::*;

    /// Z3 cannot decide this, so whichever limit is the lower ends the call.
    fn cubes_under(rlimit: u32, milliseconds: u32) -> (Reply, Option<String>) {
        let (theory, work) = (theory_of("theory t { int x, y, z; }"), Work::default());
        let mut layer = Layer::new(&theory.slots(), Some(0), 100, &work);
        let mut params = Params::new();
        params.set_u32("rlimit", rlimit);
        params.set_u32("timeout", milliseconds);
        layer.solver.set_params(&params);
        layer.time_limit = Duration::from_millis(milliseconds.into());
        let cubes = formula_of(&theory, "x > 0 and y > 0 and x * x * x + y * y * y == z * z * z");
        (layer.check(&[], &[cubes], &[]), work.statistics.get().time_limit_notice())
    }

    #[test]
    fn only_a_call_that_the_clock_ends_gives_the_notice() {
        let (reply, notice) = cubes_under(u32::MAX, 20);
        assert!(matches!(reply, Reply::Unknown(GaveUp::TimeLimit)));
        assert!(notice.unwrap().starts_with("A time limit ended 1 of Z3's calls"));
        assert!(matches!(cubes_under(2_000, 3_600_000), (Reply::Unknown(GaveUp::WorkLimit), None)));
    }
}
