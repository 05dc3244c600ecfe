//! Why a file holds no examples of a theory.

use logic::limits;
use syntax::ValueError;
use syntax::text::{ReadError, printable};

use crate::json::AnswerError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ExamplesError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{0} holds no examples")]
    Empty(String),
    #[error("{file}, line {line}: {}", printable(&.cause.to_string()))]
    Line { file: String, line: usize, cause: Box<ExampleError> },
}

/// What is wrong on one line.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ExampleError {
    #[error(transparent)]
    Answer(#[from] AnswerError),
    #[error("the JSON is broken or cut short here; write one array of objects, or one object on each line")]
    Document,
    #[error("there are more than {} examples", limits::EXAMPLES)]
    TooMany,
    #[error(r#"unknown key "{0}"; an example has the form {{"in":{{...}},"out":{{...}},"answer":"yes"}}"#)]
    UnknownKey(String),
    #[error("\"ask\" must be verdict, input, output or example")]
    UnknownAsk,
    #[error("this example needs its outputs")]
    NoOutputs,
    #[error("an `example` is a right behavior, so its answer is yes or skip; a wrong one is a `verdict`")]
    WrongExample,
    #[error("a predicate has only `verdict` and `example` lines")]
    NotAContract,
    #[error("no header names the variables; start the table with `{},answer`", .0.join(","))]
    NoHeader(Vec<String>),
    #[error("the column `{name}` is no variable of the theory; {}", advice(.near))]
    UnknownColumn { name: String, near: Option<String> },
    #[error("there are two columns for `{0}`")]
    RepeatedColumn(String),
    #[error("the header has no column for `{0}`")]
    MissingColumn(String),
    #[error("`{0}` is in a column that the header does not name")]
    NamelessColumn(String),
    #[error("`only` must be yes or no, not `{0}`")]
    Only(String),
    #[error("the answer is missing; write yes, no or dont-care")]
    NoVerdict,
    #[error("`{0}` is missing")]
    EmptyCell(String),
    #[error("`{name}` is missing; an empty {kind} is written {written}")]
    EmptyCompound { name: String, kind: &'static str, written: &'static str },
    #[error("`{name}` is `{given}`, which may be thousands or a fraction; write digits alone")]
    Grouped { name: String, given: String },
    #[error("`{name}` cannot be `{given}`: {cause}")]
    Compound { name: String, given: String, cause: ValueError },
}

fn advice(near: &Option<String>) -> String {
    match near {
        Some(near) => format!("did you mean `{near}`?"),
        None => "call it `answer` if it holds the verdicts, or `note` to have it ignored".into(),
    }
}
