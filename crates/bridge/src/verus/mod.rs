//! Verus: Rust with contracts.

mod write;

pub use write::export;
