//! The guided strategy and audits, and the engine that runs either strategy. This crate is not a stable interface.
//!
//! Start with [`Engine::step`], which maps a list of answers to the next question and the formula so far. Nothing here
//! knows where answers come from.

mod engine;
mod guided;
mod second_opinion;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;

pub use engine::{Engine, Mismatch, verify_recording};
