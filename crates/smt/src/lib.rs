//! Questions to Z3, answered as plain data. This crate is not a stable interface.
//!
//! Start with [`Solver::find`]. No other crate names the `z3` crate, and no Z3 term is ever read back: only values
//! come from a model, and our own evaluator checks them.

mod encode;
mod fragment;
mod instantiate;
mod layer;
mod scalars;
mod solver;
mod symbolic;
#[cfg(test)]
mod tests;
mod unknowns;
mod work;

pub use fragment::{Outside, needs_size_bound, outside_fragment};
pub use instantiate::Instantiation;
pub use solver::{DEFAULT_BOUND, GaveUp, Outcome, Solver, Witness};
pub use work::{Cancel, Progress, Statistics, Work};

/// The version of the library in use, which may not be the one that was there at build time.
pub fn version() -> String {
    z3::full_version().trim_start_matches("Z3 ").to_string()
}
