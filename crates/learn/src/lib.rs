//! The guided strategy and audits, and the engine that runs either strategy. This crate is not a stable interface.
//!
//! Start with [`Engine::step`], which maps a list of answers to the next question and the formula so far. Nothing here
//! knows where answers come from.

mod ask;
mod clausal;
mod engine;
mod explain;
mod guided;
mod hypothesis;
mod offered;
mod present;
mod preview;
mod search;
mod second_opinion;
mod setting;
mod settle;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;
mod threads;

pub use engine::{Engine, Mismatch, verify_recording};
pub use explain::{Explanation, SupportedCase, explain};
pub use offered::{HintError, check_hint};
