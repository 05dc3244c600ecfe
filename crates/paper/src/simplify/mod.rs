//! A set of classes to a short, readable formula.

mod cells;
mod cover;
mod cube;
mod effort;
mod factor;
mod merge;
mod shape;

#[cfg(test)]
mod tests;

pub use cells::{shapes_given, shortest_given};
pub use cover::minimise;
pub use cube::Cube;
pub use effort::{literals, weight};
pub use factor::{factored, implications};
pub use merge::Merged;
pub use shape::{Care, neatest, shortest};

use fixedbitset::FixedBitSet;

/// The numbers below `length` that pass `has`.
pub(crate) fn set_where(length: usize, has: impl Fn(usize) -> bool) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(length);
    set.extend((0..length).filter(|at| has(*at)));
    set
}
