//! The method of the paper by Attie, Zaraket, Noureddine and El-Hariri: vocabularies, one question for each class of
//! behaviors, minimising, adequacy and the threshold. This crate is not a stable interface.
//!
//! Start with [`Exhaustive`]. [`Problem`], [`Evidence`] and [`Method`] are what every strategy shares. Nothing here
//! guesses a clause, or knows where answers come from.

mod adequacy;
mod describe;
mod endless;
mod error;
pub mod evidence;
pub mod exhaustive;
pub mod feasibility;
pub mod follow_ups;
mod problem;
pub mod search;
pub mod simplify;
mod small;
mod threshold;
pub mod vocabulary;

pub use adequacy::{Adequacy, confinement};
pub use describe::describe_vocabulary;
pub use endless::require_ending;
pub use error::ProblemError;
pub use evidence::Evidence;
pub use exhaustive::Exhaustive;
pub use problem::{Draft, Method, Problem, ending};
pub use threshold::{Rejection, Threshold, Undecided, threshold};
