//! Questions to Z3, answered as plain data. The only folder that names the `z3` crate.

mod encode;
mod instantiate;
mod layer;
mod solver;
mod terms;
mod work;

#[cfg(test)]
mod tests;

pub use instantiate::{Instantiation, outside_fragment};
pub use solver::{DEFAULT_BOUND, Outcome, Solver, Witness, needs_size_bound};
pub use work::{Cancel, Statistics, Work};

/// The version of the library in use, which may not be the one that was there at build time.
pub fn version() -> String {
    z3::full_version().trim_start_matches("Z3 ").to_string()
}
