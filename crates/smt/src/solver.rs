//! "Is there a behavior like this?", tried on short arrays first and then on all.

use logic::limits::SIZE_BOUND;
use logic::{Behavior, Form, Int, Linear, Name, Op, Term, Var};

use crate::layer::{Layer, Reply};
use crate::{Instantiation, Outside, Work, needs_size_bound, outside_fragment};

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
    /// There is none: at all, or `up_to` this size of collections, ranges and recursion.
    None {
        up_to: Option<usize>,
        /// The unsat core, as indices of assumptions.
        core: Vec<usize>,
        /// Whether some behaviors within that size were left out too, because a recursion or a range in them is longer.
        is_cut: bool,
    },
    /// Nothing is known.
    Unknown(GaveUp),
}

/// Why nothing is known, as a phrase for the user.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum GaveUp {
    #[error("Z3 reached its work limit")]
    WorkLimit,
    #[error("Z3 reached its time limit")]
    TimeLimit,
    #[error("Z3 has no method for it {0}")]
    Incomplete(String),
    #[error("the formula is too large at this array size")]
    TooLarge,
    #[error("it needs a size bound")]
    NeedsBound,
    #[error("{0}")]
    Outside(Outside),
    #[error("an output is a collection")]
    CollectionOutput,
    #[error("its model could not be read")]
    Unreadable,
    #[error("Z3's model did not pass our own evaluation")]
    WrongModel,
    #[error("a behavior is too large to evaluate")]
    Unevaluated,
    #[error("nothing with arrays up to size {0} meets it; raise --bound")]
    NoneUpTo(usize),
    #[error("some input has no output with arrays up to size {0}, but may have a longer one; raise --bound")]
    LongerOutput(usize),
    #[error("cancelled")]
    Cancelled,
}

impl Outcome {
    pub fn behavior(self) -> Option<Behavior> {
        if let Outcome::Found(witness) = self { Some(witness.behavior) } else { None }
    }
}

pub struct Solver {
    slots: Vec<Var>,
    asserted: Vec<Term>,
    /// Made on first use, by size bound.
    layers: Vec<(Option<usize>, Layer)>,
    /// Z3 gave up without a size bound once; more tries would only keep the user waiting.
    needs_bound: bool,
    /// Whether an assertion is unrolled, which takes a size even where no variable has one.
    unrolls: bool,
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
            needs_bound: slots.iter().any(|var| needs_size_bound(&var.term())),
            unrolls: false,
            longest_needed: 0,
            allowance: 100,
            work: work.clone(),
        }
    }

    /// A solver with a twenty-fifth of the work limit, for queries whose caller can do without an answer.
    pub fn hasty(slots: &[Var], work: &Work) -> Solver {
        Solver { allowance: 4, ..Solver::new(slots, work) }
    }

    /// Holds for every later query.
    pub fn assert(&mut self, formula: Term) {
        self.unrolls |= needs_size_bound(&formula);
        self.needs_bound |= self.unrolls;
        self.asserted.push(formula);
    }

    /// A behavior that meets the assertions and `assumptions`.
    pub fn find(&mut self, assumptions: &[Term]) -> Outcome {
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
                let bounded = self.find_up_to_bound(short, assumptions);
                if matches!(bounded, Outcome::None { .. }) {
                    self.find_past_bound(assumptions).unwrap_or(bounded)
                } else {
                    bounded
                }
            }
            decided => decided,
        }
    }

    /// Nested collections and branching recursion may be too much at the size bound. What a smaller size showed stands.
    fn find_up_to_bound(&mut self, short: Outcome, assumptions: &[Term]) -> Outcome {
        if self.work.bound <= SHORT {
            return short;
        }
        let is_nested = self.slots.iter().any(|var| needs_size_bound(&var.term()));
        let builds =
            |formula: &Term| formula.any_within_calls(&|part| part.var().is_none() && part.sort().has_collection());
        match self.find_up_to(self.work.bound, assumptions) {
            Outcome::Unknown(reason)
                if reason != GaveUp::Cancelled
                    && (is_nested
                        || matches!(short, Outcome::None { is_cut: true, .. })
                        || self.asserted.iter().chain(assumptions).any(builds)) =>
            {
                short
            }
            bounded => bounded,
        }
    }

    /// A formula such as `a.size > 9`, or an earlier long witness, says where to look beyond the bound.
    ///
    /// Finding nothing there is reported, with the larger size, only after such a witness. A number in a formula is a
    /// guess.
    fn find_past_bound(&mut self, assumptions: &[Term]) -> Option<Outcome> {
        let size = self.asserted.iter().chain(assumptions).map(size_named).max()?.max(self.longest_needed);
        match (size > self.work.bound).then(|| self.find_up_to(size, assumptions))? {
            none @ Outcome::None { .. } if self.longest_needed > 0 => Some(none),
            found @ Outcome::Found(_) => Some(found),
            _ => None,
        }
    }

    /// `find`, on short arrays only.
    pub fn find_short(&mut self, assumptions: &[Term]) -> Outcome {
        self.find_up_to(SHORT.min(self.work.bound), assumptions)
    }

    /// `find`, on arrays of at most `size` cells.
    pub fn find_up_to(&mut self, size: usize, assumptions: &[Term]) -> Outcome {
        let has_size = self.has_collections() || self.unrolls || assumptions.iter().any(needs_size_bound);
        let at = self.layer(Some(if has_size { size } else { 0 }));
        let reply = self.layers[at].1.check(&self.asserted, assumptions, &[]);
        self.checked(reply, assumptions, Some(size))
    }

    /// `find`, in one call with no bound on sizes, which Z3 is more likely to give up on.
    pub fn find_unbounded(&mut self, assumptions: &[Term]) -> Outcome {
        if self.needs_bound || assumptions.iter().any(needs_size_bound) {
            return Outcome::Unknown(GaveUp::NeedsBound);
        }
        let at = self.layer(None);
        let reply = if self.work.quantifier_free {
            let all = [&self.asserted[..], assumptions].concat();
            if let Some(cause) = all.iter().find_map(outside_fragment) {
                return Outcome::Unknown(GaveUp::Outside(cause));
            }
            let Instantiation { formulas, indices } = Instantiation::of(&all);
            match self.layers[at].1.check(&[], &[Term::and(formulas)], &indices) {
                Reply::Unsat { is_cut, .. } => Reply::Unsat { core: (0..assumptions.len()).collect(), is_cut },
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
    pub fn find_input_without_output(&mut self, inputs: usize, pre: &Term, post: &Term) -> Outcome {
        if self.slots[inputs..].iter().any(|var| var.sort.has_collection()) {
            return Outcome::Unknown(GaveUp::CollectionOutput);
        }
        let at = self.layer(Some(SHORT));
        let reply = self.layers[at].1.check_no_output(inputs, pre, post);
        self.checked(reply, std::slice::from_ref(pre), Some(SHORT))
    }

    /// `find_input_without_output` with more effort, for outputs of every sort. All arrays have at most `size` cells.
    pub fn decide_input_without_output(&self, size: usize, inputs: usize, pre: &Term, post: &Term) -> Outcome {
        let (slots, allowance, work) = (&self.slots, self.allowance, &self.work);
        let is_linear = [pre, post].iter().all(|formula| !formula.any_within_calls(&is_non_linear));
        let decided = is_linear
            .then(|| Layer::alternating(slots, size, allowance, work).check_no_output(inputs, pre, post))
            .filter(|reply| !matches!(reply, Reply::Unknown(_)));
        let reply = decided
            .unwrap_or_else(|| Layer::new(slots, Some(size), allowance / 8, work).check_no_output(inputs, pre, post));
        self.checked(reply, std::slice::from_ref(pre), Some(size))
    }

    fn has_collections(&self) -> bool {
        self.slots.iter().any(|var| var.sort.has_collection())
    }

    fn layer(&mut self, size: Option<usize>) -> usize {
        self.layers.iter().position(|(bound, _)| *bound == size).unwrap_or_else(|| {
            let allowance = if size.is_some() { self.allowance } else { self.allowance.max(50) };
            self.layers.push((size, Layer::new(&self.slots, size, allowance, &self.work)));
            self.layers.len() - 1
        })
    }

    fn checked(&self, reply: Reply, assumptions: &[Term], size: Option<usize>) -> Outcome {
        match reply {
            Reply::Unsat { core, is_cut } => {
                Outcome::None { up_to: size.filter(|_| is_cut || self.has_collections()), core, is_cut }
            }
            Reply::Unknown(reason) => Outcome::Unknown(reason),
            Reply::Model(witness) => {
                let holds = |formula: &Term| formula.truth_with(&witness.behavior, &witness.locals) == Some(true);
                match assumptions.iter().chain(&self.asserted).all(holds) {
                    true => Outcome::Found(witness),
                    false => Outcome::Unknown(GaveUp::WrongModel),
                }
            }
        }
    }
}

fn is_non_linear(e: &Term) -> bool {
    let is_constant = |e: &Term| matches!(e.form(), Form::Int(_));
    match e.form() {
        Form::Apply(Op::Mul, [x, y]) => !is_constant(x) && !is_constant(y),
        Form::Apply(Op::Div | Op::Mod | Op::Quot | Op::Rem, [_, divisor]) => !is_constant(divisor),
        Form::Apply(Op::Product | Op::Pow | Op::Gcd, _) => true,
        _ => false,
    }
}

/// One more than the largest number that `formula` compares a size or a count with.
fn size_named(formula: &Term) -> usize {
    let mut largest = 0;
    formula.visit(&mut |e| {
        let size = match e.form() {
            Form::Call(def, _) if !def.is_recursive() => size_named(def.body()),
            Form::Apply(Op::Compare(_), [x, y])
                if x.sort().is_number()
                    && e.any(&|part| matches!(part.form(), Form::Apply(Op::Size, _) | Form::Apply(Op::Count, _))) =>
            {
                Linear::difference(x, y).constant.unsigned_abs() as usize + 1
            }
            _ => 0,
        };
        largest = largest.max(if size <= LONGEST_GUESS { size } else { 0 });
    });
    largest
}
