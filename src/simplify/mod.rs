//! A set of classes to a short, readable formula.

mod bits;
mod cells;
mod cover;
mod cube;
mod effort;
mod factor;
mod guards;
mod merge;
mod quantifiers;
mod shape;
mod tidy;

#[cfg(test)]
mod tests;

pub use bits::Bits;
#[cfg(feature = "bench")]
pub use cells::shapes_given;
pub use cells::shortest_given;
pub use cover::minimise;
pub use cube::Cube;
#[cfg(feature = "bench")]
pub use effort::literals;
pub use effort::weight;
pub use factor::{factored, implications};
pub use merge::Merged;
pub use shape::{Care, neatest, shortest};
pub use tidy::{tidy, tidy_lines};
