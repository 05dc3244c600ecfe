//! Answers to the next question and the current formula.

mod adequacy;
mod answer;
mod describe;
mod engine;
mod evidence;
mod exhaustive;
pub mod feasibility;
mod guided;
mod offers;
mod outputs;
mod problem;
mod second_opinion;
mod settings;
pub mod shrink;
mod step;

#[cfg(any(test, feature = "bench"))]
pub mod testing;

pub use answer::{Answer, Ask, Part, Verdict};
pub use describe::describe_vocabulary;
pub use engine::{Engine, verify_recording};
pub use settings::{Settings, Strategy, Task};
pub use step::{Audit, Case, Classes, Ending, Exhibit, Literal, Next, Offer, Preview, Question, Rival, Step, View};
#[cfg(feature = "bench")]
pub use {
    exhaustive::{Census, Scope},
    problem::Problem,
};
