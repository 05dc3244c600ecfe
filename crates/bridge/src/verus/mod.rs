//! Verus: Rust with contracts.

mod read;
mod write;

pub use read::read;
pub use write::export;
