//! The answer history, undo, and the files that hold answers and results.

mod atomic;
mod examples;
pub mod format;
mod history;
pub mod json;
mod result;
mod splice;
mod store;

#[cfg(test)]
mod tests;

#[cfg(test)]
pub use examples::parse as parse_examples;
pub use examples::read_examples;
pub use format::is_session;
pub use history::Session;
pub use json::answers_as_tests;
pub use result::{check_destination, write_outcome};
pub use store::{Store, Summary, recent};

use crate::language::text;

/// A path as it may be shown on a terminal.
pub fn shown(path: &std::path::Path) -> String {
    text::printable(&path.display().to_string())
}

/// The start of a text that may be long, for a message.
pub fn excerpt(source: &str) -> String {
    let end = source.char_indices().nth(60).map_or(source.len(), |(at, _)| at);
    text::printable(&source[..end]) + if end < source.len() { "..." } else { "" }
}

/// RON or JSON with the typographic spaces, dashes and quotes outside its strings made plain.
fn plain_outside_strings(source: &str) -> String {
    let (mut opening, mut escaped) = (None, false);
    let convert = |c: char| {
        let plain = text::plain(c);
        match opening {
            _ if c == '\n' => (opening, escaped) = (None, false),
            None => opening = (plain == '"').then_some(c),
            Some(quote) if !escaped && (c == '"' || (quote != '"' && plain == '"')) => opening = None,
            Some(_) => {
                escaped = !escaped && c == '\\';
                return c;
            }
        }
        plain
    };
    source.chars().map(convert).collect()
}
