//! specwright builds a formal specification from a person's verdicts on small behaviors.

mod export;
mod language;
mod limits;
