//! Questions, answers, their history and the files that hold them. This crate is not a stable interface.
//!
//! Start with [`Answer`], the only state that there is, and with [`Session`], which keeps answers with their theory.
//! [`Store`] saves one, and [`json`] is the form that oracles and example files share. Nothing here chooses a question
//! or builds a formula.

mod answer;
mod atomic;
mod examples;
pub mod format;
mod history;
pub mod json;
mod quoting;
mod result;
mod settings;
mod splice;
mod step;
mod store;

#[cfg(test)]
mod tests;

pub use answer::{Answer, Ask, Part, PartError, Verdict};
pub use atomic::Staged;
pub use examples::{ExampleError, ExamplesError, parse_examples, read_examples};
pub use format::{OpenError, is_session};
pub use history::Session;
pub use json::answers_as_tests;
pub use quoting::{excerpt, shown};
pub use result::{Obstacle, WriteError, check_destination, result_text, write_outcome};
pub use settings::{Hint, Respondent, Settings, Strategy, Task};
pub use step::{Audit, Case, Classes, Ending, Exhibit, FollowUp, Literal, Next, Preview, Question, Step, View};
pub use store::{SaveError, Store, Summary, recent};
