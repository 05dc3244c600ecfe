//! Mistakes in a theory, with their place. They become text only at the edge.

use std::fmt;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use logic::{Place, Sort, Span};

use crate::text::{ReadError, printable};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Mistake {
    #[error("unexpected character {0:?}")]
    Character(char),
    #[error("this {0} is never closed")]
    Unclosed(&'static str),
    #[error("expected {expected}, found {found}")]
    Expected { expected: String, found: String },
    #[error("there is no {what} called `{name}`")]
    Unknown { what: &'static str, name: String },
    #[error("`{0}` is declared twice")]
    Duplicate(String),
    #[error("`{0}` is a keyword")]
    Keyword(String),
    #[error("expected {expected}, found {found}")]
    Sort { expected: Sort, found: Sort },
    #[error("this operator does not take {}", .0.iter().map(Sort::to_string).collect::<Vec<_>>().join(" and "))]
    Operands(Vec<Sort>),
    #[error("expected an array, a set or a map, found {0}")]
    NotACollection(Sort),
    #[error("`{0}` calls itself, so it must name its result sort")]
    NoResultSort(String),
    /// Only a warning.
    #[error(
        "`{name}` also takes values outside the array, where every comparison of a cell is false; so this means `{reading}`"
    )]
    Unguarded { name: String, reading: String },
    #[error("`{name}` takes {expected} argument(s), not {found}")]
    Arity { name: String, expected: usize, found: usize },
    #[error("`{name}` cannot be used in {place}")]
    OutOfPlace { name: String, place: &'static str },
    #[error("nothing bounds `{0}`, so this cannot be evaluated")]
    Unbounded(String),
    #[error("these depend on each other: {}", .0.join(" -> "))]
    Cycle(Vec<String>),
    #[error("`{0}` is not a finished predicate")]
    Unfinished(String),
    #[error("this file has no theory")]
    NoTheory,
    #[error("{0}")]
    File(ReadError),
    #[error("{0} is not supported")]
    Unsupported(String),
    #[error("more than {limit} {what}")]
    Limit { what: &'static str, limit: usize },
}

#[derive(Clone, Debug, PartialEq)]
pub struct TheoryError {
    pub mistake: Mistake,
    pub hint: Option<String>,
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// The line's text, and the part of it that is meant, in characters.
    source: String,
    width: usize,
}

impl TheoryError {
    pub fn new(mistake: Mistake, file: &str, text: &str, span: Span) -> Box<TheoryError> {
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let source = text[line_start..].lines().next().unwrap_or("");
        let end = text.floor_char_boundary(span.end.min(line_start + source.len())).max(start);
        Box::new(TheoryError {
            mistake,
            hint: None,
            file: file.to_string(),
            line: text[..start].matches('\n').count() + 1,
            column: text[line_start..start].chars().count() + 1,
            source: source.to_string(),
            width: text[start..end].chars().count(),
        })
    }

    pub fn at(mistake: Mistake, place: &Place) -> Box<TheoryError> {
        TheoryError::new(mistake, &place.source.name, &place.source.text, place.span)
    }

    /// The same on one line, for a notice.
    pub fn summary(&self) -> String {
        let hint = self.hint.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default();
        printable(&format!("{}:{}:{}: {}{hint}", self.file, self.line, self.column, self.mistake))
    }

    pub fn hinting(mut self: Box<Self>, hint: impl Into<String>) -> Box<Self> {
        self.hint = Some(hint.into());
        self
    }

    /// Hints at the one of `known` that is nearest to `name`, if any is near.
    pub fn suggesting<'a>(self: Box<Self>, name: &str, known: impl IntoIterator<Item = &'a str>) -> Box<Self> {
        match nearest(name, known) {
            Some(near) => self.hinting(format!("did you mean `{near}`?")),
            None => self,
        }
    }
}

/// The one of `known` that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let short: String = name.to_lowercase().chars().take(64).collect();
    let distances = known.into_iter().map(|other| (strsim::osa_distance(&short, &other.to_lowercase()), other));
    // A letter is left out more often than one is added.
    distances
        .min_by_key(|(distance, other)| (*distance, std::cmp::Reverse(other.len()), *other))
        .filter(|(distance, _)| *distance <= short.len().div_ceil(3))
        .map(|(_, other)| other)
}

impl fmt::Display for TheoryError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // A mark past the line's end needs a place to stand under.
        let is_past_end = self.column > self.source.chars().count();
        let source = printable(&self.source) + if is_past_end { " " } else { "" };
        let offset = |chars: usize| source.char_indices().nth(chars).map_or(source.len(), |(at, _)| at);
        let marked = offset(self.column - 1)..offset(self.column - 1 + self.width.max(1));
        let (file, title) = (printable(&self.file), printable(&self.mistake.to_string()));
        let snippet = Snippet::source(&source).line_start(self.line).path(&file);
        let level = if matches!(self.mistake, Mistake::Unguarded { .. }) { Level::WARNING } else { Level::ERROR };
        let mut group = level.primary_title(&title).element(snippet.annotation(AnnotationKind::Primary.span(marked)));
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.message(printable(hint)));
        }
        f.write_str(&Renderer::plain().render(&[group]))
    }
}

impl std::error::Error for TheoryError {}
