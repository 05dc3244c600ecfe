//! Why a file does not open as a session.

use syntax::text::{ReadError, printable};

use super::VERSION;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum OpenError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{0} is in use by another specwright; close that one, or work on a copy")]
    Busy(String),
    #[error("cannot use {0} as a session: it is not an ordinary file")]
    NotAFile(String),
    #[error(
        "{file} is from a newer specwright: its format is {version}, and this one reads {VERSION}. Upgrade to open it"
    )]
    Newer { file: String, version: u64 },
    #[error("{0} is empty, so it is not a session")]
    Empty(String),
    #[error("{0} is not a session. If it is a theory, use `specwright build`")]
    NotASession(String),
    #[error("{file} is cut short or damaged: {}", printable(&.damage.to_string()))]
    CutShort { file: String, damage: Damage },
    #[error("{file} is damaged: {}", printable(&.damage.to_string()))]
    Damaged { file: String, damage: Damage },
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Damage {
    /// `cause` is the message of the RON parser.
    #[error("line {line}, column {column}: {cause}")]
    Text { line: usize, column: usize, cause: String },
    #[error("`{0}` is no status")]
    Status(String),
    #[error("its theory, {0}, is not among its files")]
    NoTheory(String),
    #[error("the setting `{name}` is over its limit of {limit}")]
    Setting { name: &'static str, limit: usize },
    #[error("the settings have both `exists` and `forall`")]
    BothQuantifiers,
}

impl From<ron::error::SpannedError> for Damage {
    fn from(error: ron::error::SpannedError) -> Damage {
        let cause = match &error.code {
            ron::Error::ExceededRecursionLimit => "brackets are nested too deeply".into(),
            other => other.to_string().chars().take(300).collect(),
        };
        Damage::Text { line: error.span.end.line, column: error.span.end.col, cause }
    }
}
