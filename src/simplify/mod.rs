//! A set of classes to a short, readable formula.

mod bits;
mod cover;
mod cube;
mod factor;
mod tidy;

#[cfg(test)]
mod tests;

pub use bits::Bits;
pub use cover::minimise;
pub use cube::Cube;
pub use factor::{factored, implications, shortest, weight};
pub use tidy::{tidy, tidy_lines};
