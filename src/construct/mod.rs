//! Answers to the next question and the current formula.

mod answer;
mod engine;
mod settings;
mod step;

pub use answer::{Answer, Ask, Part, Verdict};
pub use engine::Engine;
pub use settings::{Settings, Strategy, Task};
pub use step::{Audit, Case, Classes, Ending, Exhibit, Literal, Next, Offer, Preview, Question, Rival, Step, View};
