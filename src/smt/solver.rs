//! "Is there a behavior like this?", tried on short arrays first and then on all.

use super::layer::{Layer, Reply};
use super::{Instantiation, Work, outside_fragment};
use crate::language::{Arith, Behavior, Expr, Int, Linear, Name, Var};
use crate::limits::SIZE_BOUND;

pub const DEFAULT_BOUND: usize = 6;
/// The size of the first try, which is quick and gives witnesses that are easy to read.
const SHORT: usize = 3;
/// Past this, a size that a formula names is too long to unroll on a guess.
const LONGEST_GUESS: usize = 24;

#[derive(Clone, Debug)]
pub struct Witness {
    pub behavior: Behavior,
    /// Values of the free locals, such as hidden variables.
    pub locals: Vec<(Name, Int)>,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    /// Checked with our own evaluator.
    Found(Witness),
    /// There is none: at all, or with arrays `up_to` this size. `core` lists the assumptions that this rests on.
    None { up_to: Option<usize>, core: Vec<usize> },
    /// Nothing is known. The reason is a phrase for the user.
    Unknown(String),
}

impl Outcome {
    pub fn behavior(self) -> Option<Behavior> {
        if let Outcome::Found(witness) = self { Some(witness.behavior) } else { None }
    }
}

pub struct Solver {
    slots: Vec<Var>,
    asserted: Vec<Expr>,
    /// Made on first use, by size bound.
    layers: Vec<(Option<usize>, Layer)>,
    /// Z3 gave up without a size bound once; more tries would only keep the user waiting.
    needs_bound: bool,
    /// The longest array that a query needed, if that is past the size bound.
    longest_needed: usize,
    allowance: u32,
    work: Work,
}

impl Solver {
    pub fn new(slots: &[Var], work: &Work) -> Solver {
        let (asserted, layers) = Default::default();
        Solver {
            slots: slots.to_vec(),
            asserted,
            layers,
            needs_bound: false,
            longest_needed: 0,
            allowance: 100,
            work: work.clone(),
        }
    }

    /// A solver that gives up sooner, for queries whose answer is a help and not a need.
    pub fn hasty(slots: &[Var], work: &Work) -> Solver {
        Solver { allowance: 4, ..Solver::new(slots, work) }
    }

    /// Holds for every later query.
    pub fn assert(&mut self, formula: Expr) {
        self.needs_bound |= needs_size_bound(&formula);
        self.asserted.push(formula);
    }

    /// A behavior that meets the assertions and `assumptions`.
    pub fn find(&mut self, assumptions: &[Expr]) -> Outcome {
        let short = self.find_short(assumptions);
        if !matches!(short, Outcome::None { up_to: Some(_), .. }) {
            return short;
        }
        match self.find_unbounded(assumptions) {
            Outcome::Found(long) if long.behavior.longest_array() > self.work.bound => {
                let (bounded, size) = (self.find_up_to(self.work.bound, assumptions), long.behavior.longest_array());
                if matches!(bounded, Outcome::Found(_)) {
                    return bounded;
                }
                self.longest_needed = self.longest_needed.max(if size <= SIZE_BOUND { size } else { 0 });
                Outcome::Found(long)
            }
            Outcome::Unknown(_) => {
                let bounded =
                    if self.work.bound <= SHORT { short } else { self.find_up_to(self.work.bound, assumptions) };
                if matches!(bounded, Outcome::None { .. }) {
                    self.find_past_bound(assumptions).unwrap_or(bounded)
                } else {
                    bounded
                }
            }
            decided => decided,
        }
    }

    /// A formula such as `a.size > 9`, or an earlier long witness, says where to look beyond the bound.
    ///
    /// Only the witness shows the bound to be too low, so only then does finding nothing raise the claim.
    fn find_past_bound(&mut self, assumptions: &[Expr]) -> Option<Outcome> {
        let size = self.asserted.iter().chain(assumptions).map(size_named).max()?.max(self.longest_needed);
        match (size > self.work.bound).then(|| self.find_up_to(size, assumptions))? {
            none @ Outcome::None { .. } if self.longest_needed > 0 => Some(none),
            found @ Outcome::Found(_) => Some(found),
            _ => None,
        }
    }

    /// `find`, on short arrays only.
    pub fn find_short(&mut self, assumptions: &[Expr]) -> Outcome {
        self.find_up_to(SHORT.min(self.work.bound), assumptions)
    }

    /// `find`, on arrays of at most `size` cells.
    pub fn find_up_to(&mut self, size: usize, assumptions: &[Expr]) -> Outcome {
        let up_to = self.slots.iter().any(|var| var.sort.is_array()).then_some(size);
        let at = self.layer(Some(up_to.unwrap_or(0)));
        let reply = self.layers[at].1.check(&self.asserted, assumptions, &[]);
        self.checked(reply, assumptions, up_to)
    }

    /// `find`, in one call with no bound on sizes, which Z3 is more likely to give up on.
    pub fn find_unbounded(&mut self, assumptions: &[Expr]) -> Outcome {
        if self.needs_bound || assumptions.iter().any(needs_size_bound) {
            return Outcome::Unknown("it needs a size bound".into());
        }
        let at = self.layer(None);
        let reply = if self.work.quantifier_free {
            let all = [&self.asserted[..], assumptions].concat();
            if let Some(cause) = all.iter().find_map(outside_fragment) {
                return Outcome::Unknown(cause);
            }
            let Instantiation { formulas, indices } = Instantiation::of(&all);
            match self.layers[at].1.check(&[], &[Expr::and(formulas)], &indices) {
                Reply::Unsat(_) => Reply::Unsat((0..assumptions.len()).collect()),
                other => other,
            }
        } else {
            self.layers[at].1.check(&self.asserted, assumptions, &[])
        };
        self.needs_bound |= matches!(reply, Reply::Unknown(_));
        self.checked(reply, assumptions, None)
    }

    /// An input, in the first `inputs` slots, that meets `pre` and has no output that meets `post`.
    ///
    /// Only the input of the witness means anything. Unknown if an output is an array.
    pub fn find_input_without_output(&mut self, inputs: usize, pre: &Expr, post: &Expr) -> Outcome {
        if self.slots[inputs..].iter().any(|var| var.sort.is_array()) {
            return Outcome::Unknown("an output is an array".into());
        }
        let at = self.layer(Some(SHORT));
        let reply = self.layers[at].1.check_no_output(inputs, pre, post);
        self.checked(
            reply,
            std::slice::from_ref(pre),
            self.slots.iter().any(|var| var.sort.is_array()).then_some(SHORT),
        )
    }

    /// `find_input_without_output` with more effort, for outputs of every sort. All arrays have at most `size` cells.
    pub fn decide_input_without_output(&self, size: usize, inputs: usize, pre: &Expr, post: &Expr) -> Outcome {
        let (slots, allowance, work) = (&self.slots, self.allowance, &self.work);
        let is_linear = [pre, post].iter().all(|formula| !formula.any_within_calls(&is_non_linear));
        let decided = is_linear
            .then(|| Layer::alternating(slots, size, allowance, work).check_no_output(inputs, pre, post))
            .filter(|reply| !matches!(reply, Reply::Unknown(_)));
        let reply = decided
            .unwrap_or_else(|| Layer::new(slots, Some(size), allowance / 8, work).check_no_output(inputs, pre, post));
        self.checked(reply, std::slice::from_ref(pre), slots.iter().any(|var| var.sort.is_array()).then_some(size))
    }

    fn layer(&mut self, size: Option<usize>) -> usize {
        self.layers.iter().position(|(bound, _)| *bound == size).unwrap_or_else(|| {
            let allowance = if size.is_some() { self.allowance } else { self.allowance.max(50) };
            self.layers.push((size, Layer::new(&self.slots, size, allowance, &self.work)));
            self.layers.len() - 1
        })
    }

    fn checked(&self, reply: Reply, assumptions: &[Expr], up_to: Option<usize>) -> Outcome {
        match reply {
            Reply::Unsat(core) => Outcome::None { up_to, core },
            Reply::Unknown(reason) => Outcome::Unknown(reason),
            Reply::Model(witness) => {
                let holds = |formula: &Expr| formula.truth_with(&witness.behavior, &witness.locals) == Some(true);
                match assumptions.iter().chain(&self.asserted).all(holds) {
                    true => Outcome::Found(witness),
                    false => Outcome::Unknown("Z3's model did not pass our own evaluation".into()),
                }
            }
        }
    }
}

fn is_non_linear(e: &Expr) -> bool {
    let is_constant = |e: &Expr| matches!(e, Expr::Int(_));
    match e {
        Expr::Arith(Arith::Mul, x, y) => !is_constant(x) && !is_constant(y),
        Expr::Arith(Arith::Div | Arith::Mod, _, divisor) => !is_constant(divisor),
        _ => false,
    }
}

pub fn needs_size_bound(formula: &Expr) -> bool {
    formula.any_within_calls(&|e| matches!(e, Expr::Sum(_) | Expr::Count(..) | Expr::Perm(..)))
}

/// One more than the largest number that `formula` compares a size or a count with.
fn size_named(formula: &Expr) -> usize {
    let mut largest = 0;
    formula.visit(&mut |e| {
        let size = match e {
            Expr::Call(def, _) => size_named(&def.body),
            Expr::Compare(_, x, y) if e.any(&|part| matches!(part, Expr::Size(_) | Expr::Count(..))) => {
                Linear::difference(x, y).constant.unsigned_abs() as usize + 1
            }
            _ => 0,
        };
        largest = largest.max(if size <= LONGEST_GUESS { size } else { 0 });
    });
    largest
}
