//! One Z3 solver, for arrays up to one size or of any size.

use std::time::Instant;

use z3::ast::{self, Ast};
use z3::{Model, Params, SatResult};

use super::encode::{Cells, Encoder, Slot, read};
use super::terms::Number;
use super::{Witness, Work};
use crate::language::{Behavior, Expr, Int, Value, Var};

/// Z3's `rlimit` for a call. With no size bound the problem may be undecidable, so that try is kept short.
const BOUNDED_ALLOWANCE: u32 = 3_000_000;
const UNBOUNDED_ALLOWANCE: u32 = 60_000;
/// Some of Z3's non-linear arithmetic ignores `rlimit`. This ends such a call, and is otherwise never reached.
const LAST_RESORT_MS: u32 = 5_000;
const UNREADABLE: &str = "its model could not be read";
const MODEST_SIZE: i64 = 1_000;

pub enum Reply {
    /// Not checked yet.
    Model(Witness),
    /// The assumptions that it rests on.
    Unsat(Vec<usize>),
    Unknown(String),
}

pub struct Layer {
    encoder: Encoder,
    solver: z3::Solver,
    /// How many of the permanent assertions Z3 has.
    asserted: usize,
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
        let encoder = Encoder::new(slots, size_bound);
        let is_decidable = size_bound.is_some() || work.quantifier_free;
        let base = if is_decidable { BOUNDED_ALLOWANCE } else { UNBOUNDED_ALLOWANCE } / 100 * allowance;
        let mut params = Params::new();
        params.set_bool("ctrl_c", false);
        params.set_u32("rlimit", base.saturating_mul(10u32.saturating_pow(work.effort)));
        params.set_u32("timeout", (LAST_RESORT_MS / 100 * allowance).saturating_mul(4u32.saturating_pow(work.effort)));
        solver.set_params(&params);
        // A first scope selects the incremental solver, which starts far faster.
        solver.push();
        encoder.size_limits().iter().for_each(|limit| solver.assert(limit));
        Layer { encoder, solver, asserted: 0, work: work.clone() }
    }

    /// `permanent` only ever grows from call to call. Array cells are read at `indices` if there are any.
    pub fn check(&mut self, permanent: &[Expr], assumptions: &[Expr], indices: &[Expr]) -> Reply {
        let too_large = || Reply::Unknown("the formula is too large at this array size".into());
        for formula in &permanent[self.asserted..] {
            let Some(truth) = self.encoder.encode(formula) else { return too_large() };
            self.solver.assert(truth.ast());
            self.asserted += 1;
        }
        let encoded: Option<Vec<ast::Bool>> = assumptions.iter().map(|e| Some(self.encoder.encode(e)?.ast())).collect();
        let Some(mut encoded) = encoded else { return too_large() };
        let reply = self.solve(&encoded, indices);
        if !matches!(&reply, Reply::Unknown(reason) if reason == UNREADABLE) {
            return reply;
        }
        // Left to itself, Z3 may pick a size far past what a behavior can hold.
        let sizes = self
            .encoder
            .slots
            .iter()
            .filter_map(|slot| if let Slot::Array(size, _) = slot { Some(size) } else { None });
        encoded.extend(sizes.map(|size| size.ast.le(MODEST_SIZE)));
        Some(self.solve(&encoded, indices)).filter(|retry| matches!(retry, Reply::Model(_))).unwrap_or(reply)
    }

    /// An input, in the first `inputs` slots, that meets `pre` and has no output that meets `post`.
    pub fn check_no_output(&mut self, inputs: usize, pre: &Expr, post: &Expr) -> Reply {
        let (Some(pre), Some(post)) = (self.encoder.encode(pre), self.encoder.encode(post)) else {
            return Reply::Unknown("the formula is too large".into());
        };
        let mut outputs: Vec<ast::Dynamic> = Vec::new();
        let mut conditions = vec![post.ast()];
        let (given, chosen) = self.encoder.slots.split_at(inputs);
        for slot in chosen {
            match slot {
                Slot::Number(number) => outputs.push(number.ast.clone().into()),
                Slot::Truth(truth) => outputs.push(truth.ast().into()),
                Slot::Array(size, cells) => {
                    let Cells::Listed(cells) = &**cells else { return Reply::Unknown("it needs a size bound".into()) };
                    outputs.extend(cells.iter().map(|cell| cell.clone().into()));
                    if !given.iter().any(|slot| matches!(slot, Slot::Array(kept, _) if kept.ast.ast_eq(&size.ast))) {
                        outputs.push(size.ast.clone().into());
                        conditions.extend([size.ast.ge(0), size.ast.le(cells.len() as i64)]);
                    }
                }
            }
        }
        let outputs: Vec<&dyn Ast> = outputs.iter().map(|output| output as &dyn Ast).collect();
        let unmet = ast::forall_const(&outputs, &[], &ast::Bool::and(&conditions).not());
        self.solver.push();
        self.solver.assert(ast::Bool::and(&[pre.ast(), unmet]));
        let reply = self.solve(&[], &[]);
        self.solver.pop(1);
        reply
    }

    fn solve(&mut self, assumptions: &[ast::Bool], indices: &[Expr]) -> Reply {
        if self.work.cancel.is_set() {
            return Reply::Unknown("cancelled".into());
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
                None => Reply::Unknown(UNREADABLE.into()),
            },
            SatResult::Unsat => {
                let core = if is_scoped { self.solver.get_unsat_core() } else { Vec::new() };
                Reply::Unsat((0..switches.len()).filter(|at| core.contains(&switches[*at])).collect())
            }
            SatResult::Unknown => Reply::Unknown(match self.solver.get_reason_unknown() {
                Some(reason) if reason.contains("incomplete") => format!("Z3 has no method for it {reason}"),
                _ => "Z3 reached its work limit".into(),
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
                Reply::Unknown(_) => statistics.unknown += 1,
                Reply::Unsat(core) => {
                    statistics.unsat += 1;
                    statistics.cores += u64::from(core.len() < assumptions.len());
                }
            }
        });
        reply
    }

    fn witness(&mut self, model: &Model, indices: &[Expr]) -> Option<Witness> {
        let free = self.encoder.free.iter().map(|(name, number)| Some((name.clone(), integer(model, &number.ast)?)));
        let mut witness = Witness { behavior: Behavior::default(), locals: free.collect::<Option<_>>()? };
        let mut places = Vec::new();
        for index in indices {
            places.extend(integer(model, &self.encoder.encode_term(index)?.ast)?.small());
        }
        for slot in &self.encoder.slots {
            witness.behavior.0.push(match slot {
                Slot::Number(number) => Value::Int(integer(model, &number.ast)?),
                Slot::Truth(truth) => Value::Bool(model.eval(&truth.ast(), true)?.as_bool()?),
                Slot::Array(size, cells) => {
                    let size = integer(model, &size.ast)?.index().filter(|size| *size <= crate::limits::ARRAY_CELLS)?;
                    Value::Array((0..size as i64).map(|at| cell(model, cells, at, &places)).collect::<Option<_>>()?)
                }
            });
        }
        Some(witness)
    }
}

/// An instantiated formula constrains only the cells at `places`; each other cell copies the nearest on its left.
fn cell(model: &Model, cells: &Cells, at: i64, places: &[i64]) -> Option<Int> {
    let source = places.iter().copied().filter(|place| (0..=at).contains(place)).max().unwrap_or(at);
    integer(model, &read(cells, &Number::of(source)).ast)
}

fn integer(model: &Model, term: &ast::Int) -> Option<Int> {
    let value = model.eval(term, true)?;
    value.as_i64().map(Int::from).or_else(|| value.to_string().replace(['(', ')', ' ', '\n'], "").parse().ok())
}
