//! Choosing questions: where inputs come from, what each would tell, and what is too much to ask.

pub mod asked;
pub mod bisection;
mod boundary;
mod decisive;
mod draw;
pub mod ease;
pub mod example;
pub mod kinds;
pub mod moved;
mod novelty;
mod pool;
pub mod scoring;
pub mod slips;
pub mod steps;
pub mod trials;
