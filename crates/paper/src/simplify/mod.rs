//! A set of classes to a short, readable formula.

mod bits;
mod cells;
mod cover;
mod cube;
mod effort;
mod factor;

mod merge;

mod shape;

#[cfg(test)]
mod tests;

pub use bits::Bits;

pub use cells::shapes_given;
pub use cells::shortest_given;
pub use cover::minimise;
pub use cube::Cube;

pub use effort::literals;
pub use effort::weight;
pub use factor::{factored, implications};
pub use merge::Merged;
pub use shape::{Care, neatest, shortest};
