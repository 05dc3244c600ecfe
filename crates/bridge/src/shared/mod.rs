//! What the writers share.
//!
//! `statement` gives the lines to write, with their guards. A `module::Module` gives everything a legal name and keeps
//! track of the functions that the text turns out to need. `lowering` makes a function of what a target lacks.

pub mod idioms;
pub mod infix;
pub mod layout;
pub mod lowering;
pub mod module;
pub mod names;
mod order;
pub mod ranges;
pub mod statement;
pub mod usage;
mod worklist;

pub use worklist::{Writer, definitions};
